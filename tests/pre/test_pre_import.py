"""pre reads the meshes that Gmsh and VTK write, and nek solves on them."""
import re
import subprocess

import meshio
import numpy as np
import pytest
from vtkmodules import vtkFiltersGeometry, vtkIOXML
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkFiltersCore import vtkThreshold

from conftest import BIN, ROOT
from lobatto.results import read_dump

CONDUCTION = ROOT / "examples/problem1/problem1"
CORPUS = ROOT.parent / "shared/corpus"

# Between circles of radius 1 and 2. The loop runs clockwise, so every element is left-handed.
RING = """
Point(1) = {0, 0, 0};
For k In {0:3}
  Point(2 + k) = {Cos(k*Pi/2), Sin(k*Pi/2), 0, 0.4};
  Point(6 + k) = {2*Cos(k*Pi/2), 2*Sin(k*Pi/2), 0, 0.7};
EndFor
For k In {0:3}
  Circle(1 + k) = {2 + k, 1, 2 + (k + 1) % 4}; Circle(5 + k) = {6 + k, 1, 6 + (k + 1) % 4};
EndFor
Curve Loop(1) = {-8, -7, -6, -5}; Curve Loop(2) = {1:4}; Plane Surface(1) = {1, 2};
"""
RING_NAMES = """Physical Curve("hot wall") = {1:4}; Physical Curve("cold") = {5:8};
Physical Surface("air") = {1};"""
TUBE_NAMES = """Physical Surface("hot wall") = {side[6], side[7], side[8], side[9]};
Physical Surface("cold") = {side[2], side[3], side[4], side[5]};
Physical Surface("ends") = {1, side[0]}; Physical Volume("air") = {side[1]};"""
RECOMBINE = "Mesh.RecombinationAlgorithm = 3; Recombine Surface{1};"
SHAPES = {
    "triangles": RING + RING_NAMES,
    "quadrangles": RING + RECOMBINE + RING_NAMES,
    "tetrahedra": RING + "side[] = Extrude{0, 0, 1}{Surface{1}; Layers{1};};" + TUBE_NAMES,
    "prisms": RING + "side[] = Extrude{0, 0, 1}{Surface{1}; Layers{1}; Recombine;};" + TUBE_NAMES,
    "hexahedra": RING + RECOMBINE + "side[] = Extrude{0, 0, 1}{Surface{1}; Layers{2}; Recombine;};"
    + TUBE_NAMES,
}
CUBE = """SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; MeshSize{:} = 0.6;
Physical Surface("left", 1) = {1}; Physical Surface("right", 2) = {2};
Physical Surface("sides", 3) = {3:6}; Physical Volume("block", 4) = {1};"""


@pytest.fixture
def gmsh(tmp_path):
    def mesh(geometry, name="mesh.msh", *options):
        (tmp_path / "mesh.geo").write_text(geometry + "\n")
        subprocess.run(["gmsh", "mesh.geo", "-3", "-o", name, *map(str, options)], cwd=tmp_path,
                       check=True, capture_output=True)
        return name
    return mesh


def measure(command, name="case"):
    said = command("pre", name, "-e", "info").stdout
    return float(re.search(r"(?:Area|Volume) +(\S+)", said)[1])


def solve_conduction(command, tmp_path, files, *conditions):
    said = command("pre", "case", "--from", CONDUCTION, "--import", *files.split(),
                   *(word for condition in conditions for word in ("--bc", condition))).stdout
    assert "Warning" not in said
    command("nek", "case", "--set", "TOLREL=1e-10", "--set", "TOLABS=0", "--set", "NORDER=4")
    return said, read_dump(tmp_path / "case.fld")


def check_ring(command, tmp_path, name):
    """Only curved sides come this near: straight ones miss the area and T by about 1 %."""
    said, dump = solve_conduction(command, tmp_path, name, "hot wall:TEMP=1", "cold:TEMP=0",
                                  "rest:INSULATED")
    assert measure(command) == pytest.approx(3 * np.pi, rel=2e-4)
    assert np.abs(dump["T"][0] - 1 + np.log2(np.hypot(*dump["X"][:2]))).max() < 1e-3
    return said


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("options", [
    "-format msh22", "-format msh22 -bin", "-format msh41",
    pytest.param("-format msh41 -bin", marks=pytest.mark.sanitize)])
