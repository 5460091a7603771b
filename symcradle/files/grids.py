"""A whole matrix in a text: as rows, in brackets, or in LaTeX."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from symcradle.chains.matrices import Position, require_square
from symcradle.errors import InputError, shorten
from symcradle.files.cells import Cell, cleaned, has_words, is_number
from symcradle.files.headings import column_name
from symcradle.files.lines import DELIMITERS, Line, spaced, split

Row = tuple[int, list[str]]  # the number of a line, and its cells
_LATEX = re.compile(
    r"\\begin\s*\{((?:[pbBvV]?(?:small)?matrix)\*?|array)\}(?:\[[lcr]\])?(.*?)\\end\s*\{\1\}", re.DOTALL
)
_LAYOUT = re.compile(
    r"\\[,;:! ]|~|\\(q?quad|hline|displaystyle|textstyle|nonumber|notag)\b|\\([hv]?phantom|label)\{[^{}]*\}"
)
_MATH_EDGE = re.compile(r"\$|\\[\[\]()]|\\(?:begin|end)\s*\{\w+\*?\}|\n\s*\n")
_OPENING = re.compile(r"""\s*(?:[^=\n]*=\s*)?(?:[\w.]*(?:array|matrix)\s*\(\s*)?(?=[\[{])""", re.IGNORECASE)
_CLOSING = re.compile(r"\s*(,\s*dtype=[\w.]+)?\s*\)?\s*[;.]?\s*")
_DOTS = re.compile(r"\\[a-z]*dots|\.\.\.|[…⋯⋮⋱]")


@dataclass(frozen=True)
class Grid:
    """A square matrix without its zeros, and a ``factor`` that multiplies every entry."""

    size: int
    cells: dict[Position, Cell]
    factor: Cell | None = None
    semicolons: bool = False
    lines: range = range(0)

    def holds(self, header: Line) -> bool:
        """Whether a line that reads like a header is a row of symbols. A table has unequal corners."""
        corners = (self.cells.get(at) for at in ((0, self.size - 1), (self.size - 1, 0)))
        return header.number in self.lines and len({corner and corner.text for corner in corners}) == 1


def entry(line: int, position: Position, text: str) -> Cell:
    return Cell(f"line {line}: row {position[0] + 1}, column {position[1] + 1}", text)


def _grid(rows: Sequence[Row], factor: Cell | None = None, semicolons: bool = False) -> Grid:
    cells = {}
    for line, texts in rows:
        if any(map(_DOTS.search, texts)):
            raise InputError(f"line {line}: dots stand for entries; write out every one")
    for i, (line, texts) in enumerate(rows):
        try:
            require_square(len(rows), len(texts))
        except InputError as error:
            raise InputError(f"line {line}: {error}") from None
        for k, text in enumerate(texts):
            if text != "0" and (text or abs(i - k) < 2):  # only outside the band is a blank surely 0
                cells[i, k] = entry(line, (i, k), re.sub(r"Sqrt\[([^\[\]]*)\]", r"sqrt(\1)", text))
    return Grid(
        len(rows), cells, factor, semicolons, range(rows[0][0], rows[-1][0] + 1) if rows else range(0)
    )


def from_latex(text: str) -> Grid | None:
    """A matrix environment, with the factor before it. A blank is 0."""
    text = re.sub(r"(?m)(?<!\\)%.*\n|^\s*```.*\n", "\v", text + "\n")  # a comment leaves no blank line
    found, *others = [*_LATEX.finditer(text), None]
    if found is None:
        if begun := re.search(r"\\begin\s*\{(\w*matrix|array)\}", text):
            raise InputError(f"line {_line_at(text, begun.start())}: the {begun[1]} has no \\end")
        return None
    if others[0]:
        raise InputError(f"line {_line_at(text, others[0].start())} starts a second matrix; keep only one")
    start = found.start(2)
    if found[1] == "array" and (columns := re.match(r"\s*\{([^{}]|\{[^{}]*\})*\}", found[2])):
        start += columns.end()
    rows = []
    for row in re.finditer(
        r"(.*?)(?:\\\\\*?(?:\[[-\d. ]+[a-z]{2}\])?|\\cr\b|\Z)", text[start : found.end(2)], re.S
    ):
        cells = [" ".join(_LAYOUT.sub(" ", each).split()) for each in row[1].split("&")]
        if cells != [""]:
            line = _line_at(text, start + row.end(1) - len(row[1].lstrip()))
            rows.append((line, [cleaned(cell or "0") for cell in cells]))
    if rows and max(len(cells) for _, cells in rows) == len(rows):
        rows = [(line, cells + ["0"] * (len(rows) - len(cells))) for line, cells in rows]
    return _grid(rows, _factor(text, found))


def _line_at(text: str, offset: int) -> int:
    return 1 + text.count("\n", 0, offset) + text.count("\v", 0, offset)


def _factor(text: str, matrix: re.Match[str]) -> Cell | None:
    """What multiplies a LaTeX matrix. Anything else in its formula would change it, and is refused."""
    before = re.split(r"=|\\equiv|\\coloneqq", _MATH_EDGE.split(text[: matrix.start()])[-1])[-1]
    after = _MATH_EDGE.split(text[matrix.end() :])[0]
    *above, before = re.split("[\n\v]", _LAYOUT.sub(" ", before))
    after, *below = re.split("[\n\v]", _LAYOUT.sub(" ", after))
    above, below = ([x for x in lines if "\\" in x or not has_words(x)] for lines in (above, below))
    before, after = (" ".join(" ".join(each).split()) for each in ([*above, before], [after, *below]))
    if not re.fullmatch(r"(\\right\s*)?[)\]]?[\s.,;]*(\\\\)?", after):
        place = f"line {_line_at(text, matrix.end())}"
        raise InputError(f"{place}: {shorten(after)} follows the matrix; give the matrix by itself")
    before = re.sub(r"((\\left\s*)?[(\[]|\\cdot|\\times|[&*\s])*$", "", before).lstrip("& ")
    factor = Cell(f"line {_line_at(text, matrix.start())}: the factor", "-1" if before == "-" else before)
    if re.search(r"[-+]", "".join(piece for depth, piece in _depths(before.removeprefix("-")) if not depth)):
        raise factor.refused("is a sum, not a factor; give the matrix by itself")
    if has_words(before):
        raise factor.refused("may be a title or a factor; start a title with %")
    return factor if before else None


def _depths(text: str) -> Iterator[tuple[int, str]]:
    """Each bracket, and each run between two, with the number of brackets around it."""
    depth = 0
    for piece in re.findall(r"[()\[\]{}]|[^()\[\]{}]+", text):
        depth -= piece in ")]}"
        yield depth, piece
        depth += piece in "([{"


def from_lines(lines: Sequence[Line]) -> Grid | None:
    """Rows of values, with or without brackets, between a title and closing remarks."""
    lines = [line for line in lines if not line.is_comment]
    is_remark = [has_words(line.text) or line.text.rstrip().endswith(("=", ":")) for line in lines]
    for n in range(len(lines)):
        text = "\n".join(each.text for each in lines[n:])
        if (opening := _OPENING.match(text)) and (grid := _bracketed(lines[n:], text, opening.end())):
            return grid
        if not is_remark[n] or n > 50:
            break
    inner = [n for n, remark in enumerate(is_remark) if not remark]
    if not inner:
        return None
    # A row of labels or of long symbols is text too.
    firsts, stops = sorted({0, max(inner[0] - 1, 0), inner[0]}), sorted({inner[-1] + 1, len(lines)})
    for delimiter in [*(each for each in DELIMITERS if each in lines[inner[0]].text), None]:
        for first, stop in product(firsts, stops):
            rows = _unlabelled([(line.number, _cells(line, delimiter)) for line in lines[first:stop]])
            if len(rows) > 1 and all(len(cells) == len(rows) for _, cells in rows):
                if first and _may_head(lines[first - 1], delimiter, len(rows)):
                    return None
                return _grid(rows, semicolons=delimiter == ";")
    if inner[0] and any(_may_head(lines[inner[0] - 1], each, 2) for each in (*DELIMITERS, None)):
        return None
    return _misshapen(lines[inner[0] : inner[-1] + 1])


def _may_head(line: Line, delimiter: str | None, count: int) -> bool:
    """Whether a line is less like a title than like the header of a table, with a heading that is unknown."""
    cells = list(filter(None, _cells(line, delimiter)))
    is_cut = delimiter is not None and ", " not in line.text
    return len(cells) >= count and (is_cut or any(map(column_name, cells)))


def _cells(line: Line, delimiter: str | None) -> list[str]:
    text = line.text if delimiter in ("\t", ";") else line.text.strip().rstrip(";")
    if delimiter is None:
        return [cleaned(cell[0].rstrip(",")) for cell in spaced(text, wide=False)]
    return split(Line(line.number, text, False), delimiter)


def _unlabelled(rows: list[Row]) -> list[Row]:
    """Without empty columns, and without the labels that pandas and R put on the rows and the columns."""
    used = sorted({k for _, cells in rows for k, text in enumerate(cells) if text})
    if len(rows) < 2 or not used:
        return rows
    (_, top), *body = rows

    def counts(texts: Sequence[str]) -> bool:
        numbers = [text.lstrip("VX") for text in texts if text]
        return any(numbers == [str(n + first) for n in range(len(body))] for first in (0, 1))

    if len(body) > 1 and counts(top):
        if len(used) == len(body) > 2:  # two columns are more likely a table that lacks its header
            rows = body
        elif len(used) == len(rows) and top[-1] and counts([cells[0] for _, cells in body if cells]):
            rows, used = body, used[1:]
    return [(line, cells[used[0] : used[-1] + 1]) for line, cells in rows]


def _misshapen(lines: Sequence[Line]) -> Grid | None:
    """Refuse rows of numbers that are no square. Anything else was not meant as a matrix."""
    delimiter = next((each for each in DELIMITERS if each in lines[0].text), None)
    rows = [(line.number, _cells(line, delimiter)) for line in lines]
    is_meant = len(rows) > 1 and len(rows[0][1]) > 2 and all(map(is_number, filter(None, rows[0][1])))
    return _grid(rows) if is_meant else None


def _bracketed(lines: Sequence[Line], text: str, start: int) -> Grid | None:
    """[[1, 2], [2, 1]] in any brackets, [1 2; 2 1], or [1 2] above [2 1]."""
    groups: list[tuple[int, str]] = []  # the line on which each outermost bracket opens, and what it holds
    nested: list[tuple[int, str]] = []
    row, outside, between = text.count("\n", 0, start), "", ""
    for depth, piece in _depths(text[start:]):
        if depth <= 0 and piece in "[{" and not outside.strip():
            groups.append((row, ""))
        elif outside.strip() or (depth <= 0 and not (depth == 0 and piece in "]}")):
            outside += piece
        elif depth > 0:
            groups[-1] = groups[-1][0], groups[-1][1] + piece
            if depth == 1 and piece in "[{":
                nested.append((row, ""))
            elif depth > 1 and nested:
                nested[-1] = nested[-1][0], nested[-1][1] + piece
            elif piece not in "]}":
                between += piece.strip(", \t\n")
        row += piece.count("\n")
    if len(groups) == 1 and groups[0][1].lstrip().startswith(("[", "{")):
        groups = nested
        outside = between or outside
    elif len(groups) == 1:
        first, body = groups[0]
        parts = (
            each
            for n, line in enumerate(body.split("\n"))
            for each in ((first + n, x) for x in line.split(";"))
        )
        groups = [(n, each) for n, each in parts if each.strip()]
    if len(groups) < 2:
        return None
    rest, *remarks = outside.split("\n")
    if stray := next(
        (x for x in [rest, *remarks] if not _CLOSING.fullmatch(x) and (x is rest or not has_words(x))), None
    ):
        raise InputError(f"{shorten(stray.strip())} stands beside the rows of the matrix; give it by itself")
    rows = []
    for n, each in groups:
        line = Line(lines[n].number, " ".join(each.split()).strip(","), False)
        rows.append((line.number, _cells(line, "," if "," in line.text else None)))
    return _grid(rows)
