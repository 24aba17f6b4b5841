"""Installing and removing, man pages, completion, and a build for another processor."""
import os
import platform
import subprocess
from pathlib import Path

import pytest

from conftest import BIN, ROOT

COMMANDS = ["nek", "nekb", "nekconvert", "neksweep", "post", "pre"]


def output(*command, **options):
    done = subprocess.run(command, text=True, capture_output=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def make(*arguments):
    """With the commands as they are."""
    alone = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
    return output("make", "-o", "all", f"BIN={BIN}", *arguments, cwd=ROOT, env=alone)


def test_install_and_uninstall(tmp_path):
    place, prefix = [f"DESTDIR={tmp_path}", "PREFIX=/my tools"], tmp_path / "my tools"
    (prefix / "bin").mkdir(0o700, parents=True)
    (prefix / "bin/other").touch()
    make("install", *place)
    assert (prefix / "bin").stat().st_mode & 0o777 == 0o700
    for name in COMMANDS:
        assert output(prefix / "bin" / name, "--version").startswith(name)
        page = (prefix / f"share/man/man1/{name}.1").read_text()
        assert all(part in page for part in (f"{name} \\- ", "DESCRIPTION", "EXIT STATUS"))
        assert "_lobatto" in (prefix / "share/bash-completion/completions" / name).read_text()
    example = prefix / "share/lobatto/examples/problem2"
    output(prefix / "bin/nek", "problem2", "--set", "FINTIME=0", "--set", "NSTEPS=1", cwd=example)
    results = {path for path in example.iterdir()
               if not (ROOT / "examples/problem2" / path.name).exists()}
    make("uninstall", *place)
    left = {path for path in prefix.rglob("*") if not path.is_dir()}
    assert example / "problem2.fld" in left and left >= results | {prefix / "bin/other"}
    assert all(path.suffix.startswith((".f", ".his", ".chk", ".nek5000", ".json", ".used"))
               or path.name == "other" for path in left)


@pytest.mark.parametrize("command, word, expected", [
    ("nek", "--con", ["--continue"]), ("post", "--pro", ["--probe"]), ("nek", "ca", ["case.rea"])])
def test_completion(tmp_path, command, word, expected):
    for name in ("case.rea", "case.his"):
        (tmp_path / name).touch()
    script = '. "$0"; _lobatto "$1" "$2" "$1"; printf "%s\\n" "${COMPREPLY[@]}"'
    assert output("bash", "-c", script, ROOT / "tools/setup/completion.bash", BIN / command, word,
                  cwd=tmp_path).split() == expected


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the check is for x86-64")
def test_a_build_for_another_processor_says_so(tmp_path):
    """No processor has both of these."""
    lacking = "avx512f" if "fma4" in Path("/proc/cpuinfo").read_text() else "fma4"
    (tmp_path / "main.c").write_text("int main(void) { return 0; }")
    output("cc", f"-m{lacking}", "-I", ROOT / "core", ROOT / "tools/processor_check.c",
           ROOT / "core/api/processor.c", "main.c", cwd=tmp_path)
    done = subprocess.run([tmp_path / "a.out"], text=True, capture_output=True)
    assert done.returncode == 1 and "which this one lacks" in done.stderr
    for name in set(COMMANDS) - {"nekb"}:
        assert b"which this one lacks" in (BIN / name).read_bytes()
