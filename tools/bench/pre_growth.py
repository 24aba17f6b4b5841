"""How the cost of pre grows with the number of commands. `make bench-pre` runs it.

Alone: pre_growth.py bin/pre [N [NAME...]], to set N commands against 10 N.
"""
from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROW = "equation flow off heat on; box 0,1:n 0,1:1"  # the mesh grows with n too
SQUARE = "box 0,1:30 0,1:30; bc all WALL"
PLACE = "k/(n+1),0.5"

# What comes first, and the commands that are repeated for k from 1 to n.
SCRIPTS: dict[str, tuple[str, str]] = {
    "probe": (ROW, "probe p{k} " + PLACE),
    "history": (ROW, "history " + PLACE),
    "particles add": (SQUARE, "particles add d{k} {k/(n+1)},0.5"),
    "material assign, set": (ROW, "material assign k {k}; material set k CONDUCT=k DECAY=1"),
    "material name": (ROW, "material assign k {k}; material name k m{k}"),
    "boundary name": (ROW, "boundary name {k}:1 b{k}"),
    "bc by number": (ROW, "bc {k}:1 TEMP k*X"),
    "bc by name": (ROW, "boundary name {k}:1 b{k}; bc b{k} FLUX k"),
    "bc by place": (ROW, "bc @(k-0.5)/n,0 TEMP k"),
    "outlet": ("box 0,1:n 0,1:1", "boundary name {k}:1 b{k}; outlet b{k} RD=k"),
    "object add": (ROW, "object add wall {k}:1"),
    "corner move": (ROW, "corner move k/n,1 k/n,1.1"),
    "curve": ("box 0,n:n 0,1:1", "curve circle {k}:3 2"),
    "element add": ("", "element add k,0 k+1,0 k+1,1 k,1"),
    "element delete": ("box 0,1:n 0,1:2", "element delete 1"),
    "translate a copy": ("box 0,1:1 0,1:1", "translate k,0 copies=1 elements=1"),
    "constant": (ROW, "constant c{MOD(k,500)}=k"),
    "probe, set": (SQUARE, "probe p{k} " + PLACE + "; set VISCOS=k"),
    "probe, undo, redo": (SQUARE, "probe p{k} " + PLACE + "; undo; redo"),
}


def script(name: str, count: int) -> str:
    opening, repeated = SCRIPTS[name]
    return f"new; let n = {count}; {opening}; for k 1 n; {repeated}; end"


def cost(pre: str, folder: Path, commands: str) -> tuple[float, float]:
    """Seconds of processor time and megabytes, up to the saved session."""
    (folder / "s.rea").unlink(missing_ok=True)
    with subprocess.Popen([pre, "s", "-e", commands], cwd=folder, stdout=subprocess.DEVNULL) as run:
        _, status, usage = os.wait4(run.pid, 0)
    if status != 0:
        raise RuntimeError(f"pre failed on: {commands}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def report(pre: str, count: int = 400, names: list[str] | None = None) -> None:
    print(f"\n{'Commands':22} {count:>7} {10 * count:>7} {'ratio':>6} {'MB':>5} {'MB':>5}")
    with tempfile.TemporaryDirectory() as folder:
        for name in names or SCRIPTS:
            few, many = (cost(pre, Path(folder), script(name, n)) for n in (count, 10 * count))
            print(f"{name:22} {few[0]:7.3f} {many[0]:7.3f} {many[0] / few[0]:6.1f}"
                  f" {few[1]:5.0f} {many[1]:5.0f}", flush=True)


if __name__ == "__main__":
    report(str(Path(sys.argv[1]).resolve()), int((sys.argv[2:] or ["400"])[0]), sys.argv[3:])
