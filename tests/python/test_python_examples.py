"""The examples in Python against their known answers, and the Python blocks of the manual."""
import re
import shutil

import numpy as np
import pytest

from conftest import ROOT, uses_mpich
from python_cases import python


def figures(name, folder):
    """The first number of each line that an example prints."""
    printed = python(ROOT / "examples" / name / f"{name}.py", folder)
    assert (folder / f"{name}.png").stat().st_size > 10000
    return {key: float(number) for key, number in re.findall(r"^(.*): (\S+)", printed, flags=re.M)}


def test_the_spheroid_of_least_drag(tmp_path):
    aspect = np.linspace(1.5, 2.5, 2001)
    root = np.sqrt(aspect**2 - 1)  # Happel and Brenner's form, with the equatorial radius
    bracket = (2 * aspect**2 - 1) / root * np.arccosh(aspect) - aspect
    drag = 4 / 3 * aspect**(-1 / 3) * root**2 / bracket
    found = figures("least-drag", tmp_path)
    assert found["best aspect ratio"] == pytest.approx(aspect[drag.argmin()], abs=0.005)
    assert found["drag over the sphere's"] == pytest.approx(drag.min(), 2e-4)


def test_the_fit_finds_the_properties_behind_the_readings(tmp_path):
    found = figures("fit-conductivity", tmp_path)
    assert found["conductivity"] == pytest.approx(0.19, 3e-3)
    assert found["heat capacity"] == pytest.approx(1.73e6, 1e-3)
    assert 0.04 < found["rms misfit"] < 0.06


def test_the_thermostat_switches_as_a_lumped_plate_would(tmp_path):
    lag, found = 2.43e6 * 0.005 / 100, figures("thermostat", tmp_path)
    assert found["first warming"] == pytest.approx(lag * np.log(80 / 35), 2e-3)
    assert (found["off for"], found["on for"]) == pytest.approx([lag * np.log(45 / 35)] * 2, 0.012)


@pytest.mark.parametrize("page", ["tutorials/python-tutorial.md", "reference/python.md"])
def test_the_manual(page, tmp_path):
    """A page's blocks make one program. What `# prints:` announces must be among its lines."""
    blocks = re.findall(r"^```python\n(.*?)```", (ROOT / "docs" / page).read_text(),
                        flags=re.S | re.M)
    assert len(blocks) > 5
    shutil.copy(ROOT / "examples/cavity/cavity.rea", tmp_path)
    (tmp_path / "page.py").write_text("".join(block for block in blocks if "mpi4py" not in block))
    printed = python(tmp_path / "page.py", tmp_path).splitlines()
    promised = re.findall(r"# prints: (.*)", "".join(blocks))
    assert promised and not [line for line in promised if line not in printed], printed
    for block in blocks:
        if "mpi4py" in block and not uses_mpich():
            python(block, tmp_path, ["mpiexec", "-n", "2"])
