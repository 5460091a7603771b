"""Run formula.lark over the tokens of a text."""

from collections.abc import Iterator
from functools import cache
from importlib.resources import files

from lark import Lark, Token, Tree, UnexpectedToken
from lark.lexer import Lexer

from symcradle.errors import shorten
from symcradle.language.layout import arrange
from symcradle.language.source import Refusal, Source


class _Arranged(Lexer):
    """Hands Lark the tokens that ``layout`` has made."""

    def __init__(self, configuration: object) -> None:
        pass

    def lex(self, tokens: list[Token]) -> Iterator[Token]:  # type: ignore[override]
        return iter(tokens)


@cache
def _parser() -> Lark:
    grammar = files(__package__).joinpath("formula.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer=_Arranged, maybe_placeholders=False)


def parse(source: Source, is_list: bool = False) -> Tree:
    """The tree of a text, whose children are what commas separate. A list has conditions alone."""
    tokens = arrange(source, is_list)
    if not tokens:
        raise Refusal(0, "there is no formula")
    try:
        return _parser().parse(tokens)
    except UnexpectedToken as error:
        token = error.token
        previous = next((one for one, other in zip(tokens, tokens[1:], strict=False) if other is token), None)
        if token.type == "$END":
            raise Refusal(tokens[-1], f"something must follow {_typed(source, tokens[-1])}") from None
        if token.type == "DOTS":
            raise Refusal(token, r"dots leave terms to be guessed; write \sum or \prod") from None
        after = "at the start" if previous is None else f"after {_typed(source, previous)}"
        raise Refusal(token, f"{_typed(source, token)} cannot stand {after}") from None


def _typed(source: Source, token: Token) -> str:
    return f"'{shorten(source.text[token.start_pos : token.end_pos], 30)}'"
