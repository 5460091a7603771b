"""The files that a manuscript may read: those under its root."""

import os
from collections.abc import Iterator
from itertools import product
from pathlib import Path

from symcradle.decoding import read_text
from symcradle.errors import InputError, shorten
from symcradle.manuscript.sources import Manuscript
from symcradle.manuscript.tokens import File, Token, tokens_of
from symcradle.runtime.limits import require_within

_BLOCK = 4096  # the least that a file counts for, which bounds the number of readings too


class Folder:
    """The folder of a manuscript; for standard input, the current one."""

    def __init__(self, manuscript: Manuscript) -> None:
        self.text, self.name = read_text(manuscript.main), Path(manuscript.main).name
        self.path, self._manuscript = manuscript.shown(manuscript.main), manuscript
        self._home = Path(os.path.realpath(Path(manuscript.main).parent))
        self._size = len(self.text)
        self._packages: set[Path] = set()
        self._imported: dict[File, tuple[Path, ...]] = {}  # the folders in which a file looks first

    def open(self, name: str, call: Token, is_package: bool, folder: str = "") -> Iterator[Token] | None:
        r"""The tokens of the file that a command asks for, or None if there is no such file.

        \import gives a ``folder``, and \subimport and \subfile start from that of the last such command.
        """
        first = self._imported.get(call.file, ())
        if folder or call.text == r"\subfile":
            start = first[0] if first and call.text.startswith(r"\sub") else self._home
            folder, name = (folder, name) if folder else os.path.split(name)
            first = (start / folder, *first)
        places = first[:1] if folder else (*first, self._home)
        for place, suffix in product(places, (".sty",) if is_package else (".tex", "")):
            path = Path(os.path.realpath(place / (name + suffix)))
            if not path.is_relative_to(self._manuscript.root):
                remedy = "" if self._manuscript.archive else "; --root (root=) allows a wider one"
                shown = shorten(os.path.join(folder, name))
                raise InputError(f"{call.place}: {shown} is outside the folder of the manuscript{remedy}")
            if os.path.isfile(path) and path not in self._packages:
                if is_package:
                    self._packages.add(path)
                return self._read(path, call, is_package, first)
        return None

    def _read(self, path: Path, call: Token, is_package: bool, first: tuple[Path, ...]) -> Iterator[Token]:
        name, caller = Path(os.path.relpath(path, self._home)).as_posix(), call.file
        above: File | None = caller
        while above:
            if above.name == name:
                raise InputError(f"{call.place}: {shorten(name)} is read from within itself")
            above = above.parent
        try:
            text = read_text(path)
            self._size += max(len(text), _BLOCK)
            require_within("file_mb", self._size / 10**6, "the size of the manuscript with its inputs")
        except InputError as error:
            raise InputError(f"{call.place}: {error}") from None
        shown = os.path.normpath(os.path.join(os.path.dirname(self.path), name))
        file = File(name, shown, caller, is_package or caller.is_package, rest_doubt=caller.doubt)
        self._imported[file] = first
        return tokens_of(text, file)
