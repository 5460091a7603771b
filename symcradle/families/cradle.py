"""``cradle``: one chain of the family, computed by stepping from neighbour to neighbour."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from flint import arb, ctx, fmpq
from sympy import Abs, Expr, Rational, S, Symbol, pi

from symcradle.chains.chain import Chain
from symcradle.chains.jacobi import Numbers
from symcradle.chains.model import HALF, FromMatrix, Model, Rewrite
from symcradle.chains.walls import Walls, masses_and_springs
from symcradle.errors import InputError
from symcradle.families.family_file import cradle_values, is_default, merged_values, stated_family
from symcradle.families.member import member
from symcradle.families.para_racah import ParaRacah
from symcradle.families.parameters import Parameters
from symcradle.families.stepping import Steps
from symcradle.numbers.balls import BallField
from symcradle.numbers.coprime import Coprime
from symcradle.numbers.factored import Factored
from symcradle.numbers.fields import Field, FunctionField, field_of
from symcradle.numbers.signs import sign
from symcradle.numbers.text import Phrase, brief
from symcradle.runtime.limits import limit, require_within
from symcradle.runtime.progress import track
from symcradle.values import exact, integer, unifier


def cradle(
    N: int,
    *,
    c: Any = None,
    a: Any = None,
    alpha: Any = None,
    omega: Any = None,
    m0: Any = None,
    ends: str | None = None,
    wall: Any = None,
    mu: int | None = None,
    rho: int | None = None,
    Z: int | None = None,
    family: object = None,
    values: Mapping[str, object] | None = None,
) -> Chain:
    """The para-Racah chain of N + 1 masses, whose frequencies are omega |s + a| and omega (s + c).

    By default c is a symbol, a = 0 (free-free), alpha = 1/2 (mirror-symmetric) and omega = m0 = 1.
    Integers may stand in for a = mu/Z and c = (mu + rho)/Z, as in (36), (112) and (113). In a
    parameter, N is the size of this chain, as in omega="2*pi/N". With ``family``, a name or a file, it is
    that family's chain, whose parameters ``values`` sets.

    >>> chain = cradle(5, rho=1, Z=4)
    >>> chain.masses, chain.transfer_time
    ((1, 27/119, 150/1547, 150/1547, 27/119, 1), 4*pi)
    """
    given = {"a": a, "c": c, "alpha": alpha, "omega": omega, "m0": m0}
    if not is_default(family):
        if (mu, rho, Z) != (None, None, None):
            raise InputError(
                "mu, rho and Z belong to the para-Racah family; give this one its values with --set"
            )
        own = merged_values(values, **given)
        return Chain._of(member(stated_family(family), integer(N, "N", 1), own, Walls.read(ends, wall)))
    given = cradle_values(values, **given)
    if (mu, rho, Z) != (None, None, None):
        if "a" in given or "c" in given:
            raise InputError("give either a and c or the integers mu, rho and Z, not both")
        if rho is None or Z is None:
            raise InputError("rho and Z must be given together")
        mu, rho, Z = (
            integer(*each, is_count=False) for each in ((mu or 0, "mu"), (rho, "rho", 1), (Z, "Z", 1))
        )
        given |= {"a": Rational(mu, Z), "c": Rational(mu + rho, Z)}
    parameters, walls = Parameters.read(**given), Walls.read(ends, wall)
    model = Cradle(parameters.m0, walls, integer(N, "N", 1), parameters)
    unify = unifier([*parameters.values, *walls.values])

    def settle(value: Expr) -> Expr:
        own_size = {symbol: S(model.N) for symbol in value.free_symbols if symbol.name == "N"}
        return exact(unify(value.xreplace(own_size)), f"{brief(value)} at this N")

    return Chain._of(model.rewritten(settle))


@dataclass(frozen=True)
class Cradle(FromMatrix):
    """The model behind ``cradle``. With ``in_balls`` the same steps run in ball arithmetic."""

    size: int
    parameters: Parameters
    in_balls: bool = False

    @property
    def values(self) -> Sequence[Expr]:
        p = self.parameters
        return p.a, p.c, p.alpha, p.omega**2, p.m0, *self.walls.values

    @property
    def shape(self) -> Sequence[Expr]:
        return self.parameters.a, self.parameters.c, *self.walls.values

    def rewritten(self, rewrite: Rewrite) -> Model:
        parameters = Parameters(*map(rewrite, self.parameters.values))
        parameters.require_admissible()
        model = Cradle(parameters.m0, self.walls.rewritten(rewrite), self.size, parameters)
        require_within("decimal_n", self.N, f"N = {self.N}")
        if self.walls.wall is not None:
            require_within("exact_n", self.N, f"N = {self.N} with a wall, whose range is found exactly,")
            model._require_room()
        _ = model.field, model.ends
        return model

    def _require_room(self) -> None:
        """Refuse to compute masses or weights exactly when they would be too long."""
        if self.in_balls:
            return
        what = f"N = {self.N} in exact arithmetic (decimals, with --digits or evalf, go further)"
        require_within("exact_n", self.N, what)
        if count := len(
            {each for value in self.shape for each in (*value.free_symbols, *value.atoms(type(pi)))}
        ):
            require_within(
                "symbolic_n", self.N * count, f"N = {self.N} times {count} symbol{'s' * (count > 1)}"
            )
            if count > 1 and not (
                self.walls.wall is None and self.has_paper_walls
            ):  # no products, so far longer
                require_within(
                    "symbolic_work", self.N * count, f"N = {self.N} times {count} symbols with these walls"
                )
        numbers = [number for value in self.values[:2] for number in value.atoms(Rational)]
        height = max((max(abs(number.p), number.q).bit_length() for number in numbers), default=1)
        degree = self.field.extension.modulus.degree() ** 2 if self.field.extension else 1
        megabytes = self.N**2 * (height + 2) * degree * (1 if self.ends == "free-free" else 4) / 10**7
        require_within("result_mb", megabytes, f"{what} needs about {megabytes:.0f} MB, which")

    @cached_property
    def N(self) -> int:
        return self.size

    @cached_property
    def field(self) -> Field:
        return BallField() if self.in_balls else field_of(self.values)  # type: ignore[return-value]

    @cached_property
    def family(self) -> ParaRacah:
        return ParaRacah(self.N, self.N // 2, 1 - self.N % 2, *map(self.field, self.values[:5]))

    @property
    def lowest_sign(self) -> int:
        return int(sign(self.parameters.a) != 0)

    def margins(self) -> Iterator[Expr]:
        a, c, alpha, omega, _ = self.parameters.values
        yield from (c - a, a + 1 - c, c + a, alpha, 1 - alpha, omega)
        yield from super().margins()

    @cached_property
    def alpha(self) -> Expr:
        return self.parameters.alpha

    @property
    def revival_period(self) -> Expr:
        return 2 * pi / self.parameters.omega

    @cached_property
    def matrix(self) -> tuple[Numbers, Numbers]:
        f, rows = self.family, range(self.N + 1)
        return [f.b(n) for n in track(rows, "b")], [f.u(n) for n in track(rows, "u")]

    def _eigenvalues(self, count: int) -> Numbers:
        return [self.family.eigenvalue(*divmod(n, 2)) for n in range(count)]

    @cached_property
    def eigenvalues(self) -> Numbers:
        return self._eigenvalues(self.N + 1)

    @cached_property
    def deciding_eigenvalues(self) -> Numbers:
        """Five will do: the frequencies lie on two arithmetic progressions, and so do the gaps of lambda."""
        return self._eigenvalues(min(self.N + 1, 5))

    @property
    def frequency_condition(self) -> Phrase:
        """By the theorem "transfer"."""
        a, c, Z = self.parameters.a, self.parameters.c, Symbol("Z")
        start = "the frequencies allow it exactly when "
        if a == 0:
            return start, c, " is an odd integer over an even one"
        some = "even integer " if self.N > 1 else "number "
        return start, a * Z, " is an integer and ", (c - a) * Z, f" an odd one, for some {some}", Z

    def frequency(self, n: int) -> Expr:
        p = self.parameters
        value = n // 2 + (p.c if n % 2 else p.a)
        if n == 0:
            value = Abs(value) if sign(value) is None else sign(value) * value
        return p.omega * value

    @cached_property
    def _steps(self) -> Steps:
        self._require_room()
        return Steps(self.family, self.ends != "free-free", self.alpha != HALF)

    @cached_property
    def weights(self) -> Numbers:
        return self._steps.weights

    @property
    def settings(self) -> dict[Symbol, Expr]:
        triples = zip(Parameters().values, self.parameters.values, Parameters.read().values, strict=True)
        return {
            x: value for x, value, usual in triples if value != usual and getattr(value, "name", "") != x.name
        }

    @property
    def has_no_earlier_revival(self) -> bool:
        """With a = 0 the cosine of mode 2 must be 1. Three even modes with one cosine also allow half of
        tau_1, but only if a and c are both half-integers, and these differ by less than 1.
        """
        return (2 if self.ends == "free-free" else 4) <= self.N

    @property
    def has_quick_end_ratio(self) -> bool:
        return self.has_paper_walls or limit("polynomial_n") >= self.N

    def with_lowest(self, a: Expr) -> Model:
        p = self.parameters
        return replace(self, walls=Walls(), parameters=replace(p, a=a, c=p.c - p.a + a))

    @cached_property
    def end_ratio(self) -> Expr:
        if self.has_paper_walls:
            return self.field.to_sympy(self.family.mass_deformation(self.N))
        return super().end_ratio

    @cached_property
    def mechanics(self) -> tuple[Numbers, Numbers]:
        if not self.has_paper_walls:
            self._require_room()
            return self._from_matrix()

        def element(value: Any) -> Any:
            return fmpq(value.p, value.q) if isinstance(value, Coprime) else value

        return self._steps.masses(element), self._steps.springs(element)

    @cached_property
    def _factored_steps(self) -> Steps | None:
        if not isinstance(self.field, FunctionField) or self.field.extension:
            return None
        return Steps(self.family, self._steps.fixed, self._steps.deformed, Factored(self.field, fmpq(1), {}))

    @cached_property
    def _factored_mechanics(self) -> tuple[Numbers, Numbers]:
        assert self._factored_steps
        return masses_and_springs(*self.matrix, self._factored_steps.m0, self._first_wall())

    def _convert(self, name: str) -> tuple[Expr, ...]:
        if name in ("masses", "springs", "weights") and (steps := self._factored_steps):
            if name == "weights":
                return tuple(map(Factored.to_sympy, steps.weights))
            if self.has_paper_walls:
                return tuple(getattr(steps, name)(Factored.to_sympy))
            return tuple(map(Factored.to_sympy, self._factored_mechanics[name == "springs"]))
        if name in ("masses", "springs") and self.has_paper_walls:  # without computing the other list
            return tuple(getattr(self._steps, name)(self.field.to_sympy))
        return super()._convert(name)

    @cached_property
    def _ball_twins(self) -> dict[int, "Cradle"]:
        return {}

    def enclosures(self, name: str) -> Sequence[arb]:
        if ctx.prec not in self._ball_twins:
            self._ball_twins.clear()
            twin = self._ball_twins[ctx.prec] = replace(self, in_balls=True)
            twin.__dict__["ends"] = self.ends  # an exact decision, which balls cannot repeat
        twin = self._ball_twins[ctx.prec]
        return [x.sqrt() for x in twin.eigenvalues] if name == "frequencies" else twin.elements(name)

    def known(self, name: str, index: int) -> Expr | None:
        if name == "frequencies":
            return self.frequency(index)
        if name in ("masses", "springs", "weights") and limit("polynomial_n") < self.N:
            return None
        return self.field.to_sympy(self.elements(name)[index])
