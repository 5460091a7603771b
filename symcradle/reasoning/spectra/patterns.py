"""Guess lattices from the exact eigenvalues at small N. A guess has no proof, so it is at best checked."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from sympy import Expr, Matrix, S

from symcradle.errors import InputError
from symcradle.numbers.roots import simple_roots
from symcradle.reasoning.spectra.lattices import Candidate
from symcradle.reasoning.spectra.rational import is_zero, simplified
from symcradle.reasoning.spectra.specimens import Specimens
from symcradle.symbols import N, j, s

_TERMS = (S.One, s, N, s**2, s * N, N**2)
_SHAPES: tuple[Callable[[list[Expr]], list[list[Expr]]], ...] = (
    lambda row: [row],
    lambda row: [row[::2], row[1::2]],
    lambda row: [row[len(row) // 2 :], row[: len(row) // 2][::-1]],  # from the middle outwards
)


def patterns(specimens: Specimens, parity: str | None) -> Iterator[tuple[Candidate, ...]]:
    """One or two lattices, of degree at most 2 in s and N."""
    spectra = {}
    for size in specimens.sizes(parity, last=7 if parity else 5):
        roots: list[Expr] = []
        with suppress(InputError):
            roots = simple_roots(specimens.characteristic(size))
        numbers = [each.xreplace(specimens.samples[0]) for each in roots]
        if len(roots) != size + 1 or not all(each.is_comparable for each in numbers):
            return
        spectra[size] = [roots[k] for k in sorted(range(size + 1), key=numbers.__getitem__)]
    for shape in _SHAPES if parity else _SHAPES[:1]:
        parts = {size: shape(row) for size, row in spectra.items()}
        lasts = [N] if shape is _SHAPES[0] else [j, j - int(parity == "even")]
        fits = [
            _fit([(k, size, x) for size, rows in parts.items() for k, x in enumerate(rows[place])])
            for place in range(len(lasts))
        ]
        if None not in fits:
            yield tuple(Candidate(fit, last) for fit, last in zip(fits, lasts, strict=True))


def _fit(points: Sequence[tuple[int, int, Expr]]) -> Expr | None:
    table = Matrix([[each.xreplace({s: S(k), N: S(size)}) for each in _TERMS] for k, size, _ in points])
    rows = list(table.T.rref()[1])
    if len(rows) < len(_TERMS):
        return None
    found = (Matrix([_TERMS]) * table[rows, :].inv() * Matrix([points[k][2] for k in rows]))[0]
    is_right = all(is_zero(found.xreplace({s: S(k), N: S(size)}) - x) for k, size, x in points)
    return simplified(found) if is_right else None
