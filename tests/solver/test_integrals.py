"""What a run measures: integrals over surfaces, averages over time, and its own error."""
import re

import numpy as np
import pytest
import sympy
from numpy.polynomial.legendre import Legendre, leggauss
from sympy import cos, exp, sin, tanh

from exact import (GEOMETRIES, SETTLE, TEMP, TIGHT, Exact, Sample, at_nodes, curl, kovasznay, t, x,
                   y,
                   z)
from lobatto.mesh import annulus, box, o_grid
from lobatto.results import read_dump, read_history
from lobatto.session import (AXIS, INSULATED, OUTFLOW, PERIODIC, WALL, Condition, Scalar, Session,
                             by_side)


def last_row(folder):
    return {name: values[-1] for name, values in read_history(folder / "case.his").items()}


def over_side(expression, sample, axis, time):
    """The integral over the side of the unit box where `axis` is 1."""
    nodes, weights = leggauss(20)
    places = [np.ones((1, 1)) if a == axis else None for a in (x, y, z)]
    free = [k for k in range(3) if places[k] is None]
    places[free[0]], places[free[1]] = np.meshgrid((nodes + 1) / 2, (nodes + 1) / 2)
    expression *= 2 * np.pi * y if sample.axisymmetric else 1
    values = sympy.lambdify((t, x, y, z), expression, "numpy")(time, *places)
    return (values * np.outer(weights, weights)).sum() / 4


@pytest.mark.parametrize("settings", [{}, dict(IFSPLIT=True),
                                      dict(VISCOS=(3 + TEMP) / 10, CONDUCT=(2 + x) / 10)],
                         ids=["uzawa", "split", "variable"])
@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_integrals_over_two_sides_of_a_box(nek, tmp_path, geometry, settings):
    sample, centre = Sample(geometry), sympy.Matrix([0.2, -0.5, 0.7])
    exact, dim, axisymmetric = sample.exact, sample.dim, sample.axisymmetric
    exact.temperature *= 1 + t
    exact.velocity += (y * cos(x),) if axisymmetric else ()
    session = sample.session(IFSWIRL=axisymmetric, RHOCP=2, DENSITY=1.5, NORDER=9, **settings)
    session.boundaries = {"x end": "X > 0.999", "y end": "Y > 0.999"}
    session.integrals = dict.fromkeys(session.boundaries, centre[:dim])
    dump, found = nek(session, ranks=1 + (geometry == "plane")), last_row(tmp_path)
    exact.pressure += exact.deviation(dump, "P").mean()  # its level is free in a closed box
    viscosity, conductivity = ((SETTLE | settings)[name] for name in ("VISCOS", "CONDUCT"))
    for k, axis in enumerate((x, y)):
        normal, speed = sympy.eye(3)[:, k], exact.velocity[k]
        force = -exact.traction(normal, viscosity, axisymmetric)
        torque = (sympy.Matrix([x, y, z]) - centre).cross(force)
        expected = dict(area=sympy.S.One, flow=speed, heat_carried=2 * exact.temperature * speed,
                        heat=-conductivity * exact.temperature.diff(axis))
        for name, total, unit in zip(["fx", "fy", "fz"][:dim - axisymmetric], force, normal):
            expected |= {name: total, f"{name}_pressure": exact.pressure * unit,
                         f"{name}_viscous": total - exact.pressure * unit}
        expected |= (dict(zip(("torque_x", "torque_y", "torque_z"), torque)) if dim == 3
                     else dict(torque=y * force[2] if axisymmetric else torque[2]))
        expected["nusselt"] = -expected["heat"] / over_side(conductivity * sympy.S.One, sample,
                                                            axis, dump.time)
        weight = speed if over_side(abs(speed), sample, axis, dump.time) > 1e-9 else sympy.S.One
        expected["mean_pressure"] = exact.pressure / over_side(sympy.S.One, sample, axis, dump.time)
        expected["bulk_temp"] = exact.temperature * weight / over_side(weight, sample, axis,
                                                                       dump.time)
        prefix = f"{axis}_end.".lower()
        assert {name for name in found if name.startswith(prefix)} == {prefix + name
                                                                       for name in expected}
        for name, integrand in expected.items():
            assert found[prefix + name] == pytest.approx(over_side(integrand, sample, axis,
                                                                   dump.time), abs=3e-6), name


