#!/usr/bin/python3
"""Measures how the cost of a run grows with the mesh, and the messages that a step sends.

The flow is a lattice of Taylor-Green vortices in a box with symmetry planes, on deformed elements
of one size, so that a larger mesh holds more of the same flow. `pre` builds the meshes.

  growth    processor time and memory per point, at 4,096 and 40,960 elements
  large     the time to read, connect, partition and set up 107,520 elements on two ranks
  messages  what a rank sends in a step, on 16 ranks; NEK must be linked with count_messages.c
"""
from __future__ import annotations

import argparse
import math
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from bench.run import Cost, measure

FLOW = """
equation advection on
set VISCOS=0.01 TORDER=2 DT=-0.03 NSTEPS=1
initial UX=SIN(PI*X/4)*COS(PI*Y/4)*COS(PI*Z/4) UY=-COS(PI*X/4)*SIN(PI*Y/4)*COS(PI*Z/4)
bc left,right,bottom,top,floor,ceiling SYMMETRY
"""
CONDUCTION = """
equation flow off heat on unsteady off
force QVOL=1+SIN(X)*COS(Y+Z)
bc left,right,bottom,top,floor,ceiling TEMP 0
"""
WAVE = "0.1*SIN(PI*X/2)*SIN(PI*Y/2)*SIN(PI*Z/2)"


class Case:
    """A session in a scratch folder."""

    def __init__(self, options: argparse.Namespace, physics: str, counts: tuple[int, int, int]):
        self.nek, self.folder, self.elements = options.nek, options.folder, math.prod(counts)
        box = " ".join(f"0,{count}:{count}" for count in counts)
        script = f"new\nbox {box}\ndeform X=X+{WAVE} Y=Y-{WAVE} Z=Z+{WAVE}\n{physics}"
        (self.folder / "case.pre").write_text(script)
        subprocess.run([options.pre, "case", "--script", "case.pre"], cwd=self.folder, check=True,
                       stdout=subprocess.DEVNULL)

    def run(self, ranks: int, *arguments: str) -> tuple[Cost, str]:
        """The cost, and what was printed."""
        cost = measure([str(self.nek), "case", *arguments], self.folder, ranks)
        return cost, (self.folder / "bench-output.txt").read_text()

    def fastest(self, *arguments: str) -> tuple[Cost, str]:
        """Of three runs on one rank: a virtual machine can be slow to hand out memory."""
        return min((self.run(1, *arguments) for _ in range(3)), key=lambda run: run[0].cpu_seconds)


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_heading(*titles: str) -> None:
    print_row(*titles)
    print("|---" * len(titles) + "|")


def growth(options: argparse.Namespace) -> None:
    norder = 6
    print_heading("Problem", "Elements", "Set-up, µs", "Step or solve, µs", "Bytes", "Iterations")
    # Conduction takes half the memory, so its least size may fit the cache; a second pair follows.
    for name, physics, steps, sizes in (
            ("flow", FLOW, 12, ((16, 16, 16), (32, 32, 40))),
            ("conduction", CONDUCTION, 1,
             ((16, 16, 16), (32, 32, 40), (16, 16, 32), (32, 40, 64)))):
        for counts in sizes:
            case = Case(options, physics, counts)
            check, _ = case.fastest(f"--set=NORDER={norder}", "--check")
            run, log = case.fastest(f"--set=NORDER={norder}", f"--set=NSTEPS={steps}")
            millions = case.elements * norder**3 / 1e6
            print_row(name, case.elements, f"{check.cpu_seconds / millions:.2f}",
                      f"{(run.cpu_seconds - check.cpu_seconds) / steps / millions:.3f}",
                      f"{1.048576 * run.megabytes / millions:.0f}",
                      ", ".join(re.findall(r"% +([\d.]+) iterations", log)))


def large(options: argparse.Namespace) -> None:
    case = Case(options, FLOW, (40, 48, 56))
    cost, _ = case.run(2, "--check", "--set=NORDER=6")
    print(f"{case.elements} elements, NORDER 6, two ranks: {cost.seconds:.1f} s, "
          f"{cost.cpu_seconds:.1f} s of processor time, {cost.megabytes:.0f} MB")


def messages(options: argparse.Namespace) -> None:
    """The difference of two runs leaves out the start."""
    os.environ.update(OMPI_MCA_rmaps_base_oversubscribe="1", OMPI_MCA_mpi_yield_when_idle="1")
    case, steps = Case(options, FLOW, (12, 12, 12)), 10
    print_heading("Coarse solver", "Messages", "kB sent", "Reductions", "kB reduced")
    for solver, threshold in (("direct", "1e99"), ("AMG", "0")):
        os.environ["LOBATTO_AMG_FROM"] = threshold
        logs = [case.run(16, "--set=NORDER=8", f"--set=NSTEPS={k * steps}")[1] for k in (1, 2)]
        short, long = (np.array(re.findall(r"\d+", log.partition("Per rank")[2]), dtype=float)
                       for log in logs)
        print_row(solver, *(f"{value:.1f}" for value in (long - short) / steps / (1, 1e3, 1, 1e3)))


def main() -> None:
    studies = {study.__name__: study for study in (growth, large, messages)}
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("study", choices=studies)
    for name in ("nek", "pre"):
        parser.add_argument(f"--{name}", type=lambda path: Path(path).resolve(),
                            default=Path(__file__).resolve().parents[2] / "bin" / name)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="lobatto-scaling-") as scratch:
        options.folder = Path(scratch)
        studies[options.study](options)


if __name__ == "__main__":
    main()
