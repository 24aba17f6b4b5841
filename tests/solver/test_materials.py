"""Solids, variable properties, radiation and passive scalars, against exact solutions."""
import numpy as np
import pytest
import sympy
from sympy import cos, exp

from exact import (GEOMETRIES, SETTLE, SI2, TEMP, TIGHT, Exact, Sample, assert_exponential,
                   at_nodes, statement, t, x, y, z)
from lobatto.mesh import box
from lobatto.results import read_dump, read_history
from lobatto.session import INSULATED, WALL, Condition, Scalar, Session, by_side
from problems import lined_duct


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_conjugate_heat_transfer_in_any_element_order(nek, geometry):
    session, errors = lined_duct(geometry)
    found = [max(errors(nek(session, NORDER=n)).values()) for n in (5, 8, 11)]
    assert_exponential(found, final=1e-6)


@pytest.mark.parametrize("ranks", [pytest.param(2, marks=pytest.mark.sanitize), 5])
def test_conjugate_heat_transfer_restarts_on_several_ranks(nek, split, ranks):
    session, errors = lined_duct("plane", IFSPLIT=split, NORDER=11)
    nek(session, name="first")
    session.initial, session.scalars[0].initial, session.restart = {}, None, ["first.fld"]
    assert max(errors(nek(session, ranks=ranks, NSTEPS=10)).values()) < 1e-6


@pytest.mark.parametrize("transient", [False, True], ids=["steady", "transient"])
def test_packets_give_the_layers_of_a_wall(nek, transient):
    """Conductivity 1, then 4 with a source of 8: the flux is 2 up to x = 1."""
    session = Session(box((0, 0.5, 1, 2), (0, 1)).shuffled(1), groups=lambda *at: int(at[0] > 1),
                      thermal=by_side(INSULATED, x={0: Condition("T", 0), 2: Condition("T", 1.5)}),
                      packets={(1, 1): (4, 0.5, 8)},
                      settings=TIGHT | dict(IFTRAN=transient, DT=-0.05, NSTEPS=200, TORDER=2))
    exact = sympy.Piecewise((2 * x, x < 1), (2 + (x - 1) / 2 - (x - 1)**2, True))
    assert Exact(temperature=exact).error(nek(session), "T") < 1e-9


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_variable_conductivity_capacity_and_source(nek, geometry):
    sample = Sample(geometry)
    sample.exact.temperature *= 1 + t / 4
    session = sample.session(CONDUCT=(3 + TEMP + x * t) / 10, RHOCP=2 + y**2 + TEMP / 2, DT=-1e-3)
    heating = TEMP**2 - SI2
    balance = heating - sample.exact.evaluated(heating, sample.axisymmetric)
    session.forcing["QVOL"] += f" + {statement(balance)}"
    assert_exponential(sample.errors(nek, session, "T"), final=1e-6)


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_radiation_and_a_coefficient_of_temperature(nek, geometry):
    sample = Sample(geometry)
    sample.exact.temperature = hot = 2 + sample.exact.temperature / 2
    flux = [SETTLE["CONDUCT"] * hot.diff(a) for a in (x, y)]
    radiation = Condition("R", statement((hot**4 + flux[0] / 0.2)**0.25), "0.2")
    convection = Condition("C", statement(hot + flux[1] / (1 + hot**2)), "1 + TEMP**2")
    session = sample.session(thermal=dict(x={1: radiation}, y={1: convection}))
    assert sample.exact.error(nek(session, ranks=2, NORDER=9), "T") < 1e-6


def test_strong_radiation_settles_with_long_steps(nek):
    """At T = 2 the radiation 10 (2.05^4 - T^4) equals the conduction."""
    flux = 10 * (2.05**4 - 16)
    thermal = by_side(INSULATED, x={0: Condition("T", 1), 1: Condition("R", 2.05, 10)})
    session = Session(box((0, 0.5, 1), (0, 1)), thermal=thermal, initial={"TEMP": "1"},
                      settings=TIGHT | dict(CONDUCT=flux, DT=-0.05, NSTEPS=100, TORDER=2))
    assert Exact(temperature=1 + x).error(nek(session), "T") < 1e-9


