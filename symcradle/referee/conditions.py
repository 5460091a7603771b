"""What the comments and the sentence around a display say of its letters."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from symcradle.errors import InputError, shorten
from symcradle.language.context import Context
from symcradle.language.definitions import lets_of
from symcradle.language.reading import read_conditions, read_equation
from symcradle.language.tree import Compare, Statement
from symcradle.referee.statements import Item

_CUE = re.compile(
    r"(?:^|\b(?:for(?: all| any| every| each)?|when(?:ever)?|if|with|where|and|let"
    r"|provided|assum\w+|suppos\w+)(?: that)?)[\s,(]*$",
    re.IGNORECASE,
)
_CLAUSE = re.compile(
    r"[\s,(]*(?:(?:for(?: all| any| every| each)?|when(?:ever)?|if|with|where|and"
    r"|provided(?: that)?|valid for)[\s,]*(?:even |odd )?)?"
)
CONTRAST = re.compile(r"\b(?:even|odd|while|whereas|cases?|otherwise|else)\b", re.IGNORECASE)
_DOUBT = re.compile(r"\b(?:or|not|unless|except|otherwise)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Said:
    """What the options and the comments in force give."""

    lets: tuple[Statement, ...] = ()
    assumptions: tuple[Statement, ...] = ()
    is_skipped: bool = False

    def context(self, base: Context) -> Context:
        own = lets_of(self.lets)
        kept = (each for each in base.lets if each.letter.shape not in {let.letter.shape for let in own})
        return replace(base, lets=(*kept, *own), assumptions=(*base.assumptions, *self.assumptions))


def comments(items: Sequence[Item]) -> dict[int, Said]:
    """By the place of each item. A comment holds until the next sectioning command or reset."""
    found, said, part, skipped = {}, Said(), 0, None
    for item in items:
        if item.part != part:
            said, part = Said(is_skipped=said.is_skipped), item.part
        if item.passage.kind == "comment":
            try:
                said = _after(said, item)
            except InputError as error:
                raise InputError(f"{item.passage.file}:{item.passage.line}: {error}") from None
        elif item.is_display and said.is_skipped:
            said, skipped = replace(said, is_skipped=False), item
        is_same = skipped is item or (skipped and skipped.is_beside(item))
        found[item.place] = replace(said, is_skipped=bool(is_same))
    return found


def _after(said: Said, item: Item) -> Said:
    word, _, text = " ".join(item.passage.text.split()).partition(" ")
    match word.lower(), bool(text):
        case "assume", True:
            return replace(said, assumptions=(*said.assumptions, read_conditions(item.source(text))))
        case "let", True:
            return replace(said, lets=(*said.lets, read_equation(item.source(text))))
        case "reset", _:
            return Said()
        case "skip", _:
            return replace(said, is_skipped=True)
    raise InputError(
        f"the comment {shorten(item.passage.text)!r} must be 'assume ...', 'let ...', 'reset' or 'skip'"
    )


def in_sentence(item: Item, sentence: Sequence[Item], peers: Collection[Item]) -> list[Statement]:
    """The inline conditions before an equation, and those in a clause such as "for n >= 1" after it.

    Those of an earlier peer carry over, unless the sentence turns to another case.
    """
    place, own = sentence.index(item), _clause(item, sentence, peers)
    before = [each for each in sentence[:place] if _is_said(each)]
    if any(_DOUBT.search(each.passage.before) for each in sentence[: place + 1]):
        before = []
    if earlier := [each for each in sentence[:place] if each in peers and not each.is_beside(item)]:
        its = _clause(earlier[-1], sentence, peers)
        new = [each for each in before if each.place > earlier[-1].place and each not in its]
        names = {name for each in _conditions([*new, *own]) for name in each.whole.names}
        words = [each.passage.before for each in sentence[sentence.index(earlier[-1]) + 1 : place + 1]]
        turns = any(map(CONTRAST.search, [*words, item.passage.after]))
        before = [
            each
            for each, said in zip(before, _conditions(before), strict=True)
            if each in new or not (turns or said.whole.names & names)
        ]
    return _conditions([*before, *own])


def _conditions(items: Sequence[Item]) -> list[Statement]:
    return [each.conditions for each in items if each.conditions]


def _is_said(item: Item) -> bool:
    """A value such as n = 0 is a condition only after a word such as "for"."""
    if item.passage.kind != "inline" or not item.conditions:
        return False
    comparisons = item.conditions.whole.find(Compare)
    is_value = any(each.relation == "=" and not hasattr(each.right, "items") for each in comparisons)
    return not is_value or bool(_CUE.search(item.passage.before))


def _clause(item: Item, sentence: Sequence[Item], peers: Collection[Item]) -> list[Item]:
    found: list[Item] = []
    for each in sentence[sentence.index(item) + 1 :]:
        if each.is_beside(item):
            continue
        if (
            not _CLAUSE.fullmatch(each.passage.before)
            or _DOUBT.match(each.passage.after)
            or (found and each in peers)
        ):
            break
        found += [each] * bool(each.passage.kind == "inline" and each.conditions)
    return found


def bearing_on(names: frozenset[str], statements: Sequence[Statement]) -> tuple[Statement, ...]:
    """The conditions that share a letter with a formula, or with another of them that does."""
    while True:
        kept = tuple(each for each in statements if each.whole.names & names)
        if (wider := names.union(*(each.whole.names for each in kept))) == names:
            return kept
        names = wider
