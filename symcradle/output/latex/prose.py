"""A line of text and formulas, as chunks and then as LaTeX for text mode or for math mode."""

import re
from collections.abc import Iterator
from itertools import groupby

from symcradle.output.document import Cell, Code, Line, Markup, Reference
from symcradle.output.latex import escape, measure
from symcradle.output.latex.breaking import Breaker
from symcradle.output.latex.chunks import Chunk, split
from symcradle.output.latex.printer import Printer

_SPACE = Chunk("", 0.0, math=False)  # carries the space between a word and a formula that follows it
_SLACK = 12.0  # for the bracket or the comma that clings to a word or a formula


def pieces(line: Cell) -> Line:
    """A cell or a line as its pieces."""
    return () if line is None else line if isinstance(line, tuple) else (line,)


def line_chunks(line: Cell, printer: Printer, width: float, *, in_math: bool = False) -> list[Chunk]:
    """The words and the parts of formulas in a line. With ``in_math`` the words are for math mode."""
    parts = pieces(line)
    room = width - _SLACK * (len(parts) > 1)
    chunks: list[Chunk] = []
    glue = ""
    for piece in parts:
        if isinstance(piece, Reference):
            tex = escape.text_in_math(piece.number) if in_math else rf"\ref{{{piece.key}}}"
            chunks.append(Chunk(tex, measure.text_width(piece.number) + 0.5, glue, math=False))
            glue = ""
            continue
        if isinstance(piece, str | Code):
            code = isinstance(piece, Code)
            for word in re.findall(r"[^\S\xa0]+|[\S\xa0]+", piece.text if isinstance(piece, Code) else piece):
                if word.isspace():
                    glue = " "
                    continue
                for part in _cut(word, room, code):
                    tex = (escape.text_in_math if in_math else escape.text)(part, code=code)
                    chunks.append(Chunk(tex, measure.text_width(part, code=code) + 0.5, glue, math=False))
                    glue = ""
            continue
        if isinstance(piece, Markup):
            first, *others = split(piece.tex, room)
        else:
            first, *others = Breaker(printer, room, inline=True).chunks(piece)
        chunks += [_SPACE] * bool(glue) + [first._replace(glue=""), *others]
        glue = ""
    return chunks


def _cut(word: str, width: float, code: bool) -> Iterator[str]:
    """A word, in several parts if it is wider than the line."""
    part, used = "", 0.5
    for char in escape.characters(word):
        size = measure.text_width(char, code=code)
        if part and used + size > width:
            yield part
            part, used = "", 0.5
        part, used = part + char, used + size
    yield part


def in_text(chunks: list[Chunk], width: float, *, display: bool = False) -> str:
    """Chunks for text mode, where TeX chooses among the breaks that they allow."""
    tex, run = "", 0.0  # run is the width since TeX could last break
    for math, group in groupby(chunks, lambda chunk: chunk.math):
        parts = list(group)
        if math:
            body = parts[0].tex + "".join(
                rf"\allowbreak {part.glue.lstrip()}{part.tex}" for part in parts[1:]
            )
            style = r"\displaystyle " if display and re.search(r"\\(frac|sum|prod|binom)", body) else ""
            if run and run + parts[0].width > width:
                tex, run = tex + r"\allowbreak{}", 0.0
            style += "{}" * body.startswith(("+ ", "- "))  # it goes on from the row above
            tex += f"${style}{body}$" if body else ""
            run = parts[-1].width + run * (len(parts) == 1)
            continue
        for part in parts:
            if part.glue or (run and run + part.width > width):
                tex, run = tex + (part.glue or r"\allowbreak{}"), 0.0
            tex, run = tex + part.tex, run + part.width
    return tex.strip()


def in_math(chunks: list[Chunk]) -> str:
    """Chunks that were made with ``in_math``, on one line."""
    tex = ""
    for chunk in chunks:
        glue = chunk.glue if chunk.math or not chunk.glue else r"\text{ }"
        ends_in_command = chunk.math and re.search(r"\\[a-zA-Z]+$", tex[-20:])
        tex += ((glue or " " * bool(ends_in_command)) if tex else "") + chunk.tex
    while (merged := re.sub(r"(\\text\{[^{}]*)\}\\text\{", r"\1", tex)) != tex:
        tex = merged
    return tex
