"""The answer depends neither on the number of ranks nor on a restart."""
import re
import shutil

import numpy as np
import pytest
from sympy import cos, exp, pi, sin

from conftest import ROOT
from exact import Exact, distorted_box, ethier_steinman, kovasznay, t, x, y, z
from lobatto.mesh import Mesh, box
from lobatto.results import read_dump, read_history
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


@pytest.mark.parametrize("dim, amg_from", [(2, "1e99"), (3, "0")])
def test_sixteen_ranks(nek, monkeypatch, dim, amg_from):
    """In 2-D there are only fifteen elements."""
    session = heated_channel(dim, split=dim == 2)
    serial = nek(session, NSTEPS=3)
    monkeypatch.setenv("LOBATTO_AMG_FROM", amg_from)
    dump = nek(None, ranks=16, NSTEPS=3)
    for name, tolerance in dict(U=1e-9, P=1e-6, T=1e-9).items():
        assert np.abs(dump[name] - serial[name]).max() < tolerance, name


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


def test_restart_at_the_least_norder(nek, split):
    """From a numbered dump, whose values have 4 bytes."""
    exact = Exact((y * (1 - y), 0), 0, x + y)
    session = exact.forced_session(box([0, 1, 2], [0, 0.5, 1]), DT=-1e-6, NSTEPS=1, IFSPLIT=split)
    nek(session, name="first", NORDER=16)
    dump = nek(restarted(session, "first0.f00001"), NORDER=4)
    assert dump.norder == 4 and max(exact.error(dump, name) for name in "UT") < 1e-6


@pytest.mark.parametrize("ranks", [1, 2])
def test_points_just_outside_the_old_mesh_are_counted_and_take_the_nearest_values(
        nek, command, tmp_path, ranks):
    def slab(top):
        return Session(box([0, 1, 2], [0, top]), dict(NORDER=5, CONDUCT=1e-12, DT=-1e-3, NSTEPS=1),
                       thermal=INSULATED, initial=dict(TEMP="1 + X + Y"))

    nek(slab(1), name="first")
    restarted(slab(1.02), "first.fld INT").write(tmp_path / "case.rea")
    said = command("nek", "case", "-n", ranks).stdout
    count, miss = re.search(r"(\d+) points lie outside .*, by up to (\S+) of an", said).groups()
    assert count == "10" and float(miss) == pytest.approx(0.02, rel=0.3)
    dump = read_dump(tmp_path / "case.fld")
    assert np.abs(dump["T"][0] - 1 - dump["X"][0] - np.minimum(dump["X"][1], 1)).max() < 1e-7


def test_thousands_of_probes_and_one_description_on_any_ranks(command, tmp_path):
    places = np.random.default_rng(1).random((3000, 2))
    Session(box([0, 0.5, 1], [0, 0.5, 1]), dict(IFTRAN=False, TOLREL=1e-12),
            thermal=Condition("T", "X*Y"),
            probes={f"p{k}": tuple(place) for k, place in enumerate(places)}).write(
                tmp_path / "case.rea")
    one, three = (command("nek", "case", "-n", n).stdout.split("Memory")[0] for n in (1, 3))
    assert one == three and "3000 points" in one
    columns = list(read_history(tmp_path / "case.his").values())[1:]
    assert np.ravel(columns) == pytest.approx(places.prod(axis=1), abs=1e-8)


@pytest.mark.sanitize
def test_restart_in_three_dimensions_with_the_other_scheme(nek, split):
    exact = ethier_steinman(0.1)
    session = exact.session(distorted_box((0, 0, 0), (1, 1, 1), (2, 1, 2)), VISCOS=0.1, DT=-1e-3)
    nek(session, name="first", NORDER=9, NSTEPS=20, IFSPLIT="TF"[split])
    dump = nek(restarted(session, "first.fld"), NORDER=8, NSTEPS=5, IFSPLIT="FT"[split])
    assert dump.time == pytest.approx(0.025)
    assert exact.error(dump, "U") < 1e-4


CORPUS = ROOT.parent / "shared" / "corpus"
needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason="the sample files are absent")


@needs_corpus
@pytest.mark.parametrize("name, ranks", [
    ("fa2io_test.fld01", 2), ("fb2io_test.fld01", 1), ("m12io_test0.f00001", 1),
    ("m22io_test0.f00001", 3), ("m22io_test0.f00002", 1), ("m22io_test1.f00003", 1)])
def test_restart_from_each_of_nek5000s_layouts(nek, name, ranks):
    """All hold one state: text, old binary, and #std in one file or two, at two orders."""
    folder = CORPUS / "Nek5000/short_tests/io_test"
    sample = read_dump(folder / "m12io_test0.f00001")
    ends = sample["X"].reshape(3, -1, 6, 6, 6)[:, :, ::5, ::5, ::5].transpose(1, 4, 3, 2, 0)
    mesh = Mesh(ends[:, [0, 0, 1]][:, :, [0, 0, 1]][:, :, :, [0, 0, 1]]).mapped(lambda *at: at)
    session = Session(mesh, dict(NORDER=6, IFADVC=True, NSTEPS=1, DT=-1e-12), thermal=INSULATED,
                      restart=[f'"{folder / name}"'])
    dump = nek(session, ranks=ranks)
    assert dump.time == pytest.approx(np.pi)
    tolerance = 1e-3 if name == "m22io_test0.f00001" else 1e-5  # sampled at NORDER 10
    for field in "UT":
        assert np.abs(sample[field]).max() > 0.1
        assert np.abs(dump[field] - sample[field]).max() < tolerance


@needs_corpus
def test_a_corpus_session_goes_on_from_its_own_restart(nek, tmp_path):
    """A cylinder of height 2 whose lid turns, from an old binary file without coordinates."""
    for name in ("r1854a.rea", "r1492_n08.fld27"):
        shutil.copyfile(CORPUS / "NekExamples/vortex" / name, tmp_path / name)
    with open(tmp_path / "r1854a.rea", "a") as rea:
        rea.write("***** LOBATTO DATA ***** VERSION 1\n[boundary]\ncode = v\n"
                  "UX = -Y*(Z > 1.9999)\nUY = X*(Z > 1.9999)\n[end]\n")
    start, later = (nek(None, name="r1854a", IFCHAR="F", VISCOS="1/1492", NORDER=8, DT=-0.005,
                        FINTIME=0, NSTEPS=steps)["U"] for steps in (1, 20))
    assert np.abs(start[2]).max() > 0.1
    assert np.sqrt(np.mean((later - start)**2)) < 0.01, "the file holds a steady state"
