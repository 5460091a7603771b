"""What a formula claims: which symbols are indices, over what range, and for which parameters."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from sympy import (
    Abs,
    Basic,
    Dummy,
    Expr,
    KroneckerDelta,
    Max,
    Min,
    Mod,
    Piecewise,
    Product,
    RisingFactorial,
    S,
    Sum,
    Symbol,
    Tuple,
    binomial,
    factorial,
    floor,
)

from symcradle import symbols
from symcradle.errors import InputError
from symcradle.families.catalog import parities as parities_named
from symcradle.families.parameters import HALF, Parameters
from symcradle.language import Statement
from symcradle.language.letters import as_read
from symcradle.language.shielding import ranging
from symcradle.notation import Quantity
from symcradle.numbers.special import TerminatingSeries
from symcradle.numbers.text import brief
from symcradle.reasoning.checking.letters import definition
from symcradle.symbols import N, j
from symcradle.values import exact

PARAMETERS = tuple(field.name for field in fields(Parameters))
_INDICES = ("N", "j", "n", "i", "s", "k", "ell")


def name_of(symbol: Symbol) -> str:
    """Symbols are matched by name, whatever their assumptions."""
    return f"{symbol.name}#{symbol.dummy_index}" if isinstance(symbol, Dummy) else symbol.name


@dataclass(frozen=True)
class Claim:
    """That ``sides`` are equal at all integer ``indices`` for which ``conditions`` are >= 0.

    ``reals`` are the symbolic parameters, for which ``admissible`` are > 0. ``values`` sets the others. If
    ``parities`` is not (None,), then j is floor(N/2) and is not among the indices.
    """

    sides: tuple[Expr, ...]
    divisors: tuple[Expr, ...]
    parities: tuple[str | None, ...]
    indices: tuple[Symbol, ...]
    conditions: tuple[Expr, ...]
    inferred: frozenset[Expr]  # the conditions that the user did not write
    reals: tuple[Symbol, ...]
    admissible: tuple[Expr, ...]
    values: tuple[tuple[Symbol, Expr], ...]
    parameters: Parameters
    left_out: tuple[
        Expr, ...
    ] = ()  # ends of the range, as forms that vanish there, where a side has no value

    @property
    def quantities(self) -> set[Quantity]:
        return Tuple(*self.sides, *self.divisors).atoms(Quantity)


def is_linear(value: Expr) -> bool:
    """Whether this is a sum of rational multiples of symbols and 1."""
    return all(term == 1 or term.is_Symbol for term in value.expand().as_coefficients_dict())


def claim_of(statement: Statement, parity: str | None, given: Mapping[str, Any] | Parameters) -> Claim:
    """Apply the conventions. ``given`` has the parameters that are set; a ``Parameters`` sets them all."""
    whole = Tuple(*statement.sides, *statement.divisors, *(Tuple(*span) for span in statement.ranges))
    quantities = whole.atoms(Quantity)
    free = {name_of(each): each for each in (*statement.symbols, *whole.free_symbols)}
    if parity is not None and statement.parity not in (None, parities_named(parity)[0]):
        raise InputError(f"the formula says that N is {statement.parity}, but parity = {parity!r}")
    parity = parity or statement.parity
    tied = bool(quantities) or ("N" in free and ("j" in free or parity is not None))
    counted = set(_counting(whole)) | {span[0].name for span in statement.ranges}
    whole_numbers = {
        name
        for name, symbol in free.items()
        if name not in PARAMETERS and (name in _INDICES or name in counted or symbol.is_integer)
    }
    whole_numbers = whole_numbers - {"j"} | {"N"} if tied else whole_numbers
    ranged = {index.name for index, _, _ in statement.ranges}
    endless = {index.name for index, _, high in statement.ranges if high is S.Infinity}
    _require_possible(statement.ranges, tied, bool(quantities))
    order = sorted(whole_numbers, key=lambda s: (s != "N", s in ranged, (*_INDICES, s).index(s), s))
    indices = tuple(getattr(symbols, name) if name in _INDICES else free[name] for name in order)

    p = given if isinstance(given, Parameters) else _parameters(given, free, quantities)
    in_use = PARAMETERS if quantities else tuple(name for name in PARAMETERS if name in free)
    reals = {name: each for name, each in free.items() if name not in (*order, *PARAMETERS, "j")}
    taken = {*order, *(_INDICES if quantities else ()), *("x" for q in quantities if q.letter == "P")}
    for name in in_use:
        for symbol in getattr(p, name).free_symbols:
            if as_read(symbol.name) in taken or (tied and symbol.name == "j"):
                raise InputError(f"{name} cannot contain {symbol.name}, which the formula uses itself")
            if quantities and (symbol.is_integer or symbol.is_real is False):
                raise InputError(f"{name} is a real parameter, so {symbol} may have a sign, and no more")
            reals[name_of(symbol)] = symbol
    for name in PARAMETERS:
        if name in reals and str(getattr(p, name)) != name:
            raise InputError(f"{name} is set to {brief(getattr(p, name))}, so it cannot also be a symbol")
    _require_no_capture(whole, p)
    admissible = admissible_for(p, in_use) if quantities or _depends_on_signs(whole) else ()
    admissible += tuple(x for each in reals.values() for x in (each, -each) if x.is_nonnegative)

    same = {each: index for each in whole.free_symbols for index in (*indices, j) if each.name == index.name}
    written = [each for index, low, high in statement.ranges for each in (index - low, high - index)]
    written = [_renamed(each, same) for each in written if each is not S.Infinity]
    inferred = _starts(indices, free, ranged, bool(quantities))
    inferred += _inferred(
        Tuple(*statement.sides, *statement.divisors), same, indices, ranged, endless, tied, p
    )
    return Claim(
        statement.sides,
        tuple(map(_vanishing, statement.divisors)),
        parities_named(parity) if tied else (None,),
        indices,
        tuple(dict.fromkeys(written + inferred)),
        frozenset(inferred) - set(written),
        tuple(reals[name] for name in sorted(reals)),
        admissible,
        tuple((getattr(symbols, name), getattr(p, name)) for name in in_use),
        p,
    )


def _scoped(node: Basic, bound: frozenset[str] = frozenset()) -> Iterator[tuple[Basic, frozenset[str]]]:
    """Each part of a formula, with the variables of the sums and products around it."""
    yield node, bound
    if isinstance(node, Sum | Product):
        for variable, *ends in reversed(node.limits):
            yield from _scoped(Tuple(*ends), bound)
            bound |= {name_of(variable)}
        yield from _scoped(node.function, bound)
    else:
        for part in node.args:
            yield from _scoped(part, bound)


def _free_names(node: Basic, bound: frozenset[str]) -> set[str]:
    return {name_of(each) for each in node.free_symbols} - bound


def _require_no_capture(whole: Basic, p: Parameters) -> None:
    """Refuse a sum over a symbol on which its term depends without naming it."""
    for node, bound in _scoped(whole):
        is_letter = isinstance(node, Quantity)
        free = _free_names(node, bound) if node.is_Symbol else set()
        if "N" in bound and (is_letter or "j" in free):
            raise InputError(
                "j and the letters of the chain belong to one N, so no sum or product runs over it"
            )
        for name in (name for name in PARAMETERS if is_letter or name in free):
            if name in bound:
                raise InputError(
                    f"the letters of the chain belong to one {name}, so no sum or product runs over it"
                )
            for symbol in sorted(getattr(p, name).free_symbols, key=str):
                if as_read(symbol.name) in bound:
                    raise InputError(f"{name} cannot contain {symbol}, over which a sum or product runs")


def _require_possible(ranges: Iterable[tuple[Symbol, Expr, Expr]], tied: bool, has_chain: bool) -> None:
    for index, low, high in ranges:
        if index.name == "N" and has_chain and low.is_nonpositive:
            raise InputError(f"the range of N starts at {brief(low)}, but a chain has N >= 1")
        if index.name == "j" and tied and Tuple(low, high).free_symbols:
            raise InputError(
                f"j is floor(N/2) here, so it cannot run from {brief(low)} to {brief(high)}; use i or n"
            )


def _renamed(form: Expr, same: Mapping[Symbol, Symbol]) -> Expr:
    """A range in the usual symbols, to which SymPy must not apply the usual signs of N and j."""
    found = form.xreplace(same)
    unsigned = {same[each]: each for each in form.free_symbols if same.get(each) in (N, j)}
    if found.xreplace(unsigned) != form.xreplace(
        {old: new for old, new in same.items() if new not in (N, j)}
    ):
        raise InputError("an end of a range cannot depend on whether N > 0 or j >= 0; use another letter")
    return found


def _starts(
    indices: tuple[Symbol, ...], free: Mapping[str, Symbol], ranged: set[str], has_chain: bool
) -> list[Expr]:
    """An index without a range starts at 0, or at 1 if it is N or the caller's symbol excludes 0."""
    found = []
    for index in indices:
        own = free.get(name_of(index), index)
        if own.is_nonpositive or own.is_even or own.is_odd or own.is_prime or own.is_composite:
            raise InputError(
                f"the index {own} may be assumed integer, nonnegative or positive, and no more; "
                f"put -{own} or 2*{own} into the formula"
            )
        if index == N:
            found.append(N - int(has_chain or "N" not in ranged))
        elif index.name not in ranged:
            found.append(index - int(own.is_zero is False))
    return found


