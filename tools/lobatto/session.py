"""Writes a session as a .rea in the classic layout, which Nek5000 reads too.

Elements, sides and nodes count from 0 here and from 1 in the file. docs/reference/session.md
describes the section after the classic ones, which holds statements, constants and probes.
"""
from __future__ import annotations

import copy
import textwrap
from dataclasses import dataclass, field
from pathlib import Path
from typing import Callable, Iterator, Sequence

import numpy as np

from lobatto.mesh import Curve, Mapping, Mesh, Numbers

PARAMETER_COUNT = 103
PARAMETER_NAMES = {
    1: "DENSITY", 2: "VISCOS", 3: "BETAG", 4: "GTHETA", 7: "RHOCP", 8: "CONDUCT", 9: "QVOL",
    10: "FINTIME", 11: "NSTEPS", 12: "DT", 13: "IOCOMM", 14: "IOTIME", 15: "IOSTEP", 20: "NORDER",
    21: "DIVERGENCE", 22: "HELMHOLTZ", 23: "NPSCAL", 24: "TOLREL", 25: "TOLABS", 26: "COURANT",
    27: "TORDER", 47: "MESHRATIO", 52: "HISTEP"}
LATER_SWITCHES = "IFAXIS IFSTRS IFSPLIT IFMGRID IFMODEL IFKEPS IFMVBD IFCHAR".split()
RARE_SWITCHES = ("IFAZIV", "IFCYCLIC")  # written only if given
OPTIONS = ("IFSWIRL", "IFBACKFLOW", "IFRAWSTART", "IFCLASSIC", "IFAVG", "AVGSTART", "NULENGTH",
           "NUDELTAT", "TREF", "IFBOUNDED", "TOLTIME", "TOLSTEADY")  # of our own section
CLASSIC_SCALARS = 9
DEFAULTS = dict(DENSITY=1, VISCOS=1, RHOCP=1, CONDUCT=1, NORDER=5, TOLREL=1e-4, TOLABS=1e-4,
                COURANT=0.25, TORDER=2, IFTRAN=True, p66=6, p67=6, p93=20, p95=5, p99=3)

# What the statements of each kind of boundary assign, in the order of the row's numbers.
VARIABLES = {"V": ("UX", "UY", "UZ"), "VL": ("UN", "U1", "U2"), "O": ("PA",), "ON": ("PA",),
             "S": ("TRX", "TRY", "TRZ"), "SL": ("TRN", "TR1", "TR2"),
             "SH": ("TRX", "TRY", "TRZ"), "SHL": ("TR1", "TR2"),
             "WS": ("UX", "UY", "UZ"),
             "MV": ("UX", "UY", "UZ"), "MS": ("PA", "TR1", "TR2", "SIGMA", "ANGLE"),
             "T": ("TEMP",), "F": ("FLUX",), "C": ("TINF", "HC"), "R": ("TINF", "HRAD"),
             "IN": ("TEMP",)}

Face = tuple[int, int]


class Condition:
    """Boundary letters in upper case, and their values: all numbers or all Fortran expressions."""

    def __init__(self, letters: str, *values: float | str):
        self.numbers = [value for value in values if not isinstance(value, str)]
        self.statements = tuple(f"{VARIABLES[letters][k]} = {value}"
                                for k, value in enumerate(values) if isinstance(value, str))
        if self.numbers and self.statements:
            raise ValueError(f"{letters}: give numbers or expressions, not both")
        if letters == "SHL":  # the place of the normal traction stays empty
            self.numbers.insert(0, 0)
        self.letters = letters.lower() if self.statements else letters
        self.flag = " "

    def flagged(self, flag: str) -> Condition:
        """With "+" a moving mesh slides along these faces, and with "-" it does not."""
        other = copy.copy(self)
        other.flag = flag
        return other


WALL, OUTFLOW, SYMMETRY, AXIS, INSULATED = map(Condition, ("W", "O", "SYM", "A", "I"))
PERIODIC = Condition("P")  # for a mesh whose periods leave it no boundary

