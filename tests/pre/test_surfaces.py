"""Choosing faces by smooth surface, region and kind; their areas; and pictures of the inside."""
import itertools
import re
import subprocess

import numpy as np
import pytest
from PIL import Image

PI = np.pi
BALL = ("box -1,1:2 -1,1:2 -1,1:2; boundary name all skin; deform " +
        " ".join(f"{c}={c}/SQRT(X*X+Y*Y+Z*Z+1E-30)*MAX(ABS(X),ABS(Y),ABS(Z))" for c in "XYZ") +
        "; curve sphere all")
CORE = "equation heat on; box 0,3:3 0,3:3 0,3:3; material assign 1 14; material name 1 steel"


@pytest.fixture
def pre(command):
    def run(commands, status=0):
        done = command("pre", "-e", commands, status=status)
        return done.stdout + done.stderr
    return run


def measures(said):
    """The count, and the last length or area, of each line that gives them."""
    return [(int(count), float(area))
            for count, area in re.findall(r"(\d+) (?:face|side)s?,.* ([\d.e+-]+)$", said, re.M)]


def areas(pre, mesh, *words):
    return measures(pre(mesh + "".join(f'; area "{word}"' for word in words)))


@pytest.mark.sanitize
@pytest.mark.parametrize("mesh, word, count, exact", [
    ("pipe 0.02 1 1; extrude 0,0.3:3", "surface@0.03,0,0.1", 12, 2 * PI * 0.02 * 0.3),
    ("pipe 0.02 1 1; extrude 0,0.3:3", "surface@0.019,0,0.3", 5, PI * 0.02**2),
    (BALL, "surface@0,0,2", 24, 4 * PI),
    ("box 0,1:2 0,1:2 0,1; deform Z=Z*(1+X*Y)", "surface@0.5,0.5,1.25", 4, 1.280789275273404),
    ("ogrid 0.5 1.5 1 1", "surface@0.1,0", 4, PI),
    ("box 0,1 0,1; curve sine @0.5,1 1 0.1 2*PI", "top", 1, 1.092383547331178),
    ("dimension axisymmetric; annulus 1,2 0,180:3", "surface@0,0.9", 3, 4 * PI),
    ("dimension axisymmetric; box 0,3:2 0,1:2; deform Y=Y*(1+X)", "surface@1,2", 2,
     PI * 5 * np.hypot(3, 3)),
    (CORE, "region:steel", 6, 6),
    (CORE, "region:fluid", 60, 60),
    (CORE, "region:solid minus surface@1.5,1.5,2.1", 5, 5),
    (CORE, "surface@0,1,1 plus left plus top within Z<1", 6, 6),
    (CORE + "; bc left OUTFLOW", "velocity:outflow plus velocity:wall", 15, 15),
    (CORE + "; bc left OUTFLOW", "temperature:none", 45, 45),
    ("box 0,4:4 0,1; boundary name 2:1 heater", "surface@3,0", 2, 2),
    ("box 0,4:4 0,1; material assign -1 X<1", "surface@3,0", 3, 3)])
def test_counts_and_exact_areas(pre, mesh, word, count, exact):
    assert areas(pre, mesh, word) == [(count, pytest.approx(exact, rel=2e-6))]


def polygon(corners):
    """A fan of unnamed elements from the origin, each with two of the sides."""
    points = [f"{x:.15g},{y:.15g}" for x, y in corners]
    return "; ".join(f"element add 0,0 {points[k]} {points[k + 1]} {points[(k + 2) % len(points)]}"
                     for k in range(0, len(points), 2))


def test_a_coarse_circle_is_smooth_and_a_chamfer_is_not(pre):
    octagon = polygon([(np.cos(k * PI / 4), np.sin(k * PI / 4)) for k in range(8)])
    chamfered = polygon([(5, -4), (5, 4), (4, 5), (-4, 5), (-5, 4), (-5, -4), (-4, -5), (4, -5)])
    assert areas(pre, octagon, "surface@1,0.3")[0][0] == 8
    assert areas(pre, octagon + "; extrude 0,1:3", "surface@1,0.3,0.5")[0][0] == 24
    assert areas(pre, octagon + "; feature angle 44", "surface@1,0.3")[0][0] == 1
    assert areas(pre, chamfered, "surface@5,0") == [(1, 8)]
    assert areas(pre, chamfered + "; feature angle 46", "surface@5,0")[0][0] == 8
    assert "between 0 and 180" in pre("feature angle 200", status=2)


