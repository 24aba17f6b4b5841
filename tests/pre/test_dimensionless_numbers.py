"""The numbers that pre shows, against their definitions."""
import numpy as np
import pytest

from conftest import ROOT

WATER = "equation advection on heat on; set DENSITY=998 VISCOS=1.002e-3 RHOCP=998*4182 CONDUCT=0.6;"
NU, ALPHA = 1.002e-3 / 998, 0.6 / (998 * 4182)
CHANNEL = "equation advection on; box 0,4:2 0,0.5:2; bc right OUTFLOW; bc top,bottom WALL;"
SLOT = WATER + "box 0,0.02:2 0,0.1:2; bc all WALL; bc left TEMP 303.15; bc right TEMP 293.15;" \
    "bc rest INSULATED;"


class Shown(dict):
    """Each symbol's value, or None if it is unknown; `why` has the words after it."""

    def __init__(self, said):
        rows = [line.split(None, 2) for line in said.splitlines() if not line.startswith("Note")]
        super().__init__({row[0]: None if row[1] == "unknown" else float(row[1]) for row in rows})
        self.why = {row[0]: row[2] for row in rows}

    def agrees(self, **expected):
        assert {key: self[key] for key in expected} == pytest.approx(expected, rel=6e-4)
        return self


@pytest.fixture
def numbers(command):
    def run(commands, name="case"):
        return Shown(command("pre", name, "-e", commands + "; numbers; quit").stdout)
    return run


@pytest.mark.parametrize("example, expected", [
    ("cavity/cavity", dict(Re=1000)), ("cylinder/cylinder", dict(Re=100, L=1)),
    ("step/step", dict(Re=800)), ("schaefer-turek/2d-3", dict(Re=100, U=1)),
    ("graetz/graetz", dict(Pe=1500)), ("heated-cavity/heated-cavity", dict(Ra=1e6, Pr=0.71)),
    ("taylor-couette/taylor-couette", dict(Re=68.4)), ("duct/duct", dict(Re=20)),
    ("turbulent-pipe/turbulent-pipe", dict(Re=1e5))])
def test_the_published_cases(numbers, example, expected):
    numbers("", ROOT / "examples" / example).agrees(**expected)


@pytest.mark.sanitize
@pytest.mark.parametrize("pipe", [
    "dimension axisymmetric; box 0,0.5:3 0,0.0125:2; inflow left FLOW=2e-5; bc right OUTFLOW",
    "pipe 0.0125 2 1; extrude 0,0.5:2; inflow floor FLOW=2e-5; bc ceiling OUTFLOW",
    "pipe 0.0125 2 1; element delete Y<0; extrude 0,0.5; bc Y=0 SYMMETRY; bc ceiling OUTFLOW;"
    "bc floor VELOCITY 0, 0, 4e-5/(PI*0.0125**2)*(1 - (X**2 + Y**2)/0.0125**2)",
    "pipe 0.0125 2 1; extrude 0,0.1:3; bc floor,ceiling PERIODIC; set FLOWAXIS=3 FLOWRATE=2e-5",
    "dimension axisymmetric; box 0,0.5 0,0.0125; bc right OUTFLOW;"
    "bc left VELOCITY-LOCAL -2e-5/(PI*0.0125**2)"])
def test_water_in_a_pipe(numbers, pipe):
    reynolds = 4 * 2e-5 / (np.pi * 0.025 * NU)
    shown = numbers(WATER + pipe + "; bc rest WALL").agrees(
        Re=reynolds, Pr=NU / ALPHA, Pe=reynolds * NU / ALPHA, L=0.025)
    assert "hydraulic diameter" in shown.why["L"] and "mean speed" in shown.why["U"]
    assert "Ra" not in shown


def test_negative_properties_and_scalars(numbers):
    numbers(CHANNEL + "bc left VELOCITY 3, 0; equation heat on; scalars 2; scalar 2 convection off;"
            "set VISCOS=-40 CONDUCT=-200 CONDUCT1=-1000 RHOCP1=2 CONDUCT2=0.5 RHOCP2=1").agrees(
        Re=120, Pr=5, Pe=600, Sc1=50, Pe1=6000, Sc2=0.05)


def test_materials_take_precedence_and_solids_do_not_count(numbers):
    shown = numbers(WATER + "box 0,4:2 -1,0,1:2; material assign 1 Y<0; material set 1 CONDUCT=400;"
                    "material set 0 VISCOS=2.004e-3; bc left VELOCITY 1e-3, 0; bc right OUTFLOW;"
                    "bc rest WALL")
    shown.agrees(L=2, Re=1e-3 / NU, Pr=2 * NU / ALPHA)
    two = numbers(CHANNEL + "bc left VELOCITY 1, 0; material assign -1 Y>0.25;"
                  "material set -1 VISCOS=0.1 DENSITY=3")
    assert (two["Re[0]"], two["Re[-1]"]) == (1, 30)


