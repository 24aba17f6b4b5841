"""A job as an engineer would set it, what should be read from it, and what came of solving it.

A job is a script for `pre`, perhaps with a model for Gmsh. Its error is the largest among its
readings, each over its own scale.
"""
from __future__ import annotations

import json
import os
import shutil
import subprocess
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Callable, Sequence

import numpy as np

from lobatto.results import read_dump, read_history
from lobatto.validation import Outcome

RIGHT, WRONG = 0.005, 0.05  # errors up to which, and beyond which, a job is called so
PATIENCE = 120  # processor seconds, after which a run counts as failed
ROWS = 24  # of a history, that are compared


@dataclass
class Reading:
    """`found` is a column of the history, or a function of the Outcome that gives a column.

    `exact` is the last value, or a function of time that is compared over the second half of the
    run. Without a `scale`, the error is relative to the largest exact value.
    """

    name: str
    exact: float | Callable[[np.ndarray], np.ndarray]
    scale: float = 0
    found: Callable[[Outcome], Any] | None = None

    def error(self, outcome: Outcome) -> float:
        found = np.atleast_1d(self.found(outcome) if self.found else outcome.history[self.name])
        if callable(self.exact):
            time = outcome.history["time"]
            first = np.searchsorted(time, time[-1] / 2)
            rows = np.unique(np.linspace(first, len(time) - 1, ROWS).round().astype(int))
            found, exact = found[rows], self.exact(time[rows])
        else:
            found, exact = found[-1], np.array(self.exact)
        error = np.abs(found - exact).max() / (self.scale or np.abs(exact).max())
        return float(error) if np.isfinite(error) else np.inf


@dataclass
class Job:
    script: str
    readings: list[Reading]
    model: str = ""  # for Gmsh; the script imports job.msh


@dataclass
class Trial:
    """`status` is the run's own verdict: ok, doubtful or failed."""

    name: str
    status: str
    seconds: float
    errors: dict[str, float] = field(default_factory=dict)
    said: list[str] = field(default_factory=list)  # the warnings, or why it failed
    summary: dict[str, Any] = field(default_factory=dict)  # NAME.json

    @property
    def error(self) -> float:
        return max(self.errors.values(), default=np.inf)


@dataclass
class Tally:
    trials: list[Trial]

    def having(self, status: str, low: float = -1, high: float = np.inf) -> list[str]:
        return [trial.name for trial in self.trials
                if trial.status == status and low < trial.error <= high]

    @property
    def untold(self) -> list[str]:
        return self.having("ok", low=WRONG)

    @property
    def false_alarms(self) -> list[str]:
        return self.having("doubtful", high=RIGHT)

    @property
    def right(self) -> int:
        return sum(trial.error <= RIGHT for trial in self.trials)

    @property
    def most_failures(self) -> int:
        return len(self.trials) // 100

    @property
    def passed(self) -> bool:
        return (not self.untold and 20 * len(self.false_alarms) <= self.right
                and len(self.having("failed")) <= self.most_failures)

    def table(self) -> list[str]:
        lines = ["| True error | Jobs | `ok` | `doubtful` |", "|---" * 4 + "|"]
        for name, *bounds in (("Right: up to 0.5 %", -1, RIGHT), ("0.5 % to 5 %", RIGHT, WRONG),
                              ("Wrong: over 5 %", WRONG, np.inf)):
            ok, doubtful = (len(self.having(status, *bounds)) for status in ("ok", "doubtful"))
            lines.append(f"| {name} | {ok + doubtful} | {ok} | {doubtful} |")
        return [*lines, f"| No result: the run failed | {len(self.having('failed'))} | | |"]


def prepare(job: Job, commands: Path, folder: Path) -> None:
    """Leaves job.rea, and what it was made from, in an emptied folder."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    (folder / "job.pre").write_text(job.script)
    steps: list[list[str | Path]] = [[commands / "pre", "job", "--script", "job.pre"]]
    if job.model:
        (folder / "job.geo").write_text(job.model)
        steps.insert(0, ["gmsh", "-3", "job.geo"])
    for step in steps:
        done = subprocess.run(step, cwd=folder, text=True, capture_output=True)
        if done.returncode:
            raise RuntimeError(f"{step[0]} failed in {folder}:\n{done.stdout[-500:]}{done.stderr}")


def outcome_in(folder: Path) -> Outcome:
    return Outcome(read_dump(folder / "job.fld"), read_history(folder / "job.his"))


def solve(job: Job, commands: Path, folder: Path, settings: Sequence[str] = (),
          ranks: int = 1) -> Trial:
    """With any further KEY=VALUE. The folder, which names the trial, keeps all the files."""
    prepare(replace(job, script=job.script + "".join(f"set {each}\n" for each in settings)),
            commands, folder)
    with open(folder / "job.log", "w", encoding="utf-8") as log:
        process = subprocess.Popen(
            ["prlimit", f"--cpu={PATIENCE}", commands / "nek", "job", "-n", str(ranks)],
            cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        _, ending, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(ending)
    seconds, lines = usage.ru_utime + usage.ru_stime, (folder / "job.log").read_text().splitlines()
    if process.returncode == 2:
        raise RuntimeError(f"nek refused the job in {folder}:\n{lines[-1]}")
    if process.returncode:
        return Trial(folder.name, "failed", seconds, said=lines[-2:])
    outcome, summary = outcome_in(folder), folder / "job.json"
    warnings = [line for line in lines if line.startswith("Warning:")]
    trial = Trial(folder.name, "doubtful" if warnings else "ok", seconds,
                  {reading.name: reading.error(outcome) for reading in job.readings}, warnings)
    if summary.exists():  # release 0.1.0 has only its warnings
        trial.summary = json.loads(summary.read_text())
        trial.status = trial.summary["status"]
    return trial