def _vanishing(divisor: Expr) -> Expr:
    """A divisor x^e as something that is zero where it is, and has a value even where e < 0."""
    if isinstance(divisor, Product):
        return ranging(Product, _vanishing(divisor.function), *divisor.limits)
    if isinstance(divisor, Piecewise):
        return Piecewise(*((_vanishing(value), condition) for value, condition in divisor.args))
    if divisor.is_Pow and divisor.exp.free_symbols:
        return Piecewise((divisor.base, divisor.exp > 0), (1, True))
    return divisor


def _parameters(
    given: Mapping[str, Any], free: Mapping[str, Symbol], quantities: set[Quantity]
) -> Parameters:
    """A parameter is symbolic if it is mentioned. A tilde mentions alpha, and F or gamma mentions a."""
    set_to = (value for value in given.values() if isinstance(value, Expr))
    free = {symbol.name: symbol for value in set_to for symbol in value.free_symbols} | dict(free)
    mentioned = {name: free[name] for name in PARAMETERS if name in free}
    for quantity in quantities:
        implied = {"alpha": quantity.deformed, "a": quantity.letter in ("F", "gamma")}
        implied["m0"] = quantity.letter == "m" and quantity.index == 0
        mentioned = {name: getattr(symbols, name) for name, is_so in implied.items() if is_so} | mentioned
    values = mentioned | {name: value for name, value in given.items() if value is not None}
    if quantities:
        return Parameters.read(**values)
    # With no chain in the formula, these are letters like any other.
    return replace(Parameters.read(), **{name: exact(value, name) for name, value in values.items()})


