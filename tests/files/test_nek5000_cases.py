"""Cases in Nek5000's files: .par, SIZE, and user routines in Fortran."""
import random
import subprocess

import numpy as np
import pytest

from conftest import BIN
from fortran import printed, routine
from lobatto.mesh import box
from lobatto.results import read_dump
from lobatto.session import WALL, Condition, Session, by_side

SQUARE = box((0, 0.4, 1), (0, 0.55, 1))

PAR = """# a channel
[General]
stopAt = endTime
endTime = 0.1   # a comment
dt = 1e-2
timeStepper = BDF3
writeControl = timeStep
writeInterval = 5
[PRESSURE]
residualTol = 1e-9
preconditioner = semg_xxt
[VELOCITY]
residualTol = 1e-10
viscosity = -4
density = 2
"""


@pytest.fixture
def par(command, tmp_path):
    """Writes case.par, beside a case.re2 whose walls are boundary 1 and whose lid is 2."""
    sides = by_side(Condition("EXO", 0, 0, 0, 0, 1), y={1: Condition("EXO", 0, 0, 0, 0, 2)})
    Session(SQUARE, dict(NSTEPS=1), sides, periods=[(1, 0)]).write(tmp_path / "mesh.rea")
    command("nekconvert", "mesh.rea", "case.re2")
    (tmp_path / "case.rea").unlink()
    (tmp_path / "SIZE").write_text("      parameter (lx1=6)\n      parameter (lx2=lx1-0)\n")
    return (tmp_path / "case.par").write_text


@pytest.mark.sanitize
def test_a_par_gives_poiseuille_flow(command, par, tmp_path):
    par(PAR.replace("= 0.1 ", "= 6 ").replace("writeInterval = 5", "writeInterval = 300")
        .replace("[PRESSURE]", "constFlowRate = X\nmeanVelocity = 2\n[PRESSURE]")
        + "boundaryTypeMap = wall, W\n")
    log = command("nek", "case").stdout
    dump = read_dump(tmp_path / "case.fld")
    y = dump["X"][1]
    assert (dump.norder, dump.step, dump.time) == (6, 600, pytest.approx(6))
    assert np.abs(dump["U"][0] - 12 * y * (1 - y)).max() < 1e-6
    assert len(list(tmp_path.glob("case0.f*"))) == 2
    for words in ("DENSITY 2, VISCOS 0.25", "plit", "order 3", "preconditioner in [PRESSURE] has"):
        assert words in log


@pytest.mark.sanitize
@pytest.mark.parametrize("more, words", [
    ("viscocity = 1", "case.par:16: viscocity in [VELOCITY] is unknown"),
    ("density = 3", "case.par:16: density is given twice"),
    ("advection = perhaps", "give yes or no"),
    ("boundaryTypeMap = wall, door", "'door' is no condition"),
    ("", "condition 'EXO'"),
    ("[GENERAL]\nfiltering = hpfrt", "case.par:17: filtering = hpfrt is not supported"),
    ("[GENERAL]\ntargetCFL = high", "give one number"),
    ("[MESH]\nhrefine = 2", "hrefine"),
    ("[SCALAR01]\nsolver = cvode", "solver = cvode"),
    ("[SCALAR02]", "[SCALAR02]"),
    ("[PROBLEMTYPE]\nequation = lowMachNS", "case.par:17: low Mach"),
    ("[PROBLEMTYPE]\nequation = incompLinNS", "perturbations")])
def test_what_a_par_asks_in_vain_is_named(command, par, more, words):
    par(PAR + more)
    assert words in command("nek", "case", status=2).stderr


