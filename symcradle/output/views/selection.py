"""What ``formula`` shows of a family other than the cradle."""

from symcradle.families.catalog import FORMULAS
from symcradle.notation import Quantity
from symcradle.output.document import Document, Table
from symcradle.output.views import family
from symcradle.output.views.formulas import lead_for
from symcradle.spectra.results import NAMES, Form, Selection

_KEYS = ("name", "parity", "left", "expression", "index", "first", "last", "verdict")
_MEANINGS = {"polynomial": "monic polynomials", "F": "series in the masses"}


def _record(form: Form, parity: str) -> dict[str, object]:
    entry, shown = FORMULAS[form.name], form.displays[0]
    is_whole = entry.index == shown.index
    left, last = (shown.left, shown.last) if is_whole else (entry.left, entry.last)
    cells = (
        form.name,
        parity,
        left,
        form.expression,
        entry.index,
        None if entry.index is None else str(shown.first),
        last,
        form.verdict,
    )
    return dict(zip(_KEYS, cells, strict=True))


def _records(result: Selection) -> list[dict[str, object]]:
    both = result.solution._stated.parities
    return [
        _record(form, parity) for form in result.forms for parity in both if form.parity in (None, parity)
    ]


def data(result: Selection) -> dict[str, object]:
    return {"results": [each | {"parameters": result.solution._stated.settings} for each in _records(result)]}


def table(result: Selection) -> Table:
    return Table.of(_KEYS, (each.values() for each in _records(result)))


def document(result: Selection) -> Document:
    solution, names = result.solution, {each.name for each in result.forms}
    used = {x.letter for form in result.forms for each in form.displays for x in each.right.atoms(Quantity)}
    needed = {NAMES[letter] for letter in used if letter in NAMES} - names
    forms = [*result.forms, *(each for each in solution.forms if each.name in needed)]
    blocks = family.naming(solution, forms)
    for name in dict.fromkeys(each.name for each in forms):
        lead = lead_for(name, _MEANINGS.get(name))
        blocks += family.stated(solution, lead, [each for each in forms if each.name == name])
    found = [each for each in forms if each not in solution._given]
    return Document((), (*blocks, *family.verification(solution, found)))
