"""Settings and fields that change in the course of a run, against exact solutions."""
import numpy as np
import pytest

import lobatto

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

DIFFUSIVITY = 15 / 3.6e6


def plate(**settings):
    """Steel, 20 mm thick, held at WALL on the left and otherwise insulated."""
    case = lobatto.Builder()
    case.equation(flow=False, heat=True)
    case.constant(POWER=0, WALL=293.15)
    case.set(CONDUCT=15, RHOCP=3.6e6, NORDER=7, FINTIME=300, **settings)
    case.box([0, (0.02, 3)], [0, 0.005])
    case.bc("left", "TEMP", "WALL")
    case.bc("rest", "INSULATED")
    case.force(QVOL="POWER")
    case.initial(TEMP="293.15 + 20*SIN(PI*X/0.04)")
    case.probe("back", (0.02, 0))
    return case


def mode(time):
    return np.exp(-DIFFUSIVITY * (np.pi / 0.04)**2 * time)


@pytest.mark.parametrize("bounded", [False, True])
@pytest.mark.parametrize("change, final", [({"WALL": 350}, 350),
                                           ({"POWER": 6e6}, 293.15 + 6e6 * 0.02**2 / 30)])
def test_a_new_constant_widens_the_physical_bounds(bounded, change, final):
    with lobatto.Simulation(plate(IFBOUNDED=bounded), FINTIME=600) as run:
        run.advance(10)
        run.set(**change)
        assert run.solve().verdict
        assert run.measure("back.temp") == pytest.approx(final, abs=0.002)


def test_a_checkpoint_goes_on_with_a_hotter_wall(tmp_path):
    with lobatto.Simulation(plate(IFBOUNDED=True), FINTIME=600) as run:
        run.advance(10)
        run.save(tmp_path / "early")
    with lobatto.Simulation(plate(IFBOUNDED=True), FINTIME=600, WALL=350) as run:
        run.resume(tmp_path / "early")
        assert run.solve().verdict
        assert run.measure("back.temp") == pytest.approx(350, abs=0.002)


def test_the_step_is_still_controlled_when_a_field_is_written_after_each():
    with lobatto.Simulation(plate()) as run:
        for time in run.steps():
            run["temperature"] = run["temperature"]
            assert run.measure("back.temp") == pytest.approx(293.15 + 20 * mode(time), abs=0.01)


def test_the_step_follows_the_decay_of_what_was_written():
    with lobatto.Simulation(plate()) as run:
        run.advance(200)
        run["temperature"] = run["temperature"] + 20 * np.sin(np.pi * run["x"] / 0.04)
        for time in run.steps():
            exact = 293.15 + 20 * (mode(time) + mode(time - 200))
            assert run.measure("back.temp") == pytest.approx(exact, abs=0.03)


def test_writing_a_field_as_it_is_leaves_the_verdict_alone():
    with lobatto.Simulation(plate(DT=-5)) as run:
        for _ in run.steps():
            run["temperature"] = run["temperature"]
        assert run.verdict.errors["temperature"] == pytest.approx(
            lobatto.solve(plate(DT=-5)).verdict.errors["temperature"], rel=1e-3, abs=1e-9)


def test_a_new_capacity_leaves_the_balance_of_energy_closed():
    with lobatto.Simulation(plate(), FINTIME=60) as run:
        run.advance(20)
        run.set(RHOCP=7.2e6)
        verdict = run.solve().verdict
        assert verdict and verdict.balances["energy"]["relative"] < 1e-3
        assert run.measure("back.temp") == pytest.approx(293.15 + 20 * mode(20 + 40 / 2), abs=0.02)


def test_a_field_takes_augmented_assignment():
    with lobatto.Simulation(plate()) as run:
        before = run["temperature"]
        run["temperature"] += 100 * run["x"]
        assert run.measure("back.temp") == pytest.approx(315.15)
        assert type(before.max()) is np.float64 and before.max() == pytest.approx(313.15)
        assert type(before + 1) is np.ndarray
        with pytest.raises(ValueError, match="read-only"):
            run["temperature"][0] += 1


def test_masked_values_are_refused():
    with lobatto.Simulation(plate()) as run:
        with pytest.raises(lobatto.InputError, match="not a finite number"):
            run["temperature"] = np.ma.masked_greater(run["temperature"], 300)
        run.on_source("temperature", lambda x: np.ma.sqrt(x - 0.01))
        with pytest.raises(lobatto.InputError, match="no finite value"):
            run.step()


def test_no_settings_change_nothing():
    case = plate()
    case.set(**{})
    assert case.text == plate().text


def test_a_fortran_file_that_gives_up_has_its_reason_in_the_exception(tmp_path, capfd):
    plate().save(str(tmp_path / "plate"))
    (tmp_path / "plate.user").write_text("""\
      subroutine userchk
      include 'SIZE'
      include 'TOTAL'
      if (istep.eq.2) call exitti('too hot$', 7)
      end
""")
    with pytest.raises(lobatto.RunError, match="ends the run at step 2: too hot 7$"):
        lobatto.solve(tmp_path / "plate")
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("each_step", [None, lambda run: None])
def test_a_steady_problem_is_solved_again_with_the_new_values_of_its_function(each_step):
    with lobatto.Simulation(plate(IFTRAN=False)) as run:
        run.on_source("temperature", lambda: power)
        for power in (1e6, 3e6):
            assert run.solve(each_step).maximum("temperature") == pytest.approx(
                293.15 + power * 0.02**2 / 30, abs=1e-4)


@pytest.mark.parametrize("each_step", [None, lambda run: None])
@pytest.mark.parametrize("change", ["setting", "field", "function"])
def test_an_ended_run_does_not_pass_for_that_of_new_values(change, each_step):
    with lobatto.Simulation(plate(DT=-1), FINTIME=5) as run:
        if change == "function":
            run.on_source("temperature", lambda: 0)
        run.solve(each_step)
        if change == "setting":
            run.set(POWER=1e6)
        elif change == "field":
            run["temperature"] += 10 * run["x"]
        with pytest.raises(lobatto.InputError, match="solved to its end.*raise FINTIME"):
            run.solve(each_step)
        run.set(FINTIME=6)
        assert run.solve(each_step).time == 6


def test_a_loop_may_change_a_setting_after_its_last_step():
    with lobatto.Simulation(plate(DT=-1), FINTIME=3) as run:
        for time in run.steps():
            run.set(POWER=time)
        assert run.solve().time == run.solve().time == 3
