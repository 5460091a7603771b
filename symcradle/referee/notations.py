"""A manuscript may give (a)_n or [n]_q a meaning of its own. Equations with such a symbol are not read."""

from collections.abc import Callable, Sequence

from symcradle.language.tree import Call, Name, Node
from symcradle.referee.results import Finding
from symcradle.referee.statements import Item

_RELATED = ({"rf"}, {"qrf"}, {"binomial"}, {"qnumber", "qfactorial", "qbinomial"})


def redefined(items: Sequence[Item], judge: Callable[[list[Item]], list[Finding]]) -> dict[str, Item]:
    """For each standard function, the equation that seems to define it otherwise."""
    general = {
        each: related for each in items if each.statement and (related := _related(each.statement.sides[0]))
    }
    marked = [each for each in general if each.is_marked or "qnumber" in general[each] or not each.is_display]
    return {
        function: item
        for item, found in zip(marked, judge(marked), strict=True)
        if (found.kind == "refuted" and item.is_marked)
        or any(x in found.reason for x in ("seems true", "(x; q)_n"))
        for function in general[item]
    }


def _related(side: Node) -> set[str]:
    """The functions whose meaning changes with that of a symbol in which each argument is a letter."""
    is_general = isinstance(side, Call) and all(isinstance(each, Name) for each in side.arguments)
    return next((each for each in _RELATED if is_general and getattr(side, "function", "") in each), set())


def own_meaning(whole: Node, redefinitions: dict[str, Item]) -> Finding | None:
    for each in whole.find(Call):
        if item := redefinitions.get(each.function):
            return Finding(
                "not read", reason=f"line {item.passage.line} gives a symbol in it a meaning of its own"
            )
    return None
