"""The record of a proof, in SymPy expressions."""

from collections.abc import Sequence
from dataclasses import dataclass

from sympy import Basic, Expr, S, Symbol

from symcradle.identities.variables import Frame
from symcradle.numbers.ratfunc import RatFunc
from symcradle.summation.cases import Case
from symcradle.summation.terms import Value
from symcradle.summation.zeilberger import Summation


@dataclass(frozen=True)
class Telescope:
    """``term`` = G(k + 1) - G(k), where G has no pole for k = low ... high."""

    variable: Symbol
    low: Expr
    high: Expr
    term: Expr
    G: Expr


@dataclass(frozen=True)
class Step:
    """One case of a proof, with exactly one of three arguments.

    If ``common`` is set, both sides have that normal form. If ``multipliers`` is set, the difference of the
    sides is that combination of its values one, two, ... moves back. Otherwise the case is proved by
    induction along ``move``, in the steps of greater ``depth`` that follow.
    """

    parity: str | None
    link: int  # this is about side link and side link + 1
    depth: int
    conditions: tuple[Basic, ...]
    common: Expr | None
    move: tuple[tuple[Symbol, Expr], ...]  # what one step of the induction adds to each index
    multipliers: tuple[Expr, ...] | None
    telescopes: tuple[Telescope, ...]


def step_of(
    frame: Frame,
    parity: str | None,
    link: int,
    case: Case,
    depth: int,
    summation: Summation | None = None,
    common: Value | None = None,
    multipliers: Sequence[RatFunc] | None = None,
    along: tuple[int, int] | None = None,
) -> Step:
    writer = frame.writer(case)
    slot, way = along or (0, 0)
    move = tuple((symbol, S(form[slot] * way)) for symbol, form in case.forms.items() if form[slot] * way)
    telescopes = tuple(
        Telescope(
            writer.meanings[t.slot], S(t.low), writer.form(t.high), writer.value(t.term), writer.value(t.G)
        )
        for t in (summation.certificates if summation else ())
    )
    halves = tuple(writer.form(row) > 0 for row in case.region.reals - frame.admissible.reals)
    return Step(
        parity,
        link,
        depth,
        case.conditions() + halves,
        None if common is None else writer.value(common),
        move,
        None if multipliers is None else tuple(map(writer.fraction, multipliers)),
        telescopes,
    )
