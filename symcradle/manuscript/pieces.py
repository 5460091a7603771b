"""Gather the tokens of a display into pieces, each with a role in the way that equations are set.

A bracket with all that it holds is one piece. The pieces of a row hold each token of it that is not layout,
and their roles, one character each, make its outline:

    = equals, in any of its forms    < an inequality or ∈    ~ another relation    + an operator    - minus
    , a comma or semicolon    . a full stop    & a column    Q a wide space    D dots    V vertical dots
    W words that start a condition    A "and"    P a parity    T other words
    a a letter    0 a digit    _ a subscript    ( a bracket    C a bracket with a condition in it
    I the rest of a bracket from the row above    # anything else
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from symcradle.language.typography import SIZES, TEXTS, layout_in
from symcradle.language.vocabulary import LETTER_NAMES
from symcradle.manuscript.tokens import Token, spelled

_ROLES = {
    spelling: role
    for role, spellings in {
        "=": r"= \equiv \coloneqq \coloneq \eqqcolon \triangleq",
        "<": r"< > \le \leq \leqslant \ge \geq \geqslant \ne \neq \in \notin \not \lt \gt",
        "~": r"\approx \sim \simeq \cong \propto \to \mapsto \rightarrow",
        "+": r"+ * / \times \cdot \vdot \pm \mp",
        "-": "-",
        ",": ", ;",
        ".": ".",
        "&": "&",
        "Q": r"\quad \qquad \hspace",
        "D": r"\dots \ldots \cdots \dotsc \dotsb",
        "V": r"\vdots",
        "W": r"\forall \qif \qfor",
        "_": "_",
    }.items()
    for spelling in spellings.split()
}
_WORD = re.compile(
    r"(for|if|whe(?:re|n|never)|with|provided|unless|or|such|subject|since|because|satisfying|valid)\b"
)
_PARITY = re.compile(r"\b(?:odd|even)\b")
_SOFT_OPENERS, _SOFT_CLOSERS = ("(", "[", r"\{", r"\langle"), (")", "]", r"\}", r"\rangle")
_WIDTHS, _QUAD = {"\\ ": 6, "~": 6, r"\;": 5, r"\enspace": 9}, 18  # spaces that add up to a \quad are one
_STACKED = (r"\overset", r"\stackrel", r"\underset")
_LOOKAHEAD = 400  # tokens in which words or a bracket show what they are


class Piece(NamedTuple):
    role: str
    tokens: tuple[Token, ...]

    @property
    def words(self) -> str:
        r"""What a \text says, from its first word on."""
        return re.sub(r"^[^{]*\{(?:[ ~(,]|\\(?:q?quad|rm|.))*", "", spelled(self.tokens[:_LOOKAHEAD]))


Pieces = tuple[Piece, ...]


def outline(pieces: Sequence[Piece]) -> str:
    return "".join(piece.role for piece in pieces)


def tokens_in(pieces: Sequence[Piece]) -> tuple[Token, ...]:
    return tuple(token for piece in pieces for token in piece.tokens)


def first_word(piece: Piece) -> str:
    return found[1] if piece.role == "W" and (found := _WORD.match(piece.words)) else ""


def pieces_of(rows: Sequence[Sequence[Token]]) -> list[Pieces]:
    """The pieces of each row. Layout has become blanks in them."""
    rows = [list(_printed(row)) for row in rows]
    roles, found = _roles([token.text for row in rows for token in row if token.text != " "]), []
    for row in rows:
        starts = [(place, next(roles)) for place, token in enumerate(row) if token.text != " "]
        starts = [(place, role or "I") for count, (place, role) in enumerate(starts) if role or not count]
        edges = [*(place for place, _ in starts), len(row)]
        pieces = (Piece(role, tuple(row[edges[k] : edges[k + 1]])) for k, (_, role) in enumerate(starts))
        found.append(tuple(_worded(each) if each.role == "T" else each for each in pieces))
    return found


def _printed(row: Sequence[Token]) -> Iterator[Token]:
    layout = layout_in([token.text.replace("~", " ") for token in row])
    width = 0
    for place, token in enumerate(row):
        before, width = width, width + _WIDTHS.get(token.text, 0) if place in layout else 0
        if place not in layout:
            yield token
        elif before < _QUAD <= width:
            yield token._replace(text=r"\quad")
        elif token.text not in SIZES:
            yield token._replace(text=" ")


def _worded(piece: Piece) -> Piece:
    words = piece.words
    role = "W" if _WORD.match(words) else "A" if re.match(r"and(?:[ ~]|\\.|uad)*\}", words) else "T"
    if stop := re.fullmatch(r"\\[a-z]+ ?\{ ?([.,;]) ?\} ?", spelled(piece.tokens[:_LOOKAHEAD])):
        return Piece(_ROLES[stop[1]], tuple(piece.tokens[0].saying(f" {stop[1]}")))
    return piece._replace(role="P" if role == "T" and _PARITY.search(words) else role)


def _ends(texts: Sequence[str]) -> dict[int, int]:
    """Where each group, environment or bracket ends. A bracket that is never closed has no end."""
    ends: dict[int, int] = {}
    levels: list[tuple[int, list[int]]] = [(-1, [])]
    for place, text in enumerate(texts):
        if text == "{" or text.startswith(r"\begin{"):
            levels.append((place, []))
        elif (text == "}" or text.startswith(r"\end{")) and len(levels) > 1:
            ends[levels.pop()[0]] = place
        elif text in _SOFT_OPENERS and not (
            text == r"\{" and "".join(texts[place + 1 : place + 2]).startswith(r"\begin")
        ):
            levels[-1][1].append(place)
        elif text in _SOFT_CLOSERS and levels[-1][1]:
            ends[levels[-1][1].pop()] = place
    return ends


def _roles(texts: Sequence[str]) -> Iterator[str]:
    """For each token the role of the piece that it starts, or nothing."""
    ends, place = _ends(texts), 0
    while place < len(texts):
        role, last = _piece(texts, place, ends)
        last = min(last, len(texts) - 1)
        yield from (role, *[""] * (last - place))
        place = last + 1


def _piece(texts: Sequence[str], place: int, ends: dict[int, int]) -> tuple[str, int]:
    """The role of the piece that starts here, and the place of its last token."""
    text, ahead = texts[place], "".join(texts[place : place + 3])
    argument = ends.get(place + 1, place + 1)
    if ahead.startswith((":=", "=:", "==")):
        return "=", place + 1
    if ahead.startswith(("<=", ">=")):
        return "<", place + 1
    if ahead.startswith(".."):
        return "D", place + 1 + (ahead == "...")
    if text in _STACKED and "=" in texts[argument + 1 : argument + 3]:
        return "=", ends.get(argument + 1, argument + 1)
    if text in TEXTS or ahead.startswith(r"{\rm"):
        return "T", ends.get(place, argument)
    if text in ("_", "^", r"\not", r"\hspace"):
        star = texts[place + 1 : place + 2] == ["*"] and text == r"\hspace"
        return _ROLES.get(text, "#"), ends.get(place + 2, place + 2) if star else argument
    if place in ends:
        held = texts[place : min(ends[place], place + _LOOKAHEAD)]
        return "#" if text != "(" else "C" if _has_condition(held) else "(", ends[place]
    if text.isdigit() or re.fullmatch(r"\.[0-9].*", ahead):
        return "0", place
    return _ROLES.get(text, "a" if text.isalpha() or text[1:] in LETTER_NAMES else "#"), place


def _has_condition(texts: Sequence[str]) -> bool:
    """Whether a bracket holds a relation outside all braces, or a parity."""
    depth = 0
    for text in texts:
        depth += text.startswith(("{", r"\begin")) - text.startswith(("}", r"\end"))
        if depth == 0 and _ROLES.get(text) in ("=", "<"):
            return True
    return bool(re.search(r"\{(?:is)?(?:odd|even)\}", "".join(texts)))