def test_gmsh_second_order(command, tmp_path, gmsh, shape, options):
    incomplete = f"Mesh.SecondOrderIncomplete = {int('bin' in options)};"
    said = check_ring(command, tmp_path,
                      gmsh(SHAPES[shape] + incomplete, "mesh.msh", "-order", 2, *options.split()))
    assert ("Split" in said) == (shape not in ("quadrangles", "hexahedra"))
    assert "Repaired" in said or shape not in ("triangles", "quadrangles")


@pytest.mark.parametrize("shape", ["triangles", "quadrangles", "tetrahedra", "hexahedra"])
def test_universal(command, tmp_path, gmsh, shape):
    geometry = SHAPES[shape].replace("hot wall", "hot") + "Mesh.SecondOrderIncomplete = 1;"
    name = gmsh(geometry + "Mesh.SaveGroupsOfNodes = 1;", "mesh.unv", "-order", 2)
    path = tmp_path / name
    path.write_text(path.read_text().replace("\nhot\n", "\nhot wall\n"), newline="\r\n")
    check_ring(command, tmp_path, name)


def in_older_data_sets(text, nodes, elements, groups):
    """Gmsh's universal file in the records of an earlier I-DEAS."""
    def rows(values, width):
        return ["".join(f"{value:>10}" for value in values[k:k + width])
                for k in range(0, len(values), width)]
    sets = {int(lines[0]): iter(lines[1:]) for part in re.split(r"(?m)^ +-1\n", text)
            if (lines := part.splitlines())}
    out = {743: rows([-1, 1], 2), nodes: [], elements: [], groups: []}  # 743 is of no use
    for head, place in zip(sets[2411], sets[2411]):
        short = "".join(f"{float(x):13.5E}" for x in place.replace("D", "E").split())
        out[nodes] += [head + short] if nodes == 15 else [head, place]
    for head in sets[2412]:
        number, code, *_, count = map(int, head.split())
        beam = code < 40 and next(sets[2412])
        tables = [1, code, 1, 1] if elements == 71 else [code, 1, 1, 1, 1]
        out[elements] += rows([number, *tables, 7, count], 8)
        out[elements] += rows([0, 1, 1, 1, 1] if beam and elements == 780 else [], 8)
        out[elements] += [next(sets[2412]) for _ in range(0, count, 8)]
    for head in sets[2477]:
        number, *_, count = map(int, head.split())
        out[groups] += rows([number] + [0] * {752: 4, 2417: 5, 2429: 6}[groups] + [count], 8)
        out[groups].append(next(sets[2477]))
        entries = " ".join(next(sets[2477]) for _ in range(0, count, 2)).split()
        out[groups] += rows([word for k, word in enumerate(entries) if k % 4 < 2], 8)
    return "".join("\n".join(["    -1", f"{k:6}", *lines, "    -1\n"]) for k, lines in out.items())


@pytest.mark.parametrize("shape", ["quadrangles", "hexahedra"])
@pytest.mark.parametrize("sets", [(15, 71, 752), (781, 780, 2417), (781, 780, 2429)], ids=str)
def test_older_universal(command, tmp_path, gmsh, shape, sets):
    geometry = SHAPES[shape].replace("hot wall", "hot") + "Mesh.SecondOrderIncomplete = 1;"
    path = tmp_path / gmsh(geometry, "mesh.unv", "-order", 2)
    path.write_text(in_older_data_sets(path.read_text().replace("\nhot\n", "\nhot wall\n"), *sets))
    check_ring(command, tmp_path, path.name)


def test_first_order_sides_can_be_made_round(command, gmsh):
    name = gmsh(SHAPES["quadrangles"])
    command("pre", "case", "--import", name)
    assert abs(measure(command) / (3 * np.pi) - 1) > 1e-3
    command("pre", "case", "-e", "curve round all; wall layers 'hot wall' 2")
    assert measure(command) == pytest.approx(3 * np.pi, rel=1e-7)


@pytest.mark.parametrize("options", ["-format msh22", "-format msh22 -bin", "-format msh41 -bin"])
def test_gmsh_periodic_links(command, tmp_path, gmsh, options):
    periodic = "Periodic Surface{4} = {3} Translate{0, 1, 0};\n"
    periodic += "Periodic Surface{6} = {5} Translate{0, 0, 1};"
    name = gmsh(CUBE + periodic, "mesh.msh", *options.split())
    _, dump = solve_conduction(command, tmp_path, name, "left:TEMP=0", "right:TEMP=1")
    assert np.abs(dump["T"][0] - dump["X"][0]).max() < 1e-7
    assert re.fullmatch(r" +temperature +PERIODIC \(\d+ sides\)\n",
                        command("pre", "case", "-e", "bc show sides").stdout)


