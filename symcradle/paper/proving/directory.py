"""Write certificates and their checker into a directory, whole or not at all."""

import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from symcradle import saving
from symcradle.checker.theorem import Theorem
from symcradle.errors import InputError, shorten
from symcradle.paper.proving import standalone
from symcradle.paper.proving.theorems import THEOREMS

CHECKER = "check.py"
_PROGRAM = saving.Kind(
    "checker", lambda content: standalone.FIRST_LINE.rstrip().encode() in content.partition(b"\n")[0]
)


@contextmanager
def at(directory: object, verb: str) -> Iterator[Path]:
    """A user's directory, with any fault of the file system as an ``InputError``."""
    name = saving.path_name(
        directory, f"{shorten(repr(directory))} must be the path of a directory or a certificate"
    )
    try:
        yield Path(name)
    except OSError as error:
        raise InputError(f"cannot {verb} {shorten(name, 200)}: {error.strerror}") from None


def require_room(directory: object, theorems: Collection[str], force: bool) -> None:
    """Refuse a directory in which these certificates or the checker would replace or spoil something else."""
    with at(directory, "write to") as folder:
        if os.path.lexists(folder) and not folder.is_dir():
            raise OSError(0, "it is not a directory")
        outputs = [
            (folder / CHECKER, _PROGRAM),
            *((folder / f"{x}.json", saving.CERTIFICATE) for x in theorems),
        ]
        saving.require_room(*(each for each in outputs if os.path.lexists(each[0])), force=force)
        for path in (folder / f"{name}.json" for name in THEOREMS if name not in theorems):
            if not force and path.is_file() and b'"obligations"' in path.read_bytes():
                raise OSError(
                    0,
                    f"its {path.name} is of format 1, and needs the files of that format beside it; "
                    "prove all theorems, or choose another directory",
                )


def write(directory: object, proved: Mapping[str, Sequence[Theorem]], force: bool) -> None:
    """Every file is written in full beside its place before the first is moved there."""
    require_room(directory, proved, force)
    lists = {name: ",\n".join(each.certificate for each in theorems) for name, theorems in proved.items()}
    texts = {f"{name}.json": f"[\n{text}\n]\n" for name, text in lists.items()} | {
        CHECKER: standalone.source()
    }
    with at(directory, "write to") as folder:
        missing = [path for path in (folder, *folder.parents) if not path.exists()]
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with TemporaryDirectory(prefix=".", dir=folder) as scratch:
                for name, text in texts.items():
                    Path(scratch, name).write_text(text, encoding="utf-8", newline="\n")
                for name in texts:
                    Path(scratch, name).replace(folder / name)
        except BaseException:
            for path in missing:
                with suppress(OSError):
                    path.rmdir()
            raise
