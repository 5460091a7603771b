"""The normal modes: the orthogonal matrix U of (41), exactly, in balls and in certified digits.

U[n, i] = (-1)^i sqrt(w_n) P_i(lambda_n) / sqrt(u_1 ... u_i), so row n is mode n.
"""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from itertools import accumulate, pairwise
from math import gcd
from operator import mul

from flint import arb, arb_mat, ctx
from sympy import Expr, Lt, Mul, Pow, Rational, S

from symcradle.chains.conditions import Region, conditions_of
from symcradle.chains.jacobi import Numbers, monic_polynomials, polynomial_rows
from symcradle.chains.model import Model, require_symbolic_room
from symcradle.numbers.decimals import bits_for, require_numbers, round_all
from symcradle.numbers.factoring import common_factor
from symcradle.numbers.rationality import height
from symcradle.runtime.limits import require_within
from symcradle.runtime.progress import track


def _require_room(model: Model, digits: int) -> None:
    what = f"the matrix of the modes at N = {model.N}"
    require_within("matrix_n", model.N, what)
    require_symbolic_room(model.shape, model.N, "the modes")
    require_within("result_mb", digits * (model.N + 1) ** 2 / 10**6, f"{what} with {digits} digits")


class _Exact:
    """The entries of U. The roots of w_n and of each u_i stand apart, so that U U^T simplifies."""

    def __init__(self, model: Model):
        self.model = model
        conditions = conditions_of(model.margins()) if not model.is_numeric else ()
        root = Region(each.rhs - each.lhs for each in conditions if isinstance(each, Lt)).root
        self.roots = list(map(root, model.exact("weights")))
        steps = (-1 / root(each) for each in model.exact("u")[1:])
        self.scales = list(accumulate(steps, _product, initial=S.One))
        self.values = model.polynomial_values()

    def entry(self, n: int, i: int) -> Expr:
        return _product(self.model.written(self.values[i][n]), self.roots[n], self.scales[i])


def _product(*factors: Expr) -> Expr:
    """SymPy's product. For rationals and their roots, SymPy would factor each radicand anew."""
    number, radicand = S.One, 1
    for part in (part for factor in factors for part in Mul.make_args(factor)):
        if part.is_Rational:
            number *= part
        elif part.is_Pow and part.exp is S.Half and part.base.is_Integer:
            common = gcd(radicand, part.base.p)
            number, radicand = number * common, radicand * part.base.p // common**2
        else:
            return Mul(*factors)
    if radicand == 1 or number == 0:
        return number
    root = Pow(Rational(radicand), S.Half, evaluate=False)
    return root if number == 1 else Mul(number, root, evaluate=False)


def exact_modes(model: Model) -> list[list[Expr]]:
    """The rows of U, for a spectrum that has a closed form."""
    _require_room(model, 1)
    modes, indices = _Exact(model), range(model.N + 1)
    return [[modes.entry(n, i) for i in indices] for n in track(indices, "normal modes")]


def mode_balls(model: Model, accuracy: int) -> arb_mat:
    """U to within 2^-accuracy."""
    bits = accuracy + 3 * model.N  # the recurrence loses about that many
    while (modes := _unit_eigenvectors(model, accuracy, bits)) is None:
        bits += bits // 2
    return modes


def _unit_eigenvectors(model: Model, accuracy: int, bits: int) -> arb_mat | None:
    """None if the recurrence needs more than ``bits``."""
    with ctx.workprec(bits):
        b, u, eigenvalues = map(model.enclosures, ("b", "u", "eigenvalues"))
        columns = list(polynomial_rows(b[:-1], u, eigenvalues))
    with ctx.workprec(accuracy + 16 + model.N.bit_length()):
        scales = list(accumulate(u[1:], lambda scale, each: -scale / each.sqrt(), initial=arb(1)))
        rows, bound = [], arb(2) ** -accuracy
        for values in zip(*columns, strict=True):
            row = list(map(mul, scales, values))
            unit = sum(map(mul, row, row)).rsqrt()
            rows.append([each * unit for each in row])
            if not all(each.rad() < bound for each in rows[-1]):
                return None
    return arb_mat(rows)


class _Enclosed:
    """U in balls, with the exact values of the entries that no ball can round."""

    def __init__(self, model: Model):
        self.model = model

    def enclose(self) -> Sequence[arb]:
        N, self.balls = self.model.N, mode_balls(self.model, ctx.prec)
        if N % 2 == 0 and self.model.alpha is not None:  # the odd modes leave the middle mass at rest
            for n in range(1, N, 2):
                self.balls[n, N // 2] = 0
        return self.balls.entries()

    @cached_property
    def _exact(self) -> _Exact:
        return _Exact(self.model)

    @cached_property
    def _polynomials(self) -> list[Numbers]:
        return [each.coeffs() for each in monic_polynomials(self.model.field, *self.model.matrix)]

    @cached_property
    def _node_counts(self) -> dict[int, int]:
        return {}

    def known(self, index: int) -> Expr | None:
        """Mass i is at rest in as many modes as P_i and P_{N+1} have common roots."""
        n, i = divmod(index, self.model.N + 1)
        if self.model.closed:
            return self._exact.entry(n, i)
        if i not in self._node_counts:
            common = common_factor(self.model.field, self._polynomials[-1], self._polynomials[i])
            self._node_counts[i] = len(common) - 1
        nodes = [k for k in range(self.model.N + 1) if self.balls[k, i].contains(0)]
        return S.Zero if n in nodes and len(nodes) == self._node_counts[i] else None


def decimal_modes(model: Model, digits: int) -> list[Sequence[Decimal]]:
    """The rows of U, correctly rounded."""
    require_numbers(model.values)
    _require_room(model, digits)
    modes, size = _Enclosed(model), model.N + 1
    most_bits = 4 * (bits_for(digits) + max(map(height, model.values))) + 4 * size
    entries = round_all(modes.enclose, modes.known, digits, most_bits, may_vanish=False)
    return [entries[start:stop] for start, stop in pairwise(range(0, size**2 + 1, size))]


def best_modes(model: Model, digits: int) -> Sequence[Sequence[Expr | Decimal]]:
    """The rows of U: exact if the spectrum is, and otherwise to so many digits."""
    if model.closed or not model.is_numeric:
        return exact_modes(model)
    return decimal_modes(model, digits)
