"""The real window, by mouse and keyboard: the manual's sample sessions, and what is new."""
import re
import shutil

import numpy as np
import pytest
from PIL import Image
from pytest import approx

from conftest import BIN, ROOT
from fields import nodes, printed, read_csv, warped, write_dump
from lobatto.results import read_history
from window import Window


@pytest.fixture
def solved(nek, tmp_path):
    def solve(name):
        shutil.copy(ROOT / "examples" / name / f"{name}.rea", tmp_path)
        nek(None, name=name)
    return solve


def hover(window, x, y):
    """What the status line tells of a pixel: its numbers by name."""
    before = window.find("status").text
    window.move(x, y)
    text = window.wait(lambda: (t := window.find("status").text) != before and "x =" in t and t)
    return {name.strip(): float(value) for name, value in re.findall(r"([A-Za-z ]+) = (\S+)", text)}


def pixel_finder(window):
    a, b = hover(window, 400, 200), hover(window, 500, 300)
    return lambda x, y: (400 + 100 * (x - a["x"]) / (b["x"] - a["x"]),
                         200 + 100 * (y - a["y"]) / (b["y"] - a["y"]))


def picture(window):
    window.command("print")  # the picture is drawn before the window reports the answer
    return np.array(window.screenshot("picture").convert("RGB")).astype(int)


def coloured(image):
    return np.mean(np.ptp(image, axis=2) > 40)


def leave(window):
    window.menu("File", "Exit")
    window.press("Confirm")
    assert window.process.wait(60) == 0


def test_sample_session_1(solved, tmp_path):
    solved("problem1")
    with Window([BIN / "post"], tmp_path) as window:
        assert window.find("field").text == "problem1"
        window.fill()
        window.press("Plot")
        window.wait_for_message("Temperature from 0 to 1")
        at, image = pixel_finder(window), picture(window)
        (left, row), (right, _) = np.round([at(-0.55, 0), at(0.55, 0)]).astype(int)
        assert image[row, left, 1] < 40 and image[row, right, 1] > 210, "from purple to yellow"
        here = hover(window, *at(0.3, 0.1))
        assert here["Temperature"] == approx((here["x"] + 0.6) / 1.2, abs=1e-4)
        window.press("Clear")
        assert coloured(picture(window)) == 0
        at = pixel_finder(window)

        window.menu("Set Plot Format", "X-Y Plot", "Profile")
        window.menu("Set Location", "Line")
        picture(window)
        window.click(*at(-0.4, 0.2))
        window.click(*at(0.5, 0.2))
        window.wait_for_message("> line -0.4,0.2 0.5,0.2")
        window.press("Plot")
        assert float(window.wait_for_message("Integral").split()[-1]) == approx(0.4875, abs=1e-4)
        assert 0.001 < coloured(picture(window)) < 0.02
        leave(window)


def test_sample_session_2(solved, tmp_path):
    solved("problem2")
    with Window([BIN / "post", "problem2"], tmp_path) as window:
        window.press("Plot")
        assert window.wait_for_message("Speed from 0 to").endswith("time 55")
        window.menu("Set Quantity", "Temperature")
        window.press("Clear")
        window.press("Plot")
        window.menu("Set Attribute", "Set Resolution", "Color Fill...")
        window.fill(25)
        assert coloured(picture(window)) > 0.3
        window.menu("Set Plot Format", "Surface Plot", "Scalar Plot", "Contour Lines")
        late, warm = picture(window), hover(window, 500, 200)["Temperature"]
        assert 0.005 < coloured(late) < 0.1

        window.menu("Set Time", "Time...")
        window.fill(5.5)
        assert window.find("sliderLabel").text.startswith("Dump 1 of 10, time 5.5")
        assert hover(window, 500, 200)["Temperature"] < warm - 0.1
        assert not np.array_equal(late, picture(window))
        window.menu("File", "Dump Screen")
        window.wait_for_message("Page 1 of problem2.plt")

        window.menu("Set Plot Format", "X-Y Plot", "History")
        window.press("Plot")
        window.wait_for_message("Temperature at point1")
        window.menu("Set Location", "History Point...")
        window.fill("point2")
        window.menu("File", "Save Curve as CSV...")
        window.fill("t.csv")
        assert read_csv(tmp_path / "t.csv")[1] == approx(
            read_history(tmp_path / "problem2.his")["point2.temp"])
        leave(window)


def dump(tmp_path, number, dim=2):
    write_dump(tmp_path / f"case0.f0000{number}", nodes(warped, (2,) * dim, 6), time=number,
               step=number, T=lambda *x: number * x[0] + x[-1])


