"""INLET-TEMP, pressure inlets, flat inflows, and temperatures with a large mean."""
import shutil

import numpy as np
import pytest
from pytest import approx

from conftest import ROOT
from lobatto.results import read_history

# A plug flow at Peclet number 2 is heated by 6, enters at 300 and leaves freely.
PLUG = "set CONDUCT=1.5 RHOCP=3 QVOL=6 NORDER=7; bc left INLET-TEMP 300;"
CARRIED = "equation flow off heat on convection on; initial UX=1, TEMP=300;"
PLANE = "box 0,1:3 0,0.5;"
CHANNEL = ("equation advection on; set DENSITY=1000 VISCOS=1e-3 IFBACKFLOW=T;"
           "box 0,0.02:3 0,0.002:2; object add in left; integral in;")


def danckwerts(x):
    return 301 + 2 * x - np.exp(2 * x - 2)


@pytest.mark.parametrize("mesh, scheme, ranks, error", [
    pytest.param(PLANE, "IFTRAN=F", 1, 1e-7, marks=pytest.mark.sanitize),
    ("dimension axisymmetric;" + PLANE, "IFTRAN=F", 1, 1e-7),
    ("dimension 3; box 0,1:3 0,0.5 0,0.5;", "IFTRAN=F", 2, 1e-7),
    (PLANE, "FINTIME=12", 1, 1e-5), (PLANE, "FINTIME=12 IFCHAR=T", 1, 0.03)])
def test_danckwerts_inlet(solve, mesh, scheme, ranks, error):
    dump = solve(mesh + CARRIED + PLUG + f"bc rest INSULATED; set {scheme}", ranks=ranks)
    assert dump["T"][0] == approx(danckwerts(dump["X"][0]), abs=error)


def test_scalar_in_a_darcy_flow_leaves_through_an_inlet(solve):
    """At the far end the condition is that of an outflow, whatever its value."""
    dump = solve(PLANE + "equation flow off unsteady off darcy on; scalars 2;"
                 "bc left TEMP 1 field=scalar1; bc right TEMP 0 field=scalar1;"
                 "bc rest INSULATED field=scalar1; scalar 2 convection on;"
                 "material set all QVOL=6 FRACTION=0.25 CONDUCT=6 RHOCP=3 field=scalar2;"
                 "bc left INLET-TEMP 300+X field=scalar2; bc right INLET-TEMP 7 field=scalar2;"
                 "bc rest INSULATED field=scalar2; set NORDER=7")
    assert dump["S2"][0] == approx(danckwerts(dump["X"][0]), abs=1e-6)


def test_inlet_on_a_moving_mesh(solve):
    """A piston draws fluid in, so the mean temperature is that of the mixture."""
    dump = solve(PLANE + "equation heat on moving on; bc left OUTFLOW/N; bc right MOVING-WALL 1,0;"
                 "bc rest SYMMETRY; bc left INLET-TEMP 350; bc rest INSULATED;"
                 "initial UX=1, TEMP=300; set CONDUCT=1e4 FINTIME=1 DT=-0.005 TORDER=3")
    assert dump["T"] == approx(325, abs=0.01)


def test_inlet_needs_convection(command):
    command("pre", "case", "-e", "new;" + PLANE + CARRIED + PLUG + "bc rest INSULATED")
    said = command("nek", "case", "--set", "IFADVC=F", "--set", "FINTIME=1", status=2).stderr
    assert "INLET-TEMP" in said and "IFADVC" in said


@pytest.mark.parametrize("drive, scheme, ranks", [
    ("bc left OUTFLOW/N 101328; bc right OUTFLOW/N 101325", "IFTRAN=F", 1),
    ("bc left OUTFLOW/N 3; bc right OUTFLOW/N 0", "FINTIME=6", 2),
    ("bc left,right OUTFLOW/N; force FFX=0.15", "IFTRAN=F", 1)])
def test_backflow_traction_spares_an_inlet(solve, tmp_path, drive, scheme, ranks):
    solve(CHANNEL + f"{drive}; bc rest WALL; set {scheme}", ranks=ranks)
    assert -read_history(tmp_path / "case.his")["in.flow"][-1] == approx(1e-4, rel=1e-4)


def test_fast_pressure_inlet_is_stable_and_right(solve, tmp_path):
    """The flow starts from rest, and passes a Reynolds number of 1500. Its rate is a series."""
    solve(CHANNEL + "bc left OUTFLOW/N 60; bc right OUTFLOW/N 0; bc rest WALL;"
          "set FINTIME=2 NORDER=6")
    odd = np.arange(1, 9, 2) * np.pi
    exact = 2e-3 * (1 - np.sum(96 / odd**4 * np.exp(-odd**2 / 2)))
    assert -read_history(tmp_path / "case.his")["in.flow"][-1] == approx(exact, rel=1e-4)


def test_inlet_beside_a_hot_wall_makes_no_heat(solve, tmp_path):
    """The mesh is far too coarse for the corner."""
    solve("equation unsteady off heat on; box 0,4:4 0,1; set RHOCP=300; inflow left FLOW=1 "
          "PROFILE=flat; bc right OUTFLOW; bc rest WALL; bc left INLET-TEMP 300;"
          "bc bottom FLUX 75; bc rest INSULATED; object add out right; integral out")
    assert read_history(tmp_path / "case.his")["out.bulk_temp"][-1] == approx(301, abs=1e-4)


@pytest.mark.parametrize("mesh", ["box 0,1:2 0,1:2", "dimension 3; box 0,1 0,1:2 0,1"])
def test_flat_inflow_delivers_its_flow(solve, tmp_path, mesh):
    solve(f"equation unsteady off; {mesh}; inflow left FLOW=0.3 PROFILE=flat; bc right OUTFLOW;"
          "bc rest WALL; object add out right; integral out")
    assert read_history(tmp_path / "case.his")["out.flow"][-1] == approx(0.3, rel=1e-6)


@pytest.mark.parametrize("scheme", ["IFTRAN=F", "FINTIME=1 DT=-0.02"])
@pytest.mark.parametrize("exit, reference", [("OUTFLOW", "TREF=T0"), ("WALL", "")])
def test_kelvin_is_as_good_as_celsius(command, nek, scheme, exit, reference):
    """A millikelvin drives the flow, between curved walls. A closed domain needs no TREF."""
    dumps = []
    for level in 0, 300:
        command("pre", "case", "-e", f"new; equation advection on heat on; constant T0={level};"
                "annulus 1,2:2 0,360:8; bc inner TEMP T0+1e-3; bc rest TEMP T0;"
                f"bc Y>1.6 {exit}; bc rest WALL; set BETAG=1e5 {reference} {scheme};"
                + ("" if "IFTRAN" in scheme else "initial TEMP=T0"))
        dumps.append(nek(None))
    celsius, kelvin = dumps
    assert kelvin["T"] - 300 == approx(celsius["T"], abs=1e-8)
    assert kelvin["U"] == approx(celsius["U"], abs=1e-5 * np.abs(celsius["U"]).max())


def test_cold_plate_gives_all_its_heat_to_the_water(nek, tmp_path):
    shutil.copy(ROOT / "examples/cold-plate/cold-plate.rea", tmp_path / "case.rea")
    nek(None)
    rise = read_history(tmp_path / "case.his")["outlet.bulk_temp"][-1] - 293
    assert rise == approx(400 / (998 * 4182 * 1e-5), rel=1e-5)
