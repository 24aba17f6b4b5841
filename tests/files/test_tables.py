"""Tables in statements: their fits, and files as people save them."""
import numpy as np
import pytest
from pytest import approx

from lobatto.results import read_dump

pytestmark = pytest.mark.sanitize
ROD = "new; equation flow off heat on unsteady off; set NORDER=9; box -1,3:4 0,1; "
X, Y = [0, 0.5, 2], [1, -2.25, 1500]
CLEAN = "0 1\n0.5 -2.25\n2 1500\n"


@pytest.fixture
def sampled(command, tmp_path):
    """The points and values of a table, as the temperature on one side of a rod."""
    def run(content, entries=""):
        (tmp_path / "f.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        command("pre", "case", "-e",
                ROD + f"table F f.csv {entries}; bc bottom TEMP F(X); bc rest INSULATED")
        command("nek", "case")
        dump = read_dump(tmp_path / "case.fld")
        side = dump["X"][1] == 0
        return dump["X"][0][side], dump["T"][0][side]
    return run


@pytest.mark.parametrize("content, entries", [
    (CLEAN, ""),
    ("2 1.5D3\n.5\t-2.25 ! the least\n\n# the start\n0 +1", ""),
    ('\ufeffPatient 7, rest\r\n\r\n"t (s)","Q"\r\n"0","1"\r\n0.5, -2.25\r\n2,1500,\r\n,\r\n', ""),
    ("sep=;\n;Zeit;Fluss\n;0;1\n;0,5;\u22122,25\n;2;1500\u00a0\n", ""),
    ("t\tQ\r0\t1\r0,5\t-2,25\r2\t1500\r".encode("utf-16"), ""),
    ("\uff10 \uff11\n0.5 -2.25\n2 1500\n", ""),
    (",Q,t\n0,1,0\n1,-2.25,0.5\n2,1500,2\n", "COLUMNS=3 2"),
    ("3 5\n" + CLEAN, "FIT=linear")])
def test_linear(sampled, content, entries):
    x, values = sampled(content, entries)
    assert values == approx(np.interp(x, X, Y), abs=1e-10)


def test_spline(sampled):
    """The natural spline through (0, 0), (0.5, 1) and (2, 0) has the curvature -4 at the knot."""
    x, values = sampled("0 0\n0.5 1\n2 0\n", "FIT=spline")
    x = x.clip(0, 2)
    assert values == approx(np.where(x < 0.5, 7 * x / 3 - 4 * x**3 / 3,
                                     5 * (2 - x) / 3 - 4 * (2 - x)**3 / 9), abs=1e-12)


@pytest.mark.parametrize("content, entries", [("4 4\n0 0\n0.3 0.3\n1 1\n2 0\n", ""),
                                              ("1 1\n2 0\n", "PERIOD=2 MODES=4")])
def test_periodic(sampled, content, entries):
    """A triangular wave."""
    x, values = sampled(content, entries)
    assert values == approx(0.5 - 4 / np.pi**2 * (np.cos(np.pi * x) + np.cos(3 * np.pi * x) / 9))


@pytest.mark.parametrize("content, entries, message", [
    ("0;1,500\n1;2,250\n", "", "f.csv:1: the comma in this row may mark decimals or thousands"),
    ("0.5;1,5\n1;2\n", "", "as other numbers have points"),
    ("0,5,1,25\n1,5,2,5\n", "", "f.csv:1: this row has 4 columns"),
    ("t,Q\n0,\n1,2\n2,3\n", "", "f.csv:2: column 2 holds ''"),
    ("0 1\n1 N/A\n2 3\n", "", "f.csv:2: column 2 holds 'N/A'"),
    ("t,Q\nNaN,1\n1,2\n2,3\n", "", "f.csv:2: column 1 holds 'NaN'"),
    ("#DIV/0!,1\n1,2\n2,3\n", "", "f.csv:1: column 1 holds '#DIV/0!'"),
    ("0 1\n2 1\n1 1\n", "", "f.csv:3: 1 follows 2"),
    ("5 2\n" + CLEAN, "", "announces 5 points"),
    ("t Q\n", "", "fewer than two rows"),
    (CLEAN, "PERIOD=1", "its rows span 2"),
    (CLEAN, "FIT=cubic", "use linear, spline or periodic"),
    (CLEAN, "NODES=3", "FILE, FIT, MODES")])
def test_refusals(command, tmp_path, content, entries, message):
    (tmp_path / "f.csv").write_text(content)
    assert message in command("pre", "case", "-e", f"table F f.csv {entries}", status=2).stderr


def test_the_file_is_found_from_other_folders(sampled, command, tmp_path):
    sampled(CLEAN)
    command("neksweep", "case", "NORDER=3,4")
    (tmp_path / "f.csv").unlink()
    assert "f.csv of the table F does not exist" in command("nek", "case", status=2).stderr
    assert "table F: FILE = f.csv" in command("pre", "case", "-e", "vessels").stdout
