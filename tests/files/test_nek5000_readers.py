"""What Nek5000 makes of a .par, a .re2 and a SIZE, and what it implies without being told."""
import struct

import numpy as np
import pytest

from fortran import printed, routine
from lobatto.mesh import box
from lobatto.results import read_dump
from lobatto.session import WALL, Condition, Session, by_side

BOTTOM, RIGHT, TOP, LEFT = 1, 2, 3, 4


def column(path, heights, blocks, fluid=None, version=2, order="<", group=0, announced=None):
    """A .re2 of elements stacked in y, periodic in x. A block is rows of element, face, letters and
    numbers."""
    count = len(heights) - 1
    real, whole = ("f", "i") if version == 1 else ("d", "d")
    sizes = f"{count:9}{2:3}{fluid or count:9}"
    if version == 4:
        sizes += f" {len(blocks) if announced is None else announced}"
    data = f"#v00{version}{sizes:75}".encode() + struct.pack(order + "f", 6.54321)
    for low, high in zip(heights, heights[1:]):
        data += struct.pack(f"{order}{whole}8{real}", group, 0, 1, 1, 0, low, low, high, high)
    data += struct.pack(order + whole, 0)
    for block in blocks:
        rows = [*block, *((e, face, "P", e, 6 - face) for e in range(1, count + 1)
                          for face in (LEFT, RIGHT))]
        data += struct.pack(order + whole, len(rows))
        for element, face, letters, *numbers in rows:
            data += struct.pack(f"{order}2{whole}5{real}", element, face, *(*numbers, *[0] * 5)[:5])
            data += letters.ljust(struct.calcsize(real)).encode()
    path.write_bytes(data)


def numbered(element, face, number, letters="MSH"):
    return element, face, letters, 0, 0, 0, 0, number


def fortran(*lines):
    return "".join(f"      {line}\n" for line in lines)


SLAB = """[GENERAL]
[PROBLEMTYPE]
equation = steadyStokes
[VELOCITY]
viscosity = 1
[TEMPERATURE]
conductivity = 3
conjugateHeatTransfer = yes
residualTol = 1e-11
"""


@pytest.mark.sanitize
@pytest.mark.parametrize("layout, more, tail", [
    (dict(version=1, order=">"), "[MESH]\nnumberOfBCFields = 1\n", b"\r\n"),
    (dict(version=2), "[_notes]\nby = me\nby = you\n[_more]\n", b"\n"),
    (dict(version=2, order=">"), "", b"\r\n" * 6),
    (dict(version=3), "", b""),
    (dict(version=4, announced=1), "", b""),
    (dict(version=4, announced=0), "[MESH]\nfirstBCFieldIndex = 0\n", b"\x1a")])
def test_a_mesh_with_solids_keeps_its_thermal_block(command, tmp_path, layout, more, tail):
    column(tmp_path / "case.re2", (0, 1, 4), fluid=1, **layout, blocks=[
        [(1, BOTTOM, "W"), (1, TOP, "W")], [(1, BOTTOM, "T", 300), (2, TOP, "T", 320)]])
    with open(tmp_path / "case.re2", "ab") as file:
        file.write(tail)
    (tmp_path / "case.par").write_text("parVersion = 1\n" + SLAB + more)
    command("nek", "case")
    dump = read_dump(tmp_path / "case.fld")
    assert np.abs(dump["T"][0] - 300 - 5 * dump["X"][1]).max() < 1e-6


def test_a_map_finds_the_faces_of_solids(command, tmp_path):
    """The wall between fluid and solid has a number only for the fluid, and heat must cross it."""
    column(tmp_path / "case.re2", (0, 1, 4), fluid=1, blocks=[
        [numbered(1, BOTTOM, 5), numbered(1, TOP, 7)],
        [(1, BOTTOM, "T", 8), numbered(2, TOP, 7, "I")]])
    (tmp_path / "case.par").write_text(
        SLAB.replace("[TEMP", "boundaryTypeMap = walls, wall\n[TEMP")
        + "boundaryTypeMap = none, T\n[MESH]\nboundaryIDMap = 5, 7\n")
    assert "'T' in the boundaryTypeMap of [temperature] has the value 0" in command(
        "nek", "case").stdout
    dump = read_dump(tmp_path / "case.fld")
    assert np.abs(dump["T"][0] - 8 + 2 * dump["X"][1]).max() < 1e-7


