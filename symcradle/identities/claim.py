"""What a formula claims: which symbols are indices, over what range, and for which parameters."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from sympy import Expr, Symbol

from symcradle.errors import InputError
from symcradle.evaluation.calculus import Calculus
from symcradle.evaluation.points import Allowance, Evaluation, Point
from symcradle.identities.domains import Need, needs
from symcradle.language.context import Formula
from symcradle.language.from_sympy import tree_of
from symcradle.language.glossary import Family, Glossary, Values
from symcradle.language.integers import solutions
from symcradle.language.interpretation import Interpreter
from symcradle.language.linear_forms import LinearForm
from symcradle.language.symbolic import Symbolic, name_of
from symcradle.language.tree import (
    INFINITY,
    Add,
    Call,
    Compare,
    Is,
    Limit,
    Name,
    Node,
    Pow,
    Reference,
    Series,
    SumOrProduct,
    is_calculus,
    substituted,
)
from symcradle.numbers.polyhedra import Polyhedron

_MOST_SYMBOLS = 40
_ORDER = ("N", "j", "n", "i", "s", "k", "ell")
NOTHING_MEETS = "no values meet the assumptions and the ranges of the letters together"


@dataclass(frozen=True)
class Claim:
    """That ``sides`` are equal at all integer ``indices`` for which the ``ranges`` are >= 0.

    ``reals`` are the symbolic parameters, for which ``admissible`` are > 0, or >= 0 if they are ``weak``. The
    other ``conditions`` hold too. If ``parities`` is not (None,), then j is floor(N/2) and is no index.
    """

    sides: tuple[Node, ...]
    glossary: Glossary
    symbolic: Symbolic
    parities: tuple[str | None, ...]
    indices: tuple[Symbol, ...]
    reals: tuple[Symbol, ...]
    ranges: tuple[LinearForm, ...] = ()
    inferred: frozenset[LinearForm] = frozenset()  # the ranges that the user did not write
    inferred_bounds: bool = False  # so it is with some bounds on the parameters
    tentative: frozenset[LinearForm] = frozenset()  # those past which a term may simply drop out
    admissible: tuple[Expr, ...] = ()
    weak: frozenset[Expr] = frozenset()
    solved: Values = ()  # the letters that a side condition gives in terms of the others
    conditions: tuple[Node, ...] = ()
    left_out: tuple[
        LinearForm, ...
    ] = ()  # ends of the range, as forms that vanish there, where a side has no value
    is_strict: bool = False  # no point may be left out for want of a value
    formal: Symbol | None = None  # the sides are compared as formal power series in this letter
    is_lenient: bool = False  # a point is left out even if only one side has none

    @property
    def family(self) -> Family:
        return self.glossary.family

    @property
    def values(self) -> Values:
        """The family's parameters, each in the symbolic ones."""
        return self.family.values

    @property
    def is_tied(self) -> bool:
        """Whether j is floor(N/2)."""
        return self.parities != (None,)

    @property
    def sizes(self) -> frozenset[str]:
        """The letters that the family's chain is as long as."""
        return frozenset(("N", "j") if self.is_tied else ("N",) * bool(self.family.name))

    @cached_property
    def has_calculus(self) -> bool:
        return any(map(is_calculus, self.glossary.reach(Add((*self.sides, *self.conditions)))))

    @cached_property
    def is_endless(self) -> bool:
        """Whether it has a series or a product that does not end."""
        nodes = self.glossary.reach(Add(self.sides))
        return any(INFINITY in each.parts for each in nodes if isinstance(each, SumOrProduct | Series | Call))

    @cached_property
    def region(self) -> Polyhedron:
        """The inside of the linear bounds on the parameters."""
        rules = (LinearForm.of(tree_of(rule.expand())) for rule in self.admissible)
        return Polyhedron(is_real=True).where(*(form.row for form in rules if form.is_linear))

    def expression(self, node: Node) -> Expr:
        return self.symbolic.expression(node)

    def tree(self, expression: Expr) -> Node:
        """A formula in the claim's own symbols and letters."""
        return Interpreter(self.glossary).beside_limit(tree_of(expression))

    def at(
        self, point: Point, letters: dict[object, Expr] | None = None, allowance: Allowance | None = None
    ) -> Evaluation:
        """The evaluator where the indices, j and perhaps the symbolic parameters have these values."""
        symbolic = {name_of(each): each for each in self.reals}
        kind = Calculus if self.has_calculus else Evaluation
        return kind({**symbolic, **point}, self.glossary, self.solved, letters, allowance)

    def with_family(self, family: Family) -> "Claim":
        return replace(self, glossary=replace(self.glossary, family=family))

    def given(self, conditions: Iterable[Node], inferred: bool = False) -> "Claim":
        """The claim under further conditions. Each becomes a range or a bound on the parameters if it can."""
        claim, integers = self, self.symbolic.integers
        values = {symbol.name: tree_of(value) for symbol, value in self.values}
        for stated in conditions:
            condition = substituted(
                substituted(stated, values), {name_of(x): tree_of(v) for x, v in claim.solved}
            )
            word = (
                condition.word if isinstance(condition, Is) and isinstance(condition.subject, Name) else None
            )
            if word == "real" or (word in ("index", "integer") and condition.names <= integers):
                continue
            if not isinstance(condition, Compare) or condition.relation == "!=" or condition.find(Reference):
                claim = replace(claim, conditions=(*claim.conditions, condition))
            elif forms := LinearForm.bounds(condition, integers):
                ranges = tuple(dict.fromkeys((*claim.ranges, *forms)))
                claim = replace(
                    claim, ranges=ranges, inferred=claim.inferred | set(forms if inferred else ())
                )
            elif condition.relation == "=" and not condition.names <= integers:
                claim = claim._solving(condition)
            elif condition.names & integers or condition.relation == "=":
                claim = replace(claim, conditions=(*claim.conditions, condition))
            else:
                rule = self.expression(LinearForm.excess(condition).node)
                weak = claim.weak | ({rule} - set(claim.admissible) if "=" in condition.relation else set())
                weak = weak if "=" in condition.relation else weak - {rule}
                claim = replace(claim, admissible=tuple(dict.fromkeys((*claim.admissible, rule))), weak=weak)
        return claim

    def _solving(self, relation: Compare) -> "Claim":
        """A relation removes one parameter: that on its left if it stands alone, or else the last."""
        roots = solutions(relation)
        if not (free := [each for each in self.reals if name_of(each) in roots]):
            return replace(self, conditions=(*self.conditions, relation))
        symbol = next((each for each in free if Name(name_of(each)) == relation.left), free[-1])
        value = self.expression(roots[name_of(symbol)])
        claim = replace(
            self,
            reals=tuple(each for each in self.reals if each != symbol),
            solved=(*((other, old.xreplace({symbol: value})) for other, old in self.solved), (symbol, value)),
            admissible=(),
            weak=frozenset(),
            conditions=(),
        )
        bounds = (
            Compare(tree_of(rule), ">=" if rule in self.weak else ">", LinearForm().node)
            for rule in self.admissible
        )
        return claim.given((*bounds, *self.conditions))


