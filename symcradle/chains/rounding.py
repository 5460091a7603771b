"""A chain's lists as decimals."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from math import inf

from sympy import Expr, I, ImmutableMatrix

from symcradle.chains.improper import Improper, Root
from symcradle.chains.model import LISTS, SPECTRAL, Model
from symcradle.chains.modes import Eigenvectors, Modes
from symcradle.chains.sensitivity import TABLES, TransferLoss, modes_of_masses
from symcradle.chains.spin import state_transfer_of
from symcradle.chains.transfer import transfer_of
from symcradle.numbers.complex_roots import ComplexDecimal
from symcradle.numbers.decimals import DEFAULT_DIGITS, bits_for, require_numbers, round_all, rounded, to_float
from symcradle.numbers.rationality import height
from symcradle.runtime.limits import require_within
from symcradle.runtime.lock import taking_turns
from symcradle.values import integer


def read_digits(digits: object, count: int) -> int:
    """A number of significant digits, for each of ``count`` values."""
    digits = integer(digits, "digits", 1)
    require_within("digits", digits, f"digits = {digits}")
    require_within("result_mb", digits * count / 10**6, f"a list of {count} values with {digits} digits each")
    return digits


def exists(model: Model, name: str) -> bool:
    """Whether the list has a meaning: a matrix with a negative eigenvalue has no mechanics."""
    if name == "weights":
        return not model.obstacle
    return model.ends is not None or name not in ("masses", "springs", "frequencies")


def decimals(model: Model, name: str, digits: int) -> tuple[Root, ...]:
    """One of ``LISTS``, correctly rounded."""
    require_numbers(model.values)
    if isinstance(model, Improper) and name in SPECTRAL:
        return model.spectrum(digits, keep_exact=False)
    most_bits: float = 4 * (bits_for(digits) + max(map(height, model.values)))
    if name in SPECTRAL and not model.closed:  # an eigenvalue that is not known is irrational, and so no tie
        most_bits = most_bits + 32 * model.N if name == "weights" else inf
    return round_all(
        lambda: model.enclosures(name), lambda n: model.known(name, n), digits, most_bits, may_vanish=False
    )


def best_values(model: Model, name: str) -> tuple[Root, ...]:
    """One of ``LISTS``, exact wherever there is a closed form."""
    if name not in SPECTRAL or model.closed or not model.is_numeric:
        return model.exact(name)
    if isinstance(model, Improper):
        return model.spectrum(DEFAULT_DIGITS)
    pairs = ((model.known(name, n), each) for n, each in enumerate(decimals(model, name, DEFAULT_DIGITS)))
    return tuple(decimal if exact is None else exact for exact, decimal in pairs)


def as_sympy(value: Root, digits: int) -> Expr:
    """An exact value as it is, and a decimal as a float."""
    if isinstance(value, ComplexDecimal):
        return to_float(value.real, digits) + I * to_float(value.imaginary, digits)
    return to_float(value, digits) if isinstance(value, Decimal) else value


def as_rows(rows: Sequence[Sequence[Root]], digits: int) -> tuple[tuple[Expr, ...], ...]:
    return tuple(tuple(as_sympy(each, digits) for each in row) for row in rows)


@dataclass(frozen=True, repr=False)
@taking_turns
class RoundedChain:
    """The lists of a chain and its two times of transfer, as SymPy floats that are computed when read."""

    _model: Model
    digits: int

    def __getattr__(self, name: str) -> tuple[Expr, ...] | None:
        if name not in LISTS:
            raise AttributeError(name)
        values = None
        if exists(self._model, name):
            values = tuple(as_sympy(each, self.digits) for each in decimals(self._model, name, self.digits))
        self.__dict__[name] = values
        return values

    @cached_property
    def eigenvectors(self) -> ImmutableMatrix | None:
        if self._model.obstacle:
            return None
        return ImmutableMatrix(as_rows(Eigenvectors(Modes(self._model)).rows(self.digits), self.digits))

    def _table(self, name: str) -> tuple[tuple[Expr, ...], ...]:
        return as_rows(TABLES[name](modes_of_masses(self._model)).rows(self.digits), self.digits)

    @cached_property
    def mass_sensitivity(self) -> tuple[tuple[Expr, ...], ...]:
        return self._table("mass_sensitivity")

    @cached_property
    def spring_sensitivity(self) -> tuple[tuple[Expr, ...], ...]:
        return self._table("spring_sensitivity")

    @cached_property
    def transfer_loss(self) -> tuple[Expr, ...] | None:
        loss = TransferLoss.of(self._model)
        return as_rows([loss.values(self.digits)], self.digits)[0] if loss else None

    def __dir__(self) -> list[str]:
        return [
            *LISTS,
            *TABLES,
            "transfer_loss",
            "eigenvectors",
            "digits",
            "transfer_time",
            "state_transfer_time",
        ]

    def __repr__(self) -> str:
        return f"<chain of {self._model.N + 1} masses, to {self.digits} digits>"

    @property
    def transfer_time(self) -> Expr | None:
        return self._float(transfer_of(self._model).time)

    @property
    def state_transfer_time(self) -> Expr | None:
        return self._float(state_transfer_of(self._model).time)

    def _float(self, time: Expr | None) -> Expr | None:
        return None if time is None else to_float(rounded(time, self.digits), self.digits)
