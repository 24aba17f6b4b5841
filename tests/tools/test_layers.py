"""The check of the order of the source, on a small tree of its own."""
import subprocess
import sys

import pytest

from conftest import ROOT

TABLE = """# Layout

| Folder | Holds |
|---|---|
| `core/base` | |
| `core/models`, `core/solve` | |
"""
SOUND = {
    "core/base/sum.h": "int sum(void);",
    "core/base/sum.c": '#include "base/sum.h"\nint sum(void) { return 1; }',
    "core/models/ice/ice.h": "int ice(void);",
    "core/models/ice/ice.c": '#include "base/sum.h"\nint ice(void) { return sum(); }',
    "core/models/table.c": '#include "models/ice/ice.h"\nint table(void) { return ice(); }',
    "core/solve/command/main.c": "int step(void);\nint main(void) { return step(); }",
    "core/solve/step.h": "int step(void);",
    "core/solve/step.c": "int table(void);\nint step(void) { return table(); }"}


def calls(own, other):
    """A file that uses another with no #include, so that only the objects show it."""
    return f"int {other}(void);\nint {own}(void) {{ return {other}(); }}"


@pytest.fixture
def check(tmp_path):
    def run(files):
        (tmp_path / "DEVELOPERS.md").write_text(TABLE)
        for name, text in (SOUND | files).items():
            for folder in (tmp_path, tmp_path / "build"):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text + "\n")
        for name in SOUND | files:
            if name.endswith(".c"):
                subprocess.run(["cc", "-Icore", "-c", name, "-o", f"build/{name[:-2]}.o"],
                               cwd=tmp_path, check=True)
        done = subprocess.run([sys.executable, ROOT / "tools/checks/layers.py", "build"],
                              cwd=tmp_path, text=True, capture_output=True)
        return done.returncode, done.stderr
    return run


def test_a_sound_tree_passes(check):
    assert check({}) == (0, "")


@pytest.mark.parametrize("files, fault", [
    ({"core/solve/a.c": calls("a", "b"), "core/solve/b.c": calls("b", "c"),
      "core/solve/c.c": calls("c", "a")},
     "below them:\n    core/solve/a.c -> core/solve/b.c (b)\n    core/solve/b.c -> core/solve/c.c"),
    ({"core/solve/a.h": '#include "solve/b.h"', "core/solve/b.h": '#include "a.h"'},
     "below them:\n    core/solve/a.h -> core/solve/b.h (#include)"),
    ({"core/base/a.c": calls("a", "step")},
     "core/base/a.c uses core/solve/step.c (step), whose folder comes later"),
    ({"core/base/a.h": '#include "solve/step.h"'},
     "core/base/a.h uses core/solve/step.h (#include), whose folder comes later"),
    ({"core/solve/a.c": calls("a", "ice")},
     "core/solve/a.c uses core/models/ice/ice.c (ice), which is a model's own"),
    ({"core/models/fog/fog.h": '#include "models/ice/ice.h"'},
     "core/models/fog/fog.h uses core/models/ice/ice.h (#include), which is a model's own"),
    ({"core/stray/a.h": ""}, "core/stray/a.h is in no folder"),
    ({f"core/base/a{k}.h": "" for k in range(30)}, "core/base holds 31 modules")],
    ids=["cycle of calls", "cycle of headers", "order of calls", "order of headers",
         "model from outside", "model from another", "unlisted folder", "crowded folder"])
def test_a_fault_is_named_alone(check, files, fault):
    status, said = check(files)
    assert status == 1 and fault in said
    assert len([line for line in said.splitlines() if not line.startswith(" ")]) == 1
