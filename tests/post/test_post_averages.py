"""post's averages over planes, rings, lines and time, against exact fields."""
import numpy as np
import pytest
from pytest import approx

from fields import nodes, read_csv, ring, scrambled, variables, warped, write_dump
from lobatto.mesh import box
from lobatto.session import AXIS, INSULATED, WALL, Session, by_side

PI = np.pi


@pytest.fixture
def post(command):
    return lambda commands: variables(command("post", "case", "-e", commands).stdout)


@pytest.fixture
def curve(post, tmp_path):
    """The first and last columns of the curve that the commands leave."""
    def draw(commands):
        post(commands + "; save curve.csv")
        return read_csv(tmp_path / "curve.csv")[[0, -1]]
    return draw


def tube(a, b, c):
    """From radius 1 to 3 about the line y = 2, z = -1, with elements that twist and tilt."""
    y, z = ring(a + 0.1 * np.sin(PI * a) * np.sin(2 * PI * b), b + 0.05 * c)
    return 2 * c + 0.2 * np.sin(PI * c) * np.cos(2 * PI * b), y + 2, z - 1


@pytest.mark.sanitize
def test_lines_across_curved_elements(curve, post, tmp_path):
    write_dump(tmp_path / "case.fld", scrambled(nodes(warped, (3, 3), 12), 1),
               U=lambda x, y: [y * (1 - y), 0], T=lambda x, y: 300 + np.exp(x) * y ** 2)
    x, mean = curve("quantity temp; average planes x")
    assert [x[0], x[-1]] == approx([0, 1]) and mean == approx(300 + np.exp(x) / 3, abs=1e-9)
    x, bulk = curve("quantity temp; average planes x weight=ux; against 2*x")
    assert bulk == approx(300 + 0.3 * np.exp(x / 2), abs=1e-9)
    x, rms = curve("quantity temp; average planes x take=rms")
    assert rms == approx(np.exp(x) * np.sqrt(4 / 45), abs=1e-9)
    assert post("quantity temp - planemean(temp, x, ux); value 0.37,0.9")["value"] \
        == approx(np.exp(0.37) * (0.81 - 0.3), abs=1e-9)
    found = post("quantity temp; line -1,0.5 0.7,0.5; measure line")
    assert [found[name] for name in ("mean", "linelength", "minimum", "maximum")] == approx(
        [300 + np.expm1(0.7) / 2.8, 0.7, 300.25, 300 + np.exp(0.7) / 4], abs=2e-3)
    assert found["mean"] == approx(300 + np.expm1(0.7) / 2.8, abs=1e-8)


def test_planes_at_any_angle(curve, post, tmp_path):
    write_dump(tmp_path / "case.fld", scrambled(nodes(warped, (2, 2, 2), 10), 2),
               T=lambda x, y, z: np.sin(2 * y) * x ** 2 + z)
    y, mean = curve("quantity temp; resolution profile 9; average planes y")
    assert y == approx(np.linspace(0, 1, 9)) and mean == approx(np.sin(2 * y) / 3 + 0.5, abs=1e-8)
    # Across the cube's diagonal: a triangle near a corner, and a hexagon in the middle.
    found = post("quantity x**2; average planes 1,1,1; measure section 0.6/sqrt(3)")
    assert [found["sectionsize"], found["mean"]] == approx([0.36 * 3 ** 0.5 / 2, 0.06], abs=1e-8)
    found = post("quantity x**2; average planes 1,1,1; measure section sqrt(3)/2")
    assert [found["sectionsize"], found["mean"]] == approx([0.75 * 3 ** 0.5, 23 / 72], abs=1e-8)
    assert post("quantity linemean(temp, x); value 0.3,0.4,0.8")["value"] \
        == approx(np.sin(0.8) / 3 + 0.8, abs=1e-7)


def test_rings_in_a_volume_and_on_walls(curve, tmp_path):
    write_dump(tmp_path / "case.fld", scrambled(nodes(tube, (2, 6, 2), 9), 3),
               T=lambda x, y, z: (1 + x) * (y - 2) ** 2 + z)
    few = "quantity temp; resolution profile 6;"
    r, mean = curve(few + "average rings x")
    assert [r[0], r[-1]] == approx([1, 3]) and mean == approx(r ** 2 - 1, abs=1e-5)
    r, mean = curve(few + "average rings x at=0.7")
    assert [r[0], r[-1]] == approx([1, 3]) and mean == approx(0.85 * r ** 2 - 1, abs=1e-5)
    x, mean = curve(few + "about 0,2,-1; average rings x radius=1.5")
    assert len(x) == 6 and mean == approx((1 + x) * 1.125 - 1, abs=1e-5)
    # The two ends, x = 0 and 2; and then the two cylinders, by their areas.
    r, mean = curve(few + "boundaries; average rings x")
    assert len(r) == 6 and mean == approx(r ** 2 - 1, abs=1e-5)
    x, mean = curve(few + "boundaries; average planes x")
    assert len(x) == 6 and mean == approx((1 + x) * 3.5 - 1, abs=1e-5)


