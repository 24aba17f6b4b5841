"""IFCLASSIC: the discretisation that a .usr gets converges, and gives Nek5000's figures."""
import numpy as np
import pytest
from sympy import cos, sin

from exact import (GEOMETRIES, Exact, Sample, assert_exponential, distorted_box, ethier_steinman,
                   kovasznay, t)
from fortran import routine
from lobatto.mesh import box
from lobatto.results import read_dump
from lobatto.session import WALL, Condition, Session, by_side
from test_driven_flow import drifting_eddies
from test_moving import moved, moving_wall
from test_space_convergence import axisymmetric_flow, axisymmetric_session


def assert_converges(nek, exact, session, norders, final, **options):
    dumps = [nek(session, NORDER=norder, IFCLASSIC=True, **options) for norder in norders]
    assert_exponential([exact.error(dump, "U") for dump in dumps], final=final)


@pytest.mark.sanitize
def test_the_split_scheme_in_a_plane(nek):
    exact = kovasznay(40)
    session = exact.session(distorted_box((-0.5, -0.5), (1, 1.5), (2, 4)), VISCOS=1 / 40,
                            IFSPLIT=True, DT=-5e-4, NSTEPS=100)
    assert_converges(nek, exact, session, (7, 10, 13, 16), 1e-9)


def test_the_split_scheme_in_space(nek):
    exact = ethier_steinman(0.1)
    session = exact.session(distorted_box((-1, -1, -1), (1, 1, 1), (2, 2, 2)), VISCOS=0.1,
                            IFSPLIT=True, DT=-5e-5, NSTEPS=30)
    assert_converges(nek, exact, session, (5, 8, 11), 1e-6, ranks=2)


@pytest.mark.sanitize
def test_the_axisymmetric_divergence(nek):
    exact = axisymmetric_flow()
    session = axisymmetric_session(exact, VISCOS=0.1, CONDUCT=0.2, DT=-5e-4, NSTEPS=100)
    assert_converges(nek, exact, session, (4, 7, 10, 13), 1e-8)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_characteristics_keep_their_order(nek, order):
    exact, session = drifting_eddies(2, NORDER=12, FINTIME=1.2, TORDER=order, IFSPLIT=True,
                                     IFCLASSIC=True)
    coarse, fine = (exact.error(nek(session, DT=-step), "U") for step in (0.1, 0.025))
    assert np.log2(coarse / fine) / 2 > order - 0.3


@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_a_moving_mesh_keeps_third_order(nek, geometry):
    sample = Sample(geometry)
    steady = sample.exact
    exact = Exact(tuple(u * cos(12 * t) for u in steady.velocity), steady.pressure * cos(4 * t),
                  steady.temperature * (1 + sin(9 * t)))
    session = exact.forced_session(
        sample.mesh, fluid=sample.sides(moving_wall(*exact.velocity).flagged("-")),
        thermal=sample.sides(exact.temperature_condition()), IFAXIS=sample.axisymmetric,
        VISCOS=0.3, CONDUCT=0.3, NORDER=10 if sample.dim == 2 else 9, TORDER=3, FINTIME=0.2,
        TOLREL=1e-7, IFCLASSIC=True)
    dumps = [nek(session, DT=-step) for step in (0.02, 0.005)]
    for name in "UT":
        assert np.log2(exact.error(dumps[0], name) / exact.error(dumps[1], name)) / 2 > 2.5, name


@pytest.mark.parametrize("flag, ratio, drag", [("-", 0, 0.25), ("-", 0.1, 4), (" ", 0, None)])
def test_a_wall_drags_the_mesh_only_if_told_to(nek, flag, ratio, drag):
    """Between a wall at speed 1 and one at rest, the mesh's speed w obeys w'' = drag w."""
    session = Session(box((0, 0.5, 1), (0, 0.3, 1)),
                      dict(DT=-0.01, NSTEPS=5, NORDER=8, IFCLASSIC=True, MESHRATIO=ratio,
                           TOLREL=1e-9), periods=[(1, 0)],
                      fluid=lambda x, y: moving_wall(1, 0).flagged(flag) if y < 0.5 else WALL)
    start, dump = moved(nek, session)
    speed = np.sinh(drag**0.5 * (1 - start[1])) / np.sinh(drag**0.5) if drag else 0 * start[1]
    assert dump["X"][0] - start[0] == pytest.approx(0.05 * speed, abs=1e-6)


@pytest.mark.sanitize
def test_a_usr_gives_the_published_height_of_a_standing_wave(command, tmp_path):
    """The case st1 of Nek5000's examples, whose tests ask for 0.6382379 within 1e-6."""
    mesh = box(np.linspace(0, 2 * np.pi, 7), (-1, -0.9, -0.75, -0.5, -0.25, -0.1, 0))
    session = Session(
        mesh, dict(VISCOS=-30000, NORDER=6, DT=-0.005, NSTEPS=200, TORDER=3, MESHRATIO=0.095,
                   DIVERGENCE=1e-10, HELMHOLTZ=1e-12, p101=1, p103=0.01, IFSTRS=True),
        by_side(WALL, y={0: Condition("MS", 0, 0, 0, 0.011269332539972)}),
        periods=[(2 * np.pi, 0)])
    session.write(tmp_path / "case.rea")
    (tmp_path / "case.usr").write_text(
        routine("userf(i,j,k,ieg)", "ffy = -1")
        + routine("usrdat2", "ym1 = ym1 + 0.3*(1 + ym1)*cos(xm1)"))
    command("nek", "case")
    crest = read_dump(tmp_path / "case.fld")["X"][1].max()
    assert crest / 0.3 == pytest.approx(0.6382379, abs=1e-6)
