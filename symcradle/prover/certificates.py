"""Find the certificate of a statement that is given in the checker's own terms."""

import json
from collections.abc import Mapping, Sequence

from symcradle.checker.cases import Claim
from symcradle.checker.identities import Json, blank, claims_of
from symcradle.checker.values import NoRule, Unproved, budget, written
from symcradle.language.glossary import Recurrence
from symcradle.prover.steps import Steps
from symcradle.prover.trees import Proof
from symcradle.prover.writing import FlintBridge

STEPS = 15_000_000  # some seconds of work, so that a replay fits into the time limit


def find_certificate(
    head: Json,
    recurrences: Mapping[str, Recurrence] | None = None,
    steps: int = STEPS,
    is_entire: bool = False,
    instances: Sequence[Json] = (),
) -> Json:
    """A certificate for ``replay`` to judge, or else ``Unproved``.

    Each of the ``instances`` of what the head cites is used where it applies. Its "times" may be left open.
    """
    return CertificateSearch(head, recurrences or {}, steps).certificate(is_entire, instances)


class CertificateSearch:
    """Runs the rules of the checker, and answers their questions as they come."""

    def __init__(self, head: Json, recurrences: Mapping[str, Recurrence], steps: int = STEPS):
        self.head, self.allowance = head, steps
        self.finder = Steps(recurrences)

    def claims(self) -> list[Claim]:
        """The checker's claims, with hints that are found as they are asked for."""
        found = claims_of(self.head, self.finder)
        self.finder.algebra = FlintBridge(blank(found[0]), json.dumps(self.head))
        return found

    def proof(self, claim: Claim, instances: Sequence[Json]) -> Proof:
        return Proof(claim, _real_first(claim), instances)

    def explained(self, fault: Unproved) -> Unproved:
        if self.finder.is_stuck and not isinstance(fault, NoRule):
            return NoRule("no recurrence was found for a sum whose terms are not hypergeometric")
        return fault

    def certificate(self, is_entire: bool = False, instances: Sequence[Json] = ()) -> Json:
        finder = self.finder
        with budget(self.allowance):
            proofs = [self.proof(each, instances) for each in self.claims()]
            try:
                trees = [
                    each.grown(each.claim.everywhere(), {"rule": "entire"})
                    if is_entire
                    else each.tree(each.claim.everywhere())
                    for each in proofs
                ]
            except Unproved as fault:
                raise self.explained(fault) from None
        cites = list(self.head.get("cites", ()))
        facts = [each for each in sorted(finder.facts) if each not in cites]
        return {
            **self.head,
            **({"cites": cites + facts} if facts else {}),
            "bounds": list(finder.used.values()),
            "factorisations": [written(each) for each in finder.factorisations.values()],
            "proofs": json.loads(json.dumps(trees, default=str)),
        }


def _real_first(claim: Claim) -> tuple[int, ...]:
    """The places of the conditions. Those on parameters alone would else be met again in each parity."""
    is_late = [not each.names <= set(claim.reals) for each in claim.conditions]
    return tuple(sorted(range(len(is_late)), key=is_late.__getitem__))
