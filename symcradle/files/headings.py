"""The names of the columns, and the many ways to spell them."""

import re
import unicodedata

INDEX = "i"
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
_UNIT = re.compile(r"(.+?)\s*(?:\((.*)\)|\[(.*)\]|(?:/|,| in )(.+)|[ _](k?g|n[/_ ]m|k?hz|rad[/_ ]s))")
_SI = {
    "mass": "kg",
    "spring": "n/m|nm-1|kg/s2",
    "frequency": "rad/s|1/s|s-1",
    "eigenvalue": "1/s2|s-2|rad2/s2",
}


def _parts(heading: str) -> tuple[str, str]:
    """The words of a heading, and its unit."""
    text = re.sub(r"[*`$\\{}\"']", "", unicodedata.normalize("NFKC", heading[:200]).lower()).strip(" \t:")
    words, unit = (match[1], match[match.lastindex or 0]) if (match := _UNIT.fullmatch(text)) else (text, "")
    return " ".join(re.sub(r"[-_.]", " ", words).split()), unit.strip()


def column_name(heading: str) -> str | None:
    """The column that a heading names, if any.

    >>> column_name("Spring constants K_i (N/m)"), column_name("mass error")
    ('spring', None)
    """
    words, unit = _parts(heading)
    if re.search(r"\^ ?2|squared", words) or unit in ("error", "err", "%"):
        return None
    for name in _WORDS | _LETTERS:
        letter = f"({_LETTERS.get(name, '(?!)')})( ?[in])?"
        if re.fullmatch(f"({_WORDS.get(name, '(?!)')})( {letter}| [in])?", words):
            return name
        if re.fullmatch(letter, words):
            return name
    return None


def is_spelled_out(heading: str) -> bool:
    """Whether the heading has a word, and so cannot be a row of symbols such as m and k."""
    return any(re.match(f"({pattern})\\b", _parts(heading)[0]) for pattern in _WORDS.values())


def foreign_unit(heading: str) -> bool:
    """Whether the heading has a unit that needs a factor to fit kilograms and radians per second."""
    name, unit = column_name(heading), _parts(heading)[1]
    if name not in _SI or not unit or column_name(unit) == name:
        return False
    return not re.fullmatch(_SI[name], re.sub(r"[ ^·]", "", unit).replace("_", "/").replace("−", "-"))
