"""From a Jacobi matrix to masses and springs, which needs a choice of the first wall spring."""

from collections.abc import Callable
from dataclasses import dataclass

from sympy import Expr

from symcradle.chains.jacobi import Numbers
from symcradle.errors import InputError, shorten
from symcradle.numbers.feasibility import never_zero_or_positive
from symcradle.numbers.fields import Element, Field
from symcradle.numbers.signs import sign
from symcradle.numbers.text import brief
from symcradle.runtime.progress import track
from symcradle.values import exact

ENDS = ("free-free", "fixed-fixed", "fixed-free", "free-fixed")


@dataclass(frozen=True)
class Walls:
    """What a user asked of the ends. With neither set, the spectrum decides."""

    ends: str | None = None
    wall: Expr | None = None

    @classmethod
    def read(cls, ends: str | None, wall: object) -> "Walls":
        if ends is not None and str(ends).lower() not in ENDS:
            raise InputError(f"ends = {shorten(repr(ends))} must be one of {', '.join(ENDS)}")
        return cls(ends and ends.lower(), None if wall is None else exact(wall, "wall"))

    @property
    def values(self) -> tuple[Expr, ...]:
        return () if self.wall is None else (self.wall,)

    def rewritten(self, rewrite: Callable[[Expr], Expr]) -> "Walls":
        return Walls(self.ends, None if self.wall is None else rewrite(self.wall))

    def floating_ends(self) -> str:
        """The ends of a chain that has the eigenvalue 0."""
        if self.ends not in (None, "free-free"):
            raise InputError(f"ends = {self.ends} is impossible: a chain with the frequency 0 is free-free")
        if self.wall is not None and sign(self.wall) != 0:
            raise InputError(
                f"wall = {brief(self.wall)} must be 0: a chain with the frequency 0 is free-free"
            )
        return "free-free"

    def anchored_ends(self, field: Field, stiffest: Element | None) -> str:
        """The ends of a chain whose eigenvalues are positive. ``stiffest`` is needed only with a wall."""
        if self.ends == "free-free":
            raise InputError(
                "ends = free-free is impossible: it needs the frequency 0, which this spectrum lacks"
            )
        if self.wall is None:
            return self.ends or "fixed-fixed"
        margins = self.wall, field.to_sympy(stiffest - field(self.wall))
        lower, upper = map(sign, margins)
        allowed = f"0 <= wall <= {brief(field.to_sympy(stiffest))}"
        if never_zero_or_positive(*margins):
            raise InputError(f"wall = {brief(self.wall)} is outside {allowed}, from free-fixed to fixed-free")
        ends = "free-fixed" if lower == 0 else "fixed-free" if upper == 0 else "fixed-fixed"
        if self.ends not in (None, ends):
            raise InputError(
                f"wall = {brief(self.wall)} gives a {ends} chain, not {self.ends}; the range is {allowed}"
            )
        return ends


def stiffest_wall(b: Numbers, u: Numbers) -> Element:
    """The K_0/m_0 that leaves the far end free: 1 over the first entry of the inverse matrix."""
    pivot = b[-1]
    for n in range(len(b) - 2, -1, -1):
        pivot = b[n] - u[n + 1] / pivot
    return pivot


def masses_and_springs(
    b: Numbers, u: Numbers, m0: Element, first: Element
) -> tuple[list[Element], list[Element]]:
    """The chain with this matrix, this first mass and K_0/m_0 = ``first``, by (42) and (43)."""
    masses, springs, backward = [m0], [m0 * first], first
    for n in track(range(len(b)), "masses and springs"):
        forward = b[n] - backward
        springs.append(masses[n] * forward)
        if n + 1 < len(b):
            backward = u[n + 1] / forward
            masses.append(springs[-1] / backward)
    return masses, springs
