"""Write files so that an error or Ctrl-C leaves the old contents and no partial file."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from symcradle.errors import InputError


def path_name(given: object, fault: str) -> str:
    """The text of a path that a caller gave. ``fault`` words the refusal of anything else."""
    name = os.fspath(given) if isinstance(given, os.PathLike) else given
    if not isinstance(name, str) or not name or "\0" in name:
        raise InputError(fault)
    return name


@contextmanager
def replacing(target: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path with the suffix of ``target``, and move it there if the block succeeds."""
    path = Path(os.path.realpath(target))
    if path.exists() and not path.is_file():
        raise InputError(f"cannot write {target}: it is not a regular file")
    scratch = path.with_name(f".{secrets.token_hex(6)}{path.suffix}")
    try:
        scratch.touch(exist_ok=False)
        try:
            yield scratch
            if path.exists():
                shutil.copymode(path, scratch)
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {target}: {error.strerror}") from None
