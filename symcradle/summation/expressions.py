"""Values of the normal form, written back as SymPy expressions."""

from collections.abc import Mapping

from flint import fmpq_mpoly
from sympy import Add, Expr, I, Mul, Rational, S, Sum, exp, factorial, gamma, pi, sqrt

from symcradle.numbers.ratfunc import RatFunc
from symcradle.numbers.special import Pochhammer
from symcradle.numbers.text import rational
from symcradle.summation.hypergeometric import ONE
from symcradle.summation.linear import Linear
from symcradle.summation.regions import Region
from symcradle.summation.terms import Atom, Space, Value


def product(*factors: Expr) -> Expr:
    """Multiply without letting SymPy spread a number over a lone sum."""
    parts = [each for factor in factors for each in Mul.make_args(factor)]
    number = Mul(*(each for each in parts if each.is_Rational))
    body = Mul(*(each for each in parts if not each.is_Rational))
    return Mul(number, body, evaluate=False) if body.is_Add and abs(number) not in (0, 1) else number * body


class Writer:
    """Writes with ``meanings``, which gives an expression for each variable, for use on ``region``."""

    def __init__(self, space: Space, meanings: Mapping[int, Expr], region: Region):
        self.space, self.meanings, self.region = space, meanings, region

    def form(self, form: Linear) -> Expr:
        return Add(Rational(form.constant), *(Rational(k) * self.meanings[slot] for slot, k in form.terms))

    def poly(self, poly: fmpq_mpoly) -> Expr:
        slots = self.space.slots(poly)
        terms = (
            Mul(rational(k), *(self.meanings[slot] ** int(powers[slot]) for slot in slots))
            for powers, k in poly.terms()
        )
        return Add(*terms) if all(self.meanings[slot].is_Atom for slot in slots) else Add(*terms).expand()

    def fraction(self, of: RatFunc) -> Expr:
        """A rational function, factored."""
        factors = []
        for poly, direction in ((of.num, 1), (of.den, -1)):
            content, found = poly.factor()
            factors.append(rational(content) ** direction)
            for factor, times in found:
                factors += [part ** (int(times) * direction) for part in self.poly(factor).primitive()]
        return product(*factors)

    def value(self, value: Value) -> Expr:
        total = Add(*map(self._term, value))
        return total / self.value(value.below) if value.below else total

    def atom(self, atom: Atom) -> Expr:
        match atom.kind:
            case "rising":
                return Pochhammer(*map(self.form, atom.data))
            case "power":
                return self.poly(atom.data[0]) ** self.meanings[atom.data[1]]
            case "tower":
                return self.poly(atom.data[0]) ** self.poly(atom.data[1])
            case "sign":
                return S.NegativeOne ** self.meanings[min(atom.slots)]
            case "root":
                return sqrt(self.value(atom.data))
            case "gamma":
                return gamma(self.form(atom.data))
            case "wave":
                return self.fraction(atom.data)
            case "sequence":
                written, arguments = atom.data
                return written(*map(self.value, arguments))
            case "sum":
                total = atom.data
                return Sum(self.value(total.term), (self.meanings[total.slot], 0, self.form(total.last)))
        return pi

    def _term(self, term: Value) -> Expr:
        monomial, coefficient = term.term
        factors = []
        for atom, exponent in sorted(
            monomial, key=lambda each: repr(each[0].key) if each[0].kind == "rising" else ""
        ):
            if atom.kind == "rising":
                x, length = atom.data
                length, coefficient = self._absorb(x, length, int(exponent), coefficient)
                symbol = (
                    factorial(self.form(length)) if x == ONE else Pochhammer(self.form(x), self.form(length))
                )
                factors.append(symbol ** int(exponent))
            elif atom.kind in ("unit", "wave"):
                factors.append(exp(I * Rational(exponent) * self.atom(atom)))
            elif atom.kind == "sign" and exponent != 1:
                factors.append(exp(I * pi * Rational(exponent) * self.meanings[min(atom.slots)]))
            else:
                factors.append(self.atom(atom) ** int(exponent))
        return product(self.fraction(coefficient), *factors)

    def _absorb(
        self, x: Linear, length: Linear, exponent: int, coefficient: RatFunc
    ) -> tuple[Linear, RatFunc]:
        """Lengthen or shorten (x)_length for as long as that takes factors out of the coefficient.

        A divisor keeps a length of at least 0, since n/n! has a value at n = 0 and 1/(n - 1)! has none.
        """
        for shift in (1, -1):
            while shift > 0 or exponent > 0 or self.region.bounds(length)[0] >= 1:
                factor = RatFunc(self.space.poly(x + length + min(shift, 0)))
                simpler = coefficient / factor ** (shift * exponent)
                if _degree(simpler) >= _degree(coefficient):
                    break
                length, coefficient = length + shift, simpler
        return length, coefficient


def _degree(of: RatFunc) -> int:
    return int(of.num.total_degree() + of.den.total_degree())
