"""Grow the tree of cases for a claim, and have the checker replay the certificate from its text."""

import ast
import json
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import Any

from symcradle.checker import cases
from symcradle.checker.cases import Case
from symcradle.checker.formulas import Reader, chain
from symcradle.checker.identities import MAX_STEPS, accept_identity, blank, claims_of
from symcradle.checker.products import REACH
from symcradle.checker.regions import Undecided, form_of, variable
from symcradle.checker.terms import Pole
from symcradle.checker.values import NoRule, Unproved, Value, budget, spend, total, written
from symcradle.language.from_sympy import tree_of
from symcradle.language.tree import Add, Big, Node, Pow, Reference, Series, is_basic, whole_number
from symcradle.reasoning.checking.certificate import Step
from symcradle.reasoning.checking.certifying.account import Account
from symcradle.reasoning.checking.certifying.algebra import Algebra, atoms_in
from symcradle.reasoning.checking.certifying.search import WIDE, among_integers, pin
from symcradle.reasoning.checking.certifying.statement import Statement
from symcradle.reasoning.checking.certifying.steps import Steps
from symcradle.reasoning.checking.claim import Claim
from symcradle.reasoning.checking.prover import Gap
from symcradle.reasoning.checking.ranges import places
from symcradle.reasoning.verdicts import Replay

_STEPS = 15_000_000  # some seconds of work, so that a replay fits into the time limit
HIGHEST_ORDER = 6
_MOST_LEFT_OUT = 3
_NARROW = 4  # a range this short is taken apart before an induction


def replayed(claim: Claim, left_out: Iterable[Sequence[Node]] = ()) -> Replay:
    """What the checker makes of a claim for which the normal form has a proof."""
    return Certifier(Statement(claim, left_out)).replay()


def directly(claim: Claim) -> tuple[Replay, "Certifier | None"]:
    """Seek a certificate for a claim of which nothing is known yet, with 1/Γ kept whole and then without."""
    left_out: list[Gap] = []
    waiting = [False, True] if is_beyond_normal_form(claim) else [False]
    while True:
        try:
            statement = Statement(claim, [tuple(map(tree_of, place)) for place in places(claim, left_out)])
        except NoRule as fault:
            return Replay("no rule", str(fault)), None
        certifier = Certifier(statement, _STEPS if claim.family.letters else MAX_STEPS, left_out)
        certifier.finder.is_told = True
        if replay := certifier.replay(waiting[-1]):
            return replay, certifier
        if len(left_out) < _MOST_LEFT_OUT and not claim.is_strict and (gap := certifier.valueless()):
            left_out = [*left_out, gap]
        elif not waiting.pop() or not waiting:
            return replay, certifier


def is_beyond_normal_form(claim: Claim) -> bool:
    """Whether it has q-terms, such as a divisor 1 - q^n, or a sum or recurrence within a sum."""
    glossary, whole = claim.glossary, Add(claim.sides)
    inner = (
        each for big in glossary.reach(whole) if isinstance(big, Big) for each in glossary.reach(big.term)
    )
    has_powers = (
        isinstance(power, Pow) and power.exponent.names and power.base.names
        for each in glossary.reach(whole)
        if getattr(each, "operator", "") == "Product"
        or (isinstance(each, Pow) and (whole_number(each.exponent) or 0) < 0)
        for factor in each.find(Add)
        for power in factor.walk()
    )
    return (
        any(map(is_basic, glossary.reach(whole)))
        or any(has_powers)
        or any(
            isinstance(each, Big | Series) or (isinstance(each, Reference) and glossary[each.key].recurrence)
            for each in inner
        )
    )


def certificate_of(statement: Statement) -> dict[str, Any]:
    return Certifier(statement).certificate()


