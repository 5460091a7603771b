"""Put together the certificate of a claim, and have the checker replay the certificate from its text."""

import json
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from symcradle.checker.formulas import Reader
from symcradle.checker.identities import accept_identity, claims_of
from symcradle.checker.powers import Pole
from symcradle.checker.regions import Undecided
from symcradle.checker.values import NoRule, Unproved, budget
from symcradle.identities.certificate import Step
from symcradle.identities.claim import Claim
from symcradle.identities.prover import Gap
from symcradle.identities.ranges import places
from symcradle.language.from_sympy import tree_of
from symcradle.prover.account import Account
from symcradle.prover.certificates import STEPS, CertificateSearch
from symcradle.prover.statement import Statement
from symcradle.verdicts import Replay


def statement_of(claim: Claim, left_out: Sequence[Gap]) -> Statement:
    """The claim, less the cases in which it has no value."""
    return Statement(
        claim, [tuple(map(tree_of, place)) for place in places(claim, left_out)] if left_out else ()
    )


def replayed(claim: Claim, left_out: Sequence[Gap] = ()) -> Replay:
    """What the checker makes of a claim for which the normal form has a proof."""
    try:
        return Certifier(statement_of(claim, left_out)).replay()
    except NoRule as fault:
        return Replay("no rule", str(fault))


def certificate_of(statement: Statement) -> dict[str, Any]:
    return Certifier(statement).certificate()


class Certifier(CertificateSearch):
    """The search for one certificate. ``failed`` has the cases in which it stopped."""

    def __init__(self, statement: Statement, steps: int = STEPS, left_out: Sequence[Gap] = ()):
        super().__init__(statement.head, statement.recurrences, steps)
        self.statement, self.left_out = statement, left_out

    @cached_property
    def account(self) -> Account:
        return Account(self.statement)

    def replay(self, is_entire: bool = False) -> Replay:
        try:
            text = json.dumps(self.certificate(is_entire), indent=1) + "\n"
            accept_identity(json.loads(text), self.allowance)
        except Unproved as fault:
            return Replay("no rule" if isinstance(fault, NoRule) else "rejected", str(fault))
        return Replay("accepted", text)

    def steps(self) -> tuple[Step, ...]:
        """The proof that was found, for a reader."""
        with budget(self.allowance):
            trees = enumerate(zip(claims_of(self.statement.head, self.finder), self.trees, strict=True))
            return tuple(
                step
                for link, (x, tree) in trees
                for step in self.account.steps(link, x, x.everywhere(), tree)
            )

    def valueless(self) -> Gap | None:
        """The case in which it stopped, if no side has a value there and it is bounded by integers alone."""
        if not self.failed or self.statement.claim.parities != (None,) or self.failed[0].fixes_a_real:
            return None
        with budget(self.allowance), suppress(Undecided):
            readers = (
                (side, each.reader(self.failed[0]))
                for each in claims_of(self.statement.head, self.finder)
                for side in each.sides
            )
            if all(_has_pole(*each) for each in readers):
                return self.gaps()[0]
        return None

    def gaps(self) -> list[Gap]:
        integers = tuple(self.statement.head["integers"])
        with budget(self.allowance):
            return [Gap(None, self.account.case(each, integers), "") for each in self.failed[:6]]


def _has_pole(side: Any, reader: Reader) -> bool:
    try:
        reader.value(side, reader.top)
    except Unproved as fault:
        return isinstance(fault, Pole) or isinstance(fault.__context__, Pole)
    return False
