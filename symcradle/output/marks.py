"""Draw each verdict on the author's pages, in margins that are added to them.

A mark has a shape and a word, so it needs no colour.
"""

import io
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from symcradle.errors import shorten
from symcradle.manuscript import Passage
from symcradle.manuscript.typesetting import Box, Pages
from symcradle.output.views.check_file import remarks
from symcradle.referee.results import ACCUSATIONS, Row
from symcradle.saving import MARK

if TYPE_CHECKING:
    from pypdf import PageObject
    from reportlab.pdfgen.canvas import Canvas

_MARGIN, _GAP, _SIZE, _LEADING, _LONGEST = 170, 8, 7.5, 9, 240
_WORDS = {"true if": "true only under a condition", "not read": "not read", "outside our scope": "not read"}
_RED, _AMBER, _GREEN, _GREY = (0.7, 0, 0), (0.55, 0.3, 0), (0, 0.4, 0.1), (0.4, 0.4, 0.4)
# The sign in ZapfDingbats or Helvetica, and the colour.
_STYLES = {
    **dict.fromkeys(ACCUSATIONS, ("\N{HEAVY BALLOT X}", _RED)),
    **dict.fromkeys(("doubtful", "undecided"), ("?", _AMBER)),
    "proved": ("\N{HEAVY CHECK MARK}", _GREEN),
    "checked": ("\N{CHECK MARK}", _GREEN),
}
_CLOSING = 8  # lines after its last token within which a display ends
_CLOSER = re.compile(r"\\end\b|\\\]|\$\$")
_BREAK = re.compile(r"\\\\(?:\*|\s*\[[^\]]*\])?|\\begin\{|\\end\{|\\.|%.*|[{}]")


class Note(NamedTuple):
    box: Box
    row: Row

    @property
    def is_loud(self) -> bool:
        return self.row.finding.kind in (*ACCUSATIONS, "doubtful")

    @property
    def title(self) -> str:
        number = f"({shorten(self.row.passage.number, 20)}) " if self.row.passage.number else ""
        return number + _WORDS.get(self.row.finding.kind, self.row.finding.kind)

    @property
    def lines(self) -> list[str]:
        from reportlab.lib.utils import simpleSplit

        said = [shorten(each, _LONGEST) for each in remarks(self.row)] if self.is_loud else []
        texts = (each.encode("cp1252", "replace").decode("cp1252") for each in said)
        spaced = (re.sub(r"(\S{34})(?=\S)", r"\1 ", each) for each in texts)
        return [x for each in spaced for x in simpleSplit(each, "Helvetica", _SIZE, _MARGIN - 3 * _GAP)]


def marked(pages: Pages, rows: Sequence[Row]) -> tuple[bytes, int]:
    """The PDF, and the number of equations whose place was not found."""
    from pypdf import PdfWriter

    shown = [each for each in rows if each.passage.kind == "display" and each.finding.kind != "skipped"]
    displays = groupby(shown, lambda each: each.passage.display)
    taken: set[Box] = set()
    notes = [each for _, group in displays for each in _placed(list(group), pages, taken)]
    by_page = defaultdict(list)
    for each in notes:
        by_page[each.box.page].append(each)
    writer = PdfWriter(clone_from=io.BytesIO(pages.pdf))
    width = float(writer.pages[0].mediabox.width)
    has_left = any(_is_left(each.box, width) for each in notes)
    for number, page in enumerate(writer.pages):
        _draw(page, by_page[number], _MARGIN if has_left else 0)
    writer.add_metadata({"/Creator": MARK.decode()})
    writer.write(content := io.BytesIO())
    return content.getvalue(), len(shown) - len(notes)


def _placed(rows: list[Row], pages: Pages, taken: set[Box]) -> Iterator[Note]:
    """TeX may date all the rows of a display from its last line, so they are told apart by counting."""
    first = rows[0].passage
    text, by_line = pages.texts.get(first.file, []), pages.boxes.get(first.file, {})
    ends = [max((*((x.line, x.column) for x in row.passage.tokens), row.at)) for row in rows]
    count, boxes = _breaks(text, first, ends[-1]) + 1, list[Box]()
    for line in range(first.line, ends[-1][0] + _CLOSING):
        boxes += (each for each in by_line.get(line, ()) if each not in taken)
        is_closed = line > ends[-1][0] and _CLOSER.search("".join(text[line - 1 : line]))
        if len(boxes) >= count or (boxes and is_closed):
            break
    taken.update(boxes[:count])
    for row, end in zip(rows, ends, strict=True) if boxes else ():
        start, stop = (min(_breaks(text, first, at), len(boxes) - 1) for at in (row.at, row.step or end))
        box = boxes[start]
        bottom = max(
            x.bottom for x in boxes[start : stop + 1] if (x.page, x.column) == (box.page, box.column)
        )
        yield Note(box._replace(bottom=bottom), row)


