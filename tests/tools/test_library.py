"""liblobatto as a stranger's program meets it: through pkg-config, shared and static."""
import json
import os
import re
import resource
import shutil
import subprocess

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import j0, j1

from conftest import BIN, ROOT
from lobatto.results import read_history

LIB = BIN.parent / "lib"
HEADER = (ROOT / "core/api/lobatto.h").read_text()
PAGE = (ROOT / "docs/reference/library.md").read_text()
FIRST_EXAMPLE = re.search(r"```c\n(.*?)```", PAGE, re.S)[1]


def output(*command, **options):
    done = subprocess.run(command, text=True, capture_output=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def flags(*asked):
    places = dict(os.environ, PKG_CONFIG_PATH=str(LIB / "pkgconfig"))
    return output("pkg-config", *asked, "lobatto", env=places).split()


def compile_in(folder, source, libraries=None):
    output("cc", "-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", source, "-o", "program",
           *flags("--cflags"), *(libraries or flags("--libs")), cwd=folder)
    return folder / "program"


@pytest.mark.parametrize("library, table", [("liblobatto.so", "-D"), ("liblobatto.a", "-g")])
def test_only_the_header_is_shown(library, table):
    shown = re.findall(r"^\w+ \w (\w+)", output("nm", table, "--defined-only", LIB / library), re.M)
    code = re.sub(r"/\*.*?\*/", "", HEADER, flags=re.S)
    assert sorted(shown) == sorted(re.findall(r"\b(lobatto_\w+)\(", code))


def test_it_needs_no_display():
    needed = output("readelf", "-d", LIB / "liblobatto.so")
    assert "[liblobatto.so.1]" in needed and not re.search("cairo|X11|Xm|pango", needed)


@pytest.mark.parametrize("static", [False, True], ids=["shared", "static"])
def test_the_manuals_program(command, tmp_path, static):
    """Couette flow, whose kinetic energy is 1/6. The program and the library share a name."""
    command("pre", "cavity", "-e", """equation unsteady off; box 0,1:3 0,1; bc left,right PERIODIC
            bc top VELOCITY 1, 0; bc bottom WALL""")
    (tmp_path / "main.c").write_text(FIRST_EXAMPLE + "int session_read;\n")
    others = [flag for flag in flags("--static", "--libs") if flag != "-llobatto"]
    program = compile_in(tmp_path, "main.c", [LIB / "liblobatto.a", *others] if static else None)
    assert output(program, cwd=tmp_path) == "The kinetic energy is 0.166667.\n"
    assert json.loads((tmp_path / "cavity.json").read_text())["parameters"]["VISCOS"] == 0.01


def test_a_lack_of_memory_is_a_status(command, tmp_path):
    (tmp_path / "main.c").write_text("""#include <lobatto.h>
        #include <stdio.h>
        #include <stdlib.h>
        int main(void) {
            Lobatto *run = lobatto_create();
            int status = lobatto_open(run, "case");
            while (malloc(1 << 20)) {}
            status += 10 * lobatto_solve(run);
            printf("%d %d %s", status, lobatto_step(run), lobatto_message(run));
            lobatto_destroy(run);
            return 0; }""")
    command("pre", "case", "-e", "set NSTEPS=1; box 0,1:8 0,1:8; bc all WALL")
    said = output(compile_in(tmp_path, "main.c"), cwd=tmp_path,
                  preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30)))
    assert said.startswith("10 1 ") and "memory" in said and not (tmp_path / "case.lock").exists()


def quenched(times):
    """The bath's and the centre's temperatures, by the series of the coupled problem."""
    radius, conductivity, capacity, bath = 0.025, 30, 7800 * 600, 30 * 1900
    biot, share = 800 * radius / conductivity, capacity * np.pi * radius**2 / bath
    final = (323.15 + share * 1123.15) / (1 + share)

    def balance(q):
        return q * j1(q) / biot - j0(q) - 2 * share * j1(q) / q

    grid = np.arange(0.01, 200, 0.01)
    before_roots = grid[balance(grid) * balance(grid + 0.01) < 0]
    q = np.array([brentq(balance, a, a + 0.01) for a in before_roots])
    in_bath = -2 * share * j1(q) / q
    weights = (((1123.15 - final) * 2 * j1(q) / q + (323.15 - final) * in_bath / share)
               / (j0(q)**2 + j1(q)**2 + in_bath**2 / share))
    modes = weights * np.exp(-np.outer(times, q**2) * conductivity / capacity / radius**2)
    return final + modes @ in_bath, final + modes.sum(axis=1)


def test_quench(tmp_path):
    shutil.copy(ROOT / "examples/quench/quench.c", tmp_path)
    printed = output(compile_in(tmp_path, "quench.c"), cwd=tmp_path)
    times, bath = np.loadtxt(printed.splitlines()[1:], delimiter=",").T
    late = times > 0.1
    exact_bath, exact_centre = quenched(times[late])
    assert times[-1] == 300 and np.abs(bath[late] - exact_bath).max() < 0.06
    centre = read_history(tmp_path / "quench.his")["centre.temp"]
    assert np.abs(centre[late] - exact_centre).max() < 0.2
