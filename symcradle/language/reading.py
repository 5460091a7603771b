"""Read a text as an expression, an equation or a list of conditions."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from symcradle.errors import InputError, shorten
from symcradle.language import conditions
from symcradle.language.building import Builder
from symcradle.language.parsing import parse
from symcradle.language.source import Parsed, Refusal, Source, head, kind, parts, refusing
from symcradle.language.tree import Statement
from symcradle.runtime.limits import require_within


def read_expression(text: str | Source) -> Statement:
    """An expression, as a statement with one side.

    >>> read_expression("n!").sides
    (Call(function='factorial', arguments=(Name(name='n'),)),)
    """
    with _reading(text) as (builder, (formula, *trailer)):
        if kind(formula) == "relation":
            raise Refusal(parts(formula)[1], f"an expression is needed, without {parts(formula)[1]}")
        return Statement((builder.value(formula),), conditions.listed(builder, trailer), builder.source.text)


def read_equation(text: str | Source) -> Statement:
    """An equation, or a chain of them.

    >>> statement = read_equation("x/x = 1 = y, x > 0")
    >>> len(statement.sides), len(statement.conditions)
    (3, 1)
    """
    with _reading(text) as (builder, (formula, *trailer)):
        is_call = kind(formula) == "call" and parts(formula)[0] == "Eq"
        pieces = parts(formula) if kind(formula) == "relation" else []
        sides, signs = parts(parts(formula)[1])[1:] if is_call else pieces[::2], pieces[1::2]
        if len(sides) < 2:
            raise Refusal(formula, "an equation is needed, with = between its sides")
        for sign in signs:
            if sign == "≡" and (sign is not signs[0] or not _names_a_letter(*sides[:2])):
                raise Refusal(sign, "a congruence is not read; ≡ may only define a letter")
            if sign not in ("=", ":=", "=:", "≡"):
                raise Refusal(sign, "an equation is needed, not an inequality")
        ordered = builder.values(sides[::-1] if "=:" in signs else sides)
        said = conditions.listed(builder, trailer)
        return Statement(
            ordered, said, builder.source.text, is_definition=bool({":=", "=:", "≡"} & set(signs))
        )


def _names_a_letter(left: Parsed, right: Parsed) -> bool:
    letter, *arguments = parts(left) if kind(left) == "product" else [left]
    is_letter = kind(head(letter)) == "NAME" and list(map(kind, arguments)) in ([], ["bracket"])
    return is_letter and kind(right) != "modulo"


def read_conditions(text: str | Source) -> Statement:
    """Ranges, inequalities, parities and relations, as a statement without sides."""
    with _reading(text, is_list=True) as (builder, items):
        return Statement((), conditions.listed(builder, items), builder.source.text)


@contextmanager
def _reading(text: str | Source, is_list: bool = False) -> Iterator[tuple[Builder, Sequence[Parsed]]]:
    if not isinstance(text, str | Source):
        raise InputError(f"the formula {shorten(repr(text))} must be a string")
    source = Source(text) if isinstance(text, str) else text
    require_within("formula_length", len(source.text), f"a formula of {len(source.text)} characters")
    with refusing(source.text):
        yield Builder(source), parse(source, is_list).children
