"""Read a display into its rows, each with its number and label."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from symcradle.manuscript.equations import Row, has_relation, is_trailer
from symcradle.manuscript.tokens import PARAGRAPH, Stream, Token, spelled

DISPLAY = re.compile(
    r"\\begin\{(?:equation|multline|dmath|displaymath"
    r"|(?P<by_row>(?:fl)?align|gather|eqnarray|(?P<columns>x?alignat|IEEEeqnarray)))\*?\}"
)
_BREAKS = ("\\\\", r"\cr")
_OUTSIDE = (r"\section", r"\subsection", r"\end{document}")
_PROSE = (r"\intertext", r"\shortintertext", r"\noalign")
_TRANSPARENT = (r"\ensuremath", r"\lefteqn", r"\shoveleft", r"\shoveright")
_SPACE = r"(?:[\s&~,;.]|\\[,;:! ]|\\(?:q?quad|displaystyle)\b)*"
_BRACE = r"(?:\\(?:left|right|[bB]igg?[lr]?)\s*(?:\\[{}]|\\[lr]brace|\.))?"
_BEFORE_SYSTEM = re.compile(rf"{_SPACE}(?:\\text\{{ ?and ?\}}{_SPACE})?{_BRACE}\s*")
_SYSTEM = re.compile(
    r"\\begin\{(?:split|aligned|[lr]?gathered|multlined|[dr]?cases|(?P<columns>array|alignedat))\*?\}"
)
_PIECEWISE = re.compile(r"[^&=]+&[^&=]*(?:\\text|\\mbox|[<>]|\\[lg]eq?\b)")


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
        if (text == closer and (depth <= 0 or text != "$")) or (by_row and depth <= 0 and text in _BREAKS):
            found.end = text
            break
        if text in _OUTSIDE or DISPLAY.match(text) or (text == PARAGRAPH and closer in ("$", r"\)")):
            stream.push([token])
            break
        if text in _TRANSPARENT:
            stream.push(stream.argument() or ())
        elif text in _PROSE:
            found.asides += [each for each in stream.argument() or () if each.text not in _PROSE]
        elif text[0] == "%":
            found.asides.append(token)
        elif text == r"\label":
            found.label = spelled(stream.argument())
        elif text == r"\tag":
            stream.take("*")
            found.tag = spelled(stream.argument()).replace("$", "")
        elif text in (r"\nonumber", r"\notag"):
            found.is_numbered = False
        elif text in (r"\eqno", r"\leqno"):
            tokens = []
        elif text in (r"\displaybreak", r"\qedhere"):
            stream.optional()
        else:
            depth += _depth(text)
            tokens.append(token)
    if tokens is not found.tokens:
        found.tag = re.sub(r"\\(?:[hm]box|text[a-z]*|rm)\b|[{}() ]", "", spelled(tokens))
    return found


def read_display(
    stream: Stream, opener: Token, number: Callable[[Token], str]
) -> tuple[list[Row], list[list[Token]]]:
    """The rows of the display that has just been opened, and the asides before each ``Row.place``."""
    kind = DISPLAY.match(opener.text)
    closer = opener.text.replace("begin", "end", 1).replace("[", "]")
    is_counted = kind and "*" not in closer and "displaymath" not in closer
    if kind and kind["columns"]:
        stream.argument()
    rows: list[Row] = []
    asides: list[list[Token]] = []
    while True:
        found = read_formula(stream, closer, bool(kind and kind["by_row"]))
        printed = found.tag or (number(opener) if is_counted and found.is_numbered else None)
        marks = Row("", opener, len(asides), printed, found.label)
        rows += _rows(found.tokens, marks, "multline" in closer)
        asides.append(found.asides)
        if found.end not in _BREAKS:
            break
    if found.end == "$":
        stream.take("$")
    return rows, asides


def _depth(text: str) -> int:
    return text.startswith(("{", r"\begin{")) - text.startswith(("}", r"\end{"))


def _lines(tokens: list[Token]) -> list[list[Token]]:
    lines: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += _depth(token.text)
        if depth <= 0 and token.text in _BREAKS:
            lines.append([])
        else:
            lines[-1].append(token)
    return lines


def _rows(tokens: list[Token], marks: Row, is_one: bool = False) -> Iterator[Row]:
    """The rows of some tokens, with those of the systems that fill a row."""
    waiting = [(line, "") for line in reversed(_lines(tokens))]
    while waiting:
        line, shared = waiting.pop()
        if system := _system(line):
            inner, rest = system
            if is_trailer(text := spelled(rest)):
                rest, shared = [], rf" \quad {re.sub(f'^{_SPACE}', '', text)}{shared}"
            waiting += [(each, shared) for each in reversed([*inner, rest])]
        else:
            start = next((token for token in line if token.text.strip()), marks.start)
            yield replace(marks, text=spelled(line), start=start, shared=shared, is_wrapped=is_one)


def _system(line: list[Token]) -> tuple[list[list[Token]], list[Token]] | None:
    """If the line starts with equations in an environment: their lines, and what follows them."""
    start = next((place for place, token in enumerate(line) if token.text.startswith(r"\begin{")), None)
    kind = None if start is None else _SYSTEM.match(line[start].text)
    if start is None or not kind or not _BEFORE_SYSTEM.fullmatch(spelled(line[:start])):
        return None
    stream, inner, depth = Stream(line[start + 1 :]), [], 1
    if spelled(line[start + 1 : start + 4]) in ("[t]", "[b]", "[c]"):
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
        is_piecewise = _PIECEWISE.match(spelled(lines[0]))
        if is_piecewise or not any(has_relation(spelled(each)) for each in lines):
            return None
    return lines, rest