def test_gmsh_slanted_period_in_two_dimensions(command, tmp_path, gmsh):
    name = gmsh("""Point(1) = {0, 0, 0, 0.4}; Point(2) = {1, 0, 0, 0.4};
        Point(3) = {1.3, 1, 0, 0.4}; Point(4) = {0.3, 1, 0, 0.4};
        Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 3}; Line(4) = {1, 4};
        Curve Loop(1) = {1, 2, -3, -4}; Plane Surface(1) = {1};
        Periodic Curve{3} = {1} Translate{0.3, 1, 0};
        Physical Curve("cold") = {4}; Physical Curve("hot") = {2}; Physical Surface(1) = {1};""")
    _, dump = solve_conduction(command, tmp_path, name, "hot:TEMP=1", "cold:TEMP=0")
    assert np.abs(dump["T"][0] - dump["X"][0] + 0.3 * dump["X"][1]).max() < 1e-6


def test_gmsh_rotational_link(command, tmp_path, gmsh):
    name = gmsh("""Point(1) = {1, 0, 0, 0.3}; Point(2) = {2, 0, 0, 0.3}; Point(3) = {0, 0, 0};
        Point(4) = {0, 2, 0, 0.3}; Point(5) = {0, 1, 0, 0.3}; Line(1) = {1, 2}; Line(3) = {5, 4};
        Circle(2) = {2, 3, 4}; Circle(4) = {5, 3, 1}; Curve Loop(1) = {1, 2, -3, 4};
        Plane Surface(1) = {1}; Periodic Curve{3} = {1} Rotate{{0, 0, 1}, {0, 0, 0}, Pi/2};
        Physical Curve("hot") = {4}; Physical Curve("cold") = {2}; Physical Surface(1) = {1};""",
                "mesh.msh", "-order", 2)
    _, dump = solve_conduction(command, tmp_path, name, "hot:TEMP=1", "cold:TEMP=0")
    assert np.abs(dump["T"][0] - 1 + np.log2(np.hypot(*dump["X"]))).max() < 1e-3


def test_physical_names_become_materials(command, gmsh):
    name = gmsh("""SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1};
        Rectangle(2) = {1, 0, 0, 1, 1}; Rectangle(3) = {2, 0, 0, 1, 1}; Coherence;
        Transfinite Curve{:} = 3; Transfinite Surface{:}; Recombine Surface{:};
        Physical Surface("Solid wall") = {1}; Physical Surface("water") = {2};
        Physical Surface("copper") = {3};""")
    command("pre", "case", "--import", name, "-e", "equation heat on; material assign 2 copper")
    said = command("pre", "case", "-e", "materials").stdout
    assert re.findall("Material.*", said) == ["Material 0, water: 4 elements",
                                              "Material 1, Solid wall: 4 elements",
                                              "Material 2, copper: 4 elements"]


def read_with_vtk(tmp_path, name, dimensions):
    """Gmsh's mesh as a VTK grid, with its physical groups as ModelFaceID."""
    mesh = meshio.read(tmp_path / name)
    kept = [k for k, block in enumerate(mesh.cells) if block.dim in dimensions]
    meshio.write(tmp_path / "meshio.vtu", meshio.Mesh(mesh.points, [mesh.cells[k] for k in kept]))
    reader = vtkIOXML.vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(tmp_path / "meshio.vtu"))
    reader.Update()
    groups = numpy_to_vtk(np.concatenate([mesh.cell_data["gmsh:physical"][k] for k in kept]), 1)
    groups.SetName("ModelFaceID")
    reader.GetOutput().GetCellData().AddArray(groups)
    return reader.GetOutput()


def write_with_vtk(writer, data, path, settings):
    writer.SetInputData(data)
    writer.SetFileName(str(path))
    for setting in settings.split():
        getattr(writer, setting)()
    assert writer.Write()


def surface_of(grid, low, high):
    chosen, surface = vtkThreshold(), vtkFiltersGeometry.vtkGeometryFilter()
    chosen.SetInputData(grid)
    chosen.SetInputArrayToProcess(0, 0, 0, 1, "ModelFaceID")
    chosen.SetLowerThreshold(low)
    chosen.SetUpperThreshold(high)
    surface.SetInputConnection(chosen.GetOutputPort())
    surface.Update()
    return surface.GetOutput()