@pytest.mark.parametrize("order, tolerance", [(1, 0.2), (2, 0.01)])
def test_surfaces_of_split_tetrahedra(pre, tmp_path, order, tolerance):
    """A coarse cylinder with a spherical hole."""
    (tmp_path / "can.geo").write_text(
        'SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, 0, 0.3, 0, 0, 0.1};\n'
        "Sphere(2) = {0.1, 0, 0, 0.04}; BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}\n"
        "Mesh.MeshSizeFromCurvature = 7; Mesh.MeshSizeFromPoints = 0;\n"
        "Mesh.MeshSizeExtendFromBoundary = 0;\n")
    subprocess.run(["gmsh", "-3", "-order", str(order), "can.geo"], cwd=tmp_path, check=True,
                   capture_output=True)
    *found, whole = areas(pre, "import can.msh", "surface@0.1,0,0", "surface@0.2,0.1,0",
                          "surface@0,0,0", "surface@0.3,0,0", "all")
    assert sum(count for count, _ in found) == whole[0]
    assert [area for _, area in found] == pytest.approx(
        [4 * PI * 0.04**2, 2 * PI * 0.1 * 0.3, PI * 0.01, PI * 0.01], rel=tolerance)
    said = pre("import can.msh; view plan; snapshot plan.png; view isometric -90 90;"
               "snapshot above.png")
    assert "not built in levels" in said
    assert (tmp_path / "plan.png").read_bytes() == (tmp_path / "above.png").read_bytes()


@pytest.mark.parametrize("shape, surfaces", [
    ("Cylinder(1) = {0, 0, 0, 0, 0, 8, 0.5};", 3),
    ("Cylinder(1) = {0, 0, 0, 4, 0, 0, 1}; Cylinder(2) = {2, 0, 0, 0, 0, 2, 0.5};"
     "BooleanUnion{Volume{1}; Delete;}{Volume{2}; Delete;} Mesh.MeshSizeFromCurvature = 10;"
     "Mesh.MeshSizeFromPoints = 0; Mesh.MeshSizeExtendFromBoundary = 0;", 5)],
    ids=["crumpled rod", "branch"])
def test_coarse_meshes_have_the_surfaces_of_their_drawings(pre, tmp_path, shape, surfaces):
    (tmp_path / "part.geo").write_text(f'SetFactory("OpenCASCADE"); {shape}\n')
    subprocess.run(["gmsh", "-3", "part.geo"], cwd=tmp_path, check=True, capture_output=True)
    assert pre("import part.msh; parts").count("surface@") == surfaces


def test_a_surface_that_cannot_take_a_condition_is_refused(pre):
    said = pre(CORE + "; bc surface@1.5,1.5,1.9 VELOCITY 1,0,0; bc show 23:5")
    assert "VELOCITY UX = 1" in said
    assert "passes through" in pre(CORE + "; bc surface@1.5,1.5,1.9 TEMP 1", status=2)
    assert "belongs to a solid" in pre(CORE + "; material assign 2 X<1; bc surface@0,1,1 WALL",
                                       status=2)
    assert "no region 'brass'" in pre(CORE + "; hide region:brass", status=2)


@pytest.mark.sanitize
def test_selecting_in_a_script(pre):
    said = pre(CORE + "; select left; select add surface@3,1,1; select remove 1:4;"
               "with boundary name selected ends; with bc selected OUTFLOW; select;"
               "select rest; with boundary name selected others; area ends; area others")
    assert measures(said) == [(9, 9), (18, 18), (17, 17), (37, 37), (17, 17), (37, 37)]
    assert "Selected: nothing" in said
    assert "nothing is selected" in pre(CORE + "; select left; refine; with bc selected WALL",
                                        status=2)


def test_parts_lists_what_is_hidden(pre):
    said = pre(CORE + "; bc left WALL; hide top; hide region:steel; hide 1:4; refine; parts")
    hidden = [line.split()[-2] for line in said.split("\n") if line.endswith("(hidden)")]
    assert hidden == ["top", "region:1"]
    assert "region:solid" in pre(CORE + "; material assign 2 1; parts")
    assert re.search(r"no condition +180 faces +velocity:none\n +wall +60 faces", said)


@pytest.fixture
def picture(pre, tmp_path):
    def take(commands):
        pre(commands + "; snapshot view.png 500 400")
        return np.asarray(Image.open(tmp_path / "view.png").convert("RGB"), dtype=int)
    return take


