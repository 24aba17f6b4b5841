"""Heat and species that a flow carries."""
from math import cos, exp, log, pi, sin, sqrt

import numpy as np

from jobs import meshes
from jobs.family import (AIR, ALUMINIUM, COPPER, FLUIDS, GLASS, GRAVITY, STEEL, WATER, bulk,
                         extremes, family, job)
from jobs.solutions import Duct
from lobatto.jobs import Reading

STEADY = "equation unsteady off advection on"
SPECIES = "scalars 1; scalar 1 convection on"
# Ra; Nu, as in tests/validation/heated_cavity.py and Le Quéré (1991); and the place and speed of
# the fastest rise at mid-height, from the far finer mesh of examples/heated-cavity.
CAVITIES = [(1e3, 1.117790, 0.178, 3.6974), (1e4, 2.244816, 0.119, 19.628),
            (1e5, 4.521636, 0.066, 68.635), (1e6, 8.8252, 0.038, 220.56),
            (1e7, 16.523, 0.0213, 699.3)]


def half_duct(draw, half, peclet, diffusivity):
    """Developed flow: whether in a pipe, the conditions, Pe u(y), and the flow rate."""
    pipe, speed = draw.of(True, False), peclet * diffusivity / half
    peak = 2 if pipe else 1.5
    velocity = f"{peak * speed}*(1-(Y/{half})**2)"
    conditions = f"bc left VELOCITY {velocity},0; bc right OUTFLOW"
    return (pipe, conditions + "; bc bottom SYMMETRY" * (not pipe),
            lambda y: peclet * peak * (1 - y**2), speed * half * (pi * half)**pipe)


@family(16, quick=4)
def graetz(draw):
    """Developed flow enters a duct whose wall is heated, held hot, or cooled from outside."""
    fluid, half = draw.of(*FLUIDS), draw(5e-4, 0.01)
    peclet = min(draw(5, 500) * fluid.nu / fluid.kappa, 3e4)
    length, rise = min(max(draw(0.005, 0.5) * peclet, 5), 400), draw(2, 60)
    pipe, conditions, speed, flow = half_duct(draw, half, peclet, fluid.kappa)
    conductance, biot = fluid.conductivity / half, draw(0.5, 20)
    wall, given = draw.of((f"FLUX {rise * conductance}", dict(flux=1)),
                          (f"TEMP {293 + rise}", dict(biot=1e6)),
                          (f"CONVECTION {293 + rise}, {biot * conductance}", dict(biot=biot)))
    exact = Duct(speed, length, pipe, **given)
    gain, skin = rise * exact.bulk(length), rise * exact.section(0.8 * length)[-1]
    return job(f"{'dimension axisymmetric' * pipe}\n{STEADY} heat on\nset {fluid}",
               meshes.rectangle(draw, length * half, half, draw.of(2, 3, 4)), f"""
               {conditions}; bc top WALL
               bc left {draw.of("TEMP", "INLET-TEMP")} 293; bc top {wall}
               record right top
               probe skin {0.8 * length * half},{half}""",
               bulk("right", 293 + gain, gain, fluid.capacity),
               Reading("top.heat", -gain * flow * fluid.capacity),
               Reading("skin.temp", 293 + skin, skin),
               extremes("T", 293, 293 + rise * exact.section(length).max()))


