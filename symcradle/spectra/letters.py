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
from symcradle.spectra.formulas import proved_tree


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
        if name not in INDEX:
            return ()
        taken = {
            *self.parameters,
            *(str(x) for each in self.stated.settings.values() for x in each.free_symbols),
        }
        pattern = Letter(name, (Name(INDEX[name]),), arguments=(fresh(taken, "zyx"),) * (name == "P"))
        variables = tuple(each.name for each in pattern.find(Name))
        return (
            Head(
                name,
                pattern,
                variables,
                pattern,
                frozenset(("N", *self.parameters)),
                frozenset(variables[:1]),
            ),
        )

    def concerned(self, letters: frozenset[str]) -> Family:
        return replace(self, found=tuple((x, self._body(x)) for x in sorted(letters & set(INDEX))))

    def _body(self, letter: str) -> Node:
        first, *others = (proved_tree(self.stated, letter, each) for each in self.stated.parities)
        return first if others in ([], [first]) else Cases((first, *others), (Is(Name("N"), "odd"), ALWAYS))

    def definition(self, key: str) -> Definition:
        (head,), index, N = self.heads(key), Name(INDEX[key]), Name("N")
        body = substituted(dict(self.found).get(key) or self._body(key), {ARGUMENT: Name(head.variables[-1])})
        body = Cases((number(0), body), (Compare(index, "=", number(0)), ALWAYS)) if key == "u" else body
        exists = (
            Is(index, "index"),
            Compare(index, ">=", number(0)),
            Compare(index, "<=", N + 1 if key == "K" else N),
        )
        return Definition(
            head, Within(exists, body, f"the index of {key} runs from 0 to N{' + 1' * (key == 'K')}")
        )

    def settled(self, nodes: Sequence[Node], free: Mapping[str, Symbol]) -> Family:
        letters = {each.key for each in nodes if isinstance(each, Reference)} & set(INDEX)
        values = ((name, each) for name, each in self.stated.settings.items() if letters or name in free)
        is_tied = letters or ("N" in free and ("j" in free or len(self.stated.parities) == 1))
        return replace(
            self,
            values=tuple((Symbol(name), each) for name, each in values),
            parities=self.stated.parities if is_tied else (None,),
            letters=tuple(sorted(letters)),
        )
