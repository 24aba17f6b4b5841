"""The answer depends neither on the number of ranks nor on a restart."""
import numpy as np
import pytest
from sympy import cos, exp, pi, sin

from exact import Exact, distorted_box, ethier_steinman, kovasznay, t, x, y, z
from lobatto.results import read_history
from lobatto.session import INSULATED, OUTFLOW, WALL, Condition, Session, by_side


def heated_channel(dim, split):
    """Starts from rest, with most kinds of boundary, a probe and, in 3-D, a periodic direction."""
    inflow = Condition("V", "4*Y*(1 - Y)*TANH(50*TIME)", *["0"] * (dim - 1))
    return Session(
        distorted_box([0] * dim, (2, 1, 1)[:dim], (5, 3, 2)[:dim]), periods=np.eye(dim)[2:],
        fluid=by_side(WALL, x={0: inflow, 2: OUTFLOW}),
        thermal=by_side(INSULATED, x={0: Condition("T", 0), 2: OUTFLOW},
                        y={0: Condition("F", "1 + X"), 1: Condition("C", -1, 2)}),
        probes={"wake": (1.3, 0.2, 0.4)[:dim]},
        settings=dict(VISCOS=0.05, CONDUCT=0.1, BETAG=5, IFSPLIT=split, NORDER=6, TORDER=3,
                      DT=5e-3, COURANT=0.1, NSTEPS=12, DIVERGENCE=1e-11, HELMHOLTZ=1e-11))


@pytest.mark.parametrize("dim", [pytest.param(2, marks=pytest.mark.sanitize), 3])
def test_ranks_agree_on_flow_and_heat(nek, tmp_path, split, dim):
    session = heated_channel(dim, split)
    serial, serial_history = nek(session), read_history(tmp_path / "case.his")
    assert np.abs(serial["U"]).max() > 0.5
    for ranks in (2, 3, 4):
        dump = nek(session, name=f"on{ranks}", ranks=ranks)
        assert dump.time == pytest.approx(serial.time, rel=1e-9)
        for name, tolerance in dict(X=1e-14, U=1e-9, P=1e-7, T=1e-9).items():
            assert np.abs(dump[name] - serial[name]).max() < tolerance, (ranks, name)
        for column, values in read_history(tmp_path / f"on{ranks}.his").items():
            assert values == pytest.approx(serial_history[column], rel=1e-6, abs=1e-7), column


@pytest.mark.parametrize("ranks", [2, 3, 4])
def test_steady_conduction_on_several_ranks(nek, ranks):
    exact = Exact(temperature=exp(y) * sin(pi * x) * cos(z))
    session = exact.forced_session(distorted_box((0, 0, 0), (2, 1, 1), (4, 2, 2)),
                                   periods=[(2, 0, 0)], IFTRAN=False, NORDER=12)
    assert exact.error(nek(session, ranks=ranks), "T") < 1e-9


def restarted(session, line):
    session.initial, session.restart = {}, [line]
    return session


@pytest.mark.parametrize("norder, ranks", [(10, 1), (12, 1), (13, 3)])
def test_restart_at_another_norder(nek, split, norder, ranks):
    exact = kovasznay(40)
    exact.temperature = sin(x + 2 * t) * cos(y)
    mesh = distorted_box((-0.5, -0.5), (1, 1.5), (2, 4))
    session = exact.forced_session(mesh, VISCOS=1 / 40, CONDUCT=0.1, IFSPLIT=split, DT=-5e-4)
    nek(session, name="first", NORDER=12, NSTEPS=100)
    dump = nek(restarted(session, "first.fld"), ranks=ranks, NORDER=norder, NSTEPS=20)
    assert (dump.norder, dump.time) == (norder, pytest.approx(0.06))
    assert exact.error(dump, "U") < 1e-6
    assert exact.error(dump, "T") < 1e-7


@pytest.mark.sanitize
def test_restart_in_three_dimensions_with_the_other_scheme(nek, split):
    exact = ethier_steinman(0.1)
    session = exact.session(distorted_box((0, 0, 0), (1, 1, 1), (2, 1, 2)), VISCOS=0.1, DT=-1e-3)
    nek(session, name="first", NORDER=9, NSTEPS=20, IFSPLIT="TF"[split])
    dump = nek(restarted(session, "first.fld"), NORDER=8, NSTEPS=5, IFSPLIT="FT"[split])
    assert dump.time == pytest.approx(0.025)
    assert exact.error(dump, "U") < 1e-4
