"""Free surfaces with real fluids in SI units: rest, volume, flux and waves."""
import numpy as np
import pytest

from lobatto.moving import die_swell, drop, node_volumes
from lobatto.results import read_dump, read_history

GRAVITY = 9.81
WATER = "DENSITY=1000 VISCOS=1e-3"
HALF = "element delete Y<0; dimension axisymmetric"
# The error in time would otherwise shorten the step, and hide a limit that is too long.
STABILITY_ALONE = dict(TOLTIME=0.9)


@pytest.fixture
def build(command, nek):
    """Makes case.rea with pre, and returns the dump of its start."""
    def make(script):
        command("pre", "case", "-e", f"new; equation advection on; set p63=1; {script}")
        return nek(None, NSTEPS=1, FINTIME=0, DT=-1e-12)
    return make


def volume(dump, elements=slice(None), axisymmetric=False):
    return node_volumes(dump, axisymmetric)[elements].sum()


@pytest.mark.parametrize("order, norder", [(1, 5), (2, 4), (3, 5), (-2, 4)])
@pytest.mark.parametrize("axisymmetric", [False, True], ids=["plane", "axisymmetric"])
def test_a_drop_of_mercury_stays_at_rest(build, nek, axisymmetric, order, norder):
    """Its elements are unequal, and thin under the surface."""
    radius, sigma, density = 2e-3, 0.485, 13500
    start = build(f"""set DENSITY={density} VISCOS=1.5e-3 NORDER={norder} NSTEPS=600 FINTIME=0
        pipe {radius} 2 1; wall layers wall 1 0.4; zipper @0.0018,0.0008 0.3; {HALF * axisymmetric}
        bc wall FREE-SURFACE SIGMA={sigma}""")
    dump = nek(None, TORDER=order, **STABILITY_ALONE)
    limit = 1e-2 if axisymmetric else 1e-3
    assert np.abs(dump["U"]).max() < limit * np.sqrt(sigma / density / radius)
    assert np.abs(dump["X"] - start["X"]).max() < limit * radius
    assert dump["P"].mean() == pytest.approx((1 + axisymmetric) * sigma / radius, rel=limit)


def test_tension_does_not_stir_a_drop_without_viscosity(build, nek):
    """Only the ringing that its mesh's error starts is left, and that does not grow."""
    build("set DENSITY=1 VISCOS=1e-7 NORDER=4 FINTIME=60; pipe 1 2 1; bc wall FREE-SURFACE SIGMA=1")
    assert np.abs(nek(None, **STABILITY_ALONE)["U"]).max() < 1e-6


def test_a_drop_in_three_dimensions_stays_at_rest(nek):
    session = drop("octant", 1, VISCOS=0.004, NORDER=4, NSTEPS=600, TORDER=3, TOLREL=1e-4)
    assert np.abs(nek(session, DT=1, **STABILITY_ALONE)["U"]).max() < 3e-3


@pytest.mark.parametrize("order", [1, 2, 3])
def test_the_step_suits_gravity_waves_on_thin_elements(build, nek, order):
    """Gravity comes on only after the start. The tank is tilted by a millionth."""
    build(f"""set DENSITY=1000 VISCOS=1e-9 NSTEPS=300 FINTIME=0 DT=0.1; box 0,1:3 0,0.3:3:0.2
        bc top FREE-SURFACE; bc rest SYMMETRY
        force FFY=-{GRAVITY}*MIN(TIME,1) FFX=1e-5*MIN(TIME,1)""")
    assert np.abs(nek(None, TORDER=order, **STABILITY_ALONE)["U"]).max() < 1e-5


BUBBLES = f"""set {WATER} NORDER=4 NSTEPS=60 FINTIME=0; pipe 0.002 2 1; material assign -1 all
    material set -1 DENSITY=1.2 VISCOS=1.8e-5; annulus 0.002,0.003 45,405:8
    material assign -2 R>0.002; material set -2 DENSITY=900 VISCOS=5e-3; ogrid 0.003 0.006 2 1"""


@pytest.mark.parametrize("axisymmetric, ranks", [pytest.param(False, 1, marks=pytest.mark.sanitize),
                                                 (True, 2)])
