"""Check each equation of a file."""

import os
from contextlib import suppress
from dataclasses import replace

from sympy import S

from symcradle import symbols
from symcradle.errors import InputError, shorten
from symcradle.families.letters import family_named
from symcradle.language.context import Context
from symcradle.language.reading import read_equation
from symcradle.manuscript import passages_of
from symcradle.progress import track
from symcradle.reasoning.checking.entry import Texts, check_statement
from symcradle.reasoning.checking.results import Check, FileCheck, Row


def check_file(
    path: str | os.PathLike[str],
    let: Texts = None,
    assume: Texts = None,
    family: str | None = None,
    parity: str | None = None,
    **values: object,
) -> FileCheck:
    context, rows = Context.read(let, assume, family_named(family, parity, **values)), []
    for displayed in track(
        [each for each in passages_of(path) if each.kind in ("display", "line")], "equations"
    ):
        outcome: Check | str
        try:
            outcome = check_statement(read_equation(displayed.text), context)
        except InputError as error:
            outcome = str(error)
        rows.append(Row(displayed.number, displayed.line, displayed.text, outcome))
    return FileCheck(shorten(os.fspath(path), 200), tuple(rows))
