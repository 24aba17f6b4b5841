"""The window of pre, in the coordinates of the model."""
import os
import re
from pathlib import Path

import numpy as np

from conftest import BIN
from window import Window


class Pre(Window):
    def __init__(self, folder, *arguments, **screen):
        super().__init__([BIN / "pre", *arguments], folder, **screen)

    def pointed_at(self, x, y):
        self.does(lambda: self.click(x, y, button=2), "x = ")
        return np.array(re.findall(r"= ([^,]+)", self.messages()[-1]), dtype=float)

    def find_scale(self):
        """Learns where the model lies in the picture, from what the middle button reports."""
        first, second = self.pointed_at(100, 100), self.pointed_at(500, 500)
        self.pixel = lambda *point: (100, 100) + (point - first) / (second - first) * (400, 400)

    def click_at(self, x, y, button=1):
        self.click(*self.pixel(x, y), button)

    def does(self, action, message):
        """Acts, and waits for one more message that holds this text."""
        def count():
            return sum(message in line for line in self.messages())
        before = count()
        action()
        self.wait(lambda: count() > before, repr(message))

    def choose(self, label, message=None):
        self.does(lambda: self.press(label), message or "> ")

    def answer(self, label, *answers):
        self.press(label)
        self.fill(*answers)

    def set_parameters(self, **values):
        """Through the form that a click on a row of the table opens."""
        for name, value in values.items():
            self.command(f"form {name}")
            self.fill(value)
            self.wait_for_message(f"> set {name}={value}")

    def photograph(self, name):
        if folder := os.environ.get("LOBATTO_SCREENSHOTS"):
            self.xdotool("sleep", 0.5)
            self.screenshot().quantize(128, dither=0).save(Path(folder) / f"{name}.png")

    def solve(self):
        self.press("Run")
        said = self.wait_for_message("The run has ended")
        assert re.search(r"Verdict: (ok|doubtful)\. The result is in", said)

    def leave(self, *path):
        self.click_widget(self.find("File", ("cascade",)))
        self.click_widget(self.find(path[0], ("entry",)))
        if path[1:]:
            self.find("Discard")  # the tool bar has a Save too
            self.press(path[1])
        assert self.process.wait(60) == 0