def is_linear(value: Expr) -> bool:
    """Whether this is a sum of rational multiples of symbols and 1."""
    return all(term == 1 or term.is_Symbol for term in value.expand().as_coefficients_dict())


def claim_of(formula: Formula, mentioned: Iterable[Symbol] = ()) -> Claim:
    """Settle the parameters, and find the range of each index."""
    whole = Add((*formula.sides, *formula.conditions))
    names = whole.names | formula.glossary.hidden(whole)
    free = {name_of(each): each for each in mentioned} | {name: formula.symbol(name) for name in names}
    family = formula.glossary.family.settled(list(formula.glossary.reach(whole)), free)
    glossary, is_tied = replace(formula.glossary, family=family), family.parities != (None,)
    integers = formula.integers & set(free) | ({"N", "j"} if is_tied else set())
    stated = [
        each for each in formula.conditions if isinstance(each, Compare) and isinstance(each.left, Name)
    ]
    ranged = {name for each in stated for name in each.left.names}
    order = sorted(
        integers - ({"j"} if is_tied else set()),
        key=lambda s: (s != "N", s in ranged, (*_ORDER, s).index(s), s),
    )
    reals = _reals({name: each for name, each in free.items() if name not in integers}, family, integers)
    _require_no_capture(whole, glossary, is_tied, stated)
    if len(order) + len(reals) > _MOST_SYMBOLS:
        raise InputError(f"the formula has more than {_MOST_SYMBOLS} symbols")
    symbolic = formula.symbolic(integers, reals, is_signed=is_tied)
    claim = Claim(
        formula.sides,
        glossary,
        symbolic,
        family.parities,
        tuple(map(formula.symbol, order)),
        tuple(reals[name] for name in sorted(reals)),
    )
    signs = [x for each in claim.reals for x in (each, -each) if x.is_nonnegative]
    claim = replace(
        claim, admissible=(*family.admissible, *signs), weak=frozenset(x for x in signs if not x.is_positive)
    )
    claim = claim.given(formula.conditions)
    if claim.has_calculus:
        claim = replace(claim, sides=tuple(_from_within(side, claim) for side in claim.sides))
    started = {name for each in formula.conditions if _gives_start(each) for name in each.parts[0].names}
    own = {name_of(each): each for each in formula.symbols}
    starts = [_start(name, own.get(name), family, name in started) for name in order]
    return _within_domains(claim, [each for each in starts if each is not None])


