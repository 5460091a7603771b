"""Find a manuscript as it is kept: a main file, a chapter, a folder, or an archive."""

import gzip
import os
import posixpath
import re
import stat
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory
from typing import IO

from symcradle.decoding import read_text
from symcradle.errors import InputError, shorten
from symcradle.runtime.limits import require_within

PathName = str | os.PathLike[str]
_CHUNK = 2**20
_MOST_NAMED = 8
_PACKED = (b"PK\x03\x04", b"PK\x05\x06", b"\x1f\x8b")
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, tarfile.TarError, zlib.error)
_CLASS = re.compile(r"(?m)^[^%\n]*\\document(?:class|style)\s*(?:\[[^\]]*\])?(?:\s|%.*)*\{\s*([^}\s]*)")
_PARENT = re.compile(
    r"(?im)^%\s*!\s*TEX\s+root\s*=\s*(\S.*?)\s*$|^[^%\n]*\\documentclass\s*\[([^\]]*)\]\s*\{subfiles\}"
)


@dataclass(frozen=True)
class Manuscript:
    """Its ``main`` file, and the ``root`` under which that may read.

    The files of an archive lie in a temporary folder, and are shown as if the archive were their folder.
    """

    main: str
    root: Path
    archive: str | None = None

    def shown(self, path: PathName) -> str:
        """A file of it, from the working directory."""
        if self.archive is None:
            return os.fspath(path)
        return os.path.join(self.archive, os.path.relpath(path, self.root))


@contextmanager
def opened(path: PathName, root: PathName | None = None) -> Iterator[Manuscript]:
    """The manuscript at a path, which may lead into an archive, as paper.zip/main.tex does."""
    name = os.fspath(path)
    if root is not None and not os.path.isdir(root):
        raise InputError(f"root = {shorten(os.fspath(root), 200)} must be a folder")
    outer = next((each for each in (Path(name), *Path(name).parents) if os.path.exists(each)), None)
    if name == "-" or outer is None or not _is_archive(outer):
        yield _found(name, None if root is None else _real(root))
        return
    with TemporaryDirectory(prefix="symcradle-") as scratch:
        folder = _real(scratch)
        _Unpacking(outer, folder).unpack()
        inner = folder / Path(name).relative_to(outer)
        if not (_real(inner).is_relative_to(folder) and inner.exists()):
            raise InputError(f"cannot read {shorten(name, 200)}: the archive has no such file")
        try:
            found = _found(str(inner), folder)
            yield Manuscript(found.main, folder, str(outer))
        except InputError as error:
            raise InputError(str(error).replace(str(folder), str(outer))) from None


def _real(path: PathName) -> Path:
    return Path(os.path.realpath(path))


def _found(name: str, root: Path | None) -> Manuscript:
    if os.path.isdir(name):
        main, root = _main_in(name), root or _real(name)
    else:
        main = _parent_of(name, root) if os.path.isfile(name) else name
    folder = _real(os.path.dirname(main))
    if root is not None and not folder.is_relative_to(root):
        raise InputError(f"{shorten(main, 200)} must lie under the root {shorten(str(root), 200)}")
    return Manuscript(main, root or folder)


def _parent_of(name: str, root: Path | None) -> str:
    """The main file that a chapter names, or else the file itself. It lies beside the chapter or above."""
    if not (said := _PARENT.search(read_text(name))):
        return name
    main = os.path.normpath(os.path.join(os.path.dirname(name), (said[1] or said[2]).strip('" ')))
    main += "" if main.endswith((".tex", ".ltx")) else ".tex"
    if not _real(main).is_relative_to(root) if root else not _real(name).is_relative_to(_real(main).parent):
        raise InputError(
            f"{shorten(name, 200)} names the main file {shorten(main, 200)}, which is outside its folders; "
            "give --root (root=) with a folder that holds both"
        )
    return main


def files_under(folder: PathName) -> Iterator[str]:
    """Without hidden ones, and without links that lead elsewhere."""
    real, count = _real(folder), 0
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(each for each in folders if not each.startswith((".", "__MACOSX")))
        count += len(names) + len(folders)
        require_within("files", count, f"the number of files in {shorten(os.fspath(folder), 200)}")
        paths = (os.path.join(parent, each) for each in sorted(names) if not each.startswith("."))
        yield from (each for each in paths if os.path.isfile(each) and _real(each).is_relative_to(real))


