"""The printed formulas, and the names by which users choose among them."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from typing import Any

from symcradle.errors import InputError, shorten

_NAME = re.compile(
    r"(?P<side>before|after)[\s_-]*(?P<near>\d{1,9}[a-z]?)|(?P<first>\d{1,9})(?:\s*(?:-+|–|\.\.)\s*(?P<last>\d{1,9}))?"
)


@dataclass(frozen=True)
class Printed:
    """An equation or a claim, with all that is needed to judge it. Words may hold ``$`` formulas."""

    name: str
    formula: str  # LaTeX; \qquad separates equations that share a number
    claim: str = ""  # what the prose says
    defines: str = ""  # set if it asserts nothing
    setting: str = "symmetric"
    parity: str | None = None
    smallest: int = 1  # the least N for which it is judged
    over: str = ""  # ranges that are not printed; any other index runs from 0 to N
    matrices: bool = False  # a letter without an index is a matrix or a vector
    read: tuple[tuple[str, str], ...] = ()  # replacements in the formula before it is read
    together: tuple[str, ...] = ()  # the equations with which it makes up one condition on a and c
    note: str = ""
    corrected: "Printed | None" = None


@cache
def everything() -> Mapping[str, Printed]:
    """By name, in the order of the paper."""
    found = tables("equations.toml") | tables("claims.toml")
    return {name: _printed(name, found[name]) for name in sorted(found, key=_place)}


def tables(file: str) -> dict[str, dict[str, Any]]:
    """The tables of one of the TOML files here, with tuples for lists and with each text on one line."""
    found = tomllib.loads(files("symcradle.paper").joinpath(file).read_text(encoding="utf-8"))
    return {name: _fields(table) for name, table in found.items()}


def _printed(name: str, table: dict[str, Any]) -> Printed:
    changes = dict(table.pop("corrected", ()))
    printed = Printed(name, **table)
    return replace(printed, corrected=replace(printed, **_fields(changes))) if changes else printed


def _fields(table: dict[str, Any]) -> dict[str, Any]:
    def frozen(value: Any) -> Any:
        if isinstance(value, dict | list):
            return tuple(value.items() if isinstance(value, dict) else value)
        return " ".join(value.split()) if isinstance(value, str) else value

    return {key: frozen(value) for key, value in table.items()}


def _place(name: str) -> tuple[int, int, str]:
    side, _, number = name.rpartition(" ")
    return int(re.sub(r"\D", "", number)), ("before", "", "after").index(side), number


def chosen(requests: Iterable[Any]) -> list[Printed]:
    """What numbers, ranges and names of claims stand for, each once and in the order of the paper.

    >>> [each.name for each in chosen([60, "(52)-(53), after (103)"])]
    ['52', '53', '60', 'after 103']
    """
    names: set[str] = set()
    for request in requests:
        if type(request) is int and abs(request) < 10**9:
            request = str(request)
        if not isinstance(request, str):
            raise _unknown(f"this {type(request).__name__}")
        text = re.sub(r"[()]", " ", request.lower())
        if not _NAME.search(text) or _NAME.sub("", text).replace(",", "").strip():
            raise _unknown(repr(shorten(request)))
        for match in _NAME.finditer(text):
            names.update(_names(match))
    return [each for name, each in everything().items() if name in names]


def _names(match: re.Match[str]) -> list[str]:
    if match["side"]:
        if (name := f"{match['side']} {match['near']}") not in everything():
            claims = ", ".join(each for each in everything() if not each.isdigit())
            raise InputError(f"no claim is listed {name}; choose from {claims}")
        return [name]
    first, last = int(match["first"]), int(match["last"] or match["first"])
    for end in (first, last):
        if str(end) not in everything():
            raise _unknown(str(end))
    if first > last:
        raise InputError(f"the range {first}-{last} is empty; write {last}-{first}")
    return [str(number) for number in range(first, last + 1)]


def _unknown(what: str) -> InputError:
    last = sum(map(str.isdigit, everything()))
    return InputError(
        f"{what} is not an equation of the paper; give a number from 1 to {last}, a range such as 52-53 "
        "or a claim such as 'after 103'"
    )
