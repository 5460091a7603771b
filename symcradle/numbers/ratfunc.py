"""Fractions of FLINT's multivariate polynomials, which python-flint does not provide."""

from typing import Self, TypeAlias

from flint import fmpq, fmpq_mpoly

Operand: TypeAlias = "Arithmetic | int | fmpq"


class Arithmetic:
    """The operators that follow from ``+``, ``*``, ``inverse`` and truth, for any exact field element."""

    __slots__ = ()
    __hash__ = None  # type: ignore[assignment]

    def __add__(self, other: Operand) -> Self:
        raise NotImplementedError

    def __mul__(self, other: Operand) -> Self:
        raise NotImplementedError

    def inverse(self) -> Self:
        raise NotImplementedError

    def __radd__(self, other: Operand) -> Self:
        return self + other

    def __rmul__(self, other: Operand) -> Self:
        return self * other

    def __neg__(self) -> Self:
        return self * -1

    def __sub__(self, other: Operand) -> Self:
        return self + -other

    def __rsub__(self, other: Operand) -> Self:
        return -self + other

    def __truediv__(self, other: Operand) -> Self:
        return self * (other if isinstance(other, Arithmetic) else self * 0 + other).inverse()

    def __rtruediv__(self, other: Operand) -> Self:
        return self.inverse() * other

    def __eq__(self, other: object) -> bool:
        return not self - other


class RatFunc(Arithmetic):
    """num/den in lowest terms with a monic denominator. It mixes with ``int`` and ``fmpq``.

    If ``modulus`` is given, its variable stands for a root of it. The relation is applied only in tests
    for zero, so that products keep their factors.

    >>> from flint import fmpq_mpoly_ctx
    >>> x, y = map(RatFunc, fmpq_mpoly_ctx.get(("x", "y")).gens())
    >>> (x * x - y * y) / (x - y) == x + y
    True
    """

    __slots__ = ("den", "modulus", "num")

    def __init__(self, num: fmpq_mpoly, den: fmpq_mpoly | None = None, modulus: fmpq_mpoly | None = None):
        """Wrap a fraction that is in normal form already; divide two ``RatFunc`` to normalise one."""
        self.num = num
        self.den = num.context().constant(1) if den is None else den
        self.modulus = modulus

    def __add__(self, other: Operand) -> "RatFunc":
        if not isinstance(other, RatFunc):
            return RatFunc(self.num + self.den * other, self.den, self.modulus)
        if self.den.is_one() and other.den.is_one():
            return RatFunc(self.num + other.num, self.den, self.modulus)
        common = self.den.gcd(other.den)
        mine, theirs = self.den / common, other.den / common
        num, common = _cancel(self.num * theirs + other.num * mine, common)
        return RatFunc(num, None if num.is_zero() else mine * theirs * common, self.modulus)

    def __mul__(self, other: Operand) -> "RatFunc":
        if not isinstance(other, RatFunc):
            return RatFunc(self.num * other, self.den if other else None, self.modulus)
        (p, s), (r, q) = _cancel(self.num, other.den), _cancel(other.num, self.den)
        return RatFunc(p * r, q * s, self.modulus)

    def inverse(self) -> "RatFunc":
        if not self:
            raise ZeroDivisionError("division by a rational function that is zero")
        lead = self.num.leading_coefficient()
        return RatFunc(self.den / lead, self.num / lead, self.modulus)

    def __pow__(self, power: int) -> "RatFunc":
        base = self if power >= 0 else self.inverse()
        return RatFunc(base.num ** abs(power), base.den ** abs(power), self.modulus)

    def __eq__(self, other: object) -> bool:
        is_same = isinstance(other, RatFunc) and self.num == other.num and self.den == other.den
        return is_same or super().__eq__(other)

    def __bool__(self) -> bool:
        return not (self.num if self.modulus is None else self.num % self.modulus).is_zero()

    def __repr__(self) -> str:
        return f"({self.num})/({self.den})"


def _cancel(num: fmpq_mpoly, den: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    if den.is_one() or (num and num.is_constant()):
        return num, den
    common = num.gcd(den)
    return (num, den) if common.is_one() else (num / common, den / common)
