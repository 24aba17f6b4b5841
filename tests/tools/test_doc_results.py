"""The worked examples of the manual give the answers that theory does."""
import json
import re

import pytest

from conftest import ROOT


def block(page, language, index=0):
    text = (ROOT / "docs" / page).read_text()
    return re.findall(rf"^```{language}\n(.*?)```", text, flags=re.S | re.M)[index]


@pytest.fixture
def run(command, tmp_path):
    def solve(name, script, *options):
        (tmp_path / "script").write_text(script)
        command("pre", name, "--script", "script")
        command("nek", name, *options)
        return json.loads((tmp_path / f"{name}.json").read_text())
    return solve


def test_a_channel_in_si_units_and_in_dimensionless_form(run):
    water, scaled = (run(f"case{k}", block("how-to/units.md", "sh", k), "--set", "NORDER=6")
                     ["integrals"] for k in (0, 2))
    assert water["inlet.mean_pressure"] == pytest.approx(12 * 1e-3 * 0.025 * 0.02 / 0.002**2)
    assert scaled["inlet.mean_pressure"] == pytest.approx(12 * 10 / 49.9)
    assert water["outlet.bulk_temp"] == pytest.approx(293 + 20 * scaled["outlet.bulk_temp"])
    assert water["outlet.bulk_temp"] == pytest.approx(298.25, abs=0.005)


def test_pre_leaves_an_inflow_to_a_user_routine(run, tmp_path):
    page = "how-to/user-routines.md"
    (tmp_path / "ramp.user.c").write_text(block(page, "c"))
    summary = run("ramp", block(page, "sh") + "object add inlet left\nintegral inlet\n")
    assert summary["integrals"]["inlet.flow"] == pytest.approx(-1.5 * 2 / 3 * 0.96402758)  # tanh 2
