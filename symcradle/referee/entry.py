"""``check --file``: from the paths and options that a user gives to one report, and to marked pages."""

import os
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from importlib.util import find_spec

from symcradle.api.options import Texts, context_of
from symcradle.display import _output
from symcradle.errors import InputError, shorten
from symcradle.identities.cache import usual_folder
from symcradle.manuscript.sources import Manuscript, PathName, opened
from symcradle.manuscript.typesetting import typeset
from symcradle.referee.refereeing import refereed
from symcradle.referee.results import FileCheck, Row
from symcradle.runtime.notes import note
from symcradle.saving import MARKED, Target, path_name, require_room, sealed, write


def check_file(
    path: PathName | Iterable[PathName],
    let: Texts = None,
    assume: Texts = None,
    family: object = None,
    parity: str | None = None,
    values: object = None,
    *,
    root: PathName | None = None,
    strict: bool = False,
    mark: Target = None,
    force: bool = False,
    cache: bool = True,
    **flags: object,
) -> FileCheck:
    """Referee the displayed equations of a LaTeX file, folder or archive, or the lines of a plain file.

    Several paths give one report. ``mark`` names a PDF file for the manuscript's pages with the verdicts on
    them. If they cannot be typeset, that is logged, and the report is still returned. With ``cache``,
    certificates are kept for the next run, which replays them.
    """
    base = context_of(let, assume, family, parity, values, **flags)
    is_chosen = bool(family or parity or values or any(value is not None for value in flags.values()))
    given = list(path) if isinstance(path, list | tuple) and path else [path]
    names = [path_name(each, f"{shorten(repr(each))} must be the path of a manuscript") for each in given]
    require_room((mark, MARKED), inputs=names, force=force)
    with ExitStack() as stack:
        found = (stack.enter_context(opened(each, root)) for each in dict.fromkeys(names))
        manuscripts = list({os.path.realpath(each.shown(each.main)): each for each in found}.values())
        if mark is not None:
            _require_markable(os.fspath(mark), manuscripts)
        certificates = usual_folder() if cache else None
        reports = [refereed(each, base, is_chosen, certificates) for each in manuscripts]
        rows = tuple(row for own, _ in reports for row in own)
        if mark is not None:
            _mark(manuscripts[0], rows, mark)
    name = ", ".join(shorten(each.shown(each.main), 200) for each in manuscripts)
    families = [each for _, each in reports if each]
    rows = tuple(map(_by_path, rows)) if manuscripts[1:] else rows
    return FileCheck(name, rows, families[0] if families else None, is_chosen, strict)


def _by_path(row: Row) -> Row:
    """Two manuscripts may each have a main.tex."""
    own, *others = (replace(each, file=each.path) for each in (row.passage, *row.uses, *row.hypotheses))
    return replace(
        row, passage=own, uses=tuple(others[: len(row.uses)]), hypotheses=tuple(others[len(row.uses) :])
    )


def _require_markable(target: str, manuscripts: list[Manuscript]) -> None:
    if not target.lower().endswith(".pdf"):
        raise InputError(f"mark = {shorten(target, 200)} must be the name of a .pdf file")
    if len(manuscripts) > 1:
        raise InputError(f"one manuscript can be marked at a time, and {len(manuscripts)} are given")
    if not all(map(find_spec, ("pypdf", "reportlab"))):
        raise InputError("marked pages need the extra mark; install it with: pip install pypdf reportlab")


def _mark(manuscript: Manuscript, rows: tuple[Row, ...], target: PathName) -> None:
    name = shorten(os.fspath(target), 200)
    try:
        pages = typeset(manuscript)
    except InputError as error:
        note(f"{name} was not written: {error}")
        return
    content, missed = _output("marks").marked(pages, rows)
    write(target, sealed(content, "pdf"))
    if pages.error:
        note(f"TeX met an error, so the pages of {name} may be incomplete: {pages.error}")
    if missed:
        note(f"{missed} of the equations were not found on the pages of {name}")
