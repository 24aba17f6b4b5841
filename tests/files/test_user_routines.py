"""User routines in C: what they give the solver, and how they are compiled and kept."""
import re

import numpy as np
import pytest

from lobatto.mesh import box
from lobatto.results import read_dump
from lobatto.session import INSULATED, Condition, Session, by_side

SQUARE = box((0, 0.4, 1), (0, 0.55, 1))
HEADER = '#include <math.h>\n#include <stdio.h>\n#include "lobatto_user.h"\n'

# u = (g y^2, 0) and T = g x, with g = 1 + t, on a square whose sides are bent without loss of area.
FLOW_AND_HEAT = r"""
static double nu;
void user_start(const LobattoRun *run) { nu = run->value(run, "VISCOS/DENSITY"); }
void user_mesh(const LobattoRun *run, double *x) { x[0] += 0.3 * x[1] * (1 - x[1]); }
void user_initial(const LobattoPoint *p, double *values)
{
    values[0] = (1 + p->time) * (p->field == LOBATTO_VELOCITY ? p->y * p->y : p->x);
}
void user_boundary(const LobattoPoint *p, double *values) { user_initial(p, values); }
double user_conductivity(const LobattoPoint *p) { return 1 + p->x * p->x; }
double user_capacity(const LobattoPoint *p) { return 2 + p->y; }
void user_source(const LobattoPoint *p, double *values)
{
    const double g = 1 + p->time;
    values[0] = p->field == LOBATTO_VELOCITY ? p->y * p->y - 2 * nu * g
                                             : (2 + p->y) * (p->x + p->ux * g) - 2 * p->x * g;
}
static double heat(const LobattoPoint *p) { return p->temp; }
static double abscissa(const LobattoPoint *p) { return p->x; }
LobattoVerdict user_step(const LobattoRun *run)
{
    const double total = run->integral(run, heat), reach = run->maximum(run, abscissa);
    if (run->rank == 0)
        printf("found %d %.12f %.12f\n", run->step, total, reach);
    return run->step == 20 && run->rank == run->ranks - 1 ? LOBATTO_FINISH : LOBATTO_GO_ON;
}
"""

HELD = "void user_boundary(const LobattoPoint *p, double *values) { values[0] = %s; }\n"


def write_rod(folder, routines, **settings):
    ends = by_side(INSULATED, x={0: Condition("T", 0), 1: Condition("t")})
    Session(SQUARE, {"IFTRAN": False, "TOLREL": 1e-8, **settings}, thermal=ends).write(
        folder / "case.rea")
    (folder / "case.user.c").write_text(HEADER + routines)


@pytest.mark.parametrize("ranks", [pytest.param(1, marks=pytest.mark.sanitize), 3])
def test_routines_give_an_exact_flow_on_a_bent_mesh(command, tmp_path, ranks):
    settings = dict(DENSITY=2, VISCOS=0.5, NORDER=7, DT=-0.005, NSTEPS=99, TORDER=3, TOLREL=1e-7)
    Session(SQUARE, settings, Condition("v"), Condition("t")).write(tmp_path / "case.rea")
    (tmp_path / "case.user.c").write_text(HEADER + FLOW_AND_HEAT)
    log = command("nek", "case", "-n", ranks).stdout
    dump = read_dump(tmp_path / "case.fld")
    x, y = dump["X"]
    assert dump.step == 20
    assert np.abs(dump["U"] - [1.1 * y**2, 0 * y]).max() < 1e-6
    assert np.abs(dump["T"] - 1.1 * x).max() < 1e-6
    found = np.array(re.findall(r"found (\S+) (\S+) (\S+)", log), float)
    assert list(found[:, 0]) == list(range(21))
    assert found[-1, 2] == pytest.approx(x.max(), abs=1e-9) and x.max() > 1.07
    assert found[-1, 1] == pytest.approx(1.1 * 0.55, abs=1e-6)


def test_a_steady_state_with_a_conductivity_of_the_temperature(nek, tmp_path):
    write_rod(tmp_path, HELD % 1 + "double user_conductivity(const LobattoPoint *p)"
                                   "{ return 1 + p->temp; }", NORDER=10)
    dump = nek(None)
    assert np.abs(dump["T"] - (np.sqrt(1 + 3 * dump["X"][0]) - 1)).max() < 1e-6


