"""Find the signs of calculus among the factors of a term: d/dx, the dx of an integral, and x -> a."""

from collections.abc import Sequence
from typing import NamedTuple

from lark import Token, Tree

from symcradle.language.source import Parsed, Refusal, first_token, head, inside, kind, parts

_DIFFERENTIALS = ("d", "partial")


class Differentiation(NamedTuple):
    """Each variable with its order, if that is written, and the factors that stand above the line."""

    steps: list[tuple[Parsed, Parsed | None]]
    operand: list[Parsed]
    length: int = 1  # how many factors it takes up


def differentiation(items: Sequence[Parsed]) -> Differentiation | None:
    r"""What starts with d^n/dx^n, (d/dx)^n, \partial_x or d^2 y/dx^2."""
    item, scripts = head(items[0]), _scripts(items[0])
    is_basic = "subscript" in scripts and first_token(scripts["subscript"]) == "q"
    if is_basic and (item == "mathcal D" or (item == "D" and items[1:])):
        raise Refusal(item, "a q-derivative is not read; write it out as a quotient")
    is_sign = item == "partial" or (item == "D" and scripts.get("subscript") in ("x", "z", "t") and items[1:])
    if is_sign and kind(scripts.get("subscript", item)) == "NAME" and "subscript" in scripts:
        return Differentiation([(scripts["subscript"], scripts.get("superscript"))], [])
    if kind(item) == "bracket" and parts(item)[0] == "(" and set(scripts) <= {"superscript"}:
        inner = _factors(item)
        found = differentiation(inner) if inner != [item] else None
        if not found or found.length < len(inner) or found.operand:
            return None
        if not scripts:
            return found._replace(length=1)
        (variable, order), *others = found.steps
        return None if order or others else Differentiation([(variable, scripts["superscript"])], [])
    if kind(item) == "fraction" and not scripts:
        return _quotient(*map(_factors, parts(item)[1:]))
    if kind(item) == "infix" and parts(item)[2] == r"\over" and not scripts:
        return _quotient(*map(_factors, parts(item)[1::2]))
    if item == "d" and len(items) > 3 and kind(items[1]) == "OVER":
        found = _quotient(items[:1], items[2:4])
        return found and found._replace(length=4)
    return None


def _factors(node: Parsed) -> list[Parsed]:
    node = inside(node)
    return list(parts(node)) if kind(node) == "product" else [node]


def _scripts(item: Parsed) -> dict[str, Parsed]:
    suffixes = parts(item)[1:] if kind(item) == "suffixed" else []
    return {kind(each): inside((parts(each) or [each])[-1]) for each in suffixes}


def _quotient(top: Sequence[Parsed], bottom: Sequence[Parsed]) -> Differentiation | None:
    signs, variables = bottom[::2], bottom[1::2]
    if head(top[0]) not in _DIFFERENTIALS or len(signs) != len(variables) or set(signs) != {head(top[0])}:
        return None
    if any(kind(head(x)) != "NAME" or set(_scripts(x)) - {"superscript"} for x in (top[0], *variables)):
        return None
    steps = [(head(each), _scripts(each).get("superscript")) for each in variables]
    above, below = _scripts(top[0]).get("superscript", "1"), [order or "1" for _, order in steps]
    are_numbers = all(isinstance(each, str) and each.isdigit() and len(each) < 9 for each in below)
    if above != (str(sum(int(str(each)) for each in below)) if are_numbers else below[0]) or (
        below[1:] and not are_numbers
    ):
        raise Refusal(top[0], "this derivative has one order above the line and another below")
    return Differentiation(steps, list(top[1:]))


def integrand(sign: Parsed, items: Sequence[Parsed]) -> tuple[list[Parsed], Parsed, int]:
    """The factors under an integral sign, its variable, and how many items they take up with the dx.

    The dx comes last, or first, or ends the top of a fraction.
    """
    inner = 0  # integrals within this one that wait for their dx
    for place, item in enumerate(items):
        inner += head(item) == "Integral" and not _is_differential(items[place + 1 : place + 3])
        if _is_differential(items[place : place + 2]):
            if not place:
                return list(items[2:]), items[1], len(items)
            if not inner and head(items[place - 1]) != "Integral":
                if kind(items[min(place + 2, len(items) - 1)]) == "bracket":
                    raise Refusal(item, "an integral against a measure is not read; write its weight")
                return list(items[: place - (kind(items[place - 1]) == "TIMES")]), items[place + 1], place + 2
            inner -= bool(inner)
        elif kind(item) == "fraction" and _is_differential((top := _factors(parts(item)[1]))[-2:]):
            if differentiation([item]):
                continue
            if not inner:
                one = Token.new_borrow_pos("NUMBER", "1", top[-1])  # type: ignore[arg-type]
                rest = Tree("product", top[:-2]) if top[1:-2] else top[0] if top[:-2] else one
                fraction = Tree("fraction", [parts(item)[0], rest, parts(item)[2]])
                return [*items[:place], fraction, *items[place + 1 :]], top[-1], len(items)
            inner -= 1
    raise Refusal(sign, "this integral has no dx in its term; put a sum under it in parentheses")


def _is_differential(pair: Sequence[Parsed]) -> bool:
    return len(pair) == 2 and pair[0] == "d" and kind(pair[1]) == "NAME"


def integration_ends(sign: Parsed) -> tuple[Parsed, Parsed]:
    scripts = {kind(each): parts(each)[1:] for each in parts(sign)[1:]}
    if sorted(scripts) != ["subscript", "superscript"] or len(scripts["superscript"]) > 1:
        raise Refusal(sign, r"an integral needs its two ends, as in \int_0^1")
    return scripts["subscript"][0], scripts["superscript"][0]


def approach(sign: Parsed) -> tuple[Parsed, str, Parsed]:
    """The variable of a limit, the side from which it comes, and its point."""
    scripts = _scripts(sign)
    pieces = parts(scripts["subscript"]) if list(scripts) == ["subscript"] else []
    if len(pieces) != 3 or kind(pieces[0]) != "NAME" or not str(pieces[1]).startswith("->"):
        raise Refusal(sign, r"a limit needs one letter and its point, as in \lim_{x \to 0}")
    return pieces[0], str(pieces[1])[2:], pieces[2]
