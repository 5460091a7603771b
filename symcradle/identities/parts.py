"""The parts into which the checker's cases divide the range of a claim, in the user's letters."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from sympy import Add, Basic, Eq, Expr, Integer, Mod, Rational, Rel, S, Symbol

from symcradle.checker.cases import Case
from symcradle.checker.formulas import Reader
from symcradle.checker.regions import Form, form_of, variable
from symcradle.checker.terms import Term
from symcradle.checker.values import Unproved
from symcradle.errors import InputError
from symcradle.evaluation.points import Point
from symcradle.identities.claim import Claim
from symcradle.identities.statement import Place, Statement
from symcradle.language import tree
from symcradle.language.symbolic import name_of
from symcradle.numbers.polyhedra import Polyhedron
from symcradle.prover.cases import cases_of
from symcradle.symbols import j

T = TypeVar("T")


@dataclass(frozen=True)
class Part:
    """``letters`` gives each letter in the variables, which run through all the points of the polyhedra.

    An equation removes a variable, and a remainder puts m v + r in the place of v.
    """

    claim: Claim
    letters: Mapping[str, Form]
    variables: tuple[str, ...]  # the integer ones
    integers: Polyhedron
    reals: Polyhedron = Polyhedron(is_real=True)

    @staticmethod
    def of(statement: Statement, case: Case) -> "Part":
        claim, own = statement.claim, {"pi": "pi"} | {x: name_of(y) for x, y in statement.symbols.items()}
        integers = {name_of(each) for each in claim.indices} | ({"j"} if claim.is_tied else set())

        def renamed(form: Form) -> Form:
            return Form({tuple(own[name] for name in monomial): x for monomial, x in form.items()})

        rows = [renamed(form_of(row)) for row in case.rows.items()]
        return Part(
            claim,
            {own[name]: renamed(form) for name, form in case.letters.items()},
            tuple(own[name] for name in case.variables if own[name] in integers),
            Polyhedron().where(*(row for row in rows if row.slopes.keys() <= integers)),
            Polyhedron(is_real=True).where(*(row for row in rows if integers.isdisjoint(row.slopes))),
        )

    @cached_property
    def indices(self) -> dict[str, Symbol]:
        own = self.claim.indices
        return {name_of(each): each for each in ((*own[:1], j, *own[1:]) if self.claim.is_tied else own)}

    @property
    def parity(self) -> str | None:
        return ("odd" if self.letters["N"].constant % 2 else "even") if self.claim.is_tied else None

    @property
    def parity_conditions(self) -> Place:
        """What ``conditions`` leaves unsaid."""
        odd = int(self.parity == "odd")
        return (Eq(Symbol("N"), 2 * Symbol("j") + odd),) if len(self.claim.parities) > 1 else ()

    def point(self, at: Mapping[str, int]) -> Point:
        forms = ((name, self.letters[name]) for name in self.indices)
        return {x: Integer(f.constant + sum(k * at[v] for v, k in f.slopes.items())) for x, f in forms}

    def near_points(self, reach: int, landmarks: Sequence[int] = ()) -> Iterator[Point]:
        """Those near its ends and its middle, and where an index is near a landmark."""
        strides = {abs(x) for name in self.indices for x in self.letters[name].slopes.values()}
        marks = [each // stride for each in landmarks for stride in strides]
        return map(self.point, self.integers.points(self.variables, reach, marks))

    @cached_property
    def meanings(self) -> dict[str, Expr]:
        """Each variable in the user's symbols. If N has a parity, that is through j."""
        found = {"pi": S.Pi} | {name_of(x): x for x in (*self.claim.reals, *dict(self.claim.solved))}
        for name in self.variables:
            form = self.letters[letter := self._letter_for(name)]
            found[name] = (self.indices[letter] - int(form.constant)) / int(form.slopes[name])
        return found

    def _letter_for(self, name: str) -> str:
        return "j" if name == "N" and self.claim.is_tied else name

    def expression(self, form: Form) -> Expr:
        return Add(Rational(form.constant), *(Rational(k) * self.meanings[x] for x, k in form.slopes.items()))

    @cached_property
    def conditions(self) -> Place:
        """The part as relations among the user's symbols, but for the parity of N."""
        free = {self._letter_for(name): name for name in self.variables}
        notes: list[Basic] = []
        for name, symbol in (self.indices | {name_of(x): x for x in self.claim.reals}).items():
            form = self.letters.get(name, variable(name))
            if name in free and (m := form.slopes[free[name]]) > 1:
                notes.append(Eq(Mod(symbol, m, evaluate=False), form.constant % m, evaluate=False))
            elif name not in free and form != variable(name) and self._letter_for(name) == name:
                notes.append(Eq(Symbol(symbol.name), self.expression(form), evaluate=False))
        bounds = (self._relation(row, ">=") for row in self.integers.pruned().forms)
        rows = (row for row in self.reals.pruned().forms if row.slopes.keys() != {"pi"})
        halves = (self._relation(row, ">") for row in rows if self._is_narrower(row))
        return (*notes, *bounds, *halves)

    def _is_narrower(self, row: Form) -> bool:
        """Whether an inequality among the parameters is none of those that the claim assumes."""
        return self.claim.region.least(row) < 0

    def _relation(self, form: Form, sign: str) -> Basic:
        """form >= 0 or form > 0, solved for its last symbol."""
        excess = self.expression(form)
        symbols = (*self.indices.values(), *self.claim.reals, *dict(self.claim.solved))
        last = [each for each in symbols if excess.has(each)][-1]
        slope = excess.coeff(last)
        end = (last - excess / slope).expand()
        return Rel(Symbol(last.name), end, sign if slope > 0 else sign.replace(">", "<"), evaluate=False)