def test_a_viscosity_that_varies_across_a_shear_flow(nek, tmp_path):
    Session(SQUARE, dict(IFTRAN=False, NORDER=9, TOLREL=1e-8), Condition("v")).write(
        tmp_path / "case.rea")
    (tmp_path / "case.user.c").write_text(
        HEADER + HELD % "log(1 + p->y)"
        + "double user_viscosity(const LobattoPoint *p) { return 1 + p->y; }")
    dump = nek(None)
    assert np.abs(dump["U"][0] - np.log(1 + dump["X"][1])).max() < 1e-7


def test_a_file_is_compiled_when_it_or_what_it_includes_has_changed(command, tmp_path):
    def solve(*words):
        compiled = "Compiled" in command("nek", "case", *words).stdout
        return compiled, round(read_dump(tmp_path / "case.fld")["T"].max(), 6)

    write_rod(tmp_path, '#include "level.h"\n' + HELD % "LEVEL")
    (tmp_path / "level.h").write_text("#define LEVEL 2\n")
    assert "never compiles" in command("nek", "case", "run", status=2).stderr
    assert [solve(), solve(), solve("run"), solve("compile")] == [
        (True, 2), (False, 2), (False, 2), (True, 2)]
    (tmp_path / "level.h").write_text("#define LEVEL 3\n")
    command("nek", "case", "run", status=2)
    assert solve() == (True, 3)
    assert [path.suffix for path in (tmp_path / "cache").iterdir()] == [".so", ".so"]


def test_check_runs_a_file_only_when_asked(command, tmp_path):
    write_rod(tmp_path, HELD % 1 + 'void user_start(const LobattoRun *run) { puts("I ran"); }')
    assert "I ran" not in command("nek", "case", "--check").stdout
    assert not (tmp_path / "cache").exists()
    assert "I ran" in command("nek", "case", "compile", "--check").stdout
    assert not (tmp_path / "case.fld").exists()


def test_odd_names_and_encodings(command, tmp_path):
    folder = tmp_path / "a 'b\" $(c), d"
    folder.mkdir()
    write_rod(folder, "")
    (folder / "case.user.c").write_text(HEADER + HELD % 4, encoding="utf-16", newline="\r\n")
    command("nek", folder / "case")
    assert read_dump(folder / "case.fld")["T"].max() == pytest.approx(4)


@pytest.mark.sanitize
@pytest.mark.parametrize("routines, status, words", [
    (HELD % "unknown", 2, "case.user.c:4:"),
    (HELD % 1 + "void user_intial(void) {}", 2, "user_intial"),
    ("", 2, "has no statement for TEMP"),
    (HELD % "sqrt(-p->x)", 2, "user_boundary is not a finite number at (1,"),
    (HELD % 1 + 'void user_start(const LobattoRun *r) { r->value(r, "SPEED"); }', 2, "SPEED"),
    (HELD % 1 + "LobattoVerdict user_step(const LobattoRun *r) { return LOBATTO_FAIL; }", 1,
     "failed the run at step 0")])
def test_faults_are_named(command, tmp_path, routines, status, words):
    write_rod(tmp_path, routines)
    assert words in command("nek", "case", status=status).stderr


def test_a_missing_compiler_and_a_second_file_are_named(command, tmp_path, monkeypatch):
    write_rod(tmp_path, HELD % 1)
    monkeypatch.setenv("LOBATTO_CC", str(tmp_path / "absent"))
    assert "needs the compiler" in command("nek", "case", status=2).stderr
    (tmp_path / "case.usr").write_text("")
    assert "keep one of the two" in command("nek", "case", status=2).stderr


def test_continuing_is_exact_and_shows_the_hook_the_start_again(command, nek, tmp_path):
    routines = """static double height;
    LobattoVerdict user_step(const LobattoRun *r) { height += 2 * (r->step == 0); return 0; }
    """ + HELD % "height * sin(9 * p->time)"
    write_rod(tmp_path, routines, IFTRAN=True, DT=-0.01, NSTEPS=10)
    whole = nek(None)
    assert whole["T"].max() == pytest.approx(2 * np.sin(0.9))
    nek(None, NSTEPS=5)
    assert "user_step start afresh" in command("nek", "case", "--continue").stdout
    assert np.abs(read_dump(tmp_path / "case.fld")["T"] - whole["T"]).max() < 1e-12


def test_a_sweep_takes_the_file_along(command, tmp_path):
    write_rod(tmp_path, HELD % 'p->run->value(p->run, "CONDUCT")')
    command("neksweep", "case", "CONDUCT=2,3")
    results = sorted(tmp_path.glob("case-CONDUCT/*/case.fld"))
    assert [read_dump(path)["T"].max() for path in results] == pytest.approx([2, 3])
