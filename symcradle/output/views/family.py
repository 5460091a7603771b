"""The solution of a family, or the list of the bundled ones."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from sympy import Eq, Expr, Ge, S, Symbol, Tuple

from symcradle.display import Displayable
from symcradle.families.family_file import bundled_names, stated_family
from symcradle.notation import Quantity
from symcradle.output.document import (
    Block,
    Code,
    Document,
    Equation,
    Heading,
    Items,
    Line,
    Markup,
    Paragraph,
    Table,
    Theorem,
    separated,
)
from symcradle.output.views.assumptions import assigned, joined, replayed, size
from symcradle.output.views.formulas import by_parity, index_range
from symcradle.output.views.propositions import run_on
from symcradle.spectra.results import Claim, Display, Form, Solution
from symcradle.symbols import N, j, n
from symcradle.verdicts import Verdict

_HEADLINES = {
    "proved": "the spectrum holds for every N",
    "checked": "true at the small N named below, but not all of it is proved",
    "refuted": "a claim of the family is wrong",
    "undecided": "no closed form was found for the spectrum",
}
_SECTIONS = (  # a heading, the words that lead to the formulas, and their names
    ("Eigenvalues", "The eigenvalues are", ("eigenvalue",)),
    ("Factors of the matrix", "The matrix has the factors", ("A", "C")),
    ("Masses and springs", "It is the matrix of the chain with", ("mass", "spring", "F")),
    ("Weights", "The weights are", ("weight",)),
    ("Monic polynomials", "The monic polynomials are", ("polynomial",)),
    ("Mirror symmetry", "", ("persymmetric",)),
    ("Perfect transfer", "", ("state_transfer_time", "state_transfer", "transfer_time", "transfer")),
)


_FREE_ENDS = [Equation(Quantity("K", end), S.Zero) for end in (0, N + 1)]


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


def table(result: Solution | Bundled) -> Table:
    if isinstance(result, Bundled):
        families = map(stated_family, bundled_names())
        rows = ((Code(x.name), ", ".join(x.parameters), Code(", ".join(x.assume))) for x in families)
        return Table.of(("name", "parameters", "range"), rows)
    keys = ("name", "parity", "expression", "verdict")
    return Table.of(keys, ([getattr(each, key) for key in keys] for each in result.forms))


def document(result: Solution | Bundled) -> Document:
    if isinstance(result, Bundled):
        return Document(("The bundled families",), (table(result),))
    is_open = result.verdict == "undecided" and not result.unsolved
    headline = "a claim of the family could not be judged" if is_open else _HEADLINES[result.verdict]
    if result.verdict == "undecided" and result.unsolved and result.lattices:
        headline += f" at {result.unsolved[0]} N"
    headline = headline if result._stated.lines else "no closed form was found for the matrix"
    if result.verdict == "proved" and len(result._stated.parities) == 1:
        headline = f"the spectrum holds for every {result._stated.parities[0]} N"
    blocks = [*_hypotheses(result), *reasons(result), *_claims(result)]
    for title, lead, forms in _sections(result):
        verdicts = " or ".join(dict.fromkeys(each.verdict for each in forms))
        blocks += [Heading(f"{title}: {verdicts}" if lead else title), *stated(result, lead, forms)]
        blocks += (Paragraph((f"{verdict}: ", *words)) for verdict, words in _conditions(result, forms))
    blocks += _unsolved(result)
    if closing := list(verification(result, result.forms)):
        blocks += [Heading("Verification"), *closing]
    return Document((f"{result.verdict}: {headline}",), tuple(blocks))


def paper(result: Solution | Bundled) -> Document:
    """What is proved, as a proposition. What is only checked follows it."""
    if isinstance(result, Bundled) or result.verdict != "proved":
        return document(result)

    def said(verdict: Verdict) -> Iterator[Block]:
        for _, lead, forms in _sections(result):
            yield from stated(result, lead, own := [each for each in forms if each.verdict == verdict])
            yield from (Paragraph(words) for _, words in _conditions(result, own))

    proposition = Theorem("Proposition", run_on([*_hypotheses(result), *said("proved")]))
    after = [*said("checked"), *verification(result, result.forms), *reasons(result)]
    return Document((), (proposition, *run_on(after)))


def defining(result: Solution) -> tuple[str, str]:
    """The names of the two forms by which the family is given."""
    is_chain = any(each.is_chain for each in result._stated.readings.values())
    return ("mass", "spring") if is_chain else ("b", "u")


def _sections(result: Solution) -> Iterator[tuple[str, str, list[Form]]]:
    for title, lead, names in _SECTIONS:
        if forms := [x for x in result.forms if x.name in names and x.name not in defining(result)]:
            yield title, lead, forms


def equations(displays: Iterable[Display]) -> Iterator[Equation]:
    for x in displays:
        lines = (index_range(x.index, x.first, x.last), () if x.when is None else (x.when,))
        yield Equation(x.left, x.right, separated(filter(None, lines), ", "))


def setting(result: Solution, forms: Sequence[Form]) -> Paragraph:
    """The sizes and the parameters for which these forms are meant."""
    family, shown = result._stated, [x for form in forms for x in form.displays]
    has_j = Tuple(*(part for x in shown for part in (x.left, x.right, x.last or N))).has(j)
    is_split = has_j or len(family.parities) == 1 or any(each.parity for each in forms)
    sizes = joined(map(size, family.parities), " or ") if is_split else (Ge(N, 1, evaluate=False),)
    said = [_is(Symbol(x), y) for x, y in family.settings.items() if str(y) != x]
    said += (each > 0 for each in result.positive)
    name: Line = ("In the family ", Code(result.name), ", let ") if result.name else ("Let ",)
    return Paragraph((*name, *sizes, *((", with ", *joined(said, " and ")) if said else ()), "."))


def naming(result: Solution, forms: Sequence[Form] = ()) -> list[Block]:
    return [setting(result, forms), *reasons(result)]


def reasons(result: Solution) -> Iterator[Block]:
    return (Paragraph((each,)) for each in result.reasons)


def _hypotheses(result: Solution) -> Iterator[Block]:
    given = [each for each in result._given if each.name in defining(result)]
    yield setting(result, [*given, *result.forms])
    if "mass" in defining(result):
        yield from stated(result, "Consider the chain with the masses and springs", given)
    else:
        lead = "Consider the Jacobi matrix with the diagonal and the squared off-diagonal"
        yield from stated(result, lead, given)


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


def stated(result: Solution, lead: str, forms: Sequence[Form]) -> Iterator[Block]:
    """One sentence for the formulas that are proved, and one for the others."""
    for is_proved in (True, False):
        own = [each for each in forms if each.displays and (each.verdict == "proved") == is_proved]
        shown = {
            parity: list(equations(x for each in own if each.parity in (None, parity) for x in each.displays))
            for parity in result._stated.parities
        }
        ends = [x for x in _FREE_ENDS if all(x in each for each in shown.values())]
        shown = {parity: [x for x in each if x not in ends] for parity, each in shown.items()}
        yield from by_parity(lead if is_proved else f"At small sizes, {lead[:1].lower()}{lead[1:]}", shown)
        if ends:
            free = joined((_is(S(x.left), S.Zero) for x in ends), " and ")
            yield Paragraph(("Both ends are free: " if ends[1:] else "One end is free: ", *free, "."))
        if {each.name for each in own} == {"A", "C"}:
            A, C, start = Quantity("A", n), Quantity("C", n), Quantity("lambda", S.Zero)
            relations = _is(Quantity("b", n), A + C + start), _is(Quantity("u", n), Quantity("A", n - 1) * C)
            yield Paragraph(("Here ", relations[0], " and ", relations[1], "."))


def _conditions(result: Solution, forms: Sequence[Form]) -> Iterator[tuple[Verdict, Line]]:
    """Those in words, with their verdicts. One that reads alike for both is given once."""
    said = [(each.name, each.verdict, each.words) for each in forms]
    for place, (form, own) in enumerate(zip(forms, said, strict=True)):
        if form.words and said.index(own) == place:
            is_alone = form.parity and said.count(own) == 1 and len(result._stated.parities) > 1
            first, *rest = form.words
            lead = ("For ", size(form.parity), f", {str(first)[0].lower()}{str(first)[1:]}")
            yield form.verdict, (*lead, *rest) if is_alone else form.words


def _is(left: Expr, right: Expr) -> Eq:
    return Eq(left, right, evaluate=False)


def _unsolved(result: Solution) -> Iterator[Block]:
    if result.characteristic_polynomials:
        yield Heading("The first characteristic polynomials")
        yield from (Equation(None, x, (_is(N, S(size)),)) for size, x in result.characteristic_polynomials)


def verification(result: Solution, forms: Sequence[Form]) -> Iterator[Block]:
    """How the forms were verified."""
    judged: list[Form | Claim] = [*forms, *result.claims]
    if any(each.verdict == "checked" for each in judged):
        points = joined((assigned(each) for each in result.samples), ", and at ")
        sizes = Markup(*[f"N = {', '.join(map(str, result.tested))}"] * 2)
        checked = dict.fromkeys(each.name.replace("_", " ") for each in judged if each.verdict == "checked")
        said = f"Not proved: {', '.join(checked)}. That was checked, exactly, for "
        yield Paragraph((said, sizes, *((", at ", *points) if points else ()), "."))
    if proved := [each for each in judged if each.verdict == "proved"]:
        subject = "This" if len(proved) == len(judged) else "The rest"
        reach = (
            " and all values of the parameters at which the formulas have values" if result.samples else ""
        )
        facts = sorted({name for each in proved for name in each.assumes})
        said = f"{subject} was proved with symcradle, for every "
        yield Paragraph((said, N, f"{reach}. ", *replayed(facts).line))
