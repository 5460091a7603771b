"""Which letters are integers, and so where a series ends and what a bare sum runs over."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from symcradle.language.functions import FUNCTIONS
from symcradle.language.glossary import Glossary
from symcradle.language.linear_forms import LinearForm
from symcradle.language.source import Refusal
from symcradle.language.tree import (
    INFINITY,
    ONE,
    OPEN,
    ZERO,
    Add,
    Binder,
    Call,
    Cases,
    Compare,
    Derivative,
    Is,
    Mul,
    Name,
    Node,
    Number,
    Pow,
    Reference,
    Series,
    SumOrProduct,
    Within,
    is_reciprocal_gamma,
    number,
    substituted,
    whole_number,
)
from symcradle.language.vocabulary import PARAMETERS

_HALF = LinearForm(constant=Fraction(1, 2))


def counted(node: Node, glossary: Glossary, reals: frozenset[str] = PARAMETERS) -> frozenset[str]:
    """The free letters that stand where only integers can, as in an exponent unless they are reals."""
    places: tuple[Node, ...] = ()
    match node:
        case Binder():
            ends = (
                node.parts[1:-1]
                if isinstance(node, SumOrProduct)
                else [node.order]
                if isinstance(node, Derivative)
                else []
            )
            outer = (counted(each, glossary, reals) for each in node.parts[1:-1])
            return (counted(node.term, glossary, reals) - node.variable.names).union(
                Add(tuple(ends)).names, *outer
            )
        case Pow():
            is_negative = (LinearForm.of(node.base).value or 0) < 0
            places = tuple(map(Name, node.exponent.names - (frozenset() if is_negative else reals)))
        case Call() if node.function in FUNCTIONS:
            places = tuple(node.arguments[each] for each in FUNCTIONS[node.function].counts)
        case Series(last=Node() as last):
            places = (last,)
        case Is(word="odd" | "even") | Is(subject=Name(), word="integer" | "index"):
            places = (node.subject,)
        case Reference():
            head = glossary.head(node.key)
            places = tuple(head.bind(node).get(name, Name(name)) for name in head.counted)
    return frozenset[str]().union(
        *(each.names for each in places), *(counted(each, glossary, reals) for each in node.parts)
    )


def index_of(parameter: Node, base: Node | None) -> LinearForm | None:
    """The parameter as a form x or, if there is a base q, the x for which it is q^x."""
    if base is None:
        return LinearForm.of(parameter)
    own, unit = powers_in(parameter), powers_in(base)
    pivot = next(iter(unit), None)
    if pivot is None or not own.keys() <= unit.keys() or not all(each.value for each in unit.values()):
        return None
    x = own.get(pivot, LinearForm()) * (1 / unit[pivot].constant)
    return x if all(own.get(each, LinearForm()) == x * e.constant for each, e in unit.items()) else None


def powers_in(node: Node, times: Node = ONE) -> dict[Node, LinearForm]:
    """The exponent of each factor of a product."""
    pairs: list[tuple[Node, LinearForm]] = [(node, LinearForm.of(times))]
    match node:
        case Mul():
            pairs = [pair for each in node.factors for pair in powers_in(each, times).items()]
        case Pow():
            pairs = list(powers_in(node.base, node.exponent * times).items())
        case Number(value=x) if x > 0:
            pairs = [
                (number(x.numerator), LinearForm.of(times)),
                (number(x.denominator), -LinearForm.of(times)),
            ]
    found = {part: sum((e for each, e in pairs if each == part), LinearForm()) for part, _ in pairs}
    return {part: e for part, e in found.items() if part != ONE and e != LinearForm()}


def solutions(relation: Compare) -> dict[str, Node]:
    """Each letter that is given by a linear relation, or by one among powers such as a q = q^-N."""
    if (form := LinearForm.excess(relation)).is_linear:
        return {name: form.root(name).node for name in form.names}
    powers = powers_in(relation.left / relation.right)
    if not all(isinstance(each, Name) for each in powers) or all(e.value for e in powers.values()):
        return {}
    exponents = Add(tuple(each.node for each in powers.values())).names
    return {
        min(letter.names): Mul(
            tuple(Pow(x, (e * -own.constant).node) for x, e in powers.items() if x != letter)
        )
        for letter, own in powers.items()
        if own.value in (1, -1) and not letter.names & exponents
    }


def endings(series: Series, integers: frozenset[str] | set[str]) -> list[LinearForm]:
    """For each upper parameter that may end a series, the index at which it does."""
    found = (index_of(parameter, series.base) for parameter in series.upper)
    forms = (-form for form in found if form is not None)
    return [
        form
        for form in forms
        if form.names <= integers
        and (max(form.slopes) > 0 if form.terms else form.is_integral and form.constant >= 0)
    ]


@dataclass
class Ranging:
    """Gives each bare sum its range. ``needed`` gathers the letters that must be integers for that."""

    glossary: Glossary
    integers: frozenset[str]
    reals: frozenset[str]  # these are never made integers
    needed: frozenset[str] = frozenset()
    relations: Sequence[Compare] = ()
    yielding: frozenset[str] = frozenset()  # reals that become integers to end a sum with no written end

    def __call__(self, node: Node, bound: frozenset[str] = frozenset()) -> Node:
        inner = bound | node.variable.names if isinstance(node, SumOrProduct) else bound
        node = node.map(lambda part: self(part, inner))
        if isinstance(node, Series) and node.last is None and not self._ends(node, bound):
            return replace(node, last=INFINITY)
        is_open = isinstance(node, SumOrProduct) and {-INFINITY, INFINITY, OPEN} & {node.first, node.last}
        if isinstance(node, SumOrProduct) and is_open and node.operator == "Product":
            return replace(node, last=INFINITY) if node.last == OPEN else node
        return self._support(node, inner) if isinstance(node, SumOrProduct) and is_open else node

    def _known(self, bound: frozenset[str]) -> frozenset[str]:
        return self.integers | self.needed | bound

    def _ends(self, series: Series, bound: frozenset[str]) -> bool:
        series = replace(series, upper=tuple(map(self.glossary.opened, series.upper)))
        for relation in self.relations:  # a parameter a may end it through a + 1 = -N
            roots = solutions(relation)
            for name in roots.keys() - self._known(bound):
                moved = (substituted(each, {name: roots[name]}) for each in series.upper)
                series = replace(series, upper=(*series.upper, *moved))
        found = endings(series, self._known(bound))
        if not found:  # a parameter such as -m has no other purpose
            found = [form for form in endings(series, series.names - self.reals) if min(form.slopes) > 0]
            found = [form for form in found if "m" in form.names] or found
            if len({form.names for form in found}) > 1:
                readings = " or ".join(
                    f"'{', '.join(sorted(form.names))} >= 0, {min(form.names)} integer'" for form in found
                )
                raise Refusal(series, f"it is unclear which parameter ends this series; assume {readings}")
        if found:
            self.needed |= found[0].names - bound
        return bool(found)

    def _support(self, node: SumOrProduct, bound: frozenset[str]) -> Node:
        """The terms that are not zero, where binomial(n, k) is zero outside 0 <= k <= n."""
        k, known = node.variable.name, self._known(bound)
        gaps = node.variable - node.first, node.last - node.variable
        stated = [LinearForm.of(gap) for gap in gaps if {INFINITY, OPEN}.isdisjoint(gap.walk())]
        term = self.glossary.opened(node.term)
        zeros = list(_zeros(term, self.glossary))
        for form, top in (each for x in _divisors(term) for each in _zeros(x, self.glossary)):
            if top and top.terms and (form, top) in zeros:  # 0/0 ends nothing
                zeros.remove((form, top))
        found: list[tuple[LinearForm, LinearForm | None]] = [(form, LinearForm()) for form in stated]
        # An explicit bound is never joined by the end of a letter's range.
        found += (each for each in zeros if each[1] is not None or not stated)
        found = [
            (form, top)
            for form, top in found
            if form.slope(k) and k not in (form - LinearForm.of(node.variable) * form.slope(k)).names
        ]
        others = [top for _, top in found]
        found, ends, tops = _with_whole_tops(found, k), list[Node](), list[LinearForm]()
        reals = self.reals - bound - (self.yielding if node.last == OPEN else frozenset())
        for way in (1, -1):
            side = [(form, top) for form, top in found if form.slope(k) * way > 0]
            whole = [(form, top) for form, top in side if form.names <= known]
            sure = [
                (form, top)
                for form, top in whole
                if top is not None and k not in top.names and min((top.constant, *top.slopes)) >= 0
            ]
            open_ = [(form, top) for form, top in side if not form.names & reals]
            chosen = sure or whole or (open_ if len({form.names - known for form, _ in open_}) == 1 else [])
            if not chosen and ((end := node.first if way > 0 else node.last) != OPEN or (ends and way < 0)):
                ends.append(end if way > 0 else INFINITY)
                continue
            if not chosen:
                raise Refusal(
                    node,
                    "nothing in its term starts this sum; "
                    rf"give its range, as in \sum_{{{k}=0}}^{{n}}",
                )
            self.needed |= frozenset[str]().union(*(form.names for form, _ in chosen)) - bound
            tops += [top for _, top in chosen if top and top.terms and k not in top.names]
            ends.append(_tightest([form.root(k) for form, _ in chosen], way))
        total = SumOrProduct("Sum", node.variable, ends[0], ends[1], node.term, at=node.at)
        exists: tuple[Node, ...] = tuple(Compare(top.node, ">=", ZERO) for top in dict.fromkeys(tops))
        halves = (
            top
            for top in dict.fromkeys(tops)
            if not (top.is_integral or ((top * 2).is_integral and top - _HALF in others))
        )
        exists += tuple(Is(top.node, "integer") for top in halves)
        return Within(exists, total, "a sum over all its terms would not end") if exists else total


def _with_whole_tops(
    found: list[tuple[LinearForm, LinearForm | None]], k: str
) -> list[tuple[LinearForm, LinearForm | None]]:
    """binomial(x, k) ends a sum only if x is an integer. Of x and x - 1/2 one is, if 2x is."""
    tops = [top for _, top in found if top is not None]
    whole = [(form, top) for form, top in found if top is None or top.is_integral]
    pairs = [(form, top) for form, top in found if top and (top * 2).is_integral and top - _HALF in tops]
    others = [(form, top) for form, top in found if top and top.terms and k not in top.names]
    sure = list(dict.fromkeys(whole + pairs))
    return (
        sure
        + [each for each in others if not any(form.slope(k) * each[0].slope(k) > 0 for form, _ in sure)][:1]
    )


def _zeros(term: Node, glossary: Glossary) -> Iterator[tuple[LinearForm, LinearForm | None]]:
    """Forms that are >= 0 wherever the term is not zero, each provided that the second is >= 0.

    The second is None where the first only says that a letter exists.
    """
    match term:
        case Mul():
            for factor in term.factors:
                yield from _zeros(factor, glossary)
        case Pow(base=Call() as call) if is_reciprocal_gamma(term):
            yield LinearForm.of(call.arguments[0]) - (call.function == "gamma"), LinearForm()
        case Pow(base=Call(function="qrf", arguments=(x, q, length))) if (
            whole_number(term.exponent) or 0
        ) < 0:
            yield from [(LinearForm.of(length), LinearForm())] * (x == q)
        case Pow(base=Call(function="qfactorial") as call) if (whole_number(term.exponent) or 0) < 0:
            yield LinearForm.of(call.arguments[0]), LinearForm()
        case Pow() if (whole_number(term.exponent) or 0) > 0:
            yield from _zeros(term.base, glossary)
        case Call(function="binomial" | "qbinomial", arguments=(top, bottom, *_)):
            yield from (
                (LinearForm.of(bottom), LinearForm()),
                (LinearForm.of(top - bottom), LinearForm.of(top)),
            )
        case Call(function="rf" | "qrf", arguments=(x, *base, length)):
            if (start := index_of(x, base[0] if base else None)) and max(start.slopes, default=0) < 0:
                yield -start - LinearForm.of(length), -start
        case Call(function="KroneckerDelta", arguments=(left, right)):
            yield from (
                (LinearForm.of(left - right), LinearForm()),
                (LinearForm.of(right - left), LinearForm()),
            )
        case Cases(values=(value, other)) if other == ZERO:
            yield from _zeros(value, glossary)
        case Within():
            for each in term.conditions:
                if isinstance(each, Compare) and each.relation in ("<=", ">="):
                    yield LinearForm.excess(each), None
            yield from _zeros(term.value, glossary)


def _divisors(term: Node) -> Iterator[Node]:
    if isinstance(term, Pow) and (times := LinearForm.of(term.exponent).value):
        yield from [term.base] if times < 0 else _divisors(term.base)
    elif isinstance(term, Mul | Within | Cases):
        yield from (each for part in term.parts for each in _divisors(part))


def end_at(bound: Compare) -> Node:
    """The first or last integer that an inequality for an index allows."""
    forms = LinearForm.bounds(bound, bound.names)
    if not forms or not forms[0].slope(k := min(bound.left.names)):
        raise Refusal(bound, "the bounds of a sum must be linear in integers")
    return _tightest([forms[0].root(k)], 1 if forms[0].slope(k) > 0 else -1)


def _tightest(ends: list[LinearForm], way: int) -> Node:
    """The greatest of some lower bounds if ``way`` is 1, or the least of some upper ones, as an integer."""
    best = {end.terms: end for end in sorted(ends, key=lambda end: (end.constant * way, repr(end.node)))}
    whole = [
        end.node
        if end.is_integral
        else Call("floor", (end.node,))
        if way < 0
        else -Call("floor", ((-end).node,))
        for end in best.values()
    ]
    return whole[0] if len(whole) == 1 else replace(Call("Max" if way > 0 else "Min"), arguments=tuple(whole))