@pytest.mark.parametrize("settings", [
    pytest.param("", marks=pytest.mark.sanitize), "SetDataModeToAscii", "SetDataModeToBinary",
    "SetDataModeToBinary SetCompressorTypeToNone", "EncodeAppendedDataOff SetHeaderTypeToUInt64",
    "EncodeAppendedDataOff SetCompressorTypeToNone SetByteOrderToBigEndian"])
def test_vtu_with_vtp_faces(command, tmp_path, gmsh, settings):
    name = gmsh(CUBE)
    (tmp_path / "mesh-surfaces").mkdir()
    write_with_vtk(vtkIOXML.vtkXMLUnstructuredGridWriter(), read_with_vtk(tmp_path, name, [3]),
                   tmp_path / "cube.vtu", settings)
    faces = read_with_vtk(tmp_path, name, [2])
    for file, low, high in [("mesh-surfaces/cold.vtp", 1, 1), ("mesh-surfaces/hot.vtp", 2, 2),
                            ("all.vtp", 1, 3)]:
        write_with_vtk(vtkIOXML.vtkXMLPolyDataWriter(), surface_of(faces, low, high),
                       tmp_path / file, settings)
    for files, cold, hot in [("cube.vtu", "cold", "hot"), ("cube.vtu all.vtp", "1", "2")]:
        _, dump = solve_conduction(command, tmp_path, files, f"{cold}:TEMP=0", f"{hot}:TEMP=1",
                                   "rest:INSULATED")
        assert np.abs(dump["T"][0] - dump["X"][0]).max() < 1e-7


@pytest.mark.parametrize("shape", ["triangles", "quadrangles", "tetrahedra", "hexahedra"])
def test_quadratic_vtu_from_meshio(command, tmp_path, gmsh, shape):
    meshio.write(tmp_path / "ring.vtu", meshio.read(tmp_path / gmsh(
        SHAPES[shape], "mesh.msh", "-order", 2, "-format", "msh22")))
    command("pre", "case", "--import", "ring.vtu", "--bc", "1,2:WALL")
    assert measure(command) == pytest.approx(3 * np.pi, rel=2e-4)


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("form", ["text", "<f8", ">f4 records", "<f4 records blanked"])
def test_plot3d(command, tmp_path, dim, form):
    """Two blocks side by side; the second runs backwards in x."""
    blocks = [np.array(np.meshgrid(*[[0, 0.5, 1]] * (dim - 1), x, indexing="ij"))[::-1]
              for x in ([0, 0.2, 0.5], [1, 0.9, 0.7, 0.5])]
    records = [[np.array([2])], [np.array([block.shape[:0:-1] for block in blocks])]]
    records += [[block] + [np.ones(block[0].size, int)] * ("blanked" in form) for block in blocks]
    if form == "text":
        content = "\n".join(" ".join(map(str, record[0].ravel())) for record in records).encode()
    else:
        parts = [b"".join(array.astype(form[:3] if array.dtype == float else form[0] + "i4")
                          .tobytes() for array in record) for record in records]
        marks = [np.array(len(part), form[0] + "i4").tobytes() * ("records" in form)
                 for part in parts]
        content = b"".join(mark + part + mark for mark, part in zip(marks, parts))
    (tmp_path / "grid.xyz").write_bytes(content)
    _, dump = solve_conduction(command, tmp_path, "grid.xyz", "block1_imin:TEMP=0",
                               "block2_imin:TEMP=1", "rest:INSULATED")
    assert dump["T"].shape[1] == 5 * 2**(dim - 1)
    assert np.abs(dump["T"][0] - dump["X"][0]).max() < 1e-7


@pytest.mark.sanitize
def test_genbox(command, tmp_path):
    (tmp_path / "plate.box").write_text("""base.rea
-2              dimension
2               fields
# A channel over a plate.
Box
-3 2            nelx, nely
0 7 2.
0 0.25
  1
P  ,P  ,W  ,SYM,
P  ,P  ,E  ,t  ,
Box for the plate
-3 -1
0 7 2.
-0.5 0 1
   ,   ,   ,
P  ,P  ,I  ,E
""")
    said = command("pre", "case", "-e", "equation heat on; import plate.box; boundaries").stdout
    assert "Warning" not in said
    assert re.search(r"top\n +velocity +SYMMETRY \(3 sides\)\n +temperature +TEMP = \?", said)
    assert re.search(r"left\n.*\n +temperature +PERIODIC \(3 sides\)", said)
    text = (tmp_path / "case.rea").read_text()
    assert re.search(r" 9 +2 +6 NEL", text)
    assert [float(x) for x in text.split("ELEMENT")[2].split("\n")[1].split()] == \
        pytest.approx([1, 3, 3, 1])


