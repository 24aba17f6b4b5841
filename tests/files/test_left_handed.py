"""Left-handed elements are repaired, with all that names their faces and nodes."""
import re
from dataclasses import replace

import numpy as np
import pytest

from lobatto.mesh import Curve, box
from lobatto.results import read_history
from lobatto.session import INSULATED, WALL, Condition, HistoryNode, Session, by_side

STEADY = dict(IFTRAN=False, NORDER=9, TOLREL=1e-11)


def reflected(mesh, direction, every=1):
    points = mesh.points.copy()
    points[::every] = np.flip(points[::every], 1 + direction)
    return replace(mesh, points=points)


def strip(**more):
    """Two left-handed elements, with T = 1 - x."""
    return Session(reflected(box([0, 0.5, 1], [0, 1]), 0), STEADY, **more,
                   thermal=by_side(INSULATED, x={0: Condition("T", 1), 1: Condition("T", 0)}))


@pytest.mark.sanitize
@pytest.mark.parametrize("dim, direction", [(2, 0), (2, 1), (3, 0), (3, 2)])
def test_conditions_partners_objects_and_points_move_along(nek, command, tmp_path, dim, direction):
    """T = exp(x) sin(y), periodic in y, with every other element left-handed."""
    mesh = reflected(box([0, 0.4, 1], np.linspace(0, 2 * np.pi, 4), *[[0, 1]] * (dim - 2)),
                     direction, every=2)
    centres = mesh.face_centres()
    node = (0, 8, 0)
    session = Session(
        mesh, STEADY, periods=[[0, 2 * np.pi, 0][:dim]], history=[HistoryNode(2, node)],
        thermal=by_side(INSULATED, x={0: Condition("T", "SIN(Y) + 2"),
                                      1: Condition("F", "EXP(X)*SIN(Y) + 3")}),
        objects={"end": list(zip(*np.nonzero(centres[..., 0] == 0)))})
    dump = nek(session)
    x, y = dump["X"][:2]
    assert np.abs(dump["T"][0] - np.exp(x) * np.sin(y) - 2 - 3 * x).max() < 1e-5
    x, y = mesh.points[(2, 0, 2, 0)[:dim + 1]][:2]
    row = read_history(tmp_path / "case.his")
    assert row["point1.temp"][-1] == pytest.approx(np.exp(x) * np.sin(y) + 2 + 3 * x, abs=1e-5)
    assert row["end.heat"][-1] == pytest.approx(6 * np.pi, abs=1e-5)

    note = "Repaired 3 left-handed elements"
    assert note in command("nek", "case", "--check").stdout
    assert note in command("nekconvert", "case.rea", "converted.rea").stdout
    assert note in command("pre", "imported", "--from", "case", "--import", "case.rea").stdout
    assert note in command("pre", "case", "-e", "set NORDER=8").stderr
    for name in "converted", "case":
        assert "Repaired" not in command("nek", name).stdout
        again = read_history(tmp_path / f"{name}.his")
        assert again["end.heat"][-1] == pytest.approx(6 * np.pi, abs=1e-4)


@pytest.mark.parametrize("dim, direction", [(2, 0), (2, 1), (3, 1), (3, 2)])
def test_arcs_bulge_as_their_sign_says(command, tmp_path, dim, direction):
    """A unit square or cube, and the segment of a circle of radius 1 on its side x = 1."""
    mesh = reflected(box(*[[0, 1]] * dim), direction)
    side = int(np.argmax(mesh.face_centres()[0, :, 0]))
    curves = [Curve(0, side + 4 * layer, "C", (1,)) for layer in range(dim - 1)]
    Session(mesh, STEADY, WALL, curves=curves).write(tmp_path / "case.rea")
    size = re.search(r"(Area|Volume) +(\S+)", command("pre", "case", "-e", "info").stdout)[2]
    assert float(size) == pytest.approx(1 + np.pi / 6 - np.sqrt(3) / 4, abs=1e-5)


def test_a_spline_keeps_its_shape(nek, tmp_path):
    """With these neighbours, the side from (1, 0) to (0, 0) is y = -x (1 - x)**2."""
    curves = [Curve(0, 0, "S", (2, 0, -1, 2))]
    x, y = nek(replace(strip(curves=curves), mesh=reflected(box([0, 1], [0, 1]), 0)))["X"]
    below = y < -1e-9
    lowest = np.argmin(y)
    assert below.any()
    assert y.flat[lowest] == pytest.approx(-x.flat[lowest] * (1 - x.flat[lowest])**2)


def test_a_half_ring_is_left_alone(command, tmp_path):
    """Its corners are in line, so they say nothing of its handedness."""
    ring = box([1, 2], [0, np.pi + 1e-6]).mapped(lambda r, a: (r * np.cos(a), r * np.sin(a)), True)
    Session(ring, STEADY, thermal=Condition("T", 1)).write(tmp_path / "case.rea")
    assert "Repaired" not in command("nekconvert", "case.rea", "out.rea").stdout


@pytest.mark.parametrize("turned, words", [(False, "folded over element"), (True, "lies over")])
def test_a_fold_is_refused(command, tmp_path, turned, words):
    mesh = box([0, 1, 0.8, 2], [0, 1])
    if turned:
        mesh.points[1] = mesh.points[1, ::-1].copy()
    Session(mesh, STEADY, thermal=Condition("T", 1)).write(tmp_path / "case.rea")
    assert words in command("nek", "case", status=2).stderr


def test_tangents_in_3d_are_refused(command, tmp_path):
    lid = by_side(WALL, z={1: Condition("VL", 0, 1, 0)})
    Session(reflected(box(*[[0, 1]] * 3), 0), STEADY, lid).write(tmp_path / "case.rea")
    assert re.search("along its tangents.*nekconvert", command("nek", "case", status=2).stderr)
    assert "along its tangents" in command("nekconvert", "case.rea", "new.rea").stdout
    command("nek", "new", "--check")


def test_routines_that_name_faces_are_refused(command, tmp_path):
    strip().write(tmp_path / "case.rea")
    (tmp_path / "case.user.c").write_text('#include "lobatto_user.h"\n/* no face */\n')
    command("nek", "case")
    (tmp_path / "case.user.c").unlink()
    (tmp_path / "case.usr").write_text("      subroutine userbc(ix,iy,iz,iside,ieg)\n"
                                       "c     iside\n      if (iside.eq.2) temp = 1\n      end\n")
    assert "line 3 of case.usr uses iside" in command("nek", "case", status=2).stderr


def test_restart_files(nek, command, tmp_path):
    def restart(line, status=0):
        session = replace(strip(restart=[line]), settings=dict(NORDER=9, NSTEPS=1, DT=1e-6))
        session.write(tmp_path / "next.rea")
        if status:
            return command("nek", "next", status=status).stderr
        dump = nek(None, "next")
        assert np.abs(dump["T"][0] - 1 + dump["X"][0]).max() < 1e-8

    nek(strip())
    restart("case.fld")
    content = (tmp_path / "case.fld").read_bytes()
    start = 136 + 2 * 4
    blocks = np.frombuffer(content, float, 6 * 81, start).reshape(6, 9, 9)
    (tmp_path / "left.fld").write_bytes(content[:start] + blocks.transpose(0, 2, 1).tobytes())
    assert "add INT" in restart("left.fld", status=2)
    restart("left.fld INT")
    (tmp_path / "bare.fld").write_bytes(content[:start].replace(b" XT", b" T ") +
                                        blocks[4:].tobytes())
    assert "holds no coordinates" in restart("bare.fld", status=2)