def _from_within(node: Node, claim: Claim) -> Node:
    """A limit at an end of its letter's range, as q -> 1 is for 0 < q < 1, is taken from one side.

    So is one of a root or a logarithm that is real on one side alone.
    """
    node = node.map(lambda part: _from_within(part, claim))
    if (
        isinstance(node, Limit)
        and not node.side
        and (gap := LinearForm.of(node.variable - node.point)).is_linear
    ):
        low, high = claim.region.bounds(gap.row)
        roots = (x.base for x in node.term.find(Pow) if not _is_whole(x.exponent, claim.symbolic.integers))
        logarithms = (x.arguments[0] for x in node.term.find(Call) if x.function == "log")
        bases, name = map(LinearForm.of, (*roots, *logarithms)), node.variable.name
        ways = {x.slope(name) > 0 for x in bases if x.slope(name) and x == gap * x.slope(name)}
        side = "+" if low >= 0 or ways == {True} else "-" if high <= 0 or ways == {False} else ""
        return replace(node, side=side)
    return node


def _is_whole(exponent: Node, integers: frozenset[str]) -> bool:
    return exponent.names <= integers and LinearForm.of(exponent).is_integral


def _reals(free: Mapping[str, Symbol], family: Family, integers: frozenset[str]) -> dict[str, Symbol]:
    """The free real letters, with the symbols in the value of a parameter in place of that parameter."""
    values = {symbol.name: value for symbol, value in family.values}
    found = {name: each for name, each in free.items() if name not in values}
    for name, value in values.items():
        for symbol in sorted(value.free_symbols, key=str):
            if name_of(symbol) in integers or (symbol.name == "l" and "ell" in integers):
                raise InputError(f"{name} cannot contain {symbol.name}, which the formula uses itself")
            found[name_of(symbol)] = symbol
    return found


