"""Several curves in one plot, measurements, lettering, panels and sizes on paper."""
import csv
import re
import subprocess

import numpy as np
import pytest
from PIL import Image
from pytest import approx

from fields import nodes, read_csv, write_dump

PROFILE = "format profile; quantity temp;"
BLUE, ORANGE = (0, 114, 178), (213, 94, 0)


@pytest.fixture
def post(command, tmp_path):
    """On a rectangle 2 by 1, run a has T = (1 + t) x + y at times 1 and 2, and run b has x**2."""
    x = nodes(lambda a, b: (2 * a, b), (2, 1), 4)
    for t in (1, 2):
        write_dump(tmp_path / f"a0.f0000{t}", x, time=t, step=t, T=lambda x, y: (1 + t) * x + y)
    write_dump(tmp_path / "b.fld", x, T=lambda x, y: x ** 2)
    return lambda commands, run=("a",), **options: command("post", *run, "-e", commands, **options)


def curves(path):
    """{heading: numbers} of a table whose columns may end early."""
    names, *rows = csv.reader(path.open())
    assert {len(row) for row in rows} == {len(names)}
    return {name: np.array([float(row[k]) for row in rows if row[k]])
            for k, name in enumerate(names)}


def labels(path):
    return [name.rsplit(": ", 1)[0] for name in curves(path)][::2]


def pixels(path):
    return np.array(Image.open(path).convert("RGB")).astype(int)


def poppler(*words):
    return subprocess.run(words, check=True, capture_output=True, text=True).stdout


def page(path):
    """A PDF's size in centimetres, and its blank margins in points."""
    size = re.search(r"Page size: +(\S+) x (\S+)", poppler("pdfinfo", path)).groups()
    poppler("pdftoppm", "-r", "144", "-singlefile", path, path)
    ink = pixels(f"{path}.ppm").min(axis=2) < 250
    rows, columns = np.nonzero(ink)
    blank = [columns.min(), ink.shape[1] - 1 - columns.max(), rows.min(), len(ink) - 1 - rows.max()]
    return np.array(size, float) * 2.54 / 72, np.array(blank) / 2


def frame(picture):
    """The left, right, top and bottom of the longest dark lines."""
    dark = picture.max(axis=2) < 110
    columns, rows = (np.nonzero(dark.sum(a) > 0.85 * dark.sum(a).max())[0] for a in (0, 1))
    return columns[0] + 0.5, columns[-1] - 0.5, rows[0] + 0.5, rows[-1] - 0.5


def drawn(path, colour):
    """The pixels of a colour, as parts of the frame from its lower left."""
    picture = pixels(path)
    left, right, top, bottom = frame(picture)
    rows, columns = np.nonzero(np.abs(picture - colour).sum(axis=2) < 30)
    assert len(rows) > 20
    return (columns - left) / (right - left), (bottom - rows) / (bottom - top)


# Curves -------------------------------------------------------------------------------------------

@pytest.mark.sanitize
def test_held_curves_keep_their_dump_and_stay_through_open(post, tmp_path):
    post(f"{PROFILE} title Three; line 0,0 2,0; dump 1; hold; dump 2; hold; open b; {PROFILE}"
         "resolution profile 5; save c.csv; save c.png; save c.post")
    table = curves(tmp_path / "c.csv")
    assert labels(tmp_path / "c.csv")[0].startswith("a, t = 1")
    x1, y1, x2, y2, x3, y3 = table.values()
    assert (len(x1), len(x3)) == (401, 5)
    assert y1 == approx(2 * x1) and y2 == approx(3 * x2) and y3 == approx(x3 ** 2, abs=1e-12)
    assert "title Three" in (tmp_path / "c.post").read_text()
    post("include c.post; save d.png", run=())
    assert np.array_equal(pixels(tmp_path / "c.png"), pixels(tmp_path / "d.png"))


