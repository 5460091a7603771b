"""Which theorems a proof rests on."""

from collections.abc import Iterable

from symcradle.checker.format1.theorems import THEOREMS


def with_supports(names: Iterable[str]) -> list[str]:
    """The theorems and all that they use, each after those that it uses.

    >>> with_supports(["eigenvectors"])
    ['factorisation', 'persymmetry', 'spectrum', 'eigenvectors']
    """
    needed = set(names)
    for name in reversed(THEOREMS):
        if name in needed:
            needed.update(THEOREMS[name].uses)
    return [name for name in THEOREMS if name in needed]
