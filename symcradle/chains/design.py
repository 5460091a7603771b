"""``design``: from a spectrum to a chain."""

from symcradle.chains.chain import Chain
from symcradle.chains.model import HALF
from symcradle.chains.spectral import Spectral
from symcradle.chains.walls import Walls
from symcradle.errors import InputError
from symcradle.values import exact, exact_list, unifier


def design(
    *,
    frequencies: object = None,
    eigenvalues: object = None,
    weights: object = None,
    minor: object = None,
    alpha: object = None,
    m0: object = 1,
    ends: str | None = None,
    wall: object = None,
) -> Chain:
    """The chain with these frequencies or eigenvalues, which may come in any order.

    It is mirror-symmetric, unless it is deformed by ``alpha``, or given ``weights`` (one for each value
    of the spectrum, up to a common factor) or ``minor`` (the eigenvalues of the matrix without its last
    row and column). With a negative eigenvalue there is a matrix but no chain, and ``masses`` is None.

    >>> design(frequencies=[0, 1, 4, 15], m0=209).masses
    (209, 15, 15, 209)
    """
    if (frequencies is None) == (eigenvalues is None):
        raise InputError("give either frequencies or eigenvalues")
    extras = [
        name
        for name, value in {"alpha": alpha, "weights": weights, "minor": minor}.items()
        if value is not None
    ]
    if len(extras) > 1:
        raise InputError(f"{' and '.join(extras)} each determine the chain; give only one of them")
    squared = frequencies is not None
    model = Spectral(
        exact(m0, "m0"),
        Walls.read(ends, wall),
        exact_list(frequencies, "frequencies") if squared else exact_list(eigenvalues, "eigenvalues"),
        squared,
        exact(alpha, "alpha") if alpha is not None else None if extras else HALF,
        None if weights is None else exact_list(weights, "weights"),
        None if minor is None else exact_list(minor, "minor"),
    )
    return Chain._of(model.rewritten(unifier(model.values)))
