"""Propose the persymmetric matrix of a spectrum on two like lattices. It is then judged like any other."""

from collections.abc import Iterator
from itertools import product

from sympy import Dummy, Expr, Pow, S, Symbol, Tuple, count_ops, expand

from symcradle.errors import InputError, shorten
from symcradle.families.stated import Values
from symcradle.language.context import Context
from symcradle.language.reading import read_expression
from symcradle.numbers.signs import sign
from symcradle.numbers.text import plain
from symcradle.spectra.generic import SYMBOLIC
from symcradle.spectra.rational import is_zero, moving, opened, simplified, tidy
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


def mirror_lines(even: Expr, odd: Expr) -> Iterator[list[str]]:
    """The lines of a family with these eigenvalues, unless the lattices are unlike or of no known kind."""
    variables = set((moving(opened(even), s) | moving(opened(odd), s)).values())
    if len(variables) != 1:
        return
    (variable,), found = variables, {}
    for base in (
        [None] if variable == s else [variable.base, variable.base**2, variable.base**4] * variable.is_Pow
    ):
        if _are_alike(even, odd, S(2) if base is None else base + 1 / base):
            found = {parity: _matrix(even, odd, base, parity) for parity in ("odd", "even")}
            break
    if not found:
        return
    plainly = [
        [each.xreplace({j: (N - r) / 2}) for each in found[parity]]
        for r, parity in enumerate(("even", "odd"))
    ]
    start = simplified(even.xreplace({s: S.Zero})).xreplace({N: S(5)})
    if variable == s and sign(start) in (0, -1) and all(map(is_zero, map(Expr.__sub__, *plainly))):
        lines = [
            f"{x}_n = {plain(tidy(min(each, simplified(each), key=count_ops)))}"
            for x, each in zip("bu", plainly[0], strict=True)
        ]
    else:
        pairs = ((x, each, parity) for parity in found for x, each in zip("bu", found[parity], strict=True))
        lines = [f"{x}_n = {plain(tidy(each, parity))}, N {parity}" for x, each, parity in pairs]
    yield [*lines, f"lambda_{{2s}} = {plain(even)}", f"lambda_{{2s+1}} = {plain(odd)}"]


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
