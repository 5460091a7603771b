"""Public calls take turns, because FLINT, mpmath and matplotlib keep their settings for the whole process.

SymPy changes mpmath's precision wherever it needs a sign, so no narrower lock would do. The turn is taken at
the entrance, before any other lock, and is given up only to wait for a second process.
"""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, wraps
from types import FunctionType
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")
GLANCE = 0.1  # seconds; Windows does not interrupt a longer wait on Ctrl-C


class _Thread(threading.local):
    has_turn = False


_lock, _thread = threading.RLock(), _Thread()


def _take() -> None:
    while not _lock.acquire(timeout=GLANCE):
        pass
    _thread.has_turn = True


def _give() -> None:
    _thread.has_turn = False
    with suppress(RuntimeError):  # after Ctrl-C the lock may not be ours
        _lock.release()


@contextmanager
def turn() -> Iterator[None]:
    """Keep other threads out of the package. The block must not yield."""
    if _thread.has_turn:
        yield
        return
    try:
        _take()
        yield
    finally:
        _give()


@contextmanager
def standing_aside() -> Iterator[None]:
    """Let other threads in during a wait.

    The caller must have no setting changed and hold no lock, such as ``cached_property`` has in Python 3.11.
    """
    if not _thread.has_turn:
        yield
        return
    _give()
    try:
        yield
    except Exception:  # Ctrl-C leaves without waiting for a turn
        _take()
        raise
    _take()


def in_turn(function: Callable[P, T]) -> Callable[P, T]:
    """The function, made to wait for its turn."""

    @wraps(function)
    def waiting(*arguments: P.args, **named: P.kwargs) -> T:
        with turn():
            return function(*arguments, **named)

    return waiting


class _CachedInTurn(cached_property):
    __get__ = in_turn(cached_property.__get__)  # type: ignore[assignment]


def taking_turns(cls: type[T]) -> type[T]:
    """Make every method and property of a class wait for its turn."""
    for name, member in list(vars(cls).items()):
        if isinstance(member, FunctionType):
            setattr(cls, name, in_turn(member))
        elif isinstance(member, classmethod) and name != "__init_subclass__":  # an import must not wait
            setattr(cls, name, classmethod(in_turn(member.__func__)))
        elif isinstance(member, property) and member.fget:
            setattr(cls, name, member.getter(in_turn(member.fget)))
        elif isinstance(member, cached_property):
            member.__class__ = _CachedInTurn
    return cls


def _after_fork() -> None:
    """The thread whose turn it was may not be in this process."""
    global _lock
    _lock = threading.RLock()
    if _thread.has_turn:
        _take()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_after_fork)
