"""Picking surfaces, hiding and clipping in the real window of pre."""
import numpy as np
import pytest

from window_of_pre import Pre

# A duct with a solid cube in its middle.
DUCT = ("equation heat on; box 0,5:5 0,3:3 0,3:3; material assign 1 23; material name 1 steel;"
        "boundary name all ''; boundary name Y=0 near")


class Picker(Pre):
    """The duct, seen from azimuth -60 and elevation 25."""

    def look(self):
        self.command("step boundaries; view isometric -60 25; zoom out")

    def place(self, *point):
        a, e = np.radians([-60, 25])
        axes = np.array([[-np.sin(a), np.cos(a), 0],
                         [np.cos(a) * np.sin(e), np.sin(a) * np.sin(e), -np.cos(e)]])
        picture = self.find("picture")
        room = np.array([picture.width - 28, picture.height - 74])
        scale = min(room / (abs(axes) @ (5, 3, 3))) / 1.08
        return (12, 62) + room / 2 + scale * axes @ (np.array(point) - (2.5, 1.5, 1.5))

    def selects(self, action, *keys):
        """Returns the count and the area."""
        for key in keys:
            self.xdotool("keydown", key)
        self.does(action, "Selected")
        for key in keys:
            self.xdotool("keyup", key)
        return [m for m in self.messages() if m.startswith("Selected")][-1][10:]

    def picks(self, point, *keys):
        return self.selects(lambda: self.click(*self.place(*point)), *keys)

    def switch(self, label, part="switch"):
        self.does(lambda: self.click_widget(self.row(label, part)), "> ")

    def colour(self, *point):
        return self.screenshot("picture").getpixel(tuple(map(round, self.place(*point))))


def test_clicks_and_drags_take_what_is_seen(command, tmp_path):
    command("pre", "duct", "-e", DUCT)
    with Picker(tmp_path, "duct") as pre:
        pre.look()
        top, end, cube = (0.5, 1.5, 3), (5, 1.5, 1.5), (2.5, 1, 1.5)
        plain = pre.colour(4.5, 2.5, 3), pre.colour(*end)
        pre.move(*pre.place(*top))
        pre.wait(lambda: pre.colour(4.5, 2.5, 3) != plain[0], "the whole top lit up")
        assert pre.colour(*end) == plain[1]

        assert pre.picks(top) == "15 faces, area 15"
        assert pre.picks(end, "shift") == "24 faces, area 24"
        assert pre.picks(top, "shift", "ctrl") == "23 faces, area 23"
        assert pre.picks(end, "shift") == "14 faces, area 14"
        assert pre.picks(end, "ctrl") == "1 face, area 1"
        before = len(pre.messages())
        pre.choose("Outflow", "> bc")
        assert len(pre.messages()) == before + 1
        assert "OUTFLOW" in pre.command("bc show @5,1.5,1.5")[1]

        # From the low corner of the near wall, over two edges and over the wall behind it.
        low = pre.place(4.95, 0, 0.02)
        assert pre.selects(lambda: pre.drag(low, (14, 64)), "shift") == "15 faces, area 15"
        assert pre.command("select remove near") == ["Selected: nothing"]

        assert pre.picks(cube) == "15 faces, area 15"
        pre.switch("Transparency")
        assert pre.picks(cube) == "1 face, area 1"
        pre.switch("Transparency")
        pre.switch("near")
        assert pre.picks(cube) == "1 face, area 1"
        pre.answer("Velocity...", 2, 0, 0)
        pre.switch("View", "Show all")
        pre.switch("Clip", "y")
        assert pre.picks((2.5, 2, 1.5)) == "1 face, area 1"
        label = pre.find("sliderLabel").text
        assert label == "Clip: y = 1.5"
        pre.xdotool("keydown", "ctrl")
        pre.drag(pre.place(1, 1.5, 1), pre.place(1, 0.5, 1))
        pre.xdotool("keyup", "ctrl")
        pre.wait(lambda: abs(float(pre.find("sliderLabel").text[10:]) - 0.5) < 0.03, "y = 0.5")
        pre.switch("Clip")
        assert pre.selects(lambda: pre.click_widget(pre.row("1: steel"))) == "6 faces, area 6"
        pre.answer("Feature angle...", 100)
        assert pre.picks(top) == "63 faces, area 63"
        pre.choose("Symmetry", "> bc")
        pre.leave("Exit, saving")
    assert "VELOCITY UX = 2" in command("pre", "duct", "-e", "bc show 18:3").stdout
    command("pre", "again", "--script", "duct.journal")
    assert (tmp_path / "again.rea").read_text() == (tmp_path / "duct.rea").read_text()


def test_smooth_curves_and_dragging_a_corner(command, tmp_path):
    command("pre", "plate", "-e", "ogrid 0.5 1.5 2 1")
    with Picker(tmp_path, "plate") as pre:
        pre.command("grid spacing 0.25; zoom 0.8")
        pre.find_scale()
        origin = pre.pointed_at(100, 100)
        pre.choose("Modify element")
        pre.does(lambda: pre.drag(pre.pixel(1.5, 1.5), pre.pixel(1.76, 1.73)), "1.75,1.75")
        assert pre.pointed_at(100, 100) == pytest.approx(origin)
        assert float(pre.command("info")[2].split()[1]) == pytest.approx(9.375 - np.pi / 4)
        pre.choose("3  Boundaries")
        assert pre.selects(lambda: pre.click_at(0.3, 0.4)) == "8 sides, length 3.141593"
        pre.choose("Single faces")
        assert pre.selects(lambda: pre.click_at(0.45, 0.2)) == "1 side, length 0.3926991"


def test_a_drag_leaves_the_far_side_of_a_surface(command, tmp_path):
    command("pre", "tube", "-e", "pipe 1 2 1; extrude 0,3:3")
    with Picker(tmp_path, "tube") as pre:
        pre.command("step boundaries; view isometric 0 0")
        picture = pre.find("picture")
        corners = (14, 64), (picture.width - 20, picture.height - 14)
        assert pre.selects(lambda: pre.drag(*corners), "shift") == "12 faces, area 9.424778"
        assert pre.command("select remove X>0") == ["Selected: nothing"]
        pre.command("clip x 0")
        assert pre.selects(lambda: pre.drag(*corners), "shift") == "12 faces, area 9.424778"
        assert pre.command("select remove X<0") == ["Selected: nothing"]
