"""Products of Pochhammer symbols in SymPy: their quotients as rational functions, and their merged form."""

from sympy import Dummy, Expr, Mul, Rational, RisingFactorial, S, Symbol, factorint

from symcradle.numbers.fields import normal_form
from symcradle.numbers.rational import closed, opened
from symcradle.numbers.special import Pochhammer


def product(*factors: Expr) -> Expr:
    """Multiply without letting SymPy spread a number over a lone sum."""
    parts = [each for factor in factors for each in Mul.make_args(factor)]
    number = Mul(*(each for each in parts if each.is_Rational))
    body = Mul(*(each for each in parts if not each.is_Rational))
    return Mul(number, body, evaluate=False) if body.is_Add and abs(number) not in (0, 1) else number * body


def as_rational(expression: Expr) -> Expr | None:
    """The expression as a rational function of its symbols and of powers such as q^k, if it is one.

    The two are equal wherever no factor of either has a zero or a pole.

    >>> from sympy import binomial
    >>> from sympy.abc import k, n
    >>> as_rational(binomial(n, k + 1) / binomial(n, k) * (k + 1))
    -k + n
    """
    plain = {each: Symbol(each.name) for each in expression.atoms(Symbol) if not each.is_Dummy}
    whole = opened(expression.xreplace(plain))
    try:
        found = None if whole.has(S.NaN, S.ComplexInfinity) else normal_form(whole)
    except ZeroDivisionError:
        return None
    unknowns = [] if found is None else map(closed, found.atoms(Dummy) - expression.free_symbols)
    if found is None or not all(x.is_Pow and not x.exp.is_Rational for x in unknowns):
        return None
    own = {new: old for old, new in plain.items()}
    return product(*(closed(each).xreplace(own) for each in Mul.make_args(found)))


def merged(expression: Expr) -> Expr:
    """The same value, with Gauss's multiplication formula applied wherever all its factors are present.

    >>> from sympy.abc import c, j
    >>> merged(4**j * Pochhammer(c / 2, j) * Pochhammer(c / 2 + S.Half, j - 1))
    2*rf(c, 2*j - 1)
    """
    return expression.replace(lambda x: x.is_Mul and x.has(Pochhammer), _merged_product)


def _merged_product(term: Expr) -> Expr:
    for g in (6, 5, 4, 3, 2):
        while (found := _merged_once(term, g)) is not None:
            term = found
    return term


def _merged_once(term: Expr, g: int) -> Expr | None:
    """(x)_n (x + 1/g)_n ... (x + (g - 1)/g)_n is (g x)_{g n} / g^{g n}."""
    powers = dict(each.as_base_exp() if each.is_Pow else (each, S.One) for each in Mul.make_args(term))
    symbols = {
        each: (S.One, *each.args) if type(each).__name__ == "factorial" else each.args
        for each, times in powers.items()
        if times.is_Integer and type(each).__name__ in ("factorial", "Pochhammer")
    }
    for first, (x, n) in symbols.items():
        way = 1 if powers[first] > 0 else -1
        like = {
            y - x: each for each, (y, m) in symbols.items() if powers[each] * way > 0 and (m - n).is_Integer
        }
        if any(Rational(r, g) not in like for r in range(g)):
            continue
        row = [like[Rational(r, g)] for r in range(g)]
        lengths = [symbols[each][1] for each in row]
        # No symbol that may vanish is lengthened, and no factorial is shortened: either could make a pole.
        n = lengths[-1] if x * g == 1 else n + min(each - n for each in lengths)
        extra = [int(each - n) for each in lengths]
        more = next((r for r in range(g) if extra[r] < 1), g)
        rest = [
            RisingFactorial(x + Rational(r, g) + n + int(r < more), extra[r] - int(r < more)).factor()
            for r in range(g)
        ]
        whole = Pochhammer(g * x, g * n + more)
        times = way * min(abs(powers[each]) for each in row)
        for each in row:
            powers[each] -= times
        new = (whole, *rest, S(g) ** -(g * n + more))
        return _tidy([*(each**k for each, k in powers.items()), *(each**times for each in new)])
    return None


def _tidy(factors: list[Expr]) -> Expr:
    """The product, with one power of each prime."""
    exponents: dict[int, Expr] = {}
    others = []
    for each in (part for factor in factors for part in Mul.make_args(factor)):
        if each.is_Pow and each.base.is_Rational and each.base > 0:
            for prime, times in factorint(each.base).items():
                exponents[prime] = exponents.get(prime, S.Zero) + times * each.exp
        else:
            others.append(each)
    for prime, exponent in exponents.items():
        whole, moving = exponent.expand().as_coeff_Add()
        others += [S(prime) ** whole, S(prime) ** moving]
    return product(*others)
