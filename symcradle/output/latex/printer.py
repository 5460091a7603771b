"""SymPy expressions in the paper's notation, each on one line."""

import re
from collections.abc import Iterable
from itertools import groupby

from sympy import (
    Add,
    Derivative,
    Expr,
    Integral,
    Limit,
    Mod,
    Mul,
    Piecewise,
    Product,
    Rational,
    Rel,
    RisingFactorial,
    S,
    Sum,
    Symbol,
    binomial,
    cos,
    sin,
)
from sympy.printing.latex import LatexPrinter

from symcradle.notation import Quantity, letter_tex, spelled_out
from symcradle.numbers.special import TerminatingSeries
from symcradle.numbers.text import digits
from symcradle.output import ordering
from symcradle.output.latex import conditions, escape
from symcradle.output.ordering import Factor, Fraction
from symcradle.qseries import qhyper, qrf

RELATIONS = {"==": "=", "!=": r"\ne", "<": "<", "<=": r"\le", ">": ">", ">=": r"\ge"}
_NAME = re.compile(
    r"(?P<head>[A-Za-z]+)(?:_?(?P<digits>\d+)|_(?P<index>[A-Za-z0-9]+)|_\{(?P<braced>[A-Za-z0-9]+)\})?"
    r"(?:\^(?P<above>[A-Za-z]+)|(?P<primes>'+))?",
    re.ASCII,
)
_SIGNS = {"plus": "+", "minus": "-", "star": "*"}  # as the reader of manuscripts names them in a script
_TALL = re.compile(r"\\(?:frac|binom|begin|sum|prod|left|int)")
_OPEN_ENDED = (Sum, Product, Integral, Derivative, Limit)  # they would take in a factor that follows


def bracket(tex: str) -> str:
    """In parentheses, which grow only around something tall."""
    return rf"\left({tex}\right)" if _TALL.search(tex) else f"({tex})"


def cases(rows: Iterable[tuple[str, str]]) -> str:
    """Values beside their conditions."""
    body = r" \\ ".join(f"{value} & {condition}" for value, condition in rows)
    return rf"\begin{{cases}} {body} \end{{cases}}"