def _breaks(lines: Sequence[str], start: Passage, end: tuple[int, int]) -> int:
    """The rows that end between the start of an equation and a later place in its file."""
    text = list(lines[start.line - 1 : end[0]])
    if not text:
        return 0
    text[-1] = text[-1][: end[1] - 1]
    text[0] = text[0][start.column - 1 :]
    depth = count = 0
    for mark in _BREAK.findall("\n".join(text)):
        depth += {"{": 1, r"\begin{": 2, "}": -1}.get(
            mark, 0
        )  # \end{ opens a brace and closes an environment
        count += mark.startswith("\\\\") and depth <= 0
    return count


def _is_left(box: Box, width: float) -> bool:
    return box.column[1] < 0.55 * width


def _draw(page: "PageObject", notes: list[Note], left_margin: float) -> None:
    from pypdf import PdfReader
    from pypdf.generic import RectangleObject
    from reportlab.pdfgen.canvas import Canvas

    x, y, width, height = (
        float(each) for each in (*page.mediabox.lower_left, page.mediabox.width, page.mediabox.height)
    )
    canvas = Canvas(sheet := io.BytesIO(), pagesize=(left_margin + width + _MARGIN, height))
    canvas.translate(left_margin, 0)
    for is_left in (True, False):
        side = sorted(
            (each for each in notes if _is_left(each.box, width) == is_left), key=lambda x: x.box.baseline
        )
        for note, top in zip(side, _tops(side, height), strict=True):
            _draw_note(canvas, note, -_MARGIN + _GAP if is_left else width, height - top, height)
    canvas.showPage()
    canvas.save()
    wider = RectangleObject((x - left_margin, y, x + width + _MARGIN, y + height))
    page.mediabox = page.cropbox = page.trimbox = page.bleedbox = page.artbox = wider
    page.merge_translated_page(PdfReader(sheet).pages[0], x - left_margin, y)
    page.compress_content_streams()


def _tops(notes: Sequence[Note], height: float) -> list[float]:
    """The baseline of each title: at its equation, or as near as the other notes and the page allow."""
    sizes = [_LEADING * (1 + len(each.lines)) + 4 * each.is_loud for each in notes]
    tops, free = [], 0.0
    for note, size in zip(notes, sizes, strict=True):
        tops.append(max(note.box.baseline, free))
        free = tops[-1] + size
    free = height - _GAP
    for place in reversed(range(len(notes))):
        free = tops[place] = min(tops[place], free - sizes[place])
    return tops


def _draw_note(canvas: "Canvas", note: Note, x: float, y: float, height: float) -> None:
    box, (sign, colour) = note.box, _STYLES.get(note.row.finding.kind, ("\N{EN DASH}", _GREY))
    canvas.setStrokeColorRGB(*colour)
    canvas.setFillColorRGB(*colour)
    font = "Helvetica-Bold" if note.is_loud else "Helvetica"
    title = note.title.encode("cp1252", "replace").decode("cp1252")
    if note.is_loud:
        canvas.setLineWidth(2.2 if note.row.finding.kind in ACCUSATIONS else 1.2)
        canvas.setDash([] if note.row.finding.kind in ACCUSATIONS else [3, 2])
        top, bottom = height - box.top + 1, height - box.bottom - 1
        for edge, inward in ((box.column[0] - 5, 4), (box.column[1] + 5, -4)):
            ends = [(edge, each, edge + inward, each) for each in (top, bottom)]
            canvas.lines([(edge, top, edge, bottom), *ends])
    canvas.setLineWidth(0.6 if note.is_loud else 0.4)
    canvas.setDash([] if note.is_loud else [1, 2])
    start = x + 14 + canvas.stringWidth(title, font, _SIZE + 1) if x < 0 else x - 2
    edge = box.column[0] - 5 if x < 0 else box.column[1] + 5
    bend = max(start, 0) if x < 0 else start  # it passes the notes above and below without crossing them
    canvas.lines([(start, y + 2.5, bend, y + 2.5), (bend, y + 2.5, edge, height - box.baseline + 2.5)])
    canvas.setFont("Helvetica-Bold" if sign in "?\N{EN DASH}" else "ZapfDingbats", _SIZE + 2)
    canvas.drawString(x, y, sign)
    canvas.setFont(font, _SIZE + 1)
    canvas.drawString(x + 11, y, title)
    canvas.setFillColorRGB(0, 0, 0)
    canvas.setFont("Helvetica", _SIZE)
    for place, line in enumerate(note.lines, 1):
        canvas.drawString(x + 11, y - place * _LEADING, line)
