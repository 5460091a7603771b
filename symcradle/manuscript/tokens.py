"""TeX's tokens, and reading arguments from a stream of them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from symcradle.errors import shorten

PARAGRAPH = "\n\n"
_VERBATIM = (
    r"\\(?:url|nolinkurl|path|href(?:\[[^]\n]*\])?)\s*\{[^{}\n]*\}"
    r"|\\(?:[vV]erb\*?|lstinline|url|path|mint(?:inline)?(?:\[[^]\n]*\])?\{\w+\})(?:\[[^]\n]*\])?"
    r"(?:(?P<bar>[^A-Za-z\s{\[\\])[^\n]*?(?P=bar)|(?<!\\path)\{(?:[^{}\n]|\{[^{}\n]*\})*\})"
    r"|\\begin\{alltt\}(?:(?!\\\[|\\begin).)*?\\end\{alltt\}"
    r"|\\begin\{(?P<raw>(?:[BL]?[vV]erbatim|lstlisting|minted|filecontents)\*?)\}.*?(?:\\end\{(?P=raw)\}|\Z)"
)
_TOKEN = re.compile(
    r"(?P<plain>[^\\%\s])|(?P<space>\s+)|%+[ \t]*symcradle:(?P<comment>[^\n]*)"
    rf"|(?P<hidden>%[^\n]*(?:\n[ \t]*(?![ \t\n]))?|{_VERBATIM})"
    r"|(?P<row>\\\\\*?(?:\s*\[[-+.0-9 ]*(?:pt|mm|cm|ex|em|in|\\jot|\\[a-z]*skip[a-z]*) *\])?)"
    r"|(?P<environment>\\(?:begin|end)\s*\{[\w*]+\})|\\[A-Za-z@]+|\\.?",
    re.DOTALL,
)


class Branch(NamedTuple):
    """A conditional that is open. ``doubt`` is why it, or one around it, may not be printed."""

    is_decided: bool
    doubt: str


@dataclass(eq=False)
class File:
    """One reading of a file. Its ``name`` starts from the manuscript's folder, and ``path`` from ours."""

    name: str = ""
    path: str = ""
    parent: "File | None" = None
    is_package: bool = False
    branches: list[Branch] = field(default_factory=list)
    rest_doubt: str = ""  # why all the rest of it may not be printed
    last_line: int | None = None

    @property
    def doubt(self) -> str:
        return (self.branches and self.branches[-1].doubt) or self.rest_doubt


class Token(NamedTuple):
    r"""A character, a command, a whole \begin{name}, or % and the text of a comment addressed to us."""

    text: str
    file: File
    line: int
    column: int
    frozen: bool = False  # a command that keeps LaTeX's meaning, or a bracket that is never closed
    doubt: str = ""  # why it may not be printed

    @property
    def place(self) -> str:
        return f"{shorten(self.file.name)}:{self.line}" if self.file.name else f"line {self.line}"

    def saying(self, text: str) -> "list[Token]":
        """The tokens of a text, as if it stood where this one does."""
        return [self._replace(text=each.text, frozen=False) for each in tokens_of(text, File())]


def tokens_of(tex: str, file: File) -> Iterator[Token]:
    """The tokens of a text, without its comments and verbatim parts."""
    line, margin = 1, -1
    for match in _TOKEN.finditer(tex):
        kind, text = match.lastgroup, match[0]
        if kind == "plain":
            yield Token(text, file, line, match.start() - margin)
            continue
        breaks = text.count("\n")
        if kind == "space":
            text = PARAGRAPH if breaks > 1 else " "
        elif kind == "comment":
            text = f"%{match[kind]}"
        elif kind:
            text = "\\\\" if kind == "row" else "".join(text.split())
        if kind != "hidden":
            yield Token(text if text.rstrip() != "\\" else "\\ ", file, line, match.start() - margin)
        if breaks:
            line, margin = line + breaks, match.start() + match[0].rindex("\n")
            if file.last_line and line > file.last_line:
                return


def is_word(text: str) -> bool:
    """Whether this is a command after which TeX skips spaces."""
    return text[:1] == "\\" and text[-1].isalpha()


