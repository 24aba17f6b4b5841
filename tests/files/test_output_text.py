"""Names and annotations stay text in each format: other programs parse them back."""
import csv
import shutil
import subprocess
from xml.etree import ElementTree

import meshio
import pytest

from conftest import ROOT

WORDS = ['") show (%s \\ <a href="x">&amp;</a>', "%%EOF ]]> /Name, 100% café"]


@pytest.fixture(autouse=True)
def case(tmp_path):
    shutil.copytree(ROOT / "tests/fuzz/samples/session", tmp_path, dirs_exist_ok=True)


def draw(command, name, title, note):
    command("post", "case", "-e", f"title '{title}'; annotate 0.05 0.5 '{note}'", "-o", name)


@pytest.mark.parametrize("name", ["a.ps", "a.eps", "a.pdf"])
def test_postscript_and_pdf(command, tmp_path, name):
    draw(command, name, *WORDS)
    done = subprocess.run(["gs", "-q", "-dSAFER", "-sDEVICE=txtwrite", "-o", "-", name], check=True,
                          cwd=tmp_path, capture_output=True, encoding="utf-8")
    for words in WORDS:
        assert words.replace(" ", "") in done.stdout.replace(" ", "")


def test_svg(command, tmp_path):
    """Cairo draws each letter as a shape, so any text gives the tags of plain letters."""
    def tags(name, *words):
        draw(command, name, *words)
        found = [element.tag for element in ElementTree.parse(tmp_path / name).iter()]
        return set(found), sum(tag.endswith("}use") for tag in found)

    kinds, letters = tags("odd.svg", *WORDS)
    assert tags("plain.svg", *(words[:-1].translate(dict.fromkeys(range(256), "n"))
                               for words in WORDS)) == (kinds, letters - 2)


def test_the_files_of_a_series(command, tmp_path):
    command("post", "case", "--vtk", 'a\n<é> & "%s.pvd')
    name = ElementTree.parse(tmp_path / 'a <é> & "%s.pvd').find(".//DataSet").get("file")
    assert name == 'a <é> & "%s00001.vtu' and (tmp_path / name).exists()


def test_vtk(command, tmp_path):
    quantity = 'IF(x<1,ux,uy) ! "é" & %\t>'
    command("post", "case", "-e", f"save a.vtu '{quantity}' 'x !\x01'")
    assert {quantity, "x !?"} <= set(meshio.read(tmp_path / "a.vtu").point_data)


@pytest.mark.parametrize("plot, cell", [
    ("""format profile; quantity 'MAX(ux,uy) ! ";\t%'""", 'MAX(ux,uy) ! ";\t%'),
    ("format profile; quantity -ux", "'-ux"),
    ("format profile; quantity +ux", "'+ux")])
def test_csv(command, tmp_path, plot, cell):
    command("post", "case", "-e", f"line 0,0.5 2,0.5; {plot}; save a.csv")
    with open(tmp_path / "a.csv", newline="") as stream:
        heading, *rows = csv.reader(stream)
    assert heading[-1] == cell and {len(row) for row in rows} == {len(heading)}


def test_the_summary_of_a_sweep(command, tmp_path):
    command("pre", "case", "-e", """probe '@a,"b' 1.5,0.5; object add =1+1 top; integral =1+1""")
    command("neksweep", "case", "BETAG=0,1", "-o", "sweep")
    with open(tmp_path / "sweep/summary.csv", newline="") as stream:
        rows = list(csv.DictReader(stream))
    assert float(rows[1]["""'@a,"b.ux"""]) > 0 and rows[1]["folder"] == "BETAG_1"
    assert float(rows[1]["'=1+1.area"]) > 2
    said = command("post", "sweep/summary.csv", "-e", "quantity 1", "-o", "a.svg", status=2).stderr
    assert """ @a,"b.ux """ in said
