"""What ``check --file`` returns."""

from dataclasses import dataclass
from typing import Literal

from sympy import Basic, Expr

from symcradle.display import Displayable
from symcradle.identities.results import Assignment, Check
from symcradle.manuscript import Passage
from symcradle.verdicts import Verdict, weakest

Kind = Literal[
    "refuted",
    "true if",
    "undecided",
    "proved",
    "checked",
    "definition",
    "condition",
    "outside our scope",
    "not read",
    "skipped",
]


@dataclass(frozen=True)
class Setting:
    """Values of a family's parameters, a parity of its N, and other conditions."""

    values: Assignment = ()
    parity: str | None = None
    conditions: tuple[Basic, ...] = ()
    verdict: Verdict = "proved"  # of the equation in this setting


@dataclass(frozen=True)
class Mend:
    """A small change after which an equation is proved: ``new`` for ``old`` in a side, or a factor."""

    setting: Setting
    factor: Expr | None = None  # right = factor * left
    side: int = 1
    old: Expr | None = None
    new: Expr | None = None
    mended: Expr | None = None  # that side after the change


@dataclass(frozen=True)
class Finding:
    kind: Kind
    check: Check | None = None
    reason: str = ""  # why there is no check, or a remark on a definition
    setting: Setting | None = None  # in which a refuted equation is true
    mend: Mend | None = None


@dataclass(frozen=True)
class Row:
    passage: Passage
    finding: Finding
    uses: tuple[Passage, ...] = ()  # the definitions on which it rests


@dataclass(frozen=True)
class FileCheck(Displayable):
    name: str
    rows: tuple[Row, ...]
    family: str | None  # whose letters the file was taken to have
    is_chosen: bool  # by an option, and not from the file

    _view = "check_file"

    @property
    def verdict(self) -> Verdict:
        verdicts = [row.finding.check.verdict for row in self.rows if row.finding.check is not None]
        return weakest(verdicts) if verdicts else "undecided"
