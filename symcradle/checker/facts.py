"""The textbook facts that a theorem may assume, each stated once, in its general form."""

from typing import NamedTuple


class Fact(NamedTuple):
    says: str
    source: str
    identity: dict[str, object] | None = None  # if it is one: the head of a certificate, which can be cited


FACTS: dict[str, Fact] = {}
