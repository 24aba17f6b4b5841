"""Running a session from pre: stopping, continuing and the verdict."""
import json
import os
import re
import signal

import numpy as np
import pytest

from lobatto.results import read_history
from window_of_pre import Pre

# The temperature at the middle falls as exp(-CONDUCT pi^2 t).
ROD = ("equation flow off heat on; box 0,1:2 0,1; bc left,right TEMP 0; bc rest INSULATED;"
       "initial TEMP=SIN(PI*X); probe mid 0.5,0.5; set CONDUCT=0.1 NORDER=8 DT=-0.002 FINTIME=0.2;")
ROUGH = ("equation unsteady off flow off heat on; box 0,1 0,1; bc all TEMP 0; set NORDER=4;"
         "force QVOL=SIN(9*X)*SIN(9*Y);")
UNSTABLE = ("equation advection on; set VISCOS=1e-6 DT=-0.3 FINTIME=90 NORDER=7; box 0,1:2 0,1:2;"
            "bc top VELOCITY 1,0; bc rest WALL;")


def follows_the_decay(path, end):
    history = read_history(path)
    assert history["time"][-1] == pytest.approx(end) and np.all(np.diff(history["time"]) > 0)
    assert history["mid.temp"] == pytest.approx(np.exp(-0.1 * np.pi**2 * history["time"]), abs=1e-5)


@pytest.mark.sanitize
def test_a_script_runs_and_continues(command, tmp_path):
    assert "no checkpoint" in command("pre", "case", "-e", ROD + "continue", status=2).stderr
    said = command("pre", "case", "-e", ROD + "run; continue; set FINTIME=0.4; continue").stdout
    assert said.count("Verdict: ok") == 3 and said.count("nothing to continue") == 1
    follows_the_decay(tmp_path / "case.his", 0.4)
    advice = json.loads((tmp_path / "case.json").read_text())["advice"]
    assert "NORDER 8" in advice and advice in command("pre", "case", "-e", "verdict").stdout
    assert "changed since" in command("pre", "case", "-e", "set QVOL=1; verdict; quit").stdout

    # The rate of change is over the largest variation, which is the first.
    rates = np.array(re.findall(r"rates  step \d+  time (\S+)  temperature (\S+)",
                                (tmp_path / "case.log").read_text()), dtype=float)
    slope = np.polyfit(rates[:, 0], np.log(rates[:, 1]), 1)[0]
    assert slope == pytest.approx(-0.1 * np.pi**2, rel=0.05)


def test_a_script_ends_with_a_run_that_fails(command):
    done = command("pre", "case", "-e", UNSTABLE + "run; print 12345", status=1)
    assert "Verdict: failed" in done.stdout and "Courant" in done.stdout
    assert "12345" not in done.stdout.replace("process 12345", "")


def test_the_window_tells_each_ending(tmp_path):
    with Pre(tmp_path, "case") as pre:
        def banner(kind, headline):
            return pre.wait(lambda: (now := pre.banner()) and now[0] == kind and headline in now[1]
                            and now, headline)[2]

        def solver():
            return int(re.findall(r"process (\d+)", "\n".join(pre.messages()))[-1])
        pre.command(ROD + "set FINTIME=1e5; run")
        try:
            pre.find("mid.temp")
            before = pre.screenshot("picture").tobytes()
            pre.wait(lambda: pre.screenshot("picture").tobytes() != before, "a longer curve")
        finally:
            pre.press("Stop")
        banner("busy", "Stopped at time")
        end = json.loads((tmp_path / "case.json").read_text())["time"] + 0.1
        pre.command(f"set FINTIME={end}")
        pre.press("Continue")
        banner("good", "Verdict: ok")
        pre.press("Run longer...")
        pre.fill(end + 0.1, 2)
        assert "NORDER" in banner("good", f"reached time {end + 0.1:.6g}")
        assert "2 ranks" in (tmp_path / "case.log").read_text()
        follows_the_decay(tmp_path / "case.his", end + 0.1)

        with_probe = pre.screenshot("picture").tobytes()
        pre.press("mid.temp")
        pre.wait(lambda: pre.screenshot("picture").tobytes() != with_probe, "a plot less")
        pre.press("Close")
        pre.wait(lambda: not pre.banner(), "the banner's closing")

        pre.command("set FINTIME=1e5; continue 1")
        pre.wait(lambda: "step" in str(pre.banner()), "a step")
        os.kill(solver(), signal.SIGKILL)
        assert "killed" in banner("failed", "did not finish")

        pre.command("new;" + ROUGH + "run")
        assert "Warning:" in banner("doubtful", "Verdict: doubtful")
        pre.command("new;" + UNSTABLE + "run")
        assert "Courant" in banner("failed", "did not finish, as it diverged")
        pre.command("set FINTIME=0; run")
        assert "needs an end" in banner("failed", "did not start")
