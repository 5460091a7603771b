"""The motion of a chain, (15): exactly as a sum over its normal modes, or in ball arithmetic."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from math import ceil
from operator import add, sub

from flint import arb, arb_mat, ctx
from sympy import Add, Expr, Mul, Pow, S, pi, sqrt

from symcradle.chains.jacobi import Numbers, mode_factors, polynomial_rows
from symcradle.chains.model import Model, require_symbolic_room
from symcradle.chains.modes import mode_balls
from symcradle.chains.rounding import DEFAULT_DIGITS, read_digits
from symcradle.chains.series import Balls, cosine_and_sine, norm_bound, times
from symcradle.errors import InputError
from symcradle.numbers.balls import ball
from symcradle.numbers.cosines import Cosines, zero_if_zero
from symcradle.numbers.decimals import bits_for, require_numbers, round_all
from symcradle.numbers.fields import Element, Field
from symcradle.numbers.rationality import height, rational_value
from symcradle.numbers.roots import without_abs
from symcradle.numbers.text import brief
from symcradle.runtime.limits import require_within
from symcradle.runtime.progress import track
from symcradle.values import exact_list

_SERIES_REACH = 3  # past this many times N for omega_N t, the sum over modes is quicker than the series


@dataclass(frozen=True)
class Start:
    """The momenta and displacements at t = 0. If ``weighted``, they and the results are those of (5)."""

    momenta: tuple[Expr, ...]
    displacements: tuple[Expr, ...]
    weighted: bool = False

    @classmethod
    def read(
        cls, model: Model, momenta: object = None, displacements: object = None, weighted: bool = False
    ) -> "Start":
        """With neither list given, the start is a unit kick to mass 0."""
        if model.ends is None:
            raise InputError("a matrix with a negative eigenvalue, or with a u <= 0, has no masses to move")
        require_within("matrix_n", model.N, f"the motion at N = {model.N}")
        require_symbolic_room(model.shape, model.N, "the motion")
        rest = (S.Zero,) * (model.N + 1)
        if momenta is None and displacements is None:
            return cls((S.One, *rest[1:]), rest, weighted)
        lists = []
        for name, given in (("momenta", momenta), ("displacements", displacements)):
            lists.append(rest if given is None else exact_list(given, name))
            if len(lists[-1]) != len(rest):
                raise InputError(
                    f"{len(lists[-1])} initial {name} were given; the chain has {len(rest)} masses"
                )
        return cls(lists[0], lists[1], weighted)


def _split(field: Field, value: Expr) -> tuple[Element, Expr]:
    """A product as a field element times whatever the field does not contain."""
    inside = [factor for factor in Mul.make_args(value) if factor in field]
    return field(Mul(*inside)), Mul(*(factor for factor in Mul.make_args(value) if factor not in inside))


def _phase(frequency: Expr, time: Expr) -> tuple[Expr, Expr]:
    """The frequency up to its sign, in which the motion is even, and its product with the time."""
    bare = without_abs(frequency)
    if any(power.exp.is_negative for power in time.atoms(Pow)):  # a denominator may cancel unseen
        for each in dict.fromkeys((bare, frequency)):
            with suppress(InputError):  # the field is too large to build
                if (turns := rational_value(each * time / pi)) is not None:
                    return each, turns * pi
    return bare, bare * time


class ExactMotion:
    """The state at one time, entry by entry."""

    def __init__(self, model: Model, start: Start, time: Expr):
        if not model.solved:
            fault = "are radicals too deep for exact motion" if model.closed else "have no closed form"
            raise InputError(f"the frequencies {fault}, so the time {brief(time)} must be a number")
        self.model, self.start, self.time = model, start, time
        self.masses, springs = model.mechanics
        self.factors = mode_factors(self.masses, springs)
        self.rows = list(polynomial_rows(*model.matrix, model.eigenvalues))
        self.frequencies, phases = zip(
            *(_phase(each, time) for each in model.exact("frequencies")), strict=True
        )
        self.kicked = self._amplitudes(start.momenta, 1, [1] * len(self.masses))
        self.pulled = self._amplitudes(start.displacements, -1, self.masses)
        self._cosines = Cosines(phases)
        # sin(omega t)/omega, with the modes grouped by the part of 1/omega that is outside the field
        groups: dict[Expr, list[tuple[int, Element]]] = {}
        for n, frequency in enumerate(self.frequencies):
            inside, outside = _split(model.field, 1 / frequency if model.eigenvalues[n] else time)
            groups.setdefault(outside, []).append((n, inside))
        angles = [each - pi / 2 if x else S.Zero for each, x in zip(phases, model.eigenvalues, strict=True)]
        self._sines = [
            (outside, modes, Cosines([angles[n] for n, _ in modes])) for outside, modes in groups.items()
        ]

    def _root_mass(self, i: int, power: int) -> Expr:
        return sqrt(self.model.exact("masses")[i]) ** power if self.start.weighted else S.One

    def _amplitudes(self, initial: Sequence[Expr], power: int, inertia: Numbers) -> dict[Expr, Numbers]:
        """How much of each mode the initial values hold, grouped by their factors outside the field."""
        field, found = self.model.field, {}  # type: ignore[var-annotated]
        for i, value in enumerate(initial):
            for term in Add.make_args(value) if value != 0 else ():
                inside, outside = _split(field, term * self._root_mass(i, power))
                size = inside * self.factors[i] * inertia[i] / self.masses[0]
                sums = found.get(outside, [0] * len(initial))
                found[outside] = [total + size * p for total, p in zip(sums, self.rows[i], strict=True)]
        return {key: _times(sums, self.model.weights) for key, sums in found.items()}

    def _waves(
        self, i: int, scale: Element, cosines: dict[Expr, Numbers], sines: dict[Expr, Numbers]
    ) -> Iterator[Expr]:
        field, row = self.model.field, [scale * p for p in self.rows[i]]
        for outside, amplitudes in cosines.items():
            yield outside * zero_if_zero(self._cosines.combine(field, _times(row, amplitudes)))
        for outside, amplitudes in sines.items():
            for unit, modes, waves in self._sines:
                yield (
                    outside
                    * unit
                    * zero_if_zero(waves.combine(field, [row[n] * amplitudes[n] * x for n, x in modes]))
                )

    def momentum(self, i: int) -> Expr:
        forces: dict[Expr, Numbers] = {
            key: [-each for each in _times(sums, self.model.eigenvalues)] for key, sums in self.pulled.items()
        }
        waves = self._waves(i, self.masses[i] * self.factors[i], self.kicked, forces)
        return zero_if_zero(Add(*(wave * self._root_mass(i, -1) for wave in waves if wave != 0)))

    def displacement(self, i: int) -> Expr:
        waves = self._waves(i, self.factors[i], self.pulled, self.kicked)
        return zero_if_zero(Add(*(wave * self._root_mass(i, 1) for wave in waves if wave != 0)))


def _times(left: Numbers, right: Numbers) -> Numbers:
    return [p * q for p, q in zip(left, right, strict=True)]


class Motion:
    """The state at one time, exactly or in decimals. The momenta and the displacements share their work."""

    def __init__(self, model: Model, start: Start, time: Expr):
        self.model, self.start, self.time = model, start, time
        self._balls: dict[int, tuple[Balls, Balls]] = {}

    @cached_property
    def _exact(self) -> ExactMotion:
        return ExactMotion(self.model, self.start, self.time)

    def values(self, momenta: bool, digits: int | None) -> tuple[Expr | Decimal, ...]:
        """The momenta, or else the displacements: exact, or to so many significant digits."""
        model, start, time = self.model, self.start, self.time

        def exact(i: int) -> Expr:
            return self._exact.momentum(i) if momenta else self._exact.displacement(i)

        def known(i: int) -> Expr | None:
            if time == 0:
                return (start.momenta if momenta else start.displacements)[i]
            return exact(i) if model.solved else None

        if digits is None:
            return tuple(map(exact, track(range(model.N + 1), "motion")))
        data = (*start.momenta, *start.displacements, *model.values)
        require_numbers((time, *data))
        most_bits = _bits_before_zero(model, time, digits)
        if not model.solved:  # with no exact value to fall back on, a tiny datum must not pass for a tie or 0
            most_bits += 2 * max(map(height, data))
        return round_all(lambda: self._enclosed()[not momenta], known, digits, most_bits)

    def shown_digits(self, digits: int | None) -> int | None:
        """The digits that were asked for, or the usual ones if there are no exact values."""
        if digits is None and (self.model.solved or self.time.free_symbols):
            return None
        return read_digits(DEFAULT_DIGITS if digits is None else digits, self.model.N + 1)

    def _enclosed(self) -> tuple[Balls, Balls]:
        """The momenta and the displacements, at FLINT's working precision."""
        if ctx.prec not in self._balls:
            angle = abs(ball(self.time)) * norm_bound(*self._matrix()).sqrt()
            is_short = angle < _SERIES_REACH * self.model.N
            lost = ceil(1.5 * float(angle.abs_upper())) if is_short else 0  # the terms rise to exp(angle)
            with ctx.workprec(ctx.prec + lost):
                masses = self.model.enclosures("masses")
                units = [arb(1) if self.start.weighted else mass.sqrt() for mass in masses]
                inverses = [1 / unit for unit in units]
                p = _times(list(map(ball, self.start.momenta)), inverses)
                q = _times(list(map(ball, self.start.displacements)), units)
                p, q = (self._by_series if is_short else self._by_modes)(p, q, ball(self.time))
            self._balls[ctx.prec] = _times(p, units), _times(q, inverses)
        return self._balls[ctx.prec]

    def _matrix(self) -> tuple[Balls, Balls]:
        b, u = map(self.model.enclosures, "bu")
        return b, [arb(0), *(-each.sqrt() for each in u[1:]), arb(0)]

    def _by_series(self, p: Balls, q: Balls, t: arb) -> tuple[Balls, Balls]:
        matrix = self._matrix()
        (cos_p, sin_p), (cos_q, sin_q) = (cosine_and_sine(*matrix, t, each) for each in (p, q))
        return list(map(sub, cos_p, times(*matrix, sin_q))), list(map(add, cos_q, sin_p))

    def _by_modes(self, p: Balls, q: Balls, t: arb) -> tuple[Balls, Balls]:
        modes = mode_balls(self.model, ctx.prec)
        kicks, pulls = (arb_mat([p, q]) * modes.transpose()).tolist()
        amplitudes = []
        for kick, pull, omega in zip(kicks, pulls, self.model.enclosures("frequencies"), strict=True):
            cos, sin = (omega * t).cos(), t * (omega * t).sinc()
            amplitudes.append([kick * cos - pull * omega * omega * sin, pull * cos + kick * sin])
        p, q = (arb_mat(amplitudes).transpose() * modes).tolist()
        return p, q


def _bits_before_zero(model: Model, time: Expr, digits: int) -> int:
    """The precision at which to stop taking a small value for one that the wave has barely reached."""
    if time == 0 or (
        model.solved and all((120 * model.frequency(n) * time / pi).is_Integer for n in range(model.N + 1))
    ):
        return bits_for(digits)  # there are few distinct cosines, so the exact value is cheap
    # At short times mass n moves by t^2 sqrt(u_n) / (2n)^2 times as much as the one before.
    with ctx.workprec(64):
        steps = [ball(time) ** 4 * u / (2 * n) ** 4 for n, u in enumerate(model.enclosures("u")) if n]
        lost = sum(max(0, -float(step.abs_upper().log_base(2))) for step in steps if step.is_finite())
    return 4 * bits_for(digits) + 4 * model.N + ceil(lost)
