"""Each example gives the result that its page promises."""
import shutil
import subprocess

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import j0, j1, jn_zeros

from conftest import ROOT
from lobatto.examples import SESSIONS, verdict
from lobatto.moving import node_volumes
from lobatto.results import read_dump, read_history

EXAMPLES = ROOT / "examples"


@pytest.fixture
def example(nek, tmp_path):
    """Solves one; if just as it is, its verdict must be what its page says."""
    def solve(name, **options):
        session, = (path for path in SESSIONS if path.stem == name)
        for path in [session, *session.parent.glob("*.user.c")]:
            shutil.copy(path, tmp_path)
        dump = nek(None, name=name, **options)
        status, agrees = verdict(session, tmp_path)
        assert options or agrees, f"{name} ends {status}"
        return dump
    return solve


@pytest.mark.parametrize("script", sorted(EXAMPLES.glob("*/*.pre")), ids=lambda path: path.stem)
def test_session_is_what_its_script_writes(command, tmp_path, script):
    shutil.copytree(script.parent, tmp_path, dirs_exist_ok=True)
    (tmp_path / f"{script.stem}.rea").unlink()
    assert "Warning" not in command("pre", script.stem, "--script", script.name).stdout
    written, stored = (np.array((folder / f"{script.stem}.rea").read_text().split())
                       for folder in (tmp_path, script.parent))
    assert len(written) == len(stored), "run make examples"
    # The last digit of a coordinate may differ between maths libraries.
    differ = written != stored
    assert written[differ].astype(float) == pytest.approx(stored[differ].astype(float), abs=1e-10)


@pytest.mark.parametrize("name", "2d-1 benard cavity graetz problem2 sphere t2 t3 t4 "
                         "taylor-couette turbulent-pipe uptake wannier windkessel".split())
def test_verdict(example, name):
    """The quick ones that no other test here solves as they are; `make validate` has them all."""
    example(name)


@pytest.mark.sanitize
def test_problem1(example):
    dump = example("problem1")
    assert np.abs(dump["T"][0] - (dump["X"][0] + 0.6) / 1.2).max() < 1e-9


def final_values(history_path, *columns):
    history = read_history(history_path)
    return [history[column][-1] for column in columns]


@pytest.mark.parametrize("norder, tolerance", [pytest.param(5, 1e-2, marks=pytest.mark.sanitize),
                                               (13, 3e-5)])
