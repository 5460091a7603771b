"""``check``: from what a user gives to a verdict, within the limits."""

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from sympy import Equality, Expr, Float, Piecewise, S, Symbol, Tuple
from sympy.logic.boolalg import BooleanFunction

from symcradle import symbols
from symcradle.decoding import read_text
from symcradle.errors import InputError, shorten
from symcradle.families.catalog import parities
from symcradle.families.parameters import HALF, Parameters
from symcradle.language import Statement, read_equation
from symcradle.manuscript import equations_in
from symcradle.progress import track
from symcradle.reasoning.checking.results import Check, FileCheck, Row, Setting
from symcradle.reasoning.checking.verdict import findings
from symcradle.reasoning.checking.worker import within_limits
from symcradle.values import exact


def check(
    equation: Any,
    *,
    parity: str | None = None,
    a: Any = None,
    c: Any = None,
    alpha: Any = None,
    omega: Any = None,
    m0: Any = None,
) -> Check:
    """Prove or refute an equation, given as text, LaTeX, a SymPy ``Eq`` or a pair of SymPy expressions.

    >>> check("u_n = A_{n-1} C_n").verdict
    'proved'
    >>> check("sum(binomial(n, k)^2, k, 0, n) = 2^n").counterexample.at
    ((n, 2),)
    """
    if isinstance(equation, str):
        statement = read_equation(equation)
    elif isinstance(equation, Equality):
        statement = statement_of(*equation.args)
    elif isinstance(equation, tuple) and len(equation) > 1:
        statement = statement_of(*equation)
    elif equation is True or equation is False or equation is S.true or equation is S.false:
        raise InputError(
            f"the equation has been evaluated to {equation} already; pass the pair (left, right)"
        )
    else:
        raise InputError(f"the equation {shorten(repr(equation))} must be a string, a SymPy Eq or a pair")
    return check_statement(statement, read_given(a=a, c=c, alpha=alpha, omega=omega, m0=m0), parity)


def check_statement(
    statement: Statement, given: Mapping[str, Expr] | Parameters | None = None, parity: str | None = None
) -> Check:
    """The same for an equation that has been read. A ``Parameters`` sets all five, a mapping only some."""
    parities(parity)
    found, stopped = within_limits(findings, statement, parity, given or {})
    result = Check("undecided", statement.sides) if found is None else found
    return replace(result, reason=stopped) if stopped and result.verdict == "undecided" else result


def check_file(path: str | os.PathLike[str], parity: str | None = None, **values: Any) -> FileCheck:
    """Check each displayed equation of a LaTeX file, or each line of a plain one."""
    given, rows = read_given(**values), []
    parities(parity)
    for displayed in track([each for each in equations_in(read_text(path)) if each.text], "equations"):
        outcome: Check | str
        setting = None
        try:
            statement = read_equation(displayed.text)
            meant = None if statement.parity else parity
            outcome = check_statement(statement, given, meant)
            setting = _setting(statement, given, meant, outcome)
        except InputError as error:
            outcome = str(error)
        rows.append(Row(displayed.number, displayed.line, displayed.text, outcome, setting))
    name = shorten(os.fspath(path), 200)
    if not rows:
        raise InputError(f"{name} has no displayed equation")
    if not any(isinstance(row.outcome, Check) for row in rows):
        raise InputError(f"no equation of {name} could be read; line {rows[0].line}: {rows[0].outcome}")
    return FileCheck(name, tuple(rows))


def _setting(
    statement: Statement, given: Mapping[str, Expr], parity: str | None, found: Check
) -> Setting | None:
    """What the prose around a refuted equation of the chain may have said: a parity, c = 1/2 or a = 0."""
    if found.counterexample is None or found.assumptions is None or not found.assumptions.parities:
        return None
    if found.holds_for:
        return Setting((), found.holds_for)
    for symbol, value in ((symbols.c, HALF), (symbols.a, S.Zero)):
        if symbol in found.assumptions.symbolic and symbol.name not in given:
            with suppress(InputError):
                special = check_statement(statement, {**given, symbol.name: value}, parity)
                if special.verdict == "proved" or special.holds_for:
                    return Setting(((symbol, value),), special.holds_for)
    if found.counterexample.factor is None and len(found.assumptions.parities) == 2:
        other = "even" if dict(found.counterexample.at)[symbols.N] % 2 else "odd"
        with suppress(InputError):
            wrong = check_statement(statement, given, other).counterexample
            if wrong and wrong.factor_verdict == "proved":
                return Setting((), other, wrong.factor)
    return None


def read_given(**values: Any) -> dict[str, Expr]:
    """The parameters that are set, as exact values."""
    return {name: exact(value, name) for name, value in values.items() if value is not None}


def statement_of(*sides: Any) -> Statement:
    """SymPy expressions as a statement."""
    read = tuple(
        side.xreplace({each: exact(each, "a number") for each in side.atoms(Float)})
        if isinstance(side, Expr)
        else exact(side, "a side")
        for side in sides
    )
    if Tuple(*read).has(S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity):
        raise InputError("a formula must be finite, and so must the range of a sum")
    _require_real_symbols(Tuple(*read))
    return Statement(read, (), None, (), frozenset(Tuple(*read).free_symbols))


def _require_real_symbols(whole: Tuple) -> None:
    """Refuse what would be mistaken for a real number: an operator, an entry x[k], a truth value."""
    for each in sorted((node for node in whole.atoms(Expr) if node.is_symbol), key=str):
        if not (isinstance(each, Symbol) and each.is_commutative) or each.is_real is False:
            raise InputError(f"{shorten(str(each))} must be a plain symbol that stands for a real number")
    conditions = [condition for cases in whole.atoms(Piecewise) for _, condition in cases.args]
    conditions += [part for each in whole.atoms(BooleanFunction) for part in each.args]
    if any(isinstance(each, Symbol) for each in conditions):
        raise InputError("the condition of a case must be a comparison, not a symbol")
