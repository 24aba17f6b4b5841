"""The balances against exact values, each warning with its remedy, and good results without any."""
import json
import re
from math import erf, exp, log, pi, sin, sqrt

import pytest

from lobatto.results import read_history

HEAT = "equation flow off heat on"
WATER = "set DENSITY=1000 VISCOS=1e-3 RHOCP=4.2e6 CONDUCT=0.6"
STEADY = "equation advection on unsteady off"
# 4 mm by 1 mm; 0.01 m/s carries 42 W/(m K).
CHANNEL = "box 0,4e-3:6 0,1e-3:3; bc right OUTFLOW; bc top,bottom WALL"
FED = "inflow left FLOW=1e-5"


@pytest.fixture
def judge(command, tmp_path):
    """Builds a session if there is a script, solves it, and returns its summary."""
    def solve(script, *options, status=0, **settings):
        if script:
            script = re.sub(r"record (\w+)", r"object add \1 \1; integral \1", script)
            command("pre", "case", "-e", f"new; {script}")
        said = command("nek", "case", *options, status=status,
                       *[f"--set={key}={value}" for key, value in settings.items()]).stdout
        summary = json.loads((tmp_path / "case.json").read_text())
        lines = [f"Warning: {text}" for text in summary["warnings"]]
        if summary["status"] != "stopped":
            assert said.count("Warning:") == len(lines)
            assert said.splitlines()[len(said.splitlines()) - len(lines):] == lines
        assert status or summary["status"] == ("doubtful" if lines else "ok")
        return summary
    return solve


def warning(summary, words):
    found = [text for text in summary["warnings"] if words in text]
    assert len(found) == 1, summary["warnings"]
    return found[0]


def advised(text):
    """The settings that a warning asks for first."""
    key, value = re.search(r"(?:set|with) ([A-Z]+)=(-?[\d.e+-]*\d|[TF])", text).groups()
    return {key: value}


def is_good(summary):
    assert summary["warnings"] == []
    return summary


@pytest.mark.sanitize
@pytest.mark.parametrize("ranks", [1, 3])
def test_a_heated_channel(judge, ranks):
    summary = is_good(judge(
        f"""{STEADY} heat on; {WATER} QVOL=1e7; {CHANNEL}; {FED}; bc left INLET-TEMP 290
        bc top FLUX 5000; bc rest INSULATED; record left; record right; record top""", "-n", ranks))
    mass, energy = summary["balances"]["mass"], summary["balances"]["energy"]
    assert [mass["in"], mass["out"], mass["stored"]] == pytest.approx([0.01, 0.01, 0], rel=1e-8)
    assert [energy[k] for k in ("in", "made", "out")] == pytest.approx([20, 40, 60], rel=1e-5)
    found = summary["integrals"]
    assert found["right.bulk_temp"] == pytest.approx(290 + 60 / 42, abs=2e-5)
    assert found["left.mean_pressure"] == pytest.approx(12e-3 * 0.01 * 4e-3 / 1e-6, rel=1e-7)


def test_the_means_come_last_and_only_walls_get_a_nusselt_number(command, tmp_path):
    names = ("left", "top", "bottom")
    command("pre", "case", "-e", f"""{STEADY} heat on; {WATER}; {CHANNEL}; {FED}; bc left TEMP 290
            bc top FLUX 5000; bc rest INSULATED
            {";".join(f"object add {name} {name}; integral {name}" for name in names)}""")
    table = command("nek", "case").stdout.partition("Nusselt numbers")[2].partition("Converged")[0]
    assert [line.split()[0] for line in table.splitlines()[1:]] == ["top"]
    assert list(read_history(tmp_path / "case.his"))[-7:] == ["bottom.nusselt"] + [
        f"{name}.{mean}" for name in names
        for mean in ("mean_pressure", "bulk_temp")]


def test_a_flux_beside_a_robin_face(judge):
    """A thin fin on long elements: all that the base gives, the side loses."""
    found = judge(f"""{HEAT} unsteady off; set CONDUCT=15; box 0,0.05:3 0,1e-3; bc left TEMP 350
                  bc top CONVECTION 300, 2000; bc rest INSULATED; record left; record top""",
                  NORDER=8)["integrals"]
    assert -found["left.heat"] == pytest.approx(50 * sqrt(2000 * 15 * 1e-3), rel=0.03)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_a_quench_stores_what_its_wall_gives(judge, order):
    """The flux is singular at the start."""
    summary = is_good(judge(f"""{HEAT}; set CONDUCT=40 RHOCP=4e6 FINTIME=10 DT=-0.1 TORDER={order}
        box 0,0.06:8 0,1; bc left TEMP 400; bc rest INSULATED; initial TEMP=300"""))
    energy = summary["balances"]["energy"]
    assert energy["stored"] == pytest.approx(200 * sqrt(40 * 4e6 * 10 / pi), rel=0.04)
    assert energy["relative"] < 1e-6