def test_a_pulse_is_taken_at_its_peak(numbers):
    pulse = CHANNEL + "bc left VELOCITY 1 + 0.5*SIN(2*PI*TIME), 0;"
    assert "peak" in numbers(pulse + "set FINTIME=256").agrees(U=1.5).why["U"]
    assert numbers(pulse + "set NSTEPS=10")["Re"] is None


def test_an_oblique_stream_round_a_body(numbers):
    numbers("equation advection on; set VISCOS=0.01; ogrid 0.2 3 4 2; bc cylinder WALL;"
            "bc left,bottom VELOCITY 4, 3; bc rest OUTFLOW").agrees(U=5, L=0.4, Re=200)


def test_rayleigh_in_kelvin(numbers):
    rayleigh = 2.07e-4 * 9.81 * 10 * 0.02**3 / (NU * ALPHA)
    shown = numbers(SLOT + "set BETAG=2.07e-4*9.81 TREF=298.15").agrees(Ra=rayleigh, dT=10, H=0.02)
    assert shown["Re"] is None and shown["Pe"] is None and "REFSPEED" in shown.why["U"]
    numbers(SLOT + "force FFY = 2.07e-4*9.81*(TEMP - 298)").agrees(Ra=rayleigh)
    numbers(SLOT + "set BETAG=2.07e-4*9.81 REFLENGTH=0.1 REFDELTAT=2 REFSPEED=0.01").agrees(
        Ra=25 * rayleigh, Re=1e-3 / NU)
    warm = numbers(SLOT + "material set all VISCOS=1.002e-3*EXP(0.1*(303.15 - TEMP))")
    assert "298.15" in warm.agrees(Pr=np.exp(0.5) * NU / ALPHA).why["nu"]


@pytest.mark.parametrize("commands, symbol, reason", [
    ("equation advection on", "U", "no mesh"),
    ("box 0,4 0,1; bc left VELOCITY 1, 0; bc top WALL", "L", "no boundary condition"),
    (CHANNEL + "bc left OUTFLOW 5; initial UX=1", "U", "result of the run"),
    (CHANNEL + "bc left VELOCITY 1 - UY, 0", "U", "before the run"),
    (CHANNEL + "bc left VELOCITY 1, 0; material set all VISCOS=1 + Y", "nu", "no one value"),
    (CHANNEL + "bc left VELOCITY 1, 0; bc top,bottom SYMMETRY", "L", "REFLENGTH"),
    (SLOT + "set BETAG=1; bc left FLUX 100", "dT", "REFDELTAT"),
    (SLOT + "set BETAG=1; bc top TEMP 293.15", "H", "no gap")])
def test_what_cannot_be_known_is_not_guessed(numbers, commands, symbol, reason):
    shown = numbers(commands)
    assert shown[symbol] is None and reason in shown.why[symbol]
    assert shown["Ra" if symbol in ("dT", "H") else "Re"] is None


def test_given_scales_are_saved_and_leave_the_solution_alone(command, numbers, solve):
    steady = CHANNEL + "equation unsteady off; bc left VELOCITY Y*(0.5 - Y), 0;"
    plain = solve(steady)["U"]
    assert np.array_equal(solve(steady + "set REFLENGTH=3 REFSPEED=7")["U"], plain)
    assert "REFSPEED" in numbers("").agrees(Re=21).why["U"]


def test_parameters_by_group(command):
    def listed(commands):
        return command("pre", "-e", commands + "; parameters grouped").stdout
    said = listed("equation heat on age on; scalars 1; set VPROJECT=3 PPROJECT=4")
    assert "VPROJECT" not in said and "PPROJECT" not in said
    groups, heading = {}, None
    for line in said.splitlines():
        if line.startswith(" "):
            groups[line.split()[0]] = heading, line
        else:
            heading = line
    for name, group, unit in [("VISCOS", "Fluid", "Pa s"), ("CONDUCT", "Heat transfer", "W/(m K)"),
                              ("CONDUCT1", "Passive scalars", "m²/s"), ("DT", "Time stepping", "s"),
                              ("AGEDIFF", "The mean age", "m²/s")]:
        assert groups[name][0] == group and groups[name][1].endswith(f": {unit}]")
    assert "RHOCP" in listed("equation unsteady off heat on")
    assert "RHOCP" not in listed("equation unsteady off flow off heat on")
