"""The paper's letters for one matrix, worked out from its eigenvalues and alpha alone."""

from collections.abc import Sequence
from functools import cached_property

from sympy import Add, Expr, ImmutableMatrix, Poly, S, diag, sqrt

from symcradle.chains.design import design
from symcradle.evaluation.flaws import Undefined
from symcradle.symbols import x


def entry(values: Sequence[Expr], index: Expr) -> Expr:
    """The value at an index, which must not wrap round."""
    if not (index.is_Integer and 0 <= index < len(values)):
        raise Undefined(f"has the index {index}, which is out of range")
    return values[int(index)]


def expanded(matrix: ImmutableMatrix) -> ImmutableMatrix:
    return ImmutableMatrix(matrix.applyfunc(Expr.expand))


def eigenvectors(matrix: ImmutableMatrix, eigenvalues: Sequence[Expr]) -> ImmutableMatrix:
    """U of (11), with positive first entries. Row i of a tridiagonal matrix gives entry i + 1 of a vector."""
    rows = []
    for eigenvalue in eigenvalues:
        v = [S.One]
        for i in range(matrix.rows - 1):
            known = Add(*(matrix[i, k] * v[k] for k in range(i + 1))) - eigenvalue * v[i]
            v.append(-known / matrix[i, i + 1])
        length = sqrt(Add(*(each**2 for each in v)))
        rows.append([each / length for each in v])
    return ImmutableMatrix(rows)


class Letters:
    """The solution of the inverse problem. No closed form of the family enters it."""

    def __init__(self, eigenvalues: Sequence[Expr], m0: Expr, alpha: Expr):
        self.eigenvalues, self.size = eigenvalues, len(eigenvalues)
        self.chain = design(eigenvalues=eigenvalues, alpha=alpha, m0=m0)

    @cached_property
    def roots(self) -> ImmutableMatrix:
        """The square root of the mass matrix."""
        return ImmutableMatrix(diag(*map(sqrt, self.chain.masses)))

    @cached_property
    def stiffness(self) -> ImmutableMatrix:
        """(3), with the wall springs."""
        K = self.chain.springs
        return ImmutableMatrix(
            self.size,
            self.size,
            lambda i, k: K[i] + K[i + 1] if i == k else -K[max(i, k)] * int(abs(i - k) == 1),
        )

    @cached_property
    def matrix(self) -> ImmutableMatrix:
        """A, from the masses and springs."""
        scale = self.roots.diagonal()
        return ImmutableMatrix(self.size, self.size, lambda i, k: self.stiffness[i, k] / scale[i] / scale[k])

    @cached_property
    def inverse(self) -> ImmutableMatrix:
        return self.roots * self.stiffness.inv() * self.roots

    @cached_property
    def modes(self) -> ImmutableMatrix:
        return eigenvectors(self.matrix, self.eigenvalues)

    @cached_property
    def gamma(self) -> list[Expr]:
        """(122)."""
        U, even = self.modes, range(0, self.size, 2)
        return [Add(*(U[n, i] * U[n, 0] / self.eigenvalues[n] for n in even)) for i in range(self.size)]

    @cached_property
    def polynomials(self) -> list[Poly]:
        """P_0 ... P_{N+1}: the characteristic polynomials of the leading blocks."""
        similar = diag(*(1 / mass for mass in self.chain.masses)) * self.stiffness
        return [Poly(similar[:n, :n].charpoly().all_coeffs(), x) for n in range(self.size + 1)]

    def polynomial(self, n: Expr, point: Expr) -> Expr:
        return S.Zero if n == -1 else entry(self.polynomials, n).eval(point)
