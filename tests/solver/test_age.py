"""The mean age of the fluid, which also shows that a model needs only its folder and a row."""
import json
import shutil

import numpy as np
import pytest
from pytest import approx

from lobatto.results import read_dump, read_history

PLANE, PIPE = "box 0,1:3 0,0.5;", "dimension axisymmetric; box 0,1:3 0,0.5;"
DUCT = "dimension 3; box 0,1:3 0,0.5 0,0.5;"
# The age has the kinematic viscosity 0.5, so the Peclet number is 4.
PLUG = ("equation age on; set DENSITY=3 VISCOS=1.5 NORDER=8; initial UX=2;"
        "bc left VELOCITY 2,0; bc right OUTFLOW; bc rest SYMMETRY;")
# Water passes over a cavity, in which it turns round and round.
CAVITY = ("equation unsteady off advection on age on; set DENSITY=1000 VISCOS=1e-3 NORDER=7;"
          "box 0,0.01,0.02,0.04 0,0.005,0.01; box 0.01,0.02 -0.01,0;"
          "object add out X=0.04; integral out; probe low 0.015,-0.008;")
CAVITY_VOLUME = 5e-4


def plug_age(x):
    return x / 2 + (1 - np.exp(4 * x - 4)) / 8


@pytest.mark.parametrize("mesh, scheme, ranks, error", [
    pytest.param(PLANE, "IFTRAN=F", 1, 1e-8, marks=pytest.mark.sanitize),
    (PIPE, "IFTRAN=F", 1, 1e-8), (DUCT, "IFTRAN=F", 2, 1e-8), (PLANE, "FINTIME=6", 1, 1e-6)])
def test_plug_flow(solve, tmp_path, mesh, scheme, ranks, error):
    dump = solve(mesh + PLUG + f"set {scheme}", ranks=ranks)
    assert dump["S1"][0] == approx(plug_age(dump["X"][0]), abs=error)
    summary = json.loads((tmp_path / "case.json").read_text())
    assert summary["status"] == "ok" and summary["parameters"]["IFAGE"] is True
    assert "age" in summary["balances"]


def test_given_velocity(solve):
    dump = solve(PLANE + "equation unsteady off flow off heat on convection on age on;"
                 "initial UX=2; bc left TEMP 1; bc rest INSULATED; set AGEDIFF=0.5 NORDER=8")
    assert dump["S1"][0] == approx(plug_age(dump["X"][0]), abs=1e-8)


@pytest.mark.parametrize("inlet", ["VELOCITY 40*Y*(0.01-Y),0", "OUTFLOW/N 3e-3"])
def test_fluid_leaves_at_the_age_of_volume_over_flow_rate(solve, tmp_path, inlet):
    solve(CAVITY + f"bc X=0 {inlet}; bc X=0.04 OUTFLOW; bc rest WALL")
    history = read_history(tmp_path / "case.his")
    mean = history["out.bulk_age"][-1]
    assert mean == approx(CAVITY_VOLUME / history["out.flow"][-1], rel=2e-5)
    assert history["low.age"][-1] > mean


def test_closed_flow_ages_with_the_clock_and_has_no_steady_state(solve, command):
    dump = solve(PLANE + "equation age on; bc top VELOCITY X*(1-X),0; bc rest WALL;"
                 "set FINTIME=0.25")
    assert dump["S1"] == approx(0.25, abs=1e-9)
    said = command("nek", "case", "--set", "IFTRAN=F", status=2).stderr
    assert "IFAGE" in said and "no fluid enters" in said


def test_beside_a_scalar_and_a_swirl_from_pre_to_post(solve, command, tmp_path):
    """A scalar is made at the rate AGE, which gives the second moment of the residence times."""
    solve(PIPE + "set IFSWIRL=T; scalars 1;" + PLUG.replace("2,0", "2,0,Y") +
          "bc left INLET-TEMP 0 field=scalar1; bc rest INSULATED field=scalar1;"
          "material set all QVOL=AGE field=scalar1; object add out right; integral out;"
          "set IFTRAN=F")
    mean = 1 / 4 + (1 - (1 - np.exp(-4)) / 4) / 8
    assert read_history(tmp_path / "case.his")["out.bulk_ps1"][-1] == approx(mean / 2, rel=1e-7)
    names, values = command("post", "case", "--probe", "0,0.25").stdout.splitlines()[-2:]
    found = dict(zip(names.lstrip("#").split(), map(float, values.split())))
    assert found["age"] == approx(plug_age(0), rel=1e-7) and found["uz"] == approx(0.25)
    assert "scalar1" in found and "scalar2" not in found
    command("post", "case", "-e", "save case.vtu")
    assert b'Name="age"' in (tmp_path / "case.vtu").read_bytes()


def test_continue(solve, command, tmp_path):
    whole = solve(PLANE + PLUG + "set NSTEPS=12 DT=-0.005")
    shutil.copy(tmp_path / "case.rea", tmp_path / "part.rea")
    command("nek", "part", "--set", "NSTEPS=5")
    command("nek", "part", "--continue", "-n", 2)
    assert read_dump(tmp_path / "part.fld")["S1"] == approx(whole["S1"], abs=1e-9)


@pytest.mark.parametrize("session, words", [
    ("equation flow off heat on; bc all TEMP 1", "needs a velocity"),
    ("equation flow off darcy on; scalars 1; bc all TEMP X field=scalar1", "Darcy"),
    ("material set all VISCOS=1+X; bc all OUTFLOW", "AGEDIFF")])
def test_refusals(command, session, words):
    command("pre", "case", "-e", f"new; {PLANE} equation unsteady off; {session}")
    said = command("nek", "case", "--set", "IFAGE=T", status=2).stderr
    assert "IFAGE" in said and words in said
