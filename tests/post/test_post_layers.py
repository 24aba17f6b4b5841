"""The list of layers, undo, films, and telling the user of a setting that does not show."""
import json
import os
import subprocess

import numpy as np
import pytest
from PIL import Image
from pytest import approx

from conftest import BIN
from fields import nodes, printed, warped, write_dump
from window import Window

SIZE = "size 331,241 density=1;"
OVER_FILL = "quantity temp; hold; format streamlines;"


@pytest.fixture
def draw(command, tmp_path):
    """Four dumps, with the temperature time * x. draw("commands") returns the picture."""
    for time in (1, 2, 3, 4):
        write_dump(tmp_path / f"case0.f0000{time}", nodes(warped, (2, 2), 5), time=time,
                   T=lambda x, y: time * x, P=lambda x, y: x * y, U=lambda x, y: (1 + y, x))

    def run(commands):
        command("post", "case", "-e", SIZE + commands, "-o", "a.png")
        return (tmp_path / "a.png").read_bytes()
    return run


def test_colours_after_hold_reach_the_fill_of_the_same_quantity(draw):
    for setting in ("colours inferno;", "range 0 0.5;", "label heat;", "levels 4;"):
        assert draw(OVER_FILL + setting) == draw(
            f"quantity temp; {setting} hold; format streamlines") != draw(OVER_FILL)


def test_lines_of_another_quantity_take_a_bar_of_their_own(command, draw, tmp_path):
    lines = OVER_FILL + "quantity speed;"
    assert draw(lines + "colours inferno") == draw(lines + "ink value; colours inferno")
    assert draw(lines + "ink value") != draw(lines) == draw(lines + "range 1 2; ink auto")
    command("post", "case", "-e", lines + "colours inferno", "-o", "a.pdf")
    text = subprocess.check_output(["pdftotext", "a.pdf", "-"], cwd=tmp_path, text=True)
    assert "Temperature" in text and "Speed" in text


@pytest.mark.sanitize
def test_layers_are_listed_changed_moved_and_saved(command, draw, tmp_path):
    fill, lines = "quantity temp; format fill;", "quantity p; format contours; ink red;"
    both = fill + "hold;" + lines
    listed = command("post", "case", "-e", both + "hold; layer hide 1; layer 2; layers").stdout
    assert listed.splitlines()[:2] == ["  1  Temperature: fill, hidden", "* 2  Pressure: contours"]
    assert draw(both + "layer hide 1") == draw(both + "layer remove 1") == draw(lines)
    assert draw(both + "layer remove") == draw(fill)
    assert draw(both + "hold; layer 1; colours grey") == draw("colours grey;" + both)
    assert draw(fill + "opacity 0.5; hold") == draw(fill + "opacity 0.5")
    assert draw(fill + "hold; quantity p; layer raise 1") == draw(fill)
    assert printed(command("post", "case", "-e", both + "layer 1; measure").stdout)[1] == approx(4)
    seen = draw(both + "thickness 3; hold; format streamlines; quantity temp; layer 1; range 1 2;"
                "opacity 0.7; clip 0.7,0.7 1,1; layer 2; clipped off; layer hide 3; save v.post")
    assert command("post", "--script", "v.post", "-o", "b.png").stderr == ""
    assert (tmp_path / "b.png").read_bytes() == seen
    seen = draw("hold; format arrows; layer 1; quantity p; save v.post")
    command("post", "--script", "v.post", "-o", "b.png")
    assert (tmp_path / "b.png").read_bytes() == seen, "the arrows are still of the velocity"


def test_undo_and_redo_pass_through_every_state(command, draw, tmp_path):
    write_dump(tmp_path / "other.fld", nodes(warped, (1, 1), 4), T=lambda x, y: y)
    changes = ["quantity temp", "dump 2", "hold", "streamline 0.5,0.5", "annotate 0.2 0.2 a",
               "zoom 2", "clip x", "layer remove 1", "clear", "format profile", "hold",
               "open other.fld", "panels 1 2", "size 400,200"]
    count = len(changes)
    script = [SIZE, "save f0.png"]
    script += [f"{change}; save f{k + 1}.png" for k, change in enumerate(changes)]
    script += [f"undo; save u{k}.png" for k in reversed(range(count))]
    script += [f"redo; save r{k + 1}.png" for k in range(count)]
    done = command("post", "case", "-e", "\n".join([*script, "undo 2; title new; redo"]))
    assert "nothing more to redo" in done.stderr
    for k in range(count):
        assert (tmp_path / f"u{k}.png").read_bytes() == (tmp_path / f"f{k}.png").read_bytes(), k
        assert (tmp_path / f"r{k + 1}.png").read_bytes() == (
            tmp_path / f"f{k + 1}.png").read_bytes(), k


@pytest.mark.parametrize("plot", ["quantity temp", OVER_FILL + "quantity p", "format profile",
                                  "format mesh"])
