"""What ``check`` returns."""

from dataclasses import dataclass

from sympy import Basic, Expr, Symbol

from symcradle.checker.theorem import Theorem
from symcradle.display import Displayable
from symcradle.identities.certificate import Step
from symcradle.identities.written_proof import WrittenProof
from symcradle.verdicts import Verdict

Assignment = tuple[tuple[Symbol, Expr], ...]


@dataclass(frozen=True)
class Assumptions:
    """What a formula was taken to mean."""

    parities: tuple[str, ...]  # empty if the formula has no chain and no j = floor(N/2) in it
    ranges: tuple[tuple[Symbol, Expr | None, Expr | None], ...]  # each index, from and to; None is no end
    conditions: tuple[Basic, ...]  # beyond the ranges and the strict bounds
    left_out: Assignment  # ends of a range at which the formula has no value
    values: Assignment  # the parameters that are set
    symbolic: tuple[Symbol, ...]
    admissible: tuple[tuple[Expr, Expr | None, Expr | None], ...]  # strict bounds on the symbolic parameters
    chains: tuple[str, ...]  # "mirror-symmetric" if it has plain letters, "deformed" if it has tildes
    nonzero: tuple[Expr, ...] = ()  # divisors that vanish for some parameter values, which are excluded
    no_value: tuple[tuple[Basic, ...], ...] = ()  # other places that are left out for want of a value
    family: str | None = None  # whose conventions were applied
    letters: tuple[str, ...] = ()  # the letters that were taken for the family's
    definitions: tuple[str, ...] = ()  # those of the user that the formula needs, as written
    idle: frozenset[str] = frozenset()  # j and the parameters, if the formula does not depend on them
    exceptions: tuple[tuple[Basic, ...], ...] = ()  # all that is left out within the ranges
    is_narrowed: bool = False  # the range is less than the user's words alone would make it


@dataclass(frozen=True)
class Counterexample:
    """The indices and parameters at which two neighbouring sides differ. A side with no value is None.

    If ``factor`` is set, then right = factor * left, as far as ``factor_verdict`` says.
    """

    at: Assignment
    left: Expr | None
    right: Expr | None
    link: int = 0  # in a chain of equations, left is this side and right the next
    reason: str | None = None  # why a side has no value
    factor: Expr | None = None
    factor_verdict: Verdict | None = None
    factor_parity: str | None = None  # set if the factor is right for only one of two parities
    power: Expr | None = None  # if set, left and right are the coefficients of this power in the sides


@dataclass(frozen=True)
class Tested:
    """The points of the range with no index above its cap, at each sample, or symbolically if none."""

    caps: Assignment
    points: int
    samples: tuple[Assignment, ...]
    floors: Assignment = ()  # for the indices that have no first value
    no_value: tuple[Assignment, ...] = ()  # the points that are left out and not counted
    below: Expr | None = None  # if set, only the coefficients below this power were compared


@dataclass(frozen=True)
class Agreement:
    """Certified balls around the sides overlap to so many digits, at so many points. That proves nothing."""

    digits: int
    points: int


@dataclass(frozen=True, repr=False)
class Check(Displayable):
    """What is known of an equation, with the way in which it was read. The verdict follows from that."""

    sides: tuple[Expr, ...]
    assumptions: Assumptions | None = None
    counterexample: Counterexample | None = None
    proof: WrittenProof | None = None
    tested: Tested | None = None
    reason: str | None = None  # why there is no proof, or no verdict
    holds_for: str | None = None  # a parity for which a refuted equation is proved
    holds_if: tuple[Basic, ...] = ()  # or other simple conditions under which it is
    holds_if_verdict: Verdict = "proved"
    agreement: Agreement | None = None  # if no more is known

    _view = "check"

    @property
    def verdict(self) -> Verdict:
        if self.counterexample is not None:
            return "refuted"
        return "proved" if isinstance(self.theorem, Theorem) else "checked" if self.tested else "undecided"

    @property
    def theorem(self) -> Theorem | None:
        """What the checker has accepted."""
        return self.proof.theorem if self.proof else None

    @property
    def assumes(self) -> tuple[str, ...]:
        """The names of the textbook facts on which the proof rests."""
        return self.theorem.assumes if self.theorem else ()

    @property
    def formal(self) -> bool:
        """True if the proof is one of formal power series, which says nothing of convergence."""
        return bool(self.theorem and self.theorem.formal)

    @property
    def certificate(self) -> tuple[Step, ...] | None:
        """The cases of the proof."""
        return self.proof.steps if self.proof else None

    @property
    def unfolded(self) -> tuple[tuple[str | None, tuple[Expr, ...]], ...]:
        return self.proof.unfolded if self.proof else ()

    def __bool__(self) -> bool:
        """True if the verdict is proved or checked."""
        return self.verdict in ("proved", "checked")

    @property
    def replayed(self) -> bool:
        """True if the checker accepted the proof."""
        return self.theorem is not None

    def __repr__(self) -> str:
        return str(self)
