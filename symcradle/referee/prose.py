"""The clauses of a sentence, such as "for odd n >= 3", and which of its equations each one governs.

This is English only. A condition in a sentence that is not understood is not assumed, and so raises a doubt.
"""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from symcradle.language.tree import ZERO, Compare, Dots, Is, Logic, Node
from symcradle.language.vocabulary import INDICES
from symcradle.referee.statements import Item

Word = str | Item
COUNTS = frozenset((*INDICES, "m"))  # the letters that usually count something


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


ASSUMING = word_set("assume assuming assumed assumption suppose supposing hypothesis if iff provided")
LASTING = ASSUMING - {"if", "iff", "provided"} | word_set(
    "let letting fix take taking set setting put putting choose choosing consider write writing "
    "substitute substituting need require"
)
_LIMITING = word_set("for if iff when whenever provided unless except apart exception")
_EXPLAINING = word_set("where with here")
_REQUIRING = word_set("satisfy satisfying")
_JOINING = word_set("with given every any each all case satisfying since because at")
_MENTIONING = "-"  # the cue of a clause that no word ties to the rest of its sentence
_CUES = LASTING | _LIMITING | _EXPLAINING | _JOINING
_PROPERTIES = {
    **dict.fromkeys(("integer", "integers", "integral", "whole"), "integer"),
    **dict.fromkeys(("nonnegative", "non-negative"), ">="),
    **dict.fromkeys(("nonzero", "non-zero"), "!="),
    **dict.fromkeys(("real", "reals", "complex", "rational"), "real"),
    "positive": ">",
    "negative": "<",
    "odd": "odd",
    "even": "even",
    "natural": "natural",
}
_DENYING = word_set("not unless except apart exception no neither nor")
_VAGUE = _DENYING | word_set(
    "some suitable suitably certain appropriate large larger small smaller sufficiently enough big prime "
    "primes coprime co-prime relatively distinct divisible divides multiple square"
)
_LINKS = word_set("be is are a an to also always both strictly being")
_FILLERS = _LINKS | word_set(
    "the that from such so and or , ( ) : of number numbers value values fixed arbitrary two three now first "
    "further us satisfy satisfies i.e. e.g. parameter parameters constant constants index indices"
)
_HARMLESS = word_set(
    "variable variables indeterminate indeterminates unknown formal free scaling degree size length order "
    "probability time as above before usual generic"
)
_CONTRAST = word_set(
    "; but while whereas otherwise else however other remaining general generally larger conversely"
)
_EASY = word_set("clear trivial obvious immediate evident known easy check checks checked verified tested")
_OPENERS = word_set(
    ", ; : ( and but while whereas thus hence so then now that also particular therefore even"
)
_LEADING_ON = word_set(
    ", : ) then we one have has get gets obtain find see that this it the identity formula equation sum is "
    "becomes reads gives yields reduces to follows holds simply just also clearly"
)
_CONSEQUENCE = word_set("so then hence thus therefore whence equivalently consequently")
_BETWEEN = word_set(", ( ) and valid which holds is true")
_WORD = re.compile(r"i\.e\.|e\.g\.|@[^\s,;()]+|[^\W_]+(?:-[^\W_]+)*|[,;:()?]")


def words_of(text: str) -> list[str]:
    return _WORD.findall(text.lower())


@dataclass(frozen=True)
class Phrase:
    """What a formula and the words beside it say of some letters. With no conditions, it was not read."""

    item: Item
    conditions: tuple[Node, ...] = ()