@pytest.mark.sanitize
def test_a_damaged_par_is_read_or_refused(par, tmp_path):
    chance = random.Random(8)
    for _ in range(25):
        text = PAR + "boundaryTypeMap = wall, W\n[MESH]\nboundaryIDMap = 1, 2\n"
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(text))
            text = text[:at] + chance.choice(["", *"[]=,#\n-9'"]) + text[at + chance.randint(0, 3):]
        par(text)
        done = subprocess.run([BIN / "nek", "case", "--check"], cwd=tmp_path, capture_output=True)
        assert done.returncode == 0 or (done.returncode, done.stderr[:5]) == (2, b"case."), text


@pytest.mark.parametrize("extent, words", [
    ("filterModes = 2", "filter 0.1 on 2 modes"), ("filterModes = 1", "no filter"),
    ("filterCutoffRatio = 0.9", "filter 0.1 on 1 mode"), ("filterCutoffRatio = 1", "no filter")])
def test_a_par_filters_when_nek5000_does(command, par, extent, words):
    par(PAR + "boundaryTypeMap = W, W\n[GENERAL]\nfiltering = explicit\nfilterWeight = 0.1\n"
        + extent)
    log = command("nek", "case", "--check").stdout
    assert words in log and ("filter 0.1" in log) != ("no filter" in log)


def test_a_par_and_a_rea_must_be_told_apart(command, par, tmp_path):
    par(PAR + "boundaryTypeMap = wall, wall\n")
    Session(SQUARE, dict(NSTEPS=1, DT=-1), WALL).write(tmp_path / "case.rea")
    assert "name one of the two" in command("nek", "case", status=2).stderr
    assert "VISCOS 0.25" in command("nek", "case.par", "--check").stdout
    assert "VISCOS 1" in command("nek", "case.rea", "--check").stdout


# u = (g y^2, 0) and T = g x, with g = 1 + t. The square is stretched to a length of 2, and bent.
EXACT = "ux = (1 + time)*y*y\nuy = 0\ntemp = (1 + time)*x"
FLOW_AND_HEAT = "".join([
    routine("useric(i,j,k,ieg)", EXACT),
    routine("userbc(i,j,k,iside,ieg)", EXACT),
    routine("userf(i,j,k,ieg)", "ffx = ym1(i,j,k,gllel(ieg))**2 - 2*param(3)*(1 + time)"),
    routine("userq(i,j,k,ieg)", "qvol = (2 + y)*(x + ux*(1 + time)) - 2*x*(1 + time)"),
    routine("uservp(i,j,k,ieg)", "if (ifield.eq.1) return\nudiff = 1 + x*x\nutrans = 2 + y"),
    routine("usrdat", "call cmult(xc, stretch, 8*nelt)\ncpfld(1,1) = param(3)\nifuservp = .true."),
    routine("usrdat2", """
        do i = 1, lx1*ly1*nelt
        xm1(i,1,1,1) = xm1(i,1,1,1) + .3*ym1(i,1,1,1)*(1 - ym1(i,1,1,1))
        end do
        do ie = 1, nelt
        do jf = 1, 4
        if (cbc(jf,ie,1).eq.'W  ') cbc(jf,ie,1) = 'v  '
        if (uny(1,1,jf,ie).gt.0.9 .and. cbc(jf,ie,1).eq.'v  ') then
        boundaryID(jf,ie) = 7
        end if
        end do
        end do"""),
    routine("usrsetvert(numbers)", "integer*8 numbers(1)\nreturn"),
    routine("never_called", "call hmholtz"),
    routine("userchk", """
        real a(lx1*ly1*lelt,3), w(lx1*ly1*lelt), x0(3), s(8)
        data x0 /3*0./
        if (istep.eq.0) call create_obj(iobj, [7], 1)
        if (mod(istep,10).eq.0) call hpts
        if (istep.lt.20) return
        n = lx1*ly1*nelv
        lastep = 1
        call torque_calc(1., x0, .true., .true.)
        call comp_vort3(a, w, w, vx, vy, vz)
        s(1) = glsc2(a, bm1, n)
        call outpost(vx, vy, vz, pr, a, 'vrt')
        call gradm1(a(1,1), a(1,2), a(1,3), t)
        s(2) = glmin(a, n)
        call normvc(h1, s(3), s(4), s(5), vx, vy, vz)
        s(6) = 0
        do ie = 1, nelv
        call surface_int(total, extent, vx, ie, 3)
        if (boundaryID(3,ie).eq.7) s(6) = s(6) + total
        end do
        call gop(s(6), w, '+  ', 1)
        s(7) = glsum(bm2, lx2*ly2*nelv)
        s(8) = volvm1
        if (nid.eq.0) write(6,'(8f14.9,a)') s, ' found'
        call cadd(t, 5., n)""")])


