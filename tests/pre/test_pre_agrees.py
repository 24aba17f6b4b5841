"""What pre accepts, nek accepts and reads the same; and undo takes every edit back."""
import json
import random
import subprocess

import pytest

from conftest import BIN

SLAB = "equation flow off heat on; set NORDER=3 DT=-0.1 NSTEPS=1; box 0,3:3 0,1:1; bc all TEMP X; "
DUCT = ("set NORDER=4 DT=-0.1 NSTEPS=1; box 0,2:2 0,1:2; bc all WALL; bc left VELOCITY 1, 0; ")


def run(folder, program, *words):
    return subprocess.run([BIN / program, *words], cwd=folder, capture_output=True, text=True)


def pre(folder, commands, name="s"):
    done = run(folder, "pre", name, "-e", commands)
    assert done.returncode == 0, done.stderr
    return done.stdout


def refusal(folder, commands):
    done = run(folder, "pre", "refused", "-e", commands)
    assert done.returncode == 2 and not (folder / "refused.rea").exists()
    return done.stderr


def columns(folder):
    """The last row of the history, which must be that of the summary."""
    done = run(folder, "nek", "s")
    assert done.returncode == 0, done.stderr
    lines = (folder / "s.his").read_text().splitlines()
    names = lines[0].split()[2:]
    assert len(set(names)) == len(names)
    row = dict(zip(names, map(float, lines[-1].split()[1:]), strict=True))
    summary = json.loads((folder / "s.json").read_text())
    assert {**summary["probes"], **summary["integrals"]} == pytest.approx(row)
    return row


def edit(folder, old, new):
    text = (folder / "s.rea").read_text()
    assert old in text
    (folder / "s.rea").write_text(text.replace(old, new))


@pytest.mark.parametrize("commands, part", [
    (DUCT + "bc left VELOCITY 2,25, 0", "decimal point"),
    (DUCT + "bc left VELOCITY 2 mm, 0", "expected an operator"),
    (DUCT + "bc left VELOCITY SI3, 0", "SI3 has no value here"),
    (DUCT + "set VISCOS=2.5 E-2", "expected an operator"),
    ("ogrid 1 20 000 2", "blank within a number"),
    (SLAB + "probe in 1,0.5; probe IN 2,0.5", "too like the probe 'in'"),
    (SLAB + "probe 'a\u00a0b' 1,0.5", "does not show"),
    (SLAB + "probe point2 1,0.5; history 1,1; history 2,1", "both a probe and history point 2"),
    (SLAB + "object add 'a b' top; object add a_b left", "too like the object 'a b'"),
    (SLAB + "probe far 2.5,0.5; element delete 3; bc rest TEMP 0; check", "far is outside"),
    (DUCT + "boundary name 2:2 out; boundary name 4:2 Out; outlet out RD=1", "cannot tell"),
    (DUCT + "outlet right RD=1; probe right 1,0.5; check", "share the history's columns"),
])
def test_slips_are_refused(tmp_path, commands, part):
    assert part in refusal(tmp_path, commands)


def test_saving_tells_what_nek_will_refuse(tmp_path):
    assert "nek cannot run" not in pre(tmp_path, DUCT + "bc right OUTFLOW")
    said = pre(tmp_path, "force FFY=TEMP")
    assert "nek cannot run this yet" in said and "TEMP has no value" in said


def test_the_level_follows_a_refinement(tmp_path):
    said = pre(tmp_path, "box 0,1:1 0,1:1 0,3:1; refine 3; probe a 0.1,0.1; options")
    assert "Probe a at (0.1, 0.1, 0.5)" in said


def test_odd_names_are_columns(tmp_path):
    names = ["T-in", "2nd", "a.b", "é", "É", "time", "x" * 90 + "1", "x" * 90 + "2", "a,b", "a#b"]
    pre(tmp_path, SLAB + "initial TEMP=X; " + "; ".join(
        f"probe '{name}' {k / 4},0.5" for k, name in enumerate(names)) +
        "; object add 'hot wall' top; integral 'hot wall'; boundary name 1-2:1 Cold;"
        "boundary name 3:1 cold")
    edit(tmp_path, "[end]", "[integrals]\nCold\ncold\n[end]")
    pre(tmp_path, "set CONDUCT=2")
    row = columns(tmp_path)
    assert [row[name + ".temp"] for name in names] == pytest.approx([k / 4 for k in range(10)])
    areas = [row[name + ".area"] for name in ("hot_wall", "Cold", "cold")]
    assert areas == pytest.approx([3, 2, 1])


@pytest.mark.parametrize("block, part", [
    ("[integrals]\nCOLD", "fits both"),
    ("[integrals]\na b\na_b", "share the history's columns a_b"),
    ("[probes]\npoint1 = 1, 0.5", "share the history's columns point1"),
])
def test_nek_refuses_names_that_would_merge(tmp_path, block, part):
    pre(tmp_path, SLAB + "history 1,1; boundary name 1:1 Cold; boundary name 2:1 cold;"
        "boundary name 1:3 'a b'; boundary name 2:3 a_b")
    edit(tmp_path, "[end]", block + "\n[end]")
    done = run(tmp_path, "nek", "s", "--check")
    assert done.returncode == 2 and part in done.stderr and done.stderr.startswith("s.rea:")