@pytest.mark.sanitize
def test_torque_heat_and_scalar_flow_between_cylinders(nek, tmp_path):
    """A classic object, and a cut through the fluid. The inner cylinder turns at unit speed."""
    square = x**2 + y**2
    exact = Exact(curl((square - 4 * sympy.log(square)) / 6), 0, 1 - sympy.log(square) / np.log(4))
    mesh = annulus((1, 1.4, 2), np.linspace(0, 2 * np.pi, 7))
    session = exact.session(mesh, **SETTLE, IFNAV=False)
    session.scalars = [Scalar(session.thermal, 5, initial=session.initial["TEMP"])]
    session.objects = {"rotor": [(e, 3) for e in range(0, 12, 2)],
                       "cut": [(e, 1) for e in range(0, 12, 2)]}
    nek(session, NSTEPS=50)
    found = last_row(tmp_path)
    for name, sign, tolerance in (("rotor", -1, 1e-9), ("cut", 1, 1e-6)):
        assert [found[f"{name}.{quantity}"]
                for quantity in ("torque", "heat", "ps1", "fx")] == pytest.approx(
            sign * 2 * np.pi * np.array([0.3 * 8 / 3, 0.3 / np.log(2), 5 / np.log(2),
                                         0]), abs=50 * tolerance)


@pytest.mark.parametrize("sides", [[(1, 2)], [(2, 0)], [(1, 2), (2, 0)]],
                         ids=["fluid", "solid", "both"])
def test_heat_and_drag_at_the_surface_of_a_solid(nek, tmp_path, sides):
    """A heated pipe wall gives all its heat to the fluid, and takes all the driving force."""
    session = Session(box((0, 2), (0, 0.5, 1, 1.5)), periods=[(2, 0)],
                      groups=lambda *at: int(at[1] > 1),
                      fluid=by_side(WALL, y={0: AXIS}), thermal=INSULATED, objects={"bore": sides},
                      forcing={"FFX": "3"},
                      materials={0: {"QVOL": -1.25}, 1: {"QVOL": 1, "CONDUCT": 7}},
                      settings=TIGHT | dict(IFAXIS=True, NORDER=9, DT=-0.02, NSTEPS=250, TORDER=2))
    nek(session)
    found, from_fluid = last_row(tmp_path), (1, 2) in sides
    assert found["bore.area"] == pytest.approx(4 * np.pi)
    assert found["bore.heat"] == pytest.approx(2.5 * np.pi * (-1 if from_fluid else 1), rel=1e-7)
    assert found["bore.fx"] == pytest.approx(6 * np.pi * from_fluid, rel=1e-7)


def test_the_wall_law_takes_the_driving_force(nek, tmp_path):
    session = Session(box((0, 4), (0, 0.6, 0.9, 1)), periods=[(4, 0)],
                      fluid=by_side(WALL, y={0: AXIS}),
                      boundaries={"wall": "Y > 0.99"}, integrals={"wall": ()}, initial={"UX": "1"},
                      settings=dict(IFAXIS=True, IFMODEL=True, VISCOS=2e-5, NORDER=8, p54=-1, p55=1,
                                    COURANT=0.4, FINTIME=300))
    nek(session)
    found = last_row(tmp_path)
    assert found["wall.fx"] == pytest.approx(4 * np.pi * found["drive.force"], rel=1e-4)
    assert 4 * found["drive.force"] == pytest.approx(0.018, rel=0.1)  # Prandtl's law at Re 1e5


def test_heated_cavity_nusselt_number_to_all_digits(nek, tmp_path):
    """Ra = 1e4, Pr = 0.71: a Chebyshev solution gives 2.244816."""
    breaks = (0, 0.2, 0.5, 0.8, 1)
    thermal = by_side(INSULATED, x={0: Condition("T", 0.5), 1: Condition("T", -0.5)})
    nek(Session(box(breaks, breaks), fluid=WALL, thermal=thermal, integrals={"hot": (), "cold": ()},
                boundaries={"hot": "X < 1E-9", "cold": "X > 0.999"}, settings=dict(
        VISCOS=0.71, BETAG=7100, NORDER=10, DT=-2.5e-4, NSTEPS=4000, HISTEP=500, DIVERGENCE=1e-8,
        HELMHOLTZ=1e-9)))
    found = last_row(tmp_path)
    assert (-found["hot.heat"], found["cold.heat"]) == pytest.approx([2.244816] * 2, abs=1e-6)