@pytest.mark.parametrize("ranks", [pytest.param(1, marks=pytest.mark.sanitize), 3])
def test_a_usr_gives_an_exact_flow_and_measures_it(command, tmp_path, ranks):
    settings = dict(BETAG=0.5, DT=-0.005, NSTEPS=99, TORDER=3, TOLREL=1e-7, IFRAWSTART=False)
    Session(SQUARE, settings, WALL, Condition("t")).write(tmp_path / "case.rea")
    (tmp_path / "case.usr").write_text(FLOW_AND_HEAT)
    (tmp_path / "case.his").write_text("1 point\n 1.0  0.50 ! middle\n")
    (tmp_path / "SIZE").write_text("      parameter (lx1=7, lx2=lx1-2, lelt=1)\n"
                                   "      parameter (stretch=\n     $ 2.)\n")
    log = command("nek", "case", "-n", ranks).stdout
    dump, g = read_dump(tmp_path / "case.fld"), 1.1
    x, y = dump["X"]
    assert dump.step == 20 and x.max() > 2.07
    assert np.abs(dump["U"] - [g * y**2, 0 * y]).max() < 1e-6
    assert np.abs(dump["T"] - g * x - 5).max() < 1e-6
    assert printed(log, "found") == pytest.approx(
        [-2 * g, g, 2 * g / 3**0.5, g / 5**0.5, g, 2 * g, 2, 2], abs=1e-4)
    assert printed(log, "1dragx")[2] == pytest.approx(-2 * g, abs=1e-4)
    assert printed(log, "1torqz")[2] == pytest.approx(2 * g, abs=1e-3)
    assert np.abs(read_dump(tmp_path / "vrtcase0.f00001")["T"] + 2 * g * y).max() < 1e-4
    assert (tmp_path / "case.his").read_text().startswith("1 point\n 1.0  0.50 ! middle\n")
    history = np.loadtxt(tmp_path / "case.his", skiprows=2)
    assert np.abs(history[:, :2] - [[0, 0.25], [0.05, 0.2625], [0.1, 0.275]]).max() < 1e-6


def test_a_user_file_in_three_dimensions_closes_a_ring(command, tmp_path):
    """A box whose periodic ends come to touch is a ring, with T = log r between its walls."""
    sides = by_side(Condition("t"), z={0: Condition("I"), 1: Condition("I")})
    Session(box((1, 2), (0, 1, 2, 3, 4), (0, 1)), dict(IFTRAN=False, NORDER=9, TOLREL=1e-8),
            thermal=sides, periods=[(0, 4, 0)]).write(tmp_path / "case.rea")
    (tmp_path / "case.user").write_text(
        routine("userbc(i,j,k,iside,ieg)", "temp = log(r)")
        + routine("usrdat2", """
            call rescale_x(ym1, 0., 2*pi)
            do i = 1, lx1*ly1*lz1*nelt
            r = xm1(i,1,1,1)
            xm1(i,1,1,1) = r*cos(ym1(i,1,1,1))
            ym1(i,1,1,1) = r*sin(ym1(i,1,1,1))
            end do""")
        + routine("userchk", """
            real a(lx1*ly1*lz1*lelt,3), w(1)
            call curl(a, zm1, xm1, ym1, .true., w, w)
            write(6,*) voltm1, minval(a), maxval(a), ' found'"""))
    log = command("nek", "case").stdout
    dump = read_dump(tmp_path / "case.fld")
    assert np.abs(dump["T"] - np.log(np.hypot(*dump["X"][:2]))).max() < 1e-6
    assert printed(log, "found") == pytest.approx([3 * np.pi, 1, 1], abs=1e-6)


