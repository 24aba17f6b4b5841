"""--continue gives the unbroken run, and a checkpoint that will not do is refused with a reason."""
import json
import shutil
import struct
import zlib

import numpy as np
import pytest

from lobatto.mesh import box
from lobatto.results import read_dump, read_history
from lobatto.session import (AXIS, INSULATED, OUTFLOW, SYMMETRY, WALL, Condition, Scalar, Session,
                             by_side)

TIGHT = dict(NORDER=5, TORDER=3, NSTEPS=14, IOSTEP=4, p63=1, DIVERGENCE=1e-12, HELMHOLTZ=1e-12)


def channel(dim=2, **settings):
    """Starts from rest, so that the step changes all the time."""
    inflow = Condition("V", "4*Y*(1 - Y)*TANH(20*TIME)", *["0"] * (dim - 1))
    return Session(
        box(np.linspace(0, 2, 4), (0, 0.4, 1), *[(0, 1)] * (dim - 2)),
        TIGHT | dict(VISCOS=0.05, CONDUCT=0.1, BETAG=5, DT=0.02, COURANT=0.05) | settings,
        fluid=by_side(WALL, x={0: inflow, 2: OUTFLOW}),
        thermal=by_side(INSULATED, x={0: Condition("T", 0)}, y={0: Condition("F", "1 + X")}),
        probes={"wake": (1.3, 0.2, 0.4)[:dim]},
        boundaries={"floor": "Y < 1e-6"}, integrals={"floor": ()})


def seeded(**settings):
    """With every kind of result file."""
    session = channel(IFAVG=True, p68=15, **settings)
    session.particles = dict(dye="0.1,0.1 to=0.1,0.9 count=9", drop="1,0.8 tau=0.1 gravity=0,-9")
    return session


def materials():
    """With a solid, a scalar in the fluid alone, and properties that change."""
    session = channel(RHOCP=1)
    session.mesh += box(np.linspace(0, 2, 4), (1, 1.5))
    session.groups = lambda x, y: int(y > 1)
    session.materials = {0: dict(VISCOS="0.05 + 0.02*SQRT(-SI2)", RHOCP="1 + 3*TEMP**2")}
    session.initial, session.forcing = dict(TEMP="X*(2 - X)"), dict(QVOL="5*SIN(9*TIME) - TEMP")
    session.scalars = [Scalar(INSULATED, 0.1, initial="X*Y", in_solids=False)]
    return session


def turbulent_pipe():
    return Session(box((0, 2, 4), (0, 0.6, 0.9, 1)), periods=[(4, 0)],
                   fluid=by_side(WALL, y={0: AXIS}), initial=dict(UX="1", UY="0.1*Y*(1 - Y)"),
                   settings=TIGHT | dict(IFAXIS=True, IFMODEL=True, VISCOS=1e-4, p54=-1, p55=1))


def carried():
    return Session(box((0, 1, 2), (0, 1)), TIGHT | dict(IFADVC=True, CONDUCT=0.01, DT=-0.02),
                   thermal=INSULATED, initial=dict(UX="Y*COS(9*TIME)", TEMP="SIN(X)"))


def surface():
    return Session(box(np.linspace(0, 2, 4), (0, 0.6, 1)),
                   TIGHT | dict(VISCOS=0.2, DT=0.01, TOLREL=1e-10),
                   fluid=by_side(SYMMETRY, x={0: WALL, 2: Condition("MS", 0, 0, 0, 0.05, 0)}),
                   forcing=dict(FFX="10*Y*Y - 5"))


SESSIONS = {
    "staggered": lambda: channel(IFAVG=True, p68=5),
    "split": lambda: channel(IFSPLIT=True, IFAVG=True, p103=0.1),
    "solid": lambda: channel(3, NORDER=4, TORDER=2),
    "classic": lambda: channel(IFCLASSIC=True, IFSPLIT=True, TORDER=3),
    "characteristics": lambda: channel(IFCHAR=True, COURANT=0.5),
    "timed dumps": lambda: channel(IOSTEP=0, IOTIME=0.03, HISTEP=3),
    "materials": materials, "turbulent": turbulent_pipe, "carried": carried, "surface": surface,
    "particles": seeded}


