"""Replay a file of certificates, or a directory of the theorems of ``prove``."""

import hashlib
import json
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, TypeGuard

from .format1.certificates import check, load, without_repeats
from .identities import Json, head_of
from .theorem import Theorem, replay
from .values import Unproved, require

MAX_FILE = 20_000_000  # bytes
# For each theorem of prove: those that it uses, and the digests of what releases have asked of it
Listing = Mapping[str, tuple[list[str], list[str]]]


class Replayed(NamedTuple):
    """The outcome for one certificate or, if ``is_listed``, for all those of a theorem."""

    name: str
    fault: str | None  # None if it is accepted
    theorems: tuple[Theorem, ...] = ()  # format 1 makes none
    is_listed: bool = False


def digest(certificates: Iterable[Json]) -> str:
    """Of what they state and cite, whatever their proofs are."""
    said = [[head_of(each), each.get("cites")] for each in certificates]
    return hashlib.sha256(json.dumps(said, sort_keys=True).encode()).hexdigest()[:32]


def json_in(path: Path) -> object:
    require(
        path.is_file() and path.stat().st_size <= MAX_FILE, f"it is not a file of at most {MAX_FILE} bytes"
    )
    try:
        return json.loads(path.read_bytes(), object_pairs_hook=without_repeats)
    except (ValueError, RecursionError):
        raise Unproved("it is not well-formed JSON, or it has a key twice") from None


def certificates_in(data: object) -> list[Json]:
    """One certificate or a list of them, if that is what a file holds."""
    found = data if isinstance(data, list) else [data]
    certificates = [each for each in found if isinstance(each, dict) and "claim" in each]
    return certificates if len(certificates) == len(found) else []


def replay_each(name: str, certificates: Iterable[Json], known: list[Theorem]) -> Iterator[Replayed]:
    """Each may cite the ``known`` theorems, and joins them."""
    for certificate in certificates:
        try:
            known.append(theorem := replay(certificate, known))
            yield Replayed(name, None, (theorem,))
        except Unproved as fault:
            yield Replayed(name, str(fault))


def replay_listed(name: str, data: object, listing: Listing, earlier: Mapping[str, Replayed]) -> Replayed:
    """The file of a theorem must state exactly its obligations, and those that it uses must be accepted."""
    (uses, digests), theorems = listing[name], list[Theorem]()
    known = [theorem for each in earlier.values() for theorem in each.theorems]
    try:
        if isinstance(data, Unproved):
            raise data
        require(digest(certificates_in(data)) in digests, "its statements are not those of this theorem")
        for other in uses:
            is_accepted = other in earlier and not earlier[other].fault
            require(is_accepted, f"it uses {other}, which has no accepted certificate")
        for number, each in enumerate(replay_each(name, certificates_in(data), known), 1):
            require(not each.fault, f"its obligation {number} fails: {each.fault}")
            theorems += each.theorems
    except Unproved as fault:
        return Replayed(name, str(fault), (), True)
    return Replayed(name, None, tuple(theorems), True)


def files_in(folder: Path, listing: Listing) -> dict[str, object]:
    """Its JSON, by the name of the theorem or else of the file. What is no certificate is left out."""
    files: dict[str, object] = {}
    for path in (*sorted(folder.iterdir()), *sorted(folder.glob("identities/*"))):
        if path.suffix.lower() == ".json" and not path.name.startswith("."):
            name = path.relative_to(folder).as_posix()
            name = name.removesuffix(".json") if name.removesuffix(".json") in listing else name
            try:
                data = json_in(path)
                if name in listing or is_format_1(data) or certificates_in(data):
                    files[name] = data
            except Unproved as fault:
                files[name] = fault
    if not files:
        raise OSError(0, "it holds no certificate")
    return files


def is_format_1(data: object) -> TypeGuard[Json]:
    return isinstance(data, dict) and "theorem" in data


def needed_for(asked: Sequence[str], files: Mapping[str, object], listing: Listing) -> dict[str, object]:
    """The files of these theorems and of all that they use. In format 1 a certificate says what that is."""
    needed = list(asked)
    for name in needed:  # it grows meanwhile
        uses = data.get("uses") if is_format_1(data := files.get(name)) else listing[name][0]
        needed += [each for each in listing if isinstance(uses, list) and each in uses and each not in needed]
    return {name: files.get(name, Unproved("the directory has no such file")) for name in needed}


def replay_directory(folder: Path, listing: Listing, asked: Sequence[str]) -> list[Replayed]:
    """All its certificates, or those that the ``asked`` theorems need. The theorems come first."""
    files = files_in(folder, listing)
    files = needed_for(asked, files, listing) if asked else files
    older = {x: load(folder / (f"{x}.json" if x in listing else x)) for x in files if is_format_1(files[x])}
    found = {name: Replayed(name, fault, (), True) for name, fault, _ in check(older)}
    for name in (name for name in listing if name in files and name not in older):
        found[name] = replay_listed(name, files[name], listing, found)
    outcomes = [found[name] for name in {**listing, **found} if name in found]
    known = [theorem for each in outcomes for theorem in each.theorems]
    for name, data in files.items():
        if name not in found and isinstance(data, Unproved):
            outcomes.append(Replayed(name, str(data)))
        elif name not in found:
            outcomes += replay_each(name, certificates_in(data), known)
    return outcomes


def replay_path(path: Path, listing: Listing, asked: Sequence[str] = ()) -> list[Replayed]:
    """Raises ``OSError`` if there is nothing to replay."""
    if path.is_dir():
        return replay_directory(path, listing, asked)
    path.stat()
    try:
        certificates = certificates_in(json_in(path))
        require(certificates, "it is not the certificate of an identity; for a theorem, give its directory")
    except Unproved as fault:
        raise OSError(0, str(fault)) from None
    return list(replay_each(path.name, certificates, []))


def report(outcome: Replayed) -> list[str]:
    name, fault, theorems, is_listed = outcome
    cases = sum(each.cases for each in theorems)
    if fault:
        return [f"{name}: REJECTED, {fault}"]
    if not is_listed:
        return [
            f"{name} is accepted, {cases} cases. It proves:",
            *(f"    {x}" for x in theorems[0].statement),
        ]
    if not theorems:
        return [f"{name}: accepted, in format 1"]
    facts = ", ".join(theorems[-1].assumes)
    return [f"{name}: accepted, {cases} cases" + (f", assuming {facts}" if facts else "")] + [
        f"    {each.statement[0]}" for each in theorems
    ]


def main(arguments: list[str], listing: Listing) -> int:
    if len(arguments) != 1 or arguments[0] in ("-h", "--help"):
        print("usage: python check.py FILE_OR_DIRECTORY", file=sys.stderr)
        return 2
    sys.set_int_max_str_digits(0)
    try:
        outcomes = replay_path(Path(arguments[0]), listing)
    except OSError as error:
        print(f"cannot read {error.filename or arguments[0]}: {error.strerror}", file=sys.stderr)
        return 2
    for line in (line for each in outcomes for line in report(each)):
        print(line.encode("unicode_escape").decode())
    present = {each.name for each in outcomes if each.is_listed}
    if present and (absent := [name for name in listing if name not in present]):
        print(f"no certificate for: {', '.join(absent)}")
    return int(any(each.fault for each in outcomes))
