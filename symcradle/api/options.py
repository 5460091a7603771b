"""What the options of ``check`` and ``derive`` say about the meaning of a formula."""

from collections.abc import Iterable
from dataclasses import replace

from sympy import Symbol

from symcradle.families.family_file import cradle_values, is_default, merged_values, stated_family, usual_name
from symcradle.families.letters import family_named
from symcradle.language.context import Context
from symcradle.language.tree import (
    Statement,
)

Texts = str | Iterable[str] | None


def context_of(
    let: Texts, assume: Texts, family: object, parity: str | None, values: object, **flags: object
) -> Context:
    """All that the options of ``check`` say about the meaning of a formula."""
    if is_default(family):
        return Context.read(
            let,
            assume,
            family_named(None if family is None else str(family), parity, **cradle_values(values, **flags)),
        )
    given = merged_values(values, **flags)
    if usual_name(family) == "none":
        return Context.read(let, assume, family_named("none", parity, **given))
    from symcradle.spectra.letters import OwnLetters  # the cradle needs none of this

    stated = stated_family(family).with_parity(parity).with_values(given)
    context = Context.read(let, assume, OwnLetters(stated=stated))
    rules = dict.fromkeys(each for reading in stated.readings.values() for each in reading.rules)
    open_ = tuple(
        x for x in rules if any(stated.settings.get(name, Symbol(name)).free_symbols for name in x.names)
    )
    return replace(context, assumptions=(*context.assumptions, *[Statement((), open_)] * bool(open_)))
