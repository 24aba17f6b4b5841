"""The commands of pre, with no display."""
import re

import numpy as np
import pytest
from PIL import Image

from conftest import ROOT
from lobatto.results import read_dump, read_history

pytestmark = pytest.mark.sanitize
CORPUS = ROOT.parent / "shared/corpus"


@pytest.fixture
def pre(command):
    def run(commands, status=0):
        done = command("pre", "case", "-e", commands, status=status)
        return done.stdout + done.stderr
    return run


@pytest.fixture
def rea(tmp_path):
    return lambda name="case.rea": (tmp_path / name).read_text()


def number(label, said):
    return float(re.search(label + r" +([-\d.e]+)", said)[1])


@pytest.mark.parametrize("commands, elements, measure", [
    ("box 0,1:3:2,4:2 0,2", 5, 8),
    ("annulus 1,2:2 0,180:3 centre=5,5", 6, 1.5 * np.pi),
    ("pipe 2 2 0,0.7,1; extrude 0,3:2", 40, 12 * np.pi),
    ("box 0,1 1,2; revolve 0,360:48", 48, 3 * np.pi),
    ("box 0,1 0,1; mirror x copies=1; mirror y copies=1; scale 2,3", 4, 24),
    ("annulus 1,2 0,60; rotate 60 copies=5", 6, 3 * np.pi),
    ("box 0,1:4 0,1; deform Y=Y*(1 + X**2)", 4, 4 / 3),
    ("grid rings 4 1; element add 1,0 2,0 0,2 0,1; grid polar off; element add 0,2 2,0 3,0 0,3", 2,
     4.5 - np.pi / 4),
    ("element add 0,0 0,1 1,1 1,0; corner move @1,1 2,1; corner frame 1 @0,0 0.3", 3, 1.5),
    ("box -1,1:2 -1,1:2; element delete @0.5,0.5; picture frame @0,0 0.3", 9, 3),
    ("box 0,1 0,1; curve parabola @0.5,1 0.5,1.3; spider web 1; zipper @0,0.5 0.2", 8, 1.2),
    ("dimension 3; level 1 2; element add 0,0 1,0 1,1 0,1; curve parabola @1,0.5 1.3,0.5;"
     "level up 1; element add 0,0 1,0 1,1 0,1; level down; split floor", 3, 3.5),
    ("box -1,1 -1,1 -1,1; curve sphere all; refine", 8, 4 * np.pi * np.sqrt(3))])
def test_shapes_have_their_exact_measure(pre, commands, elements, measure):
    said = pre(commands + "; info")
    assert number("Elements", said) == elements
    tolerance = 1e-4 if "sphere" in commands else 1e-6
    assert number("(?:Area|Volume)", said) == pytest.approx(measure, rel=tolerance)
    assert "touch" not in said


def test_curves_that_turn_into_parabolas_are_reported(pre):
    assert "parabolas" not in pre("pipe 1 2 1; extrude 0,1; rotate 30; mirror x; scale 2")
    assert "16 curves" in pre("rotate 30 axis=x")


def test_grading_and_zipper_put_breaks_where_asked(pre, rea):
    pre("box 0,7:3:2 0,1; zipper @5,1 0.25; wall layers left 2 0.5")
    rows = re.findall(r"GROUP.*\n(.*)", rea())
    assert sorted({round(float(x), 12) for row in rows for x in row.split()}) == \
        [0, 0.25, 0.5, 1, 3, 4, 7]


def test_saving_keeps_the_old_file_and_a_failed_script_saves_nothing(pre, rea):
    pre("set VISCOS=0.5")
    first = rea()
    assert "no mesh yet" in pre("set VISCOS=0.25")
    assert rea("case.rea~") == first != rea()
    second = rea()
    pre("box 0,1 0,1; zipper 2:1", status=2)
    pre("box 0,1 0,1; quit")
    assert rea() == second


