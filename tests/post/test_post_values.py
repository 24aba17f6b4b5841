"""post shows results with the values that made them, for any law of the properties."""
import shutil

import numpy as np
import pytest
from pytest import approx

from conftest import BIN, ROOT
from fields import printed
from lobatto.results import read_history
from window import Window

SLAB = ("equation flow off heat on unsteady off; box 0,2:2 0,1:1; bc left TEMP 300;"
        "bc right TEMP 310; bc rest INSULATED; set CONDUCT=4;")
FLUX = "boundaries right; quantity heatflux; value 2,0.5;"
# Driven by a force of 3 per volume, so that the shear on the wall at y = 1 is 3, or 1.5 in a pipe.
DUCT = ("equation flow on heat off unsteady off; box 0,1:2 0,1:4; bc left,right PERIODIC;"
        "bc top WALL; force FFX=3; object add wall top; integral wall; set NORDER=8;")
SHEAR = "walls; quantity shearx; value 0.3,1;"


@pytest.fixture
def post(command):
    """post("commands") returns the numbers printed, and allows no remark."""
    def run(commands, *options, name="case"):
        done = command("post", name, *options, "-e", commands)
        assert done.stderr == ""
        return printed(done.stdout)
    return run


@pytest.mark.sanitize
def test_fluxes_outlive_the_session(command, solve, nek, post, tmp_path):
    solve(SLAB, CONDUCT=7)
    assert post(FLUX) == approx([35])
    assert post(FLUX, "--set", "CONDUCT=2*CONDUCT") == approx([70])
    command("pre", "case", "-e", "set CONDUCT=100; constant LATER=2; object add hot right")
    assert post("boundaries hot; quantity LATER*heatflux/CONDUCT; value 2,0.5") == approx([10])
    nek(None)
    assert post(FLUX) == approx([500])
    assert post(FLUX, name="case.old/case") == approx([35])
    (tmp_path / "case.rea").write_text("spoilt\n")
    assert post(FLUX) == approx([500])
    (tmp_path / "case.rea").unlink()
    shutil.copyfile(tmp_path / "case.fld", tmp_path / "copy.fld")
    assert post(FLUX) + post(FLUX, name="copy.fld") == approx([500, 500])


def test_groups_tables_and_the_axis_are_the_runs(command, solve, post, tmp_path):
    """Two conductivities in series, of which one is read from a table."""
    (tmp_path / "k.csv").write_text("0,2\n10,22\n")
    solve("dimension axisymmetric; equation flow off heat on unsteady off; box 0,2:2 0,1:1;"
          "bc left TEMP 0; bc right TEMP 9; bc top INSULATED; table kk k.csv; constant AT=1;"
          "set CONDUCT=3; material assign 1 x>1; material set 1 CONDUCT=kk(AT)", AT=2)
    (tmp_path / "k.csv").unlink()
    command("pre", "case", "-e", "new;" + SLAB)
    flux = 9 / (1 / 3 + 1 / 6)
    assert post(FLUX + "measure")[0] == approx(flux)
    assert post("boundaries right; quantity heatflux; measure")[-1] == approx(np.pi * flux)


def test_each_dump_of_a_continued_run_has_its_own(command, solve, post):
    solve("equation flow on heat off unsteady on; box 0,1:2 0,1:1; bc left,right PERIODIC;"
          "bc bottom WALL; bc top VELOCITY UX=2; initial UX=2*Y;"
          "set VISCOS=3 DT=-0.1 NSTEPS=2 IOSTEP=1", IFAVG="T")
    command("nek", "case", "--continue", "--set", "VISCOS=5", "--set", "NSTEPS=4",
            "--set", "IFAVG=T")
    value = "value 0.3,0;"
    assert post("quantity shearx;" + "".join(f"dump {k};{value}" for k in (1, 4, 2, 3))) == approx(
        [6, 10, 6, 10], rel=1e-5)
    assert post("quantity tawss;" + value) == approx([8], rel=1e-5)
    assert post("quantity shearx;" + value, name="avgcase0.f00001") == approx([10], rel=1e-5)