@family(10)
def cold_plate(draw):
    """A duct with a thick wall that is heated from outside: conjugate transfer."""
    fluid, solid = draw.of(WATER, WATER, AIR), draw.of(COPPER, ALUMINIUM, STEEL, GLASS)
    half, outer, length = draw(2e-4, 3e-3), draw(1.3, 3), draw(10, 100)
    peclet, rise = draw(10, 400) * fluid.nu / fluid.kappa, draw(10, 100)
    pipe, conditions, speed, _ = half_duct(draw, half, peclet, fluid.kappa)
    exact = Duct(speed, length, pipe, flux=1, outer=outer,
                 ratio=solid.conductivity / fluid.conductivity)
    gain, skin = rise * exact.bulk(length), rise * exact.section(0.9 * length)[-1]
    mesh = meshes.Mesh(f"box 0,{length * half}:{draw.of(4, 8, 12)}:{draw.of(1, 1.3)} "
                       f"0,{half}:{draw.of(1, 2, 3)}:0.6,{outer * half}")
    return job(f"{'dimension axisymmetric' * pipe}\n{STEADY} heat on\nset {fluid}", mesh, f"""
               material assign 1 Y>{half}; material set 1 {solid.thermal}
               boundary name "X<1e-9 .AND. Y<{half}" inlet
               boundary name "X>{length * half - 1e-9} .AND. Y<{half}" outlet
               {conditions.replace("left", "inlet").replace("right", "outlet")}
               bc inlet {draw.of("TEMP", "INLET-TEMP", "INLET-TEMP")} 300
               bc top FLUX {rise * fluid.conductivity / half}; bc rest INSULATED
               record outlet
               probe skin {0.9 * length * half},{outer * half}""",
               bulk("outlet", 300 + gain, gain, fluid.capacity),
               Reading("skin.temp", 300 + skin, skin),
               extremes("T", 300, 300 + rise * exact.section(length).max()))


@family(8)
def wall_reaction(draw):
    """A solute in water reacts on the wall of a duct; solved for directly, or marched."""
    half, diffusivity, peclet = draw(5e-5, 1e-3), draw(5e-10, 5e-9), draw(20, 3000)
    length, biot, steady = min(max(draw(0.02, 1) * peclet, 5), 200), draw(0.3, 300), draw.of(1, 0)
    pipe, conditions, speed, _ = half_duct(draw, half, peclet, diffusivity)
    exact, rate = Duct(speed, length, pipe, biot=biot), biot * diffusivity / half
    end = min(12 * length / peclet, 3 * length / peclet + 1) * half**2 / diffusivity
    return job(f"""{'dimension axisymmetric' * pipe}
               equation advection on unsteady {"off" if steady else "on"}; {SPECIES}
               set {WATER.viscous} RHOCP1=1 CONDUCT1={diffusivity} FINTIME={end}""",
               meshes.rectangle(draw, length * half, half, draw.of(2, 3) + steady), f"""
               {conditions}; bc top WALL
               bc left {draw.of("TEMP", "INLET-TEMP")} 1 field=scalar1
               bc top {draw.of(f"FLUX -{rate}*PS1", f"CONVECTION 0, {rate}")} field=scalar1
               bc rest INSULATED field=scalar1
               record right""",
               bulk("right", 1 - exact.bulk(length), exact.bulk(length), carried="ps1_carried"),
               extremes("S1", 0, 1))


@family(8)
def mixer(draw):
    """Two streams, with and without a dye, run side by side at one speed."""
    width, diffusivity, peclet = draw(1e-4, 2e-3), draw(2e-10, 2e-9), draw(30, 1e4)
    length, speed, blur = draw(3, 30), peclet * diffusivity / width, draw(0.01, 0.1)
    waves = np.arange(1, 400, 2) * pi
    decay = peclet / 2 - np.sqrt(peclet**2 / 4 + waves**2)
    y = 0.5 + min(sqrt(blur**2 / 4 + 0.8 * length / peclet), 0.3)
    exact = 0.5 + np.sum(2 / waves * np.exp(0.8 * length * decay - (waves * blur)**2 / 4)
                         * np.sin(waves * (y - 0.5)))
    return job(f"{STEADY}; {SPECIES}\nset {WATER.viscous} RHOCP1=1 CONDUCT1={diffusivity}",
               meshes.rectangle(draw, length * width, width, draw.of(2, 3, 4, 6)), f"""
               bc left VELOCITY {speed},0; bc right OUTFLOW; bc top,bottom SYMMETRY
               bc left TEMP (1+ERF((Y/{width}-0.5)/{blur}))/2 field=scalar1
               record right
               probe edge {0.8 * length * width},{y * width}""",
               Reading("edge.ps1", exact, 1), bulk("right", 0.5, 1, carried="ps1_carried"),
               extremes("S1", 0, 1))


