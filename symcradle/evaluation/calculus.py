"""The value at a point of a formula with derivatives, limits, integrals or series that do not end."""

from dataclasses import replace
from itertools import count

import sympy
from sympy import Dummy, Expr, Integer, Poly, S, gamma

from symcradle.evaluation.balls import Ball, EndlessProduct
from symcradle.evaluation.expansions import DEPTH, Rest, expansion, h, limit_of
from symcradle.evaluation.flaws import Inconclusive, NoCase, NoLimit, NotReal, NotWhole, Outside, Undefined
from symcradle.evaluation.functions import call, combined, is_zero, sign_of, whole
from symcradle.evaluation.integrals import integral
from symcradle.evaluation.points import Evaluation, Point
from symcradle.evaluation.tails import endless_product, endless_sum
from symcradle.language import tree
from symcradle.language.from_sympy import tree_of
from symcradle.language.tree import INFINITY, Node
from symcradle.qseries import stop_of

_JUMPS = (sympy.floor, sympy.Max, sympy.Min, Ball)
_HIGHEST_ORDER, _LOOKED_AT = 30, 7


class Calculus(Evaluation):
    """A bound variable is a symbol until its operation is done.

    If a letter has the value ``h``, a series in it is given by its first terms and a ``Rest``.
    """

    def value(self, node: Node, at: Point) -> Expr:
        match node:
            case tree.Call(function="oo"):
                return S.Infinity
            case tree.Call(function="rf" | "binomial" | "qrf"):
                return _counted(node.function, [self.value(each, at) for each in node.arguments])
            case tree.Derivative():
                return self._derivative(node, at)
            case tree.Limit():
                return self._limit(node, at)
            case tree.Integral():
                first, last = self.value(node.first, at), self.value(node.last, at)
                term = self._general(node, x := Dummy("x", real=True), at)
                if term.has(h) or first.free_symbols or last.free_symbols:
                    raise Inconclusive
                return integral(term, x, first, last)
            case tree.SumOrProduct() if INFINITY in (*node.last.walk(), *node.first.walk()):
                return self._endless(node, at)
        return super().value(node, at)

    def holds(self, condition: Node, at: Point) -> bool:
        """In a limit, a condition need only hold in the end, as n <= N does."""
        if isinstance(condition, tree.Compare):
            gap = self.value(condition.left - condition.right, at)
            if gap.free_symbols == {h}:
                way = tree.number(sign_of(expansion(gap).leading()[1]))
                return super().holds(tree.Compare(way, condition.relation, tree.ZERO), at)
        if isinstance(condition, tree.Is) and condition.word == "index":
            return self.value(condition.subject, at).has(h) or super().holds(condition, at)
        return super().holds(condition, at)

    def _general(self, node: tree.Binder, symbol: Expr, at: Point) -> Expr:
        """The term of a binder, with a symbol in its variable."""
        try:
            found = self.value(node.term, {**at, node.variable.name: symbol})
        except (NotWhole, Outside, NoCase):  # these ask for a number
            raise Inconclusive from None
        if found.has(S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity):
            raise Inconclusive
        return found

    def _raised(self, base: Expr, exponent: Expr) -> Expr:
        if not (base.free_symbols or exponent.free_symbols):
            is_complex = base.has(S.ImaginaryUnit) or exponent.has(S.ImaginaryUnit)
            return base**exponent if is_complex and not is_zero(base) else super()._raised(base, exponent)
        if base == 0 and exponent.free_symbols:
            raise Inconclusive
        return base**exponent

    def _derivative(self, node: tree.Derivative, at: Point) -> Expr:
        order, point = (
            whole(self.value(node.order, at), "the order of a derivative"),
            self.value(node.point, at),
        )
        if order < 0:
            raise Undefined("has a derivative of negative order")
        there = self.value(node.term, {**at, node.variable.name: point})
        if order == 0:
            return there
        term = self._general(node, x := Dummy("x", real=True), at)
        if order > _HIGHEST_ORDER or any(each.has(x) for each in term.atoms(*_JUMPS)):
            raise Inconclusive
        kinks = (each.args[0].xreplace({x: point}) for each in term.atoms(sympy.Abs) if each.has(x))
        if any(sign_of(each) == 0 for each in kinks):
            if order > 1:
                raise Inconclusive
            slopes = [limit_of((term.xreplace({x: point + way * h}) - there) / (way * h)) for way in (1, -1)]
            return _common(slopes, "has a derivative at a kink")
        for _ in range(order):
            term = term.diff(x)
        if term.has(sympy.Derivative) or (found := term.xreplace({x: point})).has(S.NaN, S.ComplexInfinity):
            raise Inconclusive
        return found

    def _limit(self, node: tree.Limit, at: Point) -> Expr:
        point, found = self.value(node.point, at), []
        if any(each.free_symbols for each in at.values()):
            raise Inconclusive
        ways = [way for way, side in ((1, "+"), (-1, "-")) if node.side in ("", side)]
        for near in [sympy.sign(point) / h] if point.is_infinite else [point + way * h for way in ways]:
            term = self._general(node, near, at)
            if node.is_discrete and term.has(sympy.sin, sympy.cos):
                raise Inconclusive
            try:
                found.append(limit_of(term))
            except NotReal:  # then it is taken from the other side alone
                continue
        if not found:
            raise NotReal
        return _common(found, "has a limit that does not exist")

    def _series(self, node: tree.Series, at: Point) -> Expr:
        upper, lower = ([self.value(p, at) for p in row] for row in (node.upper, node.lower))
        q, z = node.base and self.value(node.base, at), self.value(node.argument, at)
        if node.last == INFINITY and any(_ends(p, q) for p in lower):
            raise Undefined("divides by zero")
        if node.last not in (None, INFINITY) or any(_ends(p, q) for p in upper):
            return super()._series(replace(node, last=None) if node.last == INFINITY else node, at)
        if node.last is None:
            if any(p.free_symbols for p in upper):
                raise Inconclusive
            return super()._series(node, at)
        excess = len(lower) + 1 - len(upper)
        if q is None and (z.free_symbols or excess > 0 or (excess == 0 and abs(z) != 1)):
            return sympy.hyper(upper, lower, z)
        k = tree.fresh({*at, *node.names})
        name, base = ("qrf", (node.base,)) if node.base else ("rf", ())
        factors: list[Node] = [tree.Call(name, (p, *base, k)) for p in node.upper]
        factors += (tree.ONE / tree.Call(name, (p, *base, k)) for p in (*node.lower, node.base or tree.ONE))
        if node.base and excess:
            pairs = k * (k - 1) * tree_of(S.Half * excess)
            factors += [tree.Pow(tree.number(-1), k * excess), tree.Pow(node.base, pairs)]
        term = tree.Mul((*factors, tree.Pow(node.argument, k)))
        return self._endless(tree.SumOrProduct("Sum", k, tree.ZERO, INFINITY, term), at) if z != 0 else S.One

    def _endless(self, node: tree.SumOrProduct, at: Point) -> Expr:
        name, first = node.variable.name, self.value(node.first, at)
        if first is S.NegativeInfinity:
            last = self.value(node.last, at)
            back = replace(node, last=INFINITY, term=tree.substituted(node.term, {name: -node.variable}))
            if last is not S.Infinity:
                return self._endless(replace(back, first=tree_of(-last)), at)
            halves = [
                self._endless(replace(x, first=y), at) for x, y in ((node, tree.ZERO), (back, tree.ONE))
            ]
            return combined(sympy.Add if node.operator == "Sum" else sympy.Mul, halves)
        start, k = whole(first, "the end of a range"), Dummy("k", integer=True, positive=True)

        def term(place: int) -> Expr:
            self._allowance.spend(1)
            return self.value(node.term, {**at, name: Integer(start + place)})

        if node.operator == "Product":
            return endless_product(
                self._general(node, k + start, at).xreplace({k: (plain := Dummy())}), plain
            )
        if not any(each.has(h) for each in at.values()):
            for place in range(_LOOKED_AT):  # a term with no value tells more than the general one
                term(place)
            return endless_sum(self._general(node, k + start, at), k, term)
        power = self._least_power(node, k + start, at)
        if min(Poly(power, k).all_coeffs()[:-1], default=-1) < 0:
            raise Inconclusive
        length = next(x for x in count() if x > 8 * DEPTH or power.subs(k, x) >= power.subs(k, 0) + DEPTH - 2)
        return sympy.Add(*map(term, range(length))) + Rest(h, power.subs(k, length))

    def _least_power(self, node: tree.SumOrProduct, k: Expr, at: Point) -> Expr:
        """A power of h that divides the term, as a polynomial in its index."""
        name, found, factors = node.variable.name, S.Zero, [node.term]
        small = {each for each, x in at.items() if x.free_symbols} - {name}
        inner = {**at, name: k}

        def start(part: Node) -> Expr:
            if name in part.names | self.glossary.hidden(part):
                raise Inconclusive
            return expansion(self.value(part, at)).start

        while factors:
            match factor := factors.pop():
                case _ if small.isdisjoint(factor.names | self.glossary.hidden(factor)):
                    continue
                case tree.Mul():
                    factors += factor.factors
                case (
                    tree.Pow(base=tree.Call(function="qrf", arguments=(x, q, _)))
                    | tree.Call(function="qrf", arguments=(x, q, _))
                ):
                    if not (start(x) > 0 and start(q) == 0):
                        raise Inconclusive
                case tree.Pow() if small.isdisjoint(factor.exponent.names):
                    found += start(factor.base) * self.value(factor.exponent, inner)
                case _:
                    found += start(factor)
        if (
            not all(x.is_Rational for x in found.expand().as_coefficients_dict().values())
            or not found.is_polynomial()
        ):
            raise Inconclusive
        return found


