"""Particles in a solved flow, their files and their refusals; tests/validation has the accuracy."""
import meshio
import numpy as np
import pytest

from lobatto.results import read_dump, read_history
from tissue import CHANNEL, carried, front

VORTEX = carried("box -1,1:2 -1,1:2", "UX=-Y UY=X", "particles add one 0.5,0")


@pytest.mark.parametrize("ranks", [pytest.param(1, marks=pytest.mark.sanitize), 3])
def test_channel(ranks, command, nek, tmp_path):
    """Each tracer keeps its height and its speed, 1 - y^2, and has its last row at the outlet."""
    command("pre", "case", "-e", CHANNEL)
    nek(None, ranks=ranks)
    table = read_history(tmp_path / "case.trk")
    height = (table["particle"] - 1) * 0.4
    assert table["y"] == pytest.approx(height, abs=1e-6)
    assert table["x"] == pytest.approx((1 - height**2) * table["residence"], abs=1e-6)
    gone = table["stopped"] == 1
    assert list(table["particle"][gone]) == [1, 2]
    assert table["residence"][gone] == pytest.approx([2, 2 / 0.84], rel=1e-3)

    command("post", "case", "-e", "save with.png; particles off; save without.png; "
            "particles save tracks.vtu")
    assert (tmp_path / "with.png").read_bytes() != (tmp_path / "without.png").read_bytes()
    grid = meshio.read(tmp_path / "tracks.vtu")
    assert np.sort(grid.points[:, 0]) == pytest.approx(np.sort(table["x"]))
    assert len(grid.cells_dict["line"]) == len(height) - 3
    assert grid.point_data["residence"].max() == pytest.approx(3)


def test_a_continued_run_is_the_unbroken_one(command, nek, tmp_path):
    """With a Darcy flow and an exchange; particles leave and start on both sides of the break."""
    script = front()[0] + """; scalars 3; bc all INSULATED field=scalar3; set DT=-0.005 HISTEP=3
        material set all EXCHANGE3=500 field=scalar2; particles add a 1.91,0.5 to=1.61,0.5 count=4
        particles add b 1,0.5 start=0.05 tau=0.1 gravity=0,-9; particles add c 1,0.5 start=0.12"""
    for name in ("whole", "case"):
        command("pre", name, "-e", script)
    whole = nek(None, name="whole", FINTIME=0, NSTEPS=36)
    nek(None, FINTIME=0, NSTEPS=18)
    with open(tmp_path / "case.trk", "a") as file:
        file.write("9 1 as a killed run leaves it")
    command("nek", "case", "--continue", "-n", 2, "--set", "FINTIME=0", "--set", "NSTEPS=36")
    for name, values in read_dump(tmp_path / "case.fld").fields.items():
        assert values == pytest.approx(whole[name], abs=1e-8)
    table = read_history(tmp_path / "case.trk")
    for name, column in read_history(tmp_path / "whole.trk").items():
        assert table[name] == pytest.approx(column, abs=1e-6)
    assert list(table["particle"][table["stopped"] == 1]) == [1, 2, 3]


def test_a_particle_falls_through_the_axis(command, nek, tmp_path):
    command("pre", "case", "-e", carried("dimension axisymmetric; box 0,2:2 0,1", "UX=1",
                                         "particles add one 0,0.2 tau=1e-9 gravity=0,-5e8"))
    nek(None)
    table = read_history(tmp_path / "case.trk")
    assert table["y"] == pytest.approx(abs(0.2 - table["time"] / 2), abs=1e-7)


@pytest.mark.parametrize("edit, words", [
    ("particles add far 2,0", "'far' starts at (2, 0), outside the fluid"),
    ("equation unsteady off", "carried in time"),
    ("bc left,right PERIODIC", "periodic"),
    ("equation convection off", "need a velocity"),
])
def test_refusals(edit, words, command):
    command("pre", "case", "-e", f"{VORTEX}; {edit}")
    assert words in command("nek", "case", status=2).stderr


@pytest.mark.parametrize("entry", ["one = 0.5", "one = 0,0 count=0.5", "one = 0,0 tau=-1",
                                   "one = 0,0 speed=2", "0,0", "one = 0,0\none = 0,0"])
def test_bad_entries_are_located(entry, command, tmp_path):
    command("pre", "case", "-e", VORTEX)
    path = tmp_path / "case.rea"
    text = path.read_text().replace("one = 0.5,0", entry)
    path.write_text(text)
    line = text[:text.index(entry) + len(entry)].count("\n") + 1
    assert f"case.rea:{line}:" in command("nek", "case", status=2).stderr
