"""The value of a term in one case."""

from contextlib import nullcontext, suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from math import inf

from .calculus import END, FALLEN, GUARDED, Library, Opening
from .constants import IMAGINARY, constant_floor, is_constant
from .integrals import MOMENT, integral_term, moment
from .limits import INFINITY, as_divisor, finite, has_sums, is_kind, is_moving, leading, limit
from .products import Base, is_near_a_number
from .regions import INTEGRATED, LARGE, SMALL, Form, Json, Rows, Undecided, variable
from .signs import ARBITRARY, NoValue, may_be_complex, per_region
from .sums import BOUND, Scope, Summand, Sums, within_a_step
from .terms import Term, parse
from .values import (
    ONE,
    ZERO,
    Factor,
    NoRule,
    Poly,
    Unproved,
    Value,
    as_term,
    as_value,
    atom,
    factor_term,
    product,
    remembered,
    require,
    spend,
    symbols_of,
    total,
)
from .weights import WEIGHED, infinite_sum_term, weighed

RELATIONS = {">": (1,), ">=": (0, 1), "<": (-1,), "<=": (-1, 0), "==": (0,), "!=": (-1, 1)}
FUNCTIONS = [
    *("rf", "binomial", "factorial", "gamma", "sqrt", "abs", "floor", "min", "max", "cos", "sin"),
    *("hyper", "Sum", "Product", "qrf", "qbinomial", "qhyper", "pi", "undefined"),
]
BASIC = ("qrf", "qbinomial", "qhyper")
STEPPED = ("Sum", "Product", "hyper", "qhyper")
FIRST_VALUES = 60
CALCULUS = ("exp", "log", "cis", "Derivative", "Integral", "Limit", "oo")  # a letter may hide one of these


@lru_cache(maxsize=100_000)
def is_polynomial(term: Term) -> bool:
    """Whether it has sums and products alone, so that no case affects its value."""
    match term:
        case Term("+" | "*" | "-", parts):
            return all(map(is_polynomial, parts))
        case Term("**", (base, Term(int()))):
            return is_polynomial(base)
        case Term("/", (Term(int()),)) | Term(int()):
            return True
    return bool(term.names) and not term.parts


