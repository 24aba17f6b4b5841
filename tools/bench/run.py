#!/usr/bin/python3
"""Times nek on a folder of sessions, side by side with Nek5000 if its cases are given.

Without SESSIONS, the sessions are those that `pre` builds from the scripts in tools/bench/sessions.

SESSIONS holds a folder NAME for each session, with NAME.rea, the restart files that it names, and
optionally peer-end.fld, the result to compare with.

PEERS holds a ready case NAME for each session: a folder with the executable `nek5000`, built with
MPI for that session's SIZE, and all that it reads (NAME.rea, NAME.ma2, restart files).
SESSION.NAME is written here. Without peer-end.fld, the peer's last dump is the result to compare
with, so its session must write one at the end.

Each run takes place in a fresh scratch copy, and the two programs take turns. The table gives:
  s           the median wall time of the whole process, start-up and output included
  MB          peak resident memory, summed over the ranks
  speed-up    the peer's time over nek's
  CPU         the same in processor time, which other work on the machine disturbs less
  memory      nek's memory over the peer's
  difference  the relative RMS difference of the final velocity (U) and temperature (T)

With --gain, nek on one rank takes turns with nek on --ranks, started by `nek -n` and by `mpiexec`.
The table then gives the median wall times, and the time on one rank over each of the others.

Exit status: 0 done; 1 a run failed; 2 bad usage.
"""
from __future__ import annotations

import argparse
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from lobatto.results import read_dump, relative_difference

BIN = Path(__file__).resolve().parents[2] / "bin"
SCRIPTS = Path(__file__).resolve().parent / "sessions"
COLUMNS = ("session", "nek s", "peer s", "speed-up", "CPU", "nek MB", "peer MB", "memory",
           "difference")
ROW = "{:<16} {:>7} {:>7} {:>9} {:>6} {:>7} {:>8} {:>7}  {}"
GAIN_COLUMNS = ("session", "1 rank s", "nek -n s", "gain", "mpiexec s", "gain")
GAIN_ROW = "{:<16} {:>9} {:>9} {:>5} {:>10} {:>5}"
MPI_AS_ROOT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


class RunFailed(Exception):
    pass


@dataclass
class Cost:
    seconds: float
    cpu_seconds: float
    megabytes: float


def copy_afresh(source: Path, target: Path) -> None:
    """Copies a folder, writable even if the source is not."""
    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(source, target)
    for path in [target, *target.rglob("*")]:
        path.chmod(path.stat().st_mode | 0o200)


def measure(command: list[str], folder: Path, ranks: int) -> Cost:
    # GNU time goes round each rank: the peak that wait4 reports here would count this process too.
    peaks, log = folder / "bench-peaks.txt", folder / "bench-output.txt"
    peaks.unlink(missing_ok=True)
    launcher = ["mpiexec", "-n", str(ranks)] if ranks > 1 else []
    timer = ["time", "-f", "%U %S %M", "-a", "-o", str(peaks)]
    with open(log, "wb") as output:
        start = time.perf_counter()
        status = subprocess.call([*launcher, *timer, *command],
                                 cwd=folder, stdin=subprocess.DEVNULL, stdout=output,
                                 stderr=subprocess.STDOUT, env=MPI_AS_ROOT | dict(os.environ))
        seconds = time.perf_counter() - start
    if status != 0:
        ending = "\n".join(log.read_text(errors="replace").splitlines()[-20:])
        raise RunFailed(f"{command[0]} ended with status {status}:\n{ending}")
    user, system, kilobytes = np.loadtxt(peaks, ndmin=2).sum(axis=0)
    return Cost(seconds, user + system, kilobytes / 1024)


def run_peer(case: Path, folder: Path, ranks: int) -> Cost:
    copy_afresh(case, folder)
    (folder / "SESSION.NAME").write_text(f"{case.name}\n./\n")
    for stale in peer_dumps(folder):
        stale.unlink()
    cost = measure(["./nek5000"], folder, ranks)
    if not peer_dumps(folder):
        raise RunFailed("nek5000 wrote no dump")
    return cost


def peer_dumps(folder: Path) -> list[Path]:
    """The dumps of the session that SESSION.NAME names, oldest first."""
    name = (folder / "SESSION.NAME").read_text().splitlines()[0]
    return sorted(path for path in folder.iterdir() if path.name.startswith(f"{name}0.f"))


def differences(result: Path, reference: Path) -> str:
    ours, theirs = read_dump(result), read_dump(reference)
    return "  ".join(f"{name} {relative_difference(ours, theirs, name):.1e}"
                     for name in "UT" if name in theirs.fields)


def typical(costs: list[Cost]) -> Cost:
    return Cost(statistics.median(cost.seconds for cost in costs),
                statistics.median(cost.cpu_seconds for cost in costs),
                max(cost.megabytes for cost in costs))