def test_re2_with_a_converters_boundary_numbers(command, tmp_path):
    """A fluid and a solid element, laid out as gmsh2nek and exo2nek write them."""
    def rows(*faces):
        return np.float64(len(faces)).tobytes() + b"".join(
            np.float64([element, side, 0, 0, 0, 0, number]).tobytes() + b"MSH     "
            for element, side, number in faces)
    fluid = [(1, 4, 1), (1, 1, 13), (1, 3, 13)]
    (tmp_path / "two.re2").write_bytes(
        f"#v002{2:9}{2:3}{1:9} hdr".ljust(80).encode() + np.float32(6.54321).tobytes()
        + np.float64([[0, x, x + 1, x + 1, x, 0, 0, 1, 1] for x in (0, 1)]).tobytes()
        + rows() + rows(*fluid) + rows(*fluid, (2, 2, 2), (2, 1, 13), (2, 3, 13)))
    said = command("pre", "case", "--from", CONDUCTION, "--import", "two.re2", "--bc", "1:TEMP=0",
                   "--bc", "2:TEMP=4", "--bc", "13:INSULATED", "-e",
                   "set CONDUCT=3 TOLREL=1e-10; material set 1 CONDUCT=1").stdout
    assert "Warning" not in said
    command("nek", "case")
    dump = read_dump(tmp_path / "case.fld")
    assert np.abs(dump["T"][0] - np.interp(dump["X"][0], [0, 1, 2], [0, 1, 4])).max() < 1e-6


@pytest.mark.skipif(not CORPUS.exists(), reason="the corpus is absent")
def test_re2(command):
    said = command("pre", "case", "--import", CORPUS / "NekExamples/tgv/tgv.re2", "-e",
                   "boundaries; set NSTEPS=1; check").stdout
    assert "PERIODIC" in said and "ready" in said


@pytest.mark.sanitize
@pytest.mark.parametrize("geometry, name, options, remedy", [
    (CUBE.replace('Physical Volume("block", 4) = {1};', ""), "mesh.msh", "", "Physical Volume"),
    (RING + 'Physical Curve("hot") = {1};', "mesh.msh", "", "Physical Surface"),
    (CUBE, "mesh.msh", "-order 3", "-order 2"),
    (CUBE + "Transfinite Surface{1}; Recombine Surface{1};", "mesh.msh", "", "pyramids"),
    (CUBE, "mesh.msh", "-format msh40", "msh41"),
    (CUBE, "mesh.stl", "", "convert it"),
    (CUBE, "mesh.vtk", "", ".vtu")], ids=range(7))
def test_refusals_give_the_remedy(command, tmp_path, gmsh, geometry, name, options, remedy):
    gmsh(geometry, name, *options.split())
    assert remedy in command("pre", "case", "--import", name, status=2).stderr
    assert not (tmp_path / "case.rea").exists()


def test_unknown_boundary_lists_the_names(command, gmsh):
    said = command("pre", "case", "--import", gmsh(CUBE), "--bc", "lefty:WALL", status=2).stderr
    assert all(word in said for word in ("right", "sides", "did you mean left"))


@pytest.mark.sanitize
@pytest.mark.parametrize("name, options", [("mesh.msh", "-bin"), ("mesh.msh", "-format msh22"),
                                           ("mesh.unv", ""), ("meshio.vtu", "")])
def test_damaged_files_are_read_or_refused(tmp_path, gmsh, name, options):
    if name.endswith("vtu"):
        read_with_vtk(tmp_path, gmsh(CUBE), [3])
    else:
        gmsh(CUBE, name, *options.split())
    whole, random = (tmp_path / name).read_bytes(), np.random.default_rng(1)
    for trial in range(24):
        damaged = bytearray(whole[:random.integers(len(whole) - 20)] if trial < 8 else whole)
        for at in random.integers(len(whole), size=3 * (trial >= 8)):
            damaged[at] = random.choice(list(b"09-e \n\0\xff"))
        (tmp_path / name).write_bytes(damaged)
        done = subprocess.run([BIN / "pre", "-e", f"import {name}; info"], cwd=tmp_path,
                              capture_output=True, timeout=60)
        assert done.returncode == 2 or (done.returncode == 0 and trial >= 8), done.stderr