@dataclass
class Reader(Sums):
    """Gives formulas their values in one case. ``top`` has the values of the letters of the claim."""

    library: Library = field(default_factory=dict)
    top: Scope = field(default_factory=dict)
    met: list[tuple[Rows, Value, Summand, Form, Form]] = field(
        default_factory=list
    )  # sums without steps within
    is_strict: bool = False  # no pole is spared by a factor 0, or by the early end of a series

    def summands(self, text: Term | str, k: Form | None, depth: int) -> list[Value]:
        if self.is_everywhere:  # a formula of the proof need only have a value for almost all reals
            return replace(self, is_everywhere=False, is_strict=False, memo={}).summands(text, k, depth)
        names = (*self.variables, *BOUND[: self.depth if k is None else depth])
        scope = {name: variable(name).value for name in names}
        if k is not None:
            scope[BOUND[depth]] = k.value
        term = parse(text)
        return [self.value(x, scope) for x in ((term,) if is_polynomial(term) else term.split("+"))]

    def truth(self, term: Term, scope: Scope) -> bool:
        match term:
            case Term("True" | "False" as answer):
                return answer == "True"
            case Term("not", (operand,)):
                return not self.truth(operand, scope)
            case Term("and" | "or" as word, parts):
                return (all if word == "and" else any)(self.truth(part, scope) for part in parts)
        require(relations := term.relations, "a condition is expected")
        return all(
            self.related(self.value(x, scope), self.value(y, scope), RELATIONS[relation])
            for x, relation, y in zip(term.parts, relations, term.parts[1:], strict=False)
        )

    @per_region
    def related(self, left: Value, right: Value, signs: tuple[int, ...]) -> bool:
        if (form := self.form(difference := left - right)) is None:
            try:
                return self.sign(difference) in signs
            except NoRule:
                self.ask_for_first_value(difference)
                raise
        if (1 in signs) == (-1 in signs):
            return self.is_zero(form) == (0 in signs)
        return self.holds(form if (1 in signs) == (0 in signs) else -form) == (0 in signs)

    def ask_for_first_value(self, value: Value) -> None:
        """A polynomial in one integer has one sign in the end. Its first values are cases of their own."""
        names = {x for factor in value.factors for x in symbols_of(factor)}
        if len(names) == 1 and names <= set(self.variables) - self.reals:
            for form in (variable(min(names)) * way for way in (1, -1)):
                if -FIRST_VALUES < (low := self.least(form)) < FIRST_VALUES:
                    self.holds(form - low - 1)

    def value(self, term: Term, scope: Scope) -> Value:
        if not term.parts:
            if type(term.head) is int:
                return Value(term.head)
            if term.head in scope:
                return scope[term.head]
        spend(10 + 5 * len(term.parts))
        if not (is_polynomial(term) and scope.keys() >= term.names):
            return self.computed(term, scope)
        return remembered((term, *[scope[name].key for name in term.names]), self.computed, term, scope)

    def computed(self, term: Term, scope: Scope) -> Value:
        parts = term.parts
        match term.head:
            case "+":
                return total([self.value(x, scope) for x in parts])
            case "*":
                return self.product(parts, scope)
            case "-":
                return -self.value(parts[0], scope)
            case "/":
                return self.raised(parts[0], {(): -1}, scope)
            case "**":
                exponent = self.polynomial(value := self.value(parts[1], scope))
                if exponent is None or self.is_real(exponent):
                    return self.real_power(self.value(parts[0], scope), value)
                return self.raised(parts[0], exponent, scope)
            case "%":
                return self.remainder(*(self.value(x, scope) for x in parts))
            case "if":
                return self.value(parts[0] if self.truth(parts[1], scope) else parts[2], scope)
        match term.head, parts:
            case _ if term.head in self.library:
                return self.letter(str(term.head), [self.value(x, scope) for x in parts], scope)
            case "Derivative" | "Integral", _:
                return self.operation(term, scope)
            case "Sum", (_, Term("()", (_, _, Term("oo", ())))) if "oo" not in (*scope, *self.library):
                return self.operation(term, scope)
            case str(head), _ if not head.isascii() and parts:
                return self.remnant(head, parts, scope)
            case "Sum" | "Product" as kind, (body, Term("()", (Term(str(k), ()), *ends))) if k.isidentifier():
                first, last = (self.integer(self.value(x, scope)) for x in ends)
                each: Summand = lambda region, at: region.value(body, scope | {k: at.value})  # noqa: E731
                value = self.part(kind, each, first, last)
                if kind == "Sum" and body.names.isdisjoint((*STEPPED, *CALCULUS, *self.library)):
                    self.met.append((self.rows, value, each, first, last))
                return value
            case "Limit", _:
                return finite(self.limit(parts, scope))
            case "hyper" | "qhyper" as kind, (Term("[]", upper), Term("[]", lower), *rest):
                above, below, others = ([self.value(x, scope) for x in each] for each in (upper, lower, rest))
                return self.hyper(above, below, others, kind == "qhyper")
        return self.function(str(term.head), [self.value(x, scope) for x in parts])

    def operation(self, term: Term, scope: Scope) -> Value:
        """A derivative, an integral or an infinite sum becomes a finite term, where 0 spares no pole."""
        if self.is_everywhere:
            raise NoRule("a derivative, an integral or an infinite sum is needed at every real value")
        if term.head != "Derivative" and {SMALL, LARGE}.intersection(self.variables):
            raise NoRule(
                "an integral or an infinite sum lies within a limit"
            )  # no sign holds on all its range
        opening, values = Opening(self.library), Scope()

        def named(letters: Scope) -> dict[str, Term]:
            names = {name: opening.fresh() for name, each in letters.items() if isinstance(each, Value)}
            values.update({str(new): letters[name] for name, new in names.items()})
            return names

        names, top, is_summed = named(scope), named(self.top), term.head != "Derivative"
        match term:
            case Term("Integral" | "Sum", (body, Term("()", (x, *ends)))):
                first, last = (opening.opened(each, names, top) for each in ends)
                if term.head == "Integral":
                    term = integral_term(opening, *opening.bound(body, x, names, top), first, last)
                else:
                    opening.moving.add(str(k := opening.fresh()))
                    body = opening.opened(body, names | {str(x): k}, top)
                    term = infinite_sum_term(opening, body, str(k), first)
            case _:
                term = opening.opened(term, names, top)
        with within_a_step() if is_summed else nullcontext():
            return replace(self, is_strict=True, memo={}).value(term, values)

    def remnant(self, head: str, parts: tuple[Term, ...], scope: Scope) -> Value:
        """The value of a term that only a rule of calculus makes."""
        if head == GUARDED:
            self.value(parts[0], scope)
            try:
                return self.value(parts[1], scope)
            except NoValue as fault:
                raise NoRule(f"a derivative may not exist: {fault}") from None
        if head == MOMENT:
            return moment(self, parts[0], parts[1], scope, *(total(self.side(x, scope)) for x in parts[2:]))
        if head == WEIGHED:
            return weighed(
                self, parts[0], parts[1], scope, *(self.integer(self.value(x, scope)) for x in parts[2:])
            )
        if head == END:
            q = self.value(parts[1], scope) if parts[1:] else None
            return self.end(self.stops([self.value(x, scope) for x in parts[0].parts], q), []).value
        require(head == FALLEN, "it is outside the language of certificates")
        u, p, j = (self.value(x, scope) for x in parts)
        return self.fallen(u, p, self.integer(j))

    def fallen(self, u: Value, p: Value, j: Form) -> Value:
        """The j-th derivative of u^p. Unless p is an integer, u must be positive."""
        exponent = self.polynomial(p - j.value)
        if exponent is not None and not u and self.integral(exponent) and self.holds(self.linear(p)):
            return self.gamma(j + 1) if self.is_zero(self.linear(p) - j) else ZERO
        if not (times := self.binomial(p, j) * self.gamma(j + 1)) and u:
            return ZERO
        if exponent is not None and u and self.integral(exponent):
            return times * self.power(u, exponent)
        if self.sign(u) <= 0:
            raise NoRule("a derivative may not exist where the base of a power is not positive")
        return times * self.real_power(u, p - j.value)

    @per_region
    def remainder(self, x: Value, m: Value) -> Value:
        return x - self.nonzero(m) * self.integer_part(x / m)

    def integer_part(self, x: Value) -> Value:
        if x.factors and all(map(is_constant, x.factors)):
            return Value(constant_floor(x))
        return self.floor(self.linear(x)).value

    def side(self, term: Term, scope: Scope) -> list[Value]:
        """The terms of a side of an equation. Only as a whole may it be infinite."""
        match term:
            case Term("if", (then, condition, otherwise)) if not term.names.isdisjoint(("oo", "Limit")):
                return self.side(then if self.truth(condition, scope) else otherwise, scope)
            case Term("oo", ()) | Term("-", (Term("oo", ()),)) if "oo" not in (*scope, *self.library):
                return [-INFINITY if term.parts else INFINITY]
            case Term("Limit", parts) if "Limit" not in self.library:
                return [self.limit(parts, scope)]
        return [self.value(each, scope) for each in term.split("+")]

    def limit(self, parts: tuple[Term, ...], scope: Scope) -> Value:
        near, letters = self.approach(parts, scope)
        with within_a_step():
            return limit(near, near.value(parts[0], letters))

    def require_unlike(self, factor: Factor) -> None:
        """Nor is a factor of a sum whose terms have one sign, or in the end what has a leading term."""
        try:
            super().require_unlike(factor)
        except NoRule:
            if is_moving(factor) and not has_sums(factor):
                as_divisor(self, leading(self, Value(1, {factor: 1}))[1])
            elif not any(
                self.keeps_one_sign(term, first, last)
                for rows, value, term, first, last in self.met
                if rows is self.rows and value.factors.get(factor, 0) > 0
            ):
                raise

    def keeps_one_sign(self, term: Summand, first: Form, last: Form) -> bool:
        """True only if there are terms, and they have one sign."""
        with suppress(Undecided, Unproved):
            inner, k = self.over(first, last)
            return self.holds(last - first) and bool(inner.sign(term(inner, k)))
        return False

    def polynomial_sign(self, poly: Poly) -> int:
        """Within a limit, it may be that of the leading term."""
        try:
            return super().polynomial_sign(poly)
        except NoRule:
            value = as_value(poly)
            is_near = any(map(is_moving, value.factors)) and not any(map(has_sums, value.factors))
            if (
                is_near
                and not any(map(may_be_complex, value.factors))
                and (sign := self.sign(leading(self, value)[1]))
            ):
                return sign
            raise

    def approach(
        self, parts: tuple[Term, ...], scope: Scope, scale: Value | None = None
    ) -> tuple["Reader", Scope]:
        """The region and the letters within a limit. The last part is 1 from above, or -1.

        The variable is bound in the definitions as well. Given a scale > 0, it moves by that times a square.
        """
        x, end, way = parts[1], total(self.side(parts[2], scope)), *map(str, parts[3:])
        require(
            x.names and not x.parts and way in ("1", "-1"), "a limit needs a variable, a point and a side"
        )
        if self.is_strict or {SMALL, LARGE, INTEGRATED}.intersection(self.variables):
            raise NoRule("a limit lies within another, or is needed at every real value")
        t = variable(LARGE if end.factors == INFINITY.factors else SMALL)
        require(scale is None or self.sign(scale) > 0, "the scale of a limit is not positive")
        step = t.value if scale is None else scale * t.value**2
        is_basic = any(each.names & {*BASIC} for each in (parts[0], *(y for _, y in self.library.values())))
        if (
            is_basic and way == "-1" and end.key == ONE.key
        ):  # so that the base is a power of a positive factor
            step /= ONE + step
        moved = {str(x): step * Value(end.number) if (LARGE,) in t else end + step * Value(int(way))}
        rows, variables = self.with_rows(self.row(t)), (*self.variables, str(t))
        near = replace(self, rows=rows, variables=variables, top=self.top | moved, memo={})
        return near, {name: each for name, each in scope.items() if not name.startswith("before ")} | moved

    def product(self, factors: tuple[Term, ...], scope: Scope) -> Value:
        """A defined letter or a series needs no value beside a factor 0."""
        values, missing = [], []
        for factor in factors:
            try:
                values.append(self.value(factor, scope))
            except NoValue as reason:
                missing.append((factor, reason))
        for factor, fault in missing:
            if all(values) or factor.head == "/" or self.is_strict or not self.is_waived(factor, scope):
                raise fault
        return product(values)

    def is_waived(self, term: Term, scope: Scope) -> bool:
        """Whether it is a polynomial in defined letters, series and formulas that have values."""
        match term:
            case Term("+" | "*" | "-", parts):
                return all(self.is_waived(part, scope) for part in parts)
            case Term("**", (base, Term(int()))):
                return self.is_waived(base, scope)
            case Term("hyper", (_, _, _)) | Term("qhyper", (_, _, _, _)):
                return True
            case Term("Derivative", (Term(name), *_)) | Term(name) if (
                name in self.library and name not in scope
            ):
                return True
        return self.value(term, scope) is not None

    def raised(self, base: Term, exponent: Poly, scope: Scope) -> Value:
        """1/Γ is 0 at the poles, and so is 1/(x; q)_k."""
        match base, list(exponent.items()):
            case Term("gamma" | "factorial" as name, (x,)), [((), int(times))] if times < 0:
                z = self.linear(self.value(x, scope)) + (name == "factorial")
                return self.reciprocal_gamma(z) ** -times
            case Term("qrf", (_, _, _) as parts), [((), int(times))] if times < 0:
                start, q, k = (self.value(each, scope) for each in parts)
                return self.rising(self.moved(start, count := self.integer(k), q), -count, q) ** -times
        value = self.value(base, scope)
        if value and len(exponent) == 1 and type(e := exponent.get(())) is int:
            return (value if e > 0 else self.nonzero(value)) ** e
        return self.power(value, exponent)

    def function(self, name: str, values: list[Value]) -> Value:
        match name, values:
            case "rf", [x, k] if (LARGE,) in (self.form(k) or ()):
                return self.gamma_function(self.linear(x + k)) / self.gamma_function(self.linear(x))
            case "binomial", [x, k] if (LARGE,) in (self.form(k) or ()):
                top, *below = (self.gamma_function(self.linear(each) + 1) for each in (x, k, x - k))
                return top / product(below)
            case "rf", [x, k]:
                return self.rising(x, self.integer(k))
            case "qrf", [x, q, k]:
                return self.rising(x, self.integer(k), q)
            case "binomial", [x, k]:
                return self.binomial(x, self.integer(k))
            case "qbinomial", [x, k, q]:
                return self.binomial(x, self.integer(k), q)
            case "factorial" | "gamma", [x]:
                return self.gamma_function(self.linear(x) + (name == "factorial"))
            case "sqrt", [x]:
                return self.root(x)
            case "abs", [x]:
                return self.modulus(x)
            case "floor", [x]:
                return self.integer_part(x)
            case "min" | "max", [x, y, *others]:
                is_first = self.related(*((y, x) if name == "min" else (x, y)), (0, 1))
                return (
                    self.function(name, [x if is_first else y, *others]) if others else x if is_first else y
                )
            case "cis", [x]:
                return self.exp_i(x)
            case "I()", []:
                return IMAGINARY
            case "pi", []:
                return variable("pi").value
            case "undefined", []:
                raise NoValue("it has a letter outside its range, or no case that applies")
            case "cos", [x]:
                return self.cos(x)
            case "sin", [x]:
                return self.sin(x)
            case "exp", [x]:
                return self.exp(x)
            case "log", [x]:
                return self.log(x)
        raise Unproved(f"{name[:40]!r} with {len(values)} arguments is outside the language of certificates")

    def hyper(self, upper: list[Value], lower: list[Value], rest: list[Value], is_basic: bool) -> Value:
        """A series runs to its given last index, or else until an upper parameter ends it."""
        q, (z, *given) = (rest[0], rest[1:]) if is_basic else (None, rest)
        require(len(given) < 2, "a series has too many arguments")

        def up_to(last: Form) -> Value:
            key = (*(tuple(x.key for x in each) for each in (upper, lower, [z])), str(last), q and q.key)
            if key not in self.memo:
                self.memo[key] = self.series(upper, lower, z, last, q)
            return self.memo[key]

        ends = [self.integer(x) for x in given]
        stops = self.stops([] if given else upper, q)
        for stop in filter(self.holds, stops if self.is_strict else ()):
            up_to(stop)
        sure = [stop for stop in stops if self.is_entire and self.least(stop) >= 0]
        for stop in sorted(sure, key=lambda each: inf if each.slopes else each.constant):
            with suppress(NoValue):  # terms past an earlier stop are 0, if they exist
                return up_to(stop)
        return up_to(self.end(stops, ends))

    def end(self, stops: list[Form], ends: list[Form]) -> Form:
        """The given last index of a series, or else the first of its stops."""
        for stop in filter(self.holds, stops):
            ends = ends if ends and self.holds(stop - ends[0]) else [stop]
        if not ends or not self.holds(ends[0]):
            raise NoValue("it has a series that does not end")
        return ends[0]

    def stops(self, upper: list[Value], q: Base) -> list[Form]:
        return [stop for x in upper if (stop := self.stop(x, q)) is not None]

    def stop(self, parameter: Value, q: Base) -> Form | None:
        """The integer n for which the parameter is -n, or q^-n."""
        if q is not None and is_near_a_number(q):
            base, times = min(q.factors.items(), key=lambda each: str(factor_term(each[0])))
            powers = [(f.data, e) for f, e in parameter.factors.items() if is_kind(f, "power")]
            parts = [as_value({m: e}) for (x, m), e in powers if x.factors == {base: 1}]
            x = self.form(total([*parts, Value(parameter.factors.get(base, 0))]) / Value(times))
            return (
                -x if x is not None and self.is_integer(x) and self.power(q, x).key == parameter.key else None
            )
        if q is not None:
            rest, x = self.reduced(parameter, q)
            return -x if rest.key == ONE.key else None
        form = self.form(parameter)
        return -form if form is not None and not self.is_real(form) and self.integral(form) else None

    def letter(self, name: str, values: list[Value], scope: Scope) -> Value:
        """A defined letter is replaced by its formula. One with a recurrence may become a symbol."""
        require(len(values) == len(self.library[name][0]), f"{name} has the wrong number of arguments")
        if (earlier := scope.get(f"before {name}")) is not None:
            place, first, now = earlier
            gaps = [x - y for x, y in zip(now, values, strict=True)]
            back, index = self.integer(gaps.pop(place)), self.integer(values[place])
            if not any(gaps) and self.holds(back - 1) and self.holds(index - first):
                return self.symbol(name, values)
        if (key := (name, *(x.key for x in values))) not in self.memo:
            self.memo[key] = self.unfolded(name, values)
        return self.memo[key]

    def unfolded(self, name: str, values: list[Value]) -> Value:
        arguments, body = self.library[name]
        if body is ARBITRARY:
            term = Term(name if values else f"{name}()", *(self.integer(x).term for x in values))
            return atom("sum", term, (name, values, ARBITRARY))
        is_recurrence = name in body.names
        chosen: Json = (
            self.hints.step(self, ("letter", name, values)) if is_recurrence else {"rule": "unfold"}
        )
        match chosen:
            case {"rule": "unfold"} as unfolding:
                for back in range(unfolding.get("after", 0), 0, -1):  # a loop, in place of a deep recursion
                    spend(100)
                    pairs = zip(arguments, values, strict=True)
                    self.letter(
                        name, [x - Value(back) if y == unfolding["along"] else x for y, x in pairs], {}
                    )
                return self.value(body, self.top | dict(zip(arguments, values, strict=True)))
            case {"rule": "exists", "along": str(along), "from": int(first), "start": int(start)} if (
                along in arguments and first <= start
            ):
                place = arguments.index(along)

                def step(region: Reader, index: Form) -> Value:
                    now = [*values[:place], index.value, *values[place + 1 :]]
                    inner = {**dict(zip(arguments, now, strict=True)), f"before {name}": (place, first, now)}
                    region.value(body, self.top | inner)
                    return ZERO

                require(self.holds((last := self.integer(values[place])) - first), f"{name} starts later")
                with within_a_step():
                    self.part("exists", step, Form() + first, Form() + start - 1)
                    self.part("exists", step, Form() + start, last)
                return self.symbol(name, values)
        raise Unproved(f"there is no step for the letter {name}")

    def symbol(self, name: str, values: list[Value]) -> Value:
        """It also depends on the letters of the claim that its definition, or one within that, refers to."""
        found = [name]
        for each in found:
            arguments, body = self.library.get(each, ([], Term(0)))
            found += sorted(body.names - {*arguments, *found})
        hidden = [Term("==", Term(each), as_term(self.top[each])) for each in found if each in self.top]
        return atom("sum", Term(name, *map(as_term, values), Term("[]", *hidden)), (name, values))
