"""``check``: from what a user gives to a verdict."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from sympy import Equality, S, Symbol

from symcradle.api.options import question_of
from symcradle.api.sympy_input import Said
from symcradle.errors import InputError, shorten
from symcradle.families.family_file import merged_values
from symcradle.identities.entry import check_statement
from symcradle.identities.results import Check
from symcradle.language.sympy_output import as_found, shown_as
from symcradle.saving import CERTIFICATE, Target, require_room, write_certificates


def check(
    equation: object,
    *,
    let: Said = None,
    assume: Said = None,
    family: object = None,
    values: Mapping[str, object] | None = None,
    parity: str | None = None,
    a: object = None,
    c: object = None,
    alpha: object = None,
    omega: object = None,
    m0: object = None,
    ends: str | None = None,
    wall: object = None,
    remove: object = None,
    out: Target = None,
    force: bool = False,
) -> Check:
    """Prove or refute an equation, given as text, LaTeX, a SymPy ``Eq`` or a pair of sides in either form.

    If the checker accepts a proof, its certificate is written to the file ``out``.

    >>> check("u_n = A_{n-1} C_n").verdict
    'proved'
    >>> check("(n + 2) C_{n+1} = (4n + 2) C_n", let=["C_n = binomial(2n, n)/(n + 1)"]).verdict
    'proved'
    >>> check("sum(binomial(n, k)^2, k, 0, n) = 2^n").counterexample.at
    ((n, 2),)
    """
    given = merged_values(
        values, a=a, c=c, alpha=alpha, omega=omega, m0=m0, ends=ends, wall=wall, remove=remove
    )
    question = question_of(_sides(equation), let, assume, family, parity, given)
    require_room((out, CERTIFICATE), inputs=[family], force=force)
    result = check_statement(question.statement, question.context)
    write_certificates(out, result.theorem.certificates if result.theorem else [])
    answer = question.answered(result)
    if result.proof and question.symbols:
        answer = shown_as(replace(answer, proof=result.proof.in_symbols(question.symbols)), result)
    return _with_j(answer, question.context.symbols)


def _with_j(result: Check, own: Sequence[Symbol]) -> Check:
    """A counterexample gives every symbol of the caller a value, so that it can be put into their formula."""
    j = next((each for each in own if each.name == "j"), None)
    if j is None or (found := result.counterexample) is None:
        return result
    at = {symbol.name: value for symbol, value in found.at}
    if "j" in at or "N" not in at:
        return result
    whole = replace(result, counterexample=replace(found, at=(*found.at, (j, at["N"] // 2))))
    return shown_as(whole, as_found(result))


def _sides(equation: object) -> str | Sequence[object]:
    if isinstance(equation, str) or (isinstance(equation, tuple | list) and len(equation) > 1):
        return equation
    if isinstance(equation, Equality):
        return tuple(equation.args)
    if equation is True or equation is False or equation is S.true or equation is S.false:
        raise InputError(
            f"the equation has been evaluated to {equation} already; pass the pair (left, right)"
        )
    raise InputError(f"the equation {shorten(repr(equation))} must be a string, a SymPy Eq or a pair")
