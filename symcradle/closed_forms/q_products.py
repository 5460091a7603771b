"""Products of a rational function of n or of q^n, in Pochhammer symbols."""

from collections.abc import Callable
from itertools import permutations

from sympy import Add, Expr, Mul, Piecewise, S, factor, powsimp

from symcradle.numbers.ratfunc import RatFunc
from symcradle.numbers.special import Pochhammer
from symcradle.qseries import qbinomial, qrf
from symcradle.summation.shifts import Shift, gosper_form

_LONGEST_CYCLE = 6  # 1 + x + x^2 is read as (1 - x^3)/(1 - x), and so on up to this power


def product_over(
    shift: Shift, ratio: RatFunc, start: Expr, stride: int, count: Expr, written: Callable[[RatFunc], Expr]
) -> Expr | None:
    """The product of the ratio at start + stride t, for t = 1 ... count."""
    found, first = S.One, start + stride
    (index,) = count.free_symbols - start.free_symbols
    if stride == 1:  # what telescopes needs no Pochhammer symbol
        A, B, above = gosper_form(shift, ratio)
        B, A, below = gosper_form(shift, B / A)
        ratio, rational = A / B, written(shift(above / below))
        if (at_start := rational.xreplace({index: start})) == 0 or at_start.has(S.ComplexInfinity, S.NaN):
            return None
        found = rational / at_start
    waiting = [(ratio.num, 1), (ratio.den, -1)]
    for poly, way in waiting:
        content, factors = poly.factor()
        found *= written(RatFunc(shift.space.poly(1) * content)) ** (way * count)
        for part, times in ((part, int(times) * way) for part, times in factors):
            for multiple, e in _binomials(shift, RatFunc(part)):
                terms = [
                    (d, written(RatFunc(c))) for d, c in enumerate(shift.coefficients(multiple.num)) if c != 0
                ]
                q = None if shift.q is None else written(shift.q)
                if (each := _running(terms, q, first, stride, count)) is None:
                    return None
                found *= each ** (times * e)
    return found


def _binomials(shift: Shift, part: RatFunc) -> list[tuple[RatFunc, int]]:
    """A factor as a quotient of polynomials with two terms, if that is needed and easy."""
    lowest, *others = map(RatFunc, shift.coefficients(part.num))
    if shift.q is not None and sum(map(bool, others)) > 1 and others[0] and len(others) < _LONGEST_CYCLE:
        below = RatFunc((1 - others[0] / lowest * shift.x).num)
        return [(part * below, 1), (below, -1)]
    return [(part, 1)]


def _running(
    terms: list[tuple[int, Expr]], q: Expr | None, first: Expr, stride: int, count: Expr
) -> Expr | None:
    """The product of a polynomial with at most two terms, given as degrees and coefficients."""
    (low, a), (high, b) = terms[0], terms[-1]
    if len(terms) > 2 or (q is None and high > 1):
        return None
    if q is None:
        return (
            (b * stride) ** count * Pochhammer((first + (0 if low else a / b)) / stride, count)
            if high
            else a**count
        )
    power = a**count * q ** (low * (first * count + stride * count * (count - 1) / 2))
    step = q ** (high - low)
    return power * qrf(powsimp(-b / a * step**first), step**stride, count) if high > low else power


def shapes(form: Expr) -> list[Expr]:
    """Ways of writing a product of q-Pochhammer symbols, with fewer of them if that can be done."""
    if isinstance(form, Piecewise | Add):
        parts = (each.expr if isinstance(form, Piecewise) else each for each in form.args)
        new = (min(shapes(each), key=lambda x: len(str(x))) for each in parts)
        return [
            Add(*new) if form.is_Add else Piecewise(*zip(new, (each.cond for each in form.args), strict=True))
        ]
    form = _absorbed(_tidy(form))
    squared = form.replace(
        lambda each: isinstance(each, qrf) and each.args[0].could_extract_minus_sign(),
        lambda each: (
            qrf(each.args[0] ** 2, each.args[1] ** 2, each.args[2]) / qrf(-each.args[0], *each.args[1:])
        ),
    )
    found = [_absorbed(_tidy(each)) for each in (form, _interleaved(form), _interleaved(squared))]
    return [*found, *(_tidy(each.replace(qrf, _by_binomial)) for each in found)]


def _by_binomial(x: Expr, q: Expr, k: Expr) -> Expr:
    """(q^-n; q)_k through a q-binomial."""
    base, n = x.as_base_exp()
    if base != q or not n.free_symbols or not n.could_extract_minus_sign():
        return qrf(x, q, k)
    return qbinomial(-n, k, q) * qrf(q, q, k) * (-1) ** k * q ** (k * (k - 1) / 2 + n * k)


def _absorbed(form: Expr) -> Expr:
    """Each symbol takes in, or gives up, a factor at either end if that leaves fewer factors beside it."""
    for symbol, e in (each.as_base_exp() for each in Mul.make_args(form)):
        if isinstance(symbol, qrf):
            x, q, n = symbol.args
            for new, times in (
                (qrf(x, q, n + 1), 1 / (1 - x * q**n)),
                (qrf(x, q, n - 1), 1 - x * q ** (n - 1)),
                (qrf(x * q, q, n), (1 - x) / (1 - x * q**n)),
                (qrf(x / q, q, n), (1 - x * q ** (n - 1)) / (1 - x / q)),
            )[::-1]:
                other = _tidy(form * (new * times / symbol) ** e)
                if 1 not in (x, new.args[0]) and len(Mul.make_args(other)) < len(Mul.make_args(form)):
                    return _absorbed(other)
    return form


def _interleaved(form: Expr) -> Expr:
    """(x; q^2)_n (x q; q^2)_n is (x; q)_{2n}."""
    powers = {
        base: e for base, e in (each.as_base_exp() for each in Mul.make_args(form)) if isinstance(base, qrf)
    }
    for one, other in permutations(powers, 2):
        (x, p, n), q = one.args, other.args[0] / one.args[0]
        if other.args[1:] == (p, n) and q**2 == p and powers[one] == powers[other]:
            return _interleaved(form * (qrf(x, q, 2 * n) / one / other) ** powers[one])
    return form


def _tidy(form: Expr) -> Expr:
    """Powers of one base are joined, and a factor such as q^n - 1 is turned to begin with 1."""
    parts = []
    for base, e in (each.as_base_exp() for each in Mul.make_args(form)):
        if isinstance(base, qrf):
            base = qrf(*(powsimp(each.expand()) for each in base.args))
        elif base.is_Add:
            sign = -1 if base.as_coeff_Add()[0] < 0 else 1
            base = powsimp((sign * base).expand())
            parts.append(S(sign) ** e)
        elif base.is_Mul and e.is_integer is not False:
            parts += [each.base ** (each.exp * e) if each.is_Pow else each**e for each in base.args]
            continue
        parts.append(base**e)
    joined = (each.as_base_exp() for each in Mul.make_args(powsimp(Mul(*parts), combine="exp")))
    return Mul(*(base ** (_reduced(e) if base == -1 else factor(e)) for base, e in joined))


def _reduced(exponent: Expr) -> Expr:
    """An exponent of -1, in integers."""
    terms = exponent.expand().as_coefficients_dict().items()
    return Add(*(term * (k % 2) for term, k in terms)) if all(k.is_Integer for _, k in terms) else exponent
