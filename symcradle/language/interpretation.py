"""Give a tree its meaning: tell calls from products, and tie each letter to its definition."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from symcradle import symbols
from symcradle.errors import InputError
from symcradle.language import ambiguity, differences, ellipses
from symcradle.language.binders import written_term
from symcradle.language.ellipses import Factor
from symcradle.language.glossary import Glossary
from symcradle.language.integers import counted, end_at
from symcradle.language.linear_forms import LinearForm
from symcradle.language.source import Refusal
from symcradle.language.symbolic import spelled
from symcradle.language.tree import (
    ALWAYS,
    EULER,
    INFINITY,
    ONE,
    OPEN,
    PI,
    ZERO,
    Add,
    Binder,
    Bracket,
    Call,
    Cases,
    Compare,
    Derivative,
    Dots,
    Integral,
    Is,
    Letter,
    Limit,
    Mul,
    Name,
    Node,
    Number,
    Pow,
    Primed,
    Reference,
    Row,
    SumOrProduct,
    Within,
    fresh,
    number,
    power,
    substituted,
    whole_number,
)
from symcradle.language.truncation import truncated
from symcradle.language.vocabulary import COUNTS

_FUNCTION_LETTERS = ("f", "g", "h", "delta", "zeta", "psi")


@dataclass(frozen=True)
class Interpreter:
    """``numbers`` are the letters that are known to be no functions; None if all are.

    If ``is_open``, a letter without a definition stays a ``Letter``.
    """

    glossary: Glossary = Glossary()
    numbers: frozenset[str] | None = None
    spellings: Mapping[str, Node] = field(default_factory=dict)
    bound: frozenset[str] = frozenset()
    is_open: bool = False
    has_calculus: bool = False

    def __call__(self, node: Node) -> Node:
        try:
            return self._meaning(node)
        except InputError as error:
            if type(error) is not InputError:
                raise
            raise Refusal(node, str(error)) from None

    def _meaning(self, node: Node) -> Node:
        match node:
            case Name():
                return self._name(node)
            case Letter():
                return self._letter(node)
            case Row():
                return self._row(node)
            case Bracket(items=(item,)):
                return self(item)
            case Bracket():
                raise Refusal(node.items[1], "a list stands where one value is needed; decimals take a point")
            case Dots():
                raise InputError(r"these dots leave terms to be guessed; write \sum or \prod")
            case Add() if {Dots(), -Dots()} & set(node.terms):
                terms = [Dots() if each in (Dots(), -Dots()) else self(each) for each in node.terms]
                return ellipses.filled_sum(terms, follows_minus=-Dots() in node.terms)
            case Pow():
                return replace(_power(self(node.base), self(node.exponent)), at=node.at)
            case Mul():
                return self._quotient(node.map(self))
            case SumOrProduct():
                return self._big(node)
            case Integral():
                x, term = self._under(node)
                return replace(
                    node, variable=x, first=self._end(node.first), last=self._end(node.last), term=term
                )
            case Limit():
                x, term = self._under(node)
                is_count = x.name in COUNTS | counted(term, self.glossary, term.names)
                is_discrete = is_count and node.point in (INFINITY, -INFINITY)
                if is_count and node.point == INFINITY:
                    opened = self.glossary.opened(term)
                    term = term if (large := _for_large(opened, x)) == opened else large
                return replace(
                    node, variable=x, point=self._end(node.point), term=term, is_discrete=is_discrete
                )
            case Derivative():
                return self._derivative(node)
            case Primed():
                return self._name(node.whole)
            case Call(function="oo"):
                raise InputError(r"\infty is not finite; it may only end a range, or be a limit or its point")
            case Call(function="qrf", arguments=(a, q, count)):
                return replace(
                    node, arguments=(self(a), self(q), count if count == INFINITY else self(count))
                )
            case Compare(relation="<" | ">") if (node.relation, node.right) in (
                ("<", INFINITY),
                (">", -INFINITY),
            ):
                return ALWAYS
            case Call(function="rf" | "binomial"):
                return _by_gamma(node.map(self))
            case Call(function="factorial2", arguments=(n,)):
                return _double_factorial(self(n))
            case Call(function="qnumber", arguments=(f, last)) if (
                last.names and last.names <= COUNTS
            ):  # a count is no base
                return truncated(self(f), self(last))
            case Compare(relation="=", right=Bracket(opener=r"\{") as listed):
                values = [each if each == Dots() else self(each) for each in listed.items]
                return ellipses.enumeration(self(node.left), values)
        return node.map(self)

    def beside_limit(self, node: Node) -> Node:
        """The value of a limit, which may be infinite, as a whole or in some of its cases."""
        if isinstance(node, Cases):
            values, conditions = map(self.beside_limit, node.values), map(self, node.conditions)
            return replace(node, values=tuple(values), conditions=tuple(conditions))
        return self._end(node)

    def _end(self, node: Node) -> Node:
        """An end of a range or the point of a limit, where alone ∞ may stand."""
        return node if node in (INFINITY, -INFINITY, OPEN) else self(node)

    def _under(self, node: Binder) -> tuple[Name, Node]:
        """The variable and the term, in which no definition hides that variable."""
        variable = self.spellings.get(node.variable.name, node.variable)
        if not isinstance(variable, Name) or variable.name == "pi":
            raise Refusal(node.variable, "this letter cannot be a variable")
        term = replace(self, bound=self.bound | variable.names)(node.term)
        if variable.name in self.glossary.hidden(term):
            term = self.glossary.opened(term)
        self.glossary.require_explicit(term, variable.names, "nothing can vary")
        return variable, term

    def _derivative(self, node: Derivative) -> Node:
        x, term = self._under(node)
        if isinstance(term, Name) and term != x and not self.is_open:
            raise InputError(f"{term.name} is no function of {x.name}; give it a definition with --let")
        return replace(node, variable=x, order=self(node.order), point=self(node.point), term=term)

    def _derived(self, letter: Letter, order: Node) -> Node:
        """P_n'(z) or f^{(k)}(z): the derivative in the first argument."""
        point, *others = letter.arguments
        x = fresh(letter.names | order.names | self.bound | self._hidden(letter.name), "xzuv")
        if isinstance(point, Name) and point.name not in Add(
            (*letter.indices, *letter.upper, *others, order)
        ).names | self._hidden(letter.name) | set(self.spellings):
            x = point
        term = replace(letter, arguments=(x, *others))
        return self._derivative(Derivative(x, order, point, term, at=letter.at))

    def _hidden(self, name: str) -> frozenset[str]:
        return frozenset[str]().union(*(head.hidden for head in self.glossary.heads(name)))

    def _bare_function(self, node: Name) -> Node | None:
        """In a differential equation y and y' are at their own variable, or at x, z or t."""
        name, order = node.name.replace("'", ""), node.name.count("'")
        heads = [each for each in self.glossary.heads(name) if each.pattern.shape[1:3] == (0, 0)]
        if len(heads) != 1 or (order and self.glossary.heads(node.name)) or not (order or heads[0].variables):
            return None
        variables = heads[0].variables or [each for each in "xzt" if each in heads[0].hidden][:1]
        if len(variables) != 1:
            return None
        x, term = Name(variables[0], at=node.at), replace(heads[0].pattern, at=node.at)
        return self._derivative(Derivative(x, number(order), x, term, at=node.at)) if order else self(term)

    def _quotient(self, node: Mul) -> Node:
        """x (x - 1) ... (x - k + 1)/k! has no value where its dots have none, although 1/k! is 0 there."""
        dots = [each for part in node.factors if isinstance(part, Mul) for each in part.factors]
        for each in dots:
            if isinstance(each, Within) and not Add(each.conditions).names & self.bound:
                return replace(each, value=node, at=node.at)
        return node

    def _big(self, node: SumOrProduct, is_divisor: bool = False) -> Node:
        variable = self.spellings.get(node.variable.name, node.variable)
        if not isinstance(variable, Name) or variable.name == "pi":
            raise Refusal(node.variable, "this letter cannot be an index")
        inner = replace(self, bound=self.bound | variable.names)
        first, last = (
            end_at(replace(end, left=variable, right=self(end.right)))
            if isinstance(end, Compare)
            else self._end(end)
            for end in (node.first, node.last)
        )
        found = replace(node, variable=variable, first=first, last=last, term=inner(node.term))
        written, meant = written_term(node), written_term(found)
        has_several = isinstance(written, Row) and len(written.factors) > 1 and isinstance(meant, Mul)
        if (
            (is_divisor or node.operator == "Product")
            and has_several
            and meant.parts[-1].names <= found.names
        ):
            raise Refusal(node, "it is unclear which factors this takes in; use parentheses")
        self.glossary.require_explicit(found.term, variable.names, "no sum or product runs over")
        is_fixed = node.first is node.last != OPEN  # as j is by i + j = n
        return substituted(found.term, {variable.name: LinearForm.of(first).node}) if is_fixed else found

    def _may_be_d(self) -> bool:
        return (self.has_calculus or "e" in self.spellings) and not self.glossary.heads("D")

    def _is_operator(self, factor: Node) -> bool:
        """Whether this is Δ, ∇, Δ_n or Δ^2. A Δ that stands for a number elsewhere is no operator."""
        core = factor.base if isinstance(factor, Pow) else factor
        if not isinstance(core, Name | Letter) or core.name not in ("Delta", "nabla") or self.numbers is None:
            return False
        return not (self.glossary.heads(core.name) or core.name in self.bound or "lone Delta" in self.numbers)

    # Letters

    def _name(self, node: Name) -> Node:
        name, heads = node.name, self.glossary.heads(node.name)
        if name in self.spellings and not any(not head.pattern.indices for head in heads):
            return replace(self.spellings[name], at=node.at)
        if name in self.bound:
            return node
        if self.has_calculus and (found := self._bare_function(node)):
            return found
        if any(not head.pattern.indices and not head.pattern.upper for head in heads):
            return self._letter(Letter(name, at=node.at))
        if name == "pi":
            return PI
        if node.typed and name not in symbols.__all__ and not self.is_open:
            if digits := re.fullmatch(r"([A-Za-z]+)([0-9]+)", name):
                raise InputError(
                    f"{name} is ambiguous; write {digits[1]}_{digits[2]} or {digits[1]}*{digits[2]}"
                )
            if not name.isalpha() or name == "nabla":
                raise InputError(
                    f"{node.typed} has no definition; give it one with --let, or use a plain letter"
                )
        return node

    def _letter(self, node: Letter) -> Node:
        heads, apart = self.glossary.heads(node.name), spread(node)
        fitting = [
            (head, each)
            for each in dict.fromkeys((node, apart))
            for head in heads
            if head.pattern.shape == each.shape
        ]
        if len(apart.indices) > len(node.indices) and all(isinstance(each, Name) for each in apart.indices):
            is_sure = all(each is apart or self.glossary.is_own(head.key) for head, each in fitting)
            is_sure &= len({each for _, each in fitting}) < 2
            if not is_sure and not self.is_open:
                raise Refusal(
                    node.indices[0], "this looks like two indices; put * between them for a product"
                )
        for head, letter in fitting if not self.is_open or apart is node else ():
            found: dict[str, Node] = {}
            if head.admits(letter) and _matches(head.pattern, letter, head.variables, found):
                return Reference(head.key, tuple(self(found[name]) for name in head.variables), at=node.at)
        if apart.shape == ("delta", 2, 0, 0) and not fitting:
            return Call("KroneckerDelta", tuple(map(self, apart.indices)), at=node.at)
        if self.is_open:
            return (apart if all(isinstance(each, Name) for each in apart.indices[:1]) else node).map(self)
        if heads := tuple(head for head in heads if bool(head.pattern.indices) == bool(node.indices)):
            forms = " and ".join(spelled(head.shown) for head in heads)
            remedy = "; another form needs a definition of its own, with --let"
            raise InputError(f"{node.name} is defined only as {forms}{remedy}")
        if node.name in ("brack", "brace"):
            raise InputError(
                "this may be a Stirling number, which has no definition here; "
                r"a q-binomial needs its base, as in {n \brack k}_q"
            )
        if not node.indices:
            raise Refusal(
                node.upper[0].at - 2 if node.upper else node,
                ambiguity.UPPER if node.upper else f"{node.name} has no definition",
            )
        if (
            node.shape[1:] == (1, 0, 0)
            and node.name.isalpha()
            and 0 <= (index := _count(node.indices[0])) < 10**9
        ):
            return Name(f"{node.name}_{index}", at=node.at)
        raise InputError(f"{_shown(node)} has no definition; give it one with --let")

    # Products

    def _row(self, row: Row) -> Node:
        factors = differences.applied(self._factors(row), self._is_operator, self, self.glossary)
        for before, factor in zip(factors, factors[1:], strict=False):
            if before.joint == "/" and not factor.joint:
                raise Refusal(factor.written, "a/b c is ambiguous; write a/(b*c) or (a/b)*c")
        if Dots() in (factor.value for factor in factors):
            return ellipses.filled_product(factors)
        values = tuple(power(value, number(-1)) if joint == "/" else value for joint, value, _ in factors)
        return values[0] if len(values) == 1 else Mul(values, at=row.at)

    def _factors(self, row: Row) -> list[Factor]:
        """The factors in turn, where a letter and its arguments make one."""
        found, waiting = [], list(zip(row.joints, row.factors, strict=True))[::-1]
        while waiting:
            joint, factor = waiting.pop()
            following = waiting[-1][1] if waiting and not waiting[-1][0] else None
            if (
                following
                and (factor.base if isinstance(factor, Pow) else factor) == Name("D")
                and self._may_be_d()
            ):
                raise Refusal(factor, r"D may be a derivative or a number; write \frac{d}{dx}, D_x or D*")
            if isinstance(factor, Dots) or (following and self._is_operator(factor)):
                value = factor
            elif isinstance(factor, SumOrProduct):
                value = self._big(factor, is_divisor=joint == "/")
            elif following and (call := self._call(factor, following)):
                value, factor = call, Bracket((factor, waiting.pop()[1]), at=factor.at)
            else:
                value = self(factor)
            found.append(Factor(joint, value, factor))
        return found

    def _call(self, factor: Node, following: Node) -> Node | None:
        """The value of a letter at the bracket that follows it, or None if they make a product."""
        letter, (bracket, finished) = applicand(factor), _peeled(following)
        if letter is None or bracket is None:
            return None
        if isinstance(factor, Primed):
            if self.glossary.heads(factor.whole.name) and not letter.indices:
                return self._call(factor.whole, following)
            if not (self.is_open or self.glossary.heads(letter.name)):
                raise Refusal(factor, f"{_shown(letter)} has no definition; give it one with --let")
            return finished(
                self._derived(replace(letter, arguments=bracket.items), number(factor.order)), self
            )
        is_bound = letter.shape[1:] == (0, 0, 0) and letter.name in self.bound
        shapes = {head.pattern.shape for head in self.glossary.heads(letter.name) if not is_bound}
        is_order = letter.shape[1:3] == (0, 1) and letter.upper[0].names <= COUNTS and factor is letter
        if is_order and shapes == {(letter.name, 0, 0, len(bracket.items))}:
            return finished(
                self._derived(replace(letter, upper=(), arguments=bracket.items), letter.upper[0]), self
            )
        if isinstance(factor, Pow) and (letter.name, len(letter.indices), 1, len(bracket.items)) in shapes:
            if any(shape[:3] == letter.shape[:3] for shape in shapes):
                raise Refusal(
                    factor.exponent, "this may be a power or a parameter; write P_n(x)^a or P_n^{(a)}(x)"
                )
            letter = factor = replace(letter, upper=(factor.exponent,))
        counts = {shape[3] for shape in shapes if shape[:3] in (letter.shape[:3], spread(letter).shape[:3])}
        doubt = None if counts - {0} else self._doubt(letter, factor, bracket, bool(counts) or is_bound)
        if not (counts - {0} or doubt):
            return None
        if doubt and not self.is_open:
            if not counts and letter.indices and _count(letter.indices[0]) < 0:
                self(letter)
            raise Refusal(letter, doubt)
        value = self(replace(letter, arguments=bracket.items))
        if isinstance(factor, Pow):
            if (whole_number(factor.exponent) or 0) < 1:
                raise Refusal(
                    factor.exponent, "only a positive whole power can stand on the name of a function"
                )
            value = Pow(value, factor.exponent, at=value.at)
        return finished(value, self)

    def _doubt(self, letter: Letter, factor: Node, bracket: Bracket, is_number: bool) -> str | None:
        """Why a letter that takes no arguments by definition may be meant as a function all the same."""
        if isinstance(factor, Pow) and not isinstance(factor.exponent, Number):
            return None
        name = plain_name(letter)
        is_lone = len(bracket.items) > 1 or isinstance(bracket.items[0], Name | Number)
        is_usual = letter.name in _FUNCTION_LETTERS and not letter.indices and name not in bracket.names
        is_known = is_number or self.numbers is None or name in (*self.numbers, *self.spellings, "pi")
        is_known |= spread(letter).shape == ("delta", 2, 0, 0)
        if is_lone or (is_usual and not is_number) or not is_known:
            shown = _shown(letter)
            return (
                f"{shown}(...) may be a function or a product; "
                f"define the function with --let, or write {shown}*(...)"
            )
        return None


