"""From an equation that has been read to a verdict, within the limits."""

from contextlib import suppress
from dataclasses import replace

from symcradle.errors import InputError
from symcradle.identities.results import Check
from symcradle.identities.verdict import UNFINISHED, findings
from symcradle.language.context import Context, Formula
from symcradle.language.definitions import Let
from symcradle.language.integers import counted
from symcradle.language.symbolic import name_of
from symcradle.language.tree import Add, Call, Letter, Name, Statement, number
from symcradle.runtime.worker import within_limits


def check_statement(statement: Statement, context: Context) -> Check:
    formula = context.meaning(statement)
    blank = Check(formula.shown)
    found, stopped = within_limits(findings, formula)
    result = blank if found is None else found
    if result.verdict == "refuted" and (imaginary := with_imaginary_unit(context, formula)):
        with suppress(InputError):
            return other if (other := check_statement(statement, imaginary)).verdict != "refuted" else result
    is_cut_short = stopped and (result.verdict == "undecided" or result.reason == UNFINISHED)
    return replace(result, reason=stopped) if is_cut_short else result


def with_imaginary_unit(context: Context, formula: Formula) -> Context | None:
    """The context in which i^2 = -1, if the formula has an i that counts nothing and has no range."""
    whole, symbols = Add(formula.sides), {name_of(each) for each in context.symbols}
    is_free = "i" in (whole.names | formula.glossary.hidden(whole)) - symbols
    if (
        not is_free
        or formula.glossary.family.name
        or "i" in counted(whole, formula.glossary) | Add(formula.conditions).names
    ):
        return None
    unit = Statement((Name("i"), Call("root", (number(-1),))), text="i^2 = -1")
    return replace(context, lets=(*context.lets, Let(unit, Letter("i"))))
