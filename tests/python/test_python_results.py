"""Results in Python: probes, quantities, integrals, dumps and plots."""
import io
import shutil

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

import lobatto
from conftest import ROOT
from lobatto.results import read_dump, read_history
from python_cases import cooling, pipe, slab, slab_temperature

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def swirling_pipe():
    case = pipe()
    case.equation(heat=True)
    case.scalars(1)
    case.set(IFSWIRL=True, NORDER=9)
    case.bc("left", "VELOCITY", "1 - Y**2", 0, "Y*(1 - Y**2)")
    for field in ("temperature", "scalar1"):
        case.bc("left", "INLET-TEMP", "COS(PI*Y)", field=field)
        case.bc("rest", "INSULATED", field=field)
    return case


@pytest.mark.parametrize("build, point",
                         [(swirling_pipe, (0.7, 0.35)), (lambda: slab(3), (0.7, 0.2, 1))])
def test_probe_has_the_columns_of_post(build, point, command, tmp_path):
    build().save(tmp_path / "case")
    results = [lobatto.solve(tmp_path / "case"), lobatto.open(tmp_path / "case"),
               lobatto.solve(build())]
    names, row = command("post", "case", "--probe", ",".join(map(str, point))).stdout.splitlines()
    for result in results:
        table = result.probe([point])
        assert list(table) == names[1:].split()
        assert np.concatenate(list(table.values())).tolist() == list(map(float, row.split()))
    assert np.array_equal(results[1]["temperature"].ravel(),
                          read_dump(tmp_path / "case.fld")["T"].ravel())


def test_probes_of_any_shape_and_outside():
    result = lobatto.solve(slab())
    points = np.random.default_rng(3).uniform(0, 1, (4, 5, 2)) * (2, 1)
    table = result.probe(points, "temperature", "ddx(temp)*CONDUCT")
    assert np.allclose(table["temperature"], slab_temperature(points[..., 0]), 1e-7)
    assert np.allclose(table["ddx(temp)*CONDUCT"], 1000 - 800 * points[..., 0], 0, 1e-3)
    assert result.probe([])["temperature"].shape == (0,)
    strays = [(1, 0.5), (3, 0.5), (np.nan, 0)]
    assert np.isnan(result.probe(strays, outside="nan")["temperature"]).tolist() == [False, True,
                                                                                     True]
    for points, message in ((strays, r"\(3, 0.5\) is outside"), ([(1, 1, 1)], "2-D"),
                            ("1,1", "real")):
        with pytest.raises(lobatto.InputError, match=message):
            result.probe(points)


def test_quantities_and_integrals_about_an_axis():
    result = lobatto.solve(pipe())
    assert np.allclose(result["vorticity"], 2 * result["y"], 0, 1e-5)
    assert result.integrate("ux", "right") == pytest.approx(np.pi / 2, 1e-6)
    assert result.integrate("shearx") == pytest.approx(0.6 * 2 * np.pi * 3, 1e-5)
    assert (result.mean("ux"), result.maximum("ux"),
            result.minimum("y", "top")) == pytest.approx((0.5, 1, 1))
    wall = result.boundary("top", "shear")
    assert wall["shear"].shape == (2, 6) and np.allclose(wall["shear"], 0.6, 1e-5)
    for ask, message in ((lambda: result["shear"], "only on boundaries"),
                         (lambda: result["vortcity"], "vorticity"),
                         (lambda: result.mean("ux", "lid"), "no boundary named 'lid'; choose from"),
                         (lambda: result.mean("ux", region="oil"), "no region named"),
                         (lambda: result.integrate("sqrt(x - 1)"), "no finite value")):
        with pytest.raises(lobatto.InputError, match=message):
            ask()


def test_regions():
    case = slab()
    case.material.assign(2, "Y>0.5")
    case.material.name(2, "upper half")
    result = lobatto.solve(case)
    assert result.mean("y", region="upper half") == pytest.approx(0.75)
    assert result.integrate("heatflux", "left", region=0) == pytest.approx(-500, 1e-6)


def test_dumps_and_a_result_that_outlasts_its_files(tmp_path):
    cooling().save(tmp_path / "case")
    first = lobatto.solve(tmp_path / "case", IOSTEP=10)
    assert np.allclose(first.times, [0.05, 0.1, 0.15, 0.2, 0.25])
    for dump in first.dumps():
        assert dump.maximum("temp") == pytest.approx(np.exp(-np.pi**2 / 10 * dump.time), 1e-5)
    table = read_history(tmp_path / "case.his")
    assert all(np.array_equal(first.history[name], table[name]) for name in table)
    lobatto.solve(tmp_path / "case", IOSTEP=10, CONDUCT=0.3)
    assert first.integrate("heatflux",
                           "left") == pytest.approx(-0.1 * np.pi * first.maximum("temp"), 1e-5)
    with pytest.raises(lobatto.InputError, match="solved again"):
        first.dump(0)


