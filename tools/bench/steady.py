"""Times the steady solver against plain marching, from rest to the same residual.

The marching's residual is the root mean square of du/dt at the nodes, between dumps.
"""
from __future__ import annotations

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from lobatto.results import Dump
from lobatto.validation import ROOT, Runner

INTERVALS = {"cube": 5, "schaefer-turek/3d-1z": 1}  # between looks at the marching
FLOOR = 1e-9  # below which the marching would need tighter solves; it is let off there
MARCHING = dict(IFTRAN=1, TORDER=2, COURANT=0.5, DT=0, TOLREL=1e-5)


def compare(run: Runner, example: str, norder: int) -> None:
    run(example, NORDER=norder)
    steady = run.seconds
    residual = float(run.said.rpartition("residual")[2].split()[0])
    dump: Dump | None = None
    run.seconds, rate, steps = 0, np.inf, 0
    while rate > max(residual, FLOOR):
        before, end = dump, INTERVALS[example] + (dump.time if dump else 0)
        dump = run(example, "restart last" if dump else "", NORDER=norder, FINTIME=end,
                   **MARCHING).dump
        shutil.copy(run.folder / "case.fld", run.folder / "last.fld")
        steps += dump.step
        change = dump["U"] - (before["U"] if before else 0)
        rate = np.sqrt((change**2).sum(axis=0).mean()) / INTERVALS[example]
    print(f"{example}: residual {residual:.1e}, steady {steady:.1f} s, marching "
          f"{run.seconds:.1f} s for {steps} steps, ratio {run.seconds / steady:.1f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, default=ROOT / "bin", help="the commands' folder")
    parser.add_argument("--norder", type=int, default=6)
    parser.add_argument("--only", choices=INTERVALS)
    options = parser.parse_args()
    for example in [options.only] if options.only else INTERVALS:
        with tempfile.TemporaryDirectory() as folder:
            compare(Runner(options.bin.resolve(), Path(folder)), example, options.norder)


if __name__ == "__main__":
    main()