def test_drag_and_lift_of_a_cylinder_in_a_channel(nek, tmp_path):
    """Schaefer and Turek's case 2D-1, in units of the diameter and the mean speed."""
    near = (-2, -1, 0, 1)
    channel = box((*near, 2, 3.5, 6, 10, 15, 20),
                  (*near, 2.1)).without(lambda *at: np.abs(at).max() < 1)
    inflow = Condition("V", "6*(Y + 2)*(2.1 - Y)/4.1**2", "0")
    session = Session(channel + o_grid(0.5, 1, 2, (0, 0.4, 1)),
                      fluid=by_side(WALL, x={-2: inflow, 20: OUTFLOW}),
                      boundaries={"cylinder": "R < 0.6"}, integrals={"cylinder": ()},
                      settings=dict(VISCOS=0.05, NORDER=9, COURANT=0.6, FINTIME=30, HISTEP=1000,
                                    DIVERGENCE=1e-8, HELMHOLTZ=1e-9))
    nek(session)
    found = last_row(tmp_path)
    assert 2 * found["cylinder.fx"] == pytest.approx(5.57953523384, rel=1e-5)
    assert 2 * found["cylinder.fy"] == pytest.approx(0.010618948146, rel=1e-4)


def swaying(**settings):
    """Uniform fields that vary in time: u = sin t, v = t, T = 1000 + cos(t) / 1000."""
    exact = Exact((sin(t), t), 0, 1000 + cos(t) / 1000)
    return exact, exact.forced_session(box((0, 1, 2), (0, 1)), fluid=PERIODIC, thermal=PERIODIC,
                                       periods=[(2, 0), (0, 1)], IFAVG=True, **settings)


@pytest.mark.sanitize
def test_averages_are_weighted_by_time(nek, tmp_path):
    """The step shrinks as the flow speeds up, and the average starts within one."""
    exact, session = swaying(FINTIME=3, AVGSTART=0.777, DT=0.01, COURANT=0.03)
    nek(session, ranks=2)

    def mean(expression):
        return float(sympy.integrate(expression, (t, 0.777, 3))) / 2.223

    files = {kind: read_dump(tmp_path / f"{kind}case0.f00001")
             for kind in ("avg", "rms", "std", "rm2")}
    assert files["avg"].time == pytest.approx(2.223)
    for k, u in enumerate(exact.velocity):
        assert files["avg"]["U"][k] == pytest.approx(mean(u), abs=3e-5)
        assert files["rms"]["U"][k] == pytest.approx(mean(u**2), abs=3e-5)
    assert files["rm2"]["U"][0] == pytest.approx(mean(t * sin(t)), abs=3e-5)
    assert files["std"]["T"] == pytest.approx(np.sqrt(mean(cos(t)**2) - mean(cos(t))**2) / 1000,
                                              rel=1e-4)


def test_each_file_of_averages_begins_anew(nek, tmp_path):
    nek(swaying(DT=-0.01, NSTEPS=25, p68=10)[1])
    files = [read_dump(path) for path in sorted(tmp_path.glob("avgcase0.f*"))]
    assert [file.time for file in files] == pytest.approx([0.1, 0.1, 0.05])
    assert [file["U"][1].mean() for file in files] == pytest.approx([0.05, 0.15, 0.225])


def true_error(dump, parts, name):
    """The root mean square on equal boxes, between the nodes too."""
    n, dim = dump.norder, len(dump["X"])
    nodes = np.r_[-1, Legendre.basis(n - 1).deriv().roots(), 1]
    points, weights = leggauss(n + 6)
    line = np.vander(points, n) @ np.linalg.inv(np.vander(nodes, n))
    matrix, weight = line, weights / 2
    for _ in range(dim - 1):
        matrix, weight = np.kron(matrix, line), np.kron(weight, weights / 2)
    dump.fields = {key: values @ matrix.T for key, values in dump.fields.items()}
    return np.sqrt(sum(((values - at_nodes(part, dump))**2 @ weight).mean()
                       for values, part in zip(dump[name], parts)))