def test_each_fluid_keeps_its_volume(build, nek, command, tmp_path, axisymmetric, ranks):
    """A bubble coated with oil rises in a closed box of water; the run is broken in the middle."""
    start = build(f"""{BUBBLES}; {HALF * axisymmetric}
        bc R=0.002 FLUID-LAYER 0.03; bc R=0.003 FLUID-LAYER 0.02; bc rest WALL
        force FFX=-{GRAVITY}; set DT=-1e-4""")
    nek(None, NSTEPS=30)
    command("nek", "case", "--continue", "-n", ranks)
    dump = read_dump(tmp_path / "case.fld")
    assert dump.step == 60 and np.abs(dump["X"] - start["X"]).max() > 1e-4
    fluids = np.digitize(np.linalg.norm(start["X"], axis=0).mean(axis=1), (0.002, 0.003))
    for fluid in range(3):
        assert volume(dump, fluids == fluid, axisymmetric) == pytest.approx(
            volume(start, fluids == fluid, axisymmetric), rel=5e-6 if axisymmetric else 1e-8, abs=0)


@pytest.mark.parametrize("motion", ["default", "fixed"])
def test_a_ringing_drop_keeps_its_volume_at_first_order(build, nek, motion):
    start = build(f"""set {WATER} NORDER=4 FINTIME=0.004 TORDER=1; pipe 0.001 2 1; {HALF}
        bc wall FREE-SURFACE SIGMA=0.072; bc motion wall {motion}; initial UX=200*X UY=-100*Y""")
    dump = nek(None, **STABILITY_ALONE)
    assert np.abs(dump["X"] - start["X"]).max() > 5e-5
    assert volume(dump, axisymmetric=True) == pytest.approx(volume(start, axisymmetric=True),
                                                            rel=1e-7, abs=0)


@pytest.mark.parametrize("geometry", ["plane", "axisymmetric", "solid"])
def test_a_film_from_a_slot_carries_all_its_flow(build, nek, tmp_path, geometry):
    """Oil leaves a slot half as thick again as Nusselt's film. The axisymmetric film runs down a
    rod, and has the flow of the annular solution."""
    nu, film, slot, rod = 1e-4, 1e-3, 1.5e-3, 4e-3
    flow = GRAVITY * film**3 / (3 * nu)
    mean = flow / slot
    if geometry == "axisymmetric":
        ratio = 1 + film / rod
        flow = np.pi * GRAVITY * rod**4 / (8 * nu) * (
            4 * ratio**4 * np.log(ratio) - 3 * ratio**4 + 4 * ratio**2 - 1)
        mean = flow / (2 * np.pi * slot * (rod + 5 / 8 * slot))
    solid = geometry == "solid"
    start = build(f"""set DENSITY=900 VISCOS={900 * nu} NORDER={4 if solid else 5} FINTIME=1
        box 0,0.016:4 {rod},{rod + slot} {"0,1" * solid}
        {"dimension axisymmetric" * (geometry == "axisymmetric")}
        bc left VELOCITY UX={1.5 * mean}*(1-(1-(Y-{rod})/{slot})**2); bc right OUTFLOW/N
        bc bottom WALL; bc top FREE-SURFACE SIGMA=0.02; {"bc rest SYMMETRY" * solid}
        force FFX={GRAVITY}
        object add out right; integral out; object add top top; integral top""")
    dump = nek(None, **STABILITY_ALONE)
    history = read_history(tmp_path / "case.his")
    assert history["out.flow"][-1] == pytest.approx(flow, rel=1e-4)
    assert abs(history["top.flow"][-1]) < 1e-4 * flow
    surface = (start["X"][1] > rod + 0.99 * slot) & (np.abs(start["X"][0] - 0.01) < 0.0021)
    assert dump["X"][1][surface] - rod == pytest.approx(film, rel=5e-3)


@pytest.mark.parametrize("norder", [5, 6])
def test_a_low_wave_keeps_its_period_and_height_for_twenty_periods(build, nek, tmp_path, norder):
    length, depth, height = 0.8, 0.3, 1e-3
    k = np.pi / length
    omega = np.sqrt(GRAVITY * k * np.tanh(k * depth))
    speed = height * omega / np.sinh(k * depth)
    build(f"""set {WATER} NORDER={norder} FINTIME={40 * np.pi / omega} TORDER=3 DT=0.008
        box 0,{length}:5 0,{depth}:2:0.7; bc top FREE-SURFACE; bc rest SYMMETRY
        force FFY=-{GRAVITY}; history 0,{depth} fields=X
        initial UX=-{speed}*SIN({k}*X)*COSH({k}*Y) UY={speed}*COS({k}*X)*SINH({k}*Y)""")
    nek(None, **STABILITY_ALONE)
    history = read_history(tmp_path / "case.his")
    wave = height * np.sin(omega * history["time"]) * np.exp(-2e-6 * k * k * history["time"])
    assert np.abs(history["point1.y"] - depth - wave).max() < 0.02 * height


