"""The comments of a manuscript that are addressed to us."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from symcradle.errors import InputError, shorten
from symcradle.language.context import Context
from symcradle.language.definitions import lets_of
from symcradle.language.reading import read_conditions, read_equation
from symcradle.language.tree import Statement
from symcradle.referee.statements import Item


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
