"""A claim as the head of a certificate: the keys that say what is proved."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property, partial

from sympy import Basic, Expr, Symbol

from symcradle.checker.identities import Json
from symcradle.checker.sums import BOUND
from symcradle.checker.terms import Term, parse
from symcradle.identities.claim import Claim
from symcradle.language import tree
from symcradle.language.from_sympy import tree_of
from symcradle.language.linear_forms import LinearForm
from symcradle.language.symbolic import Symbolic, name_of
from symcradle.language.tree import Node
from symcradle.prover.expressions import Scope, expression_of
from symcradle.prover.statement import Writer
from symcradle.symbols import j

Place = tuple[Basic, ...]  # conditions that together mark off a part of the range


class Statement(Writer):
    """The claim, less the places that are ``left_out`` and the zeros of the divisors that are ``nonzero``.

    ``symbols`` has the user's for each letter.
    """

    def __init__(self, claim: Claim, left_out: Iterable[Place] = (), nonzero: Iterable[Node] = ()):
        self.claim = claim
        self._solved = [(x, value) for x, value in claim.solved if LinearForm.of(tree_of(value)).is_linear]
        values = {x.name: v for x, v in claim.values if name_of(x) != str(v) or v.is_Dummy}
        values |= {name_of(x): v for x, v in claim.solved if (x, v) not in self._solved}
        integers = [*claim.indices[:1], j, *claim.indices[1:]] if claim.is_tied else claim.indices
        reals = [*claim.reals, *(symbol for symbol, _ in self._solved)]
        letters = {name_of(each): each for each in (*integers, *reals)}
        super().__init__(claim.glossary, {name: tree_of(value) for name, value in values.items()}, letters)
        self.symbols = {self.name(name): symbol for name, symbol in letters.items()}
        conditions = [*map(self.term, self._range()), *(self.term(x, frozenset()) for x in claim.conditions)]
        conditions = [part for each in conditions for part in each.split("and") if part.head != "True"]
        if formal := claim.formal and self.name(name_of(claim.formal)):
            conditions = [each for each in conditions if formal not in each.names]
        conditions += (Term("!=", self.term(each), Term(0)) for each in nonzero)
        conditions += (Term("not", self.place(each)) for each in left_out)
        self.head: Json = {
            "format": 2,
            "claim": str(self._equation()),
            "where": str(Term("and", *conditions) if conditions[1:] else next(iter(conditions), "True")),
            "integers": [self.name(name_of(each)) for each in integers],
            "reals": [self.name(name_of(each)) for each in reals if each != claim.formal],
            "definitions": self.definitions,
        } | ({"formal": formal} if formal else {})

    def add_index(self, name: str) -> None:
        """Give a reader a letter for the exponent of a formal variable, which the checker has named."""
        taken = {each.name for each in self.symbols.values()} | tree.Add(self.claim.sides).names
        taken |= {each.variable.name for each in tree.Add(self.claim.sides).find(tree.Binder)}
        index = self.symbols[name] = Symbol(tree.fresh(taken, "mlrs").name, integer=True)
        self._names[index.name] = name
        self.claim = replace(self.claim, indices=(*self.claim.indices, index))

    def _equation(self) -> Term:
        sides = [self.term(side, frozenset()) for side in self.claim.sides]
        return Term(" ".join("==" for _ in sides[1:]), *sides) if sides[1:] else Term("==", *sides, *sides)

    def place(self, conditions: Place) -> Term:
        return self.term(tree.Logic("and", tuple(map(tree_of, conditions))))

    def _range(self) -> Iterator[Node]:
        claim, (N, j) = self.claim, map(tree.Name, "Nj")
        if len(claim.parities) > 1:
            yield tree.Compare(j, "=", tree.Call("floor", (N / tree.number(2),)))
        elif claim.is_tied:
            yield tree.Compare(N, "=", (LinearForm.of(j) * 2 + (claim.parities == ("odd",))).node)
        yield from (_inequality(form, ">=") for form in claim.ranges)
        for rule in claim.admissible:
            if (form := LinearForm.of(tree_of(rule))).is_linear:
                yield _inequality(form, ">=" if rule in claim.weak else ">")
        yield from (tree.Compare(tree_of(symbol), "=", tree_of(value)) for symbol, value in self._solved)

    def is_given(self, condition: Node) -> bool:
        integers = self.claim.symbolic.integers
        if isinstance(condition, tree.Is):
            is_letter = isinstance(condition.subject, tree.Name)
            return condition.word == "index" and is_letter and condition.names <= integers
        forms = LinearForm.bounds(condition, integers) if isinstance(condition, tree.Compare) else ()
        return bool(forms) and set(forms) <= set(self.claim.ranges)

    @cached_property
    def scope(self) -> Scope:
        """For a reader: the letters, those that are defined, and a fresh one for the variable of each sum."""
        scope = self.symbols | {name: partial(self._letter, key) for name, key in self.keys.items()}
        taken = {each.name for each in self.symbols.values()}
        for name in BOUND:
            taken.add((k := tree.fresh(taken)).name)
            scope[name] = Symbol(k.name, integer=True)
        return scope

    def expression(self, term: Term | str, meanings: Scope | None = None) -> Expr:
        """A term in the user's symbols. ``meanings`` are those of the variables of a case."""
        return expression_of(parse(term), {**self.scope, **(meanings or {})})

    def _letter(self, key: str, *arguments: Expr) -> Expr:
        head = self.glossary.head(key)
        symbols = dict(zip(head.variables, arguments, strict=False))
        return Symbolic(symbols, self.glossary).expression(head.shown)


def _inequality(form: LinearForm, relation: tree.Relation) -> Node:
    """form >= 0, with each term on the side where it is positive."""
    above = sum((LinearForm.of(part) * slope for part, slope in form.terms if slope > 0), LinearForm())
    return tree.Compare(above.node, relation, (above - form).node)