def test_forces_in_three_dimensions_follow_from_the_divergence_theorem(command, tmp_path):
    Session(box((0, 1), (0, 0.5, 2), (0, 1)), dict(DT=-1, NSTEPS=1, VISCOS=3), WALL).write(
        tmp_path / "case.rea")
    (tmp_path / "case.usr").write_text(routine("userchk", """
        do i = 1, lx2*ly2*lz2*nelv
        pr(i,1,1,1) = xm2(i,1,1,1) + 2*ym2(i,1,1,1) + 4*zm2(i,1,1,1)
        end do
        call col3(vx, zm1, zm1, lx1*ly1*lz1*nelv)
        call create_obj(iobj, [0], 1)
        call torque_calc(.5, [.5, 0., .5], .false., .false.)
        write(6,*) dragpx(1), dragpy(1), dragpz(0), ' pressure'
        write(6,*) dragvx(1), torqx(1), torqvz(1), ' others'
        call exitt0"""))
    log = command("nek", "case").stdout
    assert printed(log, "pressure") == pytest.approx([1, 2, 4])
    assert printed(log, "others") == pytest.approx([-6, 4, 6])


@pytest.mark.parametrize("ranks", [pytest.param(1, marks=pytest.mark.sanitize), 2])
def test_a_usr_continues_with_its_objects_files_and_history(command, nek, tmp_path, ranks):
    """T rises by 1 in each call of userchk, and by the time that userchk last saw in each step."""
    Session(SQUARE, dict(DT=-0.5, NSTEPS=4, TORDER=-1, TOLREL=1e-9), WALL, Condition("I")).write(
        tmp_path / "case.rea")
    (tmp_path / "case.his").write_text("1\n0.5 0.5\n")
    (tmp_path / "case.usr").write_text(
        routine("userq(i,j,k,ieg)", "common /mine/ seen\nqvol = 2*seen") + routine("userchk", """
        common /mine/ seen
        seen = time
        if (istep.eq.0) call create_obj(iobj, [0], 1)
        call cadd(t, 1., lx1*ly1*nelt)
        call torque_calc(1., [0., 0., 0.], .true., .false.)
        if (mod(istep,2).eq.0) call hpts
        if (mod(istep,2).eq.0) call outpost(vx, vy, vz, pr, t, 'own')"""))
    nek(None, NSTEPS=3, ranks=ranks)
    log = command("nek", "case", "--continue", "-n", ranks).stdout
    assert "userchk start afresh" in log and printed(log, "1dragx")[0] == 4
    assert read_dump(tmp_path / "case.fld")["T"] == pytest.approx(8)
    files = sorted(tmp_path.glob("owncase0.f*"))
    assert [read_dump(path)["T"].mean() for path in files] == pytest.approx([1, 3.5, 8])
    history = np.loadtxt(tmp_path / "case.his", skiprows=2)
    assert history[:, 0] == pytest.approx([0, 1, 2])


def test_a_usr_starts_raw_unless_told_otherwise(command, nek, tmp_path):
    """Gravity over a fluid at rest moves it only if the first step has no pressure to lean on."""
    Session(SQUARE, dict(DT=-0.1, NSTEPS=1, TOLREL=1e-8), WALL).write(tmp_path / "case.rea")
    (tmp_path / "case.usr").write_text(routine("userf(i,j,k,ieg)", "ffy = -1"))
    assert np.abs(nek(None)["U"]).max() > 1e-3
    command("neksweep", "case", "IFRAWSTART=F", "-o", "calm")
    assert np.abs(read_dump(next(tmp_path.glob("calm/*/case.fld")))["U"]).max() < 1e-10