def test_a_lone_field_file_and_a_session_not_yet_solved(tmp_path):
    slab().save(tmp_path / "case")
    with pytest.raises(lobatto.InputError, match="no results yet"):
        lobatto.open(tmp_path / "case")
    lobatto.solve(tmp_path / "case")
    (tmp_path / "far").mkdir()
    shutil.copy(tmp_path / "case.fld", tmp_path / "far/copy.fld")
    result = lobatto.open(tmp_path / "far/copy.fld", CONDUCT=8)
    assert result.verdict.status == "unknown" and result.history == {}
    assert result.probe((0, 0.3), "heatflux")["heatflux"] == pytest.approx(-2000, 1e-6)


def test_released_results_open():
    dumps = sorted((ROOT / "tests/released/0.1.0").rglob("*.fld"))
    assert dumps
    for path in dumps[:3]:
        assert np.array_equal(lobatto.open(path)["x"].ravel(), read_dump(path)["X"][0].ravel())


def colour_at(ax, point):
    png = io.BytesIO()
    ax.figure.savefig(png, format="png")
    picture = Image.open(png)
    across, up = ax.transData.transform(point)
    return np.array(picture.getpixel((int(across), int(picture.height - up))))[:3] / 255


@pytest.mark.parametrize("plane, point, value", [
    ({}, (1.5, 0.3), 1.5 + 0.6), ({"z": 0}, (0.4, 0.8), 0.4 + 1.6),
    ({"y": 0.5}, (1.2, 0.2), 1.2 + 1 + 0.8),
    ({"x": 2}, (0.1, 0.7), 2 + 0.2 + 2.8)])
def test_a_picture_has_the_right_colour(plane, point, value):
    result = lobatto.solve(slab(3 if plane else 2))
    ax = result.plot("x + 2*y + 4*z", **plane, cmap="gray", vmin=0, vmax=8,
                     ax=Figure().add_subplot())
    assert np.allclose(colour_at(ax, point), value / 8, 0, 0.015)


def test_a_slice_follows_curved_sides_and_leaves_holes():
    from lobatto._triangles import triangulate
    case = lobatto.Builder()
    case.annulus([1, 2], [0, (360, 8)])
    case.extrude([0, 1, 2])
    for plane, area, outline in (({"z": 1}, 3 * np.pi, 6 * np.pi), ({"y": 0}, 4, 12)):
        cut = triangulate(case.mesh(), plane)
        corners = cut.xy[cut.triangles]
        assert abs(np.linalg.det(corners[:, 1:] - corners[:, :1])).sum() / 2 == pytest.approx(area,
                                                                                              1e-3)
        assert np.linalg.norm(np.diff(cut.outline, axis=1), axis=2).sum() == pytest.approx(outline,
                                                                                           1e-3)
    with pytest.raises(lobatto.InputError, match="misses the mesh"):
        triangulate(case.mesh(), {"x": 3})


def test_curves():
    result = lobatto.solve(cooling())
    decay = np.exp(-np.pi**2 / 40)
    for draw, exact in (
            (lambda ax: result.plot_line((0, 0.2), (1, 0.2), ax=ax),
             lambda x: decay * np.sin(np.pi * x)),
            (lambda ax: result.plot_boundary("top", "temp", ax=ax),
             lambda x: decay * np.sin(np.pi * x)),
            (lambda ax: result.plot_history("middle.temp", ax=ax),
             lambda t: np.exp(-np.pi**2 * t / 10))):
        across, up = draw(Figure().add_subplot()).lines[0].get_data()
        assert len(up) > 30 and np.nanmax(abs(up - exact(across))) < 1e-5
    with pytest.raises(lobatto.InputError, match="choose from middle.temp"):
        result.plot_history("middle.ux")


def test_a_notebook_gets_pictures():
    for shown in (slab(), slab(3), lobatto.solve(pipe())):
        assert len(Image.open(io.BytesIO(shown._repr_png_())).getcolors(1 << 20)) > 20
    assert lobatto.Builder()._repr_png_() is None


def test_plots_of_the_pressure_leave_solids_out():
    case = lobatto.Builder()
    case.equation(unsteady=False, heat=True)
    case.set(VISCOS=0.5)
    case.box([0, (2, 2)], [-1, 0, 1])
    case.material.assign(1, "Y<0")
    case.bc("X=0 within Y>0", "VELOCITY", "Y*(1 - Y)", 0)
    case.bc("X=2 within Y>0", "OUTFLOW", 101325)
    case.bc("rest", "WALL")
    case.bc("rest", "TEMP", 300)
    result = lobatto.solve(case)
    assert result.plot("pressure").collections[0].get_clim() == pytest.approx((101325, 101327),
                                                                              abs=1e-3)
    curve = result.plot_line((1, -1), (1, 1), "pressure").lines[0].get_ydata()
    assert np.isnan(curve[:400]).all() and curve[401:] == pytest.approx(101326, abs=1e-3)
