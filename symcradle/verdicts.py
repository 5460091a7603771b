"""The four verdicts."""

from collections.abc import Iterable
from typing import Literal

Verdict = Literal["proved", "checked", "refuted", "undecided"]
_WEAKEST_FIRST: tuple[Verdict, ...] = ("refuted", "undecided", "checked", "proved")


def weakest(verdicts: Iterable[Verdict]) -> Verdict:
    """The verdict on all of several statements together."""
    return min(verdicts, key=_WEAKEST_FIRST.index)
