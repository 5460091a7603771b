"""Dots, as in u_1 ... u_i, 1 + 3 + ... + (2n - 1) and n = 0, 1, ..., N, where they have one meaning."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, product
from typing import TYPE_CHECKING, Literal

from sympy import integer_log, integer_nthroot

from symcradle.errors import InputError
from symcradle.language.linear_forms import Form
from symcradle.language.tree import (
    ONE,
    ZERO,
    Add,
    Big,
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
    Within,
    fresh,
    number,
    substituted,
    whole_number,
)

if TYPE_CHECKING:
    from symcradle.language.interpretation import Factor

_UNCLEAR = r"these dots leave {} to be guessed; write {}"
_PLACE = Name("#")
_LONGEST_STEP = 12


@dataclass(frozen=True)
class _Run:
    """``template`` as its place goes from ``first`` to ``last``, between the items that are no part of it."""

    before: tuple[Node, ...]
    template: Node
    first: Form
    last: Form
    step: int
    after: tuple[Node, ...]

    @property
    def count(self) -> Form:
        return (self.last - self.first) * Fraction(1, self.step) + 1

    def items(self, operator: Literal["Sum", "Product"]) -> tuple[Node, ...]:
        low, high = (self.first, self.last) if self.step > 0 else (self.last, self.first)
        k = fresh(self.template.names | low.names | high.names)
        if operator == "Product" and _tidy(self.template) == _PLACE and abs(self.step) == 1:
            whole: Node = Call("rf", (low.node, self.count.node))
        elif abs(self.step) == 1 and low.is_integral and not low.terms:
            whole = Big(operator, k, low.node, high.node, _at(self.template, Form.of(k)))
        else:
            term = _at(self.template, low + Form.of(k) * abs(self.step))
            whole = Big(operator, k, ZERO, (self.count - 1).node, term)
        exists = (Compare(self.count.node, ">=", ZERO),)
        return *self.before, Within(exists, whole, "the dots would run backwards"), *self.after


def filled_sum(terms: Sequence[Node]) -> Node:
    place = terms.index(Dots())
    run = _run(terms[:place], terms[place + 1 :]) if terms.count(Dots()) == 1 else None
    if run and run.after and Form.of(run.after[0]).value is not None:
        raise InputError("the last term may or may not take in the number after it; use parentheses")
    if run is None or run.before:
        raise InputError(_UNCLEAR.format("terms", r"\sum"))
    return Add(run.items("Sum"))


def filled_product(factors: Sequence["Factor"]) -> Node:
    """In (n + 1) ... 2n the last factor is 2n, but 2n (n - 1) ... 1 may be twice n!, so both are tried."""
    places = [place for place, factor in enumerate(factors) if isinstance(factor.value, Dots)]
    if len(places) > 1 or any(factor.joint == "/" for factor in factors):
        raise InputError("it is unclear what these dots join; use parentheses")
    left, right = _groupings(factors[: places[0]]), _groupings(factors[places[0] + 1 :])
    runs = [run for pair in product(left, right) if (run := _run(*pair))]
    if not any(_run(each, right[-1]) for each in left):
        raise InputError(_UNCLEAR.format("factors", r"\prod or a Pochhammer symbol"))
    if any((one.count - other.count).terms or one.step != other.step for one, other in pairwise(runs)):
        raise InputError(
            "the factor after these dots may be one letter or number, or several; use parentheses"
        )
    return Mul(max(runs, key=lambda run: run.count.constant).items("Product"))


def _groupings(factors: Sequence["Factor"]) -> list[tuple[Node, ...]]:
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
    holes: list[tuple[Form, Form]] = []
    template = _template(before[-1], after[0], holes) if before and after else None
    if template is None or not holes or any((b - a) != (holes[0][1] - holes[0][0]) for a, b in holes):
        return None
    start, end = holes[0]

    def taken(items: Sequence[Node], edge: Form, step: int) -> int:
        """How many of the items beyond the one at the edge carry the run on."""
        fits = (_tidy(item) == _tidy(_at(template, edge + step * k)) for k, item in enumerate(items[1:], 1))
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
        runs += [run] * (is_long and count.is_integral)
    return runs[0] if len(runs) == 1 else None


def _template(first: Node, last: Node, holes: list[tuple[Form, Form]]) -> Node | None:
    """What two items have in common, with a linear form in the place wherever they differ."""
    if first == last:
        return first
    if (a := Form.of(first)).is_linear and (b := Form.of(last)).is_linear:
        holes.append((a, b))
        return (Form.of(_PLACE) + a - holes[0][0]).node
    if isinstance(last, Pow) and not isinstance(first, Pow):
        first = _as_power(first, last)
    if not first.is_like(last):
        return None
    parts = [_template(*pair, holes) for pair in zip(first.parts, last.parts, strict=True)]
    return None if None in parts else last.with_parts(filter(None, parts))


def _as_power(item: Node, model: Pow) -> Node:
    """x as x^1, and 9 as 3^2 beside n^2 or 3^n."""
    value, base, exponent = (whole_number(each) or 0 for each in (item, *model.parts))
    if value > 1 and exponent > 1 and (root := integer_nthroot(value, exponent))[1]:
        return Pow(number(root[0]), model.exponent)
    if value > 1 and base > 1 and (log := integer_log(value, base))[1]:
        return Pow(model.base, number(log[0]))
    return Pow(item, ONE)


def _at(template: Node, place: Form) -> Node:
    def collected(node: Node) -> Node:
        return form.node if (form := Form.of(node)).is_linear else node.map(collected)

    return collected(substituted(template, {_PLACE.name: place.node}))


def _tidy(node: Node) -> Node:
    """One spelling for x and x^1, or for 4 and 2^2."""
    node = node.map(_tidy)
    if isinstance(node, Pow) and (times := whole_number(node.exponent)) is not None and 0 <= times < 64:
        if isinstance(node.base, Number):
            return number(node.base.value**times)
        node = (ONE, node.base, node)[min(times, 2)]
    return Form.of(node).node


def enumeration(letter: Node, values: Sequence[Node]) -> Node:
    """The conditions that n = 0, 1, ..., N or n = 1, 3, ... or n = 0, 1, 2 states."""
    if Dots() not in values:
        return Logic("or", tuple(Compare(letter, "=", value) for value in values))
    place = values.index(Dots())
    before, after = (list(map(Form.of, run)) for run in (values[:place], values[place + 1 :]))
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
    if abs(step) == 2 and (start := Form.of(first).value) is not None:
        yield Is(letter, "odd" if start % 2 else "even")
    elif abs(step) > 1:
        yield Compare(Call("Mod", (letter - first, number(abs(step)))), "=", ZERO)
