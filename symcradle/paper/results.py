"""What ``audit`` returns. Formulas are LaTeX, and words may hold ``$`` formulas."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from sympy import Expr

from symcradle.display import Displayable
from symcradle.identities.results import Assignment
from symcradle.verdicts import Verdict


@dataclass(frozen=True)
class Counterexample:
    """Where two neighbouring sides break their relation. A side with no value is None."""

    at: Assignment
    left: Expr | None
    right: Expr | None
    part: int = 0  # which of the equations that share the number
    link: int = 0  # in a chain of equations, left is this side and right the next
    sides: int = 2  # how many that chain has
    reason: str | None = None  # why a side has no value
    factor: Expr | None = None  # if set, right = factor * left has been proved for this parity of N


@dataclass(frozen=True)
class Tested:
    """The finite set of chains on which the sides were compared."""

    setting: str
    sizes: tuple[int, ...]
    comparisons: int


@dataclass(frozen=True)
class Quoted:
    """A formula that a proof takes from textbook facts or from the statement of a theorem."""

    formula: str
    theorems: tuple[str, ...]
    lemmas: tuple[str, ...]  # the facts


@dataclass(frozen=True)
class Judgement:
    """The verdict on one formula, and what it rests on."""

    formula: str
    verdict: Verdict
    claim: str = ""
    parity: str | None = None
    over: str = ""  # the ranges that are not printed, where they are not 0, ..., N
    proviso: str = ""  # what a proof assumes of the parameters
    nonzero: tuple[Expr, ...] = ()  # and the divisors whose zeros it leaves out
    theorems: tuple[str, ...] = ()  # of ``prove``, on which a proof rests
    tested: Tested | None = None
    counterexample: Counterexample | None = None
    reason: str | None = None  # why it is only checked, or undecided
    replayed: bool = False  # the checker accepted the proof of each part
    assumes: tuple[str, ...] = ()  # the textbook facts on which it rests, through the theorems too
    accepted: tuple[str, ...] = ()  # the checker's statements
    quoted: tuple[Quoted, ...] = ()


@dataclass(frozen=True)
class Entry:
    """An equation or a claim. Its ``status`` is definition, proved, checked or misprint.

    The status is undecided only if a limit was reached or a theorem that it needs was not proved.
    """

    equation: str
    status: str
    formula: str = field(default="", repr=False)
    note: str = field(default="", repr=False)
    judgement: Judgement | None = field(default=None, repr=False)  # None for a definition
    correction: Judgement | None = field(default=None, repr=False)

    @property
    def replayed(self) -> bool:
        """Whether the checker accepted a proof of the formula as printed."""
        return self.judgement is not None and self.judgement.replayed

    @property
    def assumes(self) -> tuple[str, ...]:
        return self.judgement.assumes if self.judgement else ()


@dataclass(frozen=True, repr=False)
class Audit(Displayable):
    """Entries in the order of the paper. ``audit[60]`` and ``audit["after 103"]`` find one."""

    entries: tuple[Entry, ...]
    whole: bool = False  # no equation was named

    _view = "audit"

    def __getitem__(self, equation: int | str) -> Entry:
        return {each.equation: each for each in self.entries}[str(equation)]

    def __iter__(self) -> Iterator[Entry]:
        return iter(self.entries)

    def __len__(self) -> int:
        return len(self.entries)

    def __repr__(self) -> str:
        return str(self)

    @property
    def misprints(self) -> tuple[Entry, ...]:
        return tuple(each for each in self.entries if each.status == "misprint")
