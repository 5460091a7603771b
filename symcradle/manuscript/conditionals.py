"""Decide TeX's conditionals. One that cannot be decided is read with all its branches, each in doubt."""

import operator
import re
from collections.abc import Callable
from functools import cache
from importlib.resources import files

from symcradle.errors import shorten
from symcradle.manuscript.macros import Macro, Meanings, braced
from symcradle.manuscript.numbering import Counters
from symcradle.manuscript.tokens import PARAGRAPH, Branch, Stream, Token, is_word, spelled

UNDEFINED = r"\undefined"
UNSURE = r"\if unsure"  # the value of a switch that was set by text that may not be printed
_ENDS = (r"\else", r"\or", r"\fi")
_COMPARISONS = {"<": operator.lt, "=": operator.eq, ">": operator.gt}
# Tests of LaTeX and its packages that take their branches as arguments, and so have no \fi.
_WITH_ARGUMENTS = re.compile(
    r"\\(?:If[A-Z]\w*|@if\w+|DeclareOption|if(?:thenelse|toggle|bool(?:expr|e)?|blank|undef|str\w+"
    r"|(?:num|dim)(?:comp|equal|greater|less|odd)|def(?!ined)\w*|cs(?!name)\w+))"
)
_POINTS = {"pt": 1, "mm": 72.27 / 25.4, "cm": 72.27 / 2.54, "in": 72.27}


@cache
def _standard_names() -> tuple[frozenset[str], ...]:
    text = files(__package__).joinpath("standard_names.txt").read_text(encoding="utf-8")
    return tuple(frozenset(re.sub("#.*", "", part).split()) for part in text.split("\n\n"))


def doubted(call: Token, tokens: list[Token]) -> list[Token]:
    """The tokens as the branch of a conditional that has the name of the call, and cannot be decided."""
    return [call._replace(text=f"{UNSURE} {call.text}"), *tokens, *call.saying(r"\fi")]