def test_a_curve_that_was_just_held_is_not_there_twice(post, tmp_path):
    post(f"{PROFILE} for k 1 2; dump {{k}}; hold; end; hold; save times.csv;"
         "clear; quantity x; hold; quantity y; curve label='$y^+$'; save names.csv")
    assert labels(tmp_path / "times.csv") == ["t = 1", "t = 2"]
    assert labels(tmp_path / "names.csv") == ["x", "y^+"]


def test_a_held_scene_leaves_a_chart_and_its_table_as_they_were(post, tmp_path):
    post(f"{PROFILE} save plain.csv; save plain.png; format fill; hold; format profile;"
         "save held.csv; save held.png")
    assert (tmp_path / "held.csv").read_text().startswith("distance,x,y,temp")
    for kind in ("csv", "png"):
        assert (tmp_path / f"held.{kind}").read_bytes() == (tmp_path / f"plain.{kind}").read_bytes()


def test_sweeps_are_held_and_saved_like_other_curves(post, tmp_path):
    (tmp_path / "summary.csv").write_text(
        "K,B,status,time,f,folder\n1,0,done,0,3,a\n2,0,done,0,4,b\n"
        "3,0,done,0,8,c\n1,1,done,0,5,d\n")
    post("hold; layer remove 2; quantity 2*f; save c.csv; save c.png; save c.post",
         run=("summary.csv",))
    assert [list(column) for column in curves(tmp_path / "c.csv").values()] == [
        [1, 2, 3], [3, 4, 8], [1, 2, 3], [6, 8, 16], [1], [10]]
    post("include c.post; save d.png", run=())
    assert np.array_equal(pixels(tmp_path / "c.png"), pixels(tmp_path / "d.png"))


def test_curves_differ_in_their_dashes_too(post, tmp_path):
    post(f"{PROFILE} legend off; for k 1 6; line 0,{{k/7}} 2,{{k/7}}; hold; end; save c.svg")
    strokes = re.findall(r"stroke-width[:=]\"?1\.7[^>]*", (tmp_path / "c.svg").read_text())
    assert len({tuple(re.findall(r"dasharray[:=]\"?([\d., ]+)", text)) for text in strokes}) == 6


@pytest.mark.parametrize("commands, expected", [
    ("scale loglog; xrange 0.02 2; yrange 4e-4 4", lambda x: x),
    ("xrange 0 2; yrange 0 4; reverse y", lambda x: 1 - x ** 2),
    ("xrange 2 0; range 0 4", lambda x: (1 - x) ** 2),
    ("scale logx; xrange 0.2 2; yrange 0 4", lambda x: 100 ** (x - 1))])
def test_where_the_axes_put_a_parabola(post, tmp_path, commands, expected):
    post(f"{PROFILE} {commands}; save c.png", run=("b",))
    x, y = drawn(tmp_path / "c.png", BLUE)
    assert np.ptp(x) > 0.98 and y == approx(expected(x), abs=0.012)


def test_what_a_logarithmic_axis_cannot_show_is_told(post):
    said = post("format profile; quantity x - 0.9; resolution profile 11; scale logy; save c.png")
    assert "leaves out 5 of the 11 points" in said.stderr
    assert post(f"{PROFILE} scale logy; save c.png").stderr.count("leaves out") == 0
    assert "positive" in post("format profile; quantity -1-x; scale logy; save c.png",
                              status=2).stderr


@pytest.mark.parametrize("power, left", [("x**8", True), ("(2-x)**8", False)])
def test_the_legend_keeps_clear_of_the_curves(post, tmp_path, power, left):
    post(f"format profile; quantity {power}; hold label=one; curve formula 0 label=two colour=C1;"
         "save c.png")
    x, y = drawn(tmp_path / "c.png", ORANGE)
    assert np.all((x[y > 0.5] < 0.5) == left) and np.any(y > 0.5)


def test_a_formula_spans_the_axis_or_its_own_limits(post, tmp_path):
    post(f"{PROFILE} let kappa = 0.4; curve formula log(x)/kappa + 5 from=0.5 to=30;"
         "curve formula distance**2; save c.csv")
    *_, x, y, x2, y2 = curves(tmp_path / "c.csv").values()
    assert (x[0], x[-1]) == approx((0.5, 30)) and y == approx(np.log(x) / 0.4 + 5)
    assert (x2[0], x2[-1]) == approx((0, 30)) and y2 == approx(x2 ** 2)


