"""Fibres, pores, exchange and elasticity in use; tests/validation has their accuracy."""
import shutil

import numpy as np
import pytest

import tissue
from conftest import ROOT
from lobatto.results import read_history

LONG = "equation unsteady on; set FINTIME={} DT={} TORDER=2"


@pytest.mark.parametrize("problem, ranks, tolerance", [
    (tissue.well(), 2, 1e-5),
    (tissue.brinkman(), 2, 1e-5),
    (tissue.brinkman(LONG.format(1, 1) + " IFSPLIT=T"), 1, 1e-4),
    pytest.param(tissue.front(), 1, 1e-5, marks=pytest.mark.sanitize),
    (tissue.exchange(4e3), 2, 1e-5),
    (tissue.exchange(40, "dimension axisymmetric; box 0,1:2 0,1"), 1, 1e-5),
    (tissue.uptake(), 2, 1e-7),
    pytest.param(tissue.uptake(LONG.format(10, -0.5)), 1, 1e-7, marks=pytest.mark.sanitize),
    (tissue.cylinder(turn=20), 2, 1e-6),
    (tissue.column(), 1, 1e-9),
    (tissue.seepage(), 1, 1e-8),
    (tissue.forced(), 1, 1e-6),
    (tissue.forced(LONG.format(0.5, 1)), 1, 1e-5),
    (tissue.binding(), 1, 1e-6),
], ids=["well", "brinkman", "brinkman-unsteady", "front", "exchange", "exchange-axis", "uptake",
        "uptake-unsteady", "cylinder", "column", "seepage", "forced", "forced-unsteady", "binding"])
def test_other_ranks_and_schemes(problem, ranks, tolerance, command, nek):
    script, error = problem
    command("pre", "case", "-e", script)
    assert error(nek(None, ranks=ranks, NORDER=9)) < tolerance


def measured(command, quantity, point):
    said = command("post", "case", "-e", f"quantity {quantity}; point {point}; value").stdout
    return float(said.split()[-1])


@pytest.mark.sanitize
def test_stresses_in_post(command, nek):
    command("pre", "case", "-e", tissue.cylinder(axisymmetric=True)[0])
    nek(None, NORDER=10)
    radial, hoop, axial = (1 - 4 / 1.2**2) / 3, (1 + 4 / 1.2**2) / 3, 0.2
    mises = np.sqrt(((radial - hoop)**2 + (hoop - axial)**2 + (axial - radial)**2) / 2)
    for name, value in dict(stressyy=radial, stresszz=hoop, stressxx=axial, mises=mises).items():
        assert measured(command, name, "0.5,1.2") == pytest.approx(value, rel=1e-5)


def test_heat_flux_follows_the_fibres(command, nek, tmp_path):
    """For T = x the flux along y is CONDUCT FRACTION (ANISO - 1) 0.8 0.6."""
    script, _ = tissue.conduction(
        "box 0,1 0,1", "material set all CONDUCT=2 ANISO=9 FIBREX=4 FIBREY=3 FRACTION=0.5", "x",
        "object add lid top; integral lid")
    command("pre", "case", "-e", script)
    nek(None)
    assert read_history(tmp_path / "case.his")["lid.heat"][-1] == pytest.approx(-3.84)
    assert measured(command, "heatflux", "0.5,1") == pytest.approx(3.84)


@pytest.mark.parametrize("problem, edit, words", [
    (tissue.patch_3d(tissue.PATCH_3D), "", "(0.32, 0.186, 0.643) is flat or bent inward"),
    (tissue.laplace(), "material set all ANISO=2", "no fibre direction"),
    (tissue.laplace(), "material set all ANISOXY=2", "not positive definite"),
    (tissue.laplace(), "material set all FRACTION=X", "FRACTION is"),
    (tissue.laplace(), "material set all DECAY=TEMP", "TEMP"),
    (tissue.uptake(), "material set all EXCHANGE3=1 field=scalar1", "another scalar"),
    (tissue.well(), "scalar 1 convection on", "IFADVC1"),
    (tissue.well(), "force QVOL=PS2 field=scalar1", "depends on another field"),
    (tissue.front(), "set IFCHAR=T", "IFCHAR"),
    (tissue.block(), LONG.format(1, 1), "IFELASTIC is static"),
    (tissue.block(), "bc floor TRACTION 0,0,0", "held along every axis"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_refusals(problem, edit, words, command):
    command("pre", "case", "-e", f"{problem[0]}; {edit}")
    assert words in command("nek", "case", status=2).stderr


def test_the_example_gives_what_its_page_says(nek, tmp_path):
    shutil.copy(ROOT / "examples/uptake/uptake.rea", tmp_path)
    nek(None, name="uptake")
    history = read_history(tmp_path / "uptake.his")
    assert [history[f"{probe}.ps3"][-1] for probe in ("centre", "along", "across")] == (
        pytest.approx([0.7161, 0.2317, 0.0468], rel=2e-3))
