"""Differentially heated cavity.

The table gives the mean Nusselt number of the hot wall at Pr 0.71. Each case is solved from
rest. The references are converged Chebyshev solutions, and that for Ra 1e6 is also in Le Quéré,
Comput. Fluids 20 (1991). The required accuracy is half a unit in the last digit given.
"""
from lobatto.validation import Result

NUSSELT = {3: (1.117790, 5e-7), 4: (2.244816, 5e-7), 5: (4.521636, 5e-7), 6: (8.8252, 5e-5)}


def check(run):
    for power in [6] if run.quick else NUSSELT:
        nusselt, rounding = NUSSELT[power]
        found = run("heated-cavity", BETAG=0.71 * 10**power, NORDER=7 if run.quick else 12)
        limit = 1e-3 if run.quick else rounding / nusselt
        yield Result(f"Nu at Ra 1e{power}", nusselt, -found["hot.heat"], limit, rounding / nusselt)
