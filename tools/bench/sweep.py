"""Sweeps the smallest of sessions many times, two runs at once, and checks every row.

usage: sweep.py NEKSWEEP [RUNS]

The plate is insulated, and its source is GAIN times a table's value. The sweep is made, repeated
with nothing changed, and repeated after a change to the table.
"""
from __future__ import annotations

import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PLATE = """new; equation flow off heat on; set NORDER=3 DT=-1 NSTEPS=1 TORDER=1 TOLREL=1e-10
box 0,1:1 0,1:1; bc rest INSULATED; probe mid 0.5,0.5
table POWER power.csv; constant GAIN=1; force QVOL=GAIN*POWER(TIME)"""


def sweep(program: Path, folder: Path, runs: int, power: int) -> str:
    (folder / "power.csv").write_text(f"0,{power}\n9,{power}\n")
    start = time.monotonic()
    said = subprocess.run([program, "plate", f"GAIN=1:{runs}", "-j", "2", "-o", "out"], cwd=folder,
                          check=True, text=True, stdout=subprocess.PIPE).stdout
    seconds = time.monotonic() - start
    rows = csv.DictReader((folder / "out/summary.csv").read_text().splitlines())
    right = sum(abs(float(row["mid.temp"]) / (power * float(row["GAIN"])) - 1) < 1e-7
                for row in rows)
    if right != runs:
        sys.exit(f"only {right} of {runs} rows are right")
    return f"{seconds:7.1f} s  {right} rows right, {said.count('done before')} kept"


def main() -> None:
    program = Path(sys.argv[1]).resolve()
    runs = int(sys.argv[2]) if len(sys.argv) > 2 else 5000
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "power.csv").write_text("0,1\n9,1\n")
        subprocess.run([program.with_name("pre"), "plate", "-e", PLATE], cwd=folder, check=True,
                       stdout=subprocess.DEVNULL)
        for title, power in (("first", 1), ("unchanged", 1), ("new table", 2)):
            print(f"{title:10}{sweep(program, folder, runs, power)}", flush=True)


if __name__ == "__main__":
    main()
