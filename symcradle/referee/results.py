"""What ``check --file`` returns."""

from dataclasses import dataclass
from typing import Literal

from sympy import Basic, Expr

from symcradle.display import Displayable, _output
from symcradle.identities.results import Assignment, Check
from symcradle.manuscript import Passage
from symcradle.verdicts import Verdict, weakest

Kind = Literal[
    "refuted",
    "true if",
    "doubtful",
    "undecided",
    "proved",
    "checked",
    "definition",
    "condition",
    "outside our scope",
    "not read",
    "skipped",
]
ACCUSATIONS = ("refuted", "true if")
UNREAD = ("not read", "outside our scope")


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

    @property
    def is_slip(self) -> bool:
        """Whether it is a constant factor or a shift, for which no unread condition could account."""
        if self.new is None or self.old is None:
            return self.factor is not None and bool(self.factor.is_number)
        return bool((self.new - self.old).is_number)


@dataclass(frozen=True)
class Finding:
    kind: Kind
    check: Check | None = None
    reason: str = ""  # why there is no check, why we doubt it, or a remark
    setting: Setting | None = None  # in which a refuted equation is true
    mend: Mend | None = None
    is_local: bool = False  # the hypotheses of its own sentence were all that it was read with

    @property
    def verdict(self) -> Verdict | None:
        """None if nothing was judged. The check of a doubtful equation is that of our reading of it."""
        return "undecided" if self.kind == "doubtful" else None if self.check is None else self.check.verdict


@dataclass(frozen=True)
class Row:
    passage: Passage
    finding: Finding
    uses: tuple[Passage, ...] = ()  # the definitions on which it rests
    hypotheses: tuple[Passage, ...] = ()  # those of earlier sentences that it was read with
    step: tuple[int, int] | None = None  # the line and column of the step that fails, in a chain

    @property
    def at(self) -> tuple[int, int]:
        """The line and column of the equation, or of its wrong step."""
        return self.step or (self.passage.line, self.passage.column)


@dataclass(frozen=True)
class FileCheck(Displayable):
    name: str
    rows: tuple[Row, ...]
    family: str | None  # whose letters the file was taken to have
    is_chosen: bool  # by an option, and not from the file
    is_strict: bool = False  # what was not read leaves it undecided

    _view = "check_file"

    @property
    def verdict(self) -> Verdict:
        verdicts = [row.finding.verdict for row in self.rows if row.finding.verdict]
        if not verdicts or (self.is_strict and any(row.finding.kind in UNREAD for row in self.rows)):
            verdicts.append("undecided")
        return weakest(verdicts)

    def lines(self, github: bool = False) -> list[str]:
        """What needs attention, as ``path:line:column: kind: message`` or as annotations of a workflow."""
        return list(_output("views.check_file").lines(self, github))
