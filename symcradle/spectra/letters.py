"""The letters of a family for ``check`` and ``derive``. One that it does not define must first be proved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from sympy import Symbol

from symcradle.families.stated import ARGUMENT, INDEX, Stated
from symcradle.language.glossary import Definition, Family, Head
from symcradle.language.tree import (
    ALWAYS,
    Cases,
    Compare,
    Is,
    Letter,
    Name,
    Node,
    Reference,
    Within,
    fresh,
    number,
    substituted,
)
from symcradle.spectra.formulas import MOVING, moving_tree, proved_tree


@dataclass(frozen=True)
class OwnLetters(Family):
    stated: Stated = Stated(())
    found: tuple[tuple[str, Node], ...] = ()  # the letters that have been proved so far

    @property
    def name(self) -> str:
        return self.stated.name or "that was given"

    @property
    def indices(self) -> tuple[str, ...]:
        return ("s",)

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.stated.parameters

    @property
    def least_size(self) -> int:
        return 1

    def heads(self, name: str) -> tuple[Head, ...]:
        hidden = frozenset(("N", *self.parameters))
        pattern = Letter(name, (Name("i"),), arguments=(Name("t"),))
        timed = Head(f"{name}(t)", pattern, ("i", "t"), pattern, hidden, frozenset("i"))
        if name == "U":
            pattern = Letter(name, (Name("n"), Name("i")))
            return (Head(name, pattern, ("n", "i"), pattern, hidden, frozenset("ni")),)
        if name not in INDEX:
            return (timed,) if name == "p" and name not in self.parameters else ()
        taken = {
            *self.parameters,
            *(str(x) for each in self.stated.settings.values() for x in each.free_symbols),
        }
        pattern = Letter(name, (Name(INDEX[name]),), arguments=(fresh(taken, "zyx"),) * (name == "P"))
        variables = tuple(each.name for each in pattern.find(Name))
        head = Head(name, pattern, variables, pattern, hidden, frozenset(variables[:1]))
        return (replace(head, shuns=frozenset("t") - taken), timed) if name == "P" else (head,)

    def concerned(self, letters: frozenset[str]) -> Family:
        return replace(self, found=tuple((x, self._body(x)) for x in sorted(letters & set(INDEX))))

    def _body(self, letter: str) -> Node:
        find = moving_tree if letter in MOVING else proved_tree
        first, *others = (find(self.stated, letter, each) for each in self.stated.parities)
        return first if others in ([], [first]) else Cases((first, *others), (Is(Name("N"), "odd"), ALWAYS))

    def definition(self, key: str) -> Definition:
        head = next(each for each in self.heads(key.partition("(")[0]) if each.key == key)
        indices, N = head.pattern.indices, Name("N")
        body = substituted(dict(self.found).get(key) or self._body(key), {ARGUMENT: Name(head.variables[-1])})
        body = Cases((number(0), body), (Compare(indices[0], "=", number(0)), ALWAYS)) if key == "u" else body
        exists = tuple(
            rule
            for x in indices
            for rule in (
                Is(x, "index"),
                Compare(x, ">=", number(0)),
                Compare(x, "<=", N + 1 if key == "K" else N),
            )
        )
        return Definition(
            head, Within(exists, body, f"the index of {key} runs from 0 to N{' + 1' * (key == 'K')}")
        )

    def settled(self, nodes: Sequence[Node], free: Mapping[str, Symbol]) -> Family:
        letters = {each.key for each in nodes if isinstance(each, Reference)} & {*INDEX, *MOVING}
        values = ((name, each) for name, each in self.stated.settings.items() if letters or name in free)
        is_tied = letters or ("N" in free and ("j" in free or len(self.stated.parities) == 1))
        return replace(
            self,
            values=tuple((Symbol(name), each) for name, each in values),
            parities=self.stated.parities if is_tied else (None,),
            letters=tuple(sorted(letters)),
        )
