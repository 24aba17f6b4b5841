"""Building a session with pre's commands."""
from __future__ import annotations

import ctypes
import functools
import os
import re
from typing import TYPE_CHECKING, Any

from lobatto import _library
from lobatto._errors import InputError, SessionWarning, note, warn
from lobatto._handle import Handle, borrow
from lobatto._mesh import Mesh, copy_mesh
from lobatto._words import assignments, word

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Python has its own words for these.
_OF_SCRIPTS = ("let", "for", "if", "else", "end", "print", "exit", "quit")
# These may get the keywords of a dictionary that happens to be empty.
_OF_ASSIGNMENTS = (("set",), ("constant",))
_POINTS_FOR_CURVES = 9


class Printed(str):
    """What a command printed. At the prompt it shows as it is, without quotes."""

    def __repr__(self) -> str:
        return str(self)


@functools.lru_cache(maxsize=None)
def _commands() -> dict[tuple[str, ...], tuple[str, str]]:
    """The usage and the help of each command, by its words, from the library's own table."""
    handle = Handle("lobatto_builder_", "builder")
    texts = [ctypes.c_char_p() for _ in range(3)]
    rows: list[list[str]] = []
    while handle.ask("describe", len(rows), *map(ctypes.byref, texts)):
        rows.append([_library.decode(text.value) for text in texts])
    return {tuple(name.split()): (usage, help_) for name, usage, help_ in rows
            if name not in _OF_SCRIPTS}


def _next_words(words: tuple[str, ...]) -> set[str]:
    return {name[len(words)] for name in _commands()
            if len(name) > len(words) and name[:len(words)] == words}


def _arguments(name: str, usage: str, values: tuple[Any, ...], named: dict[str, Any]) -> list[str]:
    words = [word(value) for value in values]
    if "on|off" in usage and "=" not in usage:
        return words + [each for key, value in named.items() for each in (key, word(value))]
    options = {key: value for key, value in named.items() if f"[{key}=".lower() in usage.lower()}
    others = {key: value for key, value in named.items() if key not in options}
    # pre would take RINGS=3 for the number 3, wherever it stood.
    if others and not re.search(r"[A-Z]=[A-Z]+\.\.\.|\[(VALUE|OPTION)\.\.\.", usage):
        raise InputError(f"'{name}' has no option {next(iter(others))}=; give its other values "
                         f"in this order: {usage}")
    words += assignments(others)
    if "[VALUE...]" in usage:  # a condition's values are one list
        first = usage.split().index("[VALUE...]")
        words[first:] = [", ".join(words[first:])] if words[first:] else []
    return words + assignments({key: value for key, value in options.items() if value is not None})


class Command:
    """A command of pre, or the first words of several."""

    def __init__(self, builder: Builder, words: tuple[str, ...], attribute: str):
        following = attribute.rstrip("_").replace("_", "-")
        if following not in _next_words(words):
            choices = ", ".join(sorted(_next_words(words)))
            raise AttributeError(f"pre has no command '{' '.join([*words, attribute])}'"
                                 + (f"; choose from {choices}" if choices else ""))
        self._builder, self._words = builder, (*words, following)
        self.__doc__ = "\n".join(f"{' '.join(name)} {usage}\n    {help_}"
                                 for name, (usage, help_) in _commands().items()
                                 if name[:len(self._words)] == self._words)

    def __getattr__(self, name: str) -> Command:
        if name.startswith("_"):
            raise AttributeError(name)
        return Command(self._builder, self._words, name)

    def __dir__(self) -> list[str]:
        return sorted(each.replace("-", "_") for each in _next_words(self._words))

    def __repr__(self) -> str:
        return str(self.__doc__)

    def __call__(self, /, *values: Any, **named: Any) -> Printed:
        usage, _ = _commands().get(self._words, ("", ""))
        if self._words in _OF_ASSIGNMENTS and not values and not named:
            return Printed()
        words = [*self._words, *_arguments(" ".join(self._words), usage, values, named)]
        return self._builder._call("run_words", len(words), _library.encode_all(words))


