"""What a release wrote opens whole, continues, and means what it meant (tests/released)."""
import csv
import re
import shutil

import numpy as np
import pytest

from conftest import ROOT
from lobatto.results import read_dump, read_history

RELEASED = ROOT / "tests" / "released" / "0.1.0"
LATER = {"heat": 1.5, "surface": 0.05, "box": 0.2, "vessel": 0.2}  # a FINTIME beyond the stored one


@pytest.fixture
def stored(tmp_path):
    return lambda name: shutil.copytree(RELEASED / name, tmp_path, dirs_exist_ok=True)


def assert_same_last_row(history, reference, tolerance):
    """Each column within a share of the largest size among the columns of its kind."""
    def kind(column):
        return re.sub(r"^([uf])[xyz].*|^torque.*", r"\1", column.partition(".")[2])

    for column, values in reference.items():
        size = max(np.abs(other).max() for name, other in reference.items()
                   if kind(name) == kind(column))
        assert history[column][-1] == pytest.approx(values[-1], abs=tolerance * size), column


@pytest.mark.parametrize("name", [*LATER, "steady"])
def test_script_and_session_describe_the_same_problem(command, stored, tmp_path, name):
    stored(name)
    described = command("nek", name, "--check").stdout
    (tmp_path / f"{name}.rea").unlink()
    command("pre", name, "--script", f"{name}.pre")
    assert command("nek", name, "--check").stdout == described


@pytest.mark.parametrize("name", [*LATER, "steady"])
def test_pre_loses_nothing_of_a_session(command, stored, tmp_path, name):
    stored(name)
    command("pre", name, "-e", "save")
    written = iter((tmp_path / f"{name}.rea").read_text().splitlines())
    assert not [line for line in (RELEASED / name / f"{name}.rea").read_text().splitlines()[2:]
                if line not in written]


@pytest.mark.parametrize("name", LATER)
def test_history_columns_keep_their_places_and_meanings(nek, stored, tmp_path, name):
    stored(name)
    nek(None, name=name)
    old, new = (read_history(folder / f"{name}.his") for folder in (RELEASED / name, tmp_path))
    assert list(new)[:len(old)] == list(old)
    assert_same_last_row(new, old, 0.01)


@pytest.mark.parametrize("name, ranks", [pytest.param("heat", 1, marks=pytest.mark.sanitize),
                                         ("surface", 1), ("box", 2), ("vessel", 1)])
def test_run_continues(command, nek, stored, tmp_path, name, ranks):
    stored(name)
    command("nek", name, "--continue", "--set", f"FINTIME={LATER[name]}", "-n", ranks)
    old, continued = (read_history(folder / f"{name}.his")
                      for folder in (RELEASED / name, tmp_path))
    assert list(continued)[:len(old)] == list(old)
    for column, values in old.items():
        assert np.array_equal(continued[column][:len(values)], values)
    assert np.all(np.diff(continued["time"]) > 0)
    assert read_dump(tmp_path / f"{name}0.f00002").time == pytest.approx(LATER[name])
    nek(None, name=name, FINTIME=LATER[name])
    unbroken = read_history(tmp_path / f"{name}.his")
    assert_same_last_row(continued, {column: unbroken[column] for column in old}, 0.01)


def test_tracks_and_averages_continue(command, stored, tmp_path):
    stored("heat")
    for end in (1.2, 1.5):
        command("nek", "heat", "--continue", "--set", f"FINTIME={end}")
    assert (tmp_path / "heat.trk").read_text().startswith((RELEASED / "heat/heat.trk").read_text())
    tracks = read_history(tmp_path / "heat.trk")
    across = tracks["y"] / 0.001
    assert tracks["x"] == pytest.approx(6e-3 * across * (1 - across) * tracks["time"], rel=0.01)
    assert np.all(tracks["stopped"][-1:] == 0) and tracks["time"][-1] == pytest.approx(1.5)
    assert read_dump(tmp_path / "avgheat0.f00001").time == pytest.approx(1.5)


def test_steady_solve_continues(command, stored, tmp_path):
    stored("steady")
    iterations, temperatures = [], []
    for options in (["--continue"], []):
        iterations.append(command("nek", "steady", *options).stdout.count("\niteration "))
        temperatures.append(read_dump(tmp_path / "steady.fld")["T"])
    assert iterations[0] < iterations[1]
    assert temperatures[0] == pytest.approx(temperatures[1], abs=1e-5)


