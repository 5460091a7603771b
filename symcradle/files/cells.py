"""From the text of a cell to its exact value, refusing what a spreadsheet or a habit may have garbled."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from sympy import Expr
from sympy.core.alphabets import greeks

from symcradle.errors import InputError, shorten
from symcradle.runtime.notes import note
from symcradle.values import exact

_BLANKS = {"", "-", "--", "\N{EM DASH}", "nan", "na", "n/a", "none", "null"}
_TO_ASCII = {0x2212: "-", 0x2013: "-"} | {wide: chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)}
_WRAPPED = re.compile(r"""="(.*)"|"(.*)"|'(.*)'|[=']\s*(.*)|\$(.*)\$|`(.*)`|\*\*(.*)\*\*""")
_NUMBER = re.compile(r"([-+]?)([0-9.,][0-9.,' \u00a0\u2019]*?)([eE][-+]?[0-9]+)?")
_GROUPED = re.compile(
    r"([1-9][0-9]{0,2}([.,' \u00a0\u2019])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)([.,])([0-9]+))?"
)
_FRACTION = re.compile(r"-?[1-9][0-9]*/[1-9][0-9]*")
_EITHER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")  # 1,234 and 1.234 each have two readings
_MONTH = (
    "(?:jan|ene|gen|f[eé][bv]|m[aä]r|mrz|mrt|a[pbv]r|ma[yig]|mei|ju[nli]|giu|lug|aug|ago|ao[uû]|se[pt]|o[ckut]t"
    r"|nov|d[eéi][cz])[^\W\d]*\.?"
)
_GREEK = rf"({'|'.join(greeks)})\b"
_DATE = "is a date, which a spreadsheet makes of a fraction; format the column as text and enter it again"
_GARBLED = {
    r".*(\.\.\.|…).*": "is abbreviated; use the output of --format csv or --format json, which is complete",
    rf"\d{{1,4}}[-./ ]+{_MONTH}([-./ ]+\d+)?|{_MONTH}[-./ ]+\d+(,? \d+)?": _DATE,
    r"\d{1,4}([-./])\d{1,2}\1\d{1,4}([ T]\d+:.*)?|0\d/\d+|\d{1,2}/0\d|\d{1,4}-\d{1,4}": _DATE,
    r"#.*|Err:\d+": "is a spreadsheet's error, or a column too narrow to show; repair the cell",
    r"[-+]?\d+ \d+/\d+": "may be a mixed number or two values; write one fraction, as 3/2 for 1 1/2",
    r"\([\d.,]+\)": "may be an accountant's negative number; write a sign and no brackets",
    r"[-+]?[\d.,/]+(e[-+]?\d+)? ?([kmµμ]?g|lbs?|[km]?N ?/ ?[cm]?m|[kM]?Hz|rad ?/ ?s)": (
        "has a unit; put the unit in the heading, or write * before a symbol"
    ),
    rf"(?!{_GREEK})[a-z]{{2,}}\.? [-+]?[\d.,/]+|[-+]?[\d.,/]+ ?(?!{_GREEK})[a-z]{{2,}}\.?": (
        "has a word beside its number; remove the word, or write * between a number and a symbol"
    ),
    r"[-+]?[\d.]+( ?[ed]| [ed] ?[-+]? ?\d+|e [-+]? ?\d+|e[-+] \d+|d[-+]\d+|[a-df-z]\d+|o[\do.]*)": (
        "looks like a mistyped number; write a power of ten as in 1.5e-3, or * before a symbol"
    ),
}


@dataclass(frozen=True)
class Cell:
    """``place`` says where the text stands, such as "line 3: mass"."""

    place: str
    text: str

    def refused(self, reason: str) -> InputError:
        return InputError(f"{self.place} = {shorten(self.text) or 'nothing'} {reason}")


def cleaned(text: str) -> str:
    """A cell without quotes or markup, and "" for the usual ways to say that it is empty."""
    text = text.strip() if text.isascii() else text.strip().translate(_TO_ASCII)
    if wrapped := _WRAPPED.fullmatch(text):
        text = wrapped[wrapped.lastindex or 0].strip()
    return "" if len(text) < 5 and text.lower() in _BLANKS else text


def is_number(text: str) -> bool:
    """Whether the text is a decimal or a fraction, in any country's spelling."""
    return all(_NUMBER.fullmatch(part) for part in text.split("/", 1))


def has_words(text: str) -> bool:
    """Whether there is a word that is no Greek letter and no function."""
    words = re.findall(r"(?<![\\\w])[^\W\d_]{3,}(?![\w(\[])", text)
    return any(word.lower() not in (*greeks, "hbar") for word in words)


def may_be_value(text: str) -> bool:
    """Whether the text may be a number or a formula, unlike a word, a sentence or a date."""
    is_date = re.fullmatch(r"\d{1,4}([-./])\d{1,2}\1\d{2,4}([ T]\d+:.*)?", text)
    return bool(re.search(r"\w", text)) and not (is_date or has_words(text) or re.search("[=:?]", text))


class Numerals:
    """Reads the cells of one file, whose other numbers tell which of 1,234 and 1.234 is a decimal."""

    def __init__(self, source: str, cells: Iterable[Cell], semicolons: bool = False):
        self.source, self.semicolons = source, semicolons
        self.marks = {mark for cell in cells if (mark := _evident_mark(cell.text))}
        self._known: dict[str, Expr] = {}

    def values(self, cells: Sequence[Cell]) -> tuple[Expr, ...]:
        """The values of one column."""
        words = [cell for cell in cells if re.fullmatch(r"[^\W\d_]{3,}", cell.text)]
        if words and all(is_number(cell.text) for cell in set(cells) - set(words)):
            for cell in words:
                if cell.text.lower() not in greeks and len(words) < len(cells):
                    raise cell.refused(f"is a word among numbers; for a symbol write 1*{shorten(cell.text)}")
        for cell in cells:
            if cell.text not in self._known:
                self._known[cell.text] = exact(self._plain(cell), cell.place)
        return tuple(self._known[cell.text] for cell in cells)

    def decimal(self, cell: Cell) -> Decimal | None:
        """The value with the digits that it shows, unless it is a fraction or a formula."""
        text = self._plain(cell)
        return Decimal(text) if re.fullmatch(r"[-+]?\d*\.?\d+([eE][-+]?\d{1,9})?", text) else None

    def _plain(self, cell: Cell) -> str:
        """The text in the spelling that ``exact`` reads."""
        number = _NUMBER.fullmatch(cell.text)
        sign, body, power = number.groups("") if number else ("", "", "")
        if _EITHER.fullmatch(body) and not power:
            self._require_decimal(cell, body)
        elif (grouped := _GROUPED.fullmatch(body)) and not _EITHER.fullmatch(body):
            return f"{sign}{grouped[1].replace(grouped[2], '')}.{grouped[4] or ''}".rstrip(".") + power
        if re.fullmatch(r"[0-9]*[.,]?[0-9]+", body):
            return sign + body.replace(",", ".") + power
        for pattern, reason in () if _FRACTION.fullmatch(cell.text) else _GARBLED.items():
            if re.fullmatch(pattern, cell.text, re.IGNORECASE):
                raise cell.refused(reason)
        if has_words(cell.text) and re.search(r"\w \w", cell.text):
            raise cell.refused(
                "may be a remark or a product; start a remark with #, or write * between symbols"
            )
        return cell.text

    def _require_decimal(self, cell: Cell, body: str) -> None:
        mark, whole = body[-4], body[:-4] + body[-3:]
        if self.marks == {mark} or (mark == "." and not self.marks and not self.semicolons):
            return
        if self.marks or not self.semicolons or mark == ".":  # semicolons go with decimal commas
            raise cell.refused(f"has two readings; write {whole} or {body[:-4]}.{body[-3:]}0")
        self.marks = {mark}
        note(f"{self.source}, {cell.place} = {cell.text} is read as a decimal, not as {whole}")


def _evident_mark(text: str) -> str | None:
    """The decimal mark that this number shows beyond doubt."""
    number = _NUMBER.fullmatch(text)
    if not number or (_EITHER.fullmatch(number[2]) and not number[3]):
        return None
    if (grouped := _GROUPED.fullmatch(number[2])) and not number[3]:
        return grouped[3] or {",": ".", ".": ","}.get(grouped[2])
    marks = re.findall("[.,]", number[2])
    return marks[-1] if marks else None
