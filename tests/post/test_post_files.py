"""What post reads and writes: dumps of every kind, pictures, VTK, scripts; and what it refuses."""
import os
import re
import xml.etree.ElementTree as xml

import meshio
import numpy as np
import pytest
from PIL import Image
from pytest import approx
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from conftest import ROOT
from fields import nodes, printed, ring, warped, write_dump
from lobatto.mesh import box
from lobatto.session import WALL, Session

pytestmark = pytest.mark.sanitize
CORPUS = ROOT.parent / "shared" / "corpus"
# With these, a square of side 400 holds the zoom box exactly, and a value shows as a grey.
BARE = "axes off; bar off; title; size 442,437 density=1; colours grey;"


def pixels(path):
    return np.array(Image.open(path).convert("RGB")).astype(int)


def flow(tmp_path, dim=2, name="case.fld", **options):
    x = nodes(warped, (2,) * dim, 6)
    write_dump(tmp_path / name, x, U=lambda *x: [x[1] * (1 - x[1]), 0.1 * x[0] * x[1], 0][:dim],
               P=lambda *x: x[0] - 0.5, T=lambda *x: x[0] + x[-1] ** 2, scalars=[lambda *x: x[1]],
               **options)
    return x


@pytest.mark.parametrize("extension, mark", [("png", b"\x89PNG"), ("pdf", b"%PDF"),
                                             ("svg", b"<svg"), ("ps", b"%!PS-Adobe")])
def test_plot_in_each_format(command, tmp_path, extension, mark):
    flow(tmp_path)
    assert command("post", "case", "--plot", "temperature", "-o", f"a b.{extension}").stdout == ""
    picture = (tmp_path / f"a b.{extension}").read_bytes()
    assert mark in picture[:60] and len(picture) > 10000


@pytest.mark.parametrize("zoom", [1, 1000])
def test_a_contour_is_round_at_any_zoom(command, tmp_path, zoom):
    """Two bands meet on the circle of radius 2, through elements a quarter of a turn long."""
    write_dump(tmp_path / "case.fld", nodes(ring, (1, 4), 12), T=np.hypot)
    x0, y0, half = 1.2, 1.6, 0.4 / zoom
    command("post", "case", "-o", "a.png", "-e",
            f"{BARE} levels at 2; zoom box {x0 - half},{y0 - half} {x0 + half},{y0 + half}")
    grey = pixels(tmp_path / "a.png")[:, :, 0]
    rows, columns = np.nonzero(grey < 250)
    grey = grey[rows.min() + 1:rows.max(), columns.min() + 1:columns.max()]
    size = 2 * half * 1.03 / (len(grey) + 1)  # of a pixel; a frame with no axes has a border
    j, i = np.indices(grey.shape)
    x, y = x0 + (i - i.mean()) * size, y0 - (j - j.mean()) * size
    wrong = (grey > 128) != (np.hypot(x, y) > 2)
    assert 0.3 < np.mean(grey > 128) < 0.7
    assert np.all(np.abs(np.hypot(x, y) - 2)[wrong] < 1.5 * size)


def test_the_nearer_surface_hides_the_farther(command, tmp_path):
    flow(tmp_path, 3)
    command("post", "case", "-e", f"{BARE} backdrop off; quantity z; range 0 1; plane z 0.2 0.8;"
            "view 90,-90; save above.png; view -90,-90; save below.png; view 90,-90;"
            "plane z 0.8; hold; plane z 0.2; quantity x; format contours; save hidden.png")
    above, below, hidden = (pixels(tmp_path / f"{name}.png")[60:-60, 60:-60]
                            for name in ("above", "below", "hidden"))
    assert above.min() > 190 and below.max() < 70
    assert np.array_equal(above, hidden)


VIEWS = {
    2: ["plot", "clear", "let a = 2; quantity a*p; label ψ; levels 7; hold; format contours",
        "label held; format contours; hold; label; format fill",
        "quantity temp; boundaries; hold; line 0.2,0.1 0.2,0.9; format profile",
        "quantity temp; hold; quantity psi; format contours",
        "format fishnet; quantity temp; view 30,-50; fishnet height 2; resolution fishnet 5",
        "format arrows; arrow density medium; zoom 2; centre 0.4,0.3; elements on; font 16",
        "format streamlines; title \"it's; #1\"; annotate 0.2 0.2 'a {b}'",
        "streamline rake 3 0.1,0.2 0.1,0.8 colour=9; zoom box 0,0 2,1",
        "format profiles; component normal; line 0.2,0 0.2,1; line add 0.6,0 0.6,1",
        "format profile; quantity scalar1; derivative y; span 0.2 0.7; range -1 3",
        "format value; point 0.3,0.3", "set VISCOS=2; boundaries; quantity shear"],
    3: ["plot", "format mesh", "format object; cutaway on; elements on",
        "plane x 0.2 0.7 z 0.5; format arrows; arrow density high",
        "isosurface temp 0.8; quantity y; levels at 0.1 0.5; hold; plane y; format contours",
        "set CONDUCT=1; boundaries; quantity heatflux; colours inferno",
        "format fishnet; plane x 0.5", "format streamlines", "plane z 0.3; format streamlines",
        "streamline 0.5,0.5,0.5; streamline plane 0,0,0 1,0,0 0,1,1; view z"]}


