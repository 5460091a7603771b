"""The normal form of a letter that a linear recurrence of order d defines.

Along each linear form, the d earliest values that exist on the whole region are atoms, and the recurrence
gives every later one in terms of them.
"""

from typing import TYPE_CHECKING

from sympy import Expr, Symbol

from symcradle.language.glossary import Definition, Glossary, Recurrence
from symcradle.language.symbolic import Symbolic
from symcradle.language.tree import ONE, Big, Name, Reference, Within, number, replaced
from symcradle.summation.regions import OutOfReach, Outside, Split, Undefined
from symcradle.summation.terms import Atom, Value

if TYPE_CHECKING:
    from symcradle.identities.normal_form import Scope

_FARTHEST = 40  # steps of the recurrence that are written out


def value(scope: "Scope", reference: Reference) -> Value:
    definition, inner = scope.shared.glossary[reference.key], scope.entered(reference)
    head, recurrence = definition.head, definition.recurrence
    assert recurrence
    if not recurrence.is_linear:
        raise OutOfReach(f"the recurrence of {head.pattern.name} is not linear in one index")
    values = [inner.value(Name(name)) for name in (*head.variables, *sorted(head.hidden))]
    identity = (head.key, *(each.key for each in values))
    known = scope.shared.sequences
    if (key := (identity, scope.region)) not in known:
        if not _is_atom(inner, definition, recurrence):
            known[key] = inner.value(definition.body)
        else:
            _require_values(inner, definition, recurrence)
            slots = frozenset[int]().union(*(each.slots for each in values))
            if scope.shared.glossary.family.letters:  # it may depend on the family's N and parameters
                slots = slots.union(*(each.slots for each in scope.outer.values()))
                identity = (*identity, *(each.key for each in scope.outer.values()))
            data = (Writing(scope.shared.glossary, head.key), values[: len(head.variables)])
            known[key] = scope.space.atom(Atom("sequence", identity, slots, data))
    return known[key]


def _is_atom(inner: "Scope", definition: Definition, recurrence: Recurrence) -> bool:
    assert isinstance(definition.body, Within)
    if not all(map(inner.holds, definition.body.conditions)):
        raise Outside("has a letter outside its range")
    index = inner.integer(Name(definition.head.variables[recurrence.place]))
    base = recurrence.base
    if index.terms and not inner.region.holds(index - base):
        inner.region.pin(index, _FARTHEST)
    steps = int(inner.region.bounds(index)[0]) - base
    if steps > _FARTHEST:
        raise OutOfReach(f"a recurrence would have to be taken more than {_FARTHEST} steps")
    return bool(index.terms) and 0 <= steps < recurrence.order


def _require_values(inner: "Scope", definition: Definition, recurrence: Recurrence) -> None:
    """Show that the first values exist, and that each step up to this one can be taken."""
    head, n = definition.head, Name(definition.head.variables[recurrence.place])
    step = replaced(
        definition.body, {each: ONE for each in definition.body.find(Reference) if each.key == head.key}
    )
    early = range(recurrence.first, max(recurrence.start, recurrence.first + recurrence.order))
    try:
        for index in early:
            arguments = [number(index) if Name(name) == n else Name(name) for name in head.variables]
            inner.value(Reference(head.key, tuple(arguments)))
        # Asking whether there is any step would cut the region, move the atoms, and so ask again.
        steps = Big("Sum", n, number(recurrence.start), n, step)
        try:
            inner.over(steps).value(step)
        except Split:
            list(inner.pieces(steps, type(inner).value))
    except Undefined:
        raise OutOfReach(f"a step of the recurrence of {head.pattern.name} has no value") from None


class Writing:
    """Writes a letter at SymPy's arguments."""

    def __init__(self, glossary: Glossary, key: str):
        self.glossary, self.head = glossary, glossary.head(key)

    def __call__(self, *arguments: Expr) -> Expr:
        symbols: dict[str, Symbol] = dict(zip(self.head.variables, arguments, strict=False))
        return Symbolic(symbols, self.glossary).expression(self.head.shown)
