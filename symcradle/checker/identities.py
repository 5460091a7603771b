"""Replay the certificate of an identity (format 2). Nothing here searches."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

from .asymptotics import by_growth
from .cases import Case, Claim
from .constants import is_null
from .facts import ANALYSIS, FACTS
from .formulas import FUNCTIONS, Reader
from .regions import INTEGRATED, LARGE, SMALL, Direction, Hints, Json, Lemma, Region, Row, Undecided
from .series import by_coefficients
from .signs import ARBITRARY
from .sums import BOUND
from .terms import Term, parse
from .values import Factor, Unproved, Value, as_value, budget, expanded, require, spend

MAX_STEPS = 100_000_000
EXCEPTION = "save for real values that give a pole to any quotient or gamma function, even in a series"
HEAD = ("format", "claim", "where", "integers", "reals", "definitions")
_REDUCTIONS = {"formal": by_coefficients, "large": by_growth}  # keys that name a variable, and their rules
KEYS = (*HEAD, "bounds", "factorisations", "proofs")


class Tables(Hints):
    """The hints of a certificate, once they have been checked."""

    def __init__(self) -> None:
        self.bounds: dict[Direction, list[Lemma]] = {}
        self.factorisations: dict[Factor, Value] = {}
        self.steps: Iterator[Any] = iter(())
        self.generic: list[Value] = []
        self.facts: set[str] = set()

    def assume(self, fact: str) -> None:
        require(fact in self.facts, f"it rests on {fact}, and does not say so")

    def lemmas(self, region: Region, direction: Direction) -> Iterable[Lemma]:
        return self.bounds.get(direction, ())

    def factors(self, factor: Factor) -> Value | None:
        return self.factorisations.get(factor)

    def step(self, reader: Any, question: tuple) -> Any:
        return next(self.steps, "nothing")

    def require_equal(self, left: Iterable[Value], right: Iterable[Value], fault: str) -> None:
        require(is_null([*left, *(-each for each in right)]), fault)

    def add_bound(self, reader: Reader, derivation: Any) -> None:
        (direction, number), premises = derived(reader, derivation)
        self.bounds.setdefault(direction, []).append((number, premises))

    def add_factorisation(self, reader: Reader, text: str) -> None:
        value = reader.formula(text)
        whole = as_value(expanded(value))
        require(list(whole.factors.values()) == [1], f"{text[:40]!r} is not one polynomial")
        self.factorisations[next(iter(whole.factors))] = value / Value(whole.number)


def derived(reader: Reader, derivation: Any) -> tuple[Row, frozenset[Row]]:
    """A row, and those on which it rests: one row as it stands, or a list of multipliers and derivations."""
    if isinstance(derivation, str):
        row = reader.row(reader.linear(reader.formula(derivation)))
        return row, frozenset([row])
    require(all(type(x) is int for x, _ in derivation), "a multiplier is not an integer")
    return reader.sum_of_rows((x, *derived(reader, each)) for x, each in derivation)


def head_of(certificate: Json) -> Json:
    return {key: certificate[key] for key in (*HEAD, "everywhere", *_REDUCTIONS) if key in certificate}


def cited_by(certificate: Json) -> tuple[list[Json], list[str]]:
    """The heads of the theorems on which it rests, and the names of the facts."""
    cites = list(certificate.get("cites", ()))
    return [each for each in cites if type(each) is not str], [each for each in cites if type(each) is str]


def claims_of(certificate: Json, hints: Hints) -> list[Claim]:
    """One for each equals sign. Any other condition is claimed to hold."""
    integers, reals, library = tuple(certificate["integers"]), tuple(certificate["reals"]), {}
    for text, body in certificate["definitions"].items():
        require(
            re.fullmatch(r"\w+(\(\w+(, \w+)*\))?", text), f"{text[:40]!r} is not a letter with its arguments"
        )
        name, *arguments = re.findall(r"\w+", text)
        require(name not in library and len(set(arguments)) == len(arguments), f"{name} is defined twice")
        library[name] = arguments, parse(body)
    names = [*integers, *reals, *library]
    arguments = [name for each, _ in library.values() for name in each]
    require(
        all(re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII) for name in names + arguments),
        "a letter has a bad name",
    )
    require(
        "arbitrary" not in names + arguments or ARBITRARY not in (x for _, x in library.values()),
        "a letter has a bad name",
    )
    is_clear = len({*names, *FUNCTIONS}) == len(names + FUNCTIONS) and {*library, *FUNCTIONS}.isdisjoint(
        arguments
    )
    require(is_clear, "a letter has two meanings")
    claim, where = parse(certificate["claim"]), parse(certificate["where"])
    is_equation = set(claim.relations) == {"=="}
    links = pairwise(claim.parts if is_equation else (Term("if", Term(1), claim, Term(0)), Term(1)))
    cites = certificate.get("cites", ())
    heads = [FACTS[each].identity if type(each) is str else each for each in cites]
    hints.facts.update(ANALYSIS.keys() & cited_by(certificate)[1])
    require(all(_REDUCTIONS.keys().isdisjoint(head or ()) for head in heads), "it cannot be cited at a value")
    cited = tuple(claims_of(head_of(head), hints) if head else [] for head in heads)
    for other in (each[0] for each in cited if each):
        is_alike = all(
            name in library
            and (library[name] == (own, body) or (body is ARBITRARY and len(library[name][0]) == len(own)))
            for name, (own, body) in other.library.items()
        )
        is_alike &= library.keys().isdisjoint((*other.integers, *other.reals))
        require(is_alike, "a letter has another meaning in a cited theorem")
    rest = (integers, reals, hints, library, cited, bool(certificate.get("everywhere")))
    claims = [Claim(sides, where.split("and"), *rest) for sides in links]
    if not (keys := _REDUCTIONS.keys() & certificate.keys()):
        return claims
    (key,) = keys
    require(is_equation and "everywhere" not in certificate, f"only an equation can be {key}")
    require(
        re.fullmatch(r"[A-Za-z]\w*", t := certificate[key]) and t not in FUNCTIONS, "a letter has a bad name"
    )
    return _REDUCTIONS[key](claims, t, hints.assume)


def blank(claim: Claim) -> Reader:
    """A reader that knows every variable, and nothing about them."""
    reader = claim.reader(claim.everywhere())
    return replace(reader, depth=len(BOUND), variables=(*reader.variables, SMALL, LARGE, INTEGRATED))


def replay_tree(claim: Claim, tables: Tables, tree: Json) -> int:
    """Check a tree of cases, and count its leaves."""
    waiting: list[tuple[Case, Json]] = [(claim.everywhere(), tree)]
    count = 0
    while waiting:
        case, node = waiting.pop()
        spend(100)
        tables.steps = iter(node.get("steps", ()))
        parts, proofs = claim.branches(case, node), node.get("cases", [])
        require(len(parts) == len(proofs), "a case has no proof")
        require(next(tables.steps, None) is None, "a case has a step too many")
        waiting += zip(parts, proofs, strict=True)
        count += node["rule"] in ("equal", "recurrence")
    return count


def accept_identity(certificate: Json, steps: int = MAX_STEPS, proved: Iterable[Json] = ()) -> int:
    """Raise ``Unproved`` unless the certificate proves its statement. This counts its cases."""
    try:
        require(
            certificate.keys() - {"cites", "everywhere", *_REDUCTIONS} == set(KEYS),
            f"its keys must be {', '.join(KEYS)}",
        )
        require(cited_by(certificate)[0] == list(proved), "it cites a statement that has not been proved")
        require(certificate["format"] == 2, "its format is not 2")
        with budget(steps):
            claims = claims_of(certificate, tables := Tables())
            reader = blank(claims[0])
            for text in certificate["factorisations"]:
                tables.add_factorisation(reader, text)
            for derivation in certificate["bounds"]:
                tables.add_bound(reader, derivation)
            require(len(claims) == len(certificate["proofs"]), "an equals sign has no proof")
            return sum(
                replay_tree(claim, tables, tree)
                for claim, tree in zip(claims, certificate["proofs"], strict=True)
            )
    except Undecided as question:
        what = f"the remainder of {question.form}" if question.modulus else f"the sign of {question.form}"
        raise Unproved(f"{what} is not settled in some case") from None
    except (TypeError, ValueError, LookupError, AttributeError, ArithmeticError):
        raise Unproved("it is malformed") from None


def statement(certificate: Json) -> list[str]:
    """What an accepted certificate proves, in lines."""
    kinds = [f"{kind} {', '.join(certificate[kind])}" for kind in ("integers", "reals") if certificate[kind]]
    lines = [certificate["claim"], *[f"for all {' and '.join(kinds)}"] * bool(kinds)]
    if "formal" in certificate:
        lines.append(f"as formal power series in {certificate['formal']}, coefficient by coefficient")
    if "large" in certificate:
        is_limit = str(parse(certificate["claim"]).parts[1]) in ("0", "oo", "-oo")
        sense = "in the limit" if is_limit else "in that the quotient of the sides tends to 1"
        lines.append(f"{sense}, as {certificate['large']} grows through values at which they exist")
    lines += [f"with {certificate['where']}"] * (certificate["where"] != "True")
    if certificate["reals"] or ARBITRARY in map(parse, certificate["definitions"].values()):
        lines.append("and none of those values gives a pole" if certificate.get("everywhere") else EXCEPTION)
    texts = (certificate["claim"], certificate["where"], *certificate["definitions"].values())
    if certificate["reals"] and ("large" in certificate or any("Limit" in parse(x).names for x in texts)):
        lines.append("or at which a factor within a limit is of another order than for almost all")
    lines += [f"where {head} = {body}" for head, body in certificate["definitions"].items()]
    return [" ".join(line.split()) for line in lines]
