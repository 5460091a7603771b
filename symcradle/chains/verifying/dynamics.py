"""Verifiers of the motion. They work from the masses and springs, through ``Subject.response``."""

from functools import reduce
from math import gcd, lcm
from operator import add, mul

from sympy import Expr, S, cos, pi, sqrt

from symcradle import symbols
from symcradle.chains.transfer import revival_momenta, revival_period
from symcradle.chains.verifying.subject import Refuted, Subject, Witness
from symcradle.notation import Quantity
from symcradle.numbers.fields import Element
from symcradle.numbers.rationality import rational_value
from symcradle.numbers.roots import without_abs
from symcradle.numbers.text import Phrase, brief


def _normal(value: Expr) -> Expr:
    """A product of frequencies and times up to its sign, as a rational number if it is one."""
    bare = without_abs(value)
    for each in dict.fromkeys((value, bare)):
        if (found := rational_value(each)) is not None:
            return found
    square = rational_value(bare**2)  # sqrt(4 x + 4)/sqrt(x + 1) cancels only when squared
    return root if square is not None and (root := sqrt(square)).is_Rational else bare


def _frequencies(s: Subject) -> list[Expr]:
    frequencies = [without_abs(each) for each in s.model.exact("frequencies")]
    for n, (frequency, eigenvalue) in enumerate(zip(frequencies, s.eigenvalues, strict=True)):
        if _normal(frequency**2 - s.field.to_sympy(eigenvalue)) != 0:
            raise Refuted(Witness(f"omega_{n}^2", frequency**2, s.field.to_sympy(eigenvalue)))
    return frequencies


def fractional_revival(s: Subject) -> Phrase:
    """(73), (102), (136), (137), for every ell: the factors of the two cosines are compared."""
    period = revival_period(s.model)
    # The cosine is even, so a frequency may be taken with or without its bars, and with either sign.
    pairs = zip(_frequencies(s), s.model.exact("frequencies"), strict=True)
    turns = [dict.fromkeys(each * period / (2 * pi) for each in pair) for pair in pairs]
    for n in range(2, s.N + 1):
        gaps = (p + direction * q for p in turns[n] for q in turns[n % 2] for direction in (-1, 1))
        if not any(_normal(gap).is_Integer for gap in gaps):
            found, expected = (_normal(s.model.frequency(k) * period / (2 * pi)) for k in (n, n % 2))
            raise Refuted(Witness(f"omega_{n} tau_1/(2 pi), up to sign and whole turns", found, expected))
    for odd in (0, 1):
        first, last = revival_momenta(s.model, S(1 - odd), S(odd))
        where = f"the factor of cos(omega_{odd} tau) in P_{{}}(tau)"
        found = [row[odd].total() for row in s.response]
        s.require_all(where, found[:-1], [s.field(first), *[0] * (s.N - 1)])
        if last in s.field:
            s.require(where.format(s.N), found[-1], s.field(last))
        else:  # a symbolic wall leaves an absolute value
            s.require(f"the square of {where.format(s.N)}", found[-1] ** 2, s.field(without_abs(last) ** 2))
    return "at every multiple of ", period, " only the end masses move"


def perfect_transfer(s: Subject) -> Phrase:
    """The claimed time is the first at which the whole kick arrives; or, with no claim, none is."""
    claim, frequencies = s.transfer, _frequencies(s)
    if claim.time is not None:
        multiples = [_normal(frequency * claim.time / pi) for frequency in frequencies]
        for n, multiple in enumerate(multiples):
            if not multiple.is_Integer:
                raise Refuted(Witness(f"the fractional part of omega_{n} t/pi", multiple % 1, S.Zero))
        s.require("m_N", s.masses[-1], s.masses[0])
        s.require_all("P_{} at the transfer time", _at_half_turns(s, multiples), [*[0] * s.N, claim.sign])
        s.require("the transfer time over the least one", gcd(*map(int, multiples)), 1)
        return (
            "the whole kick arrives at time ",
            claim.time,
            ", reversed" * (claim.sign == -1),
            ", and not before",
        )
    # All the energy reaches mass N only if m_N = m_0 and every cosine is 1 or -1. The first such time is
    # the only candidate: later ones repeat it or the start.
    ratios = [_normal(frequency / frequencies[1]) for frequency in frequencies]
    if s.masses[-1] == s.masses[0] and all(ratio.is_Rational for ratio in ratios):
        scale = lcm(*(ratio.q for ratio in ratios))
        arrived = _at_half_turns(s, [ratio * scale for ratio in ratios])[-1]
        if arrived**2 == 1:
            where = f"|P_N| at t = {brief(pi * scale / frequencies[1])}, though no transfer is claimed"
            raise Refuted(Witness(where, S.One, None))
    return f"rightly absent{' in general' if claim.perfect is None else ''}: ", *claim._why


def _at_half_turns(s: Subject, multiples: list[Expr]) -> list[Element]:
    """The momenta at a time when omega_n t = multiples[n] pi."""
    cosines = s.halves([s.field.constant(-1 if multiple % 2 else 1) for multiple in multiples])
    return [sum(half.total() for half in map(mul, row, cosines)) for row in s.response]


def total_momentum(s: Subject) -> Phrase:
    """Conserved without walls. With the paper's walls it is cos(omega_0 tau) at a revival."""
    columns = list(zip(*s.response, strict=True))
    if s.chain.ends == "free-free":
        s.require("lambda_0", s.eigenvalues[0], 0)
        totals = s.by_mode([reduce(add, column) for column in columns])
        s.require_all("the factor of cos(omega_{} t) in the total momentum", totals, [1, *[0] * s.N])
        return ("it is conserved at all times",)
    where = "the factor of cos(omega_{} tau) in the total momentum"
    s.require_all(where, (sum(half.total() for half in column) for column in columns), (1, 0))
    return (
        "at a revival it is ",
        cos(Quantity("omega", 0) * symbols.t),
        " of the kick; the walls take the rest",
    )
