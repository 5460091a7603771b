"""Formulas as rational functions of their symbols, powers and gamma functions."""

from functools import cache, lru_cache
from math import floor, prod

from sympy import (
    Add,
    Dummy,
    Expr,
    Function,
    Integer,
    Mul,
    Pow,
    Rational,
    S,
    Symbol,
    expand,
    factor,
    fraction,
    gamma,
    multiplicity,
    perfect_power,
)

from symcradle.numbers.fields import field_of
from symcradle.numbers.q_functions import qrf
from symcradle.symbols import N, j

Factors = list[tuple[Expr, int]]
_meanings: dict[Dummy, Expr] = {}


@cache
def unknown(meaning: Expr) -> Dummy:
    """The symbol that stands for a power or for anything else that is no rational function."""
    symbol = Dummy("z")
    _meanings[symbol] = meaning
    return symbol


def closed(value: Expr) -> Expr:
    """The reverse of ``opened``."""
    return value.xreplace({each: _meanings[each] for each in value.free_symbols if each in _meanings})


@lru_cache(maxsize=50_000)
def opened(value: Expr) -> Expr:
    """A formula in unknowns, which its shifts in an index share."""
    if value.is_Rational or value.is_Symbol:
        return value
    if value.is_Add or value.is_Mul:
        return value.func(*map(opened, value.args))
    if value.is_Pow:
        return opened(value.base) ** value.exp if value.exp.is_Integer else _power(*value.args)
    match type(value).__name__, value.args:
        case "Id", (z,):
            return opened(z)
        case "gamma", (z,):
            return _gamma(z)
        case "factorial", (z,):
            return _gamma(z + 1)
        case "binomial", (top, count):
            return _gamma(top + 1) / _gamma(count + 1) / _gamma(top - count + 1)
        case "Pochhammer" | "RisingFactorial", (start, count):
            if start.is_integer and start.is_nonpositive:  # as in a binomial coefficient
                return opened(S.NegativeOne**count) * _gamma(1 - start) / _gamma(1 - start - count)
            return _gamma(start + count) / _gamma(start)
        case "qrf", (start, base, count):
            return _endless(start, base) / _endless(start * base**count, base)
        case "qnumber", (count, q):
            return opened((1 - q**count) / (1 - q))
        case "qfactorial", (count, q):
            return opened(qrf(q, q, count) / (1 - q) ** count)
        case "qbinomial", (top, count, q):
            return opened(qrf(q, q, top) / qrf(q, q, count) / qrf(q, q, top - count))
    return unknown(value)


def _power(base: Expr, exponent: Expr) -> Expr:
    if exponent.is_Rational:
        root = unknown(base ** Rational(1, exponent.q))
        return opened(base) ** floor(exponent) * root ** (exponent.p % exponent.q)
    number, parts = factors(base)
    root, times = _root_of(abs(number))
    parts = [*((closed(each), e) for each, e in parts), (root, times), (S.NegativeOne, int(bool(number < 0)))]
    found = []
    for each, times in parts:
        if each.is_Pow:
            found.append(_power(each.base, each.exp * exponent * times))
            continue
        for monomial, x in expand(exponent * times).as_coefficients_dict().items() if each != 1 else ():
            whole = floor(x) % 2 if each == -1 else floor(x)
            found.append(
                (opened(each) if monomial == 1 else unknown(Pow(each, monomial, evaluate=False))) ** whole
            )
            found += [unknown(Pow(each, monomial * (x % 1), evaluate=False))] if x % 1 else []
    return Mul(*found)


def _root_of(number: Rational) -> tuple[Rational, int]:
    """4/9 is 3/2 to the power -2."""
    if number < 1:
        root, times = _root_of(1 / number)
        return root, -times
    root, times = (number != 1 and perfect_power(number)) or (number, 1)
    return S(root), int(times)


def _gamma(z: Expr) -> Expr:
    shift = floor(expand(z).as_coeff_Add()[0])
    start = expand(z - shift)
    if start == 0:
        return Integer(prod(range(1, shift)))
    steps = Mul(*(start + k for k in range(min(shift, 0), max(shift, 0))))
    return unknown(gamma(start, evaluate=False)) * steps ** (1 if shift > 0 else -1)


def _endless(start: Expr, base: Expr) -> Expr:
    """The infinite product (start; base), by which the finite ones are quotients."""
    start, (q, step) = opened(start), _root_of(abs(base)) if base.is_Rational else base.as_base_exp()
    number = abs(start.as_coeff_Mul()[0])
    is_number = q.is_Rational and q != 1 and number != 0
    shift = floor(S(multiplicity(q.p, number) if is_number else start.as_powers_dict().get(q, 0)) / step)
    start /= base**shift
    steps = Mul(*(1 - start * base**k or 1 for k in range(min(shift, 0), max(shift, 0))))
    return unknown(Function("endless")(closed(start), base)) * steps ** (-1 if shift > 0 else 1)


def _is_root(symbol: Symbol) -> bool:
    return closed(symbol).as_base_exp()[1] == S.Half


def _factored(value: Expr) -> Expr:
    field = field_of([value])
    return field.to_sympy(field(value))


