"""Schäfer-Turek 2D-3.

The flow past a cylinder in a channel, with an inflow that rises to Re 100 and falls again, is
compared with John, Int. J. Numer. Methods Fluids 44 (2004).
"""
from lobatto.validation import published


def check(run):
    found = run("schaefer-turek/2d-3", **(dict(NORDER=6, FINTIME=4.2) if run.quick else {}))
    yield published("Greatest drag", "2.950921575", 20 * found.history["body.fx"].max(),
                    1e-2 if run.quick else 1e-3)
    if not run.quick:
        yield published("Greatest lift", "0.47795", 20 * found.history["body.fy"].max(), 1e-2)
        yield published("Last pressure difference", "-0.1116",
                        found["front.pressure"] - found["back.pressure"], 1e-2)
