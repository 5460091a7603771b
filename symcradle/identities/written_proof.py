"""A theorem about a claim, and its proof for a reader, which is written from the certificate alone."""

import json
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property, partial
from typing import TypeVar, cast

from sympy import Basic, Expr, S, Symbol

from symcradle.checker import cases
from symcradle.checker.formulas import Reader
from symcradle.checker.identities import MAX_STEPS, Json, Tables, blank, claims_of
from symcradle.checker.limits import is_kind
from symcradle.checker.regions import Undecided, variable
from symcradle.checker.signs import has_atoms
from symcradle.checker.sums import BOUND
from symcradle.checker.terms import Term
from symcradle.checker.theorem import replay
from symcradle.checker.values import Unproved, Value, budget, factor_term, total
from symcradle.identities.certificate import Step, Telescope
from symcradle.identities.claim import Claim
from symcradle.identities.parts import Part
from symcradle.identities.statement import Place, Statement
from symcradle.identities.unfolding import unfolded
from symcradle.language.sympy_output import handed_out
from symcradle.language.tree import Node
from symcradle.prover.writing import FlintBridge

T = TypeVar("T")
_FOUND = ("bounds", "factorisations", "proofs", "cites")
_Node = tuple[int, cases.Claim, cases.Case, Json, int]  # with its equals sign and its depth in inductions


