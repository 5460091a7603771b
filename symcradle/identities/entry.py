"""``check``: from what a user gives to a verdict, within the limits."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace

from sympy import Equality, Expr, Float, Piecewise, S, Symbol, Tuple
from sympy.logic.boolalg import BooleanFunction

from symcradle.errors import InputError, shorten
from symcradle.identities.results import Check
from symcradle.identities.verdict import UNFINISHED, findings
from symcradle.language.context import Context, Formula
from symcradle.language.definitions import Let
from symcradle.language.from_sympy import tree_of
from symcradle.language.integers import counted
from symcradle.language.reading import read_equation
from symcradle.language.symbolic import name_of
from symcradle.language.tree import Add, Call, Letter, Name, Statement, number
from symcradle.numbers.special import TerminatingSeries
from symcradle.runtime.worker import within_limits
from symcradle.saving import CERTIFICATE, Target, require_room, write_certificates
from symcradle.spectra.letters import context_of
from symcradle.values import exact

Texts = str | Iterable[str] | None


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


def check_statement(statement: Statement, context: Context) -> Check:
    """The same for an equation that has been read."""
    formula = context.meaning(statement)
    blank = Check("undecided", formula.shown)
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


def statement_of(sides: Iterable[object], context: Context) -> tuple[Statement, Context]:
    """SymPy expressions as a statement, and the context with their symbols."""
    read = Tuple(
        *(
            side.xreplace({each: exact(each, "a number") for each in side.atoms(Float)})
            if isinstance(side, Expr)
            else exact(side, "a side")
            for side in sides
        )
    )
    ends = {each.last for each in read.atoms(TerminatingSeries)}
    if read.has(*({S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity} - ends)):
        raise InputError("a formula must be finite, and so must the range of a sum")
    _require_real_symbols(read)
    own = sorted(read.free_symbols, key=lambda each: (each.name, -len(each.assumptions0)))
    return Statement(tuple(map(tree_of, read))), replace(context, symbols=tuple(own))


def _require_real_symbols(whole: Tuple) -> None:
    """Refuse what would be mistaken for a real number: an operator, an entry x[k], a truth value."""
    for each in sorted((node for node in whole.atoms(Expr) if node.is_symbol), key=str):
        if not (isinstance(each, Symbol) and each.is_commutative) or each.is_real is False:
            raise InputError(f"{shorten(str(each))} must be a plain symbol that stands for a real number")
    conditions = [condition for cases in whole.atoms(Piecewise) for _, condition in cases.args]
    conditions += [part for each in whole.atoms(BooleanFunction) for part in each.args]
    if any(isinstance(each, Symbol) for each in conditions):
        raise InputError("the condition of a case must be a comparison, not a symbol")
