"""Slices, clipping, transparency and outlines, against exact fields, areas and colours."""
import subprocess

import numpy as np
import pytest
from PIL import Image
from pytest import approx

from fields import nodes, printed, warped, write_dump

PLAIN = "size 400,300 density=1; axes off; bar off; title; backdrop off;"
RED, BLUE, WHITE = np.array([[255, 0, 0], [0, 0, 255], [255, 255, 255]])


@pytest.fixture
def cube(command, tmp_path):
    """The unit cube in curved elements. cube("commands") returns the picture that they leave."""
    write_dump(tmp_path / "case.fld", nodes(warped, (2, 2, 2), 6),
               T=lambda x, y, z: x + 2 * y + 3 * z, P=lambda x, y, z: x * y,
               U=lambda x, y, z: (z - y, x - z, y - x))

    def draw(commands, start=PLAIN):
        assert command("post", "case", "-e", start + commands, "-o", "a.png").stderr == ""
        return pixels(tmp_path / "a.png")
    return draw


def pixels(path):
    return np.array(Image.open(path).convert("RGB")).astype(int)


def area(image, colour=None):
    """In pixels: of one colour, or of all that is not white."""
    if colour is None:
        return np.sum(image.min(axis=2) < 200)
    return np.sum(np.abs(image - colour).max(axis=2) <= 2)


def middle(image):
    rows, columns = np.nonzero(image.min(axis=2) < 250)
    return (rows.min() + rows.max()) // 2, (columns.min() + columns.max()) // 2


def test_measures_on_slices(command, cube):
    """The plane x + y + z = 3/2 cuts a regular hexagon, and x + y + z = 1 a triangle."""
    def measure(commands):
        return printed(command("post", "case", "-e", commands + "; measure").stdout)
    hexagon, triangle = 3 * np.sqrt(3) / 4, np.sqrt(3) / 2
    low, high, mean, integral = measure("quantity temp; slice 0.5,0.5,0.5 1,1,1")
    assert (low, high) == approx((2, 4), abs=1e-4)
    assert (mean, integral) == approx((3, 3 * hexagon), rel=1e-6)
    assert measure("quantity p; slice 1,0,0 0,1,0 0,0,1")[3] == approx(triangle / 12, rel=1e-4)
    assert measure("quantity 1; slice 1,0,0 1,1,1; slice add 0,0,0.5 0,0,-2")[3] == approx(
        triangle + 1, rel=1e-6)
    # The flux of u = (z - y, x - z, y - x) through the plane x + y = 1, and back.
    flux = "quantity velocity; component normal; slice 0.5,0,0 %s"
    assert measure(flux % "1,1,0")[1] == approx(0.5 / np.sqrt(2), abs=1e-4)
    assert measure(flux % "-1,0,0")[1] == approx(1, abs=1e-4)


def test_a_slice_is_seen_face_on_with_its_true_shape_and_values(cube):
    image = cube("quantity temp; slice 0.5,0.5,0.5 1,1,1; colours grey; range 2 4; levels at 3")
    rows, columns = np.nonzero(image.min(axis=2) < 250)
    assert np.ptp(columns) / np.ptp(rows) == approx(2 / np.sqrt(3), rel=0.015)
    assert len(rows) / np.ptp(rows) / np.ptp(columns) == approx(0.75, abs=0.015)
    # The level 3 halves the hexagon, and the temperature is higher towards the top.
    dark, light = image[rows.max() - 9, middle(image)[1]], image[rows.min() + 9, middle(image)[1]]
    assert dark[0] < 100 and light[0] > 160
    assert area(image, dark) == approx(area(image, light), rel=0.01)
    assert np.array_equal(image, cube("quantity temp; view 10,20; slice 0.5,0.5,0.5 1,1,1;"
                                      "view face; colours grey; range 2 4; levels at 3"))


def test_lines_and_arrows_on_a_slice(cube):
    """The flow turns about the normal, so its streamlines are circles, as are the contours."""
    start = "quantity velocity; slice 0.5,0.5,0.5 1,1,1; ink ff0000;"
    for commands in ("format contours; levels at 0.4 0.8", "format streamlines; spacing 80"):
        image = cube(start + commands)
        rows, columns = np.nonzero((image[..., 0] > 200) & (image[..., 1] < 128))
        radii = np.hypot(rows - middle(image)[0], columns - middle(image)[1])
        inner = radii[radii < 100]
        assert len(inner) > 200 and np.mean(np.histogram(inner, 50, (0, 100))[0] > 15) < 0.25
    image = cube("quantity velocity; slice 0.5,0.5,0.5 1,1,1; format arrows; ink ff0000")
    red = (image[..., 0] > 200) & (image[..., 1] < 160)
    row, column = middle(image)
    assert red.sum() > 500 and red[row - 8:row + 8, column - 8:column + 8].sum() < 6


def test_clipping_leaves_the_right_areas(cube):
    top = "plane z; ink ff0000; view z;"
    whole = area(cube(top))
    for commands, part in [("clip x 0.3", 0.3), ("clip -y 0.25", 0.75),
                           ("clip 0.5,0,0 1,1,0", 0.125), ("clip x 0.5; clip add y 0.4", 0.2),
                           ("clip x 0.5; clip add y 0.4; clip corner on", 0.7),
                           ("clip x 0.3; clipped off", 1)]:
        assert area(cube(top + commands)) / whole == approx(part, abs=0.01), commands


def test_the_cut_shows_the_field(cube):
    colours = "quantity temp; range 0 6; view z;"
    cut, plane = cube(colours + "boundaries; clip z 0.4"), cube(colours + "plane z 0.4")
    assert np.mean(np.abs(cut - plane).max(axis=2) > 3) < 0.02
    floor = cube(colours + "boundaries; clip z 0.4; clip cut off")
    assert np.abs(floor - cut)[middle(cut)].max() > 30