def divided(
    claim: Claim, task: Callable[[Reader, tuple[Term, ...]], T], most: int = 600
) -> Iterator[tuple[Part, T]]:
    """Divide the range until the task, which is given the sides, runs on each part, or is ``Unproved``."""
    statement = Statement(claim)
    for case, outcome in cases_of(statement.head, statement.recurrences, task, most):
        yield Part.of(statement, case), outcome


def holds_throughout(claim: Claim, task: Callable[[Reader, tuple[Term, ...]], bool]) -> bool:
    """True only if the task says so in each part of the range."""
    with suppress(Unproved):
        return all(outcome for _, outcome in divided(claim, task))
    return False


def parts_of(claim: Claim) -> list[Part]:
    """The integer points of the range. A condition that is too hard is passed over."""
    integers = claim.symbolic.integers
    conditions = tuple(x for x in claim.conditions if x.names <= integers and not x.find(tree.Reference))
    uneven = [form.node for form in claim.ranges if not form.is_linear]
    if not conditions and not uneven:
        parts = [each for parity in claim.parities if not (each := _whole(claim, parity)).integers.is_empty]
        widths = (part.integers.bounds(form) for part in parts for form in part.integers.forms)
        if all(low < high for low, high in widths):
            return parts
    bare = replace(claim, sides=(*uneven, tree.ZERO), admissible=(), solved=(), conditions=conditions)
    try:
        return [replace(part, claim=claim) for part, _ in divided(bare, _linear_sides)]
    except Unproved as reason:
        raise InputError(f"the range of the indices cannot be worked out, since {reason}") from None


def _whole(claim: Claim, parity: str | None) -> Part:
    names = [name_of(each) for each in claim.indices]
    letters, rows = {name: variable(name) for name in names}, [form.row for form in claim.ranges]
    if parity is not None:
        odd, names = int(parity == "odd"), ["j", *names[1:]]
        letters |= {"N": Form({("j",): 2}) + odd, "j": variable("j")}
        slopes = [(row, row.pop(("N",), 0)) for row in rows]
        rows = [row + Form({("j",): 2 * x, (): odd * x}) for row, x in slopes]
    return Part(claim, letters, tuple(names), Polyhedron().where(*rows))


def _linear_sides(reader: Reader, sides: tuple[Term, ...]) -> list[Form]:
    return [reader.linear(reader.value(side, reader.top)) for side in sides]
