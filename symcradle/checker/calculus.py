"""Derivatives, from term to term, and the open form of a term that the rules of calculus start from.

Names and heads that are not ASCII belong to these rules. No certificate can hold one.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from .signs import ARBITRARY
from .terms import Term, number_term, product_term, sum_term
from .values import NoRule, spend

Library = dict[str, tuple[list[str], Term]]  # a letter -> its arguments and its formula
Names = Mapping[str, Term]
GUARDED = "⊢"  # of two parts: the second, where the first has a value
FALLEN = "∂"  # of u, p and j: the j-th derivative of u^p with respect to u
END = "⊣"  # of a list of upper parameters, and a base if there is one: the last index of their series
UNDEFINED, NOUGHT, UNIT = Term("undefined"), Term(0), Term(1)
ITERATED = 8  # a derivative up to this order is taken step by step


def summed(term: Term, k: Term, last: Term, first: Term = NOUGHT) -> Term:
    return Term("Sum", term, Term("()", k, first, last))


def minus(left: Term, *right: Term) -> Term:
    return Term("+", left, *(Term("-", each) for each in right))


def counted(term: Term, count: Term) -> Term:
    """It has no value unless the count is an integer >= 0."""
    return Term("if", Term(GUARDED, Term("rf", UNIT, count), term), Term(">=", count, NOUGHT), UNDEFINED)


def degree_in(term: Term, x: str) -> int | None:
    """A bound for its degree, if it is written as a polynomial."""
    if x not in term.names or not term.parts:
        return int(x in term.names)
    degrees = [each for part in term.parts if (each := degree_in(part, x)) is not None]
    match term:
        case Term("+" | "-" | "*", parts) if len(degrees) == len(parts):
            return sum(degrees) if term.head == "*" else max(degrees)
        case Term("**", (_, Term(int(power)))) if len(degrees) == 2:
            return degrees[0] * power
    return None


@dataclass
class Opening:
    """Writes out the definitions, series and derivatives that hold a variable of calculus.

    Each bound variable gets a name of its own, so that none can be mistaken for another.
    """

    library: Library
    moving: set[str] = field(default_factory=set)
    count: int = 0

    def fresh(self) -> Term:
        self.count += 1
        return Term(f"ξ{self.count}")

    def bound(self, body: Term, x: Term, names: Names, top: Names) -> tuple[Term, str]:
        """The open body and its variable, which is bound in the definitions too."""
        if x.parts or not x.names:
            raise NoRule("a variable is expected")
        self.moving.add(new := str(self.fresh()))
        return self.opened(body, {**names, str(x): Term(new)}, {**top, str(x): Term(new)}), new

    def moves(self, *terms: Term) -> bool:
        return any(not self.moving.isdisjoint(each.names) for each in terms)

    def opened(self, term: Term, names: Names, top: Names) -> Term:
        """``names`` has a term for each letter in scope, and ``top`` for each that a definition may hold."""
        spend(20)
        match term:
            case Term(str(name), ()) if name in names:
                return names[name]
            case Term(str(name), parts) if name in self.library:
                return self.letter(name, [self.opened(each, names, top) for each in parts], top)
            case Term("Sum" | "Product", (body, Term("()", (Term(str(k), ()), *ends)))):
                span = Term("()", new := self.fresh(), *(self.opened(each, names, top) for each in ends))
                return Term(term.head, self.opened(body, {**names, k: new}, top), span)
            case Term("Derivative", (body, x, *rest)):
                (inner, y), (order, at) = (
                    self.bound(body, x, names, top),
                    [self.opened(z, names, top) for z in rest],
                )
                return Term(GUARDED, inner, self.higher(inner, y, order)).substitute({y: at})
            case Term("Derivative" | "Integral" | "Limit"):
                raise NoRule("an integral or a limit lies within another operation of calculus")
        whole = Term(term.head, *(self.opened(each, names, top) for each in term.parts))
        return self.series(whole) if whole.head in ("hyper", "qhyper") and self.moves(whole) else whole

    def letter(self, name: str, values: list[Term], top: Names) -> Term:
        found = [name]
        for each in found:
            arguments, body = self.library.get(each, ([], NOUGHT))
            found += sorted(body.names - {*arguments, *found})
        if not self.moves(*values, *(top[each] for each in found if each in top)):
            return Term(name, *values)
        arguments, body = self.library[name]
        if body is ARBITRARY or name in body.names:
            raise NoRule(f"{name} holds a variable of calculus, and has no explicit formula")
        return self.opened(body, {**top, **dict(zip(arguments, values, strict=True))}, top)

    def series(self, term: Term) -> Term:
        """As a sum. Only a parameter that stays fixed may end it."""
        (upper, lower, *rest), k = term.parts, self.fresh()
        base = [rest.pop(0)] if term.head == "qhyper" else []
        if upper.head != "[]" or lower.head != "[]" or len(rest) not in (1, 2):
            raise NoRule("a series has the wrong arguments")
        rows = (upper.parts, (*lower.parts, *(base or [UNIT])))
        above, below = ([Term("qrf" if base else "rf", x, *base, k) for x in row] for row in rows)
        if base and (excess := len(below) - len(above)):
            pairs = k * minus(k, UNIT) * number_term(Fraction(excess, 2))
            above += [number_term(-1) ** (k * number_term(excess)), base[0] ** pairs]
        summand = product_term([*above, rest[0] ** k, Term("/", Term("*", UNIT, *below))])
        if len(rest) == 2:
            return counted(summed(summand, k, rest[1]), rest[1])
        return summed(
            summand, k, Term(END, Term("[]", *(x for x in upper.parts if not self.moves(x))), *base)
        )

    def termwise(self, term: Term, x: str, rule: Callable[[Term], Term]) -> Term | None:
        """A linear operation passes through sums and cases that do not depend on its variable."""
        match term:
            case Term("+" | "-", parts):
                return Term(term.head, *map(rule, parts))
            case Term("Sum", (body, span)) if x not in span.names and "oo" not in span.names:
                return Term("Sum", rule(body), span)
            case Term("if", (then, condition, otherwise)) if x not in condition.names:
                return Term("if", rule(then), condition, rule(otherwise))
            case Term(head, (guard, body)) if head == GUARDED:
                return Term(GUARDED, guard, rule(body))
        return None

    def outer(self, term: Term, x: str) -> tuple[Term, Callable[[Term], Term]] | None:
        """If it is F(u): u, and the derivative of F of any order at u."""
        match term:
            case Term("/", (Term("**", (u, p)),)):
                return self.outer(u ** Term("-", p), x)
            case Term("/" | "sqrt", (u,)):
                return self.outer(u ** number_term(-1 if term.head == "/" else Fraction(1, 2)), x)
            case Term("**", (u, p)):
                exponential = Term("exp", p * Term("log", u))
                return self.outer(exponential if x in p.names else Term(FALLEN, u, p, NOUGHT), x)
            case Term(head, (u, p, done)) if head == FALLEN and x not in p.names | done.names:
                return u, lambda j: Term(FALLEN, u, p, Term("+", done, j))
            case Term("exp", (u,)):
                return u, lambda _: term
            case Term("cos" | "sin" | "cis", (u,)):
                return u, lambda j: Term(term.head, Term("+", u, j * Term("pi") * Term("/", Term(2))))
            case Term("log", (u,)):
                inverse = number_term(-1)
                return u, lambda j: Term(
                    "if", term, Term("==", j, NOUGHT), Term(FALLEN, u, inverse, minus(j, UNIT))
                )
        return None

    def derivative(self, term: Term, x: str) -> Term:
        """Where both it and the open term have values, the term is smooth and this is its derivative."""
        spend(20)
        if x not in term.names or not term.parts:
            return UNIT if x in term.names else NOUGHT
        if found := self.termwise(term, x, lambda each: self.derivative(each, x)):
            return found
        if composed := self.outer(term, x):
            return composed[1](UNIT) * self.derivative(composed[0], x)
        j = self.fresh()
        match term:
            case Term("*", parts):
                return sum_term(
                    product_term([*parts[:place], self.derivative(part, x), *parts[place + 1 :]])
                    for place, part in enumerate(parts)
                    if x in part.names
                )
            case Term("rf", (u, k)) if x not in k.names:
                others = Term("rf", u, j) * Term("rf", Term("+", u, j, UNIT), minus(k, j, UNIT))
                return counted(summed(others, j, minus(k, UNIT)) * self.derivative(u, x), k)
            case Term("binomial", (u, k)) if x not in k.names:
                rising = self.derivative(Term("rf", Term("+", minus(u, k), UNIT), k), x)
                return rising * Term("/", Term("factorial", k))
        raise NoRule(f"{str(term.head)[:40]!r} holds the variable of a derivative, and may not be smooth")

    def higher(self, term: Term, x: str, order: Term) -> Term:
        if type(order.head) is not int or order.head > ITERATED:
            return counted(self.leibniz(term, x, order), order)
        for _ in range(order.head):
            term = self.derivative(term, x)
        return term

    def leibniz(self, term: Term, x: str, n: Term) -> Term:
        """The n-th derivative of a product, and of a function of a linear or quadratic argument."""
        spend(20)
        if found := self.termwise(term, x, lambda each: self.leibniz(each, x, n)):
            return found
        j, (fixed, own) = self.fresh(), separated(term.split("*"), x)
        if term.head == "*" and own:
            if len(own) == 1:
                return product_term([*fixed, self.leibniz(own[0], x, n)])
            first, rest = self.leibniz(own[0], x, j), self.leibniz(product_term(own[1:]), x, minus(n, j))
            return product_term([*fixed, summed(Term("binomial", n, j) * first * rest, j, n)])
        if x not in term.names:
            return Term("if", term, Term("==", n, NOUGHT), NOUGHT)
        if not term.parts:
            return Term(FALLEN, term, UNIT, n)
        if not (composed := self.outer(term, x)) or degree_in(composed[0], x) not in (1, 2):
            raise NoRule("a derivative of symbolic order needs linear or quadratic arguments")
        u, outer = composed
        slope, half = self.derivative(u, x), Term("/", Term(2))
        if degree_in(u, x) == 1:
            return outer(n) * slope**n
        rest = minus(n, j, j)
        below = (Term("/", Term("factorial", each)) for each in (j, rest))
        parts = [outer(minus(n, j)), slope**rest, (self.derivative(slope, x) * half) ** j, *below]
        return Term("factorial", n) * summed(product_term(parts), j, Term("floor", n * half))


def separated(factors: Iterable[Term], x: str) -> tuple[list[Term], list[Term]]:
    """Those without the variable, and those with it."""
    factors = list(factors)
    return [each for each in factors if x not in each.names], [each for each in factors if x in each.names]
