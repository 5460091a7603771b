"""The limit of a closed form, written shortly and confirmed in two ways."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace

from sympy import Expr, Product, S, Sum

from symcradle.algebra.fields import field_of, is_field_value
from symcradle.algebra.linear import Linear
from symcradle.algebra.regions import OutOfReach, Region, Undefined
from symcradle.algebra.special import TerminatingSeries
from symcradle.algebra.terms import Value
from symcradle.algebra.text import brief
from symcradle.errors import InputError
from symcradle.reasoning.checking.claim import is_linear
from symcradle.reasoning.checking.direct import Evaluation, Inconclusive, is_zero
from symcradle.reasoning.checking.frame import Frame
from symcradle.reasoning.checking.search import Search
from symcradle.reasoning.deriving.closing import Closing
from symcradle.reasoning.deriving.covering import Covering, remembered
from symcradle.reasoning.deriving.limits import Approach
from symcradle.reasoning.deriving.results import Form


def path_to(frame: Frame, name: str, value: Expr) -> tuple[int, Linear, tuple[int, ...]]:
    """The slot of the parameter, its limit, and the sides from which admissible values come near it."""
    slots = {symbol.name: slot for slot, symbol in frame.reals.items()}
    others = {symbol.name for symbol in value.free_symbols}
    if name not in slots:
        raise InputError(f"{name} must be a symbolic parameter of the expression to tend to {brief(value)}")
    if not is_linear(value) or not others <= set(slots) - {name}:
        raise InputError(
            f"{name} must tend to a rational number, or to a linear form in the other parameters"
        )
    slot, end = slots[name], frame.real_form(value)
    at_end = {row: row.subs(slot, end) for row in frame.admissible.reals}
    ways = tuple(
        w for w in (1, -1) if all(row[slot] * w > 0 for row, v in at_end.items() if v == Linear.of())
    )
    if not ways or Region().where(*at_end.values()).is_empty:
        raise InputError(
            f"{name} cannot tend to {brief(value)} within a > -1/2, |a| < c < a + 1, 0 < alpha < 1"
        )
    return slot, end, ways


def limit_of(closing: Closing, name: str, value: Expr) -> Form:
    """The limit of the expression itself, or where that is out of reach, of its closed form."""
    found = _limit(closing, closing.subject, name, value)
    if found.expression is not None or (closed := closing.best()).expression is None:
        return found
    found = replace(_limit(closing, closed.expression, name, value), before_limit=closed.expression)
    if found.expression is None:
        return found
    if closed.verdict == "checked":
        return replace(found, verdict="checked", reason=closed.reason, tested=closed.tested, certificate=None)
    return replace(found, certificate=closed.certificate)


def _limit(closing: Closing, source: Expr, name: str, value: Expr) -> Form:
    frame, parity = Frame(closing.claim), closing.parity
    path = Approach(frame, parity, source, *path_to(frame, name, value))
    approach = remembered(path)
    failed = Form(parity, unfolded=closing.unfolded)
    try:
        path.require_continuous()
        cases = frame.cases(parity)
        hint = _by_name(closing.unfolded, {name: value})
        is_usable = not hint.has(S.NaN, S.ComplexInfinity, Sum, Product, TerminatingSeries)
        covering = Covering(frame, approach, (hint,) if is_usable else ())
        for formula in covering.candidates(cases):
            if covering.matches(formula, cases) and _agrees_at_small_points(frame, formula, name, value):
                limits = tuple(
                    (
                        part.conditions(),
                        frame.writer(part).value(found) if isinstance(found, Value) else found,
                    )
                    for case in cases
                    for part, (_, found) in case.settle(approach)
                )
                closing.nonzero = _at_limit(frame, closing.nonzero | path.nonzero, name, value)
                return replace(failed, expression=formula, verdict="proved", limits=limits)
    except (OutOfReach, Undefined, ZeroDivisionError) as failure:
        return replace(failed, reason=str(failure))
    return replace(failed, reason="no formula that was tried matches the limit")


def _at_limit(frame: Frame, divisors: Iterable[Expr], name: str, value: Expr) -> set[Expr]:
    """What the divisors ask of the other parameters, once this one is at its limit."""
    values = {symbol.name: each for symbol, each in frame.claim.values}
    others = {symbol.name for symbol in frame.claim.reals} - {name}
    found = (_by_name(_by_name(each, values), {name: value}) for each in divisors)
    return {each for each in found if others & {symbol.name for symbol in each.free_symbols}}


def _by_name(expression: Expr, values: Mapping[str, Expr]) -> Expr:
    return expression.xreplace({s: values[s.name] for s in expression.free_symbols if s.name in values})


def _agrees_at_small_points(frame: Frame, formula: Expr, name: str, value: Expr) -> bool:
    """Take the limit at each small point on its own, wherever the expression is rational in the parameter."""
    claim = frame.claim
    for point in Search(frame).points[:40]:
        at = Evaluation(claim, point)
        with suppress(Inconclusive):
            if is_field_value(exact := at.value(claim.sides[0], at.point)):
                field = field_of([exact])
                cancelled = field.to_sympy(field(exact))
                limit = _by_name(cancelled, {name: value})
                claimed = at.value(formula, at.point)
                infinite = [
                    each.has(S.ComplexInfinity, S.Infinity, S.NegativeInfinity) for each in (limit, claimed)
                ]
                if not (all(infinite) if any(infinite) else is_zero(limit - _same_symbols(claimed, limit))):
                    return False
    return True


def _same_symbols(expression: Expr, model: Expr) -> Expr:
    return _by_name(expression, {each.name: each for each in model.free_symbols})
