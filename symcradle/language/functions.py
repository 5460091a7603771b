"""The one table of the functions that a formula may use, under SymPy's names for them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING

from symcradle.language.tree import ONE, Bracket, Call, Node, Pow, number

if TYPE_CHECKING:
    from flint import acb
    from sympy import Expr


@dataclass(frozen=True)
class Function:
    """One that is a ``shorthand`` never reaches a tree: it is written with the others."""

    arity: int | None  # None for any number of arguments
    words: str = ""  # its spellings in plain text
    commands: str = ""  # and in LaTeX
    counts: tuple[int, ...] = ()  # the places of the arguments that are integers
    is_elementary: bool = False  # it may go without parentheses, as in sin x
    shorthand: Callable[[Node], Node] | None = None
    ball: str = ""  # Arb's name for it; its exact value and derivative are then SymPy's
    off_cut: "Callable[[acb], bool] | None" = None  # whether a ball avoids its branch cuts, if it has any
    margin: "Callable[[Expr], Expr] | None" = None  # positive inside its real domain
    flaws: tuple[str, ...] = ()  # where the margin is negative, and where it is 0 if that is outside too


def _of(name: str) -> Callable[[Node], Node]:
    return lambda x: Call(name, (x,))


def _elementary(name: str, shorthand: Callable[[Node], Node] | None = None, *others: str) -> Function:
    words, commands = (" ".join(mark + each for each in (name, *others)) for mark in ("", "\\"))
    bracketed = (lambda x: Bracket((shorthand(x),))) if shorthand else None
    return Function(
        1, words, commands, is_elementary=True, shorthand=bracketed, ball="" if shorthand else name
    )


_sin, _cos, _exp, _HALF = _of("sin"), _of("cos"), _of("exp"), number(Fraction(1, 2))

FUNCTIONS = {
    "rf": Function(2, "rf RisingFactorial Pochhammer pochhammer", counts=(1,)),
    "binomial": Function(2, "binomial", counts=(1,)),
    "factorial": Function(1, "factorial", counts=(0,)),
    "gamma": Function(1, "gamma Gamma", r"\Gamma \varGamma Γ", ball="gamma"),
    "qrf": Function(3, "qrf qpochhammer qPochhammer QPochhammer", counts=(2,)),
    "qbinomial": Function(3, "qbinomial qbinom QBinomial", counts=(0, 1)),
    "qnumber": Function(2, "qnumber", counts=(0,)),
    "qfactorial": Function(2, "qfactorial", counts=(0,)),
    "KroneckerDelta": Function(2, "KroneckerDelta", counts=(0, 1)),
    "Mod": Function(2, "Mod mod", counts=(0, 1)),
    "Min": Function(None, "Min min", r"\min"),
    "Max": Function(None, "Max max", r"\max"),
    "Abs": Function(1, "Abs abs", ball="real_abs", off_cut=lambda z: not z.real.contains(0)),
    "floor": Function(1, "floor"),
    "ceiling": Function(1, "ceiling ceil", shorthand=lambda x: -Call("floor", (-x,))),
    "sqrt": Function(1, "sqrt", "√", shorthand=lambda x: Pow(x, _HALF)),
    "Id": Function(1, shorthand=lambda x: Bracket((x,))),  # braces that are printed
    "exp": _elementary("exp"),
    "log": replace(
        _elementary("log", None, "ln"),
        off_cut=lambda z: z.real > 0 or not z.imag.contains(0),
        margin=lambda x: x,
        flaws=("takes the logarithm of a negative number", "has log(0)"),
    ),
    "sin": _elementary("sin"),
    "cos": _elementary("cos"),
    "asin": replace(
        _elementary("asin", None, "arcsin"),
        off_cut=lambda z: abs(z.real) < 1,
        margin=lambda x: 1 - x**2,
        flaws=("has the arcsine of a number past 1",),
    ),
    "atan": replace(_elementary("atan", None, "arctan"), off_cut=lambda z: abs(z.imag) < 1),
    "acos": _elementary("acos", lambda x: Call("pi") * _HALF - Call("asin", (x,)), "arccos"),
    "tan": _elementary("tan", lambda x: _sin(x) / _cos(x)),
    "cot": _elementary("cot", lambda x: _cos(x) / _sin(x)),
    "sec": _elementary("sec", lambda x: ONE / _cos(x)),
    "csc": _elementary("csc", lambda x: ONE / _sin(x)),
    "sinh": replace(_elementary("sinh", lambda x: (_exp(x) - _exp(-x)) * _HALF), ball="sinh"),
    "cosh": replace(_elementary("cosh", lambda x: (_exp(x) + _exp(-x)) * _HALF), ball="cosh"),
    "tanh": _elementary("tanh", lambda x: (_exp(x) - _exp(-x)) / (_exp(x) + _exp(-x))),
}
