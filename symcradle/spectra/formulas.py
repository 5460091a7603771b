"""``formula``: one closed form by its name, from the catalogue of the cradle or from any family."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from sympy import Eq, Expr, Mod, Piecewise

from symcradle.errors import InputError
from symcradle.families import catalog
from symcradle.families.family_file import cradle_values, is_default, merged_values, stated_family
from symcradle.families.stated import ARGUMENT, Stated
from symcradle.language.from_sympy import tree_of
from symcradle.language.tree import ZERO, Compare, Name, Node, Within, substituted
from symcradle.notation import Quantity
from symcradle.numbers.roots import square_root
from symcradle.spectra.results import GROUP_OF, NAMES, Form, Selection, Solution
from symcradle.symbols import N

_LETTERS = {name: letter for letter, name in NAMES.items()}
_FROM = {"frequency": "eigenvalue", "weight_even": "weight", "weight_odd": "weight"}
_solutions: dict[tuple[Stated, tuple[str, ...]], Solution] = {}


def formula(
    name: str,
    *,
    parity: str | None = None,
    a: object = None,
    c: object = None,
    alpha: object = None,
    omega: object = None,
    m0: object = None,
    family: object = None,
    values: Mapping[str, object] | None = None,
) -> Expr:
    """A closed form for general N, in the symbols of ``symcradle.symbols``, with j = floor(N/2).

    Without ``parity``, a form that depends on the parity of N is a ``Piecewise``. Of another ``family`` it
    gives only what is proved.

    >>> formula("mass", parity="even")
    rf(-N, i)*rf(c, i)*rf(-c - j + 1, i)/(rf(c - j, i)*rf(-N - c + 1, i)*factorial(i))
    >>> formula("eigenvalue", family="krawtchouk")
    n
    """
    flags = {"a": a, "c": c, "alpha": alpha, "omega": omega, "m0": m0}
    if is_default(family):
        name = catalog.canonical_name(name)
        p = catalog.parameters_for(name, **cradle_values(values, **flags))
        first, *others = (catalog.closed_form(name, each, p) for each in catalog.parities(parity))
    else:
        forms = selection([name], family, parity, values, **flags).forms
        if any(each.verdict != "proved" for each in forms):
            raise InputError(f"the form {name} of this family is only checked at small N; family() has it")
        first, *others = (each.expression for each in forms)
    return first if others in ([], [first]) else Piecewise((first, Eq(Mod(N, 2), 1)), (others[0], True))


def _solved(stated: Stated, letters: Sequence[str]) -> Solution:
    """The solution as far as these letters need it. One that the time limit did not cut short is kept."""
    from symcradle.spectra.entry import solved  # the cradle's formulas need none of this

    groups = tuple(sorted({GROUP_OF[each] for each in letters} - {"lambda"}))
    found = _solutions.get((stated, groups))
    found = solved(stated, groups) if found is None else found
    if not found.is_cut_short and len(_solutions) < 100:
        _solutions[stated, groups] = found
    return found


def _is_vouched(solution: Solution, letter: str, parity: str) -> bool:
    """Whether the family's own text has this letter, and is proved right. Otherwise it must not have it."""
    claims = (each for each in solution.claims if each.parity in (None, parity))
    claim = next((each for each in claims if NAMES[letter] in each.name.split()), None)
    if claim is not None and claim.verdict != "proved":
        reason = f": {claim.reason}" * bool(claim.reason)
        raise InputError(f"the family's formula for {letter} is {claim.verdict}, not proved{reason}")
    return claim is not None


def proved_tree(stated: Stated, letter: str, parity: str) -> Node:
    reading = stated.readings[parity]
    if letter in reading.given:
        return reading.trees[letter]
    if _is_vouched(solution := _solved(stated, [letter]), letter, parity):
        signs = tuple(Compare(tree_of(each), ">", ZERO) for each in solution.positive)
        rule = f"{letter} is proved only where {', '.join(f'{each} > 0' for each in solution.positive)}"
        return Within(signs, reading.trees[letter], rule) if signs else reading.trees[letter]
    forms = (each for each in solution.forms if each.name == NAMES[letter] and each.parity in (None, parity))
    if (form := next(forms, None)) is None or form.verdict != "proved":
        reasons = "".join(f" ({each.rstrip('.')})" for each in solution.reasons[-1:])
        raise InputError(f"{letter} has no proved formula in this family{reasons}; define it with --let")
    arguments = form.displays[0].left.arguments
    return substituted(tree_of(form.expression), {each.name: Name(ARGUMENT) for each in arguments})


def selection(
    names: Sequence[str], family: object, parity: str | None, values: object, **flags: object
) -> Selection:
    """The forms with these names, or all that the family has."""
    from symcradle.spectra.letters import with_parity

    stated = with_parity(stated_family(family), parity).with_values(merged_values(values, **flags))
    wanted = list(dict.fromkeys(map(catalog.canonical_name, names)))
    letters = [_LETTERS[x] for name in wanted or _LETTERS if (x := _FROM.get(name, name)) in _LETTERS]
    solution = _solved(stated, [each for each in letters if each in GROUP_OF])
    known = list(_all_forms(solution))
    for name in wanted:
        if not all(
            any(x.name == name and x.parity in (None, each) for x in known) for each in stated.parities
        ):
            reasons = "".join(f" {each}" for each in solution.reasons)
            raise InputError(
                f"no closed form of {name} was found for this family; `family` shows what was.{reasons}"
            )
    order = wanted or [name for name in catalog.CATALOG if name not in _FROM]
    return Selection(solution, tuple(each for name in order for each in known if each.name == name))


def _all_forms(solution: Solution) -> Iterator[Form]:
    """Those that the family states come in place of ours."""
    yield from solution._given
    for form in solution.forms:
        if not any((each.name, each.parity) == (form.name, form.parity) for each in solution._given):
            yield form
        if form.name == "weight" and len(form.displays) == 2:
            for name, each in zip(("weight_even", "weight_odd"), form.displays, strict=True):
                yield replace(form, name=name, expression=each.right, displays=(each,))
        if form.name == "eigenvalue":
            from symcradle.spectra.forms import by_mode

            roots = tuple(
                replace(x, left=Quantity("omega", x.left.index), right=square_root(x.right))
                for x in form.displays
            )
            yield replace(
                form, name="frequency", expression=by_mode([x.right for x in roots]), displays=roots
            )
