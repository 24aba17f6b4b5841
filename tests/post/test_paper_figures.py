"""The manual's page on figures for a paper, carried out at a low order."""
import re
import shlex
import shutil

from conftest import ROOT

PAGE = (ROOT / "docs/how-to/paper-figure.md").read_text()


def carry_out(command, folder, *settings):
    """Returns what post printed on standard error."""
    for name, text in re.findall(r"```text\n# (\S+)\n(.*?)```", PAGE, re.S):
        (folder / name).write_text(text)
    notes = ""
    for line in re.findall(r"^\$ (.*)", PAGE, re.M):
        program, *words = shlex.split(line)
        if program == "cp":
            shutil.copy(ROOT / words[0], folder / words[1])
        elif program == "post":
            notes += command(program, *words).stderr
        else:
            command(program, *words, *(settings if program.startswith("nek") else ()))
    return notes


def test_every_script_of_the_page_draws_its_figure(command, tmp_path):
    notes = carry_out(command, tmp_path, "--set", "NORDER=5")
    assert [line for line in notes.splitlines() if "leaves out 1 of" not in line] == []
    pictures = re.findall(r"images/figure-(\w+)\.png", PAGE)
    assert sorted(path.stem for path in tmp_path.glob("*.pdf")) == sorted(pictures)
