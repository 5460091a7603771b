"""The limit of a closed form, written shortly and confirmed in two ways."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from sympy import Expr, Piecewise, Product, S, Sum

from symcradle.closed_forms.closed_forms import ClosedForms
from symcradle.closed_forms.leading_terms import Approach
from symcradle.closed_forms.piecewise import Covering, remembered
from symcradle.closed_forms.results import Form
from symcradle.errors import InputError
from symcradle.identities.claim import Claim, is_linear
from symcradle.identities.counterexamples import Search
from symcradle.identities.evaluation import Evaluation
from symcradle.identities.functions import Inconclusive, is_zero
from symcradle.identities.unfolding import by_name, unfolded
from symcradle.identities.variables import Frame
from symcradle.language.from_sympy import tree_of
from symcradle.language.tree import Big, Node, Reference
from symcradle.numbers.fields import field_of, is_field_value
from symcradle.numbers.signs import sign
from symcradle.numbers.special import TerminatingSeries
from symcradle.numbers.text import brief
from symcradle.summation.linear import Linear
from symcradle.summation.regions import OutOfReach, Region, Undefined
from symcradle.summation.terms import Value
from symcradle.verdicts import Replay

_NO_VALUE = (S.NaN, S.ComplexInfinity)
_NO_RULE = Replay("no rule", "it is a limit")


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
        raise _out_of_bounds(name, value)
    return slot, end, ways


def rules_at_limit(frame: Frame, name: str, value: Expr) -> tuple[Expr, ...]:
    """What the limit takes to be positive, beyond what is so for all admissible parameters.

    With c = 1, a can tend to 0 from above, but that limit need not be the one for c < 1.
    """
    path_to(frame, name, value)
    found = []
    for rule in frame.claim.admissible:
        at_end = by_name(rule, {name: value}).expand()
        if at_end == rule.expand() or at_end.has(*_NO_VALUE):
            continue
        if not at_end.free_symbols:
            if not at_end.is_real or sign(at_end) == -1:
                raise _out_of_bounds(name, value)
        elif not is_linear(at_end) or frame.admissible.bounds(frame.real_form(at_end))[0] < 0:
            found.append(at_end)
    return tuple(dict.fromkeys(found))


def _out_of_bounds(name: str, value: Expr) -> InputError:
    return InputError(f"{name} cannot tend to {brief(value)} within the range of the parameters")


def limit_of(search: ClosedForms, name: str, value: Expr) -> Form:
    """The limit of the expression itself, or where that is out of reach, of its closed form."""
    found = _limit(search, search.subject, name, value)
    if found.expression is not None or (closed := search.best()).expression is None:
        return found
    if closed.tested and closed.tested.samples:  # agreement at a few parameter values says nothing of a limit
        return found
    found = replace(
        _limit(search, search.claim.tree(closed.expression), name, value), before_limit=closed.expression
    )
    if found.expression is None:
        return found if closed.verdict == "proved" else replace(found, before_limit=None)
    if closed.verdict == "checked":
        return replace(
            found,
            verdict="checked",
            reason=closed.reason,
            tested=closed.tested,
            certificate=None,
            replay=None,
        )
    return replace(found, certificate=closed.certificate)


def _limit(search: ClosedForms, source: Node, name: str, value: Expr) -> Form:
    frame, parity = Frame(search.claim), search.parity
    path = Approach(frame, source, *path_to(frame, name, value))
    approach = remembered(path)
    failed = Form(parity, unfolded=search.unfolded)
    try:
        path.require_continuous()
        cases = frame.cases(parity)
        hint = by_name(search.unfolded, {name: value})
        is_usable = not hint.has(*_NO_VALUE, Sum, Product, TerminatingSeries)
        covering = Covering(frame, approach, (hint,) if is_usable else ())
        for formula in covering.candidates(cases):
            if covering.matches(formula, cases) and _agrees_at_small_points(frame, formula, name, value):
                parts = [each for case in cases for each in case.settle(approach)]
                limits = tuple(
                    (
                        part.conditions(),
                        frame.writer(part).value(found) if isinstance(found, Value) else found,
                    )
                    for part, (_, found) in parts
                )
                own = (each for part, _ in parts for each in part.settle(partial(path.divisors_of, formula)))
                divisors = search.nonzero.union(path.nonzero, *(found for _, found in own))
                search.nonzero = _at_limit(search.claim, divisors, name, value)
                return replace(failed, expression=formula, verdict="proved", limits=limits, replay=_NO_RULE)
    except (OutOfReach, Undefined, ZeroDivisionError) as failure:
        return replace(failed, reason=str(failure))
    return replace(failed, reason="no formula that was tried matches the limit")


def _at_limit(claim: Claim, divisors: set[Expr], name: str, value: Expr) -> set[Expr]:
    """What the divisors ask of the other parameters, once this one is at its limit."""
    (symbol,) = (each for each in claim.reals if each.name == name)
    others = {each.name for each in claim.reals} - {name}

    def has_others(node: Expr) -> bool:
        return any(each.name in others for each in node.free_symbols)

    found = set()
    for divisor in {*divisors, *claim.family.nonzero} if others else ():
        node = claim.tree(divisor)
        if node.find(Reference) and any(each.variable.name == "j" for each in claim.sides[0].find(Big)):
            raise OutOfReach("it divides by a letter beside a sum over j")
        for each in _named(unfolded(node, claim)):
            at_end = by_name(each, {name: value})
            if not at_end.has(*_NO_VALUE) and has_others(at_end):
                found.add(at_end)
            elif at_end.is_Rational and at_end != 0:
                continue
            elif has_others(by_name(each, {name: value + symbol})):
                # Its leading term counts, and ``Approach`` names only the polynomials in that.
                parameters = (s for s in each.free_symbols if s.name == name or s.name in others)
                if not each.is_rational_function(*parameters):
                    raise OutOfReach("the parameter values for which its limit is another are not known")
                found.add(each)
    return found


def _named(divisor: Expr) -> list[Expr]:
    """A divisor without the product or the cases around it."""
    if isinstance(divisor, Piecewise):
        return [name for value, _ in divisor.args for name in _named(value)]
    if isinstance(divisor, Product):
        return _named(divisor.function)
    return [divisor.base if divisor.is_Pow and divisor.exp.is_positive else divisor]


def _agrees_at_small_points(frame: Frame, formula: Expr, name: str, value: Expr) -> bool:
    """Take the limit at each small point on its own, wherever the expression is rational in the parameter."""
    claim = frame.claim
    for point in Search(frame).points[:40]:
        at = Evaluation(claim, point)
        with suppress(Inconclusive):
            if is_field_value(exact := at.value(claim.sides[0], at.point)):
                field = field_of([exact])
                cancelled = field.to_sympy(field(exact))
                limit = by_name(cancelled, {name: value})
                claimed = _value(at, formula)
                infinite = [
                    each.has(S.ComplexInfinity, S.Infinity, S.NegativeInfinity) for each in (limit, claimed)
                ]
                if not (all(infinite) if any(infinite) else is_zero(limit - _same_symbols(claimed, limit))):
                    return False
    return True


def _value(at: Evaluation, formula: Expr) -> Expr:
    if isinstance(formula, Piecewise):
        return next(_value(at, value) for value, holds in formula.args if at.holds(tree_of(holds), at.point))
    return formula if formula.is_infinite else at.value(tree_of(formula), at.point)


def _same_symbols(expression: Expr, model: Expr) -> Expr:
    return by_name(expression, {each.name: each for each in model.free_symbols})
