"""Reduce a matrix whose entries alternate with n to one of half its size, whose entries do not.

If the diagonal is centre + swing (-1)^n, the square of the matrix less its centre couples only the sites of
one parity. If it is not, Christoffel's transformation at one eigenvalue may make it so, as for the
Bannai-Ito polynomials. Formulas here are in the n and N of the smaller matrix.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from sympy import Dummy, Expr, Poly, S, count_ops, expand

from symcradle.families.samples import Sample
from symcradle.families.stated import Reading
from symcradle.language.from_sympy import tree_of
from symcradle.language.tree import ALWAYS, ZERO, Cases, Compare, Name, Node, number, substituted
from symcradle.numbers.rational import closed, factors, is_zero, simplified, tidy
from symcradle.numbers.signs import sign
from symcradle.numbers.text import plain
from symcradle.spectra.forms import by_mode
from symcradle.spectra.generic import Generic, differs, piecewise
from symcradle.spectra.lattices import at, square_root
from symcradle.symbols import N, j, n

Pair = tuple[Expr, Expr]  # a letter in the rows 2n and 2n + 1
_N, _ROW, _TWO = Name("N"), Name("n"), number(2)


@dataclass(frozen=True)
class Christoffel:
    """b_n = A_n + C_n + lone and u_n = A_{n-1} C_n."""

    lone: Expr
    A: Pair
    C: Pair
    is_lowest: bool


@dataclass(frozen=True)
class Reduction:
    """For the sizes 2N + excess, where N has this parity. With ``step``, one row goes before the squaring."""

    excess: int
    centre: Expr
    swing: Expr
    b: Expr  # of the smaller matrix
    u: Expr
    step: Christoffel | None
    parity: str | None = field(compare=False)
    trees: Mapping[str, Node] = field(compare=False)  # the letters of the certificate
    products: Expr | None = field(compare=False)  # the u_{2n} before the squaring, if one formula gives them

    @property
    def inner(self) -> int:
        """The size of the matrix that is squared, less 2N."""
        return self.excess - (self.step is not None)

    @property
    def lines(self) -> tuple[str, ...]:
        return tuple(f"{letter}_n = {plain(tidy(x))}" for letter, x in (("b", self.b), ("u", self.u)))


def reductions(reading: Reading, excess: int, parity: str, sample: Sample) -> Iterator[Reduction]:
    """Those of the family at the sizes 2N + excess. ``sample`` is for telling the order of eigenvalues."""
    sizes = {"N": _TWO * _N + number(excess), "j": _N + number(excess // 2)}
    b, u = (substituted(reading.trees[letter], sizes) for letter in "bu")
    rows = _Rows(Generic(reading, parity))
    diagonal = rows.pair(b)
    if not any(each.has(n) for each in diagonal):
        yield rows.reduction(excess, diagonal, {"d(n)": b, "v(n)": u}, None)
    elif excess:
        for step, sums in rows.steps(b, u, sample):
            products = (simplified(x * y) for x, y in zip(step.A, step.C, strict=True))
            diagonal = sums[0] + step.lone, sums[1] + step.lone
            pairs = {"d": diagonal, "v": tuple(products), "ahead": step.A, "behind": step.C}
            trees = {f"{letter}(n)": tree_of(by_mode(each, n)) for letter, each in pairs.items()}
            yield rows.reduction(
                excess, diagonal, trees | {"B(n)": b, "U(n)": u, "lone": tree_of(step.lone)}, step
            )


@dataclass(frozen=True)
class _Rows:
    matrix: Generic

    def _in_N(self, value: Expr) -> Expr:
        return simplified(value.xreplace({j: (N - int(self.matrix.parity == "odd")) / 2}))

    def row(self, node: Node, place: Node) -> Expr:
        return self._in_N(self.matrix.formula(substituted(node, {"n": place})))

    def pair(self, node: Node) -> Pair:
        return self.row(node, _TWO * _ROW), self.row(node, _TWO * _ROW + number(1))

    def reduction(
        self, excess: int, diagonal: Pair, trees: dict[str, Node], step: Christoffel | None
    ) -> Reduction:
        inner = excess - (step is not None)
        site, last = _TWO * _ROW + number(inner // 2), _TWO * _N + number(inner) if inner else _TWO * _N

        def v(shift: int) -> Node:
            return substituted(trees["v(n)"], {"n": site + number(shift)})

        left = Cases((v(0), ZERO), (Compare(site, ">", ZERO), ALWAYS))
        right = Cases((v(1), ZERO), (Compare(site, "<", last), ALWAYS))
        square = replace(self.matrix, derived={"b": left + right, "u": v(-1) * v(0)})
        b, u = (self._letter(square, letter) for letter in "bu")
        products = replace(self.matrix, derived={"b": ZERO, "u": v(0)})
        centre, swing = (simplified((diagonal[0] + way * diagonal[1]) / 2) for way in (1, -1))
        trees = trees | {"inner": last, "centre": tree_of(centre), "swing": tree_of(swing)}
        usual = None if products.special else self._in_N(products.u)
        return Reduction(excess, centre, swing, b, u, step, self.matrix.parity, trees, usual)

    def _letter(self, square: Generic, letter: str) -> Expr:
        usual, rows = getattr(square, letter), (x for x in square.special if x != 0 or letter == "b")
        own = {row: square.entry(letter, row) for row in rows}
        own = {row: each for row, each in own.items() if differs(each, usual, row)}
        return piecewise(self._in_N(usual), {self._place(x): self._in_N(y) for x, y in own.items()})

    def _place(self, row: Expr) -> Expr:
        return expand(self._in_N(row)) if row.coeff(j).is_even else row

    def steps(self, b: Node, u: Node, sample: Sample) -> Iterator[tuple[Christoffel, Pair]]:
        """Each with its A_n + C_{n+1}, which repeats after two rows. The outermost eigenvalues go first."""
        z, A, C = Dummy("z"), list[Expr](), [S.Zero]
        for k in range(3):
            A.append(self.row(b, number(k)) - z - C[k])
            C.append(simplified(self.row(u, number(k + 1)) / A[k]))
        polynomials = (Poly(x, z) for x, e in factors(A[0] + C[1] - A[2] - C[3])[1] if e > 0 and x.has(z))
        roots = [simplified(closed(-x.nth(0) / x.nth(1))) for x in polynomials if x.degree() == 1]
        point, found = sample | {N: S(4 + (self.matrix.parity == "odd"))}, []
        for lone in sorted(roots, key=lambda each: (count_ops(each), str(each))):
            starts = [simplified(each.xreplace({z: lone})) for each in A[:2]]
            sums = [simplified(starts[k] + C[k + 1].xreplace({z: lone})) for k in (0, 1)]
            products = self.row(u, _TWO * _ROW + number(1)), self.row(u, _TWO * _ROW + _TWO)
            even, odd = map(_root, sums, products, starts)
            if even is not None and odd is not None:
                signs = {sign(at(each, k).xreplace(point)) for each in (even, odd) for k in range(4)}
                behind = simplified(sums[1] - at(odd, n - 1)), simplified(sums[0] - even)
                found.append(
                    (len(signs), Christoffel(lone, (even, odd), behind, signs == {1}), (sums[0], sums[1]))
                )
        return (each[1:] for each in sorted(found, key=lambda each: each[0]))


def _root(total: Expr, product: Expr, start: Expr) -> Expr | None:
    """Of two formulas with this sum and this product, the one with this value at n = 0."""
    root = square_root(total**2 - 4 * product) if not is_zero(total**2 - 4 * product) else S.Zero
    if root is None or not root.is_rational_function(n):
        return None
    options = (simplified((total + way * root) / 2) for way in (1, -1))
    return next((each for each in options if not differs(start, each, S.Zero)), None)
