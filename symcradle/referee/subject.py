"""Whether a file is about a family, judged by its equations alone."""

from collections.abc import Callable, Sequence

from symcradle.language.glossary import Family
from symcradle.language.tree import Add, Letter, Node, Statement
from symcradle.referee.results import Finding
from symcradle.referee.statements import Item

_SAMPLE = 8  # equations of each kind that are judged for this


def is_about(family: Family, items: Sequence[Item], judge: Callable[[list[Item]], list[Finding]]) -> bool:
    """Its closed forms for the family's letters must mostly be the family's, right or wrong.

    Relations such as u_n = A_{n-1} C_n hold for many families, so they decide only if there is nothing else.
    """
    read = {each: each.statement for each in items if each.is_display and each.statement}
    # A p_n(x) is nearly always some polynomial, and the cradle's momenta are dear to compare with it.
    read = {item: each for item, each in read.items() if all(x.name != "p" for x in _letters(each.whole))}
    ours = [item for item, each in read.items() if _letters(each.whole) and family.has_all(each.whole)]
    foreign = [item for item, each in read.items() if _is_closed_form(each, family) and item not in ours]
    if not ours or len(foreign) > len(ours):
        return False
    forms = [item for item in ours if _is_closed_form(read[item], family)]
    typical = sum(family.is_typical(read[item].whole, False) for item in forms)
    if typical >= max(len(forms) - typical + len(foreign), 1):
        return True  # whichever of them hold
    step = len(forms) // _SAMPLE + 1
    relations = [item for item in ours if item not in forms][:_SAMPLE]
    forms, foreign = forms[::step], foreign[::step]
    holds = {
        item: bool(each.mend or each.kind in ("proved", "checked", "true if"))
        for item, each in zip(forms + relations, judge(forms + relations), strict=True)
    }
    has_relation = any(holds[item] for item in relations)
    is_list = all(each.passage.kind == "line" for each in read)
    agree = [
        item
        for item in forms
        if (holds[item] and read[item].sides[-1].names)
        or family.is_typical(read[item].whole, has_relation)
        or (is_list and has_relation)
    ]
    differ = len(foreign) + sum(not holds[item] for item in forms if item not in agree)
    if agree or differ:
        return len(agree) >= max(differ, 1)
    is_likely = has_relation or is_list or any(family.is_typical(read[item].whole, True) for item in ours)
    return is_likely and 3 * len(ours) >= 2 * sum(bool(_letters(each.whole)) for each in read.values())


def _letters(node: Node) -> list[Letter]:
    return [each for each in node.find(Letter) if each.name != "delta"]


def _is_closed_form(statement: Statement, family: Family) -> bool:
    """A letter of the family on the left, and no indexed letter on the right but for a unit such as m_0."""
    left, right = _letters(statement.sides[0]), _letters(Add(statement.sides[1:]))
    return (
        bool(left) and all(family.heads(each.name) for each in left) and not any(each.names for each in right)
    )
