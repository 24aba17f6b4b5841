"""Everything in an imported file is used or named, and pre says what it found."""
import re
import subprocess

import numpy as np
import pytest

from lobatto.results import read_dump

# Two squares side by side, of 2 by 2 elements. Line 7 is between them.
SQUARES = """For k In {0:2}
  Point(1 + k) = {k, 0, 0}; Point(4 + k) = {k, 1, 0};
EndFor
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 6}; Line(4) = {6, 5}; Line(5) = {5, 4};
Line(6) = {4, 1}; Line(7) = {2, 5}; Curve Loop(1) = {1, 7, 5, 6}; Curve Loop(2) = {2, 3, 4, -7};
Plane Surface(1) = {1}; Plane Surface(2) = {2};
Transfinite Curve{:} = 3; Transfinite Surface{:}; Recombine Surface{:};
"""
ONE = SQUARES + 'Physical Surface("air") = {1, 2};'
TWO = SQUARES + """Physical Surface("oil") = {1}; Physical Surface("steel") = {2};
Physical Curve("skin") = {7}; Physical Curve("cold") = {6}; Physical Curve("hot") = {3};"""


@pytest.fixture
def gmsh(tmp_path):
    def mesh(geometry, options="", name="mesh.msh"):
        (tmp_path / "mesh.geo").write_text(geometry + "\n")
        subprocess.run(["gmsh", "mesh.geo", "-3", "-o", name, *options.split()], cwd=tmp_path,
                       check=True, capture_output=True)
        return name
    return mesh


@pytest.fixture
def said(command):
    """What an import prints, with single blanks."""
    return lambda files: re.sub(" +", " ", command("pre", "-e", f"import {files}").stdout)


def warnings(text):
    return re.findall("(?m)^Warning: (.*)", text)


@pytest.mark.parametrize("name, options", [
    ("mesh.msh", "-format msh22"), ("mesh.unv", ""),
    pytest.param("mesh.msh", "-bin -part 3 -part_ghosts", marks=pytest.mark.sanitize)])
def test_each_group_that_is_not_used_is_named(said, gmsh, name, options):
    text = said(gmsh(ONE + """Point(9) = {4, 0, 0}; Line(9) = {3, 9}; Physical Point("tap") = {5};
        Physical Curve("floor") = {1, 2}; Physical Curve("heater") = {-2, 3};
        Physical Curve("vane") = {7}; Physical Curve("rod") = {9}; Physical Curve("void") = {};
        Physical Surface("half") = {-2};""", options, name))
    lost = {re.search("'(.*?)'", line)[1]: line for line in warnings(text)}
    assert set(lost) | {"void"} == {"tap", "heater", "vane", "rod", "void", "half"}
    assert "void" in lost or name.endswith("unv")  # where Gmsh leaves it out
    assert "2 of its 4 sides" in lost["heater"] and "'floor'" in lost["heater"]
    assert "2 sides inside" in lost["vane"] and "no element" in lost["rod"]
    assert "Region air: fluid, 8 elements" in text and "Boundary (no name): 6 sides" in text


def test_names_never_merge(said, gmsh):
    text = said(gmsh(SQUARES + """Physical Surface("Oil") = {1}; Physical Surface("oil") = {2};
        Physical Curve("lid") = {4}; Physical Curve(" lid") = {5};
        Physical Curve("30", 20) = {1}; Physical Curve(30) = {2};"""))
    assert len(warnings(text)) == 2
    assert set(re.findall(r"(?:Region|Boundary) (\w+):", text)) == \
        {"Oil", "oil", "lid", "lid_2", "30", "30_2"}


@pytest.mark.parametrize("options", ["-format msh22", "-format msh41"])
def test_one_partition_of_several(said, gmsh, options):
    gmsh(ONE, options + " -part 2 -part_split -part_ghosts")
    text = said("mesh_1.msh")
    assert "partition" in warnings(text)[0] and "Read 4 elements" in text


def test_more_elements_than_the_count(command, tmp_path, gmsh):
    path = tmp_path / gmsh(ONE, "-format msh22")
    path.write_text(path.read_text().replace("$Elements\n8", "$Elements\n7"))
    assert re.match(r"mesh.msh:\d+: .Elements holds more",
                    command("pre", "--import", path.name, status=2).stderr)


