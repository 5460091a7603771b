"""The paper's LaTeX as parts of a document, with a plain spelling that keeps the printed order."""

import re

from symcradle.output.document import Equation, Line, Markup

_GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"
_OPERAND = re.compile(r"\d+|(\\?[a-zA-Z]+(_\\?\w+|_\{[^{}]*\})?(\^\w)?)?(\([^()]*\))?")
_WORDS = {
    r"\tilde{\omega^4}": r"\omega^4",
    r"\tilde{\omega}": r"\omega",
    r"\begin{cases}": "{",
    r"\end{cases}": "}",
    r" \\": ";",
    r"\implies": "=>",
    r"\times": "*",
    r"\cdot": "*",
    r"\dots": "...",
    r"\qquad": "and",
    r"\quad": "",
    r"\left": "",
    r"\right": "",
    r"\le ": "<= ",
    r"\ge ": ">= ",
    r"\ne ": "!= ",
    r"\to ": "-> ",
    "&": "",
}


def spelled(tex: str) -> str:
    r"""A formula for the terminal. A tilde is written before its letter, as ``check`` reads it.

    >>> spelled(r"\tilde{b}_j = \frac{\tilde{\omega}^2 \sqrt{u_j}}{2} \left(1 - 2\alpha\right)")
    '~b_j = (omega^2 sqrt(u_j))/2 * (1 - 2 alpha)'
    """
    for old, new in _WORDS.items():
        tex = tex.replace(old, new)
    rules = (
        (r"\\tilde", lambda m: f"~{m[1]}"),
        (r"\\(?:text|mathcal|mathit)", lambda m: m[1]),
        (r"\\bar", lambda m: f"{m[1]}bar"),
        (r"\\check", lambda m: f"check({m[1]})"),
        (r"\\hat", lambda m: f"hat({m[1]})"),
        (r"\\sqrt", lambda m: f"sqrt({m[1]})"),
        (rf"\\binom{_GROUP}", lambda m: f"binomial({m[1]}, {m[2]})"),
        (rf"\\frac{_GROUP}", _fraction),
    )
    for head, rule in rules:
        while re.search(head + _GROUP, tex):
            tex = re.sub(head + _GROUP, rule, tex)
    return " ".join(re.sub(r"(?<=[^\W_])\\", " ", tex).replace("\\", "").split())


def _fraction(match: re.Match[str]) -> str:
    """With a slash, and with a star before a factor that could be taken for part of the denominator."""
    top, bottom = (part if _OPERAND.fullmatch(part) else f"({part})" for part in match.groups())
    is_followed = re.match(r"\s*(?!if |and )[\w\\(|~]", match.string[match.end() :])
    return f"{top}/{bottom}{' * ' if is_followed else ''}"


def markup(tex: str) -> Markup:
    return Markup(spelled(tex), tex)


def words(text: str) -> Line:
    """A sentence whose formulas stand between dollar signs."""
    return tuple(markup(piece) if odd % 2 else piece for odd, piece in enumerate(text.split("$")) if piece)


def displays(formula: str) -> list[Equation]:
    """One display for each of the equations that share a number."""
    return [Equation(None, markup(part.strip())) for part in formula.split(r"\qquad") if part]