# Measurements -------------------------------------------------------------------------------------

@pytest.mark.parametrize("text, options", [
    ("y,u\n0.5,1.25\n2,-3\n", ""),
    ("0.5 1.25\n\n2 -3 # the last\n", ""),
    ("\ufeffy (mm);u (m/s)\r\n0,5;1,25\r\n1;\r\n2;\u22123\r\n;\r\n", "x=y 'y=u (m/s)'"),
    ('sep=,\n"note","y","u"\n"a, b","0,5","1,25"\nc,1,#N/A\nd,2,-3\n', ""),
    ("Run 7\nRe\t100\nu\tT\ty\n[m/s]\t[K]\t[m]\n1.25\t\t0.5\n-3\t300\t2\n", "x=y y=U"),
    ("% Moser\n%   y    y+    U\n% -----\n  5e-1  9  1.25\n  2  8  -3\n", "y=U"),
    ("y,100,400\n0.5,7,1.25\n2,8,-3\n", "y=400"),
    (",,\n,y [mm],u\n,500,2.5\n,2000,-6\n", "x=y/1000 y=u/2")])
def test_measurements_as_people_save_them(post, tmp_path, text, options):
    (tmp_path / "m.csv").write_text(text, newline="")
    post(f"curve read m.csv {options}; save c.csv", run=())
    assert read_csv(tmp_path / "c.csv").tolist() == [[0.5, 2], [1.25, -3]]


@pytest.mark.parametrize("text, options, message", [
    ("y,u\n0.1,2 m/s\n0.2,3\n0.3,4\n", "", "m.csv:2: column 2 holds '2 m/s'"),
    ("y,u\nabout 0.1,2\n0.2,3\n", "", "m.csv:2: column 1 holds 'about 0.1'"),
    ("y,u\n0.1,2\n0,2,3,5\n", "", "m.csv:3: this row has 4 cells"),
    ("y u v\n1 2 3\n2 4\n", "", "m.csv:3: this row has 2 cells"),
    ("y;u\n1;1,250\n2;2,500\n", "", "m.csv:2: the comma"),
    ("y,u\n1,2\n", "y=w", "1: y, 2: u"),
    ("y,u\n", "", "m.csv:1: no row")])
def test_doubtful_measurements_are_refused(post, tmp_path, text, options, message):
    (tmp_path / "m.csv").write_text(text)
    assert message in post(f"curve read m.csv {options}", status=2).stderr


def test_error_bars_have_their_length_and_gaps_are_told(post, tmp_path):
    (tmp_path / "m.csv").write_text("x,y,dy\n1,5,2\n3,,\n")
    said = post("curve read m.csv error=dy; xrange 0 4; yrange 0 10; save c.png", run=())
    assert "1 of the 2 rows" in said.stderr
    x, y = drawn(tmp_path / "c.png", BLUE)
    assert (x.mean(), y.min(), y.max()) == approx((0.25, 0.3, 0.7), abs=0.004)


# Lettering ----------------------------------------------------------------------------------------

def test_formulas_are_set_and_ordinary_text_stays(post, tmp_path):
    post(r"let n = 7; title T_in a<b&c, $5 and $6; xlabel $\tau_{wall} = {n}$;"
         r"annotate 0.1 0.5 $10^{12}$ µm; label $\Delta\theta$; save c.pdf")
    words = {word: tuple(map(float, box)) for *box, word in re.findall(
        r'yMin="(\S+)" xMax="\S+" yMax="(\S+)">(.*)</word>',
        poppler("pdftotext", "-bbox", tmp_path / "c.pdf", "-"))}
    text = "".join(poppler("pdftotext", "-raw", tmp_path / "c.pdf", "-").split())
    for expected in ("T_ina<b&c,$5and$6", "τwall=7", "1012µm", "Δθ"):
        assert expected in text
    assert words["12"][1] < words["10"][1] - 2
    fonts = poppler("pdffonts", tmp_path / "c.pdf").splitlines()[2:]
    assert fonts and all(line.split()[-5] == "yes" for line in fonts)


