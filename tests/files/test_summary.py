"""NAME.json as a file, --strict, and the verdict in a sweep."""
import csv
import json
import subprocess

import pytest

from conftest import BIN
from processes import going, wait_for_line

# T = X + A sin(40 X) is resolved only while A is 0.
ROD = """equation flow off heat on unsteady off; constant A=0 B=2*A; box 0,1:2 0,1
    bc left TEMP 0; bc right TEMP 1; bc top,bottom TEMP X+A*SIN(40*X); probe middle 0.25,0.5"""


@pytest.fixture
def read(tmp_path):
    def strictly(name="case.json"):
        return json.loads((tmp_path / name).read_text(encoding="utf-8"), parse_constant=pytest.fail)
    return strictly


@pytest.fixture
def rod(command):
    command("pre", "case", "-e", ROD)


@pytest.mark.sanitize
def test_it_holds_what_was_used(command, rod, read):
    command("nek", "case", "--strict", "--set", "NORDER=7", "--set", "CONDUCT=-4")
    summary = read()
    assert (summary["format_version"], summary["status"]) == (1, "ok")
    assert summary["version"] == command("nek", "--version").stdout.split()[1]
    assert [summary["parameters"][k] for k in ("NORDER", "CONDUCT", "IFTRAN")] == [7, 0.25, False]
    assert summary["probes"]["middle.temp"] == pytest.approx(0.25)
    assert summary["timings"]["total"] > 0


@pytest.mark.parametrize("ranks", [1, 2])
def test_strict_fails_a_doubtful_result(command, rod, read, ranks):
    command("nek", "case", "--set", "A=1")
    said = command("nek", "case", "--set", "A=3", "--strict", "-n", ranks, status=1).stdout
    assert said.splitlines()[-1].startswith("Warning: ")
    assert (read()["status"], read()["constants"]) == ("doubtful", {"A": 3, "B": 6})
    assert read("case.old/case.json")["constants"]["A"] == 1


def test_a_failure_replaces_the_summary(command, read):
    command("pre", "case", "-e", """equation flow off heat on; set DT=-0.1 FINTIME=0.5; box 0,1 0,1
            bc all TEMP SQRT(1.05-TIME)""")
    command("nek", "case")
    said = command("nek", "case", "--continue", "--set", "FINTIME=2", status=1).stderr
    assert (read()["status"], read()["message"]) == ("failed", said.strip())


def test_a_stop_and_a_lost_summary(command, read, tmp_path):
    command("pre", "case", "-e", """equation flow off heat on; set DT=-1 NSTEPS=30 QVOL=2 TORDER=1
            box 0,1 0,1; bc all INSULATED""")
    command("nek", "case")
    with going(tmp_path, "case", "--continue", "--set", "NSTEPS=1000000000") as process:
        wait_for_line(process, "step 31 ")
        assert not (tmp_path / "case.json").exists()
        process.terminate()
        process.communicate(timeout=60)
    assert read()["status"] == "stopped"
    steps = read()["steps"]
    command("nek", "case", "--continue", "--set", f"NSTEPS={steps}")
    assert read()["status"] == "ok"
    assert read()["balances"]["energy"]["stored"] == pytest.approx(2 * steps)


def test_a_file_of_the_users_own_is_kept(command, rod, read, tmp_path):
    for text in ('{"mine": 1}', '{"status": "ok", "mine": 2}'):
        (tmp_path / "case.json").write_text(text)
        assert "case.json~" in command("nek", "case").stdout
        command("nek", "case")
    assert [read(f"case.json{end}").get("mine") for end in ("", "~", "~2")] == [None, 1, 2]


def test_any_name_gives_valid_json(command, rod, read, tmp_path):
    name = 'd\udce9bit "1"\\'
    (tmp_path / "case.rea").rename(tmp_path / f"{name}.rea")
    subprocess.run([BIN / "nek", name], cwd=tmp_path, check=True, capture_output=True)
    assert read(f"{name}.json")["session"] == 'débit "1"\\'


def test_a_sweep_shows_the_verdicts(command, rod, tmp_path):
    said = command("neksweep", "case", "A=0,1").stdout
    assert said.splitlines()[-1].startswith("Warning: A=1: ")
    command("neksweep", "case", "A=0,1", "--strict", status=1)
    with open(tmp_path / "case-A/summary.csv") as stream:
        assert [(row["status"], row["verdict"]) for row in csv.DictReader(stream)] == [
            ("done", "ok"), ("done", "doubtful")]
    command("post", "case-A/summary.csv", "-o", "plot.svg")
