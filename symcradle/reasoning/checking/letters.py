"""What each indexed letter stands for: a closed form of the catalogue, and the range of its index."""

from dataclasses import dataclass, replace
from functools import lru_cache

from sympy import Eq, Expr, Mul, Piecewise, S, Symbol, pi, sqrt

from symcradle.errors import InputError
from symcradle.families.catalog import CATALOG, closed_form
from symcradle.families.para_racah import ParaRacah
from symcradle.families.parameters import HALF, Parameters
from symcradle.notation import Quantity
from symcradle.numbers.text import brief
from symcradle.symbols import N, ell, i, j, n, x

_NAMES = {
    **{letter: letter for letter in ("b", "u", "A", "C", "F", "gamma")},
    "lambda": "eigenvalue",
    "omega": "frequency",
    "w": "weight",
    "m": "mass",
    "K": "spring",
}


@dataclass(frozen=True)
class Definition:
    """``body`` in N, j and ``index``, which runs from ``first`` to ``last``, or freely if they are None."""

    body: Expr
    index: Symbol
    first: Expr | None = S.Zero
    last: Expr | None = N


def is_momentum(quantity: Quantity) -> bool:
    """Whether this is p_i or P_i at a revival, and not the polynomial P_n."""
    return any(isinstance(each, Quantity) and each.letter == "tau" for each in quantity.arguments)


def definition(quantity: Quantity, parity: str, p: Parameters) -> Definition:
    """The closed form of a letter. A plain letter belongs to the mirror-symmetric chain."""
    letter = quantity.letter
    times = (each for given in quantity.arguments for each in given.atoms(Quantity) if each.letter == "tau")
    has_time = letter == "p" or any(True for _ in times)
    if len(quantity.arguments) != (letter in ("p", "P")) or (has_time and not is_momentum(quantity)):
        hint = "; momenta are known at the times tau_l, and `evolve` gives others" if has_time else ""
        raise InputError(f"{brief(quantity)} has no closed form for general N{hint}")
    follows_alpha = quantity.deformed or is_momentum(quantity)  # (102) and (137) put no tilde on p
    return _definition(letter, is_momentum(quantity), parity, p if follows_alpha else replace(p, alpha=HALF))


def argument(quantity: Quantity) -> tuple[Symbol, Expr] | None:
    """The other symbol in the body of p_i(tau_l) or P_n(x^2), with what it stands for."""
    if not quantity.arguments:
        return None
    (given,) = quantity.arguments
    if is_momentum(quantity):
        return ell, given.index
    if isinstance(given, Quantity) and given.letter == "lambda":
        return x, Quantity("omega", given.index)
    # The polynomial is even in x, so either root will do.
    factors = (factor.as_base_exp() for factor in given.as_ordered_factors())
    return x, Mul(*(base ** (power / 2) for base, power in factors))


@lru_cache(maxsize=256)
def _definition(letter: str, at_revival: bool, parity: str, p: Parameters) -> Definition:
    if letter == "gamma" and p.a == 0:
        raise InputError(
            "gamma_i is infinite at a = 0; leave a symbolic, or use m_i/m_0 = (gamma_i/gamma_0)^2"
        )
    if letter in _NAMES:
        entry = CATALOG[_NAMES[letter]]
        return Definition(closed_form(_NAMES[letter], parity, p), entry.index, last=entry.last)
    if at_revival:
        first = closed_form("revival_first", parity, p)
        last = closed_form("revival_last" if letter == "p" else "revival_momentum", parity, p)
        return Definition(Piecewise((first, Eq(i, 0)), (last, Eq(i, N)), (0, True)), i)
    match letter:
        case "P":
            return Definition(closed_form("polynomial", parity, p), n)
        case "a":
            return Definition(sqrt(closed_form("u", parity, p), evaluate=False), n, first=S.One)
        case "M":
            return Definition(ParaRacah(N, j, int(parity == "even"), p.a, p.c, HALF, 1, 1).M(i), i)
        case "tau":
            return Definition(2 * pi * ell / p.omega, ell, None, None)
    raise InputError(f"{letter} with an index is not a quantity of the chain")
