"""Each example gives the result that its page promises."""
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from conftest import ROOT
from lobatto.results import read_dump, read_history

EXAMPLES = ROOT / "examples"


@pytest.fixture
def example(nek, tmp_path):
    def solve(name, **options):
        shutil.copy(EXAMPLES / name / f"{name}.rea", tmp_path)
        return nek(None, name=name, **options)
    return solve


@pytest.mark.parametrize("name", sorted(path.parent.name for path in EXAMPLES.glob("*/build.py")))
def test_session_is_what_its_script_writes(tmp_path, name):
    subprocess.run([sys.executable, EXAMPLES / name / "build.py"], cwd=tmp_path, check=True,
                   env=os.environ | {"PYTHONPATH": str(ROOT / "tools")})
    written, stored = (np.array((folder / f"{name}.rea").read_text().split())
                       for folder in (tmp_path, EXAMPLES / name))
    assert len(written) == len(stored), "run make examples"
    # The last digit of a coordinate may differ between maths libraries.
    differ = written != stored
    assert written[differ].astype(float) == pytest.approx(stored[differ].astype(float), abs=1e-10)


@pytest.mark.sanitize
def test_problem1(example):
    dump = example("problem1")
    assert np.abs(dump["T"][0] - (dump["X"][0] + 0.6) / 1.2).max() < 1e-4
