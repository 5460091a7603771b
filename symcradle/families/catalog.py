"""The closed forms by name, as SymPy expressions for general N."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sympy import Abs, Eq, Expr, Mod, Mul, Piecewise, S, Symbol, cos, expand_mul, factor_terms, pi, sin, sqrt

from symcradle import symbols
from symcradle.errors import InputError, shorten
from symcradle.families.behaviour import Behaviour
from symcradle.families.para_racah import ParaRacah
from symcradle.families.parameters import HALF, Parameters
from symcradle.families.variants import OPTIONS, Variant, asks_for_walls, family_of, removed_from, varied
from symcradle.notation import Quantity
from symcradle.numbers.signs import sign
from symcradle.numbers.special import HeldSum
from symcradle.symbols import N, ell, i, j, n, s, t, x

PARITIES = ("odd", "even")


@dataclass(frozen=True)
class Entry:
    """A closed form: what it is, its left side, the range of its index, and how to build it."""

    meaning: str
    equations: str  # where the paper has it; empty if it does not
    left: Expr
    index: Symbol | None
    last: Expr | None  # the index runs from 0 to here; None if it has no end
    build: Callable[[ParaRacah, Parameters], Expr]
    fixed: bool = False  # it belongs to the fixed-fixed chain, so a stays a symbol unless it is set
    further: tuple[Symbol, ...] = ()  # its other arguments: the mode n, the time t, or x


def by_mode(value: Callable[[Expr, int], Expr]) -> Expr:
    return Piecewise((value(n / 2, 0), Eq(Mod(n, 2), 0)), (value((n - 1) / 2, 1), True))


def _frequency(p: Parameters) -> Expr:
    unsigned = Abs if sign(p.a) not in (0, 1) else S
    return p.omega * by_mode(lambda s, odd: s + p.c if odd else unsigned(s + p.a))


def _weight(f: ParaRacah, s: Expr, odd: int) -> Expr:
    return f.share(odd) * f.lattice(odd).weight(s)


def _revival(p: Parameters, even: Expr, odd: Expr) -> Expr:
    """even * cos(omega_0 tau) + odd * cos(omega_1 tau), through the half angle if the chain is free."""
    if p.a == 0:
        return expand_mul(even + odd) - 2 * odd * sin(pi * ell * p.c) ** 2
    return factor_terms(even * cos(2 * pi * ell * p.a) + odd * cos(2 * pi * ell * p.c))


def _sum(term: Expr, first: Expr | int, last: Expr) -> Expr:
    return HeldSum(term, (i, first, last))


def _rate(letter: str) -> Expr:
    """S^(m) or S^(K), with the indices n and i."""
    return Quantity("S", ((n, i), (Symbol(letter),)))


_TAU = Quantity("tau", ell)
CATALOG: dict[str, Entry] = {
    "b": Entry("diagonal of the Jacobi matrix", "(117), (119)", Quantity("b", n), n, N, lambda f, p: f.b(n)),
    "u": Entry("squared off-diagonal", "(118), (120)", Quantity("u", n), n, N, lambda f, p: f.u(n)),
    "A": Entry("forward factor of b and u", "(47), (62)", Quantity("A", n), n, N, lambda f, p: f.A(n)),
    "C": Entry("backward factor of b and u", "(48)", Quantity("C", n), n, N, lambda f, p: f.C(n)),
    "eigenvalue": Entry(
        "eigenvalues", "(27), (28)", Quantity("lambda", n), n, N, lambda f, p: by_mode(f.eigenvalue)
    ),
    "frequency": Entry(
        "normal-mode frequencies", "(115), (116)", Quantity("omega", n), n, N, lambda f, p: _frequency(p)
    ),
    "weight": Entry(
        "orthogonality weights",
        "",
        Quantity("w", n),
        n,
        N,
        lambda f, p: by_mode(lambda s, odd: _weight(f, s, odd)),
    ),
    "weight_even": Entry(
        "weights of the even modes", "", Quantity("w", 2 * s), s, j, lambda f, p: _weight(f, s, 0)
    ),
    "weight_odd": Entry(
        "weights of the odd modes", "", Quantity("w", 2 * s + 1), s, N - j - 1, lambda f, p: _weight(f, s, 1)
    ),
    "polynomial": Entry(
        "monic para-Racah polynomials",
        "",
        Quantity("P", n, x**2),
        n,
        N,
        lambda f, p: f.polynomial(n, x / p.omega),
        further=(x,),
    ),
    "mass": Entry("masses", "(52), (63), (126)", Quantity("m", i), i, N, lambda f, p: f.mass(i)),
    "spring": Entry(
        "spring constants", "(53), (64), (127)", Quantity("K", i), i, N + 1, lambda f, p: f.spring(i)
    ),
    "wall": Entry(
        "spring at the first wall", "(128)", Quantity("K", 0), None, None, lambda f, p: f.wall(), True
    ),
    "F": Entry("series in the fixed-fixed masses", "", Quantity("F", i), i, N, lambda f, p: f.F(i), True),
    "gamma": Entry(
        "the sum in the fixed-fixed masses",
        "(122), (129)",
        Quantity("gamma", i),
        i,
        N,
        lambda f, p: f.gamma(i),
        True,
    ),
    "gamma_ratio": Entry(
        "the fixed-fixed sum, relative to its first value",
        "(126)",
        Quantity("gamma", i) / Quantity("gamma", 0),
        i,
        N,
        lambda f, p: f.gamma_ratio(i),
        True,
    ),
    "revival_first": Entry(
        "momentum of the first mass at a revival",
        "(102), (105), (137)",
        Quantity("p", 0, _TAU),
        ell,
        None,
        lambda f, p: _revival(p, 1 - p.alpha, p.alpha),
    ),
    "revival_last": Entry(
        "mass-weighted momentum of the last mass at a revival",
        "(102), (137)",
        Quantity("p", N, _TAU),
        ell,
        None,
        lambda f, p: sqrt(p.alpha * (1 - p.alpha)) * _revival(p, S.One, -S.One),
    ),
    "revival_momentum": Entry(
        "true momentum of the last mass at a revival",
        "(105)",
        Quantity("P", N, _TAU),
        ell,
        None,
        lambda f, p: p.alpha * _revival(p, S.One, -S.One),
    ),
}


def _of_mode(value: Callable[[Behaviour, Expr, Expr, int], Expr]) -> Callable[[ParaRacah, Parameters], Expr]:
    return lambda f, p: by_mode(lambda s, odd: value(Behaviour(f, p.omega), i, s, odd))


# What the chain does, beside what it is made of.
BEHAVIOUR: dict[str, Entry] = {
    "eigenvector": Entry("normal modes", "", Quantity("R", i, n), i, N, _of_mode(Behaviour.R), further=(n,)),
    "momentum": Entry(
        "true momentum after a unit kick to mass 0",
        "",
        Quantity("P", i, t),
        i,
        N,
        lambda f, p: Behaviour(f, p.omega).momentum(i, t),
        further=(t,),
    ),
    "total_mass": Entry(
        "sum of the masses",
        "",
        _sum(Quantity("m", i), 0, N),
        None,
        None,
        lambda f, p: Behaviour(f, p.omega).total_mass(),
    ),
    "compliance": Entry(
        "sum of the inverse spring constants",
        "",
        _sum(1 / Quantity("K", i), 1, N),
        None,
        None,
        lambda f, p: f.compliance(),
    ),
    "mass_sensitivity": Entry(
        "derivative of an eigenvalue by the logarithm of a mass",
        "",
        _rate("m"),
        i,
        N,
        _of_mode(Behaviour.mass_sensitivity),
        further=(n,),
    ),
    "spring_sensitivity": Entry(
        "derivative of an eigenvalue by the logarithm of a spring constant",
        "",
        _rate("K"),
        i,
        N + 1,
        _of_mode(Behaviour.spring_sensitivity),
        further=(n,),
    ),
}
FORMULAS = CATALOG | BEHAVIOUR
_AFTER_SURGERY = ("b", "u", "eigenvalue", "frequency", "weight", "mass", "spring", "total_mass")
_PLURALS = {"masses": "mass", "frequencies": "frequency", "momenta": "momentum"} | {
    f"{name}s": name for name in ("eigenvalue", "weight", "polynomial", "spring", "eigenvector")
}
_LETTERS = {"m": "mass", "K": "spring", "w": "weight", "lambda": "eigenvalue", "P": "polynomial"}


def canonical_name(name: str) -> str:
    """The catalogue's name for ``name``, which may be a plural or the paper's letter."""
    found = (_PLURALS | _LETTERS).get(name, str(name).replace("-", "_"))
    if found not in FORMULAS:
        raise InputError(f"{shorten(repr(name))} is not a formula; choose from {', '.join(FORMULAS)}")
    return found


def parities(parity: str | None) -> tuple[str, ...]:
    """The parities of N that an option stands for."""
    if parity is not None and parity not in PARITIES:
        raise InputError(f"parity = {shorten(repr(parity))} must be 'odd' or 'even'")
    return PARITIES if parity is None else (parity,)


def closed_form(name: str, parity: str, p: Parameters) -> Expr:
    """The formula for one parity, in N and j. Everything that reasons about the family starts here."""
    require_known(name, p)
    if (removed := removed_from(p)) and name in ("eigenvalue", "frequency", "weight"):
        return _of_kept_modes(name, parity, Parameters(*p.values), removed)
    if name == "total_mass" and removed and removed[0] > 0:
        return p.m0 / closed_form("weight", parity, p).xreplace({n: S.Zero})
    return S(FORMULAS[name].build(family_of(p, parity), p))


def require_known(name: str, p: Parameters) -> None:
    if removed_from(p) and name not in _AFTER_SURGERY:
        raise InputError(
            f"after surgery there is no closed form of {name}, only of {', '.join(_AFTER_SURGERY)}"
        )
    if isinstance(p, Variant) and name.startswith(("gamma", "revival_momentum")):
        raise InputError(f"{name} belongs to the paper's walls, so it goes with neither ends nor wall")


def _of_kept_modes(name: str, parity: str, p: Parameters, removed: tuple[int, ...]) -> Expr:
    """The modes above those removed move down, and each weight takes a factor for each that is removed."""
    form = closed_form(name, parity, p)
    if name == "weight":
        f = family_of(p, parity)
        gone = [f.eigenvalue(*divmod(k, 2)) for k in removed]
        # The sum of the new weights follows from the first moments, b_0 and b_0^2 + u_1.
        total = Mul(*(f.b(S.Zero) - each for each in gone)) + (f.u(S.One) if len(gone) > 1 else 0)
        form *= Mul(*(closed_form("eigenvalue", parity, p) - each for each in gone)) / total
    later = form.xreplace({n: n + len(removed)})
    return Piecewise((form, n < removed[0]), (later, True)) if removed[0] else later


def last_index(name: str, p: Parameters) -> Expr | None:
    last = FORMULAS[name].last
    return None if last is None else last - len(removed_from(p))


def left_side(name: str, p: Parameters) -> Expr:
    """The letter for a formula, with a tilde where the deformation changes it."""
    left, last = FORMULAS[name].left, N - len(removed_from(p))
    if name == "total_mass":
        left = _sum(left.function, 0, last)
    if name == "compliance" and p.a != 0:
        ends = p.walls.ends if isinstance(p, Variant) else None
        left = _sum(left.function, int(ends == "free-fixed"), N if ends == "fixed-free" else N + 1)
    if p.alpha == HALF or name in ("eigenvalue", "frequency", "F"):
        return left
    return left.replace(
        lambda node: isinstance(node, Quantity) and node.letter != "tau",
        lambda node: Quantity(f"~{node.letter}", *node.args[1:]),
    )


def parameters_for(name: str, **given: Any) -> Parameters:
    """A user's parameters for one formula, with the options ``ends``, ``wall`` and ``remove``."""
    entry, options = FORMULAS[name], {key: given.pop(key, None) for key in OPTIONS}
    if (entry.fixed or asks_for_walls(**options)) and given.get("a") is None:
        given["a"] = symbols.a
    p = varied(Parameters.read(**given), **options)
    require_known(name, p)
    if name == "gamma" and p.a == 0:
        raise InputError("gamma is infinite at a = 0; gamma_ratio has a value there")
    own = {"N", "j", *map(str, (entry.index, *entry.further))} | ({"s"} if name in BEHAVIOUR else set())
    if taken := own & {symbol.name for value in p.values for symbol in value.free_symbols}:
        raise InputError(f"a parameter cannot contain {min(taken)}, which the formula {name} uses itself")
    return p
