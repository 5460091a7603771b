from types import SimpleNamespace

from symcradle.checker.values import Unproved
from symcradle.identities.proving import theorem_of
from symcradle.identities.statement import Statement
from symcradle.prover.certificates import STEPS, find_certificate

__all__ = ["STEPS", "certificate_of", "replayed", "statement_of"]
statement_of = Statement


def certificate_of(statement):
    return find_certificate(statement.head, statement.recurrences)


def replayed(claim):
    try:
        return SimpleNamespace(text=theorem_of(claim).certificate)
    except Unproved:
        return None
