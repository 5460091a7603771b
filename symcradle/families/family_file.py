"""Family files: reading them, finding the bundled ones, and the text that ``family --out`` writes."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from importlib.resources import files

from sympy import Expr

from symcradle import symbols
from symcradle.decoding import read_text
from symcradle.errors import InputError, shorten
from symcradle.families.catalog import PARITIES, closed_form
from symcradle.families.letters import NAME
from symcradle.families.parameters import HALF, Parameters
from symcradle.families.stated import Stated
from symcradle.families.variants import OPTIONS
from symcradle.language.reading import read_conditions, read_equation
from symcradle.language.source import Source
from symcradle.numbers.text import plain
from symcradle.saving import path_name
from symcradle.values import exact

FORMAT = 1
_LONGEST = 200  # lines with a formula
_KEY = re.compile(r"(format|name|assume|default)\s*[:=]\s*(.*)", re.IGNORECASE)
_FOLDER = files(__package__) / "bundled"


def bundled_names() -> list[str]:
    names = (each.name for each in _FOLDER.iterdir())
    return [NAME, *sorted(name.removesuffix(".txt") for name in names if name.endswith(".txt"))]


def usual_name(family: object) -> object:
    return family.lower().replace("_", "-") if isinstance(family, str) else family


def is_default(family: object) -> bool:
    return family is None or usual_name(family) == NAME


def stated_family(family: object) -> Stated:
    """The family of a name, of a file, or of a result of ``family``."""
    if isinstance(stated := getattr(family, "_stated", None), Stated):
        return stated
    if (name := usual_name(family)) in bundled_names():
        return _bundled(name)
    path = path_name(family, f"family = {shorten(repr(family))} must be a name or the path of a file")
    if path != "-" and not os.path.lexists(path):
        raise InputError(
            f"family = {shorten(path, 200)!r} is neither a file nor one of {', '.join(bundled_names())}"
        )
    return read_family(read_text(path), shorten(path, 200))


def merged_values(values: object, **flags: object) -> dict[str, object]:
    """``values`` and the parameters that have a keyword of their own, as one mapping."""
    if values is not None and not isinstance(values, Mapping):
        raise InputError(f"values = {shorten(repr(values))} must be a dict, such as {{'p': '1/3'}}")
    found = {str(name): each for name, each in (values or {}).items()}
    for name in (name for name, each in flags.items() if each is not None):
        if name in found:
            raise InputError(f"{name} is given twice")
        found[name] = flags[name]
    return found


def cradle_values(values: object, **flags: object) -> dict[str, object]:
    """The same for the para-Racah family, all of whose parameters have keywords."""
    found = merged_values(values, **flags)
    if unknown := sorted(set(found) - set(vars(Parameters())) - set(OPTIONS)):
        known = ", ".join(vars(Parameters()))
        raise InputError(f"{shorten(unknown[0])} is not a parameter of {NAME}; its parameters are: {known}")
    return found


@cache
def _bundled(name: str) -> Stated:
    """The para-Racah family has no file, since its formulas are in the catalogue."""
    if name != NAME:
        return read_family((_FOLDER / f"{name}.txt").read_text("utf-8"), name)
    p = Parameters(symbols.a, symbols.c, symbols.alpha, symbols.omega)
    lines = (f"{x}_n = {plain(closed_form(x, parity, p))}, N {parity}" for parity in PARITIES for x in "bu")
    rules = ("a > -1/2", "c > a", "c > -a", "c < a + 1", "0 < alpha < 1", "omega > 0")
    return Stated(tuple(lines), rules, (("a", HALF * 0), ("alpha", HALF), ("omega", HALF * 2)), NAME)


def _logical_lines(text: str) -> Iterator[tuple[int, str]]:
    """A formula goes on while a bracket is open, or across an operator at the break."""
    start, held = 0, ""
    for number, raw in enumerate(text.split("\n"), 1):
        if not (line := " ".join(re.split("[#%]", raw)[0].split())):
            continue
        is_open = sum(map(held.count, "([{")) > sum(map(held.count, ")]}"))
        if "=" in held and (is_open or held[-1] in "+-*/=" or line[0] in "+-*/"):
            held = f"{held} {line}"
            continue
        if held:
            yield start, held
        start, held = number, line
    if held:
        yield start, held


def read_family(text: str, source: str) -> Stated:
    """Words before the first formula or key are a title."""
    lines: list[str] = []
    assume: list[str] = []
    defaults: dict[str, Expr] = {}
    name, is_begun = "", False
    words = frozenset(re.findall(r"^\s*([A-Za-z]{3,})\s*[_(=]", text, re.MULTILINE)) - {"lambda"}
    for number, line in _logical_lines(text):
        key, rest = (found[1].lower(), found[2]) if (found := _KEY.fullmatch(line)) else ("", line)
        try:
            if key == "format" and rest != str(FORMAT):
                raise InputError(f"the format is {shorten(rest)!r}, and this version reads format {FORMAT}")
            if key == "name":
                name = shorten(rest, 200)
            elif key == "assume":
                assume.append(read_conditions(Source(rest, words=words)).text)
            elif key == "default":
                parameter, _, given = map(str.strip, rest.partition("="))
                if parameter in defaults or not given:
                    raise InputError("a parameter has at most one default, written like default: p = 1/2")
                defaults[parameter] = exact(given, parameter)
            elif not key and (is_begun or "=" in line):
                lines.append(read_equation(Source(line, words=words)).text)
        except InputError as error:
            raise InputError(f"{source}, line {number}: {error}") from None
        is_begun = is_begun or bool(key or lines)
        if len(lines) + len(assume) > _LONGEST:
            raise InputError(f"{source} has more than {_LONGEST} formulas, which is too long for a family")
    try:
        return Stated(tuple(lines), tuple(assume), tuple(defaults.items()), name or source).with_values({})
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def family_text(stated: Stated, found: Sequence[str]) -> str:
    """The file of a family, with the values that are set as its defaults, and ``found`` as its claims."""
    values = dict(stated.defaults) | dict(stated.values)
    head = [f"format: {FORMAT}", *[f"name: {stated.name}"] * bool(stated.name)]
    head += [f"assume: {' '.join(each.split())}" for each in stated.assume]
    head += [f"default: {name} = {plain(each)}" for name, each in values.items() if str(each) != name]
    claims = ["# Claims, which are judged afresh whenever they are used.", *found] if found else []
    parts = (head, [" ".join(line.split()) for line in stated.lines], claims)
    return "\n\n".join("\n".join(part) for part in parts if part) + "\n"
