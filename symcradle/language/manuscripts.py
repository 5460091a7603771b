"""Find the displayed equations of a file, and number them as LaTeX does."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from string import ascii_lowercase, ascii_uppercase

_ONE_NUMBER = ("equation", "multline", "dmath", "displaymath")
_BY_ROW = ("align", "alignat", "flalign", "eqnarray", "gather")
_BRACED = r"\{((?:[^{}]|\{[^{}]*\})*)\}"
_HIDDEN = re.compile(
    r"\\begin\{(verbatim\*?|comment|lstlisting)\}.*?(?:\\end\{\1\}|\Z)|\\iffalse\b.*?(?:\\fi\b|\\else\b|\Z)"
    r"|\\verb\*?([^A-Za-z\s])[^\n]*?\2|\\end\{document\}.*|%[^\n]*|(?P<kept>\\[\\%])",
    re.DOTALL,
)
_EVENT = re.compile(
    rf"\\begin\s*\{{(?P<environment>(?:{'|'.join(_ONE_NUMBER + _BY_ROW)})\*?)\}}(?:(?<=at\}})\{{\d+\}})?"
    r"|\\(?P<counter>set|addto)counter\{equation\}\{(?P<amount>-?\d{1,9})\}"
    r"|\\(?P<sub>begin|end)\{subequations\}|(?P<section>\\section)\s*[\[{]|(?P<appendix>\\appendix)\b"
    r"|(?P<within>\\(?:numberwithin|counterwithin)\{equation\}\{section\})"
    r"|(?P<display>\\\[|\$\$)|\\[\\$]|\$(?:[^$\\]|\\.)+\$"
)
_PIECE = re.compile(
    r"\\\\\*?(?:\[\s*-?[0-9.]+\s*[a-z]{2}\s*\])?|\\(?:begin|end)\s*\{[^{}]*\}|\\[A-Za-z]+|\\.|.", re.DOTALL
)
_TAG = re.compile(rf"\\tag\*?\s*{_BRACED}")
_NO_NUMBER = re.compile(r"\\(?:nonumber|notag)(?![A-Za-z])")
_UNPRINTED = re.compile(rf"\\(?:label|tag\*?|intertext|shortintertext)\s*{_BRACED}|{_NO_NUMBER.pattern}")
_INNER = re.compile(r"\s*\\begin\{(split|aligned|gathered)\}(.*)\\end\{\1\}[\s,.;]*", re.DOTALL)
_SPACE = r"(?:[\s&~]|\{\}|\\[,;:! ]|\\(?:q?quad|hfill)(?![A-Za-z]))*"
_RELATION = r"[=<>]|\\(?:leq?|geq?|neq?|equiv|approx|sim)(?![A-Za-z])"
_OPERATOR = r"[+*/]|\\(?:times|cdot|vdot)(?![A-Za-z])"
_SETTING = re.compile(r"[\s&]*\\?[A-Za-z]+[\s&]*=")
_JOINT = re.compile(r"(?:[,;&]|\\q?quad(?![A-Za-z])|\\(?:qq|text)\{\s*and\s*\})(?:[\s,;&]|\\q?quad\b)*")


@dataclass(frozen=True)
class Displayed:
    """An equation of a file: its printed number if it has one, the line where it starts, and its text."""

    number: str | None
    line: int
    text: str


def equations_in(tex: str) -> list[Displayed]:
    r"""The displayed equations of a LaTeX file, or the lines of a plain one, where # starts a comment.

    Rows that continue one another are joined. Equations that share a row share its number.

    >>> [(e.number, e.text) for e in equations_in(r"\begin{align} x &= 1 \\ y &= 2 \tag{A} \end{align}")]
    [('1', 'x &= 1'), ('A', 'y &= 2')]
    """
    tex = tex.replace("\r\n", "\n").replace("\r", "\n")
    uncommented = re.sub(r"(?m)^\s*#.*", "", tex)
    if not re.search(r"\\begin\s*\{(?!cases|matrix)|(?<!\\)\\\[|\$\$|\\documentclass|\\section", uncommented):
        lines = (line.partition("#")[0].strip() for line in tex.split("\n"))
        return [Displayed(None, place, line) for place, line in enumerate(lines, 1) if line]
    visible = _HIDDEN.sub(lambda match: match["kept"] or "\n" * match[0].count("\n"), tex)
    return [each for rows in _displays(visible) for row in _joined(rows) for each in _separated(row)]


@dataclass
class _Counter:
    """LaTeX's equation counter."""

    equation: int = 0
    section: int = 0
    letter: int | None = None  # inside subequations
    by_section: bool = False
    in_appendix: bool = False

    def step(self) -> str:
        if self.letter is None:
            self.equation += 1
        else:
            self.letter += 1
        section = ascii_uppercase[(self.section - 1) % 26] if self.in_appendix else self.section
        suffix = "" if self.letter is None else ascii_lowercase[(self.letter - 1) % 26]
        return f"{section}.{self.equation}{suffix}" if self.by_section else f"{self.equation}{suffix}"

    def follow(self, event: re.Match[str]) -> None:
        if event["counter"]:
            self.equation = int(event["amount"]) + self.equation * (event["counter"] == "addto")
        elif event["sub"]:
            self.equation += event["sub"] == "begin"
            self.letter = 0 if event["sub"] == "begin" else None
        elif event["section"]:
            self.section += 1
            self.equation *= not self.by_section
        elif event["appendix"]:
            self.section, self.in_appendix = 0, True
        elif event["within"]:
            self.by_section = True

    def number(self, row: str, automatic: bool) -> str | None:
        if tag := _TAG.search(row):
            return tag[1].strip()
        return self.step() if automatic and not _NO_NUMBER.search(row) else None


