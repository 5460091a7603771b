"""Tell a reader of a proof that only its certificate holds: its cases, recurrences and telescoping sums."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import sympy
from sympy import Eq, Expr, Function, Mod, S, Symbol

from symcradle import qseries
from symcradle.checker import cases
from symcradle.checker.regions import Form, form_of
from symcradle.checker.sums import BOUND
from symcradle.checker.terms import Term, parse
from symcradle.identities.certificate import Step, Telescope
from symcradle.language import held, tree
from symcradle.numbers.special import Pochhammer
from symcradle.prover.statement import Statement
from symcradle.summation.cases import Case
from symcradle.summation.linear import Linear
from symcradle.summation.regions import Region

_FUNCTIONS: dict[str, Callable[..., Expr]] = {
    **held.FUNCTIONS,
    **qseries.FUNCTIONS,
    "+": sympy.Add,
    "*": sympy.Mul,
    "**": sympy.Pow,
    "()": sympy.Tuple,
    "-": lambda x: -x,
    "/": lambda x: 1 / x,
    "rf": Pochhammer,
    "cis": lambda angle: sympy.exp(sympy.I * angle),
    "I()": lambda: sympy.I,
    "sqrt": sympy.sqrt,
    "Sum": held.HeldSum,
}


class Account:
    def __init__(self, statement: Statement):
        self.symbols = symbols = statement.symbols
        taken = {each.name for each in symbols.values()}
        self.bound: dict[str, Any] = dict(statement.writers)
        for name in BOUND:
            taken.add((k := tree.fresh(taken)).name)
            self.bound[name] = Symbol(k.name, integer=True)

    def expression(self, text: Term | str) -> Expr:
        return _expression(parse(text), {**self.symbols, **self.bound})

    def case(self, case: cases.Case, integers: tuple[str, ...]) -> Case:
        """The integer points of one of the checker's cases, in the user's symbols."""
        slots = {name: slot for slot, name in enumerate(x for x in case.variables if x in integers)}

        def linear(form: Form) -> Linear:
            return Linear.of({slots[name]: x for name, x in form.slopes.items()}, form.constant)

        rows = (form for form in map(form_of, case.rows.items()) if form.slopes.keys() <= slots.keys())
        forms = {self.symbols[name]: linear(case.letters[name]) for name in integers}
        meanings, notes = {}, []
        for name, slot in slots.items():
            symbol, form = self.symbols[name], forms[self.symbols[name]]
            meanings[slot] = (symbol - int(form.constant)) / int(form[slot])
            if form[slot] > 1:
                notes.append(Eq(Mod(symbol, form[slot], evaluate=False), form.constant, evaluate=False))
        found = Case(Region().where(*map(linear, rows)), forms, meanings)
        fixed = (self.symbols[name] for name in integers if name not in slots)
        notes += (Eq(Symbol(each.name), found.expression(forms[each])) for each in fixed)
        return Case(found.region, forms, meanings, tuple(notes))

    def steps(
        self, link: int, claim: cases.Claim, case: cases.Case, node: Any, depth: int = 0
    ) -> Iterator[Step]:
        """The cases of a tree in which something is proved. A node's "note" has its sums or its value."""
        parts = claim.branches(case, node) if "cases" in node else []
        if node["rule"] in ("induction", "equal", "recurrence"):
            own = self.case(case, claim.integers)
            names = [name for name in case.variables if name in claim.integers]
            scope = {**self.symbols, **self.bound, **dict(zip(names, own.meanings.values(), strict=True))}
            _, on, way = (parts[0] if parts else case).hypothesis or ({}, "", 0)
            moves = ((self.symbols[x], S(case.letters[x].slopes.get(on, 0) * way)) for x in claim.integers)
            sums = (each for each in node.get("steps", ()) if "note" in each and each["G"].head != 0)
            yield Step(
                None,
                link,
                depth,
                own.conditions(),
                _expression(parse(node["note"]), scope) if node["rule"] == "equal" else None,
                () if node["rule"] == "equal" else tuple(each for each in moves if each[1]),
                tuple(_expression(parse(x), scope) for x in node["multipliers"])
                if "multipliers" in node
                else None,
                tuple(self._telescope(each, scope) for each in sums),
            )
        for part, proof in zip(parts, node.get("cases", ()), strict=True):
            yield from self.steps(link, claim, part, proof, depth + (node["rule"] == "induction"))

    def _telescope(self, step: Any, scope: Mapping[str, Expr]) -> Telescope:
        def read(text: str) -> Expr:
            return _expression(parse(text), scope)

        term = read(step["note"]) - sum(read(x["times"]) * read(x["term"]) for x in step["plus"])
        return Telescope(scope[BOUND[0]], read(step["from"]), read(step["to"]) + 1, term, read(step["G"]))


def _expression(term: Term, scope: Mapping[str, Expr]) -> Expr:
    if isinstance(head := term.head, int):
        return S(head)
    if term.names and not term.parts:
        return S.Pi if head == "pi" else scope[head]
    function = scope.get(head) or _FUNCTIONS.get(head) or Function(head)
    return function(*(_expression(x, scope) for x in term.parts))
