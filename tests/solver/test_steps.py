"""The automatic step, the estimate of the error in time, TOLSTEADY, and fields that blow up."""
import json
import math
import re

import numpy as np
import pytest

from lobatto.mesh import box
from lobatto.results import read_dump, read_history
from lobatto.session import (INSULATED, PERIODIC, SYMMETRY, WALL, Condition, Scalar, Session,
                             by_side)

UNIT = (0, 1)
BRICK = dict(CONDUCT=0.7, RHOCP=1.5e6)
DIFFUSIVITY = BRICK["CONDUCT"] / BRICK["RHOCP"]


@pytest.fixture
def solve(command, tmp_path):
    """Returns the history, and the summary in NAME.json."""
    def run(session, *options):
        session.write(tmp_path / "case.rea")
        command("nek", "case", *options)
        return read_history(tmp_path / "case.his"), json.loads((tmp_path / "case.json").read_text())
    return run


def wall(face, level=290, length=1.0, **settings):
    """Brick, 0.3 m thick, with a probe 2 cm in. `length` is a metre in the session's unit."""
    edges = np.array([0, 0.004, 0.015, 0.05, 0.12, 0.3]) * length
    brick = dict(CONDUCT=BRICK["CONDUCT"] / length, RHOCP=BRICK["RHOCP"] / length**3, NORDER=7)
    return Session(box(edges, (0, 0.1 * length)), brick | settings,
                   thermal=by_side(INSULATED, x={0: face}), initial=dict(TEMP=f"{level}"),
                   probes={"p": (0.02 * length, 0.05 * length)})


def tub(source, start, **settings):
    """A uniform temperature, which follows dT/dt = source."""
    return Session(box(UNIT, UNIT), dict(NORDER=3) | settings, thermal=INSULATED,
                   initial=dict(TEMP=f"{start}"), forcing=dict(QVOL=source),
                   probes={"p": (0.5, 0.5)})


def rotating(**settings):
    """The velocity turns at 3 radians a second."""
    return Session(box(UNIT, UNIT), dict(VISCOS=1e-6, NORDER=4) | settings, fluid=PERIODIC,
                   periods=np.eye(2), initial=dict(UX="1E-4"), probes={"p": (0.5, 0.5)},
                   forcing=dict(FFX="3*UY", FFY="-3*UX"))


def turning_error(history):
    velocity = history["p.ux"] + 1j * history["p.uy"]
    return np.abs(velocity / 1e-4 - np.exp(-3j * history["time"])).max()


def quench_error(history, level=290):
    exact = level + 30 * np.vectorize(math.erfc)(0.01 / np.sqrt(DIFFUSIVITY * history["time"]))
    return np.abs(history["p.temp"] - exact)[history["time"] > 20].max() / 30


@pytest.mark.parametrize("order, most, limit", [(0, 1500, 3e-3), (2, 300, 5e-4), (3, 200, 5e-4)])
def test_conduction_takes_hundreds_of_steps(solve, order, most, limit):
    history, _ = solve(wall(Condition("T", 320), FINTIME=7200, TORDER=order))
    assert len(history["time"]) < most and quench_error(history) < limit


def test_toltime_sets_the_aim(solve):
    loose, tight = (quench_error(solve(wall(Condition("T", 320), FINTIME=7200, NORDER=10), "--set",
                                       f"TOLTIME={aim}")[0]) for aim in (1e-2, 1e-4))
    assert tight < 1e-4 and 5 * tight < loose < 1e-2


def test_steps_do_not_depend_on_units_or_ranks(solve):
    times = solve(wall(Condition("T", 320), FINTIME=7200))[0]["time"]
    other = solve(wall(Condition("T", 47), level=17, length=1000, FINTIME=7200), "-n", 2)[0]
    assert other["time"] == pytest.approx(times, rel=1e-9)


def test_dt_stays_the_upper_limit(solve):
    history, _ = solve(wall(Condition("T", 320), FINTIME=7200, DT=20))
    assert np.diff(history["time"]).max() == pytest.approx(20, rel=1e-3)


@pytest.mark.parametrize("settings", [dict(NSTEPS=7), dict(FINTIME=0.007, IFCLASSIC=True)], ids=str)
def test_some_sessions_keep_their_steps(solve, settings):
    history, _ = solve(wall(Condition("T", 320), **settings))
    assert history["time"] == pytest.approx(0.001 * np.arange(1, 8))


@pytest.mark.sanitize
def test_a_short_pulse_after_a_quiet_time(solve):
    history, summary = solve(tub("2*(SIGN(1, TIME - 5000) - SIGN(1, TIME - 5004))", 300,
                                 FINTIME=9000))
    assert history["p.temp"][-1] == pytest.approx(316, abs=0.02) and len(history["time"]) < 1500
    assert summary["status"] == "ok"


