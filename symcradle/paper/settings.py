"""What each part of the paper assumes: the parameters for a proof, and a finite set of chains."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

from sympy import Expr, Integer, Rational, S

from symcradle import symbols
from symcradle.families.parameters import Parameters
from symcradle.paper.sample_chains import STATE, SampleChain

SIZES = range(1, 6)


@dataclass(frozen=True)
class Setting:
    """``members`` are tried at each of the ``SIZES``. Words may hold ``$`` formulas."""

    members: tuple[SampleChain, ...]
    general: Parameters | None = None  # for ``check``; None if no letter has its closed form here
    proviso: str = ""  # what a proof assumes of the parameters
    words: str = ""  # what is done to the members
    removes: int = 0  # eigenvalues
    ends: str | None = None  # if set, a formula is a condition for perfect transfer with these ends


def _member(a: str, c: str | Expr, alpha: str = "1/2", omega: int = 1, m0: int = 1) -> SampleChain:
    first, second, third = (
        Rational(Fraction(each)) if isinstance(each, str) else each for each in (a, c, alpha)
    )
    return SampleChain(1, first, second, third, Integer(omega), Integer(m0))


_FREE = (_member("0", "1/4"), _member("0", "5/6", omega=2, m0=9))
_FIXED = (_member("1/2", "1"), _member("-1/4", "1/2"), _member("1/3", "1/2", omega=2, m0=9))
_BOTH = (_FREE[0], *_FIXED)
_ALPHAS = (Rational(1, 5), Rational(9, 10), Rational(1, 5))
_ANY_FREE = tuple(_member("0", c) for c in ("1/3", "1/2", "2/3", "1/4", "3/4", "2/5", "5/6"))
_STEPS = (("1/4", "3/4"), ("1/2", "1"), ("1/3", "5/6"), ("-1/8", "3/8"), ("1", "3/2"))
_OTHER_STEPS = (("1/6", "1/3"), ("1/4", "1/2"), ("-1/4", "1/2"), ("1/3", "1/2"), ("2/3", "5/6"))
_GRID = tuple(_member(f"{a}/12", f"{c}/12") for a in range(-7, 7) for c in range(20))
_TWELFTHS = r"all multiples of $1/12$ with $-7/12 \le a \le 1/2$ and $0 \le c \le 19/12$, admissible or not"

_ALL = Parameters(alpha=S.Half)
FREE = replace(_ALL, a=S.Zero)


def _deformed(members: tuple[SampleChain, ...]) -> tuple[SampleChain, ...]:
    return tuple(replace(each, alpha=alpha) for each, alpha in zip(members, _ALPHAS, strict=False))


SETTINGS = {
    "symmetric": Setting(_BOTH, _ALL),
    "free": Setting(_FREE, FREE, "$a = 0$"),
    "fixed": Setting(_FIXED, _ALL),
    "unscaled": Setting(_BOTH[:3], replace(_ALL, omega=S.One), r"$\tilde{\omega} = 1$"),
    "para_racah": Setting(
        _deformed(_BOTH[:3]), Parameters(omega=S.One), r"$\tilde{\omega} = 1$, any $\alpha$"
    ),
    "dual_hahn": Setting(
        (_member("0", "1/2", omega=3, m0=4),), replace(FREE, c=S.Half), "$a = 0$, $c = 1/2$"
    ),
    "deformed_free": Setting(_deformed(_FREE), replace(FREE, alpha=symbols.alpha), r"$a = 0$, any $\alpha$"),
    "deformed_fixed": Setting(_deformed(_FIXED), Parameters(), r"any $\alpha$"),
    "moving": Setting(
        tuple(replace(each, kicked=False) for each in _BOTH),
        _ALL,
        words=f"started at {STATE}",
    ),
    "affine": Setting(
        tuple(replace(each, affine=(Integer(3), Rational(2, 5))) for each in _BOTH[:3]),
        proviso=r"$\Omega > 0$",
        words=r"with $\Omega = 3$, $\Delta = 2/5$",
    ),
    "one_removed": Setting(
        _BOTH[:3],
        proviso="$k = 0$ or $k = N$",
        words="without the lowest or the highest eigenvalue",
        removes=1,
    ),
    "pair_removed": Setting(
        _BOTH[:3], proviso=r"$N \ge 2$", words="without any two neighbouring eigenvalues", removes=2
    ),
    "symbolic": Setting((_member("0", symbols.c),), FREE, "$a = 0$", words="with $c$ a symbol"),
    "any_free": Setting(_ANY_FREE),
    "grid_free": Setting(_GRID, words=f"{_TWELFTHS}, for free ends", ends="free-free"),
    "grid_fixed": Setting(_GRID, words=f"{_TWELFTHS}, for fixed ends", ends="fixed-fixed"),
    "half_step": Setting(tuple(_member(*pair) for pair in _STEPS)),
    "other_step": Setting(tuple(_member(*pair) for pair in _OTHER_STEPS)),
}


@cache
def _shared(sample: SampleChain) -> SampleChain:
    """The first of its equals, which remembers what has been computed for it."""
    return sample


def chains_of(setting: Setting, parity: str | None, smallest: int) -> Iterator[SampleChain]:
    """The chains of a setting, the shortest first."""
    for N in SIZES:
        if max(smallest, setting.removes + 1) > N or parity == ("odd", "even")[N % 2]:
            continue
        removals = ([()], [(0,), (N,)], [(k, k + 1) for k in range(N)])[setting.removes]
        for member in setting.members:
            for removed in removals:
                yield _shared(replace(member, N=N, removed=removed))