class Builder:
    """A session that is being built, in memory. Every command of pre is a method:

        case = lobatto.Builder()
        case.equation(unsteady=False, flow=False, heat=True)    # equation unsteady off ...
        case.box([0, (1, 4)], np.linspace(0, 1, 3))             # box 0,1:4 0,0.5,1
        case.material.set(0, CONDUCT=237)                       # material set 0 CONDUCT=237
        case.bc("left", "CONVECTION", TINF=293.15, HC=25)

    A command that fails raises InputError and changes nothing. One that prints returns its text;
    case.help() lists them all. With a name, the builder opens NAME.rea if there is one. Nothing is
    written until save().
    """

    def __init__(self, name: str | os.PathLike[str] | None = None):
        self._handle = Handle("lobatto_builder_", "builder")
        if name is not None:
            self.open(os.path.abspath(name))

    def _call(self, function: str, *arguments: Any) -> Printed:
        with self._handle.lock:
            self._handle.call(function, *arguments)
            output = _library.decode(self._handle.ask("output"))
        for line in output.splitlines():
            if line.startswith("Warning: "):
                warn(line.removeprefix("Warning: "), SessionWarning)
            elif line.startswith("Note: "):
                note(line)
        return Printed(output.rstrip("\n"))

    def __getattr__(self, name: str) -> Command:
        if name.startswith("_"):
            raise AttributeError(name)
        return Command(self, (), name)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *_next_words(())} - {"import"} | {"import_"})

    def run(self, commands: str) -> Printed:
        """Runs text in pre's own language, up to the first command that fails."""
        return self._call("run", _library.encode(commands))

    @property
    def name(self) -> str | None:
        """The name under which it was opened or saved."""
        return _library.decode(self._handle.ask("name")) or None

    @property
    def text(self) -> str:
        """What its .rea would hold."""
        text = ctypes.c_char_p()
        with self._handle.lock:
            self._call("text", ctypes.byref(text))
            return _library.decode(text.value)

    def mesh(self, order: int = _POINTS_FOR_CURVES) -> Mesh:
        """The mesh as arrays, with `order` points along each edge. Fluid elements come first."""
        order = max(0, min(order, 1000))  # ctypes would wrap a large one round
        with self._handle.lock:
            return copy_mesh(borrow(self._call, _library.Mesh, "mesh", order))

    def from_meshio(self, mesh: Any, merge: bool = False) -> Printed:
        """Takes a meshio.Mesh as `import` takes a file, or with `merge` adds it to this mesh.

        Its cell sets, or Gmsh's physical groups, name the boundaries and regions.
        """
        from lobatto._exchange import blocks_of_meshio, material_groups
        points, blocks = blocks_of_meshio(mesh)
        cells = (_library.Cells * len(blocks))(*(
            _library.Cells(kind, *rows.shape[::-1], rows.ctypes.data,
                           _library.encode_optional(name))
            for kind, rows, name in blocks))
        trial = self.copy() if material_groups(mesh) and not merge else None
        if trial:  # a region goes to the group that has its name; naming must not outlast a failure
            trial._call("import", merge, len(points), points.ctypes.data, len(cells), cells)
            for name, group in material_groups(mesh).items():
                self.material.name(group, name)
        return self._call("import", merge, len(points), points.ctypes.data, len(cells), cells)

    def to_meshio(self) -> Any:
        """The mesh as a meshio.Mesh; see Mesh.to_meshio."""
        return self.mesh(3).to_meshio()

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the mesh, with a colour for each boundary and region."""
        return self.mesh().plot(ax)

    def copy(self) -> Builder:
        """The same session, in a builder of its own that has nothing to undo."""
        return _rebuild(self.name or "", self.text)

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self.name or "", self.text)

    def __repr__(self) -> str:
        return f"<lobatto.Builder: {self.name or 'no name'}>"

    def _repr_png_(self) -> bytes | None:
        try:
            return self.mesh()._repr_png_()
        except ValueError:  # there is no mesh yet
            return None


def _rebuild(name: str, text: str) -> Builder:
    builder = Builder()
    builder._call("take_text", _library.encode(name), _library.encode(text))
    return builder
