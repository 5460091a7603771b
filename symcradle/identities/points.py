from symcradle.identities.claim import Claim
from symcradle.identities.counterexamples import DoesNotExist, Search
from symcradle.identities.variables import Frame

__all__ = ["DoesNotExist", "Points"]


class Points(Search):
    def __init__(self, claim: Claim, is_quick: bool = False):
        super().__init__(Frame(claim), is_quick)