def test_a_setting_either_shows_or_is_told_of(command, draw, tmp_path, plot):
    for setting in ("label Q", "colours grey", "opacity 0.5", "thickness 3", "spacing 50",
                    "zoom 2", "scale logy"):
        said = command("post", "case", "-e", f"{SIZE}{plot}; save a.png; {setting}; save b.png")
        same = (tmp_path / "a.png").read_bytes() == (tmp_path / "b.png").read_bytes()
        assert same == (f"'{setting.split()[0]}' does not show" in said.stderr), setting


def test_a_script_may_set_things_in_any_order(command, draw):
    assert command("post", "case", "-e", SIZE + "arrow size 2; point 0.5,0.5; value; format fill;"
                   "save a.png; format arrows; save b.png").stderr == ""


def frames_of(path):
    """[frame, row, column, colour], and what ffprobe tells of the film."""
    stream = json.loads(subprocess.check_output(
        ["ffprobe", "-v", "error", "-show_streams", "-of", "json", f"file:{path}"]))["streams"][0]
    raw = subprocess.check_output(["ffmpeg", "-v", "error", "-i", f"file:{path}", "-fps_mode",
                                   "passthrough", "-f", "rawvideo", "-pix_fmt", "rgb24", "-"])
    shape = -1, stream["height"], stream["width"], 3
    return np.frombuffer(raw, np.uint8).reshape(shape).astype(int), stream


def test_a_film_has_one_range_of_colours_under_any_name(command, draw, tmp_path, monkeypatch):
    scratch = tmp_path / "100%d"
    scratch.mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    name = "-i a:%d $(b);.mp4"
    command("post", "case", "-e", f"{SIZE} quantity temp; film '{name}' rate=8 from=2;"
            "film a.gif every=2; range 0 4; dump 2; save 2.png; range 0 3; dump 1; save 1.png")
    frames, stream = frames_of(tmp_path / name)
    assert (stream["codec_name"], stream["pix_fmt"], stream["r_frame_rate"]) == (
        "h264", "yuv420p", "8/1")
    assert frames.shape == (3, 242, 332, 3)
    assert np.abs(frames[0, :-1, :-1] - Image.open(tmp_path / "2.png").convert("RGB")).mean() < 3
    with Image.open(tmp_path / "a.gif") as gif:
        assert (gif.n_frames, gif.info["duration"], gif.info["loop"]) == (2, 100, 0)
        assert np.abs(np.array(gif.convert("RGB"), int)
                      - Image.open(tmp_path / "1.png").convert("RGB")).mean() < 1
    assert not list(scratch.glob("lobatto*"))


def test_frames_of_panels_keep_their_axes_and_follow_the_time(command, draw, tmp_path):
    figure = "size 600,240 density=1; panels 1 2; quantity temp; format profile; %s panel next; %s"
    command("post", "case", "-e", figure % ("", "quantity temp; frames f.png"))
    first, last = (np.array(Image.open(tmp_path / f"f0000{k}.png").convert("RGB"), int)[40:]
                   for k in (1, 4))

    def rise(image):
        return np.ptp(np.nonzero(np.ptp(image[:, :300], axis=2) > 90)[0])
    assert rise(last) / rise(first) == approx(4, rel=0.08)
    assert np.abs(first - last)[:, 300:].mean() > 5


def test_a_failed_film_leaves_the_old_one(command, draw, tmp_path, monkeypatch):
    (tmp_path / "a.mp4").write_text("old")
    (tmp_path / "tools").mkdir()
    before = set(os.listdir(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path / "tools"))
    film = "post", "case", "-e", SIZE + "film a.mp4"
    assert "needs the program ffmpeg" in command(*film, status=1).stderr
    stand_in = tmp_path / "tools" / "ffmpeg"
    stand_in.write_text('#!/bin/sh\n[ "$1" = -version ] && exit\necho no encoder >&2; exit 1\n')
    stand_in.chmod(0o755)
    assert "no encoder" in command(*film, status=1).stderr
    assert (tmp_path / "a.mp4").read_text() == "old" and set(os.listdir(tmp_path)) == before
    for bad in ("a.avi", "a.mp4 rate=0", "a.gif rate=60", "a.mp4 from=9", "a.mp4 from=4",
                "a.mp4 every=0.5"):
        command("post", "case", "-e", "film " + bad, status=2)


def test_the_list_the_forms_and_undo_by_mouse(draw, tmp_path):
    with Window([BIN / "post", "case"], tmp_path) as window:
        def view():
            window.command("save v.post")
            return (tmp_path / "v.post").read_text()
        for button in ("Temperature", "Hold", "Streamlines"):
            window.press(button)
        start = view()
        window.drag((400, 300), (470, 340))
        assert view() != start
        window.click_widget(window.row("1  Temperature", "Edit"))
        window.fill("heat")
        window.click_widget(window.row("1  heat", "switch"))
        assert window.command("layers")[0] == "* 1  heat: fill, hidden"
        for _ in range(3):
            window.xdotool("key", "ctrl+z")
        assert view() == start
        assert "there are no arrows" in window.command("arrow size 2")[0]
        window.click_widget(window.row("2  Temperature", "\u00d7"))
        window.wait(lambda: not window.visible("1  Temperature"), "the list's closing")
