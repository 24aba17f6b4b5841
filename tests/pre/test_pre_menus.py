"""Every menu item and panel button of pre's window, used by mouse and keyboard.

Each test takes some menus or panels, and fails if they offer an item that it has not used.
"""
import re
import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image

from conftest import ROOT
from window_of_pre import Pre


class Tour(Pre):
    def __init__(self, folder):
        super().__init__(folder, "case")
        self.folder, self.offered, self.used = folder, set(), set()

    def done(self, action, answers=None):
        """Acts, fills in any form, and returns what the command said, which must be no error."""
        before = len(self.messages())
        action()
        if answers is not None:
            self.fill(*answers)
        self.wait(lambda: any(line[:2] == "> " for line in self.messages()[before:]), "a command")
        said = "\n".join(self.messages()[before:])
        assert "Error" not in said
        return said

    def use(self, item, *answers):
        """`item` is a button, or "MENU > ENTRY"."""
        menu, _, label = item.rpartition(" > ")
        if menu:
            self.click_widget(self.find(menu, ("cascade",)))
        widget = self.find(label, ("entry",)) if menu else self.scroll_to(label)
        beside = self.visible("entry") if menu else self.panel()
        self.offered |= {w.text for w in beside if widget in beside}
        self.used.add(label)
        said = self.done(lambda: self.click_widget(widget), answers if "..." in label else None)
        self.wait(lambda: not self.visible("entry"), "the menu's closing")
        return said

    def at(self, *points, answers=None):
        return self.done(lambda: [self.click_at(*point) for point in points], answers)

    def ask(self, line):
        return "\n".join(self.command(line))

    def has(self, elements, measure):
        found = re.search(r"Elements +(\d+).*\n\w+ +(\S+)", said := self.ask("info"))
        assert (int(found[1]), float(found[2])) == (elements, pytest.approx(measure, rel=2e-4))
        assert "touch" not in said and "inverted" not in said

    def saved(self):
        self.use("Save")
        return (self.folder / "case.rea").read_text()

    def changes_picture(self, item, *answers):
        self.point_at(self.find("status"))
        before = self.screenshot("picture").tobytes()
        self.use(item, *answers)
        self.wait(lambda: self.screenshot("picture").tobytes() != before, f"the effect of {item}")

    def unused(self):
        return self.offered - self.used


def test_equations_and_switches(tmp_path):
    shutil.copy(ROOT / "examples/problem2/problem2.rea", tmp_path)
    with Tour(tmp_path) as pre:
        def words():
            return pre.command("parameters")[0]
        for label, word in [("3-D", "THREE"), ("Axisymmetric", "AXISYMMETRIC"), ("2-D", "TWO"),
                            ("Advection", "NAVIER"), ("Turbulence model", "TURBULENT"),
                            ("Heat transfer", "HEAT"), ("Moving geometry", "MOVING"),
                            ("Elasticity", "ELASTICITY")]:
            assert word not in words()
            pre.use(label)
            assert word in words()
        for label in ("Elasticity", "Stress formulation", "Split formulation", "Characteristics",
                      "With convection", "Mean age of the fluid"):
            pre.use(label)
        pre.use("Passive scalars...", 1)
        pre.use("Scalar 1...", 0.125, 3, "off", "temperature")
        pre.click_widget(pre.find("Switches", ("cascade",)))
        switches = [w.text for w in pre.wait(lambda: pre.visible("entry"))]
        pre.xdotool("key", "Escape", "Escape")
        pre.wait(lambda: not pre.visible("entry"))
        for label in switches:
            pre.use("Switches > " + label)
        text = pre.saved()
        others = [label.split(":")[0] for label in switches]
        for name in ["IFSTRS", "IFSPLIT", "IFCHAR", "IFAGE"] + others:
            assert re.search(rf" T +{name}|{name} = T", text), name
        assert "0.125" in text and "IFMHD" not in "".join(switches)
        for label in ("Fluid flow", "Darcy flow", "Unsteady"):
            pre.use(label)
        assert words().startswith("STEADY TWO DIMENSIONAL DARCY")
        pre.use("Read parameters...", "problem2.rea")
        pre.use("Discard")
        assert words() == "UNSTEADY TWO DIMENSIONAL NAVIER-STOKES AND HEAT TRANSFER"
        assert not pre.unused()


