"""Which equations of a manuscript are definitions, and which of them a formula means by a letter."""

import re
from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from symcradle.errors import InputError
from symcradle.language.definitions import Let, letters_in, lone_letter, with_indices_apart
from symcradle.language.glossary import Family
from symcradle.language.interpretation import spread
from symcradle.language.tree import (
    Add,
    Call,
    Letter,
    Limit,
    Name,
    Node,
    Pow,
    Series,
    Statement,
    SumOrProduct,
    whole_number,
)
from symcradle.language.vocabulary import INDICES
from symcradle.referee.hypotheses import in_sentence
from symcradle.referee.prose import Sentence
from symcradle.referee.statements import Item, Scope, letters_of, right_of

_REACH = 60  # definitions of one letter, among which that of a formula is sought
Key = tuple[str, int]  # a name, and how many indices it has
_DEFINING = re.compile(
    r"(?:\b(?:where|with|here|put(?:ting)?|set|let|writ(?:e|ing))\b"
    r"(?: (?!then|have|get|that|is\b|are\b)\S+){0,3}"
    r"|\b(?:defin\w+|denot\w+|introduc\w+|abbreviat\w+)\b(?: (?!then|have|get|that)\S+){0,8})[\s,:]*$",
    re.IGNORECASE,
)
_CONSEQUENCE = re.compile(r"\b(?:so|then|hence|thus|therefore|whence|which|giv\w+|have|get)\b", re.IGNORECASE)
CONTRAST = re.compile(r"\b(?:even|odd|while|whereas|cases?|otherwise|else)\b", re.IGNORECASE)
_JOINING = re.compile(r"[\s,;]*(?:and)?[\s,]*")


@dataclass(eq=False)
class Binding:
    """The equations that together define a letter. One that cannot be read has no ``Let``."""

    letter: Letter
    items: list[Item]
    lets: list[Let]
    replaces: bool = False  # it may just as well be a claim about the letter of an earlier section
    is_explicit: bool = False  # a sign or a word makes it a definition
    home: Scope | None = None  # outside which it means nothing

    @property
    def first(self) -> Item:
        return self.items[0]

    @property
    def is_solved(self) -> bool:
        """Whether its equation has to be solved for the letter."""
        return len(self.items) == 1 and (
            self.first.letter is None or self.first.letter.shape != self.letter.shape
        )

    @cached_property
    def is_short_form(self) -> bool:
        rights = (each for let in self.lets for each in letters_in(right_of(let.statement)))
        return any(_key(each) == _key(self.letter) and each.shape != self.letter.shape for each in rights)

    def is_seen_from(self, item: Item) -> bool:
        return self.home is None or self.home in item.scopes

    @cached_property
    def slip(self) -> str:
        """What is wrong with a head such as that of h_j(a) := s^j."""
        if len(self.lets) != 1 or self.first.letter is None or self.is_short_form:
            return ""
        right = right_of(self.lets[0].statement)
        if any(each.indices for each in right.find(Letter)):  # those may have the argument in them
            return ""
        unused = [x.name for x in self.letter.arguments if isinstance(x, Name) and x.name not in right.names]
        applied = {each.name for each in letters_in(right) if len(each.arguments) > 1}
        free = sorted(right.names - self.letter.names - applied - {"pi", "e", "i", "q"})
        if not (unused and free and self.is_explicit):
            return ""
        return f"its head has {', '.join(unused)}, while its right side has {', '.join(free)} instead"


def is_introduced(item: Item) -> bool:
    """Whether its sign, the words before it or its environment announce a definition."""
    is_inside = item.scopes[-1].kind == "definition" and item.is_display
    return item.is_marked or is_inside or bool(_DEFINING.search(item.passage.before))