def _require_no_capture(whole: Node, glossary: Glossary, is_tied: bool, stated: Sequence[Compare]) -> None:
    """Refuse a sum over a symbol on which its term depends without naming it."""
    for big in (node for node in glossary.reach(whole) if isinstance(node, SumOrProduct)):
        inside = (big.term.names | glossary.hidden(big.term)) - big.variable.names
        has_letters = any(
            isinstance(each, Reference) and not glossary.is_own(each.key) for each in glossary.reach(big.term)
        )
        if is_tied and big.variable.name == "N" and "j" in inside:
            raise InputError("j belongs to one N, so no sum or product runs over N; use another letter")
        for symbol, value in glossary.family.values:
            if (has_letters or symbol.name in inside) and big.variable.name in map(
                name_of, value.free_symbols
            ):
                raise InputError(
                    f"{symbol} cannot contain {big.variable.name}, over which a sum or product runs"
                )
    for each in stated if is_tied else ():
        if each.left == Name("j") and each.relation == "<=" and "N" in each.right.names:
            raise InputError("j is floor(N/2) here, so it cannot run through a range; use i or n")
        if (
            each.left == Name("N")
            and each.relation == ">="
            and glossary.family.letters
            and (LinearForm.of(each.right).value or 0) < 1
            and not each.right.names
        ):
            raise InputError("the range of N starts below 1, but a chain has N >= 1")


def _gives_start(condition: Node) -> bool:
    """Whether an index need no longer start at 0: n >= -1, n = -1, n < 0, or n integer."""
    if isinstance(condition, Is) or not isinstance(condition.parts[:1] and condition.parts[0], Name):
        return isinstance(condition, Is) and condition.word == "integer"
    if not isinstance(condition, Compare) or condition.relation == "!=":
        return False
    end = LinearForm.of(condition.right).value
    return condition.relation[0] == ">" or (end is not None and end - (condition.relation == "<") < 0)


def _start(name: str, own: Symbol | None, family: Family, is_stated: bool) -> LinearForm | None:
    """An index without a first value starts at 0, or at 1 if it is a chain's N or its symbol excludes 0."""
    if own is not None and (
        own.is_nonpositive or own.is_even or own.is_odd or own.is_prime or own.is_composite
    ):
        raise InputError(
            f"the index {own} may be assumed integer, nonnegative or positive, and no more; "
            f"put -{own} or 2*{own} into the formula"
        )
    if is_stated and not (name == "N" and family.letters):
        return None
    return LinearForm.of(Name(name)) - max(
        family.least_size * (name == "N"), own is not None and own.is_zero is False
    )


def _within_domains(claim: Claim, starts: Sequence[LinearForm]) -> Claim:
    """Indices go as far as every letter and factorial has a value. An end that the user wrote stays."""
    integers, stated = claim.symbolic.integers, claim.ranges
    found = list(needs(Add(claim.sides), claim.glossary, integers))
    reals = frozenset(map(name_of, claim.reals))
    bounds = [
        each.condition
        for each in found
        if each.place != "case" and each.condition.names and each.condition.names <= reals
    ]
    pairs = [
        (form, each)
        for each in found
        if each.condition.names
        for form in LinearForm.bounds(each.condition, integers)
    ]
    mentioned = frozenset[str]().union(*(form.names for form in stated))
    bounded = frozenset[str]().union(*(form.names for form, need in pairs if need.place != "case"))

    def is_kept(form: LinearForm, need: Need) -> bool:
        names = form.names - claim.sizes
        if not names:  # a letter such as m_2 asks for a long enough chain; nothing may ask for a short one
            return (
                need.place == "plain" and not need.is_factorial and 2 * form.slope("N") + form.slope("j") > 0
            )
        if need.is_factorial and names <= mentioned:
            return False
        if (need.is_factorial and len(form.names) < 2) or (need.place == "case" and names <= bounded):
            return False
        is_fixed = any(form.slope(name) * other.slope(name) > 0 for other in stated for name in names)
        return bool(names - mentioned) or not is_fixed

    kept = [(form, need) for form, need in pairs if is_kept(form, need)]
    firm = {*starts, *(form for form, need in kept if not need.may_drop_out)}
    inferred = [*starts, *(form for form, _ in kept)]
    return replace(
        (narrowed := claim.given(bounds)),
        inferred_bounds=narrowed.admissible != claim.admissible,
        ranges=tuple(dict.fromkeys((*stated, *inferred))),
        inferred=frozenset(inferred) - set(stated),
        tentative=frozenset(inferred) - firm - set(stated),
    )
