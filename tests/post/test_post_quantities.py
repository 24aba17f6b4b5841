"""post's numbers against exact fields."""
import numpy as np
import pytest
import sympy
from pytest import approx

from fields import nodes, printed, read_csv, ring, warped, write_dump
from lobatto.mesh import box
from lobatto.session import AXIS, INSULATED, WALL, Condition, Session, by_side

pytestmark = pytest.mark.sanitize
X, Y, Z = sympy.symbols("x y z")


def function(expression, dim):
    return sympy.lambdify((X, Y, Z)[:dim], expression)


@pytest.fixture
def post(command):
    """post("commands") runs them on session `case`, and returns the numbers printed."""
    return lambda commands: printed(command("post", "case", "-e", commands).stdout)


def values_at(post, point, quantities, before=""):
    where = ",".join(map(str, point))
    return post(before + "".join(f"quantity {q}; value {where};" for q in quantities))


@pytest.mark.parametrize("dim", [2, 3])
def test_probe_is_exact_for_polynomials(command, tmp_path, dim):
    def field(k):
        return lambda *x: k + x[0] ** 3 * x[1] - k * x[-1] ** 2

    def sheared(*a):
        return [c + 0.2 * a[d - 1] for d, c in enumerate(a)]
    write_dump(tmp_path / "case.fld", nodes(sheared, (2,) * dim, 6), P=field(4), T=field(5),
               U=lambda *x: [field(k)(*x) for k in range(dim)], scalars=[field(6), field(7)])
    point = [0.37, 0.81, 0.55][:dim]
    heading, row = command("post", "case", "--probe", ",".join(map(str, point))).stdout.splitlines()
    assert heading.split() == ["#", *"xyz"[:dim], *["ux", "uy", "uz"][:dim], "pressure",
                               "temperature", "scalar1", "scalar2"]
    exact = point + [field(k)(*point) for k in [*range(dim), 4, 5, 6, 7]]
    assert [float(word) for word in row.split()] == approx(exact, abs=1e-13)


@pytest.mark.parametrize("dim", [2, 3])
def test_derivatives_on_curved_elements(post, tmp_path, dim):
    z = Z if dim == 3 else 0
    u = sympy.Matrix([sympy.sin(X + 2 * Y) + z * X, sympy.exp(X * Y - z), z * sympy.cos(X - Y)])
    t = X ** 2 * sympy.sin(Y + z)
    write_dump(tmp_path / "case.fld", nodes(warped, (2,) * dim, 12), time=2,
               U=function(list(u)[:dim], dim), T=function(t, dim))
    g = u.jacobian([X, Y, Z])
    curl = sympy.Matrix([g[2, 1] - g[1, 2], g[0, 2] - g[2, 0], g[1, 0] - g[0, 1]])
    exact = {"speed": sympy.sqrt(u.dot(u)), "divergence": g.trace(), "q": -(g * g).trace() / 2,
             "vortx": curl[0], "vorty": curl[1], "vortz": curl[2],
             "vorticity": curl[2] if dim == 2 else sympy.sqrt(curl.dot(curl)),
             "velocity; component y": u[1], "smooth(ddy(temp))": t.diff(Y),
             "ddx(ddy(Temp)) + 1d-1*time*IF(x.GT.0.2, 1, 0)": t.diff(X, Y) + 0.2,
             "velocity; component x; derivative y": g[0, 1]}
    point = [0.3, 0.62, 0.45][:dim]
    assert values_at(post, point, exact) == approx(
        [function(e, dim)(*point) for e in exact.values()], abs=1e-7)


def test_stream_function_round_a_hole(post, tmp_path):
    """Flow past a spinning cylinder; psi on the cylinder is not known beforehand."""
    psi = Y * (1 - 1 / (X ** 2 + Y ** 2)) + sympy.log(X ** 2 + Y ** 2) / 3
    write_dump(tmp_path / "case.fld", nodes(ring, (3, 8), 10),
               U=function([psi.diff(Y), -psi.diff(X)], 2))
    points = [(1, 0), (-1.5, 1.1), (0.3, -2.2), (0, 3)]
    found = np.array(post("quantity psi;" + "".join(f"value {x},{y};" for x, y in points)))
    assert found - found[0] == approx([function(psi, 2)(*p) for p in points], abs=1e-7)


def test_axisymmetric_quantities_with_swirl(post, command, tmp_path):
    psi, w = Y ** 2 * sympy.cos(X + Y ** 2), Y * sympy.exp(X - Y ** 2)
    u, v = sympy.simplify(psi.diff(Y) / Y), sympy.simplify(-psi.diff(X) / Y)
    write_dump(tmp_path / "case.fld", nodes(warped, (3, 3), 10), U=function([u, v], 2),
               T=lambda x, y: 1 + 0 * x, scalars=[function(w, 2)])
    g = sympy.Matrix([[u.diff(X), u.diff(Y), 0], [v.diff(X), v.diff(Y), -w / Y],
                      [w.diff(X), w.diff(Y), v / Y]])
    exact = {"psi": psi, "divergence": 0 * X, "swirl": w, "vortx": w.diff(Y) + w / Y,
             "vorty": -w.diff(X), "vorticity": v.diff(X) - u.diff(Y), "q": -(g * g).trace() / 2}
    setting = "set IFAXIS=T; set IFSWIRL=T;"
    for x, y in [(0.4, 0.7), (0.5, 0)]:
        assert values_at(post, (x, y), exact, setting) == approx(
            [function(e, 2)(x, y + 1e-30) for e in exact.values()], abs=1e-6)
    assert post(setting + "quantity temp; measure")[3] == approx(np.pi)
    assert post("set IFAXIS=T; set IFAZIV=T; quantity uz; value 0.5,0.5") == approx([1])


