"""The normal modes: the orthogonal matrix U of (41), exactly, in balls and in certified digits.

U[n, i] = (-1)^i sqrt(w_n) P_i(lambda_n) / sqrt(u_1 ... u_i), so row n is mode n.
"""

from collections.abc import Sequence
from decimal import Decimal
from functools import cache, cached_property
from itertools import accumulate
from math import gcd
from operator import mul

from flint import arb, arb_mat, ctx
from sympy import Expr, Lt, Mul, Pow, Rational, S

from symcradle.chains.conditions import Region, conditions_of
from symcradle.chains.jacobi import Numbers, monic_polynomials, polynomial_rows
from symcradle.chains.model import Model, require_symbolic_room
from symcradle.chains.transfer import mirror_symmetry
from symcradle.numbers.decimals import DEFAULT_DIGITS, bits_for, require_numbers, round_all
from symcradle.numbers.factoring import common_factor
from symcradle.numbers.polynomials import Polynomial
from symcradle.numbers.rationality import height
from symcradle.runtime.limits import require_within
from symcradle.runtime.progress import track

Rows = Sequence[Sequence[Expr | Decimal]]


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
            unit = sum(map(mul, row, row), arb(0)).rsqrt()
            rows.append([each * unit for each in row])
            if not all(each.rad() < bound for each in rows[-1]):
                return None
    return arb_mat(rows)


class Modes:
    """What the tables of one chain share."""

    def __init__(self, model: Model):
        require_within("matrix_n", model.N, f"a table of the modes at N = {model.N}")
        require_symbolic_room(model.shape, model.N, "the modes")
        self.model = model
        self._balls: dict[int, list[list[arb]]] = {}

    @cached_property
    def spectrum(self) -> tuple[Numbers, Numbers]:
        return self.model.closed_spectrum()

    @cached_property
    def values(self) -> list[Numbers]:
        """Row i holds P_i at each eigenvalue, for i = 0 ... N."""
        b, u = self.model.matrix
        return list(polynomial_rows(b[:-1], u, self.spectrum[0]))

    @cached_property
    def polynomials(self) -> list[Polynomial]:
        return list(monic_polynomials(self.model.field, *self.model.matrix))

    @cached_property
    def is_mirrored(self) -> bool:
        return self.model.ends is not None and bool(mirror_symmetry(self.model).perfect)

    def balls(self) -> list[list[arb]]:
        """The rows of U, at FLINT's working precision."""
        if ctx.prec not in self._balls:
            N, rows = self.model.N, mode_balls(self.model, ctx.prec).tolist()
            if N % 2 == 0 and self.model.alpha is not None:  # the odd modes leave the middle mass at rest
                for row in rows[1::2]:
                    row[N // 2] = arb(0)
            self._balls[ctx.prec] = rows
        return self._balls[ctx.prec]


class ModeTable:
    """A value for each mode n and each place i in the chain. A subclass says how to find it."""

    def __init__(self, modes: Modes):
        self.modes, self.model = modes, modes.model

    @property
    def width(self) -> int:
        return self.model.N + 1

    def entry(self, n: int, i: int) -> Expr:
        """One exact value, for a spectrum that has a closed form."""
        raise NotImplementedError

    def enclose(self) -> list[list[arb]]:
        """The rows, at FLINT's working precision."""
        raise NotImplementedError

    def vanishing(self, i: int) -> Polynomial:
        """A polynomial that is 0 at lambda_n just when the entry (n, i) is."""
        raise NotImplementedError

    def rows(self, digits: int | None) -> Rows:
        """To so many digits; or else exact if the spectrum is, and to the usual digits if it is not."""
        if digits is None and (self.model.closed or not self.model.is_numeric):
            return self.exact()
        return self.decimals(digits or DEFAULT_DIGITS)

    def exact(self) -> list[list[Expr]]:
        modes = track(range(self.model.N + 1), "normal modes")
        return [[self.entry(n, i) for i in range(self.width)] for n in modes]

    def decimals(self, digits: int) -> Rows:
        """Correctly rounded. No ball shows that an entry is 0, but a gcd tells how many in its column are."""
        model, balls = self.model, list[list[arb]]()
        require_numbers(model.values)
        count = (model.N + 1) * self.width
        require_within("result_mb", digits * count / 10**6, f"a table of {count} values with {digits} digits")

        def enclose() -> list[arb]:
            balls[:] = self.enclose()
            return [each for row in balls for each in row]

        @cache
        def zero_count(i: int) -> int:
            return (
                len(
                    common_factor(
                        model.field, self.vanishing(i).coeffs(), self.modes.polynomials[-1].coeffs()
                    )
                )
                - 1
            )

        def known(index: int) -> Expr | None:
            n, i = divmod(index, self.width)
            if model.closed:
                return self.entry(n, i)
            zeros = [k for k, row in enumerate(balls) if row[i].contains(0)]
            return S.Zero if n in zeros and len(zeros) == zero_count(i) else None

        most_bits = 4 * (bits_for(digits) + max(map(height, model.values)) + model.N)
        entries = round_all(enclose, known, digits, most_bits, may_vanish=False)
        return [entries[start : start + self.width] for start in range(0, count, self.width)]


class Eigenvectors(ModeTable):
    """U. The roots of w_n and of each u_i stand apart, so that U U^T simplifies."""

    @cached_property
    def _factors(self) -> tuple[list[Expr], list[Expr]]:
        """That of each row, and that of each column."""
        conditions = () if self.model.is_numeric else conditions_of(self.model.margins())
        root = Region(each.rhs - each.lhs for each in conditions if isinstance(each, Lt)).root
        steps = (-1 / root(each) for each in self.model.exact("u")[1:])
        return list(map(root, self.model.exact("weights"))), list(accumulate(steps, _product, initial=S.One))

    def entry(self, n: int, i: int) -> Expr:
        of_rows, of_columns = self._factors
        return _product(self.model.written(self.modes.values[i][n]), of_rows[n], of_columns[i])

    def enclose(self) -> list[list[arb]]:
        return self.modes.balls()

    def vanishing(self, i: int) -> Polynomial:
        return self.modes.polynomials[i]