@pytest.mark.parametrize("commands, message", [
    (r"xlabel $\alpa$", r"did you mean \alpha?"), ("title '$x^{2$'", "not closed"),
    ("annotate 0 0 $x_a_b$", "two subscripts"), (r"curve label=$\frac{1}$", "nothing to act on"),
    ("size 8.5 6", "8.5cm"), ("panel 2", "panels ROWS"), ("curve colour=mauve", "#RRGGBB"),
    ("panels 2 2; panel 1 columns=2; panel 2", "overlap"),
    ("size 2cm 2cm; font 20pt; save c.pdf", "does not fit")])
def test_refusals(post, commands, message):
    assert message in post(commands, status=2).stderr


# The page -----------------------------------------------------------------------------------------

@pytest.mark.parametrize("commands, size", [
    (f"{PROFILE} size 8.5cm 60mm", [8.5, 6]), ("size 3in", [7.62]),
    ("format fishnet; size 12 cm; font 8pt", [12]), ("", []), (PROFILE, [])])
def test_a_pdf_has_its_size_and_no_blank_margins(post, tmp_path, commands, size):
    post(f"{commands}; save c.pdf")
    measured, blank = page(tmp_path / "c.pdf")
    assert measured[:len(size)] == approx(size, abs=1e-3) and blank.max() <= 2


def test_lettering_in_points_and_dots_per_inch(post, tmp_path):
    post(f"{PROFILE} size 10cm 5cm dpi=254; font 8pt; xlabel HH; save c.png; save c.pdf")
    picture = Image.open(tmp_path / "c.png")
    assert picture.size == (1000, 500) and picture.info["dpi"] == approx((254, 254))
    left, right = re.search(r'xMin="(\S+)" \S+ xMax="(\S+)" \S+>HH<',
                            poppler("pdftotext", "-bbox", tmp_path / "c.pdf", "-")).groups()
    assert float(right) - float(left) == approx(2 * 8 * 1540 / 2048, rel=0.005)  # DejaVu's H


def test_a_chart_gives_up_height_before_a_scene_loses_width(post, tmp_path):
    post(f"size 500,520 density=1; panels 2 1; bar off; panel 2; {PROFILE} save c.png")
    picture = pixels(tmp_path / "c.png")
    coloured = np.ptp(picture, axis=2) > 60
    scene, curve = (np.nonzero(part.any(axis=0))[0] for part in (coloured[:200], coloured[340:]))
    assert (scene[0], scene[-1]) == approx((curve[0], curve[-1]), abs=3)


@pytest.mark.sanitize
def test_panels_line_up_and_are_redrawn_by_their_script(post, tmp_path):
    (tmp_path / "m.csv").write_text("x,y,dy\n1,50000,2\n2,70000,3\n")
    post("size 9cm dpi=150; panels 3 1; colours diverging; dump 1; panel 3;"
         "curve read m.csv error=3 marker=s; scale logy; panel 2; open b;"
         f"{PROFILE} hold dash=: colour=red; quantity x; legend below; panel 1; title first;"
         "panel 2; layer hide 1; layer show 1; save c.png; save c.post")
    post("include c.post; save d.png; save d.pdf", run=())
    picture = pixels(tmp_path / "c.png")
    assert np.array_equal(picture, pixels(tmp_path / "d.png"))
    assert re.findall(r"\(.\)|first", poppler("pdftotext", "-layout", tmp_path / "d.pdf", "-")) == [
        "(a)", "first", "(b)", "(c)"]
    dark = picture.max(axis=2) < 160
    ends = []
    for row in dark:
        edges = np.flatnonzero(np.diff(np.concatenate([[0], row, [0]]))).reshape(-1, 2)
        ends += [end for start, end in edges if end - start > len(row) / 2]
    assert len(ends) >= 6 and np.ptp(ends) <= 1
