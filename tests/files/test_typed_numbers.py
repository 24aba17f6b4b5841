"""A number as a person types it is read whole, or refused with its line, wherever it stands."""
import re

import pytest

SLIPS = ["25 000", "25\u00a0000", "25\u202f000", "1 250.5", "3.5 E-2", "1.5 e3", "1.5 D+03",
         "7.1 x 10^3", "7.1 \u00d7 10\u00b3", "7.1\u00d710^3", "7.1 \u00b7 10^3", "1,5", "3 * 4",
         "3*4", "2 ^ 3", "2 ** 3", "2 * PI", "20 C", "20 \u00b0C", "5 %", "5 mm", "5 (mPa s)",
         "10 k", "1 - 3", "1 \u2212 3", "1 + 3"]
PLATE = """new; equation flow off heat on; set NORDER=3 DT=-0.5 NSTEPS=2 TORDER=1 TOLREL=1e-10
box 0,1:1 0,1:1; probe mid 0.5,0.5
"""
PARAMETER = r"^.*(?=     p08)"

# The first pattern finds a line, which the second replaces.
PLACES = {
    "parameter": (PARAMETER, "   {}"),
    "scalar property": (r"(?<=2 RHOCP\n).*", "   1.0     {}     1.0"),
    "last scalar property": (r"(?<=2 RHOCP\n).*", "   {}"),
    "corner": (r"(?<=GROUP     0\n).*", " 0.0  1.0  1.0  {}"),
    "group": (r"(?<=GROUP) +0", "   {}"),
    "curve": (r"^ +0 Curved.*", " 1 Curved sides\n  1  1   {}   0.0   0.0   0.0   0.0 C"),
    "short curve": (r"^ +0 Curved.*", " 1 Curved sides\n  1  1   {}   0.0 C"),
    "condition": (r"^ T +1  1 .*", " T    1  1{:>14}" + 4 * "           0.0"),
    "short condition": (r"^ T +1  1 .*", " T 1 1 {}"),
    "packet": (r"^ +0 PACKETS.*", " 1 PACKETS\n 0 2 1\n 1.0\n 1.0\n {}"),
    "history point": (r"^ +0 +POINTS.*", " 1 POINTS\n     T    H 1 1 1 {}"),
    "option": (r"^\[end\]", "[options]\nTREF = {}\n[end]"),
    "probe": (r"^mid = .*", "mid = 0.5, {}")}


@pytest.fixture
def edit(command, tmp_path):
    """Returns the last line that the edit has touched."""
    command("pre", "case", "-e", PLATE + "bc rest TEMP 7")
    sound = (tmp_path / "case.rea").read_text()

    def write(pattern, text):
        found = re.search(pattern, sound, re.MULTILINE)
        start = sound[:found.start()] + text
        (tmp_path / "case.rea").write_text(start + sound[found.end():], encoding="utf-8")
        return start.removesuffix("\n[end]").count("\n") + 1
    return write


@pytest.mark.parametrize("place", [pytest.param(place, marks=[pytest.mark.sanitize] * (k == 0))
                                   for k, place in enumerate(PLACES)])
def test_a_slip_is_refused_with_its_line(command, edit, place):
    pattern, text = PLACES[place]
    sound = {"group": 0, "corner": 0, "curve": 2, "short curve": 2}.get(place, 1)
    edit(pattern, text.format(sound))
    command("nek", "case", "--check")
    for slip in SLIPS:
        if slip == "3*4" and "scalar" in place:  # Fortran's three fours
            continue
        line = edit(pattern, text.format(slip))
        assert f"case.rea:{line}: " in command("nek", "case", "--check", status=2).stderr, slip


@pytest.mark.parametrize("text", [
    "0.25", "1 / 4", "25E\u221202", "0.25 W/mK", "0.25 ! 5 mm", "0.25      1.0E-03",
    "0.25 8 CONDUCT", "0.25     -1: none", "0.25 copper",
    "0.25     K  of the plate", "0.25 \u03bb", "0.25, x0"])
def test_labels_still_pass(command, edit, tmp_path, text):
    edit(PARAMETER + ".*", text)
    command("pre", "case", "-e", "set NSTEPS=3")
    assert re.search(r"^ +0\.25\b", (tmp_path / "case.rea").read_text(), re.MULTILINE)


def test_two_values_of_a_condition_are_not_taken_for_one(command, edit):
    edit(PLACES["condition"][0], " C 1 1 300 100")
    command("nek", "case", "--check")


def test_a_list_of_probes(command, edit, tmp_path):
    for point, status in [("0.5 0.5 0", 0), ("0.5 5 E-2", 2), ("0,5 0,5", 2), ("0.5 1 mm", 2)]:
        (tmp_path / "case.his").write_text(f"1\n{point}\n")
        assert ("case.his:2: " in command("nek", "case", "--check", status=status).stderr) == (
            status == 2)


def test_values_on_the_command_line(command, edit):
    for slip in set(SLIPS) - {"3 * 4", "3*4", "2 ^ 3", "2 ** 3", "2 * PI", "1 - 3", "1 + 3"}:
        refusal = command("nek", "case", "--check", "--set", f"QVOL={slip}", status=2)
        assert "--set" in refusal.stderr
    for values in ("0,01,0,02", "10,000", "10 000", "1:10 000:5", "5 %"):
        command("neksweep", "case", f"QVOL={values}", status=2)


def heat(command, tmp_path, table, status):
    (tmp_path / "q.txt").write_text("0 0\n1 1\n")
    if not (tmp_path / "case.rea").exists():
        command("pre", "case", "-e", PLATE + "bc rest INSULATED; table Q q.txt; force QVOL=Q(2)")
    (tmp_path / "q.txt").write_text(table, encoding="utf-8")
    return command("nek", "case", status=status)


def test_a_first_row_with_units_is_no_title(command, tmp_path):
    for first, between in [("0 min,4 W", ","), ("0s,4W", ","), ("0 s 4 W", " "), ("0s 4W", " "),
                           ("0,5 s;4,5 \u00b0C", ";"), ("0 ticks\t4 widgets", "\t"),
                           ('"0 h","4 Pa s"', ","), ("1 E-3;4 x 10^2", ";"), ("0 s,n/a", ","),
                           ("0 s,4 W,start", ","), ("0 %|4 000", "|")]:
        table = f"time{between}power\n{first}\n1{between}5\n3{between}7\n"
        assert "q.txt:2: " in heat(command, tmp_path, table, 2).stderr, first


def test_titles_are_still_passed_over(command, tmp_path):
    for title, between in [("t [s],q [W]", ","), ("1st column,2nd column", ","), ("2D,3D", ","),
                           ("2031-05-01 12:30", " "), ("2031 run 3", " "), ("s,W", ","),
                           ("100 Hz sampling, 3 channels", ","), ("20 C,1 bar\nt,q", ","),
                           ("1/s,1/m", ","), ("25 C", ",")]:
        heat(command, tmp_path, f"{title}\n1{between}5\n3{between}7\n", 0)
        assert float((tmp_path / "case.his").read_text().split()[-1]) == pytest.approx(6), title
