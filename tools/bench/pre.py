"""Times pre on meshes of about 100,000 elements: importing them, and answering in the window.
Before that, how its cost grows with the number of commands.

Needs Gmsh, and what the window's tests need. Run it as `make bench-pre`.
"""
from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable

import meshio  # type: ignore

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from bench import pre_growth
from window import Window  # type: ignore

PLATE = """SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; Transfinite Curve{:} = 318;
Transfinite Surface{1}; Recombine Surface{1}; Physical Curve("wall") = {1:4};
Physical Surface("fluid") = {1};"""
CUBE = """SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; Transfinite Curve{:} = 48;
Transfinite Surface{:}; Recombine Surface{:}; Transfinite Volume{1};
Physical Surface("wall") = {1:6}; Physical Volume("fluid") = {1};"""
BALL = """SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 1}; Mesh.MeshSizeMax = 0.091;
Physical Surface("wall") = {1}; Physical Volume("fluid") = {1};"""
MESHES: dict[str, tuple[str, list[str]]] = {
    "quadrangles.msh": (PLATE, []),
    "hexahedra.msh": (CUBE, []),
    "hexahedra-2.2.msh": (CUBE, ["-format", "msh22"]),
    "hexahedra-order-2.msh": (CUBE, ["-order", "2", "-bin"]),
    "hexahedra.unv": (CUBE, []),
    "tetrahedra-order-2.msh": (BALL, ["-order", "2"]),
}


def seconds(action: Callable[[], Any]) -> float:
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def make_meshes(folder: Path) -> list[str]:
    for name, (geometry, options) in MESHES.items():
        (folder / "mesh.geo").write_text(geometry + "\n")
        subprocess.run(["gmsh", "mesh.geo", "-3", "-o", name, *options], cwd=folder, check=True,
                       capture_output=True)
    meshio.write(folder / "hexahedra.vtu", meshio.read(folder / "hexahedra-2.2.msh"))
    return [*MESHES, "hexahedra.vtu"]


def time_import(pre: str, folder: Path, name: str) -> None:
    """From start to exit: reading, checking, a condition, and writing the .rea."""
    began, used = time.perf_counter(), sum(os.times()[2:4])
    said = subprocess.run([pre, Path(name).stem, "-e", f"new; import {name}; bc all WALL"],
                          cwd=folder, check=True, capture_output=True, text=True).stdout
    count = said.split("Read ")[1].split()[0]
    print(f"{name:24} {count:>8} {time.perf_counter() - began:8.2f}"
          f" {sum(os.times()[2:4]) - used:8.2f}")


def time_window(pre: str, folder: Path, name: str) -> None:
    """From the key or the click until the picture is drawn, with xdotool's own delay."""
    with Window([pre, Path(name).stem + "-window"], folder) as window:
        def typed(line: str) -> float:
            window.replace_text(window.find("command"), line)
            before = len(window.messages())
            return seconds(lambda: (window.xdotool("key", "Return"),
                                    window.wait(lambda: len(window.messages()) > before)))
        lines = [f"import {name}", "zoom 1.1", "zoom 4", "zoom out", "show quality",
                 "step boundaries", "bc all WALL", "undo", "zipper 1:1"]
        print(f"\n{name}: " + ", ".join(f"{line} {typed(line):.2f}" for line in lines))


def main() -> None:
    pre = str(Path(sys.argv[1]).resolve())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        pre_growth.report(pre)
        names = make_meshes(folder)
        print(f"{'Imported and saved':24} {'elements':>8} {'seconds':>8} {'of CPU':>8}")
        for mesh in names:
            time_import(pre, folder, mesh)
        for mesh in ("quadrangles.msh", "hexahedra.msh", "tetrahedra-order-2.msh"):
            time_window(pre, folder, mesh)


if __name__ == "__main__":
    main()
