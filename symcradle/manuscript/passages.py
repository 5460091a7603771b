"""List the mathematics of a manuscript in reading order, with the words around it."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, chain, count, groupby
from typing import Literal, NamedTuple

from symcradle.errors import InputError
from symcradle.language.source import Source
from symcradle.language.typography import TEX_TOKEN
from symcradle.manuscript.displays import DISPLAY, ENTER, LEAVE, read_display, read_formula
from symcradle.manuscript.equations import Row, equations_of
from symcradle.manuscript.expansion import MISSING, SECTIONS, Expansion
from symcradle.manuscript.files import Folder
from symcradle.manuscript.pieces import outline, pieces_of, tokens_in
from symcradle.manuscript.sources import Manuscript, PathName, opened
from symcradle.manuscript.tokens import PARAGRAPH, File, Stream, Token, spelled, spellings

Kind = Literal["display", "inline", "comment", "section", "missing", "line"]
_INLINE = {"$": "$", r"\(": r"\)", r"\begin{math}": r"\end{math}"}
_HIDDEN = re.compile(r"\\begin\{(?:thebibliography|biblist|tikzpicture|tikzcd|pspicture|picture)\}")
_NOT_WORDS = re.compile(
    r"\\(?:[a-z]*cite[a-z]*|pageref|label|index|[hv]space|includegraphics|(?:text)?color"
    r"|bibliography(?:style)?|pagestyle)"
)
_REFERENCE = re.compile(r"\\(?:eq|auto|[cC])?ref")
_ARRANGED = re.compile("figure|table|tabular|enumerate|itemize|list|minipage|algorithm")  # by [options]
_STOP = "\0"
_DEEPEST = 100  # blocks within one another
_ABBREVIATION = "".join(
    rf"(?<!\b{each})" for each in (r"i\.e", r"e\.g", "[cC]f", "[eE]q", "[eE]qs", "resp", "Fig", "[A-Z]")
)
_SENTENCE_END = re.compile(rf"{_ABBREVIATION}[.?!][)']*(?:\s++(?![a-z])|$)|{PARAGRAPH}|{_STOP}")


class Block(NamedTuple):
    r"""An environment of the text, an \item or a \footnote, with the heading that it prints."""

    name: str
    title: str
    number: int  # no two have the same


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
    column: int = 1
    path: str = ""  # the file, from the working directory
    doubt: str = ""  # why it may not be printed
    prose: str = ""  # all the words since the last mathematics or heading
    paragraph: int = 0
    within: tuple[Block, ...] = ()  # the outermost first
    mathematics: tuple["Passage", ...] = ()  # the formulas of a heading
    tokens: tuple[Token, ...] = field(default=(), compare=False, repr=False)  # ``text`` spells them

    def source(self, words: frozenset[str] = frozenset()) -> Source:
        """What the grammar reads."""
        return Source(self.text, is_typeset=self.kind in ("display", "inline"), words=words)

    def token_at(self, offset: int) -> Token:
        """The token at a position of the text, such as that of a node."""
        ends = list(accumulate(map(len, spellings(self.tokens))))
        return self.tokens[min(bisect_right(ends, offset), len(ends) - 1)]

    @property
    def sign(self) -> str:
        """Its first sign of equality outside brackets: "=", ":=", "=:", "equiv" or nothing."""
        typed = self._around_sign[1].replace(" ", "")
        if typed.startswith(("=:", r"\eqq")):
            return "=:"
        is_defining = re.search("colon|triangle|:|def", typed)
        return ":=" if is_defining else "equiv" if typed == r"\equiv" else "=" if typed else ""

    @property
    def left(self) -> Source | None:
        """What stands before that sign; for =: what stands after it."""
        before, sign, after = self._around_sign
        return replace(self.source(), text=after if self.sign == "=:" else before) if sign else None

    @cached_property
    def _around_sign(self) -> tuple[str, ...]:
        (pieces,) = pieces_of([self.tokens])
        place = (outline(pieces) + "=").index("=")
        parts = pieces[:place], pieces[place : place + 1], pieces[place + 1 :]
        return tuple(spelled(tokens_in(part)) for part in parts)


def passages_of(source: PathName | Manuscript) -> list[Passage]:
    """The passages of a manuscript and of the files that it includes, with macros expanded."""
    with nullcontext(source) if isinstance(source, Manuscript) else opened(source) as manuscript:
        folder = Folder(manuscript)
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
    commands = r"documentclass|(?:sub)*section|chapter|input|include|(?:sub)?import|subfile|newcommand|def"
    structure = rf"\\begin\s*\{{(?!cases|matrix)|(?<!\\)\\\[|\$\$|\\(?:{commands})\b"
    return bool(re.search(structure, re.sub(r"(?m)^[ \t]*#.*", "", text)))


def _passages(text: str, folder: Folder | None) -> list[Passage]:
    if not is_latex(text):
        return list(_lines(text, File(folder.name, folder.path) if folder else File()))
    reader = _Reader(Expansion(text, folder))
    try:
        reader.read(Stream(reader.expansion), bool(re.search(r"(?m)^[^%\n]*\\begin\s*\{document\}", text)))
    except RecursionError:
        raise InputError("the commands of the manuscript are nested too deeply") from None
    reader.end_prose(_STOP)
    return reader.found


def _lines(text: str, file: File) -> Iterator[Passage]:
    for place, line in enumerate(text.split("\n"), 1):
        formula, *comment = re.split(r"#|^\s*%|%(?=\s*symcradle:)", line, maxsplit=1)
        tokens = [
            Token(each[0], file, place, each.start() + 1) for each in TEX_TOKEN.finditer(formula.rstrip())
        ]
        if tokens := tokens[len(formula) - len(formula.lstrip()) :]:
            yield replace(_passage("line", tokens, tokens[0]), display=place, sentence=place)
        if addressed := re.match(r"[#%\s]*symcradle:(.*)", "".join(comment)):
            yield Passage("comment", addressed[1].strip(), file.name, place, sentence=place, path=file.path)


def _passage(kind: Kind, tokens: Sequence[Token], start: Token) -> Passage:
    doubt = next((each.doubt for each in (start, *tokens) if each.doubt), "")
    return Passage(
        kind,
        spelled(tokens),
        start.file.name,
        start.line,
        column=start.column,
        path=start.file.path,
        doubt=doubt,
        tokens=tuple(tokens),
    )


def _displayed(row: Row, display: int) -> Passage:
    passage = _passage("display", tokens_in(row.pieces) or row.start.saying("{}"), row.start)
    return replace(passage, number=row.number, label=row.label, display=display, continues=row.continues)


def _inline(tokens: list[Token], opener: Token) -> list[Passage]:
    """$a_0 = 0, a_1 = 1$ gives two."""
    (pieces,) = pieces_of([tokens])
    roles, rows = outline(pieces), [Row(pieces, opener, 0, None, None)]
    if roles.count("=") > 1 and set("_(") & set(roles.partition("=")[0]):
        rows = equations_of(rows)
    return [_passage("inline", tokens_in(row.pieces), row.start) for row in rows if row.pieces]


class _Reader:
    """Gathers passages, and the prose since the last mathematics."""

    def __init__(self, expansion: Expansion) -> None:
        self.expansion = expansion
        self.found: list[Passage] = []
        self._prose: list[str] = []
        self._last = range(0)  # where the last mathematics is in found
        self._sentence, self._paragraph, self._display = 1, 1, 0
        self._blocks: list[tuple[Block, int]] = []  # each with the depth in braces at which it ends, or -1
        self._numbers, self._depth = count(1), 0
        self._hidden = ""  # the end of a picture or bibliography, whose words and inline formulas are passed

    def read(self, stream: Stream, in_preamble: bool = False) -> None:
        documents = 0
        for token in stream:
            text = token.text
            if text[0] == "%":
                self._note(replace(_passage("comment", (), token), text=text[1:]))
            elif text == MISSING:
                self._note(_passage("missing", stream.argument() or (), token))
            elif text in (r"\begin{document}", r"\end{document}"):
                documents, in_preamble = documents + (1 if "begin" in text else -1), False
                if documents <= 0:
                    return
            elif text in (*_INLINE, r"\ensuremath", r"\[") or DISPLAY.match(text):
                self.expansion.set_mode(in_mathematics=True)
                is_doubled = text == "$" and stream.is_next("$") and stream.take("$")
                if text in (*_INLINE, r"\ensuremath") and not is_doubled:
                    self._read_inline(token, stream, is_kept=not (in_preamble or self._hidden))
                elif not in_preamble:
                    self._read_display(token, stream)
                elif stream.peek() in ("}", "{", r"\]"):  # it is only named, as by a package
                    self.expansion.set_mode(in_mathematics=False)
                else:  # in a title or an abstract, or else in an argument that is never printed
                    self._read_display(token._replace(doubt="it stands before the document begins"), stream)
            elif in_preamble or self._hidden:
                self._hidden = "" if text == self._hidden else self._hidden
            elif text[0] not in "\\{}~":
                self._prose.append(text)
            else:
                self._command(token, stream)

    def _command(self, token: Token, stream: Stream) -> None:
        text = token.text
        if text in SECTIONS and stream.peek() in ("*", "[", "{"):
            self._read_heading(token, stream)
        elif _HIDDEN.match(text):
            self._hidden = text.replace("begin", "end", 1)
        elif _REFERENCE.fullmatch(text):
            stream.take("*")
            self._prose.append("@" + re.sub(r"[\s.]", "", spelled(stream.argument())))
        elif _NOT_WORDS.fullmatch(text):
            stream.take("*")
            while stream.optional() is not None:
                pass
            stream.argument()
        elif text.startswith((r"\begin{", r"\end{")) or text in (ENTER, LEAVE, r"\item"):
            self._pass_edge(token, stream)
        elif text in (r"\caption", r"\maketitle"):
            stream.optional()
            self._prose.append(_STOP)
        elif text == r"\footnote":
            stream.optional()
            self._blocks.append((Block("footnote", "footnote", next(self._numbers)), self._depth))
        elif text in ("{", "}"):
            self._depth += 1 if text == "{" else -1
            if self._blocks and self._blocks[-1][1] >= max(self._depth, 0):
                self._blocks.pop()
        elif text in ("~", "\\\\", r"\ ", r"\,", r"\quad", r"\qquad", r"\par"):
            self._prose.append(PARAGRAPH if text == r"\par" else " ")

    def _pass_edge(self, token: Token, stream: Stream) -> None:
        r"""Open or close a block. The title in \begin{theorem}[...] is its first sentence."""
        text = token.text
        is_end = text.startswith((r"\end", LEAVE))
        if (is_end or text == r"\item") and self._blocks and self._blocks[-1][0].name == "item":
            self._blocks.pop()
        if is_end:
            del self._blocks[-1:]
        name = spelled(stream.argument()) if text == ENTER else text.removeprefix(r"\begin").strip("\\{}")
        if not is_end and len(self._blocks) < _DEEPEST:
            self._blocks.append((Block(name, self.expansion.titles.get(name, name), next(self._numbers)), -1))
        if text not in (ENTER, LEAVE) and "subequations" not in text:
            self._prose.append(_STOP)
        if not is_end and text != ENTER and (title := stream.optional()) and not _ARRANGED.search(name):
            stream.push([*title, token._replace(text=_STOP)])

    def _read_heading(self, call: Token, stream: Stream) -> None:
        if not stream.take("*"):
            self.expansion.start_section(call)
        stream.optional()
        self.end_prose(_STOP)
        title, inner = read_formula(Stream(stream.argument() or ()), "").tokens, _Reader(self.expansion)
        inner.read(Stream(title))
        inner.end_prose(_STOP)
        formulas = tuple(replace(each, sentence=self._sentence) for each in inner.found)
        self._note(
            replace(_passage("section", title, call), level=SECTIONS.index(call.text), mathematics=formulas)
        )

    def _read_inline(self, opener: Token, stream: Stream, is_kept: bool) -> None:
        closer = _INLINE.get(opener.text, "")
        formula = read_formula(stream if closer else Stream(stream.argument() or ()), closer)
        self.expansion.set_mode(in_mathematics=False)
        if is_kept and formula.end == closer and (passages := _inline(formula.tokens, opener)):
            self._add(passages)
        self.read(Stream(formula.asides))

    def _read_display(self, opener: Token, stream: Stream) -> None:
        rows, asides = read_display(stream, opener, self.expansion.number)
        self.expansion.set_mode(in_mathematics=False)
        self._display += 1
        found = [(row.place, _displayed(row, self._display)) for row in equations_of(rows) or rows[:1]]
        seen, told = list(accumulate(map(bool, asides))), 0
        for _, group in groupby(found, lambda each: seen[each[0]]):
            places, passages = zip(*group, strict=True)
            self.read(Stream(chain(*asides[told : (told := places[0] + 1)])))
            self._add([replace(each, doubt=opener.doubt or each.doubt) for each in passages])
        self.read(Stream(chain(*asides[told:])))

    def _note(self, passage: Passage) -> None:
        within = tuple(block for block, _ in self._blocks)
        self.found.append(replace(passage, sentence=self._sentence, paragraph=self._paragraph, within=within))

    def _add(self, passages: list[Passage]) -> None:
        prose = " ".join("".join(self._prose).replace(_STOP, " . ").split())
        before = self.end_prose(leads_to_display=passages[0].kind == "display")
        self._last = range(len(self.found), len(self.found) + len(passages))
        for place, each in enumerate(passages):
            is_first = each.kind == "display" or not place
            self._note(replace(each, before=before, prose=prose) if is_first else each)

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
        self._paragraph += PARAGRAPH in prose
        self._prose, self._last = [], range(0)
        return parts[-1]
