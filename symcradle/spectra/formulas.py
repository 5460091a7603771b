"""The closed forms of a family by their names, solved no further than those need."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sympy import S, sqrt

from symcradle.errors import InputError
from symcradle.families import catalog
from symcradle.families.family_file import merged_values, stated_family
from symcradle.families.samples import symbols_of
from symcradle.families.stated import ARGUMENT, Stated
from symcradle.language.from_sympy import tree_of
from symcradle.language.tree import ZERO, Compare, Name, Node, Within, substituted
from symcradle.notation import Quantity
from symcradle.numbers.roots import square_root
from symcradle.spectra.behaviour import NEEDS, combined
from symcradle.spectra.forms import by_mode
from symcradle.spectra.results import GROUP_OF, NAMES, Form, Selection, Solution
from symcradle.spectra.solving import solved
from symcradle.symbols import i

_LETTERS = {name: letter for letter, name in NAMES.items()}
_FROM = {"frequency": "eigenvalue", "weight_even": "weight", "weight_odd": "weight"}
MOVING = ("U", "P(t)", "p(t)")
_solutions: dict[tuple[Stated, tuple[str, ...]], Solution] = {}


def _solved(stated: Stated, letters: Sequence[str]) -> Solution:
    """The solution as far as these letters need it. One that the time limit did not cut short is kept."""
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


def moving_tree(stated: Stated, letter: str, parity: str) -> Node:
    """One of ``MOVING``."""
    names = ("eigenvector", "weight", "mass") if letter == "U" else ("momentum", "mass")
    forms = {each.name: each for each in _selected(stated, names).forms if each.parity in (None, parity)}
    if any(each.verdict != "proved" for each in forms.values()):
        raise InputError(f"{letter} has no proved formula in this family; define it with --let")
    value, *weight, mass = (S(forms[name].expression) for name in names)
    ratio = mass / mass.xreplace({i: S.Zero})
    if letter == "U":
        return tree_of(value * sqrt(weight[0] * ratio, evaluate=False))
    return tree_of(value if letter == "P(t)" else value / sqrt(ratio, evaluate=False))


def selection(
    names: Sequence[str], family: object, parity: str | None, values: object, **flags: object
) -> Selection:
    """The forms with these names, or all that the family has."""
    stated = stated_family(family).with_parity(parity).with_values(merged_values(values, **flags))
    return _selected(stated, names)


def _selected(stated: Stated, names: Sequence[str]) -> Selection:
    wanted = list(dict.fromkeys(map(catalog.canonical_name, names)))
    needed = (x for name in wanted or _LETTERS for x in NEEDS.get(name, [_FROM.get(name, name)]))
    letters = [_LETTERS[name] for name in needed if name in _LETTERS]
    solution = _solved(stated, [each for each in letters if each in GROUP_OF])
    known = list(_all_forms(solution))
    for own in stated.parities:
        parts = {x.name: x for x in known if x.parity in (None, own) and x.expression is not None}
        found = (combined(name, own, parts) for name in wanted if name in NEEDS)
        known += [each for each in found if each is not None]
    if "momentum" in wanted and "t" in map(str, symbols_of(stated)):
        raise InputError("a parameter cannot contain t, which the formula momentum uses itself")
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
        if form.name == "weight" and form.is_by_lattice and len(form.displays) == 2:
            for name, each in zip(("weight_even", "weight_odd"), form.displays, strict=True):
                yield replace(form, name=name, expression=each.right, displays=(each,))
        if form.name == "eigenvalue":
            roots = tuple(
                replace(x, left=Quantity("omega", x.left.index), right=square_root(x.right))
                for x in form.displays
            )
            whole = by_mode([x.right for x in roots]) if form.is_by_lattice else sqrt(form.expression)
            yield replace(form, name="frequency", expression=whole, displays=roots)
