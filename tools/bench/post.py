"""Times post: how its cost grows with ten times the data, and then any benchmark sessions, from
command to file and as a redraw in the real window, at rest and while a 3-D scene is turned.

Each folder of SESSIONS holds NAME.rea and start.fld. The best of several runs is shown, as wall
time and, for a busy machine, as processor time. The window needs Xvfb and xdotool.
"""
from __future__ import annotations

import argparse
import importlib
import random
import re
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

CASES = [("cyl2d", "speed", ""), ("cyl2d", "velocity", ""), ("cyl2d", "vorticity", ""),
         ("sphere3d", "speed", "plane y 0"), ("sphere3d", "velocity", ""),
         ("sphere3d", "vorticity", "plane y 0")]
SCENES = [("a slice", "slice 0,0,0 0.2,1,0.5; view oblique"),
          ("an isosurface", "isosurface speed 0.99"),
          ("clipped boundaries", "boundaries; clip -y 0"),
          ("transparent boundaries", "boundaries; opacity 0.3"),
          ("all three in layers", "boundaries; ink grey; opacity 0.2; hold; isosurface speed 0.99;"
                                  "opacity 0.5; hold; slice 0,0,0 0.2,1,0.5; clip z 2")]
SCREENS = [((1280, 960), 96), ((3840, 2160), 192)]


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def time_command(command: list[str], folder: Path) -> list[float]:
    wall, processor = time.perf_counter(), children_seconds()
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return [time.perf_counter() - wall, children_seconds() - processor]


def open_window(command: list[str], folder: Path, **screen: Any) -> Any:
    sys.path.append(str(Path(__file__).parents[2] / "tests" / "support"))
    return importlib.import_module("window").Window([*command, "--window"], folder, **screen)


def drawing_time(window: Any, line: int = 0) -> list[float]:
    """Wall time and processor time: of the latest picture, or on line 1 of the latest drag."""
    return [float(t) for t in re.findall(r"\d\.\d+", window.command("timing")[line])]


def time_redraws(window: Any, repeats: int) -> list[list[float]]:
    """Zoomed in until the mesh fills the frame, which is the most work."""
    times = []
    for repeat in range(repeats):
        window.command(f"zoom {4 + repeat / 100}; centre 2,0,1.6")
        times.append(drawing_time(window))
    return times


def time_turns(window: Any, repeats: int) -> list[list[float]]:
    times = []
    for _ in range(repeats):
        window.move(300, 300)
        window.xdotool("mousedown", 1)
        window.move(310, 305)
        time.sleep(1)  # for the picture to be drawn before the button is let go
        window.xdotool("mouseup", 1)
        times.append(drawing_time(window, 1))
    return times


def copy_session(sessions: Path, name: str, folder: Path) -> None:
    shutil.copyfile(sessions / name / f"{name}.rea", folder / f"{name}.rea")
    shutil.copyfile(sessions / name / "start.fld", folder / f"{name}.fld")


def time_pictures(post: Path, sessions: Path, repeats: int) -> None:
    print(f"\n{'seconds':32}{'to PNG':>10}{'processor':>10}{'redraw':>10}{'processor':>10}")
    for name, quantity, commands in CASES:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            copy_session(sessions, name, folder)
            command = [str(post), name, "--plot", quantity, "-e", commands]
            saves = [time_command([*command, "-o", "a.png"], folder) for _ in range(repeats)]
            with open_window(command, folder) as window:
                redraws = time_redraws(window, repeats)
        best = [min(column) for runs in (saves, redraws) for column in zip(*runs)]
        print(f"{name + ' ' + quantity + ' ' + commands:32}" + "".join(f"{t:10.3f}" for t in best))


def time_scenes(post: Path, sessions: Path, repeats: int) -> None:
    for size, dpi in SCREENS:
        heading = f"sphere3d on {size[0]}x{size[1]}"
        print(f"\n{heading:32}{'redraw':>10}{'processor':>10}{'turning':>10}{'processor':>10}")
        with tempfile.TemporaryDirectory() as scratch:
            copy_session(sessions, "sphere3d", Path(scratch))
            with open_window([str(post), "sphere3d"], Path(scratch), size=size, dpi=dpi) as window:
                for name, commands in SCENES:
                    window.command(f"open sphere3d; quantity pressure; {commands}")
                    runs = time_redraws(window, repeats), time_turns(window, repeats)
                    best = [min(column) for times in runs for column in zip(*times)]
                    print(f"{name:32}" + "".join(f"{t:10.3f}" for t in best), flush=True)