def test_zoom_pan_and_the_saved_view(command, tmp_path):
    dump(tmp_path, 1)
    with Window([BIN / "post", "case"], tmp_path) as window:
        before = hover(window, 450, 250)
        for _ in range(6):
            window.click(450, 250, button=4)
        picture(window)
        aside, after = hover(window, 550, 250), hover(window, 450, 250)
        assert (after["x"], after["y"]) == approx((before["x"], before["y"]), abs=0.01)
        assert aside["x"] - after["x"] < 0.06
        window.drag((450, 250), (600, 300))
        picture(window)
        hover(window, 300, 300)
        assert hover(window, 600, 300)["x"] == approx(after["x"], abs=2e-3)
        window.menu("Set Attribute", "Set Annotation...")
        window.fill("a note")
        window.click(300, 200)
        window.wait_for_message("> annotate")
        window.command("save view.post")
        seen = picture(window)
    command("post", "--script", "view.post", "-e", "size {0},{1} density=1".format(
        *seen.shape[1::-1]), "-o", "a.png")
    assert np.array_equal(np.array(Image.open(tmp_path / "a.png").convert("RGB")), seen)


def test_picking_with_the_mouse(tmp_path):
    write_dump(tmp_path / "case.fld", nodes(warped, (2, 2), 6), U=lambda x, y: (y, 0))
    with Window([BIN / "post", "case"], tmp_path) as window:
        window.menu("Set Plot Format", "X-Y Plot", "Set of Profiles")
        window.command("pick nothing")
        at = pixel_finder(window)
        window.command("pick lines")
        window.click(*at(0.203, 0.098))
        window.click(*at(0.5, 0.5), button=3)
        window.wait_for_message("> line add 0.2,0.1 0.56,0.44")
        window.menu("Set Plot Format", "X-Y Plot", "Streamline", "New Streamline")
        picture(window)
        window.click(500, 300)
        window.wait_for_message("> streamline 0.")
        window.click(3, 3)
        window.wait_for_message("is outside the mesh")
        window.drag((400, 200), (500, 300), button=3)
        window.command("save view.post")
        assert float(re.search(r"zoom (\S+)", (tmp_path / "view.post").read_text())[1]) > 4


def test_turning_in_3d_and_the_value_on_a_surface(tmp_path):
    dump(tmp_path, 1, dim=3)
    with Window([BIN / "post", "case"], tmp_path) as window:
        window.press("Boundaries")
        picture(window)
        window.drag((500, 300), (550, 325))
        window.command("save view.post")
        assert "view 35 -80\n" in (tmp_path / "view.post").read_text()
        here = hover(window, 480, 350)
        assert here["y"] == approx(0, abs=0.005)
        assert here["Temperature"] == approx(here["x"] + here["z"], abs=0.005)


def test_an_average_takes_in_new_dumps(tmp_path):
    """The shear at y = 0 equals the time, and the dump shown stays the same."""
    def shear_dump(time):
        write_dump(tmp_path / f"case0.f{time:05}", nodes(lambda *x: x, (1, 1), 3), time=time,
                   U=lambda x, y: (time * y, 0 * x))

    shear_dump(1)
    shear_dump(2)
    with Window([BIN / "post", "case"], tmp_path) as window:
        window.wait_for_message("> open case")
        said = window.command("follow off; dump 1; set VISCOS=1; quantity tawss; value 0.5,0")
        assert printed(said[-1]) == approx([1.5])
        shear_dump(3)
        assert printed(window.command("reload; value 0.5,0")[-1]) == approx([2])


def test_it_follows_a_run_and_outlives_bad_files(tmp_path):
    dump(tmp_path, 1)
    with Window([BIN / "post", "case"], tmp_path) as window:
        window.wait_for_message("> open case")
        dump(tmp_path, 2)
        window.find("Dump 2 of 2, time 2")
        (tmp_path / "case0.f00003").write_bytes((tmp_path / "case0.f00002").read_bytes()[:500])
        window.find("Dump 2 of 3, time 2")
        for line in ("dump 3", "open nothing", "probe 5,5", "plot velocity", "plot temp +"):
            assert window.command(line)[0].startswith("Error")
        dump(tmp_path, 3)
        window.find("Dump 3 of 3, time 3")
        slider = window.find("slider")
        window.xdotool("mousemove", slider.x + 3, slider.y + slider.height // 2, "click", 2)
        window.find("Dump 1 of 3, time 1")
        window.press("Play")
        window.find("Dump 3 of 3, time 3")
        for number in (1, 2, 3):
            (tmp_path / f"case0.f0000{number}").unlink()
        window.wait(lambda: not window.visible("slider"))
        window.move(300, 300)
        assert window.command("plot temp")[0].startswith("Error")
        leave(window)