def test_a_replaced_dump_is_not_taken_for_the_runs(command, solve, nek, tmp_path):
    solve(SLAB + "bc right TEMP 320")
    other = (tmp_path / "case.fld").read_bytes()
    solve(SLAB, CONDUCT=7)
    (tmp_path / "case.fld").write_bytes(other)
    done = command("post", "case", "-e", FLUX)
    assert printed(done.stdout) == approx([40]) and "no record" in done.stderr


def test_released_results_open_with_a_note(command, tmp_path):
    shutil.copytree(ROOT / "tests/released/0.1.0/steady", tmp_path, dirs_exist_ok=True)
    done = command("post", "steady", "-e", "info; measure")
    assert done.stderr.count("Note: there is no record") == 1


def test_a_window_takes_the_values_of_a_new_run(solve, nek, tmp_path):
    solve(SLAB)
    with Window([str(BIN / "post"), "case"], tmp_path) as window:
        assert printed("\n".join(window.command(FLUX))) == approx([20])
        nek(None, CONDUCT=9)
        assert printed("\n".join(window.command("reload;" + FLUX))) == approx([45])


@pytest.mark.parametrize("shape, share", [("bc bottom SYMMETRY", 1), ("", 0.5)],
                         ids=["channel", "pipe"])
@pytest.mark.parametrize("law", ["2*(1E-4-4*SI2)**(-0.25)", "0.1+2*(1-4*SI2*3**2)**(-0.3)"],
                         ids=["power", "carreau"])
def test_shear_of_a_thinning_fluid(solve, post, tmp_path, shape, share, law):
    solve(("" if shape else "dimension axisymmetric;") + DUCT + shape +
          f"; material set all VISCOS={law}")
    stress = 3 * share
    shear, viscosity = post(SHEAR + "quantity viscosity; value 0.3,1")
    assert shear == approx(stress, rel=1e-5)
    rate = stress / viscosity
    assert viscosity == approx(eval(law, {"SI2": -rate ** 2 / 4}), rel=1e-5)
    assert post("walls; quantity shearx; measure")[-1] == approx(
        read_history(tmp_path / "case.his")["wall.fx"][-1], rel=1e-5)


ROUTINES = {"case.user.c": """#include "lobatto_user.h"
double user_viscosity(const LobattoPoint *p) { return 2 + p->y; }
double user_conductivity(const LobattoPoint *p) { return 5 + p->y; }
""", "case.usr": """      subroutine uservp(ix,iy,iz,ieg)
      include 'SIZE'
      include 'TOTAL'
      include 'NEKUSE'
      utrans = 1
      udiff = 2 + y
      if (ifield.eq.2) udiff = 5 + y
      end
"""}


@pytest.mark.parametrize("file, ranks", [("case.user.c", 2), ("case.usr", 1)])
def test_properties_from_routines(command, nek, post, tmp_path, file, ranks):
    command("pre", "case", "-e", "new;" + DUCT + "equation heat on; bc bottom SYMMETRY;"
            "bc bottom TEMP 0; bc top TEMP 1")
    (tmp_path / file).write_text(ROUTINES[file])
    nek(None, ranks=ranks, IFSTRS="T", **({"p30": 1} if file.endswith("usr") else {}))
    (tmp_path / file).unlink()
    both = SHEAR + "quantity heatflux; value 0.3,1; quantity viscosity; value 0.3,0.4"
    assert post(both) == approx([3, 1 / np.log(6 / 5), 2.4], rel=1e-5)
    nek(None)
    assert post(both, name="case.old/case") == approx([3, 1 / np.log(6 / 5), 2.4], rel=1e-5)
    (tmp_path / "case.old/case.used00001").unlink()
    assert "restore" in command("post", "case.old/case", "-e", SHEAR, status=2).stderr


def test_shear_with_the_mixing_length(solve, post, tmp_path):
    solve(DUCT.replace("0,1:4", "0,1:8:0.6") + "bc bottom SYMMETRY", VISCOS=0.005, IFMODEL="T")
    assert post(SHEAR) == approx([3], rel=1e-3)
    assert post("quantity viscosity; value 0.3,0.5")[0] > 0.05
