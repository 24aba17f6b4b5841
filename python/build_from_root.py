"""The build backend of the repository's root: that of this folder, so that pip takes either."""
import os
from pathlib import Path

os.chdir(Path(__file__).resolve().parent)  # pip gives each call a process of its own

from setuptools.build_meta import *  # noqa: E402, F401, F403
