"""A symbol that the text defines is the author's, even if it looks like (a)_n or a q-binomial."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from symcradle.language.tree import Call, Letter, Name, Node, Statement
from symcradle.referee.definitions import is_introduced
from symcradle.referee.prose import words_of
from symcradle.referee.results import Finding
from symcradle.referee.statements import OWN_NAMES, Item

# The words by which a text says that it means a symbol as we do, or that it does not.
_USUAL = {"pochhammer", "rising", "shifted", "ascending", "gaussian", "gauss"}
_UNUSUAL = {"falling", "descending", "stirling", "symmetric"}
_BUILT_ON = {"qnumber": ("qfactorial", "qbinomial"), "qfactorial": ("qbinomial",)}


def with_own_notation(items: Sequence[Item], judge: Callable[[list[Item]], list[Finding]]) -> list[Item]:
    """The items, with a letter in place of each standard symbol to which the text gives another meaning."""
    heads = {each: symbol for each in items if (symbol := _defined(each))}
    read = [each for each in heads if each.statement]
    kinds = dict(zip(read, (each.kind for each in judge(read)), strict=True))
    own = {x for each in items if (x := _general(each.expression)) and _says(each, _UNUSUAL)} - {"binomial"}
    usual = {heads[each] for each in read if kinds[each] in ("proved", "checked")}
    for item, symbol in heads.items():
        is_gaussian = symbol == "qbinomial" and item.head and is_base(item.head) and _says(item, {"binomial"})
        is_named = symbol in ("binomial", *usual) or is_gaussian or _says(item, _USUAL)
        is_named = is_named and not _says(item, _UNUSUAL)
        is_other = kinds.get(item) == "refuted" and item.is_marked
        if kinds.get(item) not in ("proved", "checked") and (is_other or not is_named):
            own |= {symbol, *_BUILT_ON.get(symbol, ())}
    return [replace(each, notation=frozenset(own)) for each in items] if own else list(items)


def _says(item: Item, words: set[str]) -> bool:
    said = words_of(f"{item.passage.before} {item.passage.after}".replace("-", " "))
    return not words.isdisjoint(said)


def _general(node: Node | None) -> str | None:
    """Which standard symbol this is, if each of its arguments is a letter of its own."""
    if not isinstance(node, Call) or node.function not in OWN_NAMES:
        return None
    letters = {each for each in node.arguments if isinstance(each, Name)}
    return node.function if len(letters) == len(node.arguments) else None


def _defined(item: Item) -> str | None:
    """The standard symbol that an equation may define. An odd subscript needs no word to introduce it."""
    if not (symbol := _general(item.head)) or item.passage.doubt or item.passage.continues:
        return None
    assert item.head
    rest = item.statement.sides[1].find(Call) if item.statement else []
    if any(each.function == symbol for each in rest) and not item.is_marked:
        return None
    is_odd = symbol == "qnumber" or (symbol[0] == "q" and not is_base(item.head))
    return symbol if is_odd or is_introduced(item) else None


def is_base(symbol: Node) -> bool:
    """Whether the subscript of a q-symbol looks like a q."""
    base = symbol.parts[1 if getattr(symbol, "function", "") == "qrf" else -1]
    return not base.names.isdisjoint(("q", "Q", "p", "t"))


def as_standard(statement: Statement) -> Statement:
    """The equation with the usual meaning of each symbol."""
    functions = {name: function for function, name in OWN_NAMES.items()}

    def restored(node: Node) -> Node:
        node = node.map(restored)
        if isinstance(node, Letter) and node.name in functions:
            return Call(functions[node.name], node.arguments, at=node.at)
        return node

    return replace(statement, sides=tuple(map(restored, statement.sides)))