def test_building_by_clicks(tmp_path):
    with Tour(tmp_path) as pre:
        pre.command("box 0,3:3 0,1; grid spacing 0.25; zoom 0.6")
        pre.find_scale()
        pre.use("Add element")
        pre.at((0, 1), (1, 1), (1, 2), (0, 2))
        pre.use("Modify element")
        pre.at((1, 2), (1, 1.5))
        pre.has(4, 3.75)
        pre.use("Delete element")
        pre.at((0.5, 1.3))
        pre.use("Make sine wave")
        pre.at((0.5, 0.97), answers=(1, 0.2, "PI"))
        pre.has(3, 3 + 0.4 / np.pi)
        pre.use("Straighten curve")
        pre.at((0.5, 1.17))
        pre.use("Make spline")  # the slopes are 1/4 and -1/4, as of the parabola x (1 - x) / 4
        pre.at((1.5, 0.97), (0, 0.5), (3, 0.5))
        pre.has(3, 3 + 1 / 24)
        pre.use("Undo")
        pre.use("Make circle")
        pre.at((2.97, 0.5), answers=[1])
        area = 3 + np.pi / 6 - np.sqrt(3) / 4
        for label, points, elements in [("Picture frame", [(1, 0)], 7),
                                        ("Spider web", [(2.5, 0.5)], 11),
                                        ("Zipper", [(0.5, 1)], 13)]:
            pre.use(label)
            pre.at(*points, answers=[0.5])
            pre.has(elements, area)
        pre.command("new; box 0,3 0,1; zoom out")
        pre.find_scale()
        pre.use("Corner frame")
        pre.at((1, 0.5), (0.05, 0.05), answers=[0.3])
        pre.use("Refine all")
        pre.has(12, 3)
        pre.changes_picture("Quality")
        pre.changes_picture("Elements")

        pre.command("extrude 0,1")
        assert "level 2 2" in pre.use("New level on top...", 2)
        pre.use("Down level")
        pre.use("Split floor...", 0.25)
        pre.has(24, 3)
        for label in ("Up level", "Ceiling", "Isometric", "Plan"):
            pre.changes_picture(label)
        assert not pre.unused()


def test_mesh_grid_and_view_menus(tmp_path):
    with Tour(tmp_path) as pre:
        for item, answers, elements, measure in [
                ("Box...", ("0,2:2", "1,2"), 2, 2),
                ("Element by coordinates...", ("2,1", "3,1", "3,2", "2,2"), 3, 3),
                ("Delete elements...", ["X<1"], 2, 2),
                ("Translate...", ("2,0", 1), 4, 4),
                ("Mirror...", ("y", 2), 8, 8),
                ("Scale...", ["0.5,1"], 8, 4),
                ("Deform...", ["X = 2*X"], 8, 8)]:
            pre.use("Mesh > " + item, *answers)
            pre.has(elements, measure)
        for start, item, answers, elements, measure in [
                ("box 0,1:2 1,2", "Wall layers...", ("top", 2), 6, 1),
                ("box 0,1 1,2", "Revolve about x...", ["0,90:6"], 6, 0.75 * np.pi),
                ("", "Annulus...", ("1,2", "0,90:2"), 2, 0.75 * np.pi),
                ("annulus 1,2 0,90", "Rotate...", (90, None, None, 3), 4, 3 * np.pi),
                ("", "O-grid round a circle...", (1, 2, 2, 1), 8, 16 - np.pi),
                ("", "O-grid in a pipe...", (1, 1, 1), 5, np.pi),
                ("box -1,1 -1,1", "Fit to a circle...", ["top"], 1, 3 + np.pi / 2),
                ("box -1,1 -1,1 -1,1", "Fit to a sphere...", ["all"], 1, 4 * np.pi * np.sqrt(3)),
                ("box 0,1 0,1", "Refine all...", [3], 9, 1),
                ("box 0,1 0,1", "Extrude...", ["0,2:2"], 2, 2)]:
            pre.command("new; " + start)
            pre.use("Mesh > " + item, *answers)
            if "Fit" in item:
                assert float(pre.command("info")[2].split()[1]) == pytest.approx(measure, rel=1e-2)
            else:
                pre.has(elements, measure)

        for item, *answers in [
                ["View > Plan of the level"], ["Grid > Cartesian"], ["Grid > Spacing...", 0.5],
                ["Grid > Polar"], ["Grid > Rings and spokes...", 6, 0.3],
                ["Grid > Type the scale..."], ["Grid > Normalized scale"], ["View > Zoom out"],
                ["View > Zoom x 2"], ["View > Zoom / 2"], ["View > Stretch y...", 2],
                ["View > Zoom by...", 0.5], ["Fit"], ["View > Quality"], ["View > Materials"],
                ["View > Conditions"], ["View > Mesh"], ["View > Isometric"],
                ["View > Transparency..."], ["View > Clipping plane...", "1,1,0", "0.4,0.4,0"],
                ["View > No clipping"], ["View > From a direction...", 20, 30]]:
            pre.changes_picture(item, *answers)
        for item in ("Hide the selection", "Show all", "Show only the selection"):
            pre.command("select ceiling")
            pre.changes_picture("View > " + item)
        pre.command("unhide; step mesh; view plan")
        pre.use("View > Define rectangle")
        pre.find_scale()
        assert "> zoom" in pre.at((0.2, 0.2), (0.8, 0.8))
        pre.use("Grid > Scale by mouse")
        assert "> scale factors" in pre.at((0.4, 0.5), (0.6, 0.5), answers=("0,0", 2))
        assert not pre.unused()


