"""A SymPy expression in the Wolfram Language, with the value that it has here at every edge.

SymPy's own printer keeps N and underscores, and gives each function the edge values of its namesake.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, count

import sympy
from sympy import Basic, Dummy, Eq, Expr, Function, Min, Piecewise, S, Sum, Symbol, Tuple, expand_log, log
from sympy.core.function import AppliedUndef
from sympy.printing.precedence import PRECEDENCE

from symcradle.errors import InputError
from symcradle.notation import Quantity
from symcradle.numbers.special import TerminatingSeries
from symcradle.numbers.text import PlainPrinter, brief
from symcradle.qseries import qhyper, qrf

_SAME = "Abs Floor Ceiling Factorial Gamma KroneckerDelta Max Min Mod Sign Sin Cos Tan Exp Log Not"
_FUNCTIONS = {name.lower(): name for name in _SAME.split()} | {
    "pochhammer": "Pochhammer",
    "risingfactorial": "Pochhammer",
    "qrf": "QPochhammer",
    "qfactorial": "QFactorial",
    "id": "",
}
_CONSTANTS = {
    S.Pi: "Pi",
    S.Exp1: "E",
    S.ImaginaryUnit: "I",
    S.Infinity: "Infinity",
    S.NegativeInfinity: "(-Infinity)",
    S.ComplexInfinity: "ComplexInfinity",
    S.NaN: "Indeterminate",
    S.true: "True",
    S.false: "False",
}


def _spellings(name: str) -> Iterator[str]:
    """Names that Mathematica leaves to its users, best first. Its own all start with a capital."""
    word = re.sub(r"_([a-z])", lambda match: match[1].upper(), name.replace("'", "p").replace("~", "tilde_"))
    word = re.sub(r"[^A-Za-z0-9]", "", word)
    if not word[:1].isalpha():
        word = f"x{word}"
    elif word[0].isupper() and not re.fullmatch(r"[^CDEIKNO]|[A-Z]\d+", word):
        word = word[0].lower() + word
    return chain([word], (f"{word}{'x' * word[-1].isdigit()}{k}" for k in count(1)))


class Printer(PlainPrinter):
    """Writes the expressions of one script, so that no two of its letters share a name."""

    printmethod = "_mathematica"

    def __init__(self, symbols: Iterable[Basic]):
        super().__init__()
        self.names: dict[str, str] = {}
        self._taken: set[str] = set()
        self._bound: dict[Basic, str] = {}
        self._counting: set[Basic] = set()
        self._letters: dict[str, str] = {}
        for name in sorted(set(map(str, symbols)), key=lambda x: (next(_spellings(x)) != x, x)):
            self.names[name] = self.new_name(name)

    def new_name(self, name: str) -> str:
        self._taken.add(found := next(x for x in _spellings(name) if x not in self._taken))
        return found

    def write(self, expression: Basic, counting: Iterable[Basic] = ()) -> str:
        """``counting`` are symbols that are never negative, which spares the guards for that."""
        self._counting = set(counting)
        return str(self._print(expression))

    def _is_count(self, value: Expr) -> bool:
        counts = {x: Dummy(integer=True, nonnegative=True) for x in self._counting if not x.is_nonnegative}
        return bool(value.xreplace(counts).is_nonnegative)

    def _call(self, head: str, arguments: Iterable[Basic]) -> str:
        return f"{head}[{self.stringify(arguments, ', ')}]"

    def _cases(self, cases: Iterable[tuple[str, Basic]], otherwise: str) -> str:
        rows = []
        for value, condition in cases:
            if condition == S.true:
                otherwise = value
                break
            if condition != S.false:
                rows.append(f"{{{value}, {self._print(condition)}}}")
        return f"Piecewise[{{{', '.join(rows)}}}, {otherwise}]" if rows else otherwise

    def _print(self, node: Basic, **_: object) -> str:
        kind = type(node).__name__
        if not node.args and node in _CONSTANTS:
            return _CONSTANTS[node]
        if node.is_Rational or node.is_Add or node.is_Mul:
            return str(super()._print(node))
        match node:
            case Symbol():
                return self._bound.get(node) or self.names[str(node)]
            case sympy.Pow():
                return self._power(*node.args)
            case sympy.Rel():
                return f"{self._print(node.lhs)} {node.rel_op} {self._print(node.rhs)}"
            case sympy.And() | sympy.Or():
                return f"({(' && ' if kind == 'And' else ' || ').join(map(self._print, node.args))})"
            case sympy.ITE():
                return self._print(node.to_nnf())
            case Piecewise():
                return self._cases(((self._print(x), holds) for x, holds in node.args), "Indeterminate")
            case Sum() | sympy.Product():
                return self._ranged("Sum" if isinstance(node, Sum) else "Product", node.function, node.limits)
            case TerminatingSeries():
                k = Dummy("k", integer=True, nonnegative=True)
                return self._ranged("Sum", node.term(k), [(k, S.Zero, self._last(node))])
            case sympy.CRootOf() if node.is_real:  # both count the real roots first, from the least
                terms = (f"({self._print(x)})*#^{power}" for (power,), x in node.poly.terms() if power)
                return f"Root[{' + '.join(terms)} + ({self._print(node.poly.TC())}) &, {node.index + 1}]"
            case Quantity():
                indices = chain(*node.index) if isinstance(node.index, Tuple) else [node.index]
                return self._letter(node.args[0].name, [*indices, *node.arguments])
            case AppliedUndef():
                return self._letter(kind, node.args)
            case Function() if kind == "binomial":
                return self._binomial(*node.args)
            case Function() if kind == "qbinomial":
                return self._q_binomial(*node.args)
            case Function() if kind == "qnumber":
                return self._q_binomial(node.args[0], S.One, node.args[1])
        if (head := _FUNCTIONS.get(kind.lower())) is None:
            raise InputError(f"{brief(node)} has no form in Mathematica; only exact formulas are written")
        return self._call(head, node.args) if head else f"({self._print(node.args[0])})"

    def _letter(self, name: str, arguments: Iterable[Basic]) -> str:
        """A function that the script leaves undefined."""
        if name not in self._letters:
            self._letters[name] = self.new_name(name)
        return self._call(self._letters[name], arguments)

    def _power(self, base: Expr, exponent: Expr) -> str:
        """0^0 is 1 here and indeterminate there, which matters where an index can annul the base."""
        if exponent in (S.Half, -S.Half):
            return "1/" * bool(exponent < 0) + self._call("Sqrt", [base])
        low, high = (self.parenthesize(x, PRECEDENCE["Pow"]) for x in (base, exponent))
        if exponent == -1:
            return f"1/{low}"
        may_vanish = base.is_zero or (base.is_zero is None and any(x.is_integer for x in base.free_symbols))
        if may_vanish and exponent.is_zero is None:
            return self._cases([("1", Eq(exponent, 0, evaluate=False))], f"{low}^{high}")
        return f"{low}^{high}"

    def _binomial(self, n: Expr, k: Expr) -> str:
        """Binomial[n, k] is not 0 for integers k <= n < 0."""
        usual = self._call("Binomial", (n, k))
        return usual if self._is_count(n) or self._is_count(k) else self._cases([("0", k < 0)], usual)

    def _q_binomial(self, n: Expr, k: Expr, q: Expr) -> str:
        """QBinomial is relied on only for 0 <= k <= n."""
        from_zero, is_inside, is_usual = (self._is_count(x) or x >= 0 for x in (k, n - k, n))
        cases = [
            (self._call("QBinomial", (n, k, q)), sympy.And(from_zero, is_inside)),
            ("0", sympy.Or(sympy.Not(from_zero), is_usual)),
        ]
        return self._cases(cases, f"({self._print(qrf(q ** (n - k + 1), q, k) / qrf(q, q, k))})")

    def _ranged(self, head: str, term: Expr, spans: Iterable[tuple[Expr, ...]]) -> str:
        """Sum gives its index a value everywhere, so Module keeps it apart from a caller's own letters."""
        *inner, (index, first, last) = spans
        ends, outer = self.stringify((first, last), ", "), (self._bound, self._counting, self._taken)
        self._taken = set(self._taken)
        name = self.new_name(index.name)
        self._counting = self._counting | {index} if self._is_count(first) else self._counting - {index}
        self._bound = self._bound | {index: name}
        body = self._ranged(head, term, inner) if inner else self._print(term)
        self._bound, self._counting, self._taken = *outer[:2], outer[2] | set(self._letters.values())
        return f"Module[{{{name}}}, {head}[{body}, {{{name}, {ends}}}]]"

    def _last(self, series: TerminatingSeries) -> Expr:
        """The last index. HypergeometricPFQ would cancel -n against a lower parameter, and run on."""
        if series.last is not S.Infinity:
            return series.last
        ends = [-p for p in series.upper]
        if isinstance(series, qhyper):
            logs = (expand_log(-log(p) / log(series.base), force=True) for p in series.upper if p != 0)
            ends = list(map(sympy.cancel, logs))
        guarded = [
            Piecewise((x, self._is_count(x) or x >= 0), (S.Infinity, True)) for x in ends if x.is_integer
        ]
        return Min(*guarded, evaluate=False) if guarded else S.Infinity
