"""What pre tells of an edit before it is made, and of elements that overlap."""
import pytest

from window_of_pre import Pre


@pytest.mark.parametrize("mesh", [
    "ogrid 1 2 2 1; box -5,-2,3 -2,2:2",
    "box 0,9:9 0,9:9; box 4.2,4.4 4.2,4.4",
    "box 0,1 0,1; box 0.99,2 0.99,2",
    "box 0,10 4,4.1; box 7,7.1 0,10",
    "box 0,1 0,1; box 0,3 0,3",
    "box 0,2:2 0,1; box 1,2 1,3; box 0.3,1 0.6,1.5",
    "pipe 1 2 1; extrude 0,1; translate 1.9,0,0.5 copies=1",
    "box 0,6:6 0,6:6 0,6:6; box 2.5,3.5 2.5,3.5 2.5,3.5"])
def test_overlapping_elements_do_not_pass_the_check(command, mesh):
    assert "overlap" in command("pre", "-e", mesh + "; bc all WALL; check", status=2).stderr


@pytest.mark.parametrize("mesh", [
    "box -3,3:6 -3,3:6; ogrid 0.5 1 2 1; element delete 15,16,21,22",
    "annulus 1,1.001,1.003,2 0,360:4",
    "annulus 1,2 0,360:6; annulus 2.01,3 10,370:5; pipe 0.99 2 1",
    "box 0,1:9 0,1:9; deform X=X+3*Y; rotate 33"])
def test_sound_meshes_get_no_warning(command, mesh):
    done = command("pre", "-e", mesh + "; bc all WALL; info")
    assert "overlap" not in done.stdout + done.stderr


@pytest.mark.sanitize
def test_a_preview_tells_and_changes_nothing(command, tmp_path):
    command("pre", "case", "-e", "box 0,2:2 0,1; bc top VELOCITY 3, 0; bc rest WALL; probe p 1,0.5")
    before = (tmp_path / "case.rea").read_bytes()
    for edit, told in [("box 2,5:3 0,1", "Adds 3 elements. The mesh then has 5"),
                       ("box 1,n 0,1", "Warning: this leaves elements that overlap"),
                       ("box 2,3 0,1:2", "not corner to corner"),
                       ("element delete X<1", "Removes 1 element."),
                       ("bc bottom SYMMETRY", "Applies to 2 sides"),
                       ("set VISCOS=1/50", "Re = 300"),
                       ("refine 300", "180000 elements, too many")]:
        assert told in command("pre", "case", "-e", f"let n = 3; preview {edit}").stdout
    for edit, told in [("box 3,2 0,1", "do not rise"), ("save other", "cannot be previewed")]:
        assert told in command("pre", "case", "-e", f"preview {edit}", status=2).stderr
    assert (tmp_path / "case.rea").read_bytes() == before
    assert [path.name for path in tmp_path.glob("*.rea*")] == ["case.rea"]


def test_forms_and_the_table_in_the_window(tmp_path):
    with Pre(tmp_path, "case", size=(1024, 600)) as pre:
        def says(part):
            pre.wait(lambda: any(part in w.text for w in pre.widgets()), part)

        def picture():
            return pre.screenshot("picture").tobytes()
        places = [(w.text, w.y) for w in pre.wait(pre.panel)]
        pre.choose("Fluid flow")
        pre.wait(lambda: "Advection" in pre.greyed())
        assert [(w.text, w.y) for w in pre.panel()] == places
        pre.choose("Fluid flow")
        pre.click(150, 80)
        pre.fill(998)
        pre.wait_for_message("> set DENSITY=998")
        top = picture()
        for _ in range(3):
            pre.click(150, 200, button=5)
        pre.wait(lambda: picture() != top, "scrolling")
        pre.command("scroll NORDER")
        pre.click(150, 48)
        pre.fill(7)
        pre.wait_for_message("> set NORDER=7")

        pre.command("box 0,2:2 0,1")
        pre.menu("Mesh", "Box...")
        pre.replace_text(pre.wait(pre.inputs)[0], "1,3:2")
        says("overlap")
        pre.replace_text(pre.inputs()[1], "1,2")
        says("Adds 2 elements")
        pre.press("Cancel")
        pre.wait(lambda: not pre.visible("OK"))
        assert any(line.startswith("Elements   2,") for line in pre.command("info"))
        pre.menu("Mesh", "Box...")
        pre.fill("0.5,3:2", "0,1")
        pre.wait_for_message("Warning: this leaves elements that overlap")
        pre.command("undo")
        pre.menu("Mesh", "Box...")
        pre.fill()
        pre.wait(lambda: sum(m.startswith("> box 0.5,3:2 0,1") for m in pre.messages()) == 2)
