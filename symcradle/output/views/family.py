"""The solution of a family, or the list of the bundled ones."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sympy import Eq, Expr, S, Symbol, Tuple

from symcradle.display import Displayable
from symcradle.families.family_file import bundled_names, stated_family
from symcradle.notation import Quantity
from symcradle.output.document import (
    Block,
    Code,
    Column,
    Document,
    Equation,
    Heading,
    Items,
    Line,
    Paragraph,
    Table,
    separated,
)
from symcradle.output.views.formulas import SIZES, index_range
from symcradle.spectra.results import Display, Form, Solution
from symcradle.symbols import N, j, n

_HEADLINES = {
    "proved": "the spectrum holds for every N",
    "checked": "true at the small N named below, but not all of it is proved",
    "refuted": "a claim of the family is wrong",
    "undecided": "no closed form was found for the spectrum",
}
_SECTIONS = {
    "Eigenvalues": ("eigenvalue",),
    "Factors of the matrix": ("A", "C"),
    "Masses and springs": ("mass", "spring", "F"),
    "Weights": ("weight",),
    "Monic polynomials": ("polynomial",),
    "Mirror symmetry": ("persymmetric",),
    "Perfect transfer": ("state_transfer_time", "state_transfer", "transfer_time", "transfer"),
}


@dataclass(frozen=True)
class Bundled(Displayable):
    _view = "family"


def bundled_families() -> Bundled:
    """The list of the families that ``family=`` knows by name, with their parameters."""
    return Bundled()


def _listed() -> list[dict[str, object]]:
    families = map(stated_family, bundled_names())
    return [{"name": x.name, "parameters": list(x.parameters), "assume": list(x.assume)} for x in families]


def data(result: Solution | Bundled) -> dict[str, object]:
    if isinstance(result, Bundled):
        return {"families": _listed()}

    def record(judged: object, *keys: str) -> dict[str, object]:
        return {key: getattr(judged, key) for key in (*keys, "verdict", "replayed", "assumes")}

    return {
        "name": result.name or None,
        "verdict": result.verdict,
        "lattices": [record(each, "parity", "eigenvalue", "last") for each in result.lattices],
        "forms": [record(each, "name", "parity", "expression") for each in result.forms],
        "claims": [record(each, "name", "parity", "reason") for each in result.claims],
        "reasons": list(result.reasons),
        "positive": list(result.positive),
        "tested": {"N": list(result.tested), "at": [{str(x): y for x, y in each} for each in result.samples]},
        "characteristic_polynomials": [
            {"N": size, "expression": x} for size, x in result.characteristic_polynomials
        ],
    }


def document(result: Solution | Bundled, *, as_table: bool = False) -> Document:
    if isinstance(result, Bundled):
        rows = tuple(
            (Code(each.name), ", ".join(each.parameters), Code(", ".join(each.assume)))
            for each in map(stated_family, bundled_names())
        )
        return Document(
            ("The bundled families",), (Table(tuple(map(Column, ("name", "parameters", "range"))), rows),)
        )
    if as_table:
        keys = ("name", "parity", "expression", "verdict")
        cells = tuple(tuple(getattr(each, key) for key in keys) for each in result.forms)
        return Document((), (Table(tuple(map(Column, keys)), cells),))
    is_open = result.verdict == "undecided" and not result.unsolved
    headline = "a claim of the family could not be judged" if is_open else _HEADLINES[result.verdict]
    if result.verdict == "undecided" and result.unsolved and result.lattices:
        headline += f" at {result.unsolved[0]} N"
    headline = headline if result._stated.lines else "no closed form was found for the matrix"
    if result.verdict == "proved" and len(result._stated.parities) == 1:
        headline = f"the spectrum holds for every {result._stated.parities[0]} N"
    shown = defining(result)
    given = [each for each in result._given if each.name in shown]
    blocks = [*naming(result), *section(given, given), *_claims(result)]
    for title, names in _SECTIONS.items():
        if forms := [each for each in result.forms if each.name in names and each.name not in shown]:
            blocks += [Heading(title), *section(forms)]
    return Document(
        (f"{result.verdict}: {headline}",), (*blocks, *_unsolved(result), *meaning(result, result.forms))
    )


def defining(result: Solution) -> tuple[str, str]:
    """The names of the two forms by which the family is given."""
    is_chain = any(each.is_chain for each in result._stated.readings.values())
    return ("mass", "spring") if is_chain else ("b", "u")


def equations(displays: Sequence[Display]) -> Iterator[Equation]:
    for x in displays:
        lines = (index_range(x.index, x.first, x.last), () if x.when is None else (x.when,))
        yield Equation(x.left, x.right, separated(filter(None, lines), ", "))


def _for(parity: str | None) -> Line:
    return ("For every ", N) if parity is None else ("For ", SIZES[parity])


def naming(result: Solution) -> Iterator[Block]:
    stated = result._stated
    values = [(Eq(Symbol(x), y, evaluate=False),) for x, y in stated.settings.items() if str(y) != x]
    if result.name or values:
        name: Line = ("The family ", Code(result.name)) if result.name else ("The family",)
        yield Paragraph((*name, *((", with ", *separated(values, ", ")) if values else ()), "."))
    if result.positive:
        yield Paragraph(
            ("It is assumed that ", *separated(((x > 0,) for x in result.positive), " and "), ".")
        )
    yield from (Paragraph((each,)) for each in result.reasons)


def _claims(result: Solution) -> Iterator[Block]:
    lines = tuple(
        (
            each.name,
            f", for {each.parity} N" * bool(each.parity),
            f": {each.verdict}",
            f"; {each.reason}" * bool(each.reason),
        )
        for each in result.claims
    )
    if lines:
        yield from (Heading("Claims of the family"), Items(lines))


def section(forms: Sequence[Form], given: Sequence[Form] = ()) -> Iterator[Block]:
    """What reads alike for both parities is shown once."""
    groups = {parity: [each for each in forms if each.parity == parity] for parity in (None, "odd", "even")}
    odd, even = ([(x.verdict, x.displays, x.words) for x in groups[parity]] for parity in ("odd", "even"))
    shared: list[Display] = []
    if odd != even and len({verdict for verdict, _, _ in odd + even}) == 1:
        shared = [x for _, shown, _ in odd for x in shown if any(x in others for _, others, _ in even)]
        yield from _under_lead(shared, None, groups["odd"], given)
    for parity, group in ({None: groups["odd"]} if odd and odd == even else groups).items():
        displays = [each for form in group for each in form.displays]
        yield from _under_lead([each for each in displays if each not in shared], parity, group, given)
        is_last = parity != "odd" or not groups["even"]
        if displays and is_last and [each.name for each in group] == ["A", "C"]:
            A, C, start = Quantity("A", n), Quantity("C", n), Quantity("lambda", S.Zero)
            relations = _is(Quantity("b", n), A + C + start), _is(Quantity("u", n), Quantity("A", n - 1) * C)
            yield Paragraph(("Here ", relations[0], " and ", relations[1], "."))
        for form in (each for each in group if each.words):
            yield Paragraph((*((*_for(parity), ", ") if parity else ()), f"{form.verdict}: ", *form.words))


def _under_lead(
    displays: Sequence[Display], parity: str | None, group: Sequence[Form], given: Sequence[Form]
) -> Iterator[Block]:
    if not displays:
        return
    has_j = Tuple(*(part for each in displays for part in (each.right, each.last or N))).has(j)
    lead = ("For ", SIZES["odd"], " and for ", SIZES["even"]) if has_j and not parity else _for(parity)
    if group[0].verdict == "proved":
        yield Paragraph((*lead, ":" if group[0] in given else ", proved:"))
    else:
        yield Paragraph((*((*lead, ", checked") if parity or has_j else ("Checked",)), " at small ", N, ":"))
    yield from equations(displays)


def _is(left: Expr, right: Expr) -> Eq:
    return Eq(left, right, evaluate=False)


def _unsolved(result: Solution) -> Iterator[Block]:
    if result.characteristic_polynomials:
        yield Heading("The first characteristic polynomials")
        yield from (Equation(None, x, (_is(N, S(size)),)) for size, x in result.characteristic_polynomials)


def meaning(result: Solution, forms: Sequence[Form]) -> Iterator[Block]:
    verdicts = {each.verdict for each in forms} | {each.verdict for each in result.claims}
    lines: list[Line] = []
    if "proved" in verdicts:
        reach = ", for all values of the parameters at which the formulas have values" * bool(result.samples)
        lines.append((f"proved: the checker accepted a certificate for every N{reach}.",))
    if facts := sorted({name for each in forms for name in each.assumes}):
        lines.append(
            ("The proofs rest on these textbook facts: ", *separated(((Code(x),) for x in facts), ", "), ".")
        )
    if "checked" in verdicts:
        points = [separated(((_is(x, y),) for x, y in each), ", ") for each in result.samples]
        where = (", at ", *separated(points, ", and at ")) if points else ()
        lines.append((f"checked: exactly true for N = {', '.join(map(str, result.tested))}", *where, "."))
    if lines:
        yield from (Heading("Verdicts"), Items(tuple(lines)))
