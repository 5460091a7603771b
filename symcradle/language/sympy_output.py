"""What a caller gets back: results in their own symbols, and formulas that stay right in SymPy's hands."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from functools import lru_cache
from typing import TypeVar, cast

import sympy
from sympy import (
    Basic,
    Dummy,
    Expr,
    Max,
    Min,
    Piecewise,
    Product,
    Rel,
    S,
    Sum,
    Symbol,
    binomial,
    factorial,
)

from symcradle import qseries, symbols
from symcradle.language import held
from symcradle.numbers.numerics import Numeric
from symcradle.numbers.special import Pochhammer, Ranged, TerminatingSeries

T = TypeVar("T")
Range = tuple[Symbol, Expr | None, Expr | None]  # an index, from and to; None is no end
Ranges = tuple[Range, ...] | None  # the ends of each are in the earlier ones. None: all start at 0
_FOUND = frozenset(("expression", "right", "coefficients", "eigenvalue", "before_limit", "factor"))
_SEALED = (factorial, binomial, sympy.gamma, sympy.KroneckerDelta, sympy.Abs)
_BASIC = tuple(qseries.FUNCTIONS.values())


def handed_out(result: T, own: Iterable[Symbol], is_sealed: bool = False) -> T:
    """The result with a caller's symbols for those of the same names, and with safe forms of what was found.

    With ``is_sealed``, even a formula that has only SymPy's functions gets ours.
    """
    names = {
        each.name: each
        for each in sorted(
            own, key=lambda x: (x != getattr(symbols, x.name, None), sorted(x.assumptions0.items()))
        )
        if not isinstance(each, Dummy)
    }
    ranges = ranges_of(result)

    def mapped(value: object, is_found: bool) -> object:
        if isinstance(value, Basic):
            if is_found and (is_sealed or value.has(Numeric)):
                value = sealed(value)
            return _renamed(_safe(value, ranges, is_found), names)
        if type(value) in (tuple, frozenset):
            return type(value)(mapped(each, is_found) for each in value)  # type: ignore[attr-defined, call-arg]
        if (
            not is_dataclass(value)
            or isinstance(value, type)
            or not type(value).__module__.endswith("results")
        ):
            return value
        old = {each.name: getattr(value, each.name) for each in fields(value) if each.name[0] != "_"}
        new = {name: mapped(each, name in _FOUND) for name, each in old.items()}
        changed = {name: each for name, each in new.items() if each != old[name]}
        return replace(value, **changed) if changed else value

    found = cast(T, mapped(result, True))
    return found if found is result or isinstance(found, Basic) else shown_as(found, result)


def shown_as(result: T, original: T) -> T:
    """The result, marked so that it prints from the original. The views know indices by our own symbols."""
    object.__setattr__(result, "_as_found", original)
    return result


def as_found(result: T) -> T:
    return getattr(result, "_as_found", result)


def ranges_of(result: object) -> Ranges:
    assumptions = getattr(result, "assumptions", None)
    ranges = getattr(assumptions, "ranges", None)
    if ranges and getattr(assumptions, "parities", ()):
        return (ranges[0], (symbols.j, S.Zero, symbols.N / 2), *ranges[1:])
    return ranges


def _rebuilt(node: Basic, parts: Sequence[Basic]) -> Basic:
    """The node with other parts. Conditions are left as they stand, whatever the symbols are known to be."""
    if all(new is old for new, old in zip(parts, node.args, strict=True)):
        return node
    if isinstance(node, Piecewise | Rel):
        return node.func(*parts, evaluate=False)
    if isinstance(node, Sum | Product) and any(each.has(Piecewise) for each in parts):
        return (held.HeldSum if isinstance(node, Sum) else held.HeldProduct)(*parts)
    return node.func(*parts)


def _everywhere(node: Basic, change: Callable[[Basic], Basic]) -> Basic:
    return change(_rebuilt(node, [_everywhere(each, change) for each in node.args]))


def _renamed(value: Basic, names: Mapping[str, Symbol]) -> Basic:
    """The index of a sum stays ours if the caller's has a sign, which its range need not respect."""
    new = (
        {x: names[x.name] for x in value.atoms(Symbol) if type(x) is Symbol and names.get(x.name, x) != x}
        if names
        else {}
    )
    if any(own.is_nonnegative or own.is_nonpositive for own in new.values()):
        free = value.free_symbols
        new = {
            x: own for x, own in new.items() if x in free or not (own.is_nonnegative or own.is_nonpositive)
        }
    return _everywhere(value, lambda node: new.get(node, node) if node.is_Symbol else node) if new else value


@lru_cache(maxsize=512)
def sealed(node: Basic) -> Basic:
    """The formula in our own nodes, which ``simplify`` leaves alone and ``lambdify`` takes to arrays."""
    if isinstance(node, (TerminatingSeries, *_BASIC)):
        return node
    parts = list(map(sealed, node.args))
    if isinstance(node, sympy.RisingFactorial):
        return held.rf(*parts)
    if isinstance(node, _SEALED):
        return held.FUNCTIONS[type(node).__name__](*parts)
    if isinstance(node, Sum | Product):
        return (held.HeldSum if isinstance(node, Sum) else held.HeldProduct)(*parts)
    if isinstance(node, Piecewise):
        return held.Piecewise(*parts, evaluate=False)
    if node.is_Mul and any(isinstance(each, sympy.Mod) for each in parts):  # lambdify writes -x*y % 2
        parts = [held.FUNCTIONS["Mod"](*each.args) if isinstance(each, sympy.Mod) else each for each in parts]
    if node.is_Pow and node.base.is_Integer and node.exp.free_symbols:
        way = -1 if node.exp.as_coeff_Mul()[0] < 0 else 1
        return held.power(node.base, way * parts[1]) ** way
    return _rebuilt(node, parts)


