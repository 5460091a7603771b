"""What ``family`` returns."""

from dataclasses import dataclass, field

from sympy import Basic, Expr

from symcradle.checker.theorem import Theorem
from symcradle.display import Displayable
from symcradle.families.stated import Stated
from symcradle.numbers.text import Phrase
from symcradle.symbols import s
from symcradle.verdicts import Verdict, weakest

NAMES = {x: x for x in "buACF"} | {
    "lambda": "eigenvalue",
    "m": "mass",
    "K": "spring",
    "w": "weight",
    "P": "polynomial",
}
# Letters that are found and judged together go by the first of them.
GROUP_OF = {"lambda": "lambda", "A": "A", "C": "A", "m": "m", "K": "m", "F": "m", "w": "w", "P": "P"}


@dataclass(frozen=True)
class Display:
    """One equation, for an index that runs from 0 to ``last``."""

    left: Expr
    right: Expr
    index: Expr | None = None
    last: Expr | None = None
    first: int = 0
    when: Basic | None = None  # the remainder of N by 4, if it matters


@dataclass(frozen=True)
class Judged:
    """A statement that is proved exactly if it has theorems. ``verdict`` is given for the other case."""

    theorems: tuple[Theorem, ...] = field(default=(), kw_only=True, repr=False, compare=False)
    facts: tuple[str, ...] = field(default=(), kw_only=True, repr=False)  # that lead from those to it

    def __post_init__(self) -> None:
        if self.theorems:
            object.__setattr__(self, "verdict", "proved")
        elif vars(self)["verdict"] == "proved":
            raise TypeError("only a theorem proves a statement")

    def __bool__(self) -> bool:
        return vars(self)["verdict"] in ("proved", "checked")

    @property
    def replayed(self) -> bool:
        return bool(self.theorems)

    @property
    def assumes(self) -> tuple[str, ...]:
        names = (name for each in self.theorems for name in (*each.assumes, *self.facts))
        return tuple(sorted(set(names)))


@dataclass(frozen=True)
class Lattice(Judged):
    """The eigenvalues for s = 0 ... last. ``parity`` is that of N, or None for both."""

    parity: str | None
    eigenvalue: Expr
    last: Expr
    verdict: Verdict


@dataclass(frozen=True)
class Form(Judged):
    """A closed form under its name in ``formula``, or a condition."""

    name: str
    parity: str | None
    expression: Basic | None
    verdict: Verdict
    displays: tuple[Display, ...] = field(default=(), repr=False)
    words: Phrase = field(default=(), repr=False)

    @property
    def is_by_lattice(self) -> bool:
        """Whether its displays are those of the modes s, or of the modes 2s and 2s + 1."""
        lefts = [(each.left.letter, each.left.index) for each in self.displays if each.when is None]
        return (
            lefts in ([(lefts[0][0], s)], [(lefts[0][0], 2 * s), (lefts[0][0], 2 * s + 1)])
            if lefts
            else False
        )

    def __bool__(self) -> bool:
        """A condition that is never met is false, and one on the parameters has no truth value."""
        if self.expression is None or isinstance(self.expression, Expr):
            return super().__bool__()
        if self.expression.free_symbols:
            raise TypeError(f"{self.name} depends on symbols: {self.expression}")
        return bool(self.expression)


@dataclass(frozen=True)
class Defining(Form):
    """A letter by which the family is given. It holds by definition."""

    def __post_init__(self) -> None:
        pass


@dataclass(frozen=True)
class Claim(Judged):
    """The verdict on a formula that the family's own text offers."""

    name: str
    parity: str | None
    verdict: Verdict
    reason: str | None = None


@dataclass(frozen=True, repr=False)
class Solution(Displayable):
    """The spectrum and the closed forms of a family. It can stand for that family as ``family=``."""

    _stated: Stated
    lattices: tuple[Lattice, ...] = ()
    forms: tuple[Form, ...] = ()
    claims: tuple[Claim, ...] = ()
    unsolved: tuple[str | None, ...] = (None,)  # the parities for which no spectrum is known
    reasons: tuple[str, ...] = ()  # why something is not proved
    tested: tuple[int, ...] = ()  # the N of the verdict "checked"
    samples: tuple[tuple[tuple[Expr, Expr], ...], ...] = ()  # and its values of the parameters
    positive: tuple[Expr, ...] = ()  # what stands under a square root, and so is taken to be > 0
    characteristic_polynomials: tuple[tuple[int, Expr], ...] = ()  # by N, if a spectrum is missing
    is_cut_short: bool = False  # by a limit
    _given: tuple[Form, ...] = ()  # the letters that define the family, as they were read
    _certificates: tuple[str, ...] = ()

    _view = "family"

    @property
    def name(self) -> str:
        return self._stated.name

    @property
    def verdict(self) -> Verdict:
        """The weakest of those on the lattices and on the claims."""
        verdicts = [each.verdict for each in self.lattices] + [each.verdict for each in self.claims]
        return weakest([*verdicts, "undecided"] if self.unsolved else verdicts)

    def __bool__(self) -> bool:
        return self.verdict in ("proved", "checked")

    def __repr__(self) -> str:
        return str(self)


@dataclass(frozen=True)
class Selection(Displayable):
    """Some forms of a solution, for ``formula``. A form that defines the family has the verdict proved."""

    solution: Solution
    forms: tuple[Form, ...]

    _view = "selection"
