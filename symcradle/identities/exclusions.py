"""The parameter values at which a formula may have no value, read off from the way in which it is written."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from math import floor, isfinite

from sympy import Expr, Symbol

from symcradle.checker.formulas import Reader
from symcradle.checker.terms import Term
from symcradle.identities.claim import Claim
from symcradle.identities.parts import holds_throughout
from symcradle.language import tree
from symcradle.language.from_sympy import tree_of
from symcradle.language.integers import endings
from symcradle.language.linear_forms import LinearForm
from symcradle.language.symbolic import name_of
from symcradle.language.tree import Call, Node, SumOrProduct
from symcradle.numbers.polyhedra import Polyhedron


def exclusions(claim: Claim) -> set[Expr]:
    """What a proof takes to differ from zero, as a reader is told it."""
    values = (claim.expression(each) for divisor in divisors_of(claim) for each in _pieces(divisor))
    return {each for each in values if not each.is_Rational}


def _pieces(divisor: Node) -> list[Node]:
    if isinstance(divisor, Call) and divisor.function == "rf" and tree.INFINITY in divisor.parts[1].walk():
        return [tree.ONE / Call("gamma", divisor.parts[:1])]  # it is 0 where some (x)_k is
    if isinstance(divisor, tree.Cases):
        return [each for value in divisor.values for each in _pieces(value)]
    is_power = isinstance(divisor, tree.Pow) and (tree.whole_number(divisor.exponent) or 0) > 0
    return _pieces(divisor.parts[0]) if is_power else [divisor]


def sums_that_divide(claim: Claim) -> tuple[Node, ...]:
    """The divisors that hold a sum and a parameter, and lie within no sum. A family's are among them."""
    glossary, is_odd = claim.glossary, tree.Is(tree.Name("N"), "odd")
    whole = glossary.opened(tree.Add(claim.sides))
    whole = tree.substituted(whole, {symbol.name: tree_of(value) for symbol, value in claim.values})
    whole = glossary.opened(whole, with_family=True)
    whole = tree.substituted(whole, {name_of(symbol): tree_of(value) for symbol, value in claim.solved})
    reals = set(map(name_of, claim.reals))

    def within(node: Node, parity: str | None) -> Iterator[Node]:
        parts = () if isinstance(node, tree.Binder) else node.parts
        if isinstance(node, tree.Cases) and parity and node.conditions == (is_odd, tree.ALWAYS):
            parts = (node.values[parity == "even"],)
        if isinstance(node, tree.Pow) and (tree.whole_number(node.exponent) or 0) < 0:
            sums = (x for x in _factors(node.base) if any(map(_is_sum, x.walk())))
            yield from (x for x in sums if x.names & reals)
        yield from (each for part in parts for each in within(part, parity))

    found = {parity: tuple(dict.fromkeys(within(whole, parity))) for parity in claim.parities}
    if len(set(found.values())) == 1:
        return found[claim.parities[0]]
    odd, even = (tree.Mul(found[parity] or (tree.ONE,)) for parity in ("odd", "even"))
    return (tree.Cases((odd, even), (is_odd, tree.ALWAYS)),)


def _is_sum(node: Node) -> bool:
    return isinstance(node, SumOrProduct | tree.Series)


def may_vanish(divisor: Node, claim: Claim) -> bool:
    """False only if it is 0 nowhere in the range, whatever the parameters."""

    def has_sign(reader: Reader, sides: tuple[Term, ...]) -> bool:
        return reader.sign(reader.value(sides[0], reader.top)) != 0

    return not holds_throughout(replace(claim, sides=(divisor,)), has_sign)


