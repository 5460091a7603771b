"""What ``prove`` and ``replay`` return."""

from dataclasses import dataclass, field, replace
from typing import Any

from symcradle.display import Displayable
from symcradle.verdicts import Verdict, weakest


@dataclass(frozen=True)
class Proof:
    """The verdict on one theorem."""

    name: str
    verdict: Verdict
    statement: str = field(default="", repr=False)
    equations: tuple[str, ...] = field(default=(), repr=False)  # of the paper, which hold as printed
    corrected: tuple[str, ...] = field(default=(), repr=False)  # which hold once a misprint is mended
    uses: tuple[str, ...] = field(default=(), repr=False)  # the theorems that its proof quotes
    lemmas: tuple[str, ...] = field(default=(), repr=False)  # all that it rests on, through those too
    obligations: int = field(default=0, repr=False)  # how many the checker decided
    reason: str | None = None  # why it is not proved
    machine: str = field(default="", repr=False)  # the part of its proof that the checker carries
    equations_from_2: tuple[str, ...] = field(default=(), repr=False)  # of the paper, which need N >= 2
    is_identity: bool = field(default=False, repr=False)  # of format 2, with the statement that was accepted


@dataclass(frozen=True)
class Proofs(Displayable):
    """Verdicts on theorems. It prints as a table, and its LaTeX is the proofs written out."""

    results: tuple[Proof, ...]
    supporting: tuple[Proof, ...] = field(default=(), repr=False)  # not asked for, but used by those
    replayed: bool = field(default=False, repr=False)
    _brief: bool = field(default=False, repr=False)
    _view = "proofs"

    @property
    def verdict(self) -> Verdict:
        return weakest(each.verdict for each in self.results)

    def __str__(self) -> str:
        return Displayable.__str__(replace(self, _brief=True))

    def _repr_markdown_(self) -> str:
        return Displayable._repr_markdown_(replace(self, _brief=True))

    def _latex(self, printer: Any) -> str:
        return Displayable._latex(replace(self, _brief=True), printer)