def spellings(tokens: Iterable[Token]) -> list[str]:
    """What each token adds to a text of one line. A command that would run into a letter is set off."""
    found, last = [], " "
    for token in tokens:
        text = " " if token.text == PARAGRAPH else token.text
        found.append(
            "" if text == " " == last[-1] else f" {text}" if is_word(last) and text.isalpha() else text
        )
        last = text
    return found


def spelled(tokens: Iterable[Token] | None) -> str:
    text = "".join(spellings(tokens or ()))
    return text if text.endswith("\\ ") else text.removesuffix(" ")


class Stream:
    """Tokens that can be put back. A method that does not find what it looks for consumes nothing."""

    def __init__(self, tokens: Iterable[Token]) -> None:
        self._sources = [iter(tokens)]
        self._ahead: list[Token] = []

    def __iter__(self) -> "Stream":
        return self

    def __next__(self) -> Token:
        if self._ahead:
            return self._ahead.pop()
        while self._sources:
            if token := next(self._sources[-1], None):
                return token
            self._sources.pop()
        raise StopIteration

    def push(self, tokens: Sequence[Token]) -> None:
        self._ahead.extend(reversed(tokens))

    def insert(self, tokens: Iterator[Token]) -> None:
        """Like ``push``, for a whole file."""
        self._sources += [reversed(self._ahead), tokens]
        self._ahead = []

    def peek(self) -> str:
        """The text of the next token that is not a space."""
        seen = []
        for token in self:
            seen.append(token)
            if token.text != " ":
                break
        self.push(seen)
        return seen[-1].text.strip(" ") if seen else ""

    def is_next(self, text: str) -> bool:
        """Whether this comes next, with no space before it."""
        following = list(islice(self, 1))
        self.push(following)
        return [token.text for token in following] == [text]

    def skip_spaces(self) -> None:
        if token := self.take(self.peek()):
            self.push([token])

    def take(self, text: str) -> Token | None:
        return next(token for token in self if token.text != " ") if text and self.peek() == text else None

    def argument(self) -> list[Token] | None:
        """One token, or what is in a pair of braces."""
        if self.peek() in ("", "}", PARAGRAPH):
            return None
        taken, opened = [next(token for token in self if token.text != " ")], [0]
        if taken[0].text != "{":
            return taken
        for token in () if taken[0].frozen else self:
            if token.text == "{":
                opened.append(len(taken))
            elif token.text == "}" and not opened.pop():
                return taken[1:]
            taken.append(token)
        self._give_up(taken, opened)
        return None

    def optional(self) -> list[Token] | None:
        """What is in square brackets."""
        opening = self.take("[")
        found = self.until(["]"]) if opening and not opening.frozen else None
        if opening and found is None:
            self.push([opening])
        return found

    def until(self, delimiter: Sequence[str]) -> list[Token] | None:
        """What comes before a delimiter outside braces. Only a command is sought past the paragraph."""
        taken, depth, size = [], 0, len(delimiter)
        brackets: list[int] = []
        for token in self:
            taken.append(token)
            if depth == 0 and token.text == "[" and delimiter == ["]"]:
                brackets.append(len(taken) - 1)
            if depth == 0 and [each.text for each in taken[-size:]] == list(delimiter):
                inner = Stream(taken[:-size])
                group = inner.argument() if inner.peek() == "{" else None
                return taken[:-size] if group is None or inner.peek() else group
            depth += (token.text == "{") - (token.text == "}")
            if depth < 0 or (token.text == PARAGRAPH and delimiter[0][0] != "\\"):
                break
        self._give_up(taken, brackets)
        return None

    def _give_up(self, taken: list[Token], unclosed: list[int]) -> None:
        """Put tokens back, and mark the unclosed ones so that their ends are not sought again."""
        for place in unclosed:
            taken[place] = taken[place]._replace(frozen=True)
        self.push(taken)

    def arguments(self) -> list[list[Token]]:
        """All the arguments in braces that follow. Those in square brackets are dropped."""
        found = []
        while self.peek() in ("{", "["):
            is_kept = self.peek() == "{"
            if (group := self.argument() if is_kept else self.optional()) is None:
                break
            if is_kept:
                found.append(group)
        return found
