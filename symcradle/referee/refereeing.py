"""From one manuscript to a finding on each of its equations."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from symcradle.errors import InputError, shorten
from symcradle.identities.results import Check
from symcradle.language.context import Context
from symcradle.language.definitions import letters_in, lone_letter
from symcradle.language.glossary import Family
from symcradle.language.tree import Add, Bracket, Letter, Name, Pow, Statement, substituted
from symcradle.manuscript import Passage, passages_of
from symcradle.manuscript.sources import Manuscript
from symcradle.referee import doubts
from symcradle.referee.comments import Said, comments
from symcradle.referee.definitions import Binding, Definitions, remaining_claim
from symcradle.referee.hypotheses import Hypotheses, Hypothesis, Surroundings, assuming, bearing_on
from symcradle.referee.judging import judged
from symcradle.referee.notations import with_own_notation
from symcradle.referee.prose import Sentence
from symcradle.referee.results import ACCUSATIONS, Finding, Row
from symcradle.referee.statements import Item, items_of, outside_scope, without_text
from symcradle.referee.subject import is_about
from symcradle.referee.tasks import Reading, Task
from symcradle.runtime.progress import say
from symcradle.runtime.worker import side_by_side, within_limits


def refereed(
    manuscript: Manuscript, base: Context, is_chosen: bool, certificates: Path | None
) -> tuple[tuple[Row, ...], str | None]:
    """The rows of its report, and the family whose letters it has. ``is_chosen`` if an option says which."""
    passages = passages_of(manuscript)
    items = list(items_of(passages, base.words))
    prose = " ".join(f"{x.text if x.kind == 'section' else x.prose} {x.after}" for x in passages)
    prose = prose.lower().replace("ultraspherical", "gegenbauer")
    # L_n(x) may be Lucas's polynomial, so a classical one must be named.
    base = replace(base, classical=frozenset(each for each in base.classical if each.lower() in prose))
    if not any(each.is_display or each.passage.kind in ("inline", "missing") for each in items):
        raise InputError(f"{shorten(manuscript.shown(manuscript.main), 200)} has no displayed equation")
    written = [found.whole for each in items if (found := each.statement or each.conditions)]
    family = base.family.throughout(Add(tuple(written)))
    referee = _Referee(items, replace(base, family=family), comments(items), certificates)
    if not (is_chosen or is_about(family, items, referee.judge_alone)):
        referee.base = replace(base, family=Family())
    return referee.rows(), referee.base.family.name or None


class _Plan(NamedTuple):
    """What there is to report of an item, or to find out first."""

    item: Item
    work: Task | Finding
    uses: Sequence[Binding] = ()
    standing: Sequence[Hypothesis] = ()
    may_define: bool = False  # unless it holds, it gives its letter a new meaning


@dataclass
class _Referee:
    items: list[Item]
    base: Context
    said: dict[int, Said]
    certificates: Path | None
    found: dict[Task, Finding] = field(default_factory=dict)

    def judge_alone(self, items: list[Item]) -> list[Finding]:
        """With none of the file's definitions, and the hypotheses of its own sentence."""
        if items:
            self._read_prose(())
        return self._judge([self._task(x, x.statement, [], is_alone=True).work for x in items if x.statement])

    def rows(self) -> tuple[Row, ...]:
        self.items = with_own_notation(self.items, self.judge_alone)
        given = {
            each.place: {(x.letter.name, len(x.letter.indices)) for x in self._context(each).lets}
            for each in self.items
        }
        self.definitions = Definitions(_sentences(self._kept()), self.base.family, given)
        self._read_prose(self.definitions.of_item)
        plans = [plan for item in self.items for plan in self._plans(item)]
        places = {
            each.work: each.item.passage
            for each in plans
            if isinstance(each.work, Task) and not each.may_define
        }
        judged = list(zip(plans, self._judge([each.work for each in plans], places), strict=True))
        record = doubts.Record(self.definitions, ((x.item, finding, x.uses) for x, finding in judged))
        judged = [(plan, self._weighed(plan, finding, record)) for plan, finding in judged]
        steps = {place: x for place, each in enumerate(judged) if (x := self._other_steps(*each))}
        for (place, plan), found in zip(
            steps.items(), self._judge([x.work for x in steps.values()]), strict=True
        ):
            if (found := self._weighed(plan, found, record)).kind == "refuted":
                judged[place] = plan, found
        return tuple(_row(*each) for each in judged)

    def _other_steps(self, plan: _Plan, finding: Finding) -> _Plan | None:
        """A chain with a letter that we are not sure of may have a wrong step that is free of it."""
        item, statement = plan.item, plan.item.statement
        is_open = finding.kind in ("not read", "outside our scope", "condition", "doubtful")
        if not (is_open and statement and len(statement.sides) > 2):
            return None
        has_letter = [
            any(x.names or x.arguments for x in side.find(Letter)) or bool(lone_letter(side))
            for side in statement.sides
        ]
        has_letter[0] = has_letter[0] or not any(has_letter)
        runs = groupby(zip(statement.sides, has_letter, strict=True), lambda pair: bool(pair[1]))
        sides = max((tuple(side for side, _ in run) for key, run in runs if not key), key=len, default=())
        return self._plan(item, replace(statement, sides=sides)) if len(sides) > 1 else None

    def _kept(self) -> list[Item]:
        return [each for each in self.items if not self.said[each.place].is_skipped]

    def _read_prose(self, defining: Collection[Item]) -> None:
        sentences = _sentences(self._kept())
        self.sentences = {item: each for each in sentences for item in each.items}
        self.hypotheses = Hypotheses(sentences, defining, self.base.family)

    def _weighed(self, plan: _Plan, finding: Finding, record: doubts.Record) -> Finding:
        """What a finding comes to, given the part that the equation plays in the text."""
        item, fails = plan.item, finding.kind in (*ACCUSATIONS, "doubtful") and isinstance(plan.work, Task)
        if plan.may_define and finding.kind not in ("proved", "checked"):
            differs = "it differs from the letter's definition in an earlier section"
            return Finding("definition", reason=differs if fails else "")
        if finding.kind == "not read" and (why := outside_scope(item.passage.text, finding.reason)):
            return Finding("outside our scope", reason=why)
        if not fails:
            return finding
        if self.sentences[item].is_assumed(item):
            return Finding("condition", reason="the text assumes it")
        if slip := next((each for each in plan.uses if each.slip), None):
            return Finding(
                "not read",
                reason=f"it needs the definition on line {slip.first.passage.line}, which has a slip",
            )
        doubt = record.doubt(item, finding, plan.uses) if finding.kind != "doubtful" else None
        return replace(finding, kind="doubtful", reason=doubt) if doubt else finding

    def _context(self, item: Item) -> Context:
        try:
            return self.said[item.place].context(self.base)
        except InputError as error:
            raise InputError(
                f"{item.passage.file}:{item.passage.line}: in the comments before this line, {error}"
            ) from None

    def _plans(self, item: Item) -> Iterator[_Plan]:
        binding, statement = self.definitions.of_item.get(item), item.statement
        if item.passage.kind == "missing":
            yield _Plan(item, Finding("not read", reason="this file was not found"))
        elif self.said[item.place].is_skipped:
            yield _Plan(item, Finding("skipped"))
        elif binding and binding.replaces and statement and len(binding.items) == 1:
            plan = self._plan(item, statement, binding)
            is_second = any(not each.lets and each.first.part == item.part for each in plan.uses)
            yield plan._replace(may_define=not is_second)
        elif binding:
            yield _Plan(item, Finding("definition", reason=binding.slip))
            if binding.slip:
                yield _Plan(item, Finding("doubtful", Check(()), binding.slip))
            if item.is_display and (claim := remaining_claim(item, binding)):
                yield self._plan(item, claim)
        elif not item.is_display:
            return
        elif statement:
            yield self._plan(item, statement)
        else:
            yield _Plan(
                item,
                Finding("condition") if item.conditions else Finding("not read", reason=str(item.outcome)),
            )

    def _plan(self, item: Item, statement: Statement, without: Binding | None = None) -> _Plan:
        meant = self.definitions.meant
        try:
            given = self._context(item).lets_for(statement.whole)
            statement = _at_patterns(statement, meant(statement.whole, item, given, without))
            uses = meant(statement.whole, item, given, without)
        except InputError as error:
            return _Plan(item, Finding("not read", reason=str(error)))
        for binding in (each for each in uses if not each.lets):
            each = next((x for x in binding.items if not x.statement), binding.first)
            reason = "its cases are told apart in words" if each.statement else str(each.outcome)
            where = f"the definition on line {each.passage.line}"
            if why := outside_scope(each.passage.text, reason):
                return _Plan(item, Finding("outside our scope", reason=f"{where} has {why}"), uses)
            return _Plan(item, Finding("not read", reason=f"{where} was not read: {reason}"), uses)
        return self._task(item, statement, uses)

    def _task(
        self, item: Item, statement: Statement, uses: Sequence[Binding], is_alone: bool = False
    ) -> _Plan:
        context, lets = self._context(item), [x for each in uses for x in each.lets]
        written = (
            statement.whole,
            *(x.statement.whole for x in lets),
            *(x.whole for x in context.assumptions),
        )
        context = replace(context, lets=(*context.lets_for(Add(written)), *lets))
        names = statement.whole.names.union(*(x.statement.whole.names - x.letter.names for x in context.lets))
        parameters = set(context.family.parameters)
        letters = names | {"N", *parameters} if context.family.name else names
        told = [Hypothesis(item, x) for each in context.assumptions for x in each.conditions]
        bearing = {each.condition for each in bearing_on(letters, told)}
        bare = replace(
            context, assumptions=tuple(x for x in context.assumptions if bearing & set(x.conditions))
        )
        # An equation that names a parameter of the family is about all its values.
        around = self.hypotheses.at.get(item, Surroundings()).about_all(names & parameters)
        local, every = assuming(bare, bearing_on(letters, around.own)), around.in_force(letters)
        full = assuming(bare, every)
        if is_alone:
            return _Plan(item, Task(statement, (local, local, bare)))
        found = (
            *doubts.in_words(item, self.sentences[item]),
            *doubts.of_symbols(Reading(statement, full)),
            *doubts.of_cases(
                Reading(statement, full),
                around,
                (self.hypotheses.at.get(x.first, Surroundings()) for x in uses if len(x.items) == 1),
            ),
            *doubts.of_punctuation(statement, uses),
            *doubts.of_unread(item, around, names, uses),
            *doubts.of_mentions(item, around, Reading(statement, bare), letters),
        )
        variables = item.letter.names if item.letter and statement.sides[0] != item.head else frozenset()
        task = Task(
            statement,
            (local, full, bare),
            found,
            variables,
            item.passage.continues,
            doubts.is_example(item),
        )
        return _Plan(item, task, uses, [each for each in every if each not in around.own])

    def _judge(self, works: list[Task | Finding], places: Mapping[Task, Passage] = {}) -> list[Finding]:
        """What fails at one of the ``places`` is told at once. Only the report weighs the doubts."""

        def answer(task: Task) -> Finding:
            if (finding := _answer(task, self.certificates)).kind in (*ACCUSATIONS, "doubtful") and (
                at := places.get(task)
            ):
                say(f"{shorten(at.path, 200)}:{at.line}:{at.column}: fails as read: {shorten(at.text)}")
            return finding

        new = [each for each in dict.fromkeys(works) if isinstance(each, Task) and each not in self.found]
        self.found |= zip(new, side_by_side(answer, new, "equations"), strict=True)
        return [self.found[each] if isinstance(each, Task) else each for each in works]


