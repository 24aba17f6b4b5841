"""NAFEMS thermal benchmarks.

The table gives the temperatures in the tests T2 (radiation), T3 (transient conduction) and T4
(convective cooling). The references are the exact solutions, which round to the published 927 K,
36.60 °C and 18.3 °C.
"""
from lobatto.validation import published


def check(run):
    yield published("T2", "927.00761", run("nafems/t2")["end.temp"], 1e-5)
    yield published("T3", "36.603116", run("nafems/t3")["inside.temp"], 1e-5)
    yield published("T4", "18.253757", run("nafems/t4")["edge.temp"], 1e-3)
