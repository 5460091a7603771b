"""Verifiers of the fixed-fixed masses, by the sum (122) and never by its closed form."""

from operator import mul

from sympy import Dummy, S

from symcradle import symbols
from symcradle.chains.chain import Chain
from symcradle.chains.jacobi import Numbers, polynomial_rows
from symcradle.chains.verifying.subject import Subject
from symcradle.numbers.fields import Element, FunctionField
from symcradle.numbers.text import Phrase
from symcradle.numbers.vectors import Vector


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
    small = Dummy("a")
    free, near = s.model.with_lowest(S.Zero), s.model.with_lowest(small)
    assert free and near and isinstance(field := near.field, FunctionField)

    def limits(values: Numbers) -> Numbers:
        return [field.at_zero(value, small) for value in values]

    points = near.eigenvalues[::2]
    ratios = limits([points[0] / x for x in points])
    modes = [n for n, ratio in enumerate(ratios) if ratio]  # all else has a limit, so the others add nothing
    # A weight is a product of factors that are continuous at a = 0.
    terms = [ratios[n] * field(free.field.to_sympy(free.weights[2 * n])) for n in modes]
    b, u = map(limits, near.matrix)
    *rows, _ = polynomial_rows(b, u, limits([points[n] for n in modes]))
    sums = [sum(map(mul, terms, row)) for row in rows]

    limit = s if s.chain.ends == "free-free" else Subject(Chain._of(free))
    lifted = Subject(limit.chain)
    lifted.field = field
    lifted.masses, lifted.springs = (
        [field(limit.field.to_sympy(x)) for x in each] for each in (limit.masses, limit.springs)
    )
    _require_chain(lifted, u, sums, (1 - field(free.alpha)) * limits(points)[0] / sums[0])
    return "as ", symbols.a, " tends to 0, Eq. (122) of arXiv:2108.09386 gives the free-free chain"
