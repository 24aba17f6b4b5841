"""Files as people save and edit them, limits (docs/reference/input.md), and too much work."""
import base64
import re
import resource
import shutil
import struct
import subprocess
import time
import zlib

import pytest

from conftest import BIN, ROOT

SAMPLES = ROOT / "tests/fuzz/samples"

# The folder of samples, the file, and a command that shows what it has read, or writes out.rea.
READERS = [("session", "case.rea", ("nekconvert", "case.rea", "out.rea")),
           ("session", "case.pre", ("pre", "out", "--script", "case.pre"))]
READERS += [("nek5000", name, ("nek", "case.par", "--check")) for name in ("case.par", "SIZE")]
READERS += [("meshes", name, ("pre", "out", "--import", name))
            for name in ("new.msh", "old.msh", "mesh.unv", "mesh.box", "text.xyz", "text.vtu")]
FORMS = {"blank lines": lambda text: text.replace("\n", "\n \n").encode(),
         "no last newline": lambda text: text.rstrip().encode(),
         "Windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig") + b"\x1a",
         "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
         "tabs": lambda text: re.sub(r"(?<=\d) +(?=-?\d)", "\t", text).encode(),
         "no-break spaces": lambda text: text.replace(" ", "\xa0").encode("latin-1"),
         "colours": lambda text: f"\x1b[1;32m{text}\x1b[0m".encode()}


@pytest.fixture
def samples(tmp_path):
    """samples("session") copies that folder; samples("session", "case.rea", old, new) edits too."""
    def copy(folder, name=None, *edits):
        shutil.copytree(SAMPLES / folder, tmp_path, dirs_exist_ok=True)
        if name:
            text = (tmp_path / name).read_text()
            for old, new in zip(edits[::2], edits[1::2]):
                assert old in text
                text = text.replace(old, new, 1)
            (tmp_path / name).write_text(text)
    return copy


@pytest.mark.parametrize("folder, name, line", READERS, ids=[reader[1] for reader in READERS])
def test_any_form_reads_like_the_clean_file(samples, command, tmp_path, folder, name, line):
    def result():
        said, written = command(*line).stdout, tmp_path / "out.rea"
        said = re.sub(r"Note: .* with no line end.*\n", "", said)
        if line[0] != "nek":
            said = written.read_text()
            written.unlink()
        return said

    samples(folder)
    clean, expected = (tmp_path / name).read_text(), result()
    for form, change in FORMS.items():
        (tmp_path / name).write_bytes(change(clean))
        assert result() == expected, form


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1", "utf-16"])
def test_accents(samples, command, tmp_path, encoding):
    samples("meshes")
    samples("session")
    for name, old, new in (("case.rea", "p02 VISCOS", "p02 viscosité"),
                           ("new.msh", "hot wall", "paroi chauffée")):
        (tmp_path / name).write_text((tmp_path / name).read_text().replace(old, new), encoding)
    command("pre", "out", "--from", "case", "--import", "new.msh", "--bc", "paroi chauffée:TEMP=1")
    written = (tmp_path / "out.rea").read_text("utf-8")
    assert "0.025     p02 viscosité" in written and "[boundary paroi chauffée]" in written


@pytest.mark.parametrize("old, new", [
    ("0.025     p02", "{}     p02"),
    ("RHOCP\n           1.0", "RHOCP\n {}"),
    (" T    1  4           1.0", " T 1 4 {}"),
    (" T    1  4           1.0", " T    1  4{:>14}"),
    ("GROUP     0\n           0.0", "GROUP     0\n {}"),
    ("   0 PACKETS OF DATA FOLLOW", " 1 PACKET\n 0 2 1\n {}\n 1\n 0"),
    ("wake2 = 1.0", "wake2 = {}")])
