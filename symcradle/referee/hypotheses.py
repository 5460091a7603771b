"""What the text assumes of the letters at each equation, and what it only mentions nearby."""

from collections import defaultdict, deque
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import zip_longest

from symcradle.errors import InputError
from symcradle.language.context import Context
from symcradle.language.definitions import Let
from symcradle.language.glossary import Family
from symcradle.language.interpretation import Interpreter
from symcradle.language.linear_forms import LinearForm, split_off
from symcradle.language.source import Refusal
from symcradle.language.tree import ZERO, Bracket, Compare, Is, Letter, Name, Node, Statement, conjuncts
from symcradle.referee.prose import (
    COUNTS,
    LASTING,
    Clause,
    Phrase,
    Sentence,
    is_narrow,
    is_start,
    words_of,
)
from symcradle.referee.statements import WHOLE_TEXT, Item, Scope

_REACH = 40  # hypotheses of a scope, and formulas before an equation, that are kept in mind
_WIDENING = ("general", "arbitrary")
_EVERYWHERE = {"throughout", "always", "henceforth"}


@dataclass(frozen=True)
class Hypothesis:
    """One condition, and the formula in which it stands. The condition is None if it was not read."""

    item: Item
    condition: Node | None = None
    is_passing: bool = False  # it ends with the next sentence

    @cached_property
    def subject(self) -> frozenset[str]:
        """The letters of which it speaks."""
        node = self.condition
        while node is not None and not isinstance(node, Compare | Is) and node.parts:
            node = node.parts[0]
        return self.item.subject if node is None or not node.parts else node.parts[0].names

    @cached_property
    def aspect(self) -> str:
        match self.condition:
            case None:
                return "unread"
            case Is(word=word):
                return "parity" if word in ("odd", "even") else "kind"
            case Compare(relation="=", right=Bracket(opener=r"\{")) if not is_narrow(self.condition):
                return "kind"
            case Compare(relation=relation, right=right) if relation != "=":
                return f"bound by {sorted(right.names)}"
        return "value"

    def overrides(self, older: "Hypothesis") -> bool:
        """A letter that is introduced anew, or had or gets a value, keeps nothing of what was said of it."""
        if self.subject != older.subject or self.item.sentence == older.item.sentence:
            return False
        if self.aspect == "unread" or (self.aspect, older.aspect) == ("value", "kind"):
            return False
        return self.aspect in ("kind", "value", older.aspect) or older.aspect == "value"


@dataclass(frozen=True)
class Surroundings:
    """The hypotheses of an equation's sentence, those that stand from earlier ones, and other mentions."""

    own: tuple[Hypothesis, ...] = ()
    standing: tuple[Hypothesis, ...] = ()
    mentioned: tuple[Hypothesis, ...] = ()
    first_cases: tuple[Hypothesis, ...] = ()  # those that its paragraph has opened, and may not have left

    def about_all(self, letters: frozenset[str]) -> "Surroundings":
        """Without the values that other sentences give to these letters."""
        standing, mentioned = (
            tuple(x for x in each if x.aspect != "value" or not x.subject & letters)
            for each in (self.standing, self.mentioned)
        )
        return replace(self, standing=standing, mentioned=mentioned)

    def in_force(self, names: frozenset[str], more: Sequence[Hypothesis] = ()) -> list[Hypothesis]:
        """Those that bear on a formula with these letters, if ``more`` were assumed too."""
        return bearing_on(names, self.own, _updated(self.standing, more))


def bearing_on(
    names: frozenset[str], own: Sequence[Hypothesis], others: Sequence[Hypothesis] = ()
) -> list[Hypothesis]:
    """The conditions on the letters of a formula, and on the letters that those bring in.

    The ``others`` bring in only the letters of a value.
    """

    def bears(each: Hypothesis) -> bool:
        if each.condition is None or each.aspect == "value":
            return each.condition is not None and bool(
                (each.subject | (each.condition.names if each in own else set())) & names
            )
        return bool(each.condition.names & names) and (each in own or each.condition.names <= names)

    while True:
        kept = list(filter(bears, (*own, *others)))
        if (wider := names.union(*(each.condition.names for each in kept if each.condition))) == names:
            return kept
        names = wider


