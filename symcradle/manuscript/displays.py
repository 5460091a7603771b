"""Read a display into its rows, each with its number and label."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from symcradle.language.typography import layout_in
from symcradle.manuscript.equations import Row, has_relation, is_trailer, set_off
from symcradle.manuscript.pieces import outline, pieces_of
from symcradle.manuscript.tokens import PARAGRAPH, Stream, Token, spelled

DISPLAY = re.compile(
    r"\\begin\{(?:equation|multline|dmath|dseries|displaymath|empheq"
    r"|(?P<by_row>(?:fl)?align|gather|eqnarray|(?P<argument>x{0,2}alignat|IEEEeqnarray|numcases)))\*?\}"
)
ENTER, LEAVE = r"\enterenvironment", r"\leaveenvironment"  # the edges of an environment of the author's
_BREAK = "\\\\"
_OUTSIDE = (r"\section", r"\subsection", r"\end{document}")
_PROSE = (r"\intertext", r"\shortintertext", r"\noalign", r"\footnote")
_TRANSPARENT = (r"\ensuremath", r"\lefteqn", r"\shoveleft", r"\shoveright")
_BEFORE_SYSTEM = re.compile(r"(?:[&~,;.]|\\q?quad|\\text\{and\})*(?:\\[{}]|\\[lr]brace)?")
_SYSTEM = re.compile(
    r"\\begin\{(?:split|aligned|[lr]?gathered|multlined|[dr]?cases|(?P<columns>array|alignedat))\*?\}"
)
_PIECEWISE = re.compile("[^&=]+&(?:[^&=]*[WPT<]|[^-+&=][^&=]*=)")


class _Line(NamedTuple):
    """The tokens of a row, and those of the ranges that follow the systems in which it stands."""

    tokens: list[Token]
    marks: Row
    shared: list[Token]


@dataclass
class Formula:
    """The printed tokens of a formula or a row, its marks, and the prose and comments that came with it."""

    tokens: list[Token] = field(default_factory=list)
    asides: list[Token] = field(default_factory=list)
    tag: str | None = None
    label: str | None = None
    is_numbered: bool = True
    end: str = ""


def read_formula(stream: Stream, closer: str, by_row: bool = False) -> Formula:
    """Read to the closer or the end of the row. A formula left open ends where it cannot go on."""
    found, depth = Formula(), 0
    tokens = found.tokens
    for token in stream:
        text = token.text
        if text == _BREAK and stream.is_next("["):  # the space after a row, given by a macro
            stream.optional()
        if (text == closer and (depth <= 0 or text != "$")) or (by_row and depth <= 0 and text == _BREAK):
            found.end = text
            break
        if text in _OUTSIDE or DISPLAY.match(text) or (text == PARAGRAPH and closer in ("$", r"\)")):
            stream.push([token])
            break
        if text in _TRANSPARENT:
            stream.push(stream.argument() or ())
        elif text in _PROSE:
            found.asides += [each for each in stream.argument() or () if each.text not in _PROSE]
        elif text == ENTER:
            stream.argument()
        elif text == r"\condition":
            stream.take("*")
            stream.push([*token.saying(r"\quad\text{"), *(stream.argument() or ()), *token.saying("}")])
        elif text[0] == "%":
            found.asides.append(token)
        elif text == r"\label":
            found.label = spelled(stream.argument())
        elif text == r"\tag":
            stream.take("*")
            found.tag = spelled(stream.argument()).replace("$", "")
        elif text in (r"\nonumber", r"\notag", r"\IEEEnonumber"):
            found.is_numbered = False
        elif text in (r"\eqno", r"\leqno"):
            tokens = []
        elif text == r"\displaybreak":
            stream.optional()
        elif text != LEAVE:
            depth += _depth(text)
            tokens.append(token)
    if tokens is not found.tokens:
        found.tag = re.sub(r"\\(?:[hm]box|text[a-z]*|rm)\b|[{}() ]", "", spelled(tokens))
    return found


def read_display(
    stream: Stream, opener: Token, number: Callable[[Token], str]
) -> tuple[list[Row], list[list[Token]]]:
    """The rows of the display that has just been opened, and the asides before each ``Row.place``."""
    closer, style = opener.text.replace("begin", "end", 1).replace("[", "]"), opener.text
    options = _options(stream.optional() if re.search("dmath|dseries|empheq", style) else None)
    if "empheq" in style:
        style = rf"\begin{{{re.sub('=.*', '', spelled(stream.argument()))}}}"
    kind = DISPLAY.match(style)
    is_counted = kind and not re.search(r"\*|displaymath|xxalignat", style)
    left = stream.argument() if kind and kind["argument"] and "empheq" not in closer else None
    lines: list[_Line] = []
    asides: list[list[Token]] = []
    while True:
        found = read_formula(stream, closer, bool(kind and kind["by_row"]))
        start = next((token for token in found.tokens if token.text.strip()), opener)
        printed = found.tag or spelled(options.get("number")) or None
        printed = printed or (number(start) if is_counted and found.is_numbered else None)
        marks = Row((), opener, len(asides), printed, found.label or spelled(options.get("label")) or None)
        lines += _unfolded(found.tokens, replace(marks, is_wrapped="multline" in style))
        asides.append(found.asides)
        if found.end != _BREAK:
            break
    if found.end == "$":
        stream.take("$")
    if "numcases" in style:
        lines = _numbered_cases(left or [], lines, in_words=True)
    elif (left := options.get("left")) and has_relation(pieces_of([left])[0]):
        lines = _numbered_cases(left, lines, in_words=False)
    if right := options.get("right"):
        lines = [line._replace(shared=[*line.shared, *opener.saying(r"\quad "), *right]) for line in lines]
    return _rows(lines), asides


def _options(tokens: list[Token] | None) -> dict[str, list[Token]]:
    """The values in key = value, ..., without the large braces of empheq."""
    found, stream = {}, Stream([*tokens, *tokens[0].saying(",")] if tokens else ())
    while (option := stream.until([","])) is not None:
        inner = Stream([*option, *(token._replace(text=",,") for token in option[:1])])
        key, value = spelled(inner.until(["="])), inner.until([",,"]) or []
        kept = [
            token for token in value if not re.fullmatch(r"\\(?:empheq(?:big)?[lr]brace|[{}])", token.text)
        ]
        found[key] = kept if spelled(kept) else []
    return found


def _rows(lines: list[_Line]) -> list[Row]:
    rows = []
    for line, pieces in zip(lines, pieces_of([line.tokens for line in lines]), strict=True):
        start = next((token for token in line.tokens if token.text.strip()), line.marks.start)
        shared = set_off(pieces_of([line.shared])[0])
        rows.append(replace(line.marks, pieces=pieces, start=start, shared=shared))
    return rows


def _numbered_cases(left: list[Token], lines: list[_Line], in_words: bool) -> list[_Line]:
    """Each case is an equation with its condition. One that is for "otherwise" needs those before it."""
    cases: list[Token] = []
    found = []
    for line in (lines := [each for each in lines if spelled(each.tokens)]):
        at, texts = next(x for x in line.tokens if x.text.strip()), [token.text for token in line.tokens]
        cut = texts.index("&") if "&" in texts else len(texts)
        value, condition = line.tokens[:cut], line.tokens[cut + 1 :]
        if condition and in_words:
            condition = [*at.saying(r"\text{"), *condition, *at.saying("}")]
        cases += [*value, *at.saying("&"), *condition, *at.saying("\\\\")]
        if line is lines[-1] and re.search("otherwise|else", spelled(condition)):
            value, condition = [*at.saying(r"\begin{cases}"), *cases[:-1], *at.saying(r"\end{cases}")], []
        head = [at._replace(text=token.text) for token in left]
        found.append(line._replace(tokens=[*head, *value], shared=[*condition, *line.shared]))
    return found


def _depth(text: str) -> int:
    return text.startswith(("{", r"\begin{")) - text.startswith(("}", r"\end{"))


def _lines(tokens: list[Token]) -> list[list[Token]]:
    lines: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += _depth(token.text)
        if depth <= 0 and token.text == _BREAK:
            lines.append([])
        else:
            lines[-1].append(token)
    return lines


def _unfolded(tokens: list[Token], marks: Row) -> Iterator[_Line]:
    """The rows of some tokens, with those of the systems that fill a row."""
    waiting = [_Line(line, marks, []) for line in reversed(_lines(tokens))]
    while waiting:
        line = waiting.pop()
        if system := _system(line.tokens):
            inner, rest = system
            shared = line.shared
            if is_trailer(pieces_of([rest])[0]):
                rest, shared = [], [*rest, *(rest[0].saying(r"\quad ") if shared else ()), *shared]
            waiting += [_Line(each, marks, shared) for each in reversed([*inner, rest])]
        else:
            yield line


def _system(line: list[Token]) -> tuple[list[list[Token]], list[Token]] | None:
    """If the line starts with equations in an environment: their lines, and what follows them."""
    start = next((place for place, token in enumerate(line) if token.text.startswith(r"\begin{")), None)
    kind = None if start is None else _SYSTEM.match(line[start].text)
    if start is None or not kind:
        return None
    layout = layout_in([token.text for token in line[:start]])
    if not _BEFORE_SYSTEM.fullmatch("".join(x.text for k, x in enumerate(line[:start]) if k not in layout)):
        return None
    stream, inner, depth = Stream(line[start + 1 :]), [], 1
    if spelled(line[start + 1 : start + 5])[:3] in ("[t]", "[b]", "[c]"):
        stream.optional()
    if kind["columns"]:
        stream.argument()
    for token in stream:
        if (depth := depth + _depth(token.text)) == 0:
            break
        inner.append(token)
    if stream.take(r"\right"):
        stream.argument()
    lines, rest = _lines(inner), list(stream)
    if re.search("array|cases", kind[0]):
        rows = pieces_of(lines)
        if _PIECEWISE.match(outline(rows[0])) or not any(map(has_relation, rows)):
            return None
    return lines, rest
