"""The passages of a manuscript, each read as far as it can be, with the scopes in which it stands."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from symcradle.errors import InputError
from symcradle.language.definitions import letters_in, lone_letter
from symcradle.language.reading import read_conditions, read_equation, read_expression
from symcradle.language.source import Source
from symcradle.language.tree import Add, Bracket, Call, Letter, Name, Node, Statement
from symcradle.language.vocabulary import LETTER_NAMES
from symcradle.manuscript import Passage

_OUTSIDE = {
    r"\\mqty|\\begin\{[bBvV]matrix|is a matrix|transpose": "a matrix",
    r"\\sim(?![a-z])|\\approx|\\pmod|\\mod(?![a-z])": "an approximation or a congruence",
}
ScopeKind = Literal["heading", "statement", "proof", "example", "definition", "aside", "other"]
_BLOCKS: dict[ScopeKind, str] = {
    "proof": "proof|^pf|solution|answer|hint|beweis|lösung|loesung|preuve|démonstration",
    "example": "exa?mp|^ex$|beispiel|investigat|activity",
    "definition": "^def|notation|convention",
    "statement": "theo|thm|lem|prop|^cor|conj|claim|satz|exerc|problem|question|fact|identit|aufgabe",
    "aside": "^rem|note|^item$|figure|table|abstract",
}
_LAYOUT = re.compile(r"center|flush|itemize|enumerate|description|subequations|widetext|minipage|small|quot")
_RELATION = re.compile(r"[=<>]|\\(?:in|notin|[lg]eq?|neq?|mid|nmid|equiv|subset\w*|[lg]t|perp)(?![A-Za-z])")
_SCRIPT = re.compile(r"_\s*(?:\{(?:[^{}]|\{[^{}]*\})*\}|\\?\w)")
# The names under which the author's own meaning of a standard symbol is shown.
OWN_NAMES = {
    "rf": "poch",
    "qrf": "qpoch",
    "binomial": "choose",
    "qnumber": "bracket",
    "qfactorial": "bracketfactorial",
    "qbinomial": "binom",
}


class Scope(NamedTuple):
    """The text under a heading, or an environment."""

    kind: ScopeKind
    number: int


WHOLE_TEXT = Scope("heading", 0)


@dataclass(frozen=True, eq=False)
class Item:
    """A passage of mathematics or a comment, and where it stands."""

    passage: Passage
    place: int
    section: int
    part: int  # counts every sectioning command
    scopes: tuple[Scope, ...] = (WHOLE_TEXT,)  # the outermost first; a proof lies within its theorem
    is_heading: bool = False
    headings: str = ""  # the words of those over it
    words: frozenset[str] = frozenset()
    notation: frozenset[str] = frozenset()  # the standard functions that the author means otherwise

    @property
    def is_display(self) -> bool:
        return self.passage.kind in ("display", "line")

    @property
    def sentence(self) -> tuple[int, int]:
        return self.part, -1 if self.is_heading else self.passage.sentence

    def is_beside(self, other: "Item") -> bool:
        """Whether both stand in one display."""
        return self.passage.display == other.passage.display > 0

    def source(self, text: str) -> Source:
        return Source(text, words=self.words)

    def _own(self, node: Node) -> Node:
        node = node.map(self._own) if self.notation else node
        if isinstance(node, Call) and node.function in self.notation:
            return Letter(OWN_NAMES[node.function], arguments=node.arguments, at=node.at)
        return node

    @cached_property
    def outcome(self) -> Statement | str:
        """Its equation, or why it has none."""
        if not (self.is_display or self.passage.sign):
            return "it is no equation"
        try:
            found = read_equation(self.passage.source(self.words))
        except InputError as error:
            return without_text(error)
        return replace(found, sides=tuple(map(self._own, found.sides)))

    @property
    def statement(self) -> Statement | None:
        return self.outcome if isinstance(self.outcome, Statement) else None

    @cached_property
    def conditions(self) -> Statement | None:
        """The same text as conditions on plain letters, if it is that."""
        if self.passage.kind == "comment" or self.is_bare:
            return None
        try:
            found = read_conditions(self.passage.source(self.words))
        except InputError:
            return None
        return None if any(each.parts for each in found.whole.find(Letter)) else found

    @cached_property
    def is_condition(self) -> bool:
        """Whether it can only be meant as one: 0 < c < 1 or d = 0, unlike (x + 1)^2 = x^2 + 2x + 1."""
        if self.conditions is None or self.passage.continues:
            return False
        return self.statement is None or (len(self.statement.sides) == 2 and isinstance(self.head, Name))

    @cached_property
    def head(self) -> Node | None:
        """What stands before its first equals sign, even if the rest cannot be read."""
        if self.statement:
            return self.statement.sides[0]
        try:
            found = self.passage.left and read_expression(replace(self.passage.left, words=self.words))
        except InputError:
            return None
        return self._own(found.sides[0]) if found and not found.conditions else None

    @cached_property
    def letter(self) -> Letter | None:
        """The letter that stands alone there."""
        return None if self.head is None else lone_letter(self.head)

    @property
    def is_marked(self) -> bool:
        """Whether its sign is that of a definition."""
        return self.statement.is_definition if self.statement else self.passage.sign in (":=", "=:")

    @cached_property
    def expression(self) -> Node | None:
        """What an inline formula without a relation says; a list comes in a bracket."""
        if not self.is_bare:
            return None
        try:
            (found,) = read_expression(replace(self.passage.source(), text=f"({self.passage.text})")).sides
        except InputError:
            return None
        return found.items[0] if isinstance(found, Bracket) and len(found.items) == 1 else found

    @cached_property
    def is_bare(self) -> bool:
        """Whether it only names things, and relates nothing."""
        return self.passage.kind == "inline" and not _RELATION.search(_SCRIPT.sub("", self.passage.text))

    @cached_property
    def subjects(self) -> list[Node]:
        """What a word such as "odd" beside it would be said of."""
        if self.conditions:
            firsts = (each.parts[0] for each in self.conditions.whole.walk() if hasattr(each, "relation"))
            return list(dict.fromkeys(each for each in firsts if isinstance(each, Name)))
        found = self.expression
        listed = found.items if isinstance(found, Bracket) else (found,) if found else ()
        return [each for each in listed if each.names and not each.find(Letter)]

    @cached_property
    def subject(self) -> frozenset[str]:
        """The letters of which it speaks, outside scripts, as far as its text shows."""
        text = re.sub(r"\\(?:math(?:bb|rm)|text\w*|operatorname)\s*\{[^{}]*\}", "", self.passage.text)
        text = re.split(r"\\(?:in|subset\w*)(?![a-z])", _SCRIPT.sub("", text))[0]
        found = re.findall(r"\\([A-Za-z]+)|([A-Za-z])", text)
        return frozenset(letter or word for word, letter in found if letter or word in LETTER_NAMES)


def items_of(passages: Sequence[Passage], words: frozenset[str]) -> Iterator[Item]:
    """A manuscript without sections has its subsections for them."""
    top = max(1, min((each.level for each in passages if each.kind == "section"), default=1))
    headings = [(top, Scope("heading", -1), "")]
    theorems: dict[Scope, Scope] = {}  # that of each proof
    section = part = place = 0
    last: Scope | None = None
    for passage in passages:
        if passage.kind == "section":
            section, part, last = section + (passage.level <= top), part + 1, None
            headings = [each for each in headings if each[0] < passage.level]
            headings.append((passage.level, Scope("heading", part), passage.text.lower()))
        scopes = [WHOLE_TEXT, *(scope for _, scope, _ in headings)]
        for scope in filter(None, map(_scope, passage.within)):
            if scope.kind == "proof" and last and last not in scopes:
                theorems.setdefault(scope, last)
            scopes += (theorems[scope], scope) if scope in theorems else (scope,)
            last = scope if scope.kind in ("statement", "example") else last
        is_heading, titles = passage.kind == "section", " ".join(each[2] for each in headings)
        for each in passage.mathematics if is_heading else (passage,):
            place += 1
            yield Item(each, place, section, part, tuple(scopes), is_heading, titles, words)


def _scope(block: tuple[str, str, int]) -> Scope | None:
    name, title, number = block
    for text in (title.lower(), name.lower()):
        if kind := next((kind for kind, pattern in _BLOCKS.items() if re.search(pattern, text)), None):
            return Scope(kind, number)
    return None if _LAYOUT.search(name) else Scope("other" if title == name else "statement", number)


def letters_of(node: Node) -> list[Letter]:
    """Its letters of every kind. One before a bracket is given both with and without arguments."""
    found = [*letters_in(node), *(Letter(name) for name in sorted(node.names))]
    return list(dict.fromkeys((*found, *(replace(each, arguments=()) for each in found))))


def right_of(statement: Statement) -> Node:
    return Add(statement.sides[1:])


def without_text(error: InputError) -> str:
    """An error without the quotation of its formula, which the report shows beside it."""
    return re.sub(r"^'.*?'(?:, at character \d+(?: \('.*?'\))?)?: ", "", str(error), count=1)


def outside_scope(text: str, reason: str) -> str | None:
    """What keeps a formula from being an equation between numbers, if that is why it was not read."""
    return next((name for pattern, name in _OUTSIDE.items() if re.search(pattern, f"{text} {reason}")), None)