CHANNEL = "[GENERAL]\nnumSteps = 2\ndt = 0.1\n[VELOCITY]\nviscosity = 1\n"
SIZE = fortran("parameter (lx1=5)", "parameter (lx2=lx1)")


@pytest.fixture
def check(command, tmp_path):
    """What nek --check says of a channel with these further lines in its .par and its SIZE."""
    def run(par="", size="", status=0, group=0):
        column(tmp_path / "case.re2", (0, 1, 2), group=group, blocks=[
            [numbered(1, BOTTOM, 1, "W"), numbered(2, TOP, 2, "W")],
            [(1, BOTTOM, "I"), (2, TOP, "I")], [(1, BOTTOM, "I"), (2, TOP, "I")]])
        (tmp_path / "case.par").write_text(CHANNEL + par + "\n")
        (tmp_path / "SIZE").write_text(SIZE + size)
        done = command("nek", "case", "--check", status=status)
        return done.stderr if status else done.stdout
    return run


@pytest.mark.parametrize("par, words", [
    ("[GENERAL]\nendTime = 3", "endTime in [GENERAL] has no effect without stopAt"),
    ("[GENERAL]\nmeanVelocity = 3", "meanVelocity in [GENERAL] has no effect"),
    ("[GENERAL]\nconstFlowRate = x\nmeanVelocity = 0", "a flow rate of 0 forces no flow"),
    ("[GENERAL]\nfilterWeight = 0.1", "no effect without filtering"),
    ("[GENERAL]\npolynomialOrder = 7", "no effect beside lx1"),
    ("advection = y\n[PROBLEMTYPE]\nequation = stokes", "Navier-Stokes"),
    ("[PROBLEMTYPE]\ncyclicBoundaries = yes", "stress formulation is used with cyclic"),
    ("boundaryTypeMap = W, W, SYM", "no face has the boundary ID 3"),
    ("boundaryTypeMap = W, W\n[TEMPERATURE]\nconductivity = 1", "Nek5000 would leave out"),
    ("[TEMPERATURE]\nsolver = none", "the temperature is left out"),
    ("[SCALAR01]\ndensity = 1", "has no diffusivity")])
def test_what_a_par_implies_or_passes_over_is_noted(check, par, words):
    assert words in check(par)


def test_a_plain_par_needs_no_note(check):
    assert check("boundaryTypeMap = W, W").count("Note") == 1  # that on NORDER


@pytest.mark.parametrize("par, size, words", [
    *((f"density = {typed}", "", "case.par:6: density") for typed in ("10 000", "2.5 E-2", "1,5")),
    ("[GENERAL]\nconstFlowRate = x", "", "case.par:7: constFlowRate needs meanVelocity"),
    ("[GENERAL]\nfiltering = explicit\nfilterModes = 2", "", "case.par:7: filtering needs filterW"),
    ("[GENERAL]\nstopAt = endTime", "", "case.par:7: stopAt needs endTime"),
    ("boundaryTypeMap = W\n[MESH]\nboundaryIDMap = 1 000", "", "par:6: boundaryIDMap has more"),
    ("", fortran("parameter (speed=1,5)"), "SIZE:3: '5' is no parameter"),
    ("", fortran("parameter (lx1=7)"), "SIZE:3: lx1 is given twice"),
    ("", fortran("include 'lost.inc'"), "SIZE:3: the included file 'lost.inc' is not there"),
    ("", fortran("include 'SIZE'"), "SIZE:1: lx1 is given twice")])
def test_what_cannot_be_read_is_refused_with_its_line(check, par, size, words):
    assert words in check(par, size, status=2)


def test_a_listed_probe_is_not_cut_at_a_decimal_comma(check, tmp_path):
    (tmp_path / "case.his").write_text("2\n0.5 0.5 0 ! the centre\n0,5 1,5\n")
    assert "case.his:3:" in check(status=2)