@pytest.mark.parametrize("name", LATER)
def test_field_file_restarts_a_run(command, nek, stored, tmp_path, name):
    stored(name)
    shutil.copy(tmp_path / f"{name}.fld", tmp_path / "old.fld")
    command("pre", name, "-e", "restart old.fld")
    old = read_dump(tmp_path / "old.fld")
    new = nek(None, name=name, FINTIME=0, NSTEPS=1, DT=-1e-6)
    assert new.time == pytest.approx(old.time + 1e-6)
    for field in set(old.fields) - {"P"}:
        assert new[field] == pytest.approx(old[field], abs=0.01 * np.ptp(old[field])), field


def test_post_reads_fields_history_and_tracks(command, stored, tmp_path):
    stored("heat")
    said = command("post", "heat", "-e", "quantity temperature; value 0.0015,0; particles save "
                   "tracks.vtu; history hot.heat; format history; save hot.csv").stdout
    history, tracks = (read_history(tmp_path / f"heat.{kind}") for kind in ("his", "trk"))
    assert float(re.search(r"Temperature = (\S+)", said)[1]) == pytest.approx(
        history["wall.temp"][-1], abs=1e-8)
    assert np.loadtxt(tmp_path / "hot.csv", delimiter=",", skiprows=1)[:, 1] == pytest.approx(
        history["hot.heat"])
    assert f'NumberOfPoints="{len(tracks["time"])}"' in (tmp_path / "tracks.vtu").read_text()


def test_journal_and_saved_view(command, nek, stored, tmp_path):
    """A quarter of a steel tube, whose temperature goes with the logarithm of the radius."""
    stored("journal")
    command("post", "--script", "plate.post", "-o", "profile.csv")
    along, temperature = np.loadtxt(tmp_path / "profile.csv", delimiter=",",
                                    skiprows=1)[:, [0, -1]].T
    assert temperature == pytest.approx(400 - 100 * np.log2(1 + along / 0.01), abs=0.01)
    command("pre", "rebuilt", "--script", "plate.journal")
    nek(None, name="rebuilt")
    assert read_history(tmp_path / "rebuilt.his")["bore.heat"] == pytest.approx(
        [-np.pi / 2 * 40 * 100 / np.log(2)], rel=1e-6)


def test_routines_written_against_the_first_header(command, stored, tmp_path):
    """They give u = 8y(1 - y) and T = y^2 + t on a box 2 by 1, and end the run at t = 0.1."""
    stored("routine")
    assert "flow 2.666667 hottest 1.100000 at 0.100000" in command("nek", "routine").stdout
    (tmp_path / "lobatto_user.h").unlink()
    assert "flow 2.666667 hottest 1.100000 at 0.100000" in command("nek", "routine",
                                                                   "compile").stdout


@pytest.mark.parametrize("ending", ["user", "usr"])
def test_routines_in_fortran(command, stored, tmp_path, ending):
    """The same flow and temperature, from our own kind of file and from Nek5000's."""
    stored("fortran")
    (tmp_path / "channel.user").rename(tmp_path / f"channel.{ending}")
    assert "flow 2.666667 hottest 1.100000 at 0.100000" in command("nek", "channel").stdout


def test_sweep_keeps_its_finished_runs(command, stored, tmp_path):
    stored("sweep")
    command("neksweep", "rod", "CONDUCT=1,2,4")
    old, new = (list(csv.DictReader((folder / "rod-CONDUCT/summary.csv").read_text().splitlines()))
                for folder in (RELEASED / "sweep", tmp_path))
    assert list(new[0])[:len(old[0]) - 1] == list(old[0])[:-1]  # the folder may stay last
    assert [{column: row[column] for column in old[0]} for row in new[:2]] == old
    assert float(new[2]["middle.temp"]) == pytest.approx(0.25)
    log = "rod-CONDUCT/CONDUCT_1/rod.log"
    assert (tmp_path / log).read_text() == (RELEASED / "sweep" / log).read_text()
    command("post", "rod-CONDUCT/summary.csv", "--plot", "middle.temp", "-o", "middle.png")