@pytest.mark.parametrize("commands, complaint", [
    ("bc top VELOCITY 1 - YY, 0", "'YY' is not a known name"),
    ("bc top VELOCTY 1", "did you mean VELOCITY"),
    ("bc top CONVECTION 1", "TINF,HC"),
    ("bc top VELOCITY 1,0,2", "no UZ"),
    ("bc top WALL 1", "no values"),
    ("bc top TEMP 1 field=velocity", "of the velocity"),
    ("bc X=5 WALL", "chooses no sides"),
    ("corner move @1,1 1.2,1; bc left PERIODIC", "no other boundary"),
    ("corner move @1,1 0,1", "two corners"),
    ("curve circle 1:1 0.1", "at least 0.5"),
    ("set NORDER=99", "from 2 to 16"),
    ("set VISCO=1", "did you mean VISCOS"),
    ("initial UX=TEMP", "TEMP"),
    ("constant PI=3", "taken"),
    ("restart old Q", "restart option"),
    ("history 3,3", "outside"),
    ("refine 10000", "use fewer"),
    ("box 1,0 0,1", "do not rise"),
    ("box 0,1 0,1 0,1", "extrude"),
    ("revolve 0,90:2", "wedges"),
    ("box 1,2 0,1:2; bc all WALL; check", "not corner to corner"),
    ("box 0,1 0,1; bc all WALL; check", "not corner to corner"),
    ("corner move @1,1 0.2,0.2; bc all WALL; check", "inverted"),
    ("bc all WALL; check", "NSTEPS")])
def test_mistakes_are_explained(pre, commands, complaint):
    assert complaint in pre("box 0,1 0,1;" + commands, status=2)


def test_every_kind_of_condition_reaches_the_file(pre, rea):
    fluid = {"WALL": "W", "VELOCITY 1,2": "V", "velocity=y,0": "v", "VELOCITY (LOCAL) -1": "VL",
             "OUTFLOW": "O", "OUTFLOW/N PA=TIME": "on", "SYMMETRY": "SYM", "TRACTION 1,2": "S",
             "traction-local 1": "SL", "SHEAR 1": "SH", "SHEAR/LOCAL 1": "SHL",
             "MOVING WALL UY=X": "mv", "FREE-SURFACE SIGMA=2": "MS", "MELTING-FRONT": "MF",
             "TURBULENT-WALL": "WS"}
    thermal = {"INSULATED": "I", "TEMP 1": "T", "FLUX X": "f", "CONVECTION 1, 2": "C",
               "RADIATION HRAD=1, TINF=TIME": "r", "MELTING-FRONT 1,2": "MLI"}
    pre("equation heat on; scalars 1; box 0,16:16 0,2:2;"
        + "".join(f"bc {k + 1}:1 {kind};" for k, kind in enumerate(fluid))
        + "".join(f"bc {k + 1}:{3 if 'MELT' in kind else 1} {kind};"
                  for k, kind in enumerate(thermal))
        + "bc 16:3 FLUID-LAYER 0.5; bc copy 2:1 16:1; bc motion 1:1 slide;"
        "bc top FLUX PS1 field=scalar1")
    blocks = rea().split("BOUNDARY CONDITIONS *****\n")[2:]
    letters = [[row[:4].strip() for row in block.split("\n")] for block in blocks]
    assert letters[0][:64:4] == ["+W", *list(fluid.values())[1:], "V"]
    assert letters[1][:20:4] + [letters[1][22], letters[1][84]] == [*thermal.values(), "MCI"]
    assert (letters[0][62], letters[0][124]) == ("MSI", "MPI")
    assert "scalar1: FLUX = PS1" in rea()
    written = rea()
    pre("save")
    assert rea() == written


def test_options_follow_the_mesh_through_refinement(pre, rea, command, tmp_path):
    pre("equation heat on; scalars 1; box 0,2:2 0,1; let k = 3; constant SPEED=k/2;"
        "initial UX=SPEED*Y*k, PS1=1; force FFX=1 QVOL=X; presolve T; restart old U P;"
        "restart time 2; restart time 0; object add lid top; object add base bottom; integral base;"
        "object delete lid; history 0.5,0.5 fields=UT1; probe p 1,1; output pressure off;"
        "material assign 1 X<1; material set 1 CONDUCT=1+TEMP")
    pre("refine")
    for line in ["SPEED = 1.5", "UX = SPEED*Y*3.0", "PS = 1.0", "QVOL = X", "PRESOLVE T",
                 "old U P TIME=0.0\n", " F      PRESSURE", "CONDUCT = 1+TEMP", "p = 1.0, 1.0"]:
        assert line in rea()
    assert re.search(r"1 Surface Objects\n +4 faces in the object +base", rea())
    assert re.search(r"\n FF  Q1   I +1 ", rea())
    assert re.search(r" 8 +2 +4 NEL", rea())
    assert "UV  T1    near (0.5, 0.5)" in pre("options")