def test_ran1_is_the_minimal_standard_generator(command, tmp_path):
    """Park and Miller give the state after 10000 calls from the seed 1."""
    Session(SQUARE, dict(DT=-0.1, NSTEPS=1), WALL).write(tmp_path / "case.rea")
    (tmp_path / "case.usr").write_text(routine("userchk", """
        iseed = -1
        total = 0
        do i = 1, 10000
        total = total + ran1(iseed)
        end do
        write(6,*) iseed, total, ' found'"""))
    seed, total = printed(command("nek", "case").stdout, "found")
    assert seed == 1043618065 and total == pytest.approx(5000, abs=100)


def test_the_only_usr_beside_size_serves_any_session(command, tmp_path):
    """The lid drives the flow. Nek5000 limits COURANT, and gives pr a mean of 0 over its points."""
    lid = by_side(WALL, y={1: Condition("v")})
    Session(SQUARE, dict(DT=9, NSTEPS=3, COURANT=2), lid).write(tmp_path / "case.rea")
    (tmp_path / "SIZE").write_text("      parameter (lx1=6)\n")
    (tmp_path / "other.usr").write_text(
        routine("userbc(i,j,k,iside,ieg)", "ux = 1\nuy = 0") + routine("userchk", """
        n = lx2*ly2*nelv
        write(6,*) courno, glsum(pr, n), glamax(pr, n), ' found'"""))
    log = command("nek", "case").stdout
    courant, total, largest = printed(log, "found")
    assert "those of other.usr" in log and 0.4 < courant <= 0.5 and abs(total) < 1e-10 * largest
    command("neksweep", "case", "VISCOS=2")
    (tmp_path / "third.usr").write_text("")
    Session(SQUARE, dict(DT=-1, NSTEPS=1), WALL).write(tmp_path / "still.rea")
    assert "no .usr in this folder is used" in command("nek", "still").stdout


@pytest.mark.parametrize("text, status, words", [
    (routine("userchk", "x = (1"), 2, "case.usr:4:"),
    (routine("userchk", "ifreguo = .true."), 2, "does not provide: ifreguo"),
    (routine("userchk", "call lambda2(vxlag)"), 2, "does not provide: "),
    (routine("userchk", "common /nekmpi/ mid\nprint *, mid"), 2, "does not provide: nekmpi"),
    (routine("usrsetvert(k)", "k = 0"), 2, "does not provide: usrsetvert"),
    (routine("userchk", "include 'NEKNEK'"), 2, "does not provide: overlapping meshes"),
    (routine("usrdat", "iflomach = .true."), 2, "low Mach"),
    (routine("userchk", "if (istep.eq.2) param(12) = -1"), 1, "changes param(12)"),
    (routine("usrdat", "cbc(1,1,1) = 'ON '") + routine("userbc(i,j,k,iside,ieg)", "ux = 1"), 2,
     "tangential velocity on the ON face 1"),
    (routine("usrdat", "ifuservp = .true.") + routine("uservp(i,j,k,ieg)", "udiff = 1 + x"), 2,
     "set IFSTRS=T"),
    (routine("usrdat3", "xm1(1,1,1,1) = 9"), 2, "changes xm1"),
    (routine("userchk", "call exitti('too hot$', 7)"), 1, "too hot 7")],
    ids="syntax variable routine common hook overlap feature parameter outflow viscosity mesh "
        "exit".split())
def test_what_a_usr_asks_in_vain_is_named(command, tmp_path, text, status, words):
    Session(SQUARE, dict(DT=-0.01, NSTEPS=3), WALL).write(tmp_path / "case.rea")
    (tmp_path / "case.usr").write_text(text)
    assert words in command("nek", "case", status=status).stderr
    assert not (tmp_path / "case.fld").exists()