def test_the_books_go_through_a_continuation_on_other_ranks(judge):
    script = f"""equation advection on heat on; scalars 1; scalar 1 convection on
        {WATER} DT=-2e-3 FINTIME=0.12 CONDUCT1=1e-6
        {CHANNEL}; inflow left FLOW=1e-5*(1+TIME); bc left INLET-TEMP 300; bc top TEMP 305
        bc rest INSULATED; bc left INLET-TEMP 1 field=scalar1; bc rest INSULATED field=scalar1
        material set all DECAY=2 field=scalar1; initial TEMP=300"""
    whole = judge(script)
    assert whole["balances"]["mass"]["in"] == pytest.approx(0.01 * (0.12 + 0.12**2 / 2), rel=1e-4)
    judge(None, FINTIME=0.05)
    parts = judge(None, "--continue", "-n", 2)
    for name, balance in whole["balances"].items():
        assert balance["relative"] < 8e-3
        for entry in ("in", "out", "made", "stored"):
            assert parts["balances"][name][entry] == pytest.approx(
                balance[entry], abs=1e-6 * balance["in"])
    for name, error in whole["errors"].items():
        assert parts["errors"][name]["space_over_run"] == pytest.approx(
            error["space_over_run"], rel=1e-3)


def test_a_darcy_flow_carries_the_whole_concentration(judge):
    summary = is_good(judge("""equation flow off darcy on unsteady off
        scalars 2; scalar 2 convection on; set CONDUCT1=2e-9 CONDUCT2=1e-9; box 0,0.5:4 0,0.1
        material set all FRACTION=0.3 field=scalar2
        bc left TEMP 1000 field=scalar1; bc right TEMP 0 field=scalar1
        bc rest INSULATED field=scalar1
        bc left TEMP 5 field=scalar2; bc rest INSULATED field=scalar2; record right"""))
    flow = 2e-9 * 1000 / 0.5 * 0.1
    assert summary["integrals"]["right.ps2_carried"] == pytest.approx(5 * flow, rel=1e-6)
    assert summary["balances"]["mass"]["in"] == pytest.approx(flow, rel=1e-6)
    assert summary["balances"]["ps2"]["out"] == pytest.approx(5 * flow, rel=1e-6)


def test_latent_heat_is_stored(judge):
    energy = judge(f"""{HEAT}; set CONDUCT=0.2 QVOL=1e6 FINTIME=100 DT=-10; box 0,0.01 0,0.01
        material set all RHOCP=2e6+1e8*EXP(-((TEMP-310)/0.5)**2); bc all INSULATED
        initial TEMP=300""")["balances"]["energy"]
    assert [energy["made"], energy["stored"]] == pytest.approx([1e4, 1e4], rel=1e-5)


def test_a_tank_that_fills(judge):
    balances = is_good(judge("""dimension axisymmetric; equation advection on moving on
        set DT=-0.02 FINTIME=1; box 0,1:2 0,1:2; bc left VELOCITY 0.1,0; bc right FREE-SURFACE
        bc top SYMMETRY; initial UX=0.1"""))["balances"]
    for entry in ("in", "stored"):
        assert balances["volume1"][entry] == pytest.approx(pi / 10, rel=1e-4)


@pytest.mark.parametrize("level", [0, 20, 293.15])
@pytest.mark.parametrize("mode", ["unsteady off", "unsteady on"])
def test_an_idle_room_is_not_doubted(judge, level, mode):
    is_good(judge(f"""equation advection on heat on {mode}; {WATER} BETAG=2e-3
        set TREF={level - 3} FINTIME=5
        box 0,0.1:3 0,0.1:3; bc all WALL; bc left,right TEMP {level}; bc rest INSULATED
        initial TEMP={level}"""))


def test_a_driven_lid_is_not_doubted(judge):
    is_good(judge(f"{STEADY}; set VISCOS=0.01; box 0,1:6 0,1:6; bc top VELOCITY 1,0; bc rest WALL"))


def test_a_parabola_is_resolved_at_the_lowest_order(judge):
    is_good(judge(f"{STEADY}; {WATER} NORDER=4; {CHANNEL.replace('3:3', '3:2')}; {FED}"))


def test_classic_quadrature_loses_mass(judge):
    summary = judge("""pipe 1 2 1; extrude 0,20:4; set VISCOS=0.05 DT=-0.002 NSTEPS=2 IFCLASSIC=T
        inflow floor FLOW=3; bc ceiling OUTFLOW; bc rest WALL; record ceiling""")
    text = warning(summary, "balance of mass")
    assert summary["balances"]["mass"]["relative"] == pytest.approx(
        abs(1 - summary["integrals"]["ceiling.flow"] / 3), rel=0.05)
    assert judge(None, **advised(text))["balances"]["mass"]["relative"] < 1e-6


