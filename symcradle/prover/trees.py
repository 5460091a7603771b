"""Grow the tree of cases for a claim, by splitting wherever the checker asks a question."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf, lcm

from symcradle.checker import cases
from symcradle.checker.cases import Case
from symcradle.checker.formulas import BASIC, Reader
from symcradle.checker.identities import Json
from symcradle.checker.limits import finite, limit
from symcradle.checker.products import REACH
from symcradle.checker.regions import Form, Undecided, form_of, primitive, variable
from symcradle.checker.signs import NotReal, Pole
from symcradle.checker.terms import Term
from symcradle.checker.values import ONE, NoRule, Unproved, Value, as_term, spend, total
from symcradle.prover.algebra import atoms_in
from symcradle.prover.search import WIDE, among_integers, pin
from symcradle.prover.steps import Steps
from symcradle.prover.writing import FlintBridge

HIGHEST_ORDER = 6
_NARROW = 4  # a range this short is taken apart before an induction


@dataclass(frozen=True)
class Proof:
    """Grows the tree of cases. The conditions in ``waiting`` are those not yet seen to hold."""

    claim: cases.Claim
    waiting: tuple[int, ...]
    instances: Sequence[Json] = ()  # of the cited theorems
    is_edge: bool = False  # a parameter lies on the boundary between two cases
    nonzero: tuple[int, ...] = ()  # the conditions that say that a divisor is not 0

    @property
    def finder(self) -> Steps:
        assert isinstance(self.claim.hints, Steps)
        return self.claim.hints

    def tree(self, case: Case, is_tidy: bool = False) -> Json:
        spend(1000)
        reader, search = self.claim.reader(case), self
        with suppress(Undecided):  # most such cases come from a split on this very condition
            if self.waiting and (node := self.outside(case)):
                return node
        node = None if is_tidy else tidying(case, reader)
        try:
            while not node and search.waiting:
                if outside := search.outside(case):
                    return outside
                search = replace(search, waiting=search.waiting[1:])
            self.finder.taken = []
            if not node:
                return search.leaf(case)
        except Undecided as question:
            node = splitting(reader, among_integers(reader, question), bool(search.waiting))
        return search.grown(case, node)

    def with_steps(self, node: Json) -> Json:
        return node | {"steps": self.finder.taken} if self.finder.taken else node

    def outside(self, case: Case) -> Json | None:
        """The leaf, if the next condition fails. To pass over a hard one makes the claim only stronger."""
        reader, place, self.finder.taken = self.claim.reader(case), self.waiting[0], []
        with suppress(Unproved):
            if not reader.truth(self.claim.conditions[place], reader.top):
                return self.with_steps({"rule": "outside", "condition": place})
        return None

    def grown(self, case: Case, node: Json) -> Json:
        parts = self.claim.branches(case, node)
        if len(parts) != 3 or node["rule"] != "sign" or self._is_solving():
            return node | {"cases": [self.tree(part) for part in parts]} if parts else node
        below, edge, above = parts
        reader = self.claim.reader(case)
        # A cut among the parameters alone is made only where neither side of it is empty.
        is_tidy = not reader.whole(reader.linear(reader.formula(node["of"])))
        trees = [self.tree(below, is_tidy), self.tree(above, is_tidy)]
        return node | {"cases": [trees[0], replace(self, is_edge=True).tree(edge), trees[1]]}

    def _is_solving(self) -> bool:
        """Whether the condition at hand is an equation, whose zeros are the range and no edge of it."""
        condition = self.claim.conditions[self.waiting[0]] if self.waiting else None
        return condition is not None and condition.relations[:1] == ["=="]

    def leaf(self, case: Case) -> Json:
        """The proof of a case that lies in the range."""
        try:
            return self._compared(case)
        except NotReal:  # such a case is left out, and the edge of what is left is no matter of continuity
            raise
        except Unproved:
            with suppress(Unproved):
                self.claim.branches(case, node := {"rule": "continuous"})
                return node
            raise

    def _compared(self, case: Case) -> Json:
        nonzero = () if case.is_in_induction else self.nonzero
        reader = self.claim.given(self.claim.reader(case), case, nonzero)
        equal: Json = {"rule": "equal", "nonzero": nonzero} if nonzero else {"rule": "equal"}
        try:
            parts = self.claim.difference(reader)
        except Pole:
            if self.is_edge and not nonzero:
                return self.with_steps({"rule": "pole"})
            raise
        except NoRule as fault:
            _narrow(reader, case, 12)
            if not self._may_recur(case):
                raise
            try:
                return self._by_recurrence(reader, case) if case.hypothesis else self._induction(case)
            except Unproved:
                spend(0)
                raise fault from None
        algebra = self.finder.algebra
        if algebra.is_zero(parts):
            return self.with_steps(equal)
        cited = self._cited(reader, parts)
        if cited.uses and (node := cited.node([], equal)):
            return self.with_steps(node)
        gammas = [x.data for each in parts for x in atoms_in(each) if x.kind == "gamma"]
        if not (case.gauss or self.claim.is_everywhere) and _may_be_related(gammas):
            divisor = lcm(*(x.denominator for each in gammas for x in each.slopes.values()))
            return self.grown(case, {"rule": "gauss", "divisor": divisor})
        if case.hypothesis:
            return self._step(reader, case, cited)
        terms = algebra.total(parts)
        atoms = atoms_in(total(parts)) if terms is None else sorted({x for key in terms for x, _ in key})
        has_sums = any(each.kind == "sum" for each in atoms)
        _narrow(reader, case, _NARROW if has_sums else WIDE)
        if has_sums:
            return self._induction(case)
        for each in atoms:
            if each.kind == "power" and each.degree > 1:
                raise Undecided(variable(each.data[1][0]), 2)
            if each.kind == "reciprocal":
                reader.holds(each.data[1] - REACH + 1)
                raise Undecided(each.data[1])
        if any(each.kind in ("factorial", "rf") and each.data[2] is not None for each in atoms):
            return self._induction(case)  # q-Pochhammer symbols of different bases have no common form
        if atoms and not case.variables:
            raise NoRule("it compares two irrational numbers")
        for coefficient in (terms or {}).values():
            with suppress(Unproved):
                reader.nonzero(algebra.value(coefficient))  # its zeros are cases of their own
        raise Unproved("the sides differ")

    def _cited(self, reader: Reader, difference: list[Value]) -> "_Cited":
        """The instances that apply in a case."""
        uses = []
        for use in self.instances:
            count = len(self.finder.taken)
            try:
                uses.append((use, self.claim.instance(reader, use)))
            except Unproved:
                del self.finder.taken[count:]
        given = [(reader.formula(use["times"]), terms) for use, terms in uses if "times" in use]
        rest = [*difference, *(-times * each for times, terms in given for each in terms)]
        return _Cited(reader, self.finder.algebra, uses, rest)

    def _induction(self, case: Case) -> Json:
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

    def _may_recur(self, case: Case) -> bool:
        """Whether a side is the limit of a sequence. No recurrence is found for one with q-symbols."""
        with suppress(NoRule):
            is_basic = self.claim.limit_side()[0][0].names & {*BASIC}
            return not is_basic and any(name in self.claim.integers for name in case.variables)
        return False

    def _by_recurrence(self, reader: Reader, case: Case) -> Json:
        """For a limit whose terms cancel, such as that of Laguerre's polynomials to Hermite's."""
        limits = self.claim.limit_side()[0]
        scale = self._scale(reader, limits[0])
        texts = [self._multipliers(reader, case, each, scale) for each in limits]
        near, _ = reader.approach(limits[0].parts, reader.top, scale)
        ends = [self.finder.algebra.term(finite(limit(near, near.formula(each)))) for each in texts[0]]
        node = {
            "rule": "limit of a recurrence",
            "scale": as_term(scale),
            "members": texts,
            "multipliers": ends,
        }
        self.finder.taken = []
        self.claim.branches(case, node)
        return self.with_steps(node)

    def _multipliers(self, reader: Reader, case: Case, term: Term, scale: Value) -> list[Term]:
        algebra, members = self.finder.algebra, self.claim.members(reader, case, term, scale)
        values = [[next(members)[1]]]
        for back in range(1, 4):
            _stay_within(reader, case, back)
            values.append([next(members)[1]])
            if found := algebra.dependency(values[0], values[1:]):
                return list(map(algebra.term, found))
        raise Unproved("no recurrence was found for its sums")

    def _scale(self, reader: Reader, term: Term) -> Value:
        """It makes a square of a radicand that is a multiple of the variable."""
        body, x, *_ = term.parts
        for root in (each for each in body.walk() if each.head in ("sqrt", "**") and x.names <= each.names):
            with suppress(Unproved), self.finder.unnoted():
                one, two = (reader.value(root.parts[0], reader.top | {str(x): Value(at)}) for at in (1, 2))
                if not two - one - one and one.key != ONE.key and reader.sign(one) > 0:
                    return one**-1
        return ONE

    def _step(self, reader: Reader, case: Case, cited: "_Cited") -> Json:
        earlier: list[list[Value]] = []
        for back in range(1, HIGHEST_ORDER + 1):
            _stay_within(reader, case, back)
            earlier.append(self.claim.earlier(reader, case, back))
            if node := cited.node(earlier, {"rule": "recurrence"}):
                return self.with_steps(node)
        raise Unproved("no recurrence was found for its sums")


@dataclass(frozen=True)
class _Cited:
    """Instances of theorems with their terms, and what is left to prove after those with a multiplier."""

    reader: Reader
    algebra: FlintBridge
    uses: list[tuple[Json, list[Value]]]
    rest: list[Value]

    def node(self, earlier: list[list[Value]], node: Json) -> Json | None:
        """The leaf, if the rest is a combination of the other instances and the earlier differences."""
        algebra, free = self.algebra, [terms for use, terms in self.uses if "times" not in use]
        if not free and not earlier:
            found: list[Value] | None = [] if algebra.is_zero(self.rest) else None
        elif (
            not (found := algebra.dependency(self.rest, free + earlier))
            and len(self.uses) == 1
            and not earlier
        ):
            times = algebra.quotient(total(self.rest), total(free[0]))
            found = None if times is None else [times]
        if found is None:
            return None
        multipliers = list(map(algebra.term, found))
        for each in multipliers:
            self.reader.formula(each)
        using = [use if "times" in use else use | {"times": multipliers.pop(0)} for use, _ in self.uses]
        return node | ({"using": using} if using else {}) | ({"multipliers": multipliers} if earlier else {})


def _stay_within(reader: Reader, case: Case, back: int) -> None:
    """The values from which an induction cannot go so far back are cases of their own."""
    assert case.hypothesis
    rows, name, way = case.hypothesis
    for form in map(form_of, rows.items()):
        if not reader.holds(form.at(name, variable(name) - way * back)):
            pin(reader, form, WIDE)


def _may_be_related(arguments: list[Form]) -> bool:
    """Whether two values of Γ are at constants, or at arguments whose slopes differ by a factor."""
    slopes = {str(x - x.constant if x.slopes else x): x * (1 if x[max(x)] > 0 else -1) for x in arguments}
    return len({primitive(tuple(x.items()))[0] for x in slopes.values()}) < len(slopes)


def _narrow(reader: Reader, case: Case, width: int) -> None:
    for form in (*map(variable, case.variables), *map(form_of, case.rows.items())):
        if not reader.is_real(form):
            pin(reader, form, width)


def splitting(reader: Reader, question: Undecided, is_condition: bool) -> Json:
    form = question.form
    if question.modulus:
        return {"rule": "remainder", "of": str(form), "modulus": question.modulus}
    if reader.is_real(form) and reader.whole(form) and not is_condition:
        raise NoRule("a sign depends on both an index and a parameter")
    return {"rule": "sign", "of": form_of(reader.row(form)).term}


def tidying(case: Case, reader: Reader) -> Json | None:
    """Close a case that is empty, and remove a variable that an equation fixes."""
    if () in case.rows:
        return {"rule": "empty", "because": "0"}
    forms = [*map(form_of, case.rows.items()), *map(variable, case.variables)]
    highs = [(form, -reader.least(-form)) for form in forms]
    ends = [(form, reader.least(form), high) for form, high in highs if high < inf]
    for form, low, high in ends:
        if low > high or (low == high and reader.is_real(form)):
            return {"rule": "empty", "because": (form - low).term}
    for form, low, high in sorted(ends, key=lambda each: len(each[0])):
        if low == high:
            slopes = form.slopes
            name = min(reversed(case.variables), key=lambda each: abs(slopes.get(each, inf)))
            if abs(slopes[name]) == 1:
                return {
                    "rule": "solve",
                    "for": name,
                    "is": (variable(name) - (form - low) * slopes[name]).term,
                }
            other = next(each for each, x in slopes.items() if x % slopes[name])
            return {"rule": "remainder", "of": other, "modulus": abs(slopes[name])}
    return None
