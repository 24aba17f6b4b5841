"""Measures what Python adds: to a small steady solve, over 1,000 of them, and to time steps.

For the steps, nek and Python run at the same time on one core, so that a busy machine slows both
alike, and their processor times are compared.
"""
from __future__ import annotations

import argparse
import ctypes
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
import lobatto
from lobatto.validation import ROOT

SOLVES = 1000
STEPPING = """
import os, sys, time, lobatto
os.sched_setaffinity(0, {int(sys.argv[2])})  # only now, when OpenBLAS has started its threads
began = time.process_time()
with lobatto.Simulation(sys.argv[1]) as run:
    for now in run.steps():
        pass
    run.solve()
print(time.process_time() - began)
"""


class Heap(ctypes.Structure):
    _fields_ = [(name, ctypes.c_size_t) for name in """arena ordblks smblks hblks hblkhd usmblks
                fsmblks uordblks fordblks keepcost""".split()]


def holdings(temporary: Path) -> list[int]:
    """Bytes allocated and resident, descriptors, and temporary files."""
    libc = ctypes.CDLL(None)
    libc.mallinfo2.restype = Heap
    heap = libc.mallinfo2()
    resident = int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize()
    return [heap.uordblks + heap.hblkhd, resident, len(os.listdir("/proc/self/fd")),
            len(list(temporary.iterdir()))]


def small_cavity() -> Any:
    case = lobatto.Builder()
    case.equation(unsteady=False, advection=True)
    case.set(VISCOS=0.1, NORDER=6)
    case.box([0, (1, 3)], [0, (1, 3)])
    case.bc("top", "VELOCITY", "16*X**2*(1 - X)**2", 0)
    case.bc("rest", "WALL")
    return case


def repeat_solves(title: str, solve: Callable[[], Any], temporary: Path) -> None:
    whole, extra = [0.0] * SOLVES, [0.0] * SOLVES
    for k in range(-50, SOLVES):
        if k == 0:
            before, clock = holdings(temporary), time.process_time()
        began = time.perf_counter()
        result = solve()
        result.probe((0.5, 0.5))
        whole[k] = time.perf_counter() - began
        spent = result.verdict.summary["timings"]
        extra[k] = whole[k] - (spent["total"] - spent["setup"] - spent["output"])
    heap, resident, descriptors, files = (b - a for a, b in zip(before, holdings(temporary)))
    print(f"{title}: {1e3 * (time.process_time() - clock) / SOLVES:.1f} ms of processor time\n"
          f"  by the clock {1e3 * statistics.median(whole):.1f} ms (median), of which "
          f"{1e3 * statistics.median(extra):.1f} ms is set-up, output and Python\n"
          f"  after {SOLVES}: {heap / 1e3:+.0f} kB allocated, {resident / 1e3:+.0f} kB resident, "
          f"{descriptors:+d} descriptors, {files:+d} temporary files", flush=True)


def compare_stepping(nek: Path, session: Path, repeats: int) -> None:
    twin = shutil.copytree(session.parent, session.parent.with_name("twin")) / session.name
    core, pairs = min(os.sched_getaffinity(0)), []
    for _ in range(repeats):
        with subprocess.Popen([sys.executable, "-c", STEPPING, twin, str(core)], text=True,
                              stdout=subprocess.PIPE,
                              env={**os.environ, "PYTHONPATH": str(ROOT / "python")}) as loop:
            before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
            subprocess.run([nek, session], check=True, stdout=subprocess.DEVNULL,
                           preexec_fn=lambda: os.sched_setaffinity(0, {core}))
            command = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
            pairs.append((command, float(loop.communicate()[0])))
    extra = sorted(100 * (ours / command - 1) for command, ours in pairs)
    print(f"{session.name}: nek takes {statistics.median(pair[0] for pair in pairs):.2f} s, and a "
          f"loop in Python {statistics.median(extra):+.1f} % (from {extra[0]:+.1f} to "
          f"{extra[-1]:+.1f}), without the start of Python and NumPy")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, default=ROOT / "bin", help="the commands' folder")
    parser.add_argument("--session", type=Path, help="to step, in place of sessions/wake.pre")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder, temporary = Path(name), Path(name) / "temporary"
        temporary.mkdir()
        os.environ["TMPDIR"] = str(temporary)
        case = small_cavity()
        case.save(folder / "cavity")
        repeat_solves("A cavity of 9 elements, in memory", lambda: lobatto.solve(case), temporary)
        repeat_solves("The same with its files", lambda: lobatto.solve(folder / "cavity"),
                      temporary)
        if options.session:
            session = shutil.copytree(options.session.parent, folder / "run") / options.session.stem
        else:
            session, case = folder / "run/wake", lobatto.Builder()
            session.parent.mkdir()
            case.include(ROOT / "tools/bench/sessions/wake.pre")
            case.save(session)
        compare_stepping(options.bin.resolve() / "nek", session, options.repeats)


if __name__ == "__main__":
    main()
