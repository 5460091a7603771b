"""``evolve``: the state of a chain at one time, as a result that prints."""

from symcradle.chains.chain import Chain
from symcradle.chains.evolution import State
from symcradle.chains.motion import Start
from symcradle.chains.rounding import read_digits
from symcradle.errors import InputError, shorten


def evolve(
    chain: Chain,
    time: object,
    *,
    momenta: object = None,
    displacements: object = None,
    weighted: bool = False,
    digits: int | None = None,
) -> State:
    """The momenta and displacements at a time. Without initial values, mass 0 gets a unit kick.

    >>> from symcradle import cradle
    >>> evolve(cradle(3, c="1/4"), "2*pi").momenta
    (1/2, 0, 0, 1/2)
    """
    if not isinstance(chain, Chain):
        raise InputError(f"{shorten(repr(chain))} must be a Chain")
    start = Start.read(chain._model, momenta, displacements, weighted)
    return State.at(chain, time, start, None if digits is None else read_digits(digits, 1))
