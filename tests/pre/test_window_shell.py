"""What the windows of pre and post share: screen sizes, help and the log, forms and keys."""
import shutil
import subprocess

import numpy as np
import pytest

from conftest import BIN
from window import Window

DUCT = ("equation heat on; set NORDER=4 DT=-0.1 NSTEPS=2 IOSTEP=1; box 0,3:3 0,1:2; bc all WALL; "
        "bc all TEMP X field=temperature")
SCREENS = [((800, 600), None, 1), ((1024, 600), 192, 1), ((1366, 768), None, 1),
           ((3840, 2160), 192, 2)]


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("duct")
    subprocess.run([BIN / "pre", "duct", "-e", DUCT], cwd=folder, check=True)
    with open(folder / "duct.log", "w") as log:
        subprocess.run([BIN / "nek", "duct"], cwd=folder, check=True, stdout=log)
    return folder


@pytest.fixture
def start(solved, tmp_path):
    shutil.copytree(solved, tmp_path, dirs_exist_ok=True)
    return lambda program, **screen: Window([BIN / program, "duct"], tmp_path, **screen)


def within(inner, x, y, width, height):
    return (x <= inner.x and inner.x + inner.width <= x + width and
            y <= inner.y and inner.y + inner.height <= y + height)


def tools(window):
    widgets = window.widgets()
    names = [w.name for w in widgets]
    return [w for w in widgets[names.index("tools"):names.index("command")] if w.name == "button"]


def close_menus(window):
    while count := len(window.visible("menu")):
        window.xdotool("key", "Escape")
        window.wait(lambda: len(window.visible("menu")) < count, "the menu's closing")


def entries_with_dialogs(window, path):
    """Opens the menu at `path`, and gives the paths of all under it that end in dots."""
    for depth, label in enumerate(path):
        window.click_widget(window.find(label, ("cascade",)))
        window.wait(lambda: len(window.visible("menu")) > depth, label)
    widgets = window.widgets()
    items = widgets[widgets.index(window.visible("menu")[-1]):widgets.index(window.find("tools"))]
    assert all(within(w, 0, 0, *window.size) for w in items), path
    close_menus(window)
    found = [(*path, w.text) for w in items if w.name == "entry" and w.text.endswith("...") and
             w.text not in window.greyed()]
    for w in items:
        found += entries_with_dialogs(window, (*path, w.text)) if w.name == "cascade" else []
    return found


def check_dialog(window, path):
    """Returns False if the entry opens none for this session."""
    said = len(window.messages())
    window.menu(*path)
    window.wait(lambda: window.visible("OK") or len(window.messages()) > said, path)
    if not window.visible("OK"):
        return False
    frame = (window.visible("dialog") or window.visible("files"))[-1]
    assert within(frame, 0, 0, *window.size), path
    assert within(window.find("OK"), *frame[1:5]) and within(window.find("Cancel"), *frame[1:5])
    assert all(w.height >= 20 * window.scale() for w in window.inputs()), path
    window.xdotool("key", "Escape")
    window.wait(lambda: not window.visible("OK"), "the dialog's closing")
    return True


@pytest.mark.parametrize("program, last, save", [("pre", "Post", "snapshot"),
                                                 ("post", "Play", "save")])
def test_the_window_fits_each_screen_and_saves_the_same_picture(start, tmp_path, program, last,
                                                                save):
    pictures, buttons = set(), []
    for size, dpi, scale in SCREENS:
        with start(program, size=size, dpi=dpi) as window:
            frame, picture = window.find("window"), window.find("picture")
            assert window.scale() == scale and within(frame, 0, 0, *size)
            assert picture.width >= 330 * scale and picture.height >= 330 * scale
            bar = window.find("tools")
            assert all(within(w, *bar[1:5]) for w in tools(window)) and within(bar, *frame[1:5])
            assert all(within(w, *frame[1:5]) for w in window.visible("cascade"))
            buttons.append({w.text: w.width / scale for w in tools(window)})
            assert check_dialog(window, ("File", "Open..."))
            window.command(f"{save} shown.png")
            pictures.add((tmp_path / "shown.png").read_bytes())
    assert last in buttons[0]
    assert all(each == pytest.approx(buttons[0], rel=0.1) for each in buttons)
    assert len(pictures) == 1


@pytest.mark.parametrize("program", ["pre", "post"])
def test_every_menu_and_its_dialogs_fit_the_smallest_screen(start, program):
    with start(program, size=(800, 600)) as window:
        paths = [path for w in window.visible("cascade")
                 for path in entries_with_dialogs(window, (w.text,))]
        assert sum(check_dialog(window, path) for path in paths) > 25