class Workshop:
    """Makes the data of a size in a folder. Each method returns the arguments for post."""

    def __init__(self, programs: Path, folder: Path) -> None:
        self.programs, self.folder = programs, folder
        self.random = random.Random(1)

    def run(self, program: str, *arguments: str) -> None:
        time_command([str(self.programs / program), *arguments], self.folder)

    def solve(self, dumps: int) -> None:
        self.run("pre", "s", "-e", "new; equation flow off heat on unsteady on; box 0,1:2 0,1:2;"
                 "bc left TEMP 1; bc rest INSULATED; probe a 0.5,0.5;"
                 f"set DT=-0.001 IOSTEP=1 NSTEPS={dumps}")
        self.run("nek", "s")

    def binary_series(self, dumps: int) -> list[str]:
        self.solve(dumps)
        return ["s", "-e", "quantity heatflux\nfor k 1 dumps\ndump k\nmeasure\nend"]

    def text_series(self, dumps: int) -> list[str]:
        self.solve(dumps)
        self.run("nekconvert", *sorted(path.name for path in self.folder.glob("s0.f*")), "all.txt")
        return ["all.txt", "--mesh", "s.rea", "--vtk", "a.pvd"]

    def history(self, rows: int) -> list[str]:
        self.solve(1)
        (self.folder / "s.his").write_text("# time a.temp\n" + "".join(
            f"{k} {self.random.gauss(0, 1):.6f}\n" for k in range(rows)))
        return ["s", "-e", "history a", "-o", "a.png"]

    def spectrum(self, rows: int) -> list[str]:
        return [*self.history(rows), "-e", "format spectrum"]

    def layers(self, count: int) -> list[str]:
        self.solve(1)
        return ["s", "-o", "a.png", "-e", "bar off; format contours;" + "".join(
            f"quantity temp + {k / count}*y; hold;" for k in range(count))]

    def particles(self, count: int) -> list[str]:
        self.solve(10)
        starts = [(self.random.random(), self.random.random()) for _ in range(count)]
        (self.folder / "s.trk").write_text("# tracks\n" + "".join(
            f"{step / 1000} {k + 1} {x + (0.5 - y) * step / 100:.6f} "
            f"{y + (x - 0.5) * step / 100:.6f} 0 0 0 0 0 0\n"
            for step in range(10) for k, (x, y) in enumerate(starts)))
        return ["s", "-o", "a.png"]


GROWTH: list[tuple[str, Callable[[Workshop, int], list[str]], int]] = [
    ("dumps of a text file, to VTK", Workshop.text_series, 100),
    ("binary dumps, in a loop", Workshop.binary_series, 300),
    ("rows of a noisy history", Workshop.history, 100000),
    ("rows of its spectrum", Workshop.spectrum, 100000),
    ("held layers", Workshop.layers, 20),
    ("particles", Workshop.particles, 10000)]


def time_growth(post: Path, repeats: int) -> None:
    print(f"{'seconds of the processor':32}{'n':>10}{'for n':>10}{'for 10 n':>10}{'ratio':>10}")
    for name, prepare, count in GROWTH:
        best = []
        for size in (count, 10 * count):
            with tempfile.TemporaryDirectory() as scratch:
                command = [str(post), *prepare(Workshop(post.parent, Path(scratch)), size)]
                best.append(min(time_command(command, Path(scratch))[1] for _ in range(repeats)))
        print(f"{name:32}{count:10}{best[0]:10.3f}{best[1]:10.3f}{best[1] / best[0]:10.1f}",
              flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sessions", type=Path, nargs="?")
    parser.add_argument("--post", type=Path, default=Path("bin/post"))
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    time_growth(options.post.resolve(), options.repeats)
    if options.sessions:
        time_pictures(options.post.resolve(), options.sessions, options.repeats)
        time_scenes(options.post.resolve(), options.sessions, options.repeats)


if __name__ == "__main__":
    main()
