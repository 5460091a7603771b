"""Turn the tree of formula.lark into SymPy, and note what SymPy's own cancelling would hide."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from lark import Tree
from sympy import (
    Basic,
    Expr,
    Mul,
    Piecewise,
    Product,
    RisingFactorial,
    S,
    Sum,
    Symbol,
    binomial,
    factorial,
    gamma,
)

from symcradle.bounds import require_within
from symcradle.errors import InputError
from symcradle.language import ambiguity, arithmetic, ellipses, functions, letters
from symcradle.language.conditions import Span, condition, limits
from symcradle.language.shielding import (
    Valued,
    is_nonzero_number,
    is_plain_number,
    ranging,
    shielded,
    unconditional,
)
from symcradle.language.source import Node, Refusal, Source, head, inside, kind, parts, with_signed_bodies
from symcradle.notation import Quantity
from symcradle.numbers.special import Pochhammer, TerminatingSeries

_FUNCTION_DEPTH = 4  # SymPy's time doubles with each function or root that it has to look through
_BIG = ("Sum", "Product")
_PARTIAL = (Quantity, RisingFactorial, factorial, gamma, TerminatingSeries)  # these may have no value


class Builder:
    """Reads nodes. A method ``_rule`` reads that rule of the grammar, given the node's children."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.bound: dict[str, Symbol] = {}
        self.symbols: set[Symbol] = set()
        self.divisors: list[Expr] = []
        self.depth = 0

    def value(self, node: Node) -> Expr:
        try:
            if kind(node) == "NUMBER":
                return arithmetic.number(str(node))
            if kind(node) == "NAME":
                return self.noted(self.letter(str(node)))
            if kind(node) in ("product", "fraction"):
                return arithmetic.multiply(self.factors(node))
            if kind(head(node)) in ("BIG", "PREFIX"):
                raise InputError("this has nothing to act on")
            if not hasattr(self, f"_{kind(node)}"):
                raise InputError("a value is needed here")
            return getattr(self, f"_{kind(node)}")(*parts(node))
        except InputError as error:
            raise Refusal(node, str(error)) from None

    def letter(self, name: str) -> Expr:
        value = letters.plain_letter(name, self.source.is_value)
        return self.bound.get(value.name, value) if value.is_Symbol else value

    def noted(self, value: Expr) -> Expr:
        if value.is_Symbol:
            self.symbols.add(value)
        elif isinstance(value, _PARTIAL) and not self.source.is_value:
            self.divisors.append(Valued(value))
        return value

    def apply(self, name: str, values: Sequence[Expr]) -> Expr:
        value = functions.apply(name, values)
        if name == "rf" and values[1].is_Integer and values[1] < 0:
            self.divisors.append(1 / value)
        if name in ("rf", "binomial") and _may_be_fractional(values[1]) and not self.source.is_value:
            self.divisors += map(Valued, _counted_by(name, value, shielded(values[1])))
        return self.noted(value)

    def power(self, base: Expr, exponent: Expr) -> Expr:
        if not self.source.is_value and base == Symbol("e") and not exponent.is_Rational:
            raise InputError("the exponential function is not read; for a symbol, use another letter than e")
        may_vanish = not (self.source.is_value or is_nonzero_number(base))
        if not exponent.is_Integer:
            base, exponent = shielded(base), shielded(exponent)
        value = arithmetic.power(base, exponent, len(self.source.text))
        if may_vanish and exponent.could_extract_minus_sign():
            self.divisors.append(base if is_plain_number(exponent) else base**-exponent)
        elif may_vanish and not is_plain_number(exponent) and not exponent.is_nonnegative:
            self.divisors.append(Valued(value))
        return value

    @contextmanager
    def deeper(self, levels: int = 1) -> Iterator[None]:
        """Count the nesting that brackets do not show."""
        self.depth += levels
        require_within("nesting", self.depth, "it")
        yield
        self.depth -= levels

    @contextmanager
    def scope(self, guard: Callable[[Expr], Expr], variable: Symbol | None = None) -> Iterator[None]:
        """Read the inside of a sum or a case. ``guard`` turns a divisor there into one that holds outside."""
        bound, symbols, known = self.bound, self.symbols, len(self.divisors)
        self.bound, self.symbols = bound | ({variable.name: variable} if variable else {}), set()
        with self.deeper():
            yield
        self.bound, self.symbols = bound, symbols | (self.symbols - {variable})
        self.divisors[known:] = map(guard, self.divisors[known:])

    def forget_kept(self, whole: Basic, since: int = 0) -> bool:
        """Stop asking for the values of the parts that ``whole`` still evaluates. True if there were any."""
        kept, before = set(unconditional(whole)), len(self.divisors)
        self.divisors[since:] = [
            each for each in self.divisors[since:] if not (isinstance(each, Valued) and each.args[0] in kept)
        ]
        return len(self.divisors) < before

    def over(self, name: str, span: Span, read: Callable[[], Expr]) -> Expr:
        """The sum or product of the term that ``read`` returns. It answers for the parts that it keeps."""
        known = len(self.divisors)
        with self.scope(lambda divisor: ranging(Product, divisor, span), span[0]):
            term = read()
            fixed = [each for each in self.divisors[known:] if _is_fixed_letter(each)]
            is_partial = self.forget_kept(term, known)
        value = _ranging(name, term, span)
        self.divisors += fixed + [Valued(value)] * is_partial
        if any(map(_may_be_fractional, span[1:])):
            self.divisors.append(Valued(value if isinstance(value, Sum | Product) else Sum(0, span)))
        return value

    # Sums and products

    def _terms(self, *items: Node) -> Expr:
        terms, sign, dangling = [], S.One, set[str]()
        for item in with_signed_bodies(items):
            if kind(item) == "SIGN":
                sign = -sign if item == "-" else sign
                continue
            if sign is not S.One:
                ambiguity.check_braces(item)
            terms.append(arithmetic.multiply([sign] * (sign is not S.One) + self.factors(item)))
            if dangling and dangling & {symbol.name for symbol in terms[-1].free_symbols} - set(self.bound):
                raise Refusal(
                    item, "this term has the index of the sum or product before it; use parentheses"
                )
            if kind(item) == "product":
                dangling |= {limits(self, big)[0].name for big in parts(item) if kind(head(big)) == "BIG"}
            sign = S.One
        return arithmetic.add(terms)

    def factors(self, node: Node) -> list[Expr]:
        """The factors of a node, kept apart so that SymPy does not multiply out the 2 in 1/(2*(c + 1))."""
        if kind(node) in ("bracket", "group") and inside(node) is not node:
            ambiguity.check_bracket(*parts(node))
            return self.factors(inside(node))
        if kind(node) == "fraction":
            command, top, bottom = parts(node)
            ambiguity.check_fraction(command, top, bottom, self.source)
            return self.factors(top) + self.inverted(self.factors(bottom), bottom)
        if kind(node) == "terms" and len(parts(node)) == 2 and kind(parts(node)[1]) != "group":
            return [S.NegativeOne if parts(node)[0] == "-" else S.One, *self.factors(parts(node)[1])]
        if kind(node) != "product":
            return [self.value(node)]
        ambiguity.check_product(parts(node), self.source)
        return [factor for group in self.run(parts(node)) for factor in group]

    def inverted(self, factors: list[Expr], place: Node) -> list[Expr]:
        try:
            return [self.power(factor, S.NegativeOne) for factor in factors]
        except InputError as error:
            raise Refusal(place, str(error)) from None

    def run(self, items: Sequence[Node]) -> Iterator[list[Expr]]:
        """The factors of each item of a product in turn."""
        kinds = [kind(head(item)) for item in items]
        if "DOTS" in kinds[: kinds.index("BIG") if "BIG" in kinds else None]:
            dots = kinds.index("DOTS")
            if {"OVER", "SIGN", "BIG", "PREFIX"} & set(kinds) or "DOTS" in kinds[dots + 1 :]:
                raise Refusal(items[dots], "it is unclear what these dots join; use parentheses")
            sides = (items[:dots], items[dots + 1 :])
            known = len(self.divisors)
            ends = [[self.value(x) for x in side if kind(x) != "TIMES"] for side in sides]
            found = ellipses.filled(*ends)
            # The run may be empty, and then the factors that mark its ends need not exist.
            marks = {Valued(x) for side in ends for x in side if x not in found}
            self.divisors[known:] = [each for each in self.divisors[known:] if each not in marks]
            self.divisors += [Valued(x) for x in found if isinstance(x, (Product, *_PARTIAL))]
            yield found
            return
        place, below, sign = 0, False, []
        while place < len(items):
            item, place = items[place], place + 1
            if kind(item) in ambiguity.OPERATORS:
                below, sign = below or kind(item) == "OVER", [S.NegativeOne] if item == "-" else []
                continue
            if kind(head(item)) == "BIG":
                found, place = [self.big(item, items[place:], below)], len(items)
            elif kind(head(item)) == "PREFIX":
                count = ambiguity.argument_length(item, items[place:])
                found, place = [self.prefixed(item, items[place : place + count])], place + count
            else:
                found = self.factors(item)
            yield sign + (self.inverted(found, item) if below else found)
            below, sign = False, []

    def big(self, operator: Node, body: Sequence[Node], below: bool) -> Expr:
        """A sum or product sign takes the rest of its term."""
        if not body or kind(body[0]) in ("TIMES", "OVER", "DOTS"):
            raise Refusal(operator, "this has nothing to act on")
        ambiguity.check_suffixes(head(operator), parts(operator)[1:], self.source)
        name, span = str(head(operator)), limits(self, operator)

        def term() -> Expr:
            groups = list(self.run(body))
            if (below or name == "Product") and len(groups) > 1:  # noqa: SIM102
                if not any(span[0] in factor.free_symbols for factor in groups[-1]):
                    raise Refusal(operator, "it is unclear which factors this takes in; use parentheses")
            return arithmetic.multiply([factor for group in groups for factor in group])

        return self.over(name, span, term)

    def prefixed(self, function: Node, argument: Sequence[Node]) -> Expr:
        """sin x, sin 2x and sin^2(x)."""
        node = argument[0] if len(argument) == 1 else Tree("product", list(argument))
        if kind(node) == "group" and kind(inside(node)) == "bracket":
            node = inside(node)
        value = self.function(str(head(function)), parts(node)[1:] if kind(node) == "bracket" else [node])
        if function is head(function):
            return value
        _, *suffixes = parts(function)
        ambiguity.check_suffixes(head(function), suffixes, self.source)
        exponent = self.exponent(suffixes[0]) if list(map(kind, suffixes)) == ["superscript"] else S.Zero
        if not (exponent.is_Integer and exponent > 0):
            raise Refusal(suffixes[0], "only a positive whole power can stand on the name of a function")
        return self.power(value, exponent)

    # Subscripts, powers and factorials

    def _suffixed(self, base: Node, *suffixes: Node) -> Expr:
        ambiguity.check_suffixes(base, suffixes, self.source)
        if [kind(suffix) for suffix in suffixes] == ["superscript"]:
            return self.raised(base, self.exponent(suffixes[0]))
        script = next((parts(suffix)[1] for suffix in suffixes if kind(suffix) == "subscript"), None)
        value = self.value(base) if script is None else self.subscripted(base, script)
        for suffix in suffixes:
            if kind(suffix) == "BANG":
                value = self.apply("factorial", [value])
            elif kind(suffix) == "superscript":
                value = self.power(value, self.exponent(suffix))
        return value

    def _tower(self, base: Node, *rest: Node) -> Expr:
        ambiguity.check_tower(base, rest[-1])
        with self.deeper():
            exponent = self.value(rest[-1])
        return self.raised(base, -exponent if rest[-2] == "-" else exponent)

    def raised(self, base: Node, exponent: Expr) -> Expr:
        with self.deeper(0 if exponent.is_Integer else _FUNCTION_DEPTH):
            return self.power(self.value(base), exponent)

    def exponent(self, superscript: Node) -> Expr:
        *marks, script = parts(superscript)
        return -self.value(script) if marks[-1] == "-" else self.value(script)

    def subscripted(self, base: Node, script: Node) -> Expr:
        if kind(base) == "group" and kind(inside(base)) == "NAME":
            base = inside(base)
        if kind(base) == "series":
            return self._series(*parts(base), end=inside(script))
        if kind(base) == "bracket" and parts(base)[0] == "(":
            count = self.value(script)
            return arithmetic.multiply([self.apply("rf", [self.value(x), count]) for x in parts(base)[1:]])
        if kind(base) != "NAME":
            raise Refusal(script, "only a letter or a Pochhammer symbol (x)_k takes a subscript")
        if self.source.is_value:
            if kind(inside(script)) not in ("NAME", "NUMBER") or not f"{base}{inside(script)}".isalnum():
                raise Refusal(script, "in a value, a subscript is one number or one name")
            return Symbol(f"{base}_{inside(script)}")
        if base == "delta" and len(pair := ambiguity.index_pair(script)) == 2:
            return self.function("KroneckerDelta", pair)
        if str(base).lstrip("~") in letters.QUANTITIES:
            ambiguity.check_index(script)
        elif kind(inside(script)) != "NUMBER":
            return letters.indexed_letter(str(base), S.NaN)
        return self.noted(letters.indexed_letter(str(base), self.value(script)))

    def _applied(self, letter: Node, mark: Node, script: Node, argument: Node) -> Expr:
        ambiguity.check_script(mark, script, self.source)
        ambiguity.check_index(script)
        return self.noted(letters.indexed_letter(str(letter), self.value(script), self.value(argument)))

    # Brackets and functions

    def _bracket(self, opener: Node, content: Node, *others: Node) -> Expr:
        if others:
            raise Refusal(others[0], "a list stands where one value is needed; decimals take a point")
        ambiguity.check_bracket(opener, content)
        return self.value(content)

    _group = _bracket

    def _call(self, name: Node, bracket: Node) -> Expr:
        return self.function(str(name), parts(bracket)[1:])

    def _fenced(self, name: Node, content: Node) -> Expr:
        return self.function(str(name), [content])

    def _binomial(self, command: Node, *arguments: Node) -> Expr:
        for argument in arguments if kind(command) == "BINOMIAL" else ():
            ambiguity.check_script(command, argument, self.source)
        return self.function("binomial", arguments)

    def _modulo(self, left: Node, operator: Node, right: Node) -> Expr:
        return self.function("Mod", [left, right])

    def _infix(self, opener: Node, top: Node, command: Node, bottom: Node) -> Expr:
        return self.value(Tree("fraction" if command == r"\over" else "binomial", [opener, top, bottom]))

    def _root(self, command: Node, *arguments: Node) -> Expr:
        *order, radicand = arguments
        ambiguity.check_script(command, radicand, self.source)
        exponent = self.power(self.value(inside(order[0])), S.NegativeOne) if order else S.Half
        return self.raised(radicand, exponent)

    def function(self, name: str, arguments: Sequence[Node]) -> Expr:
        if name in _BIG:
            return self.called_big(name, *arguments)
        if name == "Piecewise":
            if any(kind(pair) != "bracket" or len(parts(pair)) != 3 for pair in arguments):
                raise InputError("Piecewise takes pairs (value, condition)")
            return self.piecewise([parts(pair)[1:] for pair in arguments])
        with self.deeper(_FUNCTION_DEPTH):
            values = [self.value(argument) for argument in arguments]
        if name == "sqrt":
            functions.require_count(name, len(values), 1)
            return self.power(values[0], S.Half)
        if name == "Mod" and not is_nonzero_number(values[-1]):
            self.divisors.append(values[-1])
        return self.apply(name, values)

    def called_big(self, name: str, body: Node, *rest: Node) -> Expr:
        """sum(f, k, 0, n), or as SymPy prints it, Sum(f, (k, 0, n), ...) with the outermost range last."""
        ranges = [parts(each)[1:] for each in rest] if rest and kind(rest[0]) == "bracket" else [list(rest)]
        if any(len(each) != 3 or kind(each[0]) != "NAME" for each in ranges):
            raise InputError(f"write {name.lower()}(term, index, first, last)")
        variable, first, last = ranges[-1]
        span = (letters.bound_letter(str(variable)), *map(self.end, (first, last)))
        if len(ranges) > 1:
            return self.over(name, span, lambda: self.called_big(name, body, *rest[:-1]))
        return self.over(name, span, lambda: self.value(body))

    def end(self, node: Node) -> Expr:
        """One end of a range."""
        value = self.value(node)
        if value.is_number and not value.is_Integer:
            raise Refusal(node, "a range must end at whole numbers")
        return value

    def _cases(self, opener: Node, *cases: Node) -> Expr:
        return self.piecewise([parts(case) for case in cases])

    def piecewise(self, pairs: Sequence[Sequence[Node]]) -> Expr:
        require_within("nesting", len(pairs), "the number of cases")
        branches: list[tuple[Expr, Any]] = []
        is_partial = False
        for node, test in pairs:
            passed = [(S.One, earlier) for _, earlier in branches]
            with self.scope(lambda d, p=passed: Piecewise(*p, (d, True))):  # type: ignore[misc]
                holds = condition(self, test)
            known = len(self.divisors)
            with self.scope(lambda d, p=passed, h=holds: Piecewise(*p, (d, h), (1, True))):  # type: ignore[misc]
                branches.append((self.value(node), holds))
                is_partial |= self.forget_kept(branches[-1][0], known)
        if all(holds is S.false for _, holds in branches):
            raise InputError("none of these cases holds")
        value = Piecewise(*branches)
        if (is_partial or branches[-1][1] is not S.true) and not self.source.is_value:
            self.divisors.append(Valued(value))
        return value

    def _series(self, name: Node, *pieces: Node, end: Node | None = None) -> Expr:
        upper, lower = ([self.value(p) for p in parts(row)] for row in pieces[-3:-1])
        if f"{len(upper)}{len(lower)}" != name:
            raise InputError(f"this series has {len(upper)} upper and {len(lower)} lower parameters")
        if self.value(pieces[-1]) != 1:
            raise Refusal(pieces[-1], r"a series is read only at the argument 1; write others with \sum")
        if end is not None and (
            kind(end) != "relation" or kind(parts(end)[0]) != "NAME" or parts(end)[1:-1] != ["<="]
        ):
            raise Refusal(end, r"the end of a series is written _{k \le n}")
        last = None if end is None else self.value(parts(end)[-1])
        last = functions.series_end(upper, lower, last)
        value = TerminatingSeries(upper, lower, last)
        if value is S.One and (_may_be_fractional(last) or not last.is_nonnegative):
            self.noted(TerminatingSeries([1], [], last))
        # A lower parameter cancels against the same one above, and against an upper parameter of 0.
        self.divisors += [arithmetic.rising(p, last) for p in lower if p in upper or value is S.One]
        return self.noted(value)


def _ranging(name: str, term: Expr, span: Span) -> Expr:
    if name == "Product" and term.is_zero:  # SymPy takes this for 0 even where it is empty
        return Piecewise((0, span[1] <= span[2]), (1, True))
    return ranging(Sum if name == "Sum" else Product, term, span)


def _may_be_fractional(count: Expr) -> bool:
    return not shielded(count).is_integer


def _counted_by(name: str, value: Expr, count: Expr) -> list[Expr]:
    """What has a value only where a binomial or Pochhammer symbol has, given its lower entry or length."""
    if is_plain_number(count):  # SymPy has written it with gamma functions
        factors = (each.as_base_exp()[0] for each in Mul.make_args(value))
        return [each for each in factors if isinstance(each, _PARTIAL) and each.free_symbols]
    function = Pochhammer if name == "rf" else binomial
    kept = (each for each in Mul.make_args(value) if isinstance(each, function) and each.args[1] == count)
    return [next(kept, function(S.Half, count))]


def _is_fixed_letter(divisor: Expr) -> bool:
    """A letter such as m_2 asks for a long enough chain, in a sum as elsewhere."""
    return isinstance(divisor, Valued) and isinstance(divisor.args[0], Quantity) and not divisor.free_symbols