# One condition for the whole boundary, or a function of the face's centre (x, y(, z)).
Conditions = Condition | Callable[..., Condition]


def by_side(default: Condition, **sides: dict[float, Condition]) -> Conditions:
    """Conditions by the plane that a face lies in: by_side(WALL, x={0: inflow, 1: OUTFLOW})."""
    def choose(*centre: float) -> Condition:
        return next((condition for axis, planes in sides.items() for at, condition in planes.items()
                     if abs(centre["xyz".index(axis)] - at) < 1e-9), default)
    return choose


@dataclass
class HistoryNode:
    element: int
    node: tuple[int, int, int]


@dataclass
class Scalar:
    conditions: Conditions
    conductivity: float = 1
    capacity: float = 1
    initial: str | None = None
    source: str | None = None
    convected: bool = True
    in_solids: bool = True


@dataclass
class Session:
    """Flow is solved if `fluid` is given, and heat if `thermal` is."""

    mesh: Mesh
    settings: dict[str, float]  # switches and parameters, by name or as "p93"
    fluid: Conditions | None = None
    thermal: Conditions | None = None
    periods: Sequence[Numbers | Mapping] = ()  # shifts or turns that carry a side on to its partner
    curves: Sequence[Curve] = ()  # besides the mesh's own
    initial: dict[str, str] = field(default_factory=dict)  # UX, UY, UZ, TEMP
    forcing: dict[str, str] = field(default_factory=dict)  # FFX, FFY, FFZ, QVOL
    restart: Sequence[str] = ()
    history: Sequence[HistoryNode] = ()
    constants: dict[str, float | str] = field(default_factory=dict)
    probes: dict[str, Numbers] = field(default_factory=dict)
    scalars: Sequence[Scalar] = ()
    groups: Callable[..., int] = lambda *centre: 0  # of each element; above 0 is solid
    materials: dict[int | None, dict[str, float | str]] = field(default_factory=dict)  # by group
    packets: dict[tuple[int, int], Sequence[float]] = field(default_factory=dict)  # group, field
    boundaries: dict[str, str] = field(default_factory=dict)  # a name, and the test of its faces
    integrals: dict[str, Numbers] = field(default_factory=dict)  # a name, and any centre of torque
    objects: dict[str, Sequence[Face]] = field(default_factory=dict)  # classic, with integrals
    particles: dict[str, str] = field(default_factory=dict)  # a name, and the words of its release
    # Where elements of two groups meet: MSI and SIGMA, or MLI, TMELT and RHOL. The higher group
    # gets MPI or MCI.
    interface: tuple[str, Numbers] | None = None

    def setting(self, name: str) -> float:
        flow, heat = self.fluid is not None, self.thermal is not None
        implied = dict(IFFLOW=flow, IFHEAT=heat, IFNAV=flow, IFADVC=flow and heat,
                       NPSCAL=len(self.scalars))
        return {**DEFAULTS, **implied, **self.settings}.get(name, 0)

    def write(self, path: Path) -> None:
        given = {"FLUID": self.fluid, "THERMAL": self.thermal}
        given |= {f"PASSIVE SCALAR {k}": s.conditions for k, s in enumerate(self.scalars, 1)}
        blocks = {title: self._face_conditions(conditions)
                  for title, conditions in given.items() if conditions is not None}
        if self.interface:
            self._add_interface(blocks, *self.interface)
        lines = [*self._parameters(), *self._switches(), *self._geometry(),
                 *self._boundary_rows(blocks), *self._start_and_forcing(), *self._output(),
                 *self._extension(blocks)]
        path.write_text("".join(f"{line}\n" for line in lines))

    def _add_interface(self, blocks: dict[str, dict[Face, Condition]], letters: str,
                       values: Numbers) -> None:
        groups = [self.groups(*corners.mean(axis=0)) for corners in self.mesh.corners()]
        rows = blocks["FLUID" if letters == "MSI" else "THERMAL"]
        for face, other in self.mesh.matching_faces([0] * self.mesh.dim).items():
            if groups[face[0]] == groups[other[0]]:
                continue
            lower = groups[face[0]] < groups[other[0]]
            kind = letters if lower else {"MSI": "MPI", "MLI": "MCI"}[letters]
            rows[face] = Condition(kind, other[0] + 1, other[1] + 1, 0, *values)
            if kind == "MLI" and "FLUID" in blocks:
                blocks["FLUID"][face] = Condition("MF")

    def _parameters(self) -> Iterator[str]:
        names = [PARAMETER_NAMES.get(p, f"p{p}") for p in range(1, PARAMETER_COUNT + 1)]
        known = {*names, *LATER_SWITCHES, *RARE_SWITCHES, *OPTIONS, "IFTRAN", "IFNAV", "IFADVC"}
        if unknown := self.settings.keys() - known:
            raise ValueError(f"unknown settings: {sorted(unknown)}")
        yield " ****** PARAMETERS *****"
        yield "   2.610000     NEKTON VERSION"
        yield f"   {self.mesh.dim} DIMENSIONAL RUN"
        yield f" {PARAMETER_COUNT} PARAMETERS FOLLOW"
        for p, name in enumerate(names, 1):
            label = f"p{p:02} {name}" if p in PARAMETER_NAMES else f"p{p:02}"
            yield f" {float(self.setting(name))!r:>14}     {label}"
        yield "   4  Lines of passive scalar data follows2 CONDUCT; 2RHOCP"
        listed = self._padded_scalars()[:CLASSIC_SCALARS]
        for values in ([s.conductivity for s in listed], [s.capacity for s in listed]):
            yield from (columns(part, len(part)) for part in (values[:5], values[5:]))

    def _padded_scalars(self) -> list[Scalar]:
        unused = Scalar(INSULATED, convected=False)
        return [*self.scalars, *[unused] * (CLASSIC_SCALARS - len(self.scalars))]

    def _switches(self) -> Iterator[str]:
        def flag(name: str) -> str:
            return "T" if self.setting(name) else "F"

        later = [*LATER_SWITCHES, *(name for name in RARE_SWITCHES if name in self.settings)]
        convected = " ".join("FT"[s.convected] for s in self._padded_scalars())
        in_solids = " ".join("FT"[s.in_solids] for s in self._padded_scalars())
        yield f"  {5 + len(later)}  LOGICAL SWITCHES FOLLOW"
        yield from (f"  {flag(name)}     {name}" for name in ("IFFLOW", "IFHEAT", "IFTRAN"))
        yield f"  {flag('IFNAV')} {flag('IFADVC')} {convected} IFNAV & IFADVC"
        yield f"  F F T {in_solids} IFTMSH"
        yield from (f"  {flag(name)}     {name}" for name in later)

    def _geometry(self) -> Iterator[str]:
        mesh = self.mesh
        plan = mesh.points.reshape(-1, mesh.dim)[:, :2]
        width = 1.25 * np.ptp(plan, axis=0).max()
        origin = (plan.min(axis=0) + plan.max(axis=0) - width) / 2
        yield f"{columns([width, width, *origin], 4)}     XFAC,YFAC,XZERO,YZERO"
        yield " **MESH DATA** The lines are X, Y(, Z) of corners 1-4, then in 3-D of corners 5-8."
        yield f"{len(mesh):10}{mesh.dim:10}{len(mesh):10} NEL,NDIM,NELV"
        for number, corners in enumerate(mesh.corners(), 1):
            group = self.groups(*corners.mean(axis=0))
            yield f"      ELEMENT {number:10} [    1 ]    GROUP{group:6}"
            for layer in corners.reshape(-1, 4, mesh.dim):
                yield from ("".join(f" {round(c, 14) + 0.0!r:>17}" for c in row)
                            for row in layer.T.tolist())

        curves = [*mesh.curves(), *self.curves]
        side_width, element_width = (3, 3) if len(mesh) < 1000 else (2, 6)
        yield "  ***** CURVED SIDE DATA *****"
        yield f"{len(curves):8} Curved sides follow IEDGE,IEL,CURVE(I),I=1,5, CCURVE"
        for curve in curves:
            yield (f"{curve.side + 1:{side_width}}{curve.element + 1:{element_width}}"
                   f"{columns(curve.numbers)} {curve.letter}")

    def _face_conditions(self, conditions: Conditions) -> dict[Face, Condition]:
        """In the order of the file's rows."""
        joined = {face: Condition("E", other[0] + 1, other[1] + 1)
                  for face, other in self.mesh.matching_faces([0] * self.mesh.dim).items()}
        for shift in self.periods:
            for face, other in self.mesh.matching_faces(shift).items():
                joined[face] = Condition("P", other[0] + 1, other[1] + 1)
                joined[other] = Condition("P", face[0] + 1, face[1] + 1)

        def on_boundary(centre: np.ndarray) -> Condition:
            condition = conditions if isinstance(conditions, Condition) else conditions(*centre)
            if condition is PERIODIC:
                raise ValueError(f"no period gives a partner to the face at {centre}")
            return condition

        return {(element, side): joined.get((element, side)) or on_boundary(centre)
                for element, centres in enumerate(self.mesh.face_centres())
                for side, centre in enumerate(centres)}

    def _boundary_rows(self, blocks: dict[str, dict[Face, Condition]]) -> Iterator[str]:
        yield "  ***** BOUNDARY CONDITIONS *****"
        for title in dict.fromkeys(("FLUID", "THERMAL", *blocks)):
            yield f"  ***** {'' if title in blocks else 'NO '}{title:7} BOUNDARY CONDITIONS *****"
            for (element, side), condition in blocks.get(title, {}).items():
                place = f"{element + 1}{side + 1:3}" if len(self.mesh) < 1000 else f"{element + 1}"
                yield f"{condition.flag}{condition.letters:3}{place:>6}{columns(condition.numbers)}"

    def _start_and_forcing(self) -> Iterator[str]:
        def assignments(given: dict[str, str], names: Sequence[str]) -> Iterator[str]:
            if unknown := given.keys() - set(names):
                raise ValueError(f"cannot assign {sorted(unknown)} here")
            return (f"       {n} = {given[n]}" if n in given else "C Default" for n in names)

        yield f"{len(self.restart):4} PRESOLVE/RESTART OPTIONS  *****"
        yield from self.restart
        starts = [s.initial for s in self.scalars] + [None] * (2 - len(self.scalars))
        yield f"{5 + len(starts):4}         INITIAL CONDITIONS *****"
        yield from assignments(self.initial, ("UX", "UY", "UZ", "", "TEMP"))
        yield from (f"       PS = {start}" if start else "C Default" for start in starts)
        yield "  ***** DRIVE FORCE DATA ***** BODY FORCE, FLOW, Q"
        yield f"{4 + len(self.scalars):4} Lines of Drive force data follow"
        yield from assignments(self.forcing, ("FFX", "FFY", "FFZ", "QVOL"))
        yield from (f"       QVOL = {s.source}" if s.source else "C Default" for s in self.scalars)
        yield "  ***** Variable Property Data ***** Overrrides Parameter data."
        yield f"{1 + 4 * len(self.packets):4} Lines follow."
        yield f"{len(self.packets):4} PACKETS OF DATA FOLLOW"
        for (group, number), values in self.packets.items():
            yield f"{group:5}{number + 1:5}    1"
            yield from (columns([value], 1) for value in values)

    def _output(self) -> Iterator[str]:
        flow, heat = self.setting("IFFLOW"), self.setting("IFHEAT")
        code = f"{'UVW'[:self.mesh.dim]:3}P" if flow else "    "
        yield "  ***** HISTORY AND INTEGRAL DATA *****"
        yield f"{len(self.history) + len(self.objects):4}   POINTS.  Hcode, I,J,H,IEL"
        for point in self.history:
            place = "".join(f"{index + 1:5}" for index in (*point.node, point.element))
            yield f" {code}{'T' if heat else ' '}    H  {place}"
        yield from (f" FFF Q    I  {k + 1:5}    0    0    0" for k in range(len(self.objects)))
        yield "  ***** OUTPUT FIELD SPECIFICATION *****"
        yield f"{6 + len(self.scalars):4} SPECIFICATIONS FOLLOW"
        for name, wanted in (("COORDINATES", True), ("VELOCITY", flow), ("PRESSURE", flow),
                             ("TEMPERATURE", heat), ("TEMPERATURE GRADIENT", False)):
            yield f"  {'T' if wanted else 'F'}      {name}"
        yield f"{len(self.scalars):4}      PASSIVE SCALARS"
        yield from (f"  T PS{k + 1}" for k in range(len(self.scalars)))
        yield "  ***** OBJECT SPECIFICATION *****"
        yield f"{len(self.objects):8} Surface Objects"
        for name, faces in self.objects.items():
            yield f"{len(faces):8}{' faces':35}{name}"
            yield from (f"{element + 1:8}{side + 1:4}" for element, side in faces)
        yield from (f"       0 {kind:7} Objects" for kind in ("Volume", "Edge", "Point"))

    def _extension(self, blocks: dict[str, dict[Face, Condition]]) -> Iterator[str]:
        def entries(given: dict) -> list[str]:
            return [f"{name} = {value}" for name, value in given.items()]

        def points(given: dict[str, Numbers]) -> list[str]:
            return [f"{name} = {', '.join(map(str, at))}" if len(at) else name
                    for name, at in given.items()]

        options = {name: self.settings[name] for name in OPTIONS if name in self.settings}
        for k, scalar in enumerate(self.scalars[CLASSIC_SCALARS:], CLASSIC_SCALARS + 1):
            options |= {f"CONDUCT{k}": scalar.conductivity, f"RHOCP{k}": scalar.capacity}
        sections = [("options", entries(options)), ("constants", entries(self.constants)),
                    ("probes", points(self.probes)), ("integrals", points(self.integrals)),
                    ("particles", entries(self.particles))]
        sections += [("material" if group is None else f"material {group}", entries(properties))
                     for group, properties in self.materials.items()]
        sections += [("boundary", lines) for lines in boundary_statements(blocks)]
        sections += [(f"boundary {name}", [f"where = {test}"])
                     for name, test in self.boundaries.items()]
        if lines := [line for title, body in sections if body for line in (f"[{title}]", *body)]:
            yield from ("  ***** LOBATTO DATA ***** VERSION 1", *lines, "[end]")


def boundary_statements(blocks: dict[str, dict[Face, Condition]]) -> Iterator[list[str]]:
    """The entries of one block for each set of statements."""
    faces_by_statements: dict[tuple[str, ...], list[str]] = {}
    for title, block in blocks.items():
        prefix = f"scalar{title.split()[-1]}: " if "SCALAR" in title else ""
        for (element, side), condition in block.items():
            if statements := tuple(prefix + statement for statement in condition.statements):
                faces_by_statements.setdefault(statements, []).append(f"{element + 1}:{side + 1}")
    for statements, faces in faces_by_statements.items():
        yield [*(f"faces = {line}" for line in textwrap.wrap(" ".join(faces), 72)), *statements]


def columns(numbers: Numbers, count: int = 5) -> str:
    """Fields of 14 characters, each with a decimal point and as many digits as fit."""
    def fitted(number: float) -> str:
        if len(shortest := repr(number)) < 14 and "." in shortest:
            return shortest
        roundings = (f"{number:#.{digits}G}" for digits in range(12, 0, -1))
        return next(text for text in roundings if len(text) < 14)

    padded = [*numbers, *[0] * (count - len(numbers))]
    return "".join(f"{fitted(float(number) + 0.0):>14}" for number in padded)
