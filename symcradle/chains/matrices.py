"""From a matrix as people hold it to its b and u."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from sympy import Expr, S

from symcradle.chains.given import Given
from symcradle.chains.model import Model
from symcradle.errors import InputError, shorten
from symcradle.numbers.signs import sign
from symcradle.numbers.text import brief
from symcradle.runtime.limits import require_within
from symcradle.values import exact, exact_list, unifier

Position = tuple[int, int]


def from_bands(b: Sequence[Expr], u: Sequence[Expr]) -> Model:
    """The matrix with this diagonal, and with u_1 ... u_N perhaps after u_0 = 0 or before u_{N+1} = 0."""
    if len(b) > 1 and len(u) == len(b) and (u[0] == 0 or u[-1] == 0):
        u = u[1:] if u[0] == 0 else u[:-1]
    if len(b) > 1 and len(u) != len(b) - 1:
        raise InputError(
            f"{len(u)} values beside the diagonal do not fit {len(b)} on it: "
            f"give {len(b) - 1}, or {len(b)} of which the first is 0"
        )
    model = Given(tuple(b), (S.Zero, *u), mechanical=False)
    return model.rewritten(unifier(model.values))


def from_entries(size: int, entries: Mapping[Position, Expr], place: Callable[[Position], str]) -> Model:
    """The matrix with these entries and zeros elsewhere. It need not be symmetric."""
    for (row, column), value in entries.items():
        if unit := {"i", "I", "j"} & set(map(str, value.free_symbols)):
            raise InputError(
                f"{place((row, column))} = {brief(value)} has {min(unit)}, which may be a symbol or the "
                "imaginary unit; entries must be real, so rename a symbol"
            )
        if abs(row - column) > 1 and sign(value) != 0:
            raise InputError(f"{place((row, column))} = {brief(value)} must be 0 in a tridiagonal matrix")
    same = unifier(entries.values())

    def at(row: int, column: int) -> Expr:
        return same(entries.get((row, column), S.Zero))

    return from_bands([at(n, n) for n in range(size)], [at(n - 1, n) * at(n, n - 1) for n in range(1, size)])


def read_matrix(matrix: object, b: object, u: object) -> Model:
    """What ``Chain.from_matrix`` is given."""
    if matrix is None and b is not None and u is not None:
        return from_bands(exact_list(b, "b"), exact_list(u, "u"))
    if matrix is None or b is not None or u is not None:
        raise InputError("give either a matrix, or both b and u")
    if (shape := getattr(matrix, "shape", None)) and len(shape) == 2:
        require_square(*shape)
    if hasattr(matrix, "todok"):  # SymPy's matrices and SciPy's sparse ones, without their zeros
        size, given = matrix.shape[0], dict(matrix.todok().items())  # type: ignore[attr-defined]
    else:
        rows = [_listed(row, f"matrix[{n}]") for n, row in enumerate(_listed(matrix, "matrix"))]
        for row in rows:
            require_square(len(rows), len(row))
        size, given = len(rows), {(i, k): x for i, row in enumerate(rows) for k, x in enumerate(row)}

    def place(position: Position) -> str:
        return "matrix[{}, {}]".format(*position)

    return from_entries(size, {at: _entry(x, place(at)) for at, x in given.items() if x != 0}, place)


def require_square(rows: int, columns: int) -> None:
    if rows != columns:
        raise InputError(f"the matrix has {rows} rows, and {columns} entries in a row; it must be square")
    require_within("exact_n", rows - 1, f"N = {rows - 1}")


def _listed(values: object, name: str) -> list[object]:
    values = values.tolist() if hasattr(values, "tolist") else values
    if not isinstance(values, Iterable) or isinstance(values, str | bytes | Mapping | set | frozenset):
        raise InputError(f"{name} = {shorten(repr(values))} must be a list; a matrix is a list of rows")
    return list(values)


def _entry(value: object, name: str) -> Expr:
    if not isinstance(value, complex):
        return exact(value, name)
    if value.imag:
        raise InputError(f"{name} = {value} must be real")
    return exact(value.real, name)
