"""Look for the slip in a refuted equation: one sign, or one shift by 1."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from symcradle.errors import InputError
from symcradle.evaluation.flaws import Inconclusive
from symcradle.evaluation.functions import is_zero
from symcradle.identities.claim import Claim
from symcradle.identities.points import Points
from symcradle.identities.ranges import settled
from symcradle.identities.results import Counterexample
from symcradle.identities.verdict import judge
from symcradle.language.linear_forms import LinearForm
from symcradle.language.symbolic import name_of
from symcradle.language.tree import Add, Binder, Mul, Node, Pow, Within, whole_number
from symcradle.referee.results import Mend, Setting

_MOST_CHANGES = 400
_MOST_PROOFS = 3


def mend_of(claim: Claim, found: Counterexample, setting: Setting) -> Mend | None:
    """The first single change that makes the failing link a proved equation, on the right side if it can."""
    pair, proofs = claim.sides[found.link : found.link + 2], 0
    point = {name_of(symbol): value for symbol, value in found.at}
    at = claim.at(point | ({"j": point["N"] // 2} if "j" in claim.sizes else {}))
    for side in (1, 0):
        other = at.side(pair[1 - side]).value
        for old, new, changed in islice(_changes(pair[side], lambda node: node), _MOST_CHANGES):
            mended = replace(claim, sides=(changed, pair[1]) if side == 0 else (pair[0], changed))
            with suppress(InputError, Inconclusive):
                value = at.side(changed).value
                if other is None or value is None or not is_zero(value - other) or changed == pair[1 - side]:
                    continue
                search = Points(mended := settled(mended))
                if search.counterexample(search.points) is None and (proofs := proofs + 1) <= _MOST_PROOFS:  # noqa: SIM102
                    if judge(mended, False, search).verdict == "proved":
                        return Mend(
                            setting, None, found.link + side, *map(claim.expression, (old, new, changed))
                        )
    return None


def _changes(node: Node, whole: Callable[[Node], Node]) -> Iterator[tuple[Node, Node, Node]]:
    """Each small change: the old part, the new part, and the tree that ``whole`` makes with the new one."""
    form = LinearForm.of(node)
    if form.is_linear and form.is_integral:
        options = [
            form + 1,
            form - 1,
            *(form - LinearForm.of(part) * (2 * slope) for part, slope in sorted(form.terms, key=repr)),
        ]
        options += [form - int(2 * form.constant)] * bool(form.constant)
        yield from ((node, each.node, whole(each.node)) for each in options)
        return
    if isinstance(node, Add):
        for place, term in enumerate(node.terms):
            yield term, -term, whole(_with_part(node, place, -term))
    if isinstance(node, Mul) and len(node.factors) == 2 and whole_number(node.factors[0]) == -1:
        yield node, node.factors[1], whole(node.factors[1])
        yield from _changes(node.factors[1], lambda new: whole(-new))
        return
    for place, part in enumerate(node.parts):
        is_fixed = (isinstance(node, Binder) and place == 0) or (
            isinstance(node, Within) and part is not node.value
        )
        is_fixed |= isinstance(node, Pow) and place == 1 and whole_number(part) == -1
        if not is_fixed:
            yield from _changes(part, lambda new, place=place: whole(_with_part(node, place, new)))  # type: ignore[misc]


def _with_part(node: Node, place: int, new: Node) -> Node:
    return node.with_parts((*node.parts[:place], new, *node.parts[place + 1 :]))