def _for_large(node: Node, size: Name) -> Node:
    """The tree without those conditions of its letters, such as n <= N, that every large integer meets."""

    def is_met(condition: Node) -> bool:
        if isinstance(condition, Compare) and condition.relation[0] in "<>":
            return (form := LinearForm.excess(condition)).is_linear and form.slope(size.name) > 0
        return (
            isinstance(condition, Is) and condition.subject == size and condition.word in ("index", "integer")
        )

    if isinstance(node, Binder) and node.variable == size:
        return node
    node = node.map(lambda part: _for_large(part, size))
    if not isinstance(node, Within):
        return node
    kept = tuple(each for each in node.conditions if not is_met(each))
    return replace(node, conditions=kept) if kept else node.value


def _power(base: Node, exponent: Node) -> Node:
    return Call("exp", (exponent,)) if base == EULER else power(base, exponent)


def _by_gamma(node: Call) -> Node:
    """A Pochhammer symbol or a binomial whose count is a fraction, as a quotient of gamma functions."""
    x, k = node.arguments
    if (LinearForm.of(k).value or 0) % 1 == 0:
        return node
    above, *below = (
        Call("gamma", (z,)) for z in ((x + k, x) if node.function == "rf" else (x + 1, k + 1, x - k + 1))
    )
    return above / Mul(tuple(below))