def test_wall_shear_and_heat_flux_on_a_curved_wall(post, tmp_path):
    """Circular Couette flow and radial conduction; only the inner circle is at rest."""
    def velocity(x, y):
        turning = np.round(1 - 1 / (x * x + y * y), 14)
        return -y * turning, x * turning
    write_dump(tmp_path / "case.fld", nodes(ring, (4, 8), 10), U=velocity,
               T=lambda x, y: -np.log(np.hypot(x, y)))
    setting = "set VISCOS=0.25; set CONDUCT=3;"
    assert values_at(post, (0.6, 0.8), ["shear", "shearx", "sheary", "heatflux"], setting) \
        == approx([0.5, -0.4, 0.3, 3], abs=1e-6)
    assert post(setting + "plot heatflux; save flux.csv") == approx([6 * np.pi], rel=1e-6)
    distance, x, y, flux = read_csv(tmp_path / "flux.csv")
    assert np.hypot(x, y) == approx(1) and flux == approx(3, rel=1e-6)
    assert distance[-1] == approx(2 * np.pi, rel=1e-3)
    assert post(setting + "boundaries; quantity heatflux; measure")[3] == approx(0, abs=1e-5)


def test_walls_of_a_solved_channel(post, nek):
    """Plane Poiseuille flow of unit peak, between a hot and a cold wall."""
    nek(Session(mesh=box((0, 1, 2), (-1, 0, 1), (0, 1)).with_random_frames(1),
                settings=dict(VISCOS=0.5, CONDUCT=2, NORDER=5, DT=-1e-3, NSTEPS=1,
                              DIVERGENCE=1e-11, HELMHOLTZ=1e-11, IFTRAN=True),
                fluid=by_side(Condition("V", "1 - Y**2", "0", "0"), y={-1: WALL, 1: WALL}),
                thermal=by_side(INSULATED, y={-1: Condition("T", -1), 1: Condition("T", 1)}),
                initial={"UX": "1 - Y**2", "TEMP": "Y"}))
    assert post("quantity shear; component x; measure") == approx([1, 1, 1, 4], rel=1e-3)
    assert post("quantity heatflux; measure")[:2] == approx([-2, 2], rel=1e-6)


def test_a_solved_pipe_with_a_heated_wall(post, nek, tmp_path):
    """The wall gives all its heat to the fluid, and takes all the driving force."""
    nek(Session(box((0, 2), (0, 0.5, 1, 1.5)), periods=[(2, 0)], groups=lambda *at: int(at[1] > 1),
                fluid=by_side(WALL, y={0: AXIS}), thermal=INSULATED, objects={"bore": [(1, 2)]},
                forcing={"FFX": "3"}, probes={"middle": (1, 0)},
                materials={0: {"QVOL": -1.25, "CONDUCT": 2}, 1: {"QVOL": 1, "CONDUCT": 7}},
                settings=dict(IFAXIS=True, VISCOS=1, NORDER=8, DT=-0.02, NSTEPS=150, TORDER=2,
                              DIVERGENCE=1e-10, HELMHOLTZ=1e-10)))
    assert post("plot shear; boundaries bore; plot heatflux") == approx(
        [6 * np.pi, 2.5 * np.pi], rel=1e-5)
    assert post("quantity conductivity; value 1,0.2; value 1,1.2; quantity psi; value 1,1.3") \
        == approx([2, 7, 3 / 16], rel=1e-5)
    post("integral bore.fx; save a.csv; history middle; quantity ux; save b.csv")
    assert [read_csv(tmp_path / name)[1, -1] for name in ("a.csv", "b.csv")] == approx(
        [6 * np.pi, 0.75], rel=1e-5)


def test_resolution_estimate_follows_the_true_error(post, tmp_path):
    estimates, errors = [], []
    for n in (6, 10):
        write_dump(tmp_path / "case.fld", nodes(lambda a, b: (a, b), (1, 1), n),
                   T=lambda x, y: np.sin(6 * x + 1) + y)
        estimates += post("quantity resolution; value 0.5,0.5")
        errors += post("quantity (temp - sin(6*x + 1) - y)**2; format profile; plot")
    assert np.all(np.abs(np.log(estimates / np.sqrt(errors))) < np.log(3))


