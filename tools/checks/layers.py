#!/usr/bin/python3
"""Checks the order of the source, from its #include lines and its objects' symbols.

- A folder uses only itself and those above it in the first table of DEVELOPERS.md.
- No two files use each other, directly or through others.
- Outside its own folder, only the table of models names a model.
- nek uses the public library, and nothing else outside its folder.
- No folder holds too many modules.

Usage: layers.py BUILD, in the repository's root, after everything is compiled."""
from __future__ import annotations

import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

Graph = dict[Path, dict[Path, str]]  # [user][used] = why

MOST_MODULES = 28
MODELS = Path("core/models")
NEK = Path("core/nek")
PUBLIC_HEADER = Path("core/api/lobatto.h")
# These may name a model: the table itself, and what stands in for another program or a user.
KNOW_MODELS = (MODELS / "table.c", MODELS / "descriptions.c", Path("core/nek5000"), Path("prenek"),
               Path("postnek"))


def listed_folders(page: Path) -> list[Path]:
    table = page.read_text().split("\n\n")
    rows = next(block for block in table if block.startswith("| Folder"))
    cells = [row.split("|")[1] for row in rows.splitlines()[2:]]
    return [Path(name) for cell in cells for name in re.findall(r"`([^`]+)`", cell)]


def source_files(folders: list[Path]) -> list[Path]:
    paths = {path for folder in folders for path in folder.rglob("*")}
    return sorted(path for path in paths if path.suffix in (".c", ".h", ".inc"))


def include_graph(sources: list[Path]) -> Graph:
    known = set(sources)
    graph: Graph = defaultdict(dict)
    for path in sources:
        for name in re.findall(r'^#include "([^"]+)"', path.read_text(), re.MULTILINE):
            for candidate in (Path(name), "core" / Path(name), path.parent / name):
                if candidate in known:
                    graph[path][candidate] = "#include"
                    break
    return graph


def link_graph(sources: list[Path], build: Path) -> Graph:
    objects = {str(build / path.with_suffix(".o")): path for path in sources if path.suffix == ".c"}
    listing = subprocess.run(["nm", "--extern-only", "--print-file-name", "--portability",
                              *(name for name in objects if Path(name).exists())],
                             check=True, capture_output=True, text=True).stdout
    definers: dict[str, list[Path]] = defaultdict(list)
    needs = []
    for line in listing.splitlines():
        name, symbol, kind = line.split()[:3]
        if kind == "U":
            needs.append((objects[name[:-1]], symbol))
        elif not symbol.startswith("MPI_"):  # a profiler stands in for those, unknown to the caller
            definers[symbol].append(objects[name[:-1]])
    graph: Graph = defaultdict(dict)
    for path, symbol in needs:
        # Two programs may define one name, and each means its own.
        candidates = definers.get(symbol, [])
        own = [other for other in candidates if other.parts[0] == path.parts[0]]
        near = [other for other in own if other.parent == path.parent]
        for other in (near or own or candidates)[:1]:
            graph[path].setdefault(other, symbol)
    return graph


def reachable(graph: Graph, start: Path) -> set[Path]:
    seen: set[Path] = set()
    waiting = [start]
    while waiting:
        for used in graph.get(waiting.pop(), {}):
            if used not in seen:
                seen.add(used)
                waiting.append(used)
    return seen


def cycles(graph: Graph) -> list[str]:
    reach = {path: reachable(graph, path) for path in graph}
    groups = {tuple(sorted(other for other in seen if path in reach.get(other, ())))
              for path, seen in reach.items()}
    return ["these files use each other; move what they share into a file below them:"
            + "".join(f"\n    {a} -> {b} ({graph[a][b]})"
                      for a in group for b in group if b in graph[a])
            for group in sorted(groups) if len(group) > 1]


def model_of(path: Path) -> str | None:
    return path.parts[2] if path.is_relative_to(MODELS) and len(path.parts) > 3 else None


def is_public(used: Path, why: str) -> bool:
    return used == PUBLIC_HEADER or why.startswith("lobatto_")


def wrong_uses(graph: Graph, folders: list[Path]) -> list[str]:
    def place(path: Path) -> int:
        holders = [folder for folder in folders if path.is_relative_to(folder)]
        rows = [max(holders, key=lambda folder: len(folder.parts))]
        if path.name == "main.c":  # it may use all of its program's folders
            rows += [folder for folder in folders if folder.is_relative_to(path.parent)]
        return max(map(folders.index, rows))

    faults = []
    for path, uses in graph.items():
        may_name_models = any(path.is_relative_to(known) for known in KNOW_MODELS)
        for used, why in uses.items():
            use = f"{path} uses {used} ({why})"
            if place(used) > place(path):
                faults.append(f"{use}, whose folder comes later in DEVELOPERS.md")
            elif path.parent == NEK and used.parent != NEK and not is_public(used, why):
                faults.append(f"{use}, but nek may use only what {PUBLIC_HEADER} declares")
            elif model_of(used) not in (None, model_of(path)) and not may_name_models:
                faults.append(f"{use}, which is a model's own; go through a hook of models/model.h")
    return faults


def crowded_folders(sources: list[Path]) -> list[str]:
    modules = defaultdict(set)
    for path in sources:
        modules[path.parent].add(path.stem)
    return [f"{folder} holds {len(names)} modules; split it into folders of at most {MOST_MODULES}"
            for folder, names in modules.items() if len(names) > MOST_MODULES]


def find_faults(build: Path) -> list[str]:
    folders = listed_folders(Path("DEVELOPERS.md"))
    sources = source_files(folders)
    everything = source_files([Path(folder.parts[0]) for folder in folders])
    faults = [f"{path} is in no folder of DEVELOPERS.md's table; add a row"
              for path in sorted(set(everything) - set(sources))]
    for graph in (include_graph(sources), link_graph(sources, build)):
        faults += wrong_uses(graph, folders) + cycles(graph)
    return faults + crowded_folders(sources)


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    faults = find_faults(Path(sys.argv[1]))
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
