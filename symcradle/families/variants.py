"""The cradle for general N with other walls than the paper's, or after surgery. Neither is in the paper."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property, lru_cache
from math import prod

from sympy import Dummy, Expr, S

from symcradle.chains.walls import Walls
from symcradle.errors import InputError
from symcradle.families.para_racah import ParaRacah, cases, equal
from symcradle.families.parameters import HALF, Parameters
from symcradle.numbers.feasibility import never_zero_or_positive
from symcradle.numbers.fields import Element, FunctionField, field_of
from symcradle.numbers.products import PochhammerRatio
from symcradle.numbers.signs import sign
from symcradle.numbers.text import brief
from symcradle.symbols import N, j
from symcradle.values import exact_list, integer, unifier

OPTIONS = ("ends", "wall", "remove")
_HIGHEST_PAIR = 8  # the formulas after surgery have a degree that grows with the modes removed


@dataclass(frozen=True)
class Variant(Parameters):
    """Parameters with a choice of walls, and with the modes that are removed."""

    walls: Walls = Walls()
    removed: tuple[int, ...] = ()

    @property
    def wall(self) -> Expr | None:
        return self.walls.wall

    @property
    def words(self) -> str:
        modes = " and ".join(map(str, self.removed))
        kind = f"the {self.walls.ends} chain" if self.walls.ends else "the chain"
        wall = "" if self.wall is None else f" with the first wall spring {brief(self.wall)}"
        cut = f" without the mode{'s' if len(self.removed) > 1 else ''} {modes}" if modes else ""
        return kind + wall + cut


def removed_from(p: Parameters) -> tuple[int, ...]:
    return p.removed if isinstance(p, Variant) else ()


def asks_for_walls(ends: object = None, wall: object = None, remove: object = None) -> bool:
    """Whether these options need a != 0, so that a stays a symbol unless it is set."""
    walls = Walls.read(ends, wall)  # type: ignore[arg-type]
    return remove is None and (walls.ends not in (None, "free-free") or walls.wall not in (None, 0))


def varied(p: Parameters, ends: object = None, wall: object = None, remove: object = None) -> Parameters:
    """The parameters with a user's options, if those change anything."""
    walls, removed = Walls.read(ends, wall), _read_modes(remove)  # type: ignore[arg-type]
    if p.a == 0 and 0 not in removed:
        walls.floating_ends()
        walls = Walls()
    elif walls.wall is None:
        walls.anchored_ends(field_of([]), None)
        walls = Walls() if walls.ends == "fixed-fixed" else walls
    else:
        ends = "free-fixed" if sign(walls.wall) == 0 else "fixed-fixed"
        if never_zero_or_positive(walls.wall) or walls.ends not in (None, ends):
            raise InputError(f"wall = {brief(walls.wall)} must be positive, or 0 for a free-fixed chain")
        if own := {each.name for each in walls.wall.free_symbols} & {"n", "i", "s", "k", "t"}:
            raise InputError(f"wall cannot contain {min(own)}, which the formulas use themselves")
        same = unifier([N, j, *p.values, walls.wall], [N, j, *(x for v in p.values for x in v.free_symbols)])
        walls = Walls(ends) if ends == "free-fixed" else Walls(None, same(walls.wall))
    return p if (walls, removed) == (Walls(), ()) else Variant(**asdict(p), walls=walls, removed=removed)


def _read_modes(remove: object) -> tuple[int, ...]:
    if remove is None:
        return ()
    given = exact_list([remove] if isinstance(remove, int) else remove, "remove")
    removed = tuple(sorted(integer(each, "the mode", 0) for each in given))
    if removed not in ((), (0,)) and removed != (removed[0], removed[0] + 1):
        raise InputError(
            f"no closed form for general N is known without the modes {', '.join(map(str, removed))}: remove "
            "the mode 0, or one neighbouring pair such as 1,2; `chain N --remove` takes others"
        )
    if removed and removed[0] > _HIGHEST_PAIR:
        raise InputError(
            f"the formulas without the mode {removed[0]} are too long; it may be {_HIGHEST_PAIR} at most"
        )
    return removed


def family_of(p: Parameters, parity: str) -> ParaRacah:
    """The closed forms of the chain that the parameters describe. N and j are those before any surgery."""
    f = ParaRacah(N, j, int(parity == "even"), p.a, p.c, p.alpha, p.omega**2, p.m0)
    if not isinstance(p, Variant):
        return f
    if p.removed and p.removed[0] > 0:
        if p.a != 0:
            raise InputError(
                "with walls, no closed form of the chain without an inner pair of modes is known"
            )
        return Pruned(**asdict(replace(f, N=N - 2, j=j - 1, a=S.One, c=p.c + 1)), k=p.removed[0])
    for _ in p.removed:  # the other lattice then holds the lowest mode
        f = replace(f, N=f.N - 1, j=f.h - 1, e=1 - f.e, a=f.c, c=f.a + 1, alpha=1 - f.alpha)
    return f if p.walls == Walls() else Walled(**asdict(f), ends=p.walls.ends, first_wall=p.walls.wall)