def test_a_flat_inflow_falls_short(judge):
    text = warning(judge(f"{STEADY}; {WATER}; {CHANNEL}; bc left VELOCITY 0.01,0"), "inflow 'left'")
    assert f"{100 * 2 / 3 / 20:.2g} %" in text
    cure = re.search("`(.*)`", text)[1]
    summary = is_good(judge(f"{STEADY}; {WATER}; {CHANNEL}; {cure}"))
    assert summary["balances"]["mass"]["in"] == pytest.approx(0.01)


@pytest.mark.parametrize("field, level", [("", 20), ("", 293.15), ("field=scalar1", 0)])
def test_conduction_out_through_an_inlet(judge, field, level):
    """At a Peclet number of 5 on the length, (1 - exp(-5)) / 5 of a source goes back."""
    script = f"""{STEADY} {"; scalars 1; scalar 1 convection on" if field else "heat on"}
        set CONDUCT=0.2 CONDUCT1=0.2; box 0,1:4 0,1; material set all QVOL=1 {field}
        bc left VELOCITY 1,0; bc right OUTFLOW; bc top,bottom SYMMETRY
        bc left TEMP {level} {field}; bc rest INSULATED {field}"""
    text = warning(judge(script), "inlet 'left'")
    assert text.startswith(f"{20 * (1 - exp(-5)):.0f} %")
    is_good(judge(script + ";" + re.search("`(.*)`", text)[1]))


def test_buoyancy_in_kelvin_at_an_outlet(judge):
    script = f"""{STEADY} heat on; {WATER} BETAG=2e-3; {CHANNEL}; {FED}; bc left,top,bottom TEMP 310
        initial TEMP=310"""
    cure = advised(warning(judge(script), "outlet 'right'"))
    assert cure == {"TREF": "310"}
    is_good(judge(None, **cure))


def test_backflow_in_a_steady_run(judge):
    def script(length):
        return f"""{STEADY}; set VISCOS=0.01; box 0,{length}:{2 * length} 0,1:4; bc right OUTFLOW
            bc left VELOCITY MAX(0,16*(Y-0.5)*(1-Y))*3,0; bc rest WALL"""
    warning(judge(script(1)), "outlet 'right'")
    is_good(judge(None, IFBACKFLOW="T", NORDER=7))
    is_good(judge(script(8), NORDER=7))


@pytest.mark.parametrize("switch", "TF")
def test_a_pressure_inlet_is_not_backflow(judge, switch):
    is_good(judge(f"equation advection on; {WATER} FINTIME=0.5; {CHANNEL}; bc left OUTFLOW 0.5",
                  IFBACKFLOW=switch))


def test_a_brake_on_a_boundary_that_entrains(judge):
    """The side lets in what the jet draws along, at the outlet's own pressure."""
    script = f"""{STEADY}; set VISCOS=0.02 NORDER=7; box 0,3:6 0,1:4; bc right OUTFLOW
        bc top OUTFLOW; bc left VELOCITY EXP(-(Y/0.25)**2),0; bc bottom SYMMETRY"""
    cure = advised(warning(judge(script, IFBACKFLOW="T"), "inlet 'top'"))
    is_good(judge(None, **cure))


def test_a_field_that_has_blown_up(judge):
    summary = judge(f"""{HEAT} unsteady off convection on; set CONDUCT=1e-5; box 0,1:2 0,1
        initial UX=1; bc left TEMP 300; bc right TEMP 310; bc rest INSULATED""", status=1)
    assert summary["status"] == "failed" and "has blown up" in summary["message"]
    assert judge(None, IFBOUNDED="T")["status"] != "failed"


def test_the_phases_at_a_front(judge):
    """Ice at its melting point is warmed through a layer of water, which holds next to no heat."""
    balances = is_good(judge(f"""{HEAT} moving on; set RHOCP=1e-3 DT=-0.005 FINTIME=0.5
        box 0,2:4 0,1
        material assign 1 X>1; bc X=1 MELTING-FRONT 0, 4; bc left FLUX 2; bc rest INSULATED
        initial TEMP=MAX(0,2*(1-X))"""))["balances"]
    for entry in ("made", "stored"):
        assert balances["volume1"][entry] == pytest.approx(0.25, rel=2e-3)
        assert balances["volume2"][entry] == pytest.approx(-0.25, rel=2e-3)
    assert [balances["energy"][k] for k in ("in", "made")] == pytest.approx([1, -1], rel=2e-3)


