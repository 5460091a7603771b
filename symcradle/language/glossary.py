"""What letters stand for: the definitions of a user, over those of a family."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from sympy import Expr, Symbol

from symcradle.errors import InputError
from symcradle.language.tree import Letter, Name, Node, Reference, SumOrProduct, fresh, substituted

Values = tuple[tuple[Symbol, Expr], ...]


@dataclass(frozen=True)
class Head:
    """The left side of a definition. A use of the letter must match ``pattern``, as written."""

    key: str
    pattern: Letter
    variables: tuple[str, ...]
    shown: Letter  # the pattern with its brackets resolved
    hidden: frozenset[str] = frozenset()  # the letters on which it depends without naming them
    counted: frozenset[str] = frozenset()  # the variables and hidden letters that are integers
    shuns: frozenset[str] = frozenset()  # with one of these letters in its argument, it is another head

    def admits(self, letter: Letter) -> bool:
        inside = (
            each for part in letter.arguments for each in part.walk() if isinstance(each, Name | Letter)
        )
        return not any(each.name in self.shuns for each in inside)

    def bind(self, reference: Reference) -> dict[str, Node]:
        return dict(zip(self.variables, reference.arguments, strict=True))


@dataclass(frozen=True)
class Recurrence:
    """From ``start`` on, a value follows from the ``order`` before it, along the variable at ``place``."""

    place: int
    first: int
    start: int
    order: int
    is_linear: bool  # and its other variables stay as they are

    @property
    def base(self) -> int:
        """The first of the values from which all later ones follow."""
        return max(self.first, self.start - self.order)


@dataclass(frozen=True)
class Definition:
    head: Head
    body: Node
    texts: tuple[str, ...] = ()  # as the user wrote it; empty for a letter of a family
    assumptions: tuple[Node, ...] = ()  # what it says of its hidden letters
    recurrence: Recurrence | None = None


@dataclass(frozen=True)
class Family:
    """Letters and conventions that a formula may use without stating them. This class has none.

    A formula goes through ``concerned``, is read with ``heads`` and ``spellings``, and then ``settled`` fixes
    the parameters, on which the definitions depend.
    """

    values: Values = ()  # the parameters, each with its value or its own symbol
    admissible: tuple[Expr, ...] = ()  # these are > 0
    nonzero: tuple[Expr, ...] = ()
    parities: tuple[str | None, ...] = (None,)  # unless this is (None,), j is floor(N/2)
    letters: tuple[str, ...] = ()  # those of its indexed letters that the formula has

    @property
    def name(self) -> str:
        return ""

    @property
    def indices(self) -> tuple[str, ...]:
        """The letters that are integers, beyond the customary ones."""
        return ()

    @property
    def parameters(self) -> tuple[str, ...]:
        """The letters that are real, wherever they stand."""
        return ()

    @property
    def least_size(self) -> int:
        """Where N starts."""
        return 0

    @property
    def variants(self) -> tuple[str, ...]:
        """Which versions of its letters the formula has."""
        return ()

    @property
    def idle(self) -> frozenset[str]:
        """The parameters on which none of the formula's letters depends."""
        return frozenset()

    def heads(self, name: str) -> tuple[Head, ...]:
        return ()

    def definition(self, key: str) -> Definition:
        raise KeyError(key)

    def concerned(self, letters: frozenset[str]) -> "Family":
        """The family that a formula is about, given the indexed letters that have no other definition."""
        return self

    def spellings(self, nodes: Sequence[Node]) -> Mapping[str, Node]:
        """The plain letters among these nodes that stand for something else.

        The symbol omega is printed with a tilde, so an omega that is typed in Greek gets another name.
        """
        typed = {(node.name, node.typed[:1]) for node in nodes if isinstance(node, Name)}
        is_greek = any(name == "~omega" or (name == "omega" and mark in ("\\", "ω")) for name, mark in typed)
        return {"~omega": Name("omega")} | ({"omega": Name("ω")} if is_greek else {})

    def settled(self, nodes: Sequence[Node], free: Mapping[str, Symbol]) -> "Family":
        """The same family, with its parameters as a formula with these nodes and free letters needs them."""
        return self

    def with_values(self, new: Mapping[Expr, Expr]) -> "Family":
        """The same family, with parts of the values of its parameters replaced."""
        return self

    def generic(self) -> "tuple[Family, Values] | None":
        """The family with some numbers as symbols, if that is easier to reason about, and those numbers."""
        return None

    def scalings(self) -> Mapping[str, Expr]:
        """Factors by which to stretch real letters, so that the arguments in its definitions are linear."""
        return {}

    def series_letters(self, expression: Expr) -> Sequence[Expr]:
        """The letters that may abbreviate the series in an expression, the general one first."""
        return ()

    def likely_sums(self, index: Expr) -> Sequence[Expr]:
        """The letters that a sum with no closed form may turn out to be."""
        return ()

    def throughout(self, written: Node) -> "Family":
        """The same family, with each parameter that a whole text names kept symbolic in all of it."""
        return self

    def special_values(self, nodes: Sequence[Node], with_units: bool) -> Values:
        """The values that an author may have given a parameter without saying so beside a formula."""
        return ()

    def setting(self, values: Values) -> "Family":
        return self

    def has_all(self, written: Node) -> bool:
        """Whether every letter in a tree is one of the family's."""
        return False

    def is_typical(self, written: Node, is_expected: bool) -> bool:
        """Whether a formula looks like one of the family's, be it right or wrong."""
        return False

    def limit_hint(self, message: str) -> str:
        """Words that lead from an error about a value on the edge of its region to the limit."""
        return ""


