"""Times post on the benchmark sessions: from command to file, and a redraw in the real window.

Each folder of SESSIONS holds NAME.rea and start.fld. The best of several runs is shown, as wall
time and, for a busy machine, as processor time. The window needs Xvfb and xdotool.
"""
from __future__ import annotations

import argparse
import importlib
import re
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

CASES = [("cyl2d", "speed", ""), ("cyl2d", "velocity", ""), ("cyl2d", "vorticity", ""),
         ("sphere3d", "speed", "plane y 0"), ("sphere3d", "velocity", ""),
         ("sphere3d", "vorticity", "plane y 0")]


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def time_command(command: list[str], folder: Path) -> list[float]:
    wall, processor = time.perf_counter(), children_seconds()
    subprocess.run(command, cwd=folder, check=True)
    return [time.perf_counter() - wall, children_seconds() - processor]


def time_redraws(command: list[str], folder: Path, repeats: int) -> list[list[float]]:
    """Zoomed in until the mesh fills the frame, which is the most work."""
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    times = []
    with importlib.import_module("window").Window([*command, "--window"], folder) as window:
        for repeat in range(repeats):
            window.command(f"zoom {4 + repeat / 100}; centre 2,0,1.6")
            times.append([float(t) for t in re.findall(r"\d\.\d+", window.command("timing")[0])])
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sessions", type=Path)
    parser.add_argument("--post", type=Path, default=Path("bin/post"))
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    print(f"{'seconds':32}{'to PNG':>10}{'processor':>10}{'redraw':>10}{'processor':>10}")
    for name, quantity, commands in CASES:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            shutil.copyfile(options.sessions / name / f"{name}.rea", folder / f"{name}.rea")
            shutil.copyfile(options.sessions / name / "start.fld", folder / f"{name}.fld")
            command = [str(options.post.resolve()), name, "--plot", quantity, "-e", commands]
            saves = [time_command([*command, "-o", "a.png"], folder)
                     for _ in range(options.repeats)]
            redraws = time_redraws(command, folder, options.repeats)
        best = [min(column) for runs in (saves, redraws) for column in zip(*runs)]
        print(f"{name + ' ' + quantity + ' ' + commands:32}" + "".join(f"{t:10.3f}" for t in best))


if __name__ == "__main__":
    main()