def test_only_nelv_makes_solids_in_a_nek5000_case(command, check, tmp_path):
    assert "solid)" not in check(group=2)
    (tmp_path / "case.par").unlink()
    lid = by_side(WALL, y={1: Condition("V", 1, 0)})
    session = Session(box((0, 1), (0, 0.5, 1)), dict(IFTRAN=False, IFNAV=False), lid,
                      periods=[(1, 0)], groups=lambda x, y: 3 * (y < 0.5))
    session.write(tmp_path / "case.rea")
    text = (tmp_path / "case.rea").read_text()
    (tmp_path / "case.rea").write_text(text.replace("p16", "EQTYPE").replace("p19", "INTYPE"))

    def wall_height(name):
        command("nek", name)
        dump = read_dump(tmp_path / f"{name}.fld")
        y, u = dump["X"][1], dump["U"][0]
        return [h for h in (0, 0.5) if np.abs(u - np.maximum(y - h, 0) / (1 - h)).max() < 1e-5]

    assert wall_height("case") == [0]
    command("pre", "case", "-e", "save copy")
    assert wall_height("copy") == [0]
    # A session that pre wrote keeps its solids beside a SIZE.
    (tmp_path / "SIZE").rename(tmp_path / "away")
    assert "1 elements within NELV are solid" in command("nek", "case", "--check").stdout
    command("pre", "case", "-e", "save own")
    (tmp_path / "away").rename(tmp_path / "SIZE")
    assert wall_height("own") == [0.5]


def test_a_velocity_from_useric_carries_the_fields_of_a_par(command, tmp_path):
    """Waves are carried along x. The walls have codes with digits, which usrdat2 replaces."""
    walls = [(1, BOTTOM, "w01"), (1, TOP, "I 2")]
    column(tmp_path / "case.re2", (0, 1), [walls, walls])
    (tmp_path / "case.par").write_text(
        "[GENERAL]\nnumSteps = 100\ndt = 2.5e-3\n[SCALAR01]\ndiffusivity = 1e-9\n"
        "[TEMPERATURE]\nconductivity = 1e-9\n")
    (tmp_path / "order.h").write_text(fortran("parameter (n=1 1)"))
    (tmp_path / "SIZE").write_text(fortran("include 'order.h'", "parameter (lx1=n+1)"))
    (tmp_path / "case.usr").write_text(
        routine("useric(i,j,k,ieg)", "ux = 1\ntemp = cos(2*pi*x)") + routine("usrdat2", """
        do m = 2, 3
        if (cbc(1,1,m).eq.'w01') cbc(1,1,m) = 'I  '
        if (cbc(3,1,m).eq.'I 2') cbc(3,1,m) = 'I  '
        end do"""))
    command("nek", "case")
    dump = read_dump(tmp_path / "case.fld")
    for name in "T", "S1":
        assert np.abs(dump[name][0] - np.sin(2 * np.pi * dump["X"][0])).max() < 1e-3


def test_a_restart_carries_the_temperature_only_if_it_has_a_velocity(command, tmp_path):
    walls = [(1, BOTTOM, "I"), (1, TOP, "I")]
    column(tmp_path / "case.re2", (0, 1), [walls])
    for name, speed in ("still", {}), ("moving", dict(UX="1")):
        Session(box((0, 1), (0, 1)), dict(NORDER=12, DT=-1e-9, NSTEPS=1, IFADVC=bool(speed)),
                thermal=Condition("I"), periods=[(1, 0)],
                initial=dict(speed, TEMP="COS(2*PI*X)")).write(tmp_path / f"{name}.rea")
        command("nek", name)
        (tmp_path / "case.par").write_text(
            f"[GENERAL]\nnumSteps = 100\ndt = 2.5e-3\npolynomialOrder = 11\n"
            f"startFrom = {name}.fld\n[TEMPERATURE]\nconductivity = 1e-9\n")
        command("nek", "case")
        dump = read_dump(tmp_path / "case.fld")
        wave = np.sin if speed else np.cos
        assert np.abs(dump["T"][0] - wave(2 * np.pi * dump["X"][0])).max() < 1e-3
        assert ("U" in dump.fields) == bool(speed)


def test_a_rea_keeps_codes_with_digits(command, tmp_path):
    Session(box((0, 1), (0, 1)), dict(NSTEPS=1), Condition("W01")).write(tmp_path / "case.rea")
    assert "condition 'W01'" in command("nek", "case", "--check", status=2).stderr


def test_variable_properties_imply_the_stress_form(command, tmp_path):
    """With a viscosity of 1 + y, the velocity of Couette flow is the logarithm of that."""
    lid = by_side(WALL, y={1: Condition("V", 1, 0)})
    Session(box((0, 1), (0, 1)), dict(DT=-0.05, NSTEPS=40, p30=1, p54=1), lid,
            periods=[(1, 0)]).write(tmp_path / "case.rea")
    (tmp_path / "SIZE").write_text(SIZE.replace("5", "8"))
    (tmp_path / "case.usr").write_text(routine("uservp(i,j,k,ieg)", "udiff = 1 + y"))
    assert "stress formulation is used with variable" in command("nek", "case").stdout
    dump = read_dump(tmp_path / "case.fld")
    assert np.abs(dump["U"][0] - np.log2(1 + dump["X"][1])).max() < 1e-5