def test_overshoots(judge):
    script = f"""{HEAT} unsteady off convection on; set CONDUCT=2e-3; box 0,1:8 0,1; initial UX=1
        bc left TEMP 300; bc right TEMP 310; bc rest INSULATED"""
    cure = advised(warning(judge(script), "physical bounds, 300 to 310"))
    assert "bounds" not in "".join(judge(None, **cure)["warnings"])


def test_a_layer_that_bounds_widen(judge):
    """Leveque's flux, in a shear flow at a Peclet number of 1e5."""
    def script(rows):
        return f"""{HEAT} unsteady off convection on; set CONDUCT=1e-5 IFBOUNDED=T; initial UX=Y
            box 0,1:6:1.5 0,1:{rows}; bc left INLET-TEMP 0; bc bottom TEMP 1; bc rest INSULATED
            record bottom"""
    assert "wall 'bottom'" in warning(judge(script("3")), "widens")
    heat = is_good(judge(script("8:2.2")))["integrals"]["bottom.heat"]
    assert -heat == pytest.approx(0.8075 * 1e-5**(2 / 3), rel=2e-3)


def test_the_flow_into_a_coarse_well(judge):
    found = judge("""dimension axisymmetric; equation flow off darcy on unsteady off; scalars 1
        box 0,1 0.1,10:2:6; bc bottom TEMP 0 field=scalar1; bc top TEMP 1 field=scalar1
        bc rest INSULATED field=scalar1; record bottom""")["integrals"]
    assert found["bottom.flow"] == pytest.approx(2 * pi / log(100), rel=0.03)


def test_kelvin_with_no_initial_value(judge):
    script = f"""{HEAT}; set CONDUCT=2 RHOCP=1e6 FINTIME=600; box 0,0.05:4 0,0.05
        bc left CONVECTION 295,20; bc rest INSULATED"""
    for cure in re.findall("`(.*?)`", warning(judge(script), "no initial value")):
        is_good(judge(f"{script}; {cure}"))


@pytest.mark.parametrize("dt", [0, -2e-5])
def test_a_product_whose_reactants_have_not_met(judge, dt):
    summary = judge(f"""equation flow off; scalars 3; box 0,1:8 0,0.1; set FINTIME=2e-3 DT={dt}
        force QVOL=50*PS1*PS2 field=scalar3; bc left TEMP 3 field=scalar1
        bc right TEMP 2 field=scalar2; bc all TEMP 0 field=scalar3
        bc rest INSULATED field=scalar1; bc rest INSULATED field=scalar2""")
    assert "calar 3" not in "".join(summary["warnings"]) and summary["steps"] < 500


def test_a_field_that_is_not_resolved(judge):
    script = f"""{HEAT} unsteady off; box 0,1:2 0,1; force QVOL=-400*(TEMP-300); bc left FLUX 20
        bc rest INSULATED; probe wall 0,0.5"""
    text = warning(judge(script, NORDER=4), "temperature is not resolved")
    assert "element 1 " in text
    assert is_good(judge(None, NORDER=10))["probes"]["wall.temp"] == pytest.approx(301, abs=1e-3)


def test_an_error_in_mid_run_is_remembered(judge):
    """A fast wave at the wall dies away, and leaves a smooth field."""
    summary = judge(f"""{HEAT}; set DT=-2e-4 FINTIME=0.3 TORDER=3; box 0,1 0,1; bc right TEMP 0
        bc left TEMP SIN(600*TIME)*EXP(-(TIME/0.15)**8); bc rest INSULATED""")
    assert summary["errors"]["temperature"]["space"] < 0.005
    assert "over the run" in warning(summary, "not resolved")


def test_a_beam_between_the_nodes(judge):
    def script(count):
        return f"""{HEAT} unsteady off; box 0,1:{count} 0,1:4; bc top FLUX EXP(-((X-0.42)/0.03)**2)
            bc bottom TEMP 0; bc rest INSULATED"""
    assert "element 7 " in warning(judge(script(2)), "too sharply")
    assert is_good(judge(script(16)))["balances"]["energy"]["in"] == pytest.approx(
        0.03 * sqrt(pi) * erf(14), rel=5e-3)


def test_a_fixed_step_that_is_too_long(judge):
    script = f"""{HEAT}; set DT=-0.2 FINTIME=4 TORDER=2; box 0,1 0,1; force QVOL=3*COS(3*TIME)
        bc all INSULATED; probe p 0.5,0.5; initial TEMP=0"""
    cure = advised(warning(judge(script), "fixed time step"))
    assert is_good(judge(None, **cure))["probes"]["p.temp"] == pytest.approx(sin(12), abs=0.02)
