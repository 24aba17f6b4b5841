"""Sources, fluxes and capacities that depend on the solution, against exact solutions."""
import re
from math import erf

import numpy as np
import pytest
from numpy.polynomial.legendre import Legendre
from pytest import approx

from lobatto.results import read_dump, read_history

SLAB = "equation flow off; box 0,1:4 0,0.25; set TOLREL=1e-8 IODOUBLE=1;"
WAX = "equation flow off heat on; set CONDUCT=0.15 RHOCP=2e6;"
LATENT, CAPACITY = 1.5e8, 2e6


def reacting(*sources):
    """Scalars with these sources, insulated wherever nothing has been said."""
    return "".join(f"material set all QVOL={source} field=scalar{k};"
                   f"bc rest INSULATED field=scalar{k};" for k, source in enumerate(sources, 1))


def mean(dump, values):
    """Over a mesh of equal rectangles, by the GLL rule."""
    polynomial = Legendre.basis(dump.norder - 1)
    weights = polynomial(np.r_[-1, polynomial.deriv().roots(), 1])**-2
    return np.average(values.reshape(-1, dump.norder**2).mean(0),
                      weights=np.outer(weights, weights).ravel())


def peak(width):
    return f"{CAPACITY} + {LATENT}/({width}*SQRT(PI))*EXP(-((TEMP - 320)/{width})**2)"


@pytest.mark.parametrize("order", [1, 2, 3])
def test_reactions_keep_the_order_in_time(solve, order):
    """A + A -> B, and B decays by a rate that is chosen to give B = t / (1 + t)^2."""
    session = (SLAB + "scalars 2; initial PS1=1;"
               + reacting("-PS1**2", "PS1**2 - 2*PS1*PS2") + f"set FINTIME=1 TORDER={order}")
    dumps = [solve(session, DT=-step) for step in (0.02, 0.01)]
    for name, exact in ("S1", 0.5), ("S2", 0.25):
        coarse, fine = (np.abs(dump[name] - exact).max() for dump in dumps)
        assert np.log2(coarse / fine) > order - 0.2


@pytest.mark.parametrize("flux, wall", [
    ("-400*PS1", 1 / 401), ("-9900*PS1**2", 0.01), ("-2*PS1/(0.001 + PS1)", 9.97e-4)])
def test_fast_wall_reaction_reaches_its_steady_state(solve, flux, wall):
    dump = solve(SLAB + f"scalars 1; bc left TEMP 1 field=scalar1; bc right FLUX {flux} "
                 "field=scalar1;" + reacting(0) + "initial PS1=1; set DT=-2 FINTIME=40")
    assert dump["S1"][0] == approx(1 + (wall - 1) * dump["X"][0], abs=2e-6)


def test_stiff_perfusion_in_kelvin(solve):
    dump = solve(SLAB + "equation heat on; material set all QVOL=64*(310 - TEMP); bc left TEMP 315;"
                 "bc rest INSULATED; initial TEMP=300; set DT=-5 FINTIME=50 NORDER=9")
    assert dump["T"][0] == approx(310 + 5 * np.cosh(8 - 8 * dump["X"][0]) / np.cosh(8), abs=1e-6)


@pytest.mark.parametrize("ranks", [pytest.param(1, marks=pytest.mark.sanitize), 3])
def test_fast_equilibrium_diffuses_as_one_species(solve, ranks):
    """With B = 3 A, the sum has the mean diffusivity (1 + 3 / 5) / 4."""
    rate = "1e7*(PS1 - PS2/3)"
    dump = solve(SLAB + "scalars 2; initial PS1=1 + COS(PI*X), PS2=3 + 3*COS(PI*X);"
                 + reacting("-" + rate, rate)
                 + "set CONDUCT2=0.2 DT=-0.01 FINTIME=0.2 TORDER=3 NORDER=6", ranks=ranks)
    exact = 1 + np.cos(np.pi * dump["X"][0]) * np.exp(-0.08 * np.pi**2)
    assert dump["S1"][0] == approx(exact, abs=1e-4)
    assert mean(dump, dump["S1"] + dump["S2"]) == approx(4, abs=1e-7)


@pytest.mark.parametrize("rate", [1e2, 1e7])
def test_second_order_reaction_stays_positive_at_any_step(solve, rate):
    dump = solve(SLAB + "scalars 2; initial PS1=1; set DT=-0.1 FINTIME=1;"
                 + reacting(f"-{rate}*PS1**2", f"{rate}*PS1**2"))
    assert 0 < dump["S1"].min() and dump["S1"].max() < 1 / (1 + rate) + 1e-3
    assert dump["S1"] + dump["S2"] == approx(1, abs=1e-8)


def test_reactants_that_have_not_yet_met(command):
    """At first there is only a trace of the product, whose digits must not set the pace."""
    rate = "200*PS1*PS2"
    command("pre", "case", "-e", "new; equation flow off; box 0,1:16 0,0.1; scalars 3;"
            "bc left TEMP 1 field=scalar1; bc right TEMP 1 field=scalar2;"
            + reacting("-" + rate, "-" + rate, rate) + "set FINTIME=0.05")
    steps = re.search(r"in (\d+) steps", command("nek", "case").stdout)
    assert int(steps[1]) < 800


def test_robertson_kinetics(solve):
    """The values at time 40 are those of Hairer and Wanner's stiff test problem."""
    dump = solve(SLAB + "scalars 3; initial PS1=1; set DT=-0.5 FINTIME=40;" + reacting(
        "-0.04*PS1 + 1e4*PS2*PS3", "0.04*PS1 - 1e4*PS2*PS3 - 3e7*PS2**2", "3e7*PS2**2"))
    for name, published in ("S1", 0.7158271), ("S2", 9.185535e-6), ("S3", 0.2841637):
        assert dump[name] == approx(published, rel=5e-4)


