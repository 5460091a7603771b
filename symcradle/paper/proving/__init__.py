"""Proofs for every N. A theorem is proved when the checker has made a ``Theorem`` of each obligation."""

import os
from collections.abc import Iterable, Mapping, Sequence

from symcradle.checker.facts import FACTS
from symcradle.checker.main import Replayed, replay_path
from symcradle.checker.theorem import Theorem
from symcradle.checker.values import Unproved
from symcradle.errors import InputError, shorten
from symcradle.paper.proving import directory as directories
from symcradle.paper.proving.certificates import theorem_of
from symcradle.paper.proving.results import Proof, Proofs, stated, without_tex
from symcradle.paper.proving.standalone import listing
from symcradle.paper.proving.theorems import THEOREMS, heads, with_supports
from symcradle.runtime.progress import track
from symcradle.verdicts import Verdict

__all__ = ["prove", "replay"]


def prove(*names: str, out: str | os.PathLike[str] | None = None, force: bool = False) -> Proofs:
    """Prove the named theorems, or all, for every N and all admissible parameters.

    If all are proved, the directory ``out`` receives their certificates, those of the theorems that they
    use, and the checker.

    >>> proofs = prove("spectrum")
    >>> proofs.verdict, proofs.results[0].assumes
    ('proved', ('spectral_theorem',))
    """
    asked = _chosen(names) or list(THEOREMS)
    needed = with_supports(asked)
    if out is not None:
        directories.require_room(out, needed, force)
    found: dict[str, Replayed] = {}
    for name in track(needed, "theorems"):
        found[name] = _decided(name, found)
    proofs = _ordered([_proof(each, "undecided") for each in found.values()], asked, is_replay=False)
    if out is not None and proofs.verdict == "proved":
        directories.write(out, {name: each.theorems for name, each in found.items()}, force)
    return proofs


def replay(directory: str | os.PathLike[str], *names: str) -> Proofs:
    """Check the certificates in a directory: all of them, or those that the named theorems need.

    The file that ``check`` or ``derive`` wrote may take the place of the directory.
    A certificate that is rejected has the verdict "refuted", which is said of it and not of its theorem.
    """
    asked = _chosen(names)
    with directories.at(directory, "read") as path:
        is_directory = path.is_dir()
        found = replay_path(path, listing() if is_directory else {}, asked)
    if asked and not is_directory:
        raise InputError("the names of theorems go with a directory, and this is one file")
    return _ordered([_proof(each, "refuted") for each in found], asked, is_replay=True)


def _chosen(names: Iterable[object]) -> list[str]:
    chosen = []
    for name in names:
        usual = name.lower().replace("-", "_").replace("zation", "sation") if isinstance(name, str) else ""
        if usual not in THEOREMS:
            raise InputError(f"{shorten(repr(name))} is not a theorem; choose from {', '.join(THEOREMS)}")
        chosen.append(usual)
    return list(dict.fromkeys(chosen))


def _decided(name: str, earlier: Mapping[str, Replayed]) -> Replayed:
    if failed := [each for each in THEOREMS[name].uses if earlier[each].fault]:
        return Replayed(name, f"it uses {failed[0]}, which is not proved", (), True)
    known = [theorem for each in earlier.values() for theorem in each.theorems]
    theorems: list[Theorem] = []
    for label, head in zip(THEOREMS[name].obligations, heads(name), strict=True):
        try:
            theorems.append(theorem_of(head, [*known, *theorems]))
        except Unproved as fault:
            return Replayed(name, f"the obligation {label!r} fails: {fault}", (), True)
    return Replayed(name, None, tuple(theorems), True)


def _ordered(proofs: Sequence[Proof], asked: Sequence[str], is_replay: bool) -> Proofs:
    """With no theorem asked for, the identities that were accepted beside theorems only support them."""
    if asked:
        results = [each for name in asked for each in proofs if each.name == name]
    elif any(not each.is_identity for each in proofs):
        results = [each for each in proofs if each.reason or not each.is_identity]
    else:
        results = list(proofs)
    return Proofs(tuple(results), tuple(each for each in proofs if each not in results), is_replay)


def _proof(outcome: Replayed, failure: Verdict) -> Proof:
    name, fault, theorems, is_listed = outcome
    entry = THEOREMS.get(name) if is_listed else None
    if fault:
        statement = without_tex(entry.statement) if entry else ""
        return Proof(shorten(name, 200), failure, statement, reason=fault, is_identity=not is_listed)
    facts = {fact for each in theorems for fact in each.assumes}
    if entry:
        facts.update(*(THEOREMS[each].assumes for each in with_supports([name])))
    assumes = tuple(each for each in FACTS if each in facts)
    return Proof(
        shorten(name, 200),
        "proved",
        without_tex(entry.statement) if entry else str(theorems[0]),
        equations=tuple(map(str, entry.equations)) if entry else (),
        equations_from_2=tuple(map(str, entry.equations_from_2)) if entry else (),
        corrected=tuple(map(str, entry.corrected)) if entry else (),
        uses=tuple(entry.uses) if entry else (),
        machine=without_tex(entry.machine) if entry and theorems else "",
        replayed=True,
        assumes=assumes,
        lemmas=assumes,
        obligations=len(theorems),
        accepted=tuple(map(stated, theorems)) if entry else (),
        is_identity=not is_listed,
    )