@lru_cache(maxsize=5_000)
def _reduced(value: Expr) -> Expr:
    """In lowest terms and in unknowns, with no square root below the line."""
    found = _factored(opened(value))
    for root in sorted(filter(_is_root, found.free_symbols), key=lambda each: each.dummy_index):
        top, bottom = fraction(found)
        mirror = bottom.xreplace({root: -root}) if bottom.has(root) else S.One
        parts = [expand(each * mirror).xreplace({root: _meanings[root]}) for each in (top, bottom)]
        found = _factored(opened(parts[0]) / opened(parts[1]))
    return found


def simplified(value: Expr) -> Expr:
    """A product of irreducible factors. What is 0 comes out as 0.

    >>> from sympy.abc import n, q
    >>> simplified((q ** (2 * n + 1) - q) / (q**n + 1) - q ** (n + 1))
    -q
    """
    return closed(_reduced(value))


def is_zero(value: Expr) -> bool:
    """The same as ``simplified(value) == 0``, but quick on a long value that is not."""
    whole = opened(value)
    if any(_is_root(each) for each in whole.free_symbols):
        return simplified(value) == 0
    return not field_of([whole])(whole)


def factors(value: Expr) -> tuple[Rational, Factors]:
    """A number, and the irreducible factors in unknowns, with their exponents."""
    number, rest = _reduced(value).as_coeff_Mul()
    pairs = (each.as_base_exp() for each in Mul.make_args(rest) if each != 1)
    return number, [(base, int(exponent)) for base, exponent in pairs]


def moving(value: Expr, index: Symbol) -> dict[Expr, Expr]:
    """The index and the unknowns of an opened formula that depend on it, with their meanings."""
    return {each: closed(each) for each in value.free_symbols if closed(each).has(index)}


def tidy(value: Expr, parity: str | None = None) -> Expr:
    """A formula as a reader expects it: 1 - a q^(n+1), one power of each base, and N in place of 2j + 1."""
    if value.is_Atom:
        return value
    if not (value.is_Mul or value.is_Pow):
        parts = (tidy(each, parity) for each in value.args)
        return (
            _with_N(Add(*parts), parity) if value.is_Add else value.func(*(_with_N(x, parity) for x in parts))
        )
    number, rest = value.as_coeff_Mul()
    powers: dict[Expr, Expr] = {}
    for base, exponent in (each.as_base_exp() for each in Mul.make_args(rest)):
        for inner, times in _split(base) if not exponent.is_Rational or exponent.is_Integer else [(base, 1)]:
            powers[inner] = expand(powers.get(inner, S.Zero) + times * exponent)
    constant = powers.get(S.NegativeOne, S.Zero).as_coeff_Add()[0]
    if constant.is_odd:
        number, powers[S.NegativeOne] = -number, powers[S.NegativeOne] - constant
    flippable = (x for x, e in powers.items() if e.is_odd and e.is_Integer and _is_difference(x))
    if number < 0 and (base := next(flippable, None)) is not None:
        number, powers[-base] = -number, powers.pop(base)
    whole = Mul(*(_raised(base, exponent, parity) for base, exponent in powers.items()))
    return Mul(number, whole, evaluate=False) if whole.is_Add and abs(number) != 1 else number * whole


def _is_difference(base: Expr) -> bool:
    signs = {each.could_extract_minus_sign() for each in base.args}
    return base.is_Add and True in signs and all(each.exp.is_Integer for each in base.atoms(Pow))


def _split(base: Expr) -> list[tuple[Expr, Expr | int]]:
    if base.is_Rational:
        return [_root_of(abs(base)), (S.NegativeOne, int(bool(base < 0)))]
    if base.is_Mul or base.is_Pow:
        pairs = (each.as_base_exp() for each in Mul.make_args(base))
        return [(inner, times * exponent) for each, exponent in pairs for inner, times in _split(each)]
    return [(base, 1)] if (unit := _unit(base)) == 1 else [(expand(base / unit), 1), *_split(unit)]


def _raised(base: Expr, exponent: Expr, parity: str | None) -> Expr:
    if base == -1 and all(x.is_Integer for x in exponent.as_coefficients_dict().values()):
        exponent = Add(*(term for term, x in exponent.as_coefficients_dict().items() if x % 2))
    is_triangular = exponent.is_Add and any(x.q > 1 for x in exponent.as_coefficients_dict().values())
    return tidy(base, parity) ** (factor(exponent) if is_triangular else _with_N(exponent, parity))


def _unit(base: Expr) -> Expr:
    """The term by which a binomial in q^n is divided, so that it starts with 1."""

    def indices(term: Expr) -> list[str]:
        return [x.name for each in term.atoms(Pow) for x in each.exp.free_symbols]

    if not (base.is_Add and len(base.args) == 2 and any(map(indices, base.args))):
        return S.One
    return min(base.args, key=lambda term: (bool(set(indices(term)) - {"N", "j"}), term != 1, str(term)))


def _with_N(value: Expr, parity: str | None) -> Expr:
    slope = value.coeff(j) if isinstance(value, Expr) else S.Zero
    if parity is None or not (slope.is_Integer and slope.is_even and slope):
        return value
    return value + slope / 2 * (N - 2 * j - int(parity == "odd"))
