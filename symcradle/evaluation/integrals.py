"""Integrals: exactly by the moments of a classical weight, or else in a ball."""

from flint import acb, ctx
from sympy import Add, Dummy, Expr, Mul, Poly, S, Symbol, exp

from symcradle.evaluation.balls import Ball, enclosure
from symcradle.evaluation.flaws import Diverges, Inconclusive
from symcradle.evaluation.functions import gamma_of, sign_of

_BITS, _EVALUATIONS = 64, 3000
_u = Dummy("u", positive=True)


def integral(term: Expr, x: Symbol, first: Expr, last: Expr) -> Expr:
    """
    >>> x = Dummy(real=True)
    >>> integral(x**2 * exp(-(x**2)), x, -S.Infinity, S.Infinity)
    sqrt(pi)/2
    """
    if first == last:
        return S.Zero
    if first is S.Infinity or last is S.NegativeInfinity:
        return -integral(term, x, last, first)
    if first is S.NegativeInfinity and last is S.Infinity:
        middle = _vertex(term, x)
        return integral(term, x, first, middle) + integral(term, x, middle, last)
    if first is S.NegativeInfinity:
        return _to_infinity(term.xreplace({x: last - _u}))
    if last is S.Infinity:
        return _to_infinity(term.xreplace({x: first + _u}))
    return _to_one(term.xreplace({x: first + (last - first) * _u})) * (last - first)


def _exponent(term: Expr, x: Symbol) -> tuple[Expr, Expr]:
    """The sum of the exponents of e in a product, and the other factors."""
    own = [each for each in Mul.make_args(term) if isinstance(each, exp) and each.has(x)]
    return Add(*(each.args[0] for each in own)).expand(), Mul(
        *(y for y in Mul.make_args(term) if y not in own)
    )


def _vertex(term: Expr, x: Symbol) -> Expr:
    """The middle of a Gaussian factor."""
    exponent, _ = _exponent(term, x)
    square, slope = exponent.coeff(x, 2), exponent.coeff(x, 1)
    return -slope / (2 * square) if square.is_Rational and square and slope.is_Rational else S.Zero


def _without_zeros(term: Expr, ends: tuple[Expr, ...]) -> tuple[list[Expr], Expr]:
    """The exponents with which u and 1 - u, if those are the ends, divide a product, and what is left."""
    powers, rest = [S.Zero for _ in ends], []
    for base, times in (each.as_base_exp() for each in Mul.make_args(term)):
        if times.has(_u) or not base.has(_u) or not base.is_rational_function(_u):
            rest.append(base**times)
            continue
        parts = [Poly(each, _u) for each in base.as_numer_denom()]
        for place, end in enumerate(ends):
            for row, way in enumerate((1, -1)):
                while not parts[row].is_zero and (division := parts[row].div(Poly(end, _u)))[1].is_zero:
                    parts[row], powers[place] = division[0], powers[place] + way * times
        rest.append((parts[0].as_expr() / parts[1].as_expr()) ** times)
    return powers, Mul(*rest)


def _require_convergence(powers: list[Expr], rest: Expr) -> None:
    """At u = 0 and u = 1, where the rest is finite and not 0."""
    for end, power in enumerate(powers):
        if sign_of(power + 1) <= 0:
            there = rest.xreplace({_u: S(end)})
            raise Diverges("an integral") if there.is_finite and sign_of(there) else Inconclusive


def _to_one(term: Expr) -> Expr:
    (p, q), rest = powers = _without_zeros(term, (_u, 1 - _u))
    if rest == 0:
        return rest
    _require_convergence(*powers)
    if rest.is_polynomial(_u):
        moment, found = gamma_of(p + 1) * gamma_of(q + 1) / gamma_of(p + q + 2), S.Zero
        weights, ratio = Poly(rest, _u).all_coeffs()[::-1], S.One
        for k, weight in enumerate(weights):
            found, ratio = found + weight * ratio, ratio * (p + 1 + k) / (p + q + 2 + k)
        return moment * found
    if term.free_symbols - {_u} or sign_of(p) < 0 or sign_of(q) < 0:
        raise Inconclusive
    whole = _u**p * (1 - _u) ** q * rest
    with ctx.workprec(_BITS):
        enclosure(whole, {_u: acb(0.5)})  # if it has no ball, that must not come out within Arb
        found = acb.integral(
            lambda u, is_analytic: enclosure(whole, {_u: u}, is_analytic), 0, 1, eval_limit=_EVALUATIONS
        )
        if not term.has(S.ImaginaryUnit):
            if not found.imag.contains(0):
                raise Inconclusive
            found = acb(found.real)
    return Ball.of(found, str(whole))


def _to_infinity(term: Expr) -> Expr:
    exponent, others = _exponent(term, _u)
    start, decay = exponent.as_independent(_u, as_Add=True)
    scale, degree = (-decay).as_coeff_exponent(_u)
    (p,), rest = _without_zeros(others, (_u,))
    if rest == 0:
        return rest
    if decay == 0 or scale.has(_u) or not rest.is_polynomial(_u) or sign_of(degree) <= 0:
        if term.is_Add:
            return _by_terms(term)
        return _to_one(term.xreplace({_u: _u / (1 - _u)}) / (1 - _u) ** 2)
    _require_convergence([p], rest)
    if sign_of(scale) < 0:
        raise Diverges("an integral")
    orders = ((weight, (p + k + 1) / degree) for (k,), weight in Poly(rest, _u).terms())
    return exp(start) * Add(*(weight * gamma_of(z) / scale**z for weight, z in orders)) / degree


def _by_terms(term: Expr) -> Expr:
    try:
        return Add(*map(_to_infinity, term.args))
    except Diverges:  # two of them may cancel
        raise Inconclusive from None