def _double_factorial(n: Node) -> Node:
    """(2m)!! = 2^m m! and (2m - 1)!! = 2^m (1/2)_m."""
    half = number(Fraction(1, 2))

    def value(m: Node, is_odd: bool) -> Node:
        return Pow(number(2), m) * (Call("rf", (half, m)) if is_odd else Call("factorial", (m,)))

    for is_odd in (False, True):
        if (form := (LinearForm.of(n) + is_odd) * half.value).is_integral:
            return value(form.node, is_odd)
    m = Call("floor", ((n + ONE) * half,))
    return Cases((value(m, True), value(m, False)), (Is(n, "odd"), ALWAYS), at=n.at)


def applicand(factor: Node) -> Letter | None:
    """The letter that a bracket after this factor may belong to: f in f(x) and in f^2(x)."""
    core = factor.base if isinstance(factor, Pow) else factor.letter if isinstance(factor, Primed) else factor
    if isinstance(core, Name):
        return Letter(core.name, at=core.at)
    return core if isinstance(core, Letter) and not core.arguments else None


def plain_name(letter: Letter) -> str:
    """Its name as a symbol, such as x_1."""
    return letter.name + "".join(f"_{_count(index)}" for index in letter.indices)


def numbers_in(node: Node) -> frozenset[str]:
    """The letters that somewhere stand before no bracket, and so are no functions."""
    if isinstance(node, Row):
        found: set[str] = set()
        following = [
            each if not joint else ZERO for joint, each in zip(node.joints[1:], node.factors[1:], strict=True)
        ]
        for factor, after in zip(node.factors, [*following, ZERO], strict=True):
            letter = applicand(factor)
            is_power = isinstance(factor, Pow) and not isinstance(factor.exponent, Number)
            is_called = letter and not is_power and _peeled(after)[0]
            found.update(*map(numbers_in, letter.parts if letter and is_called else [factor]))
        return frozenset(found)
    own = {node.name} if isinstance(node, Name) else {plain_name(node)} if isinstance(node, Letter) else set()
    return frozenset(own.union(*map(numbers_in, node.parts)))