def test_problem2(example, tmp_path, norder, tolerance):
    """The values are Nek5000's at NORDER 13, at the centres of the history points' elements."""
    dump = example("problem2", NORDER=norder)
    found = np.concatenate([dump["U"], dump["T"]])[:, [2, 1], norder**2 // 2].T
    assert found == pytest.approx(np.array([[-0.114155, -0.038435, 0.637760],
                                            [0.120012, 0.044623, 0.329705]]), abs=tolerance)
    assert read_dump(tmp_path / "problem20.f00001").time == pytest.approx(5.5)
    if norder == 5:  # the history points are given as nodes, which are then the centres
        recorded = final_values(tmp_path / "problem2.his", "point1.temp", "point2.temp")
        assert recorded == pytest.approx(found[:, 2], abs=1e-10)


def test_cylinder(example, tmp_path):
    """Williamson, J. Fluid Mech. 206 (1989) 579: St = 0.1643 in an unbounded stream."""
    example("cylinder")
    history = read_history(tmp_path / "cylinder.his")
    time, swing = history["time"], history["near.uy"]
    rising = np.nonzero((swing[:-1] < 0) & (swing[1:] >= 0))[0]
    crossings = [np.interp(0, swing[k:k + 2], time[k:k + 2]) for k in rising]
    frequencies = 1 / np.diff(crossings[-5:])
    assert np.ptp(frequencies) < 1e-4
    assert frequencies.mean() == pytest.approx(0.1643, rel=0.01)


def test_duct(example, tmp_path):
    """Developed flow in a square duct of side 1, from its Fourier series."""
    odd = np.arange(1, 200, 2)
    mean = (1 - 192 / np.pi**5 * np.sum(np.tanh(odd * np.pi / 2) / odd**5)) / 12
    centre = 1 / 8 - 4 / np.pi**3 * np.sum((-1)**(odd // 2) / odd**3 / np.cosh(odd * np.pi / 2))
    example("duct")
    speed, before, after = final_values(tmp_path / "duct.his", "downstream.ux",
                                        "upstream.pressure", "downstream.pressure")
    assert speed == pytest.approx(centre / mean, rel=2e-5)
    assert before - after == pytest.approx(0.05 / mean, rel=2e-5)


def test_piston(example, tmp_path):
    example("piston")
    assert final_values(tmp_path / "piston.his", "point1.x") == pytest.approx(
        [1.4 - 0.2 * np.cos(1.8)], abs=1e-5)


def test_die_swell(example, tmp_path):
    example("die-swell")
    assert final_values(tmp_path / "die-swell.his", "point1.y") == pytest.approx([1.19], rel=5e-3)


def test_bubble(example):
    dump = example("bubble")
    inside = slice(0, 32)
    centroid = np.average(dump["X"][1][inside], weights=node_volumes(dump)[inside])
    assert centroid == pytest.approx(0.5813, abs=1e-3)


def test_melting(example, tmp_path):
    dump = example("melting")
    history = read_history(tmp_path / "melting.his")
    volumes, temperature = node_volumes(dump), dump["T"][0]
    melted = volumes[temperature.mean(axis=1) > 0].sum() - 0.3
    lost = (history["hot.heat"] + history["cold.heat"]) @ np.diff(history["time"], prepend=0)
    assert (volumes * temperature).sum() - 0.08 + 5 * melted == pytest.approx(-lost, rel=1e-3)
    assert history["point2.x"][-1] > history["point1.x"][-1] + 0.1


def test_artery(example, tmp_path):
    """Its first steps: the inflow divides as the circuits' admittances do."""
    shutil.copy(EXAMPLES / "artery" / "inflow.flow", tmp_path)
    example("artery", NORDER=5, FINTIME=0.025)
    left, right = final_values(tmp_path / "artery.his", "left.flow", "right.flow")
    assert left + right == pytest.approx(np.loadtxt(tmp_path / "inflow.flow")[2, 1], rel=0.03)
    assert left / right == pytest.approx(1.5, rel=0.1)


def test_warm_pipe(example, tmp_path):
    example("warm-pipe")
    assert final_values(tmp_path / "warm-pipe.his", "pipe.heat", "plume.uy") == pytest.approx(
        [-9.9063, 0.05816], rel=2e-4)
    example("warm-pipe", BETAG=0)
    assert final_values(tmp_path / "warm-pipe.his", "pipe.heat") == pytest.approx(
        [-2 * np.pi * 0.026 * 20 / np.log(47 / 18)], rel=1e-8)


def test_reservoir(example, tmp_path):
    example("reservoir")
    assert final_values(tmp_path / "reservoir.his", "outlet.bulk_age")[0] == pytest.approx(62.8)


def test_focusing(example, tmp_path):
    dump = example("focusing")
    assert -0.01 < dump["S1"].min() and dump["S1"].max() < 1.01
    bulk, centre, edge = final_values(tmp_path / "focusing.his", "outlet.bulk_ps1", "centre.ps1",
                                      "edge.ps1")
    assert bulk == pytest.approx(1 / 3, rel=1e-3)
    assert (centre, edge) == pytest.approx((1, 0.5), abs=0.03)


def test_blasius(example, tmp_path):
    """The drag between 0.1 and 0.5 m, from f''(0) = 0.332057. The theory is for Re -> infinity."""
    example("blasius")
    drag = 2 * 0.332057 * np.sqrt(1.2 * 1.8e-5) * (np.sqrt(0.5) - np.sqrt(0.1))
    assert final_values(tmp_path / "blasius.his", "plate.fx") == pytest.approx([drag], rel=2e-3)


@pytest.fixture(params=["stored", "meshed afresh"])
def from_gmsh(request, command, example, tmp_path):
    """Solves an example as it is, and from its .geo by whichever version of Gmsh is installed."""
    def solve(name):
        if request.param == "stored":
            example(name)
            return
        for ending in ("geo", "pre"):
            shutil.copy(EXAMPLES / name / f"{name}.{ending}", tmp_path)
        subprocess.run(["gmsh", "-3", f"{name}.geo"], cwd=tmp_path, check=True, capture_output=True)
        assert "Warning" not in command("pre", name, "--script", f"{name}.pre").stdout
        assert "Verdict: ok" in command("nek", name).stdout
    return solve


def test_pillar(from_gmsh, tmp_path):
    """Hulsen, Fattal and Kupferman, J. Non-Newtonian Fluid Mech. 127 (2005) 27."""
    from_gmsh("pillar")
    drag, = final_values(tmp_path / "pillar.his", "pillar.fx")
    assert drag / (1e-3 * 1e-3) == pytest.approx(132.36, rel=6e-4)


def test_pin_fin(from_gmsh, tmp_path):
    """The series in J0(q r / R) for a cylinder with convection on its side and its tip."""
    radius, length, conductivity, transfer = 0.005, 0.03, 15, 100
    biot = transfer * radius / conductivity
    q = np.array([brentq(lambda q: q * j1(q) - biot * j0(q), low, high)
                  for low, high in zip([0, *jn_zeros(1, 199)], jn_zeros(0, 200))])
    weights = 80 * 2 * j1(q) / q / (j0(q)**2 + j1(q)**2)
    tanh, tip = np.tanh(q * length / radius), biot / q
    heat = 2 * np.pi * radius * conductivity * weights * j1(q) * (tanh + tip) / (1 + tip * tanh)
    excess = weights * np.sqrt(1 - tanh**2) / (1 + tip * tanh)
    from_gmsh("pin-fin")
    lost, temperature = final_values(tmp_path / "pin-fin.his", "base.heat", "tip.temp")
    assert [-4 * lost, temperature - 293] == pytest.approx([heat.sum(), excess.sum()], rel=5e-4)
