"""Closed forms from the catalogue, or the list of them."""

from dataclasses import dataclass, fields, replace
from typing import Any

from sympy import Eq, Expr, Piecewise, S, Tuple

from symcradle.display import Displayable
from symcradle.families.catalog import CATALOG, closed_form, left_side
from symcradle.families.parameters import HALF, Parameters
from symcradle.notation import Quantity
from symcradle.numbers.text import plain
from symcradle.output.document import (
    Block,
    Code,
    Column,
    Document,
    Equation,
    Heading,
    Line,
    Markup,
    Paragraph,
    Table,
)
from symcradle.output.latex.printer import Printer
from symcradle.symbols import N, i, j, n, s

_NOT_IN_PAPER = "not in the paper"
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
SIZES = {"odd": Eq(N, 2 * j + 1, evaluate=False), "even": Eq(N, 2 * j, evaluate=False)}


@dataclass(frozen=True)
class Formulas(Displayable):
    """Names from the catalogue, each with its parameters. With none, it stands for the catalogue."""

    chosen: tuple[tuple[str, Parameters], ...]
    parities: tuple[str, ...]

    _view = "formulas"


def document(result: Formulas, *, as_table: bool = False) -> Document:
    """The formulas as equations, or with ``as_table`` in full, one to a row."""
    if not result.chosen:
        rows = tuple(
            (Code(name), e.left, e.meaning, e.equations or _NOT_IN_PAPER) for name, e in CATALOG.items()
        )
        table = Table(tuple(map(Column, ("name", "symbol", "meaning", "arXiv:2108.09386"))), rows)
        return Document(("Closed forms for general ", N), (table,))
    if as_table:
        keys = ("name", "parity", "left", "expression", "index", "first", "last", "source")
        cells = tuple(tuple(record[key] for key in keys) for record in data(result)["results"])
        return Document((), (Table(tuple(map(Column, keys)), cells),))
    return Document((), tuple(block for each in result.chosen for block in _section(*each, result.parities)))


def data(result: Formulas) -> dict[str, Any]:
    if not result.chosen:
        listed = [
            {"name": name, "meaning": e.meaning, "equations": e.equations or None}
            for name, e in CATALOG.items()
        ]
        return {"formulas": listed}
    return {"results": [_record(name, p, parity) for name, p in result.chosen for parity in result.parities]}


def _record(name: str, p: Parameters, parity: str) -> dict[str, Any]:
    entry = CATALOG[name]
    return {
        "name": name,
        "parity": parity,
        "left": left_side(name, p),
        "expression": closed_form(name, parity, p),
        "index": entry.index,
        "first": None if entry.index is None else "0",
        "last": entry.last,
        "parameters": _values(p),
        "source": _source(name, p, (parity,)),
    }


def _values(p: Parameters) -> dict[str, Expr]:
    return {field.name: getattr(p, field.name) for field in fields(p)}


def _source(name: str, p: Parameters, parities: tuple[str, ...]) -> str:
    if p.a != 0 and name in _OPEN_WITH_WALLS:
        return f"{_NOT_IN_PAPER}, which leaves a sum in {_OPEN_WITH_WALLS[name]}"
    numbers = CATALOG[name].equations
    if name in _FREE_FREE:
        tables = (_FREE_FREE,) if p.alpha == HALF else (_FREE_FREE, _DEFORMED)
        numbers = ", ".join(table[name][parity] for table in tables for parity in parities)
    elif name in ("b", "u", "A", "C") and p.alpha != HALF:
        numbers += ", deformed as in (85) to (90)"
        if name == "b" and "odd" in parities:
            numbers += ", with the signs of (86) and (87) in the arXiv text corrected"
    return f"arXiv:2108.09386, {numbers}" if numbers else _NOT_IN_PAPER


