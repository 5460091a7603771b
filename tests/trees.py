"""Short ways from a text to what the tests look at."""

from symcradle.families.letters import family_named
from symcradle.identities.claim import claim_of
from symcradle.language.context import Context
from symcradle.language.reading import read_equation, read_expression


def context(let=None, assume=None, family=None, **options):
    return Context.read(let, assume, family_named(family, **options))


def equation(text, **options):
    return context(**options).meaning(read_equation(text))


def expression(text, **options):
    return context(**options).meaning(read_expression(text))


def claim(text, **options):
    return claim_of(equation(text, **options))
