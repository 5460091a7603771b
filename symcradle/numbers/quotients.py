"""Products of Pochhammer symbols in SymPy: their quotients as rational functions, and their merged form."""

from collections.abc import Hashable

from sympy import Add, Dummy, Expr, Mul, Rational, RisingFactorial, S, factorial, factorint, floor

from symcradle.numbers.fields import normal_form
from symcradle.numbers.special import Pochhammer
from symcradle.qseries import qrf

_FARTHEST = 12  # two q-Pochhammer symbols are related if their arguments are at most so many steps apart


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
    atoms = _Atoms()
    plain = atoms.replaced(expression)
    try:
        found = None if plain.has(S.NaN, S.ComplexInfinity) else normal_form(plain)
    except ZeroDivisionError:
        return None
    if found is None or found.atoms(Dummy) - atoms.powers.keys() - expression.free_symbols:
        return None
    return product(*(each.xreplace(atoms.powers) for each in Mul.make_args(found)))


class _Atoms:
    """Gives one symbol to all the functions whose quotients are rational."""

    def __init__(self) -> None:
        self.symbols: dict[Hashable, Dummy] = {}
        self.powers: dict[Dummy, Expr] = {}
        self.products: list[tuple[Expr, Expr]] = []

    def replaced(self, x: Expr) -> Expr:
        if x.is_Symbol or x.is_Rational:
            return x
        if x.is_Mul:  # q^(k/2) and q^(-k/2) cancel only in one exponent
            pairs = x.as_powers_dict().items()
            return Mul(*(self.replaced(y) ** e if S(e).is_Integer else self._power(y, e) for y, e in pairs))
        if x.is_Add:
            return Add(*map(self.replaced, x.args))
        if x.is_Pow:
            return self.replaced(x.base) ** x.exp if x.exp.is_Integer else self._power(*x.args)
        match type(x).__name__, x.args:
            case "Id", (a,):
                return self.replaced(a)
            case "gamma", (a,):
                return self._gamma(a)
            case "factorial", (n,):
                return self._gamma(n + 1)
            case "Pochhammer" | "RisingFactorial", (a, n):
                return self._gamma(a + n) / self._gamma(a)
            case "binomial", (n, k):
                return self._gamma(n + 1) / self._gamma(k + 1) / self._gamma(n - k + 1)
            case "qrf", (a, q, n):
                return self._endless(a, q) / self._endless(a * q**n, q)
            case "qbinomial", (n, k, q):
                return self.replaced(qrf(q, q, n) / qrf(q, q, k) / qrf(q, q, n - k))
            case "qnumber", (n, q):
                return self.replaced((1 - q**n) / (1 - q))
            case "qfactorial", (n, q):
                return self.replaced(qrf(q, q, n) / (1 - q) ** n)
        return self._symbol(x)

    def _symbol(self, key: Hashable, power: Expr | None = None) -> Dummy:
        symbol = self.symbols.setdefault(key, Dummy())
        if power is not None:
            self.powers[symbol] = power
        return symbol

    def _gamma(self, x: Expr) -> Expr:
        x = x.expand()
        if x.is_Integer:
            return factorial(x - 1)
        whole = floor(x.as_coeff_Add()[0])
        return self._symbol(("gamma", x - whole)) * self.replaced(RisingFactorial(x - whole, whole))

    def _endless(self, a: Expr, q: Expr) -> Expr:
        """The infinite product (a; q)."""
        mine, step = self.replaced(a), self.replaced(q)
        for other, base in self.products:
            for m in range(-_FARTHEST, _FARTHEST + 1) if base == step else ():
                if other * step**m == mine:
                    return self._symbol((other, base)) / qrf(other, base, m).doit()
        self.products.append((mine, step))
        return self._symbol((mine, step))

    def _power(self, base: Expr, exponent: Expr) -> Expr:
        if base.is_Mul or (base.is_Pow and base.exp.is_integer):
            parts = [each.as_base_exp() if each.is_Pow else (each, 1) for each in Mul.make_args(base)]
            return Mul(*(self._power(each, times * exponent) for each, times in parts))
        if base.is_Rational and base and (primes := factorint(base)) != {base: 1}:
            return Mul(*(self._power(S(prime), times * exponent) for prime, times in primes.items()))
        value = S.One
        for term in Add.make_args(exponent.expand()):
            times, monomial = term.as_coeff_Mul()
            whole = floor(times) % 2 if base == -1 else floor(times)
            one = self.replaced(base) if monomial == 1 else self._symbol((base, monomial, 1), base**monomial)
            value *= one**whole * (self._symbol((base, monomial, times % 1)) if times % 1 else 1)
        return value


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
