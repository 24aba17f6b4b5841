"""Building sessions from Python, and meshes to and from meshio."""
import copy
import pickle
import re
import subprocess

import meshio
import numpy as np
import pytest

import lobatto
from python_cases import pipe, slab, slab_temperature

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_a_builder_writes_what_pre_writes(command, tmp_path):
    command("pre", "case", "-e", """equation advection on heat on; set VISCOS=0.025 IFSPLIT=T
        constant SPEED=2.5; box 0,0.5:2:1.5,1:3 0,0.25,1; curve circle @0.1,1 2
        material assign 1 Y<0.25; material set 1 CONDUCT=237; boundary name X=1 'far end'
        bc top VELOCITY SPEED*X*(1 - X), 0; bc rest WALL; bc 'far end' CONVECTION 293.15, 25
        bc rest INSULATED; probe eye 0.5,0.75; translate 1,2; output pressure off""")
    case = lobatto.Builder()
    case.equation(advection=True, heat=np.True_)
    case.set(VISCOS=np.float64(1 / 40), IFSPLIT=True)
    case.constant(SPEED=2.5)
    case.box([0, (0.5, 2, 1.5), (1, np.int32(3))], np.array([0, 0.25, 1]))
    case.curve.circle(lobatto.at(0.1, 1), 2)
    case.material.assign(1, "Y<0.25")
    case.material.set(1, CONDUCT=237)
    case.boundary.name("X=1", "far end")
    case.bc("top", "VELOCITY", "SPEED*X*(1 - X)", 0)
    case.bc("rest", "WALL")
    case.bc("far end", "CONVECTION", 293.15, HC=25, field="temperature")
    case.bc("rest", "INSULATED", field=None)
    case.probe("eye", (0.5, 0.75))
    case.translate((1, 2))
    case.output(pressure=False)
    assert case.text == (tmp_path / "case.rea").read_text()
    assert [path.name for path in tmp_path.iterdir()] == ["case.rea"]


def test_every_command_of_pre_is_a_method(command):
    listing = command("pre", "-e", "help").stdout
    editing = listing[listing.index("\nSession\n"):listing.index("\nView\n")]
    names = re.findall(r"^  ([a-z]+)", editing, flags=re.M)
    assert len(names) > 70
    assert set(names) - set(dir(lobatto.Builder())) == {"exit", "quit", "import"}
    assert "Make an arc" in lobatto.Builder().curve.circle.__doc__
    with pytest.raises(AttributeError, match="no command 'curve circel'; choose from circle"):
        lobatto.Builder().curve.circel


@pytest.mark.parametrize("name",
                         ["a; quit", "it's \"so\"", "{1/0}", "# one (two", "%s%n", "Kühler"])
def test_text_stays_one_word(name):
    case = slab()
    case.boundary.name("left", name)
    assert name in case.mesh().boundaries and name in case.copy().mesh().boundaries


@pytest.mark.parametrize("edit, kind, message", [
    (lambda case: case.bc("nowhere", "TEMP", 1), lobatto.InputError, "nowhere"),
    (lambda case: case.set(CONDUCT=float("nan")), lobatto.InputError, "not a finite number"),
    (lambda case: case.boundary.name("left", "a\nnew"), lobatto.InputError, "line end"),
    (lambda case: case.boundary.name("left", "a\0b"), lobatto.InputError, "NUL"),
    (lambda case: case.bc("left", "TEMP", lambda y: y), TypeError, "on_boundary"),
    (lambda case: case.box([0, 1], None), TypeError, "None cannot"),
    (lambda case: case.refine(parts=2), lobatto.InputError, "parts"),
    (lambda case: case.material(), lobatto.InputError, "must be followed by"),
    (lambda case: case.mesh(order=1), lobatto.InputError, "cannot have 1 points"),
    (lambda case: case.import_("absent.msh"), lobatto.InputError, "absent.msh"),
    (lambda case: case.from_meshio(meshio.Mesh([[0., 0]], [("quad", [[0, 1, 2, 3]])])),
     lobatto.InputError, "uses point 1, but there are 1"),
    (lambda case: case.from_meshio(meshio.Mesh(np.eye(3), [("line", [[0, 1]])])),
     lobatto.InputError, "no cells of two or three"),
    (lambda case: case.from_meshio(meshio.Mesh(np.eye(3) * np.nan, [("triangle", [[0, 1, 2]])])),
     lobatto.InputError, "no finite position"),
    (lambda case: case.from_meshio(meshio.Mesh(np.eye(5, 3), [("pyramid", [np.arange(5)])])),
     lobatto.InputError, "pyramid")])
def test_a_refused_edit_changes_nothing(edit, kind, message):
    case = slab()
    before = case.text
    with pytest.raises(kind, match=message):
        edit(case)
    assert case.text == before


def test_check_tries_the_set_up_with_no_nek(monkeypatch):
    monkeypatch.setenv("PATH", "")
    case = pipe()
    assert "ready to run" in case.check()
    case.bc("right", "WALL")
    with pytest.raises(lobatto.InputError, match="'check' has failed"):
        case.check()


def test_saving_warns_of_what_is_missing_and_can_be_opened(tmp_path):
    case = lobatto.Builder(tmp_path / "case")
    case.box([0, 1], [0, 1])
    with pytest.warns(lobatto.SessionWarning, match="no velocity condition") as caught:
        case.save()
    assert caught[0].filename == __file__
    assert lobatto.Builder(tmp_path / "case.rea").text == case.text


