r"""Match brackets, and decide what &, \\, \quad and | mean where they stand.

Inside one formula a row break is only typography, in ``cases`` it ends a case, and between two equations
it must not be mistaken for a product.
"""

import re
from dataclasses import dataclass

from lark import Token

from symcradle.language.scanning import scan
from symcradle.language.series import CLOSERS, OPENERS, with_plain_series
from symcradle.language.source import Refusal, Source, kind
from symcradle.runtime.limits import limit, remedy

_OPENERS = OPENERS | {"FENCE"}
_CLOSERS = CLOSERS | {"_UNFENCE"}
_ENDS_OPERAND = _CLOSERS | {"NUMBER", "NAME", "BANG", "LABEL", "PROPERTY"}
_STARTS_OPERAND = _OPENERS | {"NUMBER", "NAME", "PREFIX", "CALL", "BIG", "SERIES"}
_STARTS_OPERAND |= {"FRACTION", "BINOMIAL", "STACK", "ROOT"}
_BASE = re.compile(r"\s*q(?:\^(?:\w|\{[^{}]*\}))?\s*\)")  # as in Q_n(x; a|q)
_PUNCTUATION = ("_COMMA", "SEMICOLON", "STOP")
_TWO_EQUATIONS = "a second equation seems to start here; give one at a time"


@dataclass
class _Level:
    """A bracket or environment that is still open."""

    opener: Token
    place: int  # among the tokens
    in_piecewise: bool = False  # here | and & are SymPy's "or" and "and"
    in_condition: bool = False  # the right column of cases
    in_range: bool = False  # under a sum sign, where rows are conditions
    bar_may_have_opened: bool = False  # in |2|a|-1| the second bar is not a closing one


def arrange(source: Source, is_list: bool = False) -> list[Token]:
    """The tokens that formula.lark reads."""
    layout = _Layout(source)
    layout.in_trailer = is_list
    gap: set[str] = set()
    for token in with_plain_series(list(scan(source))):
        if token.type == "column" and layout.levels[-1].in_piecewise:
            token = token.update("_AND")
        if token.type.islower():
            gap.add(token.type)
        elif layout.take(token, gap):
            gap = set()
    return layout.finish()


