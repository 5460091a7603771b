"""Turn a printed formula into goals for ``check`` that imply it for every N.

The rules replace letters, matrices give way to their entries, and sums over the modes to their terms. Each
step works on the printed formula itself, so a false formula leads to a false goal or to none.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from symcradle.families.catalog import parities
from symcradle.language.tree import Add, Compare, Node, number
from symcradle.paper.evaluating import is_free_limit
from symcradle.paper.goals import Goal, goal_of
from symcradle.paper.reading import Part, is_word, parts_of
from symcradle.paper.reducing import Equation, N, entrywise, termwise
from symcradle.paper.rules import NoRoute, Rule, marks, rules
from symcradle.paper.settings import FREE, SETTINGS
from symcradle.paper.source import Printed


@dataclass(frozen=True)
class Plan:
    """What must be proved for a formula, and the rules by which that is enough."""

    goals: tuple[Goal, ...] = ()
    rules: tuple[Rule, ...] = ()
    reason: str | None = None  # why there are no goals

    @property
    def theorems(self) -> tuple[str, ...]:
        """Those of ``prove`` on which a proof rests."""
        quoted = {name for each in self.rules for name in each.theorems}
        return tuple(sorted(quoted.union(*(each.theorems for each in self.goals))))


@lru_cache(maxsize=512)
def plan_of(printed: Printed) -> Plan:
    goals: list[Goal] = []
    used: list[Rule] = []
    try:
        for place, part in enumerate(parts_of(printed)):
            goals += _goals(printed, part, place, used)
        for rule in used:  # it grows meanwhile
            for text in (*rule.premises, rule.printed.formula) if rule.is_proved else rule.premises:
                premise = Printed(
                    "", " ".join(text.split()), setting=printed.setting, matrices=rule.printed.matrices
                )
                goals += _goals(premise, parts_of(premise)[0], None, used)
    except NoRoute as reason:
        return Plan(reason=str(reason))
    return Plan(tuple(goals), tuple(used))


def _goals(printed: Printed, part: Part, place: int | None, used: list[Rule]) -> Iterator[Goal]:
    """A part with no ``place`` is a premise. No rule on products of matrices is used for it."""
    setting = SETTINGS[printed.setting]
    if setting.ends or set(part.relations) != {"="}:
        raise NoRoute("it is a condition on $a$ and $c$, and check proves only identities")
    is_dropped = setting.general is not None and is_free_limit(part, setting.general.a)
    limits = () if is_dropped else tuple(part.limits.items())
    if any(end not in (("c", 0), ("c", 1)) or setting.general != FREE for _, end in limits):
        raise NoRoute("its limit is not one at an end of the range of $c$")
    assumed: set[str] = set()

    def rewritten(parity: str | None, node: Node) -> Node:
        for rule in rules():
            if place is not None or not rule.printed.matrices:
                node, old = rule.applied(node, printed.setting, parity), node
                if node != old:
                    assumed.update(rule.assumes)
                    used.extend({rule} - set(used))
        return node

    size = Compare(N, ">=", number(max(printed.smallest, setting.removes)))
    start = Equation(rewritten(part.parity, Add(part.sides)).parts, (size, *part.conditions))
    equations = {part.parity: start}
    if any(map(is_word, start.whole.walk())):
        equations = {each: entrywise(start, partial(rewritten, each)) for each in parities(part.parity)}
        if len(set(equations.values())) == 1:
            equations = {part.parity: equations.popitem()[1]}
    is_transfer = "t^*" in Add(part.sides).names
    for parity, equation in equations.items():
        has_modes = "U" in marks(equation.whole)
        for each in termwise(equation) if has_modes else (equation,):
            goal = goal_of(each, setting.general, parity, has_modes=has_modes, is_transfer=is_transfer)
            is_same = each == start and not (is_transfer or limits or goal.has_unknown_letters)
            yield replace(
                goal,
                part=place if is_same else None,
                theorems=goal.theorems | ({"free_limit"} if is_dropped else set()),
                assumes=frozenset(assumed),
                limits=tuple((side, end) for side, (_, end) in limits),
            )


def proviso(printed: Printed) -> str:
    """What a proof of it assumes, in words."""
    words = (SETTINGS[printed.setting].proviso, *(each.proviso for each in plan_of(printed).rules))
    return ", ".join(filter(None, words))
