"""A context gives a tree its meaning: definitions, which letters are integers, and assumptions."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import cast

from sympy import Expr, Symbol

from symcradle import symbols
from symcradle.language.classical import POLYNOMIALS
from symcradle.language.customs import constants_in, polynomials_in
from symcradle.language.definitions import Compiler, Let, lets_of
from symcradle.language.glossary import Family, Glossary
from symcradle.language.integers import Ranging, counted, solutions
from symcradle.language.interpretation import Interpreter, numbers_in
from symcradle.language.linear_forms import LinearForm
from symcradle.language.reading import read_conditions, read_equation
from symcradle.language.source import Refusal, Source, refusing
from symcradle.language.symbolic import Symbolic, name_of
from symcradle.language.tree import (
    Add,
    Call,
    Compare,
    Is,
    Letter,
    Limit,
    Mul,
    Name,
    Node,
    Pow,
    Primed,
    Relation,
    Row,
    Statement,
    conjuncts,
    is_basic,
    is_calculus,
    substituted,
)
from symcradle.language.vocabulary import CALLS, COUNTS, INDICES, LETTER_NAMES, PARAMETERS

_MOST_RELATIONS = 3


@dataclass(frozen=True)
class Formula:
    """Sides and conditions in which each letter is a number or has a definition in the glossary."""

    sides: tuple[Node, ...]
    conditions: tuple[Node, ...]
    integers: frozenset[str]
    glossary: Glossary
    symbols: tuple[Symbol, ...] = ()  # the caller's own
    text: str = ""

    def symbol(self, name: str) -> Symbol:
        """The symbol by which results call a letter: one of ``symcradle.symbols`` where that fits."""
        is_index = name in self.integers
        usual = getattr(symbols, name) if name in symbols.__all__ else None
        if is_index and usual is not None and usual.is_integer:
            return usual
        own = next((each for each in self.symbols if name_of(each) == name), None)
        return own or (
            Symbol(name, integer=True)
            if is_index and usual is None and Is(Name(name), "index") in self.conditions
            else Symbol(name)
        )

    def symbolic(
        self,
        integers: frozenset[str] | None = None,
        others: Mapping[str, Symbol] | None = None,
        is_signed: bool = False,
    ) -> Symbolic:
        """``is_signed`` says that N > 0 and j >= 0, as SymPy will assume."""
        integers = self.integers if integers is None else integers
        table = {name: self.symbol(name) for name in (*integers, *map(name_of, self.symbols))} | dict(
            others or {}
        )
        unsigned = {
            name: Symbol(name, integer=True) for name in ("N", "j") if name in integers and not is_signed
        }
        signed = {symbol: table[name] for name, symbol in unsigned.items()}
        return Symbolic(table | unsigned, self.glossary, integers, signed=signed)

    @property
    def shown(self) -> tuple[Expr, ...]:
        return tuple(self.symbolic().expression(side, self.text) for side in self.sides)


@dataclass(frozen=True)
class Context:
    """What a formula may take for granted.

    >>> context = Context.read(let=["H_n = sum(1/k, k, 1, n)"], assume=["x > 0"])
    >>> sorted(context.meaning(read_equation("H_r = x")).integers & {"r", "x"})
    ['r']
    """

    lets: tuple[Let, ...] = ()
    assumptions: tuple[Statement, ...] = ()
    family: Family = Family()
    symbols: tuple[Symbol, ...] = ()
    words: frozenset[str] = frozenset()  # the names of several letters that it defines
    classical: frozenset[str] = frozenset(
        each.author for each in POLYNOMIALS.values()
    )  # known by their letters

    @staticmethod
    def read(
        let: str | Iterable[str | Statement] | None = None,
        assume: str | Iterable[str | Statement] | None = None,
        family: Family | None = None,
    ) -> "Context":
        definitions, assumptions = ([x] if isinstance(x, str) else list(x or ()) for x in (let, assume))
        texts = (each if isinstance(each, str) else each.text for each in definitions)
        starts = (re.match(r"\s*([A-Za-z]{3,})\s*[_(:=]", text) for text in texts)
        words = frozenset(each[1] for each in starts if each) - set(CALLS) - LETTER_NAMES
        lets = lets_of(
            [read_equation(Source(x, words=words)) if isinstance(x, str) else x for x in definitions]
        )
        said = tuple(
            read_conditions(Source(x, words=words)) if isinstance(x, str) else x for x in assumptions
        )
        return Context(tuple(lets), said, family or Family(), words=words)

    def source(self, text: str) -> Source:
        return Source(text, words=self.words)

    def lets_for(self, node: Node) -> list[Let]:
        """The equations for the letters of a tree, for the letters of those, and so on."""
        found: list[Let] = []
        nodes = [node]
        for each in nodes:
            names = {part.name for part in each.walk() if isinstance(part, Name | Letter)}
            names |= {name.replace("'", "") for name in names}
            new = [let for let in self.lets if let.letter.name in names and let not in found]
            found += new
            nodes += [let.statement.whole for let in new]
        return found

    def meaning(self, statement: Statement) -> Formula:
        customary = polynomials_in(self._written(statement), self.lets, self.family, self.classical)
        return replace(self, lets=(*self.lets, *customary))._meaning(statement)

    def _written(self, statement: Statement) -> Node:
        """The statement with the assumptions, and the definitions that they need."""
        whole = Add(tuple(each.whole for each in (statement, *self.assumptions)))
        return Add((*whole.terms, *(let.statement.whole for let in self.lets_for(whole))))

    def _meaning(self, statement: Statement) -> Formula:
        statements, written = (statement, *self.assumptions), self._written(statement)
        defined = {let.letter.name for let in self.lets if let.letter.indices}
        family = self.family.concerned(
            frozenset(each.name for each in written.find(Letter) if each.indices) - defined
        )
        known = frozenset((*family.parameters, *family.indices, *(INDICES if family.name else ())))
        everything = Add((written, *(let.statement.whole for let in self.lets)))
        with refusing(statement.text):
            plain = {let.letter.name for let in self.lets if not let.letter.indices}
            spellings = family.spellings(
                [each for each in written.walk() if getattr(each, "name", "") not in plain]
            )
            spellings = {name: each for name, each in spellings.items() if name not in plain}
            said = Add(tuple(x for each in statements for x in each.conditions))
            has_calculus = any(map(_is_written_calculus, written.walk()))
            constants = constants_in(
                written, has_calculus, {*plain, *said.names, *map(name_of, self.symbols)}
            )
            numbers = numbers_in(everything) | known | _lone_delta(everything)
            reader = Interpreter(numbers=numbers, spellings=spellings | constants, has_calculus=has_calculus)
            # An unused definition may have letters of the family, and must still be sound.
            glossary = replace(Compiler.of(self.lets, self.family, reader), family=family)
            reader = replace(reader, glossary=glossary)
            statement, sides = _with_substitutions(statement, reader)
            statements = (statement, *self.assumptions)
            _require_one_notation(Add(sides), statement.text)
        conditions: list[Node] = []
        own = (
            Add(sides).names
            | glossary.hidden(Add(sides))
            | (known - set(INDICES) | {"N"} if family.name else set())
        )
        for each in statements:
            with refusing(each.text):
                for condition in each.conditions:
                    conditions += _stated(reader(condition), glossary, own if each is statement else None)
        conditions += (
            each for used in glossary.used(Add((*sides, *conditions))) for each in used.assumptions
        )
        reals = frozenset(family.parameters).union(*(each.names for each in conditions if _says_real(each)))
        whole = Add((*sides, *conditions))
        is_finite = not any(map(is_calculus, glossary.reach(whole)))
        customary = PARAMETERS if is_finite else (whole.names | glossary.hidden(whole)) - COUNTS
        integers = counted(whole, glossary, customary).union(
            INDICES, family.indices, (name_of(x) for x in self.symbols if x.is_integer)
        )
        integers = _with_implied(integers - reals, conditions, reals)
        ranging = Ranging(glossary, integers, reals | (customary - integers))
        ranging.yielding = frozenset("abc") - reals if is_finite else frozenset()
        equations = [each for each in conditions if isinstance(each, Compare) and each.relation == "="]
        ranging.relations = equations[:_MOST_RELATIONS]
        with refusing(statement.text):
            sides, conditions = tuple(map(ranging, sides)), list(map(ranging, conditions))
        return Formula(
            sides,
            tuple(dict.fromkeys(conditions)),
            ranging.integers | ranging.needed,
            glossary,
            self.symbols,
            statement.text,
        )


def _is_written_calculus(node: Node) -> bool:
    return is_calculus(node) or isinstance(node, Primed) or (isinstance(node, Name) and node.name[-1] == "'")


def _with_substitutions(statement: Statement, read: Interpreter) -> tuple[Statement, tuple[Node, ...]]:
    """The statement without a condition such as R = sqrt(1 - t), and its sides with that put in."""
    has_limit = any(each.find(Limit) for each in statement.sides)
    sides, kept = Add(tuple(map(read.beside_limit if has_limit else read, statement.sides))), []
    for each in statement.conditions:
        meant = read(each) if isinstance(each, Compare) and each.relation == "=" else None
        match meant:
            case Compare(left=Name(name=name), right=value) if (
                name
                in sides.names - value.names - read.glossary.hidden(sides) - counted(sides, read.glossary)
                and not (LinearForm.of(value).is_linear or solutions(meant))
                and not any(name in x.names for x in statement.conditions if x is not each)
            ):
                sides = Add(substituted(sides, {name: value}).parts)
            case _:
                kept.append(each)
    return replace(statement, conditions=tuple(kept)), sides.terms


def _lone_delta(node: Node) -> frozenset[str]:
    """Notes whether Δ somewhere has nothing to act on."""
    acting = [
        factor.base if isinstance(factor, Pow) else factor
        for row in node.find(Row)
        for factor, joint in zip(row.factors, row.joints[1:], strict=False)
        if not joint
    ]
    return frozenset(
        {"lone Delta"} if node.find(Name).count(Name("Delta")) > acting.count(Name("Delta")) else ()
    )


def _require_one_notation(whole: Node, text: str) -> None:
    """Books on q-series write (a)_n for (a; q)_n, and (n)_q for a q-number."""

    def is_power(node: Node) -> bool:
        return isinstance(node, Pow) and node.base == Name("q") and bool(node.exponent.names)

    factors = (each for product in whole.find(Mul) for each in product.factors if isinstance(each, Add))
    if any(each.variable.name == "q" for each in whole.find(Limit)):  # what is outside it has no q
        whole = Add(tuple(each.term for each in whole.find(Limit)))
    has_powers = any(map(is_power, whole.walk()))
    is_sure = any(map(is_basic, whole.walk())) or any(is_power(x) for each in factors for x in each.walk())
    for each in (x for x in whole.find(Call) if x.function == "rf" and text[x.at : x.at + 1] in ("(", "\\")):
        if is_sure or (has_powers and "q" in each.names):
            raise Refusal(each, "beside powers of q, (x)_n is ambiguous; write (x; q)_n, [x]_q or rf(x, n)")


def _stated(condition: Node, glossary: Glossary, letters: frozenset[str] | None) -> list[Node]:
    """The parts of a condition. After a formula with ``letters``, an equation must bear on one of them."""
    parts = [_letter_first(glossary.opened(each)) for each in conjuncts(condition)]
    for each in parts:
        if isinstance(each, Compare) and each.relation == "=" and getattr(each.left, "function", "") != "Mod":
            form = LinearForm.of(each.left - each.right)
            if not (form.is_linear or solutions(each)) or (letters is not None and not form.names & letters):
                raise Refusal(
                    condition,
                    "this is no linear relation among the letters of the formula, nor one like a q = q^{-N}; "
                    "give one equation at a time, or define a letter with --let",
                )
    return parts


def _mirrored(comparison: Compare) -> Compare:
    relation = cast(Relation, comparison.relation.translate(str.maketrans("<>", "><")))
    return replace(comparison, left=comparison.right, relation=relation, right=comparison.left)


def _letter_first(condition: Node) -> Node:
    """A letter that stands alone in a comparison means the same on either side."""
    if (
        isinstance(condition, Compare)
        and isinstance(condition.right, Name)
        and not isinstance(condition.left, Name)
    ):
        return _mirrored(condition)
    return condition


def _says_real(condition: Node) -> bool:
    """x real, or x = 1/2."""
    if isinstance(condition, Compare) and condition.relation == "=" and isinstance(condition.left, Name):
        return condition.left.name not in INDICES and (LinearForm.of(condition.right).value or 0) % 1 != 0
    return isinstance(condition, Is) and condition.word == "real"


def _is_quotient(form: LinearForm, integers: frozenset[str]) -> bool:
    """Whether form = 0 gives a customary index as a quotient of others, as n = 2r + 1 does."""
    others = form.names - integers
    if len(others) != 1 or not others <= COUNTS:
        return False
    if not (form.is_linear and form.is_integral) or abs(form.slope(min(others))) == 1:
        return False
    return max(form.root(min(others)).slopes, default=0) > 0


def _with_implied(
    integers: frozenset[str], conditions: Sequence[Node], reals: frozenset[str]
) -> frozenset[str]:
    """The r of 0 <= r <= N and of n = 2r + 1 is an integer, unlike the x of 0 <= x <= 1 or 0 < x < n."""
    stated = [each for each in conditions if isinstance(each, Compare)]
    comparisons = [each for each in (*stated, *map(_mirrored, stated)) if isinstance(each.left, Name)]
    for each in (comparisons + stated) * 2:
        bounds = [other for other in comparisons if other.left == each.left and other.right.names <= integers]
        has_start = any(other.relation == ">=" and not other.right.names for other in bounds)
        if has_start and any(other.relation[0] == "<" and other.right.names for other in bounds):
            integers |= each.left.names - reals
        if each.relation == "=" and _is_quotient(LinearForm.excess(each), integers):
            integers |= each.names - reals
    return integers