def _shown(letter: Letter) -> str:
    simple = tuple(
        each if isinstance(each, Name | Number) else Name("...") for each in spread(letter).indices
    )
    return spelled(Letter(letter.name, simple))


def _count(index: Node) -> int:
    return -1 if (value := whole_number(index)) is None else value


def _peeled(node: Node) -> tuple[Bracket | None, Callable[[Node, Interpreter], Node]]:
    """The bracket in (x), (x)^2 or (x)!, and the means to put a value in its place."""
    if isinstance(node, Pow) and node.base.at == node.at:
        bracket, finished = _peeled(node.base)
        return bracket, lambda value, read: _power(finished(value, read), read(node.exponent))
    if isinstance(node, Call) and node.function[:9] == "factorial" and node.arguments[0].at == node.at:
        bracket, inner = _peeled(node.arguments[0])
        if node.function == "factorial2":
            return bracket, lambda value, read: _double_factorial(inner(value, read))
        return bracket, lambda value, read: replace(node, arguments=(inner(value, read),))
    return node if isinstance(node, Bracket) else None, lambda value, _: value


def spread(letter: Letter) -> Letter:
    """A_{ik} and A_{n0} with two indices."""
    indices: Sequence[Node] = ()
    match letter.indices:
        case (Row(factors=factors, joints=joints),) if not any(joints):
            indices = factors if all(isinstance(each, Name | Number) for each in factors) else ()
        case (Name(name=name) as index,) if digit := re.fullmatch(r"([A-Za-z]+)([0-9])", name):
            indices = (Name(digit[1], at=index.at), number(int(digit[2])))
    return replace(letter, indices=tuple(indices)) if len(indices) > 1 else letter


def _bare(node: Node) -> Node:
    while isinstance(node, Bracket | Row) and len(node.parts) == 1:
        (node,) = node.parts
    return node


def _matches(pattern: Node, node: Node, variables: Sequence[str], found: dict[str, Node]) -> bool:
    pattern, node = _bare(pattern), _bare(node)
    if isinstance(pattern, Name) and pattern.name in variables:
        return found.setdefault(pattern.name, node) == node
    if isinstance(pattern, Pow) and isinstance(node, Pow) and pattern.exponent != node.exponent:
        form = LinearForm.of(pattern.exponent)  # q^{-x-1} is q^{-x} at x + 1
        if (
            form.is_linear
            and len(form.names) == 1
            and form.slopes[0] in (1, -1)
            and form.names <= set(variables)
        ):
            x = (node.exponent - number(form.constant)) * number(form.slopes[0])
            pattern, node = (
                Add((each.base, last)) for each, last in ((pattern, Name(min(form.names))), (node, x))
            )
    if not pattern.is_like(node):
        return False
    return all(_matches(*pair, variables, found) for pair in zip(pattern.parts, node.parts, strict=True))
