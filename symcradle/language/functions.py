"""The one table of the functions that a formula may use, under SymPy's names for them."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from symcradle.language.tree import ONE, Bracket, Call, Node, Pow, number


@dataclass(frozen=True)
class Function:
    """One that is a ``shorthand`` never reaches a tree: it is written with the others."""

    arity: int | None  # None for any number of arguments
    words: str = ""  # its spellings in plain text
    commands: str = ""  # and in LaTeX
    counts: tuple[int, ...] = ()  # the places of the arguments that are integers
    is_elementary: bool = False  # it may go without parentheses, as in sin x
    shorthand: Callable[[Node], Node] | None = None


def _of(name: str) -> Callable[[Node], Node]:
    return lambda x: Call(name, (x,))


def _elementary(name: str, shorthand: Callable[[Node], Node] | None = None, *others: str) -> Function:
    spellings = (name, *others)
    commands = " ".join(f"\\{each}" for each in spellings)
    bracketed = (lambda x: Bracket((shorthand(x),))) if shorthand else None
    return Function(1, " ".join(spellings), commands, is_elementary=True, shorthand=bracketed)


_sin, _cos, _exp, _HALF = _of("sin"), _of("cos"), _of("exp"), number(Fraction(1, 2))

FUNCTIONS = {
    "rf": Function(2, "rf RisingFactorial Pochhammer pochhammer", counts=(1,)),
    "binomial": Function(2, "binomial", counts=(1,)),
    "factorial": Function(1, "factorial", counts=(0,)),
    "gamma": Function(1, "gamma Gamma", r"\Gamma \varGamma Γ"),
    "qrf": Function(3, "qrf qpochhammer qPochhammer QPochhammer", counts=(2,)),
    "qbinomial": Function(3, "qbinomial qbinom QBinomial", counts=(0, 1)),
    "qnumber": Function(2, "qnumber", counts=(0,)),
    "qfactorial": Function(2, "qfactorial", counts=(0,)),
    "KroneckerDelta": Function(2, "KroneckerDelta", counts=(0, 1)),
    "Mod": Function(2, "Mod mod", counts=(0, 1)),
    "Min": Function(None, "Min min", r"\min"),
    "Max": Function(None, "Max max", r"\max"),
    "Abs": Function(1, "Abs abs"),
    "floor": Function(1, "floor"),
    "ceiling": Function(1, "ceiling ceil", shorthand=lambda x: -Call("floor", (-x,))),
    "sqrt": Function(1, "sqrt", "√", shorthand=lambda x: Pow(x, _HALF)),
    "Id": Function(1, shorthand=lambda x: Bracket((x,))),  # braces that are printed
    "exp": _elementary("exp"),
    "log": _elementary("log", None, "ln"),
    "sin": _elementary("sin"),
    "cos": _elementary("cos"),
    "asin": _elementary("asin", None, "arcsin"),
    "atan": _elementary("atan", None, "arctan"),
    "acos": _elementary("acos", lambda x: Call("pi") * _HALF - Call("asin", (x,)), "arccos"),
    "tan": _elementary("tan", lambda x: _sin(x) / _cos(x)),
    "cot": _elementary("cot", lambda x: _cos(x) / _sin(x)),
    "sec": _elementary("sec", lambda x: ONE / _cos(x)),
    "csc": _elementary("csc", lambda x: ONE / _sin(x)),
    "sinh": _elementary("sinh", lambda x: (_exp(x) - _exp(-x)) * _HALF),
    "cosh": _elementary("cosh", lambda x: (_exp(x) + _exp(-x)) * _HALF),
    "tanh": _elementary("tanh", lambda x: (_exp(x) - _exp(-x)) / (_exp(x) + _exp(-x))),
}