def test_file_edit_help_and_solve_menus(tmp_path):
    shutil.copy(ROOT / "examples/problem1/problem1.rea", tmp_path)
    (tmp_path / "beside.pre").write_text("box 0.6,0.6+width -0.6,0.6\n")
    with Tour(tmp_path) as pre:
        pre.use("Edit > Script variable...", "width", 2)
        pre.use("File > Run script...", "beside.pre")
        pre.use("File > Merge mesh...", "problem1.rea")
        pre.has(2, 3.84)
        pre.use("Edit > Undo")
        pre.has(1, 2.4)
        pre.use("Edit > Redo")
        pre.use("File > Save as...", "pair.rea")
        pre.use("File > Save picture...", "pair.png")
        assert Image.open(tmp_path / "pair.png").size == (900, 640)
        pre.use("Edit > Begin again")
        assert "no mesh" in pre.ask("info")
        pre.use("File > Open...", "pair.rea")
        pre.use("Discard")
        pre.has(2, 3.84)
        pre.use("File > New session...", "other")
        assert "2 elements" in pre.use("File > Import mesh...", "pair.rea")
        pre.use("File > Read previous parameters...", "problem1.rea")
        pre.use("Discard")
        pre.use("File > Build from file...", "problem1.rea")
        assert "1 element " in pre.use("Discard")
        pre.use("Edit > Named constant...", "HOT", "3*width")
        pre.use("Help > Commands")
        assert "spider web" in " ".join(pre.reader())
        pre.use("Help > Search help")
        pre.use("Help > Close help or log")
        pre.use("Help > Lines of messages...", 5)
        for label, part in [("Summary", "Area"), ("Show parameters", "HOT          6"),
                            ("Show materials", "CONDUCT = 2"),
                            ("Show boundaries", "INSULATED"), ("Show options", "> options")]:
            assert part in pre.use("Help > " + label)
        pre.command("refine")
        assert "Wrote other.rea" in pre.use("File > Save")
        assert "ready" in pre.use("Solve > Check") and "ready" in pre.use("Check")
        for item, answers, ranks in [("Run", [], "1 rank"), ("Run in parallel...", [2], "2 ranks")]:
            pre.does(lambda: pre.use("Solve > " + item, *answers), "has ended. Verdict: ok.")
            assert ranks in (tmp_path / "other.log").read_text()
        assert "Stop" in pre.greyed() and "no run that was started here" in pre.ask("stop")
        assert "> monitor" in pre.use("Solve > Plots and verdict")
        assert "no fluid moves" in pre.use("Solve > Dimensionless numbers")
        assert "> set REFLENGTH=2" in pre.use("Edit > Reference scales...", 2)
        pre.use("Help > Log of the run")
        for key, command in [("ctrl+z", "undo"), ("ctrl+y", "redo"), ("ctrl+s", "save")]:
            assert pre.done(lambda: pre.xdotool("key", key)).startswith("> " + command)
        pre.use("Solve > Open post")
        pre.wait(lambda: subprocess.run(["xdotool", "search", "--classname", "^post$"],
                                        env=pre.environment, capture_output=True).stdout, "post")
        # See test_pre_window.py and test_pre_runs.py.
        assert pre.unused() == {"Stop", "Continue", "Run longer...", "Exit, saving", "Quit"}


