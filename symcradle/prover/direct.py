"""Prove a claim that the normal form does not reach, by seeking its certificate."""

from symcradle.checker.identities import MAX_STEPS
from symcradle.checker.values import NoRule
from symcradle.identities.claim import Claim
from symcradle.identities.prover import Gap
from symcradle.language.tree import Add, Big, Node, Pow, Reference, Series, is_basic, whole_number
from symcradle.prover.proofs import STEPS, Certifier, statement_of
from symcradle.verdicts import Replay

_MOST_LEFT_OUT = 3


def directly(claim: Claim) -> tuple[Replay, Certifier | None]:
    """Seek a certificate for a claim of which nothing is known yet, with 1/Γ kept whole and then without."""
    left_out: list[Gap] = []
    is_entire = is_beyond_normal_form(claim)
    while True:
        try:
            statement = statement_of(claim, left_out)
        except NoRule as fault:
            return Replay("no rule", str(fault)), None
        certifier = Certifier(statement, STEPS if claim.family.letters else MAX_STEPS, left_out)
        certifier.finder.is_told = True
        if replay := certifier.replay(is_entire):
            return replay, certifier
        if len(left_out) < _MOST_LEFT_OUT and not claim.is_strict and (gap := certifier.valueless()):
            left_out = [*left_out, gap]
        elif is_entire:
            is_entire = False
        else:
            return replay, certifier


def is_worth_seeking(claim: Claim) -> bool:
    """With the letters of a chain on two lattices, only q-terms call for it: their sums are too heavy."""
    if claim.parities != (None,) and claim.family.letters:
        return any(map(_is_q_term, claim.glossary.reach(Add(claim.sides))))
    return bool(claim.indices) or is_beyond_normal_form(claim)


def is_beyond_normal_form(claim: Claim) -> bool:
    """Whether it has q-terms, or a sum or recurrence within a sum."""
    glossary = claim.glossary
    nodes = list(glossary.reach(Add(claim.sides)))
    inner = (each for big in nodes if isinstance(big, Big) for each in glossary.reach(big.term))
    return any(map(_is_q_term, nodes)) or any(
        isinstance(each, Big | Series) or (isinstance(each, Reference) and glossary[each.key].recurrence)
        for each in inner
    )


def _is_q_term(node: Node) -> bool:
    """A product of factors like 1 - q^k counts as one, and so does a division by such a factor."""
    if is_basic(node):
        return True
    is_divisor = isinstance(node, Pow) and (whole_number(node.exponent) or 0) < 0
    sums = node.find(Add) if is_divisor or (isinstance(node, Big) and node.operator == "Product") else []
    return any(power.exponent.names and power.base.names for each in sums for power in each.find(Pow))