@pytest.mark.parametrize("dim, view", [(dim, view) for dim in VIEWS for view in VIEWS[dim]])
def test_a_saved_script_redraws_the_view(command, tmp_path, dim, view):
    flow(tmp_path, dim)
    command("post", "case", "-e", f"size 420,340 density=1; {view}; save a.png; save view.post")
    command("post", "--script", "view.post", "-o", "b.png")
    first = pixels(tmp_path / "a.png")
    assert np.array_equal(first, pixels(tmp_path / "b.png"))
    assert np.mean(first[60:260, 90:300].min(axis=2) < 235) > 0.001


def test_screen_dumps_add_pages(command, tmp_path):
    flow(tmp_path)
    command("post", "case", "-e", "dump screen; format profile; dump screen")
    plot = (tmp_path / "case.plt").read_bytes()
    assert plot.startswith(b"%!PS-Adobe") and len(re.findall(rb"^%%Page: ", plot, re.M)) == 2


@pytest.mark.parametrize("dim", [2, 3])
def test_linear_vtk_cells_fill_the_mesh(command, tmp_path, dim):
    x = flow(tmp_path, dim, time=2.5)
    command("post", "case", "--vtk", "a.vtu")
    grid = meshio.read(tmp_path / "a.vtu")
    p, data = grid.points.T, grid.point_data
    assert list(data) == ["velocity", "pressure", "temperature", "scalar1"]
    assert np.array_equal(p[:dim], x.reshape(dim, -1)) and grid.field_data["TimeValue"] == 2.5
    assert data["velocity"].T == approx(np.array([p[1] * (1 - p[1]), 0.1 * p[0] * p[1], 0 * p[0]]))
    assert data["temperature"] == approx(p[0] + p[dim - 1] ** 2)
    (cells,) = grid.cells
    corners = grid.points[cells.data][:, :, :dim]
    sides = [corners[:, k] - corners[:, 0] for k in (1, 3, 4)[:dim]]
    volumes = np.linalg.det(np.stack(sides, axis=1))
    assert cells.type == ("quad", "hexahedron")[dim - 2]
    assert volumes.min() > 0 and volumes.sum() == approx(1, rel=0.02)


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("cells", ["linear", "lagrange"])
def test_vtk_itself_evaluates_the_cells(command, tmp_path, dim, cells):
    """A node out of order would bend the cell, whose map should be linear."""
    write_dump(tmp_path / "case.fld", nodes(lambda *a: a, (1,) * dim, 5),
               U=lambda *x: [x[1] ** 3, *[0] * (dim - 1)])
    command("post", "case", "-e", f"save a.vtu vortz cells={cells}")
    assert len(meshio.read(tmp_path / "a.vtu").points) == 5 ** dim
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(tmp_path / "a.vtu"))
    reader.Update()
    grid = reader.GetOutput()
    cell, curl = grid.GetCell(0), grid.GetPointData().GetArray("vortz")
    r, x, weights = [0.13, 0.71, 0.38], [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
    cell.EvaluateLocation(reference(0), r, x, weights)
    assert x[:dim] == approx(np.array(r[:dim]) * cell.GetBounds()[1], abs=1e-12)
    value = sum(w * curl.GetValue(cell.GetPointId(k)) for k, w in enumerate(weights))
    assert value == approx(-3 * x[1] ** 2, abs=1e-12 if cells == "lagrange" else 0.03)


def series(tmp_path):
    """The mesh grows in dump 2; dump 3 has no coordinates; dump 4 is an earlier run's."""
    for dump, size in [(4, 9), (1, 1), (2, 2), (3, 2)]:
        path = tmp_path / f"case0.f0000{dump}"
        write_dump(path, size * nodes(warped, (2, 2), 5), time=dump / 2, step=dump,
                   coordinates=dump != 3, T=lambda x, y: dump * x)
        os.utime(path, (1e9, 1e9 + dump % 4))
    (tmp_path / "case.nek5000").write_text("filetemplate: case%01d.f%05d\nnumtimesteps: 3\n")


def test_each_dump_has_its_own_mesh(command, tmp_path):
    series(tmp_path)
    found = printed(command("post", "case", "-e", "for k 1 dumps; dump k; measure; end").stdout)
    assert found[1::4] == approx([1, 4, 6])
    for choice in (["case0.f00002"], ["case", "--time", 1.1], ["case.nek5000", "--dump=2"]):
        assert float(command("post", *choice, "--probe", "2,2").stdout.split()[-1]) == approx(4)


def test_frames_and_a_vtk_series(command, tmp_path):
    series(tmp_path)
    command("post", "case", "-e", f"{BARE} frames t.png", "--vtk", "a&b.pvd")
    lightest = [pixels(tmp_path / f"t0000{k}.png")[100:300, 100:380].max() for k in (1, 2, 3)]
    assert lightest[0] < 60 < lightest[1] < 180 < lightest[2], "one range serves all the frames"
    sets = [entry.attrib for entry in xml.parse(tmp_path / "a&b.pvd").iter("DataSet")]
    assert [float(entry["timestep"]) for entry in sets] == [0.5, 1, 1.5]
    assert meshio.read(tmp_path / sets[2]["file"]).point_data["temperature"].max() == approx(6)


def test_geometry_from_the_session(command, tmp_path):
    Session(mesh=box((0, 2, 4), (0, 1)), settings={}, fluid=WALL).write(tmp_path / "mesh.rea")
    write_dump(tmp_path / "other.fld", nodes(lambda a, b: (4 * a, b), (2, 1), 4),
               coordinates=False, P=lambda x, y: x * y)
    for options in ([], ["--mesh", "mesh.rea"]):
        done = command("post", "other.fld", *options, "--probe", "3,0.5")
        assert float(done.stdout.split()[-1]) == approx(1.5)
        assert ("mesh.rea" in done.stderr) == (not options)
    assert "nek mesh" in command("post", "mesh", "--plot", "p", "-o", "a.png", status=2).stderr
    command("post", "mesh", "-o", "a.png")
    (tmp_path / "mesh.rea").unlink()
    assert "--mesh" in command("post", "other", "--probe", "1,1", status=2).stderr


@pytest.mark.skipif(not CORPUS.is_dir(), reason="needs ../shared/corpus")
def test_every_generation_of_field_file(command, tmp_path):
    files = sorted(path for path in CORPUS.rglob("*") if re.match(r"\.f(ld)?\d+$", path.suffix))
    means = []
    for path in files:
        done = command("post", path, "-e", "size 300,300; measure domain", "-o", tmp_path / "a.png")
        means += printed(done.stdout)[2:3] if "io_test" in path.name else []
    assert len(files) > len(means) > 5 and means == approx([means[0]] * len(means), rel=1e-3)


@pytest.mark.parametrize("arguments, words", [
    ("nothing --probe 0,0", "nothing: there is no such session"),
    ("case --probe 2,0.5", "(2, 0.5) is outside the mesh"),
    ("case --probe 0.5,0.5,0.5", "is 2-D"),
    ("case --plot vortcity -o a.png", "did you mean vorticity?"),
    ("case --plot scalar2 -o a.png", "holds no scalar2"),
    ("case --plot ux+ -o a.png", "in 'ux+'"),
    ("case --plot shear -o a.png", "--set VISCOS="),
    ("case --plot p -o a.jpg", "end it in .png"),
    ("case --plot p", "add -o"),
    ("case --prob 1,1", "did you mean --probe?"),
    ("case --dump 3 -o a.png", "from 1 to 1"),
    ("case -e history -o a.png", "case.his: there is no such file"),
    ("case --script bad.post -o a.png", "bad.post:2: 'fromat' is not a command; did you mean"),
    ("cut.fld -o a.png", "cut.fld"),
    ("foreign.fld -o a.png", "foreign.fld"),
    ("case", "post case --plot velocity -o picture.png"),
])
def test_refusals(command, tmp_path, monkeypatch, arguments, words):
    monkeypatch.delenv("DISPLAY", raising=False)
    flow(tmp_path)
    (tmp_path / "cut.fld").write_bytes((tmp_path / "case.fld").read_bytes()[:3000])
    (tmp_path / "foreign.fld").write_bytes(bytes(range(256)) * 9)
    (tmp_path / "bad.post").write_text("elements on\nfromat fill\n")
    (tmp_path / "a.png").write_text("kept")
    done = command("post", *arguments.split(), status=2)
    assert words in done.stderr and done.stdout == ""
    assert (tmp_path / "a.png").read_text() == "kept" and not list(tmp_path.glob(".lobatto*"))


def test_a_folder_that_is_not_there(command, tmp_path):
    flow(tmp_path)
    assert "none/a.png" in command("post", "case", "-o", "none/a.png", status=1).stderr


def test_the_manual_names_every_command(command):
    manual = "".join(page.read_text() for page in ROOT.glob("docs/**/*.md")
                     if page.stem.startswith(("post", "commands")))
    names = re.findall(r"^  ([a-z]+(?: [a-z]+(?= ))?) ", command("post", "-e", "help").stdout, re.M)
    assert len(names) > 60
    assert [name for name in names if not re.search(rf"`{name}\b", manual)] == []


def test_streamlines_fill_a_frame_that_has_become_lower(command, tmp_path):
    """At the same width and zoom, half the height shows twice as much of x."""
    write_dump(tmp_path / "case.fld", nodes(lambda *x: x, (2, 2), 3), U=lambda x, y: (0, 1 + x))
    plot = "format streamlines; axes off; bar off; zoom 8;"
    command("post", "case", "-e", f"{plot} size 900,446; save a.png; size 900,246; save b.png")
    command("post", "case", "-e", f"{plot} size 900,246; save c.png")
    assert (tmp_path / "b.png").read_bytes() == (tmp_path / "c.png").read_bytes()
