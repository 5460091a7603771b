"""Typeset a copy of a manuscript with the user's TeX, and learn from SyncTeX where its displays are."""

import os
import re
import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from symcradle.decoding import read_text
from symcradle.errors import InputError, shorten
from symcradle.manuscript.sources import Manuscript, files_under
from symcradle.runtime.limits import limit, remedy, require_within

_POINT = 65781.76  # TeX's scaled points in one of PDF's points
_NEEDS_XETEX = re.compile(
    r"(?im)^%\s*!\s*TEX\s+(?:TS-)?program\s*=\s*(?:xe|lua)|^[^%\n]*\{(?:fontspec|unicode-math)\}"
)
_BOX = re.compile(r"([\[(])(\d+),(\d+)(?:,-?\d+)?:(-?\d+),(-?\d+|=):(-?\d+),(-?\d+),(-?\d+)")
_TALLEST, _NARROWEST = 250, 100  # points; a taller box is no row, and a narrower one no column
_OUTPUTS = (".pdf", ".aux", ".log", ".synctex")
# TeX may read and write only below its folder, and run no other program.
_CONFINED = {
    "openin_any": "p",
    "openout_any": "p",
    "shell_escape": "f",
    "max_print_line": "500",
} | dict.fromkeys(("MKTEXTFM", "MKTEXMF", "MKTEXTEX"), "0")


class NotTypeset(InputError):
    """There is no TeX, or it gave no pages."""


class Box(NamedTuple):
    """A row of a display, in points from the page's top left corner, and the span of its column."""

    page: int
    left: float
    right: float
    top: float
    baseline: float
    bottom: float
    column: tuple[float, float]


@dataclass(frozen=True)
class Pages:
    pdf: bytes
    boxes: dict[str, dict[int, list[Box]]]  # by file, from the main one's folder, and the line that ends them
    texts: dict[str, list[str]]  # the lines of those files
    error: str  # the first that TeX reported, if it went on


def typeset(manuscript: Manuscript) -> Pages:
    if not os.path.isfile(manuscript.main):
        raise NotTypeset("only a file can be typeset")
    engine = "xelatex" if _NEEDS_XETEX.search(read_text(manuscript.main)) else "pdflatex"
    if not shutil.which(engine):
        raise NotTypeset(f"{engine} was not found; install TeX, or put it on the PATH")
    with TemporaryDirectory(prefix="symcradle-") as scratch:
        main = _copied(manuscript, Path(os.path.realpath(scratch)))
        deadline = time.monotonic() + limit("tex_seconds")
        command = [engine, "-no-shell-escape", "-interaction=nonstopmode", "-synctex=-1", f"./{main.name}"]
        _run(command, main.parent, deadline)
        if (
            _has(main, ".aux", rb"\\bibdata")
            and not main.with_suffix(".bbl").exists()
            and shutil.which("bibtex")
        ):
            _run(["bibtex", f"./{main.stem}"], main.parent, deadline)
            _run(command, main.parent, deadline)
        if _has(main, ".log", rb"Rerun|undefined"):
            _run(command, main.parent, deadline)
        error = _has(main, ".log", rb"(?m)^! .*")
        if not (main.with_suffix(".pdf").exists() and main.with_suffix(".synctex").exists()):
            raise NotTypeset(f"the manuscript does not compile: {error or 'TeX made no page'}")
        boxes = _boxes(main)
        own = {name: main.parent / name for name in boxes if (main.parent / name).is_file()}
        texts = {name: read_text(path).split("\n") for name, path in own.items()}
        return Pages(main.with_suffix(".pdf").read_bytes(), boxes, texts, error)


def _copied(manuscript: Manuscript, scratch: Path) -> Path:
    size = 0
    for each in files_under(manuscript.root):
        size += os.path.getsize(each)
        require_within("file_mb", size / 10**6, "the size of the manuscript's folder")
        (copy := scratch / os.path.relpath(each, manuscript.root)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(each, copy)
    source = Path(manuscript.main)
    main = scratch / os.path.relpath(os.path.realpath(source.parent), manuscript.root) / source.name
    main.parent.mkdir(parents=True, exist_ok=True)
    for suffix in _OUTPUTS:
        main.with_suffix(suffix).unlink(missing_ok=True)
    shutil.copyfile(source, main)
    return main


def _run(command: list[str], folder: Path, deadline: float) -> None:
    try:
        subprocess.run(
            command,
            cwd=folder,
            env=os.environ | _CONFINED,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            timeout=deadline - time.monotonic(),
        )
    except subprocess.TimeoutExpired:
        fault = f"TeX is past the limit tex_seconds = {limit('tex_seconds')}; {remedy('tex_seconds')}"
        raise NotTypeset(fault) from None
    except OSError as error:
        raise NotTypeset(f"{command[0]} could not be run: {error.strerror}") from None


def _has(main: Path, suffix: str, pattern: bytes) -> str:
    """The first match in one of TeX's outputs."""
    path = main.with_suffix(suffix)
    if not path.is_file():
        return ""
    require_within("file_mb", path.stat().st_size / 10**6, f"the size of TeX's {suffix} file")
    found = re.search(pattern, path.read_bytes())
    return shorten(found[0].decode(errors="replace").removeprefix("! "), 200) if found else ""


@dataclass
class _Open:
    """A box of TeX's whose end is yet to come."""

    is_horizontal: bool
    file: str
    line: int
    box: Box
    cells: int = 0
    has_text: bool = False


def _boxes(main: Path) -> dict[str, dict[int, list[Box]]]:
    names: dict[str, str] = {}
    found: dict[str, dict[int, list[Box]]] = {}
    around: list[_Open] = []
    page, y = 0, 0.0
    for record in main.with_suffix(".synctex").read_text(errors="replace").splitlines():
        if record.startswith("Input:"):
            _, tag, name = record.split(":", 2)
            names[tag] = Path(os.path.relpath(main.parent / name, main.parent)).as_posix()
        elif record.startswith("{"):
            page = int(record[1:]) - 1
        elif record[:1] in ("x", "$") and around:
            around[-1].has_text = True
        elif said := _BOX.match(record):
            y = y if said[5] == "=" else int(said[5]) / _POINT
            x, width, height, depth = (int(said[place]) / _POINT for place in (4, 6, 7, 8))
            column = (around[-1].box.left, around[-1].box.right) if around else (x, x + width)
            box = Box(page, x, x + width, y - height, y, y + depth, column)
            around.append(_Open(said[1] == "(", names.get(said[2], ""), int(said[3]), box))
        elif record in (")", "]") and around:
            closed = around.pop()
            if around and _is_row(closed, around):
                found.setdefault(closed.file, {}).setdefault(closed.line, []).append(closed.box)
            if around:
                around[-1].cells += 1
    return found


def _is_row(closed: _Open, around: list[_Open]) -> bool:
    """It stands in a column, and is either centred there or made of cells alone, unlike a line of text."""
    box, (left, right) = closed.box, closed.box.column
    if not closed.is_horizontal or around[-1].is_horizontal or right - left < _NARROWEST:
        return False
    if any(x.is_horizontal and x.line == closed.line and x.box.bottom - x.box.top < _TALLEST for x in around):
        return False
    is_cells = closed.cells > 1 and not closed.has_text
    is_centred = box.left > left + 1 and (box.right < right - 1 or not closed.has_text)
    is_wide = (
        abs(box.right - box.left - (right - left)) < 1 and closed.cells == 1 and box.bottom - box.top > 20
    )
    return 0 < box.bottom - box.top < _TALLEST and (is_cells or is_centred or is_wide)
