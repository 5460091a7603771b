"""Estimate the width of LaTeX in points, for Computer Modern at 10 pt, without running TeX.

The estimates lean to the wide side. The tests hold them against pdflatex.
"""

import re
from functools import lru_cache

from symcradle.notation import GREEK
from symcradle.output.latex import escape

DIGIT = 5.0
_TYPEWRITER = 5.25
_BINARY, _RELATION = 4.45, 5.56  # the space around an operator
_TOKEN = re.compile(r"\\(?:begin|end)\{\w+\*?\}(?:\[[tb]\])?|\\[a-zA-Z]+|\\.|\d+|\S")


def _table(widths: dict[float, str]) -> dict[str, float]:
    return {char: width for width, chars in widths.items() for char in chars}


_TEXT = _table(
    {
        2.8: "il.,:;!'`[]|",
        3.4: " fj-",
        4.0: "rst()I",
        4.5: "cez",
        5.0: "ago0123456789/*",
        5.6: "bdhknpquvxyJS",
        8.4: "m%",
        10.3: "MW—…",
    }
)
_MATH = _table(
    {
        2.8: ".!|[]':",
        3.7: "ilt",
        3.9: "()",
        4.7: "cjes",
        5.3: "abdgoqprvyz/",
        6.0: "fhknux",
        7.8: "w+-=<>",
        8.8: "m",
        11.0: "MW",
    }
)
_COMMANDS = (
    {f"\\{name}": 6.6 if name.islower() else 8.4 for name in (*GREEK.values(), "varepsilon", "varphi")}
    | dict.fromkeys((r"\tilde", r"\bar", r"\hat", r"\displaystyle", r"\allowbreak", r"\mathit", r"\!"), 0.0)
    | dict.fromkeys((r"\big", r"\bigl", r"\bigr"), 1.4)
    | dict.fromkeys((r"\Bigl", r"\Bigr", r"\biggl", r"\biggr", r"\ "), 3.5)
    | dict.fromkeys((r"\left", r"\right"), 5.0)
    | dict.fromkeys((r"\dots", r"\ldots", r"\cdots"), 15.0)
    | dict.fromkeys((r"\min", r"\max", r"\sum", r"\prod", r"\cosh", r"\sinh", r"\qquad"), 22.0)
    | dict.fromkeys((r"\sin", r"\cos", r"\tan", r"\log", r"\lim", r"\exp"), 17.0)
    | {r"\,": 1.7, r"\;": 2.8, r"\cdot": 2.8, r"\times": 7.8, r"\ell": 4.2, r"\sqrt": 10.6, r"\bmod": 25.0}
)
_BINARIES = {"+", "-", r"\times", r"\cdot", r"\pm"}
_RELATIONS = {"=", "<", ">", r"\le", r"\leq", r"\ge", r"\geq", r"\ne", r"\neq", r"\to", r"\in", r"\approx"}
_FRACTIONS = {r"\frac": 2.4, r"\dfrac": 2.4, r"\tfrac": 2.4, r"\binom": 15.0}
_TEXTS = re.compile(r"\\(?:text|texttt|mathrm|operatorname)\{([^{}]*)\}")
# What an environment adds at its sides, and between two columns.
_ENVIRONMENTS = {"cases": (10.5, 10.0), "aligned": (2.0, 0.0), "smallmatrix": (3.5, 3.0)}


def text_width(text: str, *, code: bool = False) -> float:
    """The width of plain text, before it is escaped."""
    total = 0.0
    for char in escape.characters(text):
        if char.isascii() and (char.isprintable() or char.isspace()):
            total += _TYPEWRITER if code else _TEXT.get(char, 7.8)
        else:
            total += 60.0 * len(char) if "(U+" in escape.text(char) else 10.3
    return total


@lru_cache(maxsize=4096)
def width(tex: str) -> float:
    r"""The width of a formula in display style.

    >>> round(width(r"\frac{N - n}{2}"))
    30
    """
    sized = _TEXTS.sub(lambda m: rf"\wide {text_width(m[1], code='texttt' in m[0]) + 1:.0f} ", tex)
    return _row(_TOKEN.findall(sized)[::-1], script=False)


def _row(tokens: list[str], script: bool) -> float:
    """Consume tokens, from the end of the list, up to whatever closes the current group or cell."""
    total, after_operand = 0.0, False
    while tokens and tokens[-1] not in ("}", "&", r"\\") and not tokens[-1].startswith(r"\end"):
        token = tokens[-1]
        if token in ("_", "^"):
            total += _scripts(tokens)
            continue
        total += _atom(tokens, script)
        if not script:
            total += _BINARY * (token in _BINARIES and after_operand) + _RELATION * (token in _RELATIONS)
            total += 1.7 * (token == ",")
        after_operand = token not in _BINARIES and token not in _RELATIONS and token not in ("(", ",")
    return total


def _scripts(tokens: list[str]) -> float:
    widest = 0.0
    while tokens and tokens[-1] in ("_", "^"):
        tokens.pop()
        widest = max(widest, _atom(tokens, script=True))
    return 0.83 * widest + 0.5


def _atom(tokens: list[str], script: bool) -> float:
    token = tokens.pop() if tokens else ""
    if token == "{":
        inner = _row(tokens, script)
        del tokens[-1:]
        return inner
    if token == r"\wide":
        return float(tokens.pop())
    if token in _FRACTIONS:
        return max(_atom(tokens, script), _atom(tokens, script)) + _FRACTIONS[token]
    if token.startswith(r"\begin"):
        return _environment(token[7 : token.index("}")], tokens, script)
    if token.isdigit():
        return DIGIT * len(token)
    if token in (",", ";"):
        return 2.8 + 1.7 * (token == ";")
    return _COMMANDS.get(token, 10.0) if token.startswith("\\") else _MATH.get(token, 9.2)


def _environment(name: str, tokens: list[str], script: bool) -> float:
    small = name == "smallmatrix"
    columns: dict[int, float] = {}
    column = 0
    while tokens:
        # A cell of `aligned` starts with an empty operand, which gives a leading sign its spaces.
        cell = _row(tokens, script or small) + _BINARY * (name == "aligned" and column > 0)
        columns[column] = max(columns.get(column, 0.0), cell)
        end = tokens.pop() if tokens else r"\end"
        if end.startswith(r"\end"):
            break
        column = column + 1 if end == "&" else 0
    sides, gap = _ENVIRONMENTS.get(name, (0.0, 10.0))
    return sides + sum(columns.values()) * (0.83 if small else 1) + gap * (len(columns) - 1)
