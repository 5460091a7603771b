"""Replay a file or a directory."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from .format1.certificates import check, read, without_repeats
from .format1.theorems import THEOREMS
from .theorem import Theorem, replay
from .values import Unproved

MAX_FILE = 20_000_000  # bytes
IDENTITIES = "identities"  # the folder of those that go with the theorems


class Replayed(NamedTuple):
    name: str
    fault: str | None  # None if the certificate is accepted
    cases: int = 0
    lines: tuple[str, ...] = ()  # the statement that was accepted


def identities_in(path: Path) -> list[Any]:
    """The certificates of formats 2 and 3 in a file, which may have a list of them."""
    if not path.is_file() or path.stat().st_size > MAX_FILE:
        raise OSError(0, f"it is not a file of at most {MAX_FILE} bytes")
    try:
        found = json.loads(path.read_bytes(), object_pairs_hook=without_repeats)
    except (ValueError, RecursionError):
        raise OSError(0, "it is not well-formed JSON, or it has a key twice") from None
    found = found if isinstance(found, list) else [found]
    if not found or not all(isinstance(each, dict) and "claim" in each for each in found):
        raise OSError(0, "it is not the certificate of an identity; for a theorem, give its directory")
    return found


def replay_file(path: Path) -> Iterator[Replayed]:
    """Each certificate may cite those before it."""
    known: list[Theorem] = []
    for certificate in identities_in(path):
        try:
            known.append(theorem := replay(certificate, known))
            yield Replayed(path.name, None, theorem.cases, theorem.statement)
        except Unproved as error:
            yield Replayed(path.name, str(error))


def contents(path: Path) -> tuple[dict[str, Any], list[Replayed]]:
    """The certificates of theorems at a path, and the verdicts on the identities there."""
    if not path.is_dir():
        path.stat()
        return {}, list(replay_file(path))
    files = sorted(each for each in (path / IDENTITIES).glob("*.json") if not each.name.startswith("."))
    return read(path), [found for each in files for found in replay_file(each)]


def main(arguments: list[str]) -> int:
    if len(arguments) != 1 or arguments[0] in ("-h", "--help"):
        print("usage: python check.py FILE_OR_DIRECTORY", file=sys.stderr)
        return 2
    sys.set_int_max_str_digits(0)
    try:
        theorems, identities = contents(Path(arguments[0]))
    except OSError as error:
        print(f"cannot read {error.filename or arguments[0]}: {error.strerror}", file=sys.stderr)
        return 2
    outcomes = [*(Replayed(*each) for each in check(theorems)), *identities]
    for name, fault, cases, lines in outcomes:
        accepted = f" is accepted, {cases} cases. It proves:" if lines else f": accepted, {cases} cases"
        for line in (
            name + (f": REJECTED, {fault}" if fault else accepted),
            *(f"    {each}" for each in lines),
        ):
            print(line.encode("unicode_escape").decode())
    if theorems and (absent := [name for name in THEOREMS if name not in theorems]):
        print(f"no certificate for: {', '.join(absent)}")
    return int(any(each.fault for each in outcomes))
