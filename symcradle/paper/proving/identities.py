"""The sums and products that a theorem asserts. Each is an obligation with a certificate of format 2."""

from functools import cache

from symcradle.families.letters import family_named
from symcradle.identities.claim import claim_of
from symcradle.language.context import Context
from symcradle.language.reading import read_equation
from symcradle.paper.proving.prose import prose
from symcradle.prover.proofs import replayed
from symcradle.verdicts import Replay


@cache
def identity_of(theorem: str) -> Replay | None:
    if (entry := prose()["theorems"][theorem].get("identity")) is None:
        return None
    context = Context.read(None, None, family_named(None, None, a=entry["a"]))
    return replayed(claim_of(context.meaning(read_equation(entry["formula"]))))
