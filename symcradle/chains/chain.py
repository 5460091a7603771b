"""``Chain``: the immutable value that every construction returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, NoReturn

from sympy import Add, Expr, ImmutableMatrix, ImmutableSparseMatrix, Rel, Symbol, sqrt

from symcradle import symbols
from symcradle.chains.conditions import conditions_of
from symcradle.chains.given import Given
from symcradle.chains.jacobi import characteristic_polynomial, monic_polynomials
from symcradle.chains.matrices import read_matrix
from symcradle.chains.model import FromMatrix, Model, require_symbolic_room
from symcradle.chains.modes import Eigenvectors, Modes, Rows
from symcradle.chains.motion import Motion, Start
from symcradle.chains.rounding import (
    DEFAULT_DIGITS,
    RoundedChain,
    as_rows,
    as_sympy,
    best_values,
    exists,
    read_digits,
)
from symcradle.chains.sensitivity import TABLES, TransferLoss, modes_of_masses
from symcradle.chains.spin import persymmetry, state_transfer_of
from symcradle.chains.surgery import Remainder
from symcradle.chains.transfer import (
    Revival,
    Transfer,
    mirror_symmetry,
    revival_at,
    revival_period,
    transfer_of,
)
from symcradle.chains.walls import Walls
from symcradle.display import Displayable
from symcradle.errors import InputError
from symcradle.numbers.polynomials import Polynomial
from symcradle.numbers.signs import sign
from symcradle.runtime.limits import require_within
from symcradle.values import exact, exact_list, integer, unifier

Values = tuple[Expr, ...]


class Chain(Displayable):
    """N + 1 masses in a row, joined by springs. Each list is computed when it is first read.

    ``springs`` is K_0 ... K_{N+1}, with 0 at a free end, or K_1 ... K_N for a free-free chain.

    >>> Chain([2, 1], [2, 2, 1]).frequencies
    (1, 2)
    """

    _view = "chain"
    _model: Model
    units: str | None = None  # "SI" if the chain comes from a file whose units were converted

    def __init__(self, masses: object, springs: object):
        model = Given(exact_list(masses, "masses"), exact_list(springs, "springs"))
        self.__dict__["_model"] = model.rewritten(unifier(model.values))

    @classmethod
    def from_matrix(cls, matrix: object = None, *, b: object = None, u: object = None) -> "Chain":
        """A tridiagonal matrix, from NumPy, from SymPy or as a list of rows; or else its b and u.

        If it has masses and springs, they are those with m_0 = 1 and K_0 = 0.

        >>> Chain.from_matrix([[0, "J"], ["J", 0]]).state_transfer_time
        pi/(2*Abs(J))
        >>> Chain.from_matrix(b=[1, 1], u=[-4]).eigenvalues
        (1 - 2*I, 1 + 2*I)
        """
        return cls._of(read_matrix(matrix, b, u))

    @classmethod
    def _of(cls, model: Model, units: str | None = None) -> "Chain":
        chain = object.__new__(cls)
        chain.__dict__.update(_model=model, units=units)
        return chain

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Chain is immutable")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Chain is immutable")

    def __reduce__(self) -> tuple[object, ...]:
        return Chain._of, (self._model, self.units)

    def __eq__(self, other: object) -> bool:
        """Chains are equal when their masses and springs are, however they were made."""
        if not isinstance(other, Chain):
            return NotImplemented
        if self._model == other._model or (self.N, self.ends) != (other.N, other.ends):
            return self._model == other._model
        names = ("masses", "springs") if self.ends else ("b", "u")
        pairs = (zip(self._model.exact(name), other._model.exact(name), strict=True) for name in names)
        return all(p == q or sign(p - q) == 0 for lists in pairs for p, q in lists)

    def __hash__(self) -> int:
        return hash((self.N, self.ends))

    def __repr__(self) -> str:
        return (
            f"<Chain of {self.N + 1} masses, {self.ends}>"
            if self.ends
            else f"<{'tridiagonal' if self._model.obstacle else 'Jacobi'} matrix of size {self.N + 1}>"
        )

    def _unused(self, symbol: Symbol) -> Symbol:
        """The symbol or, if the chain has one of that name, its name doubled."""
        taken = symbol.name in map(str, self.free_symbols)
        return self._unused(Symbol(symbol.name * 2, **symbol.assumptions0)) if taken else symbol

    def _list(self, name: str) -> Any:
        if not exists(self._model, name):
            return None
        return tuple(as_sympy(each, DEFAULT_DIGITS) for each in best_values(self._model, name))

    @property
    def N(self) -> int:
        """The index of the last mass."""
        return self._model.N

    @property
    def ends(self) -> str | None:
        """free-free, fixed-fixed, fixed-free or free-fixed; None for a matrix that has no chain."""
        return self._model.ends

    @cached_property
    def masses(self) -> Values:
        """m_0 ... m_N; None for a matrix that has no chain."""
        return self._list("masses")

    @cached_property
    def springs(self) -> Values:
        """K_0 ... K_{N+1}; None for a matrix that has no chain."""
        return self._list("springs")

    @cached_property
    def b(self) -> Values:
        """The diagonal of the Jacobi matrix, (8)."""
        return self._list("b")

    @cached_property
    def u(self) -> Values:
        """u_0 = 0 and then the squares of the off-diagonal, (9)."""
        return self._list("u")

    @cached_property
    def eigenvalues(self) -> Values:
        """In increasing order. One without a closed form is a float of 15 certified digits."""
        return self._list("eigenvalues")

    @cached_property
    def frequencies(self) -> Values:
        """The square roots of the eigenvalues; None for a matrix that has no chain."""
        return self._list("frequencies")

    @cached_property
    def weights(self) -> Values:
        """The squared first components of the unit eigenvectors. They add up to 1. None if a u_n <= 0."""
        return self._list("weights")

    @cached_property
    def matrix(self) -> ImmutableSparseMatrix:
        """The Jacobi matrix (7), with -sqrt(u_n) beside the diagonal."""
        entries = {(n, n): value for n, value in enumerate(self.b)}
        for n in range(1, self.N + 1):
            entries[n - 1, n] = entries[n, n - 1] = -sqrt(self.u[n])
        return ImmutableSparseMatrix(self.N + 1, self.N + 1, entries)

    @cached_property
    def eigenvectors(self) -> ImmutableMatrix | None:
        """The orthogonal matrix U of (41): row n is mode n, and U[n, 0] > 0. None if a u_n <= 0.

        Mode n displaces mass i by U[n, i]/sqrt(m_i). The entries are exact if the spectrum is, and otherwise
        floats of 15 certified digits.

        >>> Chain([1, 3], [1]).eigenvectors
        Matrix([
        [      1/2, sqrt(3)/2],
        [sqrt(3)/2,      -1/2]])
        """
        if self._model.obstacle:
            return None
        return ImmutableMatrix(as_rows(Eigenvectors(Modes(self._model)).rows(None), DEFAULT_DIGITS))

    @cached_property
    def polynomials(self) -> Values:
        """The monic P_0 ... P_{N+1} of (26), at x^2 as in ``formula("polynomial")``: x is a frequency.

        >>> Chain([2, 1], [2, 2, 1]).polynomials
        (1, x**2 - 2, x**4 - 5*x**2 + 4)
        """
        require_within("matrix_n", self.N, f"the list of polynomials at N = {self.N}")
        require_symbolic_room(self._model.shape, self.N, "the polynomials")
        field, b, u = self._model.entries
        return tuple(self._in_x(each, 2) for each in monic_polynomials(field, b, u))

    @cached_property
    def characteristic_polynomial(self) -> Expr:
        """det(x - A), in ``symbols.x``, or in xx if the chain has a symbol x of its own."""
        require_within("polynomial_n", self.N, f"the characteristic polynomial at N = {self.N}")
        return self._in_x(characteristic_polynomial(*self._model.entries), 1)

    def _in_x(self, polynomial: Polynomial, step: int) -> Expr:
        x, (field, _, _) = self._unused(symbols.x), self._model.entries
        return Add(*(field.to_sympy(each) * x ** (step * k) for k, each in enumerate(polynomial.coeffs())))

    @cached_property
    def conditions(self) -> tuple[Rel, ...]:
        """What all that the chain says assumes of its symbols, which are real.

        >>> from symcradle import design
        >>> design(frequencies="0, x, y").conditions
        (0 < x, x < y)
        """
        return conditions_of(self._model.margins()) if self.free_symbols else ()

    @property
    def mirror_symmetric(self) -> bool | None:
        """Whether m_i = m_{N-i} and K_i = K_{N+1-i}; None if that depends on the values of symbols."""
        return self.ends is not None and mirror_symmetry(self._model).perfect

    @cached_property
    def transfer(self) -> Transfer:
        """Whether a kick's transfer is ``perfect``, with its least ``time`` and ``sign``, or a ``reason``."""
        return transfer_of(self._model)

    @property
    def transfer_time(self) -> Expr | None:
        """The least time of perfect transfer of momentum, or None."""
        return self.transfer.time

    @property
    def persymmetric(self) -> bool | None:
        """Whether b_n = b_{N-n} and u_n = u_{N+1-n}; None if that depends on the values of symbols."""
        return persymmetry(self._model).perfect

    @cached_property
    def state_transfer(self) -> Transfer:
        """Like ``transfer``, for the XX spin chain with the fields b_n and the couplings sqrt(u_n).

        >>> from symcradle import design
        >>> design(eigenvalues=[-3, -1, 1, 3]).state_transfer
        Transfer(perfect=True, time=pi/2)
        """
        return state_transfer_of(self._model)

    @property
    def state_transfer_time(self) -> Expr | None:
        """The least time of perfect state transfer, or None."""
        return self.state_transfer.time

    @cached_property
    def sensitivity(self) -> "Sensitivity":
        """The next three members as one result, which prints and exports as the command does."""
        return Sensitivity(self)

    @cached_property
    def mass_sensitivity(self) -> tuple[Values, ...]:
        """Entry [n][i] is d lambda_n/d ln m_i: exact if the spectrum is, and else a certified float.

        >>> Chain([1, 3], [3]).mass_sensitivity
        ((0, 0), (-3, -1))
        """
        return as_rows(self.sensitivity._rows("mass_sensitivity", None), DEFAULT_DIGITS)

    @cached_property
    def spring_sensitivity(self) -> tuple[Values, ...]:
        """Entry [n][i] is d lambda_n/d ln K_i, for i = 0 ... N + 1."""
        return as_rows(self.sensitivity._rows("spring_sensitivity", None), DEFAULT_DIGITS)

    @cached_property
    def transfer_loss(self) -> Values | None:
        """L_0 ... L_N, or None without perfect transfer.

        With m_i (1 + e) for m_i, the fraction 1 - L_i e^2 + O(e^3) of the mass-weighted momentum arrives.
        """
        loss = TransferLoss.of(self._model)
        return tuple(loss.values(None)) if loss else None

    def revival(self, ell: object = None) -> Revival | None:
        """The ``time`` ell tau_1 and the momenta ``first`` and ``last`` of the end masses: (137).

        None unless the chain is a mirror-symmetric one or its deformation, and its frequencies give a tau_1.

        >>> from symcradle import cradle
        >>> cradle(5, c="1/4").revival(1)
        Revival(time=2*pi, first=1/2, last=1/2)
        """
        count = self._unused(symbols.ell) if ell is None else exact(ell, "ell")
        if count.is_number:
            integer(count, "ell", is_count=False)
        period = revival_period(self._model)
        return None if period is None else revival_at(self._model, period, count)

    def momenta(
        self,
        t: object,
        *,
        initial_momenta: object = None,
        initial_displacements: object = None,
        weighted: bool = False,
        digits: int | None = None,
    ) -> Values:
        """The momenta at time t, after a unit kick to mass 0 unless initial values are given.

        With ``weighted``, the initial values and the result are the mass-weighted ones of (5). The result
        is exact, unless ``digits`` is given or the frequencies have no closed form.

        >>> from symcradle import cradle
        >>> cradle(3, c="1/2").momenta("2*pi", initial_momenta=["x", "y", 0, 0])
        (0, 0, y, x)
        """
        return self._floats(
            t, Start.read(self._model, initial_momenta, initial_displacements, weighted), True, digits
        )

    def displacements(
        self,
        t: object,
        *,
        initial_momenta: object = None,
        initial_displacements: object = None,
        weighted: bool = False,
        digits: int | None = None,
    ) -> Values:
        """The displacements at time t. The options are those of ``momenta``."""
        return self._floats(
            t, Start.read(self._model, initial_momenta, initial_displacements, weighted), False, digits
        )

    def _floats(self, t: object, start: Start, momenta: bool, digits: int | None) -> Values:
        motion = self._motion(t, start)
        digits = motion.shown_digits(digits)
        return tuple(as_sympy(each, digits or DEFAULT_DIGITS) for each in motion.values(momenta, digits))

    def _motion(self, t: object, start: Start) -> Motion:
        """With one symbol for each name among the chain, the time and the initial values."""
        time = exact(t, "time")
        own = unifier([*self.free_symbols, time, *start.momenta, *start.displacements], self.free_symbols)
        momenta, displacements = (tuple(map(own, each)) for each in (start.momenta, start.displacements))
        return Motion(self._model, Start(momenta, displacements, start.weighted), own(time))

    def remove(self, *indices: int, ends: str | None = None, wall: object = None) -> "Chain":
        """Spectral surgery, (106)-(111): the chain without the lowest, the highest or pairs of eigenvalues.

        The first mass is kept, and so is a choice of ends or wall unless another is given.

        >>> from symcradle import cradle
        >>> cradle(6, c="1/2").remove(1, 2).masses
        (1, 300/77, 1450/231, 300/77, 1)
        """
        model, walls = self._model, Walls.read(ends, wall)
        if not indices:
            raise InputError("name at least one eigenvalue to remove")
        if walls == Walls() and self.ends not in (None, "free-free"):
            walls = model.walls if isinstance(model, FromMatrix) else Walls(self.ends)
        m0 = model.m0 if isinstance(model, FromMatrix) else self.masses[0] if self.ends else exact(1, "m0")
        walls = walls.rewritten(unifier([*self.free_symbols, *walls.values], self.free_symbols))
        removed = tuple(sorted(integer(index, "the index") for index in indices))
        return Chain._of(Remainder(m0, walls, model, removed).validated(), self.units)

    @cached_property
    def free_symbols(self) -> frozenset[Symbol]:
        return frozenset(symbol for value in self._model.values for symbol in value.free_symbols)

    def subs(self, *pairs: Any, **named: object) -> "Chain":
        """Give values to symbols, at once and by name: subs(c="1/4"), subs(c, "1/4") or subs({c: "1/4"}).

        The chain is built again from its parameters, so a value outside their range is refused.
        """
        try:
            given = dict(*([[pairs]] if len(pairs) == 2 else pairs), **named)
        except (TypeError, ValueError):
            raise InputError(
                'subs takes a symbol and its value, a dict, or keywords such as c="1/4"'
            ) from None
        values = {str(key): exact(value, str(key)) for key, value in given.items()}
        if unknown := set(values) - set(map(str, self.free_symbols)):
            has = ", ".join(sorted(map(str, self.free_symbols))) or "none"
            raise InputError(f"the chain has no symbol {min(unknown)}; its symbols are: {has}")
        mapping: Mapping[Symbol, Expr] = {s: values[str(s)] for s in self.free_symbols if str(s) in values}
        own = unifier([*(self.free_symbols - set(mapping)), *values.values()])
        return Chain._of(
            self._model.rewritten(lambda value: own(exact(value.xreplace(mapping), "an entry"))), self.units
        )

    def evalf(self, digits: int = DEFAULT_DIGITS) -> RoundedChain:
        """The same lists as correctly rounded floats. For a cradle the time is linear in N.

        >>> from symcradle import cradle
        >>> cradle(5, c="1/4").evalf(4).masses
        (1.000, 0.2269, 0.09696, 0.09696, 0.2269, 1.000)
        """
        return RoundedChain(self._model, read_digits(digits, self.N + 1))


@dataclass(frozen=True)
class Sensitivity(Displayable):
    """How a chain responds to errors in its parts. The members are those of the chain."""

    _view = "sensitivity"
    chain: Chain
    mass_sensitivity = property(lambda self: self.chain.mass_sensitivity)
    spring_sensitivity = property(lambda self: self.chain.spring_sensitivity)
    transfer_loss = property(lambda self: self.chain.transfer_loss)

    def __reduce__(self) -> tuple[type, tuple[Chain]]:
        return Sensitivity, (self.chain,)

    @cached_property
    def _modes(self) -> Modes:
        return modes_of_masses(self.chain._model)

    def _rows(self, name: str, digits: int | None) -> Rows:
        return TABLES[name](self._modes).rows(digits if digits is None else read_digits(digits, 1))

    def _losses(self, digits: int | None) -> Sequence[Expr | Decimal] | None:
        loss = TransferLoss.of(self.chain._model, self._modes)
        return loss.values(digits if digits is None else read_digits(digits, 1)) if loss else None