class Printer(LatexPrinter):
    r"""SymPy's LaTeX printer, with its settings, and our notation.

    >>> from sympy import rf
    >>> from symcradle.symbols import N, c, n, omega
    >>> print(Printer().doprint(-(omega**2) * (n - N - c) / (2 * n - N) * rf(c, n)))
    \frac{\tilde{\omega}^{2} (N - n + c)}{2 n - N} \, (c)_{n}
    """

    _default_settings = LatexPrinter._default_settings | {"imaginary_unit": "ri"}  # i is an index

    def __init__(self, settings: dict[str, object] | None = None):
        super().__init__(settings)
        self._printed: dict[Expr, str] = {}  # breaking a formula asks for its parts again and again

    def _print(self, expr: object, **options: object) -> str:
        if options or not isinstance(expr, Expr) or expr.is_Number:
            return super()._print(expr, **options)
        if expr not in self._printed:
            self._printed[expr] = self._print_anew(expr)
        return self._printed[expr]

    def _print_anew(self, expr: Expr) -> str:
        # These two print themselves for sympy.latex, which would take precedence over a method here.
        if isinstance(expr, RisingFactorial):
            return f"{bracket(self._print(expr.args[0]))}_{{{self._print(expr.args[1])}}}"
        if isinstance(expr, qrf):
            return self._q_symbols([expr])
        if isinstance(expr, TerminatingSeries):
            return self.series(expr)
        return super()._print(expr)

    def series(self, series: TerminatingSeries, rows: str = "matrix") -> str:
        return series.tex(self._slashed if isinstance(series, qhyper) else self._print, rows)

    def _q_symbols(self, alike: list[qrf]) -> str:
        """(a, b; q)_n for symbols of one base and one length."""
        _, base, length = alike[0].args
        starts = ", ".join(self._slashed(each.args[0]) for each in alike)
        return f"{bracket(f'{starts}; {self._slashed(base)}')}_{{{self._print(length)}}}"

    def _slashed(self, parameter: Expr) -> str:
        """A parameter of a q-series on one line, as a q^{-n}/c."""
        if not (parameter.is_Mul or parameter.is_Pow):
            return self._print(parameter)
        negative, fractions = ordering.fractions(parameter)
        top, under = ([factor for row in side for factor in row] for side in zip(*fractions, strict=True))
        top += [Factor(base, -exponent) for base, exponent in under if not exponent.is_Number]
        bottom = [factor for factor in under if factor.exponent.is_Number]
        over, below = (self.factors(side, last=False) for side in (top, bottom))
        return "-" * negative + over + f"/{bracket(below) if bottom[1:] else below}" * bool(bottom)

    def tex(self, expr: object) -> str:
        """The formula with nothing around it, whatever the mode."""
        return self._print(expr)

    # Atoms

    def _print_Rational(self, number: Rational) -> str:
        return self._print_Mul(number) if number.q != 1 else digits(number.p)

    def _print_Symbol(self, symbol: Symbol, style: str = "plain") -> str:
        if symbol in self._settings["symbol_names"]:
            return self._settings["symbol_names"][symbol]
        name = spelled_out(symbol.name)
        if symbol.name == "omega":
            return r"\tilde{\omega}"
        if not (match := _NAME.fullmatch(name)):
            return f"{{{escape.text_in_math(symbol.name)}}}"
        index, above = match["digits"] or match["index"] or match["braced"], match["above"]
        scripts = (
            f"{mark}{{{_SIGNS.get(x) or letter_tex(x)}}}" for mark, x in (("_", index), ("^", above)) if x
        )
        return letter_tex(match["head"]) + "".join(scripts) + (match["primes"] or "")

    _print_Dummy = _print_Symbol

    def _print_Function(self, call: Expr, exp: str | None = None) -> str:
        if isinstance(call, sin | cos) and not self._settings["fold_func_brackets"]:
            power = f"^{{{exp}}}" if exp else ""
            return rf"\{call.func.__name__}{power}{bracket(self._print(call.args[0]))}"
        return super()._print_Function(call, exp)

    def _print_Min(self, call: Expr, exp: str | None = None) -> str:
        ordered = sorted(map(self._print, call.args), key=lambda tex: (len(tex), tex))
        return rf"\{call.func.__name__.lower()}{bracket(', '.join(ordered))}"

    _print_Max = _print_Min

    def _print_factorial(self, call: Expr, exp: str | None = None) -> str:
        (argument,) = call.args
        tex = self._print(argument)
        return f"{tex if argument.is_Symbol or tex.isdigit() else bracket(tex)}!"

    def _print_FallingFactorial(self, call: Expr, exp: str | None = None) -> str:
        x, k = call.args  # SymPy writes this one as (x)_k
        return self._print(RisingFactorial(x - k + 1, k, evaluate=False))

    # Sums

    def signed_terms(self, total: Add) -> list[tuple[str, Expr]]:
        """Each term without its sign, after the sign that is written before it."""
        terms = self._as_ordered_terms(total) if self._settings["order"] else _halves(ordering.terms(total))
        signed = [("- ", _negated(term)) if ordering.is_negative(term) else ("+ ", term) for term in terms]
        signed[0] = ("-" if signed[0][0] == "- " else "", signed[0][1])
        return signed

    def term(self, term: Expr) -> str:
        """One term of a sum."""
        tex = self._print(term)
        return bracket(tex) if term.is_Add or isinstance(term, Mod) or tex.startswith("-") else tex

    def _print_Add(self, total: Add, order: str | None = None) -> str:
        return " ".join(sign + self.term(term) for sign, term in self.signed_terms(total))

    def operator(self, total: Sum | Product) -> str:
        """The summation or product signs, outermost first."""
        name = "sum" if isinstance(total, Sum) else "prod"
        limits = [tuple(map(self._print, limit)) for limit in reversed(total.limits)]
        return " ".join(rf"\{name}_{{{k}={first}}}^{{{last}}}" for k, first, last in limits)

    def _print_Sum(self, total: Sum | Product) -> str:
        return f"{self.operator(total)} {self.term(total.function)}"

    def _print_Product(self, product: Product) -> str:
        if not product.function.is_Mul:
            return self._print_Sum(product)
        return rf"{self.operator(product)} \left({self._print(product.function)}\right)"

    # Products

    def _print_Mul(self, product: Expr) -> str:
        if not product.is_commutative or (product.is_Mul and self._settings["long_frac_ratio"] is not None):
            return super()._print_Mul(product)
        negative, fractions = ordering.fractions(product)
        if len(fractions) == 1 and not fractions[0].bottom and not negative:
            return self.factors(fractions[0].top, alone=True)
        tex = ""
        for fraction in fractions:
            part = self.fraction(fraction, last=fraction is fractions[-1], fold=len(fractions) == 1)
            tex += (self.times(part, wide=True) if tex else "") + part
        return f"-{tex}" if negative else tex

    def _print_Pow(self, power: Expr) -> str:
        if ordering.is_negative(power.exp) and power.is_commutative:
            return self._print_Mul(power)
        return self.factor(Factor(*power.args))

    def times(self, following: str, *, wide: bool = False) -> str:
        """What stands between two factors."""
        if following[0].isdigit():
            return self._settings["mul_symbol_latex_numbers"]
        if self._settings["mul_symbol"] is not None:
            return self._settings["mul_symbol_latex"]
        if following.startswith(r"\begin{cases}"):
            return r" \times "
        return r" \, " if wide else " "

    def fraction(self, fraction: Fraction, *, last: bool = True, fold: bool = False) -> str:
        top, bottom = fraction
        if not bottom:
            return self.factors(top, last=last)
        denominator = self.factors(bottom, alone=True)
        if fold and self._settings["fold_short_frac"] and len(bottom) == 1 and bottom[0].base.is_Atom:
            return f"{self.factors(top, last=False)}/{self.factor(bottom[0])}"
        return rf"\frac{{{self.factors(top, alone=True)}}}{{{denominator}}}"

    def factors(self, factors: list[Factor], *, alone: bool = False, last: bool = True) -> str:
        """A row of factors. ``alone`` says that nothing stands beside it, ``last`` that nothing follows."""
        if alone and len(factors) == 1 and factors[0].exponent == 1:
            return self._print(factors[0].base)
        tex = ""
        groups = [list(group) for _, group in groupby(factors, _likeness)]
        for place, group in enumerate(groups, 1):
            if group[1:]:
                part = self._q_symbols([base for base, _ in group])
            else:
                part = self.factor(group[0], last=last and place == len(groups))
            tex += (self.times(part, wide=tex.endswith("!") or part.endswith("!")) if tex else "") + part
        return tex or "1"

    def factor(self, factor: Factor, *, last: bool = False) -> str:
        """A power, with the brackets that it needs inside a product."""
        base, exponent = factor
        tex = self._print(base)
        if exponent is S.One:
            opens = isinstance(base, _OPEN_ENDED) and not last
            return bracket(tex) if opens or _is_compound(base, tex) else tex
        if exponent.is_Rational and exponent.p == 1 and self._settings["root_notation"]:
            return rf"\sqrt{'' if exponent.q == 2 else f'[{digits(exponent.q)}]'}{{{tex}}}"
        if isinstance(base, sin | cos) and exponent.is_Integer and exponent > 0:
            return self._print_Function(base, self.exponent(exponent))
        simple = base.is_Atom or isinstance(base, RisingFactorial | binomial | qrf)
        simple |= isinstance(base, Quantity) and base.is_bare
        if not simple or _is_compound(base, tex) or (base.is_Atom and ("^" in tex or "'" in tex)):
            tex = bracket(tex)
        return f"{tex}^{{{self.exponent(exponent)}}}"

    def exponent(self, exponent: Expr) -> str:
        if exponent.is_Rational and exponent.q != 1:
            return f"{digits(exponent.p)}/{digits(exponent.q)}"
        return self._print(exponent)

    # Conditions

    def _print_Relational(self, relation: Rel) -> str:
        return f"{self._print(relation.lhs)} {RELATIONS[relation.rel_op]} {self._print(relation.rhs)}"

    def _print_Piecewise(self, choice: Piecewise) -> str:
        values = (self._print(value) for value, _ in choice.args)
        return cases(zip(values, map(" ".join, conditions.of_cases(choice, self.tex)), strict=True))