def test_clipping_in_2d(command, tmp_path):
    write_dump(tmp_path / "flat.fld", nodes(warped, (2, 2), 5), T=lambda x, y: x)
    command("post", "flat", "-e", PLAIN + "ink ff0000; save a.png;"
            "clip 1,0 1,1; save b.png")
    assert area(pixels(tmp_path / "b.png")) / area(pixels(tmp_path / "a.png")) == approx(
        0.5, abs=0.01)


@pytest.mark.sanitize
def test_crossing_transparent_surfaces_are_composited_in_depth(cube, command, tmp_path):
    """Red is in front on one side and blue on the other, whichever layer comes first."""
    red = "slice 0.5,0.5,0.5 0.5,0,1; ink ff0000; opacity 0.5;"
    blue = "slice 0.5,0.5,0.5 -0.5,0,1; ink 0000ff; opacity 0.25;"
    start = "view z;"
    red_over = RED / 2 + (BLUE / 4 + 0.75 * WHITE) / 2
    blue_over = BLUE / 4 + 0.75 * (RED + WHITE) / 2
    images = [cube(start + red + "hold;" + blue), cube(start + blue + "hold;" + red)]
    command("post", "case", "-e", PLAIN + start + red + "hold;" + blue, "-o", "a.pdf")
    subprocess.run(["pdftoppm", "-r", "96", "-png", "-singlefile", "a.pdf", "pdf"], cwd=tmp_path,
                   check=True)
    for image in [*images, pixels(tmp_path / "pdf.png")]:
        row, column = middle(image)
        # Whole blocks, so that no seam between triangles is darker or lighter.
        assert np.abs(image[row - 90:row + 90, column - 90:column - 9] - red_over).max() < 2.5
        assert np.abs(image[row - 90:row + 90, column + 9:column + 90] - blue_over).max() < 2.5


def test_a_line_is_dimmed_only_by_what_is_in_front(cube):
    line = "quantity x; view z; plane z 0.5; format contours; levels at 0.3; ink 000000;"
    line += "thickness 5; opacity 0; hold; format fill; ink ff0000; opacity 0.5;"
    for planes, red in [("0.2", 0), ("0.8", 128), ("0.2 0.8", 128), ("0.7 0.9", 191)]:
        image = cube(line + "plane z " + planes)
        row, column = middle(image)
        strip = image[row, column - 100:column]
        assert strip[strip[:, 1].argmin()] == approx([red, 0, 0], abs=8), planes


def test_both_sides_of_a_transparent_isosurface_show(cube):
    image = cube("isosurface (x-0.5)**2+(y-0.5)**2+(z-0.5)**2 0.16; ink 000000;"
                 "opacity 0.4; view z")
    row, column = middle(image)
    assert np.abs(image[row - 60:row + 60, column - 60:column + 60] - 255 * 0.36).max() < 3


def test_the_outline_of_an_unstructured_mesh_is_whole(command, tmp_path):
    """Elements that touch an edge of the box with one face only, and a concave edge."""
    def outline(name):
        command("post", name, "-e", "size 400,300 density=1; axes off; bar off; title; quantity x;"
                "boundaries; opacity 0; view oblique", "-o", "a.png")
        return pixels(tmp_path / "a.png").min(axis=2) < 160
    (tmp_path / "step.geo").write_text(
        'SetFactory("OpenCASCADE"); Box(1) = {0,0,0,2,1,2}; Box(2) = {1,0,1,1,1,1};\n'
        "BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};\n"
        "Mesh.MeshSizeMax = 0.9;\n")
    subprocess.run(["gmsh", "-3", "step.geo"], cwd=tmp_path, check=True, capture_output=True)
    command("pre", "step", "--import", "step.msh", "-e",
            "equation flow off heat on; bc rest INSULATED; set NORDER=4")
    blocks = [nodes(lambda a, b, c: (a + x, b, c + z), (1, 1, 1), 4)
              for x, z in [(0, 0), (1, 0), (0, 1)]]
    write_dump(tmp_path / "blocks.fld", np.concatenate(blocks, axis=1), T=lambda x, y, z: x)
    found, exact = outline("step"), outline("blocks.fld")
    # Six edges along y, and twice a perimeter of 8, as the view from (25, -60) shortens them.
    sine, cosine = np.sin(np.radians(25)), np.cos(np.radians(25))
    along_x, along_y = np.hypot(np.sqrt(0.75), 0.5 * sine), np.hypot(0.5, np.sqrt(0.75) * sine)
    scale = np.ptp(np.nonzero(exact)[1]) / (2 * np.sqrt(0.75) + 0.5)
    assert exact.sum() == approx(scale * (8 * along_x + 6 * along_y + 8 * cosine), rel=0.3)

    def grown(mask):
        return np.any([np.roll(mask, (i, j), (0, 1)) for i in (-1, 0, 1) for j in (-1, 0, 1)], 0)
    assert not (exact & ~grown(found)).any() and not (found & ~grown(exact)).any()


@pytest.mark.parametrize("commands, message", [
    ("slice 0,0,0 0,0,0", "no direction"), ("slice 0,0,0 1,1,1 2,2,2", "in line"),
    ("slice 2,2,2 1,1,1", "misses the mesh"), ("slice 1,2,3", "a point and the normal"),
    ("clip x 2", "none of the mesh"), ("clip -x 2", "all of the mesh"),
    ("opacity 50", "from 0"), ("boundaries; view face", "not on a plane")])
def test_refusals(command, cube, commands, message):
    assert message in command("post", "case", "-e", commands, status=2).stderr
