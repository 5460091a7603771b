"""What ``prove`` and ``replay`` return."""

import re
from dataclasses import dataclass, field

from symcradle.checker.theorem import Theorem
from symcradle.display import Displayable
from symcradle.verdicts import Verdict, weakest

_WORDS = {"le": "<=", "ge": ">=", "ne": "!=", "dots": "...", "cdots": "...", "to": "->", "pm": "+-", ",": ""}


@dataclass(frozen=True)
class Proof:
    """The verdict on one theorem."""

    name: str
    verdict: Verdict
    statement: str = field(default="", repr=False)
    equations: tuple[str, ...] = field(default=(), repr=False)  # of the paper, which hold as printed
    corrected: tuple[str, ...] = field(default=(), repr=False)  # which hold once a misprint is mended
    uses: tuple[str, ...] = field(default=(), repr=False)  # the theorems that its proof quotes
    replayed: bool = field(default=False, repr=False)  # the checker accepted its certificates
    assumes: tuple[str, ...] = field(default=(), repr=False)  # the textbook facts, through those too
    lemmas: tuple[str, ...] = field(default=(), repr=False)  # the same names
    accepted: tuple[str, ...] = field(default=(), repr=False)  # the checker's statement of each obligation
    obligations: int = field(default=0, repr=False)  # how many the checker decided
    reason: str | None = None  # why it is not proved
    machine: str = field(default="", repr=False)  # the part of its proof that the checker carries
    equations_from_2: tuple[str, ...] = field(default=(), repr=False)  # of the paper, which need N >= 2
    is_identity: bool = field(default=False, repr=False)  # and no theorem; its statement is the checker's


@dataclass(frozen=True)
class Proofs(Displayable):
    """Verdicts on theorems. It prints as a table, and its LaTeX is the proofs written out."""

    results: tuple[Proof, ...]
    supporting: tuple[Proof, ...] = field(default=(), repr=False)  # not asked for, but used by those
    is_replay: bool = field(default=False, repr=False)  # of saved certificates
    _view = "proofs"

    @property
    def verdict(self) -> Verdict:
        return weakest(each.verdict for each in self.results)


def stated(theorem: Theorem) -> str:
    """The claim that the checker accepted and its range, without the definitions of the letters."""
    if theorem.head["format"] == 3:
        return " ".join(theorem.statement[:2])
    return "{claim} where {where}".format(**theorem.head)


def without_tex(text: str) -> str:
    r"""Prose or a formula as one line of plain text.

    >>> without_tex(r"$\tilde\omega^2 \sqrt{u_{n+1}} \ge \bar m_i$")
    'omega^2 sqrt(u_{n+1}) >= m°_i'
    """
    text = re.sub(r"\\tilde ?(?=\\omega)|\$", "", text)
    text = re.sub(r"\\(?:mathbf|mathcal|mathrm)\{(\w+)\}", r"\1", text)
    text = re.sub(r"\\(bar|check) (\w)", lambda match: match[2] + {"bar": "°", "check": "'"}[match[1]], text)
    text = re.sub(r"\\sqrt\{((?:[^{}]|\{[^{}]*\})*)\}", r" sqrt(\1)", text)
    text = re.sub(r"\\binom\{([^{}]*)\}\{([^{}]*)\}", r" binomial(\1, \2)", text)
    text = re.sub(r"\\([a-zA-Z]+|,)", lambda match: " " + _WORDS.get(match[1], match[1]), text)
    return re.sub(r"(?<=[(/^_{]) |(?<=[(^{]-) ", "", " ".join(text.split()))