def assert_same_results(folder, reference, tolerance=1e-8):
    """Every dump, index and history is there, and no other."""
    def names(where):
        return sorted(path.name for path in where.iterdir()
                      if path.is_file() and path.suffix not in (".chk~", ".rea"))

    assert names(folder) == names(reference)
    for name in names(reference):
        found, expected = folder / name, reference / name
        if found.suffix == ".nek5000":
            assert found.read_text() == expected.read_text()
        elif found.suffix in (".his", ".trk"):
            table = read_history(found)
            for column, values in read_history(expected).items():
                assert table[column] == pytest.approx(values, abs=100 * tolerance), column
        elif found.suffix == ".json":
            summary, whole = json.loads(found.read_text()), json.loads(expected.read_text())
            assert summary["status"] == whole["status"]
            for name, balance in whole["balances"].items():
                assert summary["balances"][name] == pytest.approx(balance, abs=100 * tolerance)
        elif found.suffix not in (".chk", ".used"):
            dump, whole = read_dump(found), read_dump(expected)
            assert (dump.step, dump.time) == (whole.step, pytest.approx(whole.time, rel=1e-7)), name
            for field, values in whole.fields.items():
                scale = max(np.abs(values).max(), 1) * (100 if field == "P" else 1)
                assert np.abs(dump[field] - values).max() < tolerance * scale, (name, field)


def solve_unbroken(command, tmp_path, session):
    """Leaves the results in whole/, and the session alone in tmp_path."""
    (tmp_path / "whole").mkdir()
    for folder in (tmp_path, tmp_path / "whole"):
        session.write(folder / "case.rea")
    command("nek", "whole/case")
    return tmp_path / "whole"


@pytest.mark.parametrize("name, before, after", [
    pytest.param("staggered", 1, 1, marks=pytest.mark.sanitize), ("split", 2, 3), ("solid", 1, 2),
    ("characteristics", 1, 1), ("timed dumps", 1, 1), ("turbulent", 1, 1), ("carried", 3, 1),
    pytest.param("materials", 2, 1, marks=pytest.mark.sanitize), ("surface", 1, 2),
    ("particles", 1, 2)])
def test_continuing_gives_the_unbroken_run(command, tmp_path, name, before, after):
    """The first part has gone past the checkpoint that is used, as a run that is killed does."""
    whole = solve_unbroken(command, tmp_path, SESSIONS[name]())
    command("nek", "case", "-n", before, "--set", "NSTEPS=10")
    (tmp_path / "case.chk~").replace(tmp_path / "case.chk")
    assert "Continuing from step" in command("nek", "case", "-n", after, "--continue").stdout
    assert_same_results(tmp_path, whole)


def test_a_finished_run_goes_on_to_a_later_end(command, tmp_path):
    whole = solve_unbroken(command, tmp_path, channel(DT=-0.01, FINTIME=0.14))
    command("nek", "case", "--set", "FINTIME=0.08")
    command("nek", "case", "--continue")
    assert_same_results(tmp_path, whole)
    assert "raise FINTIME" in command("nek", "case", "--continue").stdout
    assert_same_results(tmp_path, whole)
    command("nek", "case", "--continue", "--set", "FINTIME=0.16", "--set", "DT=-0.005")
    assert read_history(tmp_path / "case.his")["time"][13:] == pytest.approx(
        np.linspace(0.14, 0.16, 5))


@pytest.fixture
def begun(command, tmp_path):
    """The checkpoints are of steps 4 and 8."""
    channel().write(tmp_path / "case.rea")
    command("nek", "case", "--set", "NSTEPS=8")
    return tmp_path / "case.chk"


@pytest.mark.sanitize
def test_the_file_that_a_run_restarted_from_is_kept_but_not_needed_again(command, tmp_path, begun):
    session = channel()
    session.restart = ["case0.f00002"]
    session.write(tmp_path / "case.rea")
    source = (tmp_path / "case0.f00002").read_bytes()
    (tmp_path / "case0.f00001").unlink()
    for _ in range(3):
        command("nek", "case", "--set", "NSTEPS=2")
    assert (tmp_path / "case0.f00002").read_bytes() == source
    assert read_dump(tmp_path / "case0.f00003").step == 2
    assert "firsttimestep: 2\nnumtimesteps: 2" in (tmp_path / "case.nek5000").read_text()
    (tmp_path / "case0.f00002").unlink()
    assert "from step 2" in command("nek", "case", "--continue").stdout


def flip(data, at):
    return data[:at] + bytes([data[at] ^ 4]) + data[at + 1:]


