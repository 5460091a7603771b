"""The state of a chain at one time, as the ``evolve`` command reports it."""

from dataclasses import dataclass
from decimal import Decimal
from math import inf

from sympy import Expr, pi

from symcradle.chains.chain import Chain
from symcradle.chains.motion import Motion, Start
from symcradle.chains.rounding import DEFAULT_DIGITS
from symcradle.display import Displayable


@dataclass(frozen=True)
class State(Displayable):
    """Exact values, or decimals with ``digits`` significant digits."""

    _view = "state"
    chain: Chain
    start: Start
    time: Expr
    momenta: tuple[Expr | Decimal, ...]
    displacements: tuple[Expr | Decimal, ...]
    digits: int | None
    stands_in: bool = False  # whether the decimals take the place of exact values that were too long

    @classmethod
    def at(
        cls, chain: Chain, time: object, start: Start, digits: int | None, most_waves: float = inf
    ) -> "State":
        """A number that would be a sum of more than ``most_waves`` cosines is given as a decimal."""
        motion = chain._motion(time, start)
        digits = motion.shown_digits(digits)
        stands_in = digits is None and most_waves <= chain.N and _are_long_numbers(motion)
        digits = DEFAULT_DIGITS if stands_in else digits
        momenta, displacements = motion.values(True, digits), motion.values(False, digits)
        return cls(chain, start, motion.time, momenta, displacements, digits, stands_in)


def _are_long_numbers(motion: Motion) -> bool:
    """Whether there are no symbols, and the cosines are not all among a few simple values."""
    model, start = motion.model, motion.start
    if not model.is_numeric or any(
        x.free_symbols for x in (motion.time, *start.momenta, *start.displacements)
    ):
        return False
    return not all((12 * each * motion.time / pi).is_Integer for each in model.exact("frequencies"))
