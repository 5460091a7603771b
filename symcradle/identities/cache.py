"""Certificates that earlier runs found. Each is a mere hint, which the checker replays for the claim."""

import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from platformdirs import user_cache_path

from symcradle import __version__
from symcradle.checker.values import Unproved
from symcradle.errors import InputError
from symcradle.identities.claim import Claim
from symcradle.identities.statement import Statement
from symcradle.identities.written_proof import WrittenProof
from symcradle.runtime.limits import DEFAULTS, limit
from symcradle.saving import write

VARIABLE = "SYMCRADLE_CACHE"
_MOST_FILES, _LARGEST = 20_000, 2_000_000
_folder: ContextVar[Path | None] = ContextVar("cache", default=None)


def usual_folder() -> Path | None:
    """The user's own, unless the environment names another or says "off". The oldest files make room."""
    if (named := os.environ.get(VARIABLE)) == "off":
        return None
    folder = Path(named or user_cache_path("symcradle")).absolute() / "certificates"
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if len(files := list(folder.glob("*.proof"))) > _MOST_FILES:
            for each in sorted(files, key=os.path.getmtime)[: -_MOST_FILES // 2]:
                each.unlink()
    except OSError:
        return None
    return folder


@contextmanager
def kept_in(folder: Path | None) -> Iterator[None]:
    token = _folder.set(folder)
    try:
        yield
    finally:
        _folder.reset(token)


def is_on() -> bool:
    return _folder.get() is not None


def _path(claim: Claim) -> Path | None:
    if (folder := _folder.get()) is None:
        return None
    try:
        head = json.dumps(Statement(claim).head, sort_keys=True)
    except Unproved:
        return None
    return folder / f"{hashlib.sha256(head.encode()).hexdigest()[:32]}.proof"


def recalled(claim: Claim) -> WrittenProof | None:
    """A proof of the claim on its whole range, if the checker accepts what is kept under its name."""
    if (path := _path(claim)) is None:
        return None
    try:
        with path.open("rb") as file:
            return WrittenProof(claim, (), json.loads(file.read(_LARGEST)))
    except (OSError, ValueError, LookupError, TypeError, RecursionError, Unproved):
        return None


def keep(proof: WrittenProof) -> None:
    if not proof.places and len(proof.theorem.certificate) < _LARGEST:
        _write(_path(proof.claim), proof.theorem.certificate)


def was_searched(claim: Claim) -> bool:
    """Whether this search has failed before. The points are still tried, so at worst a proof is lost."""
    if (path := _path(claim)) is None:
        return False
    try:
        with path.open("rb") as file:
            return file.read(_LARGEST) == _failure(claim, path).encode()
    except OSError:
        return False


def note_search(claim: Claim) -> None:
    """Only for a search that has ended by itself, as it would on any machine."""
    if path := _path(claim):
        _write(path, _failure(claim, path))


def _failure(claim: Claim, path: Path) -> str:
    """It names all that the search depends on. The clock can only stop one, and then nothing is noted."""
    limits = {name: limit(name) for name in DEFAULTS if name != "seconds"}
    manner = f"strict: {claim.is_strict}, lenient: {claim.is_lenient}, family: {claim.family.name}"
    return f"symcradle {__version__} found no proof of {path.stem} ({manner}) within {limits}"


def _write(path: Path | None, text: str) -> None:
    if path is not None:
        with suppress(InputError):  # a full disk costs only time
            write(path, text.encode())
