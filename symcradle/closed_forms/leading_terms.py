"""The limit of an expression as one parameter tends to a value, from its leading term in each case."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction

from sympy import Expr, S

from symcradle.closed_forms.piecewise import branch_of
from symcradle.identities.normal_form import Scope
from symcradle.identities.products import leaves, require_divisor
from symcradle.identities.variables import Frame
from symcradle.identities.verdict import divisors
from symcradle.language.from_sympy import tree_of
from symcradle.language.linear_forms import Form
from symcradle.language.tree import Big, Call, Compare, Node, Pow, Reference
from symcradle.numbers.ratfunc import RatFunc
from symcradle.summation.cases import Case
from symcradle.summation.hypergeometric import ONE, factored, half_turns, power, rising
from symcradle.summation.linear import Linear
from symcradle.summation.regions import OutOfReach, Region, Undefined
from symcradle.summation.terms import Atom, Value

Leading = tuple[Fraction, Value]  # the order and the coefficient of the first power of the distance


@dataclass(frozen=True)
class Approach:
    """The parameter in ``slot`` is end + way * epsilon, as epsilon falls to 0, for each of the ``ways``.

    ``nonzero`` gathers what must not vanish for the limits that have been taken to be right.
    """

    frame: Frame
    expression: Node
    slot: int
    end: Linear
    ways: tuple[int, ...]
    nonzero: set[Expr] = field(default_factory=set)

    def require_continuous(self) -> None:
        """Refuse a formula that may jump at the limit."""
        claim = self.frame.claim
        names = {symbol.name for symbol in (*claim.reals, *dict(claim.values), *dict(claim.solved))}

        def varies(node: Node) -> bool:
            """A letter may depend on the parameters without naming them."""
            return bool(node.find(Reference) or node.names & names)

        for node in claim.glossary.opened(self.expression).walk():
            is_switch = isinstance(node, Call) and node.function in ("KroneckerDelta", "floor", "Mod")
            if (is_switch or isinstance(node, Compare)) and varies(node):
                raise OutOfReach("a case or an integer part in it depends on a parameter")
            if isinstance(node, Pow) and varies(node.exponent) and (Form.of(node.base).value or 0) <= 0:
                raise OutOfReach("an exponent in it depends on a parameter")  # 0^a jumps at a = 0
            if isinstance(node, Reference) and claim.glossary.is_own(node.key):
                raise OutOfReach("it has a letter that a recurrence defines")

    def divisors_of(self, formula: Expr, case: Case) -> set[Expr]:
        """What must not vanish for a formula for the limit to have a value."""
        scope = self._at_end(self.frame.scope(case))
        if (branch := branch_of(scope, formula)) not in (S.Infinity, S.NegativeInfinity):
            scope.value(tree_of(branch))
        return divisors(self.frame.claim, scope.shared.provisos)

    def __call__(self, case: Case) -> tuple[Scope, Value | Expr]:
        """A scope at the limit, and the limit."""
        near = self.frame.scope(case)
        near.value(self.expression)  # which notes its divisors
        there = self._at_end(near)
        with suppress(Undefined, ZeroDivisionError):  # where it has a value, it is continuous
            found = there.value(self.expression)
            self.nonzero.update(divisors(self.frame.claim, near.shared.provisos))
            return there, found
        if case.region.reals != self.frame.admissible.reals:
            raise OutOfReach("its form depends on the sign of a parameter")
        sides = [_Side(self, way, there) for way in self.ways]
        first, *others = (side.limit(near, self.expression) for side in sides)
        for other in others:
            if (first - other) if isinstance(first, Value) and isinstance(other, Value) else first != other:
                raise OutOfReach("its limits from the two sides differ")
        self.nonzero.update(
            divisors(self.frame.claim, near.shared.provisos),
            map(self.frame.writer(case).value, sides[0].nonzero),
        )
        return there, first

    def _at_end(self, scope: Scope) -> Scope:
        def fixed(names: Mapping[str, Value]) -> dict[str, Value]:
            found = {}
            for name, value in names.items():
                if (fraction := value.rational) is None:
                    raise OutOfReach("a parameter is irrational")
                found[name] = scope.space.value(scope.space.subs_fraction(fraction, self.slot, self.end))
            return found

        reals = Region().where(*(row.subs(self.slot, self.end) for row in scope.shared.admissible)).reals
        region, shared = replace(scope.region, reals=reals), replace(scope.shared, admissible=reals)
        return replace(
            scope, shared=shared, region=region, names=fixed(scope.names), outer=fixed(scope.outer)
        )


@dataclass(frozen=True)
class _Side:
    approach: Approach
    way: int
    there: Scope
    nonzero: list[Value] = field(default_factory=list)  # where one of these vanishes, the order changes

    def limit(self, near: Scope, node: Node) -> Value | Expr:
        terms = list(self._terms(near, node))
        order = min((order for order, _ in terms), default=Fraction(1))
        first = sum((value for each, value in terms if each == order), near.space.zero)
        if order >= 0:
            return first if order == 0 else near.space.zero
        if len(terms) > 1 and [each for each, _ in terms].count(order) > 1:
            raise OutOfReach("several of its terms become infinite")
        monomial, coefficient = first.term
        if not self.there.unsplit.never_zero(coefficient.num):
            self.nonzero.append(near.space.value(coefficient.num))
        for atom, exponent in monomial:  # an odd power has to have a sign, and so is not zero
            if exponent % 2 == 0 and min(atom.slots, default=0) < 0:
                self.nonzero.append(near.space.atom(atom))
        return S.Infinity * self.there.facts.constant_sign(first)

    def _terms(self, near: Scope, node: Node) -> Iterator[Leading]:
        """The leading term of each term. A sum that is not zero at the limit stands for its value there."""
        finite, rest = near.space.one, near.space.one
        for scope, factor, times in leaves(near, node):
            if isinstance(factor, Big) and factor.operator == "Sum":
                with suppress(Undefined, OutOfReach):
                    there = self.approach._at_end(scope)
                    require_divisor(there, factor)
                    finite *= there.value(factor) ** times
                    continue
            rest *= scope.value(factor) ** times
        if rest.below:
            raise OutOfReach("it divides by a sum of unlike terms")
        for term in rest:
            order, value = self._leading(term)
            yield order, value * finite

    def _leading(self, term: Value) -> Leading:
        space, slot, end = term.space, self.approach.slot, self.approach.end
        monomial, coefficient = term.term
        sign, factors = factored(space, coefficient)
        order, value = Fraction(0), space.value(sign)
        for factor, times in factors:
            if (at_end := space.subs(factor, slot, end)).is_zero():  # the factor is a multiple of epsilon
                order += times
                at_end = factor.derivative(slot % space.size) * self.way
            elif at_end != factor:
                self.there.facts.require_nonzero(at_end)
                if times < 0 and not self.there.unsplit.never_zero(at_end):
                    self.nonzero.append(space.value(at_end))
            value *= space.value(at_end) ** times
        for atom, exponent in monomial:
            if slot in atom.slots:
                more, factor = self._atom(atom)
                order, value = order + more * exponent, value * factor ** int(exponent)
            else:
                value *= space.atom(atom, exponent)
        return order, value

    def _atom(self, atom: Atom) -> Leading:
        space, slot, end = self.there.space, self.approach.slot, self.approach.end
        if atom.kind == "rising":
            x, length = atom.data
            if not (x_end := x.subs(slot, end)).is_integer:
                return Fraction(0), rising(space, x_end, length)
            (top_order, top), (order, bottom) = (self._gamma(z, x[slot]) for z in (x_end + length, x_end))
            return top_order - order, top / bottom
        if atom.kind == "root":
            order, value = self._leading(atom.data)
            return order / 2, self.there.facts.root(value)
        if atom.kind == "power" and not (base := space.subs(atom.data[0], slot, end)).is_zero():
            self.there.facts.require_nonzero(base)
            return Fraction(0), power(space, RatFunc(base), Linear.variable(atom.data[1]))
        raise OutOfReach("the leading term of one of its factors is not known")

    def _gamma(self, z: Linear, slope: Fraction | int) -> Leading:
        """Gamma(z + slope * way * epsilon) for an integer z."""
        space = self.there.space
        if self.there.region.holds(z - 1):
            return Fraction(0), rising(space, ONE, z - 1)
        return Fraction(-1), half_turns(space, z) / rising(space, ONE, -z) / space.value(slope * self.way)