def assuming(context: Context, hypotheses: Iterable[Hypothesis]) -> Context:
    """The context with more conditions. A value such as u = sin(x), which is no linear relation, defines."""
    lets, conditions = list(context.lets), list(context.assumptions)
    for each in hypotheses:
        condition, text = each.condition, each.item.passage.text
        if condition is None:
            continue
        if (
            isinstance(condition, Compare)
            and isinstance(x := condition.left, Name)
            and _substitutes(condition)
        ):
            if all(each.letter.name != x.name for each in lets):
                lets.append(Let(Statement(condition.parts, text=text), Letter(x.name)))
        else:
            conditions.append(Statement((), (condition,), text))
    return replace(context, lets=tuple(lets), assumptions=tuple(conditions))


@lru_cache(maxsize=1024)
def _substitutes(relation: Compare) -> bool:
    if relation.relation != "=" or relation.left.names & relation.right.names:
        return False
    if isinstance(relation.right, Bracket) and relation.right.opener == r"\{":
        return False
    try:
        return not LinearForm.of(Interpreter(is_open=True)(relation.right)).is_linear
    except (InputError, Refusal):
        return True


@lru_cache(maxsize=1024)
def _usable(condition: Node, family: Family) -> Node | None:
    """The condition in a form that ``check`` takes, if there is one.

    A parameter of a family stays what it is, so c = r/Z is turned into r = cZ.
    """
    try:
        if isinstance(condition, Compare) and isinstance(condition.left, Name) and _substitutes(condition):
            if condition.left.name not in family.parameters:
                return condition
            difference = Interpreter(is_open=True)(condition.left - condition.right)
            for name in sorted(condition.names - {*family.parameters, *family.spellings(())}):
                slope, rest = split_off(difference, Name(name)) or (None, None)
                if slope and rest:
                    return Compare(Name(name), "=", -rest / slope)
            return None
        Context(assumptions=(Statement((), (condition,)),), family=family).meaning(Statement((ZERO, ZERO)))
    except (InputError, Refusal):
        return None
    return condition


def _of(phrases: Iterable[Phrase]) -> list[Hypothesis]:
    found = []
    for each in phrases:
        parts = [Hypothesis(each.item, x) for condition in each.conditions for x in conjuncts(condition)]
        found += parts or [Hypothesis(each.item)]
    return found


def _updated(older: Iterable[Hypothesis], new: Sequence[Hypothesis]) -> list[Hypothesis]:
    return [*(each for each in older if not any(x.overrides(each) for x in new)), *new]


def in_sentence(item: Item, sentence: Sentence, peers: Collection[Item]) -> list[Hypothesis]:
    """What the clauses that govern an equation say. Its ``peers`` are the equations that share them."""
    found: list[Hypothesis] = []
    for group in sentence.governing(item, peers):
        new = [x for clause in group for x in _of(clause.phrases) if x.item not in peers]
        found = [*(each for each in found if each.subject not in {x.subject for x in new}), *new]
    return found


