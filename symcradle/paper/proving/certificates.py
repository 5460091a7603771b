"""The proofs that ship with the package, which spare ``prove`` and ``audit`` the search for them.

The file holds only the steps of each proof. The statement is put together afresh each time, and the checker
replays the whole, so a stale or spoiled line can cost time but cannot prove anything.
"""

import json
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib.resources import files

from symcradle.checker.formulas import Reader
from symcradle.checker.identities import Json
from symcradle.checker.main import digest
from symcradle.checker.regions import Form
from symcradle.checker.sums import Summand
from symcradle.checker.theorem import Theorem, replay
from symcradle.checker.values import Unproved
from symcradle.prover.certificates import CertificateSearch
from symcradle.prover.steps import Steps

FILE = "certificates.txt"  # on each line, the digest of a statement and the steps in JSON
_STEPS = 20_000_000  # for one search


def theorem_of(head: Json, known: Iterable[Theorem] = ()) -> Theorem:
    """From the proof that is kept for a statement, or else from one that is found now."""
    if steps := kept().get(digest([head])):
        with suppress(Unproved):
            return replay(_text(head | json.loads(steps) | head), known)
    return replay(_text(head | _found(head)), known)


def text_for(heads: Iterable[Json], *, afresh: bool) -> str:
    """The file for these statements. Unless ``afresh``, only those without a line are sought."""
    old = {} if afresh else kept()
    wanted = {digest([head]): head for head in heads}
    return "".join(f"{key} {old.get(key) or _shortest(head)}\n" for key, head in wanted.items())


@cache
def kept() -> dict[str, str]:
    lines = files(__package__).joinpath(FILE).read_text(encoding="ascii").splitlines()
    return dict(line.split(" ", 1) for line in lines)


def _shortest(head: Json) -> str:
    """With 1/Γ kept whole, a proof about series may have fewer cases, and so replay sooner."""
    texts = [_text(_found(head))]
    if any("hyper(" in each for each in head["definitions"].values()):
        with suppress(Unproved):
            replay(head | (steps := _found(head, is_entire=True)))
            texts.append(_text(steps))
    return min(texts, key=len)


def _found(head: Json, is_entire: bool = False) -> Json:
    cited = [
        {"cite": at, "at": {}} for at, each in enumerate(head.get("cites", ())) if isinstance(each, dict)
    ]
    search = CertificateSearch(head, {}, _STEPS)
    if cited:
        search.finder = _Citing({})
    return {key: steps for key, steps in search.certificate(is_entire, cited).items() if key not in head}


class _Citing(Steps):
    """Leaves each sum as a symbol, for the cited statements to relate. They keep their letters."""

    def reduction(self, reader: Reader, kind: str, term: Summand, last: Form) -> Json:
        self.probe(reader, term, last)
        return {"rule": "leave"} if kind == "Sum" else super().reduction(reader, kind, term, last)


def _text(certificate: Json) -> str:
    return json.dumps(certificate, separators=(",", ":"))
