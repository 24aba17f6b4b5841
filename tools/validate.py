"""Runs the cases in tests/validation and writes docs/validation.md. Exits 1 if any misses."""
from __future__ import annotations

import argparse
import os
import re
import sys
import tempfile
from pathlib import Path

from lobatto.validation import ROOT, Result, Runner, case_names, load_case

PAGE = ROOT / "docs" / "validation.md"
HEAD = """# Validation

`make validate` solves the cases below, from [examples](../examples), and writes this page;
`make validate ONLY=cavity,step` renews some of them. Errors are relative, except where the
reference is 0. Times are processor seconds on one core of the machine named in each section.

A case is one file in `tests/validation`, and `make test` runs a coarser version of each.
"""


def processor() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return found[1] if found else os.uname().machine


def row(result: Result, seconds: float) -> str:
    value = f"{result.value:.9g}" if result.reference else f"{result.value:.1e}"
    cells = [result.quantity, f"{result.reference:.12g}", value, f"{result.error:.1e}",
             f"{result.tolerance:.1e}" + ("" if result.passed else " **missed**"),
             f"{seconds:.2f} s" if seconds else ""]
    return f"| {' | '.join(cells)} |"


def section(name: str, commands: Path) -> str:
    case = load_case(name)
    title, _, description = str(case.__doc__).strip().partition("\n\n")
    lines = [f"<!-- {name} -->", f"## {title.rstrip('.')}", "", description, "",
             "| Quantity | Reference | Lobatto | Error | Limit | Time |", "|---" * 6 + "|"]
    with tempfile.TemporaryDirectory() as folder:
        run = Runner(commands, Path(folder))
        try:
            for result in case.check(run):
                lines.append(row(result, run.seconds))
                run.seconds = 0
                print(name, lines[-1], flush=True)
        except RuntimeError as failure:
            print(name, failure, file=sys.stderr)
            lines.append("| The run failed | | | | **missed** | |")
    return "\n".join([*lines, "", f"`ONLY={name}`, on {processor()}.", ""])


def save(name: str, text: str) -> None:
    """Replaces one section, and keeps the others."""
    parts = re.split(r"\n(?=<!-- \w+ -->\n)", PAGE.read_text())[1:] if PAGE.exists() else []
    sections = {part.split()[1]: part for part in parts} | {name: text}
    draft = PAGE.with_suffix(".new")
    draft.write_text("\n".join([HEAD, *(sections[n] for n in case_names() if n in sections)]))
    draft.replace(PAGE)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, default=ROOT / "bin", help="the commands' folder")
    parser.add_argument("--only", default=",".join(case_names()), help="names, with commas")
    options = parser.parse_args()
    names = options.only.split(",")
    if unknown := set(names) - set(case_names()):
        parser.error(f"no case is called {min(unknown)}; choose from {', '.join(case_names())}")
    sys.path.append(str(ROOT / "tests"))  # for the exact solutions
    missed = []
    for name in names:
        text = section(name, options.bin.resolve())
        save(name, text)
        missed += [name] * ("**missed**" in text)
    print(f"Missed: {', '.join(missed)}." if missed else "All are within their limits.")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