class Hypotheses:
    """Goes through the sentences in order. A hypothesis holds to the end of the scope in which it stands."""

    def __init__(self, sentences: Sequence[Sentence], defining: Collection[Item], family: Family) -> None:
        self._defining, self._family, self._parameters = defining, family, frozenset(family.parameters)
        self._standing: dict[Scope, list[Hypothesis]] = defaultdict(list)
        self._recent: deque[Hypothesis] = deque(maxlen=_REACH)
        self._in_section: deque[Hypothesis] = deque(maxlen=_REACH)
        self.at: dict[Item, Surroundings] = {}
        for sentence, following in zip_longest(sentences, sentences[1:]):
            self._read(sentence, following if following and _adds_to(following, sentence) else None)

    def _read(self, sentence: Sentence, following: Sentence | None) -> None:
        first = sentence.items[0]
        mentions = self._as_read(self._mentions(sentence))
        self._withdraw(sentence, mentions)
        claims = [each for each in sentence.items if each.is_display and each not in sentence.clause_of]
        peers = dict.fromkeys(each for each in claims if not each.is_condition)
        near = [each for each in self._recent if _is_near(each, first)]
        near += (
            x
            for x in self._in_section
            if x.item.section == first.section
            and (x.item.scopes[-1].kind == "heading" or x.item.scopes[-1] in first.scopes)
        )
        near += self._as_read(self._mentions(following)) if following else ()
        here = [
            x
            for each in (following.clauses[:1] if following else ())
            if (each.cue, each.start) == ("here", 0)
            for x in _of(each.phrases)
        ]
        lasting = self._as_read(self._lasting(sentence))
        lapsed = tuple(
            x
            for x in self._standing[first.scopes[-1]]
            if x.is_passing and x.item.passage.paragraph == first.passage.paragraph
        )
        # No equation is saved by a != 0, and the points are dearer to find with it.
        standing = [
            each
            for each in self._in_force(first)
            if not (getattr(each.condition, "relation", "") == "!=" and each.subject <= self._parameters)
        ]
        for item in (each for each in sentence.items if each.is_display):
            own = self._as_read(x for x in (*in_sentence(item, sentence, peers), *here) if x.item is not item)
            earlier = [each for each in lasting if each.item.place < item.place and each.item.is_display]
            written = _of([Phrase(item, item.statement.conditions)]) if item.statement else []
            new = [each for each in (*own, *written) if each.condition is not None]
            kept = [x for x in _updated(standing, earlier) if not any(y.overrides(x) for y in new)]
            others = (
                x
                for x in (*mentions, *near)
                if x not in own and x not in kept and x.item is not item
                if not any(y.item.place > x.item.place and y.overrides(x) for y in (*kept, *new))
            )
            self.at[item] = Surroundings(tuple(own), tuple(kept), tuple(dict.fromkeys(others)), lapsed)
        for each in lasting:
            scope = self._scope_of(each, sentence)
            self._standing[scope] = _updated(self._standing[scope], [each])[-_REACH:]
            if scope.kind == "heading" and not is_first_case(each):
                self._in_section.append(each)
        self._recent += (replace(x, is_passing=x.item not in sentence.clause_of) for x in mentions)
        self._in_section += (x for x in mentions if _is_abbreviation(x) and x not in lasting)

    def _as_read(self, hypotheses: Iterable[Hypothesis]) -> list[Hypothesis]:
        """Without the definitions, and the displays after "where" that are claims in their own right."""
        return [
            replace(each, condition=each.condition and _usable(each.condition, self._family))
            for each in hypotheses
            if each.item not in self._defining and not (each.item.is_display and _has_index(each.item))
        ]

    def _mentions(self, sentence: Sentence) -> Iterator[Hypothesis]:
        """Each condition or inline equation, whatever its part in the sentence, save those of remarks."""
        for clause in sentence.clauses:
            if not sentence.is_remark(clause):
                yield from _of(clause.phrases)
        for item in sentence.items:
            if item not in sentence.clause_of and (item.is_condition or not item.is_display):
                if item.conditions:
                    yield from _of([Phrase(item, item.conditions.conditions)])
                elif item.statement:
                    yield Hypothesis(item)

    def _lasting(self, sentence: Sentence) -> Iterator[Hypothesis]:
        """What a sentence leaves in force: by "let", in a heading, in a theorem, or in a display."""
        phrases = [
            each for clause in sentence.clauses if _is_lasting(clause, sentence) for each in clause.phrases
        ]
        phrases += (
            Phrase(each, each.conditions.conditions)
            for each in sentence.items
            if each.conditions and (each.is_heading or (each.is_display and each.is_condition))
            if each not in sentence.clause_of
        )
        for each in _of(phrases):
            is_brief = is_first_case(each) and not (each.item.is_heading or each.item.is_display)
            yield replace(each, is_passing=is_brief)

    def _scope_of(self, hypothesis: Hypothesis, sentence: Sentence) -> Scope:
        """A displayed choice of a family's parameter says which chain the text is about from then on."""
        item = hypothesis.item
        is_choice = (
            item.is_display and hypothesis.subject <= self._parameters and hypothesis.aspect == "value"
        )
        words = set(sentence.loose_words())
        is_general = words & _EVERYWHERE and not words & {"section", "subsection", "chapter", "proof"}
        is_free = item.scopes[-1].kind == "heading"
        return WHOLE_TEXT if is_free and (is_choice or is_general) else item.scopes[-1]

    def _withdraw(self, sentence: Sentence, mentions: Sequence[Hypothesis]) -> None:
        """Words such as "otherwise" end a case, and other words on a parameter end the choice of it."""
        first = sentence.items[0]
        words, scope = {*words_of(first.passage.prose), *sentence.loose_words()}, first.scopes[-1]
        self._standing[scope] = [each for each in self._standing[scope] if not _is_ended(each, words)]
        self._standing[WHOLE_TEXT] = [
            each
            for each in self._standing[WHOLE_TEXT]
            if not each.subject <= self._parameters
            or each.item.section == first.section
            or all(x.subject != each.subject or x.condition == each.condition for x in mentions)
        ]

    def _in_force(self, item: Item) -> list[Hypothesis]:
        found: list[Hypothesis] = []
        for scope in item.scopes:
            held = self._standing[scope]
            if scope.kind not in ("statement", "example"):
                held = [each for each in held if not each.is_passing or _is_next(item, each.item)]
            found = _updated(found, held)
        return found


