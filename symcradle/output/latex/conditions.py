"""Conditions in words, as they stand beside the values in ``cases``."""

from collections.abc import Callable

from sympy import And, Basic, Eq, Expr, Mod, Ne, Or, Piecewise, Rel, S

Tex = Callable[[Basic], str]
_RUNNING = ("i", "n", "k", "s")


def of_cases(choice: Piecewise, tex: Tex) -> list[list[str]]:
    """The condition of each branch. After one parity comes the other, and not "otherwise"."""
    conditions = [condition for _, condition in choice.args]
    if len(conditions) == 2 and conditions[1] is S.true and (parity := _parity(conditions[0])):
        conditions[1] = Eq(Mod(parity[0], 2), 1 - parity[1], evaluate=False)
    return [in_words(condition, tex) for condition in conditions]


def in_words(condition: Basic, tex: Tex) -> list[str]:
    """A condition, in parts that may go on separate lines."""
    if condition is S.true:
        return [r"\text{otherwise}"]
    first, *others = _clauses(condition, tex)
    return [first if _parity(condition) else rf"\text{{if }} {first}", *others]


def _clauses(condition: Basic, tex: Tex) -> list[str]:
    if not isinstance(condition, And | Or):
        return [_clause(condition, tex)]
    first, *others = sorted((_clause(each, tex) for each in condition.args), key=lambda s: (len(s), s))
    word = "and" if isinstance(condition, And) else "or"
    return [first, *(rf"\text{{ {word} }} {other}" for other in others)]


def _clause(condition: Basic, tex: Tex) -> str:
    if isinstance(condition, And | Or):
        return f"({' '.join(_clauses(condition, tex))})"
    if parity := _parity(condition):
        return rf"{tex(parity[0])} \text{{ {'odd' if parity[1] else 'even'}}}"
    if isinstance(condition, Rel) and _is_running(condition.rhs) and not _is_running(condition.lhs):
        return tex(condition.reversed)
    return tex(condition)


def _is_running(side: Basic) -> bool:
    return side.is_Symbol and side.name in _RUNNING


def _parity(condition: Basic) -> tuple[Expr, int] | None:
    """(n, r) if the condition says that the integer n leaves the remainder r on division by 2."""
    if not (isinstance(condition, Eq | Ne) and isinstance(condition.lhs, Mod) and condition.rhs in (0, 1)):
        return None
    number, modulus = condition.lhs.args
    if modulus != 2 or not number.is_integer:
        return None
    return number, int(condition.rhs) ^ isinstance(condition, Ne)