def _explains(item: Item, before: Sequence[Item]) -> bool:
    """Whether this is the y(x) = T_n(x) that follows an equation for y in its display."""
    letter = item.letter
    if not (letter and letter.arguments and not letter.indices and _is_general(letter)):
        return False
    return letter.shape in _shapes_in([x for x in before[-1:] if x.is_beside(item) and x.letter is None])


def _shapes_in(items: Sequence[Item]) -> set[tuple[str, int, int, int]]:
    return {x.shape for each in items if each.statement for x in letters_in(each.statement.whole)}


def _sides(binding: Binding) -> list[tuple[Node, ...]]:
    return [each.statement.sides for each in binding.lets]


def _parameters(statement: Statement, letter: Letter) -> frozenset[str]:
    return Add(statement.sides[:2]).names - letter.names


def _section(binding: Binding) -> int:
    return binding.first.section


def _key(letter: Letter) -> Key:
    return letter.name, len(letter.indices)


def _keys(letter: Letter) -> set[Key]:
    """A_{mn} may have one index or two."""
    return {_key(spread(letter))} | (set() if letter.name == "delta" else {_key(letter)})


def _is_general(letter: Letter) -> bool:
    """Whether each slot has its own variable, as in Q_n(x; a, N) or R_n(λ(x)), unlike P_n(1) or P_n(-x)."""
    slots = [each for each in letter.parts if not isinstance(each, Name)]
    plain = [each for each in letter.parts if isinstance(each, Name)]
    is_pattern = [
        each in letter.arguments
        and each.names
        and (lone_letter(each) or isinstance(each, Pow))
        and each.names - Add(tuple(plain)).names
        for each in slots
    ]
    return len(set(plain)) == len(plain) and all(is_pattern)


