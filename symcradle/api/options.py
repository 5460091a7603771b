"""What a formula means under the options of ``check`` and ``derive``."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias, TypeVar

from sympy import Basic, Expr, Symbol, Tuple

from symcradle.api import sympy_input
from symcradle.api.conventions import implied_family, in_range, is_ours
from symcradle.api.sympy_input import Said, assumption_of, definition_of, statement_of, symbols_in
from symcradle.families.family_file import cradle_values, is_default, merged_values, stated_family, usual_name
from symcradle.families.letters import CradleLetters, family_named
from symcradle.families.stated import Stated
from symcradle.language.context import Context
from symcradle.language.from_sympy import tree_of
from symcradle.language.reading import read_equation
from symcradle.language.sympy_output import handed_out
from symcradle.language.tree import Add, Compare, Letter, Name, Statement, conjuncts

T = TypeVar("T")
Texts: TypeAlias = Said


@dataclass(frozen=True)
class Question:
    """A statement in its context, and how the answer goes back to the caller."""

    statement: Statement
    context: Context
    symbols: tuple[Symbol, ...]  # all the caller's own, the indices of sums too
    is_of_family: bool  # it has SymPy formulas that a family gave out

    def answered(self, result: T) -> T:
        return handed_out(result, self.symbols, self.is_of_family)


def question_of(
    given: str | Sequence[object],
    let: Said,
    assume: Said,
    family: object,
    parity: str | None,
    values: Mapping[str, object],
) -> Question:
    """``given`` is the text of an equation, or else sides, each of which is text or SymPy."""
    sides = [] if isinstance(given, str) else list(map(sympy_input.side, given))
    lets, said = sympy_input.equations(let), sympy_input.conditions(assume)
    formulas = Tuple(
        *(each for each in sides if isinstance(each, Basic)), *(x.rhs for x in lets if isinstance(x, Basic))
    )

    def read(context: Context, convert: sympy_input.Convert) -> Statement:
        if isinstance(given, str):
            return read_equation(context.source(given))
        return statement_of(sides, context.source, convert)

    plain = Context.read(list(map(definition_of, lets)), list(map(assumption_of, said)))
    statement = read(plain, tree_of)
    letters = [each for each in statement.whole.find(Letter) if each.indices]
    if not formulas or usual_name(family) == "none":
        is_of_family = False
    elif family is None:
        implied = implied_family(formulas, bool(parity or values))
        is_of_family = implied is not None
        if isinstance(implied, Stated) and not letters and set(values) <= set(implied.parameters):
            family = implied
    else:
        is_of_family = is_ours(formulas)
    context = plain
    if is_of_family:
        convert = partial(in_range, settled=_settled((statement, *plain.assumptions), letters))
        statement = read(plain, convert)
        if any(isinstance(each, Basic) for each in lets):
            context = Context.read([definition_of(each, convert) for each in lets], plain.assumptions)
    symbolic = {each.name: each for each in formulas.free_symbols} if is_of_family else None
    context = _of_family(context, family, parity, values, symbolic)
    own = Tuple(*(each for each in (*sides, *lets, *said, *values.values()) if isinstance(each, Basic)))
    context = replace(context, symbols=symbols_in(*sides, *lets, *said))
    return Question(statement, context, tuple(own.atoms(Symbol)), is_of_family)


def context_of(
    let: Said, assume: Said, family: object, parity: str | None, values: object, **flags: object
) -> Context:
    """The same for formulas that are yet to be read, and are all text."""
    lets, said = sympy_input.equations(let), sympy_input.conditions(assume)
    context = Context.read(list(map(definition_of, lets)), list(map(assumption_of, said)))
    context = replace(context, symbols=symbols_in(*lets, *said))
    return _of_family(context, family, parity, merged_values(values, **flags), None)


def _settled(statements: Sequence[Statement], letters: Sequence[Letter]) -> frozenset[str]:
    """The indices to which a letter or the caller gives a last value."""
    said = (part for each in statements for condition in each.conditions for part in conjuncts(condition))
    ended = (
        x.left for x in said if isinstance(x, Compare) and isinstance(x.left, Name) and x.relation[0] in "<="
    )
    return Add((*ended, *(index for each in letters for index in each.indices))).names - {"N", "j"}


def _of_family(
    context: Context,
    family: object,
    parity: str | None,
    values: Mapping[str, object],
    symbolic: Mapping[str, Expr] | None,
) -> Context:
    """``symbolic`` are the symbols of the family's own formulas, if any. No default replaces them."""
    if is_default(family):
        letters = family_named(None if family is None else str(family), parity, **cradle_values(values))
        if symbolic is not None and isinstance(letters, CradleLetters):
            letters = replace(letters, is_named=True, has_formulas=True)
        return replace(context, family=letters)
    if usual_name(family) == "none":
        return replace(context, family=family_named("none", parity, **values))
    from symcradle.spectra.letters import OwnLetters  # the cradle needs none of this

    stated = (family if isinstance(family, Stated) else stated_family(family)).with_parity(parity)
    kept = {
        name: Symbol(name)
        for name, _ in stated.defaults
        if name in (symbolic or ()) and name not in dict(stated.values)
    }
    stated = stated.with_values({**kept, **values})
    rules = dict.fromkeys(each for reading in stated.readings.values() for each in reading.rules)
    open_ = tuple(
        x for x in rules if any(stated.settings.get(name, Symbol(name)).free_symbols for name in x.names)
    )
    assumptions = (*context.assumptions, Statement((), open_)) if open_ else context.assumptions
    return replace(context, family=OwnLetters(stated=stated), assumptions=assumptions)
