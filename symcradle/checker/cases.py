"""The tree of cases. Its root is all values of the letters, and the branches of each node cover it."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count, islice

from .formulas import Library, Reader
from .limits import finite, limit
from .regions import (
    INTEGRATED,
    LARGE,
    MAX_MODULUS,
    PI_ROWS,
    SMALL,
    Form,
    Hints,
    Json,
    Rows,
    Undecided,
    form_of,
    variable,
)
from .signs import Pole, may_be_complex
from .sums import within_a_step
from .terms import Term, parse, product_term
from .values import NoRule, Unproved, Value, require, spend


def may_jump(term: Term) -> bool:
    is_infinite = term.head in ("Sum", "Product", "qrf") and "oo" in term.names
    return is_infinite or term.head in ("if", "floor", "%", "Limit", "Derivative", "Integral")


@dataclass(frozen=True)
class Case:
    """A region in some variables, and each letter of the claim as a form in them."""

    rows: Rows
    letters: dict[str, Form]
    variables: tuple[str, ...]
    fixes_a_real: bool = False  # it is the edge between two cases
    edge_of: tuple["Case", "Case", str] | None = None  # those two, and the variable that runs between them
    is_in_induction: bool = False
    is_entire: bool = False
    gauss: int = 0
    hypothesis: tuple[Rows, str, int] | None = None  # a region, a variable, and 1 or -1


@dataclass(frozen=True)
class Claim:
    """That two sides are equal wherever all the conditions hold."""

    sides: tuple[Term, ...]
    conditions: tuple[Term, ...]
    integers: tuple[str, ...]
    reals: tuple[str, ...]
    hints: Hints
    library: Library = field(default_factory=dict)
    cited: tuple[list["Claim"], ...] = ()  # the equations of each theorem or fact that may be used
    is_everywhere: bool = False

    def everywhere(self) -> Case:
        names = (*self.integers, *self.reals)
        terms = (*self.sides, *self.conditions, *(body for _, body in self.library.values()))
        rows = PI_ROWS if any("pi" in each.names for each in terms) else {}
        return Case(dict(rows), {name: variable(name) for name in names}, names)

    def reader(self, case: Case) -> Reader:
        top = {name: form.value for name, form in case.letters.items()}
        reals = frozenset((*self.reals, "pi", SMALL, LARGE, INTEGRATED))
        return Reader(
            case.rows,
            reals,
            self.hints,
            is_entire=case.is_entire,
            gauss=case.gauss,
            is_everywhere=self.is_everywhere,
            is_strict=self.is_everywhere,
            library=self.library,
            top=top,
            variables=case.variables,
        )

    def within(self, case: Case, *forms: Form, strict: bool = False) -> Case:
        region = self.reader(case)
        return replace(case, rows=region.with_rows(*(region.row(form, strict) for form in forms)))

    def changed(self, case: Case, name: str, new: Form) -> Case:
        """The case with a form in place of one variable. An induction hypothesis does not survive that."""
        region = self.reader(replace(case, rows={}))
        forms = map(form_of, case.rows.items())
        rows = [region.row(form.at(name, new), region.is_real(form)) for form in forms]
        return replace(
            case,
            rows=region.with_rows(*(row for row in rows if row[0] or row[1] < 0)),
            letters={letter: form.at(name, new) for letter, form in case.letters.items()},
            variables=tuple(each for each in case.variables if each != name or name in new.slopes),
            hypothesis=None,
        )

    def branches(self, case: Case, node: Json) -> list[Case]:
        """The cases that are left to prove after one node."""
        reader = self.reader(case)
        integers = [name for name in case.variables if name in self.integers]
        match node:
            case {"rule": "sign", "of": text}:
                form = reader.linear(reader.formula(text))
                parts = [self.within(case, -form, strict=True), self.within(case, form)]
                if reals := [name for name in case.variables if name in self.reals and name in form.slopes]:
                    zero = variable(reals[-1]) - form / form.slopes[reals[-1]]
                    edge = self.changed(case, reals[-1], zero)
                    parts.insert(1, replace(edge, fixes_a_real=True, edge_of=(parts[0], parts[1], reals[-1])))
                return parts
            case {"rule": "remainder", "of": str(name), "modulus": int(m)} if (
                name in integers and 0 < m <= MAX_MODULUS
            ):
                return [self.changed(case, name, variable(name) * m + r) for r in range(m)]
            case {"rule": "solve", "for": str(name), "is": text} if name in integers:
                form = reader.integer(reader.formula(text))
                require(
                    name not in form.slopes and reader.is_zero(form - variable(name)),
                    f"{name} need not be {form}",
                )
                return [self.changed(case, name, form)]
            case {"rule": "induction", "on": str(name), "way": 1 | -1 as way} if name in integers:
                require(
                    any(dict(each).get(name, 0) * way > 0 for each in case.rows), "an induction has no start"
                )
                return [
                    replace(case, is_in_induction=True, edge_of=None, hypothesis=(case.rows, name, int(way)))
                ]
            case {"rule": "entire"}:
                return [replace(case, is_entire=True)]
            case {"rule": "gauss", "divisor": int(m)} if m > 0 and not self.is_everywhere:
                return [replace(case, gauss=m)]
            case {"rule": "empty", "because": text}:
                form = reader.linear(reader.formula(text))
                is_crossed = reader.least(form) >= 0 and reader.is_positive(-form)
                require(is_crossed or case.rows.get((), 0) < 0, "a case is not shown to be empty")
            case {"rule": "outside", "condition": int(place)} if not case.is_in_induction:
                require(
                    not reader.truth(self.conditions[place], reader.top), "a case in the range is skipped"
                )
            case {"rule": "pole"} if case.fixes_a_real and not self.is_everywhere:
                require(self.has_pole(reader), "a case in the range is skipped")
            case {"rule": "continuous"} if case.edge_of and not self.is_everywhere:
                *sides, name = case.edge_of
                moving = self.continuous_in({x for x, form in sides[0].letters.items() if (name,) in form})
                conditions = [each for each in self.conditions if each.names & moving]
                reached = (all(self.stays_in_range(case, side, x) for x in conditions) for side in sides)
                require(any(reached), "the range may end at an edge")
            case {"rule": "equal"}:
                reader = self.given(reader, case, node.get("nonzero", ()))
                now, zeros = self.difference(reader), self.zeros(reader, node)
                self.hints.require_equal(now, zeros, "the sides differ")
            case {"rule": "recurrence", "multipliers": list(texts)} if case.hypothesis:
                now, earlier = self.difference(reader), self.zeros(reader, node)
                for back, text in enumerate(texts, 1):
                    terms, times = self.earlier(reader, case, back), reader.formula(text)
                    earlier += [times * each for each in terms]
                self.hints.require_equal(
                    now, earlier, "the difference of the sides does not obey its recurrence"
                )
            case {"rule": "limit of a recurrence"} if case.hypothesis:
                self.require_limit(reader, case, node)
            case _:
                raise Unproved(f"{str(node)[:60]} is no rule for its case")
        return []

    def continuous_in(self, letters: set[str]) -> set[str]:
        """The names that may depend on these letters. No term that can jump may hold one of them."""
        roots = (*self.sides, *self.conditions, *(body for _, body in self.library.values()))
        terms, moving, known = {term for root in roots for term in root.walk()}, set(letters), 0
        while known < len(moving):
            known = len(moving)
            spend(len(terms))
            for term in (each for each in terms if each.head in self.library):
                arguments, body = self.library[name := str(term.head)]
                given = [(name, body), *zip(arguments, term.parts, strict=False)]
                moving |= {x for x, part in given if part.names & moving}
        jumps = [x.parts[1] if x.head == "if" else x for x in terms if may_jump(x)]
        require(all(each.names.isdisjoint(moving) for each in jumps), "the claim may jump at an edge")
        return moving

    def stays_in_range(self, edge: Case, side: Case, condition: Term) -> bool:
        """True only if a condition that holds at a point of the edge holds near it, on this side."""
        if condition.relations and {"<", ">", "!="}.issuperset(condition.relations):
            return True
        ways = [(side, condition)]
        if condition.relations and {"<", ">", "<=", ">="}.issuperset(condition.relations):
            ways.append((edge, Term(str(condition.head).replace("=", ""), *condition.parts)))
        for case, each in ways:
            with suppress(Undecided, Unproved):
                if (reader := self.reader(case)).truth(each, reader.top):
                    return True
        return False

    def given(self, reader: Reader, case: Case, places: Iterable[int]) -> Reader:
        """A reader that may divide by X, for each of these conditions X != 0 of the range."""
        for place in places:
            condition = self.conditions[place]
            require(condition.head == "!=" and condition.parts[1] is Term(0), "a divisor may be 0")
            require(not case.is_in_induction, "an induction needs its claim outside the range as well")
            with within_a_step():
                require(value := reader.value(condition.parts[0], reader.top), "it divides by zero")
            reader = replace(reader, given=reader.given.union(value.factors))
        return reader

    def difference(self, reader: Reader) -> list[Value]:
        """The terms of the left side, and those of the right with the other sign."""
        left, right = (reader.side(side, reader.top) for side in self.sides)
        return [*left, *(-each for each in right)]

    def zeros(self, reader: Reader, node: Json) -> list[Value]:
        """Multiples of cited equations, whose terms add up to 0."""
        uses = [(use["times"], self.instance(reader, use)) for use in node.get("using", ())]
        multiples = [(reader.formula(times), terms) for times, terms in uses]
        return [times * each for times, terms in multiples for each in terms]

    def instance(self, reader: Reader, use: Json) -> list[Value]:
        """The difference of the sides of a cited equation, at a place in its range that gives no pole."""
        other = self.cited[use["cite"]][use.get("link", 0)]
        top = {
            x: reader.value(parse(use["at"].get(x, x)), reader.top) for x in (*other.integers, *other.reals)
        }
        factors = (factor for value in top.values() for factor in value.factors)
        require(not any(map(may_be_complex, factors)), "a real letter may get no real value")
        for name in other.integers:
            reader.integer(top[name])
        there = replace(reader, top=reader.top | top, memo={}, is_strict=True)
        require(all(there.truth(x, top) for x in other.conditions), "a theorem is cited outside its range")
        return other.difference(there)

    def has_pole(self, reader: Reader) -> bool:
        try:
            self.difference(reader)
        except Pole:
            return True
        return False

    def earlier(self, reader: Reader, case: Case, back: int) -> list[Value]:
        """The difference of the sides some steps back, where the hypothesis of the induction makes it 0."""
        return self.difference(self.stepped_back(reader, case, back))

    def limit_side(self) -> tuple[tuple[Term, ...], Term, Term]:
        """A limit, or those from above and below; the factor beside it; and the other side."""
        for side, other in (self.sides, self.sides[::-1]) if "Limit" not in self.library else ():
            for place, factor in enumerate(factors := side.split("*")):
                times = product_term([*factors[:place], *factors[place + 1 :]])
                match factor:
                    case Term("Limit"):
                        return (factor,), times, other
                    case Term(
                        "if", (one, Term("==", (Term("Limit") as first, Term("Limit") as second)), rest)
                    ):
                        if one is first and rest is Term("undefined"):
                            return (first, second), times, other
        raise NoRule("no side is a limit")

    def members(self, reader: Reader, case: Case, term: Term, scale: Value) -> Iterator[tuple[Reader, Value]]:
        """What a limit is taken of, times the factor beside it; then the same one step back, and so on."""
        point, times, reader = term.parts[2].names, self.limit_side()[1], replace(reader, open=[])
        for back in count():
            there = self.stepped_back(reader, case, back)
            is_fixed = all(there.top[x].key == reader.top[x].key for x in point & there.top.keys())
            require(is_fixed and point.isdisjoint(self.library), "the point of a limit may move")
            near, letters = there.approach(term.parts, there.top, scale)
            with within_a_step():
                value = there.nonzero(there.value(times, there.top)) * near.value(term.parts[0], letters)
            yield near, value

    def require_limit(self, reader: Reader, case: Case, node: Json) -> None:
        """The members obey a recurrence, and the other side obeys its limit."""
        (limits, _, other), scale = self.limit_side(), reader.formula(node["scale"])
        multipliers = list(map(reader.formula, node["multipliers"]))
        for term, texts in zip(limits, node["members"], strict=True):
            (near, now), *earlier = islice(self.members(reader, case, term, scale), len(texts) + 1)
            times = list(map(near.formula, texts))
            terms = [x * value for x, (_, value) in zip(times, earlier, strict=True)]
            self.hints.require_equal([now], terms, "the members of a limit do not obey their recurrence")
            for x, y in zip(times, multipliers, strict=True):
                self.hints.require_equal([finite(limit(near, x))], [y], "a multiplier has another limit")
        readers = (self.stepped_back(reader, case, back) for back in range(len(multipliers) + 1))
        now, *values = (each.value(other, each.top) for each in readers)
        terms = [x * value for x, value in zip(multipliers, values, strict=True)]
        self.hints.require_equal([now], terms, "a limit does not obey its recurrence")

    def stepped_back(self, reader: Reader, case: Case, back: int) -> Reader:
        assert case.hypothesis
        rows, name, way = case.hypothesis
        there = variable(name) - way * back
        forms = (form_of(row).at(name, there) for row in rows.items())
        require(all(map(reader.holds, forms)), "an induction step goes back past its start")
        top = {letter: form.at(name, there).value for letter, form in case.letters.items()}
        return replace(reader, top=top, memo={})