@dataclass
class Definitions:
    """The definitions among the items, found in the order of the text."""

    sentences: Sequence[Sentence]
    family: Family
    given: dict[int, set[Key]]  # by the place of an item, the letters that an option or a comment defines
    bindings: dict[Key, list[Binding]] = field(default_factory=lambda: defaultdict(list))
    of_item: dict[Item, Binding] = field(default_factory=dict)

    def __post_init__(self) -> None:
        sentences = [
            [x for x in each.items if not (x.passage.doubt or x.is_heading)] for each in self.sentences
        ]
        heads = {
            each: _key(with_indices_apart(each.letter))
            for sentence in sentences
            for each in sentence
            if each.letter and _is_general(each.letter)
        }
        named = set(heads.values())
        self._explicit = {  # the letters with a formula in which there is no unknown letter
            key
            for each, key in heads.items()
            if not each.statement
            or all(
                _keys(x) & named
                for x in right_of(each.statement).find(Letter)
                if x.indices and x.name != "delta"
            )
        }
        self._stated: dict[object, set[int]] = defaultdict(set)  # the sections that display each form
        for each in heads:
            if each.letter and each.is_display:
                self._stated[each.letter.shape].add(each.section)
        self._shapes: dict[object, list[Binding]] = defaultdict(list)
        self._seen: dict[Key, int] = {}  # the last section in which an earlier sentence displayed each letter
        for number, sentence in enumerate(sentences):
            near = [each for group in sentences[max(number - 1, 0) : number + 2] for each in group]
            self._sentence, is_announced = self.sentences[number], False
            for place, item in enumerate(sentence):
                is_joined = place > 0 and (
                    _JOINING.fullmatch(item.passage.before) or item.is_beside(sentence[place - 1])
                )
                is_announced = is_introduced(item) or bool(is_joined and is_announced)
                is_announced = self._is_announced = is_announced or _explains(item, sentence[:place])
                if item not in self.of_item and not item.passage.continues:
                    self._consider(item, is_announced, sentence, near)
            for item in sentence:
                letters = letters_of(item.statement.whole) if item.statement and item.is_display else []
                self._seen |= {key: item.section for each in letters for key in _keys(each)}

    def _consider(self, item: Item, is_announced: bool, sentence: list[Item], near: list[Item]) -> None:
        letter = item.letter and with_indices_apart(item.letter)
        is_own = letter is not None and self._may_define(letter, item)
        known = _seen_from(item, self._shapes[letter.shape]) if letter else []
        if item.statement and (known or not is_own) and self._solved(item, is_announced, sentence):
            return
        if self._recurrence(item, near) or letter is None or not is_own:
            return
        is_second = bool(known) and all(x.first.part == item.part and not x.lets for x in known)
        if is_second and item.statement and item.is_display and _is_general(letter):
            self._bind(letter, {item: item.statement}, replaces=True)  # it serves where the first is not read
            return
        is_here = any(each.first.section == item.section and not _is_unlike(item, each) for each in known)
        if item.statement and letter.shape in (each.shape for each in letters_of(right_of(item.statement))):
            return
        if not letter.parts and not self._is_abbreviation(letter, item, is_announced):
            return
        is_late = bool(self.family.name) and _key(letter) in self._seen
        if not is_announced and (is_here or is_late or (known and not item.is_display)):
            return
        pieces = self._pieces(letter, item, sentence)
        if _is_general(letter) or (
            len(pieces) > 1
            and not known
            and item.section not in self._stated[letter.shape]
            and (is_announced or len(letter.parts) <= 2 or not self._stated[letter.shape])  # as in _around
            and all(each.names for each in letter.indices)
            and (not letter.indices or all(isinstance(each, Name) for each in letter.arguments))
        ):
            self._bind(letter, pieces, replaces=bool(known) and not is_announced)

    def _pieces(self, letter: Letter, item: Item, sentence: list[Item]) -> dict[Item, Statement | None]:
        """The equations of a sentence that define a letter between them, each with its conditions."""
        peers = [
            each
            for each in sentence
            if each is item
            or (
                each.letter
                and each.letter.shape == letter.shape
                and not (each.passage.continues or each in self.of_item)
            )
        ]
        pieces = {each: _with_conditions(each, self._sentence, peers) for each in peers}
        for each in sentence[sentence.index(item) + 1 :]:
            if _CONSEQUENCE.search(each.passage.before):
                pieces = {peer: found for peer, found in pieces.items() if peer.place < each.place}
        own = pieces[item]
        is_whole = _is_general(letter) and not (own and own.conditions)
        general = [each for each in pieces if each is not item and _is_general(each.letter or letter)]
        if is_whole and any(
            CONTRAST.search(f"{each.passage.before} {each.passage.after}") for each in pieces
        ):
            return dict.fromkeys(pieces) if general else pieces  # words alone tell two formulas apart
        return {
            each: found
            for each, found in pieces.items()
            if each is item
            or not (is_whole or (each in general and found and own and found.conditions == own.conditions))
        }

    def _may_define(self, letter: Letter, item: Item) -> bool:
        """The letters of a family have their meaning already, so a formula for one is a claim."""
        if _key(letter) in self.given[item.place]:
            return False
        is_taken = (
            letter.name in (*self.family.parameters, *self.family.indices, *self.family.spellings(()))
            if not letter.parts
            else len(letter.indices) == 1 and self.family.heads(letter.name)
        )
        return item.is_marked or not is_taken

    def _is_abbreviation(self, letter: Letter, item: Item, is_announced: bool) -> bool:
        """h = N - j names something, while n = 0 or x = 1 - y puts a condition on a letter in use."""
        if item.is_marked:
            return True
        if item.statement and any(isinstance(each, Name) for each in item.statement.sides[1:-1]):
            return False  # a = b = 0 sets two parameters
        is_new = self._seen.get(_key(letter)) != item.section and letter.name not in INDICES
        right = right_of(item.statement) if item.statement else None
        if right is None or any(isinstance(each, Name | Letter) for each in right.walk()):
            return is_new and (is_announced or item.is_display)
        is_rational = not any(
            isinstance(each, Call | Pow) and not _is_quotient(each) for each in right.walk()
        )
        return not is_rational and letter.name not in INDICES and (is_announced or item.is_display)

    def _solved(self, item: Item, is_announced: bool, sentence: list[Item]) -> bool:
        """K_n(x) = p_n(x)/(-N)_n defines p_n, if that is the one letter in it that is new to the section."""
        assert item.statement
        if len(item.statement.sides) > 2:
            return False
        found = [
            with_indices_apart(each)
            for each in letters_in(Add(item.statement.sides))
            if each.indices or len(each.arguments) > 1
        ]
        found = [each for each in found if self._may_define(each, item) and each.name != "delta"]
        new = [
            each
            for each in found
            if not _has_in_section(item, self._shapes[each.shape] + self._shapes[(*each.shape[:3], 0)])
        ]
        if is_announced and not new:  # "where U_n = 2^n p_n" renews a p_n that was given in that way before
            earlier = _shapes_in(sentence[: sentence.index(item)])
            new = [x for x in found if x.shape in earlier and all(y.is_solved for y in self._shapes[x.shape])]
        if (
            len(new) != 1
            or not _is_general(letter := new[0])
            or any(
                letter in big.term.find(Letter) or replace(letter, arguments=()) in big.term.find(Letter)
                for big in item.statement.whole.find(SumOrProduct)
            )
        ):
            return False
        is_used = any(
            _key(letter) in map(_key, letters_of(each.statement.whole))
            for each in sentence
            if each.statement and each is not item
        )
        is_only = (
            not self.family.name
            and not _seen_from(item, self.bindings[_key(letter)])
            and _key(letter) not in self._explicit
            and not item.statement.whole.find(Limit)  # a limit relation joins two known families
            and item.is_display
        )
        is_series = (
            found == new and item.is_display and any(isinstance(x, Series) for x in item.statement.sides)
        )
        if not ((is_announced and is_used) or is_only or (is_series and not self.family.name)):
            return False
        is_known = bool(_seen_from(item, self._shapes[letter.shape])) and not (is_announced and is_used)
        self._bind(letter, {item: item.statement}, replaces=is_known)
        return True

    def _recurrence(self, item: Item, near: list[Item]) -> bool:
        """A recurrence defines its letter if first values stand in the same sentence or next to it."""
        if item.statement is None or len(item.statement.sides) > 2:
            return False
        found = [each for each in letters_of(Add(item.statement.sides)) if each.parts and each.parts[0].names]
        for first in (
            each for each in near if each.letter and each.letter.parts and _is_alongside(each, item)
        ):
            assert first.letter
            uses = {each for each in found if each.shape == first.letter.shape}
            is_new = not _has_in_section(item, self._shapes[first.letter.shape])
            if (
                len(uses) > 1
                and is_new
                and self._may_define(first.letter, item)
                and not first.letter.parts[0].names
                and not item.statement.whole.find(SumOrProduct)
                and first.statement
                and first not in self.of_item
            ):
                starts = [
                    each
                    for each in near
                    if each.letter
                    and each.statement
                    and each.letter.shape == first.letter.shape
                    and not each.letter.parts[0].names
                    and each not in self.of_item
                    and _is_alongside(each, item)
                ]
                starts = _first_values(starts, uses, item)
                parts = sorted([item, *starts], key=lambda each: each.place)
                self._bind(min(uses, key=lambda each: each.at), {each: each.statement for each in parts})
                return True
        return False

    def _bind(self, letter: Letter, pieces: dict[Item, Statement | None], replaces: bool = False) -> None:
        read = [each for each in pieces.values() if each]
        lets = [let for each in read for let in _lets(each, letter)] if len(read) == len(pieces) else []
        first = next(iter(pieces))
        local = [each for each in first.scopes if each.kind in ("proof", "example")]
        home = first.scopes[-1] if self._sentence.is_assumed(first) else local[-1] if local else None
        is_explicit = self._is_announced or any(map(is_introduced, pieces))
        binding = Binding(letter, list(pieces), lets, replaces, is_explicit, home)
        insort(self.bindings[_key(letter)], binding, key=_section)
        self._shapes[letter.shape].append(binding)
        self.of_item |= dict.fromkeys(pieces, binding)

    def meant(
        self, node: Node, item: Item, given: Sequence[Let], without: Binding | None = None
    ) -> list[Binding]:
        """The definitions of the letters in a tree at an item, of the letters in those, and so on."""
        chosen: dict[tuple[str, int, int, int], Binding] = {}
        waiting: list[tuple[Node, Item, frozenset[str]]] = [(node, item, frozenset())]
        waiting += [(each.statement.whole, item, each.letter.names) for each in given]
        for tree, where, variables in waiting:
            keys = {
                key
                for each in letters_of(tree)
                if each.parts or each.name not in variables
                for key in _keys(each)
            }
            for key in sorted(keys - self.given[item.place]):
                for binding in self._nearest(key, where, without):
                    if binding.letter.shape not in {
                        x.shape for each in letters_of(tree) for x in (each, spread(each))
                    }:
                        continue
                    if (other := chosen.setdefault(binding.letter.shape, binding)) is not binding:
                        if _sides(other) != _sides(binding):
                            lines = f"{other.first.passage.line} and {binding.first.passage.line}"
                            raise InputError(f"it needs both definitions of {key[0]}, on lines {lines}")
                    elif not any(each[1] is binding.first for each in waiting[1:]):
                        waiting += [
                            (let.statement.whole, binding.first, let.letter.names) for let in binding.lets
                        ]
        return sorted(chosen.values(), key=lambda each: each.first.place)

    def is_reused(self, binding: Binding, item: Item) -> bool:
        """Whether the text gives the letter other meanings too, one of which may have ended this one."""
        every = self.bindings[_key(binding.letter)]
        end = bisect_right(every, item.section, key=_section)
        others = [
            each
            for each in (*every[max(end - _REACH, 0) : end], *_around(every, end))
            if each.letter.shape == binding.letter.shape and _sides(each) != _sides(binding)
        ]
        if binding.first.section != item.section:
            return bool(others)
        is_free = binding.is_explicit and item.scopes[-1].kind == "heading"
        return not is_free and any(each.home and _section(each) == item.section for each in others)

    def _nearest(self, key: Key, item: Item, without: Binding | None) -> Iterator[Binding]:
        """The definition of each form of a letter: from the sentence, subsection, section, or before."""
        every = self.bindings.get(key, [])
        end = bisect_right(every, item.section, key=_section)
        known = _seen_from(item, every, end)
        if key[1]:  # a section that gives such a letter a new meaning ends all its old forms
            starts = (_section(x) for x in reversed(known) if not (x.is_short_form or x is without))
            known = known[bisect_right(known, next(starts, 0) - 1, key=_section) :]
        forms = {each.letter.shape for each in known}
        known += (each for each in _around(every, end) if each.letter.shape not in forms and not without)

        def distance(binding: Binding) -> tuple[int, ...]:
            first = binding.first
            is_later = first.place > item.place
            return (
                not binding.lets or first.part != item.part,
                first.sentence != item.sentence,
                -sum(each in item.scopes for each in first.scopes if each.kind != "heading"),
                first.part != item.part,
                first.section != item.section,
                is_later,
                abs(first.place - item.place),
            )

        shapes = defaultdict(list)
        for each in known:
            is_ahead = (
                not each.letter.parts
                and each.first.place > item.place
                and each.first.sentence != item.sentence
            )
            if not (is_ahead or each is without):
                shapes[each.letter.shape].append(each)
        return (min(each, key=distance) for each in shapes.values())


