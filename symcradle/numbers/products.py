"""Quotients of Pochhammer symbols, as formulas and as sequences."""

from dataclasses import dataclass
from math import prod
from typing import Any

from sympy import Expr, Mul

from symcradle.numbers.special import Pochhammer


@dataclass(frozen=True)
class PochhammerRatio:
    """The sequence k -> prod (p)_k / prod (q)_k, for p in ``upper`` and q in ``lower``."""

    upper: tuple[Any, ...]
    lower: tuple[Any, ...]

    def at(self, k: Any) -> Expr:
        """Term k as a SymPy expression."""
        top, bottom = (Mul(*(Pochhammer(p, k) for p in row)) for row in (self.upper, self.lower))
        return top / bottom

    def step(self, k: int) -> Any:
        """Term k + 1 over term k, in the field of the parameters, one of which must not be an ``int``."""
        return prod([p + k for p in self.upper]) / prod([q + k for q in self.lower])
