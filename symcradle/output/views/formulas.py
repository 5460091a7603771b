"""Closed forms from the catalogue, or the list of them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from itertools import takewhile
from typing import Any

from sympy import Eq, Expr, Mul, Piecewise, Pow, S, Tuple

from symcradle.display import Displayable
from symcradle.families.catalog import (
    BEHAVIOUR,
    FORMULAS,
    canonical_name,
    closed_form,
    last_index,
    left_side,
    parameters_for,
    parities,
)
from symcradle.families.family_file import cradle_values, is_default, merged_values
from symcradle.families.para_racah import ParaRacah
from symcradle.families.parameters import HALF, Parameters
from symcradle.families.variants import Variant, removed_from
from symcradle.notation import Quantity
from symcradle.numbers.text import plain
from symcradle.output.document import (
    Block,
    Code,
    Document,
    Equation,
    Line,
    Markup,
    Note,
    Paragraph,
    Table,
    separated,
)
from symcradle.output.latex.printer import Printer
from symcradle.output.views import further_forms
from symcradle.output.views.assumptions import size
from symcradle.symbols import N, i, j, n

_PAPER, _NOT_IN_PAPER = "arXiv:2108.09386", "not in the paper"
_PLURAL = (
    "eigenvalue",
    "frequency",
    "weight",
    "weight_even",
    "weight_odd",
    "polynomial",
    "mass",
    "spring",
    "eigenvector",
)
# With walls the paper leaves these as sums, and its equations only define them.
_OPEN_WITH_WALLS = {
    "mass": "(126)",
    "spring": "(127)",
    "wall": "(128)",
    "gamma": "(122)",
    "gamma_ratio": "(126)",
}
_FREE_FREE = {"mass": {"odd": "(52)", "even": "(63)"}, "spring": {"odd": "(53)", "even": "(64)"}}
_DEFORMED = {"mass": {"odd": "(91)", "even": "(93)"}, "spring": {"odd": "(92)", "even": "(94)"}}


@dataclass(frozen=True)
class Formulas(Displayable):
    """Names from the catalogue, each with its parameters. With none, it stands for the catalogue."""

    chosen: tuple[tuple[str, Parameters], ...]
    parities: tuple[str, ...]

    _view = "formulas"


def formulas(
    *names: str,
    parity: str | None = None,
    family: object = None,
    values: Mapping[str, object] | None = None,
    a: object = None,
    c: object = None,
    alpha: object = None,
    omega: object = None,
    m0: object = None,
    ends: str | None = None,
    wall: object = None,
    remove: object = None,
) -> Displayable:
    """Closed forms with their letters, ranges and sources, as a result. With no name, their list."""
    given = merged_values(
        values, a=a, c=c, alpha=alpha, omega=omega, m0=m0, ends=ends, wall=wall, remove=remove
    )
    if not is_default(family):
        from symcradle.spectra.formulas import selection  # the cradle's formulas need none of this

        return selection(names, family, parity, given)
    given, chosen = cradle_values(given), dict.fromkeys(map(canonical_name, names))
    if not chosen:
        parameters_for("b", **given)  # the list does not use them, but a bad value is still an error
    return Formulas(tuple((name, parameters_for(name, **given)) for name in chosen), parities(parity))


def table(result: Formulas) -> Table:
    """The formulas in full, one to a row, or the catalogue."""
    if not result.chosen:
        rows = ((Code(x), e.left, e.meaning, e.equations or _NOT_IN_PAPER) for x, e in FORMULAS.items())
        return Table.of(("name", "symbol", "meaning", f"Eqs. of {_PAPER}"), rows)
    keys = ("name", "parity", "left", "expression", "index", "first", "last", "source")
    return Table.of(keys, ([record[key] for key in keys] for record in data(result)["results"]))


def document(result: Formulas) -> Document:
    if not result.chosen:
        return Document(("Closed forms for general ", N), (table(result),))
    return Document((), tuple(_sections(result)))


def data(result: Formulas) -> dict[str, Any]:
    if not result.chosen:
        listed = [
            {"name": name, "meaning": e.meaning, "equations": e.equations or None}
            for name, e in FORMULAS.items()
        ]
        return {"formulas": listed}
    return {"results": [_record(name, p, parity) for name, p in result.chosen for parity in result.parities]}


def _record(name: str, p: Parameters, parity: str) -> dict[str, Any]:
    entry = FORMULAS[name]
    return {
        "name": name,
        "parity": parity,
        "left": left_side(name, p),
        "expression": closed_form(name, parity, p),
        "index": entry.index,
        "first": None if entry.index is None else "0",
        "last": last_index(name, p),
        "parameters": _values(p),
        "chain": p.words if isinstance(p, Variant) else None,
        "source": _source(name, p, (parity,)),
    }


def _values(p: Parameters) -> dict[str, Expr]:
    return {field.name: getattr(p, field.name) for field in fields(Parameters)}


def _source(name: str, p: Parameters, parities: tuple[str, ...]) -> str:
    if _is_further(name, p):
        return _NOT_IN_PAPER
    if p.a != 0 and name in _OPEN_WITH_WALLS:
        return f"{_NOT_IN_PAPER}, which leaves a sum in {_OPEN_WITH_WALLS[name]}"
    numbers = FORMULAS[name].equations
    if name in _FREE_FREE:
        tables = (_FREE_FREE,) if p.alpha == HALF else (_FREE_FREE, _DEFORMED)
        numbers = ", ".join(table[name][parity] for table in tables for parity in parities)
    elif name in ("b", "u", "A", "C") and p.alpha != HALF:
        numbers += ", deformed as in (85) to (90)"
        if name == "b" and "odd" in parities:
            numbers += ", with the signs of (86) and (87) in the arXiv text corrected"
    return f"{_PAPER}, {numbers}" if numbers else _NOT_IN_PAPER


def _is_further(name: str, p: Parameters) -> bool:
    """Whether it goes beyond what the paper's chain is made of."""
    return (
        name in BEHAVIOUR
        or bool(removed_from(p))
        or (isinstance(p, Variant) and name in ("mass", "spring", "wall"))
    )


