"""What a figure for a paper must not get wrong: its times, its ranges and its axes."""
import os
import re
import signal
import subprocess

import numpy as np
import pytest
from PIL import Image
from pytest import approx

from conftest import BIN
from fields import nodes, write_dump
from window import Window

BLUE, ORANGE = (0, 114, 178), (213, 94, 0)


@pytest.fixture
def post(command, tmp_path):
    """T = t x on the unit square, at the times 1 to 4."""
    x = nodes(lambda a, b: (a, b), (2, 1), 4)
    for t in range(1, 5):
        write_dump(tmp_path / f"a0.f0000{t}", x, time=t, step=t, T=lambda x, y: t * x)
    return lambda commands, run="a": command("post", run, "-e", commands)


def pixels(path):
    return np.array(Image.open(path).convert("RGB")).astype(int)


def text_of(path):
    return " ".join(subprocess.run(["pdftotext", "-layout", path, "-"], check=True, text=True,
                                   capture_output=True).stdout.split())


@pytest.mark.parametrize("commands, times", [
    ("average 1.5 3.2; quantity mean(temp)", "2 to 3"),
    ("format profile; quantity x*smooth(ddx(rms(temp)))", "1 to 4"),
    ("quantity temp - mean(temp)", "4"),
    ("quantity temp; hold; quantity mean(temp); format contours", "4")])
def test_a_mean_over_time_is_titled_with_its_dumps(post, tmp_path, commands, times):
    post(commands + "; save t.pdf")
    assert re.match(r"a t ?= ?(\d( to \d)?)", text_of(tmp_path / "t.pdf"))[1] == times


def test_the_range_of_a_difference_is_found_between_the_nodes(post, tmp_path):
    """The cubic x (x - 1/2) (x - 1) is 0 at the three nodes, and reaches sqrt(3)/36."""
    def square(order):
        return nodes(lambda a, b: (a, b), (1, 1), order)
    write_dump(tmp_path / "coarse.fld", square(3), T=lambda x, y: x)
    write_dump(tmp_path / "fine.fld", square(5), T=lambda x, y: x + x * (x - 0.5) * (x - 1))
    lines = post("quantity diff(temp, fine); measure", "coarse").stdout.splitlines()
    found = {name: float(value) for name, value in (line.split(" = ") for line in lines)}
    assert [found["maximum"], -found["minimum"]] == approx([3 ** 0.5 / 36] * 2, rel=1e-5)


def test_a_second_quantity_gets_other_colours(post, tmp_path):
    layers = "quantity temp; hold; quantity y; format contours; ink value;"
    post(layers + "save auto.png; colours inferno; save inferno.png; colours viridis; save v.png")
    assert (pixels(tmp_path / "auto.png") == pixels(tmp_path / "inferno.png")).all()
    assert (pixels(tmp_path / "auto.png") != pixels(tmp_path / "v.png")).any()


@pytest.mark.sanitize
def test_a_curve_is_read_from_the_right_hand_axis(post, command, tmp_path):
    """T runs from 0 to 4 in a range of 8; the other curve from 10 to 100 in three decades."""
    post("format profile; quantity temp; hold; quantity 10**(1 + x); curve axis=right; legend off;"
         "yrange 0 8; y2range 1000 1; y2scale log; y2label Other; grid off; title;"
         "save two.png; save two.post; legend outside; save two.pdf")
    picture = pixels(tmp_path / "two.png")
    top, bottom = np.nonzero((picture.max(axis=2) < 110).mean(axis=1) > 0.6)[0][[0, -1]]
    for colour, ends in ((BLUE, [0.5, 0]), (ORANGE, [2 / 3, 1 / 3])):
        rows = np.nonzero((abs(picture - colour).sum(axis=2) < 30).any(axis=1))[0][[0, -1]]
        assert (bottom - rows) / (bottom - top) == approx(ends, abs=0.01)
    assert "Other" in text_of(tmp_path / "two.pdf") and "(right)" in text_of(tmp_path / "two.pdf")
    command("post", "--script", "two.post", "-o", "again.png")
    assert (pixels(tmp_path / "again.png") == picture).all()
    assert "'curve axis=right'" in post("format profile; y2label Other; save one.png").stderr


def test_the_triad_stays_clear_of_a_small_scene(post, tmp_path):
    write_dump(tmp_path / "b.fld", nodes(lambda a, b, c: (3 * a, b, c), (1, 1, 1), 3),
               T=lambda x, y, z: x)
    post("boundaries; ink red; title; view 10,-80; size 5cm; save b.png", "b")
    picture = pixels(tmp_path / "b.png")
    red = np.nonzero((picture[..., 0] - picture[..., 2] > 60).any(axis=0))[0]
    inked = (picture.min(axis=2) < 200).any(axis=0)
    left_of_scene = inked[np.argmax(inked):red[0]]
    assert left_of_scene.sum() > 80 and not left_of_scene[-12:].all()


def test_the_numbers_of_a_short_axis_do_not_collide(post, tmp_path):
    write_dump(tmp_path / "b.fld", nodes(lambda a, b: (a / 100 - 0.0125, b / 20), (1, 1), 3),
               T=lambda x, y: y)
    post("title; bar off; xlabel; ylabel; size 6cm 6cm; save b.pdf", "b")
    negative = [word for word in text_of(tmp_path / "b.pdf").split() if "\u2212" in word]
    assert negative == ["\u22120.010"]


def test_a_long_title_stays_on_a_narrow_page(post, tmp_path):
    post("format profile; line 0.123,0.123 0.876,0.876; size 320,300; save narrow.png")
    assert (pixels(tmp_path / "narrow.png")[:50, -16:] == 255).all()


def test_an_interrupted_film_leaves_nothing_behind(post, tmp_path):
    """The stand-in for ffmpeg is where Ctrl-C strikes: all frames exist by then."""
    for folder in ("tools", "scratch"):
        (tmp_path / folder).mkdir()
    encoder = tmp_path / "tools" / "ffmpeg"
    encoder.write_text('#!/bin/sh\n[ "$1" = -version ] || kill -INT $PPID $$\n')
    encoder.chmod(0o755)
    before = set(tmp_path.rglob("*"))
    done = subprocess.run(
        [BIN / "post", "a", "-e", "size 300,200 density=1; film a.mp4"], cwd=tmp_path,
        env=dict(os.environ, PATH=str(encoder.parent), TMPDIR=str(tmp_path / "scratch")),
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    assert done.returncode == -signal.SIGINT
    assert set(tmp_path.rglob("*")) == before


def test_the_window_tells_of_a_setting_that_changes_nothing(post, tmp_path):
    with Window([BIN / "post", "a"], tmp_path) as window:
        for line in ("colours inferno", "ink value"):
            window.command(line)
        window.wait_for_message("'ink' leaves the picture as it was")
        assert not any("'colours'" in message for message in window.messages())
        window.command("format profile; curve axis=right")
        window.menu("Figure", "Right-Hand Axis...")
        window.fill("Other", 0, 5)
        window.wait_for_message("y2range 0 5")