FROZEN = """[GENERAL]
numSteps = 150
dt = 0.01
writeInterval = 50
writeDoublePrecision = yes
[VELOCITY]
viscosity = 1
residualTol = 1e-11
[TEMPERATURE]
solver = none
[SCALAR01]
diffusivity = 1
"""

ROUTINES = routine("useric(i,j,k,ieg)", """
    temp = 0
    if (ifield.eq.2 .and. uparam(1).eq.0) temp = 1 - 2*y""") + routine("userf(i,j,k,ieg)", """
    ffx = push*temp""") + routine("usrdat3", "param(55) = rate") + routine("userchk", """
    ifpsco(2) = .true.
    call copy(t(1,1,1,1,3), xm1, lx1*ly1*nelt)
    if (istep.gt.0 .and. mod(istep,50).eq.0) then
    call outpost(xm1, xm1, xm1, pr, t, 'pairx')
    call outpost(ym1, ym1, ym1, pr, t, 'pairy')
    end if
    if (nid.eq.0 .and. istep.eq.0) write(6,*) param(12), ' first'
    if (nid.eq.0) write(6,*) param(12), tiny, ' later'""")


def test_a_frozen_temperature_drives_a_flow(command, tmp_path):
    """The force 6 (1 - 2y) gives u = y (1 - y) (1 - 2y), and the forced rate adds a parabola."""
    walls = [[(1, BOTTOM, code), (2, TOP, code)] for code in "WII"]
    column(tmp_path / "case.re2", (0, 0.4, 1), walls)
    (tmp_path / "case.par").write_text(FROZEN)
    (tmp_path / "case.usr").write_text(ROUTINES)
    (tmp_path / "SIZE").write_text(fortran(
        "parameter (lx1=6, nsc=2, ldimt=nsc+1)", "include 'own.inc'", "include 'SIZE.inc'"))
    (tmp_path / "own.inc").write_text(fortran(
        "double precision push, tiny", "parameter (push=6 000/1 000., tiny=2.5 E-2)",
        "real, parameter :: rate = 0.25") + "     &" + "+0" * 30 + "\n     &+0.25\n")

    def assert_exact(name):
        dump = read_dump(tmp_path / name)
        x, y = dump["X"]
        assert np.abs(dump["U"][0] - y * (1 - y) * (4 - 2 * y)).max() < 1e-7
        assert np.abs(dump["T"][0] - 1 + 2 * y).max() < 1e-14
        assert np.abs(dump["S2"][0] - x).max() < 1e-14

    log = command("nek", "case", "-n", 2, "--set", "NSTEPS=100").stdout
    assert printed(log, "first") == [-0.01] and printed(log, "later") == [0.01, 0.025]
    assert "outpost's 'pairy' begin with pairy" in log
    command("nek", "case", "-n", 2, "--continue")
    assert_exact("case0.f00003")
    for prefix, axis in ("pai", 0), ("pairy", 1):
        dump = read_dump(tmp_path / f"{prefix}case0.f00003")
        assert np.abs(dump["U"][0] - dump["X"][axis]).max() < 1e-14
    # Now useric gives 0, and only the restart file has the temperature.
    (tmp_path / "case.fld").rename(tmp_path / "start#1.fld")
    (tmp_path / "case.par").write_text(
        FROZEN + "[GENERAL]\nuserParam01 = 1\nstartFrom = 'start#1.fld' # a comment\n")
    command("nek", "case", "-n", 2, "--set", "NSTEPS=60")
    assert_exact("case.fld")


def test_what_a_routine_puts_in_t_is_dumped_and_continued(command, tmp_path):
    column(tmp_path / "case.re2", (0, 1), [[(1, BOTTOM, "W"), (1, TOP, "W")]])
    (tmp_path / "case.par").write_text(CHANNEL + "[GENERAL]\nwriteInterval = 1\n")
    (tmp_path / "case.usr").write_text(routine("userchk", """
        ifto = istep.ge.2
        call add2(t, ym1, lx1*ly1*nelt)"""))
    command("nek", "case")
    command("nek", "case", "--continue", "--set", "NSTEPS=4")
    assert "T" not in read_dump(tmp_path / "case0.f00001").fields
    dump = read_dump(tmp_path / "case0.f00004")
    assert np.abs(dump["T"][0] - 5 * dump["X"][1]).max() < 1e-6
