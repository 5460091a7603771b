"""The names of the columns, and the many ways to spell them."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from symcradle.files.units import readings

INDEX = "i"
MODE = re.compile(r"U_\d{1,6}")  # a column of the eigenvectors, whose name is its heading
BANDS = (
    ("b", "u"),
    ("d", "e"),
    ("b", "j"),
    ("d", "j"),
)  # a diagonal, and what is beside it; only u is squared
_WORDS = {
    "mass": "mass|masses",
    "spring": "springs?|spring ?(constants?|stiffness(es)?|rates?)|stiffness(es)?",
    "frequency": "(angular |eigen ?)?(frequency|frequencies|freqs?)",
    "eigenvalue": "eigen ?values?",
    "weight": "weights?",
    "minor": "minors?|minor eigenvalues?",
    "b": "(magnetic )?fields?",
    "j": "couplings?",
    "d": "(main )?diag(onal)?",
    "e": "off ?diag(onal)?",
    INDEX: "index|idx|no|nr|row|site|mode",
}
_LETTERS = {
    "mass": "m",
    "spring": "k",
    "frequency": "omega|ω",
    "eigenvalue": "lambda|λ",
    "weight": "w",
    "b": "b",
    "u": "u",
    "j": "j",
    "d": "d",
    "e": "e",
    INDEX: "i|n|#",
}
_UNIT = re.compile(r"(.+?)\s*(?:\((.*)\)|\[(.*)\]|(?:/|,| in |_in_)(.+))", re.IGNORECASE)
_MARKUP = re.compile(r"""\\(mathrm|text|rm)\b|(?<![a-z])\*+|\*+(?![-\w*])|[`$\\{}"']""")
_LABELS = re.compile(
    r"(.* )?(name|label|note|comment|remark|description|title|author|source|id|serial|version|date|timestamp"
    r"|err|error|uncertainty|tolerance|std|sd)s?\b.*"
)


class Heading(NamedTuple):
    name: str | None  # of the column, if it is a known one
    unit: str = ""


def _plain(heading: str) -> str:
    return _MARKUP.sub("", unicodedata.normalize("NFKC", heading[:200])).strip(" \t:")


def _words(text: str) -> str:
    return " ".join(re.sub(r"[-_.()\[\]]", " ", text.lower()).split())


def _name(text: str) -> str | None:
    for name in _WORDS | _LETTERS:
        letter = f"({_LETTERS.get(name, '(?!)')})( ?[in])?"
        if re.fullmatch(f"({_WORDS.get(name, '(?!)')})( {letter}| [in])?|{letter}", _words(text)):
            return name
    return None


@lru_cache(1000)
def read_heading(heading: str) -> Heading:
    """The column that a heading names, and the text of its unit.

    >>> read_heading("Spring constants K_i (N/m)"), read_heading("frequency_MHz").unit
    (Heading(name='spring', unit='N/m'), 'MHz')
    """
    if MODE.fullmatch(text := _plain(heading)):
        return Heading(text)
    if is_label(text):
        return Heading(None)
    if (match := _UNIT.fullmatch(text)) and (name := _name(match[1])):
        unit = match[match.lastindex or 0].strip()
        return Heading(name, "" if name == INDEX or unit in ("i", "n") or _name(unit) == name else unit)
    if name := _name(text):
        return Heading(name)
    for joint in re.finditer(r"[ _]+|(?<=[a-z]{3})(?=[A-Z])", text):
        name, unit = _name(text[: joint.start()]), text[joint.end() :]
        if name not in (None, INDEX) and readings(unit):
            return Heading(name, unit)
    return Heading(None)


def column_name(heading: str) -> str | None:
    return read_heading(heading).name


def is_label(heading: str) -> bool:
    """Whether a column with this heading only describes its rows, so that no chain depends on it."""
    return bool(_LABELS.fullmatch(_words(heading[:200])))


def is_spelled_out(heading: str) -> bool:
    """Whether the heading has a word, and so cannot be a row of symbols such as m and k."""
    return any(re.match(f"({pattern})\\b", _words(_plain(heading))) for pattern in _WORDS.values())
