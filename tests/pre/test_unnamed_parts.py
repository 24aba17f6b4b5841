"""A part that was drawn with no physical groups, and obstacles that stand on its walls."""
import re
import subprocess

import numpy as np
import pytest

from window_of_pre import Pre

# A bar of 2 by 1 by 1 in the middle of a block of 4 by 3 by 3.
BAR = """SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 4, 3, 3}; Box(2) = {1, 1, 1, 2, 1, 1};
BooleanFragments{Volume{1, 2}; Delete;}{} MeshSize{PointsOf{Volume{:};}} = 5;"""
# The same in 2-D, with the block as surface 3.
STRIP = """SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 4, 3};
Rectangle(2) = {1, 1, 0, 2, 1}; BooleanFragments{Surface{1, 2}; Delete;}{}"""
DUCT = "box 0,6:6 0,4:4 0,3:3;"
HYDRAULIC = 4 * 12 / 14


@pytest.fixture
def mesh(tmp_path):
    def make(geometry, options=""):
        (tmp_path / "part.geo").write_text(geometry + "\n")
        subprocess.run(["gmsh", "part.geo", "-3", *options.split()], cwd=tmp_path, check=True,
                       capture_output=True)
    return make


@pytest.mark.parametrize("geometry, options, body, skin", [
    pytest.param(BAR, "-bin -part 2", "volume2", 10, marks=pytest.mark.sanitize),
    (STRIP, "-format msh22", "surface2", 6)], ids=["3-D", "2-D"])
def test_bodies_apart_or_joined(command, mesh, geometry, options, body, skin):
    mesh(geometry, options)
    said = command("pre", "-e", f"import part.msh bodies=apart; material assign 1 {body};"
                   "area region:solid").stdout
    assert said.count("  Region ") == 2 and "Joined" not in said
    assert float(re.findall(r"(?:area|length) (\S+)", said)[-1]) == pytest.approx(skin)
    said = command("pre", "-e", "import part.msh").stdout
    assert said.count("  Region ") == 1 and re.search("Joined 2 .*bodies=apart", said)


def test_one_body_and_physical_groups_stay_as_they_are(command, mesh):
    mesh(STRIP + 'Physical Surface("water") = {2, 3};')
    said = command("pre", "-e", "import part.msh bodies=apart").stdout
    assert re.findall(r"Region +(.*?):", said) == ["water"]
    mesh(STRIP + "Delete{Surface{2};}")
    said = command("pre", "-e", "import part.msh bodies=apart; import part.msh").stdout
    assert re.findall(r"Region +(.*?):", said) == ["(no name)"] * 2 and "Joined" not in said
    assert "joined or apart" in command("pre", "-e", "import part.msh bodies=2", status=2).stderr


def test_an_inner_body_becomes_solid_by_mouse(tmp_path, mesh):
    mesh(STRIP)
    with Pre(tmp_path, "case") as pre:
        pre.menu("File", "Import mesh...")
        pre.fill("part.msh")
        pre.wait_for_message("surface3: fluid")
        pre.choose("Materials")
        pre.answer("Make a region solid...", None, "surface2")
        pre.wait_for_message("> material assign 1 surface2")
        pre.choose("3  Boundaries")
        pre.choose("All that remain", "length 14")


@pytest.mark.parametrize("shape, length", [
    ('material assign 1 "ABS(X-2.5)<0.5 .AND. ABS(Y-1.5)<0.5 .AND. Z<2"', 1),  # a post
    ('element delete "ABS(X-2.5)<0.5 .AND. ABS(Y-2)<1"', 2),  # a bar from wall to wall
    ('element delete "ABS(X-2.5)<0.5 .AND. Z<1"', HYDRAULIC),  # a rib
    ('element delete "ABS(X-2.5)<0.5 .AND. (ABS(Y-2)>1 .OR. ABS(Z-1.5)>0.5)"', HYDRAULIC),
    ("box 2,3 1,2 3,4", HYDRAULIC)], ids=["post", "bar", "rib", "orifice", "recess"])
def test_the_length_in_a_duct_with_an_obstacle(command, shape, length):
    said = command("pre", "-e", f"{DUCT} {shape}; bc X=0 VELOCITY 2, 0, 0; bc X=6 OUTFLOW;"
                   "bc rest WALL; set VISCOS=0.1; numbers").stdout
    assert float(re.search(r"(?m)^Re +(\S+)", said)[1]) == pytest.approx(20 * length, rel=1e-3)


def test_a_cylinder_from_wall_to_wall_gives_its_diameter(command):
    said = command("pre", "-e", "ogrid 0.05 0.2 2 1; extrude 0,0.41; bc X=0.2 OUTFLOW;"
                   "bc X=-0.2 VELOCITY 1, 0, 0; bc rest WALL; numbers").stdout
    assert np.isclose(float(re.search(r"(?m)^L +(\S+)", said)[1]), 0.1)


def test_a_form_changes_only_the_properties_that_are_entered(tmp_path):
    with Pre(tmp_path, "case") as pre:
        pre.command("equation heat on; box 0,2:2 0,1; material assign -1 1; material assign 3 2;"
                    "material set 3 CONDUCT=16 RHOCP=4e6")
        pre.choose("Materials")
        pre.answer("Thermal...", None, None, None, 500)
        pre.answer("Fluid...", None, 0.25)
        said = "\n".join(pre.command("set DENSITY=7; materials"))
        water, _, steel = said.split("Material ")[1:]
        assert "VISCOS = 0.25" in water and "DENSITY = 7" in water
        assert [float(value) for value in re.findall(r"= (\S+)", steel)] == [16, 4e6, 500]
        assert not any("no element" in line for line in pre.messages())
        assert "no element is of material 0" in pre.command("material set 0 VISCOS=2")[0]