def green(pixels):
    """Where the colour of a given velocity shows, below the legend."""
    return (pixels[62:, :, 1] > pixels[62:, :, [0, 2]].max(axis=2) + 25)


@pytest.mark.sanitize
@pytest.mark.parametrize("opening, share", [
    ("", 0), ("transparency on", 1), ("hide ceiling", 1), ("clip z 2.5", 1), ("clip z 1.5", 1),
    ("hide region:fluid", 1), ("isolate region:steel", 1), ("clip z 0.5", 0),
    ("clip z 2.5; clip flip", 0), ("hide ceiling; unhide", 0), ("clip 0,0,1 2.5; clip off", 0),
    ("clip z; clip slide 1", 0), ("hide ceiling; hide region:steel; hide velocity:velocity", 0),
    ("hide ceiling; clip 1,1,0 1.5,1.5,0", 0.5), ("hide ceiling; clip 1,0,0 1.25", 0.25)])
def test_how_much_of_an_inner_body_is_seen_from_above(picture, opening, share):
    pixels = picture(CORE + "; bc region:steel VELOCITY 1,0,0; show conditions;"
                     "view isometric -90 90;" + opening)
    side = (400 - 62 - 12) / 1.08 / 3
    assert green(pixels).sum() / side**2 == pytest.approx(share, abs=0.08 * share**0.5)  # lines


def lab(colours):
    linear = ((np.array(colours) / 255 + 0.055) / 1.055)**2.4
    f = np.cbrt(linear @ np.array([[0.4339, 0.3762, 0.1899], [0.2126, 0.7152, 0.0722],
                                   [0.0177, 0.1095, 0.8728]]).T)
    return np.stack([116 * f[:, 1], 500 * (f[:, 0] - f[:, 1]), 200 * (f[:, 1] - f[:, 2])], 1)


def test_each_kind_has_a_colour_of_its_own_whatever_else_there_is(pre, tmp_path):
    kinds = ["WALL", "SYMMETRY", "OUTFLOW", "OUTFLOW/N", "VELOCITY 1", "VL", "TRACTION", "SL",
             "SHEAR", "SHL", "MV", "MS", "WS", "AXIS", "PERIODIC", "NONE", "INSULATED", "TEMP 1",
             "FLUX 1", "CONVECTION 1,1", "RADIATION 1,1", "INLET-TEMP 1"]
    script = ""
    for k, kind in enumerate(kinds):
        field = "temperature" if k > 15 else "velocity"
        for name, others in [("a", ""), ("b", "bc left SYMMETRY; bc bottom OUTFLOW;")]:
            script += (f"new; equation heat on; box 0,1 0,1 0,1; {others} bc Z=1 {kind};"
                       f"show conditions {field}; view isometric -90 90;"
                       f"snapshot {name}{k}.png 300 300\n")
    pre(script)
    alone, among = ([Image.open(tmp_path / f"{name}{k}.png").getpixel((160, 170))[:3]
                     for k in range(len(kinds))] for name in "ab")
    assert alone == among
    assert min(np.linalg.norm(a - b) for a, b in itertools.combinations(lab(alone), 2)) > 20


def test_the_legend_and_the_inset_leave_the_mesh_alone(picture):
    """Zoomed into one element, nothing but its colour fills the frame."""
    pixels = picture("box 0,9:3 0,9:3 0,1:2; bc left VELOCITY 1,0,0; bc right OUTFLOW;"
                     "show conditions; view plan; zoom 3.2,3.2 4,4")
    assert len(np.unique(pixels[65:357, 69:381].reshape(-1, 3), axis=0)) == 1
    assert green(np.pad(pixels[:62], ((62, 0), (0, 0), (0, 0)))).sum() >= 140


@pytest.mark.parametrize("commands, message", [
    ("box 0,1 0,1; clip x", "needs a 3-D mesh"), (CORE + "; clip x 9", "misses the mesh"),
    (CORE + "; clip 0,0,0", "no direction"), (CORE + "; clip w", "is no plane"),
    (CORE + "; clip flip", "no clipping plane"), (CORE + "; transparency 50", "from 0 to 1"),
    ("select all", "no mesh"), (CORE + "; hide", "nothing is selected")])
def test_what_would_do_nothing_is_refused(pre, commands, message):
    assert message in pre(commands, status=2)
