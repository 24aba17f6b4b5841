"""A job's answer and verdict do not depend on units, on the temperature's zero, on where the mesh
lies or how it is turned, or on the number of ranks. The settings are the defaults throughout."""
from dataclasses import dataclass
from math import cos, radians, sin

import numpy as np
import pytest

from conftest import BIN
from jobs.family import AIR, GRAVITY, OIL, STEEL, WATER, Draw
from lobatto.jobs import Job, outcome_in, solve


@dataclass
class Frame:
    """Kilograms and seconds stay; a metre has `unit` units of length."""

    unit: float = 1
    zero: float = 0  # of the temperature, in kelvin
    degrees: float = 0
    shift: tuple = (0, 0, 0)
    ranks: int = 1

    @property
    def turn(self):
        angle = radians(self.degrees)
        return np.array([[cos(angle), -sin(angle)], [sin(angle), cos(angle)]])

    def place(self, dim=2):
        """Takes a mesh from metres into the frame."""
        return (f"scale {','.join([str(self.unit)] * dim)}; rotate {self.degrees}; "
                f"translate {','.join(map(str, self.shift[:dim]))}")

    def metres(self, axis):
        """The statement for the job's own x or y."""
        a, b = self.turn[:, axis] / self.unit
        return f"(({a})*(X-({self.shift[0]}))+({b})*(Y-({self.shift[1]})))"

    def vector(self, x, y):
        return [f"{self.unit}*(({a})*({x})+({b})*({y}))" for a, b in self.turn]

    def material(self, material):
        return (f"DENSITY={material.density / self.unit**3} VISCOS={material.viscosity / self.unit}"
                f" {self.thermal(material)}")

    def thermal(self, material):
        return f"RHOCP={material.capacity / self.unit} CONDUCT={material.conductivity * self.unit}"

    def buoyancy(self, fluid):
        return (f"BETAG={GRAVITY * fluid.expansion * self.unit} GTHETA={self.degrees} "
                f"TREF={293 - self.zero}")

    def answer(self, outcome):
        """In SI units and the job's own axes."""
        dump, last = outcome.dump, {name: column[-1] for name, column in outcome.history.items()}
        found = {"temperature": dump["T"] + self.zero} if "T" in dump.fields else {}
        depth = self.unit**(len(dump["X"]) - 2)
        if "U" in dump.fields:
            found["velocity"] = np.concatenate([np.tensordot(self.turn.T, dump["U"][:2], 1),
                                                dump["U"][2:]]) / self.unit
            found["pressure"] = (dump["P"] - dump["P"].mean()) * self.unit
        if "watched.heat" in last:
            found["heat"] = np.array([0, last["watched.heat"] / self.unit / depth])
        if "watched.fx" in last:
            found["force"] = np.r_[0, self.turn.T @ [last["watched.fx"], last["watched.fy"]]]
            found["force"] /= depth
        return found


def heated_channel(draw, frame, steady):
    """Water past a steel wall that is heated from outside, on a curved mesh."""
    gap, speed = draw(1e-3, 2e-3), draw(1e-3, 3e-3)
    across = f"{frame.metres(1)}/{gap}"
    return f"""
        equation advection on heat on unsteady {"off" if steady else "on"}
        set {frame.material(WATER)} FINTIME={4 * gap / speed}
        box 0,{5 * gap}:6 0,{gap}:3,{1.5 * gap}
        material assign 1 Y>{gap}; material set 1 {frame.thermal(STEEL)}
        boundary name "X<1e-9 .AND. Y<{gap}" inlet
        boundary name "X>{4.999 * gap} .AND. Y<{gap}" outlet
        deform Y=Y+{0.2 * gap}*SIN(PI*X/{5 * gap})**2
        {frame.place()}
        bc inlet VELOCITY {", ".join(frame.vector(f"{6 * speed}*{across}*(1-{across})", 0))}
        bc outlet OUTFLOW; bc rest WALL
        bc inlet INLET-TEMP {293 - frame.zero}; bc top FLUX {draw(1e3, 5e3)}
        bc bottom CONVECTION {293 - frame.zero}, 300; bc rest INSULATED
        initial TEMP={293 - frame.zero}
        object add watched bottom; integral watched"""