@family(8)
def column(draw):
    """A decaying tracer breaks through a column of sand in Darcy flow."""
    length, pores, flux = draw(0.05, 2), draw(0.2, 0.45), draw(1e-6, 1e-4)
    peclet, mobility, passage = draw(5, 1000), draw(1e-9, 1e-7), pores * length / flux
    decay, spread = draw.of(0, draw(0.1, 2)), flux / pores * length / peclet

    def transfer(s):
        root = np.sqrt(1 + 4 * (s * passage + decay) / peclet)
        return 4 * root * np.exp(peclet * (1 - root) / 2) / (
            (1 + root)**2 - (1 - root)**2 * np.exp(-peclet * root))

    def breakthrough(time):  # a delay is beyond Talbot's contour, so take the Fourier series
        s = (4 + 1j * pi * np.arange(4000)) / (2 * passage) / 2
        terms = transfer(s) / s * np.exp(np.multiply.outer(time, s))
        return (terms.sum(-1) - terms[:, 0] / 2).real / (4 * passage)
    return job(f"""equation flow off darcy on; scalars 2; scalar 2 convection on
               set FINTIME={draw(1.1, 1.8) * passage}""",
               meshes.rectangle(draw, length, length / 5, draw.of(1, 2, 3)), f"""
               material set all CONDUCT={mobility} RHOCP=1e-9 field=scalar1
               bc left TEMP {101325 + flux * length / mobility} field=scalar1
               bc right TEMP 101325 field=scalar1; bc rest INSULATED field=scalar1
               presolve PS1
               material set all CONDUCT={spread} RHOCP=1 FRACTION={pores} field=scalar2
               material set all DECAY={decay * pores / passage} field=scalar2
               bc left INLET-TEMP 1 field=scalar2; bc rest INSULATED field=scalar2
               record right""",
               Reading("right.flow", flux * length / 5),
               bulk("right", breakthrough, 1, carried="ps2_carried"), extremes("S2", 0, 1))


@family(6)
def well(draw):
    """Steady Darcy flow to a well."""
    inner, mobility, drop = draw(0.05, 0.5), draw(1e-10, 1e-7), draw(1e4, 5e5)
    outer = inner * draw(3, 100)
    return job("equation flow off darcy on unsteady off; scalars 1",
               meshes.ring(draw, inner, outer, draw.of(2, 3, 5)), f"""
               material set all CONDUCT={mobility} field=scalar1
               bc outer TEMP 2e6 field=scalar1; bc inner TEMP {2e6 - drop} field=scalar1
               record inner
               probe near {2 * inner},0""",
               Reading("inner.flow", 2 * pi * mobility * drop / log(outer / inner)),
               Reading("near.ps1", 2e6 - drop * (1 - log(2) / log(outer / inner)), drop))


@family(6)
def stirred_spot(draw):
    """A warm spot goes round a vessel that turns as a solid body, and spreads."""
    fluid, radius, turns = draw.of(WATER, AIR), draw(0.01, 0.1), draw(0.5, 2)
    width, spread = radius * draw(0.1, 0.17), draw(0.05, 0.8)
    end = spread * width**2 / (4 * fluid.kappa)
    rate, angle = 2 * pi * turns / end, 2 * pi * turns

    def exact(time):
        widths = 1 + spread * time / end
        distance = 0.9 * radius * np.sin((angle - rate * time) / 2)
        return 293 + 10 / widths * np.exp(-(distance / width)**2 / widths)
    return job(f"equation advection on heat on\nset {fluid} FINTIME={end}",
               meshes.disc(draw, radius, draw.of(2, 3, 5)), f"""
               bc wall VELOCITY -{rate}*Y,{rate}*X; bc wall INSULATED
               initial UX=-{rate}*Y UY={rate}*X
               initial TEMP=293+10*EXP(-((X-{0.45 * radius})**2+Y**2)/{width}**2)
               probe goal {0.45 * radius * cos(angle)},{0.45 * radius * sin(angle)}""",
               Reading("goal.temp", exact, 10), extremes("T", 293, 303))


