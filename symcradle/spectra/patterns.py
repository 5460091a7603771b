"""Guess lattices from the exact eigenvalues at small N. A guess has no proof, so it is at best checked."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from sympy import Dummy, Expr, Matrix, Poly, S, Symbol, sqrt

from symcradle.errors import InputError
from symcradle.numbers.rational import closed, factors, is_zero, simplified
from symcradle.spectra.lattices import Candidate
from symcradle.spectra.small_matrices import SmallMatrices
from symcradle.symbols import N, j, s

_TERMS = (S.One, s, N, s**2, s * N, N**2)
_SHAPES: tuple[Callable[[list[Expr]], list[list[Expr]]], ...] = (
    lambda row: [row],
    lambda row: [row[::2], row[1::2]],
    lambda row: [row[len(row) // 2 :], row[: len(row) // 2][::-1]],  # from the middle outwards
)


def patterns(examples: SmallMatrices, parity: str | None) -> Iterator[tuple[Candidate, ...]]:
    """One or two lattices, of degree at most 2 in s and N, or the square roots of such."""
    spectra = {}
    for size in examples.sizes(parity, last=8 if parity else 5):
        roots: list[Expr] = []
        with suppress(InputError):
            roots = list(_roots(examples.characteristic(size, x := Dummy()), x))
        numbers = [each.xreplace(examples.samples[0]) for each in roots]
        if len(roots) != size + 1 or not all(each.is_comparable for each in numbers):
            return
        spectra[size] = [roots[k] for k in sorted(range(size + 1), key=numbers.__getitem__)]
    for shape in _SHAPES if parity else _SHAPES[:1]:
        parts = {size: shape(row) for size, row in spectra.items()}
        lasts = [N] if shape is _SHAPES[0] else [j, j - int(parity == "even")]
        fits = [
            _fit_or_root(
                [(k, size, y) for size, rows in parts.items() for k, y in enumerate(rows[place])],
                (-1) ** place,
            )
            for place in range(len(lasts))
        ]
        if None not in fits:
            yield tuple(Candidate(fit, last) for fit, last in zip(fits, lasts, strict=True))


def _roots(polynomial: Expr, x: Symbol) -> Iterator[Expr]:
    """Those that are rational in the parameters, or whose squares are."""
    for factor, times in factors(polynomial)[1]:
        match [closed(each) for each in Poly(factor, x).all_coeffs()]:
            case [top, rest]:
                yield from [-rest / top] * times
            case [top, S.Zero, rest]:
                yield from [sqrt(-rest / top), -sqrt(-rest / top)] * times


def _fit_or_root(points: Sequence[tuple[int, int, Expr]], way: int) -> Expr | None:
    if (found := _fit(points)) is not None:
        return found
    square = _fit([(k, size, x**2) for k, size, x in points])
    return None if square is None else way * sqrt(square)


def _fit(points: Sequence[tuple[int, int, Expr]]) -> Expr | None:
    table = Matrix([[each.xreplace({s: S(k), N: S(size)}) for each in _TERMS] for k, size, _ in points])
    rows = list(table.T.rref()[1])
    if len(rows) < len(_TERMS):
        return None
    found = (Matrix([_TERMS]) * table[rows, :].inv() * Matrix([points[k][2] for k in rows]))[0]
    is_right = all(is_zero(found.xreplace({s: S(k), N: S(size)}) - x) for k, size, x in points)
    return simplified(found) if is_right else None
