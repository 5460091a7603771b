"""``analyze``: the chain in a file."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

from sympy import Expr, S

from symcradle.chains.chain import Chain
from symcradle.chains.design import design
from symcradle.chains.given import Given
from symcradle.chains.jacobi import matrix_of
from symcradle.chains.walls import masses_and_springs
from symcradle.errors import InputError
from symcradle.files.recognition import recognised
from symcradle.files.sheets import Path, Sheet, opened
from symcradle.notes import note
from symcradle.numbers.fields import field_of, to_sympy_all
from symcradle.numbers.roots import without_abs
from symcradle.numbers.signs import sign

_NEEDS = "a table with columns headed mass and spring (or b and u), or JSON with the lists masses and springs"


def analyze(source: Path | Chain) -> Chain:
    """The chain with the masses and springs in a file, or on standard input for "-".

    The file is symcradle's own JSON or CSV, or any table with columns ``mass`` and ``spring``. Given a
    ``Chain``, this forgets how it was made and keeps only its masses and springs.

    >>> analyze(Chain([2, 1], [2, 2, 1])).frequencies
    (1, 2)
    """
    if isinstance(source, Chain):
        model = source._model
        if model.ends is None or isinstance(model, Given):
            return source
        return Chain._of(Given(source.masses, source.springs, hints=source.frequencies).validated())
    with opened(source, has_chain, _NEEDS) as sheet:
        return chain_in(sheet)


def has_chain(names: Collection[str | None]) -> bool:
    """Whether these columns determine a chain or a matrix."""
    return {"mass", "spring"} <= set(names) or {"b", "u"} <= set(names)


def chain_in(sheet: Sheet) -> Chain:
    """The chain that the masses and springs give. The other columns only help to find its spectrum."""
    sheet.sort_by_index()
    if not (sheet.has("mass") or sheet.has("spring")):
        return _matrix_in(sheet)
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


def _matrix_in(sheet: Sheet) -> Chain:
    b, u = sheet.values("b"), sheet.values("u")
    matrix = Chain._of(Given(b, (S.Zero, *u) if len(u) == len(b) - 1 else u, mechanical=False).validated())
    with suppress(InputError):
        designed = design(
            eigenvalues=_claimed(sheet, "eigenvalue"), weights=_claimed(sheet, "weight") or None
        )
        if designed == matrix:
            return designed
    if (chain := _with_free_start(matrix)) is None:
        return matrix
    note(f"{sheet.source} has a matrix and no masses; this is its chain with m_0 = 1 and K_0 = 0")
    return chain


def _with_free_start(matrix: Chain) -> Chain | None:
    """The chain with m_0 = 1 and K_0 = 0, which exists just when no eigenvalue is negative."""
    field = field_of(matrix._model.values)
    b, u = list(map(field, matrix.b)), list(map(field, matrix.u))
    with suppress(ZeroDivisionError):
        lists = masses_and_springs(b, u, field(S.One), field(S.Zero))
        masses, springs = (to_sympy_all(field, each) for each in lists)
        if all(sign(spring) == 1 for spring in springs[1:-1]) and sign(springs[-1]) in (0, 1):
            return Chain(masses, springs)
    return None
