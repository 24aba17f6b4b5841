"""What a finished run wrote outlives any runs that fail, and --continue cuts tables by time."""
import json
import shutil

import numpy as np
import pytest

from fortran import routine
from lobatto.results import read_dump, read_history
from processes import going, wait_for_line
from test_continue import channel, seeded
from test_released import RELEASED


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()
            if path.is_file() and path.suffix not in (".rea", ".user", ".pre")}


@pytest.fixture
def end_by(command, tmp_path):
    """Runs a session that has every kind of result, and ends it in the given way."""
    session = seeded(DT=-0.01, NSTEPS=6, IOSTEP=2)
    session.constants = dict(LIMIT=1e9)
    session.forcing = dict(FFX="1e-9*SQRT(LIMIT - TIME)")
    session.write(tmp_path / "case.rea")

    def run(how, *options):
        if how == "finish":
            command("nek", "case", *options)
        elif how in ("early", "late"):  # it fails before its first dump, or after
            limit = 0.015 if how == "early" else 0.085
            command("nek", "case", "--set", f"LIMIT={limit}", "--set", "NSTEPS=20", *options,
                    status=1)
        else:
            with going(tmp_path, "case", "--set", "NSTEPS=1e9", *options) as process:
                wait_for_line(process, "dump 2 ")
                getattr(process, how)()
                process.communicate(timeout=60)
    return run


@pytest.mark.parametrize("endings", [
    pytest.param("early early late early", marks=pytest.mark.sanitize), "late late late",
    "kill kill early", "terminate late terminate kill"])
@pytest.mark.parametrize("summary", [True, False])
def test_no_unfinished_run_displaces_a_finished_one(tmp_path, end_by, endings, summary):
    end_by("finish", "--set", "NSTEPS=1")
    end_by("finish")
    if not summary:
        (tmp_path / "case.json").unlink()
    finished = contents(tmp_path)
    for how in [*endings.split(), "finish"]:
        end_by(how)
        assert contents(tmp_path / "case.old") == finished
    assert read_dump(tmp_path / "case.unfinished/case0.f00001").step == 2
    finished = contents(tmp_path)
    end_by("early")
    assert contents(tmp_path / "case.old") == finished


def test_a_stopped_run_counts_as_finished_once_it_is_continued(command, tmp_path, end_by):
    end_by("finish")
    end_by("late")
    end_by("finish", "--continue", "--set", "NSTEPS=10")
    command("nek", "case", "--continue", "--set", "NSTEPS=20", "--set", "LIMIT=0.115", status=1)
    for how in ("late", "late", "kill"):
        end_by(how)
        assert read_dump(tmp_path / "case.old/case.fld").step == 10


def test_a_run_of_the_release_that_was_killed_displaces_nothing(command, tmp_path):
    shutil.copytree(RELEASED / "heat", tmp_path, dirs_exist_ok=True)
    (tmp_path / "heat.old").mkdir()
    shutil.copy(tmp_path / "heat.fld", tmp_path / "heat.old")
    state = (tmp_path / "heat.fld").read_bytes()
    assert "heat.older/" in command("nek", "heat").stdout
    for folder in ("heat.old", "heat.older"):
        assert (tmp_path / folder / "heat.fld").read_bytes() == state


def test_the_dumps_before_a_restart_are_in_both_places(command, tmp_path):
    session = channel(DT=-0.01, NSTEPS=3, IOSTEP=1)
    session.write(tmp_path / "case.rea")
    command("nek", "case")
    first = contents(tmp_path)
    session.restart = ["case0.f00002"]
    session.write(tmp_path / "case.rea")
    command("nek", "case")
    assert contents(tmp_path / "case.old") == first
    assert contents(tmp_path)["case0.f00001"] == first["case0.f00001"]


def test_series_of_any_prefix_are_set_aside_and_no_others(command, tmp_path):
    for name in ("case", "mycase"):
        channel(DT=-0.01, NSTEPS=3).write(tmp_path / f"{name}.rea")
    command("nek", "mycase")
    others = contents(tmp_path)
    (tmp_path / "case.user").write_text(routine("userchk", """character*3 tag
        write (tag, '(a,i1)') 'w', mod(istep, 2)
        call outpost(vx, vy, vz, pr, t, tag)
        call outpost(vx, vy, vz, pr, t, 'old')"""))
    command("nek", "case")
    for path in tmp_path.glob("oldcase0.f*"):  # without the mark, as release 0.1.0 wrote them
        raw = path.read_bytes()
        path.write_bytes(raw[:122] + b" " * 10 + raw[132:])
    first = {name: raw for name, raw in contents(tmp_path).items() if name not in others}
    assert {"w0case0.f00002", "w1case.nek5000", "oldcase0.f00004"} < set(first)
    shutil.copy(tmp_path / "w0case0.f00002", tmp_path / "refcase0.f00002")
    others["refcase0.f00002"] = first["w0case0.f00002"]
    for _ in range(2):
        command("nek", "case", "--set", "NSTEPS=1")
        assert contents(tmp_path / "case.old") == first
        assert others.items() <= contents(tmp_path).items()
        first = {name: raw for name, raw in contents(tmp_path).items() if name not in others}
    assert "oldcase0.f00003" not in first


