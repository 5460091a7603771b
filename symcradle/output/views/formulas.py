"""Closed forms from the catalogue, or the list of them."""

from dataclasses import dataclass, fields, replace
from typing import Any

from sympy import Eq, Expr, Mul, RisingFactorial, count_ops

from symcradle.algebra.text import plain
from symcradle.display import Displayable
from symcradle.family.catalog import CATALOG, closed_form, left_side
from symcradle.family.parameters import HALF, Parameters
from symcradle.notation import Quantity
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
from symcradle.symbols import N, i, j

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
_SIZES = {"odd": Eq(N, 2 * j + 1, evaluate=False), "even": Eq(N, 2 * j, evaluate=False)}


@dataclass(frozen=True)
class Formulas(Displayable):
    """Names from the catalogue, each with its parameters. With none, it stands for the catalogue."""

    chosen: tuple[tuple[str, Parameters], ...]
    parities: tuple[str, ...]

    _view = "formulas"


def document(result: Formulas, *, as_table: bool = False) -> Document:
    """The formulas as equations, or with ``as_table`` in full, one to a row."""
    if not result.chosen:
        rows = tuple((Code(n), e.left, e.meaning, e.equations or _NOT_IN_PAPER) for n, e in CATALOG.items())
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
            {"name": n, "meaning": e.meaning, "equations": e.equations or None} for n, e in CATALOG.items()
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
    return f"arXiv:2108.09386, {numbers}" if numbers else _NOT_IN_PAPER


def _section(name: str, p: Parameters, parities: tuple[str, ...]) -> list[Block]:
    meaning = CATALOG[name].meaning
    settings: list[Any] = []
    for letter, value in _values(p).items():
        if value != (symbol := getattr(Parameters(), letter)):
            settings += [", " if settings else " Here ", Eq(symbol, value, evaluate=False)]
    blocks: list[Block] = [
        Heading(meaning[0].upper() + meaning[1:] if not meaning.startswith("gamma") else meaning),
        Paragraph((f"Source: {_source(name, p, parities)}.", *settings, "." if settings else "")),
    ]
    shown = {parity: _equations(name, parity, p) for parity in parities}
    if len(parities) == 2 and shown["odd"] == shown["even"]:
        uses_j = any(each.right.has(j) for each in shown["odd"]) or (CATALOG[name].last or N).has(j)
        sizes = (_SIZES["odd"], " and for ", _SIZES["even"]) if uses_j else ("every ", N)
        return [*blocks, Paragraph(("For ", *sizes, ":")), *_with_definitions(shown["odd"])]
    for parity, equations in shown.items():
        blocks += [Paragraph(("For ", _SIZES[parity], ":")), *_with_definitions(equations)]
    return blocks


def _with_definitions(equations: list[Equation]) -> list[Block]:
    first, *definitions = equations
    blocks: list[Block] = [first]
    for place, definition in enumerate(definitions):
        blocks += [Paragraph(("and" if place else "where",)), definition]
    return blocks


def _equations(name: str, parity: str, p: Parameters) -> list[Equation]:
    """The formula, then the definition of each letter that shortens it."""
    entry, form = CATALOG[name], closed_form(name, parity, p)
    span, definitions = _range(entry.index, 0, entry.last), []
    series = closed_form("F", parity, p)
    letters = (
        {series.subs(i, at): Quantity("F", at) for at in (i, i - 1, 0)} if name != "F" and series != 1 else {}
    )
    if name == "spring":
        mass = closed_form("mass", parity, replace(p, alpha=HALF))
        form = _in_terms_of(form, mass, Quantity("m", i))
        definitions.append(Equation(Quantity("m", i), mass.xreplace(letters), _range(i, 0, N)))
        if p.a == 0:  # there is no mass N + 1
            span = _range(i, 1, N)
    if letters and form.has(*letters):
        definitions.append(Equation(Quantity("F", i), series, _range(i, 0, N)))
    return [Equation(left_side(name, p), form.xreplace(letters), span), *definitions]


def _in_terms_of(form: Expr, mass: Expr, letter: Expr) -> Expr:
    """Take a mass out of each product that gets shorter by it. A mass is never zero."""

    def shortened(product: Expr) -> Expr:
        return min(product, product / mass * letter, key=count_ops)

    return form.replace(lambda node: isinstance(node, Mul) and node.has(RisingFactorial), shortened)


def _range(index: Expr | None, first: int, last: Expr | None) -> Line:
    if index is None:
        return ()
    text, tex = f"{index} = {first}, ", f"{Printer().tex(index)} = {first}, "
    if last is None:
        return (Markup(f"{text}1, 2, ...", rf"{tex}1, 2, \dots"),)
    return (Markup(f"{text}..., {plain(last)}", rf"{tex}\dots, {Printer().tex(last)}"),)
