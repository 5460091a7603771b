"""Put a printed formula to ``check``, and name the theorems that give its letters their meaning.

``check`` proves an identity between closed forms. That these are the eigenvalues, the masses or the momenta
of the chain is what ``prove`` shows, so a formula is proved only when both succeed.
"""

from collections.abc import Iterator

from sympy import Expr, S, Symbol, Tuple, cos, sin, sqrt

from symcradle import symbols
from symcradle.bounds import DEFAULTS, limit, limits
from symcradle.language import Statement
from symcradle.notation import Quantity
from symcradle.paper.evaluating import is_free_limit, is_true_momentum
from symcradle.paper.reading import Part, parts_of
from symcradle.paper.settings import SETTINGS
from symcradle.paper.source import Printed
from symcradle.reasoning.checking.entry import check_statement
from symcradle.reasoning.checking.results import Check
from symcradle.symbols import a, alpha, c

_PATIENCE = 900  # seconds for one formula, unless the user has set the limit; most need less than one
_THEOREMS = {
    **dict.fromkeys(("b", "u", "a", "lambda", "omega", "tau"), "spectrum"),
    **dict.fromkeys(("A", "C"), "factorisation"),
    **dict.fromkeys(("m", "K"), "positivity"),
    "w": "weights",
    "gamma": "gamma",
    "P": "polynomials",
    "p": "revival",
}
_Z, _THETA = Symbol("Z", positive=True), Symbol("theta")
_MEANINGS = {
    Symbol("Z"): _Z,
    Symbol("mu"): a * _Z,  # (112)
    Symbol("rho"): (c - a) * _Z,  # (36) and (113)
    sin(_THETA): (sqrt(1 - alpha) - sqrt(alpha)) / sqrt(2),  # (83)
    cos(_THETA): (sqrt(1 - alpha) + sqrt(alpha)) / sqrt(2),  # (84)
}


def statements(printed: Printed) -> list[Statement]:
    """Its parts in the letters that ``check`` knows, or nothing if one of them cannot be put that way."""
    parameters = SETTINGS[printed.setting].general
    if printed.defines or not printed.general or parameters is None:
        return []
    if any(part.limits and not is_free_limit(part, parameters.a) for part in parts_of(printed)):
        return []
    found = [_statement(part) for part in parts_of(printed)]
    return [each for each in found if each] if all(found) else []


def theorems(printed: Printed) -> tuple[str, ...]:
    """The theorems on which a proof of it rests."""
    parameters = SETTINGS[printed.setting].general
    is_free = parameters is not None and parameters.a == 0
    names: set[str] = set()
    for number, statement in enumerate(statements(printed)):
        part = parts_of(printed)[number]
        if part.limits:
            names.add("free_limit")
        if any(letter.deformed for letter in Tuple(*part.sides).atoms(Quantity)):
            names.add("deformation")
        for letter in Tuple(*statement.sides).atoms(Quantity):
            name = "momentum" if is_true_momentum(letter) else _THEOREMS[letter.letter]
            names.add("free_chain" if name == "positivity" and is_free else name)
    return tuple(sorted(names))


def proviso(printed: Printed) -> str:
    """What a proof of it assumes of the parameters, in words."""
    angle = r"$\theta$ from (83) and (84)" if r"\theta" in printed.formula else ""
    return ", ".join(filter(None, (SETTINGS[printed.setting].proviso, angle)))


def checks(printed: Printed) -> Iterator[Check]:
    """The verdict of ``check`` on each part."""
    seconds = _PATIENCE if limit("seconds") == DEFAULTS["seconds"] else limit("seconds")
    for statement in statements(printed):
        with limits(seconds=seconds):
            found = check_statement(statement, SETTINGS[printed.setting].general)
        yield found


def _statement(part: Part) -> Statement | None:
    letters = Tuple(*part.sides).atoms(Quantity)
    # The unit of momentum in ``check`` is the kick: the true one for P, and the mass-weighted one for p.
    kick = 1 / sqrt(symbols.m0) if any(map(is_true_momentum, letters)) else S.One
    meanings = _MEANINGS | {Symbol(r"\bar{p}"): kick}

    def translated(value: Expr) -> Expr:
        known = value.replace(lambda node: isinstance(node, Quantity), _letter).xreplace(meanings)
        return known.expand() if value.has(_THETA) else known

    sides = tuple(map(translated, part.sides))
    whole = Tuple(*sides)
    if not all(map(_is_known, whole.atoms(Quantity))) or not whole.has(Quantity):
        return None
    if any(each != _Z and each.name not in symbols.__all__ for each in whole.free_symbols):
        return None
    divisors = (each for each in map(translated, part.divisors) if not each.is_number)
    return Statement(sides, part.ranges, part.parity, tuple(divisors), frozenset(whole.free_symbols))


def _letter(letter: Quantity) -> Expr:
    if letter.letter == "y":  # (42)
        return Quantity("K", letter.index + 1) / Quantity("m", letter.index)
    return Quantity(letter.args[0].name.replace("check ", "~"), *letter.args[1:])  # both follow alpha


def _is_known(letter: Quantity) -> bool:
    at_revival = any(each.letter == "tau" for each in letter.atoms(Quantity))
    return letter.letter in _THEOREMS and (letter.letter != "p" or at_revival)