def _seen_from(item: Item, bindings: Sequence[Binding], end: int | None = None) -> list[Binding]:
    """The latest of some definitions, without those that belong to another example, proof or hypothesis."""
    end = len(bindings) if end is None else end
    return [each for each in bindings[max(end - _REACH, 0) : end] if each.is_seen_from(item)]


def _around(bindings: Sequence[Binding], place: int) -> list[Binding]:
    """A letter with several parameters is known by its form, in earlier sections and in later ones."""
    near = bindings[max(place - _REACH, 0) : place + _REACH]
    return [each for each in near if len(each.letter.parts) > 2 and not each.home]


def _has_in_section(item: Item, bindings: Sequence[Binding]) -> bool:
    return any(each.first.section == item.section for each in _seen_from(item, bindings))


def _is_unlike(item: Item, binding: Binding) -> bool:
    """Whether a later formula for a letter is far from its definition, and has other parameters."""
    if not (item.statement and item.letter and binding.lets and _is_general(item.letter)):
        return False
    wholes = [item.statement.whole, *(each.statement.whole for each in binding.lets)]
    if any(x.name != item.letter.name for whole in wholes for x in whole.find(Letter) if x.names):
        return False
    old = frozenset[str]().union(*(_parameters(each.statement, each.letter) for each in binding.lets))
    is_far = item.passage.paragraph > binding.first.passage.paragraph + 1
    return is_far and old != _parameters(item.statement, item.letter)