def _displayed(left: Expr, right: Expr, span: tuple[Expr, Expr | int, Expr] | None) -> Equation:
    return Equation(left, right, index_range(*span) if span else ())


class _Lettered(ParaRacah):
    """The closed forms of a chain with walls, through the letters M_i and F_i."""

    def M(self, i: Expr) -> Expr:
        return Quantity("M", i)

    def F(self, i: Expr) -> Expr:
        return Quantity("F", i)


def _sections(result: Formulas) -> Iterator[Block]:
    """A sentence for each formula. An equation stands once, and under its own name if that was asked for."""
    parts = [{x: _equations(name, x, p) for x in result.parities} for name, p in result.chosen]
    asked = {(x, each) for part in parts for x in part for each in part[x]}
    seen: set[tuple[str, Equation]] = set()
    before = None
    for (name, p), part in zip(result.chosen, parts, strict=True):
        shown = {x: [each for each in part[x] if (x, each) not in seen] for x in part}
        seen |= {(x, each) for x in part for each in part[x]}
        known = asked | seen
        letters = {
            x: [each for each in _definitions(name, part[x], x, p) if (x, each) not in known] for x in part
        }
        seen |= {(x, each) for x in part for each in letters[x]}
        if p != before:
            yield Paragraph(
                _setting(before := p, [x for x, each in result.chosen if each == p], result.parities)
            )
        lead = lead_for(name)
        if not any(shown.values()):
            yield Paragraph((f"{lead} given above.",))
        yield from (*by_parity(lead, shown), *by_parity("where", letters))
        if name == "spring" and p.a == 0 and not removed_from(p):
            free = Markup("K_0 = K_{N+1} = 0", "K_{0} = K_{N + 1} = 0")
            yield Paragraph(("The ends are free: ", free, "."))
        yield Note((_provenance(_source(name, p, result.parities)),))


def lead_for(name: str, meaning: str | None = None) -> str:
    subject = meaning or FORMULAS[name].meaning.removeprefix("the ")
    return f"The {subject} {'are' if name in _PLURAL else 'is'}"


def _provenance(source: str) -> str:
    if source.startswith(_NOT_IN_PAPER):
        return (
            f"This is {source.replace('the paper', f'the paper {_PAPER}').replace(' in (', ' in its Eq. (')}."
        )
    return f"See {_PAPER}, Eq{'s' * (source.count('(') > 1)}.{source.removeprefix(f'{_PAPER},')}."


def _setting(p: Parameters, names: list[str], parities: tuple[str, ...]) -> Line:
    """The sizes, and the values of the parameters on which these formulas depend."""
    usual = _values(Parameters())
    forms = Tuple(*(closed_form(name, parity, Parameters()) for name in names for parity in parities))
    given = [
        (Eq(usual[x], value, evaluate=False),)
        for x, value in _values(p).items()
        if value != usual[x] and forms.has(usual[x])
    ]
    sizes = separated(((size(parity),) for parity in parities), " or ")
    variant = f", and take {p.words}" if isinstance(p, Variant) else ""
    return ("Let ", *sizes, *((", with ", *separated(given, ", ")) if given else ()), f"{variant}.")


