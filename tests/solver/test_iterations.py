"""Iteration counts stay bounded, with the direct coarse solve and with algebraic multigrid."""
import re

import numpy as np
import pytest
from sympy import cos, exp, sin

from conftest import BIN
from exact import Exact, curl, distorted_box, t, x, y, z
from lobatto.mesh import box
from lobatto.results import read_dump
from lobatto.session import INSULATED, OUTFLOW, WALL, Condition, Session, by_side


def brick(lengths, across):
    return box(*(np.linspace(0, length, across + 1) for length in lengths))


def kershaw(dim, across, epsilon=0.3):
    """Kershaw, J. Comput. Phys. 39 (1981) 375, in six layers as CEED's benchmark has it."""
    def right(u):
        return np.where(u <= 0.5, (2 - epsilon) * u, 1 + epsilon * (u - 1))

    def shear(along, u):
        blend = np.interp(along, np.array([0, 1, 2, 4, 5, 6]) / 6, [0, 0, 1, 0, 1, 1])
        return blend * right(u) + (1 - blend) * (1 - right(1 - u))

    return brick([1] * dim, across).mapped(lambda a, *rest: (a, *(shear(a, u) for u in rest)))


@pytest.fixture(params=["conduction", "uzawa", "split"])
def iterations(request, command, tmp_path):
    """The count that reduces a residual by 1e-8 from a guess of zero."""
    def count(mesh, norder=6, closed=False, ranks=1):
        length = mesh.points[..., 0].max()
        rough = f"1 + SIN(9*X/{length})*COS(7*Y + Z)"
        if request.param == "conduction":
            session = Session(mesh, dict(IFTRAN=False, HELMHOLTZ=-1e-8), forcing=dict(QVOL=rough),
                              thermal=by_side(INSULATED, x={0: Condition("T", 0)}))
        else:
            session = Session(mesh, dict(DT=-1e-7, NSTEPS=1, TORDER=1, DIVERGENCE=-1e-8,
                                         HELMHOLTZ=1e-3, IFSPLIT=request.param == "split",
                                         VISCOS=1e-4), initial=dict(UX=rough),
                              fluid=by_side(WALL, x={} if closed else {length: OUTFLOW}))
        session.write(tmp_path / "case.rea")
        log = command("nek", "case", "-n", ranks, "--set", f"NORDER={norder}").stdout
        return float(re.search(r"(?:pressure|temperature|scalars) .* ([\d.]+) iterations", log)[1])

    # The Uzawa preconditioner is additive: cheaper, and weaker.
    count.easy = {"conduction": 10, "split": 14, "uzawa": 22}[request.param]
    return count


@pytest.fixture(params=["1e99", "0"], ids=["direct", "amg"])
def coarse_solver(request, monkeypatch):
    monkeypatch.setenv("LOBATTO_AMG_FROM", request.param)


@pytest.mark.parametrize("dim, sizes", [(2, (6, 24)), (3, (4, 8))], ids=["2d", "3d"])
def test_flat_as_the_mesh_is_refined(iterations, coarse_solver, dim, sizes):
    coarse, fine = (iterations(brick([1] * dim, n), closed=dim == 3) for n in sizes)
    assert 3 < fine <= min(coarse + 3, iterations.easy)


def test_bounded_as_norder_rises(iterations):
    for norder in (5, 9, 16):
        assert iterations(brick((1, 1), 4), norder) <= 1.5 * iterations.easy


@pytest.mark.parametrize("lengths, across", [((100, 1), 16), ((100, 1, 1), 4), ((100, 100, 1), 4)],
                         ids=["strips", "needles", "plates"])
def test_bounded_at_aspect_ratio_100(iterations, coarse_solver, lengths, across):
    assert iterations(brick(lengths, across).with_random_frames(1)) <= 4 * iterations.easy


@pytest.mark.parametrize("dim, across", [(2, 12), (2, 24), (3, 6)])
def test_bounded_on_kershaw_meshes(iterations, dim, across):
    assert iterations(kershaw(dim, across)) <= 7 * iterations.easy


@pytest.mark.sanitize
def test_amg_on_thin_elements_and_several_ranks(iterations, monkeypatch):
    monkeypatch.setenv("LOBATTO_AMG_FROM", "0")
    mesh = brick((30, 1), 8).with_random_frames(2)
    assert iterations(mesh, closed=True, ranks=3) <= 4 * iterations.easy


def test_the_variable_chooses_the_coarse_solver(nek, monkeypatch):
    """Stopped early, the two give different approximations to one answer."""
    if b"HYPRE_" not in (BIN / "nek").read_bytes():
        pytest.skip("built without hypre")
    session = Session(brick((1, 1), 12), dict(IFTRAN=False, HELMHOLTZ=-1e-3, QVOL=1),
                      thermal=Condition("T", 0))
    default = nek(session)["T"]
    monkeypatch.setenv("LOBATTO_AMG_FROM", str(13**2 + 1))
    assert np.array_equal(nek(None)["T"], default)
    monkeypatch.setenv("LOBATTO_AMG_FROM", str(13**2))
    assert 1e-12 < np.abs(nek(None)["T"] - default).max() < 1e-4


@pytest.mark.parametrize("counts, ranks", [((4, 3, 2), 1), ((4, 3, 2), 4), ((1, 1, 1), 2)], ids=str)
def test_amg_solves_conduction(nek, monkeypatch, counts, ranks):
    """One element has no free vertex, and leaves a rank idle."""
    monkeypatch.setenv("LOBATTO_AMG_FROM", "0")
    exact = Exact(temperature=exp(y) * sin(x) * cos(z))
    session = exact.forced_session(distorted_box((0, 0, 0), (1, 1, 1), counts), IFTRAN=False)
    assert exact.error(nek(session, ranks=ranks, NORDER=12), "T") < 1e-9


def test_amg_solves_a_closed_flow(nek, monkeypatch, split):
    """The flow starts from rest, and only the right pressure keeps it free of divergence."""
    monkeypatch.setenv("LOBATTO_AMG_FROM", "0")
    exact = Exact(curl(t**4 * sin(x + 2 * y)), t**4 * cos(2 * x) * y)
    session = exact.forced_session(distorted_box((0, 0), (1, 1), (4, 4)), VISCOS=0.01, DT=-0.01)
    dump = nek(session, ranks=2, NORDER=7, NSTEPS=50, IFSPLIT="FT"[split])
    assert dump.time == pytest.approx(0.5)  # the speed is then up to 0.14, and the pressure 0.06
    assert exact.error(dump, "U") < 1e-5 and exact.floating_pressure_error(dump) < 1e-5


def test_each_closed_part_has_its_own_pressure(command, tmp_path, coarse_solver, split):
    """Two tanks of fluid at rest under gravity."""
    tank = brick((1, 1), 4)
    Session(tank + tank.mapped(lambda a, b: (a + 2, b)), fluid=WALL, forcing=dict(FFY="-3"),
            settings=dict(IFSPLIT=split, DT=-0.01, NSTEPS=3, TORDER=3, DIVERGENCE=1e-11,
                          HELMHOLTZ=1e-11)).write(tmp_path / "case.rea")
    command("nek", "case")
    dump = read_dump(tmp_path / "case.fld")
    assert np.abs(dump["U"]).max() < 1e-3
    assert np.ptp((dump["P"][0] + 3 * dump["X"][1]).reshape(2, -1), axis=1).max() < 0.3