@dataclass(frozen=True)
class Walled(ParaRacah):
    """Any walls. At rest under a load on its ends, the chain takes a mixture of an even and an odd shape."""

    ends: str | None = None
    first_wall: Expr | None = None

    @property
    def loads(self) -> tuple[Expr, Expr]:
        if self.first_wall is None:
            return S.One, self.alpha / (1 - self.alpha) if self.ends == "fixed-free" else S.NegativeOne
        stiffness = self.first_wall / self.m0
        return 1 - stiffness * self.response(0, 1), stiffness * self.response(0, 0) - 1

    def shape(self, i: Expr) -> Expr:
        return self.Phi(i) / self.Phi(S.Zero)

    def mass(self, i: Expr) -> Expr:
        return self.m0 * self.M(i) * self.shape(i) ** 2 * self.mass_deformation(i)

    def wall(self) -> Expr:
        return self.m0 * sum(self.loads) / self.Phi(S.Zero) if self.first_wall is None else self.first_wall

    def last_wall(self) -> Expr:
        (even, odd), ratio = self.loads, self.alpha / (1 - self.alpha)
        load = S.Zero if self.ends == "fixed-free" else even * ratio - odd
        return self.m0 * load * self.Phi(self.N) / self.Phi(S.Zero) ** 2

    def spring(self, i: Expr) -> Expr:
        inner = self.m0 * self.mirror_C(i) * self.M(i) * self.shape(i) * self.shape(i - 1)
        walls = (self.wall(), equal(i, 0)), (self.last_wall(), equal(i, self.N + 1))
        return cases(*walls, otherwise=inner * self.spring_deformation(i))

    def compliance(self) -> Expr:
        """With one wall, it is how far a unit force moves the free end."""
        if self.first_wall is not None:
            return super().compliance()
        even, odd = (1 - self.alpha) * self.response(0, 0), self.alpha * self.response(0, 1)
        if self.ends == "free-fixed":
            return (even + odd) / self.m0
        return (even + odd * ((1 - self.alpha) / self.alpha) ** 2) / (self.m0 * self.shape(self.N) ** 2)


@dataclass(frozen=True)
class Pruned(ParaRacah):
    """The free-free chain without the modes k and k + 1, for k >= 1.

    Its fields are those of the cradle without the modes 0 and 1, whose M_i it shares up to a rational factor.
    """

    k: int = 1

    @cached_property
    def _factors(self) -> tuple[Expr, Expr]:
        return _pruned_factors(self.e, self.c - 1, self.k)

    def mass(self, i: Expr) -> Expr:
        return (
            self.m0 * self.mass_product.at(i) * self._factors[0].xreplace({_I: i}) * self.mass_deformation(i)
        )

    def _ratio(self, i: Expr) -> Expr:
        """K_i/m_i before any deformation. By the mirror, K_{i+1}/m_i is its value at N - i."""
        return self.scale * self._factors[1].xreplace({_I: i})

    def mirror_A(self, n: Expr) -> Expr:
        return self._ratio(self.N - n)

    def mirror_C(self, n: Expr) -> Expr:
        return self._ratio(n)

    def b(self, n: Expr) -> Expr:
        return self.A(n) + self.C(n)

    def spring(self, i: Expr) -> Expr:
        inner = self._ratio(i) * replace(self, alpha=HALF).mass(i) * self.spring_deformation(i)
        return cases((0, equal(i, self.N + 1)), otherwise=inner)


_I = Dummy("i", integer=True)


@lru_cache(maxsize=32)
def _pruned_factors(e: int, c: Expr, k: int) -> tuple[Expr, Expr]:
    """m_i over m_0 and the product in M_i, and K_i/m_i. Both are rational in i and j.

    With X and Y for the two modes, D_i is their Casorati determinant and V_i that of their differences:
    m_i is proportional to M_i A_i A_{i+1} V_i^2/(D_i D_{i+1}), and K_i/m_i = C_i D_{i+1} V_{i-1}/(D_i V_i).
    """
    field = field_of([_I, j, c])
    assert isinstance(field, FunctionField)
    i, zero = field(_I), field(S.Zero)
    f = ParaRacah(2 * field(j) + 1 - e, field(j), e, zero, field(c), None, 1, 1)

    def mode(n: int, shift: int) -> Element:
        """R_{i + shift}(n). An odd mode is divided by the product in g_i, which cancels."""
        (s, odd), at = divmod(n, 2), i + shift
        upper, lower = f.mode_parameters(at, s, odd)
        steps = PochhammerRatio(upper, (*lower, 1))
        series = sum((prod(map(steps.step, range(count))) for count in range(1, s + 1)), zero + 1)
        if not odd:
            return series
        product = (
            prod(f.odd_product.step(i + x) for x in range(shift))
            if shift >= 0
            else 1 / f.odd_product.step(at)
        )
        return series * product * (f.j - at if e else 1)

    X, Y = ({shift: mode(n, shift) for shift in range(-1, 3)} for n in (k, k + 1))
    D = [X[x] * Y[x + 1] - X[x + 1] * Y[x] for x in (0, 1)]
    before, V = (
        (X[x + 1] - X[x]) * (Y[x + 2] - Y[x + 1]) - (X[x + 2] - X[x + 1]) * (Y[x + 1] - Y[x]) for x in (-1, 0)
    )
    mass = f.mirror_A(i) * f.mirror_A(i + 1) * V * V / (D[0] * D[1]) * (1 if e else f.N - 2 * i)
    # The product in M_i changes to that of the shorter chain, by (p)_i = (p + 1)_i p/(p + i).
    for p in (-f.N, 1 - f.N, f.c, f.c + 1, e - f.c - f.j):
        mass /= p + i
    mass *= f.c - f.j + i
    return field.to_sympy(mass / field.at_zero(mass, _I)), field.to_sympy(
        f.mirror_C(i) * D[1] * before / (D[0] * V)
    )
