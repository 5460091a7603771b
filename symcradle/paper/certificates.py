"""Certificates for the paper's goals, which ship with the package to spare each audit the search for them.

The file holds only the steps of a proof. What is to be proved comes from the printed formula each time, and
the checker replays the whole, so a stale or spoiled entry can cost time but cannot prove anything.
"""

import hashlib
import json
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib.resources import files

from symcradle.checker.identities import accept_identity
from symcradle.checker.values import Unproved
from symcradle.identities.claim import Claim
from symcradle.prover.proofs import STEPS, certificate_of, replayed, statement_of
from symcradle.prover.statement import Statement

FILE = "certificates.txt"  # on each line, the digest of a statement and the steps in JSON


def is_certified(claim: Claim) -> bool:
    """Whether the checker accepts the certificate that is kept for it, or else one that is found now."""
    return has_kept_certificate(claim) or bool(replayed(claim))


def has_kept_certificate(claim: Claim) -> bool:
    with suppress(Unproved, KeyError):
        statement = statement_of(claim, ())
        accept_identity(json.loads(_kept()[_digest(statement)]) | statement.head, STEPS)
        return True
    return False


def text_for(claims: Iterable[Claim]) -> str:
    """The file, from a fresh search."""
    lines = {}
    for claim in claims:
        with suppress(Unproved):
            statement = statement_of(claim, ())
            steps = {key: x for key, x in certificate_of(statement).items() if key not in statement.head}
            lines[_digest(statement)] = json.dumps(steps, separators=(",", ":"))
    return "".join(f"{digest} {steps}\n" for digest, steps in lines.items())


def _digest(statement: Statement) -> str:
    return hashlib.sha256(json.dumps(statement.head).encode()).hexdigest()[:16]


@cache
def _kept() -> dict[str, str]:
    lines = files(__package__).joinpath(FILE).read_text(encoding="ascii").splitlines()
    return dict(line.split(" ", 1) for line in lines)
