"""The four verdicts."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Verdict = Literal["proved", "checked", "refuted", "undecided"]
_WEAKEST_FIRST: tuple[Verdict, ...] = ("refuted", "undecided", "checked", "proved")


def weakest(verdicts: Iterable[Verdict]) -> Verdict:
    """The verdict on all of several statements together."""
    return min(verdicts, key=_WEAKEST_FIRST.index)


@dataclass(frozen=True)
class Replay:
    """What the checker made of a proof."""

    outcome: Literal["accepted", "no rule", "rejected"]
    text: str  # the certificate, or else the reason

    def __bool__(self) -> bool:
        return self.outcome == "accepted"
