"""The unit of a column, as an exact factor to SI. A cycle is 2 pi radians, so frequencies become angular."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from sympy import Expr, Integer, Rational, S, pi

Dimension = tuple[int, ...]  # the powers of mass, length and time
_RATE, _RATE_2, _RATE_4 = (0, 0, -1), (0, 0, -2), (0, 0, -4)
DIMENSIONS: dict[str, tuple[str, Sequence[Dimension]]] = {
    "mass": ("kg", [(1, 0, 0)]),
    "spring": ("N/m", [(1, 0, -2)]),
    "frequency": ("rad/s", [_RATE]),
    "eigenvalue": ("1/s^2", [_RATE_2]),
    "minor": ("1/s^2", [_RATE_2]),
    "weight": ("1", [(0, 0, 0)]),
    "u": ("1/s^4", [_RATE_4, _RATE_2]),
    **dict.fromkeys("bdej", ("1/s^2", [_RATE_2, _RATE])),  # a spin chain's fields and couplings are rates
}
SI = "kg, N/m, rad/s and s"
_NONE = re.compile(
    r"|-+|1|a\.? ?u\.?|arb\w*\.?( units?)?|dimensionless|relative|normali[sz]ed", re.IGNORECASE
)
_SCALE = re.compile(r"[x×]?\s*(?:10\^|1e)([-+]?\d{1,2})\s*(.*)", re.IGNORECASE)
_FACTOR = re.compile(r"([ *·⋅./]*)([^\W\d_]+)\^?(-?\d)?")


class Unit(NamedTuple):
    factor: Expr
    dimension: Dimension

    def times(self, other: "Unit", power: int = 1) -> "Unit":
        pairs = zip(self.dimension, other.dimension, strict=True)
        return Unit(self.factor * other.factor**power, tuple(x + power * y for x, y in pairs))


ONE = Unit(S.One, (0, 0, 0))


@cache
def _spellings() -> dict[str, Unit]:
    from sympy.physics import units

    def si(quantity: Expr) -> Unit:
        base = [units.kg, units.m, units.s]
        factor, rest = units.convert_to(quantity, base).as_coeff_Mul()
        return Unit(Rational(str(factor)), tuple(int(rest.as_powers_dict()[each]) for each in base))

    cycle = Unit(2 * pi, ONE.dimension)
    prefixed = {
        "g gram gramme": si(units.gram),
        "m meter metre": si(units.meter),
        "s second sec": si(units.second),
        "N newton": si(units.newton),
        "Hz hertz": si(units.hertz).times(cycle),
        "rad radian": ONE,
    }
    others = {
        "lb pound": si(units.pound),
        "oz ounce": si(units.pound / 16),
        "tonne": si(units.tonne),
        "in inch": si(units.inch),
        "ft foot": si(units.foot),
        "lbf": si(units.pound).times(si(units.acceleration_due_to_gravity)),
        "kgf": si(units.kg).times(si(units.acceleration_due_to_gravity)),
        "dyn dyne": si(units.gram * units.cm / units.s**2),
        "cycle rev": cycle,
        "cps": prefixed["Hz hertz"],
        "rpm": cycle.times(si(units.minute), -1),
    }
    found = {word: unit for words, unit in (others | prefixed).items() for word in words.split()}
    for (words, unit), letter in product(prefixed.items(), [*"TGMkcmnp", "mu"]):
        prefix, (symbol, *names) = units.prefixes.PREFIXES[letter], words.split()
        marks = "μu" if letter == "mu" else letter
        spelled = [*(mark + symbol for mark in marks), *(f"{prefix.name}{name}" for name in names)]
        found |= dict.fromkeys(spelled, unit._replace(factor=unit.factor * prefix.scale_factor))
    return found | {f"{word}s": unit for word, unit in found.items() if len(word) > 3 or word == "lb"}


def _word(word: str, power: int, any_case: bool) -> Iterator[Unit]:
    """Each reading of a word, which may be two units in a row, as in Nm^-1."""

    def named(text: str) -> list[Unit]:
        return [
            x
            for name, x in _spellings().items()
            if name == text or (any_case and name.lower() == text.lower())
        ]

    yield from (ONE.times(each, power) for each in named(word))
    for cut in range(1, min(len(word), 5) if power < 0 else 0):
        yield from (x.times(y, power) for x, y in product(named(word[:cut]), named(word[cut:])))


def readings(text: str, any_case: bool = True) -> set[Unit]:
    """All that the text of a unit can mean."""
    if scale := _SCALE.fullmatch(text):
        tens = Unit(Integer(10) ** int(scale[1]), ONE.dimension)
        return {tens.times(each) for each in readings(scale[2], any_case)}
    if square := re.fullmatch(r"\((.*)\)\^?2", text):
        return {each.times(each) for each in readings(square[1], any_case)}
    text = re.sub(r"(?i)[ _]per[ _]|_", "/", text.replace("**", "^").replace("−", "-")).removeprefix("1")
    factors = list(_FACTOR.finditer(text))
    if "".join(each[0] for each in factors) != text or not 0 < len(factors) < 5:
        return set()
    found, side = {ONE}, 1
    for joint, word, power in (each.groups("1") for each in factors):
        side = -1 if "/" in joint else side
        found = {x.times(y, side) for x, y in product(found, _word(word, int(power), any_case))}
    return found


def fitting(text: str, name: str, any_case: bool = True) -> set[Unit]:
    """The readings that suit a column. Letter case may be ignored only if it gives none as it stands."""
    dimensions = DIMENSIONS[name][1]
    for spelled, loosely in product((text, text.replace(" ", "/"), text.replace(" ", "")), {False, any_case}):
        if found := {each for each in readings(spelled, loosely) if each.dimension in dimensions}:
            return found
    return set()


def unit_of(text: str, name: str) -> Unit | str | None:
    """The unit of a column, None if the text says that it has none, or else what is wrong with it."""
    if _NONE.fullmatch(text):
        return None
    if len(found := fitting(text, name)) == 1:
        return found.pop()
    if found:
        return "may be milli or mega; write it in its proper letter case"
    fault = f"is no unit of the column {name}" if readings(text) else "is not a known unit"
    return f"{fault}; give one like {DIMENSIONS[name][0]}, or none"


def mentioned(remark: str) -> list[str]:
    """The words of a title or a comment that may state a unit."""
    word = r"[^\s,;:()\[\]{}\"']+"
    pattern = f"({word})" if re.search(r"(?i)unit", remark) else rf"(?:\b[iI]n |(?<!\S)[(\[])({word})"
    return [each.rstrip(".") for each in re.findall(pattern, remark[:500])]
