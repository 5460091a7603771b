"""Turn the parse tree of formula.lark into the typed tree of a formula, as it was written."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction

from flint import fmpz
from lark import Token, Tree

from symcradle.errors import InputError
from symcradle.language import ambiguity, conditions, operators
from symcradle.language.binders import binder_of, written_term
from symcradle.language.classical import POLYNOMIALS
from symcradle.language.functions import FUNCTIONS
from symcradle.language.source import (
    Parsed,
    Refusal,
    Source,
    first_token,
    head,
    inside,
    kind,
    parts,
    start,
    with_signed_bodies,
)
from symcradle.language.tree import (
    ALWAYS,
    INFINITY,
    ONE,
    ZERO,
    Add,
    Bracket,
    Call,
    Cases,
    Derivative,
    Dots,
    Integral,
    Letter,
    Limit,
    Logic,
    Mul,
    Name,
    Node,
    Number,
    Pow,
    Primed,
    Row,
    Series,
    SumOrProduct,
    number,
    whole_number,
)
from symcradle.language.vocabulary import COUNTS
from symcradle.runtime.limits import require_within

_FUNCTION_DEPTH = 4  # SymPy's time doubles with each function or root that it has to look through
_HALF, _MINUS = number(Fraction(1, 2)), number(-1)
_LINES = (["rising"], ["falling"])  # over and under an exponent


def _stacked(node: Parsed, is_bracketed: bool = False) -> list[Parsed]:
    """The two entries of a binomial, in any of the ways in which one with a base is set."""
    first, *rest = parts(node) or [node]
    if r"\brace" in parts(node):
        return []
    if kind(node) == "binomial" or (kind(node) == "stack" and is_bracketed):
        return rest
    if kind(node) == "infix" and rest[1] != r"\over":
        return rest[::2] if is_bracketed or first != "{" or rest[1] != r"\atop" else []
    if kind(node) in ("bracket", "group") and len(rest) == 1:
        return _stacked(rest[0], is_bracketed or kind(node) == "bracket")
    return []


def _primed(factor: Node) -> Node:
    if not (isinstance(factor, Name | Letter) and (order := factor.name.count("'"))):
        return factor
    letter = replace(factor, name=factor.name.replace("'", ""))
    return Primed(letter, order, Name(factor.name, getattr(factor, "typed", factor.name), at=factor.at))


def decimal(text: str) -> Fraction:
    """A decimal, exactly."""
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, part = mantissa.partition(".")
    shift = (int(exponent or 0) if len(exponent) < 20 else 10**20) - len(part)
    require_within("digits", max(len(whole + part) + max(shift, 0), -shift), "this number")
    return int(fmpz(whole + part)) * Fraction(10) ** shift


class Builder:
    """A method ``_rule`` builds that rule of the grammar, given the children of its node."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.bound: frozenset[str] = frozenset()
        self.depth = 0

    def value(self, node: Parsed) -> Node:
        try:
            if kind(head(node)) in ("BIG", "PREFIX"):
                raise InputError("this has nothing to act on")
            if not hasattr(self, f"_{kind(node)}"):
                raise InputError("a value is needed here")
            found: Node = getattr(self, f"_{kind(node)}")(*(parts(node) or [node]))
        except InputError as error:
            raise Refusal(node, str(error)) from None
        return replace(found, at=start(node))

    def values(self, nodes: Sequence[Parsed]) -> tuple[Node, ...]:
        return tuple(self.value(node) for node in nodes if kind(node) != "SEMICOLON")

    @contextmanager
    def deeper(self, levels: int = 1, variable: Node | None = None) -> Iterator[None]:
        """Count the nesting that brackets do not show."""
        bound, self.bound = self.bound, self.bound | (variable.names if variable else set())
        self.depth += levels
        require_within("nesting", self.depth, "it")
        yield
        self.depth, self.bound = self.depth - levels, bound

    def _NUMBER(self, token: Token) -> Node:
        return Number(decimal(token))

    def _NAME(self, token: Token) -> Node:
        if token == "infty":
            return INFINITY
        if token == "partial":
            raise InputError(r"a derivative is written \frac{\partial}{\partial x} or \partial_x")
        return Name(str(token), self.source.text[token.start_pos : token.end_pos])

    def _DOTS(self, token: Token) -> Node:
        return Dots()

    _ELLIPSIS = _DOTS

    # Sums and products

    def _terms(self, *items: Parsed) -> Node:
        terms, is_negative, dangling = [], False, set[str]()
        for item in with_signed_bodies(items):
            if kind(item) == "SIGN":
                is_negative ^= item == "-"
                continue
            if is_negative:
                ambiguity.check_braces(item)
            term = self.value(item)
            if dangling & term.names - self.bound:
                raise Refusal(
                    item, "this term has the index of the sum, product or limit before it; use parentheses"
                )
            last = term
            while isinstance(last, Row) and isinstance(big := last.factors[-1], SumOrProduct | Limit):
                last = written_term(big) if isinstance(big, SumOrProduct) else big.term
                dangling |= (last.names - big.names) | big.variable.names if isinstance(last, Row) else set()
            terms.append(-term if is_negative else term)
            is_negative = False
        return Add(tuple(terms)) if len(terms) > 1 else terms[0]

    def _product(self, *items: Parsed) -> Node:
        ambiguity.check_product(items, self.source)
        return self.row(items)

    def row(self, items: Sequence[Parsed]) -> Row:
        factors: list[Node] = []
        joints, joint, place = [], "", 0
        while place < len(items):
            item, place = items[place], place + 1
            if kind(item) in ("TIMES", "OVER"):
                joint = "/" if kind(item) == "OVER" else "*"
                continue
            if kind(item) == "SIGN":
                factor: Node = number(-1 if item == "-" else 1)
            elif found := operators.differentiation(items[place - 1 :]):
                place += found.length - 1
                ends = [k for k in range(place, len(items)) if kind(items[k]) == "at"]
                end = place if found.operand else min(ends, default=len(items))
                factor, place = self.derivative(item, found, found.operand or items[place:end]), end
                if end in ends:
                    factor, place = self.at_point(factor, items[end]), end + 1
            elif kind(head(item)) == "BIG" and head(item) == "Integral":
                body, variable, count = operators.integrand(item, items[place:])
                factor, place = self.integral(item, variable, body), place + count
            elif kind(head(item)) == "BIG":
                factor, place = self.big(item, items[place:]), len(items)
            elif kind(head(item)) == "PREFIX":
                count = ambiguity.argument_length(item, items[place:])
                factor, place = (
                    self.prefixed(item, items[place : place + count], items[place + count :]),
                    place + count,
                )
            elif kind(item) == "call" and ambiguity.is_multiple_of_angle(
                parts(item)[0], parts(item)[1], items[place:]
            ):
                angle = Tree("product", [parts(item)[1], items[place]])
                factor, place = self.function(str(parts(item)[0]), [angle]), place + 1
            else:
                if kind(item) == "call":
                    ambiguity.check_angle(parts(item)[0], parts(item)[1], items[place:], self.source)
                factor = self.value(item)
                if kind(head(items[min(place, len(items) - 1)])) == "bracket" and place < len(items):
                    factor = _primed(factor)
            factors.append(replace(factor, at=start(item)))
            joints.append(joint)
            joint = (joint or "*") if kind(item) == "SIGN" else ""
        return Row(tuple(factors), tuple(joints), at=start(items[0]))

    def big(self, operator: Parsed, body: Sequence[Parsed]) -> Node:
        """A sum, product or limit sign takes the rest of its term."""
        if not body or kind(body[0]) in ("TIMES", "OVER", "DOTS"):
            raise Refusal(operator, "this has nothing to act on")
        ambiguity.check_suffixes(head(operator), parts(operator)[1:], self.source)
        if head(operator) == "Limit":
            letter, side, point = operators.approach(operator)
            with self.deeper(variable=(variable := self.name(letter))):
                return Limit(variable, self.value(point), self.row(body), side)
        binder = binder_of(self, operator, self.bound)
        with self.deeper(len(binder.ends), Add(tuple(binder.ends))):
            return binder.around(self.row(body))

    def name(self, letter: Parsed) -> Name:
        if not isinstance(found := self.value(letter), Name):
            raise Refusal(letter, "a letter is needed here")
        return found

    def integral(self, sign: Parsed, letter: Parsed, body: Sequence[Parsed]) -> Node:
        ambiguity.check_suffixes(head(sign), parts(sign)[1:], self.source)
        first, last = self.values(operators.integration_ends(sign))
        with self.deeper(variable=(variable := self.name(letter))):
            return Integral(variable, first, last, self.row(body) if body else ONE)

    def derivative(self, sign: Parsed, found: operators.Differentiation, body: Sequence[Parsed]) -> Node:
        """d/dx takes the rest of its term, where it may not be meant to take less."""
        if not body or kind(body[0]) in ("TIMES", "OVER", "DOTS"):
            raise Refusal(sign, "this derivative has nothing to act on")
        with self.deeper(len(found.steps)):
            term: Node = (row := self.row(body))
        for letter, order in reversed(found.steps):
            x = self.name(letter)
            if not found.operand:
                ambiguity.check_reach(sign, row, x)
            term = Derivative(x, ONE if order is None else self.value(order), x, term, at=start(sign))
        return term

    def at_point(self, derivative: Node, bar: Parsed) -> Node:
        """The |_{x=0} after a derivative."""
        pieces = parts(inside(parts(bar)[1]))
        if pieces[1:-1] != ["="] or derivative.parts[0] != self.value(pieces[0]):
            raise Refusal(bar, "this bar must give the variable of the derivative one value")
        return derivative.with_parts((*derivative.parts[:2], self.value(pieces[2]), derivative.parts[3]))

    def prefixed(self, function: Parsed, argument: Sequence[Parsed], following: Sequence[Parsed]) -> Node:
        """sin x, sin 2x and sin^2(x)."""
        node = argument[0] if len(argument) == 1 else Tree("product", list(argument))
        if kind(node) == "group" and kind(inside(node)) == "bracket":
            node = inside(node)
        if kind(node) == "bracket":
            ambiguity.check_angle(head(function), node, following, self.source)
        value = self.function(str(head(function)), parts(node)[1:] if kind(node) == "bracket" else [node])
        if function is head(function):
            return value
        _, *suffixes = parts(function)
        ambiguity.check_suffixes(head(function), suffixes, self.source)
        exponent = self.exponent(suffixes[0]) if list(map(kind, suffixes)) == ["superscript"] else _MINUS
        if (whole_number(exponent) or 0) < 1 and not exponent.names:
            raise Refusal(suffixes[0], "only a positive whole power can stand on the name of a function")
        return Pow(value, exponent)

    def _fraction(self, command: Parsed, top: Parsed, bottom: Parsed) -> Node:
        whole = Tree("fraction", [command, top, bottom])
        if found := operators.differentiation([whole]):
            return self.derivative(whole, found, found.operand)
        ambiguity.check_fraction(command, top, bottom, self.source)
        above, below = self.values((top, bottom))
        return Mul((above, Pow(below, _MINUS, at=below.at)))

    # Subscripts, powers and factorials

    def _suffixed(self, base: Parsed, *suffixes: Parsed) -> Node:
        if kind(base) == "group" and kind(inside(base)) == "bracket" and self.source.is_typeset:
            base = inside(base)
        if kind(suffixes[0]) == "LABEL" and str(suffixes[0])[0] == "'" and kind(inside(base)) != "NAME":
            if kind(base) == "group" and kind(inside(base)) == "suffixed":
                return self._suffixed(*parts(inside(base)), *suffixes)
            if kind(base) == "bracket" and len(suffixes) == 1:
                term = self.value(base)
                if len(names := term.names & {"x"} or term.names & {"z", "t"}) != 1:
                    raise Refusal(
                        suffixes[0], r"it is unclear in which letter this derivative is; write \frac{d}{dx}"
                    )
                return Derivative(Name(min(names)), number(len(str(suffixes[0]))), Name(min(names)), term)
        if labels := [each for each in suffixes if kind(each) == "LABEL"]:
            if not isinstance(letter := inside(base), Token) or kind(letter) != "NAME":
                raise Refusal(labels[0], "only a letter takes a word or a sign in its script")
            base = Token(
                "NAME",
                letter + "".join(sorted(map(str, labels))),
                start(letter),
                end_pos=first_token(labels[0]).end_pos,
            )
            suffixes = tuple(each for each in suffixes if kind(each) != "LABEL")
        ambiguity.check_suffixes(base, suffixes, self.source)
        scripts = {kind(suffix): parts(suffix)[-1] for suffix in suffixes if kind(suffix) != "BANG"}
        below, above = scripts.get("subscript"), scripts.get("superscript")
        is_letter = kind(base) in ("NAME", "group") and kind(inside(base)) == "NAME"
        upper = parts(inside(above))[1:] if is_letter and above and ambiguity.is_upper(above) else []
        if is_letter and (below or upper):
            indices = [] if below is None else parts(below)[1:] if kind(below) == "group" else [below]
            value: Node = Letter(str(inside(base)), self.values(indices), self.values(upper), at=start(base))
        else:
            with self.deeper(_FUNCTION_DEPTH * bool(above and kind(inside(above)) != "NUMBER")):
                value = self.value(base) if below is None else self.subscripted(base, below)
        for suffix in suffixes:
            if suffix == "!" and below and isinstance(value, Call) and value.function == "qnumber":
                value = replace(value, function="qfactorial")
            elif kind(suffix) == "BANG":
                value = Call("factorial" if suffix == "!" else "factorial2", (value,), at=value.at)
            elif kind(suffix) == "superscript" and (line := parts(inside(parts(suffix)[-1])))[:1] in _LINES:
                count = self.value(line[-1])
                first = value if line[0] == "rising" else Add((value, -count, ONE))
                value = Call("rf", (first, count), at=start(suffix))
            elif kind(suffix) == "superscript" and not upper:
                value = Pow(value, self.exponent(suffix), at=value.at)
        return value

    def _tower(self, base: Parsed, *rest: Parsed) -> Node:
        ambiguity.check_tower(base, rest[-1])
        with self.deeper():
            exponent = self.value(rest[-1])
        with self.deeper(0 if whole_number(exponent) is not None else _FUNCTION_DEPTH):
            return Pow(self.value(base), -exponent if rest[-2] == "-" else exponent)

    def exponent(self, superscript: Parsed) -> Node:
        *marks, script = parts(superscript)
        return -self.value(script) if marks[-1] == "-" else self.value(script)

    def subscripted(self, base: Parsed, script: Parsed) -> Node:
        if kind(base) == "series":
            end = inside(script)
            if kind(end) != "relation" or kind(parts(end)[0]) != "NAME" or parts(end)[1:-1] != ["<="]:
                raise Refusal(end, r"the end of a series is written _{k \le n}")
            return replace(self._series(*parts(base)), last=self.value(parts(end)[-1]), at=start(base))
        if entries := _stacked(base):
            return self.function("qbinomial", [*entries, script])
        if kind(base) == "bracket" and parts(base)[0] == "[" and len(parts(base)) == 2:
            return self.function("qnumber", [parts(base)[1], script])
        if kind(base) != "bracket" or parts(base)[0] != "(":
            raise Refusal(script, "only a letter or a Pochhammer symbol (x)_k takes a subscript")
        _, *items = parts(base)
        if "SEMICOLON" in map(kind, items[:-2]):
            raise Refusal(base, "a q-Pochhammer symbol is written (a, b; q)_n, with one semicolon")
        count, values = self.value(script), self.values(items)
        if "SEMICOLON" in map(kind, items):
            symbols = tuple(Call("qrf", (x, values[-1], count), at=start(base)) for x in values[:-1])
        else:
            symbols = tuple(Call("rf", (x, count), at=start(base)) for x in values)
        return symbols[0] if len(symbols) == 1 else Mul(symbols)

    # Brackets and functions

    def _bracket(self, opener: Parsed, *items: Parsed) -> Node:
        if len(items) == 1:
            if opener == "(" and kind(inside(items[0])) == "stack":
                return self.function("binomial", parts(inside(items[0]))[1:])
            if opener == "(" and kind(items[0]) == "infix" and parts(items[0])[2] == r"\atop":
                return self.function("binomial", parts(items[0])[1::2])
            if opener == "[" and kind(items[0]) in conditions.CLAUSES:  # Iverson's bracket
                return Bracket((Cases((ONE, ZERO), (conditions.condition(self, items[0]), ALWAYS)),))
            if opener == "[" and (entries := _stacked(inside(items[0]), True)):
                return self.two_rows(r"\brack", entries)
            ambiguity.check_bracket(opener, items[0])
        return Bracket(self.values(items), str(opener))

    def _group(self, opener: Parsed, content: Parsed, *others: Parsed) -> Node:
        if others:
            raise Refusal(others[0], "a list stands where one value is needed; decimals take a point")
        return self.value(content)

    def _stack(self, *pieces: Parsed) -> Node:
        raise InputError("two rows are read only in parentheses, as a binomial, or in a series")

    def _call(self, name: Parsed, bracket: Parsed) -> Node:
        return self.function(str(name), parts(bracket)[1:])

    def _fenced(self, name: Parsed, content: Parsed) -> Node:
        return self.function(str(name), [content])

    def _binomial(self, command: Parsed, *arguments: Parsed) -> Node:
        for argument in arguments:
            ambiguity.check_script(command, argument, self.source)
        if command in (r"\brack", r"\brace"):
            return self.two_rows(str(command), arguments)
        return self.function("binomial", arguments)

    def two_rows(self, command: str, entries: Sequence[Parsed]) -> Node:
        """In square brackets with no base, or in braces, they are a function that the text must define."""
        return Letter(command[1:], arguments=self.values(entries))

    def _modulo(self, left: Parsed, operator: Parsed, right: Parsed) -> Node:
        return self.function("Mod", [left, right])

    def _infix(self, opener: Parsed, top: Parsed, command: Parsed, bottom: Parsed) -> Node:
        if command == r"\over":
            quotient = self._fraction(opener, top, bottom)
            return quotient if opener == "{" else Bracket((quotient,))
        if (opener, command) in (("{", r"\brack"), ("{", r"\brace"), ("[", r"\atop")):
            return self.two_rows(r"\brace" if command == r"\brace" else r"\brack", (top, bottom))
        if command in (r"\brack", r"\brace"):
            return self._stack()
        if opener not in (("(",) if command == r"\atop" else ("(", "{")):
            return self._stack()
        return self.function("binomial", [top, bottom])

    def _root(self, command: Parsed, *arguments: Parsed) -> Node:
        if [command] in _LINES:
            raise InputError("a rising or falling power has nothing but its count in the exponent")
        *order, radicand = arguments
        ambiguity.check_script(command, radicand, self.source)
        with self.deeper(_FUNCTION_DEPTH):
            return Pow(self.value(radicand), Pow(self.value(inside(order[0])), _MINUS) if order else _HALF)

    def function(self, name: str, arguments: Sequence[Parsed]) -> Node:
        if "SEMICOLON" in map(kind, arguments):
            raise InputError(f"the arguments of {name} take commas between them")
        if name in ("Sum", "Product", "Integral"):
            return self.called_big(name, *arguments)
        if name in ("Limit", "Derivative"):
            return self.called_at_point(name, *arguments)
        if name == "Piecewise":
            if any(kind(pair) != "bracket" or len(parts(pair)) != 3 for pair in arguments):
                raise InputError("Piecewise takes pairs (value, condition)")
            return self.piecewise([parts(pair)[1:] for pair in arguments])
        if name in POLYNOMIALS:
            if len(arguments) != 2 + len(parameters := POLYNOMIALS[name].parameters):
                raise InputError(f"write {name}({', '.join(('n', *parameters, 'x'))})")
            n, *upper, x = self.values(arguments)
            return Letter(name, (n,), tuple(upper), (x,))
        if name not in FUNCTIONS:
            raise InputError(f"{name} cannot stand here")
        require_within("nesting", len(arguments), f"the number of arguments of {name}")
        if (count := FUNCTIONS[name].arity) and count != len(arguments):
            raise InputError(f"{name} takes {count} argument{'s' * (count > 1)}, not {len(arguments)}")
        with self.deeper(_FUNCTION_DEPTH):
            values = self.values(arguments)
        shorthand = FUNCTIONS[name].shorthand
        return shorthand(values[0]) if shorthand else Call(name, values)

    def called_big(self, name: str, body: Parsed, *rest: Parsed) -> Node:
        """sum(f, k, 0, n) or sum(f, k = 0..n), or SymPy's Sum(f, (k, 0, n), ...), outermost range last."""
        if list(map(kind, rest)) == ["relation", "DOTS", *map(kind, rest[2:3])] and parts(rest[0])[1:-1] == [
            "="
        ]:
            rest = (*parts(rest[0])[::2], *rest[2:])
        ranges = [parts(each)[1:] for each in rest] if rest and kind(rest[0]) == "bracket" else [list(rest)]
        if any(len(each) != 3 or kind(each[0]) != "NAME" for each in ranges):
            raise InputError(f"write {name.lower()}(term, index, first, last)")
        variable, first, last = self.values(ranges[-1])
        assert isinstance(variable, Name)
        with self.deeper(variable=variable):
            term = self.called_big(name, body, *rest[:-1]) if len(ranges) > 1 else self.value(body)
        if name == "Integral":
            return Integral(variable, first, last, Bracket((term,)))
        return SumOrProduct("Sum" if name == "Sum" else "Product", variable, first, last, Bracket((term,)))

    def called_at_point(self, name: str, body: Parsed, *rest: Parsed) -> Node:
        """limit(f, x, a), diff(f, x), and diff(f, x, n) or SymPy's Derivative(f, (x, n))."""
        rest = tuple(parts(rest[0])[1:]) if len(rest) == 1 and kind(rest[0]) == "bracket" else rest
        if len(rest) not in ((2,) if name == "Limit" else (1, 2)):
            raise InputError(
                "write limit(term, x, point)" if name == "Limit" else "write diff(term, x, order)"
            )
        x, last = self.name(rest[0]), self.value(rest[1]) if rest[1:] else ONE
        with self.deeper(variable=x if name == "Limit" else None):
            term = Bracket((self.value(body),))
        if name == "Derivative" and isinstance(last, Name) and last.name not in COUNTS:
            raise InputError("write diff(diff(term, x), y) for two variables, and n for an order")
        return Limit(x, last, term) if name == "Limit" else Derivative(x, last, x, term)

    def _cases(self, opener: Parsed, *cases: Parsed) -> Node:
        return self.piecewise([parts(case) for case in cases])

    def piecewise(self, pairs: Sequence[Sequence[Parsed]]) -> Node:
        require_within("nesting", len(pairs), "the number of cases")
        with self.deeper():
            values = self.values([pair[0] for pair in pairs])
            tests = (
                Logic("and", conditions.listed(self, said))
                if said[1:]
                else conditions.condition(self, said[0])
                for _, *said in pairs
            )
            return Cases(values, tuple(tests))

    def _series(self, name: Parsed, opener: Parsed, *pieces: Parsed) -> Series:
        with self.deeper(_FUNCTION_DEPTH):
            upper, lower, (*base, argument) = (self.values(parts(row)) for row in pieces[::2])
        return Series(upper, lower, argument, None, *base)
