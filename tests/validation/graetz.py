"""Graetz problem.

Steady convection and diffusion are solved in a prescribed flow. The Nusselt numbers far down a
pipe and a channel are compared with the exact limits (Shah and London, Laminar Flow Forced
Convection in Ducts, 1978).
"""
from lobatto.validation import Result, integral, profile

PLANE = "dimension 2; bc Y=0 INSULATED;"
ONE_SIDED = PLANE + "initial UX = 6*Y*(1 - Y);"
DUCTS = {  # the edit, the hydraulic diameter, Nu for a uniform temperature and for a uniform flux
    "Pipe": ("", 2, 3.65679346, 48 / 11),
    "Channel": (PLANE, 4, 7.54070087, 140 / 17),
    "Channel with one wall insulated": (ONE_SIDED, 2, 4.86073678, 70 / 13)}


def nusselt(dump, diameter, pipe):
    station = (1000, None)
    flow = dump["U"][0] * dump["X"][1]**pipe
    bulk = integral(profile(dump, flow * dump["T"][0], station)) / integral(
        profile(dump, flow, station))
    outer = profile(dump, dump["T"][0], station)[-1]
    return outer.deriv()(1) * diameter / (outer(1) - bulk)


def check(run):
    for name, (edit, diameter, *references) in DUCTS.items():
        for wall, reference in zip(("TEMP 0", "FLUX 1"), references):
            dump = run("graetz", f"{edit} bc Y=1 {wall}").dump
            yield Result(f"{name}, {wall}", reference, nusselt(dump, diameter, not edit), 1e-5)
