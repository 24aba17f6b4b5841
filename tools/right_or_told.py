"""Solves the generated jobs of tests/jobs, and sets each one's verdict against its true error.

Exits 1 if one is over 5 % wrong and ok, or if more than a twentieth of those that are right to
0.5 % are doubtful. Each job's files stay in its folder, where `nek job` solves it again.
"""
from __future__ import annotations

import argparse
import dataclasses
import importlib
import json
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from lobatto.jobs import RIGHT, WRONG, Tally, Trial, solve
from lobatto.validation import ROOT

ESTIMATES = "space", "space_over_run", "time"


def largest_estimate(trial: Trial) -> str:
    errors = trial.summary.get("errors", {})
    estimates = [(value, f"{field} {kind}") for field, kinds in errors.items()
                 for kind, value in kinds.items() if kind in ESTIMATES and value is not None]
    return "estimate {:.1e}  {}".format(*max(estimates)) if estimates else ""


def line(trial: Trial) -> str:
    worst = max(trial.errors, key=trial.errors.__getitem__, default="")
    mark = ("UNTOLD" if trial.status == "ok" and trial.error > WRONG else
            "WOLF" if trial.status != "ok" and trial.error <= RIGHT else "")
    return (f"{trial.name:18}{trial.status:9}{mark:7}{trial.seconds:6.2f} s  "
            f"error {trial.error:7.1e}  {worst:32}{largest_estimate(trial)}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="jobs such as graetz-3, or families; default all")
    parser.add_argument("--bin", type=Path, default=ROOT / "bin", help="the commands' folder")
    parser.add_argument("--folder", type=Path, default=ROOT / "build" / "jobs",
                        help="for the jobs' folders, and trials.json with all that they found")
    parser.add_argument("--seed", type=int, default=0, help="another seed draws other jobs")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="in each job")
    parser.add_argument("-j", type=int, default=1, help="jobs at a time")
    parser.add_argument("-v", action="store_true", help="show every reading and warning")
    options = parser.parse_args()
    sys.path.append(str(ROOT / "tests"))
    jobs = importlib.import_module("jobs")
    names = [name for name in jobs.job_names()
             if not options.names or {name, name.rpartition("-")[0]} & set(options.names)]
    if not names:
        parser.error(f"there is no such job; the families are {', '.join(jobs.FAMILIES)}")
    trials = []
    with ThreadPoolExecutor(options.j) as pool:
        for trial in pool.map(lambda name: solve(jobs.make_job(name, options.seed),
                                                 options.bin.resolve(), options.folder / name,
                                                 options.set), names):
            trials.append(trial)
            details = [f"{name}: {error:.1e}" for name, error in trial.errors.items()] + trial.said
            print(line(trial), *details * options.v, sep="\n    ", flush=True)
    (options.folder / "trials.json").write_text(
        json.dumps([dataclasses.asdict(trial) for trial in trials], indent=1))
    tally = Tally(trials)
    print("", *tally.table(), "", f"The files are in {options.folder}.", sep="\n")
    return int(not tally.passed)


if __name__ == "__main__":
    sys.exit(main())
