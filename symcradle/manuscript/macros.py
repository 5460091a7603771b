"""Read the definition of a macro, and put arguments into it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from symcradle.manuscript.tokens import Stream, Token, spelled

_PROGRAMMING = re.compile(
    r"\\(?:(?:cat|math|lc|uc)code|futurelet|string|afterassignment|aftergroup|char|numexpr|loop|foreach"
    r"|setbox|mathchoice|mathpalette|If[A-Z].*"
    r"|(?!@(?:addtoreset|arabic|[aA]lph|[rR]oman|empty|gobble|(?:first|second)oftwo|ifundefined|undefined"
    r"|temp[a-d])?$|c@|if@).*@.*)"
)


@dataclass(frozen=True)
class Parameter:
    """Optional if it has a default; delimited if it has a delimiter."""

    default: list[Token] | None = None
    delimiter: tuple[str, ...] = ()

    def read(self, stream: Stream) -> list[Token] | None:
        if self.default is None:
            return stream.until(self.delimiter) if self.delimiter else stream.argument()
        given = stream.optional()
        return self.default if given is None else given


@dataclass(frozen=True)
class Macro:
    """A replacement text, its parameters, and the tokens that must come before them."""

    body: list[Token]
    parameters: tuple[Parameter, ...] = ()
    prefix: tuple[str, ...] = ()
    may_have_star: bool = False
    is_long: bool = False
    is_register: bool = False  # its body is its value

    @staticmethod
    def alias(call: Token, name: str) -> "Macro":
        """What stands for the meaning that LaTeX gives a name."""
        return Macro([call._replace(text=name, frozen=True)])

    @property
    def original(self) -> str | None:
        """The name of which it is an alias."""
        return self.body[0].text if len(self.body) == 1 and self.body[0].frozen else None

    def is_plain(self) -> bool:
        """Whether it does nothing but what we follow."""
        return not any(_PROGRAMMING.fullmatch(token.text) for token in self.body)

    def called(self, call: Token, stream: Stream) -> Iterator[Token] | None:
        """The expansion, or None if the arguments are not there."""
        if self.parameters:
            stream.skip_spaces()
        if self.may_have_star:
            stream.take("*")
        if not all(stream.take(text) for text in self.prefix):
            return None
        arguments: dict[str, list[Token]] = {}
        for place, parameter in enumerate(self.parameters, 1):
            if (argument := parameter.read(stream)) is None:
                stream.push([token for each in arguments.values() for token in braced(each, call)])
                return None
            is_default = argument is parameter.default
            arguments[str(place)] = call.saying(spelled(argument)) if is_default else argument
        return self._filled(call, arguments)

    def _filled(self, call: Token, arguments: dict[str, list[Token]]) -> Iterator[Token]:
        body = iter(self.body)
        for token in body:
            if token.text == "#" and (token := next(body, token)).text in arguments:
                yield from arguments[token.text]
            else:
                yield Token(token.text, call.file, call.line, call.column, token.frozen)


class Meanings:
    """The macros in force, each until its group ends. None stands for a definition that is not followed."""

    def __init__(self) -> None:
        self._macros: dict[str, Macro | None] = {}
        self._groups: list[dict[str, tuple[Macro | None] | None]] = []  # what to restore at the end of each

    def __contains__(self, name: str) -> bool:
        return name in self._macros

    def get(self, name: str) -> Macro | None:
        return self._macros.get(name)

    def primitive(self, token: Token) -> str:
        r"""The command of LaTeX's that a token is, or was \let to; nothing if it is any other macro."""
        if token.frozen or token.text not in self._macros:
            return token.text
        macro = self._macros[token.text]
        return (macro and macro.original) or ""

    def assign(self, name: str, macro: Macro | None, is_global: bool = False) -> None:
        if is_global:
            for group in self._groups:
                group.pop(name, None)
        elif self._groups:
            self._groups[-1].setdefault(name, (self._macros[name],) if name in self._macros else None)
        self._macros[name] = macro

    def open_group(self) -> None:
        self._groups.append({})

    def close_group(self) -> None:
        for name, saved in self._groups.pop().items() if self._groups else ():
            if saved:
                self._macros[name] = saved[0]
            else:
                del self._macros[name]


def braced(tokens: list[Token], call: Token) -> list[Token]:
    return [*call.saying("{"), *tokens, *call.saying("}")]


def _macro(body: list[Token] | None, parameters: list[Parameter] | None) -> Macro | None:
    return None if body is None or parameters is None else Macro(body, tuple(parameters))


def read_command(stream: Stream, call: Token) -> Macro | None:
    r"""What follows the name in \newcommand."""
    count, default = spelled(stream.optional()) or "0", stream.optional()
    parameters = None
    if re.fullmatch("[0-9]", count):
        parameters = [Parameter(None if place else default) for place in range(int(count))]
    return _macro(stream.argument(), parameters)


def _read_def(stream: Stream, call: Token) -> Macro | None:
    parts: list[list[str]] = [[]]
    last = call.text
    for token in stream:
        if token.text in ("{", "}"):
            stream.push([token])
            break
        if token.text == "#":
            parts.append([])
        elif token.text != " " or not re.fullmatch(r"\\[A-Za-z@]+", last):
            parts[-1].append(token.text)
        last = token.text
    body = stream.argument()
    if body is None or any(part[:1] != [str(place)] for place, part in enumerate(parts[1:], 1)):
        return None
    return Macro(body, tuple(Parameter(delimiter=tuple(part[1:])) for part in parts[1:]), tuple(parts[0]))


def read_document_command(stream: Stream, call: Token) -> Macro | None:
    letters, body = Stream(stream.argument() or ()), stream.argument()
    parameters = []
    for letter in letters:
        if letter.text in ("m", "O"):
            parameters.append(Parameter(letters.argument() if letter.text == "O" else None))
        elif letter.text not in (" ", "+"):
            return None
    return _macro(body, parameters)


def _read_operator(stream: Stream, call: Token) -> Macro | None:
    return Macro([*call.saying(r"\operatorname"), *braced(stream.argument() or [], call)])


def _read_delimiters(stream: Stream, call: Token) -> Macro | None:
    left, right = (spelled(stream.argument()) or "." for _ in range(2))
    body = call.saying(rf"\left{left}#2\right{right}")
    return Macro(body, (Parameter(default=[]), Parameter()), may_have_star=True)


def _skip(stream: Stream, call: Token) -> None:
    stream.arguments()


_READERS: dict[str, Callable[[Stream, Token], Macro | None]] = {
    "(?:new|renew|provide)(?:command|robustcmd)|DeclareRobustCommand": read_command,
    "[gex]?def": _read_def,
    "(?:New|Renew|Provide|Declare)(?:Expandable)?DocumentCommand": read_document_command,
    "DeclareMathOperator": _read_operator,
    "DeclarePairedDelimiter": _read_delimiters,
    r"(?:re)?newcommandx|DeclarePairedDelimiterX\w*|DeclareMathSymbol|mathchardef|g@addto@macro"
    r"|g?(?:app|pre)to(?:cmd)?|patchcmd": _skip,
}


def reader_for(command: str) -> Callable[[Stream, Token], Macro | None] | None:
    """If the command defines a macro, the function that reads what follows the macro's name."""
    return next((read for names, read in _READERS.items() if re.fullmatch(rf"\\(?:{names})", command)), None)
