"""Drives the real window of pre or post, on a display of its own, by mouse and keyboard."""
import os
import subprocess
import time
from collections import namedtuple

from PIL import ImageGrab

Widget = namedtuple("Widget", "name x y width height text")
PATIENCE = 60  # seconds; only a failing test waits so long


class Window:
    """Use as `with Window([command, ...], folder) as window:`.

    The screen has `size` pixels. With `dpi` the program finds that in Xft.dpi, as on a desktop.
    Widgets are placed in pixels; move, click and drag take the picture's units of 1/96 inch.
    """

    def __init__(self, command, folder, size=(1280, 960), dpi=None):
        self.size = size
        self.map = folder / "window.map"
        self.map.unlink(missing_ok=True)
        self.server = subprocess.Popen(
            ["Xvfb", "-displayfd", "1", "-screen", "0", f"{size[0]}x{size[1]}x24",
             "-nolisten", "tcp", "-noreset"],
            stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        self.display = ":" + self.server.stdout.readline().strip()
        # X11, Motif and fontconfig keep their caches until the process ends.
        self.environment = dict(os.environ, DISPLAY=self.display, LOBATTO_WINDOW_MAP=str(self.map),
                                LSAN_OPTIONS="detect_leaks=0")
        if dpi:
            (folder / "window.resources").write_text(f"Xft.dpi: {dpi}\n")
            self.environment["XENVIRONMENT"] = str(folder / "window.resources")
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

    def reader(self):
        """The lines of help or of the log."""
        return self.rows("reader")

    def greyed(self):
        """The labels of what is disabled."""
        return self.rows("greyed")

    def banner(self):
        """Its kind (busy, good, doubtful or failed), headline and detail; or None."""
        return next((row.split("\t", 2) for row in self.rows("banner")), None)

    def scale(self):
        """Pixels to the unit."""
        return float(self.rows("scale")[0])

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

    def row(self, label, part=None):
        """A row of the list, which must be in sight; or its "switch", or its button `part`."""
        row = self.find(label, ("listRow", "selectedRow"))
        if part is None:
            return row
        return next(w for w in self.widgets() if row.y <= w.y < row.y + row.height and (
            w.name.startswith("switch") if part == "switch" else
            (w.name, w.text) == ("rowButton", part)))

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

    def inputs(self):
        """The open form's fields and choices; in a file dialog the name, then the format."""
        return [w for w in self.widgets() if w.name in ("field", "choice", "Text")]

    def bring_in(self, number):
        """Turns the wheel until that input is in sight, and returns it."""
        while frames := self.visible("rowsFrame"):
            now, frame = self.inputs()[number], frames[-1]
            if 0 <= (middle := now.y + now.height // 2 - frame.y) < frame.height:
                break
            self.xdotool("mousemove", frame.x + 5, frame.y + 5,
                         "click", "--delay", 1, 4 if middle < 0 else 5)
            self.wait(lambda: self.inputs()[number] != now, "the form's scrolling")
        return self.inputs()[number]

    def fill(self, *answers, closes=True):
        """Answers the open form row by row, None keeping a default, and presses OK."""
        self.find("OK")
        for number, answer in enumerate(answers[:len(self.inputs())]):
            widget = answer is not None and self.bring_in(number)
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
        """Moves the pointer to a point of the picture."""
        picture, scale = self.find("picture"), self.scale()
        self.xdotool("mousemove", picture.x + round(x * scale), picture.y + round(y * scale))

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
