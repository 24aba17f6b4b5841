"""Each example has a picture, a script that draws it, and a place in the gallery."""
import os
import re
import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image

from conftest import BIN, ROOT
from lobatto.results import read_history

EXAMPLES = ROOT / "examples"
FOLDERS = sorted(path.parent for path in EXAMPLES.glob("*/README.md"))

# The scripts need results, but not accurate ones. A few steps will do, or a coarse Stokes flow.
FEW_STEPS = dict(FINTIME=0, NSTEPS=3, IOSTEP=2)
CHEAP = {name: dict(NORDER=5, IFNAV="F") for name in ("cavity", "cube", "step", "2d-1", "3d-1z")}
CHEAP |= {"heated-cavity": dict(NORDER=5, BETAG=1000), "windkessel": dict(DT=-0.02),
          "orr-sommerfeld": dict(NORDER=7, DT=-0.08, TOLREL=1e-6)}


def shell(line, folder):
    places = dict(os.environ, PATH=f"{BIN}:{os.environ['PATH']}",
                  PKG_CONFIG_PATH=str(BIN.parent / "lib/pkgconfig"))
    subprocess.run(["sh", "-c", line], cwd=folder, env=places, check=True, stdin=subprocess.DEVNULL)


def test_each_example_shows_a_small_picture():
    gallery = (EXAMPLES / "README.md").read_text()
    assert FOLDERS == sorted(path for path in EXAMPLES.iterdir() if path.is_dir())
    for folder in FOLDERS:
        name = folder.name
        assert f"]({name}.png)" in (folder / "README.md").read_text()
        assert f"]({name}/thumbnail.png)" in gallery
        assert (folder / f"{name}.png").stat().st_size < 80_000
        assert (folder / "thumbnail.png").stat().st_size < 15_000
        assert (folder / f"{name}.post").exists() or (folder / f"{name}.py").exists()


@pytest.mark.parametrize("script", sorted(EXAMPLES.glob("*/*.post")), ids=lambda path: path.stem)
def test_each_example_draws_its_picture(command, nek, tmp_path, script):
    shutil.copytree(script.parent, tmp_path, dirs_exist_ok=True,
                    ignore=shutil.ignore_patterns("*.png"))
    if (tmp_path / "solve.sh").exists():
        shell("sh solve.sh", tmp_path)
    else:
        for session in sorted(tmp_path.glob("*.rea")):
            if f"open {session.stem}\n" in script.read_text():
                nek(None, name=session.stem, **CHEAP.get(session.stem, FEW_STEPS))
    command("post", "--script", script.name)
    assert len(np.unique(Image.open(tmp_path / f"{script.stem}.png").convert("L"))) > 100


def test_the_tutorial_from_gmsh_to_a_result(tmp_path):
    """Its files are the example's, and its commands give the benchmark's drag."""
    page = (ROOT / "docs/tutorials/gmsh.md").read_text()
    texts = re.findall(r"^```text\n(.*?)```", page, flags=re.S | re.M)
    for name, text in zip(("pillar.geo", "pillar.pre", "pillar.post"), texts, strict=True):
        assert text == (EXAMPLES / "pillar" / name).read_text()
        (tmp_path / name).write_text(text)
    for line in re.findall(r"^\$ (.*)", page, flags=re.M):
        shell(line, tmp_path)
    assert (tmp_path / "pillar.png").exists() and (tmp_path / "pillar-NORDER/summary.csv").exists()
    drag = read_history(tmp_path / "pillar.his")["pillar.fx"][-1]
    assert drag == pytest.approx(132.36e-6, rel=6e-4)
