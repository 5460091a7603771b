"""Cut an expression into chunks that each fit a given width, and that read together as the same value."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, zip_longest
from math import inf

from sympy import Abs, Add, Basic, Expr, Piecewise, Product, Rel, RisingFactorial, Sum, factorial

from symcradle.numbers.special import TerminatingSeries
from symcradle.numbers.text import digits
from symcradle.output import ordering
from symcradle.output.latex import measure
from symcradle.output.latex.chunks import OPERATOR, Chunk, digit_rows, formula, joined, pack, split
from symcradle.output.latex.conditions import of_cases
from symcradle.output.latex.printer import RELATIONS, Printer, bracket, cases
from symcradle.output.ordering import Factor, Fraction
from symcradle.qseries import qrf

_BRACKET = 8.0
_INDENT = 12.0  # \quad, and the margin of `aligned`
_FRACTION = 4.5  # what a fraction adds to its longer side
_SHORT = 45.0  # nothing is gained by breaking less than this
_FUNCTIONS = ("sin", "cos", "tan", "exp", "log", "sinh", "cosh")


def rows(lines: list[list[Chunk]], head: str = "") -> list[str]:
    """Packed lines as the rows of an alignment, with ``head`` before the alignment point.

    A single row has no alignment point.
    """
    first, *others = map(joined, lines)
    if not others:
        return [f"{head} {first}".lstrip()]
    return [f"{head} &{first}".lstrip(), *(rf"&\quad {line}" for line in others)]


def aligned(lines: list[str], separator: str = " ") -> str:
    """Rows in an ``aligned`` environment."""
    return separator.join((r"\begin{aligned}", rf" \\{separator}".join(lines), r"\end{aligned}"))


@dataclass(frozen=True)
class Breaker:
    """Breaks formulas for a display, or with ``inline`` for a paragraph or a cell, where fractions
    that are too wide get a slash."""

    printer: Printer
    width: float = inf
    inline: bool = False

    def chunks(self, expr: Basic, room: float | None = None) -> list[Chunk]:
        """The chunks of an expression. One that fits is a single chunk."""
        # However deep the nesting, something must be left to write in.
        room = self.width if room is None else max(room, 0.6 * self.width)
        whole = formula(self.printer.tex(expr))
        if whole.width <= max(room, _SHORT):
            return [whole]
        if isinstance(expr, Rel):
            right = self.chunks(expr.rhs, room - OPERATOR)
            return self.chunks(expr.lhs, room) + self._around(f"{RELATIONS[expr.rel_op]} ", right)
        if isinstance(expr, Add):
            return self._sum(expr, room)
        if expr.is_Integer:
            return self._integer(expr.p, room)
        if (expr.is_Mul or expr.is_Pow or expr.is_Rational) and expr.is_commutative:
            return self._product(expr, room)
        if isinstance(expr, Piecewise):
            return [self._cases(expr, room)]
        if isinstance(expr, TerminatingSeries):
            return self._series(expr, room)
        return self._call(expr, room) or split(whole.tex, room)

    def _series(self, series: TerminatingSeries, room: float, power: str = "") -> list[Chunk]:
        """In two rows of ordinary or of small type or, if neither fits, as a sum, which can be broken."""
        for style in ("matrix", "smallmatrix"):
            tex = self.printer.series(series, style)
            chunk = formula(bracket(tex) + power if power else tex)
            if chunk.width <= room:
                return [chunk]
        return self._bracketed(series.as_sum(), room, after=power)

    def _call(self, expr: Basic, room: float) -> list[Chunk]:
        if isinstance(expr, Sum | Product):
            summand = (self.chunks if expr.function.is_Mul else self._bracketed)(expr.function, room)
            return [formula(self.printer.operator(expr)), *summand]
        if isinstance(expr, RisingFactorial):
            length = f"_{{{self.printer.tex(expr.args[1])}}}"
            return self._bracketed(expr.args[0], room, after=length, shape="()")
        if isinstance(expr, qrf):
            base, length = map(self.printer.tex, expr.args[1:])
            start = self.chunks(expr.args[0], room - 2 * _BRACKET - measure.width(f"; {base}_{{{length}}}"))
            return self._enclosed(self._around("", start, f"; {base}"), f"_{{{length}}}")
        if isinstance(expr, factorial):
            return self._bracketed(expr.args[0], room, after="!", shape="()")
        if isinstance(expr, Abs):
            return self._bracketed(expr.args[0], room, shape="||")
        if expr.is_Function and (name := expr.func.__name__) in _FUNCTIONS:
            return self._around(f"\\{name}", self._bracketed(expr.args[0], room - 20, shape="()"))
        return []

    def _around(self, before: str, chunks: list[Chunk], after: str = "") -> list[Chunk]:
        """Attach something to either end, or set it apart if it would overfill the chunk."""
        chunks = list(chunks)
        if before:
            first = formula(before + chunks[0].tex)
            chunks[:1] = [first] if first.width <= self.width else [formula(before), chunks[0]]
        if after:
            last = chunks[-1]._replace(
                tex=chunks[-1].tex + after, width=chunks[-1].width + measure.width(after)
            )
            fits = last.width + OPERATOR * bool(last.lead) <= self.width
            chunks[-1:] = [last] if fits else [chunks[-1], formula(after)]
        return chunks

    def _enclosed(self, chunks: list[Chunk], after: str = "", shape: str = "()") -> list[Chunk]:
        tall = not self.inline and any(r"\frac" in chunk.tex or r"\begin" in chunk.tex for chunk in chunks)
        size = r"\bigg" if tall else r"\big"
        return self._around(f"{size}l{shape[0]}", chunks, f"{size}r{shape[1]}{after}")

    def _bracketed(self, expr: Expr, room: float, after: str = "", shape: str = "()") -> list[Chunk]:
        return self._enclosed(self.chunks(expr, room - 2 * _BRACKET - measure.width(after)), after, shape)

    def _sum(self, total: Add, room: float) -> list[Chunk]:
        chunks, was_broken = [], False
        for sign, term in self.printer.signed_terms(total):
            tex = self.printer.term(term)
            parts = [formula(sign + tex)]
            if parts[0].width > room:
                is_bare = tex == self.printer.tex(term) and not term.is_Integer
                parts = (self.chunks if is_bare else self._bracketed)(term, room - OPERATOR)
                parts = self._around(sign, parts)
            is_broken = len(parts) > 1 and not self.inline
            chunks += [parts[0]._replace(fresh=is_broken or was_broken), *parts[1:]]
            was_broken = is_broken
        return chunks

    def _integer(self, number: int, room: float) -> list[Chunk]:
        """Digits run on in a paragraph. In a display a line break means a product, so there each row
        carries its power of ten."""
        text = digits(abs(number))
        if self.inline:
            chunks = [formula(row)._replace(glue="") for row in digit_rows(text, room - 8 * (number < 0))]
            return self._around("-" * (number < 0), chunks)
        chunks, place = [], len(text)
        for row in digit_rows(text, room - measure.width(rf"{{}} + 1 \cdot 10^{{{place}}}")):
            place -= len(row)
            sign = ("- " if number < 0 else "+ ") if chunks else "-" * (number < 0)
            if row := row.lstrip("0"):
                chunks.append(formula(sign + row + rf" \cdot 10^{{{place}}}" * (place > 0)))
        return chunks

    def _product(self, product: Expr, room: float) -> list[Chunk]:
        negative, fractions = ordering.fractions(product)
        if self.inline:
            top, bottom = (
                [factor for row in side for factor in row] for side in zip(*fractions, strict=True)
            )
            chunks = self._in_line(top, room - _BRACKET * negative)
            if bottom:
                under = self._in_line(bottom, room - 2 * _BRACKET)
                chunks += self._around(r"\big/", self._enclosed(under) if len(bottom) > 1 else under)
        else:
            room -= OPERATOR
            chunks = self._multiplied([part for each in fractions for part in self._fraction(each, room)])
        return self._around("-" * negative, chunks)

    def _in_line(self, factors: list[Factor], room: float) -> list[Chunk]:
        return self._multiplied([self._factor(factor, room) for factor in factors]) or [formula("1")]

    def _multiplied(self, parts: list[list[Chunk]]) -> list[Chunk]:
        chunks: list[Chunk] = []
        for first, *others in parts:
            if chunks:
                glue = self.printer.times(first.tex, wide=first.tex.startswith(r"\frac"))
                fresh = bool(others) and not self.inline
                first = first._replace(glue=glue, lead="" if self.inline else r"\times ", fresh=fresh)
            chunks += [first, *others]
        return chunks

    def _factor(self, factor: Factor, room: float) -> list[Chunk]:
        whole, (base, exponent) = formula(self.printer.factor(factor)), factor
        if whole.width <= max(room, _SHORT):
            return [whole]
        if exponent != 1:
            power = f"^{{{self.printer.exponent(exponent)}}}"
            if isinstance(base, TerminatingSeries):
                return self._series(base, room, power)
            return self._bracketed(base, room, after=power)
        if whole.tex != self.printer.tex(base) or (base.is_Integer and not self.inline):
            return self._bracketed(base, room)
        return self.chunks(base, room)

    def _fraction(self, fraction: Fraction, room: float) -> Iterator[list[Chunk]]:
        """A fraction as a product of narrower ones. A factor too wide for any of them follows on its own."""
        whole = formula(self.printer.fraction(fraction, last=False))
        if whole.width <= room:
            yield [whole]
            return
        if not fraction.bottom:
            yield from (self._factor(factor, room) for factor in fraction.top)
            return
        wide = {f for side in fraction for f in side if self._span(f) > room}
        top, bottom = (self._dealt([f for f in side if f not in wide], room) for side in fraction)
        for over, under in zip_longest(top, bottom):
            yield [formula(self.printer.fraction(Fraction(over or [], under or []), last=False))]
        yield from (self._factor(f, room) for f in fraction.top if f in wide)
        yield from (self._factor(Factor(f.base, -f.exponent), room) for f in fraction.bottom if f in wide)

    def _span(self, factor: Factor) -> float:
        return measure.width(self.printer.factor(factor)) + _FRACTION

    def _dealt(self, factors: list[Factor], room: float) -> list[list[Factor]]:
        """Factors in the fewest rows that fit, and those about equally long."""
        chunks = [formula(self.printer.factor(factor)) for factor in factors]
        chunks = [chunk._replace(glue=self.printer.times(chunk.tex)) for chunk in chunks]
        room -= _FRACTION
        lines = pack(chunks, room)
        while len(lines) > 1 and room > 0 and len(tighter := pack(chunks, room := room - 8)) == len(lines):
            lines = tighter
        remaining = iter(factors)
        return [list(islice(remaining, len(line))) for line in lines if line]

    def _cases(self, choice: Piecewise, room: float) -> Chunk:
        """Break each value inside its row, after stacking the clauses of any long condition."""
        conditions = [
            " ".join(parts)
            if len(parts) == 1 or measure.width(" ".join(parts)) < room / 4
            else aligned([f"&{part}" for part in parts])
            for parts in of_cases(choice, self.printer.tex)
        ]
        room -= measure.width(cases(("", condition) for condition in conditions))
        inner = Breaker(self.printer, max(room - _INDENT, _SHORT))
        values = []
        for value, _ in choice.args:
            tex = self.printer.tex(value)
            if measure.width(tex) > room:
                tex = aligned(rows(pack(inner.chunks(value), inner.width)))
            values.append(tex)
        return formula(cases(zip(values, conditions, strict=True)))
