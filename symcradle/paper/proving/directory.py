"""Write certificates and their checker into a directory, whole or not at all."""

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from symcradle.checker.format1.certificates import load
from symcradle.checker.main import IDENTITIES
from symcradle.errors import InputError, shorten
from symcradle.paper.proving import standalone
from symcradle.prover.saving import require_room as require_room_for_one
from symcradle.saving import path_name

CHECKER = "check.py"


@contextmanager
def at(directory: Any, verb: str) -> Iterator[Path]:
    """A user's directory, with any fault of the file system as an ``InputError``."""
    name = path_name(
        directory, f"{shorten(repr(directory))} must be the path of a directory or a certificate"
    )
    try:
        yield Path(name)
    except OSError as error:
        raise InputError(f"cannot {verb} {shorten(name, 200)}: {error.strerror}") from None


def require_room(directory: Any, names: Iterable[str]) -> None:
    """Refuse a directory in which writing would replace anything but a certificate or the checker."""
    with at(directory, "write to") as folder:
        if os.path.lexists(folder) and not folder.is_dir():
            raise OSError(0, "it is not a directory")
        for path in (*(folder / f"{name}.json" for name in names), folder / CHECKER):
            if os.path.lexists(path) and not _is_ours(path):
                raise OSError(
                    0, f"its {path.name} is not one of symcradle's; move it or choose another directory"
                )


def _is_ours(path: Path) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    if path.name == CHECKER:
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            return file.readline(200) == standalone.FIRST_LINE
    data = load(path)
    return isinstance(data, dict) and data.get("theorem") == path.stem and "obligations" in data


def write(directory: Any, certificates: dict[str, Any], identities: dict[str, str]) -> None:
    """Every file is written in full beside its place before the first is moved there."""
    texts = {f"{name}.json": json.dumps(each, indent=2) + "\n" for name, each in certificates.items()}
    texts |= {**identities, CHECKER: standalone.source()}
    require_room(directory, certificates)
    with at(directory, "write to") as folder:
        inner = folder / IDENTITIES if identities else folder
        for path in (folder / name for name in identities if inner.exists()):
            require_room_for_one(path)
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
