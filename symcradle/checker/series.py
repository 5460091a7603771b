"""Formal power series. An equation between two is replaced by that between their coefficients of t^(s + m).

Every function of t is written as a sum to infinity, and every sum as pieces: multiple sums of a factor
without t times a power of t. Only finitely many terms may have one exponent, so no limit is taken.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import reduce
from itertools import count

from .calculus import NOUGHT, UNIT
from .cases import Claim
from .formulas import Library, Reader
from .terms import Term, parse, sum_term
from .values import NoRule, Poly, Value, combine, expanded, poly_term, product, spend, total

EULER = "euler_products"
_ENDLESS = Term("oo")
_MOST_PIECES = 200
_MACLAURIN = {  # the k-th term, for an argument u without a constant term
    "exp": "u**k/factorial(k)",
    "sin": "(-1)**k*u**(2*k + 1)/factorial(2*k + 1)",
    "cos": "(-1)**k*u**(2*k)/factorial(2*k)",
    "atan": "(-1)**k*u**(2*k + 1)/(2*k + 1)",
    "asin": "rf(1/2, k)*u**(2*k + 1)/factorial(k)/(2*k + 1)",
}
_Q_PRODUCTS = {  # for (u; q)_n or (u; q)_oo, and for the reciprocal
    (False, 1): "qrf(q**(-n), q, k)*q**(n*k)*u**k/qrf(q, q, k)",
    (False, -1): "qrf(q**n, q, k)*u**k/qrf(q, q, k)",
    (True, 1): "((-1)**k*q**(k*(k - 1)/2) if -1 < q < 1 else undefined)*u**k/qrf(q, q, k)",
    (True, -1): "(1 if -1 < q < 1 else undefined)*u**k/qrf(q, q, k)",
}


@dataclass(frozen=True)
class Piece:
    """The sum of factor * t^order times the ``powers``, over the ``ranges`` and all ``indices`` >= 0."""

    factor: Term = UNIT
    order: Poly = field(default_factory=dict)
    powers: tuple[tuple[tuple["Piece", ...], Term], ...] = ()  # each is (1 + the sum of some pieces)^exponent
    indices: tuple[str, ...] = ()
    ranges: tuple[Term, ...] = ()  # those of finite sums, the innermost first

    def __mul__(self, other: "Piece") -> "Piece":
        spend(200)
        order, powers = combine((1, self.order), (1, other.order)), self.powers + other.powers
        sums = self.indices + other.indices, self.ranges + other.ranges
        return Piece(self.factor * other.factor, order, powers, *sums)

    @property
    def key(self) -> object:
        """Pieces without sums that have one key are equal."""
        value = rational(self.factor)
        powers = frozenset(
            (_key(base), exponent, self.powers.count((base, exponent))) for base, exponent in self.powers
        )
        return self.factor if value is None else value.key, frozenset(self.order.items()), powers


def _key(pieces: Sequence[Piece]) -> object:
    keys = [each.key for each in pieces]
    return frozenset((each, keys.count(each)) for each in keys)


def rational(term: Term) -> Value | None:
    """A formula of arithmetic alone, with each letter as an unknown."""
    if not term.parts:
        return Value(term.head) if type(term.head) is int else Value(1, {term.head: 1})
    parts = [x for each in term.parts if (x := rational(each)) is not None]
    match term.head if len(parts) == len(term.parts) else None, parts:
        case "+", _:
            return total(parts)
        case "*", _:
            return product(parts)
        case "-", [x]:
            return -x
        case "/", [x] if x:
            return x**-1
        case "**", [x, e] if x and not e.factors and e.number.denominator == 1:
            return x**e.number
    return None


def _polynomial(term: Term) -> Poly:
    value = rational(term)
    if value is None or min(value.factors.values(), default=0) < 0:
        raise NoRule(f"the exponent {str(term)[:60]} is not a polynomial")
    return combine((1, expanded(value))) if value else {}


@dataclass(frozen=True)
class Expansion:
    """About t = 0. ``integers`` grows by the index of each sum, which is taken from the ``fresh`` names."""

    t: str
    library: Library
    integers: set[str]
    fresh: Iterator[str]
    assume: Callable[[str], None]

    def has(self, term: Term, name: str) -> bool:
        """Whether a letter may occur in it, or in a definition that it uses."""
        found = list(term.names)
        for each in found:
            arguments, body = self.library.get(each, ([], NOUGHT))
            found += body.names - {*arguments, *found}
        return name in found

    def pieces(self, term: Term) -> list[Piece]:
        if not self.has(term, self.t):
            return [Piece(term)]
        match term:
            case Term(name, ()) if name == self.t:
                return [Piece(order={(): 1})]
            case Term(str(name), values) if name in self.library:
                arguments, body = self.library[name]
                if name not in body.names and body.head != "arbitrary":
                    return self.pieces(body.substitute(dict(zip(arguments, values, strict=True))))
            case Term("+", parts):
                return [each for part in parts for each in self.pieces(part)]
            case Term("*", parts):
                return reduce(self.times, map(self.pieces, parts))
            case Term("-", (part,)):
                return self.times([Piece(-UNIT)], self.pieces(part))
            case Term("/", (base,)):
                return self.raised(base, -UNIT)
            case Term("sqrt", (base,)):
                return self.raised(base, parse("1/2"))
            case Term("**", (base, exponent)) if not self.has(exponent, self.t):
                return self.raised(base, exponent)
            case Term("if", (then, condition, Term("undefined") as no)) if not self.has(condition, self.t):
                return [replace(x, factor=Term("if", x.factor, condition, no)) for x in self.pieces(then)]
            case Term("if", (then, condition, otherwise)) if not self.has(condition, self.t):
                ways = ((then, condition), (otherwise, Term("not", condition)))
                return [
                    replace(x, factor=Term("if", x.factor, y, NOUGHT))
                    for z, y in ways
                    for x in self.pieces(z)
                ]
            case Term("Sum", (body, Term("()", (Term(str(k), ()), first, last)))):
                return self.summed(body, k, first, last)
            case Term("Derivative", (body, Term(str(x), ()), order, at)) if not self.has(order, self.t):
                if not self.has(at, self.t):
                    return self.termwise(body, x, lambda each: Term("Derivative", each, Term(x), order, at))
                return self.operated(body, x, at, "(-1)**n*rf(-e, n) if n >= 0 else undefined", -order)
            case Term("Integral", (body, Term("()", (Term(str(x), ()), low, high)) as span)):
                if not self.has(Term("+", low, high), self.t):
                    return self.termwise(body, x, lambda each: Term("Integral", each, span))
                if low is NOUGHT:
                    return self.operated(body, x, high, "1/(e + 1) if e > -1 else undefined", UNIT)
            case _:
                return self.function(term)
        raise NoRule(f"{str(term)[:60]} is not known as a power series in {self.t}")

    def function(self, term: Term) -> list[Piece]:
        match term:
            case Term("cis", (u,)):
                return self.pieces(Term("exp", Term("I()") * u))
            case Term("exp", (Term("+", parts),)) if not all(self.has(each, self.t) for each in parts):
                return self.pieces(Term("*", *(Term("exp", each) for each in parts)))
            case Term(str(name), (u,)) if name in _MACLAURIN:
                return self.series(_MACLAURIN[name], u=u)
            case Term("log", (x,)) if not (whole := self.power(self.pieces(x), UNIT)).order:
                found = [Piece(Term("log", whole.factor))]
                for base, exponent in whole.powers:  # log(1 + u) is the sum of (-1)^k u^(k + 1)/(k + 1)
                    later = Term("+", k := self.index(), UNIT)
                    sign = Piece(exponent * (-UNIT) ** k * Term("/", later), indices=(str(k),))
                    found.append(sign * self.power(base, later))
                return found
            case Term("qrf", (u, q, n)):
                return self.q_product(u, q, n, 1)
            case Term("hyper", (Term("[]", upper), Term("[]", lower), z, *last)):
                return self.hyper(upper, lower, (), z, *last)
            case Term("qhyper", (Term("[]", upper), Term("[]", lower), q, z, *last)):
                return self.hyper(upper, lower, (q,), z, *last)
        raise NoRule(f"{str(term)[:60]} is not known as a power series in {self.t}")

    def hyper(
        self, upper: Sequence[Term], lower: Sequence[Term], q: Sequence[Term], z: Term, last: Term = _ENDLESS
    ) -> list[Piece]:
        """``q`` has the base, if there is one."""
        k, name = self.index(), "qrf" if q else "rf"
        above, below = ([Term(name, x, *q, k) for x in row] for row in (upper, (*lower, *(q or [UNIT]))))
        parts = [z**k, *above, *(Term("/", each) for each in below)]
        if q:
            values = {"q": q[0], "k": k, "e": parse(str(len(lower) + 1 - len(upper)))}
            parts.append(parse("(-1)**(e*k)*q**(e*k*(k - 1)/2)").substitute(values))
        return self.summed(Term("*", *parts), str(k), NOUGHT, last)

    def index(self) -> Term:
        self.integers.add(name := next(self.fresh))
        return Term(name)

    def times(self, left: Sequence[Piece], right: Sequence[Piece]) -> list[Piece]:
        if len(left) * len(right) > _MOST_PIECES:
            raise NoRule("its series has too many parts")
        return [x * y for x in left for y in right]

    def series(self, formula: str, **values: Term) -> list[Piece]:
        k = self.index()
        return self.summed(parse(formula).substitute({**values, "k": k}), str(k), NOUGHT, _ENDLESS)

    def q_product(self, u: Term, q: Term, n: Term, way: int) -> list[Piece]:
        if self.has(Term("+", q, n), self.t):
            raise NoRule(f"the base or the length of a q-Pochhammer symbol holds {self.t}")
        if n is _ENDLESS:
            self.assume(EULER)
        return self.series(_Q_PRODUCTS[n is _ENDLESS, way], u=u, q=q, n=n)

    def summed(self, body: Term, k: str, first: Term, last: Term) -> list[Piece]:
        if self.has(Term("+", first, last), self.t) or "oo" in first.names:
            raise NoRule("the range of a sum is not that of a power series")
        new = self.index()
        if last is not _ENDLESS:
            found = self.pieces(body.substitute({k: new}))
            return [replace(each, ranges=(*each.ranges, Term("()", new, first, last))) for each in found]
        if not self.is_integer(first):
            raise NoRule("a sum to infinity does not start at an integer")
        found = self.pieces(body.substitute({k: new if first is NOUGHT else Term("+", new, first)}))
        return [replace(each, indices=(str(new), *each.indices)) for each in found]

    def is_integer(self, exponent: Term) -> bool:
        value = rational(exponent)
        if value is None or min(value.factors.values(), default=0) < 0:
            return False
        return all(
            x.denominator == 1 and self.integers.issuperset(m) for m, x in _polynomial(exponent).items()
        )

    def raised(self, base: Term, exponent: Term) -> list[Piece]:
        """Only a base without sums has any power. Others are taken apart, or multiplied out."""
        value = rational(exponent)
        times = value.number if value is not None and not value.factors else None
        match base:
            case Term("exp", (u,)) if self.is_integer(exponent):
                return self.pieces(Term("exp", u * exponent))
            case Term("*", parts) if self.is_integer(exponent):
                return self.pieces(Term("*", *(Term("**", each, exponent) for each in parts)))
            case Term("/", (part,)) if self.is_integer(exponent):
                return self.raised(part, -exponent)
            case Term("qrf", (u, q, n)) if type(times) is int and -5 < times < 0:
                return reduce(self.times, (self.q_product(u, q, n, -1) for _ in range(-times)))
        found = self.pieces(base)
        if type(times) is int and 0 < times < 5 and any(each.indices or each.ranges for each in found):
            return reduce(self.times, (self.pieces(base) for _ in range(times - 1)), found)
        return [self.power(found, exponent)]

    def power(self, base: Sequence[Piece], exponent: Term) -> Piece:
        """(c t^v (1 + u))^p is c^p t^(v p) (1 + u)^p. If p is no integer, v is 0, or 1 with t > 0."""
        if any(each.indices or each.ranges for each in base):
            raise NoRule("it has a power or the reciprocal of a series")
        if len(base) > 1:
            if any(each.order.keys() - {()} for each in base):
                raise NoRule("the lowest power in a sum is not known")
            low = min(each.order.get((), 0) for each in base)
            first = [each for each in base if each.order.get((), 0) == low]
            if any(each.powers for each in first):
                raise NoRule("the first coefficient of a sum is not known")
            lead = sum_term(each.factor for each in first)
            inverse = Piece(Term("/", lead), combine((-low, {(): 1})))
            rest = tuple(each * inverse for each in base if each.order.get((), 0) > low)
            base = [Piece(lead, combine((low, {(): 1})), ((rest, UNIT),) if rest else ())]
        (whole,) = base
        if whole.order not in ({}, {(): 1}) and not self.is_integer(exponent):
            raise NoRule(f"the sign of {self.t} matters to a root in it")
        order = _polynomial(poly_term(whole.order) * exponent) if whole.order else {}
        powers = tuple((each, own * exponent) for each, own in whole.powers)
        return Piece(whole.factor if exponent is UNIT else whole.factor**exponent, order, powers)

    def flat(self, piece: Piece) -> Piece:
        """By the binomial series, the deepest base first, so that the powers of one base are joined."""
        while piece.powers:
            base = max((each for each, _ in piece.powers), key=_depth)
            own = [exponent for each, exponent in piece.powers if _key(each) == _key(base)]
            others = tuple(each for each in piece.powers if _key(each[0]) != _key(base))
            p, k = sum_term(own), self.index()
            times = parse("binomial(p, k)" if self.is_integer(p) else "(-1)**k*rf(-p, k)/factorial(k)")
            term = Piece(times.substitute({"p": p, "k": k}), indices=(str(k),)) * self.power(base, k)
            piece = replace(piece, powers=others) * term
        return piece

    def termwise(self, body: Term, x: str, operation: Callable[[Term], Term]) -> list[Piece]:
        """An operation on another variable acts on each coefficient."""
        found = list(map(self.flat, self.pieces(body)))
        if x in (self.t, *self.integers) or any(
            self.has(Term("+", poly_term(each.order), *each.ranges), x) for each in found
        ):
            raise NoRule(f"an exponent of {self.t} or a range depends on {x}")
        return [replace(each, factor=operation(each.factor)) for each in found]

    def operated(self, body: Term, x: str, at: Term, formula: str, shift: Term) -> list[Piece]:
        """The body as a series in x, with x^e replaced by formula * at^(e + shift), where n is -shift."""
        if x in self.integers or (x != self.t and self.has(body, self.t)):
            raise NoRule(f"a derivative or integral depends on {self.t} in two ways")
        found = []
        for each in map(self.flat, replace(self, t=x).pieces(body)):
            e = poly_term(each.order)
            times = parse(formula).substitute({"e": e, "n": -shift})
            found.append(
                replace(each, factor=each.factor * times, order={})
                * self.power(self.pieces(at), Term("+", e, shift))
            )
        return found

    def coefficient(self, piece: Piece, exponent: Poly) -> Term:
        """The sum over the indices that give this exponent. It has a value only if the gap is an integer."""
        slopes = {name: piece.order.get((name,), 0) for name in piece.indices}
        rest = {m: x for m, x in piece.order.items() if len(m) != 1 or m[0] not in slopes}
        within = {name for m in rest for name in m}.union(*(each.names for each in piece.ranges))
        if not within.isdisjoint(slopes) or not all(type(x) is int and x > 0 for x in slopes.values()):
            raise NoRule(f"it is no power series in {self.t}, as a sum does not raise the power")
        left, spans = (whole := self.index()), list[Term]()
        *outer, last = sorted(slopes, key=lambda name: -slopes[name]) or [""]
        for name in outer:
            spans.insert(0, Term("()", Term(name), NOUGHT, _quotient(left, slopes[name])))
            left = Term("+", left, -(Term(slopes[name]) * Term(name)))
        if not last:
            term = Term("if", piece.factor, Term("==", left, NOUGHT), NOUGHT)
        else:
            k = _quotient(left, slopes[last])
            condition = Term("<= ==", NOUGHT, left, Term(slopes[last]) * k)
            term = Term("if", piece.factor.substitute({last: k}), condition, NOUGHT)
        gap = poly_term(combine((1, exponent), (-1, rest)))
        return reduce(
            lambda body, span: Term("Sum", body, span),
            (*spans, Term("()", whole, gap, gap), *piece.ranges),
            term,
        )


def _quotient(term: Term, by: int) -> Term:
    return term if by == 1 else Term("floor", term * Term("/", Term(by)))


def _depth(base: Sequence[Piece]) -> int:
    return len(base) + sum(_depth(inner) for each in base for inner, _ in each.powers)


class _Coefficients(Claim):
    def has_pole(self, reader: Reader) -> bool:
        """None is excused, since the expansion may divide where the statement does not."""
        return False


def by_coefficients(claims: Sequence[Claim], t: str, assume: Callable[[str], None]) -> list[Claim]:
    """The claims about the coefficients, for every value of one more integer, which comes last."""
    first = claims[0]
    bodies = (Term("+", body, *map(Term, arguments)) for arguments, body in first.library.values())
    terms = (*(side for each in claims for side in each.sides), *first.conditions, *bodies)
    taken = {*first.integers, *first.reals, *first.library, t}.union(*(each.names for each in terms))
    fresh = (name for place in count() if (name := f"m_{place}") not in taken)
    expansion = Expansion(t, first.library, set(first.integers), fresh, assume)
    if t in (*first.integers, *first.reals, *first.library) or any(
        expansion.has(x, t) for x in first.conditions
    ):
        raise NoRule("the variable of a formal series has a range")
    m, found = str(expansion.index()), list[Claim]()
    for claim in claims:
        sides = [list(map(expansion.flat, expansion.pieces(side))) for side in claim.sides]
        order = next((each.order for side in sides for each in side if each.factor is not NOUGHT), {})
        exponent = {
            monomial: x for monomial, x in order.items() if not expansion.integers.issuperset(monomial)
        }
        exponent = combine((1, exponent), (Fraction(order.get((), 0)) % 1, {(): 1}), (1, {(m,): 1}))
        if not {name for monomial in exponent for name in monomial} <= {*taken, m}:
            raise NoRule("a real exponent moves with the index of a sum")
        coefficients = (
            sum_term(expansion.coefficient(x, exponent) for x in side if x.factor is not NOUGHT)
            for side in sides
        )
        found.append(
            _Coefficients(**vars(replace(claim, sides=tuple(coefficients), integers=(*claim.integers, m))))
        )
    return found