@dataclass(frozen=True, eq=False)
class Clause:
    """A word such as "for" or "let", and the run of formulas and small words after it."""

    cue: str
    words: Sequence[Word]
    start: int
    following: Sequence[Word]  # the next few words of the sentence

    @property
    def end(self) -> int:
        return self.start + len(self.words)

    @property
    def items(self) -> list[Item]:
        return [each for each in self.words if isinstance(each, Item)]

    @cached_property
    def phrases(self) -> list[Phrase]:
        if not _DENYING.isdisjoint(self.words):
            return [Phrase(each) for each in self.items]
        found: list[Phrase] = []
        properties = self._properties()
        is_choice = False
        for item, following in zip(self.words, (*self.words[1:], ""), strict=True):
            if not isinstance(item, Item):
                is_choice |= item == "or" and following not in _PROPERTIES
                continue
            said = [*(item.conditions.conditions if item.conditions else ())]
            said += (x for subject in item.subjects for x in _stated(subject, properties[item]))
            if found and is_choice:
                other = found.pop()
                either = Logic("or", (_both(other.conditions), _both(said)))
                found += [Phrase(item, (either,))] if other.conditions and said else [Phrase(other.item)]
            elif said or not item.is_bare:
                found.append(Phrase(item, tuple(said)))
            is_choice = False
        return [*found, *map(Phrase, self._described())]

    def _properties(self) -> dict[Item, list[Word]]:
        """The words that describe each formula: those in "n be odd", or else those in "odd n"."""
        found: dict[Item, list[Word]] = {each: [] for each in self.items}
        run: list[Item] = []  # as in "m and n", of which the same is said
        waiting: list[Word] = []
        is_after = is_closed = False
        for word, following in zip(self.words, (*self.words[1:], ""), strict=True):
            if isinstance(word, Item):
                is_listed = bool(run) and run[-1].is_bare and not (waiting or is_closed)
                is_shared = is_listed and (word.is_bare or "integers" in found[run[-1]])
                found[word] = [*found[run[-1]]] if is_shared else waiting
                run, waiting, is_after, is_closed = [*run, word] if is_listed else [word], [], True, False
            elif word in _PROPERTIES or (word == "or" and following in _PROPERTIES):
                for words in [found[each] for each in run] if is_after else [waiting]:
                    words.append(word)
                is_closed = True
            elif word not in _LINKS:
                is_after, is_closed = False, is_closed or word not in (",", "and")
        return found

    def _described(self) -> list[Item]:
        """The letters of which something is said that we do not follow, as in "let p be a prime"."""
        if not _VAGUE.isdisjoint(self.words):
            return self.items
        last = self.items[-1]
        tail = [*self.words[self.words.index(last) + 1 :], *self.following]
        if not last.is_bare or not tail or tail[0] not in ("be", "is", "are", "denote", "denotes"):
            return []
        noun = next((each for each in tail[1:] if each not in _FILLERS and each not in _PROPERTIES), None)
        passed = tail[: tail.index(noun)] if noun else tail
        is_count = "the" in passed and last.subject <= COUNTS
        is_complete = noun is None or not {",", "and", *_PROPERTIES}.isdisjoint(passed)
        if is_complete or is_count or noun in _HARMLESS or noun in ("then", "we") or isinstance(noun, Item):
            return []
        return [each for each in self.items if each.is_bare]


def _both(conditions: Sequence[Node]) -> Node:
    return conditions[0] if len(conditions) == 1 else Logic("and", tuple(conditions))


def _stated(subject: Node, words: Sequence[Word]) -> Iterator[Node]:
    for word in () if "or" in words else words:
        match meaning := _PROPERTIES[str(word)]:
            case "natural":
                yield from (Is(subject, "integer"), Compare(subject, ">=", ZERO))
            case "integer" | "real" | "odd" | "even":
                yield Is(subject, meaning)
            case ">" | ">=" | "<" | "!=":
                yield Compare(subject, meaning, ZERO)


def is_narrow(condition: Node) -> bool:
    """Whether it leaves a letter only a few values, as in a first case: n = 0, n <= 1, or n = 0 or n = 1."""
    if isinstance(condition, Logic):
        return all(map(is_narrow, condition.conditions))
    if not isinstance(condition, Compare) or condition.relation[0] in ">!" or condition.right.names:
        return False
    return condition.right.parts[-1:] != (Dots(),)


def is_start(condition: Node) -> bool:
    """Whether it is narrow, and about a letter that counts."""
    return condition.names <= COUNTS and is_narrow(condition)


