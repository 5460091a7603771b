"""A progress bar for long loops. The command line turns it on, and only for a terminal."""

import sys
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
_PATIENCE = 0.7  # seconds that a loop runs before its bar appears
_enabled: ContextVar[bool] = ContextVar("progress", default=False)


@contextmanager
def showing_progress() -> Iterator[None]:
    """Let loops inside the block draw a bar, if standard error is a terminal."""
    token = _enabled.set(sys.stderr.isatty())
    try:
        yield
    finally:
        _enabled.reset(token)


def track(items: Collection[T], label: str) -> Iterable[T]:
    """Iterate over ``items``, with a bar if that turns out to be slow."""
    if not _enabled.get():
        return items
    from tqdm import tqdm

    return tqdm(items, desc=label, delay=_PATIENCE, leave=False)


def say(line: str) -> None:
    """Print a line above the bar, if there may be one."""
    if _enabled.get():
        from tqdm import tqdm

        tqdm.write(line, file=sys.stderr)
