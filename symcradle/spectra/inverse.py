"""Propose the persymmetric Jacobi matrix of a spectrum. It is then judged like any other matrix."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

from sympy import Dummy, Expr, Mod, Piecewise, Pow, S, Symbol, Tuple, count_ops, expand

from symcradle.errors import InputError, shorten
from symcradle.families.family_file import stated_family
from symcradle.families.samples import allowed_samples
from symcradle.families.stated import Stated, Values
from symcradle.language.context import Context
from symcradle.language.reading import read_expression
from symcradle.numbers.feasibility import never_positive
from symcradle.numbers.rational import is_zero, moving, opened, simplified, tidy
from symcradle.numbers.signs import sign
from symcradle.numbers.text import plain
from symcradle.spectra.forms import by_mode
from symcradle.spectra.generic import SYMBOLIC
from symcradle.spectra.lattices import at
from symcradle.spectra.order import direction, margins
from symcradle.symbols import N, j, n, s


def split_at_commas(text: str) -> list[str]:
    """Those outside all brackets, and not the thin space of LaTeX."""
    parts, depth = [""], 0
    for place, char in enumerate(text):
        depth += (char in "([{") - (char in ")]}")
        is_break = char == "," and not depth and text[place - 1 : place] != "\\"
        parts = [*parts, ""] if is_break else [*parts[:-1], parts[-1] + char]
    return parts


def lattices_of(texts: list[str], name: str, context: Context) -> tuple[list[Expr], Values]:
    """The even and the odd eigenvalues in s, and the numbers for which they have been given letters."""
    formulas = [context.meaning(read_expression(context.source(each))) for each in texts]
    trees = [each.glossary.opened(each.sides[0]) for each in formulas]
    index = {1: "n", 2: "s"}.get(len(trees))
    if index is None or any(each.names & {"n", "s", "i", "j"} != {index} for each in trees):
        raise InputError(
            f"{name} = {shorten(', '.join(texts))} must be one formula in n, or two in s for the even and "
            "the odd modes; for a list of numbers use design"
        )
    whole, numbers = _lettered(Tuple(*map(SYMBOLIC.expression, trees)))
    values = [each ** (2 if name == "frequencies" else 1) for each in whole]
    return values if index == "s" else [values[0].xreplace({n: 2 * s + odd}) for odd in (0, 1)], numbers


def _lettered(whole: Tuple) -> tuple[Tuple, Values]:
    """With parameters for the base of the powers and for irrational roots, which would hide the factors."""
    taken, numbers = set(map(str, whole.free_symbols)), {}
    names = (Symbol(x) for x in ("q", "theta", "eta", "zeta", "xi", "kappa", "nu", "rho") if x not in taken)
    powers = [x for x in whole.atoms(Pow) if x.exp.has(n, s) and x.base.is_number and sign(x.base) == 1]
    if powers and (q := next(names, None)):
        base = numbers[q] = min((x.base for x in powers), key=lambda x: (max(x, 1 / x), x < 1))
        for each, times in product(powers, range(-8, 9)):
            if sign(each.base - base**times) == 0:
                fixed, rest = expand(each.exp).as_independent(n, s, as_Add=True)
                whole = whole.xreplace({each: each.base**fixed * q ** (times * rest)})
    roots = sorted(
        (x for x in whole.atoms(Pow) if x.is_number and x.exp.is_Rational and x.exp.q > 1), key=str
    )
    letters = dict(zip(roots, list(names)[1 - bool(powers) :], strict=False))
    whole, numbers = whole.xreplace(letters), numbers | {letter: root for root, letter in letters.items()}
    return whole, tuple((x.name, each) for x, each in numbers.items() if whole.has(x))


@dataclass(frozen=True)
class Proposed:
    """A family whose u_n are positive where its ``margins`` are, or else the ``reason`` why there is none."""

    lines: tuple[str, ...] = ()
    margins: tuple[Expr, ...] = ()
    parity: str | None = None  # if it serves one alone
    reason: str | None = None


_UNKNOWN = "They lie on no two like lattices, linear, quadratic or in q, and on no alternating ones."
_UNORDERED = (
    "The modes of a persymmetric Jacobi matrix are even and odd by turns in their order of size, "
    "and these two lattices do not take turns."
)


def proposals(even: Expr, odd: Expr, setting: Stated) -> Iterator[Proposed]:
    """``setting`` has the values and the assumptions that the user gave."""
    if found := _alternating(even, odd):
        yield _if_possible(found, setting)
        return
    variables = set((moving(opened(even), s) | moving(opened(odd), s)).values())
    variable = variables.pop() if len(variables) == 1 else S.Zero
    bases = [variable.base**k for k in (1, 2, 4)] if variable.is_Pow and variable.base != -1 else []
    for base in [None] if variable == s else bases:
        if _are_alike(even, odd, S(2) if base is None else base + 1 / base):
            found = _in_order(even, odd, base, setting)
            may_swap = found.reason == _UNORDERED and "odd" in setting.parities
            if may_swap and (swapped := _in_order(odd, even, base, setting)).lines:
                found = replace(swapped, parity="odd", reason=f"For even N no matrix is given. {_UNORDERED}")
            yield found
            return
    yield Proposed(reason=_UNKNOWN)


def _if_possible(found: Proposed, setting: Stated) -> Proposed:
    stated = replace(setting, lines=(*setting.lines, *found.lines))
    forms = [each.xreplace({Symbol(x): y for x, y in stated.settings.items()}) for each in found.margins]
    rules = (gap for each in stated.readings.values() for _, gap in each.margins(stated.settings))
    if never_positive(*forms, *(each for each in rules if each.free_symbols)):
        return Proposed(reason=_UNORDERED)
    return replace(found, margins=tuple(each for each in found.margins if each.free_symbols))


def _in_order(even: Expr, odd: Expr, base: Expr | None, setting: Stated) -> Proposed:
    lines = _para_racah(even, odd, base)
    stated = replace(setting, lines=(*setting.lines, *lines))
    for sample in allowed_samples(stated):
        point = {Symbol(name): each.xreplace(sample) for name, each in stated.settings.items()}
        if (way := direction(even, odd, point)) and (
            found := margins(even, odd, base, point, way)
        ) != "breaks":
            if isinstance(found, list):
                return Proposed(lines, tuple(found))
            if sample:
                return Proposed(lines, reason="It is a Jacobi matrix where its modes rise or fall with n.")
            return Proposed(reason="The order of these modes by size could not be shown for every N.")
    return Proposed(reason=_UNORDERED)


def _alternating(even: Expr, odd: Expr) -> Proposed | None:
    """For the modes centre + scale (-1)^n (n + a), or two such lattices with opposite scales."""
    if whole := _zigzag(even, odd):
        centre, scale, a = whole
        x, h = a - S.Half, N - j
        diagonals = {"odd": -S.Half, "even": S.Half + (-1) ** n * x}
        u = (n + x * Mod(n, 2)) * (N + 1 - n + x * Mod(N + 1 - n, 2))
        matrices = {parity: (b, u) for parity, b in diagonals.items()}
        sides, below, forms = ([odd], [even]), dict.fromkeys(diagonals, h), [2 * a + 1]
    else:
        halves = [[each.xreplace({s: 2 * s + k}) for k in (0, 1)] for each in (even, odd)]
        first, second = (_zigzag(*each) for each in halves)
        if not (first and second and is_zero(first[0] - second[0]) and is_zero(first[1] + second[1])):
            return None
        (centre, scale, a), b = first, second[2]
        known, readings = {Symbol("a"): a, Symbol("b"): b}, stated_family("para-bannai-ito").readings
        matrices = {
            parity: tuple(SYMBOLIC.expression(each.unset[letter]).xreplace(known) for letter in "bu")
            for parity, each in readings.items()
        }
        sides = ([halves[1][0], halves[0][1]], [halves[0][0], halves[1][1]])
        below, forms = {"odd": j + 1, "even": j + Mod(j, 2)}, [a + b, 1 + a - b, 1 - a + b]
    is_reversed = sign(scale) == -1 or (sign(scale) is None and scale.could_extract_minus_sign())
    lines = []
    for parity, (b, u) in matrices.items():
        place = (N - n if is_reversed else n) - below[parity]
        down, up = (at(by_mode(each), row) for each, row in zip(sides, (-1 - place, place), strict=True))
        modes = Piecewise((down, place < 0), (up, True))
        formulas = {"b": centre + scale * b, "u": scale**2 * u, "lambda": modes}
        lines += [f"{letter}_n = {plain(each)}, N {parity}" for letter, each in formulas.items()]
    return Proposed(tuple(lines), (*map(simplified, forms), -scale if is_reversed else scale))


def _zigzag(even: Expr, odd: Expr) -> tuple[Expr, Expr, Expr] | None:
    """The centre, the scale and the a of centre + scale (-1)^n (n + a), given at n = 2s and n = 2s + 1."""
    rise, fall = (simplified(each.xreplace({s: s + 1}) - each) for each in (even, odd))
    if rise == 0 or rise.has(s, N) or not is_zero(rise + fall):
        return None
    high, low = (simplified(each.xreplace({s: S.Zero})) for each in (even, odd))
    centre = simplified((high + low + rise / 2) / 2)
    return None if (high - low).has(N) else (centre, rise / 2, simplified(2 * (high - centre) / rise))


def _para_racah(even: Expr, odd: Expr, base: Expr | None) -> tuple[str, ...]:
    found = {parity: _matrix(even, odd, base, parity) for parity in ("odd", "even")}
    plainly = [
        [each.xreplace({j: (N - r) / 2}) for each in found[parity]]
        for r, parity in enumerate(("even", "odd"))
    ]
    start = simplified(even.xreplace({s: S.Zero})).xreplace({N: S(5)})
    if base is None and sign(start) in (0, -1) and all(map(is_zero, map(Expr.__sub__, *plainly))):
        lines = [
            f"{x}_n = {plain(tidy(min(each, simplified(each), key=count_ops)))}"
            for x, each in zip("bu", plainly[0], strict=True)
        ]
    else:
        pairs = ((x, each, parity) for parity in found for x, each in zip("bu", found[parity], strict=True))
        lines = [f"{x}_n = {plain(tidy(each, parity))}, N {parity}" for x, each, parity in pairs]
    return *lines, f"lambda_{{2s}} = {plain(even)}", f"lambda_{{2s+1}} = {plain(odd)}"


def _are_alike(even: Expr, odd: Expr, beta: Expr) -> bool:
    """Whether the neighbours on both lattices lie on one conic, and the lattices differ."""
    constants = []
    for each in (even, odd):
        ahead, behind = (each.xreplace({s: s + step}) for step in (1, -1))
        offset = simplified(ahead + behind - beta * each)
        constants.append((offset, simplified(ahead * behind - each**2 + offset * each)))
    is_fixed = not any(x.has(s) for pair in constants for x in pair)
    return is_fixed and all(map(is_zero, map(Expr.__sub__, *constants))) and not is_zero(even - odd)


def _matrix(even: Expr, odd: Expr, q: Expr | None, parity: str) -> tuple[Expr, Expr]:
    """b and u of the para-Racah polynomials or their q-analogue, through differences of the lattices."""
    e, t = int(parity == "even"), Dummy("t", integer=True)
    size, h = 2 * j + 1 - e, j + 1 - e

    def gap(index: Expr, way: int) -> Expr:
        whole = (even.xreplace({s: index - t}) - odd.xreplace({s: t})) * (q or 1) ** (way * (index - t))
        return expand(whole).xreplace({t: (h - 1) / 2, N: size})

    if q is None:
        A, C = (size - n) / (2 * (2 * n + e - size)), -n / (2 * (2 * n - e - size))
    else:
        A = -(1 - q ** (n - size)) / ((1 + q ** (n - j)) * (1 - q ** (2 * n + e - size)))
        C = -(1 - q**n) / ((1 + q ** (n - h)) * (1 - q ** (2 * n - e - size)))
    A, C = simplified(A * gap(n, 1)), simplified(C * gap(size - n, -1))
    b = A + C + simplified(even.xreplace({s: S.Zero, N: size}))
    corner = simplified(b.xreplace({n: S.Zero}))
    rise = simplified(b - corner)
    return corner + rise if rise.is_polynomial(n) else b, simplified(A.xreplace({n: n - 1}) * C)
