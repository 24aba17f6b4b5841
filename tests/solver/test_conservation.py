"""Mass and heat are conserved on coarse curved meshes, and pressure drives no false flow."""
import subprocess

import numpy as np
import pytest
from sympy import cos, exp, sin

from exact import Exact, distorted_box, t, x, y
from lobatto.mesh import annulus, box
from lobatto.results import read_history
from lobatto.session import AXIS, INSULATED, SYMMETRY, WALL, Condition, Session, by_side

OIL = dict(DENSITY=900, VISCOS=0.05, RHOCP=1.8e6, CONDUCT=0.13)
AIR = dict(DENSITY=1.2, VISCOS=1.8e-5, RHOCP=1206, CONDUCT=0.026, BETAG=9.81 / 295)

ELBOW = """SetFactory("OpenCASCADE");
Torus(1) = {0, 0, 0, 0.05, 0.01, Pi/6};
Physical Surface("wall") = {1}; Physical Surface("in") = {2}; Physical Surface("out") = {3};
Physical Volume("water") = {1};
Mesh.MeshSizeMin = 0.01; Mesh.MeshSizeMax = 0.01; Mesh.HighOrderOptimize = 1;
"""


def pipe_flow(command, tmp_path, mesh, *overrides):
    """The flows in and out after two steps, in units of that which was asked for."""
    (tmp_path / "case.pre").write_text(f"""new
{mesh}
equation advection on
set DENSITY=998 VISCOS=1e-3 DT=-1e-3 NSTEPS=2 DIVERGENCE=1e-10
inflow in FLOW=2e-6
bc out OUTFLOW
bc rest WALL
object add in in; integral in
object add out out; integral out
""")
    command("pre", "case", "--script", "case.pre")
    command("nek", "case", *(word for given in overrides for word in ("--set", given)))
    history = read_history(tmp_path / "case.his")
    return -history["in.flow"][-1] / 2e-6, history["out.flow"][-1] / 2e-6


ROUND_PIPE = """pipe 0.01 2 1
extrude 0,0.2:6
boundary name Z=0 in
boundary name Z=0.2 out"""


@pytest.mark.parametrize("norder", [pytest.param(4, marks=pytest.mark.sanitize), 5, 6])
def test_a_round_pipe_passes_on_all_its_flow(command, tmp_path, norder):
    flows = pipe_flow(command, tmp_path, ROUND_PIPE, f"NORDER={norder}")
    assert flows == pytest.approx((1, 1), abs=1e-9)


def test_the_classic_quadrature_stays_and_does_not(command, tmp_path):
    inflow, outflow = pipe_flow(command, tmp_path, ROUND_PIPE, "NORDER=5", "IFCLASSIC=T")
    assert inflow == pytest.approx(1) and outflow < 0.95


@pytest.mark.parametrize("order", [1, 2])
def test_split_tetrahedra_pass_on_all_their_flow(command, tmp_path, order):
    (tmp_path / "elbow.geo").write_text(ELBOW)
    subprocess.run(["gmsh", "-3", "-order", str(order), "elbow.geo"], cwd=tmp_path, check=True,
                   capture_output=True)
    flows = pipe_flow(command, tmp_path, "import elbow.msh", "NORDER=4")
    assert flows == pytest.approx((1, 1), abs=1e-9)


def heated_gap(radius, inner, outer, source):
    """Radial conduction from an insulated inner wall to an outer one at 320 K."""
    return 320 + source / (4 * OIL["CONDUCT"]) * (
        outer**2 - radius**2 + 2 * inner**2 * np.log(radius / outer))


@pytest.mark.parametrize("norder, limit", [(4, 2e-3), (5, 3e-4)])
def test_a_turning_shaft_carries_no_heat_across_its_gap(nek, norder, limit):
    def sides(on_shaft, on_housing):
        return lambda *centre: on_shaft if np.hypot(*centre) < 0.021 else on_housing
    mesh = annulus((0.02, 0.023, 0.026), np.linspace(0, 2 * np.pi, 13)).with_random_frames(4)
    dump = nek(Session(mesh, OIL | dict(IFTRAN=False, QVOL=3e4, NORDER=norder),
                       fluid=sides(Condition("V", "-15*Y", "15*X"), WALL),
                       thermal=sides(INSULATED, Condition("T", 320))))
    exact = heated_gap(np.hypot(*dump["X"]), 0.02, 0.026, 3e4)
    assert np.abs(dump["T"][0] - exact).max() < limit * np.ptp(exact)


