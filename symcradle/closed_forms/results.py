"""What ``derive`` returns."""

from dataclasses import dataclass

from sympy import Basic, Eq, Expr, Mod, Piecewise, Symbol

from symcradle.display import Displayable
from symcradle.identities.certificate import Step
from symcradle.identities.results import Assignment, Assumptions, Tested
from symcradle.symbols import N
from symcradle.verdicts import Replay, Verdict, weakest


@dataclass(frozen=True)
class Recurrence:
    """Under the conditions, ``right`` is the sum of coefficients[t] times the expression t moves on."""

    move: Assignment  # what one move adds to each index
    coefficients: tuple[Expr, ...]
    right: Expr
    conditions: tuple[Basic, ...]
    certificate: tuple[Step, ...]
    nonzero: frozenset[Expr] = frozenset()  # divisors whose zeros are excluded, as the assumptions say
    replay: Replay | None = None


@dataclass(frozen=True)
class Form:
    """The result for one parity of N, or for none. If no closed form was found, ``expression`` is None."""

    parity: str | None
    expression: Expr | None = None
    verdict: Verdict = "undecided"
    reason: str | None = None  # why it is not proved
    certificate: tuple[Step, ...] | None = None
    tested: Tested | None = None
    recurrence: Recurrence | None = None
    unfolded: Expr | None = None  # what was given, with each letter replaced by its closed form
    before_limit: Expr | None = None  # the closed form whose limit was taken, if one was needed
    limits: tuple[tuple[tuple[Basic, ...], Expr], ...] = ()  # the conditions of each case, and its limit
    series: tuple[tuple[Expr, Expr], ...] = ()  # letters such as F_i, and the series that they abbreviate
    replay: Replay | None = None


@dataclass(frozen=True, repr=False)
class Derivation(Displayable):
    """The shortest closed forms that were found for ``subject``, or for its limit as ``tends`` says."""

    subject: Expr
    results: tuple[Form, ...]
    tends: tuple[Symbol, Expr] | None = None
    assumptions: Assumptions | None = None

    _view = "derive"

    @property
    def verdict(self) -> Verdict:
        return weakest(form.verdict for form in self.results)

    @property
    def expression(self) -> Expr | None:
        """The closed form: a ``Piecewise`` if the parities differ, and None if one of them has none."""
        first, *others = (form.expression for form in self.results)
        if first is None or None in others:
            return None
        return first if others in ([], [first]) else Piecewise((first, Eq(Mod(N, 2), 1)), (others[0], True))

    @property
    def replays(self) -> list[Replay]:
        """What the checker made of each proof, be it of a closed form or of a recurrence."""
        found = (
            form.replay if form.expression is not None or not form.recurrence else form.recurrence.replay
            for form in self.results
        )
        return [each for each in found if each is not None]

    @property
    def replayed(self) -> bool:
        """True if the closed form is proved, and the checker accepted the proof."""
        return self.verdict == "proved" and all(form.replay for form in self.results)

    def __repr__(self) -> str:
        return str(self)
