"""TORDER 1, 2 and 3 give those orders in time, on fixed and on varying steps.

The solution is a low polynomial in space, so all of the error comes from the time steps.
"""
import numpy as np
import pytest
from sympy import cos, sin

from exact import Exact, curl, t, x, y
from lobatto.mesh import box
from lobatto.results import read_history
from lobatto.session import INSULATED, Session

MESH = box((0, 0.4, 1), (0, 0.55, 1))
PROPERTIES = dict(DENSITY=2, VISCOS=0.5, RHOCP=3, CONDUCT=2, NORDER=7)
END = 2

FLOW = Exact(curl((1 + 0.6 * sin(4 * t)) * (x**2 * y**2 / 2 + y**3 / 3 + x**3 / 4 + y / 2)),
             cos(3 * t) * x * y**2, cos(5 * t) * x**2 * y + sin(3 * t) * (x + y**3))

orders = pytest.mark.parametrize("order", [1, 2, 3])


def assert_order(exact, dumps, name, order, end=END):
    errors = [exact.error(dump, name) for dump in dumps]
    rate = -np.polyfit(np.log([dump.step for dump in dumps]), np.log(errors), 1)[0]
    assert all(dump.time == pytest.approx(end, abs=1e-10) for dump in dumps)
    assert order - 0.2 < rate < order + 0.5, f"{name}: rate {rate:.2f} from {errors}"


@orders
def test_flow_and_heat_on_fixed_steps(nek, split, order):
    session = FLOW.forced_session(MESH, **PROPERTIES, IFSPLIT=split, TORDER=order)
    dumps = [nek(session, DT=-END / steps, NSTEPS=steps) for steps in (400, 800, 1600)]
    assert_order(FLOW, dumps, "U", order)
    assert_order(FLOW, dumps, "T", order)


def test_the_first_steps_keep_third_order(nek, split):
    """The run is too short for diffusion to hide a start of lower order."""
    session = FLOW.forced_session(MESH, **PROPERTIES, IFSPLIT=split)
    dumps = [nek(session, DT=-0.05 / steps, NSTEPS=steps) for steps in (20, 40, 80)]
    assert_order(FLOW, dumps, "U", 3, end=0.05)
    assert_order(FLOW, dumps, "T", 3, end=0.05)


@orders
def test_flow_and_heat_on_varying_steps(nek, tmp_path, split, order):
    """The speed swings by a factor of four, and COURANT makes the step follow it."""
    session = FLOW.forced_session(MESH, **PROPERTIES, IFSPLIT=split, TORDER=order, FINTIME=END)
    session.probes["middle"] = (0.5, 0.5)
    dumps = [nek(session, COURANT=courant) for courant in (0.2, 0.1, 0.05)]
    assert_order(FLOW, dumps, "U", order)
    assert_order(FLOW, dumps, "T", order)

    times, *_ = read_history(tmp_path / "case.his").values()
    steps = np.diff(times[(times > 0.2) & (times < END - 0.1)])
    assert steps.max() > 2 * steps.min()


@orders
@pytest.mark.sanitize
def test_conduction(nek, order):
    exact = Exact(temperature=FLOW.temperature)
    session = exact.forced_session(MESH, **PROPERTIES, TORDER=order)
    dumps = [nek(session, DT=-END / steps, NSTEPS=steps) for steps in (200, 400, 800)]
    assert_order(exact, dumps, "T", order)


@orders
def test_a_raw_start_is_of_second_order(nek, order):
    """dT/dt = -T is all explicit, so only the first step, which is Euler's, limits the order."""
    session = Session(MESH, dict(NORDER=3, TOLREL=1e-9, TORDER=order, IFRAWSTART=True),
                      thermal=INSULATED, initial=dict(TEMP="1"), forcing=dict(QVOL="-TEMP"))
    errors = [np.abs(nek(session, DT=-1 / steps, NSTEPS=steps)["T"] - np.exp(-1)).max()
              for steps in (40, 80)]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(2, abs=0.2)


@pytest.mark.parametrize("length, level, rise, ranks", [(1, 0, 1, 1), (1e-6, 300, 1e-3, 2),
                                                        (1e4, 0, 1e-25, 1)])
@pytest.mark.parametrize("dim", [2, 3])
def test_characteristics_in_single_precision_in_any_units(solve, dim, length, level, rise, ranks):
    """A wave goes through a deformed periodic box, in an odd number of batches. Tight tolerances
    take the stages in double precision."""
    sides = "left,right,bottom,top" + ",floor,ceiling" * (dim == 3)
    lines = [f"0,{length}:{count}" for count in ((7, 3) if dim == 2 else (3, 3, 2))]
    commands = f"""dimension {dim}; equation flow off heat on convection on characteristics on
        set NORDER=9 CONDUCT={1e-12 * length**2} TORDER=3 DT=-0.04 NSTEPS=5
        let WAVE={2 * np.pi / length}; box {" ".join(lines)}; bc {sides} PERIODIC
        deform X=X+0.2/WAVE*SIN(WAVE*X)*SIN(WAVE*Y)
        initial UX={length} UY={length / 2} TEMP={level}+{rise}*SIN(WAVE*(X+Y))"""
    single, double = (solve(commands, ranks=ranks, TOLREL=tolrel) for tolrel in (1e-6, 1e-9))
    x, y = single["X"][:2] / length
    exact = np.sin(2 * np.pi * (x + y - 1.5 * single.time))
    assert np.abs((single["T"] - level) / rise - exact).max() < 1e-4
    assert 1e-9 < ((single["T"] - double["T"]) / rise).std() < 1e-6
