"""A family as its author states it: formulas for a matrix or a chain, and perhaps claims about it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property, lru_cache

from sympy import Expr, Rational, S, Symbol

from symcradle.errors import InputError, shorten
from symcradle.evaluation.flaws import NoValue
from symcradle.evaluation.points import Point, value
from symcradle.families.catalog import parities
from symcradle.language import tree
from symcradle.language.context import Context, Formula
from symcradle.language.from_sympy import tree_of
from symcradle.language.reading import read_expression
from symcradle.language.symbolic import spelled
from symcradle.language.tree import Add, Compare, Is, Name, Node, substituted
from symcradle.numbers.feasibility import never_positive, never_zero_or_positive
from symcradle.numbers.fields import normal_form
from symcradle.numbers.signs import sign
from symcradle.numbers.text import brief, plain
from symcradle.values import exact

INDEX = {"b": "n", "u": "n", "m": "i", "K": "i", "lambda": "n", "A": "n", "C": "n", "w": "n", "P": "n"}
ARGUMENT = "#x"  # that of P_n, which no parameter can be called
_ANY = "Omega_9"  # and what stands for it while it is read
COUNTERS = frozenset(("n", "i", "s", "N", "j"))
Values = tuple[tuple[str, Expr], ...]
Entries = tuple[Expr, ...]
_read = lru_cache(maxsize=32)(Context.read)
_PARITIES: dict[Node, str] = {Is(Name("N"), "odd"): "odd", Is(Name("N"), "even"): "even"}


@dataclass(frozen=True)
class Stated:
    """``lines`` are definitions in the formula grammar. ``values`` go before ``defaults``."""

    lines: tuple[str, ...]
    assume: tuple[str, ...] = ()
    defaults: Values = ()
    name: str = ""
    values: Values = ()
    held: tuple[str, ...] = ()  # parameters that stay symbols, whatever their values

    def __getstate__(self) -> dict[str, object]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @cached_property
    def context(self) -> Context:
        return _read(self.lines, self.assume)

    @cached_property
    def parities(self) -> tuple[str, ...]:
        said = {_PARITIES.get(each) for one in self.context.assumptions for each in one.conditions} - {None}
        if len(said) > 1:
            raise InputError("N cannot be assumed both odd and even")
        return tuple(word for word in ("odd", "even") if word in said or not said)

    @cached_property
    def readings(self) -> dict[str, "Reading"]:
        return {parity: Reading(self, parity) for parity in self.parities if self.lines}

    def at(self, N: int) -> "Reading":
        if (parity := "odd" if N % 2 else "even") not in self.readings:
            raise InputError(f"N = {N} is {parity}, but this family is for {self.parities[0]} N")
        return self.readings[parity]

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        trees = (each.unset[letter] for each in self.readings.values() for letter in each.given)
        return tuple(sorted(Add(tuple(trees)).names - COUNTERS - {ARGUMENT}))

    @cached_property
    def settings(self) -> dict[str, Expr]:
        """Each parameter with its value, which may be its own symbol."""
        found = {name: Symbol(name) for name in self.parameters} | dict(self.defaults) | dict(self.values)
        return found | {name: Symbol(name) for name in self.held}

    def with_parity(self, parity: str | None) -> "Stated":
        """The family for one parity of N, or as it is."""
        if parity and not set(parities(parity)) <= set(self.parities):
            raise InputError(f"parity = {parity} does not fit this family, which is for {self.parities[0]} N")
        return replace(self, assume=(*self.assume, f"N {parity}")) if parity else self

    def with_values(self, given: Mapping[str, object]) -> "Stated":
        """The family with these values, once all of it has been read and found admissible."""
        if options := sorted({"ends", "wall", "remove"} & set(given) - set(self.parameters)):
            raise InputError(f"for general N, {options[0]} is known only for the para-Racah family")
        if not self.lines:
            raise InputError("a family needs b_n and u_n, or else m_i and K_i")
        values = dict(self.values) | {name: exact(each, name) for name, each in given.items()}
        stated = replace(self, values=tuple(sorted(values.items())))
        for name, each in stated.settings.items():
            if name not in stated.parameters:
                known = ", ".join(stated.parameters) or "none"
                raise InputError(
                    f"{shorten(name)} is not a parameter of the family; its parameters are: {known}"
                )
            for symbol in sorted(map(str, each.free_symbols)):
                if symbol in COUNTERS - {"N"}:
                    raise InputError(f"{name} cannot contain {symbol}, which the formulas use as an index")
                if symbol != name and str(stated.settings.get(symbol, symbol)) != symbol:
                    raise InputError(f"{symbol} is set, so it cannot also be a symbol in the value of {name}")
        for reading in stated.readings.values():
            for letter, node in reading.unset.items():
                for name in sorted(node.names - {*COUNTERS, ARGUMENT, *stated.parameters}):
                    raise InputError(f"{letter} has {name}, which is not a parameter of the matrix")
            reading.require_admissible(stated.settings)
        return stated


@dataclass(frozen=True)
class Reading:
    """The letters of a family for one parity of N, each as a tree in its index, N, j and the parameters."""

    stated: Stated
    parity: str

    @cached_property
    def _context(self) -> Context:
        """A line that ends in a parity of N, or in the value of a parameter, applies only then."""
        values = dict(self.stated.defaults) | dict(self.stated.values)

        def is_met(condition: Node) -> bool | None:
            match condition:
                case Compare(left=Name(name=name), relation="=") if name not in COUNTERS:
                    typed = Context().meaning(tree.Statement((condition.right,))).shown[0]
                    return name in values and plain(values[name]) == plain(typed)
            return _PARITIES[condition] == self.parity if condition in _PARITIES else None

        def kept(statement: tree.Statement) -> tree.Statement:
            return replace(statement, conditions=tuple(x for x in statement.conditions if is_met(x) is None))

        whole = self.stated.context
        lets = (let for let in whole.lets if False not in map(is_met, let.statement.conditions))
        rules = (each for each in whole.assumptions if not set(each.conditions) <= set(_PARITIES))
        return replace(
            whole,
            lets=tuple(replace(let, statement=kept(let.statement)) for let in lets),
            assumptions=tuple(
                replace(each, conditions=tuple(x for x in each.conditions if x not in _PARITIES))
                for each in rules
            ),
        )

    @cached_property
    def _defined(self) -> tuple[str, ...]:
        found = {let.letter.name for let in self._context.lets if let.letter.indices}
        return tuple(name for name in INDEX if name in found)

    @cached_property
    def is_chain(self) -> bool:
        """Whether it is given by masses and springs. Beside b and u these are claims."""
        if not ({"b", "u"} <= set(self._defined) or {"m", "K"} <= set(self._defined) - {"b", "u"}):
            raise InputError(f"a family needs b_n and u_n, or else m_i and K_i, also for {self.parity} N")
        if len({"b", "u"} & set(self._defined)) == 1:
            raise InputError("b_n and u_n go together")
        return "b" not in self._defined

    @cached_property
    def given(self) -> frozenset[str]:
        """The letters that define it, and those that their formulas have."""
        pair = Add(tuple(map(Name, "mK" if self.is_chain else "bu")))
        lets, wanted = self._context.lets, set(pair.names)
        for _ in lets:
            used = (let.statement.whole for let in lets if let.letter.name in wanted and let.letter.indices)
            wanted |= {each.name for each in Add(tuple(used)).find(tree.Letter)}
        return frozenset({"b", "u", *wanted} & set(INDEX))

    @cached_property
    def unset(self) -> dict[str, Node]:
        """Each letter, with its parameters as they are written."""
        is_chain, found = self.is_chain, dict(_opened(self._context, self._defined)[1])
        if is_chain:
            n = Name("n")
            m, K = (lambda at, name=name: substituted(found[name], {"i": at}) for name in "mK")
            found |= {"b": (K(n) + K(n + 1)) / m(n), "u": K(n) * K(n) / m(n - 1) / m(n)}
        return found

    @cached_property
    def trees(self) -> dict[str, Node]:
        values = {name: tree_of(each) for name, each in self.stated.settings.items()}
        return {name: substituted(node, values) for name, node in self.unset.items()}

    @cached_property
    def rules(self) -> tuple[Compare, ...]:
        """The inequalities that the parameters are assumed to meet."""
        formula, rules = _opened(self._context, self._defined)[0], list[Compare]()
        for each in formula.conditions:
            if isinstance(each, Is) and each.word in ("index", "real"):
                continue
            is_rule = isinstance(each, Compare) and each.relation != "=" and not each.find(tree.Reference)
            if not is_rule or not frozenset() < each.names - {"N", "j"} <= set(self.stated.parameters):
                raise InputError(
                    f"cannot assume {shorten(spelled(each, formula.glossary))}: an assumption is the parity "
                    "of N, or an inequality among the parameters; give a value with --set"
                )
            rules += [each] if isinstance(each, Compare) else []
        return tuple(rules)

    def margins(self, at: Point) -> Iterator[tuple[Compare, Expr]]:
        """Each rule that can be tested there, and by how much it is met."""
        for rule in self.rules:
            if rule.names <= set(at):
                try:
                    gap = value(rule.left - rule.right, at)
                except NoValue:
                    gap = S.NegativeOne if rule.relation[0] == ">" else S.One
                yield rule, -gap if rule.relation[0] == "<" else gap

    def broken(self, at: Point) -> Compare | None:
        for rule, gap in self.margins(at):
            test = never_zero_or_positive if "=" in rule.relation else never_positive
            if sign(gap) == 0 if rule.relation == "!=" else test(gap):
                return rule
        return None

    def require_admissible(self, at: Point) -> None:
        if rule := self.broken(at):
            numbers = (f"{x} = {brief(at[x])}" for x in sorted(rule.names) if str(at[x]) != x)
            raise InputError(f"{', '.join(numbers) or 'every value'} is outside {spelled(rule)}")

    def entries(self, letter: str, at: Point) -> Entries:
        """A letter along its whole range, with u_0 = 0."""
        N, index, found = int(at["N"]), INDEX[letter], [S.Zero] * (letter == "u")
        for place in range(len(found), N + 1 + (letter == "K")):
            try:
                found.append(normal_form(value(self.unset[letter], {**at, index: Rational(place)})))
            except NoValue as reason:
                hint = "give that entry a case of its own, or keep to one parity of N"
                raise NoValue(f"{letter}_{place} has no value at N = {N}, as {reason}; {hint}") from None
        return tuple(found)


@lru_cache(maxsize=64)
def _opened(context: Context, names: tuple[str, ...]) -> tuple[Formula, dict[str, Node]]:
    """The letters, read together, and each with all its definitions written out."""
    texts = (f"{name}_{INDEX[name]}" + f"({_ANY})" * (name == "P") for name in names)
    formula = context.meaning(tree.Statement(tuple(read_expression(each).sides[0] for each in texts)))
    found = {}
    for name, side in zip(names, formula.sides, strict=True):
        node = found[name] = substituted(formula.glossary.opened(side), {_ANY: Name(ARGUMENT)})
        if node.find(tree.Reference):
            raise InputError(f"{name} needs formulas, and no letter that a recurrence defines")
        if stray := (node.names & {"n", "i", "s"}) - {INDEX[name]}:
            raise InputError(f"the index of {name} is {INDEX[name]}, so its formula cannot have {min(stray)}")
        for part in _deciding(node, COUNTERS):
            raise InputError(
                f"in {name}, {part} decides a case, a sign or a length; only the index, N and j may do that"
            )
    return formula, found


def _deciding(node: Node, counters: frozenset[str]) -> Iterator[str]:
    """The parameters on which a tree may fail to depend continuously."""
    match node:
        case tree.SumOrProduct():
            yield from sorted((node.first + node.last).names - counters)
            counters |= node.variable.names
        case (
            Compare() | Is() | tree.Call(function="Abs" | "floor" | "Min" | "Max" | "Mod" | "KroneckerDelta")
        ):
            yield from sorted(node.names - counters)
        case tree.Call(function="rf" | "qrf" | "binomial"):
            yield from sorted(node.arguments[-1].names - counters)
        case tree.Call(function="qbinomial" | "qnumber" | "qfactorial"):
            yield from sorted(Add(node.arguments[:-1]).names - counters)
        case tree.Pow():
            yield from sorted(node.exponent.names - counters)
    for part in node.parts:
        yield from _deciding(part, counters)
