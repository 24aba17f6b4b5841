"""Inputs that a run or an import would lose, and results that post would misread."""
import pytest
from pytest import approx

from fields import printed

SLAB = "equation unsteady off flow off heat on; box 0,2:2 0,1:1; bc all TEMP X; probe p 1,0.5; "
COUETTE = ("box 0,1:2 0,1:2; bc left,right PERIODIC; bc bottom WALL; bc top VELOCITY UX=2; "
           "initial UX=2*Y; set DT=-0.01 NSTEPS=4 IFAVG=T; ")
SHEAR = "quantity shearx; value 0.3,0"


@pytest.mark.parametrize("name", ["s.his", "s.trk", "s.old/s.his"])
def test_a_table_with_the_name_of_a_result_stays(command, tmp_path, name):
    table = tmp_path / name
    table.parent.mkdir(exist_ok=True)
    table.write_text("0 2\n2 3\n")
    command("pre", "s", "-e", SLAB + f"table K {name}; material set all CONDUCT=K(X)")
    if table.parent == tmp_path:
        assert "has the name of a result" in command("nek", "s").stdout
    else:
        assert "is among earlier results" in command("nek", "s", status=2).stderr
    assert "0 2\n2 3\n" in [path.read_text() for path in tmp_path.glob(f"s.*/{table.name}")]


def test_the_history_of_another_session_may_be_a_table(command, tmp_path):
    (tmp_path / "other.his").write_text("0 2\n2 3\n")
    command("pre", "s", "-e", SLAB + "table K other.his; material set all CONDUCT=K(X)")
    command("nek", "s")


def test_an_imported_session_keeps_its_names_and_tells_what_it_leaves(command):
    command("pre", "old", "-e", "equation heat on; box 0,2:2 0,2:2; material assign 1 Y>1; "
            "material name 1 brass; material set 1 CONDUCT=110; inflow left FLOW=1; "
            "object add lid top")
    said = command("pre", "new", "--import", "old.rea", "-e", "element delete brass").stdout
    assert "the object 'lid', the inflow 'left', the properties of material 1;" in said
    assert "Wrote new.rea: 2 elements" in said
    said = command("pre", "new", "-e", "material name 1 steel; import old.rea").stdout
    assert "material 1 is 'brass' in old.rea, but here 1 is 'steel'" in said


@pytest.mark.parametrize("law, shear, noted", [("3 + 0*X", 6, False), ("1 - SI2", 4, True)])
def test_a_law_of_averaged_fields_gets_a_note(command, law, shear, noted):
    command("pre", "s", "-e", COUETTE + f"material set all VISCOS='{law}'")
    command("nek", "s")
    done = command("post", "avgs0.f00001", "-e", SHEAR)
    assert printed(done.stdout) == approx([shear], rel=1e-5)
    assert ("not the mean ones" in done.stderr) == noted
    assert command("post", "s", "-e", SHEAR).stderr == ""


def test_averages_have_no_turbulent_viscosity(command):
    command("pre", "s", "-e", COUETTE + "equation turbulence on")
    command("nek", "s")
    assert "holds averages" in command("post", "avgs0.f00001", "-e", SHEAR, status=2).stderr