def test_a_fraction_in_a_session(samples, command, tmp_path, old, new):
    for name, number in ("fraction", "1/40"), ("decimal", "0.025"):
        samples("session", "case.rea", old, new.format(number))
        command("nekconvert", "case.rea", f"{name}.rea")
    assert (tmp_path / "fraction.rea").read_text() == (tmp_path / "decimal.rea").read_text()


def test_a_fraction_in_a_par(samples, command):
    samples("nek5000", "case.par", "-40.5", "1/40")
    assert "0.025" in command("nek", "case.par", "--check").stdout


P05 = "           0.0     p05\n"


@pytest.mark.parametrize("folder, name, edits, message", [
    ("session", "case.rea", (P05, ""), r"case.rea:107: .* end after 102.* line 9 is labelled p6"),
    ("session", "case.rea", (P05, "", " 103 ", " 102 "), r"case.rea:9: .*lost or added"),
    ("session", "case.rea", (P05, P05 * 2), r"case.rea:108: .*one more .*line 10 is labelled p5"),
    ("session", "case.rea", ("RHOCP\n           1.0", "RHOCP\n 1.0 2.0.0"), "case.rea:109: "),
    ("session", "case.rea", ("= 1-2:1", "= " + "1-2:1 " * 9), "more faces than the mesh has"),
    ("nek5000", "SIZE", ("lx1-2,lxd=9)", "lx1"), r"SIZE:8: a '\(' is never closed")])
def test_a_slip_is_named(samples, command, folder, name, edits, message):
    samples(folder, name, *edits)
    session = "case.rea" if folder == "session" else "case.par"
    assert re.search(message, command("nek", session, "--check", status=2).stderr)


CHECK_PAR = ("nek", "case.par", "--check")


@pytest.mark.parametrize("folder, name, end, line, status, message", [
    ("nek5000", "case.par", "[TEMPERATURE]\n", CHECK_PAR, 2, "case.par:16: .*bare heading"),
    ("nek5000", "case.par", "density = 1.0\n", CHECK_PAR, 2, "case.par:11: .*the viscosity"),
    ("nek5000", "case.par", "= 1.25\n", CHECK_PAR, 2, "case.par:8: .*a section for a field"),
    ("nek5000", "case.par", "rhoCp = 1.", CHECK_PAR, 0, "Note: case.par:18: .* ends in 1. with"),
    ("nek5000", "SIZE", "direction\n", CHECK_PAR, 2, "SIZE:4: .*a value for lx2"),
    ("nek5000", "case.re2", 692, CHECK_PAR, 2, "case.re2: is cut off before .* the temperature"),
    ("nek5000", "case.his", "1.5 0.7", CHECK_PAR, 0, "Note: case.his:3: .* ends in 0.7 "),
    ("session", "case.rea", "Point   Objects\n", ("nek", "case"), 2, r"case.rea:\d+: .*cut off"),
    ("session", "inflow.csv", "0.5,1.2", ("nek", "case", "--check"), 0, "inflow.csv:4: .* 1.2 "),
    ("session", "saved.view", "levels 1", ("post", "--script", "saved.view"), 2, "view:12: .*cut"),
    ("session", "lost.journal", "n = 2\n", ("pre", "--script", "lost.journal"), 2, "l:5: .*cut"),
    ("session", "case.pre", "scalars 1", ("pre", "--script", "case.pre"), 0, "case.pre:4: .* 1 "),
    ("session", "case.str", 0, ("post", "case", "-e", "streamline read"), 2, "str:1: .*empty"),
    ("session", "case.his", "e-02\n  2.0", ("post", "case", "-e", "history; save a.csv"), 0,
     "Note: case.his:3: .*left out")])
def test_a_cut_is_refused_or_noted(samples, command, tmp_path, folder, name, end, line, status,
                                   message):
    """tests/fuzz/replay.c cuts at every byte; these are the commands' words for it."""
    samples(folder)
    content = (tmp_path / name).read_bytes()
    size = end if isinstance(end, int) else content.index(end.encode()) + len(end)
    (tmp_path / name).write_bytes(content[:size])
    done = command(*line, status=status)
    assert re.search(message, done.stdout + done.stderr)


