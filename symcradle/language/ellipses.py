"""Products with dots, such as u_1 ... u_i and a (a + 1) ... (a + k - 1), where the step can only be 1."""

from collections.abc import Sequence

from sympy import Expr, Product, Symbol

from symcradle.errors import InputError
from symcradle.language.functions import apply
from symcradle.notation import Quantity

_UNCLEAR = r"these dots leave factors to be guessed; write \prod or a Pochhammer symbol"


def filled(before: Sequence[Expr], after: Sequence[Expr]) -> list[Expr]:
    """The factors on both sides of the dots, with their whole run as one, which may then be empty."""
    letter = _letter(before[-1])
    if letter != _letter(after[0]):
        raise InputError(_UNCLEAR)
    left, right = _positions(before[::-1], letter), _positions(after, letter)
    steps = {a - b for a, b in zip(left, left[1:2], strict=False)}
    steps |= {b - a for a, b in zip(right, right[1:2], strict=False)}
    steps = {step for step in steps if step.is_number}
    if not steps and letter and left[0].is_Integer != right[0].is_Integer:
        steps = {1 if left[0].is_Integer else -1}
        if any(abs(term.as_coeff_Mul()[0]) != 1 for term in (right[0] - left[0]).as_coeff_add()[1]):
            raise InputError(_UNCLEAR)  # w_0 ... w_{2s} may skip the odd ones
    if steps not in ({1}, {-1}):
        raise InputError(_UNCLEAR)
    (step,) = steps
    left, right = _run(left, -step), _run(right, step)
    low, high = (left[-1], right[-1])[::step]
    count = high - low + 1
    if not count.is_integer or count.is_nonpositive or not count.is_polynomial():
        raise InputError(_UNCLEAR)
    if letter:
        taken = {symbol.name for symbol in low.free_symbols | high.free_symbols}
        k = Symbol(next(name for name in ("k", "r", "q", "k'") if name not in taken), integer=True)
        whole = Product(Quantity(letter, k), (k, low, high))
    else:
        whole = apply("rf", [low, count])
    return [*before[: -len(left)], whole, *after[len(right) :]]


def _letter(factor: Expr) -> str:
    return factor.args[0].name if isinstance(factor, Quantity) and not factor.arguments else ""


def _positions(factors: Sequence[Expr], letter: str) -> list[Expr]:
    """The indices of the leading factors that have this letter, or with no letter the factors themselves."""
    count = next((place for place, factor in enumerate(factors) if _letter(factor) != letter), len(factors))
    return [factor.index if letter else factor for factor in factors[:count]]


def _run(positions: list[Expr], step: int) -> list[Expr]:
    breaks = (place for place, position in enumerate(positions) if position != positions[0] + place * step)
    return positions[: next(breaks, len(positions))]
