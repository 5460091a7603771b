"""From an equation of matrices to one of entries, and from an equation of sums to one of their terms.

Each step gives equations that together imply the one before. The converse may fail.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from symcradle.language.linear_forms import LinearForm
from symcradle.language.tree import (
    ALWAYS,
    ONE,
    ZERO,
    Add,
    Call,
    Cases,
    Compare,
    Is,
    Logic,
    Mul,
    Name,
    Node,
    Reference,
    SumOrProduct,
    Within,
    fresh,
    substituted,
)
from symcradle.paper.reading import between, is_word
from symcradle.paper.rules import NoRoute

Rewriting = Callable[[Node], Node]
N, _J, _HOLE = Name("N"), Name("j"), Name("_")
_ENTRIES = {"A": "matrix", "D": "D", "R": "R", "V": "V"}  # the key of each matrix's entries
_VECTORS = ("p", "q", r"\tilde{p}", r"\tilde{q}")


@dataclass(frozen=True)
class Equation:
    sides: tuple[Node, ...]
    conditions: tuple[Node, ...]

    @property
    def whole(self) -> Node:
        return Add(self.sides)

    def fresh_index(self, choices: str) -> Name:
        return fresh(Add((*self.sides, *self.conditions)).names, choices)


def _if(conditions: Sequence[Node], value: Node) -> Node:
    return Cases((value, ZERO), (Logic("and", tuple(conditions)), ALWAYS))


def _terms(node: Node, is_wanted: Callable[[Node], bool]) -> Iterator[tuple[Node, Node]]:
    """A tree as a sum of multiples: each is a tree that is linear in its hole, and what fills the hole.

    That is a wanted node, a part that has none, or a part that is not linear in them.
    """

    def has(part: Node) -> bool:
        return any(map(is_wanted, part.walk()))

    places = [place for place, part in enumerate(node.parts) if has(part)]
    if is_wanted(node) or not places:
        yield _HOLE, node
    elif isinstance(node, Add):
        for part in node.terms:
            yield from _terms(part, is_wanted)
    elif isinstance(node, Cases) and places[-1] < len(node.values):
        for place, value in enumerate(node.values):
            for frame, core in _terms(value, is_wanted):
                values = tuple(frame if each == place else ZERO for each in range(len(node.values)))
                yield replace(node, values=values), core
    elif len(places) == 1 and (isinstance(node, Mul) or (isinstance(node, Within) and has(node.value))):
        for frame, core in _terms(node.parts[places[0]], is_wanted):
            yield node.with_parts(frame if at in places else each for at, each in enumerate(node.parts)), core
    else:
        yield _HOLE, node


def _filled(frame: Node, value: Node) -> Node:
    return substituted(frame, {_HOLE.name: value})


def entrywise(equation: Equation, rewritten: Rewriting) -> Equation:
    """The general entry of an equation of matrices. ``rewritten`` gives the entries of each factor."""
    row, column = equation.fresh_index("i"), equation.fresh_index("k")

    def entry(side: Node) -> Node:
        terms = list(_terms(side, is_word))
        if not all(is_word(word) and word.names.isdisjoint(_VECTORS) for _, word in terms):
            raise NoRoute(
                "it holds an arbitrary state of the chain, and the prover has no sum over the entries of one"
            )
        return Add(tuple(_filled(frame, _entry(word.parts, row, column, rewritten)) for frame, word in terms))

    ranges = (*between(ZERO, row, N), *between(ZERO, column, N))
    return Equation(tuple(map(entry, equation.sides)), (*equation.conditions, *ranges))


def _entry(factors: Sequence[Node], row: Node, column: Node, rewritten: Rewriting) -> Node:
    """In a row of the first factor, each term has a Kronecker delta that picks a row of the others."""
    if not factors:
        return Call("KroneckerDelta", (row, column))
    (name,), inner = factors[0].names, Name(f"_{len(factors)}")
    if (key := _ENTRIES.get(name.removesuffix("^T"))) is None:
        raise NoRoute(f"check has no formula for the entries of ${name}$")
    first = rewritten(Reference(key, (inner, row) if name.endswith("^T") else (row, inner)))
    if len(factors) == 1:
        return substituted(first, {inner.name: column})
    others, terms = _entry(factors[1:], inner, column, rewritten), []
    for frame, delta in _terms(first, _is_delta):
        form = LinearForm.of(delta.parts[0] - delta.parts[1]) if _is_delta(delta) else LinearForm()
        if abs(form.slope(inner.name)) != 1 or not form.is_linear:
            raise NoRoute(f"the rows of ${name}$ are not sparse")
        term = _if(between(ZERO, inner, N)[1:], _filled(frame, others))
        terms.append(substituted(term, {inner.name: form.root(inner.name).node}))
    return Add(tuple(terms))


def _is_delta(node: Node) -> bool:
    return isinstance(node, Call) and node.function == "KroneckerDelta"


def _is_sum(node: Node) -> bool:
    return isinstance(node, SumOrProduct) and node.operator == "Sum"


def termwise(equation: Equation) -> Iterator[Equation]:
    """Each side is taken for one sum over the modes 0, ..., N, and the terms of each mode are equated.

    What stands outside the sums goes to mode 0. If a sum takes every other mode, each parity is an equation.
    """
    cores = [core for side in equation.sides for _, core in _terms(side, _is_sum) if core != ZERO]
    steps = [_spacing(each)[0] for each in cores if _is_sum(each)]
    if not steps:
        yield equation
        return
    stride, has_rest = max(steps), len(steps) < len(cores)
    index = equation.fresh_index("nkr" if stride == 1 else "sr")
    if has_rest:
        sides = tuple(_share(side, ZERO, stride, 0) for side in equation.sides)
        yield from termwise(Equation(sides, equation.conditions))
    for offset, last in enumerate([N] if stride == 1 else [_J, N - _J - 1]):
        sides = tuple(_share(side, index, stride, offset) for side in equation.sides)
        modes = between(ONE if has_rest and not offset else ZERO, index, last)
        yield from termwise(Equation(sides, (*equation.conditions, *modes)))


def _spacing(big: Node) -> tuple[int, int]:
    """The mode of term s is step * s + shift. Any choice is sound; this one follows the first U."""
    assert isinstance(big, SumOrProduct)
    for each in big.term.find(Reference):
        for shift in (0, 1):
            if each.key == "U" and LinearForm.of(each.arguments[0]) == LinearForm.of(
                big.variable * 2 + shift
            ):
                return 2, shift
    return 1, 0


def _share(side: Node, index: Node, stride: int, offset: int) -> Node:
    """The part of a side that belongs to the mode stride * index + offset."""
    mode, shares = LinearForm.of(index * stride + offset).node, []
    for frame, core in _terms(side, _is_sum):
        share = core if mode == ZERO else ZERO
        if _is_sum(core) and isinstance(core, SumOrProduct):
            step, shift = _spacing(core)
            place = mode if step == 1 else index
            term = substituted(core.term, {core.variable.name: place})
            is_taken = step == 1 or shift == offset
            share = _if(between(core.first, place, core.last)[1:], term) if is_taken else ZERO
            fits = (Compare(core.first, ">=", ZERO), Compare(core.last * step + shift, "<=", N))
            ends = (Is(core.first, "index"), Is(core.last, "index"))
            share = Within((*ends, *fits), share, "a sum runs past the modes")
        shares.append(_filled(frame, share))
    return Add(tuple(shares))