@family(12)
def window(draw):
    """Air in a square cavity with a hot and a cold side, solved for directly or marched."""
    steady = draw.of(True, True, False)
    rayleigh, nusselt, x, speed = draw.of(*CAVITIES[:5 if steady else 3])
    span = draw(0.5, 30)
    side = (rayleigh * AIR.nu * AIR.kappa / (GRAVITY * AIR.expansion * span))**(1 / 3)
    return job(f"""equation advection on heat on unsteady {"off" if steady else "on"}
               set {AIR} BETAG={GRAVITY * AIR.expansion} FINTIME={0.5 * side**2 / AIR.kappa}
               {draw.of("", "set TREF=293")}""",
               meshes.rectangle(draw, side, side, draw.of(2, 3, 4, 4 + 4 * steady)), f"""
               bc all WALL; bc left TEMP {293 + span / 2}; bc right TEMP {293 - span / 2}
               bc rest INSULATED
               initial TEMP=293
               record left
               probe fast {x * side},{side / 2}""",
               Reading("left.heat", -nusselt * AIR.conductivity * span),
               Reading("fast.uy", speed * AIR.kappa / side),
               extremes("T", 293 - span / 2, 293 + span / 2))


@family(6)
def slot(draw):
    """Fluid rises along the warm side of a tall slot, and sinks along the cool one."""
    fluid, span = draw.of(*FLUIDS), draw(1, 20)
    grashof = min(draw(100, 3000), 3000 * fluid.kappa / fluid.nu)
    gap = (grashof * fluid.nu**2 / (GRAVITY * fluid.expansion * span))**(1 / 3)
    peak = grashof * fluid.nu / gap / (72 * sqrt(3))
    return job(f"{STEADY} heat on\nset {fluid} BETAG={GRAVITY * fluid.expansion} TREF=293",
               meshes.rectangle(draw, gap, 2 * gap, draw.of(2, 3, 4)), f"""
               bc top,bottom PERIODIC; bc rest WALL
               bc left TEMP {293 + span / 2}; bc right TEMP {293 - span / 2}
               record left
               probe fast {gap * (0.5 - sqrt(1 / 12))},{gap}""",
               Reading("fast.uy", peak), Reading("left.heat", -2 * fluid.conductivity * span))


@family(4, quick=1)
def vent(draw):
    """Air at the temperature of the walls passes along a level duct, with buoyancy switched on."""
    height, reynolds = draw(0.01, 0.1), draw(20, 300)
    speed, length = reynolds * AIR.nu / height, height * draw(3, 10)
    return job(f"""{STEADY} heat on
               set {AIR} BETAG={GRAVITY * AIR.expansion} {draw.of("", "TREF=293")}""",
               meshes.rectangle(draw, length, height, draw.of(2, 3)), f"""
               inflow left FLOW={speed * height}; bc right OUTFLOW; bc rest WALL
               bc left,top,bottom TEMP 293
               initial TEMP=293
               probe low {0.95 * length},{height / 4}""", Reading("low.ux", 9 / 8 * speed))


@family(8)
def still_room(draw):
    """A room or a tank that is warmer above stays at rest, and conducts."""
    fluid, height, span = *draw.of((AIR, draw(0.3, 3)), (WATER, draw(0.05, 1))), draw(1, 20)
    length, bend = height * draw(1, 2), draw.of(0, draw(0.05, 0.25))
    period = 2 * pi / sqrt(GRAVITY * fluid.expansion * span / height)
    end, fading = draw(3, 20) * period, fluid.kappa * (pi / height)**2
    return job(f"""equation advection on heat on
               set {fluid} BETAG={GRAVITY * fluid.expansion} FINTIME={end}
               {draw.of("", "set TREF=293")}""",
               meshes.rectangle(draw, length, height, draw.of(2, 3, 4)), f"""
               bc all WALL; bc bottom TEMP 293; bc top TEMP {293 + span}; bc rest INSULATED
               initial TEMP=293+{span}*(Y/{height}+{bend}*SIN(PI*Y/{height}))
               record bottom
               probe middle {length / 3},{height / 2}""",
               Reading("middle.temp", 293 + span * (0.5 + bend * exp(-fading * end)), span),
               Reading("bottom.heat", fluid.conductivity * span * length / height
                       * (1 + pi * bend * exp(-fading * end))))
