"""Verifiers of the fixed-fixed masses, by the sum (122) and never by its closed form."""

from dataclasses import replace

from sympy import Dummy, S

from symcradle import symbols
from symcradle.chains.chain import Chain
from symcradle.chains.jacobi import Numbers, polynomial_rows
from symcradle.chains.verifying.subject import Subject
from symcradle.chains.walls import Walls
from symcradle.families.cradle import Cradle
from symcradle.numbers.fields import Element, FunctionField
from symcradle.numbers.text import Phrase
from symcradle.numbers.vectors import Vector
from symcradle.runtime.limits import limits


def _require_chain(s: Subject, u: Numbers, sums: Numbers, wall: Element) -> None:
    """(126)-(128), given sums[i] proportional to the sum of w P_i / lambda over even modes, and K_0/m_0.

    Each value is compared with its neighbour, which has passed already, since their quotient is short.
    """
    springs = [s.masses[0] * wall]
    for i in range(s.N):
        step = sums[i + 1] / sums[i]
        springs.append(s.masses[i] * -step)
        s.require(f"m_{i + 1} against the sum for gamma", s.masses[i + 1], springs[-1] * (-step / u[i + 1]))
    s.require_all("K_{} against the sum for gamma", s.springs, [*springs, s.masses[-1] * wall])


def gamma_sum(s: Subject) -> Phrase:
    """The masses and springs are those that the paper's sum gives."""
    inverses = Vector.of(s.field, s.eigenvalues[::2]).inverse()
    sums = [(even * inverses).total() for even, _ in s.weighted_rows]
    _require_chain(s, s.u, sums, (1 - s.alpha) / sums[0])
    return ("the sum in Eq. (122) of arXiv:2108.09386, term by term, gives the same masses and springs",)


def limit_of_no_walls(s: Subject) -> Phrase:
    """As a tends to 0 with c - a fixed, the chain that (122) defines tends to the free-free chain.

    Each factor in a term of lambda_0 gamma_i is a rational function of a, whose limit is taken exactly.
    """
    assert isinstance(s.model, Cradle)
    p, small = s.model.parameters, Dummy("a")
    free = replace(s.model, walls=Walls(), parameters=replace(p, a=S.Zero, c=p.c - p.a))
    near = replace(free, parameters=replace(p, a=small, c=p.c - p.a + small))
    field = near.field
    assert isinstance(field, FunctionField)

    def at_zero(values: Numbers) -> Numbers:
        return [field.at_zero(value, small) for value in values]

    points = near.eigenvalues[::2]
    with limits(symbolic_n=10**9):  # that limit is for the user's symbols, and this one is ours
        weights = near.weights[::2]
    terms = at_zero([w * points[0] / x for w, x in zip(weights, points, strict=True)])
    b, u = map(at_zero, near.matrix)
    modes = [n for n, term in enumerate(terms) if term]  # b and u have limits, so the others add nothing
    *rows, _ = polynomial_rows(b, u, at_zero([points[n] for n in modes]))
    sums = [sum(terms[n] * value for n, value in zip(modes, row, strict=True)) for row in rows]

    limit = s if p.a == 0 else Subject(Chain._of(free))
    lifted = Subject(limit.chain)
    lifted.field = field
    lifted.masses, lifted.springs = (
        [field(limit.field.to_sympy(x)) for x in each] for each in (limit.masses, limit.springs)
    )
    _require_chain(lifted, u, sums, (1 - field(p.alpha)) * at_zero(points)[0] / sums[0])
    return "as ", symbols.a, " tends to 0, Eq. (122) of arXiv:2108.09386 gives the free-free chain"