class Conditionals:
    """``expand`` replaces a macro by what it stands for, and says whether it was one."""

    def __init__(
        self, meanings: Meanings, counters: Counters, expand: Callable[[Token, Stream], bool]
    ) -> None:
        self._meanings, self._counters, self._expand = meanings, counters, expand
        self._has_open_end = False  # a branch ran to the end of the text, so none is skipped again
        self.packages: set[str] = set()  # those that are loaded, and that we cannot read
        self.in_mathematics = False

    def follow(self, call: Token, stream: Stream) -> bool:
        r"""Carry out a conditional, an \else or a \fi. The answer is False for a token that is printed."""
        name, is_negated = self._meanings.primitive(call), False
        if name == r"\unless" and (following := stream.take(stream.peek())):
            call, name, is_negated = following, self._meanings.primitive(following), True
        if name in _ENDS:
            return self._end(call, name, stream)
        if _WITH_ARGUMENTS.fullmatch(name) or self._has_arguments(name, stream):
            return self._choose(call, name, stream)
        if not _opens(name):
            return False
        case = self.integer(stream) if name == r"\ifcase" else self._truth(name, stream)
        if case is not None and self._skip(call, stream, *self._plan(name, case, is_negated)):
            return True
        shown = shorten(name.removeprefix(f"{UNSURE} ") if name != UNSURE else call.text)
        reason = call.file.doubt or f"we cannot tell whether {shown} on line {call.line} prints it"
        call.file.branches.append(Branch(False, reason))
        return False

    def is_defined(self, name: str) -> bool | None:
        """None if a package that is loaded, or the program that runs LaTeX, may or may not define it."""
        if name in self._meanings:
            if (macro := self._meanings.get(name)) is None:
                return None
            return self._is_standard(macro.original) if macro.original else True
        return self._is_standard(name)

    def _is_standard(self, name: str) -> bool | None:
        always, sometimes, packages = _standard_names()
        if not is_word(name) or name[1:] in always:
            return True
        if re.fullmatch(r"\\@?(?:undefined|UnDeFiNeD)", name):
            return False
        is_foreign = name[1:] in sometimes or re.search(
            "@|^.(?:pdf|text|Declare|Hy|XeTeX|lua|directlua|HCode)", name
        )
        return None if is_foreign or self.packages - packages else False

    @staticmethod
    def _plan(name: str, case: int, is_negated: bool) -> tuple[int, bool]:
        r"""How many branches to pass, and whether an \or ends one."""
        if name == r"\ifcase":
            return case, True
        return int(bool(case) == is_negated), False

    def _skip(self, call: Token, stream: Stream, count: int, has_cases: bool) -> bool:
        """Go to the branch that is printed. The answer is False if the conditional is never closed."""
        end: str | None = r"\or"
        while count and end == r"\or":
            end, count = self._next_end(stream), count - has_cases
        if end in (r"\or", r"\else"):
            call.file.branches.append(Branch(True, call.file.doubt))
        return end is not None

    def _end(self, call: Token, name: str, stream: Stream) -> bool:
        branches = call.file.branches
        if not branches or (name != r"\fi" and not branches[-1].is_decided):
            return False
        end: str | None = name
        while end not in (r"\fi", None):
            end = self._next_end(stream)
        if end is None:
            branches[-1] = Branch(False, f"the conditional with {name} on line {call.line} is never closed")
        return end is not None and branches.pop().is_decided

    def _next_end(self, stream: Stream) -> str | None:
        r"""Pass over a branch. As in TeX, no macro in it is expanded."""
        depth, passed = 0, []
        for token in () if self._has_open_end else stream:
            passed.append(token)
            if token.text[0] == "\\":
                name = self._meanings.primitive(token)
                if depth == 0 and name in _ENDS:
                    return name
                is_new = [each.text for each in passed[-3:-1] if each.text != " "][-1:] == [r"\newif"]
                opens = _opens(name) and not (is_new or self._has_arguments(name, stream))
                depth += (opens and self.is_defined(name) is not False) - (name == r"\fi")
        self._has_open_end = True
        stream.push(passed)
        return None

    def _has_arguments(self, name: str, stream: Stream) -> bool:
        r"""Whether a package's \if... is followed by braces, and so is taken for a macro."""
        is_foreign = _opens(name) and name[1:] not in _standard_names()[0] and not name.startswith(UNSURE)
        return is_foreign and stream.peek() == "{"

    # Tests

    def _truth(self, name: str, stream: Stream) -> bool | None:
        match name[1:]:
            case "iftrue" | "iffalse":
                return name == r"\iftrue"
            case "ifmmode":
                return self.in_mathematics
            case "if":
                stream.skip_spaces()
                one, other = (self._character(stream) for _ in range(2))
                if one and one.isdigit() and other is None and not stream.peek().startswith(r"\the"):
                    return False if self.is_defined(stream.peek()) else None  # as in \if0\section
                return one == other if one and other else None
            case "ifx":
                stream.skip_spaces()
                return self._are_same(_operand(stream), _operand(stream))
            case "ifdefined":
                stream.skip_spaces()
                return (token := _operand(stream)) and self.is_defined(token.text)
            case "ifcsname":
                return self.is_defined(self.name(stream))
            case "ifodd":
                return None if (value := self.integer(stream)) is None else value % 2 == 1
            case "ifnum" | "ifdim":
                return self._comparison(self.integer if name == r"\ifnum" else self._length, stream)
        return None

    def _comparison(self, read: Callable[[Stream], float | None], stream: Stream) -> bool | None:
        if (left := read(stream)) is None or (sign := stream.peek()) not in _COMPARISONS:
            return None
        stream.take(sign)
        return None if (right := read(stream)) is None else bool(_COMPARISONS[sign](left, right))

    def _unexpandable(self, stream: Stream) -> Token | None:
        while (token := _operand(stream)) and token.text[0] == "\\" and self._expand(token, stream):
            pass
        return token

    def _character(self, stream: Stream) -> str | None:
        token = self._unexpandable(stream)
        if token and token.text != r"\relax" and len(token.text) > 1:
            stream.push([token])
            return " " if token.text == PARAGRAPH else None
        return token and token.text

    def _scanned(self, stream: Stream, start: str) -> str:
        """The longest text ahead, with its macros expanded, that fits a pattern."""
        text = ""
        while token := self._unexpandable(stream):
            macro = self._meanings.get(token.text)
            if macro and macro.is_register:
                stream.push([*macro.body, *token.saying(" ")])
            elif token.text.startswith(r"\c@"):
                stream.push(token.saying(self._counters.printed(token.text[3:], "arabic") + " "))
            elif re.fullmatch(start, text + token.text):
                text += token.text.strip()
            else:
                stream.push([token])
                break
        return text

    def integer(self, stream: Stream) -> int | None:
        text = self._scanned(stream, "[-+]? ?|[-+]?[0-9]{1,10}")
        following = next(stream, None)
        stream.push([following] if following else [])
        may_go_on = following and _opens(self._meanings.primitive(following)) and text == "0"
        return int(text) if text.strip("+-") and not may_go_on else None

    def _length(self, stream: Stream) -> float | None:
        text = self._scanned(stream, r"[-+]?[0-9.]{0,12}(?: |[a-z]{0,2})")
        found = re.fullmatch(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(pt|mm|cm|in)", text)
        return round(float(found[1]) * _POINTS[found[2]], 3) if found else None

    def word(self, tokens: list[Token] | None) -> str:
        stream = Stream(tokens or ())
        return spelled(iter(lambda: self._unexpandable(stream), None))

    def name(self, stream: Stream) -> str:
        r"""The command that is spelled up to \endcsname."""
        text = "\\"
        stream.skip_spaces()
        while (token := self._unexpandable(stream)) and len(token.text) == 1:
            text += token.text
        if token and token.text != r"\endcsname":
            stream.push([token])
            return r"\@unknown"
        return text

    def _meaning(self, token: Token) -> str | Macro | None:
        """A macro, a character, or the name of a command of LaTeX's; None if it is not known."""
        if not (name := self._meanings.primitive(token)):
            return self._meanings.get(token.text)
        return {True: name, False: UNDEFINED, None: None}[self._is_standard(name)]

    def _are_same(self, first: Token | None, second: Token | None) -> bool | None:
        if first is None or second is None or first.text == second.text:
            return True
        one, other = self._meaning(first), self._meaning(second)
        if isinstance(one, Macro) and isinstance(other, Macro):
            return _shape(one) == _shape(other)
        if any(isinstance(each, str) and not is_word(each) for each in (one, other)):
            return one == other
        if one is None or other is None:
            return None
        is_plain = any(each in (UNDEFINED, r"\relax", r"\iftrue", r"\iffalse") for each in (one, other))
        return one == other if is_plain or one == other else None

    # Tests whose branches are arguments

    def _choose(self, call: Token, name: str, stream: Stream) -> bool:
        count = 4 if name == r"\ifstrequal" else 3
        arguments: list[list[Token]] = []
        while len(arguments) < count and (stream.peek() == "{" or (name == r"\ifdef" and not arguments)):
            if (argument := stream.argument()) is None:
                break
            arguments.append(argument)
        truth = self._answer(name, call, *arguments[:-2]) if len(arguments) == count else None
        if truth is None:
            arguments += stream.arguments()
            branches = [token for each in arguments[len(arguments) > 1 :] for token in each]
            stream.push(doubted(call, branches))
        else:
            stream.push(arguments[-1 - truth])
        return True

    def _answer(self, name: str, call: Token, test: list[Token], *others: list[Token]) -> bool | None:
        match name[1:]:
            case "ifthenelse":
                return self._then_else(call, Stream(test))
            case "ifbool" | "iftoggle":
                switch = self._meanings.get(rf"\if{'toggle@' if 'toggle' in name else ''}{self.word(test)}")
                return {r"\iftrue": True, r"\iffalse": False}.get((switch and switch.original) or "")
            case "ifdef" | "ifundef" | "ifcsdef" | "ifcsundef" | "@ifundefined":
                command = spelled(test) if name in (r"\ifdef", r"\ifundef") else "\\" + self.word(test)
                known = self.is_defined(command)
                if known and "undef" in name and (macro := self._meanings.get(command)):
                    known = macro.original != r"\relax"
                return None if known is None else known != ("undef" in name)
            case "ifblank" | "ifstrempty" | "ifstrequal":
                return spelled(test) == spelled(others[0] if others else ())
        return None

    def _then_else(self, call: Token, test: Stream) -> bool | None:
        r"""One test of the package ifthen, or its \not."""
        if test.take(r"\not") or test.take(r"\NOT"):
            return None if (truth := self._then_else(call, test)) is None else not truth
        if test.take(r"\boolean"):
            truth = self._answer(r"\ifbool", call, test.argument() or [])
        elif test.take(r"\isundefined"):
            truth = self._answer(r"\ifundef", call, test.argument() or [])
        elif test.take(r"\equal"):
            one, other = (self.word(braced(test.argument() or [], call)) for _ in range(2))
            truth = None if "\\" in one + other and "{}" not in (one, other) else one == other
        else:
            truth = self._comparison(self.integer, test)
        return None if test.peek() else truth


def _opens(name: str) -> bool:
    return name.startswith(r"\if") and name != r"\iff" and not _WITH_ARGUMENTS.fullmatch(name)


def _operand(stream: Stream) -> Token | None:
    token = next(stream, None)
    if token and is_word(token.text):
        stream.skip_spaces()
    return token


def _shape(macro: Macro) -> tuple[object, ...]:
    r"""What \ifx compares."""
    body = re.sub(r"(\\[A-Za-z@]+) (?![A-Za-z])", r"\1", spelled(macro.body))
    return body, len(macro.parameters), macro.prefix, macro.is_long