def report(command, tmp_path, session, *options):
    session.write(tmp_path / "case.rea")
    text = command("nek", "case", *options).stdout
    return text, float(re.search(r"(\S+), or \S+ of its size",
                                 text)[1]), read_dump(tmp_path / "case.fld")


@pytest.mark.parametrize("norder", [6, 8, 10])
def test_estimated_error_of_a_flow(command, tmp_path, norder):
    exact = kovasznay(40)
    session = exact.session(box(np.linspace(-0.5, 1, 3), np.linspace(-0.5, 1.5, 4)), VISCOS=1 / 40,
                            NORDER=norder, DT=-2e-3, NSTEPS=300)
    _, estimate, dump = report(command, tmp_path, session)
    assert 1 / 3 < estimate / true_error(dump, exact.velocity, "U") < 3


@pytest.mark.parametrize("dim", [2, 3])
def test_the_report_finds_the_worst_element_and_advises(command, tmp_path, dim):
    exact = Exact(temperature=exp(-9 * sum((a - 0.8)**2 for a in (x, y, z)[:dim])))
    session = exact.forced_session(box(*[np.linspace(-1, 1, 4)] * dim), IFTRAN=False, NORDER=6)
    text, estimate, dump = report(command, tmp_path, session, "-n", dim)
    assert 1 / 4 < estimate / true_error(dump, [exact.temperature], "T") < 4
    assert re.search(rf"worst +\S+ in element {3**dim} ", text)
    advised = int(re.search(r"try NORDER (\d+)", text)[1])
    for norder, enough in ((advised + 1, True), (advised - 3, False)):
        _, _, dump = report(command, tmp_path, session, "--set", f"NORDER={norder}")
        error = true_error(dump, [exact.temperature], "T")
        assert (error < 1e-4 * dump["T"].std()) == enough, norder


def test_the_report_asks_for_elements_where_order_cannot_help(command, tmp_path):
    session = Session(box((-1, 0.3, 1), (0, 1)), dict(NORDER=8, DT=-1e-6, NSTEPS=1),
                      thermal=INSULATED,
                      initial={"TEMP": str(tanh(100 * x))})
    assert "refine the mesh" in report(command, tmp_path, session)[0]


@pytest.mark.parametrize("ranks, options, length, difference", [
    (1, {}, 1, 50), (2, dict(NULENGTH=2, NUDELTAT=25), 2, 25)])
def test_nusselt_numbers_of_an_annulus(command, tmp_path, ranks, options, length, difference):
    """Conduction between radii 1 and 2: the flux is k (350 - 300) / (r log 2)."""
    def walls(*centre):
        hot = Condition("T", "HOT")
        return hot if np.hypot(*centre) < 1.2 else Condition("T", 300)

    Session(annulus([1, 2], np.linspace(0, 2 * np.pi, 9)),
            dict(IFTRAN=False, NORDER=10, TOLREL=1e-11) | options,
            thermal=walls, constants=dict(HOT=350), materials={0: dict(CONDUCT=0.6)},
            boundaries=dict(inner="X**2 + Y**2 < 2", outer="X**2 + Y**2 > 2"),
            integrals=dict(inner=(), outer=())).write(tmp_path / "first.rea")
    command("nekconvert", "first.rea", "case.rea")
    said, found = command("nek", "case", "-n", ranks).stdout, last_row(tmp_path)
    assert said.count(f"with NULENGTH = {length} and NUDELTAT = {difference}:") == 1
    for name, radius in ("inner", 1), ("outer", -2):
        exact = pytest.approx(50 / (radius * np.log(2)) * length / difference, rel=1e-7)
        assert found[f"{name}.nusselt"] == exact
        assert float(re.search(rf"\n  {name} +(\S+)\n", said)[1]) == exact


def test_a_given_flux_is_measured_exactly_beside_a_held_wall(solve, tmp_path):
    """The gradient is singular where the two meet, and must not enter."""
    solve("""equation flow off heat on unsteady off; box 0,4:2 0,1; bc left TEMP 100
          bc top CONVECTION 20, 3; bc rest INSULATED; object add skin top; integral skin
          object add belly bottom; integral belly""")
    row = {name: values[-1] for name, values in read_history(tmp_path / "case.his").items()}
    assert row["skin.heat"] == pytest.approx(3 * 4 * (row["skin.bulk_temp"] - 20), rel=1e-11)
    assert row["belly.heat"] == 0