def test_a_wall_inside_is_refused_with_the_reason(command, gmsh):
    name = gmsh(ONE + 'Physical Curve("vane") = {7}; Physical Curve("floor") = {1, 2};')
    assert "both sides" in command("pre", "--import", name, "--bc", "vane:WALL", status=2).stderr
    text = command("pre", "--import", name, "--bc", "floor,vane:WALL").stdout
    assert "'vane' lies inside" in warnings(text)[-1]


def test_a_region_is_a_fluid_until_it_is_made_solid(command, tmp_path, gmsh):
    start = (f"new; equation heat on unsteady off; import {gmsh(TWO)}; set CONDUCT=1; "
             "material set steel CONDUCT=3;")
    end = "; bc cold TEMP 0; bc hot TEMP 4; bc rest WALL; bc rest INSULATED; set TOLREL=1e-10"
    text = command("pre", "case", "-e", start + end).stdout
    assert "steel: fluid" in text and "skin: 2 sides, between oil and steel" in text
    assert ["'skin' is not used" in line for line in warnings(text)] == [True]
    remedy = re.search("'steel' is a fluid.*: (.*)", text)[1]
    assert not warnings(command("pre", "case", "-e", start + remedy + end).stdout)
    command("nek", "case")
    dump = read_dump(tmp_path / "case.fld")
    assert np.abs(dump["T"][0] - np.interp(dump["X"][0], [0, 1, 2], [0, 3, 4])).max() < 1e-6


@pytest.mark.parametrize("link", [
    "Periodic Curve{3} = {6};",  # upside down
    "Periodic Curve{2} = {1} Translate{1, 0, 0};",  # side by side
    "Periodic Curve{3} = {6} Affine{-1,0,0,2, 0,1,0,0, 0,0,1,0, 0,0,0,1};"])
def test_a_link_that_cannot_be_used(said, gmsh, link):
    text = said(gmsh(ONE + link))
    assert len(warnings(text)) == 1 and "periodic link from curve" in text
    assert "Periodic none" in text


def sector(dim, degrees):
    """From r = 1 to 2 (in units of 1000) about (3, -2), of triangles or tetrahedra."""
    turn = f"Rotate{{{{0, 0, 1}}, {{3000, -2000, 0}}, {degrees}*Pi/180}}"
    text = f"""Mesh.ScalingFactor = 0.001; Mesh.MeshSizeMin = 600; Mesh.MeshSizeMax = 600;
        Point(1) = {{3000, -2000, 0}};
        For k In {{0:5}}
          r = 1 + Floor(k/3); a = (k % 3)*{degrees}*Pi/360;
          Point(10*r + k % 3) = {{3000 + 1000*r*Cos(a), -2000 + 1000*r*Sin(a), 0}};
        EndFor
        Line(1) = {{10, 20}}; Circle(2) = {{20, 1, 21}}; Circle(3) = {{21, 1, 22}};
        Line(4) = {{12, 22}}; Circle(5) = {{12, 1, 11}}; Circle(6) = {{11, 1, 10}};
        Curve Loop(1) = {{1, 2, 3, -4, 5, 6}}; Plane Surface(1) = {{1}};"""
    if dim == 2:
        return text + f"""Periodic Curve{{4}} = {{1}} {turn}; Physical Surface(1) = {{1}};
            Physical Curve("in") = {{5, 6}}; Physical Curve("out") = {{2, 3}};"""
    return text + f"""e[] = Extrude{{0, 0, 400}}{{Surface{{1}};}};
        Periodic Surface{{e[5]}} = {{e[2]}} {turn};
        Periodic Surface{{e[0]}} = {{1}} Translate{{0, 0, 400}}; Physical Volume(1) = {{e[1]}};
        Physical Surface("in") = {{e[6], e[7]}}; Physical Surface("out") = {{e[3], e[4]}};"""


@pytest.mark.parametrize("dim, degrees, edits", [
    (2, 72, "refine"), (2, 180, "reload; refine"), (3, 20, "reload")])
