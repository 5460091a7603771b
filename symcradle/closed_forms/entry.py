"""From an expression that has been read to its closed form, within the limits."""

from dataclasses import replace

from symcradle.closed_forms.derivation import findings
from symcradle.closed_forms.results import Derivation, Form, Path
from symcradle.errors import InputError
from symcradle.families.catalog import parities
from symcradle.language.context import Context
from symcradle.language.from_sympy import tree_of
from symcradle.language.tree import Compare, Is, Name, Statement
from symcradle.runtime.worker import within_limits


def _with_path(statement: Statement, context: Context, path: Path) -> Statement:
    """A letter that is no growing index is real, and so is what moves with it."""
    if path.end.is_infinite and path.symbol.name in context.meaning(statement).integers:
        return statement
    names = {path.symbol.name, *(x.name for pair in path.along for each in pair for x in each.free_symbols)}
    reals = (Is(Name(each), "real") for each in sorted(names))
    moves = (Compare(Name(x.name), "=", tree_of(value)) for x, value in path.along)
    return replace(statement, conditions=(*statement.conditions, *reals, *moves))


def derive_statement(
    statement: Statement, context: Context, limit: Path | None, parity: str | None
) -> Derivation:
    formula = context.meaning(statement if limit is None else _with_path(statement, context, limit))
    blank = Derivation(formula.shown[0], tuple(map(Form, parities(parity))), limit and limit[:2])
    try:
        found, stopped = within_limits(findings, formula, limit)
    except InputError as error:
        raise InputError(f"{error}{context.family.limit_hint(str(error))}") from None
    result = blank if found is None else found
    if stopped:
        forms = (replace(f, reason=stopped) if f.verdict == "undecided" else f for f in result.results)
        return replace(result, results=tuple(forms))
    return result
