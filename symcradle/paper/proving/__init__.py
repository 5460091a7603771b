"""Proofs for every N.

``prove`` puts the catalogue's closed forms into certificates and hands them to the checker, so a theorem is
proved exactly when its certificate is accepted.
"""

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from symcradle.checker.format1.certificates import Outcome, check, required
from symcradle.checker.format1.products import Unproved
from symcradle.checker.format1.theorems import THEOREMS
from symcradle.checker.main import IDENTITIES, Replayed, contents
from symcradle.errors import InputError, shorten
from symcradle.paper.proving import directory as directories
from symcradle.paper.proving.forms import expression, written
from symcradle.paper.proving.identities import identity_of
from symcradle.paper.proving.prose import prose, without_tex
from symcradle.paper.proving.results import Proof, Proofs
from symcradle.paper.proving.supports import with_supports
from symcradle.runtime.progress import track
from symcradle.verdicts import Verdict

__all__ = ["prove", "replay"]


def prove(*names: str, out: str | os.PathLike[str] | None = None, force: bool = False) -> Proofs:
    """Prove the named theorems, or all, for every N and all admissible parameters.

    If all are proved, the directory ``out`` receives their certificates, those of the theorems that they
    use, and the checker.

    >>> proofs = prove("spectrum")
    >>> proofs.verdict, proofs.results[0].lemmas
    ('proved', ('similarity', 'triangular_basis'))
    """
    asked = _chosen(names) or list(THEOREMS)
    needed = with_supports(asked)
    if out is not None:
        directories.require_room(out, [f"{name}.json" for name in needed], force)
    certificates = _certificates(needed)
    proofs = _judged(certificates, asked, replayed=False)
    if out is not None and proofs.verdict == "proved":
        identities = {
            f"{IDENTITIES}/{name}.json": found.text for name in needed if (found := identity_of(name))
        }
        directories.write(out, certificates, identities, force)
    return proofs


def replay(directory: str | os.PathLike[str], *names: str) -> Proofs:
    """Check the certificates in a directory: all of them, or those that the named theorems need.

    The file that ``check`` or ``derive`` wrote may take the place of the directory.
    A certificate that is rejected has the verdict "refuted", which is said of it and not of its theorem.
    """
    asked = _chosen(names)
    with directories.at(directory, "read") as folder:
        found, identities = contents(folder)
    if asked and not found:
        raise InputError("the names of theorems go with a directory, and this is one file")
    if asked:
        absent = Unproved("the directory has no such file")
        found = {name: found.get(name, absent) for name in with_supports(asked)}
    proofs = _judged(found, asked, replayed=True)
    others = [_identity(each) for each in identities if not asked or each.name.removesuffix(".json") in found]
    accepted = [each for each in others if found and not each.reason]
    results = (*proofs.results, *(each for each in others if each not in accepted))
    return replace(proofs, results=results, supporting=(*proofs.supporting, *accepted))


def _identity(outcome: Replayed) -> Proof:
    name, fault, _, lines = outcome
    verdict: Verdict = "refuted" if fault else "proved"
    return Proof(
        shorten(name, 200),
        verdict,
        "\n".join(lines),
        obligations=int(not fault),
        reason=fault,
        is_identity=True,
    )


def _chosen(names: Iterable[Any]) -> list[str]:
    chosen = []
    for name in names:
        usual = name.lower().replace("-", "_").replace("zation", "sation") if isinstance(name, str) else ""
        if usual not in THEOREMS:
            raise InputError(f"{shorten(repr(name))} is not a theorem; choose from {', '.join(THEOREMS)}")
        chosen.append(usual)
    return list(dict.fromkeys(chosen))


def _certificates(names: Iterable[str]) -> dict[str, Any]:
    certificates = {name: required(name) for name in names}
    texts: dict[str, dict[str, str]] = {}
    for certificate in certificates.values():
        for head, parities in certificate["forms"].items():
            if head not in texts:
                texts[head] = {each: written(expression(head.partition("(")[0], each)) for each in parities}
            parities.update(texts[head])
    return certificates


def _judged(certificates: dict[str, Any], asked: list[str], *, replayed: bool) -> Proofs:
    outcomes = zip(track(certificates, "theorems"), check(certificates), strict=True)
    proofs = {each.name: _proof(each, "refuted" if replayed else "undecided") for _, each in outcomes}
    for name, proof in () if replayed else tuple(proofs.items()):
        if proof.verdict == "proved" and (identity := identity_of(name)) is not None:
            failed = _proof(Outcome(name, f"its identity fails: {identity.text}"), "undecided")
            proofs[name] = replace(proof, obligations=proof.obligations + 1) if identity else failed
    results = tuple(proofs.pop(name) for name in asked or list(proofs))
    return Proofs(results, tuple(proofs.values()), replayed)


def _proof(outcome: Outcome, failure: Verdict) -> Proof:
    name, fault, _ = outcome
    if name not in THEOREMS:
        return Proof(shorten(name), failure, reason=fault)
    words = prose()["theorems"][name]
    established = {} if fault else words
    lemmas = {lemma for each in with_supports([name]) for lemma in THEOREMS[each].lemmas}
    return Proof(
        name,
        failure if fault else "proved",
        without_tex(words["statement"]),
        tuple(map(str, established.get("equations", ()))),
        tuple(map(str, established.get("corrected", ()))),
        tuple(THEOREMS[name].uses),
        tuple(lemma for lemma in prose()["lemmas"] if lemma in lemmas),
        0 if fault else len(THEOREMS[name].obligations),
        fault,
        without_tex(words["machine"]),
        tuple(map(str, established.get("equations_from_2", ()))),
    )