def reacting_scalars(sample, count):
    """Each has its own properties, and a source that needs both its neighbours."""
    depth = z * (sample.dim - 2)
    fields = [cos((k + 1) * x / 8 + y**2 / 2 + depth + t + k) for k in range(count)]
    scalars = []
    for k, field in enumerate(fields):
        after, before = (k + 1) % count, (k - 1) % count
        conductivity, capacity, convected = 0.1 + k / 20, 2 - k / 10, k % 3 != 1
        source = sample.exact.source(field, capacity, conductivity, convected, sample.axisymmetric)
        flux = Condition("F", statement(conductivity * field.diff(x)))
        rest = statement(source - fields[after] * fields[before])
        scalars.append(Scalar(
            sample.sides(Condition("T", statement(field)), x={1: flux}), conductivity, capacity,
            statement(field), convected=convected,
            source=f"PS{after + 1}*PS{before + 1} + {rest}"))
    return fields, scalars


@pytest.mark.parametrize("geometry, heat, ranks", [
    pytest.param("plane", True, 1, marks=pytest.mark.sanitize), ("axisymmetric", False, 3),
    ("solid", False, 1)])
def test_ten_scalars_that_depend_on_each_other(nek, tmp_path, geometry, heat, ranks):
    sample = Sample(geometry)
    sample.exact.temperature = sample.exact.temperature if heat else None
    session = sample.session(NORDER=9, NSTEPS=100, DT=-1e-3)
    fields, session.scalars = reacting_scalars(sample, 10)
    session.probes = {"spot": (0.3, 0.7, 0.4)[:sample.dim]}
    dump = nek(session, ranks=ranks)
    series, history = read_dump(tmp_path / "case0.f00001"), read_history(tmp_path / "case.his")
    for k, field in enumerate(fields, 1):
        assert np.abs(dump[f"S{k}"] - at_nodes(field, dump)).max() < 1e-6, k
        assert np.abs(series[f"S{k}"] - dump[f"S{k}"]).max() < 1e-6
        assert history[f"spot.ps{k}"][-1] == pytest.approx(
            float(field.subs({x: 0.3, y: 0.7, z: 0.4, t: dump.time})), abs=1e-6)


def test_a_scalar_alone_with_overridden_properties(nek):
    session = Session(box((0, 1, np.pi), (0, 1)), TIGHT | dict(NORDER=10, DT=-2e-3, NSTEPS=100),
                      scalars=[Scalar(INSULATED, initial="COS(X)", convected=False)])
    dump = nek(session, CONDUCT1=3, RHOCP1=2)
    assert np.abs(dump["S1"] - at_nodes(cos(x) * exp(-1.5 * t), dump)).max() < 1e-6


def test_two_fluid_groups_share_the_shear_stress(nek):
    session = Session(box((0, 1), (0, 0.5, 1)), periods=[(1, 0)],
                      groups=lambda *at: -int(at[1] > 0.5),
                      fluid=by_side(WALL, y={1: Condition("V", 1, 0)}),
                      packets={(-1, 0): (3, 2, 0)},
                      settings=TIGHT | dict(DT=-0.01, NSTEPS=300))
    speed = sympy.Piecewise((1.5 * y, y < 0.5), (0.5 + y / 2, True))
    assert Exact((speed, 0)).error(nek(session), "U") < 1e-9


def test_a_scalar_in_the_solids_follows_the_temperature(nek):
    """With characteristics and a filter too."""
    session, errors = lined_duct("plane", IFCHAR=True, p103=0.05, DT=-0.01, NSTEPS=50)
    session.scalars += [Scalar(session.thermal, 0.3, 1, session.initial["TEMP"],
                               session.forcing["QVOL"])]
    session.materials[2] |= {f"scalar2: {k}": v for k, v in session.materials[2].items()}
    dump = nek(session, ranks=3)
    assert max(errors(dump).values()) < 1e-5
    assert np.abs(dump["S2"] - dump["T"]).max() < 1e-9