@pytest.mark.parametrize("folder, name, line", READERS, ids=[reader[1] for reader in READERS])
def test_an_empty_file_is_named(samples, command, tmp_path, folder, name, line):
    samples(folder)
    (tmp_path / name).write_text("")
    assert f"{name}:1: the file is empty" in command(*line, status=2).stderr


def test_a_short_last_number_of_a_grid_is_noted(command, tmp_path):
    (tmp_path / "m.xyz").write_text("2 2\n0 1 0 1\n0 0 1.25 1.2")
    assert "Note: m.xyz:3: the file ends in 1.2 " in command("pre", "--import", "m.xyz").stdout


def test_a_key_of_a_sweep_that_is_no_number(samples, command):
    samples("session", "summary.csv", "0.2,done", "about 0.2,done")
    said = command("post", "summary.csv", "-o", "a.svg", status=2).stderr
    assert "summary.csv:3: VISCOS is not a plain number" in said


@pytest.mark.parametrize("program, more", [("nek", []), ("nekb", []), ("pre", []),
                                           ("post", ["-e", "info"]), ("neksweep", ["BETAG=1"])])
def test_a_misspelt_key(samples, command, program, more):
    samples("session")
    for wrong, right in ("VISCOSITY", "VISCOS"), ("ifspilt", "IFSPLIT"), ("SPED", "SPEED"):
        said = command(program, "case", *more, "--set", f"{wrong}=1", status=2).stderr
        assert f"did you mean {right}?" in said


def test_paths_with_spaces(command, tmp_path):
    folder = tmp_path / "my runs"
    shutil.copytree(SAMPLES / "session", folder)
    shutil.copy(SAMPLES / "meshes/new.msh", folder / "a mesh.msh")
    (folder / "inflow.csv").rename(folder / "a table.csv")
    script = (folder / "case.pre").read_text().replace("inflow.csv", '"a table.csv"')
    (folder / "a script.pre").write_text(script)
    (folder / "a script.post").write_text('save "my runs/a picture.svg"')
    (folder / "a case.user.c").write_text('#include "lobatto_user.h"\n')
    case = "my runs/a case"
    command("pre", case, "--script", "my runs/a script.pre")
    command("pre", "my runs/a copy", "--from", case, "--import", "my runs/a mesh.msh")
    command("nek", case, "-n", 2)
    command("nek", case, "--continue", "--set", "NSTEPS=3")
    command("nekconvert", f"{case}.fld", "my runs/a start.fld")
    command("nekconvert", f"{case}.rea", "my runs/a mesh.re2")
    command("post", case, "--script", "my runs/a script.post", "--vtk", "my runs/a series.pvd")
    command("pre", case, "-e", 'restart "a start.fld" TIME=0')
    command("neksweep", case, "VISCOS=0.1,0.2", "--chain", "-o", "my runs/a sweep")
    command("post", "my runs/a sweep/summary.csv", "-o", "my runs/a sweep.svg")
    command("nekb", case)
    for _ in range(3000):
        if "The result is in" in (folder / "a case.log").read_text():
            break
        time.sleep(0.1)
    assert f"The result is in {case}.fld" in (folder / "a case.log").read_text()
    assert {path.name for path in tmp_path.iterdir()} == {"my runs", "cache"}
    for name in "a copy.rea", "a mesh.re2", "a picture.svg", "a series00001.vtu", "a sweep.svg":
        assert (folder / name).stat().st_size > 0


def vtu(points, attributes="", around=0):
    text = (SAMPLES / "meshes/text.vtu").read_text().replace("<VTKFile", "<VTKFile " + attributes)
    if points:
        text = re.sub(r'format="ascii"[^>]*>[^<]*(?=</DataArray>\s*</Points>)',
                      f'format="binary">{base64.b64encode(points).decode()}', text)
    return text.replace("</VTKFile>", "<a>" * around + "</a>" * around + "</VTKFile>")


