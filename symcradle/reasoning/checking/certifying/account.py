"""Tell a reader of a proof that only its certificate holds: its cases, and what it takes to differ from 0."""

import ast
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import sympy
from sympy import Eq, Expr, Function, Mod, S, Symbol

from symcradle import qseries
from symcradle.checker import cases
from symcradle.checker.formulas import chain, parse
from symcradle.checker.regions import Form, form_of
from symcradle.checker.sums import BOUND
from symcradle.language import held, tree
from symcradle.language.integers import endings
from symcradle.language.linear_forms import Form as LinearForm
from symcradle.language.tree import Node
from symcradle.numbers.special import Pochhammer
from symcradle.reasoning.checking.certificate import Step, Telescope
from symcradle.reasoning.checking.claim import Claim
from symcradle.summation.cases import Case
from symcradle.summation.linear import Linear
from symcradle.summation.regions import Region

_FUNCTIONS: dict[str, Callable[..., Expr]] = {
    **held.FUNCTIONS,
    **qseries.FUNCTIONS,
    "rf": Pochhammer,
    "sqrt": sympy.sqrt,
    "Sum": held.HeldSum,
}


class Account:
    """``symbols`` has the user's symbol for each letter of the certificate."""

    def __init__(self, claim: Claim, symbols: Mapping[str, Symbol]):
        self.claim, self.symbols = claim, symbols
        taken = {each.name for each in symbols.values()}
        self.bound: dict[str, Expr] = {}
        for name in BOUND:
            taken.add((k := tree.fresh(taken)).name)
            self.bound[name] = Symbol(k.name, integer=True)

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
            _, on, way = (parts[0] if parts else case).hypothesis or (None, None, 0)
            moves = ((self.symbols[x], S(case.letters[x].slopes.get(on, 0) * way)) for x in claim.integers)
            sums = (each for each in node.get("steps", ()) if "note" in each and each["G"] != "0")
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


def _expression(node: Any, scope: Mapping[str, Expr]) -> Expr:
    match node:
        case ast.Constant(number):
            return S(number)
        case ast.Name(name):
            return S.Pi if name == "pi" else scope[name]
        case ast.UnaryOp(_, operand):
            return -_expression(operand, scope)
        case ast.BinOp(_, ast.Add() | ast.Sub()):
            return sympy.Add(*(_expression(x, scope) * way for x, way in chain(node, ast.Add, ast.Sub)))
        case ast.BinOp(_, ast.Mult() | ast.Div()):
            return sympy.Mul(*(_expression(x, scope) ** way for x, way in chain(node, ast.Mult, ast.Div)))
        case ast.BinOp(base, _, exponent):
            return _expression(base, scope) ** _expression(exponent, scope)
        case ast.Tuple(parts):
            return sympy.Tuple(*(_expression(x, scope) for x in parts))
    function = _FUNCTIONS.get(node.func.id) or Function(node.func.id)
    return function(*(_expression(x, scope) for x in node.args))


def divisors_of(claim: Claim) -> Iterator[Node]:
    """Each divisor with a parameter in it, be it in a definition of the user's or in the terms of a series."""
    glossary, reals = claim.glossary, {each.name for each in (*claim.reals, *(x for x, _ in claim.solved))}
    whole = tree.Add(claim.sides)
    bodies = (each.body for each in glossary.used(whole) if each.recurrence)
    found = (each for node in (whole, *bodies) for each in _divisors(glossary.opened(node), claim))
    return (each for each in found if each.names & reals)


def _divisors(node: Node, claim: Claim) -> Iterator[Node]:
    match node:
        case tree.Big(variable=k):
            for each in _divisors(node.term, claim):
                is_growing = (
                    isinstance(each, tree.Call) and each.function in ("rf", "qrf") and each.parts[-1] == k
                )
                yield each.with_parts((*each.parts[:-1], node.last)) if is_growing else each
            return
        case tree.Pow(base=base) if _may_be_negative(node.exponent, claim) and not tree.is_reciprocal_gamma(
            node
        ):
            yield from _factors(base)
        case tree.Series(base=q):
            ends = (
                [node.last] if node.last else [x.node for x in endings(node, node.names - _reals(claim))[:1]]
            )
            for last in ends:
                lower = node.lower if q is None else (*node.lower, q)
                yield from (
                    tree.Call("qrf", (p, q, last)) if q else tree.Call("rf", (p, last)) for p in lower
                )
        case tree.Call(function="rf" | "qrf") if _may_be_negative(node.parts[-1], claim):
            yield tree.ONE / node
        case tree.Call(function="gamma"):
            yield tree.ONE / node
    for part in (
        node.base.parts if isinstance(node, tree.Pow) and isinstance(node.base, tree.Call) else node.parts
    ):
        yield from _divisors(part, claim)


def _reals(claim: Claim) -> set[str]:
    return {each.name for each in claim.reals}


def _factors(node: Node) -> Iterator[Node]:
    if isinstance(node, tree.Mul | tree.Pow):
        for part in node.parts if isinstance(node, tree.Mul) else node.parts[:1]:
            yield from _factors(part)
    else:
        yield node


def _may_be_negative(node: Node, claim: Claim) -> bool:
    """For a count or an exponent, in integers that start at 0 unless the claim has an index of either sign."""
    form = LinearForm.of(node)
    return min((form.constant, *form.slopes)) < 0 and form not in claim.ranges