def test_materials(tmp_path):
    with Tour(tmp_path) as pre:
        pre.command("equation heat on elasticity on; scalars 2; box 0,3:3 0,1")
        pre.use("Materials")
        pre.find_scale()
        pre.use("Select by click...", 2)
        pre.at((2.5, 0.5))
        pre.use("Select by rule...", -1, "X<1")
        pre.use("Name a material...", 2, "red copper")
        pre.use("Thermal...", "red copper", "1 + TEMP", 3, 4)
        pre.use("Fluid...", -1, 0.5, 7)
        pre.use("Elastic...", 0, 9)
        pre.use("Fibres...", 0, 5, "-Y", "X", "scalar1")
        pre.use("Pores and others...", 0, "EXCHANGE2", 6, "scalar1")
        _, oil, water, copper = pre.use("Show").split("Material ")
        assert "VISCOS = 0.5" in oil and "DENSITY = 7" in oil
        for part in ("YOUNG = 9", "scalar1      ANISO = 5", "FIBREX = -Y", "EXCHANGE2 = 6"):
            assert part in water
        assert "red copper: 1 el" in copper and "CONDUCT = 1 + TEMP" in copper
        pre.use("Back to the parameters...", 2)
        assert "TEMP" not in pre.use("Show")
        assert "assign 3 'red copper'" in pre.use("Make a region solid...")
        assert not pre.unused()


def test_every_condition(tmp_path):
    with Tour(tmp_path) as pre:
        pre.command("dimension axisymmetric; equation heat on stress on moving on turbulence on;"
                    "box 0,2:2 1,2; material assign -1 2")
        pre.use("3  Boundaries")
        pre.find_scale()
        for field, kinds in [
                ("velocity", {
                    "Symmetry": "SYMMETRY", "Axis": "AXIS", "Outflow...": "OUTFLOW PA = 2",
                    "Normal outflow...": "OUTFLOW/N PA = 2", "Wall": "WALL",
                    "Turbulent wall...": "WALL UX = 2", "Velocity...": "VELOCITY UX = 2",
                    "Local velocity...": "UN = 2", "Traction...": "TRACTION TRX = 2",
                    "Local traction...": "TRN = 2", "Shear...": "SHEAR TRX = 2",
                    "Local shear...": "TR1 = 2", "Moving wall...": "MOVING WALL UX = 2",
                    "Free surface...": "FREE SURFACE PA = 2", "Melting front": "MELTING FRONT"}),
                ("temperature", {
                    "Outflow": "OUTFLOW", "Insulated": "INSULATED", "Temperature...": "TEMP = 2",
                    "Flux...": "FLUX = 2", "Convection...": "CONVECTION TINF = 2",
                    "Radiation...": "RADIATION TINF = 2",
                    "Inlet temperature...": "INLET-TEMP TEMP = 2",
                    "No condition": "no condition"})]:
            pre.use(field)
            pre.at((0.5, 2))
            for label, words in kinds.items():
                pre.use(label, 2)
                assert re.search(f"{field} .*{words}", pre.at((0.5, 2)))
        pre.use("Internal: melting front...", 0.5, "3 + 4")
        pre.at((1, 1.5))
        pre.use("velocity")
        pre.use("Internal: fluid layer...", 0.25)
        pre.at((1, 1.5))
        pre.xdotool("key", "Escape")
        pre.done(lambda: pre.click_widget(pre.row("left")))
        pre.use("Periodic")
        assert "PERIODIC" in pre.ask("bc show right")
        pre.use("By rule...", "Y=1")
        pre.use("Name the selection...", "base")
        assert pre.use("All that remain").split("\n")[1] in pre.use("Entire level")
        pre.use("Wall")
        pre.command("select base")
        pre.use("Mesh motion...", "slide")
        text = pre.saved()
        assert text.count("\n+W ") == 2
        assert re.search(r"MSI.* 0\.25", text) and re.search(r"MLI.* 0\.5.* 7", text)
        assert pre.unused() == {"Single faces", "Feature angle..."}  # see test_picking_window.py