@pytest.mark.parametrize("make, most, words", [
    (lambda n: "let a = " + "(" * n + "1" + ")" * n, 199, "nested too deeply"),
    (lambda n: "let a = " + "1+(" * (n - 1) + "1" + ")" * (n - 1), 64, "nested too deeply"),
    (lambda n: f"let {'a' * n} = 1", 63, "cannot name a variable"),
    (lambda n: "if 1\n" * n + "end\n" * n, 64, "script:65: scripts and blocks nest more than 64"),
    (lambda n: f"for k 1 {n}; end", 10**7, "within 10000000 turns"),
    (lambda n: "constant" + "".join(f" c{k}=1" for k in range(n)), 500, "more than 500 constants"),
    (lambda n: f"scalars {n}", 50, "0 to 50"),
    (lambda n: f"particles add p 0,0 count={n}", 10**6, "1 to 1000000")])
def test_limits_of_scripts(command, tmp_path, make, most, words):
    (tmp_path / "script").write_text(make(most))
    command("pre", "--script", "script")
    (tmp_path / "script").write_text(make(most + 1))
    assert words in command("pre", "--script", "script", status=2).stderr


def test_other_limits(samples, command, tmp_path):
    samples("session", "case.rea", "SPEED = 1.5", "SPEED = 0" + " + 1" * 20000)
    command("nek", "case", "--check")
    (tmp_path / "self").write_text("\ninclude self")
    assert command("pre", "--script", "self", status=2).stderr.startswith("self:2: scripts and")
    assert "under 512" in command("post", "case", "-e", "title " + "a" * 512, status=2).stderr
    assert "to 16" in command("nek", "case", "--set", "NORDER=17", status=2).stderr
    assert "10000" in command("neksweep", "case", "BETAG=0:10000", status=2).stderr
    (tmp_path / "m.vtu").write_text(vtu(None, around=63))
    command("pre", "--import", "m.vtu")
    for text, words in ((vtu(None, around=64), "nest too deeply"),
                        ('<!DOCTYPE a [<!ENTITY b "c">]>' + vtu(None), "document type")):
        (tmp_path / "m.vtu").write_text(text)
        assert words in command("pre", "--import", "m.vtu", status=2).stderr


def confined(tmp_path, program, *arguments):
    """What a command that may take 1.5 GB says in refusing."""
    limit = [15 * 10**8] * 2
    done = subprocess.run([BIN / program, *arguments], cwd=tmp_path, capture_output=True, text=True,
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, limit))
    assert done.returncode == 2, done.stderr
    return done.stderr


HUGE = 999999999
BLOCK = zlib.compress(b"0")
ZLIB = 'compressor="vtkZLibDataCompressor"'


@pytest.mark.parametrize("folder, name, old, new", [
    ("session", "case.rea", b" 103 PARA", b" %d PARA" % HUGE),
    ("session", "case.rea", b"         2         2         2", b" %d 2 2" % HUGE),
    ("session", "case.rea", b"       1 Surface", b" %d Surface" % HUGE),
    ("session", "case.rea", b"       2 faces", b" %d faces" % HUGE),
    ("session", "case.fld", b"          2          2", b"  %d  %d" % (HUGE, HUGE)),
    ("session", "old.fld01", b"   2   2   2   1 ", b"%d 99 99 1" % HUGE),
    ("session", "text.fld01", b"   2   2   2   1", b"%d 2 2 1" % HUGE),
    ("session", "case.chk", None, None),
    ("nek5000", "case.re2", b"        2  2", b"%d  2" % HUGE),
    ("nek5000", "case.his", b"2 !", b"%d !" % HUGE),
    ("meshes", "old.msh", b"$Nodes\n6", b"$Nodes\n%d" % HUGE),
    ("meshes", "new.msh", b"$Entities\n4", b"$Entities\n%d" % HUGE),
    ("meshes", "mesh.box", b"-2 1 ", b"900000 1 "),
    ("meshes", "text.xyz", b"1\n3 2\n", b"19999999 " + b"19999999*2 " * 99),
    ("meshes", "text.vtu", None, vtu(struct.pack("I", HUGE))),
    ("meshes", "text.vtu", None, vtu(struct.pack("3I", HUGE, 1, 1), ZLIB)),
    ("meshes", "text.vtu", None, vtu(struct.pack("4I", 1, 4 * HUGE, 0, len(BLOCK)) + BLOCK, ZLIB))],
    ids=lambda value: value if isinstance(value, str) and len(value) < 12 else "")