def random_commands(rng, count):
    """Edits of a unit square, of which some will fail."""
    def one(*choices):
        return rng.choice(choices)

    def name():
        return one("a", "A", "b", "'a b'", "a_b", "point1", "2-x", "left", "é")

    def point():
        return f"{rng.random():.2f},{rng.random():.2f}"

    def value():
        return one("1", "2.5", "0.125", "1+X", "c+1", "1+TEMP**2", "2+SIN(TIME)", "1-SI2", "1+PS1")

    def faces():
        return one("left", "top", "right", "bottom", "@" + point(), name())

    def group():
        return one("0", "1", "2", "-1", name())

    makers = [
        lambda: f"probe {name()} {point()}", lambda: f"probe delete {name()}",
        lambda: f"history {point()}", lambda: "history delete " + one("1", "2", "all"),
        lambda: f"particles add {name()} {point()}", lambda: f"particles delete {name()}",
        lambda: f"material set {group()} {one('CONDUCT', 'VISCOS', 'QVOL', 'DECAY')}={value()}, "
                f"{one('RHOCP', 'CONDUCT')}={one(1, 3)}",
        lambda: f"material assign {group()} {rng.randint(1, 9)}",
        lambda: f"material name {group()} {name()}", lambda: f"material clear {group()}",
        lambda: f"constant {one('c', 'd')}={one(1, 2, 'VISCOS', 'c*2')}",
        lambda: "constant delete " + one("c", "d"), lambda: f"set {one('c', 'VISCOS')}={one(2, 3)}",
        lambda: f"object add {name()} {faces()}", lambda: f"object delete {name()}",
        lambda: f"integral {name()} toggle", lambda: f"boundary name {faces()} {name()}",
        lambda: f"bc {faces()} {one('FLUX', 'TEMP', 'CONVECTION 1,')} {value()}",
        lambda: f"bc {faces()} " + one("WALL", "OUTFLOW", "SYMMETRY", f"VELOCITY {value()}, 0"),
        lambda: f"outlet {faces()} RD={value()}", lambda: f"inflow {faces()} FLOW={value()}",
        lambda: "outlet delete " + faces(), lambda: "bc bottom,top PERIODIC",
        lambda: f"initial {one('UX', 'TEMP')}={value()}", lambda: f"force FFX={value()}",
        lambda: f"equation {one('heat', 'advection', 'stress', 'unsteady')} toggle",
        lambda: "scalars " + one("0", "1"), lambda: f"element delete {rng.randint(1, 9)}",
        lambda: f"corner move 0.33,{one(0, 0.33)} {one(0.3, 0.36)},{one(0.02, 0.3)}",
        lambda: f"curve circle @{point()} 4", lambda: f"zipper @{point()}", lambda: "reload",
        lambda: "undo", lambda: "redo"]
    return [rng.choice(makers)() for _ in range(count)]


SQUARE = ("equation heat on; set NORDER=4 DT=-0.01 NSTEPS=1; constant c=1; box 0,1:3 0,1:3;"
          "bc all WALL; bc all TEMP 0; bc right OUTFLOW")


def accepted_commands(folder, seed, count):
    """Drops the commands that fail, one by one."""
    lines = [SQUARE, *random_commands(random.Random(seed), count)]
    while True:
        (folder / "s.pre").write_text("\n".join(lines) + "\n")
        done = run(folder, "pre", "--script", "s.pre")
        if done.returncode == 0:
            return lines
        assert done.returncode == 2, done.stderr
        del lines[int(done.stderr.split("s.pre:")[1].split(":")[0]) - 1]


@pytest.mark.parametrize("seed", [pytest.param(0, marks=pytest.mark.sanitize), *range(1, 6)])
def test_random_sessions(tmp_path, seed):
    lines = accepted_commands(tmp_path, seed, 40)
    edits = [line for line in lines[1:] if line not in ("undo", "redo")]
    depth = len(edits) - lines.count("undo") + lines.count("redo")
    pre(tmp_path, SQUARE, "start")
    pre(tmp_path, "\n".join([*lines, "save s", *["undo"] * depth, "save back", *["redo"] * depth,
                             "save again"]))
    pre(tmp_path, "new s", "reopened")
    text = {name: (tmp_path / f"{name}.rea").read_text()
            for name in ("start", "s", "back", "again", "reopened")}
    assert text["back"] == text["start"]
    assert text["again"] == text["s"] == text["reopened"]
    checked = run(tmp_path, "pre", "s", "-e", "check")
    by_nek = run(tmp_path, "nek", "s", "--check")
    assert checked.returncode == by_nek.returncode, checked.stderr + by_nek.stderr