def test_a_first_run_sets_nothing_aside(command, tmp_path):
    channel(NSTEPS=1).write(tmp_path / "case.rea")
    (tmp_path / "case.his").write_text("1\n0.5 0.5\n")
    command("nek", "case")
    assert not [path for path in tmp_path.iterdir() if path.is_dir() or path.name[0] == "."]
    assert json.loads((tmp_path / "case.json").read_text())["steps"] == 1


def rounded(text):
    return "".join(line if line[0] == "#" else
                   "\t".join(f"{float(word):.6g}" for word in line.split()) + "\n"
                   for line in text.splitlines(True))


EDITS = {
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "comments": lambda text: text.replace("\n", "\n# 1 note\n\n", 3).encode(),
    "rounded": lambda text: rounded(text).encode(),
    "no last line end": lambda text: text[:-1].encode(),
    "part of a row": lambda text: (text + " 1.2").encode(),
    "zeros": lambda text: text.encode() + bytes(50)}


@pytest.fixture
def edit_and_continue(command, tmp_path):
    """From step 8 to 12, with `ahead` rows after the checkpoint. Gives the output and the tables
    of the unbroken run."""
    def run(session, edit, ahead, names=("case.his", "case.trk")):
        session.write(tmp_path / "case.rea")
        command("nek", "case", "--set", "NSTEPS=8")
        at_8 = {name: (tmp_path / name).read_bytes() for name in (*names, "case.chk")}
        command("nek", "case", "--continue")
        whole = {name: (tmp_path / name).read_text() for name in names}
        (tmp_path / "case.chk").write_bytes(at_8["case.chk"])
        for name in names:
            (tmp_path / name).write_bytes(edit(whole[name] if ahead else at_8[name].decode()))
        return command("nek", "case", "--continue").stdout, whole
    return run


@pytest.mark.parametrize("edit", EDITS)
@pytest.mark.parametrize("ahead", [False, True])
def test_tables_saved_another_way_keep_their_rows(tmp_path, edit_and_continue, edit, ahead):
    said, whole = edit_and_continue(seeded(NSTEPS=12, DT=-0.01 / 3), EDITS[edit], ahead)
    assert "lost rows" not in said
    for name, text in whole.items():
        expected = np.loadtxt(text.splitlines())
        assert np.loadtxt(tmp_path / name) == pytest.approx(expected, rel=1e-5, abs=1e-9)
        assert (tmp_path / name).read_text().count("# 1 note") == 3 * (edit == "comments")


@pytest.mark.sanitize
def test_rows_that_were_removed_cause_no_repeats(tmp_path, edit_and_continue):
    def without_four_rows(text):
        lines = text.splitlines(True)
        return "".join(lines[:1] + lines[5:]).encode()

    said, whole = edit_and_continue(seeded(NSTEPS=12, DT=-0.01), without_four_rows, True)
    assert "lost rows" in said
    assert read_history(tmp_path / "case.his")["time"] == pytest.approx(0.01 * np.arange(5, 13))
    assert len(np.loadtxt(tmp_path / "case.trk")) == whole["case.trk"].count("\n") - 5


def test_steps_that_share_a_printed_time(command, tmp_path, edit_and_continue):
    channel(NSTEPS=1).write(tmp_path / "start.rea")
    command("nek", "start")
    session = channel(NSTEPS=12, DT=-0.01)
    session.restart = ["start.fld TIME=1000000"]
    (tmp_path / "case.his").write_text("2\n2e-1 0.5\n1.5 0.5\n")
    said, whole = edit_and_continue(session, EDITS["crlf"], True, ["case.his"])
    rows = np.loadtxt(tmp_path / "case.his", skiprows=3)
    assert "lost rows" not in said and len(rows) == 24 and rows[15, 0] == rows[16, 0]
    assert rows == pytest.approx(np.loadtxt(whole["case.his"].splitlines()[3:]), abs=1e-6)


def test_an_edited_history_of_the_release(command, tmp_path):
    shutil.copytree(RELEASED / "heat", tmp_path, dirs_exist_ok=True)
    history = tmp_path / "heat.his"
    before = read_history(history)["time"]
    history.write_bytes(EDITS["crlf"](history.read_text()))
    assert "lost rows" not in command("nek", "heat", "--continue", "--set", "FINTIME=1.5").stdout
    after = read_history(history)["time"]
    assert (after[:len(before)] == before).all() and (np.diff(after) > 0).all()