def _is_next(item: Item, earlier: Item) -> bool:
    """As in "Let n = 0. Then ...", where nothing comes between."""
    is_next = item.passage.sentence - earlier.passage.sentence == 1
    return is_next and item.passage.paragraph == earlier.passage.paragraph and not earlier.passage.after


def _adds_to(following: Sentence, sentence: Sentence) -> bool:
    """Whether a sentence with no display of its own comes straight after one, and may give its range."""
    last, first = sentence.items[-1], following.items[0]
    is_next = first.scopes == last.scopes and first.passage.sentence - last.passage.sentence == 1
    is_new = any(each.cue in LASTING for each in following.clauses)
    return is_next and not is_new and not any(each.is_display for each in following.items)


def _is_lasting(clause: Clause, sentence: Sentence) -> bool:
    first = sentence.items[0]
    if clause.cue in LASTING or first.is_heading:
        return True
    if clause.cue in ("", "here", "case"):  # "N is a positive integer", "Case n odd"
        is_title = clause.start == 0 and (clause.cue == "case" or clause.end == len(sentence.words))
        return is_title or not {"is", "are"}.isdisjoint(clause.words)
    if not clause.cue.isalpha():
        return False
    is_whole = sum(each.is_display for each in sentence.items) < 2 and not sentence.is_remark(clause)
    is_opening = clause.start == 0 and clause.cue == "for" and not any(x.is_display for x in sentence.items)
    return (first.scopes[-1].kind == "statement" and is_whole) or (
        is_opening and clause.end == len(sentence.words)
    )


def _is_abbreviation(hypothesis: Hypothesis) -> bool:
    """q = 1 - p, which a reader keeps in mind however it was introduced."""
    condition = hypothesis.condition
    if not isinstance(condition, Compare) or hypothesis.aspect != "value" or hypothesis.subject <= COUNTS:
        return False
    return bool(condition.right.names and condition.right.parts) or _substitutes(condition)


def _has_index(item: Item) -> bool:
    return bool(item.letter and item.letter.parts)


def is_first_case(hypothesis: Hypothesis) -> bool:
    """n = 0 or n <= 1, of a letter that counts."""
    return hypothesis.condition is not None and is_start(hypothesis.condition)


def _is_ended(hypothesis: Hypothesis, words: set[str]) -> bool:
    """Whether it opened a case, and these words turn to the next."""
    if hypothesis.item.is_heading or hypothesis.item.is_display or hypothesis.condition is None:
        return False
    if hypothesis.aspect == "parity" or is_first_case(hypothesis):
        return not words.isdisjoint((*_WIDENING, "otherwise", "remaining", "larger", "conversely"))
    return is_narrow(hypothesis.condition) and not words.isdisjoint(_WIDENING)


def _is_near(hypothesis: Hypothesis, item: Item) -> bool:
    """In the same theorem, proof or example, or else in this paragraph or the one before."""
    other = hypothesis.item
    if other.scopes[-1] not in item.scopes:
        return False
    if hypothesis.is_passing and hypothesis.condition is not None and not other.is_display:
        return item.passage.sentence - other.passage.sentence < 3  # no word said that it is assumed
    return (
        other.scopes[-1].kind not in ("heading", "other")
        or other.passage.paragraph >= item.passage.paragraph - 1
    )