def divisors_of(claim: Claim) -> list[Node]:
    """Each divisor with a parameter in it, be it in a user's definition or in the terms of a series."""
    if not claim.reals:
        return []
    known = {name_of(symbol): tree_of(value) for symbol, value in (*claim.solved, *claim.values)}
    whole = tree.substituted(claim.glossary.opened(tree.Add(claim.sides)), known)
    rules = tuple(LinearForm.of(tree_of(rule)) for rule in claim.admissible if rule not in claim.weak)
    rest = LinearForm.of(tree.Name("N")) - LinearForm.of(tree.Name("j")) * 2
    ranges = (*claim.ranges, *((rest, -rest + 1) if claim.is_tied else ()))
    walk = _Walk(claim, frozenset(map(name_of, claim.reals)), ranges, rules)
    return list(dict.fromkeys(walk.divisors(whole)))


@dataclass(frozen=True)
class _Walk:
    claim: Claim
    reals: frozenset[str]
    ranges: tuple[LinearForm, ...]  # these are >= 0
    rules: tuple[LinearForm, ...]  # these are > 0
    bound: tuple[str, ...] = ()  # the variables of the sums around
    entered: frozenset[str] = frozenset()
    cases: tuple[tuple[Node, ...], ...] = ()  # of each, only the last condition holds here; innermost first

    def divisors(self, node: Node) -> Iterator[Node]:
        if isinstance(node, SumOrProduct):
            yield from self._in_range(node)
            return
        if isinstance(node, tree.Binder):  # a pole in its own variable is the checker's business
            x = node.variable.name
            for each in replace(self, reals=self.reals | {x}).divisors(node.term):
                if isinstance(node, tree.Derivative) or x not in each.names:
                    yield tree.substituted(each, {x: node.parts[-2]})
            yield from (each for part in node.parts[1:-1] for each in self.divisors(part))
            return
        if isinstance(node, tree.Within):
            comparisons = (each for each in node.conditions if isinstance(each, tree.Compare))
            bounds = (
                form for each in comparisons for form in LinearForm.bounds(each, each.names - self.reals)
            )
            yield from replace(self, ranges=(*self.ranges, *bounds)).divisors(node.value)
            return
        if isinstance(node, tree.Cases):
            for place, (value, condition) in enumerate(zip(node.values, node.conditions, strict=True), 1):
                yield from replace(self, cases=(node.conditions[:place], *self.cases)).divisors(value)
                yield from self.divisors(condition)
            return
        yield from (each for each in self._own(node) if self._may_vanish(each))
        is_reciprocal = isinstance(node, tree.Pow) and (LinearForm.of(node.exponent).value or 0) < 0
        is_entire = is_reciprocal and getattr(node.parts[0], "function", "") in ("gamma", "qrf")
        for part in node.parts[0].parts if is_entire else node.parts:
            yield from self.divisors(part)
        if isinstance(node, tree.Reference) and node.key not in self.entered:
            yield from self._in_recurrence(node)

    def _own(self, node: Node) -> Iterator[Node]:
        match node:
            case tree.Pow() if not (tree.is_reciprocal_gamma(node) or self._is_nonnegative(node.exponent)):
                for each in _factors(node.base):
                    if (
                        isinstance(each, Call)
                        and each.function == "qrf"
                        and not self._is_nonnegative(each.parts[2])
                    ):
                        *rest, length = each.parts  # for a negative length, the reciprocal is a product
                        yield from _factors(rest[1])
                        if not self._is_nonnegative(-length):
                            yield each.with_parts((*rest, Call("Max", (length, tree.ZERO))))
                    else:
                        yield each
            case tree.Series(base=q):
                stops = endings(node, node.names - self.reals)
                ends = (x.node if x.is_integral else Call("floor", (x.node,)) for x in stops)
                last = node.last or next(ends, tree.fresh(node.names))
                lower = [(p,) for p in node.lower] if q is None else [(p, q) for p in (*node.lower, q)]
                yield from (Call("qrf" if q else "rf", (*each, last)) for each in lower)
                yield from _factors(q) if q and len(node.upper) > len(node.lower) + 1 else ()
            case Call(function="rf" | "qrf" | "gamma"):
                is_finite = node.function != "gamma" and self._is_nonnegative(node.parts[-1])
                yield from () if is_finite or node.parts[0] == tree.ZERO else (tree.ONE / node,)
                yield from () if is_finite or node.function != "qrf" else _factors(node.parts[1])
            case Call(function="qbinomial" | "qnumber") if not self._is_nonnegative(node.parts[0]):
                yield from _factors(node.parts[-1])

    def _in_range(self, node: SumOrProduct) -> Iterator[Node]:
        """Of Pochhammer symbols that grow with the index, the longest stands for all."""
        k = node.variable
        ranges = (
            *(x for x in self.ranges if k.name not in x.names),
            LinearForm.of(k - node.first),
            *(LinearForm.of(each - k) for each in _above(node.last)),
        )
        for each in replace(
            self,
            reals=self.reals - k.names,
            ranges=ranges,
            bound=(*self.bound, k.name),
            cases=() if any(k.name in tree.Add(each).names for each in self.cases) else self.cases,
        ).divisors(node.term):
            if k.name not in each.names:
                yield each
            elif (
                isinstance(each, tree.Call)
                and each.function in ("rf", "qrf", "qfactorial")
                and (
                    length := LinearForm.of(each.parts[0 if each.function == "qfactorial" else -1])
                ).is_linear
                and sum(k.name in part.names for part in each.parts) == 1
                and length.slope(k.name)
            ):
                yield tree.substituted(each, {k.name: node.last if length.slope(k.name) > 0 else node.first})
            else:
                yield SumOrProduct("Product", k, node.first, node.last, each)

    def _in_recurrence(self, letter: tree.Reference) -> Iterator[Node]:
        definition = self.claim.glossary[letter.key]
        if (recurrence := definition.recurrence) and self.claim.glossary.is_own(letter.key):
            body, values = self.claim.glossary.opened(definition.body), dict(definition.head.bind(letter))
            index, k = definition.head.variables[recurrence.place], tree.fresh(body.names | letter.names)
            steps = tree.substituted(body, values | {index: k})
            inner = replace(self, entered=self.entered | {letter.key})
            yield from inner.divisors(
                SumOrProduct("Sum", k, tree.number(recurrence.start), values[index], steps)
            )

    def _may_vanish(self, divisor: Node) -> bool:
        claim = self.claim
        if not divisor.find(tree.Reference) and (not divisor.names & self.reals or self._is_safe(divisor)):
            return False
        if claim.has_calculus:
            return bool((divisor.names | claim.glossary.hidden(divisor)) & self.reals)
        if not claim.admissible and (
            LinearForm.of(divisor).is_linear or getattr(divisor, "function", "") == "rf"
        ):
            return True
        if not (divisor.names | claim.glossary.hidden(divisor)) & self.reals and not claim.family.letters:
            return False
        if any(name_of(each) in self.bound for each in (*claim.indices, *claim.reals)) or "j" in self.bound:
            return True
        indices = (*claim.indices, *(Symbol(name, integer=True) for name in self.bound))
        for conditions in self.cases:  # it divides only where its case applies
            before = (tree.ONE,) * (len(conditions) - 1)
            divisor = tree.Cases((*before, divisor, tree.ONE), (*conditions, tree.ALWAYS))
        return may_vanish(divisor, replace(claim, indices=indices, ranges=self.ranges))

    def _is_safe(self, divisor: Node) -> bool:
        """Whether the bounds on the parameters keep it from 0."""
        match divisor:
            case Call(function="qrf", arguments=(x, q, _)):
                return x == tree.ZERO or (x == q and self._is_positive(q) and self._is_safe(tree.ONE - q))
            case Call(function="qfactorial" | "qnumber", arguments=(_, q)):
                return self._is_positive(q)
            case Call(function="exp" | "factorial"):
                return True
            case tree.Mul(factors=(tree.ONE, tree.Pow(base=Call(function="gamma", arguments=(x,))))):
                return self._is_above_zero(x) or self._is_no_integer(x)
            case Call(function="rf", arguments=(x, _)):
                return self._is_above_zero(x) or self._is_no_integer(x)
            case tree.Mul(factors=(tree.ONE, tree.Pow(base=Call(function="rf", arguments=(x, length))))):
                return self._is_above_zero(x + length) or self._is_no_integer(x)  # it has no pole
        return self._is_positive(divisor) or self._is_positive(-divisor) or self._is_no_integer(divisor)

    def _is_above_zero(self, node: Node) -> bool:
        """As 2c + j is, if c > 0 and j >= 0."""
        form = LinearForm.of(node)
        real = LinearForm(frozenset(each for each in form.terms if each[0].names <= self.reals))
        if not (form.is_linear and real.terms):
            return self._is_positive(node)
        rows = (each.row for each in self.rules if each.is_linear)
        low = Polyhedron(is_real=True).where(*rows).least(real.row)  # which it never reaches
        is_tied = self.claim.parities != (None,) and "j" not in self.bound
        ranges = (*self.ranges, LinearForm.of(tree.Name("j"))) if is_tied else self.ranges
        return isfinite(low) and _is_implied(form - real + LinearForm(constant=Fraction(low)), ranges, False)

    def _is_no_integer(self, node: Node) -> bool:
        """As c - j is none, if 0 < c < 1."""
        form = LinearForm.of(node)
        real = LinearForm(
            frozenset(each for each in form.terms if each[0].names <= self.reals), form.constant
        )
        if not (form.is_linear and real.terms and (form - real).is_integral):
            return False
        low, high = self.claim.region.bounds(real.row)
        return high - low <= 1 and high <= floor(low) + 1

    def _is_positive(self, node: Node) -> bool:
        return (
            bool(node.names)
            and node.names <= self.reals
            and _is_implied(LinearForm.of(node), self.rules, True)
        )

    def _is_nonnegative(self, node: Node) -> bool:
        """True only if a count or an exponent is never negative."""
        form = LinearForm.of(node)
        if form.is_linear:
            return _is_implied(form, self.ranges, False)
        return form.constant >= 0 and all(slope > 0 and self._has_sign(part) for part, slope in form.terms)

    def _has_sign(self, part: Node) -> bool:
        match part:
            case Call(function="binomial", arguments=(x, k)):
                return tree.whole_number(k) == 2 or self._is_nonnegative(x)
            case tree.Pow(base=x):
                return tree.whole_number(part.exponent) == 2 or self._is_nonnegative(x)
            case tree.Mul():
                forms = [LinearForm.of(each) for each in _flat(part) if each.names]
                is_pair = len(forms) == 2 and (forms[0] - forms[1]).value in (0, 1, -1)
                return all(self._is_nonnegative(x) for x in _flat(part) if not (is_pair and x.names))
        return part == tree.INFINITY or (isinstance(part, tree.Name) and self._is_nonnegative(part))


def _is_implied(form: LinearForm, rows: tuple[LinearForm, ...], is_real: bool) -> bool:
    """Whether the rows keep a linear form >= 0."""
    region = Polyhedron(is_real=is_real).where(*(each.row for each in rows if each.is_linear))
    return form.is_linear and (region.is_empty or region.least(form.row) >= 0)


def _above(end: Node) -> list[Node]:
    """Linear forms that an end of a range does not pass."""
    if isinstance(end, Call) and end.function in ("floor", "Min"):
        return [each for part in end.arguments for each in _above(part)]
    return [end]


def _flat(node: Node) -> list[Node]:
    return [each for part in node.factors for each in _flat(part)] if isinstance(node, tree.Mul) else [node]


def _factors(node: Node) -> Iterator[Node]:
    for each in _flat(node):
        yield from _factors(each.base) if isinstance(each, tree.Pow) else (each,)