def by_parity(first: Expr, *others: Expr) -> Expr:
    """The forms for odd and for even N as one, or the only form that there is."""
    if others in ((), (first,)):
        return first
    size = next((x for x in sympy.Tuple(first, *others).free_symbols if x.name == "N"), symbols.N)
    return held.Piecewise((first, sympy.Eq(sympy.Mod(size, 2), 1)), (others[0], True))


def released(value: Basic) -> Basic:
    """The same with SymPy's powers, factorials and binomials again, for a printer."""
    kinds: tuple[type[held.Held], ...] = (
        held.power,
        *(held.FUNCTIONS[each.__name__] for each in (*_SEALED, sympy.Mod)),
    )
    if not value.has(held.rf, *kinds):
        return value

    def usual(node: Basic) -> Basic:
        if isinstance(node, held.rf):
            return Pochhammer(*node.args)
        return node.usual(*node.args, evaluate=False) if isinstance(node, kinds) else node

    return _everywhere(value, usual)


def _is_nonnegative(value: Expr, ranges: Ranges) -> bool:
    """Whether that follows by taking each index to an end of its range, the last one first."""
    if ranges is None:
        ranges = tuple((each, S.Zero, None) for each in value.free_symbols if each.is_integer)
    for index, low, high in reversed(ranges):
        for x in (each for each in value.free_symbols if each.name == index.name):
            if (end := high if value.expand().coeff(x).is_negative else low) is not None:
                step = Dummy(nonnegative=True)
                value = value.xreplace({x: end - step if end is high else end + step})
    return bool(value.expand().is_nonnegative)


def _safe(node: Basic, ranges: Ranges, is_found: bool, as_text: bool = False) -> Basic:
    """Forms for what SymPy reads otherwise than we do, where the ranges do not rule that out.

    A sum that runs backwards is 0 here, and minus the terms between its ends there. A binomial with a
    negative integer above is a polynomial here, and infinite there unless its lower entry is a known integer.
    """
    if not node.has(Sum, Product, binomial, held.FUNCTIONS["binomial"]):
        return node
    if isinstance(node, Sum | Product):
        inner = (
            tuple((x, S.Zero, None) for x in node.free_symbols if x.is_integer) if ranges is None else ranges
        )
        spans: list[Basic] = []
        for k, first, last in reversed(node.limits):
            is_forward = _is_nonnegative(last - first + 1, inner)
            spans.insert(
                0, sympy.Tuple(k, first, last if is_forward else Max(first - 1, last, evaluate=False))
            )
            inner = (*inner, (k, first, last))
        parts = (_safe(node.function, inner, is_found, as_text), *spans)
        if is_found and not isinstance(node, Ranged) and node.has(binomial, factorial):
            return (held.HeldSum if isinstance(node, Sum) else held.HeldProduct)(*parts)
        return node if parts == node.args else _rebuilt(node, parts)
    node = _rebuilt(node, [_safe(each, ranges, is_found, as_text) for each in node.args])
    if type(node).__name__ == "binomial":
        top, k = node.args
        if all(each.is_integer for each in top.free_symbols) and not _is_nonnegative(top, ranges):
            if not as_text:
                return held.FUNCTIONS["binomial"](top, k) if is_found or top.is_number else node
            polynomial = S.NegativeOne**k * Pochhammer(-top, k) / factorial(k)
            return polynomial if _is_nonnegative(k, ranges) else Piecewise((polynomial, k >= 0), (0, True))
    return node


def portable(value: Basic, ranges: Ranges) -> Basic:
    """A formula whose text means the same to ``sympify``, whatever is assumed of its symbols."""
    if value.has(TerminatingSeries):
        value = _everywhere(value, lambda node: _ended(node, ranges))
    value = _safe(value, ranges, is_found=False, as_text=True)
    return _everywhere(value, _in_products) if value.has(*_BASIC, qseries.qhyper) else value


def _in_products(node: Basic) -> Basic:
    """SymPy has no q-functions. Its rule for a range that runs backwards gives them at negative counts."""
    if isinstance(node, qseries.qhyper) and node.last is not S.Infinity:
        return _everywhere(node.as_sum(), _in_products)
    return node.as_product() if isinstance(node, _BASIC) else node


def _ended(node: Basic, ranges: Ranges) -> Basic:
    """A series with its last index, since SymPy's ``hyper`` would cancel the parameter that ends it."""
    if type(node) is not TerminatingSeries or node.last is not S.Infinity:
        return node
    ends = [-p for p in node.upper if p.is_integer and _is_nonnegative(-p, ranges)]
    others = [
        -p for p in node.upper if p.is_integer and -p not in ends and not _is_nonnegative(p - 1, ranges)
    ]
    if not ends:
        return node
    last = Min(*ends, *(Piecewise((each, each >= 0), (ends[0], True)) for each in others), evaluate=False)
    return TerminatingSeries(node.upper, node.lower, last, node.argument)
