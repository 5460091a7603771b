"""Read certificates, match each with what its theorem requires, and decide its obligations."""

import ast
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from .cases import Work
from .claims import PARITIES, Library, decide, parse
from .products import Unproved, Value
from .regions import REALS
from .theorems import DEFINED, FORMS, THEOREMS

FORMAT = 1
MAX_BYTES, MAX_STEPS = 200_000, 2_000_000  # for one certificate
FORM_FUNCTIONS = {"rf", "series", "min", "abs", "sqrt", "cos", "sin"}
HEADS = {head.partition("(")[0]: head for head in (*FORMS.split(), *DEFINED)}


class Outcome(NamedTuple):
    name: str
    fault: str | None  # None if the certificate is accepted
    cases: int = 0


def calls(tree: ast.AST) -> set[str]:
    return {getattr(node.func, "id", "") for node in ast.walk(tree) if isinstance(node, ast.Call)}


def required(name: str) -> dict[str, Any]:
    """The certificate of a theorem, with None in place of each closed form."""
    theorem = THEOREMS[name]
    needed = set().union(*(calls(parse(text)) for each in theorem.obligations for text in each[1:]))
    for letter, head in reversed(HEADS.items()):  # a definition uses only those before it
        if letter in needed and head in DEFINED:
            needed |= calls(parse(DEFINED[head]))
    heads = [head for letter, head in HEADS.items() if letter in needed]
    return {
        "format": FORMAT,
        "theorem": name,
        "statement": theorem.statement,
        "uses": list(theorem.uses),
        "lemmas": list(theorem.lemmas),
        "forms": {head: dict.fromkeys(PARITIES) for head in heads if head not in DEFINED},
        "definitions": {head: DEFINED[head] for head in heads if head in DEFINED},
        "obligations": [each._asdict() for each in theorem.obligations],
    }


def words(text: Any) -> list[str]:
    return re.findall(r"\w+|[<>=!]=|\*\*|\S", str(text))


def match(found: Any, wanted: Any, place: str) -> None:
    """Refuse any difference but in the space between words, or in the order of keys and of lists."""
    if type(found) is not (str if wanted is None else type(wanted)):
        raise Unproved(f"{place} has the wrong type")
    if isinstance(wanted, list):
        keyed = [{str(x.get("name") if isinstance(x, dict) else x): x for x in xs} for xs in (found, wanted)]
        if len(keyed[0]) != len(found):
            raise Unproved(f"{place} has an entry twice")
        found, wanted = keyed
    if isinstance(wanted, dict):
        for key in (*wanted, *found):
            if (key in found) != (key in wanted):
                raise Unproved(f"{place} {'lacks' if key in wanted else 'should not have'} {key[:40]!r}")
            match(found[key], wanted[key], repr(key) if place == "the certificate" else f"{place}/{key!r}")
    elif wanted is not None and words(found) != words(wanted):
        raise Unproved(f"{place} is not what this theorem has in format {FORMAT}")


def form(text: str) -> ast.expr:
    """A closed form. It refers to no other, and only the integers choose among its branches."""
    tree = parse(text)
    tests = [node.test for node in ast.walk(tree) if isinstance(node, ast.IfExp)]
    if any(getattr(node, "id", "") in REALS for test in tests for node in ast.walk(test)):
        raise Unproved("a closed form branches on a real variable")
    if not calls(tree) <= FORM_FUNCTIONS:
        raise Unproved(f"a closed form may call only {', '.join(sorted(FORM_FUNCTIONS))}")
    return tree


def library_of(forms: dict[str, dict[str, str]]) -> Library:
    bodies = {head: dict.fromkeys(PARITIES, parse(text)) for head, text in DEFINED.items()}
    bodies |= {head: {parity: form(texts[parity]) for parity in PARITIES} for head, texts in forms.items()}
    return {parse(head).func.id: ([x.id for x in parse(head).args], body) for head, body in bodies.items()}


def accept(name: str, certificate: Any, accepted: dict[str, Any], known: dict[Any, Value]) -> int:
    """Check one certificate after those already accepted, and count its cases."""
    if isinstance(certificate, Unproved):
        raise certificate
    if name not in THEOREMS:
        raise Unproved("the file is not named after a theorem")
    match(certificate, required(name), "the certificate")
    for other in THEOREMS[name].uses:
        if other not in accepted:
            raise Unproved(f"it uses {other}, which has no accepted certificate")
    for other, earlier in accepted.items():
        for head in earlier["forms"].keys() & certificate["forms"].keys():
            pairs = ((earlier["forms"][head][p], certificate["forms"][head][p]) for p in PARITIES)
            if any(x != y and ast.dump(parse(x)) != ast.dump(parse(y)) for x, y in pairs):
                raise Unproved(f"its {head} is not that of {other}")
    library, work, cases = library_of(certificate["forms"]), Work(MAX_STEPS, known), 0
    for label, claim, where in THEOREMS[name].obligations:
        try:
            cases += decide(claim, where, library, work)
        except Unproved as error:
            raise Unproved(f"the obligation {label!r} fails: {error}") from None
    return cases


def check(certificates: dict[str, Any]) -> Iterator[Outcome]:
    """Judge certificates, given by the names of their theorems."""
    accepted: dict[str, Any] = {}
    known: dict[Any, Value] = {}
    for name in (name for name in {**THEOREMS, **certificates} if name in certificates):
        try:
            outcome = Outcome(name, None, accept(name, certificates[name], accepted, known))
            accepted[name] = certificates[name]
        except Unproved as error:
            outcome = Outcome(name, str(error))
        except (RecursionError, ArithmeticError, ValueError):
            outcome = Outcome(name, "a formula is too deep or too large")
        yield outcome


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) != len(pairs):
        raise ValueError
    return dict(pairs)


def load(path: Path) -> Any:
    """The JSON in a file, or the ``Unproved`` that says why there is none."""
    if not path.is_file() or path.stat().st_size > MAX_BYTES:
        return Unproved(f"it is not a file of at most {MAX_BYTES} bytes")
    try:
        return json.loads(path.read_bytes(), object_pairs_hook=without_repeats)
    except (ValueError, RecursionError):
        return Unproved("it is not well-formed JSON, or it has a key twice")
