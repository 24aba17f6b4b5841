"""Columns with any names, long histories and series, and the limits of a picture."""
import numpy as np
import pytest
from PIL import Image
from pytest import approx

from fields import printed, read_csv

NAMES = ["3-lid.area", "lid.area", "Lid.area", "tête.fx", "a.b.c", "v(1).fx", "x=1.fy", "[a].fx",
         "2*lid.area", "it's.fx"]
ROD = ("equation flow off heat on unsteady on; box 0,1:1 0,1:1; bc left TEMP 1;"
       "bc rest INSULATED; set DT=-0.01 NSTEPS=1;")


@pytest.fixture
def plotted(command, solve, tmp_path):
    """plotted("commands") returns the last value of the curve. Column k holds 10 + k."""
    solve(ROD)
    row = " ".join(str(10 + k) for k in range(len(NAMES)))
    (tmp_path / "case.his").write_text(f"# time {' '.join(NAMES)}\n1 {row}\n2 {row}\n")

    def run(commands):
        command("post", "case", "-e", commands + "; save a.csv")
        return read_csv(tmp_path / "a.csv")[1, -1]
    return run


@pytest.mark.sanitize
def test_a_name_is_its_column(plotted):
    for k, name in enumerate(NAMES):
        assert plotted(f"history {name}") == plotted(f'integral "{name}"') == 10 + k
        assert plotted(f"history 3*[{name}]-time") == 3 * (10 + k) - 2
    assert plotted("history") == 10
    assert plotted("history 3-[lid.area]") == plotted("history 3 - lid.area") == -8
    assert plotted("history A.B.C + tête.fx") == 27


def test_the_columns_of_a_sweep(command, tmp_path):
    """Each picture is that of the column's value, given as a formula of the key."""
    (tmp_path / "summary.csv").write_text(
        "K,status,time,2-k,hot end.q,Hot end.q\n1,ok,1,5,7,9\n2,ok,1,10,14,18\n")

    def picture(commands):
        command("post", "summary.csv", "-e", commands + "; label y; size 200,150", "-o", "a.png")
        return (tmp_path / "a.png").read_bytes()
    assert picture("") == picture("quantity 2-k") == picture("quantity 5*K")
    assert picture("quantity Hot end.q") == picture("quantity [hot end.q] + 2*K")
    assert picture("quantity Hot end.q") == picture("quantity 9*K") != picture("")


@pytest.mark.parametrize("formula, words", [("4*3-lid.area", "[3-lid.area]"),
                                            ("LID.AREA", "more than one"),
                                            ("[no-such]", "'no-such' is not")])
def test_a_doubtful_name_is_refused(plotted, command, formula, words):
    assert words in command("post", "case", "-e", f"history {formula}; plot", status=2).stderr


def test_a_thinned_curve_keeps_its_spikes(command, solve, tmp_path):
    """Single rows among 50,000 reach as far as they do among 500."""
    solve(ROD)
    reaches = []
    for count in (501, 50001):
        values = np.zeros(count)
        values[count // 5], values[count // 2] = 1, -0.5
        np.savetxt(tmp_path / "case.his", np.c_[np.linspace(0, 1, count), values],
                   header="time a.fx")
        command("post", "case", "-e", "history a.fx", "-o", "a.png")
        pixels = np.array(Image.open(tmp_path / "a.png").convert("RGB")).astype(int)
        rows = np.nonzero((pixels[..., 2] - pixels[..., 0] > 100).any(axis=1))[0]
        reaches.append((rows.min(), rows.max()))
    assert reaches[1] == approx(reaches[0], abs=2) and np.ptp(reaches[0]) > 500


def test_the_dumps_of_a_text_file_in_any_order(command, solve):
    solve(ROD + "bc all TEMP TEMP=100*TIME; set NSTEPS=4 IOSTEP=1")
    command("nekconvert", *[f"case0.f0000{k}" for k in (1, 2, 3, 4)], "all.txt")
    order = [3, 1, 4, 2]
    done = command("post", "all.txt", "-e", "".join(f"dump {k}; value 0,0.5;" for k in order))
    assert printed(done.stdout) == approx(order, rel=1e-5)


def test_a_picture_too_wide_is_refused_by_size(command, solve):
    solve(ROD)
    assert "32767" in command("post", "case", "-e", "size 100,8192 density=4", status=2).stderr
    command("post", "case", "-e", "size 8191,100 density=4")
