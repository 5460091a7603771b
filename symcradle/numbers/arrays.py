"""Our nodes on NumPy arrays. Only a function that ``sympy.lambdify`` has made imports this.

SymPy writes a product as one numerator over one denominator, and for a mass at N = 101 both overflow. So a
factor that is very large or very small keeps its mpmath values beside its floats, until it is divided.
"""

import operator
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import mpmath
import numpy as np
from numpy.typing import ArrayLike, NDArray

from symcradle.numbers.numerics import in_mpmath

_FACTOR, _QUOTIENT = 1e20, 1e100  # up to these sizes, floats leave room for the factors that may follow
_OPERATIONS: dict[np.ufunc, Callable[..., mpmath.mpf]] = {
    np.add: operator.add,
    np.subtract: operator.sub,
    np.multiply: operator.mul,
    np.divide: operator.truediv,
    np.power: operator.pow,
    np.negative: operator.neg,
    np.absolute: abs,
    np.square: lambda x: x * x,
    np.reciprocal: lambda x: 1 / x,
    np.sqrt: lambda x: mpmath.nan if x.imag == 0 and x.real < 0 else mpmath.sqrt(x),
}


class Wide(np.ndarray):
    """An array of floats whose arithmetic uses the unrounded values, for as long as it is not changed."""

    unrounded: NDArray[np.object_] | None = None
    rounded: NDArray[np.inexact]

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if ufunc in _OPERATIONS and method == "__call__" and not options:
            return _rounded(_elementwise(_OPERATIONS[ufunc], inputs), is_quotient=ufunc is np.divide)
        if "out" in options:
            options["out"] = tuple(map(_plain, options["out"]))
        return getattr(ufunc, method)(*map(_plain, inputs), **options)

    def __repr__(self) -> str:
        return repr(np.asarray(self))


def on_arrays(function: Callable[..., mpmath.mpf], *arguments: ArrayLike) -> ArrayLike:
    return _rounded(_elementwise(function, arguments), is_quotient=False)


def by_cases(cases: Sequence[tuple[Callable[..., ArrayLike], ...]], *arguments: ArrayLike) -> ArrayLike:
    """Each value only where its condition is the first that holds. Elsewhere it may divide by zero."""
    arrays = np.broadcast_arrays(*arguments)
    left, pieces = np.ones(arrays[0].shape, bool), []
    for value, condition in cases:
        if (here := left & condition(*arrays)).any():
            pieces.append((here, value(*(each[here] for each in arrays))))
            left = left & ~here
    is_wide = any(isinstance(values, Wide) for _, values in pieces)
    kinds = (np.asarray(values).dtype for _, values in pieces)
    found = np.full(left.shape, np.nan, object if is_wide else np.result_type(float, *kinds))
    for here, values in pieces:
        found[here] = _unrounded(values) if is_wide else values
    return _rounded(found, is_quotient=True) if is_wide else found[()]


def _plain(value: ArrayLike) -> ArrayLike:
    return np.asarray(value) if isinstance(value, Wide) else value


def _unrounded(value: ArrayLike) -> NDArray[np.object_]:
    if not isinstance(value, Wide) or value.unrounded is None:
        return np.asarray(value).astype(object)
    is_unchanged = np.array_equal(_plain(value), value.rounded, equal_nan=True)
    return value.unrounded if is_unchanged else np.asarray(value).astype(object)


def _elementwise(function: Callable[..., mpmath.mpf], arguments: Sequence[ArrayLike]) -> NDArray[np.object_]:
    if not arguments:
        return np.array(in_mpmath(function), dtype=object)
    with np.errstate(all="ignore"):
        found = np.frompyfunc(partial(in_mpmath, function), len(arguments), 1)(*map(_unrounded, arguments))
    return np.asarray(found, dtype=object)


def _rounded(values: NDArray[np.object_], is_quotient: bool) -> ArrayLike:
    """Plain floats where those are safe."""
    with np.errstate(all="ignore"):
        floats = values.astype(complex if any(each.imag for each in values.flat) else float)
    size, bound = np.abs(floats), _QUOTIENT if is_quotient else _FACTOR
    is_safe = np.isnan(size) | ((1 / bound <= size) & (size <= bound)) | (values == 0)
    if np.all(is_safe):
        return floats[()]
    wide = floats.copy().view(Wide)
    wide.unrounded, wide.rounded = values, floats
    return wide
