"""The files that a manuscript may read: those in its own folder."""

import os
from collections.abc import Iterator
from pathlib import Path

from symcradle.decoding import read_text
from symcradle.errors import InputError, shorten
from symcradle.manuscript.tokens import File, Token, tokens_of
from symcradle.runtime.limits import require_within

_BLOCK = 4096  # the least that a file counts for, which bounds the number of readings too


class Folder:
    """The folder of a manuscript; for standard input, the current one."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.text, self.name = read_text(path), Path(path).name
        self.path = os.fspath(path)
        self._root = Path(os.path.realpath(Path(path).parent))
        self._size = len(self.text)
        self._packages: set[Path] = set()

    def open(self, name: str, call: Token, is_package: bool) -> Iterator[Token] | None:
        """The tokens of the file that a command asks for, or None if there is no such file."""
        for suffix in (".sty",) if is_package else (".tex", ""):
            path = Path(os.path.realpath(self._root / (name + suffix)))
            if not path.is_relative_to(self._root):
                raise InputError(f"{call.place}: {shorten(name)} is outside the folder of the manuscript")
            if os.path.isfile(path) and path not in self._packages:
                if is_package:
                    self._packages.add(path)
                return self._read(path, call, is_package)
        return None

    def _read(self, path: Path, call: Token, is_package: bool) -> Iterator[Token]:
        name, caller = path.relative_to(self._root).as_posix(), call.file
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
        shown = os.path.join(os.path.dirname(self.path), name)
        file = File(name, shown, caller, is_package or caller.is_package, rest_doubt=caller.doubt)
        return tokens_of(text, file)