class Certifier:
    """The search for one certificate. ``failed`` has the cases in which it stopped."""

    def __init__(self, statement: Statement, steps: int = _STEPS, left_out: Sequence[Gap] = ()):
        self.statement, self.allowance, self.left_out = statement, steps, left_out
        self.failed: list[Case] = []
        self.trees: list[Any] = []
        self.finder = Steps(statement.recurrences)

    @cached_property
    def account(self) -> Account:
        return Account(self.statement)

    def claims(self) -> list[cases.Claim]:
        """The checker's claims, with hints that are found as they are asked for."""
        found = claims_of(self.statement.head, self.finder)
        self.finder.algebra = Algebra(blank(found[0]), json.dumps(self.statement.head))
        return found

    def replay(self, is_entire: bool = False) -> Replay:
        try:
            text = json.dumps(self.certificate(is_entire), indent=1) + "\n"
            accept_identity(json.loads(text), self.allowance)
        except Unproved as fault:
            return Replay("no rule" if isinstance(fault, NoRule) else "rejected", str(fault))
        return Replay("accepted", text)

    def certificate(self, is_entire: bool = False) -> dict[str, Any]:
        head, finder = self.statement.head, self.finder
        with budget(self.allowance):
            claims = self.claims()
            try:
                proofs = (_Proof(each, tuple(range(len(each.conditions))), self.failed) for each in claims)
                self.trees = [
                    each.grown(each.claim.everywhere(), {"rule": "entire"})
                    if is_entire
                    else each.tree(each.claim.everywhere())
                    for each in proofs
                ]
            except NoRule:
                raise
            except Unproved:
                if finder.is_stuck:
                    raise NoRule(
                        "no recurrence was found for a sum whose terms are not hypergeometric"
                    ) from None
                raise
        factorisations = [written(each) for each in finder.factorisations.values()]
        proofs = _without_notes(self.trees)
        return {
            **head,
            "bounds": list(finder.used.values()),
            "factorisations": factorisations,
            "proofs": proofs,
        }

    def steps(self) -> tuple[Step, ...]:
        """The proof that was found, for a reader."""
        with budget(self.allowance):
            trees = enumerate(zip(claims_of(self.statement.head, self.finder), self.trees, strict=True))
            return tuple(
                step
                for link, (x, tree) in trees
                for step in self.account.steps(link, x, x.everywhere(), tree)
            )

    def valueless(self) -> Gap | None:
        """The case in which it stopped, if no side has a value there and it is bounded by integers alone."""
        if not self.failed or self.statement.claim.parities != (None,) or self.failed[0].is_thin:
            return None
        with budget(self.allowance), suppress(Undecided):
            readers = (
                (side, each.reader(self.failed[0]))
                for each in claims_of(self.statement.head, self.finder)
                for side in each.sides
            )
            if all(_has_pole(*each) for each in readers):
                return self.gaps()[0]
        return None

    def gaps(self) -> list[Gap]:
        integers = tuple(self.statement.head["integers"])
        with budget(self.allowance):
            return [Gap(None, self.account.case(each, integers), "") for each in self.failed[:6]]


def _has_pole(side: Any, reader: Reader) -> bool:
    try:
        reader.value(side, reader.top)
    except Unproved as fault:
        return isinstance(fault, Pole) or isinstance(fault.__context__, Pole)
    return False


def _without_notes(part: Any) -> Any:
    if isinstance(part, dict):
        return {key: _without_notes(each) for key, each in part.items() if key != "note"}
    return list(map(_without_notes, part)) if isinstance(part, list) else part


