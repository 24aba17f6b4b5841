"""Runs the `sh` blocks of the manual, in a folder of tiny sessions with the names that they use.

A block that begins with a command of the shell goes to bash as it stands. Any other is a script,
which must run in `pre` or in `post`. These alone are not run:

- sudo, sbatch and module do nothing, and srun starts its command once;
- make only has its targets and variables looked up in the Makefile;
- pre and post, where they would open a window, must get as far as missing the display.
"""
import os
import re
import shutil
import subprocess

import pytest

from conftest import BIN, ROOT
from lobatto.mesh import box
from lobatto.session import OUTFLOW, WALL, Condition, Session, by_side
from processes import is_in_use, wait_until

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
MAKEFILE = "".join(path.read_text() for path in [ROOT / "Makefile", *ROOT.glob("make/*.mk")])
COMMANDS = ["nek", "nekb", "nekconvert", "neksweep", "pre", "post"]
WINDOW = ('said=$("$LOBATTO_BIN/${0##*/}" "$@" 2>&1) && exit; '
          'echo "$said" >&2; echo "$said" | grep -q "there is no display"')
STAND_INS = dict(sudo=":", sbatch=":", module=":", srun='exec "$@"', pre=WINDOW, post=WINDOW,
                 make='printf "%s\\n" "$@" >> "${0%/*}/made"')
SHELL = re.compile(rf"#!|\w+=|(bin/)?({'|'.join([*COMMANDS, *STAND_INS])}|mpiexec|c[dp]|mkdir)\s")
GMSH = """Point(1) = {0, -1, 0}; Point(2) = {4, -1, 0}; Point(3) = {4, 1, 0}; Point(4) = {0, 1, 0};
    Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1}; Curve Loop(1) = {1:4};
    Plane Surface(1) = {1}; Physical Surface("air") = {1}; Mesh.MeshSizeMin = 2;
    Physical Curve("in%s") = {4}; Physical Curve("out%s") = {2};
"""


def blocks(page):
    return re.findall(r"^ *```sh\n(.*?)```", page.read_text(), flags=re.S | re.M)


def make_knows(word):
    """A target, or a variable with its value."""
    name, equals, _ = word.partition("=")
    pattern = rf"\b{name}\b" if equals else rf"^(?!\.PHONY)([\w$()/.-]+ )*{name}( [^=\n]*)?:"
    return word.startswith("-") or re.search(pattern, MAKEFILE, flags=re.M)


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    inflow = Condition("V", "(9 - Y**2)*(2 + SIN(TIME))/9", "0")
    for name, end in dict(cavity=100, case=1, old=1, artery=1).items():
        settings = dict(DT=-end / 20, FINTIME=end, IOSTEP=4, IFNAV=False, IFADVC=False)
        Session(box((-2, 4, 12), (-3, 3)), settings,
                fluid=by_side(WALL, x={-2: inflow, 12: OUTFLOW}), thermal=Condition("T", "X"),
                probes=dict(near=(1, 1), centre=(5, 0))).write(folder / f"{name}.rea")
        subprocess.run([BIN / "nek", folder / name], check=True, capture_output=True)
    (folder / "bin").mkdir()
    for name in {*COMMANDS, *STAND_INS}:
        text = STAND_INS.get(name, 'exec "$LOBATTO_BIN/${0##*/}" "$@"')
        (folder / "bin" / name).write_text(f"#!/bin/sh\n{text}\n")
        (folder / "bin" / name).chmod(0o755)
    shutil.copytree(ROOT / "examples", folder / "examples", ignore=shutil.ignore_patterns("*.png"))
    return folder


def provide_files(text, scripts, folder):
    """A script that the block names is the page's first."""
    for name in re.findall(r"--script (\S+)", text):
        if not (folder / name).exists():
            (folder / name).write_text(scripts[0])
    for name in re.findall(r"\S+\.msh", text):
        (folder / "model.geo").write_text(GMSH.replace("%s", "let" * ("inlet" in text)))
        subprocess.run(["gmsh", "-2", "model.geo", "-o", name], cwd=folder, check=True,
                       capture_output=True)


@pytest.mark.parametrize("page, text", [
    pytest.param(page, text, id=f"{page.stem}-{k}")
    for page in PAGES for k, text in enumerate(blocks(page), 1)])
def test_block(template, tmp_path, page, text):
    folder = shutil.copytree(template, tmp_path / "work")
    settings = {name: value for name, value in os.environ.items() if name != "DISPLAY"}
    settings |= dict(PATH=f"{folder / 'bin'}:{os.environ['PATH']}", LOBATTO_BIN=str(BIN))

    def run(*command):
        return subprocess.run(command, cwd=folder, env=settings, text=True, timeout=300,
                              stdin=subprocess.DEVNULL, capture_output=True)

    if not SHELL.match(text):
        (folder / "script").write_text(text)
        tries = [run(BIN / program, name, "--script", "script")
                 for program, name in (("pre", "new"), ("post", "cavity"))]
        assert any(done.returncode == 0 for done in tries), [done.stderr for done in tries]
        return
    provide_files(text, [other for other in blocks(page) if not SHELL.match(other)], folder)
    done = run("bash", "-exc", text)
    wait_until(lambda: not is_in_use(folder))
    assert done.returncode == 0, done.stderr
    made = folder / "bin/made"
    assert not made.exists() or all(map(make_knows, filter(None, made.read_text().split("\n"))))


def test_commands_within_sentences_have_targets_and_options_that_exist(command):
    helps = {name: command(name, "--help").stdout for name in COMMANDS}
    helps["nekb"] = helps["nek"]
    unknown = []
    for page in [*PAGES, ROOT / "DEVELOPERS.md"]:
        for name, rest in re.findall(rf"`(make|{'|'.join(COMMANDS)}) ([^`]+)`", page.read_text()):
            words = re.sub(r"'.*?'", "", rest).split()
            unknown += [f"{page.name}: {name} {word}" for word in words
                        if (not make_knows(word) if name == "make" else
                            re.match(r"--?[a-z]", word) and word.split("=")[0] not in helps[name])]
    assert not unknown
