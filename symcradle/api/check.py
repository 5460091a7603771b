"""``check``: from what a user gives to a verdict."""

from collections.abc import Mapping

from sympy import Equality, S

from symcradle.api.options import Texts, context_of
from symcradle.errors import InputError, shorten
from symcradle.identities.entry import check_statement
from symcradle.identities.results import Check
from symcradle.language.context import Context
from symcradle.language.reading import read_equation
from symcradle.language.sympy_input import statement_of
from symcradle.language.tree import Statement
from symcradle.saving import CERTIFICATE, Target, require_room, write_certificates


def check(
    equation: object,
    *,
    let: Texts = None,
    assume: Texts = None,
    family: object = None,
    values: Mapping[str, object] | None = None,
    parity: str | None = None,
    a: object = None,
    c: object = None,
    alpha: object = None,
    omega: object = None,
    m0: object = None,
    out: Target = None,
    force: bool = False,
) -> Check:
    """Prove or refute an equation, given as text, LaTeX, a SymPy ``Eq`` or a pair of SymPy expressions.

    If the checker accepts a proof, its certificate is written to the file ``out``.

    >>> check("u_n = A_{n-1} C_n").verdict
    'proved'
    >>> check("(n + 2) C_{n+1} = (4n + 2) C_n", let=["C_n = binomial(2n, n)/(n + 1)"]).verdict
    'proved'
    >>> check("sum(binomial(n, k)^2, k, 0, n) = 2^n").counterexample.at
    ((n, 2),)
    """
    context = context_of(let, assume, family, parity, values, a=a, c=c, alpha=alpha, omega=omega, m0=m0)
    require_room((out, CERTIFICATE), inputs=[family], force=force)
    result = check_statement(*_read(equation, context))
    write_certificates(out, [result.replay.text] if result.replay else [])
    return result


def _read(equation: object, context: Context) -> tuple[Statement, Context]:
    if isinstance(equation, str):
        return read_equation(context.source(equation)), context
    if isinstance(equation, Equality) or (isinstance(equation, tuple) and len(equation) > 1):
        return statement_of(equation if isinstance(equation, tuple) else equation.args, context)
    if equation is True or equation is False or equation is S.true or equation is S.false:
        raise InputError(
            f"the equation has been evaluated to {equation} already; pass the pair (left, right)"
        )
    raise InputError(f"the equation {shorten(repr(equation))} must be a string, a SymPy Eq or a pair")
