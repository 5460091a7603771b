"""An equation with all that is needed to judge it in another process."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from symcradle.language.context import Context, Formula
from symcradle.language.tree import ALWAYS, Add, Cases, Compare, Logic, Node, Statement, replaced
from symcradle.language.vocabulary import INDICES


@dataclass(frozen=True)
class Reading:
    statement: Statement
    context: Context

    @cached_property
    def formula(self) -> Formula:
        return self.context.meaning(self.statement)

    def assuming(self, *conditions: Node) -> "Reading":
        assumptions = (*self.context.assumptions, Statement((), conditions))
        return replace(self, context=replace(self.context, assumptions=assumptions))

    def cases(self) -> list["Reading"]:
        """Where a = -N or b = -N, each is a claim of its own. Where no case applies, nothing is claimed."""
        return [each for one in self._choices() for each in one.cases()] or [self._within_cases()]

    def _choices(self) -> Iterator["Reading"]:
        statement, context = self.statement, self.context
        for said in (statement, *context.assumptions):
            for each in said.conditions:
                if isinstance(each, Logic) and each.operator == "or" and _are_relations(each.conditions):
                    for one in each.conditions:
                        new = [_chosen(x, each, one) for x in (statement, *context.assumptions)]
                        yield Reading(new[0], replace(context, assumptions=tuple(new[1:])))
                    return
        for cases in Add(statement.sides).find(Cases):
            if _are_relations(cases.conditions) and cases.names <= statement.whole.names:
                for value, condition in zip(cases.values, cases.conditions, strict=True):
                    sides = tuple(replaced(side, {cases: value}) for side in statement.sides)
                    yield replace(self, statement=replace(statement, sides=sides)).assuming(condition)
                return
        for let in context.lets:
            left, right = let.statement.sides
            if not isinstance(right, Cases) or let.letter.names & Add(right.conditions).names:
                continue
            if _are_relations(right.conditions):
                kept = [each for each in context.lets if each is not let]
                for value, condition in zip(right.values, right.conditions, strict=True):
                    case = replace(let, statement=replace(let.statement, sides=(left, value)))
                    yield Reading(statement, replace(context, lets=(*kept, case))).assuming(condition)
                return

    def _within_cases(self) -> "Reading":
        tables = [each for each in self.statement.sides if isinstance(each, Cases)]
        ranges = [Logic("or", each.conditions) for each in tables if ALWAYS not in each.conditions]
        return self.assuming(*ranges) if ranges else self


def _are_relations(conditions: Sequence[Node]) -> bool:
    return all(
        isinstance(each, Compare) and each.relation == "=" and each.left.names - set(INDICES)
        for each in conditions
    )


def _chosen(statement: Statement, either: Node, one: Node) -> Statement:
    return replace(statement, conditions=tuple(one if x == either else x for x in statement.conditions))


@dataclass(frozen=True)
class Doubt:
    """A reason not to accuse, unless its ``rival`` fails too or its ``relation`` is an identity."""

    reason: str
    rival: Reading | None = None  # another way to read the equation
    relation: Statement | None = None  # a nearby equation among its letters
    is_about_range: bool = False  # no such thing could explain a wrong factor or shift
    is_slight: bool = False  # it counts only if a simple condition saves the equation


@dataclass(frozen=True)
class Task:
    statement: Statement
    # With the hypotheses of its sentence, then with all that are in force, and last with none of the text's.
    contexts: tuple[Context, Context, Context]
    doubts: tuple[Doubt, ...] = ()
    variables: frozenset[str] = frozenset()  # the letters in which it is surely meant as an identity
    is_step: bool = False
    is_example: bool = False