def test_couette_flow_in_a_periodic_sector(command, tmp_path, gmsh, dim, degrees, edits):
    text = command("pre", "case", "-e", f"""new; equation unsteady off;
        import {gmsh(sector(dim, degrees), "-order 2")}; scale 2; rotate 90; translate 1,-1;
        {edits}; bc in VELOCITY -(Y-5), X-5; bc out WALL; check""").stdout
    assert not warnings(text) and f"turned by {degrees} degrees" in text
    command("nek", "case", "--set", "NORDER=4")
    dump = read_dump(tmp_path / "case.fld")
    x, y = dump["X"][0] - 5, dump["X"][1] - 5
    spin = (16 / (x * x + y * y) - 1) / 3
    assert np.abs(np.array(dump["U"][:2]) - [-y * spin, x * spin]).max() < 1e-2


def outline(points, size, dim):
    count = len(points)
    text = "".join(f"Point({k + 1}) = {{{x}, {y}, 0, {size}}};" for k, (x, y) in enumerate(points))
    text += "".join(f"Line({k + 1}) = {{{k + 1}, {(k + 1) % count + 1}}};" for k in range(count))
    return text + f"Curve Loop(1) = {{1:{count}}}; Plane Surface(1) = {{1}};" + \
        "Extrude{0, 0, 1}{Surface{1};}" * (dim == 3)


def polygon(count):
    return [(np.cos(a), np.sin(a)) for a in np.arange(count) * 2 * np.pi / count]


OCC = 'SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 0.7;'


@pytest.mark.parametrize("geometry, name, options, curved", [
    (OCC + "Disk(1) = {0, 0, 0, 1};", "mesh.msh", "", True),
    (OCC + "Disk(1) = {0, 0, 0, 1};", "mesh.msh", "-order 2", False),
    (OCC + "Cylinder(1) = {0, 0, 0, 1, 1, 0, 1};", "mesh.unv", "", True),
    (OCC + "Sphere(1) = {0, 0, 0, 1};", "mesh.msh", "", True),
    (outline(polygon(6), 9, 2), "mesh.unv", "", False),
    (outline(polygon(12), 9, 2), "mesh.msh", "", False),
    (outline(polygon(8), 0.3, 3), "mesh.unv", "", False),
    (outline([(0, 0), (1, 0), (2, 0.3), (3, 0.3), (3, 1), (0, 1)], 9, 2), "mesh.unv", "", False)],
    ids=range(8))
def test_a_curve_of_first_order_is_noted(said, gmsh, geometry, name, options, curved):
    text = said(gmsh(geometry, options, name))
    assert ("gmsh -order 2" in text) == curved and not warnings(text)


def test_a_unit_is_named_with_its_scale(command, said, tmp_path, gmsh):
    path = tmp_path / gmsh(ONE, "", "mesh.unv")
    mesh = path.read_text()
    units = "    -1\n   164\n         7{:20}         2\n {} 1.0D+00 1.0D+00\n 4.6D+02\n    -1\n"
    path.write_text(units.format("Inch (pound f)", "3.93700787401574801D+01") + mesh)
    text = said(path.name)
    assert "inches" in warnings(text)[0] and "Size 2 by 1," in text
    remedy = re.search("Unit inches; '(.*)'", text)[1]
    assert "(0.0508, 0.0254)" in said(f"{path.name}; {remedy}; info")
    path.write_text(units.format("SI: Meter (newton)", "1.0D+00") + mesh)
    assert not warnings(said(path.name)) and "Unit metres" in said(path.name)


@pytest.mark.parametrize("form", ["text", "<f4", ">f8"])
@pytest.mark.parametrize("counted", [False, True])
def test_plot3d_blanking(said, tmp_path, form, counted):
    y, x = np.mgrid[0:3, 0:5] / 4
    marks = np.ones((3, 5), int)
    marks[0, 2] = 0
    arrays = [np.array([1] * counted + [5, 3]), x, y, marks]
    (tmp_path / "grid.x").write_bytes(b"".join(
        (" ".join(map(str, array.ravel())) + "\n").encode() if form == "text"
        else array.astype(form if array.dtype == float else form[0] + "i4").tobytes()
        for array in arrays))
    text = said("grid.x")
    assert "Read 6 elements" in text and "1 blanked point" in text and not warnings(text)
    assert "block1_jmin: 2 sides" in text and "(no name): 4 sides" in text


