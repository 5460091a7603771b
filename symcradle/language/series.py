r"""Bring every layout of a hypergeometric series to the one of pFq(a, b; c; z), or rφs(a, b; c; q, z).

Books stack the parameters with \atop, \genfrac or a matrix, and set the argument off by a semicolon, a comma
or a bar. All of that is only a list of entries in rows.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from lark import Token

from symcradle.language.source import Refusal
from symcradle.runtime.limits import require_within

OPENERS = {"OPEN", "LBRACE", "CASES", "MATRIX", "WRAPPER"}
CLOSERS = {"_CLOSE", "_RBRACE", "_END"}
Entry = list[Token]


@dataclass
class _Group:
    """A pair of brackets with what it holds."""

    opener: Token
    items: list["Token | _Group"] = field(default_factory=list)
    closer: Token | None = None

    def tokens(self) -> Iterator[Token]:
        yield self.opener
        for item in self.items:
            yield from item.tokens() if isinstance(item, _Group) else (item,)
        yield from filter(None, [self.closer])

    @property
    def is_stack(self) -> bool:
        """Whether it is there to put one row above another."""
        if self.opener.type != "LBRACE":
            return self.opener.type in ("MATRIX", "WRAPPER")
        return any(item.is_stack if isinstance(item, _Group) else _stacks(item) for item in self.items)


def _stacks(token: Token) -> bool:
    return token.type in ("STACK", "row") or token == r"\atop"


def with_plain_series(tokens: Sequence[Token]) -> list[Token]:
    """The tokens, with each series in the one layout."""
    found: list[Token] = []
    place = 0
    while place < len(tokens):
        token, place = tokens[place], place + 1
        if token.type == "SERIES" or (token.type == "NAME" and token == "F"):
            start = place + (len(found) > 0 and found[-1] == "{" and _next(tokens, place) == "_RBRACE")
            group, end = _group_at(tokens, start)
            rows = _rows(group, 2 * token.endswith("hyper")) if group else []
            if group and (token != "F" or _is_gauss(group, rows)):
                found[len(found) - (start - place) :] = _written(token, group, rows)
                place = end
                continue
        found.append(token)
    return found


def _next(tokens: Sequence[Token], place: int) -> str:
    return tokens[place].type if place < len(tokens) else ""


def _group_at(tokens: Sequence[Token], start: int) -> tuple[_Group | None, int]:
    while _next(tokens, start).islower():
        start += 1
    opened: list[_Group] = []
    for place in range(start, len(tokens) if _next(tokens, start) == "OPEN" else 0):
        token = tokens[place]
        if token.type in OPENERS:
            opened.append(_Group(token))
            require_within("nesting", len(opened), "it")
        elif token.type not in CLOSERS:
            opened[-1].items.append(token)
        else:
            opened[-1].closer = token
            if len(opened) == 1:
                return opened[0], place + 1
            inner = opened.pop()
            opened[-1].items.append(inner)
    return None, start


def _is_gauss(group: _Group, rows: list[list[Entry]]) -> bool:
    """A plain F is the series in F(a, b; c; z), and with stacked parameters."""
    whole = _Group(group.opener.update("LBRACE"), group.items)
    return len(rows) == 3 and (whole.is_stack or list(map(len, rows)) == [2, 1, 1])


def _flat(items: Sequence[Token | _Group], wanted: int = 0) -> Iterator[Token | _Group]:
    r"""The items, with a semicolon at each edge of a row. In \genfrac, ``wanted`` groups are rows."""
    for item in items:
        if isinstance(item, Token):
            wanted = int(item) if item.type == "STACK" else wanted
            yield item.update("SEMICOLON") if _stacks(item) else item
        elif wanted or item.is_stack:
            wanted, edge = max(wanted - 1, 0), item.opener.update("SEMICOLON")
            yield from (edge, *_flat(item.items), edge)
        else:
            yield item


def _rows(group: _Group, lists: int = 0) -> list[list[Entry]]:
    """The rows that hold anything. A lone dash stands for an empty one."""
    items = list(_flat(group.items, lists))
    bars = [each for each in items if isinstance(each, Token) and (each.type == "BAR" or each == "Abs")]
    rows: list[list[Entry]] = [[[]]]
    for item in items:
        if isinstance(item, _Group):
            rows[-1][-1] += item.tokens()
        elif item.type == "SEMICOLON" or (len(bars) == 1 and item is bars[0] and item.type != "PREFIX"):
            rows.append([[]])
        elif item.type in ("_COMMA", "column", "wide"):
            rows[-1].append([])
        elif item.type != "space":
            rows[-1][-1].append(item)
    kept = ([entry for entry in row if not set(entry) <= {"-", "{"}] for row in rows)
    return [row for row in kept if row]


def _written(name: Token, group: _Group, rows: list[list[Entry]]) -> list[Token]:
    sizes = list(map(len, rows))
    tail = 1 + ("q" in name)  # the argument, and before it the base of a q-series
    if name.endswith("hyper"):
        p, q = (
            _length(each) for each in [*(x for x in group.items if isinstance(x, _Group)), None, None][:2]
        )
    else:
        p, q = sizes[:2] if name == "F" else map(int, name.split()[:2])
    rowed = [size for size in (p, q) if size]
    if sizes not in ([*rowed, tail], rowed + [1] * tail, [p + q + tail]):
        counts = " + ".join(map(str, sizes)) or "no"
        raise Refusal(
            name,
            f"this series needs {p} upper and {q} lower parameters{', a base' * (tail - 1)} and an argument, "
            f"and has {counts} entries",
        )
    entries = [entry for row in rows for entry in row]
    found = [name.update("SERIES"), group.opener.update("OPEN", "(")]
    for row in (entries[:p], entries[p:-tail], entries[-tail:]):
        for place, entry in enumerate(row):
            found += [entry[0].update("_COMMA", ",")] * (place > 0) + with_plain_series(entry)
        found.append(name.update("SEMICOLON", ";"))
    return [*found[:-1], (group.closer or name).update("_CLOSE", "(")]


def _length(entries: _Group | None) -> int:
    return sum(map(len, _rows(entries))) if entries else 0
