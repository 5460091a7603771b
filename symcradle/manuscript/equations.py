"""Join the rows of a display that continue one another, and split those that hold several equations.

The patterns are matched against outlines, whose characters are the roles that ``pieces`` lists. Nothing is
left out here but marks of alignment, and the punctuation or the "and" between two equations.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import zip_longest

from symcradle.manuscript.pieces import Piece, Pieces, first_word, outline, tokens_in
from symcradle.manuscript.tokens import Token

_RELATION = re.compile("[=<~]")
_JOINT = re.compile("[,&QA]+|(?=W)|(?=C[,.]*$)")
_TRAILER = re.compile(
    r",?[&Q]*(?:W|[^=]*P[^=]*$|[^=<_(&]*<[^=,]*(?:,|$)|C[,.]*$|C[,&Q]|a(?:,a)*=(?:[^=]*,D|0+,0+(?:[,.]|$)))"
)
_SETTING = re.compile("[&Q]*a&*=")
_ALIGNMENT = re.compile("^[&QA]+|[&Q]+$|&+(?=[-+=<~])|(?<=[=<~])&+")
_REMARK = re.compile("[^=<~]*[=<~].*?[^-+=<~,&Q](?:[,&Q]+[^-+=<~,&Q.]|W|C)")
_LOOKAHEAD = 100  # pieces in which a range or a condition shows itself


@dataclass(frozen=True)
class Row:
    """A row of a display, or an equation made of rows."""

    pieces: Pieces
    start: Token
    place: int  # which row of the outermost environment it starts in
    number: str | None
    label: str | None
    shared: Pieces = ()  # a range that follows the system in which it stands
    is_wrapped: bool = False  # it is a line of a multline
    continues: bool = False

    @property
    def is_step(self) -> bool:
        return bool(re.match("[&Q]*[=<~]", outline(self.pieces[:_LOOKAHEAD])))


def equations_of(rows: list[Row]) -> list[Row]:
    """The equations of a display. A numbered step of a chain starts from the right side before it.

    A range goes with each other equation of its chain, or earlier one of its row, that has none of its own.
    """
    found: list[Row] = []
    bare: list[int] = []
    side: Pieces = ()
    carried: Pieces = ()
    for row in map(_merged, _chains([_merged(group) for group in _statements(rows)])):
        is_step = bool(side) and row.is_step
        bare, carried = (bare, carried) if is_step else ([], ())
        for place, (pieces, trailer) in enumerate(
            _separated(_joined(side, row.pieces) if is_step else row.pieces)
        ):
            if place:
                row, carried = replace(row, start=_first(pieces, row.start)), ()
            bare.append(len(found))
            found.append(replace(row, pieces=pieces, continues=is_step and not place))
            side, carried = _right_side(pieces), trailer or carried
            while carried and bare:
                each = bare.pop()
                found[each] = replace(found[each], pieces=found[each].pieces + carried)
    return [replace(row, pieces=_trimmed(row.pieces + row.shared)) for row in found]


def has_relation(pieces: Pieces) -> bool:
    return bool(_RELATION.search(outline(pieces)))


def is_trailer(pieces: Pieces) -> bool:
    """Whether this starts with a range or a condition, which belongs to the equation before it."""
    return bool(_TRAILER.match(outline(pieces[:_LOOKAHEAD])))


def set_off(pieces: Pieces) -> Pieces:
    """A condition after a wide space."""
    pieces = pieces[len(outline(pieces)) - len(outline(pieces).lstrip(",&Q")) :]
    return (Piece("Q", tuple(pieces[0].tokens[0].saying(r" \quad "))), *pieces) if pieces else ()


def _first(pieces: Pieces, otherwise: Token) -> Token:
    return next((token for piece in pieces for token in piece.tokens if token.text.strip()), otherwise)


def _trimmed(pieces: Pieces) -> Pieces:
    """The pieces without the marks and spaces that only align them."""
    marks = {place for found in _ALIGNMENT.finditer(outline(pieces)) for place in range(*found.span())}
    found: list[Piece] = []
    for place, piece in enumerate(pieces):
        if place in marks:
            continue
        space = piece.tokens[0].saying(" ") if place - 1 in marks else ()
        found.append(piece._replace(tokens=(*space, *piece.tokens)))
    return tuple(found)


def _joined(*parts: Pieces) -> Pieces:
    """The comma or full stop that ends a row is no part of a chain that goes on."""
    found: list[Piece] = []
    for part in filter(None, parts):
        if found and found[-1].role in ",." and part[0].role in "=<~":
            found.pop()
        first = part[0].tokens
        found += (part[0]._replace(tokens=(*first[0].saying(" " if found else ""), *first)), *part[1:])
    return tuple(found)


def _merged(rows: list[Row]) -> Row:
    marked = max(rows, key=lambda row: (bool(row.number), bool(row.label)))
    label = marked.label or next((row.label for row in rows if row.label), None)
    return replace(rows[0], pieces=_joined(*(row.pieces for row in rows)), number=marked.number, label=label)


def _statements(rows: list[Row]) -> Iterator[list[Row]]:
    """Group each row with those that continue it, up to the next equation or step of a chain."""
    group: list[Row] = []
    is_related, first, last, number = False, "", "", None
    for row, following in zip_longest(rows, rows[1:]):
        pieces, raw = _trimmed(row.pieces), outline(row.pieces)
        roles = outline(pieces)
        if not roles.strip("V.,&Q"):
            if group and not number:
                group.append(replace(row, pieces=()))
            continue
        is_closed, is_ended = number not in (None, row.number), last in (",", ".")
        is_indented = raw.startswith(("&", "Q")) and not first.startswith("&")
        is_left_side = following is not None and following.is_step
        if not group or roles[0] == "I" or row.is_wrapped or last in ("=", "<", "~", "+", "-"):
            belongs = True
        elif roles[0] in "=<~+":
            belongs = not (is_related and row.is_step)
        elif is_related and is_trailer(pieces) and not (is_closed and row.number):
            belongs, pieces = True, set_off(pieces)
        elif is_ended or not is_related:
            belongs = not is_ended
        elif has_relation(pieces):
            belongs = roles[0] == "-" and is_indented and not re.search("&[=<~]", raw)
        elif roles[0] == "-":
            belongs = is_indented or not (is_left_side and is_closed)
        elif roles[0] in "TP":
            belongs, pieces = not is_closed or not row.number, set_off(pieces)
        else:
            belongs = not is_closed and (is_indented or not is_left_side)
        if not belongs:
            yield group
            group, is_related, number = [], False, None
        is_related = is_related or has_relation(pieces)
        first, last, number = first if group else raw, roles[-1], number or row.number
        group.append(replace(row, pieces=pieces))
    if group:
        yield group


def _chains(rows: list[Row]) -> list[list[Row]]:
    """Group the steps of a chain up to each that has a number, a condition or a remark of its own."""
    groups: list[list[Row]] = []
    for row in rows:
        last = groups[-1][-1] if groups else None
        if (
            last
            and row.is_step
            and last.number in (None, row.number)
            and not _REMARK.match(outline(last.pieces))
        ):
            groups[-1].append(row)
        else:
            groups.append([row])
    return groups


def _right_side(pieces: Pieces) -> Pieces:
    """What follows the last relation, without the punctuation that ends it."""
    roles = outline(pieces).rstrip(",.&Q")
    return pieces[max(map(roles.rfind, "=<~")) + 1 : len(roles)]


def _separated(pieces: Pieces) -> Iterator[tuple[Pieces, Pieces]]:
    """Each equation of a row, and the ranges and conditions that follow it.

    In m_i = 1, c = 1/2 the second may be a condition on the first, so it counts as one.
    """
    pieces = _trimmed(pieces)
    roles = outline(pieces)
    joints = [
        joint for joint in _JOINT.finditer(roles) if joint[0] or roles[joint.start() - 1] not in ",&QAW"
    ]
    start, end, word, is_complete, done = 0, None, "", False, 0

    def cut(stop: int) -> tuple[Pieces, Pieces]:
        trailer = pieces[end:stop] if end else ()
        return pieces[start : end or stop], set_off(trailer) if outline(trailer[:1]) == "C" else trailer

    for joint, following in zip_longest(joints, joints[1:]):
        here, stop = joint.end(), following.start() if following else len(roles)
        is_complete = is_complete or bool(re.search("[=<~]&*[^&]", roles[done : joint.start() + 1]))
        done = joint.start()
        if not is_complete or roles[here : here + 1] in "+=<~":
            continue
        is_trailing = is_trailer(pieces[here : here + _LOOKAHEAD])
        is_simple = _SETTING.match(roles, here) and _is_plain(pieces[here:stop])
        is_setting = is_simple and not _SETTING.match(roles, start) and (end or "A" not in joint[0])
        if is_trailing or is_setting:
            end, word = end or joint.start(), word or first_word(pieces[here])
        elif "=" in roles[here:stop]:
            again = first_word(pieces[following.end()]) if following and following.end() < len(roles) else ""
            if not word or again == word != "or":
                yield cut(joint.start())
                start, end, word, is_complete = here, None, "", False
    yield cut(len(roles))


def _is_plain(pieces: Pieces) -> bool:
    return not any(
        token.text in ("_", ":", r"\coloneqq") or "binom" in token.text for token in tokens_in(pieces)
    )
