"""Pieces of LaTeX that cannot be broken, and their packing into lines."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from symcradle.output.latex import measure

OPERATOR = 13.0  # the width of + or \times with its spaces
_TOKEN = re.compile(r"\\(?:begin|end)\{\w+\*?\}|\\[a-zA-Z]+ ?|\\.|.", re.DOTALL)
_BREAK_BEFORE = ("+", "-", "=", "<", ">", r"\le", r"\ge", r"\times", r"\cdot", r"\text", r"\quad")


class Chunk(NamedTuple):
    tex: str
    width: float
    glue: str = " "  # what joins it to the chunk before it, on the same line
    lead: str = ""  # what stands before it instead, at the start of a line
    fresh: bool = False  # in a display it starts a line
    math: bool = True


def formula(tex: str) -> Chunk:
    """A formula as one chunk."""
    return Chunk(tex, measure.width(tex) + 4.5 * tex.startswith(("+ ", "- ")))


def _gap(chunk: Chunk) -> float:
    if not chunk.glue.strip():
        return 3.4 * len(chunk.glue) if not chunk.math else 0.0
    return measure.width(f"{{}}{chunk.glue}") if chunk.math else measure.text_width(chunk.glue)


def length(line: list[Chunk]) -> float:
    """The width of chunks set side by side."""
    return sum(chunk.width for chunk in line) + sum(map(_gap, line[1:]))


def pack(chunks: Iterable[Chunk], width: float, first: float | None = None) -> list[list[Chunk]]:
    """Fill lines in turn. The first has the width ``first``, and stays empty if nothing fits there."""
    lines: list[list[Chunk]] = [[]]
    left = width if first is None else first
    for chunk in chunks:
        needed = chunk.width + (_gap(chunk) if lines[-1] else 0)
        if (lines[-1] and chunk.fresh) or (needed > left and (lines[-1] or first is not None)):
            lines.append([])
            needed, left = chunk.width + OPERATOR * bool(chunk.lead), width
        lines[-1].append(chunk)
        left -= needed
    return lines


def joined(line: list[Chunk]) -> str:
    """One line of a display."""
    return "".join((chunk.glue if place else chunk.lead) + chunk.tex for place, chunk in enumerate(line))


def digit_rows(digits: str, width: float) -> list[str]:
    """A run of digits, cut into rows."""
    size = max(int(width / measure.DIGIT), 1)
    return [digits[start : start + size] for start in range(0, len(digits), size)]


def split(tex: str, width: float) -> list[Chunk]:
    """Cut ready-made LaTeX outside its groups: before an operator, after a comma, or among many digits."""
    whole = formula(tex)
    if whole.width <= width:
        return [whole]
    chunks = []
    for piece in unbreakable(tex):
        if re.fullmatch(r"[-+]? ?[\d.]+ ?", piece):
            chunks += [formula(row)._replace(glue="") for row in digit_rows(piece, width - 3)]
        else:
            chunk = formula(piece)
            chunks.append(chunk._replace(width=chunk.width + 4.5))
    return chunks


def unbreakable(tex: str) -> Iterator[str]:
    """The parts between the operators and commas that are outside all groups."""
    depth, piece = 0, ""
    for token in _TOKEN.findall(tex):
        name = token.strip()
        is_free = depth == 0 and piece.strip() and not piece.endswith(("_", "^"))
        if is_free and (name in _BREAK_BEFORE or piece.endswith(", ")):
            yield piece
            piece = ""
        depth += name in ("{", r"\left") or name.startswith(r"\begin")
        depth -= name in ("}", r"\right") or name.startswith(r"\end")
        piece += token
    yield piece