def test_swirl_drives_no_flow_across_a_bearing(nek):
    dump = nek(Session(box((0, 0.004, 0.01), (0.02, 0.021, 0.022)),
                       OIL | dict(IFTRAN=False, IFAXIS=True, IFSWIRL=True, QVOL=1e6, NORDER=5),
                       fluid=by_side(SYMMETRY, y={0.02: Condition("V", 0, 0, 3), 0.022: WALL}),
                       thermal=by_side(INSULATED, y={0.022: Condition("T", 320)})))
    exact = heated_gap(dump["X"][1], 0.02, 0.022, 1e6)
    assert np.abs(dump["U"]).max() < 1e-12
    assert np.abs(dump["T"][0] - exact).max() < 1e-6 * np.ptp(exact)


@pytest.mark.parametrize("dim, norder", [(2, 4), (2, 5), (3, 5)])
def test_stratified_air_stays_at_rest_on_a_skewed_mesh(nek, dim, norder):
    """On straight elements the hydrostatic pressure has degree 2, and on the curved ones 4."""
    def skew(x, y, *z):
        return x + 0.1 * x * (3 - x) * np.cos(2 * y), y + 0.15 * y * (2 - y) * np.cos(x), *z
    mesh = box((0, 1, 2, 3), (0, 1, 2), *[(0, 1)] * (dim - 2)).mapped(skew, curved=norder > 4)
    layered = Condition("T", "293 + 2*Y")
    dump = nek(Session(mesh.with_random_frames(2), AIR | dict(NORDER=norder, DT=-0.5, NSTEPS=40),
                       fluid=WALL, thermal=layered, initial=dict(TEMP="293 + 2*Y")))
    assert np.abs(dump["U"]).max() < 1e-8  # of the 0.5 m/s that 4 K could drive


def test_any_stratification_stays_at_rest_on_boxes(nek):
    dump = nek(Session(box((0, 1, 3), (0, 0.7, 2)),
                       AIR | dict(NORDER=4, DT=-0.5, NSTEPS=40, CONDUCT=1e-12, TOLREL=1e-8),
                       fluid=WALL, thermal=INSULATED,
                       initial=dict(TEMP="293 + 3*TANH(3*(Y - 1))")))
    assert np.abs(dump["U"]).max() < 1e-8


def test_the_weight_of_a_sphere_of_water_moves_nothing(nek):
    """A force given by its position, whose potential no polynomial holds."""
    mesh = annulus((1, 1.5, 2), np.linspace(0, 2 * np.pi, 9)).with_random_frames(1)
    dump = nek(Session(mesh, dict(DENSITY=1000, VISCOS=1e-3, NORDER=7, DT=-0.1, NSTEPS=10),
                       fluid=WALL, forcing=dict(FFX="-9.81*X/R**3", FFY="-9.81*Y/R**3")))
    assert np.abs(dump["U"]).max() < 1e-5


@pytest.mark.parametrize("transient", [False, True])
def test_millipascals_drive_a_flow_beside_an_atmosphere(nek, transient):
    def wave(x, y):
        return x + 0.1 * x * (1 - x) * np.sin(300 * y), y + 10 * y * (0.01 - y) * x * (1 - x)
    ends = {0: Condition("ON", 101325.002), 1: Condition("ON", 101325)}
    dump = nek(Session(box(np.linspace(0, 1, 5), (0, 0.005, 0.01)).mapped(wave, curved=True),
                       dict(DENSITY=1000, VISCOS=1e-3, NORDER=6, IFAXIS=True, IFTRAN=transient,
                            DT=-2, NSTEPS=200),
                       fluid=by_side(WALL, x=ends, y={0: AXIS})))
    exact = 0.002 / 4e-3 * (0.01**2 - dump["X"][1]**2)
    assert np.abs(dump["U"][0] - exact).max() < 1e-5 * exact.max()


NOISE = "1E-8*SIN(1E4*X*Y + 777*X + 333*Y)"
WAVES = {
    "buoyancy": dict(settings=dict(BETAG=1), fluid=WALL, thermal=INSULATED,
                     initial=dict(TEMP="Y", UY=NOISE)),
    "coriolis": dict(settings={}, fluid=WALL, forcing=dict(FFX="UY", FFY="-UX"),
                     initial=dict(UY=NOISE)),
    "swirl": dict(settings=dict(IFAXIS=True, IFSWIRL=True), initial=dict(UZ="Y/2", UY=NOISE),
                  fluid=by_side(Condition("V", "0", "0", "Y/2"), y={0: AXIS}))}


