"""From an expression that has been read to its closed form, within the limits."""

from contextlib import suppress
from dataclasses import replace

from symcradle.closed_forms.derivation import findings
from symcradle.closed_forms.results import Derivation, Form, Path
from symcradle.errors import InputError
from symcradle.families.catalog import parities
from symcradle.language.context import Context, Formula
from symcradle.language.from_sympy import tree_of
from symcradle.language.reading import read_expression
from symcradle.language.tree import Compare, Is, Name, Reference, Statement, is_calculus
from symcradle.runtime.worker import within_limits

_CLASSICAL = ("T_1(1)", "U_1(1)", "H_1(1)", "P_1(1)", "L_1^{(1)}(1)", "C_1^{(1)}(1)", "P_1^{(1, 1)}(1)")


def _with_path(statement: Statement, context: Context, path: Path) -> Statement:
    """A letter that is no growing index is real, and so is what moves with it."""
    if path.end.is_infinite and path.symbol.name in context.meaning(statement).integers:
        return statement
    names = {path.symbol.name, *(x.name for pair in path.along for each in pair for x in each.free_symbols)}
    reals = (Is(Name(each), "real") for each in sorted(names))
    moves = (Compare(Name(x.name), "=", tree_of(value)) for x, value in path.along)
    return replace(statement, conditions=(*statement.conditions, *reals, *moves))


def _with_families(formula: Formula, statement: Statement, context: Context) -> Formula:
    """The derivative or limit of a polynomial may be a classical one that the expression does not name."""
    nodes = list(formula.sides[0].walk())
    letters = [each.key for each in nodes if isinstance(each, Reference)]
    if not (letters and any(map(is_calculus, nodes)) and all(map(formula.glossary.is_own, letters))):
        return formula
    taken = {each.letter.name for each in context.lets}
    others = (read_expression(context.source(each)).sides[0] for each in _CLASSICAL if each[0] not in taken)
    with suppress(InputError):
        wider = context.meaning(replace(statement, sides=(*statement.sides, *others)))
        return wider if wider.sides[0] == formula.sides[0] else formula
    return formula


def derive_statement(
    statement: Statement, context: Context, limit: Path | None, parity: str | None
) -> Derivation:
    statement = statement if limit is None else _with_path(statement, context, limit)
    formula = context.meaning(statement)
    blank = Derivation(formula.shown[0], tuple(map(Form, parities(parity))), limit and limit[:2])
    try:
        found, stopped = within_limits(findings, _with_families(formula, statement, context), limit)
    except InputError as error:
        raise InputError(f"{error}{context.family.limit_hint(str(error))}") from None
    result = blank if found is None else found
    if stopped:
        forms = (replace(f, reason=stopped) if f.verdict == "undecided" else f for f in result.results)
        return replace(result, results=tuple(forms))
    return result