def _sentences(items: Sequence[Item]) -> list[Sentence]:
    formulas = (each for each in items if each.passage.kind in ("display", "inline", "line"))
    return [Sentence(list(group)) for _, group in groupby(formulas, lambda each: each.sentence)]


def _row(plan: _Plan, finding: Finding) -> Row:
    passage, is_judged = plan.item.passage, finding.check is not None
    uses = (each.first.passage for each in plan.uses if is_judged or finding.reason.startswith("it differs"))
    standing = (each.item.passage for each in plan.standing if is_judged and not finding.is_local)
    found, step = finding.check.counterexample if finding.check is not None else None, None
    is_chain = plan.item.statement and (len(plan.item.statement.sides) > 2 or passage.continues)
    if found and is_chain and isinstance(plan.work, Task):
        token = passage.token_at(plan.work.statement.sides[found.link + 1].at)
        step = token.line, token.column
    return Row(passage, finding, tuple(dict.fromkeys(uses)), tuple(dict.fromkeys(standing)), step)


def _at_patterns(statement: Statement, uses: Sequence[Binding]) -> Statement:
    """A polynomial that is given as p_n(λ(x)) may be used as p_n(x). The equation is then taken at λ(x)."""
    for letter in (each.letter for each in uses if each.letter.arguments):
        pattern = letter.arguments[0]
        firsts = {each.arguments[0] for each in letters_in(statement.whole) if each.shape == letter.shape}
        if (
            len(firsts) == 1
            and isinstance(x := firsts.pop(), Name)
            and (
                (lone_letter(pattern) and pattern.parts)
                or (isinstance(pattern, Pow) and pattern.exponent.names)
            )
        ):
            sides = tuple(substituted(side, {x.name: Bracket((pattern,))}) for side in statement.sides)
            return replace(statement, sides=sides)
    return statement


def _answer(task: Task, certificates: Path | None) -> Finding:
    try:
        found, stopped = within_limits(judged, task, certificates)
        finding = found or Finding("undecided", Check(task.contexts[0].meaning(task.statement).shown))
    except InputError as error:
        return Finding("not read", reason=without_text(error))
    except Exception as error:  # one equation must not cost the report on all the others
        return Finding(
            "undecided", Check((), reason=f"symcradle failed on it, by a fault of its own: {error!r}")
        )
    if stopped and finding.check is not None and finding.kind in ("checked", "undecided"):
        return replace(finding, check=replace(finding.check, reason=stopped))
    return finding