@pytest.mark.parametrize("kind", WAVES)
def test_waves_from_noise_gain_no_energy_without_viscosity(nek, kind):
    def skew(x, y):
        return x + 0.2 * x * (1 - x) * np.cos(5 * y), y + 0.2 * y * (1 - y) * np.cos(4 * x)
    settings = WAVES[kind]["settings"] | dict(
        VISCOS=1e-9, CONDUCT=1e-9, NORDER=5, DT=-0.1, NSTEPS=600, TORDER=3, DIVERGENCE=-1e-6,
        HELMHOLTZ=1e-16)
    breaks = np.linspace(0, 1, 4)
    dump = nek(Session(box(breaks, breaks).mapped(skew), **WAVES[kind] | dict(settings=settings)))
    assert 1e-9 < np.sqrt(np.mean(dump["U"]**2)) < 1e-8 / 2  # as at the start


@pytest.mark.parametrize("norder, limit", [(5, 0.12), (7, 6e-3)])
def test_coarse_vortices_last_at_a_high_reynolds_number(nek, norder, limit):
    """Taylor and Green's, whose pressure the mesh barely holds."""
    fade = exp(-2e-5 * t)
    exact = Exact((sin(x) * cos(y) * fade, -cos(x) * sin(y) * fade))
    session = exact.session(distorted_box((0, 0), (2 * np.pi, 2 * np.pi), (4, 4)),
                            periods=((2 * np.pi, 0), (0, 2 * np.pi)), VISCOS=1e-5, NORDER=norder,
                            DT=-0.4 / norder**2, FINTIME=5, DIVERGENCE=1e-8, HELMHOLTZ=1e-8)
    assert np.sqrt(np.mean(exact.deviation(nek(session), "U")**2)) < limit


def test_a_frozen_flow_carries_no_heat_across_the_gap_either(nek):
    """The temperature is solved alone, in the velocity of an earlier run."""
    def sides(on_shaft, on_housing):
        return lambda *centre: on_shaft if np.hypot(*centre) < 0.021 else on_housing
    mesh = annulus((0.02, 0.023, 0.026), np.linspace(0, 2 * np.pi, 13))
    settings = OIL | dict(IFTRAN=False, QVOL=3e4, NORDER=5)
    nek(Session(mesh, settings, fluid=sides(Condition("V", "-15*Y", "15*X"), WALL)), name="flow")
    dump = nek(Session(mesh, settings | dict(IFADVC=True), restart=["flow U"],
                       thermal=sides(INSULATED, Condition("T", 320))))
    exact = heated_gap(np.hypot(*dump["X"]), 0.02, 0.026, 3e4)
    assert np.abs(dump["T"][0] - exact).max() < 3e-4 * np.ptp(exact)


def test_a_small_internal_wave_on_a_coarse_warped_mesh(nek):
    """Air in a room 4 m by 1.5 m, warmer above by 4 K, after two periods and a quarter."""
    def warp(x, y):
        bump = np.sin(np.pi * x / 4) * np.sin(np.pi * y / 1.5)
        return x + 0.32 * bump, y + 0.18 * bump
    kx, ky, lift = np.pi / 4, np.pi / 1.5, 2e-4
    push = AIR["BETAG"] * 4 * kx**2 / (kx**2 + ky**2)
    omega = np.sqrt(push / 1.5)
    end = 4.5 * np.pi / omega
    dump = nek(Session(box(np.linspace(0, 4, 5), np.linspace(0, 1.5, 3)).mapped(warp),
                       AIR | dict(NORDER=5, FINTIME=end, DT=0, TOLTIME=1e-3), fluid=SYMMETRY,
                       thermal=by_side(INSULATED, y={0: Condition("T", 293),
                                                     1.5: Condition("T", 297)}),
                       initial=dict(TEMP=f"293+4*(Y/1.5+{lift}*COS({kx}*X)*SIN({ky}*Y))")))
    peak = lift * push / omega * np.exp(-(1.5e-5 + 2.16e-5) * (kx**2 + ky**2) / 2 * end)
    error = dump["U"][1] / peak - np.cos(kx * dump["X"][0]) * np.sin(ky * dump["X"][1])
    assert np.sqrt(np.mean(error**2)) < 0.012


def test_a_restart_at_another_norder_keeps_its_pressure(nek):
    """The first step must not take out the divergence of the coarse flow by a blow."""
    fade = exp(-2e-2 * t)
    exact = Exact((sin(x) * cos(y) * fade, -cos(x) * sin(y) * fade),
                  (cos(2 * x) + cos(2 * y)) * fade**2 / 4)
    session = exact.session(distorted_box((0, 0), (2 * np.pi, 2 * np.pi), (4, 4)),
                            periods=((2 * np.pi, 0), (0, 2 * np.pi)), VISCOS=1e-2, NORDER=6,
                            DT=-1e-2, NSTEPS=20, TORDER=2)
    nek(session, name="coarse")
    session.settings |= dict(NORDER=9, DT=-1e-4, NSTEPS=1)
    session.restart = ["coarse"]
    assert np.std(exact.deviation(nek(session), "P")) < 1.5e-4
