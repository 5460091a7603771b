"""Judge the formulas that a family's text offers beside its matrix, and write ours as such text."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from symcradle.errors import InputError
from symcradle.families.stated import ARGUMENT, INDEX, Reading, Stated
from symcradle.language.from_sympy import tree_of
from symcradle.language.tree import Name, Node, substituted
from symcradle.notation import Quantity
from symcradle.numbers.text import plain
from symcradle.spectra.case import ParityCase
from symcradle.spectra.proofs import Theorems
from symcradle.spectra.results import GROUP_OF, NAMES, Claim, Form
from symcradle.symbols import i, n, x

_LETTERS = {name: letter for letter, name in NAMES.items()}


def lines_of(form: Form, stated: Stated) -> list[str]:
    """A form as lines of a family file, which apply only to its parity and to the values that are set."""
    letter, values = _LETTERS.get(form.name), dict(stated.defaults) | dict(stated.values)
    if letter not in set(INDEX) - {"b", "u"} or (letter == "P" and x not in form.displays[0].left.arguments):
        return []
    ending = [f"N {form.parity}"] * bool(form.parity)
    ending += [f"{name} = {plain(each)}" for name, each in values.items() if str(each) != name]
    pairs = [(each.left, each.right) for each in form.displays]
    if letter in ("m", "K") or not form.is_by_lattice:  # with F, m and Q written out
        pairs = [
            (Quantity(letter, i if letter in ("m", "K") else n, *pairs[0][0].arguments), form.expression)
        ]
    return [", ".join((f"{plain(left)} = {plain(right)}", *ending)) for left, right in pairs]


def _offered(case: ParityCase) -> Iterator[tuple[str, Reading, dict[str, Node]]]:
    """Each group of letters that the text has, for each parity of the case."""
    readings = case.examples.stated.readings
    for reading in (readings[each] for each in readings if case.matrix.parity in (None, each)):
        groups: dict[str, dict[str, Node]] = {}
        for letter in (each for each in reading.trees if each not in reading.given):
            groups.setdefault(GROUP_OF[letter], {})[letter] = reading.trees[letter]
        yield from ((group, reading, letters) for group, letters in groups.items())


def _completed(
    case: ParityCase, group: str, reading: Reading, letters: Mapping[str, Node]
) -> dict[str, Node]:
    """With the letters that go with them: the text's own, or else ours."""
    partners = {"A": "AC", "m": "mK", "w": ("w", "lambda")}.get(group, (group,))
    ours = {x: node for each in case.proposals.values() for x, node in case.trees(each).items()}
    known = ours | reading.trees
    return (
        {letter: known[letter] for letter in partners if letter in known}
        if set(partners) <= set(known)
        else {}
    )


def test(case: ParityCase) -> None:
    for group, reading, offered in _offered(case):
        name = " and ".join(NAMES[letter] for letter in offered)
        claim = Claim(name, reading.parity, "undecided", "there is nothing to compare it with")
        if letters := _completed(case, group, reading, offered):
            sizes = case.examples.sizes(reading.parity)
            try:
                size = case.examples.failure(group, letters, sizes)
                claim = (
                    replace(claim, verdict="checked", reason=None) if size is None else _refuted(claim, size)
                )
            except InputError as error:
                claim = replace(claim, reason=str(error))
            if claim.verdict == "refuted" and group != "w" and not set(letters) <= set(reading.trees):
                partner = min(set(letters) - set(reading.trees))
                claim = replace(
                    claim, verdict="undecided", reason=f"it does not fit our {partner}; give both"
                )
        case.claims[group, reading.parity] = claim


def _refuted(claim: Claim, size: int) -> Claim:
    return replace(claim, verdict="refuted", reason=f"it is wrong at N = {size}")


def prove(case: ParityCase, wanted: str) -> None:
    """A claim is proved if it equals a form that is. Masses and springs may also be proved on their own."""
    for group, reading, offered in _offered(case):
        claim, letters = case.claims[group, reading.parity], _completed(case, group, reading, offered)
        if group != wanted or claim.verdict != "checked":
            continue
        grounds = [case.theorems.get(GROUP_OF[letter], ()) for letter in letters]
        links = [_links(case, reading, x) for x in letters if x in reading.trees] if all(grounds) else [None]
        theorems: Theorems = ()
        if None not in links:
            theorems = tuple(each for proof in (*grounds, *links) for each in proof or ())
        elif group == "m":
            theorems = case.certifier.for_reading(reading).prove_chain(letters)
        if theorems:
            case.claims[group, reading.parity] = replace(claim, theorems=theorems)
            continue
        if group != "P" and (size := case.examples.far_failure(group, letters, reading.parity)):
            case.claims[group, reading.parity] = _refuted(claim, size)


def _links(case: ParityCase, reading: Reading, letter: str) -> Theorems | None:
    """That the text's letter equals ours, which takes no theorem if they are spelled alike."""
    proposal, stated = case.proposals[GROUP_OF[letter]], case.examples.stated
    form = case.form(GROUP_OF[letter], letter)
    with suppress(InputError):
        lines = (*lines_of(form, stated), "b_n = 0", "u_n = 0")
        again = replace(stated, lines=lines, assume=()).readings[reading.parity]
        if again.unset.get(letter) == reading.unset[letter]:
            return ()
    argument = {ARGUMENT: Name(case.forms.x.name)} | {y.name: tree_of(each) for y, each in case.late.items()}
    claimed, found = (
        substituted(each, argument) for each in (reading.trees[letter], case.trees(proposal)[letter])
    )
    index, last = INDEX[letter], "N + 1" if letter == "K" else "N"
    return (
        case.certifier.for_reading(reading).prove_identities(
            [("claimed(row) == found(row)", f"0 <= row and row <= {last}")],
            {f"claimed({index})": claimed, f"found({index})": found},
        )
        or None
    )


def merged(claims: Sequence[Claim]) -> tuple[Claim, ...]:
    """One claim for both parities, where it fares alike in them."""
    found = []
    for each in claims:
        twins = [other for other in claims if (other.name, other.verdict) == (each.name, each.verdict)]
        first = min(twins, key=lambda other: (len(other.reason or ""), other.reason or ""))
        theorems = tuple(dict.fromkeys(x for other in twins for x in other.theorems))
        found.append(replace(first, parity=None, theorems=theorems) if len(twins) == 2 else each)
    return tuple(dict.fromkeys(found))
