"""The real window of pre, driven by mouse and keyboard.

With LOBATTO_SCREENSHOTS naming a folder, the sample sessions leave the tutorial's pictures there.
"""
import re
import shutil
import subprocess

import numpy as np
import pytest

from conftest import ROOT
from lobatto.results import read_dump, read_history
from window_of_pre import Pre


def test_problem1(tmp_path):
    """Section 4.2.3 of the manual."""
    with Pre(tmp_path) as pre:
        pre.fill("problem1")
        for switch in ("Unsteady", "Fluid flow", "Heat transfer"):
            pre.choose(switch)
        assert pre.command("parameters")[0] == "STEADY TWO DIMENSIONAL HEAT TRANSFER"
        pre.set_parameters(CONDUCT=2)
        pre.photograph("pre-equations")

        pre.choose("2  Mesh")
        pre.find_scale()
        pre.choose("Add element")
        for corner in [(-0.59, -0.62), (0.62, -0.58), (0.61, 0.62)]:
            pre.click_at(*corner)
        pre.move(*pre.pixel(-0.58, 0.61))
        pre.photograph("pre-element")
        pre.click_at(-0.58, 0.61)
        pre.wait_for_message("> element add -0.6,-0.6 0.6,-0.6 0.6,0.6 -0.6,0.6")

        pre.choose("3  Boundaries")
        pre.choose("Insulated", "> bc")
        pre.answer("Temperature...", 1)
        pre.choose("Insulated", "> bc")
        pre.answer("Temperature...", 0)
        pre.solve()
        pre.press("Post")
        pre.wait(lambda: subprocess.run(["xdotool", "search", "--classname", "^post$"],
                                        env=pre.environment, capture_output=True).stdout, "post")
    dump = read_dump(tmp_path / "problem1.fld")
    assert np.abs(dump["T"][0] - (dump["X"][0] + 0.6) / 1.2).max() < 1e-5


def test_problem2(command, tmp_path):
    """Section 4.2.4, with the choices and Nek5000's values from examples/problem2."""
    shutil.copy(ROOT / "examples/problem1/problem1.rea", tmp_path)
    with Pre(tmp_path, "problem2") as pre:
        pre.answer("Read parameters...", "problem1.rea")
        for switch in ("Unsteady", "Fluid flow", "Advection", "Split formulation"):
            pre.choose(switch)
        pre.set_parameters(VISCOS=0.01, CONDUCT=0.01, BETAG=1, TORDER=1, FINTIME=55,
                           NORDER=9)
        pre.menu("File", "Build from file...")
        pre.fill("problem1.rea")
        pre.find_scale()

        pre.choose("Zipper")
        for side in [(0, -0.58), (-0.58, 0)]:
            pre.click_at(*side)
            pre.fill(0.5)
        pre.choose("Make circle")
        pre.click_at(-0.3, 0.58)
        pre.fill(0.1, closes=False)
        pre.wait(lambda: any("cannot reach" in w.text for w in pre.visible("complaint")), "refusal")
        pre.fill(0.7)
        pre.click_at(0.3, 0.58)
        pre.fill(-0.7)
        pre.photograph("pre-curves")

        pre.choose("3  Boundaries")
        pre.choose("velocity")
        pre.choose("Entire level")
        pre.choose("Wall", "> bc")
        pre.choose("temperature")
        pre.photograph("pre-conditions")
        pre.command("bc all NONE field=temperature")  # those of problem 1 came with its mesh
        pre.choose("Single faces")
        for x, value in [(0.6, 1), (-0.6, 0)]:
            pre.does(lambda: pre.click_at(x, -0.3), "Selected")
            pre.answer("Temperature...", value)
            pre.does(lambda: pre.click_at(x, 0.3), "Selected")
            pre.does(lambda: pre.click_at(x, -0.3, button=3), "> bc copy")
        pre.choose("Entire level")
        pre.choose("Insulated", "> bc")

        pre.choose("4  Options")
        pre.choose("History")
        pre.choose("Enter point")
        for point in [(-0.3, 0.334), (0.3, -0.3)]:
            pre.does(lambda: pre.click_at(*point), "> history")
        pre.solve()
        pre.photograph("pre-options")
        pre.leave("Exit, saving")
    history = read_history(tmp_path / "problem2.his")
    found = [history[f"point{k}.{name}"][-1] for k in (1, 2) for name in ("ux", "uy", "temp")]
    assert found == pytest.approx([-0.114155, -0.038435, 0.637760, 0.120012, 0.044623, 0.329705],
                                  abs=5e-4)
    command("pre", "rebuilt", "--script", "problem2.journal")
    assert (tmp_path / "rebuilt.rea").read_text() == (tmp_path / "problem2.rea").read_text()


def test_journal_brings_back_work_after_a_crash(command, tmp_path):
    command("pre", "case", "-e", "box 0,1 0,1")
    with Pre(tmp_path, "case") as pre:
        pre.command("let n = 3; refine n")
        pre.leave("Quit", "Save")
    with Pre(tmp_path, "case") as pre:
        pre.command("bc all WALL; spider web 1; refine; undo")
        pre.process.kill()
    with Pre(tmp_path, "case") as pre:
        pre.choose("Recover", "> recover")
        assert "Elements   13," in " ".join(pre.command("info"))
        pre.command("save; element delete 1")
        pre.menu("File", "Quit")
        pre.press("Cancel")
        pre.wait(lambda: not pre.visible("Cancel"))
        pre.leave("Quit", "Discard")
    with Pre(tmp_path, "case") as pre:
        assert "no unsaved work" in pre.command("recover")[0]

    # The journal spans the sittings, and its variables make it parametric.
    command("pre", "same", "--script", "case.journal")
    assert (tmp_path / "same.rea").read_text() == (tmp_path / "case.rea").read_text()
    finer = (tmp_path / "case.journal").read_text().replace("n = 3", "n = 4")
    assert "20 elements" in command("pre", "finer", "-e", finer).stdout


