"""Ways to read the atoms of a term as Pochhammer symbols and factorials with simple arguments."""

import heapq
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache

from symcradle.summation.hypergeometric import ONE, factored, half_turns, reduced, rising, step
from symcradle.summation.linear import Linear
from symcradle.summation.regions import OutOfReach, Region
from symcradle.summation.terms import Space, Value

Rising = tuple[Linear, Linear]  # (x)_length, which is a factorial if x is 1
Structure = tuple[tuple[Rising, int], ...]  # a product of their powers
_EXPANSIONS = 12
_KEPT = 4


def value_of(space: Space, region: Region, structure: Structure) -> Value:
    """The product, with each Pochhammer symbol of integers read on the side of zero where it mostly lies."""
    value = space.one
    for (x, length), times in structure:
        if x.is_integer and region.bounds(x)[0] < 0 and region.bounds(x)[1] <= 2:
            value *= (half_turns(space, length) * rising(space, ONE - x - length, length)) ** times
        else:
            value *= rising(space, x, length) ** times
    return value


def structures(term: Value, region: Region, slots: tuple[int, ...]) -> list[Structure]:
    """Products that leave no Pochhammer symbol in the term when it is divided by them."""
    found: list[Structure] = []
    for main in (*reversed(slots), None):
        for as_factorials in (False, True):
            with suppress(OutOfReach, ZeroDivisionError):
                first = () if main is None else _along(term, main)
                rest = _regrouped(term / value_of(term.space, region, first), region, as_factorials)
                found.append(_collected((*first, *rest)))
    return list(dict.fromkeys(found))


def _risings(term: Value) -> list[tuple[Rising, int]]:
    atoms = [(atom.data, int(times)) for atom, times in term.term[0] if atom.kind == "rising"]
    return sorted(atoms, key=lambda each: (-each[0][0].constant.denominator, repr(each)))


def _along(term: Value, slot: int) -> Structure:
    """Symbols whose length is one variable, read off the quotient of neighbouring terms."""
    space, v = term.space, Linear.variable(slot)
    ratio = step(space, frozenset(each for each in term.term[0] if each[0].kind == "rising"), slot)
    assert ratio is not None
    found = []
    for factor, times in factored(space, ratio)[1]:
        if (form := space.linear(factor)) is not None and form[slot]:
            if not (x := form / form[slot] - v).whole.is_integer:
                raise OutOfReach("an argument would have half an index in it")
            found.append(((ONE if x.is_integer and not x.terms else x, v), times))
    return tuple(found)


def _regrouped(term: Value, region: Region, as_factorials: bool) -> Structure:
    """Undo Gauss's multiplication formula where all its factors are there, or where it gives factorials."""
    found: list[tuple[Rising, int]] = []
    while atoms := _risings(term):
        present = dict(atoms)
        symbol, times = next(
            (
                ((reduced(x * g), length * g), 1 if times > 0 else -1)
                for g in (6, 4, 3, 2)
                for (x, length), times in atoms
                if (as_factorials and x == ONE / g)
                or all(present.get((reduced(x + Fraction(r, g)), length), 0) * times > 0 for r in range(g))
            ),
            atoms[0],
        )
        x, length = symbol
        if region.bounds(length)[1] <= 2 and region.bounds(length)[0] < 0:
            symbol, times = (ONE if x == ONE else ONE - x, -length), -times
            if x == ONE and symbol[1].content == 1:
                raise OutOfReach("a factorial has poles")
        found.append((symbol, times))
        term /= value_of(term.space, region, ((symbol, times),))
        if len(found) > 60:
            raise OutOfReach("it has too many factors")
    return tuple(found)


def _order(power: tuple[Rising, int]) -> tuple[object, ...]:
    (x, length), _ = power
    return x.terms, x.constant, length.terms, length.constant


def _collected(symbols: Structure) -> Structure:
    powers: Counter[Rising] = Counter()
    for symbol, times in symbols:
        powers[symbol] += times
    return tuple(sorted(((symbol, times) for symbol, times in powers.items() if times), key=_order))


def shifted(
    term: Value, region: Region, start: Structure, cost: Callable[[Linear], int]
) -> list[tuple[int, Structure]]:
    """The best few products that differ from ``start`` by whole numbers in their arguments.

    Each comes with the cost of those arguments and of the linear factors that are left over.
    """
    space = term.space
    factors = factored(space, (term / value_of(space, region, start)).term[1])[1]
    forms = ((space.linear(factor), times) for factor, times in factors)
    left = {_primitive(form): times for form, times in forms if form is not None and form.terms}

    def total(structure: Structure, rest: dict[Linear, int]) -> int:
        symbols = sum(4 + cost(x) + cost(length) for (x, length), _ in structure)
        return symbols + sum(2 + cost(form) + (times not in (1, -1)) for form, times in rest.items() if times)

    seen = {start: total(start, left)}
    waiting = [(seen[start], 0, start, left)]
    for _ in range(_EXPANSIONS):
        if not waiting:
            break
        *_, structure, rest = heapq.heappop(waiting)
        for moved, changes in _moves(structure):
            if moved not in seen:
                after = dict(rest)
                for form, times in changes:
                    if form.terms:
                        after[_primitive(form)] = after.get(_primitive(form), 0) - times
                seen[moved] = total(moved, after)
                heapq.heappush(waiting, (seen[moved], len(seen), moved, after))
    return [(seen[each], each) for each in sorted(seen, key=seen.__getitem__)[:_KEPT]]


def _moves(structure: Structure) -> Iterator[tuple[Structure, list[tuple[Linear, int]]]]:
    """Products with a factor more or less at an end of one symbol, and the factors that they gain."""
    for (x, length), power in structure:
        for times in dict.fromkeys((power, 1 if power > 0 else -1)):
            for symbol, gained in _neighbours(x, length):
                moved = _collected((*structure, ((x, length), -times), (symbol, times)))
                yield moved, [(form, k * times) for form, k in gained]


@lru_cache(maxsize=4096)
def _neighbours(x: Linear, length: Linear) -> list[tuple[Rising, list[tuple[Linear, int]]]]:
    options = [((x, length + 1), [(x + length, 1)]), ((x, length - 1), [(x + length - 1, -1)])]
    if x.terms or not x.is_integer:
        options += [
            ((x + 1, length), [(x + length, 1), (x, -1)]),
            ((x - 1, length), [(x + length - 1, -1), (x - 1, 1)]),
            ((x + 1, length - 1), [(x, -1)]),
            ((x - 1, length + 1), [(x - 1, 1)]),
        ]
    return options


@lru_cache(maxsize=4096)
def _primitive(form: Linear) -> Linear:
    return form / (form.content if form.terms[-1][1] > 0 else -form.content)
