"""The one rule for every output: it replaces only what symcradle wrote, of the same kind, unless forced.

A certificate shows what it is by its keys. A figure or a family file has a seal: a comment with a digest of
all its other bytes. So a family that was edited, or a paper that includes a figure, is the user's own.
"""

import hashlib
import json
import os
import re
import secrets
import shutil
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

from symcradle.errors import InputError, shorten

Target = str | os.PathLike[str] | None
MARK = b"symcradle check"  # the creator of a marked manuscript
_LARGEST = 200_000_000  # bytes; we write no longer file


class Kind(NamedTuple):
    name: str
    is_ours: Callable[[bytes], bool]


def _is_certificate(content: bytes) -> bool:
    try:
        found = json.loads(content)
    except (ValueError, RecursionError):
        return False
    return all(
        isinstance(each, dict) and "format" in each and ("proofs" in each or "obligations" in each)
        for each in (found if found and isinstance(found, list) else [found])
    )


def _png_text(text: bytes) -> bytes:
    chunk = b"tEXtComment\0" + text
    return (len(chunk) - 4).to_bytes(4) + chunk + zlib.crc32(chunk).to_bytes(4)


# For each format: a comment with a given text, and the bytes before whose last occurrence it may stand.
_COMMENTS: dict[str, tuple[Callable[[bytes], bytes], bytes]] = {
    "family": (lambda text: b"# %s\n" % text, b""),
    "svg": (lambda text: b"<!-- %s -->\n" % text, b"</svg>"),
    "pdf": (lambda text: b"%% %s\n" % text, b"startxref"),
    "png": (_png_text, b"\0\0\0\0IEND"),
    "gif": (lambda text: b"!\xfe%c%s\0" % (len(text), text), b";"),
}


def sealed(content: bytes, format: str) -> bytes:
    """The content with its seal."""
    comment, closing = _COMMENTS[format]
    seal = f"Written by symcradle, seal {hashlib.sha256(content).hexdigest()[:16]}"
    at = content.rindex(closing)
    return content[:at] + comment(seal.encode()) + content[at:]


def _has_seal(content: bytes, *formats: str) -> bool:
    for seal in re.findall(rb"Written by symcradle, seal \w{16}", content)[-1:]:
        for format in formats:
            comment, closing = _COMMENTS[format]
            before, found, after = content.rpartition(comment(seal))
            if found and closing in after and sealed(before + after, format) == content:
                return True
    return False


CERTIFICATE = Kind("certificate", _is_certificate)
FAMILY = Kind("family file", lambda content: _has_seal(content, "family"))
FIGURE = Kind(
    "figure", lambda content: _has_seal(content, "svg", "pdf", "png", "gif") and MARK not in content
)
MARKED = Kind("marked manuscript", lambda content: _has_seal(content, "pdf") and MARK in content)


def path_name(given: object, fault: str) -> str:
    """The text of a path that a caller gave. ``fault`` words the refusal of anything else."""
    name = os.fspath(given) if isinstance(given, os.PathLike) else given
    if not isinstance(name, str) or not name or "\0" in name:
        raise InputError(fault)
    return name


def require_room(*outputs: tuple[Target, Kind], inputs: Iterable[object] = (), force: bool = False) -> None:
    """Refuse, before any work, outputs that cannot be written or that would destroy something."""
    wanted = [
        (path_name(target, f"out = {shorten(repr(target))} must be the path of a file"), kind)
        for target, kind in outputs
        if target is not None
    ]
    for (one, first), (other, second) in combinations(wanted, 2):
        if _is_same(one, other):
            raise _refusal(other, f"the {first.name} and the {second.name} each need a file of their own")
    sources = [each for each in inputs if isinstance(each, str | os.PathLike) and os.path.isfile(each)]
    for name, kind in wanted:
        if any(_is_same(name, each) for each in sources):
            raise _refusal(name, "it is an input of this command; choose another name")
        try:
            _require_replaceable(name, kind, force)
        except OSError as error:
            raise _refusal(name, str(error.strerror)) from None


def _is_same(one: str, other: str | os.PathLike[str]) -> bool:
    if os.path.exists(one) and os.path.exists(other):
        return os.path.samefile(one, other)
    return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))


def _require_replaceable(name: str, kind: Kind, force: bool) -> None:
    path = Path(os.path.realpath(name))
    if not path.parent.is_dir():
        raise _refusal(name, f"there is no folder {shorten(os.path.dirname(name) or str(path.parent), 200)}")
    if not path.exists():
        return
    if not path.is_file():
        raise _refusal(name, "it is a folder" if path.is_dir() else "it is not a regular file")
    size = path.stat().st_size
    if size and not force and not (size <= _LARGEST and kind.is_ours(path.read_bytes())):
        raise _refusal(
            name,
            f"it exists and is no {kind.name} as symcradle wrote it; "
            "choose another name, or give --force (force=True) to replace it",
        )


def _refusal(target: str | os.PathLike[str], reason: str) -> InputError:
    return InputError(f"cannot write {shorten(os.fspath(target), 200)}: {reason}")


def write(target: str | os.PathLike[str], content: bytes) -> None:
    with replacing(target) as scratch:
        scratch.write_bytes(content)


def write_certificates(target: Target, texts: Sequence[str]) -> None:
    """One certificate, or a list of several. With none, nothing is written."""
    if target is not None and texts:
        write(target, (texts[0] if len(texts) == 1 else "[\n{}]\n".format(",\n".join(texts))).encode())


@contextmanager
def replacing(target: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path, and move it to ``target`` if the block succeeds. An error leaves the old file."""
    path = Path(os.path.realpath(target))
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
        raise _refusal(target, str(error.strerror)) from None