@pytest.mark.parametrize("end", [2, 20])
def test_ignition_within_a_step_gives_the_adiabatic_temperature(solve, end):
    """What is left of the fuel goes on falling, far below the range of single precision."""
    rate = "1e9*PS1*EXP(-1e4/TEMP)"
    dump = solve(SLAB + f"equation heat on; scalars 1; material set all QVOL=800*{rate};"
                 f"bc rest INSULATED; initial TEMP=460, PS1=1; set DT=-0.1 FINTIME={end};"
                 + reacting("-" + rate))
    assert dump["T"] == approx(1260, abs=1e-3)


def test_source_that_switches_off(solve):
    """A heater holds 310 K up to sqrt(2 k 10 / Q) = 0.5 from the cold wall."""
    dump = solve(SLAB + "equation heat on; material set all QVOL=IF(TEMP < 310, 80, 0);"
                 "bc left TEMP 300; bc rest INSULATED; initial TEMP=300; set DT=-0.1 FINTIME=3")
    assert dump["T"][0] == approx(310 - 40 * np.maximum(0.5 - dump["X"][0], 0)**2, abs=1e-3)


def test_growth_faster_than_the_step_is_a_failure(command):
    command("pre", "case", "-e", "new;" + SLAB + "scalars 1; initial PS1=1; set DT=-1 FINTIME=2;"
            + reacting("5*PS1"))
    assert "shorten DT" in command("nek", "case", status=1).stderr


def test_stiff_slip_law(solve):
    dump = solve("box 0,1 0,1:2; bc left PERIODIC; bc top VELOCITY 1,0;"
                 "bc bottom SHEAR -99*UX,0; set DT=-0.1 FINTIME=5")
    assert dump["U"][0] == approx(0.01 + 0.99 * dump["X"][1], abs=1e-6)


@pytest.mark.parametrize("capacity", [
    pytest.param(peak(0.002), marks=pytest.mark.sanitize),
    f"{CAPACITY} + IF(ABS(TEMP - 320) < 0.005, {100 * LATENT}, 0)", peak("(0.3 + X)")])
@pytest.mark.parametrize("time, exact", [(1150, 320), (3000, 300 + 1.5e8 / CAPACITY)])
def test_heated_block_takes_its_latent_heat_in_one_step(solve, capacity, time, exact):
    """At the first time it is half molten."""
    dump = solve(WAX + f"box 0,0.01 0,0.01; material set all RHOCP={capacity}; bc rest INSULATED;"
                 f"initial TEMP=300; set QVOL=1e5 FINTIME={time} DT=-{time / 2}")
    assert dump["T"] == approx(exact, abs=5e-3)


def test_melting_follows_neumann(solve, tmp_path):
    """With no heat in the solid, the front is at 2 a sqrt(k t / c), where
    sqrt(pi) a exp(a^2) erf(a) = c dT / L."""
    front = 0.5
    hot = 320 + np.sqrt(np.pi) * front * np.exp(front**2) * erf(front) * LATENT / CAPACITY
    solve(WAX + f"box 0,0.02:16 0,0.001; material set all RHOCP={peak(0.01)}; bc left TEMP {hot};"
          "bc rest INSULATED; initial TEMP=319.95; set FINTIME=3000 DT=-30; probe p 0.005,0")
    history = read_history(tmp_path / "case.his")
    assert history["p.temp"][-1] == approx(hot - (hot - 320) * erf(front / 3) / erf(front),
                                           abs=0.05)


@pytest.mark.parametrize("ranks", [1, 2])
def test_enthalpy_is_conserved_beside_another_material(solve, ranks):
    """Molten wax and cold metal come to the temperature that their enthalpies give."""
    dump = solve(WAX + "box 0,0.01:4 0,0.002; material assign 1 X>0.005;"
                 f"material set 0 RHOCP={peak(0.05)}; material set 1 CONDUCT=20 RHOCP=4e6;"
                 "bc rest INSULATED; initial TEMP=330; set FINTIME=1e5 DT=-5e3 TORDER=1;"
                 "bc right FLUX IF(TIME<5001,-300,0)", ranks=ranks)
    lost = 300 * 5e3 / 0.005
    assert dump["T"] == approx(330 - (lost - LATENT) / 6e6, abs=1e-4)


@pytest.mark.parametrize("scheme, error", [
    ("IFTRAN=F", 0.01), ("FINTIME=60", 0.01), ("FINTIME=60 IFCHAR=T", 0.2)])
def test_flow_carries_the_latent_heat(solve, scheme, error):
    """What leaves has taken 2.5e8 J/m3."""
    dump = solve(WAX + "equation convection on; box 0,0.1:10 0,0.01; initial UX=0.01, TEMP=300;"
                 f"material set all RHOCP={peak(2)}; material set all QVOL=IF(X<0.05,"
                 "1e8*SIN(PI*X/0.05)**2,0); bc left INLET-TEMP 300; bc rest INSULATED;"
                 f"set CONDUCT=40 {scheme}")
    assert dump["T"][0][dump["X"][0] > 0.0999] == approx(350, abs=error)


def test_continued_run_is_the_whole_run(solve, command, nek, tmp_path):
    whole = solve(WAX + f"box 0,0.02:4 0,0.001; material set all RHOCP={peak(0.5)};"
                  "material set all QVOL=1e3*(330 - TEMP); bc left RADIATION 500,5e-8;"
                  "bc rest INSULATED; initial TEMP=310; set FINTIME=600 DT=-20")
    nek(None, FINTIME=300)
    command("nek", "case", "--continue")
    assert read_dump(tmp_path / "case.fld")["T"] == approx(whole["T"], abs=1e-6)
