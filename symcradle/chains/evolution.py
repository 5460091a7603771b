"""The state of a chain at one time, as the ``evolve`` command reports it."""

from dataclasses import dataclass
from typing import Any

from sympy import Expr

from symcradle.chains.chain import Chain
from symcradle.chains.motion import Start
from symcradle.display import Displayable
from symcradle.values import exact


@dataclass(frozen=True)
class State(Displayable):
    """Exact values, or decimals with ``digits`` significant digits."""

    _view = "state"
    chain: Chain
    start: Start
    time: Expr
    momenta: tuple[Any, ...]
    displacements: tuple[Any, ...]
    digits: int | None

    @classmethod
    def at(cls, chain: Chain, time: Any, start: Start, digits: int | None) -> "State":
        momenta, shown = chain._state(time, start, True, digits)
        return cls(
            chain, start, exact(time, "time"), momenta, chain._state(time, start, False, digits)[0], shown
        )