def reddish(image):
    red, green, blue = np.moveaxis(np.asarray(image.convert("RGB"), dtype=int), -1, 0)
    return np.count_nonzero((red > green + 80) & (red > blue + 80) & (abs(green - blue) < 30))


def test_faults_light_up_and_undo_puts_them_out(command, tmp_path):
    command("pre", "case", "-e", "box 0,2:2 0,1")
    with Pre(tmp_path, "case") as pre:
        pre.find_scale()
        assert reddish(pre.screenshot("picture")) == 0
        pre.choose("Corner frame")
        pre.click_at(0.5, 0.5)
        pre.click_at(0.98, 0.02)
        pre.fill(0.3)
        pre.wait(lambda: reddish(pre.screenshot("picture")) > 800, "unconnected sides")
        pre.choose("Undo")
        pre.wait(lambda: reddish(pre.screenshot("picture")) == 0, "a sound mesh")
        pre.choose("Modify element")
        pre.click_at(2, 1)
        pre.click_at(1.2, 0.2)
        pre.wait(lambda: reddish(pre.screenshot("picture")) > 5000, "a folded element")


def test_levels_and_the_isometric_view(command, tmp_path):
    with Pre(tmp_path, "tower") as pre:
        pre.choose("3-D")
        pre.choose("2  Mesh")
        pre.choose("Plan")
        pre.find_scale()
        pre.choose("Add element")
        for level in range(2):
            for corner in [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5)]:
                pre.click_at(*corner)
            pre.does(lambda: pre.click_at(-0.5, 0.5), "> element add")
            if level == 0:
                pre.answer("New level on top...", 2)
        pre.choose("Ceiling")
        pre.choose("Modify element")
        pre.click_at(0.5, 0.5)
        pre.does(lambda: pre.click_at(0.7, 0.7), "> corner move")
        pre.answer("Split floor...", 0.5)
        pre.photograph("pre-levels")
        volume = float(pre.command("info")[2].split()[1])
        assert volume == pytest.approx(1 + 2 * 1.1)

        pre.choose("3  Boundaries")
        pre.choose("Isometric")
        picture = pre.find("picture")
        pre.does(lambda: pre.click(picture.width / 2, 0.18 * picture.height), "Selected")
        pre.answer("Velocity...", 1, 0, 0)
        pre.choose("All that remain")
        pre.choose("Wall", "> bc")
        pre.leave("Exit, saving")
    assert "VELOCITY UX = 1" in command("pre", "tower", "-e", "bc show Z=3").stdout


def test_scale_by_mouse_polar_grid_and_marking_by_band(tmp_path):
    with Pre(tmp_path, "ring") as pre:
        pre.choose("2  Mesh")
        pre.find_scale()
        pre.menu("Grid", "Scale by mouse")
        pre.click_at(0, 0)
        pre.click_at(0.5, 0)
        pre.fill("0,0", 2)
        pre.menu("Grid", "Cartesian")
        pre.menu("Grid", "Rings and spokes...")
        pre.fill(8, 1)
        pre.find_scale()
        assert pre.pixel(2, 0)[0] - pre.pixel(0, 0)[0] == pytest.approx(
            (pre.find("picture").height - 102) / 4.72, rel=0.02)

        pre.choose("Add element")
        for corner in [(1.1, 0), (2.1, 0.1), (1.5, 1.5), (0.7, 0.8)]:
            pre.click_at(*corner)
        pre.click_at(0.2, 0.4, button=3)  # nearer to the pole, but the right button takes a corner
        for corner in [(1.5, 1.5), (0, 2.1), (0, 1.1)]:
            pre.click_at(*corner)
        said = pre.command("info")
        assert float(said[2].split()[1]) == pytest.approx(0.75 * np.pi) and ": 6," in said[4]

        pre.choose("3  Boundaries")
        pre.xdotool("keydown", "shift")
        pre.drag(pre.pixel(0.1, 0.1), pre.pixel(1.1, 1.1))
        pre.xdotool("keyup", "shift")
        pre.choose("Wall", "> bc")
        assert pre.command("bc show R=1") == ["  velocity     WALL (2 sides)"]

        pre.menu("View", "Define rectangle")
        pre.click_at(1, 1)
        pre.does(lambda: pre.click_at(2, 2), "> zoom")
        picture = pre.find("picture")
        assert pre.pointed_at(picture.width / 2, picture.height / 2) == pytest.approx(1.5, abs=0.1)


def test_a_long_run_shows_progress_and_can_be_stopped(tmp_path):
    shutil.copy(ROOT / "examples/problem2/problem2.rea", tmp_path)
    with Pre(tmp_path, "problem2") as pre:
        pre.command("set FINTIME=0 NSTEPS=0")
        pre.press("Run")
        assert "needs an end" in pre.wait_for_message("The run did not start")

        def bar():
            found = re.search(r"(\d+) % done", str(pre.banner()))
            return int(found[1]) if found else 0
        pre.command("set NSTEPS=1000000 IOTIME=0 IOCOMM=100 HISTEP=1000")
        pre.press("Run")
        try:
            first = pre.wait(bar, "a progress bar")
            pre.wait(lambda: bar() > first, "progress")
        finally:
            pre.menu("Solve", "Stop")
        pre.wait_for_message("The run has ended")


def test_no_display_is_explained(command, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    assert "--script" in command("pre", "case", status=2).stderr
