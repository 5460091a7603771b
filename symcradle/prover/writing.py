"""Write values as the formulas of a certificate."""

from symcradle.checker.products import shifted, symbol_for
from symcradle.checker.values import Atom, Value, raised, written
from symcradle.numbers.ratfunc import RatFunc
from symcradle.prover.algebra import Algebra, Atoms, kept


class Scribe(Algebra):
    def text(self, value: Value) -> str:
        """A formula for a value. Its factorials take in what factors they can, which widens their range."""
        if (terms := self.terms(value)) is None:
            return written(value)
        return " + ".join(sorted(self.term_text(*each) for each in terms.items())) or "0"

    @kept
    def term_text(self, atoms: Atoms, coefficient: RatFunc) -> str:
        rest, parts = self.value(coefficient), []
        for symbol, exponent in sorted(atoms):
            if symbol.kind == "sum":
                parts.append(f"*{raised(self._sum_text(symbol), exponent)}")
            elif symbol.kind not in ("factorial", "reciprocal") or abs(exponent) > 8:
                rest *= Value(1, {symbol: exponent})
            else:
                for _ in range(abs(exponent)):
                    rest, part = self._absorbed(rest, symbol, 1 if exponent > 0 else -1)
                    parts.append(part)
        return written(rest) + "".join(parts)

    def _sum_text(self, symbol: Atom) -> str:
        if isinstance(name := symbol.data[0], str):
            return f"{name}({', '.join(map(self.text, symbol.data[1]))})"
        term, k, last = symbol.data
        return f"Sum({self.text(term)}, ({k}, 0, {last}))"

    def _absorbed(self, rest: Value, symbol: Atom, sign: int) -> tuple[Value, str]:
        (start, length, q), step = symbol.data, -1 if symbol.kind == "reciprocal" else 1
        while True:
            factor = shifted(self.reader.moved(start, length + min(step, 0), q), 1, q)
            self.notice(factor**-1)
            factor = self.value(self.rational(factor))
            own = [f for f in factor.factors if q is None or not isinstance(f, str)]
            if not all(rest.factors.get(f, 0) * sign > 0 for f in own):
                return rest, "*/"[sign * step < 0] + written(symbol_for("factorial", start, length, q))
            rest, length = rest / factor**sign, length + step
