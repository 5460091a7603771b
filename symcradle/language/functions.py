"""The functions that a formula may call, applied to arguments that have been read."""

from collections.abc import Callable, Sequence

from sympy import Abs, Expr, KroneckerDelta, Max, Min, Mod, S, cos, exp, floor, im, re, sin

from symcradle.bounds import require_within
from symcradle.errors import InputError
from symcradle.language import arithmetic
from symcradle.language.shielding import shielded


def _absolute(x: Expr) -> Expr:
    """SymPy takes a letter without assumptions for complex, and would write |2^m| as 2^re(m)."""
    value = Abs(x)
    return arithmetic.power(x * x, S.Half) if value.has(re, im, exp) else value


def _remainder(x: Expr, modulus: Expr) -> Expr:
    """SymPy's Mod is kept for linear forms alone: it squares the inner one of Mod(2*Mod(n, 3), 5)."""
    is_linear = all(term == 1 or term.is_Symbol for term in x.as_coefficients_dict())
    if is_linear and (modulus.is_Rational or (x.is_Atom and modulus.is_Atom)):
        return Mod(x, modulus)
    return x - modulus * floor(shielded(x / modulus))


_FUNCTIONS: dict[str, tuple[Callable[..., Expr], int | None]] = {  # with the number of arguments
    "rf": (arithmetic.rising, 2),
    "binomial": (arithmetic.choose, 2),
    "factorial": (arithmetic.bounded_factorial, 1),
    "gamma": (arithmetic.bounded_gamma, 1),
    "sin": (sin, 1),
    "cos": (cos, 1),
    "floor": (floor, 1),
    "ceiling": (lambda x: -floor(-x), 1),
    "Abs": (_absolute, 1),
    "Min": (Min, None),
    "Max": (Max, None),
    "Mod": (_remainder, 2),
    "KroneckerDelta": (KroneckerDelta, 2),
    "Id": (S, 1),
}


def apply(name: str, arguments: Sequence[Expr]) -> Expr:
    """The value of a function. One that is infinite is refused here, before 1/oo can turn into 0."""
    if name not in _FUNCTIONS:
        raise InputError(f"{name} cannot stand here")
    function, count = _FUNCTIONS[name]
    if count is None:
        require_within("nesting", len(arguments), f"the number of arguments of {name}")
    else:
        require_count(name, len(arguments), count)
    if name == "Mod" and arguments[1].is_zero:
        raise InputError("it divides by zero")
    value = function(*map(shielded, arguments))
    if value.has(S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity):
        raise InputError(f"{name} has no finite value here")
    return value


def require_count(name: str, given: int, count: int) -> None:
    if given != count:
        raise InputError(f"{name} takes {count} argument{'s' * (count > 1)}, not {given}")


def series_end(upper: Sequence[Expr], lower: Sequence[Expr], last: Expr | None) -> Expr:
    """The last index of a series. Without ``last``, an upper parameter such as -n must give it."""
    if last is None:
        integers = [p for p in upper if p.is_integer and not p.is_positive]
        ends = [-p for p in integers if p.is_nonpositive or (-p).is_Symbol]
        may_vanish = any(p.is_integer and not p.is_positive for p in lower)
        if not ends or (may_vanish and len(integers) > 1):
            raise InputError(r"it is unclear where this series ends; put _{k \le n} after its bracket")
        last = ends[0]
    if last.is_negative or last.is_integer is False:
        raise InputError("a series must end at a whole number that is not negative")
    return last