@dataclass(frozen=True)
class _Proof:
    """Grows the tree of cases. The conditions in ``waiting`` are those not yet seen to hold."""

    claim: cases.Claim
    waiting: tuple[int, ...]
    failed: list[Case]
    is_edge: bool = False  # a parameter lies on the boundary between two cases

    @property
    def finder(self) -> Steps:
        assert isinstance(self.claim.hints, Steps)
        return self.claim.hints

    def tree(self, case: Case) -> Any:
        spend(1000)
        reader, search = self.claim.reader(case), self
        node = _tidying(case, reader)
        try:
            while not node and search.waiting:
                self.finder.taken = []
                place, *others = search.waiting
                if search.is_outside(case, place):
                    return self.with_steps({"rule": "outside", "condition": place})
                search = replace(search, waiting=tuple(others))
            self.finder.taken = []
            if not node:
                return search.leaf(case)
        except Undecided as question:
            node = splitting(reader, among_integers(reader, question), bool(search.waiting))
        except Unproved:
            self.failed.append(case)
            raise
        return search.grown(case, node)

    def with_steps(self, node: Any) -> Any:
        return node | {"steps": self.finder.taken} if self.finder.taken else node

    def is_outside(self, case: Case, place: int) -> bool:
        """A condition that is hard to decide is passed over, which makes the claim only stronger."""
        reader = self.claim.reader(case)
        try:
            return not reader.truth(self.claim.conditions[place], reader.top)
        except Unproved:
            return False

    def grown(self, case: Case, node: Any) -> Any:
        parts = self.claim.branches(case, node)
        if len(parts) != 3 or node["rule"] != "sign" or self._is_solving():
            return node | {"cases": [self.tree(part) for part in parts]} if parts else node
        below, edge, above = parts
        trees = [self.tree(below), self.tree(above)]
        try:
            trees.insert(1, replace(self, is_edge=True).tree(edge))
        except Unproved as fault:
            raise NoRule(f"it rests on continuity where {node['of']} = 0, as there {fault}") from None
        return node | {"cases": trees}

    def _is_solving(self) -> bool:
        """Whether the condition at hand is an equation, whose zeros are the range and no edge of it."""
        condition = self.claim.conditions[self.waiting[0]] if self.waiting else None
        return isinstance(condition, ast.Compare) and isinstance(condition.ops[0], ast.Eq)

    def leaf(self, case: Case) -> Any:
        reader = self.claim.reader(case)
        try:
            parts = self.claim.difference(reader)
        except Pole:
            if self.is_edge:
                return self.with_steps({"rule": "pole"})
            raise
        except NoRule:
            _narrow(reader, case, 12)
            raise
        algebra = self.finder.algebra
        if algebra.is_zero(parts):
            right = parts[len(chain(self.claim.sides[0], ast.Add, ast.Sub)) :]
            note = self.finder.is_told and " + ".join(algebra.text(-each) for each in right)
            return self.with_steps({"rule": "equal", "note": note})
        if case.hypothesis:
            return self._step(reader, case, parts)
        terms = algebra.total(parts)
        atoms = atoms_in(total(parts)) if terms is None else sorted({x for key in terms for x, _ in key})
        has_sums = any(each.kind == "sum" for each in atoms)
        _narrow(reader, case, _NARROW if has_sums else WIDE)
        if has_sums:
            return self._induction(case)
        for each in atoms:
            if each.kind == "power" and each.square:
                raise Undecided(variable(each.data[1][0]), 2)
            if each.kind == "reciprocal":
                reader.holds(each.data[1] - REACH + 1)
                raise Undecided(each.data[1])
        if any(each.kind in ("factorial", "rf") and each.data[2] is not None for each in atoms):
            return self._induction(case)  # q-Pochhammer symbols of different bases have no common form
        if atoms and not case.variables:
            raise NoRule("it compares two irrational numbers")
        with suppress(Unproved):
            reader.nonzero(reader.factored(total(parts)))  # its zeros are cases of their own
        raise Unproved("the sides differ")

    def _induction(self, case: Case) -> Any:
        fault: Unproved = Unproved("no recurrence was found for its sums")
        for name in (name for name in reversed(case.variables) if name in self.claim.integers):
            ways = [way for way in (1, -1) if any(dict(each).get(name, 0) * way > 0 for each in case.rows)]
            if not ways:
                continue
            try:
                return self.grown(case, {"rule": "induction", "on": name, "way": ways[0]})
            except Unproved as other:
                fault = fault if isinstance(fault, NoRule) else other
        raise fault

    def _step(self, reader: Reader, case: Case, difference: list[Value]) -> Any:
        assert case.hypothesis
        rows, name, way = case.hypothesis
        earlier: list[list[Value]] = []
        for back in range(1, HIGHEST_ORDER + 1):
            for form in map(form_of, rows.items()):
                if not reader.holds(form.at(name, variable(name) - way * back)):
                    pin(reader, form, WIDE)
            earlier.append(self.claim.earlier(reader, case, back))
            if found := self.finder.algebra.dependency(difference, earlier):
                multipliers = list(map(self.finder.algebra.text, found))
                for each in multipliers:
                    reader.formula(each)
                return self.with_steps({"rule": "recurrence", "multipliers": multipliers})
        raise Unproved("no recurrence was found for its sums")


def _narrow(reader: Reader, case: Case, width: int) -> None:
    for form in (*map(variable, case.variables), *map(form_of, case.rows.items())):
        if not reader.is_real(form):
            pin(reader, form, width)


def splitting(reader: Reader, question: Undecided, is_condition: bool) -> Any:
    form = question.form
    if question.modulus:
        return {"rule": "remainder", "of": str(form), "modulus": question.modulus}
    if reader.is_real(form) and reader.whole(form) and not is_condition:
        raise NoRule("a sign depends on both an index and a parameter")
    return {"rule": "sign", "of": str(form_of(reader.row(form)))}


def _tidying(case: Case, reader: Reader) -> Any:
    """Close a case that is empty, and remove a variable that an equation fixes."""
    forms = [*map(form_of, case.rows.items()), *map(variable, case.variables)]
    for form in forms:
        low, high = reader.least(form), -reader.least(-form)
        if () in case.rows or low > high or (low == high and reader.is_real(form)):
            return {"rule": "empty", "because": str(form - low) if low > -inf else "0"}
    for form in sorted(forms, key=len):
        if (low := reader.least(form)) == -reader.least(-form):
            slopes = form.slopes
            name = min(reversed(case.variables), key=lambda each: abs(slopes.get(each, inf)))
            if abs(slopes[name]) == 1:
                return {
                    "rule": "solve",
                    "for": name,
                    "is": str(variable(name) - (form - low) * slopes[name]),
                }
            other = next(each for each, x in slopes.items() if x % slopes[name])
            return {"rule": "remainder", "of": other, "modulus": abs(slopes[name])}
    return None
