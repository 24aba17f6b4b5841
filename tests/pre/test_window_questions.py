"""Both windows ask before they replace a file or drop edits, and a field holds one value."""
import subprocess

from conftest import BIN
from window import Window
from window_of_pre import Pre

SLAB = ("equation flow off heat on; set NORDER=3 DT=-0.1 NSTEPS=2 IOSTEP=1; box 0,2:{} 0,1:1; "
        "bc all TEMP 1")


def script(folder, name, commands):
    subprocess.run([BIN / "pre", name, "-e", commands], cwd=folder, check=True)
    return (folder / f"{name}.rea").read_bytes()


def reply(window, question, answer):
    """`answer` is a button, or one of the keys Escape and Return."""
    window.find(question)
    if answer in ("Escape", "Return"):
        window.xdotool("key", answer)
    else:
        window.press(answer)
    window.wait(lambda: not window.visible(question), "the question's closing")


def ask(window, entry, *answers):
    window.menu("File", entry)
    window.fill(*answers)


def elements(pre):
    return int(next(line for line in pre.command("info") if "Elements" in line)
               .split()[1].rstrip(","))


def test_pre_asks_before_it_replaces_a_file(tmp_path):
    theirs = script(tmp_path, "theirs", SLAB.format(5))
    script(tmp_path, "mine", SLAB.format(2))
    (tmp_path / "a.png").write_text("old")
    with Pre(tmp_path, "mine") as pre:
        ask(pre, "Save picture...", "a.png")
        reply(pre, "a.png exists. Replace it?", "Cancel")
        ask(pre, "Save as...", "theirs")
        reply(pre, "theirs.rea exists. Replace it?", "Escape")
        assert pre.command("refine; save")[0].startswith("Wrote mine.rea")
        assert (tmp_path / "theirs.rea").read_bytes() == theirs
        assert (tmp_path / "a.png").read_text() == "old"
        ask(pre, "Save as...", "theirs.rea")
        reply(pre, "theirs.rea exists. Replace it?", "Return")
        pre.wait_for_message("theirs.rea: 8 elements")
        pre.does(lambda: pre.press("Save"), "Wrote")
        assert (tmp_path / "theirs.rea.~1~").read_bytes() == theirs

        changed = script(tmp_path, "theirs", "set CONDUCT=7")
        pre.press("Save")
        reply(pre, "theirs.rea has been changed by another program. Replace it?", "Cancel")
        assert (tmp_path / "theirs.rea").read_bytes() == changed
        assert not any("Error" in line for line in pre.messages())


def test_pre_asks_before_it_drops_edits(tmp_path):
    script(tmp_path, "other", SLAB.format(5))
    script(tmp_path, "mine", SLAB.format(2))
    question = "Save the changes to mine first?"
    with Pre(tmp_path, "mine") as pre:
        pre.command("refine")
        for entry in ("Open...", "New session...", "Import mesh..."):
            ask(pre, entry, "other.rea")
            reply(pre, question, "Escape")
        pre.menu("Edit", "Begin again")
        reply(pre, question, "Cancel")
        pre.menu("File", "Quit")
        reply(pre, "Save the changes before leaving?", "Escape")
        assert elements(pre) == 8
        ask(pre, "Open...", "other.rea")
        reply(pre, question, "Return")
        assert elements(pre) == 5
        pre.command("refine; open mine")  # typed, so not asked
        assert elements(pre) == 8
        pre.command("refine")
        ask(pre, "Open...", "mine.rea")
        reply(pre, question, "Discard")
        assert elements(pre) == 8 and not pre.visible("Recover")
        assert (tmp_path / "mine.journal~").read_text().count("refine") == 2


def test_a_field_does_not_spill_into_the_next(tmp_path):
    script(tmp_path, "flow", "box 0,1:1 0,1:1")
    with Pre(tmp_path, "flow") as pre:
        pre.command("select left")
        pre.press("Velocity...")
        for typed, part in [("1,5", "UX: '1,5' is more than one value"), ("", "UX: this is empty"),
                            ("1 UY=5", "sets something else"), ("1; new", "does not belong"),
                            ("10 000", "expected an operator")]:
            pre.fill(typed, closes=False)
            pre.wait(lambda: any(part in w.text for w in pre.visible("complaint")), part)
        pre.fill("1 + 0.5", "MAX(2, 3)")
        assert "UX = 1.5, UY = 3" in pre.command("bc show left")[0]


def test_post_asks_before_it_replaces_a_file(tmp_path):
    script(tmp_path, "slab", SLAB.format(2))
    subprocess.run([BIN / "nek", "slab"], cwd=tmp_path, check=True, capture_output=True)
    names = ["a.png", "film00002.png", "view.post", "fields.vtu", "all00001.vtu", "slab.plt"]
    for name in names:
        (tmp_path / name).write_text("old")
    with Window([BIN / "post", "slab"], tmp_path) as post:
        for name, entry, typed in zip(names, [
                "Save Picture...", "Save a Frame per Dump...", "Save View as Script...",
                "Save for ParaView...", "Save for ParaView..."],
                ["a.png", "film.png", "view.post", None, "all.pvd"]):
            ask(post, entry, typed)
            reply(post, f"{name} exists. Replace it?", "Escape")
        post.menu("File", "Dump Screen")
        reply(post, "slab.plt exists. Replace it?", "Cancel")
        assert all((tmp_path / name).read_bytes() == b"old" for name in names)
        ask(post, "Save Picture...", "a.png")
        reply(post, "a.png exists. Replace it?", "Replace")
        post.command("save view.post")
        assert (tmp_path / "a.png").read_bytes()[1:4] == b"PNG"
        assert "open slab" in (tmp_path / "view.post").read_text()


def test_a_script_keeps_the_session_that_it_saves_over(tmp_path):
    theirs = script(tmp_path, "theirs", SLAB.format(5))
    script(tmp_path, "mine", SLAB.format(2) + "; save; save ./mine; save theirs; refine; save")
    assert [path.read_bytes() for path in tmp_path.glob("*.~*~")] == [theirs]
