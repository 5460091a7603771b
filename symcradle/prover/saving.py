"""Write the certificate of ``check`` or ``derive`` to a user's file."""

import os
from collections.abc import Sequence
from pathlib import Path

from symcradle.checker.main import identities_in
from symcradle.errors import InputError, shorten
from symcradle.saving import path_name, replacing
from symcradle.verdicts import Replay

Target = str | os.PathLike[str] | None


def require_room(target: Target) -> None:
    """Refuse, before any work, a place that cannot be written or that holds anything but a certificate."""
    if target is None:
        return
    name = path_name(target, f"out = {shorten(repr(target))} must be the path of a file")
    path, shown = Path(name), shorten(name, 200)
    try:
        if not path.parent.is_dir():
            raise InputError(f"cannot write {shown}: there is no such directory")
        if path.exists() and not (path.is_file() and path.stat().st_size == 0):
            identities_in(path)
    except OSError as error:
        reason = (
            error.strerror
            if error.errno
            else "it exists and is no certificate; move it or choose another name"
        )
        raise InputError(f"cannot write {shown}: {reason}") from None


def save(target: Target, replays: Sequence[Replay]) -> None:
    """One certificate, or a list of several. With none, nothing is written."""
    if target is not None and (texts := [each.text for each in replays]):
        with replacing(target) as scratch:
            text = texts[0] if len(texts) == 1 else "[\n{}]\n".format(",\n".join(texts))
            scratch.write_text(text, encoding="utf-8", newline="\n")
