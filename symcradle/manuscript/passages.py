"""List the mathematics of a manuscript in reading order, with the words around it."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, chain, groupby
from typing import Literal

from symcradle.manuscript.displays import DISPLAY, read_display, read_formula
from symcradle.manuscript.equations import Row, equations_of
from symcradle.manuscript.expansion import MISSING, SECTIONS, Expansion
from symcradle.manuscript.files import Folder
from symcradle.manuscript.tokens import PARAGRAPH, Stream, Token, spelled

Kind = Literal["display", "inline", "comment", "section", "missing", "line"]
_INLINE = {"$": "$", r"\(": r"\)", r"\begin{math}": r"\end{math}"}
_HIDDEN = re.compile(r"\\begin\{(?:thebibliography|biblist|tikzpicture|tikzcd|pspicture|picture)\}")
_NOT_WORDS = re.compile(
    r"\\(?:[a-z]*cite[a-z]*|(?:eq|page|auto|[cC])?ref|label|index|[hv]space|includegraphics|(?:text)?color"
    r"|bibliography(?:style)?|pagestyle)"
)
_STOP = "\0"
_ABBREVIATION = "".join(
    rf"(?<!\b{each})" for each in (r"i\.e", r"e\.g", "[cC]f", "[eE]q", "[eE]qs", "resp", "Fig", "[A-Z]")
)
_SENTENCE_END = re.compile(rf"{_ABBREVIATION}[.?!][)']*(?:\s++(?![a-z])|$)|{PARAGRAPH}|{_STOP}")


@dataclass(frozen=True)
class Passage:
    """A formula, a heading, a comment addressed to us, or an input file that is not there.

    A formula of a plain file has the kind "line". The equations of a display share ``display``, ``before``
    and ``after``: the words of their sentence, from the previous mathematics and up to the next.
    """

    kind: Kind
    text: str
    file: str
    line: int
    number: str | None = None
    label: str | None = None
    display: int = 0
    sentence: int = 0
    before: str = ""
    after: str = ""
    level: int = 0  # of a section: 0 for a chapter, up to 4 for a paragraph
    continues: bool = False  # a step of a chain, whose left side is the right side of the step before


def passages_of(path: str | os.PathLike[str]) -> list[Passage]:
    """The passages of a file and of the files that it includes, with macros expanded."""
    folder = Folder(path)
    return _passages(folder.text, folder)


def equations_in(tex: str) -> list[Passage]:
    r"""The displayed equations of a LaTeX text, or the lines of a plain one. No file is read.

    >>> [(e.number, e.text) for e in equations_in(r"\begin{align} x &= y \\ &= 2 \tag{A} \end{align}")]
    [('1', 'x = y'), ('A', 'y = 2')]
    """
    tex = tex.replace("\r\n", "\n").replace("\r", "\n")
    return [each for each in _passages(tex, None) if each.kind in ("display", "line")]


def is_latex(text: str) -> bool:
    """Whether a text has the structure of LaTeX, and not one formula to a line."""
    commands = r"documentclass|(?:sub)*section|chapter|input|include|newcommand|def"
    structure = rf"\\begin\s*\{{(?!cases|matrix)|(?<!\\)\\\[|\$\$|\\(?:{commands})\b"
    return bool(re.search(structure, re.sub(r"(?m)^[ \t]*#.*", "", text)))


def _passages(text: str, folder: Folder | None) -> list[Passage]:
    if not is_latex(text):
        return list(_lines(text, folder.name if folder else ""))
    reader = _Reader(Expansion(text, folder))
    reader.read(Stream(reader.expansion), bool(re.search(r"(?m)^[^%\n]*\\begin\s*\{document\}", text)))
    reader.end_prose(_STOP)
    return reader.found


def _lines(text: str, file: str) -> Iterator[Passage]:
    for place, line in enumerate(text.split("\n"), 1):
        formula, *comment = re.split(r"#|^\s*%|%(?=\s*symcradle:)", line, maxsplit=1)
        if formula.strip():
            yield Passage("line", formula.strip(), file, place, display=place, sentence=place)
        if addressed := re.match(r"[#%\s]*symcradle:(.*)", "".join(comment)):
            yield Passage("comment", addressed[1].strip(), file, place, sentence=place)


def _displayed(row: Row, display: int) -> Passage:
    file, line = row.start.file.name, row.start.line
    return Passage("display", row.text, file, line, row.number, row.label, display, continues=row.continues)


class _Reader:
    """Gathers passages, and the prose since the last mathematics."""

    def __init__(self, expansion: Expansion) -> None:
        self.expansion = expansion
        self.found: list[Passage] = []
        self._prose: list[str] = []
        self._last = range(0)  # where the last mathematics is in found
        self._sentence, self._display = 1, 0

    def read(self, stream: Stream, in_preamble: bool = False) -> None:
        documents = 0
        for token in stream:
            text = token.text
            if text[0] == "%":
                self._note("comment", text[1:], token)
            elif text == MISSING:
                self._note("missing", spelled(stream.argument()), token)
            elif text in (r"\begin{document}", r"\end{document}"):
                documents, in_preamble = documents + (1 if "begin" in text else -1), False
                if documents <= 0:
                    return
            elif in_preamble:
                continue
            elif text[0] not in "\\${}~":
                self._prose.append(text)
            else:
                self._command(token, stream)

    def _command(self, token: Token, stream: Stream) -> None:
        text = token.text
        if text == r"\[" or DISPLAY.match(text) or (text == "$" and self._is_doubled(stream)):
            self._read_display(token, stream)
        elif text in _INLINE or text == r"\ensuremath":
            inside = stream if text in _INLINE else Stream(stream.argument() or ())
            formula = read_formula(inside, _INLINE.get(text, ""))
            if formula.end == _INLINE.get(text, "") and (written := spelled(formula.tokens)):
                self._add([Passage("inline", written, token.file.name, token.line)])
            self.read(Stream(formula.asides))
        elif text in SECTIONS and stream.peek() in ("*", "[", "{"):
            if not stream.take("*"):
                self.expansion.start_section(token)
            stream.optional()
            self.end_prose(_STOP)
            title = spelled(read_formula(Stream(stream.argument() or ()), "").tokens)
            self._note("section", title, token, SECTIONS.index(text))
        elif _HIDDEN.match(text):
            closer = text.replace("begin", "end", 1)
            next((each for each in stream if each.text == closer), None)
        elif _NOT_WORDS.fullmatch(text):
            stream.take("*")
            while stream.optional() is not None:
                pass
            stream.argument()
        elif text.startswith((r"\begin{", r"\end{")) or text in (r"\item", r"\caption", r"\maketitle"):
            stream.optional()
            self._prose.append(_STOP)
        elif text in ("~", "\\\\", r"\ ", r"\,", r"\quad", r"\qquad", r"\par"):
            self._prose.append(PARAGRAPH if text == r"\par" else " ")

    @staticmethod
    def _is_doubled(stream: Stream) -> bool:
        following = next(stream, None)
        if following and following.text != "$":
            stream.push([following])
        return following is not None and following.text == "$"

    def _read_display(self, opener: Token, stream: Stream) -> None:
        rows, asides = read_display(stream, opener, self.expansion.number)
        self._display += 1
        found = [(row.place, _displayed(row, self._display)) for row in equations_of(rows)]
        seen, told = list(accumulate(map(bool, asides))), 0
        for _, group in groupby(found, lambda each: seen[each[0]]):
            places, passages = zip(*group, strict=True)
            self.read(Stream(chain(*asides[told : (told := places[0] + 1)])))
            self._add(list(passages))
        self.read(Stream(chain(*asides[told:])))

    def _note(self, kind: Kind, text: str, token: Token, level: int = 0) -> None:
        self.found.append(
            Passage(kind, text, token.file.name, token.line, sentence=self._sentence, level=level)
        )

    def _add(self, passages: list[Passage]) -> None:
        before = self.end_prose(leads_to_display=passages[0].kind == "display")
        self._last = range(len(self.found), len(self.found) + len(passages))
        self.found += [replace(each, sentence=self._sentence, before=before) for each in passages]

    def end_prose(self, ending: str = "", leads_to_display: bool = False) -> str:
        """Give the last mathematics the words after it, and return the words before what comes next."""
        prose = "".join(self._prose) + ending
        prose = prose.rstrip() if leads_to_display else prose
        if self._last:
            last = self.found[self._last[-1]]
            prose = prose.lstrip() if last.kind == "display" else prose
            is_capital = last.kind == "display" and prose[:1].isupper()
            if is_capital or re.search(r"(?<!\\right)(?<!\.)\.(?:[ }]|\\[,;! ])*$", last.text[-40:]):
                prose = _STOP + prose
        parts = [" ".join(re.sub(r"\([ ,-]*\)", "", part).split()) for part in _SENTENCE_END.split(prose)]
        for place in self._last:
            self.found[place] = replace(self.found[place], after=parts[0])
        self._sentence += (len(parts) > 1) + sum(map(bool, parts[1:-1]))
        self._prose, self._last = [], range(0)
        return parts[-1]