class Sentence:
    """Its words and formulas in order."""

    def __init__(self, items: Sequence[Item]) -> None:
        self.items = items
        self.words: list[Word] = []
        for before, item in zip((None, *items), items, strict=False):
            self.words += [] if before and item.is_beside(before) else words_of(item.passage.before)
            self.words.append(item)
        self.words += words_of(items[-1].passage.after)
        self._places = {each: place for place, each in enumerate(self.words) if isinstance(each, Item)}
        self.clauses = list(self._clauses())
        self._starts = {each.start: each for each in self.clauses}
        self.clause_of = {item: each for each in self.clauses for item in each.items}

    def _clauses(self) -> Iterator[Clause]:
        start = 0
        while start < len(self.words):
            cue = self._cue(start)
            end = start if cue is None else self._end(cue, start)
            if cue is not None and end > start:
                yield Clause(cue, self.words[start:end], start, self.words[end : end + 8])
            start = max(end, start + 1)

    def _cue(self, place: int) -> str | None:
        """The word that starts a clause here. A formula may start one by itself, as in "n is odd"."""
        word, before = self.words[place], self.words[max(place - 2, 0) : place]
        if isinstance(word, str) and word in _CUES:
            return word
        following = [each for each in self.words[place + 1 : place + 4] if each not in _LINKS][:1]
        if isinstance(word, str):
            is_said = word in _PROPERTIES and any(isinstance(x, Item) and x.is_bare for x in following)
        else:
            is_said = word.is_bare and any(each in _PROPERTIES for each in following)
        is_aside = before[1:] == ["("] and isinstance(before[0], Item) and before[0].is_display
        if (place == 0 or is_aside) and (is_said or (isinstance(word, Item) and not word.is_display)):
            return ""
        return _MENTIONING if is_said else None

    def _end(self, cue: str, start: int) -> int:
        """Just after the last formula of the clause, or the last word that describes one."""
        end = start
        for place in range(start + (cue in _CUES), len(self.words)):
            word = self.words[place]
            if isinstance(word, Item):
                is_next = end == start and self.words[place - 1] in (cue, "that")
                is_defined = bool(word.letter and (word.letter.parts or word.is_marked))
                if word.is_display and not word.is_condition:
                    is_required = cue in LASTING and self.words[place - 1] in _REQUIRING
                    belongs = (
                        is_required
                        or (cue in ASSUMING and is_next)
                        or (cue in _EXPLAINING and bool(word.letter))
                    )
                else:
                    belongs = not is_defined or end == start or cue not in _LIMITING
                if not belongs:
                    break
                end = place + 1
            elif word in _PROPERTIES or word in _VAGUE:
                end = place + 1 if end > start else end
            elif end == start and self._is_preamble(cue, start, place):
                continue
            elif word not in _FILLERS and word not in _JOINING:
                break
        return end

    def _is_preamble(self, cue: str, start: int, place: int) -> bool:
        """As in "assume from now on that", and in "Case 2: we have"."""
        if cue == "case":
            return start == 0 and (str(self.words[place]).isdigit() or self.words[place] in ("we", "have"))
        return cue in ASSUMING & LASTING and "that" in _plain(self.words[place : start + 9])

    def is_assumed(self, item: Item) -> bool:
        """Whether the sentence supposes this formula, and does not assert it."""
        if item not in self.clause_of:
            return False
        return self.clause_of[item].cue in ASSUMING or self.words[self._places[item] - 1] in _REQUIRING

    def is_remark(self, clause: Clause) -> bool:
        """ "This is clear for n <= 1" and "for n = 0 it is trivial" say nothing of where a formula holds."""
        before = self.words[max(clause.start - 4, 0) : clause.start]
        after = [*_plain(clause.following), "", ""]
        if not _EASY.isdisjoint(before) and "that" not in before:
            return not (clause.following[:1] == [":"] or not clause.following or len(after) == 2)
        return any(x in _EASY and y not in ("that", "to", "") for x, y in zip(after, after[1:], strict=False))

    def governing(self, item: Item, peers: Collection[Item]) -> list[list[Clause]]:
        """The clauses that apply to one of the sentence's equations, in groups between those equations.

        A later group overrides what an earlier one says of the same letter.
        """
        place, own = self._places[item], self._trailing(item, peers)
        earlier = [each for each in peers if self._places[each] < place and not each.is_beside(item)]
        others = {x for each in earlier for x in self._trailing(each, peers)} - set(own)
        end = max([place, *(each.end for each in own)])
        is_turned = bool(earlier) and not _CONTRAST.isdisjoint(_plain(self.words[end + (end == place) :])[:3])
        groups: dict[int, list[Clause]] = {}
        for clause in self.clauses:
            if (
                clause.end > place
                or item in clause.items
                or clause.cue == _MENTIONING
                or self.is_remark(clause)
            ):
                continue
            passed = sum(self._places[each] >= clause.end for each in earlier)
            is_taken = clause in others and clause.cue in _LIMITING
            between = self.words[clause.end : place]
            if (is_taken and _CONSEQUENCE.isdisjoint(between)) or (is_turned and (passed or is_taken)):
                continue
            if self._reaches(clause, between):
                groups.setdefault(passed + (clause in others), []).append(clause)
        groups.setdefault(0, []).extend(own)
        return [groups[each] for each in sorted(groups, reverse=True)]

    def _reaches(self, clause: Clause, between: Sequence[Word]) -> bool:
        if not _CONTRAST.isdisjoint(between) and clause.cue not in LASTING:
            return False
        if not any(is_start(x) for each in clause.phrases for x in each.conditions):
            return True
        # A first case applies only if the sentence goes straight from it to the equation.
        before = self.words[clause.start - 1] if clause.start else ","
        is_opening = before in _OPENERS or before in _LEADING_ON or clause.cue not in _LIMITING
        return is_opening and _LEADING_ON.issuperset(_plain(between))

    def _trailing(self, item: Item, peers: Collection[Item]) -> list[Clause]:
        """The clauses that follow an equation, or a list of equations of which it is one."""
        found: list[Clause] = []
        place, has_and = self._places[item] + 1, False
        while place < len(self.words):
            word = self.words[place]
            if (clause := self._starts.get(place)) and clause.cue != _MENTIONING:
                is_last = not any(self._places[each] >= clause.end for each in peers)
                is_peer = clause.cue in _LIMITING and any(each in peers for each in clause.items)
                if is_peer or (has_and and not is_last and clause.cue not in _EXPLAINING):
                    break
                found.append(clause)
                place, has_and = clause.end, False
            elif isinstance(word, Item) and (word.is_beside(item) or (word in peers and not found)):
                place, has_and = place + 1, False
            elif word in _BETWEEN:
                place, has_and = place + 1, has_and or word == "and"
            else:
                break
        return found

    def loose_words(self) -> list[str]:
        """Its words outside the clauses."""
        inside = {place for each in self.clauses for place in range(each.start, each.end)}
        return [x for place, x in enumerate(self.words) if isinstance(x, str) and place not in inside]


def _plain(words: Sequence[Word]) -> list[str]:
    """The words up to the first equation."""
    found = []
    for each in words:
        if isinstance(each, str):
            found.append(each)
        elif each.is_display or each.statement:
            break
    return found
