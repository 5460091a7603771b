"""Text that stays text. Whatever comes in, only ASCII that pdflatex can set comes out."""

import re
import unicodedata
from itertools import groupby

from symcradle.notation import GREEK

_SIGNS = {
    "ℓ": "ell", "≤": "le", "≥": "ge", "≠": "ne", "≈": "approx", "±": "pm", "×": "times", "·": "cdot",
    "→": "to", "∞": "infty", "√": "surd", "∑": "Sigma", "∏": "Pi", "∈": "in", "…": "ldots", "µ": "mu",
    "ϵ": "epsilon", "ϕ": "phi", "\\": "backslash", "~": "sim", "|": "vert", "{": "lbrace", "}": "rbrace",
}  # fmt: skip
# Characters that are set in math mode, where pdflatex, MathJax and KaTeX agree on them.
_AS_MATH = (
    {char: f"\\{name}" for char, name in (GREEK | _SIGNS).items()}
    | {char: f"\\{char}" for char in "#$%&_"}
    | {char: f"{{}}^{digit}" for digit, char in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
    | {char: f"{{}}_{digit}" for digit, char in enumerate("₀₁₂₃₄₅₆₇₈₉")}
    | {"<": "<", ">": ">", "−": "-", "^": r"\hat{\;}", "½": r"\frac{1}{2}"}
)
_AS_TEXT = {char: f"\\{char}" for char in "#%&_"} | {
    "[": "{[}",  # never the optional argument of \\ or \item
    "*": "{*}",
    "`": "{`}",
    "^": r"\^{}",
    '"': "''",
    "–": "--",
    "—": "---",
    "“": "``",
    "”": "''",
    "‘": "{`}",
    "’": "'",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "\N{NO-BREAK SPACE}": "~",
}
_ACCENTS = {  # a combining mark: its command in text, and in math
    "\u0300": ("`", "grave"),
    "\u0301": ("'", "acute"),
    "\u0302": ("^", "hat"),
    "\u0303": ("~", "tilde"),
    "\u0304": ("=", "bar"),
    "\u0308": ('"', "ddot"),
    "\u030c": ("v", "check"),
}
_SIMILAR = str.maketrans("–—“”‘’", "--\"\"''")


def characters(text: str) -> list[str]:
    """Each character with the accents that follow it."""
    return re.findall(r".[\u0300-\u036f]*", unicodedata.normalize("NFD", text), re.DOTALL)


def text(words: str, *, code: bool = False) -> str:
    r"""Text for LaTeX's text mode. A character that pdflatex lacks is given by its code point.

    >>> print(text("50% of α_1"))
    50\% of \ensuremath{\alpha}\_1
    """
    tex = "".join(_in_text(unicodedata.normalize("NFC", char), code) for char in characters(words))
    return rf"\texttt{{{tex}}}" if code else tex


def text_in_math(words: str, *, code: bool = False) -> str:
    r"""Text for math mode, with no command inside ``\text``, where MathJax would not expand it."""
    font, parts = "texttt" if code else "text", []
    chars = [unicodedata.normalize("NFC", char) for char in characters(words.translate(_SIMILAR))]
    for ordinary, run in groupby(chars, lambda char: _is_ordinary(char) or char.isspace()):
        if ordinary:
            parts.append(rf"\{font}{{{''.join(' ' if char.isspace() else char for char in run)}}}")
        else:
            parts.extend(f"{{{_in_math(char, font)}}}" for char in run)
    return "".join(parts)


def _is_ordinary(char: str) -> bool:
    return char.isascii() and char.isprintable() and char not in _AS_MATH


def _accented(char: str) -> tuple[str, tuple[str, str] | None]:
    letter, *marks = list(unicodedata.normalize("NFD", char))
    known = len(marks) == 1 and (letter in GREEK or (letter.isascii() and letter.isalpha()))
    return letter, _ACCENTS.get(marks[0]) if known else None


def _code_points(char: str) -> str:
    return "".join(f"(U+{ord(point):04X})" for point in char)


def _in_math(char: str, font: str) -> str:
    if char in _AS_MATH:
        return _AS_MATH[char]
    letter, accent = _accented(char)
    if accent:
        inner = _AS_MATH.get(letter, rf"\{font}{{{letter}}}")
        return rf"\{accent[1]}{{{inner}}}"
    return rf"\{font}{{{_code_points(char)}}}"


def _in_text(char: str, code: bool) -> str:
    if code and char in tuple('\\{}_^~$<>|"'):  # the typewriter font has these at their ASCII places
        return rf"\symbol{{{ord(char)}}}"
    if char in _AS_TEXT:
        return _AS_TEXT[char]
    if char.isspace():
        return " "
    if _is_ordinary(char):
        return char
    letter, accent = _accented(char)
    if accent and letter.isascii():
        return rf"\{accent[0]}{{{letter}}}"
    return rf"\ensuremath{{{_in_math(char, 'text')}}}" if accent or char in _AS_MATH else _code_points(char)
