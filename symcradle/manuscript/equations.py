"""Join the rows of a display that continue one another, and split those that hold several equations."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest

from symcradle.manuscript.tokens import Token

_END = "(?![A-Za-z])"
_BRACED = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_STACKED = rf"\\(?:stackrel|overset){_BRACED}(?:=|\{{=\}})"
_PIECE = re.compile(
    rf"(?P<kept>{_STACKED})|(?P<hidden>\\langle[^=]{{0,200}}?\\rangle)"
    rf"|(?P<opening>[{{(\[]|\\\{{|\\begin{_BRACED}|\\left{_END} ?(?:\\[A-Za-z]+|\\?.))"
    rf"|(?P<closing>[}})\]]|\\\}}|\\end{_BRACED}|\\right{_END} ?(?:\\[A-Za-z]+|\\?.))|\\[A-Za-z]+|\\?."
)
_GAP = rf"[\s&~]|\\[,;:! ]|\\(?:q?quad|hfill){_END}|\\hspace\*?{_BRACED}"
_SPACE = rf"(?:{_GAP}|(?:\\mbox)?\{{\}}(?! ?[_^])|\\displaystyle|\\[hv]?phantom{_BRACED})*+"
_EQUALS = rf"(?::=|=:?|\\(?:equiv|coloneqq?|eqqcolon|triangleq){_END}|{_STACKED})"
_ORDER = rf"(?:[<>]|\\(?:[lg]eq?(?:slant)?|neq?|in){_END})"
_RELATION = rf"(?:{_EQUALS}|{_ORDER}|\\(?:approx|sim|simeq|cong|propto|to|mapsto|rightarrow){_END})"
_OPERATOR = rf"(?:[+*/]|\\(?:times|cdot|vdot|pm|mp){_END})"
_TEXT = r"\\(?:text(?:rm|it|normal)?|qq|[mh]box|mathrm) ?\{[ ~(,\\]*"
_WORD = rf"{_TEXT}(?P<word>for|if|whe(?:re|n|never)|with|provided|unless|or|such|subject)\b"
_AND = rf"{_TEXT}and[ ~\\]*\}}"
_JOINT = re.compile(rf"(?:[,;&]|\\q?quad{_END}|\\hspace{_BRACED}|{_AND})(?:[,;]|{_GAP}|{_AND})*|(?={_WORD})")
_TRAILER = re.compile(
    rf"[,;]?{_SPACE}(?:{_WORD}|\\forall|[^=]*\b(?:odd|even)\b[^=]*$|[^=<>_(&]*{_ORDER}[^=,]*(?:,|$)"
    rf"|(?:\\left)?\([^()]*{_RELATION}[^()]*\)[ ,.;]*$|\\?[A-Za-z]+(?: ?, ?\\?[A-Za-z]+)* ?="
    r"(?:[^=]*, ?(?:\\[lc]?dots|\.\.)| ?\d+, ?\d+ ?(?:[,.]|$)))"
)
_SETTING = re.compile(rf"{_SPACE}\\?[A-Za-z]+[ &]*=(?!:)")
_ALIGNMENT = re.compile(rf"&(?: ?&)? ?(?:\{{\}})?(?={_RELATION}|{_OPERATOR}|-)|(?<=[=<>])(?:\{{\}})? ?&")
_LOOKAHEAD = 200  # characters in which a range or a condition shows itself


@dataclass(frozen=True)
class Row:
    """A row of a display, or an equation made of rows."""

    text: str
    start: Token
    place: int  # which row of the outermost environment it starts in
    number: str | None
    label: str | None
    shared: str = ""  # a range that follows the system in which it stands
    is_wrapped: bool = False  # it is a line of a multline
    continues: bool = False


def equations_of(rows: list[Row]) -> list[Row]:
    """The equations of a display. A numbered step of a chain starts from the right side before it.

    A range goes with each earlier equation of its row or chain that has none of its own.
    """
    found: list[Row] = []
    bare: list[int] = []
    side = ""
    for row in map(_merged, _chains([_merged(group) for group in _statements(rows)])):
        is_step = bool(side) and _starts(_RELATION, row.text)
        bare = bare if is_step else []
        for place, (text, trailer) in enumerate(_separated(f"{side} {row.text}" if is_step else row.text)):
            bare.append(len(found))
            found.append(replace(row, text=text, continues=is_step and not place))
            side = _right_side(text)
            while trailer and bare:
                each = bare.pop()
                found[each] = replace(found[each], text=found[each].text + trailer)
    return [replace(row, text=_trimmed(row.text + row.shared)) for row in found]


def has_relation(text: str) -> bool:
    return bool(re.search(_RELATION, _outline(text)[0]))


def is_trailer(text: str) -> bool:
    """Whether this starts with a range or a condition, which belongs to the equation before it."""
    return bool(_TRAILER.match(text[:_LOOKAHEAD]))


def _starts(pattern: str, text: str) -> bool:
    return bool(re.match(rf"{_SPACE}(?:\\left\. ?{_SPACE})?(?:{pattern})", text))


def _outline(text: str, depth: int = 0) -> tuple[str, int]:
    """The text with whatever is in braces, brackets and environments blanked out by #, and the last depth."""
    pieces = []
    for piece in _PIECE.finditer(text):
        depth += piece.lastgroup == "opening"
        pieces.append("#" * len(piece[0]) if depth or piece.lastgroup == "hidden" else piece[0])
        depth = max(depth - (piece.lastgroup == "closing"), 0)
    return "".join(pieces), depth


