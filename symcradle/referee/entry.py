"""``check --file``: from a manuscript to a finding on each of its equations."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from symcradle.api.options import Texts, context_of
from symcradle.errors import InputError, shorten
from symcradle.identities.results import Check
from symcradle.language.context import Context
from symcradle.language.definitions import letters_in, lone_letter
from symcradle.language.glossary import Family
from symcradle.language.tree import Add, Bracket, Name, Pow, Statement, substituted
from symcradle.manuscript import passages_of
from symcradle.referee.conditions import Said, bearing_on, comments, in_sentence
from symcradle.referee.definitions import Binding, Definitions, remaining_claim
from symcradle.referee.judging import judged
from symcradle.referee.notations import own_meaning, redefined
from symcradle.referee.results import FileCheck, Finding, Row
from symcradle.referee.statements import Item, items_of, outside_scope, without_text
from symcradle.referee.subject import is_about
from symcradle.runtime.worker import side_by_side, within_limits

Task = tuple[Statement, tuple[Context, ...], bool]  # the contexts are tried in turn until one is not refused


def check_file(
    path: str | os.PathLike[str],
    let: Texts = None,
    assume: Texts = None,
    family: object = None,
    parity: str | None = None,
    values: object = None,
    **flags: object,
) -> FileCheck:
    """Referee the displayed equations of a LaTeX file, or the lines of a plain one."""
    base = context_of(let, assume, family, parity, values, **flags)
    name, items = shorten(os.fspath(path), 200), list(items_of(passages_of(path), base.words))
    if not any(each.is_display or each.passage.kind in ("inline", "missing") for each in items):
        raise InputError(f"{name} has no displayed equation")
    is_chosen = bool(family or parity or values or any(value is not None for value in flags.values()))
    written = [found.whole for each in items if (found := each.statement or each.conditions)]
    referee = _Referee(
        items, replace(base, family=base.family.throughout(Add(tuple(written)))), comments(items)
    )
    if not (is_chosen or is_about(referee.base.family, items, referee.judge_alone)):
        referee.base = replace(base, family=Family())
    return FileCheck(name, referee.rows(), referee.base.family.name or None, is_chosen)


@dataclass
class _Referee:
    items: list[Item]
    base: Context
    said: dict[int, Said]
    found: dict[Task, Finding] = field(default_factory=dict)
    redefinitions: dict[str, Item] = field(default_factory=dict)

    def __post_init__(self) -> None:
        groups = (list(group) for _, group in groupby(self.items, lambda each: each.sentence))
        self.sentences = {item: group for group in groups for item in group}

    def judge_alone(self, items: list[Item]) -> list[Finding]:
        """With none of the file's definitions."""
        return self._judge([self._task(each, each.statement, [], set()) for each in items if each.statement])

    def rows(self) -> tuple[Row, ...]:
        given = {
            each.place: {(x.letter.name, len(x.letter.indices)) for x in self._context(each).lets}
            for each in self.items
        }
        kept = [each for each in self.items if not self.said[each.place].is_skipped]
        definitions = Definitions(kept, self.base.family, given)
        self.redefinitions = redefined(kept, self.judge_alone)
        plans = [(item, *plan) for item in self.items for plan in self._plans(item, definitions)]
        answers = iter(self._judge([task for _, task, _ in plans if not isinstance(task, Finding)]))
        rows: list[Row] = []
        for item, task, uses in plans:
            finding = task if isinstance(task, Finding) else next(answers)
            if finding.kind == "not read" and (why := outside_scope(item.passage.text, finding.reason)):
                finding = Finding("outside our scope", reason=why)
            binding = definitions.of_item.get(item)
            if (
                binding
                and binding.replaces
                and not isinstance(task, Finding)
                and item.statement
                and len(task[0].sides) == len(item.statement.sides)
            ):
                differs = "it differs from the letter's definition in an earlier section" * (
                    finding.kind in ("refuted", "true if")
                )
                finding = (
                    finding
                    if finding.kind in ("proved", "checked")
                    else Finding("definition", reason=differs)
                )
            passages = tuple(
                dict.fromkeys(
                    each.first.passage
                    for each in uses
                    if finding.check is not None or finding.reason.startswith("it differs")
                )
            )
            rows.append(Row(item.passage, finding, passages))
        return tuple(rows)

    def _context(self, item: Item) -> Context:
        try:
            return self.said[item.place].context(self.base)
        except InputError as error:
            raise InputError(
                f"{item.passage.file}:{item.passage.line}: in the comments before this line, {error}"
            ) from None

    def _plans(self, item: Item, definitions: Definitions) -> list[tuple[Task | Finding, list[Binding]]]:
        """What there is to report of an item, or to find out first."""
        binding = definitions.of_item.get(item)
        if item.passage.kind == "missing":
            return [(Finding("not read", reason="this file was not found"), [])]
        if self.said[item.place].is_skipped:
            return [(Finding("skipped"), [])]
        if binding and not (binding.replaces and item.statement and len(binding.items) == 1):
            claim = remaining_claim(item, binding) if item.is_display else None
            return [
                (Finding("definition"), []),
                *([self._plan(item, claim, definitions, None)] if claim else []),
            ]
        if not item.is_display:
            return []
        if isinstance(item.outcome, Statement):
            return [self._plan(item, item.outcome, definitions, binding)]
        return [(Finding("condition") if item.conditions else Finding("not read", reason=item.outcome), [])]

    def _plan(
        self, item: Item, statement: Statement, definitions: Definitions, without: Binding | None
    ) -> tuple[Task | Finding, list[Binding]]:
        try:
            given = self._context(item).lets_for(statement.whole)
            statement = _at_patterns(statement, definitions.meant(statement.whole, item, given, without))
            uses = definitions.meant(statement.whole, item, given, without)
        except InputError as error:
            return Finding("not read", reason=str(error)), []
        written = Add((statement.whole, *(let.statement.whole for each in uses for let in each.lets)))
        if unread := own_meaning(written, self.redefinitions):
            return Finding("definition") if item in self.redefinitions.values() else unread, []
        for binding in (each for each in uses if not each.lets):
            each = next((x for x in binding.items if not x.statement), binding.first)
            reason = "its cases are told apart in words" if each.statement else str(each.outcome)
            where = f"the definition on line {each.passage.line}"
            if without and each.part != item.part:
                return Finding("definition"), []
            if why := outside_scope(each.passage.text, reason):
                return Finding("outside our scope", reason=f"{where} has {why}"), []
            return Finding("not read", reason=f"{where} was not read: {reason}"), []
        return self._task(item, statement, uses, set(definitions.of_item)), uses

    def _task(self, item: Item, statement: Statement, uses: Sequence[Binding], defining: set[Item]) -> Task:
        context = self._context(item)
        context = replace(
            context,
            lets=(
                *context.lets_for(
                    Add(
                        (
                            statement.whole,
                            *(x.statement.whole for each in uses for x in each.lets),
                            *(each.whole for each in context.assumptions),
                        )
                    )
                ),
                *(x for each in uses for x in each.lets),
            ),
        )
        names = statement.whole.names.union(
            *(each.statement.whole.names - each.letter.names for each in context.lets)
        )
        names |= {"N", *context.family.parameters} if context.family.name else set()
        sentence = [each for each in self.sentences[item] if each is item or each not in defining]
        told = bearing_on(names, context.assumptions)
        displays = [each for each in sentence if each.is_display]
        read = bearing_on(names, (*context.assumptions, *in_sentence(item, sentence, displays)))
        return (
            statement,
            tuple(dict.fromkeys(replace(context, assumptions=each) for each in (read, told))),
            item.passage.continues,
        )

    def _judge(self, tasks: list[Task]) -> list[Finding]:
        new = [each for each in dict.fromkeys(tasks) if each not in self.found]
        self.found |= zip(new, side_by_side(_answer, new, "equations"), strict=True)
        return [self.found[each] for each in tasks]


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


def _answer(task: Task) -> Finding:
    statement, contexts, is_step = task
    for context in contexts:
        found, stopped = within_limits(judged, statement, context, is_step)
        try:
            finding = found or Finding("undecided", Check("undecided", context.meaning(statement).shown))
        except InputError as error:
            finding = Finding("not read", reason=without_text(error))
        if stopped and finding.check is not None and finding.kind in ("checked", "undecided"):
            finding = replace(finding, check=replace(finding.check, reason=stopped))
        if finding.kind != "not read":
            break
    return finding
