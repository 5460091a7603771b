"""The passages of a manuscript, each read as far as it can be."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from symcradle.errors import InputError
from symcradle.language.definitions import letters_in, lone_letter
from symcradle.language.reading import read_conditions, read_equation, read_expression
from symcradle.language.source import Source
from symcradle.language.tree import Add, Letter, Node, Statement
from symcradle.manuscript import Passage, equations_in

_OUTSIDE = {
    r"\\lim|\\to\b|\\rightarrow": "a limit",
    r"\\i*int(?![a-z])|\\oint": "an integral",
    r"\\infty|infinite series": "an infinite sum or product",
    r"\\partial|\\frac\s*\{\s*d\b|derivative": "a derivative",
    r"\\mqty|\\begin\{[bBvV]matrix|is a matrix|transpose": "a matrix",
    r"\\sim(?![a-z])|\\approx|\\pmod|\\mod(?![a-z])": "an approximation or a congruence",
}
_PARITY_AFTER = re.compile(r"\s*(?:is |be )?(?:an )?(even|odd)\b(?! (?:or|and) (?:even|odd))")
_PARITY_BEFORE = re.compile(
    r"\b(?:for|all|any|every|each|an) (even|odd)(?: integers?| numbers?)?\s*$", re.IGNORECASE
)
_SIGN = re.compile(r":=|=|\\equiv|\\coloneqq|\\triangleq")


@dataclass(frozen=True, eq=False)
class Item:
    """A passage of mathematics or a comment, and where it stands."""

    passage: Passage
    place: int
    section: int
    part: int  # counts every sectioning command
    words: frozenset[str] = frozenset()

    @property
    def is_display(self) -> bool:
        return self.passage.kind in ("display", "line")

    @property
    def sentence(self) -> tuple[int, int]:
        return self.part, self.passage.sentence

    def is_beside(self, other: "Item") -> bool:
        """Whether both stand in one display."""
        return self.passage.display == other.passage.display > 0

    def source(self, text: str) -> Source:
        return Source(text, is_typeset=self.passage.kind in ("display", "inline"), words=self.words)

    @cached_property
    def outcome(self) -> Statement | str:
        """Its equation, or why it has none."""
        text = self.passage.text
        if self.letter and not re.search("mod(?![a-z])", text):
            text = re.sub(r"\\equiv(?![A-Za-z])", ":=    ", text, count=1)
        try:
            return read_equation(self.source(text))
        except InputError as error:
            return without_text(error)

    @property
    def statement(self) -> Statement | None:
        return self.outcome if isinstance(self.outcome, Statement) else None

    @cached_property
    def conditions(self) -> Statement | None:
        """The same text as conditions on plain letters, if it is that, with a parity from nearby words."""
        text = self.passage.text
        parity = _PARITY_AFTER.match(self.passage.after) or _PARITY_BEFORE.search(self.passage.before)
        if parity and re.fullmatch(r"\\?[A-Za-z]+", text):
            text += rf" \text{{ {parity[1].lower()}}}"
        with suppress(InputError):
            found = read_conditions(self.source(text))
            return None if found.whole.find(Letter) else found
        return None

    @cached_property
    def letter(self) -> Letter | None:
        """The letter that stands alone before its first equals sign, even if the rest cannot be read."""
        left, *rest = _SIGN.split(self.passage.text, maxsplit=1)
        with suppress(InputError):
            if rest and rest[0].startswith(":"):
                left = rest[0][1:]
            found = read_expression(self.source(left))
            return lone_letter(found.sides[0]) if rest and not found.conditions else None
        return None

    @property
    def is_marked(self) -> bool:
        """Whether its sign is that of a definition."""
        sign = _SIGN.search(self.passage.text)
        return (
            self.statement.is_definition if self.statement else bool(sign and sign[0] not in ("=", r"\equiv"))
        )


def items_of(passages: Sequence[Passage], words: frozenset[str]) -> Iterator[Item]:
    """Inline mathematics with several equations gives an item for each."""
    section = part = place = 0
    for passage in passages:
        if passage.kind == "section":
            section, part = section + (passage.level < 2), part + 1
            continue
        texts = [passage.text]
        if passage.kind == "inline" and passage.text.count("=") > 1 and "_" in passage.text.partition("=")[0]:
            texts = [each.text for each in equations_in(rf"\[{passage.text}\]")]
        for number, text in enumerate(texts):
            place += 1
            yield Item(
                replace(passage, text=text, before="" if number else passage.before),
                place,
                section,
                part,
                words,
            )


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
    """What keeps a formula from being a finite identity, if that is why it was not read."""
    return next((name for pattern, name in _OUTSIDE.items() if re.search(pattern, f"{text} {reason}")), None)
