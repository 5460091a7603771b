"""A theorem is a statement that the checker has accepted. Nothing but ``replay`` makes one."""

import hmac
import json
import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import final

from .facts import FACTS
from .identities import MAX_STEPS, Json, accept_identity, cited_by, head_of, statement
from .spectra import accept_family, family_statement
from .values import Unproved, require

# A pickled theorem is replayed when it is loaded, unless this process or its second one has sealed it.
SEAL_VARIABLE = "SYMCRADLE_SEAL"
SEAL = os.environ.pop(SEAL_VARIABLE, "") or os.urandom(16).hex()


@final
@dataclass(frozen=True, init=False, slots=True)
class Theorem:
    statement: tuple[str, ...]  # in lines
    assumes: tuple[str, ...]  # names in FACTS, those of the cited theorems included
    certificate: str  # JSON
    cases: int
    cites: tuple["Theorem", ...]

    def __init__(self, *arguments: object, **options: object) -> None:
        raise TypeError("only the replay of a certificate makes a Theorem")

    def __str__(self) -> str:
        return "\n".join(self.statement)

    def __reduce__(self) -> tuple[object, ...]:
        fields = (self.statement, self.assumes, self.certificate, self.cases, self.cites)
        return _unpickled, (_seal(self), *fields)

    @property
    def head(self) -> Json:
        """The keys of the certificate that say what is proved."""
        return head_of(json.loads(self.certificate))

    @property
    def formal(self) -> str | None:
        """The variable, if it is an equation of formal power series. That says nothing of convergence."""
        return self.head.get("formal") if json.loads(self.certificate)["format"] == 2 else None

    @property
    def certificates(self) -> tuple[str, ...]:
        """Its own, after all that it rests on. As a list in a file, they replay."""
        earlier = (text for each in self.cites for text in each.certificates)
        return tuple(dict.fromkeys((*earlier, self.certificate)))


def replay(certificate: Json | str, known: Iterable[Theorem] = (), steps: int = MAX_STEPS) -> Theorem:
    """The theorem that a certificate proves, or else ``Unproved``. It may cite the ``known`` theorems."""
    try:
        text = (
            certificate
            if isinstance(certificate, str)
            else json.dumps(certificate, indent=1, default=str) + "\n"
        )
        data = json.loads(text)
        if data["format"] == 3:
            earlier = (json.loads(each.certificate) for each in known if type(each) is Theorem)
            cases = accept_family(data, [each for each in earlier if each["format"] == 3])
            return _made(tuple(family_statement(data)), (), text, cases, ())
        heads, facts = cited_by(data)
        proved = [(each.head, each) for each in known if type(each) is Theorem] if heads else []
        cites = [next((each for own, each in proved if own == head), None) for head in heads]
        require(all(cites), "it cites a statement that has not been proved")
        assumes = {*facts, *(name for each in cites if each for name in each.assumes)}
        require(assumes <= FACTS.keys(), "it assumes a fact that the checker does not list")
        cases = accept_identity(data, steps, heads)
        lines = (*statement(data), *(f"assuming {name}" for name in sorted(assumes)))
        return _made(lines, tuple(sorted(assumes)), text, cases, tuple(cites))
    except (TypeError, ValueError, LookupError, AttributeError, RecursionError):
        raise Unproved("it is malformed") from None


def _made(*fields: object) -> Theorem:
    theorem = object.__new__(Theorem)
    for name, each in zip(Theorem.__annotations__, fields, strict=True):
        object.__setattr__(theorem, name, each)
    return theorem


def _seal(theorem: Theorem) -> bytes:
    said = (theorem.statement, theorem.assumes, theorem.certificates, theorem.cases)
    return hmac.digest(SEAL.encode(), repr(said).encode(), "sha256")


def _unpickled(seal: bytes, *fields: object) -> Theorem:
    theorem = _made(*fields)
    return theorem if _seal(theorem) == seal else replay(theorem.certificate, theorem.cites)
