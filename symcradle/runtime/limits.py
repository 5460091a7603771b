"""Limits on the size of a request, and the means to change them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

from symcradle.errors import InputError

DEFAULTS: Mapping[str, int] = {
    "exact_n": 20_000,
    "symbolic_n": 100,
    "symbolic_work": 60,
    "decimal_n": 1_000_000,
    "matrix_n": 500,
    "polynomial_n": 2_000,
    "result_mb": 1_000,
    "digits": 100_000,
    "degree": 32,
    "formula_length": 10_000,
    "nesting": 50,
    "macro_tokens": 100_000,
    "file_mb": 200,
    "files": 20_000,
    "tex_seconds": 120,
    "steps": 20_000_000,
    "seconds": 30,
}
_current: ContextVar[Mapping[str, int]] = ContextVar("limits", default=DEFAULTS)


@contextmanager
def limits(**changes: int) -> Iterator[None]:
    """Raise or lower limits inside a ``with`` block.

    >>> with limits(seconds=120):
    ...     limit("seconds")
    120
    """
    for name, value in changes.items():
        if name not in DEFAULTS:
            raise InputError(f"{name!r} is not a limit; the limits are {', '.join(DEFAULTS)}")
        if not isinstance(value, int) or value < 1:
            raise InputError(f"the limit {name} = {value!r} must be a positive integer")
    token = _current.set({**_current.get(), **changes})
    try:
        yield
    finally:
        _current.reset(token)


def limit(name: str) -> int:
    """The value of a limit that is in force."""
    return _current.get()[name]


def limit_or(name: str, usual: int) -> int:
    """A limit that the user has changed, or else ``usual`` in place of its default."""
    return usual if limit(name) == DEFAULTS[name] else limit(name)


def remedy(name: str) -> str:
    """The words that tell a user how to raise a limit."""
    return f"raise it with --limit {name}=VALUE or symcradle.limits({name}=VALUE)"


def require_within(name: str, size: float, what: str) -> None:
    """Refuse ``what``, such as "N = 10", when its size is past the named limit."""
    if size > limit(name):
        raise InputError(f"{what} is past the limit {name} = {limit(name)}; {remedy(name)}")