@dataclass(frozen=True)
class Glossary:
    """The definitions in force."""

    own: tuple[Definition, ...] = ()
    family: Family = Family()

    @cached_property
    def _by_key(self) -> dict[str, Definition]:
        return {each.head.key: each for each in self.own}

    def __getitem__(self, key: str) -> Definition:
        return self._by_key.get(key) or self.family.definition(key)

    def is_own(self, key: str) -> bool:
        return key.startswith(OWN)

    def heads(self, name: str) -> tuple[Head, ...]:
        """A letter to which the user has given an index has none of the family's meanings."""
        own = tuple(each.head for each in self.own if each.head.pattern.name == name)
        return own if any(head.pattern.indices for head in own) else (*own, *self.family.heads(name))

    def head(self, key: str) -> Head:
        if self.is_own(key):
            return self[key].head
        return next(head for head in self.family.heads(key.partition("(")[0]) if head.key == key)

    def shown(self, reference: Reference) -> Node:
        """A letter as it is written."""
        head = self.head(reference.key)
        return substituted(head.shown, head.bind(reference))

    def used(self, node: Node) -> list[Definition]:
        """The user's definitions on which a tree depends."""
        found: dict[str, Definition] = {}
        waiting = [node]
        while waiting:
            for key in (each.key for each in waiting.pop(0).find(Reference)):
                if self.is_own(key) and key not in found:
                    found[key] = self[key]
                    waiting.append(found[key].body)
        return list(found.values())

    def reach(self, node: Node) -> Iterator[Node]:
        """The nodes of a tree, and those of the user's definitions in it."""
        for each in (node, *(definition.body for definition in self.used(node))):
            yield from each.walk()

    def hidden(self, node: Node) -> frozenset[str]:
        """The letters that the user's definitions bring into a tree."""
        keys = (each.key for each in node.find(Reference) if self.is_own(each.key))
        return frozenset[str]().union(*(self.head(key).hidden for key in keys))

    def require_explicit(self, node: Node, names: frozenset[str], how: str) -> None:
        """Refuse to vary a letter on which a definition depends in secret: it may or may not be meant."""
        inner = (
            each for each in self.reach(node) if isinstance(each, Reference) and not self.is_own(each.key)
        )
        for reference in (*node.find(Reference), *inner):
            head = self.head(reference.key)
            for name in sorted(head.hidden & names):
                remedy = f"make {name} an argument of {head.pattern.name}, or " * self.is_own(head.key)
                raise InputError(
                    f"{head.pattern.name} belongs to one {name}, so {how} {name}; {remedy}use another letter"
                )

    def opened(self, node: Node, with_family: bool = False) -> Node:
        """The tree with the user's letters written out, save for recurrences, or with the family's."""
        if (
            with_family
            and isinstance(node, SumOrProduct)
            and node.variable.name == "j"
            and node.term.find(Reference)
        ):
            variable = fresh(node.term.names | self.hidden(node), "rqs")  # a family has a j of its own
            node = replace(node, variable=variable, term=substituted(node.term, {"j": variable}))
        node = node.map(lambda part: self.opened(part, with_family))
        if not isinstance(node, Reference) or self.is_own(node.key) == with_family:
            return node
        definition = self[node.key]
        if definition.recurrence:
            return node
        return substituted(self.opened(definition.body, with_family), definition.head.bind(node))


OWN = "let "  # the key of a user's definition starts with this
