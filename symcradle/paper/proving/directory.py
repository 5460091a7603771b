"""Write certificates and their checker into a directory, whole or not at all."""

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from symcradle import saving
from symcradle.checker.main import IDENTITIES
from symcradle.errors import InputError, shorten
from symcradle.paper.proving import standalone

CHECKER = "check.py"
_PROGRAM = saving.Kind(
    "checker", lambda content: standalone.FIRST_LINE.rstrip().encode() in content.partition(b"\n")[0]
)


@contextmanager
def at(directory: Any, verb: str) -> Iterator[Path]:
    """A user's directory, with any fault of the file system as an ``InputError``."""
    name = saving.path_name(
        directory, f"{shorten(repr(directory))} must be the path of a directory or a certificate"
    )
    try:
        yield Path(name)
    except OSError as error:
        raise InputError(f"cannot {verb} {shorten(name, 200)}: {error.strerror}") from None


def require_room(directory: Any, names: Iterable[str], force: bool) -> None:
    """Refuse a directory in which these certificates or the checker would replace something else."""
    with at(directory, "write to") as folder:
        if os.path.lexists(folder) and not folder.is_dir():
            raise OSError(0, "it is not a directory")
        outputs = [(folder / CHECKER, _PROGRAM), *((folder / name, saving.CERTIFICATE) for name in names)]
        saving.require_room(*(each for each in outputs if os.path.lexists(each[0])), force=force)


def write(directory: Any, certificates: dict[str, Any], identities: dict[str, str], force: bool) -> None:
    """Every file is written in full beside its place before the first is moved there."""
    texts = {f"{name}.json": json.dumps(each, indent=2) + "\n" for name, each in certificates.items()}
    require_room(directory, [*texts, *identities], force)
    texts |= {**identities, CHECKER: standalone.source()}
    with at(directory, "write to") as folder:
        inner = folder / IDENTITIES if identities else folder
        missing = [path for path in (inner, *inner.parents) if not path.exists()]
        try:
            inner.mkdir(parents=True, exist_ok=True)
            with TemporaryDirectory(prefix=".", dir=folder) as scratch:
                Path(scratch, IDENTITIES).mkdir()
                for name, text in texts.items():
                    Path(scratch, name).write_text(text, encoding="utf-8", newline="\n")
                for name in texts:
                    Path(scratch, name).replace(folder / name)
        except BaseException:
            for path in missing:
                with suppress(OSError):
                    path.rmdir()
            raise