def test_copies_are_apart():
    case = slab()
    for other in (case.copy(), copy.deepcopy(case), pickle.loads(pickle.dumps(case))):
        assert other.text == case.text
        other.refine()
        assert (len(other.mesh()), len(case.mesh())) == (24, 6)


def test_the_mesh_as_arrays():
    case = lobatto.Builder()
    case.annulus([1, 1.5, 2], [0, (90, 3)])
    case.extrude([0, 2])
    mesh = case.mesh(order=5)
    assert mesh.points.shape == (3, 6, 5, 5, 5) and len(np.unique(mesh.numbers)) == 9 * 13 * 5
    for element, side in mesh.boundaries["outer"]:
        x, y, _ = np.take(mesh.points[:, element], -(side % 2), -1 - side // 2)
        assert np.allclose(np.hypot(x, y), 2, 1e-13)
    assert {name: len(faces) for name, faces in mesh.boundaries.items()} == dict(
        inner=3, outer=3, start=2, end=2, floor=6, ceiling=6)


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("route", ["memory", "gmsh22"])
def test_through_meshio_and_back(dim, route, tmp_path):
    case = lobatto.Builder()
    case.equation(heat=True)
    case.annulus([1, 1.5, 2], [0, (90, 4)])
    case.material.assign(1, "R>1.5")
    case.material.name(1, "solid shell")
    case.material.name(0, "water")
    if dim == 3:
        case.extrude([0, (1, 2)])
    mesh = case.to_meshio()
    if route != "memory":
        mesh.write(tmp_path / "ring.msh", file_format=route)
        mesh = meshio.read(tmp_path / "ring.msh", "gmsh")
    other = lobatto.Builder()
    other.equation(heat=True)
    other.from_meshio(mesh)
    before, after = case.mesh(3), other.mesh(3)
    assert after.regions == before.regions and np.array_equal(after.groups, before.groups)
    assert np.allclose(after.points, before.points, 0, 1e-13)  # the middles of the arcs too
    assert after.boundaries.keys() == before.boundaries.keys()
    assert all(np.array_equal(after.boundaries[name], faces)
               for name, faces in before.boundaries.items())


def test_a_solid_stays_solid_whatever_its_name():
    case = slab()
    case.equation(flow=True)
    case.material.assign(3, "Y>0.5")
    other = lobatto.Builder()
    other.from_meshio(case.mesh(order=4).to_meshio())
    assert other.to_meshio().cells[0].type == "quad" and len(other.to_meshio().points) == 12
    assert sorted(other.mesh().groups) == [0, 0, 0, 3, 3, 3]


@pytest.mark.parametrize("version", ["msh22", "msh41"])
def test_a_gmsh_mesh_of_curved_triangles_by_meshio(version, tmp_path):
    """Conduction through a ring gives 2 pi / ln 2."""
    (tmp_path / "ring.geo").write_text("""SetFactory("OpenCASCADE");
        Circle(1) = {0, 0, 0, 1}; Circle(2) = {0, 0, 0, 2};
        Curve Loop(1) = {1}; Curve Loop(2) = {2}; Plane Surface(1) = {2, 1};
        Mesh.MeshSizeMin = 0.7; Mesh.MeshSizeMax = 0.7;
        Physical Curve("hot", 1) = {1}; Physical Curve(7) = {2}; Physical Surface("brick", 1) = {1};
    """)
    subprocess.run(["gmsh", "-2", "-order", "2", "-format", version, "ring.geo"], cwd=tmp_path,
                   check=True, capture_output=True)
    case = lobatto.Builder()
    case.equation(unsteady=False, flow=False, heat=True)
    case.from_meshio(meshio.read(tmp_path / "ring.msh", "gmsh"))
    case.bc("hot", "TEMP", 1)
    case.bc("7", "TEMP", 0)
    result = lobatto.solve(case, NORDER=6)
    assert result.integrate("heatflux", "hot") == pytest.approx(2 * np.pi / np.log(2), 1e-3)
    assert result.integrate("1", region="brick") == pytest.approx(3 * np.pi, 2e-4)


def test_curved_wedges_by_meshio(tmp_path):
    (tmp_path / "rod.geo").write_text("""SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1};
        Mesh.MeshSizeMin = 0.6; Mesh.MeshSizeMax = 0.6;
        Extrude {0, 0, 2} {Surface{1}; Layers{1}; Recombine;}
    """)
    subprocess.run(["gmsh", "-3", "-order", "2", "rod.geo"], cwd=tmp_path, check=True,
                   capture_output=True)
    case = slab(3)
    case.from_meshio(meshio.read(tmp_path / "rod.msh", "gmsh"))
    case.bc("all", "TEMP", 0)
    assert float(re.search(r"Volume +(\S+)", case.info())[1]) == pytest.approx(2 * np.pi, 3e-4)


@pytest.mark.parametrize("dim", [2, 3])
def test_fields_go_to_meshio(dim):
    mesh = lobatto.solve(slab(dim)).to_meshio()
    assert len(mesh.points) == 16 * 11**(dim - 1) and len(mesh.cells[0].data) == 15 * 10**(dim - 1)
    assert np.allclose(mesh.point_data["temperature"], slab_temperature(mesh.points[:, 0]), 1e-7)
    corners = mesh.points[mesh.cells[0].data]
    volumes = np.linalg.det((corners[:, [1, 3, 4][:dim]] - corners[:, :1])[..., :dim])
    assert volumes.min() > 0 and volumes.sum() == pytest.approx(2)