def test_at_192_dpi_the_picture_and_the_pointer_are_those_of_96(start):
    seen = []
    for scale in (1, 2):
        with start("post", size=(1024 * scale, 600 * scale), dpi=96 * scale) as post:
            post.command("quantity temperature; format contours")
            before = post.find("status").text
            post.move(post.find("picture").width / scale / 2, 200)
            status = post.wait(lambda: (t := post.find("status").text) != before and
                               "x =" in t and t)
            ink = np.array(post.screenshot("picture").convert("L")) < 200
            seen.append((float(status.split()[2]), ink.mean()))
    assert seen[1][0] == pytest.approx(seen[0][0], abs=0.02)
    assert seen[1][1] == pytest.approx(seen[0][1], rel=0.25)  # half of it if lines stayed thin


def test_help_is_found_by_name_topic_or_word(tmp_path):
    def found(query):
        return subprocess.run([BIN / "pre", "-e", f"help {query}"], cwd=tmp_path, text=True,
                              capture_output=True)
    assert found("let").stdout.split()[0] == "let" and len(found("let").stdout.splitlines()) == 1
    assert {"let", "for", "include"} <= set(found("scripts").stdout.split())
    assert found("BRANCH other").stdout.split()[0] == "else"
    assert found("inculde").returncode == 2 and "did you mean include" in found("inculde").stderr


@pytest.mark.sanitize
def test_help_and_the_log_have_a_pane_and_errors_are_red(start, tmp_path):
    def red_rows(pre):
        pre.command("print")
        red, green, _ = np.array(pre.screenshot("messages").convert("RGB")).astype(int).T
        return np.any(red - green > 100, axis=0).sum()

    with start("pre") as pre:
        assert pre.command("help") == [] and {"Topics", "  Scripts"} <= set(pre.reader())
        pre.replace_text(pre.find("search"), "branch")
        pre.wait(lambda: "else " in pre.reader() and "Topics" not in pre.reader(), "the search")

        pre.command("pane log")
        pre.wait(lambda: any("Verdict" in line for line in pre.reader()), "the log")
        with open(tmp_path / "duct.log", "a") as log:
            log.write("one more line\n")
        pre.wait(lambda: pre.reader()[-1] == "one more line", "the log's growth")
        (tmp_path / "duct.log").write_text("another run\n" * 900)
        pre.wait(lambda: set(pre.reader()[1:]) == {"another run"}, "the new log")
        pre.press("Close")
        pre.wait(lambda: not pre.visible("reader"), "the pane's closing")

        low = pre.find("messages").height
        pre.command("pane messages 15")
        assert pre.find("messages").height == pytest.approx(3 * low, rel=0.05)
        sash = pre.visible("sash")[0]
        pre.point_at(sash, "mousedown", 1, "mousemove_relative", 0, 60, "mouseup", 1)
        pre.wait(lambda: abs(pre.visible("sash")[0].y - sash.y - 60) < 3, "the sash's moving")
        assert red_rows(pre) == 0
        pre.command("nonsense")
        assert 8 < red_rows(pre) <= 16  # that line alone, and it stays red

        messages = pre.find("messages")  # the first line is "> help"
        pre.xdotool("mousemove", messages.x + 35, messages.y + 10, "click", "--repeat", 10,
                    "--delay", 1, 4, "click", "--repeat", 2, "--delay", 20, 1,
                    "key", "ctrl+c", "ctrl+v")
        pre.wait(lambda: pre.find("command").text == "help", "the pasted word")
        pre.xdotool("mousemove", messages.x + 22, messages.y + 10, "mousedown", 1,
                    "mousemove", messages.x + 200, messages.y + 26, "mouseup", 1,
                    "key", "ctrl+c", "ctrl+a", "ctrl+v")
        pre.wait(lambda: pre.find("command").text == "help; > pane log", "the pasted lines")


def test_a_form_remembers_and_keys_work_wherever_the_focus_is(start):
    def entries():
        pre.menu("Mesh", "Translate...")
        pre.find("OK")
        return [w.text for w in pre.inputs()]

    with start("pre") as pre:
        defaults = entries()
        pre.replace_text(pre.inputs()[0], "7,2")
        pre.xdotool("key", "ctrl+z", "Return")
        pre.wait_for_message("> translate 7,2 ")
        pre.replace_text(pre.find("command"), "info")
        pre.xdotool("key", "ctrl+a", "ctrl+g", "Num_Lock", "ctrl+z", "Num_Lock")
        pre.wait_for_message("> undo")
        assert pre.find("command").text == "info"
        pre.click(5, 5, button=2)
        pre.xdotool("key", "ctrl+y")
        pre.wait_for_message("> redo")
        assert entries() == ["7,2", *defaults[1:]]
        pre.press("Defaults")
        pre.wait(lambda: [w.text for w in pre.inputs()] == defaults, "the defaults")
        pre.xdotool("key", "Escape")
        pre.wait(lambda: not pre.visible("OK"), "the form's closing")
        pre.xdotool("key", "ctrl+q")
        pre.find("Save the changes before leaving?")
        pre.xdotool("key", "KP_Enter")
        assert pre.process.wait(60) == 0
