"""Solving from Python: settings, steps, functions, verdicts and checkpoints."""
import gc
import io

import numpy as np
import pytest

import lobatto
from lobatto.results import read_dump
from python_cases import cooling, pipe, slab, slab_temperature

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
RATE = np.pi**2 / 10


def test_solve_does_what_nek_does(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("ours", "neks"):
        cooling().save(name)
    log = io.StringIO()
    result = lobatto.solve("ours", CONDUCT=0.2, log=log)
    command("nek", "neks", "--set", "CONDUCT=0.2")
    assert {path.name[4:] for path in tmp_path.glob("ours*")} == {
        path.name[4:] for path in tmp_path.glob("neks*")}
    assert np.array_equal(result["temperature"], lobatto.open("neks")["temperature"])
    assert result.verdict and result.verdict.summary["parameters"]["CONDUCT"] == 0.2
    assert np.allclose(result.history["middle.temp"], np.exp(-2 * RATE * result.history["time"]),
                       1e-5)
    assert "Balances" in log.getvalue()


def test_a_builder_is_solved_with_no_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = lobatto.solve(slab())
    assert np.allclose(result["temperature"], slab_temperature(result["x"]), 1e-7)
    assert result.verdict.balances["energy"]["made"] == pytest.approx(1600)
    assert not list(tmp_path.iterdir())


def test_a_named_builder_uses_its_user_routines(tmp_path):
    case = slab()
    case.save(tmp_path / "case")
    (tmp_path / "case.user.c").write_text("""#include "lobatto_user.h"
        void user_source(const LobattoPoint *point, double *values) { *values = -80; }""")
    assert lobatto.solve(case).probe((1, 0))["temperature"] == pytest.approx(340)


def test_steps_and_two_simulations_at_once():
    with lobatto.Simulation(cooling()) as slow, lobatto.Simulation(cooling(), CONDUCT=0.3) as fast:
        for time, _ in zip(slow.steps(), fast.steps()):
            assert slow.measure("middle.temp") == pytest.approx(np.exp(-RATE * time), 1e-5)
            assert fast.probe((0.5, 0.1))["temperature"] == pytest.approx(np.exp(-3 * RATE * time),
                                                                          1e-4)
        assert (slow.step_count, slow.finished, fast.evaluate("2*CONDUCT")) == (50, True, 0.6)
        decay, x = np.exp(-RATE / 4), slow["x"]
        assert slow.integrate("TEMP") == pytest.approx(2 / np.pi * decay, 1e-5)
        assert np.sum(slow["weight"] * slow["temperature"]) == pytest.approx(2 / np.pi * decay,
                                                                             1e-5)
        assert np.allclose(slow.gradient("temperature")[0], np.pi * decay * np.cos(np.pi * x), 0,
                           1e-4)
        kept, state, history = slow["temperature"], slow.state(), slow.history
    gc.collect()
    lobatto.solve(slab())  # which would reuse memory that had been freed
    assert np.array_equal(kept, state["temperature"]) and history["time"][-1] == pytest.approx(0.25)
    with pytest.raises(lobatto.InputError, match="has been closed"):
        slow.step()


def test_a_function_between_steps_changes_a_setting_and_ends_the_run():
    def control(run):
        if run.step_count == 20:
            run.set(CONDUCT=0.2)
        return run.time > 0.199

    result = lobatto.solve(cooling(), each_step=control)
    assert result.time == pytest.approx(0.2)
    assert result.probe((0.5, 0.5))["temperature"] == pytest.approx(np.exp(-0.3 * RATE), 3e-3)


def test_a_field_is_written():
    with lobatto.Simulation(cooling()) as run:
        run["temperature"] = np.sin(2 * np.pi * run["x"])
        with pytest.raises(ValueError, match="read-only"):
            run["temperature"][0] = 1
        with pytest.raises(lobatto.InputError, match="has the shape"):
            run["temperature"] = np.zeros(9)
        assert run.solve().probe((0.25, 0))["temperature"] == pytest.approx(np.exp(-RATE), 1e-4)


def test_save_and_resume(tmp_path):
    with lobatto.Simulation(cooling()) as run:
        run.advance(0.1)
        run.save(tmp_path / "half.chk")
        whole = run.solve()
    with lobatto.Simulation(cooling()) as run:
        run.resume(tmp_path / "half.chk")
        assert len(list(run.steps())) == 30
        assert np.allclose(run["temperature"], whole["temperature"], 0, 1e-12)


@pytest.mark.parametrize("dim", [2, 3])
def test_functions_of_place_and_of_the_solution(dim):
    """T = 1 + x^2 + y, with a source and a flux that depend on it."""
    def exact(x, y):
        return 1 + x**2 + y

    with lobatto.Simulation(slab(dim)) as run:
        run.on_source("temperature", lambda x, y, temp: -8 + exact(x, y)**2 - temp**2)
        run.on_boundary("left", "temperature", exact)
        run.on_boundary("right", "temperature", exact)
        for side in ("top", "bottom"):
            run.on_boundary(side, "temperature", lambda x, y, ny, temp: 4 * ny + exact(x, y) - temp,
                            kind="FLUX")
        run["temperature"] = 2
        result = run.solve()
    assert np.allclose(result["temperature"], exact(result["x"], result["y"]), 0, 1e-5)


def test_functions_of_time_with_several_components():
    """A force speeds up a flow that the ends carry along: ux = t^2."""
    case = lobatto.Builder()
    case.set(DT=-0.05, FINTIME=1, TORDER=3, NORDER=5)
    case.box([0, (2, 2)], [0, (1, 2)])
    case.bc("top,bottom", "SYMMETRY")
    case.bc("left", "WALL")
    case.bc("right", "OUTFLOW")
    with lobatto.Simulation(case) as run:
        run.on_boundary("left", "velocity", lambda t: (t**2, 0), kind="VELOCITY")
        run.on_source("velocity", lambda x, time: np.array([2 * time + 3 + 0 * x, 0 * x]))
        at = run.solve().probe((0.5, 0.3))
    assert (at["ux"], at["pressure"]) == pytest.approx((1, -3 * 1.5), 1e-4)


class Mine(Exception):
    pass


def test_an_exception_in_a_function_comes_out_as_itself():
    def source(time):
        if time > 0.1:
            raise Mine(time)
        return 0

    with lobatto.Simulation(cooling()) as run:
        run.on_source("temperature", source)
        with pytest.raises(Mine) as caught:
            run.solve()
    assert caught.traceback[-1].name == "source"
    with pytest.raises(ZeroDivisionError):
        lobatto.solve(cooling(), log=lambda text: 1 / 0)


@pytest.mark.parametrize("function, message", [
    (lambda x: None, "returned None"), (lambda x: x[:2], r"shape \(2,\)"),
    (lambda x: 1j * x, "complex"),
    (lambda x: (x, x), "tuple of 1"), (lambda x: np.where(x > 1, np.inf, 0), "no finite value at"),
    (lambda radius: 0, "has the parameter 'radius'"), (lambda x, z=0: 0, "a default for 'z'"),
    (lambda nx: 0, "'nx'"), (lambda scalar1: 0, "has 0 scalars")])
def test_a_faulty_function_is_refused(function, message):
    with lobatto.Simulation(slab()) as run, pytest.raises(lobatto.InputError, match=message):
        run.on_source("temperature", function)
        run.solve()


def test_a_function_cannot_call_or_close_its_simulation():
    for misuse in (lambda run: run.step(), lambda run: run.close(), lambda run: run.state()):
        with lobatto.Simulation(slab()) as run, pytest.raises(lobatto.InputError, match="at work"):
            run.on_source("temperature", lambda: misuse(run))
            run.solve()


def test_bad_input_has_the_message_of_nek(command, tmp_path):
    (tmp_path / "cut.rea").write_text(slab().text[:900])
    for name, settings in (("cut", {}), ("absent", {})):
        with pytest.raises(lobatto.InputError) as caught:
            lobatto.solve(tmp_path / name, **settings)
        assert str(caught.value) == command("nek", tmp_path / name, status=2).stderr.strip()
    with pytest.raises(lobatto.InputError, match="did you mean VISCOS"):
        lobatto.solve(pipe(), VISCOSS=1)
    with pytest.raises(lobatto.InputError, match="needs a name"):
        lobatto.solve(pipe(), files=True)
    with pytest.raises(lobatto.InputError, match="mpi4py"):
        lobatto.solve(pipe(), comm=0)


def test_a_doubtful_result_warns_when_solved_and_when_opened(tmp_path):
    case = slab()
    case.force(QVOL="1E5*SIN(40*X)")
    case.save(tmp_path / "case")
    for get in (lobatto.solve, lobatto.open):
        with pytest.warns(lobatto.DoubtfulWarning) as caught:
            verdict = get(tmp_path / "case").verdict
        assert not verdict and verdict.status == "doubtful"
        assert [str(each.message) for each in caught] == verdict.warnings
        assert caught[0].filename == __file__


def test_a_loop_that_reaches_the_end_writes_its_results_and_warns_once(tmp_path):
    case = cooling()
    case.force(QVOL="1E3*SIN(90*X)")
    case.save(tmp_path / "case")
    with lobatto.Simulation(tmp_path / "case", IOSTEP=25) as run:
        with pytest.warns(lobatto.DoubtfulWarning):
            list(run.steps())
        assert read_dump(tmp_path / "case.fld").step == 50
        result = run.solve()
    assert result.times == pytest.approx([0.125, 0.25]) and len(result.history["time"]) == 50


def test_a_run_that_fails_raises_with_its_verdict():
    case = cooling()
    case.force(QVOL="1E3*TEMP**3")
    with pytest.raises(lobatto.RunError) as caught:
        lobatto.solve(case)
    assert caught.value.verdict.status == "failed"