def test_the_weight_about_an_axis_and_the_solid(curve, post, tmp_path):
    """A pipe of radius 1 in a wall out to 2."""
    Session(box([0, 1, 2], [0, 1, 2]), {"IFAXIS": 1, "VISCOS": 1, "CONDUCT": 1},
            fluid=by_side(WALL, y={0: AXIS}), thermal=by_side(INSULATED, y={0: AXIS}),
            groups=lambda x, y: int(y > 1)).write(tmp_path / "case.rea")
    write_dump(tmp_path / "case.fld", nodes(lambda a, b: (2 * a, 2 * b), (2, 2), 6),
               U=lambda x, y: [np.maximum(1 - y ** 2, 0), 0], T=lambda x, y: x + y ** 2)
    for options, part in [("", 2), ("in=fluid", 1 / 2), ("in=solid", 5 / 2), ("weight=ux", 1 / 3)]:
        x, mean = curve(f"quantity temp; average planes x {options}")
        assert mean == approx(x + part, abs=1e-11)
    assert curve("quantity ux; average planes x take=integral")[1] == approx(PI / 2)
    r, mean = curve("quantity temp; average rings in=fluid")
    assert [r[0], r[-1]] == [0, 1] and mean == approx(1 + r ** 2, abs=1e-11)
    found = post("quantity temp; line 0.5,0 0.5,1; measure line")
    assert [found["mean"], found["areamean"]] == approx([0.5 + 1 / 3, 1])


def test_a_field_averaged_along_an_extruded_mesh(post, tmp_path):
    def extruded(a, b, c):
        return *warped(a, b), c + c ** 2
    write_dump(tmp_path / "case.fld", scrambled(nodes(extruded, (2, 2, 3), 9), 4),
               T=lambda x, y, z: x * z ** 2 + y)
    assert post("quantity linemean(temp, z); value 0.3,0.8,1.9")["value"] == approx(1.2, abs=1e-8)


@pytest.mark.sanitize
def test_means_over_unevenly_spaced_dumps(command, post, tmp_path):
    times = np.array([0.5, 1, 1.2, 2, 3.5])
    for k, t in enumerate(times):
        write_dump(tmp_path / f"case0.f{k + 1:05}", nodes(lambda *a: a, (2, 1), 6), t, k + 1,
                   U=lambda x, y: [t * t * x, 0], T=lambda x, y: 300 + t * y)

    def mean(f, span=slice(None)):
        return np.sum(np.diff(times[span]) * (f[span][1:] + f[span][:-1])) / np.ptp(times[span]) / 2
    u = 0.3 * times ** 2
    rms = np.sqrt(mean((u - mean(u)) ** 2))
    for formula, exact in {
            "mean(ux)": mean(u), "rms(ux)": rms, "sqrt(mean((ux - mean(ux))**2))": rms,
            "sqrt(mean(ux**2) - mean(ux)**2)": rms, "ddy(mean(temp))": 2,
            "mean(ux, 1, 2)": mean(u, slice(1, 4)), "mean(ux*time)": mean(u * times),
            "mean(ux); average 1 3.5": mean(u, slice(1, 5))}.items():
        assert post(f"quantity {formula}; value 0.3,0.7")["value"] == approx(exact, rel=1e-10)
    assert post("set CONDUCT=3; quantity mean(heatflux); value 0.3,1")["value"] == approx(6)
    assert "two dumps" in command("post", "case", "-e", "plot mean(ux, 3, 4)", status=2).stderr


@pytest.mark.parametrize("commands, words", [
    ("average planes z", "no direction in 2-D"), ("average planes x in=solid; plot", "no solid"),
    ("average planes x weight=y-0.5; plot", "adds up to 0"), ("average rings x", "go round z"),
    ("measure section 1", "no sections yet"), ("against yplus", "wall units"),
    ("let radius = 2; against 3*radius", "radius()"), ("plot mean(temp, 1)", "both ends"),
    ("plot planemean(temp)", "planemean(f, x|y|z"), ("cut x 0.5", "2-D")])
def test_what_cannot_be_averaged_is_refused(command, tmp_path, commands, words):
    write_dump(tmp_path / "case.fld", nodes(lambda *a: a, (1, 1), 4), T=lambda x, y: x)
    assert words in command("post", "case", "-e", commands, status=2).stderr