def doubtful_factors(reader: Reader, values: Iterable[Value], reals: Iterable[str]) -> Iterator[Value]:
    """The factors that hold a real letter and have no fixed sign."""
    counted = replace(reader, rows=reader.with_rows(*(reader.row(variable(k)) for k in BOUND)))
    for factor, e in {each for x in values for each in reader.factored(x).factors.items()}:
        may_be_zero = (e < 0) if is_kind(factor, "gamma") else (e > 0 or has_atoms(factor))
        if may_be_zero and not factor_term(factor).names.isdisjoint(reals):
            try:
                counted.sign(one := Value(1, {factor: e // abs(e)}))
            except (Unproved, Undecided):
                yield one


class WrittenProof:
    """There is one only if the checker has accepted the claim, less the ``places`` that are left out."""

    def __init__(
        self, claim: Claim, places: Sequence[Place], certificate: Json, nonzero: Sequence[Node] = ()
    ):
        """The statement is written from the claim, whatever the search has put into the certificate."""
        self.claim, self.places, self._symbols = claim, tuple(places), tuple[Symbol, ...]()
        self.theorem = replay(
            Statement(claim, places, nonzero).head
            | {key: certificate[key] for key in _FOUND if key in certificate}
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, WrittenProof) and self.theorem == other.theorem

    def __hash__(self) -> int:
        return hash(self.theorem)

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        """The cases in which something is proved."""
        with budget(2 * MAX_STEPS):
            found = list(_Reading(Statement(self.claim, self.places), self.theorem.certificate).proof())
        found.sort(key=lambda step: self.claim.parities.index(step.parity))
        return tuple(map(self._renamed, found)) if self._symbols else tuple(found)

    @cached_property
    def generic(self) -> frozenset[Expr]:
        """Where one of these is 0, a divisor within a limit has another order, and nothing is proved."""
        if not self.theorem.head["reals"] or "Limit(" not in json.dumps(self.theorem.head):
            return frozenset()
        with budget(2 * MAX_STEPS):
            reading = _Reading(Statement(self.claim, self.places), self.theorem.certificate)
            return frozenset(reading.leading_coefficients())

    def _renamed(self, part: T) -> T:
        if isinstance(part, Step | Telescope):
            return replace(part, **{name: self._renamed(each) for name, each in vars(part).items()})
        if isinstance(part, tuple):
            return cast(T, tuple(map(self._renamed, part)))
        return handed_out(part, self._symbols) if isinstance(part, Basic) else part

    @cached_property
    def power(self) -> Expr | None:
        """That of the formal variable, whose coefficients the steps compare."""
        if self.claim.formal is None:
            return None
        (statement := Statement(self.claim)).add_index("#")
        return self.claim.formal ** statement.symbols["#"]

    def in_symbols(self, symbols: tuple[Symbol, ...]) -> "WrittenProof":
        """The same proof, whose steps have a caller's symbols for those of the same names."""
        other = copy(self)
        other._symbols = symbols
        return other

    @cached_property
    def unfolded(self) -> tuple[tuple[str | None, tuple[Expr, ...]], ...]:
        """For each parity, the sides with closed forms for their letters. A proof with sums needs them."""
        parities = dict.fromkeys(step.parity for step in self.steps if step.telescopes)
        claims = {parity: replace(self.claim, parities=(parity,)) for parity in parities}
        return tuple((parity, tuple(unfolded(x, own) for x in own.sides)) for parity, own in claims.items())


class _Reading(Tables):
    """Follows an accepted certificate, and keeps what the checker compares in each case."""

    def __init__(self, statement: Statement, text: str):
        super().__init__()
        self.statement, self.certificate = statement, json.loads(text)
        self.claims = claims_of(self.certificate, self)
        for name in sorted(set(self.claims[0].integers) - statement.symbols.keys()):
            statement.add_index(name)
        reader = blank(self.claims[0])
        self.algebra = FlintBridge(reader, json.dumps(statement.head))
        for each in self.certificate["factorisations"]:
            self.add_factorisation(reader, each)
        for each in self.certificate["bounds"]:
            self.add_bound(reader, each)
        self._begun: list[
            tuple[Json, int]
        ] = []  # steps that have yet to compare their terms, with their depths
        self._sums: list[tuple[Json, Value]] = []  # those that telescope, each with what does
        self._difference: list[Value] = []

    def step(self, reader: Reader, question: tuple[object, ...]) -> Json:
        step: Json = super().step(reader, question)
        if step["rule"] in ("telescope", "quotient", "saalschutz"):
            self._begun.append((step, reader.depth))
        return step

    def require_equal(self, left: Iterable[Value], right: Iterable[Value], fault: str) -> None:
        if not self._begun:
            self._difference = list(left)
            return
        step, depth = self._begun.pop()
        if step["rule"] == "telescope" and step["G"] != "0" and not depth:
            others = list(right)[::-1][: len(step["plus"])]
            self._sums.append((step, total([*left, *(-each for each in others)])))

    def proof(self) -> Iterator[Step]:
        return (self._step(*each) for each in self._nodes())

    def leading_coefficients(self) -> Iterator[Expr]:
        """Those of divisors within limits, factor by factor, if a real letter can make them 0."""
        for _, claim, case, _, _ in self._nodes():
            for each in doubtful_factors(claim.reader(case), self.generic, claim.reals):
                yield self._read(Part.of(self.statement, case), self.algebra.term(each))

    def _nodes(self) -> Iterator[_Node]:
        for link, (claim, tree) in enumerate(zip(self.claims, self.certificate["proofs"], strict=True)):
            yield from self._below(link, claim, claim.everywhere(), tree, 0)

    def _below(
        self, link: int, claim: cases.Claim, case: cases.Case, node: Json, depth: int
    ) -> Iterator[_Node]:
        self.steps, self._sums, self.generic = iter(node.get("steps", ())), [], []
        parts = claim.branches(case, node)
        if node["rule"] in ("induction", "equal", "recurrence", "limit of a recurrence"):
            yield link, claim, parts[0] if parts else case, node, depth
        for part, proof in zip(parts, node.get("cases", ()), strict=True):
            yield from self._below(link, claim, part, proof, depth + (node["rule"] == "induction"))

    def _read(self, part: Part, term: Term | str) -> Expr:
        meanings = {self.statement.name(x): meaning for x, meaning in part.meanings.items() if x != "pi"}
        found = self.statement.expression(term, meanings)
        if all(each.is_Atom for each in meanings.values()):
            return found
        return found.replace(lambda x: x.is_Add and x.is_polynomial(), Expr.expand)

    def _step(self, link: int, claim: cases.Claim, case: cases.Case, node: Json, depth: int) -> Step:
        statement, part = self.statement, Part.of(self.statement, case)
        read, conditions = partial(self._read, part), part.conditions
        telescopes = tuple(
            Telescope(
                read(BOUND[0]),
                read(x["from"]),
                read(x["to"]) + 1,
                read(self.algebra.term(term)),
                read(x["G"]),
            )
            for x, term in self._sums
        )
        if node["rule"] == "equal":
            right = self._difference[len(claim.sides[0].split("+")) :]
            common = read(self.algebra.term(-total(right)))
            return Step(part.parity, link, depth, conditions, common, (), None, telescopes)
        assert case.hypothesis
        _, on, way = case.hypothesis
        slopes = ((statement.symbols[x], case.letters[x].slopes.get(on)) for x in claim.integers)
        move = tuple((index, S(slope * way)) for index, slope in slopes if slope)
        multipliers = tuple(map(read, node["multipliers"])) if "multipliers" in node else None
        return Step(part.parity, link, depth, conditions, None, move, multipliers, telescopes)
