"""Solves the jobs of tests/validation/jobs, and sets each one's verdict against its true error.

Exits 1 if one is over 5 % wrong and ok, or if more than a twentieth of those that are right to
0.5 % are doubtful. Each job's files stay in its folder, where `nek job` solves it again.
"""
from __future__ import annotations

import argparse
import dataclasses
import importlib
import json
import sys
from pathlib import Path
from types import ModuleType
from typing import Sequence

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from lobatto.jobs import RIGHT, WRONG, Tally, Trial, solve
from lobatto.validation import ROOT

FOLDER = ROOT / "build" / "jobs"
ESTIMATES = "space", "space_over_run", "time"
METHOD = """## How reliable the verdict is

With the default settings, a result should either be right or be flagged as doubtful. This section
tests that on {count} jobs in {families} families, which are generated from a fixed random seed and
built by `pre` scripts. They use real materials and sizes, in SI units and kelvin, and change no
numerical setting. Their meshes are plain, graded, warped or curved boxes, or come from Gmsh as
quadrilaterals, triangles or tetrahedra. Many are too coarse on purpose.

A job's true error is the largest error among the values that an engineer would read: flow rates,
pressure drops, forces, heat flows, probe values and the extremes of a field. Each is compared with
a closed-form, series or one-dimensional solution, or with a published value. One family is also
compared with a much finer mesh. The error of a temperature is relative to its variation, and a
time history is compared over the second half of the run. Where fluid enters at a given temperature,
the reference is the solution in which no heat is conducted back out. The rest of the field is not
checked.
"""
COMMANDS = """
`python3 tools/checks/right_or_told.py graetz-3 -v` solves one job, or one family, and leaves its
files in `build/jobs`. `--seed 1` generates different jobs, and `--set NORDER=7` tries another
setting.

The verdict's thresholds were tuned on these jobs, so it does less well on new ones. Seeds 6 and 7
were not used for tuning, and `make validate` does not run them. Of their 694 jobs, none failed.
489 were right, and 26 of those were flagged as doubtful. 66 were wrong, and **5 of those were not
flagged**, with errors from 5.3 % to 14 %. They were two torques on a wall, the heat flow into a
fin, a probe inside a front and the height of a wave. The error estimate is an average over the
domain, and such local values can be several times less accurate.
"""


def load_jobs() -> ModuleType:
    sys.path.append(str(ROOT / "tests" / "validation"))
    return importlib.import_module("jobs")


def family_of(name: str) -> str:
    return name.rpartition("-")[0]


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


def solve_all(names: Sequence[str], commands: Path, folder: Path = FOLDER, seed: int = 0,
              settings: Sequence[str] = (), verbose: bool = False) -> Tally:
    jobs, trials = load_jobs(), []
    for name in names:
        trials.append(trial := solve(jobs.make_job(name, seed), commands, folder / name, settings))
        details = [f"{reading}: {error:.1e}" for reading, error in trial.errors.items()]
        print(line(trial), *(details + trial.said) * verbose, sep="\n    ", flush=True)
    (folder / "trials.json").write_text(json.dumps([dataclasses.asdict(t) for t in trials]))
    return Tally(trials)


def targets(tally: Tally) -> list[str]:
    lines = ["| Jobs that are | Count | Limit |", "|---" * 3 + "|"]
    for kind, names, limit in (("Wrong and `ok`", tally.untold, 0),
                               ("Right and `doubtful`", tally.false_alarms, tally.right // 20),
                               ("Without a result", tally.having("failed"), tally.most_failures)):
        lines.append(f"| {kind} | {len(names)}{': ' * bool(names)}{', '.join(names)} | {limit}"
                     f"{' **missed**' * (len(names) > limit)} |")
    return lines


def section(commands: Path) -> list[str]:
    """For docs/methods/validation.md."""
    jobs = load_jobs()
    tally = solve_all(jobs.job_names(), commands)
    lines = [METHOD.format(count=len(tally.trials), families=len(jobs.FAMILIES)), *tally.table(),
             "", *targets(tally), COMMANDS,
             "| Family | What it is | Jobs | Right | Wrong | Doubtful | Failed | Time |",
             "|---" * 8 + "|"]
    for name, (function, *_) in jobs.FAMILIES.items():
        part = Tally([trial for trial in tally.trials if family_of(trial.name) == name])
        cells = [f"`{name}`", function.__doc__.rstrip("."), len(part.trials), part.right,
                 len(part.untold + part.having("doubtful", WRONG)), len(part.having("doubtful")),
                 len(part.having("failed")), f"{sum(t.seconds for t in part.trials):.1f} s"]
        lines.append(f"| {' | '.join(map(str, cells))} |")
    return lines


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="jobs such as graetz-3, or families; default all")
    parser.add_argument("--bin", type=Path, default=ROOT / "bin", help="the commands' folder")
    parser.add_argument("--folder", type=Path, default=FOLDER,
                        help="for the jobs' folders, and trials.json with all that they found")
    parser.add_argument("--seed", type=int, default=0, help="another seed draws other jobs")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("-v", action="store_true", help="show every reading and warning")
    options = parser.parse_args()
    jobs = load_jobs()
    if unknown := set(options.names) - {*jobs.job_names(), *jobs.FAMILIES}:
        parser.error(f"no job is called {min(unknown)}; choose from {', '.join(jobs.FAMILIES)}")
    names = [name for name in jobs.job_names()
             if not options.names or {name, family_of(name)} & set(options.names)]
    tally = solve_all(names, options.bin.resolve(), options.folder, options.seed, options.set,
                      options.v)
    print("", *tally.table(), "", *targets(tally), "", f"The files are in {options.folder}.",
          sep="\n")
    return int(not tally.passed)


if __name__ == "__main__":
    sys.exit(main())