def _trimmed(text: str) -> str:
    """The text without the marks and spaces that only align it."""
    outline = _outline(text)[0]
    text = _ALIGNMENT.sub(lambda mark: mark[0] if outline[mark.start()] == "#" else " ", text)
    text = re.sub(rf"^{_SPACE}(?:{_AND}{_SPACE})?", "", re.sub(" +", " ", text))
    return re.sub(r"(?<![ &\\])[ &]+$", "", text)


def _merged(rows: list[Row]) -> Row:
    marked = max(rows, key=lambda row: (bool(row.number), bool(row.label)))
    label = marked.label or next((row.label for row in rows if row.label), None)
    text = " ".join(row.text for row in rows)
    return replace(rows[0], text=text, number=marked.number, label=label)


def _statements(rows: list[Row]) -> Iterator[list[Row]]:
    """Group each row with those that continue it, up to the next equation or step of a chain."""
    group: list[Row] = []
    depth, is_related, first, last, number = 0, False, "", "", None
    for row, following in zip_longest(rows, rows[1:]):
        text = _trimmed(row.text)
        if not text.replace(r"\vdots", "").strip(" .,;"):
            group += [replace(row, text="")] if group and not number else []
            continue
        is_closed, is_ended = number not in (None, row.number), last.endswith((",", ".", ";"))
        is_indented = row.text.startswith(("&", r"\quad", r"\qquad")) and not first.startswith("&")
        is_left_side = following is not None and _starts(_RELATION, following.text)
        if not group or depth or row.is_wrapped or re.search(f"(?:{_RELATION}|{_OPERATOR}|-)[{{}}]*$", last):
            belongs = True
        elif _starts(f"{_RELATION}|{_OPERATOR}", text):
            belongs = not (is_related and _starts(_RELATION, text))
        elif is_related and is_trailer(text) and not (is_closed and row.number):
            belongs, text = True, rf"\quad {text}"
        elif is_ended or not is_related:
            belongs = not is_ended
        elif has_relation(text):
            belongs = _starts("-", text) and is_indented and not re.search(f"& ?{_RELATION}", row.text)
        elif _starts("-", text):
            belongs = is_indented or not (is_left_side and is_closed)
        else:
            belongs = not is_closed and (is_indented or not is_left_side)
        if not belongs:
            yield group
            group, is_related, number = [], False, None
        outline, depth = _outline(text, depth)
        is_related = is_related or bool(re.search(_RELATION, outline))
        first, last, number = first if group else row.text, text, number or row.number
        group.append(replace(row, text=text))
    if group:
        yield group


def _chains(rows: list[Row]) -> list[list[Row]]:
    """Group the steps of a chain up to each that has a number of its own."""
    groups: list[list[Row]] = []
    for row in rows:
        if groups and _starts(_RELATION, row.text) and groups[-1][-1].number in (None, row.number):
            groups[-1].append(row)
        else:
            groups.append([row])
    return groups


def _right_side(text: str) -> str:
    """What follows the last relation, without a remark in words."""
    side = text[max((found.end() for found in re.finditer(_RELATION, _outline(text)[0])), default=0) :]
    outline = _outline(side)[0]
    remarks = re.finditer(rf"(?:[,&]|\\q?quad){_SPACE}\(?{_TEXT}", side)
    return side[: next((each.start() for each in remarks if outline[each.start()] != "#"), None)].strip(" ,.")


def _separated(text: str) -> Iterator[tuple[str, str]]:
    """Each equation of a row, and the ranges and conditions that follow it.

    In m_i = 1, c = 1/2 the second may be a condition on the first, so it counts as one.
    """
    text = _trimmed(text)
    outline = _outline(text)[0]
    joints = [joint for joint in _JOINT.finditer(text) if outline[joint.start()] != "#"]
    relation = re.compile(rf"{_RELATION}[ &]*[^ &]")
    start, end, word, is_complete, done = 0, None, "", False, 0
    for joint, following in zip_longest(joints, joints[1:]):
        is_complete, done = (
            is_complete or bool(relation.search(outline, done, joint.start() + 1)),
            joint.start(),
        )
        right, stop = (
            text[joint.end() : joint.end() + _LOOKAHEAD],
            following.start() if following else len(text),
        )
        if not is_complete or _starts(f"{_OPERATOR}|{_RELATION}", right):
            continue
        trailer = _TRAILER.match(right)
        is_simple = _SETTING.match(right) and not re.search(r"_|\\[dt]?binom", text[joint.end() : stop])
        is_setting = is_simple and not _SETTING.match(text, start) and (end or "and" not in joint[0])
        if trailer or is_setting:
            end, word = end or joint.start(), word or (trailer and trailer["word"]) or ""
        elif re.search(_EQUALS, outline[joint.end() : stop]):
            again = following and re.match(_WORD, text[following.end() : following.end() + _LOOKAHEAD])
            if not word or (again and again["word"] == word != "or"):
                yield text[start : end or joint.start()], text[end or joint.start() : joint.start()]
                start, end, word, is_complete = joint.end(), None, "", False
    yield text[start:end], text[end:] if end else ""
