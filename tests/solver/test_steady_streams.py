"""Newton's method by iteration, on flows that pass through their domain."""
import re

import numpy as np
import pytest

from lobatto.results import read_history

# A quarter of a square duct of water, 1 mm across, under a copper lid.
DUCT = """equation advection on heat on unsteady off
    set DENSITY=998 VISCOS=1e-3 RHOCP=998*4182 CONDUCT=0.6
    box 0,{length}e-3:{along} 0,0.5e-3:{across},0.7e-3 0,0.5e-3:{across}
    material assign 1 Y>0.5e-3; material set 1 CONDUCT=400
    boundary name "X<1e-9 .AND. Y<0.5e-3" in; boundary name "X>{length}e-3-1e-9 .AND. Y<0.5e-3" out
    inflow in FLOW=0.1*0.25e-6; bc out OUTFLOW; bc bottom,floor SYMMETRY; bc rest WALL
    bc in INLET-TEMP 300; bc top FLUX 1e4; bc rest INSULATED
    object add out out; integral out
    probe a {length}e-3/2,0,0; probe b {length}e-3*3/4,0,0"""


@pytest.fixture(autouse=True)
def no_factors(monkeypatch):
    monkeypatch.setenv("LOBATTO_FACTOR_MB", "0")


@pytest.fixture
def stream(command, tmp_path):
    """Returns the GMRES iterations of each Newton step, and the history's row."""
    def solve(commands, ranks=1):
        command("pre", "case", "-e", "new;" + commands)
        said = command("nek", "case", "-n", ranks).stdout
        history = read_history(tmp_path / "case.his")
        return ([int(count) for count in re.findall(r"GMRES (\d+)", said)],
                {name: values[-1] for name, values in history.items()})
    return solve


@pytest.mark.parametrize("length, along, across, ranks", [
    pytest.param(20, 5, 1, 3, marks=pytest.mark.sanitize), (20, 5, 1, 1), (160, 40, 1, 1),
    (20, 10, 2, 1)])
def test_a_duct_takes_few_iterations_at_any_length(stream, length, along, across, ranks):
    counts, row = stream(DUCT.format(length=length, along=along, across=across), ranks)
    assert max(counts) < 60 and sum(counts) < 400
    odd = np.arange(1, 200, 2)
    mean = (1 - 192 / np.pi**5 * np.sum(np.tanh(odd * np.pi / 2) / odd**5)) / 12
    assert row["a.pressure"] - row["b.pressure"] == pytest.approx(0.1 / mean * length / 4, rel=2e-3)
    heat = 1e4 * length * 1e-3 * 0.5e-3
    assert row["out.bulk_temp"] - 300 == pytest.approx(heat / (998 * 4182 * 0.25e-7), rel=2e-4)


def test_a_fast_reaction_is_preconditioned(stream):
    """dc/dx = -k c^2 in a plug flow, with hardly any diffusion."""
    counts, row = stream("""equation flow off heat on convection on unsteady off; set CONDUCT=1e-7
        set NORDER=8; box 0,1:8:2 0,0.1 0,0.1; initial UX=1; force QVOL=-400*TEMP*ABS(TEMP)
        bc left TEMP 1; bc rest INSULATED; probe a 0.5,0.05,0.05""")
    assert max(counts) < 40 and row["a.temp"] == pytest.approx(1 / 201, rel=1e-3)


def test_strong_eddies_fall_back_on_the_other_preconditioner(stream, monkeypatch):
    """A driven cavity with a vent, which makes it an open domain."""
    cavity = """equation advection on unsteady off; set VISCOS=1/2500 NORDER=7
        box 0,0.5:3:1.5,1:3:1/1.5 0,0.5:3:1.5,1:3:1/1.5; bc top VELOCITY 16*X**2*(1 - X)**2, 0
        bc @0.02,0 OUTFLOW; bc rest WALL; probe a 0.5,0.2"""
    counts, row = stream(cavity)
    monkeypatch.delenv("LOBATTO_FACTOR_MB")
    assert counts.count(200) >= 2
    assert row["a.ux"] == pytest.approx(stream(cavity)[1]["a.ux"], rel=1e-6)
