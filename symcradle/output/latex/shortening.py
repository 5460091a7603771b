"""Shorter entries for a table: long factors get names, and runs of factors become Pochhammer symbols."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from sympy import Add, Basic, Expr, Function, Mul, S, Symbol, preorder_traversal

from symcradle.numbers.special import Pochhammer
from symcradle.output.document import Equation, Line, Markup, Paragraph, Table
from symcradle.output.latex import measure
from symcradle.output.latex.printer import Printer
from symcradle.output.ordering import Abbreviation

_LONG = 90.0  # in points: a narrower factor is as quickly read as looked up
_WIDE = 150.0  # a table of narrower entries keeps its factors apart
_LETTERS = "GHRSTUVWXYZ"
_RISING = Markup("(x)_k = x (x + 1) ... (x + k - 1)", r"(x)_{k} = x (x + 1) \cdots (x + k - 1)")


def shortened(table: Table, printer: Printer, width: float) -> list[Table | Paragraph | Equation]:
    """The table with the same values, then the definitions of the names in it."""
    cells = [cell for row in table.rows for cell in row if isinstance(cell, Expr) and not cell.is_Atom]
    names = _names(cells, table.caption, printer, width)
    short = {cell: cell.xreplace(names) for cell in cells}
    notes: Line = ()
    if any(measure.width(printer.tex(cell)) > _WIDE for cell in short.values()):
        merged = {cell: _with_runs(value) for cell, value in short.items()}
        notes, short = (" Here ", _RISING, ".") * (merged != short), merged
    rows = tuple(tuple(short.get(x, x) if isinstance(x, Expr) else x for x in row) for row in table.rows)
    if not names:
        return [replace(table, rows=rows, caption=table.caption + notes)]
    first, *others = names.values()
    span = (" and " if len(others) == 1 else " to ", others[-1]) if others else ()
    notes += (" The text defines ", first, *span, ".")
    return [
        replace(table, rows=rows, caption=table.caption + notes),
        Paragraph((f"The entries of the table use the abbreviation{'s' * bool(others)}",)),
        *(Equation(name, factor) for factor, name in names.items()),
    ]


def _names(cells: list[Expr], caption: Line, printer: Printer, width: float) -> dict[Expr, Symbol]:
    """A name for each long factor that repeats, or that no fraction has room for."""
    uses = Counter(factor for cell in cells for factor in _sums(cell))
    chosen = [
        factor
        for factor, times in uses.items()
        if measure.width(printer.tex(factor)) > (_LONG if times > 1 else 0.7 * width)
    ]
    values = (*cells, *(piece for piece in caption if isinstance(piece, Basic)))
    taken = "".join(map(printer.tex, {symbol for value in values for symbol in value.free_symbols}))
    letter = next((each for each in _LETTERS if each not in taken), None)
    return {factor: Abbreviation(f"{letter}_{k}") for k, factor in enumerate(chosen, 1)} if letter else {}


def _sums(cell: Expr) -> Iterator[Expr]:
    """The innermost sums that stand as factors, or under a power or a root."""
    for node in preorder_traversal(cell):
        if node.is_Mul or node.is_Pow:
            sums = (each for each in node.args if each.is_Add and not each.has(Function))
            yield from (each for each in sums if not any(term.has(Add) for term in each.args))


def _with_runs(product: Expr) -> Expr:
    """x (x + 1) (x + 2) as (x)_3, wherever such factors have one exponent."""
    shifts: dict[tuple[Expr, Expr], list[int]] = defaultdict(list)
    factors = []
    for factor in Mul.make_args(product):
        base, exponent = factor.as_base_exp()
        number, rest = base.as_coeff_Add(rational=True)
        if exponent.is_Integer and rest.free_symbols:
            shifts[rest + number % 1, exponent].append(number.p // number.q)
        else:
            factors.append(factor)
    for (start, exponent), steps in shifts.items():
        for _, pairs in groupby(enumerate(sorted(steps)), lambda pair: pair[1] - pair[0]):
            run = [start + step for _, step in pairs]
            base = Pochhammer(run[0], S(len(run)), evaluate=False) if run[1:] else run[0]
            factors.append(base**exponent)
    return Mul(*factors) if any(each.has(Pochhammer) for each in factors) else product
