"""The record of a proof, in SymPy expressions."""

from dataclasses import dataclass

from sympy import Basic, Expr, Symbol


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
