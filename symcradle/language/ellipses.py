"""Dots, as in u_1 ... u_i, 1 + 3 + ... + (2n - 1) and n = 0, 1, ..., N, where they have one meaning."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise, product
from math import factorial
from typing import Literal, NamedTuple

from sympy import integer_log, integer_nthroot

from symcradle.errors import InputError
from symcradle.language.integers import powers_in
from symcradle.language.linear_forms import LinearForm
from symcradle.language.tree import (
    ONE,
    ZERO,
    Add,
    Bracket,
    Call,
    Compare,
    Dots,
    Is,
    Logic,
    Mul,
    Name,
    Node,
    Number,
    Pow,
    SumOrProduct,
    Within,
    fresh,
    number,
    substituted,
    whole_number,
)
from symcradle.language.vocabulary import INDICES

_UNCLEAR = r"these dots leave {} to be guessed; write {}"
_PLACE = Name("#")
_LONGEST_STEP = 12
_MOST_PLACES = 5  # times that the letter which counts may stand in the last item


class Factor(NamedTuple):
    """A factor of a row with its meaning, and the sign before it."""

    joint: str
    value: Node
    written: Node


@dataclass(frozen=True)
class _Run:
    """``template`` as its place goes from ``first`` to ``last``, between the items that are no part of it."""

    before: tuple[Node, ...]
    template: Node
    first: LinearForm
    last: LinearForm
    step: int
    after: tuple[Node, ...]

    @property
    def count(self) -> LinearForm:
        return (self.last - self.first) * Fraction(1, self.step) + 1

    def items(self, operator: Literal["Sum", "Product"]) -> tuple[Node, ...]:
        low, high = (self.first, self.last) if self.step > 0 else (self.last, self.first)
        k = fresh(self.template.names | low.names | high.names)
        if (
            operator == "Product"
            and LinearForm.of(self.template) == LinearForm.of(_PLACE)
            and abs(self.step) == 1
        ):
            whole: Node = Call("rf", (low.node, self.count.node))
        elif abs(self.step) == 1 and low.is_integral and not low.terms:
            whole = SumOrProduct(operator, k, low.node, high.node, _at(self.template, LinearForm.of(k)))
        else:
            term = _at(self.template, low + LinearForm.of(k) * abs(self.step))
            whole = SumOrProduct(operator, k, ZERO, (self.count - 1).node, term)
        exists = (Compare(self.count.node, ">=", ZERO),)
        return *self.before, Within(exists, whole, "the dots would run backwards"), *self.after


def filled_sum(terms: Sequence[Node], follows_minus: bool = False) -> Node:
    place = terms.index(Dots())
    before, after = terms[:place], terms[place + 1 :]
    run = _run(before, after) if Dots() not in after else None
    if run and run.before:
        run = _by_last_item(before, after)
    if run and run.after and LinearForm.of(run.after[0]).value is not None:
        raise InputError("the last term may or may not take in the number after it; use parentheses")
    if run is None or run.before:
        raise InputError(_UNCLEAR.format("terms", r"\sum"))
    if follows_minus and _monomial(_at(run.template, run.first + run.step * len(before)))[0] > 0:
        raise InputError("the sign before these dots is not that of the next term")
    return Add(run.items("Sum"))


def filled_product(factors: Sequence[Factor]) -> Node:
    """In (n + 1) ... 2n the last factor is 2n, but 2n (n - 1) ... 1 may be twice n!, so both are tried."""
    place, end, *_ = [
        *(k for k, factor in enumerate(factors) if isinstance(factor.value, Dots)),
        len(factors),
    ]
    if any(factor.joint == "/" for factor in factors) or not 0 < place < end - 1:
        raise InputError("it is unclear what these dots join; use parentheses")
    left, right = _groupings(factors[:place]), _groupings(factors[place + 1 : end])
    runs = [run for pair in product(left, right) if (run := _run(*pair))]
    if not any(_run(each, right[-1]) for each in left):
        raise InputError(_UNCLEAR.format("factors", r"\prod or a Pochhammer symbol"))
    if any((one.count - other.count).terms or one.step != other.step for one, other in pairwise(runs)):
        raise InputError(
            "the factor after these dots may be one letter or number, or several; use parentheses"
        )
    run = max(runs, key=lambda run: run.count.constant)
    if end == len(factors):
        return Mul(run.items("Product"))
    rest = [*(Factor("*", each, each) for each in run.after), *factors[end:]]
    return Mul((*replace(run, after=()).items("Product"), filled_product(rest)))


def _groupings(factors: Sequence[Factor]) -> list[tuple[Node, ...]]:
    """The factors one by one, and then with those such as 2n and 2(n + 1) taken together."""
    joined = [factors[0].value]
    for before, factor in pairwise(factors):
        kinds = Name | Bracket if isinstance(before.written, Number) else Name
        if (
            not factor.joint
            and isinstance(before.written, Name | Number)
            and isinstance(factor.written, kinds)
        ):
            joined[-1] *= factor.value
        else:
            joined.append(factor.value)
    return list(dict.fromkeys([tuple(factor.value for factor in factors), tuple(joined)]))


def _run(before: Sequence[Node], after: Sequence[Node]) -> _Run | None:
    return (_by_neighbours(before, after) or _by_last_item(before, after)) if before and after else None


def _by_last_item(before: Sequence[Node], after: Sequence[Node]) -> _Run | None:
    """The last item is the rule, as in 1 + x + ... + x^n/n!, if at least two items at the start obey it."""
    found: dict[object, _Run] = {}
    for count, last in enumerate(after[:3]):
        for name, template in ((x, each) for x in sorted(last.names) for each in _generalised(last, Name(x))):
            end = LinearForm.of(Name(name))
            if _fitting(after[: count + 1][::-1], template, end) <= count:
                continue
            for edge in range(-1, len(before) + 4):
                shown = _fitting(before[::-1], template, LinearForm() + edge)
                are_numbers = all(whole_number(each) is not None for each in before[-shown:])
                if shown > 1 + are_numbers:
                    first = LinearForm() + (edge - shown + 1)
                    run = _Run(tuple(before[:-shown]), template, first, end, 1, tuple(after[count + 1 :]))
                    found[tuple(_monomial(_at(template, first + k)) for k in range(shown + 3))] = run
    fewest = min((len(run.before) for run in found.values()), default=0)
    runs = [run for run in found.values() if len(run.before) == fewest]
    return runs[0] if len(runs) == 1 else None


def _fitting(items: Sequence[Node], template: Node, edge: LinearForm) -> int:
    """How many items are the template at the edge, one step before it, and so on."""
    fits = (_monomial(item) == _monomial(_at(template, edge - k)) for k, item in enumerate(items))
    return next((count for count, is_so in enumerate(fits) if not is_so), len(items))


def _generalised(item: Node, letter: Name) -> Iterator[Node]:
    """The item with the place in some of the positions of a letter."""
    count = item.find(Name).count(letter) if not item.find(SumOrProduct) else 0
    for choice in product((_PLACE, letter), repeat=count) if count <= _MOST_PLACES else ():
        if _PLACE in choice:
            yield _with_each(item, letter, iter(choice))


def _with_each(node: Node, letter: Name, values: Iterator[Node]) -> Node:
    return next(values) if node == letter else node.map(lambda part: _with_each(part, letter, values))


def _by_neighbours(before: Sequence[Node], after: Sequence[Node]) -> _Run | None:
    """The rule is what the two items beside the dots have in common."""
    pair, runs = (before[-1], after[0]), []
    for first, last, by_parts in ((*pair, False), (*pair, True), (*_aligned(*pair), True)):
        holes: list[tuple[LinearForm, LinearForm]] = []
        template = _template(first, last, holes, by_parts)
        if template and holes and (run := _stepped(before, after, template, *holes[0])):
            runs.append(run)
    return min(runs, key=lambda run: len(run.before) + len(run.after), default=None)


def _stepped(
    before: Sequence[Node], after: Sequence[Node], template: Node, start: LinearForm, end: LinearForm
) -> _Run | None:
    def taken(items: Sequence[Node], edge: LinearForm, step: int) -> int:
        """How many of the items beyond the one at the edge carry the run on."""
        fits = (
            _monomial(item) == _monomial(_at(template, edge + step * k))
            for k, item in enumerate(items[1:], 1)
        )
        return next((count for count, is_so in enumerate(fits) if not is_so), len(items) - 1)

    candidates = [step for step in range(-_LONGEST_STEP, _LONGEST_STEP + 1) if step]
    steps = {step for step in candidates if taken(before[::-1], start, -step) or taken(after, end, step)}
    if not steps:  # w_0 ... w_{2s} may skip the odd ones
        gap = end - start
        steps = {step for step in (1, -1) if set(gap.slopes) <= {step}}
    runs = []
    for step in steps - {0}:
        left, right = taken(before[::-1], start, -step), taken(after, end, step)
        run = _Run(
            tuple(before[: -left - 1]),
            template,
            start - step * left,
            end + step * right,
            step,
            tuple(after[right + 1 :]),
        )
        count, shown = run.count, left + right + 2
        is_long = (
            max(count.slopes) > 0 if count.terms else count.constant > shown and (abs(step) == 1 or shown > 3)
        )
        # 1, 2, ..., 2^n may go up by 1 as well, so it takes three numbers to show a power.
        is_long &= left > 1 or not (isinstance(before[-1], Number) and isinstance(after[0], Pow))
        if is_long and count.is_integral:
            runs.append(run)
    return runs[0] if len(runs) == 1 else None


def _template(
    first: Node, last: Node, holes: list[tuple[LinearForm, LinearForm]], by_parts: bool = False
) -> Node | None:
    """What two items have in common, with a linear form in the place wherever they differ."""
    if first == last:
        return first
    by_parts = by_parts and isinstance(first, Mul)
    if not by_parts and (a := LinearForm.of(first)).is_linear and (b := LinearForm.of(last)).is_linear:
        if a == b:
            return first
        holes.append((a, b))
        (start, end), gap = holes[0], b - a
        way = 1 if gap == end - start else -1 if gap == start - end else None
        return ((LinearForm.of(_PLACE) - start) * way + a).node if way else None
    if isinstance(last, Pow) and not isinstance(first, Pow):
        first = _as_power(first, last)
    if not first.is_like(last):
        return None
    parts = [_template(*pair, holes) for pair in zip(first.parts, last.parts, strict=True)]
    return None if None in parts else last.with_parts(filter(None, parts))


def _aligned(first: Node, last: Node) -> tuple[Node, Node]:
    """a^(n-1) and b^(n-1) as a^(n-1) b^0 and a^0 b^(n-1)."""
    one, other = powers_in(first), powers_in(last)
    letters = sorted((x for x in {*one, *other} if isinstance(x, Name) and x.name not in INDICES), key=repr)
    rests = ([Pow(x, e.node) for x, e in each.items() if x not in letters] for each in (one, other))
    left, right = (
        Mul((*rest, *(Pow(x, each.get(x, LinearForm()).node) for x in letters)))
        for rest, each in zip(rests, (one, other), strict=True)
    )
    return left, right


def _as_power(item: Node, model: Pow) -> Node:
    """x as x^1, and 9 as 3^2 beside n^2 or 3^n."""
    value, base, exponent = (whole_number(each) or 0 for each in (item, *model.parts))
    if value > 1 and exponent > 1 and (root := integer_nthroot(value, exponent))[1]:
        return Pow(number(root[0]), model.exponent)
    if value > 1 and base > 1 and (log := integer_log(value, base))[1]:
        return Pow(model.base, number(log[0]))
    return Pow(item, ONE)


def _at(template: Node, place: LinearForm) -> Node:
    def collected(node: Node) -> Node:
        return form.node if (form := LinearForm.of(node)).is_linear else node.map(collected)

    return collected(substituted(template, {_PLACE.name: place.node}))


def _monomial(node: Node) -> tuple[Fraction, frozenset[tuple[Node, LinearForm]]]:
    """A number and powers: one spelling for x and x^1, for 4 and 2^2, or for n and binomial(n, 1)."""
    scale, powers = Fraction(1), dict[Node, LinearForm]()
    for part, exponent in powers_in(node).items():
        for base, times in powers_in(_tidy(part), exponent.node).items():
            value, count = LinearForm.of(base).value, times.value
            if value and count is not None and count.denominator == 1 and abs(count) < 64:
                scale *= value ** int(count)
            else:
                powers[base] = powers.get(base, LinearForm()) + times
    return scale, frozenset(each for each in powers.items() if each[1] != LinearForm())


def _tidy(node: Node) -> Node:
    if isinstance(node, Add):
        terms = (
            Mul(
                (number(scale), *(x if e.value == 1 else Pow(x, e.node) for x, e in sorted(powers, key=repr)))
            )
            for scale, powers in map(_monomial, node.terms)
        )
        return LinearForm.of(Add(tuple(terms))).node
    node = node.map(lambda part: _tidy(Add((part,))))
    match node:
        case Call(function="factorial", arguments=(n,)) if whole_number(n) in range(64):
            return number(factorial(whole_number(n) or 0))
        case Call(function="binomial", arguments=(n, k)) if {k, LinearForm.of(n - k).node} & {ZERO, ONE}:
            return ONE if ZERO in (k, LinearForm.of(n - k).node) else n
    return node


def enumeration(letter: Node, values: Sequence[Node]) -> Node:
    """The conditions that n = 0, 1, ..., N or n = 1, 3, ... or n = 0, 1, 2 states."""
    if Dots() not in values:
        return Logic("or", tuple(Compare(letter, "=", value) for value in values))
    place = values.index(Dots())
    before, after = (list(map(LinearForm.of, run)) for run in (values[:place], values[place + 1 :]))
    steps = {(b - a).value for run in (before, after) for a, b in pairwise(run)} or {Fraction(1)}
    step = steps.pop()
    if steps or not before or Dots() in values[place + 1 :] or not step or step.denominator > 1:
        raise InputError("a range is written n = 0, ..., N, in equal steps")
    if any(form.value is not None and not form.is_integral for form in (*before, *after)):
        raise InputError("a range must run through whole numbers")
    return Logic("and", tuple(_bounds(letter, values[0], values[-1] if after else None, int(step))))


def _bounds(letter: Node, first: Node, last: Node | None, step: int) -> Iterator[Node]:
    yield from (Is(Name(name), "index") for name in sorted(Add((letter, first, last or ZERO)).names))
    yield Compare(letter, ">=" if step > 0 else "<=", first)
    if last:
        yield Compare(letter, "<=" if step > 0 else ">=", last)
    if step < 0 and not last:
        yield Is(letter, "integer")
    if abs(step) == 2 and (start := LinearForm.of(first).value) is not None:
        yield Is(letter, "odd" if start % 2 else "even")
    elif abs(step) > 1:
        yield Compare(Call("Mod", (letter - first, number(abs(step)))), "=", ZERO)
