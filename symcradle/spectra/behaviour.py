"""What a free-free chain of any family does, from its eigenvalues, weights, polynomials, masses and springs.

Mode n displaces mass i by R_i(n) = P_i(lambda_n)/P_i(0), and the rest is the spectral theorem.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from sympy import Eq, Expr, Piecewise, S, cos

from symcradle.families.catalog import BEHAVIOUR
from symcradle.notation import Quantity
from symcradle.numbers.roots import square_root
from symcradle.numbers.special import HeldSum
from symcradle.spectra.results import Display, Form
from symcradle.symbols import N, i, n, s, t

NEEDS = {
    "eigenvector": ("eigenvalue", "polynomial", "mass"),
    "momentum": ("eigenvalue", "weight", "polynomial", "mass"),
    "total_mass": ("eigenvalue", "weight", "mass"),
    "mass_sensitivity": ("eigenvalue", "weight", "polynomial", "mass"),
    "spring_sensitivity": ("eigenvalue", "weight", "polynomial", "mass", "spring"),
}
_FURTHER_FACTS = {
    "momentum": ("normal_modes",),
    "mass_sensitivity": ("eigenvalue_derivative",),
    "spring_sensitivity": ("eigenvalue_derivative",),
}


@dataclass(frozen=True)
class _Parts:
    """The letters of the family, or their closed forms."""

    value: Callable[..., Expr]  # of a name and an index, and for a polynomial its argument
    lattices: tuple[tuple[Expr, Expr, Expr, Expr], ...]  # each has its index, the last one, lambda and w

    def R(self, at: Expr, eigenvalue: Expr) -> Expr:
        return self.value("polynomial", at, eigenvalue) / self.value("polynomial", at, S.Zero)

    def form(self, name: str) -> Expr:
        first = self.value("mass", S.Zero)
        if name == "total_mass":
            return first / self.value("weight", S.Zero)
        point, mass = self.value("eigenvalue", n), self.value("mass", i) / first
        if name == "eigenvector":
            return self.R(i, point)
        if name == "momentum":
            return mass * sum(
                HeldSum(w * self.R(i, x) * cos(square_root(x) * t), (k, 0, last))
                for k, last, x, w in self.lattices
            )
        if name == "mass_sensitivity":
            return -point * self.value("weight", n) * mass * self.R(i, point) ** 2
        inner = self.value("spring", i) / first * (self.R(i, point) - self.R(i - 1, point)) ** 2
        return Piecewise((0, Eq(i, 0) | Eq(i, N + 1)), (self.value("weight", n) * inner, True))


def combined(name: str, parity: str, forms: Mapping[str, Form]) -> Form | None:
    """None unless the forms that it needs are there, and the lowest eigenvalue is 0."""
    if not all(each in forms for each in NEEDS[name]):
        return None
    parts = [forms[each] for each in NEEDS[name]]

    def closed(key: str, index: Expr, *argument: Expr) -> Expr:
        own = forms[key].displays[0].left.arguments
        at = {i if key in ("mass", "spring") else n: index} | dict(zip(own, argument, strict=True))
        return S(forms[key].expression).xreplace(at)

    def letter(key: str, index: Expr, *argument: Expr) -> Expr:
        return Quantity(forms[key].displays[0].left.letter, index, *argument)

    if closed("eigenvalue", S.Zero).cancel() != 0:
        return None
    whole, lattices = _lattices(letter, closed, forms) if name == "momentum" else ((), ())
    entry, is_proved = BEHAVIOUR[name], all(each.verdict == "proved" for each in parts)
    theorems = tuple(x for each in parts for x in each.theorems) if is_proved else ()
    display = Display(entry.left, _Parts(letter, whole).form(name), entry.index, entry.last)
    own = _FURTHER_FACTS.get(name, ())
    facts = ("spectral_theorem", "jacobi_eigenvectors", *own, *(x for each in parts for x in each.facts))
    expression = _Parts(closed, lattices).form(name)
    return Form(name, parity, expression, "checked", (display,), theorems=theorems, facts=facts)


def _lattices(
    letter: Callable[..., Expr], closed: Callable[..., Expr], forms: Mapping[str, Form]
) -> tuple[tuple[tuple[Expr, Expr, Expr, Expr], ...], ...]:
    """In letters and in closed form. Each lattice gets its own sum, which then has no cases in its index."""
    points, weights = forms["eigenvalue"], forms["weight"]
    whole, one = (((s, N, value("eigenvalue", s), value("weight", s)),) for value in (letter, closed))
    if not (points.is_by_lattice and weights.is_by_lattice and len(points.displays) == len(weights.displays)):
        return whole, one
    pairs = zip(points.displays, weights.displays, strict=True)
    found = tuple((s, x.last, x.right, w.right) for x, w in pairs)
    return whole, one if any(S(each).has(Quantity) for row in found for each in row) else found
