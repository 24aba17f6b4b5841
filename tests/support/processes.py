"""Starts commands in the background, and follows and ends their processes."""
import os
import signal
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

from conftest import BIN


@contextmanager
def going(folder, *arguments, program="nek"):
    """A hang-up is heeded even if the tests run under nohup."""
    with subprocess.Popen([BIN / program, *map(str, arguments)], cwd=folder, text=True,
                          preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                          start_new_session=True) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for_line(process, start):
    return next(line for line in process.stdout if line.startswith(start))


def family(process):
    """It and all that it has started."""
    parents = {}
    for status in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            parent = status.read_text().rpartition(") ")[2].split()[1]
            parents[int(status.parent.name)] = int(parent)
    members = [process]
    for member in members:
        members += [child for child, parent in parents.items() if parent == member]
    return members


def kill(processes):
    for process in list(processes):
        with suppress(ProcessLookupError):
            os.kill(process, signal.SIGKILL)


def is_in_use(folder):
    def works_there(link):
        with suppress(OSError):
            return link.readlink() == folder

    return any(map(works_there, Path("/proc").glob("[0-9]*/cwd")))


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
