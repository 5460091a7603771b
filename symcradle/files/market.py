"""A matrix in the Matrix Market exchange format."""

import re
from collections.abc import Iterator, Sequence

from symcradle.chains.matrices import Position, require_square
from symcradle.files.cells import Cell, cleaned
from symcradle.files.grids import Grid, entry
from symcradle.files.lines import Line

_BANNER = re.compile(
    r"\s*%+\s*matrixmarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|unsigned-integer|complex|pattern)"
    r"\s+(general|symmetric|skew-symmetric|hermitian)\s*",
    re.IGNORECASE,
)


def from_market(lines: Sequence[Line]) -> Grid | None:
    """The matrix under a %%MatrixMarket line, if there is one."""
    banner = next((line for line in lines if re.match(r"(?i)\s*%+\s*matrixmarket", line.text)), None)
    if banner is None:
        return None
    if not (found := _BANNER.fullmatch(banner.text)):
        raise banner.refused(
            "must go on with matrix, coordinate or array, real, integer or complex, "
            "and general, symmetric, skew-symmetric or hermitian"
        )
    layout, kind, symmetry = map(str.lower, found.groups())
    heading, *body = [each for each in lines if each.number > banner.number and not each.is_comment] or [
        banner
    ]
    wanted = ["rows", "columns"] + ["entries"] * (layout == "coordinate")
    if len(words := heading.text.split()) != len(wanted) or not all(map(_is_count, words)):
        raise heading.refused(f"must give the numbers of {' and '.join(wanted)}")
    size, columns, *stated = map(int, words)
    require_square(size, columns)
    skipped = {"general": -size, "skew-symmetric": 1}.get(symmetry, 0)  # the first diagonal stored
    count = stated[0] if stated else sum(size - max(k + skipped, 0) for k in range(size))
    if count != len(body):
        raise heading.refused(f"calls for {count} entries, and {len(body)} lines follow")
    by_columns = ((i, k) for k in range(size) for i in range(max(k + skipped, 0), size))
    cells: dict[Position, Cell] = {}
    for line in body:
        real = _real_part(line) if kind == "complex" else line
        at, text = _coordinate(real, size, kind) if stated else (next(by_columns), cleaned(real.text))
        for position, signed in _images(at, text, symmetry):
            if position in cells:
                raise line.refused(f"gives row {position[0] + 1}, column {position[1] + 1} a second time")
            cells[position] = entry(line.number, position, signed)
    return Grid(size, cells)


def _is_count(word: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{1,12}", word))


def _real_part(line: Line) -> Line:
    if not (found := re.fullmatch(r"(.*\S)\s+[-+]?(0+\.?0*|\.0+)([eE][-+]?\d+)?\s*", line.text)):
        raise line.refused("must end with the imaginary part 0, since entries are real")
    return Line(line.number, found[1], False)


def _coordinate(line: Line, size: int, kind: str) -> tuple[Position, str]:
    words = line.text.split() + ["1"] * (kind == "pattern")
    if len(words) != 3 or not all(_is_count(word) and 1 <= int(word) <= size for word in words[:2]):
        raise line.refused(
            f"must give a row and a column from 1 to {size}{', and a value' * (kind != 'pattern')}"
        )
    return (int(words[0]) - 1, int(words[1]) - 1), cleaned(words[2])


def _images(at: Position, text: str, symmetry: str) -> Iterator[tuple[Position, str]]:
    """An entry, and the one that it implies across the diagonal. A skew matrix can have none on it."""
    yield at, text
    if symmetry == "skew-symmetric":
        yield (at[1], at[0]), f"-({text})"
    elif symmetry != "general" and at[0] != at[1]:
        yield (at[1], at[0]), text
