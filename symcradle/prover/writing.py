"""Write values as the terms of a certificate."""

from collections import Counter

from symcradle.checker.products import shifted, symbol_for
from symcradle.checker.sums import over_range
from symcradle.checker.terms import Term, number_term, product_term, sum_term
from symcradle.checker.values import Atom, Value, as_term
from symcradle.numbers.ratfunc import RatFunc
from symcradle.prover.algebra import Algebra, Atoms, kept


class FlintBridge(Algebra):
    def term(self, value: Value) -> Term:
        """A term for a value. Its factorials take in what factors they can, which widens their range."""
        if (terms := self.terms(value)) is None:
            return as_term(value)
        return sum_term(sorted((self.monomial(*each) for each in terms.items()), key=str))

    @kept
    def monomial(self, atoms: Atoms, coefficient: RatFunc) -> Term:
        rest, parts, factorials = self.value(coefficient), [], Counter[Term]()
        for symbol, exponent in sorted(atoms):
            if symbol.kind == "sum":
                parts.append(self._open(symbol) ** exponent)
            elif symbol.kind not in ("factorial", "reciprocal") or abs(exponent) > 8:
                rest *= Value(1, {symbol: exponent})
            else:
                for _ in range(abs(exponent)):
                    rest, factorial, times = self._absorbed(rest, symbol, 1 if exponent > 0 else -1)
                    factorials[factorial] += times
        powers = (Term("**", x, number_term(e)) if e < -1 else x**e for x, e in factorials.items())
        return product_term([as_term(rest), *parts, *powers])

    def _open(self, symbol: Atom) -> Term:
        if isinstance(name := symbol.data[0], str):
            return Term(name, *map(self.term, symbol.data[1]))
        term, k, last = symbol.data
        return over_range("Sum", self.term(term), k, last)

    def _absorbed(self, rest: Value, symbol: Atom, sign: int) -> tuple[Value, Term, int]:
        (start, length, q), step = symbol.data, -1 if symbol.kind == "reciprocal" else 1
        while True:
            factor = shifted(self.reader.moved(start, length + min(step, 0), q), 1, q)
            self.notice(factor**-1)
            factor = self.value(self.rational(factor))
            own = [f for f in factor.factors if q is None or not isinstance(f, str)]
            if not all(rest.factors.get(f, 0) * sign > 0 for f in own):
                return rest, as_term(symbol_for("factorial", start, length, q)), sign * step
            rest, length = rest / factor**sign, length + step