def test_a_false_count_takes_no_memory(samples, tmp_path, folder, name, old, new):
    samples(folder)
    content = (tmp_path / name).read_bytes()
    if name == "case.chk":
        content = content[:16] + struct.pack("q", HUGE) + content[24:]
    else:
        assert not old or old in content
        content = content.replace(old, new, 1) if old else new.encode()
    (tmp_path / name).write_bytes(content)
    line = (("pre", "--import", name) if folder == "meshes" else
            ("nekconvert", name, "out.fld") if ".fld" in name else
            ("nek", "case.par" if folder == "nek5000" else "case", "--continue"))
    said = confined(tmp_path, *line)
    assert name in said and "GB" not in said


def test_too_large_for_the_machine(command, tmp_path):
    need = r"needs about [\d.e+]+ GB.* the machine has 1.5 GB"
    for script in ("box 0,1:2000 0,1:2000", "box 0,1 0,1; refine 9999", "pipe 1 2000 2000",
                   "box 0,1:99 0,1; extrude 0,1:99999", "box 0,1 0,1; translate 1,0 copies=9E6"):
        assert re.search(need, confined(tmp_path, "pre", "-e", script))
    (tmp_path / "m.xyz").write_text("3000 3000 9000000*0 9000000*1\n")
    assert re.search(need, confined(tmp_path, "pre", "--import", "m.xyz"))

    command("pre", "case", "-e", "box 0,1:15 0,1:15 0,1:15; bc all WALL; set NSTEPS=1 NORDER=16")
    assert re.search(need, confined(tmp_path, "nek", "case"))
    assert not (tmp_path / "case.fld").exists()

    for name, points in ("small.fld", 2), ("large.fld", 16):
        count = 30000
        with open(tmp_path / name, "wb") as dump:
            dump.write(f"#std 4 {points} {points} {points} {count} {count} 0 0 0 1 X".encode()
                       .ljust(132) + struct.pack(f"f{count}i", 6.54321, *range(1, count + 1)))
            dump.truncate(dump.tell() + count * points**3 * 12)  # a hole takes no room
    assert re.search(need, confined(tmp_path, "nekconvert", "small.fld", "o.fld", "--norder", "16"))
    assert re.search(need, confined(tmp_path, "post", "large.fld", "-e", "info"))
    with open(tmp_path / "wrong.rea", "wb") as wrong:
        wrong.truncate(2 * 10**9)
    assert re.search(need, confined(tmp_path, "nek", "wrong"))


def test_the_estimate_counts_the_tissue(command):
    def megabytes(*commands):
        command("pre", "case", "-e", "; ".join(commands))
        return int(re.search(r"about (\d+) MB", command("nek", "case", "--check").stdout)[1])

    plain = megabytes("equation flow off; scalars 2; set NORDER=11 NSTEPS=1",
                      "box 0,1:5 0,1:5 0,1:5", "bc all TEMP 0 field=scalar1",
                      "bc all TEMP 0 field=scalar2")
    field = 8 * 125 * 11**3 / 1e6
    assert megabytes("material set all ANISO=2 FIBREX=1 field=scalar1") - plain >= 6 * field - 1
    assert megabytes("material set all EXCHANGE2=1 field=scalar1") - plain >= 24 * field - 1
