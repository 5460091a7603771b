"""Read a value, an expression or an equation."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from sympy import Expr, Piecewise, Product, S, Sum, Symbol, Tuple

from symcradle.bounds import limit, require_within
from symcradle.errors import InputError, shorten
from symcradle.language import conditions
from symcradle.language.building import Builder
from symcradle.language.letters import bound_letter
from symcradle.language.parsing import parse
from symcradle.language.shielding import Valued, is_nonzero_number
from symcradle.language.source import Node, Refusal, Source, kind, parts
from symcradle.language.vocabulary import SYMBOLS
from symcradle.numbers.special import TerminatingSeries

_TRAILER = "only a range such as i = 0, ..., N or n >= 1, or a parity such as N odd can follow the formula"


@dataclass(frozen=True)
class Statement:
    """An expression, or the sides of x = y = z, with what was written after it.

    ``divisors`` and ``symbols`` keep what SymPy cancels, as in x/x and 0*x. A divisor inside a sum is given
    as its ``Product`` over the range, and one inside a case as a ``Piecewise`` that is 1 elsewhere, so each
    vanishes just where the text divides by zero. Any other cancelled part that may have no value, such
    as a factorial, is among the divisors as ``Valued``. The range n = 0, 1, 2, ... ends at ``oo``.
    """

    sides: tuple[Expr, ...]
    ranges: tuple[tuple[Symbol, Expr, Expr], ...]
    parity: str | None
    divisors: tuple[Expr, ...]
    symbols: frozenset[Symbol]


def read_value(text: str, name: str) -> Expr:
    """A parameter or an entry of a list, in which every word is one symbol. ``name`` is for the error.

    >>> read_value("2pi", "time"), read_value("kappa + 0.5", "c")
    (2*pi, kappa + 1/2)
    """
    source = Source(text, is_value=True)
    with _refusing(source, f"{name} = {shorten(text.strip())}"):
        if comma := re.fullmatch(r"\s*[-+−]?[0-9]+(,)[0-9]+\s*", text):
            raise Refusal(comma.start(1), "a decimal takes a point, as in 1.5, not a comma")
        node, *others = parse(source).children
        if others:
            raise Refusal(others[0], "one value is needed, not a list; a decimal takes a point")
        value = Builder(source).value(node)
        if value.has(Sum, Product, TerminatingSeries, Piecewise):
            raise InputError("a value cannot hold a sum, a product sign or cases")
        return value


def read_expression(text: str) -> Statement:
    r"""An expression, as a statement with one side.

    >>> read_expression(r"\frac{(c)_i}{i!} m_0").sides
    (rf(c, i)*m_0/factorial(i),)
    """
    return _read(text, is_equation=False)


def read_equation(text: str) -> Statement:
    """An equation, or a chain of them.

    >>> statement = read_equation("m_i = m_{N-i}, i = 0..N, N odd")
    >>> statement.sides, statement.ranges, statement.parity
    ((m_i, m_{N - i}), ((i, 0, N),), 'odd')
    """
    return _read(text, is_equation=True)


def _read(text: str, is_equation: bool) -> Statement:
    if not isinstance(text, str):
        raise InputError(f"the formula {shorten(repr(text))} must be a string")
    require_within("formula_length", len(text), f"a formula of {len(text)} characters")
    source = Source(text)
    with _refusing(source, f"'{shorten(' '.join(text.split()))}'"):
        formula, *trailer = parse(source).children
        builder = Builder(source)
        ranges, parity = _trailer(builder, trailer)
        sides = tuple(map(builder.value, _sides(formula, is_equation)))
        builder.forget_kept(Tuple(*sides))
        divisors = tuple(each for each in dict.fromkeys(builder.divisors) if _matters(each))
        return Statement(sides, ranges, parity, divisors, frozenset(builder.symbols))


def _matters(divisor: Expr) -> bool:
    return divisor.has(Valued) or not is_nonzero_number(divisor)


def _sides(formula: Node, is_equation: bool) -> Sequence[Node]:
    if kind(formula) == "call" and parts(formula)[0] == "Eq" and is_equation:
        sides = parts(parts(formula)[1])[1:]
    elif kind(formula) == "relation":
        sides = parts(formula)[::2]
        for sign in parts(formula)[1::2]:
            if not is_equation:
                raise Refusal(sign, f"an expression is needed, without {sign}")
            if sign != "=":
                raise Refusal(sign, "an equation is needed, not an inequality")
    else:
        sides = [formula]
    if is_equation and len(sides) < 2:
        raise Refusal(formula, "an equation is needed, with = between its sides")
    return sides


def _trailer(builder: Builder, items: Sequence[Node]) -> tuple[tuple[conditions.Span, ...], str | None]:
    clauses: list[list[Node]] = []
    for item in (each for node in items for each in _unwrapped(node)):
        if kind(item) in ("relation", "parity") or not clauses:
            clauses.append([])
        clauses[-1].append(item)
    ranges, parity = [], None
    # N and j have a sign unless their ranges take it away, and the other ranges must be read knowing that.
    for first, *rest in sorted(clauses, key=lambda clause: not _is_about_size(clause[0])):
        if not rest and (stated := _stated_parity(builder, first)):
            subject, word = stated
            if subject != "N" or parity not in (None, word):
                raise Refusal(first, "only one parity can be given, and only that of N")
            parity = word
        elif conditions.is_interval(first) and not rest:
            ends = conditions.interval(builder, first)
            ranges.append((_index(builder, parts(first)[2], ends[0]), *ends))
        elif conditions.is_assignment(first) and rest:
            ends = conditions.enumeration(builder, [parts(first)[2], *rest])
            ranges.append((_index(builder, parts(first)[0], ends[0]), *ends))
        elif conditions.is_bound(first) and not rest:
            letter, sign, end = parts(first)
            low = builder.end(end) + int(sign == ">")
            ranges.append((_known_index(builder, letter, low), low, S.Infinity))
        elif conditions.is_assignment(first) and (only := builder.value(parts(first)[2])).is_Integer:
            ranges.append((_known_index(builder, parts(first)[0], only), only, only))
        else:
            raise Refusal(first, _TRAILER)
    integers = {SYMBOLS.get(name, Symbol(name)): index for name, index in builder.bound.items()}
    builder.symbols = {integers.get(symbol, symbol) for symbol in builder.symbols}
    return tuple((index, a.xreplace(integers), b.xreplace(integers)) for index, a, b in ranges), parity


def _is_about_size(node: Node) -> bool:
    """Whether this starts the range of N or of j."""
    return kind(node) == "relation" and parts(node)[2 * conditions.is_interval(node)] in ("N", "j")


def _stated_parity(builder: Builder, node: Node) -> tuple[Node, str] | None:
    """The subject and the word of "N odd", which may be written N = 2j + 1."""
    if kind(node) == "parity":
        return conditions.parity(node)
    if conditions.is_assignment(node) and parts(node)[0] == "N":
        remainder = Builder(builder.source).value(parts(node)[2]) - 2 * SYMBOLS["j"]
        if remainder in (0, 1):
            return parts(node)[0], "odd" if remainder else "even"
    return None


def _known_index(builder: Builder, letter: Node, first: Expr) -> Symbol:
    """After a formula, x > 0 says that x is a positive real, and must not make an integer of it."""
    if not builder.letter(str(letter)).is_integer:
        raise Refusal(letter, f"{letter} is no index; set a parameter by its option, or write n = 1, 2, ...")
    return _index(builder, letter, first)


def _unwrapped(node: Node) -> Sequence[Node]:
    """The items of (i = 0, ..., N) or (N odd)."""
    is_clause = kind(node) == "bracket" and kind(parts(node)[1]) in ("relation", "parity")
    return parts(node)[1:] if is_clause else [node]


def _index(builder: Builder, letter: Node, first: Expr) -> Symbol:
    """The variable of a range. It is an integer throughout, with a sign only if the range bears that out."""
    typed = builder.value(letter)
    if not typed.is_Symbol or (typed.name in SYMBOLS and not typed.is_integer):
        raise Refusal(letter, f"{typed} is not an index, so it cannot have a range")
    if typed.name in builder.bound:
        raise Refusal(letter, f"{typed} has two ranges")
    if typed.name == "N" and first.is_negative:
        raise Refusal(letter, "N cannot be negative; use another letter")
    is_within = first.is_positive if typed.is_positive else first.is_nonnegative
    builder.bound[typed.name] = typed if typed.is_integer and is_within else bound_letter(typed.name)
    return builder.bound[typed.name]


@contextmanager
def _refusing(source: Source, subject: str) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise InputError(f"{subject}, {_place(source.text, refusal.position)}: {refusal.reason}") from None
    except InputError as error:
        raise InputError(f"{subject}: {error}") from None
    except RecursionError:
        raise InputError(f"{subject} is nested too deeply for SymPy (nesting = {limit('nesting')})") from None
    except (ArithmeticError, TypeError, ValueError, NotImplementedError) as error:
        raise InputError(f"{subject} has no value that SymPy can form: {shorten(str(error))}") from None


def _place(text: str, position: int) -> str:
    line, column = text.count("\n", 0, position) + 1, position - text.rfind("\n", 0, position)
    place = f"at line {line}, column {column}" if "\n" in text.strip() else f"at character {position + 1}"
    ahead = " ".join(text[position : position + 16].split())
    return f"{place} ('{shorten(ahead)}')" if len(text) > 40 and ahead else place
