"""What ``derive`` returns."""

from dataclasses import dataclass, field
from typing import NamedTuple

from sympy import Basic, Expr, Symbol

from symcradle.checker.theorem import Theorem
from symcradle.display import Displayable
from symcradle.identities.certificate import Step
from symcradle.identities.results import Assignment, Assumptions, Check, Tested
from symcradle.language.sympy_output import by_parity
from symcradle.verdicts import Verdict, weakest

Parts = tuple[tuple[tuple[Basic, ...], Expr], ...]  # the conditions of each case, and its formula


class _Proved:
    """What is read off a theorem."""

    @property
    def theorem(self) -> Theorem | None:
        raise NotImplementedError

    @property
    def replayed(self) -> bool:
        """True if the checker accepted the proof."""
        return self.theorem is not None

    @property
    def assumes(self) -> tuple[str, ...]:
        """The names of the textbook facts on which the proof rests."""
        return self.theorem.assumes if self.theorem else ()


@dataclass(frozen=True)
class Recurrence(_Proved):
    """Under the conditions, ``right`` is the sum of coefficients[t] times the expression t moves on."""

    move: Assignment  # what one move adds to each index
    coefficients: tuple[Expr, ...]
    right: Expr
    conditions: tuple[Basic, ...]
    check: Check = field(repr=False)  # the verdict on that equation

    @property
    def theorem(self) -> Theorem | None:
        return self.check.theorem

    @property
    def certificate(self) -> tuple[Step, ...]:
        return self.check.certificate or ()

    @property
    def nonzero(self) -> frozenset[Expr]:
        """The divisors whose zeros are excluded, as the assumptions say."""
        return frozenset(self.check.assumptions.nonzero if self.check.assumptions else ())


class Path(NamedTuple):
    """One letter tends to a value, and others move ``along`` with it."""

    symbol: Symbol
    end: Expr
    along: Assignment = ()
    is_leading: bool = False


@dataclass(frozen=True)
class Limit:
    """The proof of a limit, which may be another where one of ``nonzero`` is 0."""

    theorems: tuple[Theorem, ...]  # for a growing index, each case has a formula and then its growth
    parts: Parts
    nonzero: frozenset[Expr]
    conditions: tuple[Basic, ...] = ()  # on the letters that say how the others move


@dataclass(frozen=True)
class Form(_Proved):
    """The result for one parity of N, or for none. If no closed form was found, ``expression`` is None."""

    parity: str | None
    expression: Expr | None = None
    reason: str | None = None  # why it is not proved
    check: Check | None = field(default=None, repr=False)  # the verdict on the closed form
    limit: Limit | None = field(default=None, repr=False)
    unfolded: Expr | None = None  # what was given, with each letter replaced by its closed form
    series: tuple[tuple[Expr, Expr], ...] = ()  # letters such as F_i, and the series that they abbreviate
    recurrence: Recurrence | None = None

    def __bool__(self) -> bool:
        """True if the verdict is proved or checked."""
        return self.verdict != "undecided"

    @property
    def theorem(self) -> Theorem | None:
        return self.limit.theorems[-1] if self.limit else self.check.theorem if self.check else None

    @property
    def verdict(self) -> Verdict:
        return "proved" if self.theorem else "checked" if self.tested else "undecided"

    @property
    def tested(self) -> Tested | None:
        return self.check.tested if self.check else None

    @property
    def certificate(self) -> tuple[Step, ...] | None:
        return self.check.certificate if self.check else None

    @property
    def limits(self) -> Parts:
        return self.limit.parts if self.limit else ()

    @property
    def nonzero(self) -> frozenset[Expr]:
        if self.check and self.check.assumptions:
            return frozenset(self.check.assumptions.nonzero)
        proof = self.limit or self.recurrence
        return proof.nonzero if proof else frozenset()


@dataclass(frozen=True, repr=False)
class Derivation(Displayable):
    """The shortest closed forms that were found for ``subject``, or for its limit as ``tends`` says."""

    subject: Expr
    results: tuple[Form, ...]
    tends: tuple[Symbol, Expr] | None = None
    assumptions: Assumptions | None = None
    along: Assignment = ()  # the letters that move with the one that tends
    is_leading: bool = False  # the forms are leading terms, and not limits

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
        return by_parity(first, *others)

    @property
    def theorems(self) -> list[Theorem]:
        """Those of the closed form or the recurrence of each parity, or none unless all have one."""
        found = [form.limit or form.check or form.recurrence for form in self.results]
        proofs = [x.theorems if isinstance(x, Limit) else (x and x.theorem,) for x in found]
        theorems = [each for own in proofs for each in own]
        return [each for each in theorems if each] if all(theorems) else []

    @property
    def replayed(self) -> bool:
        """True if the closed form is proved, which it is only once the checker has accepted the proof."""
        return all(form.replayed for form in self.results)

    @property
    def formal(self) -> bool:
        """True if it is an equation of formal power series, which says nothing of convergence."""
        return any(each.formal for each in self.theorems)

    @property
    def assumes(self) -> tuple[str, ...]:
        """The names of the textbook facts on which the proofs rest."""
        return tuple(sorted({name for each in self.theorems for name in each.assumes}))

    def __bool__(self) -> bool:
        """True if the verdict is proved or checked."""
        return all(self.results)

    def __repr__(self) -> str:
        return str(self)