def by_parity(lead: str, shown: dict[str, list[Equation]]) -> Iterator[Block]:
    """The equations that hold for every parity, and then the others, as one sentence."""
    first, *others = shown.values()
    common = [each for each in first if all(each in other for other in others)]
    opening = list(takewhile(common.__contains__, first))
    if opening:
        yield Paragraph((lead,))
        yield from opening
        lead = "with" if lead == "where" else "and"
    for parity, equations in shown.items():
        if own := [each for each in equations if each not in common]:
            yield Paragraph((f"{lead}, for ", size(parity), ","))
            yield from own
            lead = "and"
    if closing := common[len(opening) :]:
        yield Paragraph(("and in both cases",))
        yield from closing


def _family(parity: str, p: Parameters, *, lettered: bool) -> ParaRacah:
    kind = _Lettered if lettered and p.a != 0 else ParaRacah
    return kind(N, j, int(parity == "even"), p.a, p.c, p.alpha, p.omega**2, p.m0)


def _equations(name: str, parity: str, p: Parameters) -> list[Equation]:
    """The formula, through the letters that ``_definitions`` explains."""
    if _is_further(name, p):
        return [_displayed(*each) for each in further_forms.shown(name, parity, p)]
    entry, left, family = FORMULAS[name], left_side(name, p), _family(parity, p, lettered=name != "F")
    form = S(entry.build(family, p))
    if name == "weight":  # by the index of each lattice, which spares the reader n/2 and (n - 1)/2
        return [each for half in ("weight_even", "weight_odd") for each in _equations(half, parity, p)]
    if name == "polynomial":  # each of the two cases is long enough for a display of its own
        (choice,) = form.atoms(Piecewise)
        ranges = index_range(n, 0, j), index_range(n, j + 1, N)
        values = (form.xreplace({choice: value}) for value, _ in choice.args)
        return [Equation(left, value, span) for value, span in zip(values, ranges, strict=True)]
    by_mass = Quantity("m", i) / replace(family, alpha=HALF).mass(i)
    if name == "spring":  # between the masses as a multiple of m_i, like (53), and then at the walls
        between = form.xreplace({Eq(i, 0) | Eq(i, N + 1): S.false})
        inner = Equation(left, between * by_mass, index_range(i, 1, N))
        last = S(family.spring_deformation(N + 1)).subs(N, size(parity).rhs) * left_side("wall", p)
        walls = (*_equations("wall", parity, p), Equation(left.subs(i, N + 1), last)) if p.a != 0 else ()
        return [inner, *walls]
    if name == "mass" and p.alpha != HALF:
        form *= by_mass
    elif name == "mass" and p.a != 0:  # SymPy would multiply the square out
        ratio = family.F(i) / family.F(S.Zero)
        form = Mul(*Mul.make_args(form / ratio**2), Pow(ratio, 2, evaluate=False), evaluate=False)
    if name == "gamma":
        form *= family.wall() / left_side("wall", p)
    return [Equation(left, form, index_range(entry.index, 0, entry.last))]


def _definitions(name: str, equations: list[Equation], parity: str, p: Parameters) -> Iterator[Equation]:
    """Those of the letters on the right sides. Each may use the letters that come after it."""
    if _is_further(name, p):
        rights = Tuple(*(each.right for each in equations))
        yield from (_displayed(*each) for each in further_forms.letters(rights, parity, p))
        return
    mass = _equations("mass", parity, replace(p, alpha=HALF))[0]
    product = Equation(Quantity("M", i), _family(parity, p, lettered=False).M(i), index_range(i, 0, N))
    used = Tuple(*(each.right for each in equations))
    for each in (mass, *_equations("wall", parity, p), product, *_equations("F", parity, p)):
        if any(letter.args[0] == S(each.left).args[0] for letter in used.atoms(Quantity)):
            used += (each.right,)
            yield each


def index_range(index: Expr | None, first: Expr | int, last: Expr | None) -> Line:
    if index is None:
        return ()
    shown = (0, 1, 2, None) if last is None else (first, None, last)
    text = ", ".join("..." if each is None else plain(each) for each in shown)
    tex = ", ".join(r"\dots" if each is None else Printer().tex(each) for each in shown)
    return (Markup(f"{index} = {text}", f"{Printer().tex(index)} = {tex}"),)
