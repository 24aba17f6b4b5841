"""python_folder.py PREFIX: prints the folder below it in which this Python would find a package.

For a prefix that Python does not know, it is the one that ~/.local and virtual environments have.
"""
import site
import sys
from pathlib import Path

if __name__ == "__main__":
    prefix = Path(sys.argv[1])
    known = [Path(folder).relative_to(prefix) for folder in site.getsitepackages()
             if Path(folder).is_relative_to(prefix / "lib")]
    print(known[0] if known else "lib/python{}.{}/site-packages".format(*sys.version_info))
