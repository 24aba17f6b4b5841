"""Times a redraw in pre's real window, plain, transparent and clipped, on a usual and a 4K screen.

The figure is the processor time of pre and of the X server together, from the key that runs a
command until the picture is on the screen: the median of several. It needs Xvfb and xdotool.
"""
from __future__ import annotations

import argparse
import importlib
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

SCREENS = [((1920, 1080), 96), ((3840, 2160), 192)]
# Each adds to those before. Zoomed in, the mesh fills the frame, which is the most work.
VIEWS = [("whole mesh", "step boundaries"), ("zoomed in", "zoom 2.5"),
         ("transparent", "transparency on"), ("and clipped", "clip 0.2,-1,0.4; clip slide 140"),
         ("and all selected", "select all")]


def processor_seconds(window: Any) -> float:
    """Once both processes have come to rest."""
    def now() -> float:
        return sum(int(Path(f"/proc/{process.pid}/schedstat").read_text().split()[0])
                   for process in (window.process, window.server)) / 1e9
    before = -1.0
    while (seconds := now()) - before > 1e-3:
        before = seconds
        time.sleep(0.2)
    return seconds


def time_redraw(window: Any, azimuth: int) -> float:
    line = f"view isometric {azimuth} 28"
    window.replace_text(window.find("command"), line)
    count, before = len(window.messages()), processor_seconds(window)
    window.xdotool("key", "Return")
    window.wait(lambda: len(window.messages()) > count)
    return processor_seconds(window) - before


def time_views(pre: Path, session: Path, size: tuple[int, int], dpi: int,
               repeats: int) -> list[float]:
    sys.path.append(str(Path(__file__).parents[2] / "tests" / "support"))
    times = []
    with tempfile.TemporaryDirectory() as name:
        for suffix in (".rea", ".re2"):
            if session.with_suffix(suffix).exists():
                shutil.copy(session.with_suffix(suffix), name)
        with importlib.import_module("window").Window([pre, session.stem], Path(name), size=size,
                                                      dpi=dpi) as window:
            window.xdotool("search", "--onlyvisible", "--name", " - pre$", "windowmove", 0, 0,
                           "windowsize", *size)
            processor_seconds(window)
            for _, commands in VIEWS:
                window.command(commands)
                times.append(statistics.median(time_redraw(window, -55 - k)
                                               for k in range(repeats)))
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pre", type=Path, help="the program")
    parser.add_argument("sessions", type=Path, nargs="+", help="the .rea files of 3-D sessions")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    for session in options.sessions:
        columns = [time_views(options.pre.resolve(), session, size, dpi, options.repeats)
                   for size, dpi in SCREENS]
        print(f"{session.stem + ', seconds':24}" +
              "".join(f"{f'{size[0]}x{size[1]}':>12}" for size, _ in SCREENS))
        for (label, _), row in zip(VIEWS, zip(*columns)):
            print(f"{label:24}" + "".join(f"{seconds:12.3f}" for seconds in row))


if __name__ == "__main__":
    main()