def _ends(parameter: Expr, q: Expr | None) -> bool:
    if parameter.free_symbols or (q is not None and q.free_symbols):
        return False
    return bool(parameter.is_Integer and parameter <= 0) if q is None else stop_of(parameter, q) is not None


def _common(values: list[Expr], flaw: str) -> Expr:
    """The limit from both sides."""
    first, last = values[0], values[-1]
    if first != last and (first.is_infinite or last.is_infinite or not is_zero(first - last)):
        raise NoLimit(flaw)
    return first


def _counted(function: str, values: list[Expr]) -> Expr:
    """A product whose length may be infinite, or a large integer that is not known."""
    x, *base, length = values
    if length is S.Infinity and base:
        return EndlessProduct(x, *base)
    if not length.free_symbols:
        return call(function, *values)
    if base and not _ends(x, *base):
        return EndlessProduct(x, *base) / EndlessProduct(x * base[0] ** length, *base)
    if function == "rf" and not _ends(x, None):
        return gamma(x + length) / gamma(x)
    if function == "binomial" and x.free_symbols:
        return gamma(x + 1) / gamma(length + 1) / gamma(x - length + 1)
    if function == "binomial" and not _ends(-x, None):
        return S.NegativeOne**length * gamma(length - x) / gamma(-x) / gamma(length + 1)
    raise Inconclusive