def _section(name: str, p: Parameters, parities: tuple[str, ...]) -> list[Block]:
    meaning = CATALOG[name].meaning
    settings: list[Any] = []
    for letter, value in _values(p).items():
        if value != (symbol := getattr(Parameters(), letter)):
            settings += [", " if settings else " Here ", Eq(symbol, value, evaluate=False)]
    blocks: list[Block] = [
        Heading(meaning[0].upper() + meaning[1:]),
        Paragraph((f"Source: {_source(name, p, parities)}.", *settings, "." if settings else "")),
    ]
    if name == "spring" and p.a == 0:
        free = Markup("K_0 = K_{N+1} = 0", "K_{0} = K_{N + 1} = 0")
        blocks.append(Paragraph(("The ends are free: ", free, ".")))
    shown = {parity: _equations(name, parity, p) for parity in parities}
    if len(parities) == 2 and shown["odd"] == shown["even"]:
        equations = [block for block in shown["odd"] if isinstance(block, Equation)]
        uses_j = any(Tuple(each.right).has(j) for each in equations) or (CATALOG[name].last or N).has(j)
        sizes = (SIZES["odd"], " and for ", SIZES["even"]) if uses_j else ("every ", N)
        return [*blocks, Paragraph(("For ", *sizes, ":")), *shown["odd"]]
    for parity, part in shown.items():
        blocks += [Paragraph(("For ", SIZES[parity], ":")), *part]
    return blocks


def _equations(name: str, parity: str, p: Parameters) -> list[Block]:
    """The formula, then the definition of each letter that shortens it."""
    entry, left, form = CATALOG[name], left_side(name, p), closed_form(name, parity, p)
    if name == "weight":  # by the index of each lattice, which spares the reader n/2 and (n - 1)/2
        return [
            Equation(
                left.subs(n, 2 * s + odd), form.subs(n, 2 * s + odd), index_range(s, 0, CATALOG[half].last)
            )
            for odd, half in enumerate(("weight_even", "weight_odd"))
        ]
    if name == "polynomial":  # each of the two cases is long enough for a display of its own
        (choice,) = form.atoms(Piecewise)
        ranges = index_range(n, 0, j), index_range(n, j + 1, N)
        values = (form.xreplace({choice: value}) for value, _ in choice.args)
        return [Equation(left, value, span) for value, span in zip(values, ranges, strict=True)]
    series = closed_form("F", parity, p)
    letters = {series.subs(i, at): Quantity("F", at) for at in (i, i - 1, 0) if name != "F" and series != 1}
    shown, definitions = [Equation(left, form, index_range(entry.index, 0, entry.last))], []
    if name == "spring":
        mass = closed_form("mass", parity, replace(p, alpha=HALF))
        shown = _springs(left, form, mass, SIZES[parity].rhs, walls=p.a != 0)
        definitions.append(Equation(Quantity("m", i), mass.xreplace(letters), index_range(i, 0, N)))
    if letters and form.has(*letters):
        definitions.append(Equation(Quantity("F", i), series, index_range(i, 0, N)))
    blocks: list[Block] = [replace(each, right=S(each.right).xreplace(letters)) for each in shown]
    for place, definition in enumerate(definitions):
        blocks += [Paragraph(("and" if place else "where",)), definition]
    return blocks


def _springs(left: Expr, form: Expr, mass: Expr, size: Expr, *, walls: bool) -> list[Equation]:
    """The springs between the masses, as multiples of m_i like (53), and then those at the walls."""
    between = form.xreplace({Eq(i, 0) | Eq(i, N + 1): S.false})
    inner = Equation(left, between / mass * Quantity("m", i), index_range(i, 1, N))
    ends = (Equation(left.subs(i, end), form.subs(i, end).subs(N, size)) for end in (0, N + 1))
    return [inner, *ends] if walls else [inner]


def index_range(index: Expr | None, first: Expr | int, last: Expr | None) -> Line:
    if index is None:
        return ()
    shown = (0, 1, 2, None) if last is None else (first, None, last)
    text = ", ".join("..." if each is None else plain(each) for each in shown)
    tex = ", ".join(r"\dots" if each is None else Printer().tex(each) for each in shown)
    return (Markup(f"{index} = {text}", f"{Printer().tex(index)} = {tex}"),)
