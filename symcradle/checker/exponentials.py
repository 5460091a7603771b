"""exp, log and powers with real exponents as values."""

from fractions import Fraction

from .constants import IMAGINARY
from .powers import Powers, exponential_of
from .signs import NotReal, may_be_complex, per_region
from .terms import Term
from .values import Atom, NoRule, Value, as_term, as_value, atom, expanded, product, symbols_of, total


def is_log(factor: object) -> bool:
    return isinstance(factor, Atom) and factor.kind == "log"


class Exponentials(Powers):
    @per_region
    def real_power(self, base: Value, exponent: Value) -> Value:
        """0 is no base, since its powers jump where the exponent is 0."""
        if self.sign(base) <= 0:
            raise NoRule("the base of a power with a real exponent is not positive")
        return self.exp(exponent * self.log(base))

    @per_region
    def log(self, x: Value) -> Value:
        """The sum of the logarithms of its factors."""
        if self.sign(x) <= 0:
            raise NotReal("it has the logarithm of a number that is not positive")
        return total(self.log_of_factor(each) * Value(e) for each, e in self.sizes(x))

    def log_of_factor(self, x: Value) -> Value:
        factors = [f for f in x.factors if not (isinstance(f, Atom) and f.kind == "power" and f.degree > 1)]
        for symbol in (each for each in factors if isinstance(each, Atom) and len(factors) == 1):
            match symbol.kind, symbol.data:
                case "exp" | "fine exp", exponent:
                    return exponent
                case "root" | "radical", radicand:
                    return self.log(radicand) * Value(Fraction(1, symbol.degree))
                case "power", (base, monomial) if all(map(str.isidentifier, monomial)):
                    return self.log(self.absolute(base)) * as_value({monomial: 1})
        return atom("log", Term("log", as_term(x)), x)

    @per_region
    def exp(self, exponent: Value) -> Value:
        """With one factor for each term of the exponent. Its integer variables make it a power."""
        below = Value(1, {factor: -e for factor, e in exponent.factors.items() if e < 0})
        parts = []
        for monomial, x in expanded(exponent * below).items() if exponent else ():
            unit = as_value({monomial: 1}) / below
            if IMAGINARY.factors.keys() <= unit.factors.keys():
                parts.append(self.exp_i(unit * Value(x) / IMAGINARY))
                continue
            if any(may_be_complex(f) or any("[" in s for s in symbols_of(f)) for f in unit.factors):
                raise NoRule("an exponent may not be real")
            counts = {
                f: e for f, e in unit.factors.items() if type(f) is str and f not in self.reals and e > 0
            }
            index = tuple(sorted(name for name, e in counts.items() for _ in range(e)))
            rest = unit / Value(1, counts)
            if list(rest.factors.values()) == [1] and is_log(symbol := next(iter(rest.factors))):
                parts.append(self.power(symbol.data, {index: x}))
            else:
                parts.append(self.power(exponential_of(rest, x), {index: 1}))
        return product(parts)