def _main_in(folder: str) -> str:
    sources = [each for each in files_under(folder) if each.lower().endswith((".tex", ".ltx"))]
    classes = {each: _CLASS.search(Path(each).read_bytes().decode("latin-1")) for each in _sized(sources)}
    mains = [each for each, found in classes.items() if found and found[1] not in ("subfiles", "standalone")]
    if len(choices := mains or sources) == 1:
        return os.path.normpath(choices[0])
    if not choices:
        raise InputError(f"{shorten(folder, 200)} has no .tex file")
    names = [shorten(each, 200) for each in choices[:_MOST_NAMED]]
    more = f" and {len(choices) - len(names)} more" if choices[_MOST_NAMED:] else ""
    fault = "several main files" if mains else r"no file with \documentclass"
    raise InputError(f"{shorten(folder, 200)} has {fault}; give one of these: {', '.join(names)}{more}")


def _sized(paths: list[str]) -> list[str]:
    require_within("file_mb", sum(map(os.path.getsize, paths)) / 10**6, "the size of the manuscript")
    return paths


def _is_archive(path: Path) -> bool:
    """By its first bytes, since arXiv's downloads have no ending."""
    if not (path.is_file() and os.access(path, os.R_OK)):
        return False
    with path.open("rb") as file:
        start = file.read(262)
    return start.startswith(_PACKED) or start[257:] == b"ustar"


class _Unpacking:
    """Writes regular files only, and counts the bytes that come out, whatever the archive declares."""

    def __init__(self, archive: Path, folder: Path) -> None:
        self._archive, self._folder, self._name = archive, folder, shorten(str(archive), 200)
        self._count = self._size = 0
        self._links: dict[str, str] = {}

    def unpack(self) -> None:
        require_within("file_mb", self._archive.stat().st_size / 10**6, f"the size of {self._name}")
        try:
            with self._archive.open("rb") as file:
                start = file.read(2)
            if start == b"PK":
                self._unzip()
            elif start == b"\x1f\x8b":
                self._gunzip()
            else:
                self._untar(self._archive)
            for name, target in self._links.items():
                if (self._folder / target).is_file():
                    with (self._folder / target).open("rb") as content:
                        self._write(name, content)
        except InputError:
            raise
        except _DAMAGE as error:
            raise InputError(f"cannot open the archive {self._name}: {shorten(str(error), 200)}") from None

    def _unzip(self) -> None:
        with zipfile.ZipFile(self._archive) as archive:
            for member in archive.infolist():
                name = self._member(member.filename)
                if not member.is_dir():
                    with archive.open(member) as content:
                        if stat.S_ISLNK(member.external_attr >> 16):
                            self._link(name, posixpath.dirname(name), os.fsdecode(content.read(4096)))
                        else:
                            self._write(name, content)

    def _gunzip(self) -> None:
        """It holds a tar archive, or one file."""
        name = Path(self._archive.stem).stem if self._archive.stem.endswith(".tex") else self._archive.stem
        with gzip.open(self._archive) as content:
            path = self._write(f"{name.lstrip('.')}.tex", content)
        if _is_archive(path):
            packed, self._size = path.rename(path.with_name(".packed")), 0
            self._untar(packed)
            packed.unlink()

    def _untar(self, path: Path) -> None:
        with tarfile.open(path, "r:") as archive:
            for member in archive:
                name = self._member(member.name)
                if member.issym() or member.islnk():
                    self._link(name, posixpath.dirname(name) if member.issym() else "", member.linkname)
                elif member.isfile() and name != ".packed" and (content := archive.extractfile(member)):
                    self._write(name, content)

    def _member(self, name: str) -> str:
        self._count += 1
        require_within("files", self._count, f"the number of files in {self._name}")
        return self._inside("", name, f"the member {shorten(repr(name), 200)}")

    def _link(self, name: str, folder: str, target: str) -> None:
        self._links[name] = self._inside(folder, target, f"the link {shorten(repr(name), 200)}")

    def _inside(self, folder: str, name: str, what: str) -> str:
        path = posixpath.normpath(posixpath.join(folder, name.replace("\\", "/")))
        if PureWindowsPath(name).anchor or path.split("/")[0] == "..":
            raise InputError(f"{self._name} is refused: {what} leads outside it")
        return path

    def _write(self, name: str, content: IO[bytes] | gzip.GzipFile) -> Path:
        (path := self._folder / name).parent.mkdir(parents=True, exist_ok=True)
        with path.open("wb") as file:
            while chunk := content.read(_CHUNK):
                self._size += len(chunk)
                require_within("file_mb", self._size / 10**6, f"the size of {self._name}, unpacked,")
                file.write(chunk)
        return path