@pytest.mark.parametrize("order", [1, 2, 3])
def test_inertial_oscillation(solve, order):
    history, _ = solve(rotating(FINTIME=30, TORDER=order))
    assert turning_error(history) < 5e-3


def test_a_reaction_that_ignites_late(solve):
    history, _ = solve(tub("TEMP*(1 - TEMP)", 1e-6, FINTIME=40))
    exact = 1 / (1 + (1e6 - 1) * np.exp(-history["time"]))
    assert np.abs(history["p.temp"] - exact).max() < 3e-3


def stratified(ripple):
    """Water, with the buoyancy frequency 0.1."""
    return Session(box((0, 0.5, 1), (0, 0.5, 1)),
                   dict(DENSITY=1000, VISCOS=1e-6, RHOCP=4e6, CONDUCT=1e-3, BETAG=2e-3, NORDER=7,
                        FINTIME=600), fluid=SYMMETRY, probes={"p": (0.1, 0.5)},
                   thermal=by_side(INSULATED, y={0: Condition("T", 285), 1: Condition("T", 290)}),
                   initial=dict(TEMP=f"285 + 5*Y + {ripple}*COS(PI*X)*SIN(PI*Y)"))


def test_a_stratified_fluid_stays_at_rest(solve):
    history, summary = solve(stratified(0))
    assert np.abs(history["p.uy"]).max() < 1e-9 and len(history["time"]) < 250
    assert summary["status"] == "ok"


def test_an_internal_wave(solve):
    history, _ = solve(stratified(1e-3))
    frequency = 0.1 / np.sqrt(2)
    amplitude = 1e-3 * frequency / 5 * np.cos(0.1 * np.pi)
    exact = amplitude * np.sin(frequency * history["time"])
    assert np.abs(history["p.uy"] - exact).max() < 7e-3 * amplitude