def admissible_for(p: Parameters, names: Iterable[str]) -> tuple[Expr, ...]:
    rules = {
        "a": (p.a + HALF,),
        "c": (p.c - p.a, p.c + p.a, p.a + 1 - p.c),
        "alpha": (p.alpha, 1 - p.alpha),
        "omega": (p.omega,),
        "m0": (p.m0,),
    }
    return tuple(dict.fromkeys(rule for name in names for rule in rules[name] if rule.free_symbols))


def _depends_on_signs(whole: Basic) -> bool:
    """Whether a parameter of the paper stands under a root, in an absolute value or in a comparison."""
    for node, bound in _scoped(whole):
        is_root = node.is_Pow and node.exp.is_Rational and not node.exp.is_Integer
        is_signed = is_root or node.is_Relational or isinstance(node, Abs | Min | Max | floor)
        if is_signed and not _free_names(node, bound).isdisjoint(PARAMETERS):
            return True
    return False


def _counting(whole: Basic) -> Iterator[str]:
    """The free symbols that stand where only a whole number can."""
    for node, bound in _scoped(whole):
        if isinstance(node, Sum | Product):
            places = [Sum(1, *node.limits)]
        elif isinstance(node, Quantity | RisingFactorial | binomial) or node.is_Pow:
            places = [node.args[1]]
        elif isinstance(node, TerminatingSeries):
            places = [node.last]
        else:
            places = list(node.args) if isinstance(node, factorial | KroneckerDelta | Mod) else []
        for place in places:
            yield from _free_names(place, bound)


def _inferred(
    whole: Basic,
    same: Mapping[Symbol, Symbol],
    indices: tuple[Symbol, ...],
    ranged: set[str],
    endless: set[str],
    tied: bool,
    p: Parameters,
) -> list[Expr]:
    """Indices go as far as every letter and factorial outside a case has a value."""
    sizes = {N, j} if tied else {N}
    loose = {index for index in indices if index not in sizes and index.name not in ranged}
    found = []
    needs = [(need.xreplace(same).expand(), where) for need, where in _needs(whole, p)]
    bounded = {index for need, where in needs if where != "case" for index in need.free_symbols & loose}
    for need, where in needs:
        inside = need.free_symbols & loose
        if not need.free_symbols <= {*indices, *sizes}:
            continue
        if where in ("plain", "sum") and any(
            index.name in endless and need.coeff(index).is_negative for index in {*indices} - sizes
        ):
            is_kept = need.has(*sizes)  # n >= 1 ends where the chain does
        elif where == "factorial":
            is_kept = bool(inside) and len(need.free_symbols) > 1
        elif inside:
            is_kept = where != "case" or not inside <= bounded
        else:  # a letter such as m_2 asks for a long enough chain; nothing may ask for a short one
            slope = need.subs(N, 2 * j).coeff(j)
            is_kept = where == "plain" and need.free_symbols <= sizes and slope.is_Rational and slope > 0
        if is_kept and is_linear(
            need.replace(lambda node: isinstance(node, floor | Min | Max), lambda _: S.One)
        ):
            found.append(need)
    return found


def _needs(node: Basic, p: Parameters, where: str = "plain") -> Iterator[tuple[Expr, str]]:
    """Forms that must be >= 0, each with the kind of place from which it comes."""
    if isinstance(node, Sum | Product):
        for need, place in _needs(node.function, p, "case" if where == "case" else "sum"):
            for variable, low, high in node.limits:
                slope = need.expand().coeff(variable)
                need = need.subs(variable, low if slope.is_positive else high)
            yield need, place
        return
    if isinstance(node, Quantity) and (meaning := definition(node, "odd", p)).first is not None:
        yield from ((node.index - meaning.first, where), (meaning.last - node.index, where))
    if isinstance(node, factorial) and where == "plain":
        yield node.args[0], "factorial"
    for part in node.args:
        yield from _needs(part, p, "case" if isinstance(node, Piecewise) else where)