@pytest.mark.parametrize("norder", [4, 5])
def test_a_steep_wave_in_a_round_channel_keeps_its_volume_and_wall(build, nek, tmp_path, norder):
    """Two pushes raise a wave of a fifth of the radius, which then swings for ten periods."""
    start = build(f"""set {WATER} NORDER={norder} FINTIME=15 IOTIME=1
        pipe 0.5 4 1; element delete Y>0; bc Y=0 FREE-SURFACE; bc rest SYMMETRY
        force FFY=-{GRAVITY} FFX=0.35*SIN(5.15*TIME)*(TIME<2.44)""")
    nek(None, **STABILITY_ALONE)
    dumps = [read_dump(path) for path in tmp_path.glob("case0.f*")]
    wall = np.hypot(*start["X"]) > 0.499
    assert len(dumps) >= 15 and max(dump["X"][1].max() for dump in dumps) > 0.07
    for dump in dumps:
        assert volume(dump) == pytest.approx(volume(start), rel=1e-6)
        assert np.hypot(*dump["X"])[wall] == pytest.approx(0.5, abs=2e-3)


# A bent trough, with six unequal straight sides that run on into upright walls.
CORNERS = [(0.3 * np.cos(angle), -0.3 * np.sin(angle))
           for angle in np.cumsum([0, 0.4, 0.25, 0.3, 0.2, 0.25, np.pi / 2 - 1.4])]
TROUGH = "; ".join(
    f"element add {x1},{y1} {x0},{y0} {x0 / 2},{y0 / 2} {x1 / 2},{y1 / 2}"
    for (x0, y0), (x1, y1) in zip(CORNERS, CORNERS[1:])) + "; box 0.15,0.3 0,0.1"


@pytest.mark.parametrize("top, depth, ranks", [
    pytest.param("FREE-SURFACE", "", 1, marks=pytest.mark.sanitize), ("SYMMETRY", "", 1),
    ("FREE-SURFACE", "extrude 0,0.1", 2)])
def test_water_stays_still_between_slippery_walls_with_kinks(build, nek, top, depth, ranks):
    """The pressure would drive a jet through any leak at a kink, at the joint with a plane wall,
    or along the edge with the ends in 3-D."""
    build(f"""set {WATER} NORDER=4 NSTEPS=5 FINTIME=0 DT=-0.005; {TROUGH}; {depth}
        bc Y=0.1 {top}; bc rest SYMMETRY; force FFY=-{GRAVITY}""")
    assert np.abs(nek(None, ranks=ranks)["U"]).max() < 1e-10


def test_a_viscous_jet_settles_at_third_order(nek):
    """The step grows from a tiny one, and must not leave the pressure at the lip swinging."""
    dump = nek(die_swell(True, 7, 2, 0.6, 0.02))
    assert np.abs(dump["P"][0][np.abs(dump["X"][0]) < 0.2]).max() < 100


def test_a_jump_in_tension_pulls_along_the_surface(build, nek):
    """On a layer with no friction below, the difference of tension is the only force along it."""
    build("""set DENSITY=1 VISCOS=1 NSTEPS=10 FINTIME=0 DT=-1e-4; box 0,2:4 0,0.5
        bc top FREE-SURFACE SIGMA=1; bc "Y>0.49 .AND. X>1" FREE-SURFACE SIGMA=1.5
        bc bottom SYMMETRY; bc rest OUTFLOW""")
    dump = nek(None)
    assert (node_volumes(dump) * dump["U"][0]).sum() == pytest.approx(0.5 * dump.time, rel=1e-3)


def test_an_element_with_a_corner_in_the_surface_gets_its_own_remedy(build, command):
    """A weightless square of one element, which tension makes round."""
    build("set DENSITY=1 VISCOS=0.1 FINTIME=5; box 0,1 0,1; bc all FREE-SURFACE SIGMA=1")
    assert "spider web" in command("nek", "case", status=1).stderr
    command("pre", "case", "-e", "spider web 1")
    command("nek", "case", "--set", "FINTIME=0.5")