def test_stokes_flow_under_an_oscillating_force(solve):
    session = Session(box(UNIT, (-1, -0.6, 0.6, 1)), dict(IFNAV=False, NORDER=7, FINTIME=6),
                      fluid=WALL, periods=[(1, 0)], forcing=dict(FFX="SIN(4*TIME)"),
                      probes={"p": (0.5, 0)})
    history, _ = solve(session)
    odd = 2 * np.arange(200)[:, None] + 1
    rate, time = (odd * np.pi / 2)**2, history["time"]
    exact = (4 / (np.pi * odd) * (-1)**(odd // 2) / (rate**2 + 16)
             * (rate * np.sin(4 * time) - 4 * np.cos(4 * time) + 4 * np.exp(-rate * time))).sum(0)
    assert np.abs(history["p.ux"] - exact).max() < 2e-3 * exact.max()


def test_no_first_step_at_a_large_courant_number(command, tmp_path):
    """The fluid is at rest, and the inflow's large cells say nothing of the small ones."""
    inflow, outflow = Condition("V", 1, 0), Condition("O")
    Session(box((0, 1, 1.001, 2), UNIT), dict(VISCOS=1e-3, NSTEPS=3), probes={"p": (1, 0.5)},
            fluid=by_side(SYMMETRY, x={0: inflow, 2: outflow})).write(tmp_path / "case.rea")
    assert float(re.search(r"step 1 .*Courant (\S+)", command("nek", "case").stdout)[1]) <= 0.25


def everything():
    """A moving surface, heat with a varying capacity, and a force that a scalar switches on."""
    return Session(box((0, 0.5, 1), (0, 0.5)),
                   dict(VISCOS=0.05, CONDUCT=0.05, BETAG=1, FINTIME=0.6, IOTIME=0.2, TOLREL=1e-8),
                   fluid=by_side(SYMMETRY, y={0.5: Condition("MS", 0, 0, 0, 0, 0)}),
                   thermal=INSULATED, initial=dict(TEMP="0.1*X"), probes={"p": (0.3, 0.2)},
                   materials={0: dict(RHOCP="1 + TEMP")},
                   forcing=dict(FFY="-5", FFX="0.5*MAX(0, SIGN(1, PS1 - 0.3))"),
                   scalars=[Scalar(INSULATED, source="1")])


@pytest.mark.sanitize
def test_rejected_steps_leave_no_trace(solve, tmp_path):
    _, summary = solve(everything())
    assert summary["rejected_steps"] > 0
    automatic = read_dump(tmp_path / "case.fld")
    solve(everything(), "--set", f"DT={-0.6 / 1201}")
    fixed = read_dump(tmp_path / "case.fld")
    for name in "UT":
        assert np.abs(automatic[name] - fixed[name]).max() < 3e-3 * np.ptp(fixed[name]), name


def test_continuing_takes_the_same_steps(solve, command, tmp_path):
    whole, _ = solve(everything())
    (tmp_path / "case.chk~").replace(tmp_path / "case.chk")
    assert "Continuing from step" in command("nek", "case", "--continue").stdout
    again = read_history(tmp_path / "case.his")
    assert again["time"] == pytest.approx(whole["time"], rel=1e-9)
    assert again["p.ux"] == pytest.approx(whole["p.ux"], abs=1e-8)


def time_error(summary):
    """The largest of the fields'."""
    return max(field["time"] for field in summary["errors"].values() if "time" in field)


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("steps", [300, 1200])
def test_estimate_for_a_free_oscillation(solve, order, steps):
    history, summary = solve(rotating(FINTIME=20, DT=-20 / steps, TORDER=order))
    assert 0.8 < time_error(summary) / turning_error(history) < 2
    assert (summary["status"] == "doubtful") == (steps == 300)


@pytest.mark.parametrize("order", [1, 2])
def test_estimate_for_a_decay(solve, order):
    session = Session(box((0, 0.5, 1), UNIT), dict(NORDER=7, FINTIME=0.2, DT=-0.01, TORDER=order),
                      thermal=INSULATED, initial=dict(TEMP="300 + COS(PI*X)"), probes={"p": (0, 0)})
    history, summary = solve(session)
    error = np.abs(history["p.temp"] - 300 - np.exp(-np.pi**2 * history["time"]))[9:].max()
    assert error / 2.5 < time_error(summary) < 2.5 * error


def test_a_step_that_misses_a_whole_cycle_is_told(solve):
    _, summary = solve(tub("SIN(2*PI*TIME)**2", 0, DT=-1, NSTEPS=30))
    assert summary["status"] == "doubtful" and time_error(summary) > 0.5


@pytest.mark.parametrize("end", [7200, 2e6], ids=["impulsive start", "march to a steady state"])
def test_no_false_alarm(solve, end):
    _, summary = solve(wall(Condition("T", 320), FINTIME=end, DT=-end / 40))
    assert time_error(summary) < 5e-3


@pytest.mark.parametrize("step", [0, -40, -400])
def test_tolsteady_waits_for_a_slow_decay(solve, command, tmp_path, step):
    """The ripple is gone in a second, but the film cools the plate with a time constant of 2000."""
    session = Session(box((0, 0.5, 1), UNIT), dict(FINTIME=1e6, DT=step), probes={"p": (0.5, 0.5)},
                      thermal=by_side(INSULATED, x={0: Condition("C", 300, 5e-4)}),
                      initial=dict(TEMP="310 + 5*COS(PI*X)"))
    history, _ = solve(session, "--set", "TOLSTEADY=1e-3")
    end = history["time"][-1]
    assert abs(history["p.temp"][-1] - 300) < 1e-2 and end < 4e4
    assert read_dump(tmp_path / "case.fld").time == pytest.approx(end)
    assert "steady" in command("nek", "case", "--continue", "--set", "TOLSTEADY=1e-3").stdout
    command("nek", "case", "--continue", "--set", "TOLSTEADY=1e-5")
    history = read_history(tmp_path / "case.his")
    assert abs(history["p.temp"][-1] - 300) < 1e-4 and end < history["time"][-1] < 1e5


@pytest.mark.parametrize("session", [
    tub("MAX(0, TIME - 900)", 5, FINTIME=1000), rotating(FINTIME=1000, DT=-np.pi / 150)],
    ids=["before a heater", "oscillation"])
def test_tolsteady_is_not_fooled(solve, session):
    assert solve(session, "--set", "TOLSTEADY=1e-2")[0]["time"][-1] == pytest.approx(1000)


def test_a_scalar_that_blows_up_is_blamed(command, tmp_path):
    """Explicit convection is unstable at this step, though the flow itself stays uniform."""
    Session(box((0, 0.5, 1), UNIT), dict(IFNAV=False, DT=-0.09, NSTEPS=5000), fluid=PERIODIC,
            periods=np.eye(2), initial=dict(UX="1"), scalars=[
                Scalar(PERIODIC, 1, initial="1"), Scalar(PERIODIC, 1e-9, initial="SIN(2*PI*X)")]
            ).write(tmp_path / "case.rea")
    assert "scalar 2 is running away" in command("nek", "case", status=1).stderr


def test_resolved_growth_is_no_failure(solve):
    history, summary = solve(tub("TEMP", 1, FINTIME=40, TORDER=3))
    assert history["p.temp"][-1] == pytest.approx(np.exp(40), rel=0.02)
    assert summary["status"] == "ok"


def test_a_pulse_within_two_fixed_steps_is_told(solve):
    history, summary = solve(tub("SIGN(1, TIME - 97) - SIGN(1, TIME - 103)", 0, DT=-10, NSTEPS=30))
    error = abs(history["p.temp"][-1] - 12) / history["p.temp"][-1]
    assert summary["status"] == "doubtful" and error / 2 < time_error(summary) < 2 * error
