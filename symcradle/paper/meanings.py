"""The value that each letter and symbol of the paper has for a sample chain.

Only A_n and C_n are closed forms of the family; (45) and (46) hold them against the other letters.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from operator import mul

from sympy import Add, Expr, ImmutableMatrix, Integer, Poly, Rational, S, diag, eye, gcd, pi, sin, sqrt

from symcradle.evaluation.flaws import Undefined
from symcradle.families.para_racah import ParaRacah
from symcradle.paper.letters import entry, expanded
from symcradle.paper.reading import FACTOR
from symcradle.paper.sample_chains import KICK, SampleChain
from symcradle.symbols import t, x

TIME, POINT = S.One, Rational(5, 7)  # the values of t and x


@lru_cache(maxsize=2000)
def product(sample: SampleChain, text: str) -> ImmutableMatrix | Expr:
    """A product of matrices and vectors, from its LaTeX."""
    own, size = sample.plain, sample.N + 1
    known: dict[str, Callable[[], ImmutableMatrix]] = {
        "A": lambda: own.matrix,
        "~A": lambda: sample.conjugate,
        "D": lambda: diag(*own.eigenvalues),
        "I": lambda: eye(size),
        "K": lambda: own.stiffness,
        "M": lambda: own.roots**2,
        "R": lambda: eye(size)[::-1, :],
        "U": lambda: own.modes,
        "V": lambda: sample.V,
    }
    factors = []
    for letter, power in FACTOR.findall(text):
        name = letter.replace(r"\tilde{", "~").rstrip("}")
        factor = known[name]() if name in known else sample.vectors[name]
        factors.append(factor.T if power == "T" else factor ** int(power.strip("{}")) if power else factor)
    result = reduce(lambda left, right: expanded(left * right), factors[1:], expanded(factors[0]))
    return result[0] if result.shape == (1, 1) else result


def symbol(sample: SampleChain, name: str, at: Mapping[str, Expr]) -> Expr:
    """The value of a letter without an index."""
    match name:
        case "N" | "a" | "c" | "alpha" | "omega" | "m0":
            return S(getattr(sample, name))
        case "j":
            return Integer(sample.N // 2)
        case "Z" | "mu" | "rho":
            return sample.integers[name]
        case "Omega" | "Delta" if sample.affine:
            return sample.affine[name == "Delta"]
        case "t^*":
            return sample.transfer_time
        case r"\omega":
            return pi / sample.given.transfer_time
        case r"\mathcal{H}":
            return sample.energy
        case "C":
            lam, w = sample.plain.eigenvalues, sample.plain.chain.weights
            return 1 / Add(
                *(reduce(mul, (lam[s] - lam[k] for k in sample.removed), w[s]) for s in sample.kept)
            )
        case r"\text{(even integer)}":  # the nearest one that could do
            return (at["n"] - letter(sample, "omega", at["n"]) * sample.transfer_time / pi + 1) // 2 * 2
        case r"[\text{perfect transfer}]":
            return Integer(sample.given.transfer.perfect is True)
        case r"[\text{parity rule}]":
            return Integer(sample.integers["rho"] == (sample.c - sample.a) * sample.integers["Z"])
        case r"[\text{both ends move at a revival}]":
            return Integer(sample.both_ends_move())
        case r"[2(c + a) \text{ is not an integer}]":
            return Integer(not (2 * (sample.c + sample.a)).is_Integer)
    return {r"\bar{p}": KICK, "t": TIME, "x": POINT}[name]


@lru_cache(maxsize=20_000)
def letter(sample: SampleChain, name: str, index: Expr, *more: Expr) -> Expr:
    """The value of a letter with an index, which may have a second index or an argument."""
    own = sample.accented if name.startswith("check ") else sample.plain
    match name.removeprefix("check "):
        case "w" if own is not sample.plain:  # (106) numbers the weights that remain as before
            return entry(own.chain.weights, S(sample.kept.index(index))) if index in sample.kept else S.Zero
        case "m" | "K" | "b" | "u" | "w" | "omega" as key:
            lists = {"m": "masses", "K": "springs", "w": "weights", "omega": "frequencies"}
            return entry(getattr(own.chain, lists.get(key, key)), index)
        case "lambda":
            return entry(own.eigenvalues, index)
        case "a":
            return sqrt(entry((*own.chain.u, S.Zero), index))
        case "P":
            return own.polynomial(index, *more)
        case "gamma":
            return entry(own.gamma, index)
        case "y":
            return letter(sample, "K", index + 1) / letter(sample, "m", index)
        case "k":
            return letter(sample, "omega", index) / gcd(own.chain.frequencies)
        case "tau":
            return sample.revival_time(index)
        case "A" | "C" | "~A" | "~C":
            return _factor(sample, name, entry(tuple(map(Integer, range(sample.N + 1))), index))
        case "~m" | "~K":
            return entry(sample.deformed.masses if name == "~m" else sample.deformed.springs, index)
        case "~b":
            return _element(sample.conjugate, index, index)
        case "~u":
            return _element(sample.conjugate, index - 1, index) ** 2
        case "~q" | "~p":
            return entry(list(sample.vectors[name]), index)
        case "U" | "~U":
            return _element(own.modes if name == "U" else sample.conjugate_modes, index, *more)
        case "matrix" | "inverse":
            return _element(own.matrix if name == "matrix" else own.inverse, index, *more)
        case "D" | "R" | "V":
            return _element(product(sample, name), index, *more)
        case "wave":
            frequency = letter(sample, "omega", index)
            return sin(frequency * more[0]) / frequency if frequency else more[0]
        case "bar p":
            return entry(list(sample.vectors["p"]), index)
        case "p":
            return sample.momentum(index, *more) / sqrt(entry(sample.deformed.masses, index))
        case "true p":
            return sample.momentum(index, *more)
        case "q" | "rate":
            q = entry(sample.displacements, index) * sqrt(entry(sample.deformed.masses, index))
            return q.diff(t, int(name != "q")).xreplace({t: more[0]})
    return _surgery(sample, name, index, *more)


def _factor(sample: SampleChain, name: str, n: Expr) -> Expr:
    alpha = sample.alpha if name.startswith("~") else S.Half
    family = ParaRacah(
        sample.N,
        sample.N // 2,
        1 - sample.N % 2,
        sample.a,
        sample.c,
        alpha,
        sample.omega**2,
        sample.m0,
    )
    return S(getattr(family, name[-1])(int(n)))


def _surgery(sample: SampleChain, name: str, n: Expr, *more: Expr) -> Expr:
    P, points = sample.plain.polynomial, [sample.plain.eigenvalues[k] for k in sample.removed]
    if name == "E":
        return P(n + 1, points[0]) / P(n, points[0])
    if name == "W":
        return P(n, points[0]) * P(more[0], points[1]) - P(more[0], points[0]) * P(n, points[1])
    if name != "hat P":
        raise KeyError(name)
    return _transformed(sample, n, points).eval(*more)


def _transformed(sample: SampleChain, n: Expr, points: list[Expr]) -> Poly:
    """P_n after (107) has been applied at each point in turn."""
    if not points:
        return entry(sample.plain.polynomials, n)
    *earlier, last = points
    low, high = _transformed(sample, n, earlier), _transformed(sample, n + 1, earlier)
    if low.eval(last) == 0:
        raise Undefined("divides by zero")
    return (high - low * (high.eval(last) / low.eval(last))).exquo(Poly(x - last, x))


def _element(matrix: ImmutableMatrix, row: Expr, column: Expr) -> Expr:
    places = range(matrix.rows)
    return matrix[entry(places, row), entry(places, column)]
