"""``analyze``: the chain in a file."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace

from sympy import Expr, S

from symcradle.chains.chain import Chain
from symcradle.chains.design import design
from symcradle.chains.given import Given
from symcradle.chains.jacobi import matrix_of
from symcradle.chains.matrices import from_bands, from_entries
from symcradle.chains.model import Model
from symcradle.errors import InputError, shorten
from symcradle.files.cells import Cell, Numerals
from symcradle.files.grids import Grid
from symcradle.files.headings import BANDS
from symcradle.files.reading import Path, opened
from symcradle.files.recognition import recognised
from symcradle.files.sheets import Sheet
from symcradle.numbers.fields import field_of
from symcradle.numbers.roots import without_abs
from symcradle.runtime.notes import note

SPECTRUM = ("eigenvalue", "frequency", "weight")
DERIVED = ("b", "u", *SPECTRUM)  # columns that follow from the masses and springs
NEEDS = (
    "a table with columns headed mass and spring (or b and u, d and e, or B and J), "
    "JSON with such lists, or the rows of a square matrix"
)
_LONG_DECIMAL = re.compile(r"[-+]?[0-9]*[.,][0-9]{3,}[1-9]0*([eE][-+]?[0-9]+)?")


def analyze(source: Path | Chain) -> Chain:
    """The chain with the masses and springs in a file, or on standard input for "-".

    The file is symcradle's own JSON or CSV, any table with columns ``mass`` and ``spring``, or a
    tridiagonal matrix. Given a ``Chain``, this forgets how it was made and keeps only its masses and springs.

    >>> analyze(Chain([2, 1], [2, 2, 1])).frequencies
    (1, 2)
    """
    if isinstance(source, Chain):
        model = source._model
        if model.ends is None or model.given_as:
            return source
        return Chain._of(
            Given(source.masses, source.springs, hints=source.frequencies).validated(), source.units
        )
    with opened(source, has_chain, NEEDS) as sheet:
        return chain_in(sheet)


def has_chain(names: Collection[str | None]) -> bool:
    """Whether these columns determine a chain or a matrix."""
    return {"mass", "spring"} <= set(names) or _bands(names) is not None


def defining(sheet: Sheet) -> tuple[str, str]:
    """The two columns that determine the chain."""
    return (
        ("mass", "spring") if sheet.has("mass") or sheet.has("spring") else _bands(sheet.filled) or BANDS[0]
    )


def chain_in(sheet: Sheet, also: Collection[str] = ()) -> Chain:
    """The chain that the masses and springs give. The derived columns only help to find its spectrum."""
    sheet.sort_by_index()
    is_mechanical = "mass" in defining(sheet)
    sheet.require_only((*defining(sheet), *(DERIVED if is_mechanical else SPECTRUM), *also))
    return Chain._of((_mechanics_in(sheet) if is_mechanical else _matrix_in(sheet))._model, sheet.system)


def _mechanics_in(sheet: Sheet) -> Chain:
    masses, springs = sheet.values("mass"), sheet.values("spring")
    if sheet.is_table:
        _require_layout(sheet)
    for name, values in (("mass", masses), ("spring", springs)):
        walls = (0, len(masses)) if name == "spring" and len(springs) > len(masses) else ()
        for n, (row, value) in enumerate(zip(sheet.extent(name), values, strict=True)):
            if value.is_Rational and value.p < (n not in walls):
                raise sheet.columns[name][row].refused("must be positive" + ", or 0" * (n in walls))
    if len(springs) == len(masses) - 1:
        springs = (S.Zero, *springs, S.Zero)
    given = Given(masses, springs, hints=_claimed(sheet, "frequency"))
    if len(springs) == len(masses) + 1 and (cradle := recognised(given)):
        return cradle
    given = given.validated()
    return Chain._of(given if _hints_may_hold(given) else replace(given, hints=()))


def _require_layout(sheet: Sheet) -> None:
    """Refuse a table whose springs are neither all N + 2 nor just the N between the masses."""
    masses, springs = sheet.extent("mass"), sheet.extent("spring")
    if len(masses) < 2:
        return
    shift, extra = springs.start - masses.start, len(springs) - len(masses)
    if (extra, shift) in ((1, 0), (1, -1), (-1, 0), (-1, 1)):
        return
    if masses.start:
        raise InputError(f"{sheet.columns['mass'][0].place} is empty; the first row holds m_0")
    N = len(masses) - 1
    rule = f"row i holds m_i and K_i, and a last row K_{N + 1} alone"
    if abs(extra) == 1:
        raise sheet.columns["spring"][springs.start].refused(f"is the first spring, in the wrong row: {rule}")
    raise InputError(
        f"{len(springs)} springs do not fit {N + 1} masses: give {N + 2} ({rule}, with 0 for a free end), "
        f"or {N} for a free-free chain"
    )


def _claimed(sheet: Sheet, name: str) -> tuple[Expr, ...]:
    """A column that is not needed, and so does no harm if it cannot be read."""
    with suppress(InputError):
        return sheet.values(name)
    return ()


def _hints_may_hold(given: Given) -> bool:
    """A quick test that stale or rounded frequencies fail: their squares must add up to the trace."""
    squares = [without_abs(hint) ** 2 for hint in given.hints]
    if len(squares) == given.N + 1:
        with suppress(InputError):
            field = field_of([*given.values, *squares])
            b, _ = matrix_of(list(map(field, given.first)), list(map(field, given.second)))
            return not sum(b) - sum(map(field, squares))
    return False


def _bands(names: Collection[str | None]) -> tuple[str, str] | None:
    return next((pair for pair in BANDS if set(pair) <= set(names)), None)


def _matrix_in(sheet: Sheet) -> Chain:
    matrix = Chain._of(_whole(sheet.source, sheet.grid) if sheet.grid else _from_columns(sheet))
    if matrix.ends:
        note(f"{sheet.source} has a matrix and no masses; its chain is the one with m_0 = 1 and K_0 = 0")
        return matrix
    with suppress(InputError):
        designed = design(
            eigenvalues=_claimed(sheet, "eigenvalue"), weights=_claimed(sheet, "weight") or None
        )
        if designed == matrix:
            return designed
    return matrix


def _from_columns(sheet: Sheet) -> Model:
    diagonal, beside = defining(sheet)
    is_index = sheet.is_table and sheet.named[beside].heading == "j"
    times = [sheet.units[name].dimension[2] for name in (diagonal, beside) if name in sheet.units]
    if len(times) == 2 and times[1] != times[0] * (2 if beside == "u" else 1):
        raise sheet.named[beside].refused(f"has a unit that does not fit {sheet.named[diagonal].heading!r}")
    b, values = sheet.values(diagonal), sheet.values(beside)
    if beside == "u":
        return from_bands(b, values)
    _note_rounding(sheet.source, sheet.columns[beside])
    first = sheet.columns[beside][0]
    if is_index and values == tuple(range(len(b))):
        raise first.refused("may start an index or the couplings; head that column i or J")
    if len(values) == len(b) and values[0] == values[-1] == 0 and any(values):
        raise first.refused("may be padding, or the last 0 may be; leave the padding empty")
    return from_bands(b, [value**2 for value in values])


def _whole(source: str, grid: Grid) -> Model:
    cells = [*grid.cells.values(), grid.factor or Cell("the factor", "1")]
    *values, factor = Numerals(source, cells, grid.semicolons).values(cells)
    entries = {at: factor * value for at, value in zip(grid.cells, values, strict=True)}
    model = from_entries(grid.size, entries, lambda at: grid.cells[at].place)
    _note_rounding(source, cells)
    return model


def _note_rounding(source: str, cells: Sequence[Cell]) -> None:
    """A coupling is often a square root, and its decimal has no perfect transfer."""
    if cell := next((each for each in cells if _LONG_DECIMAL.fullmatch(each.text)), None):
        note(
            f"{source}, {cell.place} = {shorten(cell.text)} is read as typed; "
            "if it is rounded, write the exact value, such as sqrt(3) or 1/3"
        )
