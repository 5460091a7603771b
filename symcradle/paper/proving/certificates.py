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
    return "".join(f"{key} {old.get(key) or _text(_found(head))}\n" for key, head in wanted.items())


@cache
def kept() -> dict[str, str]:
    lines = files(__package__).joinpath(FILE).read_text(encoding="ascii").splitlines()
    return dict(line.split(" ", 1) for line in lines)


def _found(head: Json) -> Json:
    """The steps of a proof. A cited statement is used with the same letters.

    With series, 1/Γ kept whole spares cases, and sums left as they are spare the telescoping.
    """
    cited = [{"cite": at, "at": {}} for at, x in enumerate(head.get("cites", ())) if isinstance(x, dict)]

    def sought(leaves_sums: bool, is_entire: bool) -> Json:
        search = CertificateSearch(head, {}, _STEPS)
        search.finder = _Leaving({}) if leaves_sums else search.finder
        return {key: x for key, x in search.certificate(is_entire, cited).items() if key not in head}

    if not cited and any("hyper(" in each for each in head["definitions"].values()):
        for leaves_sums in (True, False):
            with suppress(Unproved):
                replay(head | (steps := sought(leaves_sums, is_entire=True)))
                return steps
    return sought(bool(cited), is_entire=False)


class _Leaving(Steps):
    """Leaves each sum as a symbol."""

    def reduction(self, reader: Reader, kind: str, term: Summand, last: Form) -> Json:
        self.probe(reader, term, last)
        return {"rule": "leave"} if kind == "Sum" else super().reduction(reader, kind, term, last)


def _text(certificate: Json) -> str:
    return json.dumps(certificate, separators=(",", ":"))