def warm_pipe(draw, frame, steady):
    """Air rises from a warm pipe inside a cool one."""
    radius = draw(4e-3, 6e-3)
    return f"""
        equation advection on heat on unsteady {"off" if steady else "on"}
        set {frame.material(AIR)} {frame.buoyancy(AIR)} FINTIME=0.5
        annulus {radius},{2.5 * radius}:2 0,360:10
        {frame.place()}
        bc all WALL
        bc inner TEMP {293 + draw(5, 20) - frame.zero}; bc outer TEMP {293 - frame.zero}
        initial TEMP={293 - frame.zero}
        object add watched inner; integral watched"""


def cooling_ring(draw, frame, steady):
    """Steel whose conductivity varies with temperature."""
    radius = draw(0.02, 0.1)
    return f"""
        equation flow off heat on unsteady {"off" if steady else "on"}
        set {frame.thermal(STEEL)} FINTIME={0.3 * radius**2 / STEEL.kappa}
        annulus {radius},{2 * radius}:3 0,90:2
        {frame.place()}
        material set all CONDUCT=CONDUCT*(1+1e-3*(TEMP-{300 - frame.zero}))
        bc inner FLUX {draw(1e4, 5e4)}; bc outer CONVECTION {293 - frame.zero}, {draw(100, 500)}
        bc rest INSULATED
        initial TEMP={400 - frame.zero}
        object add watched outer; integral watched"""


def oil_wave(draw, frame, steady):
    """A free surface with tension, between slippery walls."""
    width = draw(0.05, 0.1)
    force = frame.vector(0, -GRAVITY)
    return f"""
        equation advection on moving on
        set {frame.material(OIL)} FINTIME=0.22
        box 0,{width}:4 0,{width / 2}:2
        deform Y=Y*(1+0.04*COS(PI*X/{width}))
        {frame.place()}
        bc top FREE-SURFACE SIGMA={OIL.tension}; bc rest SYMMETRY
        force FFX={force[0]} FFY={force[1]}
        object add watched left; integral watched"""


def elbow(draw, frame, steady):
    """A pressure drives oil round a bend in 3-D."""
    side = draw(5e-3, 0.01)
    return f"""
        equation advection on unsteady {"off" if steady else "on"}
        set {frame.material(OIL)} FINTIME={0.1 * side**2 / OIL.nu}
        annulus {side},{2 * side}:2 0,90:3; extrude 0,{side}:2
        {frame.place(3)}
        bc start OUTFLOW {draw(20, 50) / frame.unit}; bc end OUTFLOW; bc rest WALL
        object add watched outer; integral watched"""


def estimates(trial):
    return np.array([kinds.get(kind) or 0 for kinds in trial.summary["errors"].values()
                     for kind in ("space_over_run", "time")])


def frames(draw):
    return {"millimetres": Frame(unit=1000), "kilometres": Frame(unit=0.001),
            "Celsius": Frame(zero=273.15), "turned": Frame(degrees=draw(10, 350)),
            "moved": Frame(shift=(draw(50, 500), -draw(50, 500), draw(50, 500))),
            "ranks": Frame(ranks=draw.of(2, 3))}


@pytest.mark.parametrize("build, steady", [
    (heated_channel, True), (heated_channel, False), (warm_pipe, True), (warm_pipe, False),
    (cooling_ring, True), (cooling_ring, False), (elbow, True), (elbow, False), (oil_wave, False)])
def test_answer_is_the_same_in_every_frame(tmp_path, build, steady):
    seed = f"{build.__name__} {steady}"

    def run(name, frame):
        script = "new" + build(Draw(seed), frame, steady) + "\ncheck\n"
        trial = solve(Job(script, []), BIN, tmp_path / name, ranks=frame.ranks)
        assert trial.status != "failed", (name, trial.said)
        outcome = outcome_in(tmp_path / name)
        return trial, outcome.dump.step, frame.answer(outcome)

    plain, steps, answer = run("plain", Frame())
    # A step's solves stop at a millionth, and that of a moving mesh earlier.
    limit, faults = 1e-8 if steady else 1e-4 if build is oil_wave else 1e-5, []
    for name, frame in frames(Draw(seed)).items():
        trial, other_steps, other = run(name, frame)
        changes = {key: np.abs(other[key] - values).max() / np.ptp(values)
                   for key, values in answer.items()}
        if ((trial.status, len(trial.said)) != (plain.status, len(plain.said))
                or other_steps != pytest.approx(steps, rel=0.02)
                or estimates(trial) != pytest.approx(estimates(plain), rel=0.3, abs=1e-5)
                or not max(changes.values()) < limit):
            faults.append((name, trial.said, other_steps, estimates(trial), changes))
    assert not faults, (plain.said, steps, estimates(plain), faults)