def test_periodic_channel_stays_periodic_and_solves(pre, command, tmp_path):
    """Poiseuille flow, driven by a force, on a mesh that is skewed and refined after pairing."""
    pre("set FINTIME=12 DT=0.1 NORDER=6 TOLREL=1e-9; box 0,2:2 -1,1:2; bc left PERIODIC;"
        "bc rest WALL; corner move @0,0 0.3,0.1; curve circle @0.15,0.55 3;"
        "picture frame @0.3,0.1 0.4; zipper @0.1,-0.6 0.3; force FFX=2; probe centre 1,0")
    command("nek", "case")
    dump = read_dump(tmp_path / "case.fld")
    assert np.abs(dump["U"][0] - 1 + dump["X"][1]**2).max() < 1e-4
    assert read_history(tmp_path / "case.his")["centre.ux"][-1] == pytest.approx(1, abs=1e-4)


def test_extrusion_keeps_the_periods_of_heat_alone(pre, command, tmp_path):
    pre("equation flow off heat on unsteady off; set NORDER=9 TOLREL=1e-10; box 0,1:3 0,1:2;"
        "bc left,right PERIODIC; bc rest TEMP 0; extrude 0,1:3; bc floor,ceiling PERIODIC;"
        "force QVOL=9*PI**2*SIN(2*PI*X)*SIN(PI*Y)*SIN(2*PI*Z)")
    command("nek", "case")
    dump = read_dump(tmp_path / "case.fld")
    x, y, z = np.pi * dump["X"]
    assert np.abs(dump["T"][0] - np.sin(2 * x) * np.sin(y) * np.sin(2 * z)).max() < 1e-5


def test_turned_periodic_sides_are_paired(pre, rea):
    said = pre("annulus 1,2:2 0,60:2; bc start,end PERIODIC; bc rest WALL; extrude 0,1;"
               "bc floor PERIODIC; rotate 20; zipper 1:1 0.3")
    assert "Warning" not in said and "Warning" not in pre("refine")
    assert rea().count("\n P ") == 2 * 6 * 2 + 2 * 6 * 4


def test_parameters_and_mesh_from_other_sessions(command, pre, rea):
    other = ROOT / "examples/problem2/problem2"
    said = pre(f"parameters from '{other}'; parameters; import '{other}'; check")
    assert "UNSTEADY TWO DIMENSIONAL NAVIER-STOKES AND HEAT TRANSFER" in said
    assert number("VISCOS", said) == 0.01
    assert "VISCOS" not in pre("equation flow off; parameters")
    command("pre", "case", "--from", other)
    assert rea() == other.with_suffix(".rea").read_text()


def test_snapshot_shows_the_conditions(pre, tmp_path):
    pre("pipe 1 2 1; extrude 0,1; bc wall WALL; show conditions; snapshot pipe.png 400 300")
    red, _, blue = np.asarray(Image.open(tmp_path / "pipe.png").convert("RGB"), dtype=int).T
    assert red.shape == (400, 300) and np.mean(blue > red + 80) > 0.05


@pytest.mark.skipif(not CORPUS.exists(), reason="the corpus is absent")
@pytest.mark.parametrize("path", sorted(CORPUS.glob("**/*.rea")), ids=str)
def test_sessions_of_nek5000_come_through_unchanged(pre, rea, path):
    def rows(text):
        block = text[text.index("CURVED SIDE"):text.index("RESTART")]
        return [row[1:4].strip() for row in block[block.index("BOUNDARY"):].split("\n")[1:-1]
                if "***" not in row and row[1:4].strip() not in ("", "E")]
    assert "partner" not in pre(f"new '{path}'")
    original = path.read_text(errors="replace")
    if "BOUNDARY" in original:
        assert rows(rea()) == rows(original)
    written = rea()
    pre("save")
    assert rea() == written


def test_a_constant_in_a_mesh_command_points_to_let(command):
    said = command("pre", "case", "-e", "new; constant W=2; box 0,W 0,1", status=2).stderr
    assert "PI and the variables set by 'let'" in said
