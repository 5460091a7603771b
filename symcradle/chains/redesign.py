"""What a spectrum leaves open, taken from the chain that was saved beside it."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq
from sympy import Expr, Rational, S

from symcradle.chains.chain import Chain
from symcradle.chains.design import design
from symcradle.chains.inverse import mirror_weights
from symcradle.chains.model import HALF
from symcradle.chains.ordering import increasing_order
from symcradle.chains.rounding import decimals
from symcradle.errors import InputError
from symcradle.numbers.roots import without_abs
from symcradle.numbers.signs import sign
from symcradle.numbers.text import rational
from symcradle.values import exact

Options = dict[str, Any]  # keyword arguments of ``design``
_SHAPES = ("alpha", "weights", "minor")
_FEWEST_DIGITS = 6  # fewer cannot tell a deformed mirror-symmetric chain from any other


def squares(options: Options) -> Sequence[Expr]:
    return options.get("eigenvalues") or [without_abs(each) ** 2 for each in options["frequencies"]]


def are_equal(left: Sequence[Expr], right: Sequence[Expr], within: Expr = S.Zero) -> bool:
    """Exactly, or ``within`` a relative error."""
    return len(left) == len(right) and all(
        p == q or sign(p - q) == 0 or (within > 0 and sign(within * abs(q) - abs(p - q)) == 1)
        for p, q in zip(left, right, strict=True)
    )


def has_spectrum(chain: Chain, options: Options) -> bool:
    try:
        return chain._model.solved and are_equal(squares(options), chain._model.exact("eigenvalues"))
    except InputError:  # it is out of reach
        return False


def wall_choices(springs: Sequence[Expr]) -> Iterator[Options]:
    """Options that may lead from a matrix to a chain with these springs, the plainest first."""
    first, last = ("free" if spring == 0 else "fixed" for spring in (springs[0], springs[-1]))
    yield {} if first == last else {"ends": f"{first}-{last}"}
    if first == last == "fixed":
        yield {"wall": springs[0]}


def completed(options: Options, saved: Chain, digits: int, is_exact: bool) -> Options:
    """Add m0, the deformation or the weights, and the walls of a chain that was saved with these digits.

    ``is_exact`` says that the options have exactly its spectrum.
    """
    is_rounded = digits >= _FEWEST_DIGITS and not saved.free_symbols
    within = Rational(1, 10 ** (2 * digits // 3)) if is_rounded else S.Zero
    if "minor" not in options:
        options = _with_shape(options, saved, digits, within, is_exact)
    if saved.ends is None:
        return options
    options = options | {"m0": saved.masses[0]}
    plainest, *others = wall_choices(saved.springs)
    if any(sign(each) in (0, -1) for each in squares(options)):
        return options
    if not others or (saved.mirror_symmetric and options.keys().isdisjoint(_SHAPES)):
        return options | plainest
    usual = design(**options)
    wall = _decimals(usual, "springs", digits)[0] if within else usual.springs[0]
    return options | (plainest if are_equal([wall], saved.springs[:1], within) else others[0])


def _with_shape(options: Options, saved: Chain, digits: int, within: Expr, is_exact: bool) -> Options:
    stated, rest = options.get("weights"), {name: x for name, x in options.items() if name != "weights"}
    if is_exact and stated and not are_equal(stated, saved.weights, within):
        return options
    if saved.persymmetric:
        return rest
    if is_exact or saved.free_symbols:
        alpha, weights = saved._model.alpha, saved.weights
    else:
        weights, eigenvalues = (
            _decimals(saved, name, max(digits, 15)) for name in ("weights", "eigenvalues")
        )
        alpha = saved._model.alpha or _deformation(eigenvalues, weights, within)
        if stated and not are_equal(stated, weights, within):
            return options
    if alpha is not None:
        return rest if alpha == HALF else rest | {"alpha": alpha}
    name = "frequencies" if "frequencies" in options else "eigenvalues"
    order = increasing_order(options[name], name == "frequencies")
    return options if stated else rest | {name: [options[name][n] for n in order], "weights": weights}


def _decimals(chain: Chain, name: str, digits: int) -> tuple[Rational, ...]:
    return tuple(exact(each, name) for each in decimals(chain._model, name, digits))


def _deformation(
    eigenvalues: Sequence[Rational], weights: Sequence[Rational], within: Rational
) -> Expr | None:
    """The simplest alpha that gives these weights, if one does."""
    share = Fraction(sum(weights[1::2]))
    guesses = (Rational(share.limit_denominator(10**power)) for power in range(1, len(str(within.q)) + 1))
    alpha = next((each for each in guesses if are_equal([each], [Rational(share)], within)), None)
    if alpha is None or len(set(eigenvalues)) < len(eigenvalues):
        return None
    mirror = mirror_weights([fmpq(x.p, x.q) for x in eigenvalues], fmpq(alpha.p, alpha.q))
    return alpha if are_equal(list(map(rational, mirror)), weights, within) else None


def overridden(saved: Options, given: Mapping[str, object]) -> Options:
    """Each given option takes the place of the saved answer to the same question."""
    dropped: set[str] = set()
    if not given.keys().isdisjoint(_SHAPES):
        dropped |= {*_SHAPES, "wall"}  # the range of the wall depends on the matrix
    if "ends" in given or "wall" in given:
        dropped |= {"ends", "wall"}
    kept = {name: value for name, value in saved.items() if name not in dropped}
    if "wall" in kept and "m0" in given:
        kept["wall"] *= exact(given["m0"], "m0") / kept["m0"]
    return kept | dict(given)
