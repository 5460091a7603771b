"""Why an equation that fails as we read it may be right as its author meant it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise

from symcradle.language.definitions import letters_in
from symcradle.language.interpretation import applicand
from symcradle.language.tree import BASIC, Add, Call, Letter, Logic, Row, Statement, SumOrProduct
from symcradle.referee.definitions import Binding, Definitions
from symcradle.referee.hypotheses import Hypothesis, Surroundings, assuming, bearing_on, is_first_case
from symcradle.referee.notations import as_standard, is_base
from symcradle.referee.prose import COUNTS, Sentence, word_set, words_of
from symcradle.referee.results import ACCUSATIONS, Finding
from symcradle.referee.statements import Item, Scope
from symcradle.referee.tasks import Doubt, Reading

_MOST_RIVALS = 12
_WORDS_BEFORE = 40
_DISOWNING = word_set(
    "false wrong wrongly incorrect incorrectly erroneous erroneously mistaken mistakenly misprint tempting "
    "naive naively disprove ?"
)
_OTHER_ALGEBRA = word_set(
    "modulo mod congruent noncommuting non-commuting noncommutative anticommuting umbral umbrally "
    "approximately asymptotically"
)
_OPERATORS = word_set("delta Delta theta vartheta D E S T L")
_CASES = word_set("otherwise odd even")
_RESTRICTING = word_set("assume assuming suppose supposing restrict nonempty non-empty odd")
_CONDITIONAL = word_set("if when whenever provided unless")
_SUBJECTS = word_set("the both all each every either no there it that at")  # unlike the "we" of "if we add"
_REFERRING = word_set("assumptions hypotheses conditions restrictions constraints")


def of_symbols(reading: Reading) -> Iterator[Doubt]:
    statement = reading.statement
    if re.search(r"\d\.\d", statement.text):
        yield Doubt("it has a decimal, which may be rounded")
    for side in statement.sides:
        others = Add(tuple(each for each in statement.sides if each is not side)).names
        firsts = (applicand(each.factors[0]) for each in side.find(Row) if each.joints[1:2] == ("",))
        for name in sorted({each.name for each in firsts if each and not each.parts} & _OPERATORS - others):
            if all(each.letter.name != name for each in reading.context.lets):
                yield Doubt(f"{name} stands on one side alone, and may be an operator", is_about_range=True)
    if any(each.function in BASIC and not is_base(each) for each in statement.whole.find(Call)):
        yield Doubt("it has a symbol that we read as a q-analogue, but its subscript is no q")
    if (standard := as_standard(statement)) != statement:
        rival = Reading(standard, reading.context)
        yield Doubt("it seems true if its symbols have their usual meanings", rival)


def of_cases(reading: Reading, around: Surroundings, defined: Iterable[Surroundings]) -> Iterator[Doubt]:
    """A letter that is defined for N odd, or for a = -N, says nothing of other N or a."""
    for given in (each for other in defined for each in other.own if each.aspect in ("parity", "value")):
        either = given.condition
        for case in either.conditions if isinstance(either, Logic) else (either,) if either else ():
            reason = f"it seems true with a condition of its definition, in {_quoted(given.item)}"
            yield Doubt(reason, reading.assuming(case))
        for each in (*around.own, *around.standing):
            if (each.subject, each.aspect) == (
                given.subject,
                given.aspect,
            ) and each.condition != given.condition:
                yield Doubt(f"a letter in it is defined for another case, with {_quoted(given.item)}")


def of_punctuation(statement: Statement, uses: Sequence[Binding]) -> Iterator[Doubt]:
    """K_n(x; p, N; q) and K_n(x; c, N | q) are two families."""
    for binding in (each for each in uses if len(each.letter.arguments) > 2):
        usual = _separators(binding.first.passage.text, binding.letter)
        for each in letters_in(Add(statement.sides)):
            if each.shape == binding.letter.shape and _separators(statement.text, each) != usual:
                line = binding.first.passage.line
                yield Doubt(
                    f"the arguments of {each.name} are not set apart as in its definition on line {line}"
                )


def _separators(text: str, letter: Letter) -> list[int]:
    """Which of its arguments follow a bar."""
    gaps = (text[before.at : each.at] for before, each in pairwise(letter.arguments))
    return [place for place, gap in enumerate(gaps) if re.search(r"\||\\(?:mid|vert)", gap)]


def of_unread(
    item: Item, around: Surroundings, names: frozenset[str], uses: Sequence[Binding]
) -> Iterator[Doubt]:
    """The formulas within reach that speak of its letters, and that we could not use as conditions."""
    letters = names | {each.letter.name for each in uses}
    assumed = {each.item for each in (*around.own, *around.standing)}
    every = (*around.own, *around.standing, *around.mentioned)
    for each in dict.fromkeys(x.item for x in every if x.condition is None):
        if each.statement and not each.is_condition:
            # One with a letter of its own only fixes that letter, and an identity restricts nothing.
            indexed = {x.name for x in each.statement.whole.find(Letter)}
            is_relation = indexed or not (
                each.statement.whole.find(SumOrProduct) or _has_binomial(each.statement)
            )
            if is_relation and (own := indexed or each.statement.whole.names) and own <= letters:
                reason = f"the text has {_quoted(each)}, which does not hold as we read the letters"
                yield Doubt(reason, relation=Statement(each.statement.sides), is_about_range=not indexed)
        elif _is_described_anew(each, names, uses) and (each in assumed or each.sentence >= item.sentence):
            reason = f"what the text says with {_quoted(each)} was not read"
            yield Doubt(reason, is_about_range=not each.is_bare or each.subject <= COUNTS)


def _has_binomial(statement: Statement) -> bool:
    return any(each.function == "binomial" for each in statement.whole.find(Call))


def _is_described_anew(item: Item, names: frozenset[str], uses: Sequence[Binding]) -> bool:
    """Whether it speaks of a free letter, or of one that was defined before, and not by a proper name."""
    if item.is_bare and item.passage.after != item.passage.after.lower():
        uses = ()
    earlier = {
        x.letter.name for x in uses if x.first.place < item.place and x.first.sentence != item.sentence
    }
    is_sequence = item.is_bare and not item.subjects
    return bool(item.subject & (earlier if is_sequence else earlier | names - {x.letter.name for x in uses}))


def of_mentions(item: Item, around: Surroundings, bare: Reading, letters: frozenset[str]) -> Iterator[Doubt]:
    """Conditions that stand nearby may be meant to apply: one, those of a sentence, or all of them."""
    near = [x for x in around.mentioned if is_example(item) or not _is_other_case(x, item)]
    usable = bearing_on(letters, (), [*near, *around.first_cases])
    singles = (tuple(group) for _, group in groupby(usable, lambda each: each.item))
    sentences = (tuple(group) for _, group in groupby(usable, lambda each: each.item.sentence))
    groups = sorted({*singles, *sentences, tuple(usable)} - {()}, key=lambda x: (-x[0].item.place, len(x)))
    for group in groups[:_MOST_RIVALS]:
        said = " and ".join(dict.fromkeys(_quoted(each.item) for each in group))
        rival = Reading(bare.statement, assuming(bare.context, around.in_force(letters, group)))
        yield Doubt(f"it seems true with {said}, which the text may mean to assume here", rival)


def is_example(item: Item) -> bool:
    words = words_of(item.passage.before)
    is_inside = any(each.kind == "example" for each in item.scopes)
    return "example" in item.headings or is_inside or "example" in words or "instance" in words


def _is_other_case(hypothesis: Hypothesis, item: Item) -> bool:
    """n = 0 or k = n in another sentence is a case that was looked at there."""
    is_edge = (
        hypothesis.aspect == "value"
        and hypothesis.condition is not None
        and hypothesis.condition.names <= COUNTS
    )
    return (is_edge or is_first_case(hypothesis)) and hypothesis.item.sentence != item.sentence


def _quoted(item: Item) -> str:
    text = " ".join(item.passage.text.split()).rstrip(" ,.")
    return f"${text if len(text) <= 40 else text[:37] + '...'}$ (line {item.passage.line})"


def in_words(item: Item, sentence: Sentence) -> Iterator[Doubt]:
    if item.passage.doubt:
        yield Doubt(f"it may not be printed: {item.passage.doubt}")
    if word := min(_OTHER_ALGEBRA.intersection(words_of(item.passage.prose)[-_WORDS_BEFORE:]), default=""):
        yield Doubt(
            f"the text before it has the word {word!r}, so this may be no equality of numbers",
            is_about_range=True,
        )
    earlier = words_of(sentence.items[0].passage.prose.removesuffix(sentence.items[0].passage.before))
    titles = words_of(item.headings) if "$" not in item.headings else []
    if (
        "even case" in " ".join(earlier)
        or not _RESTRICTING.isdisjoint(earlier[-_WORDS_BEFORE:])
        or not {"even", "odd"}.isdisjoint(titles)
    ):
        yield Doubt("the text before it assumes something in words", is_slight=True)
    words = sentence.loose_words()
    for word, following in pairwise((*words, "")):
        if word in _DISOWNING or (word, following) in (("not", "true"), ("not", "hold"), ("not", "have")):
            yield Doubt("its sentence may not assert it")
        elif word in _OTHER_ALGEBRA:
            yield Doubt(f"its sentence has the word {word!r}, so this may be no equality of numbers")
        elif word.startswith("terminat") or (word in _CONDITIONAL and following in _SUBJECTS):
            yield Doubt("its sentence has a condition in words, which was not read", is_about_range=True)
        elif word in _REFERRING and not {"under", "with", "same"}.isdisjoint(words):
            yield Doubt(f"its sentence refers to {word} that stand elsewhere", is_about_range=True)
        elif (word in _CASES and following in ("", "case", "values", "ones", ",", "we")) or (
            (word, following) == ("other", "case")
        ):
            yield Doubt("its sentence names a case in words", is_about_range=True)


class Record:
    """How the equations that use each definition have fared, which tells whether it is the one meant."""

    def __init__(self, definitions: Definitions, judged: Iterable[tuple[Item, Finding, Sequence[Binding]]]):
        self._definitions = definitions
        self._witnesses: dict[Binding, set[Scope]] = defaultdict(set)  # the scopes in which a use holds
        self._counts: dict[tuple[Binding, bool], set[int]] = defaultdict(set)
        self._relations: dict[int, list[Item]] = defaultdict(list)  # by part, displays such as x^2 = x + 1
        self._customs: set[str] = set()  # the classical polynomials with which an equation holds
        for item, finding, uses in judged:
            if finding.kind == "condition" and item.statement and not (uses or item.is_condition):
                self._relations[item.part].append(item)
            holds = finding.kind in ("proved", "checked")
            self._customs.update(_customs(finding) if holds else ())
            for binding in uses if holds or finding.kind in (*ACCUSATIONS, "doubtful") else ():
                self._counts[binding, holds].add(item.passage.display)
                self._witnesses[binding].update([_home(item)] if holds else ())

    def doubt(self, item: Item, finding: Finding, uses: Sequence[Binding]) -> str | None:
        """Why a letter of a failing equation may mean something else."""
        if customs := _customs(finding) - self._customs:
            return f"we took it that {min(customs)}, and no other equation bears that out"
        for each in () if finding.mend and finding.mend.is_slip else self._relations[item.part]:
            is_before = each.place < item.place and each.scopes[-1] in item.scopes
            if (
                is_before
                and each.statement
                and item.statement
                and each.statement.whole.names <= item.statement.whole.names
            ):
                return f"the text has {_quoted(each)}, which may be a relation among its letters"
        for binding in uses:
            where = f"the definition of {binding.letter.name} on line {binding.first.passage.line}"
            if not self._is_sure(binding, item, uses):
                return f"{where} may not be the one that is meant here"
            holding, failing = len(self._counts[binding, True]), len(self._counts[binding, False])
            if failing > max(2 * holding, 2 if binding.is_explicit else 1):
                return f"{failing} displays that use {where} fail, so the fault may be there"
        return None

    def _is_sure(self, binding: Binding, item: Item, uses: Sequence[Binding]) -> bool:
        first, witnesses = binding.first, self._witnesses[binding]
        sentences = {item.sentence, *(each.first.sentence for each in uses if each is not binding)}
        if first.sentence in sentences or _home(item) in witnesses:
            return True
        is_close = first.part == item.part and abs(first.passage.paragraph - item.passage.paragraph) < 2
        if first.place > item.place:
            is_next = first.part == item.part and first.passage.sentence - item.passage.sentence < 2
            return (is_next and binding.is_explicit) or (bool(witnesses) and len(binding.letter.parts) > 2)
        is_open = all(each in item.scopes or each.kind in ("heading", "definition") for each in first.scopes)
        if (is_close and is_open) or (binding.home and binding.is_explicit):
            return True
        if self._definitions.is_reused(binding, item):
            return False
        is_restated = item.letter is not None and item.letter == first.letter and first.part != item.part
        is_plain = first.is_display and is_open and not (is_restated or is_example(item))
        return binding.is_explicit or len(binding.items) > 1 or bool(witnesses) or is_plain


def _customs(finding: Finding) -> set[str]:
    """The definitions that the text left to us."""
    assumptions = finding.check.assumptions if finding.check is not None else None
    return {each for each in assumptions.definitions if "'s polynomial" in each} if assumptions else set()


def _home(item: Item) -> Scope:
    """The example or the heading under which it stands."""
    return next(each for each in reversed(item.scopes) if each.kind in ("example", "heading"))