def test_plot3d_leftovers(said, tmp_path):
    """A bent block with a wall marked inside it, and a block that is only a line."""
    angle, radius = np.mgrid[0:1:5j, 1:2:3j]
    marks = [1] * 7 + [2] + [1] * 7
    numbers = [2, 3, 5, 4, 1, *(radius * np.cos(angle)).ravel(), *(radius * np.sin(angle)).ravel(),
               *marks, 0, 1, 2, 3, 0, 0, 0, 0, 1, 1, 1, 1]
    (tmp_path / "grid.x").write_text(" ".join(map(str, numbers)) + "\n")
    text = said("grid.x")
    assert [line[:7] for line in warnings(text)] == ["block 1", "block 2"]
    assert set(re.findall("wall '(.*?)' is curved", text)) == {"block1_imin", "block1_imax"}


def vtk_file(kind, points, lists, **arrays):
    def array(name, values, form="Int32"):
        return f'<DataArray type="{form}" Name="{name}" format="ascii">' + \
            " ".join(map(str, values)) + "</DataArray>"
    types = array("types", arrays.pop("types", []))
    return (f'<VTKFile type="{kind}"><{kind}><Piece><Points>'
            + array("Points", np.ravel(points), "Float64") + "</Points>"
            + "".join(f"<{name}>" + array("connectivity", np.concatenate(cells)) + types
                      + array("offsets", np.cumsum([len(cell) for cell in cells])) + f"</{name}>"
                      for name, cells in lists.items())
            + "<CellData>" + "".join(array(*item) for item in arrays.items())
            + f"</CellData></Piece></{kind}></VTKFile>")


ROW = [(x, y, z) for x in range(16) for y, z in [(0, 0), (1, 0), (1, 1), (0, 1)]]
BRICKS = [range(4 * k, 4 * k + 8) for k in range(15)]


@pytest.mark.sanitize
def test_vtp_of_every_kind_of_cell(said, tmp_path):
    (tmp_path / "row.vtu").write_text(vtk_file("UnstructuredGrid", ROW, {"Cells": BRICKS},
                                               types=[12] * 15))
    (tmp_path / "mesh-surfaces").mkdir()
    floor = [4 * x + y for x in range(16) for y in (0, 1)]
    lists = {"Verts": [[0]], "Lines": [[0, 4, 8]], "Polys": [[0, 1, 2, 3], [0, 9, 18]],
             "Strips": [floor]}
    (tmp_path / "mesh-surfaces/some.vtp").write_text(
        vtk_file("PolyData", ROW, lists, ModelFaceID=[5, 6, 7, 8, 9]))
    (tmp_path / "mesh-surfaces/far.vtp").write_text(
        vtk_file("PolyData", np.add(ROW, 0.5), {"Polys": [[0, 1, 2]]}))
    text = said("row.vtu")
    assert dict(re.findall(r"Boundary (\d): (\d+)", text)) == {"7": "1", "9": "15"}
    assert [re.search(r"far.vtp|'\d'", line)[0] for line in warnings(text)] == \
        ["far.vtp", "'5'", "'6'", "'8'"]


def test_vtu_that_is_one_piece_of_a_mesh(said, tmp_path):
    (tmp_path / "row.vtu").write_text(vtk_file(
        "UnstructuredGrid", ROW, {"Cells": BRICKS}, types=[12] * 15,
        vtkGhostType=[32] + [0] * 12 + [1, 1], zone=[1] * 7 + [2] * 8))
    text = said("row.vtu")
    assert "Read 12 elements" in text and "1 blanked cell" in text
    assert "'zone'" in warnings(text)[0] and "(2 cells)" in warnings(text)[1]


def test_genbox_leftovers(said, tmp_path):
    (tmp_path / "two.box").write_text("base.rea\n2\n1\nBox\n1 1\n0 1 2\n0 1\nv  ,W  ,W  ,W\n"
                                      "Box\n-1 -1\n1 2 1\n0 1 1\nW  ,O  ,    W,W\n")
    lines = warnings(said("two.box"))
    assert [line[:11] for line in lines] == ["two.box:6: ", "two.box:13:", "where boxes"]