def _displays(tex: str) -> Iterator[list[Displayed]]:
    """The rows of each display."""
    counter, position, line, counted = _Counter(), 0, 1, 0
    body_start = max(tex.find(r"\begin{document}"), 0)
    while event := _EVENT.search(tex, position):
        counter.follow(event)
        position, name = event.end(), event["environment"]
        if not (name or event["display"]) or position < body_start:
            continue
        closer = rf"\\end\s*\{{{re.escape(name)}\}}" if name else r"\$\$" if event[0] == "$$" else r"\\\]"
        end = re.compile(rf"{closer}|\Z").search(tex, position)
        assert end is not None
        body = tex[position : end.start()]
        line, counted, position = line + tex.count("\n", counted, position), position, end.end()
        automatic = bool(name) and not name.endswith("*") and name != "displaymath"
        if name and name.rstrip("*") in _BY_ROW:
            yield [replace(row, number=counter.number(row.text, automatic)) for row in _rows(body, line)]
        else:
            number = counter.number(body, automatic)
            inner = _INNER.fullmatch(_printed(body))
            offset = _printed(body).count("\n", 0, inner.start(2)) if inner else 0
            rows = _rows(inner[2] if inner else body, line + offset)
            kept = [row for row in rows if _printed(row.text).strip()] or rows[:1]
            yield [replace(row, number=number) for row in kept]


def _printed(text: str) -> str:
    return _UNPRINTED.sub(lambda match: " " + "\n" * match[0].count("\n"), text)


def _outline(text: str, brackets: bool = True) -> str:
    """The text with whatever is inside braces, environments and brackets blanked out by #."""
    opening, closing = ("{", r"\begin", *"(["[: 2 * brackets]), ("}", r"\end", *")]"[: 2 * brackets])
    depth, pieces = 0, []
    for piece in _PIECE.findall(text):
        depth += piece.startswith(opening)
        pieces.append("#" * len(piece) if depth > 0 else piece)
        depth -= piece.startswith(closing)
    return "".join(pieces)


def _rows(body: str, line: int) -> list[Displayed]:
    breaks = [m.span() for m in _PIECE.finditer(_outline(body, brackets=False)) if m[0].startswith("\\\\")]
    rows, start = [], 0
    for end, following in (*breaks, (len(body), len(body))):
        text = _printed(body[start:end])
        lead = len(text) - len(text.lstrip()) if text.strip() else 0
        rows.append(Displayed(None, line + text.count("\n", 0, lead), body[start:end]))
        line, start = line + body.count("\n", start, following), following
    return rows


def _has_relation(text: str) -> bool:
    return bool(re.search(_RELATION, _outline(text)))


def _joined(rows: list[Displayed]) -> list[Displayed]:
    """Join each row to the one that it continues. A numbered row that starts with = borrows its left side."""
    found: list[Displayed] = []
    for row in rows:
        text = _printed(row.text).strip()
        before = found[-1] if found and found[-1].text else None
        if not text and row.number is None:
            continue
        apart = before is not None and row.number is not None and before.number not in (None, row.number)
        belongs = before is not None and (_continues(before.text, text) or (_is_trailer(text) and not apart))
        if before is None or not text or not belongs:
            found.append(replace(row, text=text))
        elif apart and _starts(_RELATION, text):
            left = before.text[: len(re.split(_RELATION, _outline(before.text))[0])]
            found.append(replace(row, text=f"{left.rstrip('& ')} {text}"))
        else:
            found[-1] = Displayed(before.number or row.number, before.line, f"{before.text} \\\\\n{text}")
    return found


def _starts(pattern: str, text: str) -> bool:
    return bool(re.match(f"{_SPACE}(?:{pattern})", text))


def _continues(before: str, row: str) -> bool:
    unfinished = re.search(f"(?:{_RELATION}|{_OPERATOR}|-)$", before.rstrip("&{} \n"))
    if unfinished or _starts(f"{_RELATION}|{_OPERATOR}", row):
        return True
    return not _has_relation(row) or _outline(f"{before} ").endswith("#")


def _is_trailer(text: str) -> bool:
    """Whether this is a range or a parity, which belongs to the equation before it."""
    words = r"\\(?:text|qq|mbox)\{\s*(?:for|if)\b|[^=]*\b(?:odd|even)\b[^=]*$"
    listed, bounded = r"\(?\\?[A-Za-z]+\s*=[^=]*,\s*(?:\\[lc]?dots|\.\.)", r"[^=<]*(?:<|\\leq?\b)[^=]*$"
    return _starts(f"{words}|{listed}|{bounded}", text)


def _separated(row: Displayed) -> list[Displayed]:
    """Split a row into its equations. A range at its end goes with each that has none of its own.

    In m_i = 1, c = 1/2 the second may be a condition on the first, so such a row is left whole.
    """
    outline, start, found, trailer = _outline(row.text), 0, [], ""
    for joint in _JOINT.finditer(row.text):
        left, right = outline[start : joint.start()], row.text[joint.end() :]
        is_complete = re.search(r"=[\s&]*[^\s&]", left) and not left.rstrip().endswith("\\\\")
        if outline[joint.start()] == "#" or not is_complete or _starts(f"{_OPERATOR}|=", right):
            continue
        following = _JOINT.split(re.sub(r"&\s*=", "=", outline[joint.end() :]))[0]
        is_condition = _SETTING.match(right) and not _SETTING.match(row.text, start)
        if _is_trailer(right):
            trailer = trailer or row.text[joint.start() :]
        elif re.match(r"[^=]+=", following) and not is_condition:
            found.append((row.text[start : joint.start()].strip(), bool(trailer)))
            start, trailer = joint.end(), ""
    texts = [text if has_range else text + trailer for text, has_range in found]
    return [replace(row, text=text) for text in (*texts, row.text[start:].strip())]