def _is_alongside(one: Item, other: Item) -> bool:
    return one.section == other.section and (one.scopes[-1] in other.scopes or other.scopes[-1] in one.scopes)


def _is_quotient(node: Node) -> bool:
    return isinstance(node, Pow) and whole_number(node.exponent) is not None


def _first_values(values: list[Item], uses: set[Letter], recurrence: Item) -> list[Item]:
    """Those of the recurrence's own sentence, if they are enough. A table of further values is a claim."""
    own = [each for each in values if each.sentence == recurrence.sentence]
    if len(own) >= len(uses) - 1:
        return own
    return list({each.letter: each for each in reversed(values)}.values())


def _with_conditions(item: Item, sentence: Sentence, peers: list[Item]) -> Statement | None:
    """The equation of an item, with what its sentence says of the indices of its letter."""
    if not (item.statement and item.letter):
        return None
    indices = Add(item.letter.indices).names
    said = (each.condition for each in in_sentence(item, sentence, peers))
    ranges = (
        x for x in said if x and x.names & indices and getattr(x, "word", "") not in ("integer", "real")
    )
    return replace(item.statement, conditions=(*item.statement.conditions, *ranges))


def _lets(statement: Statement, letter: Letter) -> Iterator[Let]:
    """F_1 = F_2 = 1 gives two first values; in any other chain the first link defines."""
    lefts = [lone_letter(side) for side in statement.sides[:-1]]
    are_firsts = all(
        each and each.shape == letter.shape and each.parts and not each.parts[0].names for each in lefts
    )
    pairs = (
        [(side, statement.sides[-1]) for side in statement.sides[:-1]]
        if are_firsts
        else [(statement.sides[0], _defining_side(statement, letter))]
    )
    for pair in pairs:
        own = (lone := lone_letter(pair[0])) and with_indices_apart(lone)
        yield Let(replace(statement, sides=pair), own if own and own.shape == letter.shape else letter)


def _defining_side(statement: Statement, letter: Letter) -> Node:
    """In P(x; a, b) := P(x/b; a) = ..., the other form of the letter may have no definition but this one."""
    others = statement.sides[1:]
    return next((x for x in others if all(_key(y) != _key(letter) for y in letters_in(x))), others[0])


def remaining_claim(item: Item, binding: Binding) -> Statement | None:
    """What a chain of equations asserts beyond the definition in its first link."""
    statement = item.statement
    if (
        statement is None
        or len(statement.sides) < 3
        or sum(let.statement.text == statement.text for let in binding.lets) > 1
    ):
        return None
    return replace(statement, sides=statement.sides[1:])