def _likeness(factor: Factor) -> object:
    """Equal for q-Pochhammer symbols that can share a bracket, and for no other factors."""
    return factor.base.args[1:] if isinstance(factor.base, qrf) and factor.exponent == 1 else object()


def _is_compound(base: Expr, tex: str) -> bool:
    """Whether a factor needs brackets even with no exponent."""
    if base.is_Number:
        return not tex.replace(".", "").isdigit()
    return isinstance(base, Add | Mul | Mod | Rel) or tex.startswith("-")


def _negated(term: Expr) -> Expr:
    """A negative term without its sign, and with nothing multiplied out."""
    coefficient, rest = term.as_coeff_Mul()
    if rest is S.One or coefficient is S.NegativeOne:
        return -coefficient if rest is S.One else rest
    return Mul(-coefficient, *Mul.make_args(rest), evaluate=False)


def _halves(terms: list[Expr]) -> list[Expr]:
    """Write n/2 - 1/2 at the start of a sum as (n - 1)/2."""
    first, second, *others = terms
    index, number = (second, first) if first.is_Number else (first, second)
    if ordering.is_index(index) and number.is_Rational and index.as_coeff_Mul()[0].q == number.q > 1:
        return [Mul(Rational(1, number.q), index * number.q + number.p, evaluate=False), *others]
    return terms