def compare(session: Path, options: argparse.Namespace, scratch: Path) -> str:
    """Runs one session, and returns its row of the table."""
    name, our_folder, peer_folder = session.name, scratch / "nek", scratch / "peer"
    our_costs, peer_costs = [], []
    for _ in range(options.repeats):
        copy_afresh(session, our_folder)
        our_costs.append(measure([str(options.nek.resolve()), name], our_folder, options.ranks))
        if options.peers:
            peer_costs.append(run_peer(options.peers / name, peer_folder, options.ranks))

    reference = session / "peer-end.fld"
    if options.peers and not reference.exists():
        reference = peer_dumps(peer_folder)[-1]
    agreement = differences(our_folder / f"{name}.fld", reference) if reference.exists() else "-"
    ours = typical(our_costs)
    if not options.peers:
        return ROW.format(name, f"{ours.seconds:.2f}", "-", "-", "-",
                          f"{ours.megabytes:.0f}", "-", "-", agreement)
    peer = typical(peer_costs)
    return ROW.format(name, f"{ours.seconds:.2f}", f"{peer.seconds:.2f}",
                      f"{peer.seconds / ours.seconds:.2f}",
                      f"{peer.cpu_seconds / ours.cpu_seconds:.2f}", f"{ours.megabytes:.0f}",
                      f"{peer.megabytes:.0f}", f"{ours.megabytes / peer.megabytes:.2f}", agreement)


def gain(session: Path, options: argparse.Namespace, scratch: Path) -> str:
    """Runs one session in the three ways, and returns its row of the table."""
    command, folder = [str(options.nek.resolve()), session.name], scratch / "nek"
    ways = [(command, 1), ([*command, "-n", str(options.ranks)], 1), (command, options.ranks)]
    costs: list[list[Cost]] = [[] for _ in ways]
    for repeat in range(options.repeats):
        # A run finds the memory as the one before left it, so the order changes.
        for way in random.Random(repeat).sample(range(len(ways)), len(ways)):
            copy_afresh(session, folder)
            costs[way].append(measure(ways[way][0], folder, ways[way][1]))
    alone, started, launched = (typical(runs).seconds for runs in costs)
    figures = (alone, started, alone / started, launched, alone / launched)
    return GAIN_ROW.format(session.name, *(f"{figure:.2f}" for figure in figures))


def build_sessions(pre: Path, folder: Path) -> Path:
    """Makes NAME/NAME.rea in `folder` from each of our own scripts."""
    for script in SCRIPTS.glob("*.pre"):
        (folder / script.stem).mkdir()
        subprocess.run([pre.resolve(), script.stem, "--script", script], cwd=folder / script.stem,
                       check=True, stdout=subprocess.DEVNULL)
    return folder


def parse_options(scratch: Path) -> tuple[argparse.Namespace, list[Path]]:
    """The options, and the folders of the sessions to run; our own are built in `scratch`."""
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sessions", type=Path, metavar="SESSIONS", nargs="?")
    against = parser.add_mutually_exclusive_group()
    against.add_argument("--peers", type=Path)
    against.add_argument("--gain", action="store_true", help="compare with nek on one rank")
    parser.add_argument("--ranks", type=int, default=1, help="for both programs (default 1)")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each (default 3)")
    parser.add_argument("--only", default="", metavar="NAME,NAME", help="just these sessions")
    parser.add_argument("--nek", type=Path, default=BIN / "nek")
    parser.add_argument("--pre", type=Path, default=BIN / "pre", help="used without SESSIONS")
    options = parser.parse_args()

    if min(options.ranks, options.repeats) < 1:
        parser.error("--ranks and --repeats must be at least 1")
    if not shutil.which("time"):
        parser.error("GNU time is missing; install it (Debian: time)")
    if not options.sessions:
        if options.peers:
            parser.error("--peers needs the SESSIONS that its cases were made from")
        if not options.pre.is_file():
            parser.error(f"{options.pre} is missing; build it, or give SESSIONS")
        options.sessions = build_sessions(options.pre, scratch)
    names = options.only.replace(",", " ").split() or sorted(
        rea.stem for rea in options.sessions.glob("*/*.rea") if rea.stem == rea.parent.name)
    if not names:
        parser.error(f"{options.sessions} holds no NAME/NAME.rea")
    needed = [options.nek, *(options.sessions / name / f"{name}.rea" for name in names)]
    if options.peers:
        needed += [options.peers / name / "nek5000" for name in names]
    for path in needed:
        if not path.is_file():
            parser.error(f"{path} is missing")
    return options, [options.sessions / name for name in names]


def report(options: argparse.Namespace, sessions: list[Path]) -> int:
    """Prints the table, and returns the exit status."""
    print(f"Ranks: {options.ranks}. Runs of each program: {options.repeats}.")
    print(GAIN_ROW.format(*GAIN_COLUMNS) if options.gain else ROW.format(*COLUMNS), flush=True)
    run = gain if options.gain else compare
    status = 0
    for session in sessions:
        with tempfile.TemporaryDirectory(prefix="lobatto-bench-") as scratch:
            try:
                print(run(session, options, Path(scratch)), flush=True)
            except (RunFailed, OSError, ValueError) as failure:
                print(f"{session.name}: {failure}", file=sys.stderr, flush=True)
                status = 1
    return status


def main() -> int:
    with tempfile.TemporaryDirectory(prefix="lobatto-sessions-") as scratch:
        return report(*parse_options(Path(scratch)))


if __name__ == "__main__":
    sys.exit(main())