class _Layout:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.tokens: list[Token] = []
        self.levels = [_Level(Token("WRAPPER", "", 0), 0)]
        self.has_relation = False
        self.in_trailer = False  # past the formula, among its ranges
        self.quantified: int | None = None  # where the letters of "for all m, n" start among the tokens
        self.break_at: Token | None = None  # where a second equation starts, should another = follow

    @property
    def last(self) -> str:
        return self.tokens[-1].type if self.tokens else ""

    @property
    def at_top(self) -> bool:
        return all(level.opener.type == "WRAPPER" for level in self.levels)

    @property
    def has_letter(self) -> bool:
        return any(token.type == "NAME" for token in self.tokens)

    def abuts(self, token: Token) -> bool:
        """Whether the token would multiply what stands before it."""
        return self.last in _ENDS_OPERAND and token.type in _STARTS_OPERAND

    def take(self, token: Token, gap: set[str]) -> bool:
        """Place a token. The answer is False if it is invisible, so that the gap before it goes on."""
        if token.type == "BAR":
            token = self.bar(token)
        if self.levels[-1].in_range and (token := self.in_range(token, gap)).type == "STACK" and token == "1":
            return True
        surrounding = self.levels[-1].opener.type
        if token.type == "WRAPPER":
            if surrounding == "CASES":
                self.in_cases(token, gap)
            self.open(token)
            return surrounding == "CASES"
        if token.type == "_END" and surrounding == "WRAPPER":
            self.close(token)
            return not self.at_top
        if surrounding == "CASES":
            self.in_cases(token, gap)
        elif surrounding == "MATRIX":
            self.in_matrix(token, gap)
        elif self.at_top:
            token = self.in_formula(token, gap)
        elif gap & {"column", "row"} == {"column"} and self.abuts(token) and not self.source.is_typeset:
            raise Refusal(token, "it is unclear what the & before this means")
        if ".." in (token, *self.tokens[-1:]) and not self.at_top and "_COMMA" not in (token.type, self.last):
            self.insert("_COMMA", token)  # k = 0..n
        if (
            self.levels[-1].opener == r"\{"
            and self.tokens[-2:-1] == [","]
            and self.last == "DOTS"
            and token.type in _STARTS_OPERAND
        ):
            self.insert("_COMMA", token)  # {0, 1, ... N}
        if (
            token == "="
            and list(map(kind, self.tokens[-2:])) == ["RELATION", "DOTS"]
            and self.tokens[-2] == "="
        ):
            del self.tokens[-2:]  # a = ... = b
        if token.type == "_IF" and self.last == "OPEN" and self.in_trailer:
            return True
        if token.type == "DOTS" and self.last == "SIGN":
            token = token.update("ELLIPSIS")
        if token.type == "OPEN" and self.last in ("PREFIX", "ROOT"):
            self.mark_call(token)
        if token.type in _OPENERS:
            self.open(token)
        elif token.type in _CLOSERS:
            self.close(token)
        if token.type not in ("_COMMA", "_IF") or self.last not in (token.type, ""):
            self.tokens.append(token)
        return True

    def finish(self) -> list[Token]:
        if len(self.levels) > 1:
            raise Refusal(self.levels[-1].opener, f"{self.typed(self.levels[-1].opener)} is never closed")
        if not self.source.is_value:
            self.drop_punctuation()
            self.end_quantifier()
            self.drop_punctuation()
        return self.tokens

    def typed(self, token: Token) -> str:
        return " ".join(self.source.text[token.start_pos : token.end_pos].split())

    def insert(self, terminal: str, before: Token) -> None:
        self.tokens.append(before.update(terminal, ""))

    def drop_punctuation(self) -> None:
        while self.last in _PUNCTUATION:
            self.tokens.pop()

    def end_quantifier(self) -> None:
        """Letters alone after "for all" put no condition on themselves."""
        if self.quantified and set(map(kind, self.tokens[self.quantified :])) == {"NAME", "_COMMA"}:
            del self.tokens[self.quantified + 1 :]
        self.quantified = None

    def open(self, token: Token) -> None:
        if len(self.levels) > limit("nesting"):
            raise Refusal(token, f"it is past the limit nesting = {limit('nesting')}; {remedy('nesting')}")
        piecewise = self.last == "CALL" and self.tokens[-1] == "Piecewise"
        level = _Level(token, len(self.tokens), piecewise or self.levels[-1].in_piecewise)
        is_row = self.levels[-1].in_range and self.last in ("LBRACE", "_COMMA")
        level.in_range = token.type == "LBRACE" and (
            is_row or list(map(kind, self.tokens[-2:])) == ["BIG", "SUB"]
        )
        self.levels.append(level)

    def close(self, token: Token) -> None:
        opener = self.levels.pop().opener
        if not self.levels:
            raise Refusal(token, f"{self.typed(token)} closes nothing")
        if opener.value != token.value:
            raise Refusal(token, f"{self.typed(token)} does not match the {self.typed(opener)} before it")

    def mark_call(self, bracket: Token) -> None:
        if self.last == "PREFIX":
            self.tokens[-1] = self.tokens[-1].update("CALL")
        elif bracket == "(":
            self.tokens[-1] = self.tokens[-1].update("CALL", "sqrt")

    def bar(self, token: Token) -> Token:
        level, after_operand = self.levels[-1], self.last in _ENDS_OPERAND
        if after_operand and level.opener.type == "FENCE" and level.opener == "Abs":
            following = self.source.printed[token.end_pos :].lstrip()[:1]
            self.levels[-2].bar_may_have_opened |= following.isalnum() or following == "("
            return token.update("_UNFENCE", "Abs")
        if (
            after_operand
            and level.opener.type == "OPEN"
            and _BASE.match(self.source.printed, token.end_pos or 0)
        ):
            return token.update("SEMICOLON")
        if after_operand and level.in_piecewise:
            return token.update("_OR")
        if after_operand and level.bar_may_have_opened:
            raise Refusal(token, r"these bars pair up in two ways; write Abs(x) or \left| x \right|")
        return token.update("FENCE", "Abs")

    def in_range(self, token: Token, gap: set[str]) -> Token:
        if token.type in ("MATRIX", "_END"):
            token = token.update("LBRACE" if token.type == "MATRIX" else "_RBRACE", "{")
        if token.type == "_RBRACE":
            self.drop_punctuation()
        elif "row" in gap and self.last not in ("_COMMA", "LBRACE"):
            self.insert("_COMMA", token)
        return (
            token.update("_COMMA", ",") if token == r"\atop" or token.type in ("_AND", "SEMICOLON") else token
        )

    def in_cases(self, token: Token, gap: set[str]) -> None:
        level = self.levels[-1]
        if token.type == "_END":
            self.drop_punctuation()
        elif level.in_condition and "row" in gap:
            self.drop_punctuation()
            self.insert("_ROW", token)
            level.in_condition = False
        elif not level.in_condition and (token.type in ("_IF", "OTHERWISE") or gap >= {"column"}):
            if "row" in gap and token.type not in ("_IF", "OTHERWISE"):
                raise Refusal(token, "the case before this has no condition")
            self.drop_punctuation()
            if token.type != "OTHERWISE":
                self.insert("_IF", token)
            level.in_condition = True
        elif "row" in gap and self.last in _ENDS_OPERAND and token.type != "TIMES" and token != "+":
            raise Refusal(token, "the case before this has no condition")
        elif gap & {"column", "wide"} and self.abuts(token):
            raise Refusal(token, r"a case is written: value & condition \\")

    def in_matrix(self, token: Token, gap: set[str]) -> None:
        if "row" in gap:
            if token.type != "_END" or "_ROW" not in map(kind, self.tokens[self.levels[-1].place :]):
                self.insert("_ROW", token)
        elif "column" in gap:
            raise Refusal(token, "this is a matrix, and only scalar formulas are read")

    def in_formula(self, token: Token, gap: set[str]) -> Token:
        """Outside all brackets: find where the formula ends and its ranges begin."""
        if self.last == "STOP" and self.source.is_typeset and (token.type == "_IF" or "wide" in gap):
            self.in_trailer, self.tokens[-1] = True, self.tokens[-1].update("_COMMA")
        if token.type == "_IF":
            self.end_quantifier()
            self.quantified = len(self.tokens) - (self.last == "_COMMA") if "for" in token else None
        if token.type in ("_IF", "_COMMA", "SEMICOLON") or (token.type == "_AND" and self.in_trailer):
            self.in_trailer = True
            return token.update("_COMMA")
        if self.in_trailer:
            spaced = gap - {"space"} and self.abuts(token)
            has_dots = "DOTS" in (token.type, self.last) and token.type != "STOP"
            if (spaced or has_dots) and self.last != "_COMMA":
                self.insert("_COMMA", token)
        elif token.type == "RELATION":
            if self.break_at is not None and "row" not in gap:
                raise Refusal(self.break_at, _TWO_EQUATIONS)
            self.has_relation, self.break_at = True, None
        elif gap - {"space"} and self.last in _ENDS_OPERAND:
            if self.source.is_typeset and "column" in gap and not self.has_relation and self.has_letter:
                return token  # a left side is aligned within itself
            if token.type in _STARTS_OPERAND and "row" not in gap:
                self.in_trailer = True
                self.insert("_COMMA", token)
            elif token.type in _STARTS_OPERAND and not self.source.is_latex:
                raise Refusal(token, "a second formula seems to start here; give one at a time")
            elif self.has_relation and (token.type in _STARTS_OPERAND or token == "-"):
                self.break_at = token
        return token