@pytest.mark.sanitize
def test_a_damaged_checkpoint_gives_way_to_the_one_before(command, tmp_path, begun):
    good, earlier = begun.read_bytes(), (tmp_path / "case.chk~").read_bytes()
    for damaged, reason in [(b"", "cut off"), (good[:-1], "length"), (flip(good, 2), "not a"),
                            (flip(good, 8), "later version"), (flip(good, 22), "length"),
                            (flip(good, len(good) - 20), "list of its records"),
                            (flip(good, len(good) // 2), "checksum")]:
        begun.write_bytes(damaged)
        said = command("nek", "case", "--continue", "--check").stdout
        assert reason in said and "continue from step 4" in said
    assert "from step 4" in command("nek", "case", "--continue", "--set", "NSTEPS=6").stdout
    assert (tmp_path / "case.chk~").read_bytes() == earlier
    assert len(read_history(tmp_path / "case.his")["time"]) == 6

    for path in (begun, tmp_path / "case.chk~"):
        path.write_bytes(damaged)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    said = command("nek", "case", "--continue", "-n", 2, status=2).stderr
    assert said.count("checksum is wrong") == 2 and said.count("\n") == 1
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.sanitize
def test_a_changed_session_is_refused(command, tmp_path, begun):
    for setting, cause in [("NORDER=6", "NORDER"), ("IFSPLIT=T", "scheme"), ("IFHEAT=F", "fields")]:
        assert cause in command("nek", "case", "--continue", "--set", setting, status=2).stderr
    session = channel()
    session.probes["more"] = (1, 0.5)
    session.write(tmp_path / "case.rea")
    assert "probes" in command("nek", "case", "--continue", status=2).stderr
    session = channel()
    session.groups, session.materials = lambda x, y: -int(x > 1), {-1: dict(VISCOS=3)}
    session.write(tmp_path / "case.rea")
    assert "material group" in command("nek", "case", "--continue", status=2).stderr
    session = channel()
    session.write(tmp_path / "case.rea")
    command("pre", "case", "-e", "curve circle 1,0 5; save")
    assert "the mesh" in command("nek", "case", "--continue", status=2).stderr
    session.mesh = box((0, 0.5, 1, 2), (0, 0.4, 1))
    session.write(tmp_path / "case.rea")
    assert "the mesh has changed" in command("nek", "case", "--continue", status=2).stderr
    shutil.copy(tmp_path / "case.rea", tmp_path / "new.rea")
    assert "leave out --continue" in command("nek", "new", "--continue", status=2).stderr


def read_records(path):
    """By docs/reference/checkpoint-files.md."""
    raw = path.read_bytes()
    magic, version, count, start, checksum = struct.unpack_from("8s4q", raw)
    assert (magic, version, checksum) == (b"LOBATCHK", 1, zlib.crc32(raw[start:]))
    records = {}
    for name, rows, width, offset, checksum in struct.iter_unpack("64s4q", raw[start:]):
        table = np.frombuffer(raw, "f8", rows * width, offset).reshape(rows, width)
        assert checksum == sum(zlib.crc32(row, k) for k, row in enumerate(table)) % 2**32
        records[name.rstrip(b"\0").decode()] = table
    assert len(records) == count
    return records


def test_the_layout_is_as_documented_and_new_records_may_be_absent(command, tmp_path, begun):
    records, dump = read_records(begun), read_dump(tmp_path / "case.fld")
    assert records["step"] == 8 and (records["velocity.1.level0"] == dump["U"][1]).all()
    command("nek", "case", "--continue", "--set", "IFAVG=T")
    duration = read_dump(tmp_path / "case.fld").time - dump.time
    assert read_records(begun)["average.duration"] == pytest.approx(duration)


def test_a_probe_list_keeps_its_layout(command, tmp_path):
    channel(DT=-0.01).write(tmp_path / "case.rea")
    (tmp_path / "case.his").write_text("2\n0.5 0.5\n1.5 0.5\n")
    for options in (["--set", "NSTEPS=3"], ["--set", "NSTEPS=6"], ["--continue"]):
        command("nek", "case", *options)
    for path, steps in (("case.his", 14), ("case.old/case.his", 3)):
        times = np.loadtxt(tmp_path / path, skiprows=3)[:, 0]
        assert times == pytest.approx(0.01 * np.repeat(np.arange(1, steps + 1), 2))
    assert len(read_history(tmp_path / "case.table.his")["time"]) == 14


def test_a_history_that_has_lost_rows_is_reported(command, tmp_path, begun):
    history = tmp_path / "case.his"
    history.write_bytes(history.read_bytes()[:-5])
    assert "lost rows" in command("nek", "case", "--continue").stdout
    assert len(read_history(history)["time"]) == 13