def test_options(tmp_path):
    (tmp_path / "flow.csv").write_text("0,1\n1,2\n2,1\n")
    with Tour(tmp_path) as pre:
        pre.command("equation heat on; scalars 1; box 0,2:2 0,1")
        pre.use("4  Options")
        pre.find_scale()
        pre.use("Initial conditions")
        pre.use("Function...", "Y*(1 - Y)", None, "MAX(X, Y)", 2)
        pre.use("Presolve...", "T")
        pre.use("Add a file...", "old run", "U P")
        pre.use("Initial time...", 5)
        for part in ("UX = Y*(1 - Y)", "TEMP = MAX(X, Y)", "PRESOLVE T", '"old run" U P TIME=5'):
            assert part in pre.use("List")
        pre.use("Delete a file...", 2)
        assert "old run" not in pre.use("List")
        pre.use("Default = 0")
        assert pre.use("List") == "> options"

        pre.use("Drive force")
        pre.use("Specify body force...", "SIN(TIME)", None, "X")
        assert "FFX = SIN(TIME)" in pre.use("List")
        pre.use("No body force")
        assert "FFX" not in pre.use("List") and "QVOL = X" in pre.use("List")

        pre.use("History")
        pre.use("Enter point")
        pre.at((0.5, 0.5))
        pre.use("Point with fields...", "T1")
        pre.at((1.5, 0.5))
        pre.use("Probe")
        pre.at((1, 0.5), answers=["mid"])
        pre.use("Delete point...", 1)
        assert re.search(r"1: +T1 +near \(1\.[45].*\nProbe mid at \(1, 0.5\)", pre.use("List"))
        pre.use("Delete probe...")
        pre.use("Probe by coordinates...", "edge", "2,0.25")
        assert "Probe edge at (2, 0.25)" in pre.use("List")
        pre.use("Delete probe...")
        assert "mid" not in pre.use("List")

        pre.use("Objects and integrals")
        pre.use("Add faces...", "the lid")
        pre.at((0.5, 1))
        pre.command("pick faces")
        pre.use("Add a boundary...", "base", "bottom")
        pre.use("Delete faces...", "base")
        pre.at((0.5, 0))
        pre.use("On the lid")
        pre.use("On base")
        text = pre.saved()
        assert re.search(r"2 faces in the object +the lid\n(.*\n)* +1 faces in the object", text)
        pre.use("Delete object...", "the lid")
        assert pre.use("List").endswith("Integrals over base\nObject base")

        pre.use("Output")
        for label in ("coordinates", "pressure", "velocity", "temperature", "scalar1"):
            pre.use(label)
            was, text = text, pre.saved()
            assert text != was

        pre.use("Tables and vessels")
        pre.use("Table...", "Q", "flow.csv", "FIT=linear")
        pre.use("Inflow...", "left", "Q(TIME)", "flat")
        pre.use("Outlet...", "right", 3, 0.5, 40)
        for part in ("flow.csv", "Q(TIME)", "flat", "RD = 40"):
            assert part in pre.use("List")
        for kind in ("outlet", "inflow", "table"):
            pre.use(f"Delete {kind}...")
        assert pre.use("List") == "> vessels"

        pre.use("Particles")
        pre.changes_picture("Release a row...", "dye", "0.2,0.1", "0.2,0.9", 5)
        assert "0.2,0.1 to=0.2,0.9 count=5" in pre.use("List")
        pre.use("Delete particles...")
        assert pre.use("List") == "> particles"
        assert not pre.unused()


def test_keys_and_gestures(tmp_path):
    with Tour(tmp_path) as pre:
        def moves_picture(action):
            before = pre.screenshot("picture").tobytes()
            action()
            pre.wait(lambda: pre.screenshot("picture").tobytes() != before, "a new picture")
        pre.command("box 0,2:2 0,1 0,2:2; step materials")
        moves_picture(lambda: pre.drag((300, 300), (400, 320)))
        pre.command("view plan")
        pre.find_scale()
        width = pre.pixel(1, 0)[0] - pre.pixel(0, 0)[0]
        for action, factor in [(lambda: pre.xdotool("key", "plus"), 2),
                               (lambda: pre.click(300, 300, button=4), 2.5),
                               (lambda: pre.xdotool("key", "minus"), 1.25),
                               (lambda: pre.xdotool("key", "Home"), 1)]:
            action()
            pre.find_scale()
            assert pre.pixel(1, 0)[0] - pre.pixel(0, 0)[0] == pytest.approx(factor * width, 1e-3)
        pre.xdotool("key", "Prior")
        pre.use("3  Boundaries")
        pre.use("Single faces")
        pre.at((0.5, 0))
        pre.xdotool("keydown", "shift")
        pre.click_at(1.5, 0)
        pre.xdotool("keyup", "shift")
        assert " plus " in pre.use("Wall")
        pre.use("Undo")
        pre.use("Redo")
        assert "WALL (2 sides)" in pre.ask("bc show bottom")
        assert "> bc show bottom" in pre.done(lambda: pre.xdotool("key", "Up", "Return"))
        pre.done(lambda: pre.xdotool("key", "F1"))
        assert "spider web" in " ".join(pre.reader())
        pre.does(lambda: pre.xdotool("key", "F5"), "The run did not start")
        pre.changes_picture("1  Equations")
