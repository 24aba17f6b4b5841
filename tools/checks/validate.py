"""Solves the validation cases, the jobs and the examples, and writes docs/methods/validation.md.

Exits 1 if any misses, or if a limit is not 3 to 10 times its error.
"""
from __future__ import annotations

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from checks import right_or_told
from lobatto.examples import SESSIONS, explained, verdict
from lobatto.limits import Limits
from lobatto.validation import ROOT, Result, Runner, case_names, load_case

PAGE = ROOT / "docs/methods/validation.md"
HEAD = """# Validation

This page compares Lobatto's results with exact solutions and published benchmarks. It is written
by `make validate`, which solves all the cases; `make validate ONLY=cavity,step` updates only some.
Errors are relative, except where the reference value is 0. Times are processor seconds on one core
of the machine that each section names.

The first two sections test the [verdict](../reference/verdict.md), on everyday problems and on the
[examples](../../examples). Each later section is one file in `tests/validation`, and `make test`
runs a coarser version of it.

The column "Limit" is the error above which the case fails. It is set to between 3 and 10 times the
present error, so that any loss of accuracy is noticed. `make validate` also fails if a limit is
outside that range, and `tools/checks/validate.py --tighten` lowers those that are too loose. There
are two exceptions:

- An error marked * is too small to measure. It is below 1e-11, where round-off and the solver
  tolerances dominate, or below half a unit in the last digit of the reference value. The limit is
  then based on that threshold instead.
- A limit never exceeds the accuracy that the case is required to have, such as 10 % for the
  turbulence model, or a halving of the error for each point added to NORDER. It may therefore be
  less than 3 times the error.
"""


def processor() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return found[1] if found else os.uname().machine


def row(result: Result, limits: Limits, seconds: float) -> str:
    value = f"{result.value:.9g}" if result.reference else f"{result.value:.1e}"
    fault = limits.fault(result)
    cells = [result.quantity, f"{result.reference:.12g}", value,
             f"{result.error:.1e}" + " *" * bool(result.error < result.floor),
             f"{limits.of(result):.1e}" + (f" **{fault}**" if fault else ""),
             f"{seconds:.2f} s" if seconds else ""]
    return f"| {' | '.join(cells)} |"


def case_section(name: str, options: argparse.Namespace) -> list[str]:
    case, limits = load_case(name), Limits(name, options.quick)
    title, _, description = str(case.__doc__).strip().partition("\n\n")
    lines = [f"## {title.rstrip('.')}", "", description, "",
             "| Quantity | Reference | Lobatto | Error | Limit | Time |", "|---" * 6 + "|"]
    with tempfile.TemporaryDirectory() as folder:
        run = Runner(options.bin.resolve(), Path(folder), options.quick)
        try:
            for result in case.check(run):
                if options.tighten:
                    limits.tighten(result)
                lines.append(row(result, limits, run.seconds))
                run.seconds = 0
                print(name, lines[-1], flush=True)
        except RuntimeError as failure:
            print(name, failure, file=sys.stderr)
            lines.append("| The run failed | | | | **missed** | |")
    if options.tighten:
        limits.save()
    return lines


def examples_section(commands: Path) -> list[str]:
    lines = ["## The examples' verdicts", "",
             "Each example must end with the verdict `ok`, unless its page explains why not.", "",
             "| Example | Verdict | Time |", "|---" * 3 + "|"]
    for session in SESSIONS:
        with tempfile.TemporaryDirectory() as folder:
            shutil.copytree(session.parent, folder, dirs_exist_ok=True)
            before = os.times().children_user
            subprocess.run([commands / "nek", session.stem], cwd=folder, capture_output=True)
            status, agrees = verdict(session, Path(folder))
        page = f"../../examples/{session.parent.name}/README.md" + "#verdict" * explained(session)
        lines.append(f"| [{session.stem}]({page}) | `{status}`{' **missed**' * (not agrees)} | "
                     f"{os.times().children_user - before:.2f} s |")
        print(lines[-1], flush=True)
    return lines


SURVEYS = {"right_or_told": right_or_told.section, "examples": examples_section}


def save(name: str, text: str) -> None:
    """Replaces one section, and keeps the others."""
    parts = re.split(r"\n(?=<!-- \w+ -->\n)", PAGE.read_text())[1:] if PAGE.exists() else []
    sections = {part.split()[1]: part for part in parts} | {name: text}
    draft = PAGE.with_suffix(".new")
    draft.write_text("\n".join([HEAD, *(sections[n] for n in [*SURVEYS, *case_names()]
                                        if n in sections)]))
    draft.replace(PAGE)


def main() -> int:
    known = [*case_names(), *SURVEYS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, default=ROOT / "bin", help="the commands' folder")
    parser.add_argument("--only", default=",".join(known), help="names, with commas")
    parser.add_argument("--tighten", action="store_true",
                        help="set the limits that are missing, and lower those that are too slack")
    parser.add_argument("--quick", action="store_true",
                        help="the cases as `make test` runs them; writes no page")
    options = parser.parse_args()
    names = [name for name in options.only.split(",") if not (options.quick and name in SURVEYS)]
    if unknown := set(names) - set(known):
        parser.error(f"no case is called {min(unknown)}; choose from {', '.join(known)}")
    sys.path.append(str(ROOT / "tests" / "support"))  # for the exact solutions
    faulty = []
    for name in names:
        lines = (SURVEYS[name](options.bin.resolve()) if name in SURVEYS
                 else case_section(name, options))
        if not options.quick:
            save(name, "\n".join([f"<!-- {name} -->", *lines, "",
                                  f"`ONLY={name}`, on {processor()}.", ""]))
        faulty += [name] * any("** |" in line for line in lines)
    print(f"See the bold words in: {', '.join(faulty)}." if faulty
          else "All are within their limits.")
    return int(bool(faulty))


if __name__ == "__main__":
    sys.exit(main())
