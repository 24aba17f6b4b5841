"""The optional physics in a release's files, where one field is often stored in another's place.

Each run was stored at t = 0.2. The same release also solved it without a break to t = 0.4, which
gave unbroken.fld and unbroken.his. Steps are fixed and tolerances tight, so little may differ."""
import re
import shutil

import numpy as np
import pytest

from conftest import ROOT
from lobatto.results import read_dump, read_history

RELEASED = ROOT / "tests" / "released" / "0.1.0"
RUNS = ["swirl", "aziv", "darcy", "mixing", "exchange", "forced"]
END = 0.4
# The discretisation has changed since (grad-div, divergence-free convection: see Methods). On
# so coarse a mesh that moves the weak flow which a swirl drives, far more than the swirl itself.
SWIRLS, SWIRLING = ("swirl", "aziv"), dict(U=0.02, P=0.08)
# No heat passes through an insulated wall, where the release measured a little.
NOTHING = {("darcy", "out.heat"), ("darcy", "out.nusselt")}


@pytest.fixture
def stored(tmp_path):
    return lambda name: shutil.copytree(RELEASED / name, tmp_path, dirs_exist_ok=True)


def assert_same_fields(folder, name, least):
    """The same fields in the same places, each within a share of its range."""
    dump, unbroken = (read_dump(folder / f"{stem}.fld") for stem in (name, "unbroken"))
    assert list(dump.fields) == list(unbroken.fields) and dump.time == pytest.approx(END)
    for field, values in unbroken.fields.items():
        share = max(least, SWIRLING.get(field, 3e-4) if name in SWIRLS else 0)
        size = max(np.ptp(values), 0.01)  # the pressure in a duct is 0
        assert np.abs(dump[field] - values).max() < share * size, field


def assert_as_unbroken(folder, name):
    assert_same_fields(folder, name, 1e-8)
    history, unbroken = (read_history(folder / f"{stem}.his") for stem in (name, "unbroken"))
    assert list(history)[:len(unbroken)] == list(unbroken)
    for column, values in unbroken.items():
        if (name, column) in NOTHING:
            assert history[column][-1] == 0
            values = values * (history[column] != 0)  # a continued run keeps the release's rows
        assert history[column] == pytest.approx(
            values, rel=0, abs=5e-3 if name in SWIRLS else 1e-5), column


@pytest.mark.parametrize("name, ranks", [*((name, 1) for name in RUNS), ("swirl", 2), ("darcy", 2)])
def test_checkpoint_continues(command, stored, tmp_path, name, ranks):
    stored(name)
    said = command("nek", name, "--continue", "--set", f"FINTIME={END}", "-n", ranks).stdout
    assert "\nstep 1 " not in said
    assert_as_unbroken(tmp_path, name)


@pytest.mark.parametrize("rebuilt", [False, True], ids=["session", "script"])
@pytest.mark.parametrize("name", RUNS)
def test_same_problem_is_solved(command, nek, stored, tmp_path, name, rebuilt):
    stored(name)
    if rebuilt:
        (tmp_path / f"{name}.rea").unlink()
        command("pre", name, "--script", f"{name}.pre")
    nek(None, name=name, FINTIME=END)
    assert_as_unbroken(tmp_path, name)


@pytest.mark.parametrize("name", RUNS)
def test_field_file_restarts_a_run(command, nek, stored, tmp_path, name):
    """A restart has one time level, so its first step is of first order."""
    stored(name)
    shutil.copy(tmp_path / f"{name}.fld", tmp_path / "old.fld")
    command("pre", name, "-e", "initial default; restart old.fld")
    nek(None, name=name, FINTIME=END)
    assert_same_fields(tmp_path, name, 0.01)


def value(command, name, quantity, point):
    said = command("post", name, "-e", f"quantity {quantity}; value {point}").stdout
    return float(re.findall(r" = (\S+)", said)[-1])


@pytest.mark.parametrize("name, point, columns", [
    ("swirl", "0.2,0.5", dict(swirl="uz", uz="uz", temperature="temp", scalar1="ps1")),
    ("aziv", "0.2,0.5", dict(swirl="temp", uz="temp", scalar1="ps1")),
    ("darcy", "0.2,0.3", dict(ux="ux", temperature="temp", scalar1="ps1", scalar2="ps2")),
    ("exchange", "0.2,0.3", dict(temperature="temp", scalar1="ps1", scalar3="ps3"))])
def test_post_finds_each_field_where_the_probe_did(command, stored, tmp_path, name, point, columns):
    stored(name)
    history = read_history(tmp_path / f"{name}.his")
    for quantity, column in columns.items():
        assert value(command, name, quantity, point) == pytest.approx(
            history[f"near.{column}"][-1], rel=1e-7), quantity


def test_elastic_block(command, nek, stored, tmp_path):
    """In plane strain a pull s gives the strains s (1 - nu^2)/E and -s nu (1 + nu)/E."""
    stored("elastic")
    strains = 50 * np.array([0.91, -0.39]) / 10000
    for quantity, right in dict(ux=2 * strains[0], uy=strains[1], stressxx=50, stresszz=15).items():
        assert value(command, "elastic", quantity, "2,1") == pytest.approx(right, rel=1e-7)
    dump = nek(None, name="elastic")
    assert list(dump.fields) == ["X", "U"]
    assert dump["U"] == pytest.approx(strains[:, None, None] * dump["X"], abs=1e-13)
    history = read_history(tmp_path / "elastic.his")
    assert list(history)[:3] == ["time", "corner.ux", "corner.uy"]
    assert history["corner.ux"][-1] == pytest.approx(2 * strains[0])