def test_profile_across_a_hole(post, tmp_path):
    write_dump(tmp_path / "case.fld", nodes(ring, (2, 8), 10), T=lambda x, y: x * x,
               U=lambda x, y: (y, x * x))
    found = post("format profile; line -4,0 4,0; resolution profile 81; plot temp; save t.csv;"
                 "quantity velocity; component normal; plot")
    assert found == approx([52 / 3, -52 / 3], rel=1e-5)
    distance, x, _, t = read_csv(tmp_path / "t.csv")
    assert len(x) == 42 and t == approx(x * x, abs=1e-9) and distance == approx(x + 4)


def test_planes_and_isosurfaces_cut_curved_elements(post, tmp_path):
    write_dump(tmp_path / "case.fld", nodes(warped, (2, 2, 2), 9), T=lambda x, y, z: x * y * z)
    for position in (0, 0.3, 0.5, 1):
        low, high, _, integral = post(f"plane y {position}; measure")
        assert (low, high, integral) == approx((0, position, position / 4), abs=3e-4)
    radius = "sqrt((x - 0.5)**2 + (y - 0.5)**2 + (z - 0.5)**2)"
    area = post(f"isosurface {radius} 0.4; quantity 1; measure")[3]
    assert area == approx(0.64 * np.pi, rel=3e-3)
    assert post("measure domain")[3] == approx(1 / 8, rel=1e-9)


@pytest.mark.parametrize("dim", [2, 3])
def test_streamlines_of_a_helix_from_a_file(post, tmp_path, dim):
    write_dump(tmp_path / "case.fld", nodes(warped, (3,) * dim, 9),
               U=lambda *x: [0.5 - x[1], x[0] - 0.5, 0.05][:dim])
    z = ", 0.5" * (dim - 2)
    (tmp_path / "case.str").write_bytes(
        f"0.9, 0.5{z}, 5D-1, 12, 2, 9\r\n0.7 0.5{z} -0.5 12 1 0\r\n0 0{z} 0 0 1 0\r\nend".encode())
    post("streamline read; streamline save lines.csv; save lines.png")
    line, *x = read_csv(tmp_path / "lines.csv")
    for number, radius, sense in [(1, 0.4, 1), (2, 0.2, -1)]:
        t = sense * np.arange(13) / 2
        exact = [0.5 + radius * np.cos(t), 0.5 + radius * np.sin(t), 0.5 + 0.05 * t][:dim]
        assert np.array(x)[:, line == number] == approx(np.array(exact), abs=1e-6)


def test_a_streamline_closes_or_leaves(post, tmp_path):
    write_dump(tmp_path / "case.fld", nodes(warped, (3, 3), 8), U=lambda x, y: (0.5 - y, x - 0.5))
    post("streamline 0.8,0.5; streamline 0.9,0.9 steps=1000; streamline save lines.csv")
    line, x, y = read_csv(tmp_path / "lines.csv")
    angle = np.unwrap(np.arctan2(y - 0.5, x - 0.5)[line == 1])
    assert angle[-1] == approx(2 * np.pi, abs=0.1) and y[-1] == approx(1, abs=2e-3)


def test_histories_and_their_spectrum(post, tmp_path):
    write_dump(tmp_path / "case.fld", nodes(warped, (1, 1), 4), U=lambda x, y: (x, y))
    t = np.cumsum(0.01 + 0.005 * np.sin(np.arange(6000) / 300))
    drag = 3 + 0.2 * np.sin(2 * np.pi * 0.731 * t) + 0.05 * np.cos(2 * np.pi * 2 * t)
    rows = np.array([t, 3 * t, 4 * t, drag]).T
    # A restart has gone over some rows again, and the last is half written.
    np.savetxt(tmp_path / "case.his", np.vstack([rows[:100], rows[50:]]),
               header="time wake.ux wake.uy body.fx")
    with open(tmp_path / "case.his", "a") as file:
        file.write("99 1 1 0.1")
    found = post("format history; quantity speed; save a.csv; history 2*body.fx; span 10 20;"
                 "save b.csv; span all; integral; format spectrum; plot; save c.csv; save c.pdf")
    assert read_csv(tmp_path / "a.csv") == approx(np.array([t, 5 * t]))
    assert read_csv(tmp_path / "b.csv")[1] == approx(2 * drag[(t >= 10) & (t <= 20)])
    frequency, amplitude = read_csv(tmp_path / "c.csv")
    assert found == approx([0.731], rel=2e-4)
    assert [amplitude.max(), amplitude[frequency > 1.5].max()] == approx([0.2, 0.05], rel=0.015)


def test_history_in_the_layout_of_a_probe_list(post, tmp_path):
    write_dump(tmp_path / "case.fld", nodes(warped, (1, 1), 4), U=lambda x, y: (x, y),
               P=lambda x, y: x)
    rows = "".join(f"{t} 1 2 {10 * probe + t}\n" for t in (1, 2, 3) for probe in (1, 2))
    (tmp_path / "case.his").write_text("2 ! probes\n0.1 0.1\n0.9 0.9\n" + rows + "4 1 2 3\n")
    post("format history; quantity p; point 0.7,0.8; save p.csv")
    assert read_csv(tmp_path / "p.csv").tolist() == [[1, 2, 3], [21, 22, 23]]
