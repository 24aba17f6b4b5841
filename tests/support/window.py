"""Drives the real window of pre or post, on a display of its own, by mouse and keyboard."""
import os
import subprocess
import time
from collections import namedtuple

from PIL import ImageGrab

Widget = namedtuple("Widget", "name x y width height text")
PATIENCE = 60  # seconds; only a failing test waits so long


class Window:
    """Use as `with Window([command, ...], folder) as window:`."""

    def __init__(self, command, folder):
        self.map = folder / "window.map"
        self.map.unlink(missing_ok=True)
        self.server = subprocess.Popen(
            ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x960x24", "-nolisten", "tcp",
             "-noreset"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        self.display = ":" + self.server.stdout.readline().strip()
        # X11, Motif and fontconfig keep their caches until the process ends.
        self.environment = dict(os.environ, DISPLAY=self.display, LOBATTO_WINDOW_MAP=str(self.map),
                                LSAN_OPTIONS="detect_leaks=0")
        self.process = subprocess.Popen(command, cwd=folder, env=self.environment)

    def __enter__(self):
        try:
            self.find("picture")
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for process in (self.process, self.server):
            process.terminate()
            process.wait()
        self.server.stdout.close()

    def xdotool(self, *words):
        subprocess.run(["xdotool", *map(str, words)], env=self.environment, check=True)

    def wait(self, condition, what="a condition"):
        """Returns the first true value of condition()."""
        deadline = time.monotonic() + PATIENCE
        while not (value := condition()):
            assert self.process.poll() is None, f"the program ended while awaiting {what}"
            assert time.monotonic() < deadline, f"no sign of {what}; {self.messages()[-5:]}"
            time.sleep(0.01)
        return value

    def rows(self, kind):
        lines = self.map.read_text(errors="replace").split("\n") if self.map.exists() else []
        return [line[len(kind) + 1:] for line in lines if line.startswith(kind + "\t")]

    def widgets(self):
        rows = (row.split("\t", 5) for row in self.rows("widget"))
        return [Widget(row[0], *map(int, row[1:5]), row[5]) for row in rows]

    def messages(self):
        return self.rows("message")

    def visible(self, key, names=None):
        """The widgets with this text or name; `names` narrows them to some kinds."""
        return [w for w in self.widgets()
                if key in (w.text, w.name) and (not names or w.name in names)]

    def find(self, key, names=None):
        return self.wait(lambda: self.visible(key, names), repr(key))[-1]

    def wait_for_message(self, part):
        return self.wait(lambda: [m for m in self.messages() if part in m], repr(part))[-1]

    def point_at(self, widget, *then):
        x, y = widget.x + widget.width // 2, widget.y + widget.height // 2
        self.xdotool("mousemove", x, y, *then)

    def click_widget(self, widget):
        self.point_at(widget, "click", "--delay", 1, 1)

    def press(self, label):
        """Clicks a button of the tool bar, the panel or a dialog."""
        self.click_widget(self.scroll_to(label))

    def scroll_to(self, label):
        """Finds a button, and turns the wheel over the panel until it is in sight."""
        def button():
            return self.find(label, ("button", "OK", "Cancel"))
        while (now := button()) in self.panel():
            frame = self.find("panelFrame")
            if 0 <= (middle := now.y + now.height // 2 - frame.y) < frame.height:
                break
            self.point_at(frame, "click", "--delay", 1, 4 if middle < 0 else 5)
            self.wait(lambda: button() != now, "the panel's scrolling")
        return now

    def panel(self):
        """Its buttons, which the map lists between it and the picture."""
        widgets = self.widgets()
        names = [w.name for w in widgets]
        part = widgets[names.index("panel"):names.index("picture")] if "panel" in names else []
        return [w for w in part if w.name == "button"]

    def menu(self, *labels):
        """Walks down from the menu bar: menu("File", "Open...")."""
        for label in labels[:-1]:
            self.click_widget(self.find(label, ("cascade",)))
        self.click_widget(self.find(labels[-1], ("entry",)))
        self.wait(lambda: not self.visible("entry"), "the menu's closing")

    def replace_text(self, field, text):
        self.point_at(field, "click", "--delay", 1, 1,
                      "key", "--delay", 1, "ctrl+slash", "BackSpace")
        if text:
            self.xdotool("type", "--delay", 1, "--", text)

    def fill(self, *answers, closes=True):
        """Answers the open form row by row, None keeping a default, and presses OK."""
        self.find("OK")
        inputs = [w for w in self.widgets() if w.name in ("field", "choice", "Text")]
        for widget, answer in zip(inputs, answers):
            if answer is not None and widget.name == "choice":
                self.point_at(widget, "mousedown", 1)
                self.point_at(self.find(answer, (answer,)), "sleep", 0.3, "mouseup", 1)
                self.wait(lambda: not self.visible("choices"), "the choice's closing")
            elif answer is not None:
                self.replace_text(widget, str(answer))
        self.press("OK")
        if closes:
            self.wait(lambda: not self.visible("OK"), "the form's closing")

    def command(self, line):
        """Types a command, and returns the messages that it gave."""
        before = len(self.messages())
        self.replace_text(self.find("command"), line)
        self.xdotool("key", "Return")
        self.wait(lambda: "> " + line in self.messages()[before:], repr(line))
        messages = self.messages()[before:]
        return messages[messages.index("> " + line) + 1:]

    def move(self, x, y):
        """Moves the pointer to a pixel of the picture."""
        picture = self.find("picture")
        self.xdotool("mousemove", picture.x + round(x), picture.y + round(y))

    def click(self, x, y, button=1):
        """Buttons 4 and 5 are the wheel."""
        self.move(x, y)
        self.xdotool("click", "--delay", 1, button)

    def drag(self, start, end, button=1):
        self.move(*start)
        self.xdotool("mousedown", button)
        self.move((start[0] + end[0]) / 2, (start[1] + end[1]) / 2)
        self.move(*end)
        self.xdotool("mouseup", button)

    def screenshot(self, key="window"):
        widget = self.find(key)
        box = (widget.x, widget.y, widget.x + widget.width, widget.y + widget.height)
        return ImageGrab.grab(box, xdisplay=self.display)
