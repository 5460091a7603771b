"""The words of the proofs, from prose.toml. Mathematics stands between dollar signs, in LaTeX."""

import re
import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

_WORDS = {"le": "<=", "ge": ">=", "ne": "!=", "dots": "...", "cdots": "...", "to": "->", "pm": "+-", ",": ""}


@cache
def prose() -> dict[str, Any]:
    """The tables ``setting``, ``letters``, ``lemmas`` and ``theorems``."""
    return tomllib.loads((files(__package__) / "prose.toml").read_text(encoding="utf-8"))


def without_tex(text: str) -> str:
    r"""Prose or a formula as one line of plain text.

    >>> without_tex(r"$\tilde\omega^2 \sqrt{u_{n+1}} \ge \bar m_i$")
    'omega^2 sqrt(u_{n+1}) >= m°_i'
    """
    text = re.sub(r"\\tilde ?(?=\\omega)|\$", "", text)
    text = re.sub(r"\\(?:mathbf|mathcal|mathrm)\{(\w+)\}", r"\1", text)
    text = re.sub(r"\\(bar|check) (\w)", lambda match: match[2] + {"bar": "°", "check": "'"}[match[1]], text)
    text = re.sub(r"\\sqrt\{((?:[^{}]|\{[^{}]*\})*)\}", r" sqrt(\1)", text)
    text = re.sub(r"\\binom\{([^{}]*)\}\{([^{}]*)\}", r" binomial(\1, \2)", text)
    text = re.sub(r"\\([a-zA-Z]+|,)", lambda match: " " + _WORDS.get(match[1], match[1]), text)
    return re.sub(r"(?<=[(/^_{]) |(?<=[(^{]-) ", "", " ".join(text.split()))
