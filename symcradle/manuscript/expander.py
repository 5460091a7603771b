"""Replace a macro, a conditional or the name of a counter by what it stands for."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import islice

from symcradle.errors import shorten
from symcradle.manuscript.conditionals import UNDEFINED, Conditionals
from symcradle.manuscript.macros import Macro, Meanings
from symcradle.manuscript.numbering import STYLES, Counters
from symcradle.manuscript.tokens import File, Stream, Token, spelled
from symcradle.runtime.limits import limit, require_within

_EXPANDABLE = re.compile(r"\\(?:expandafter|csname|detokenize|the|number|@?(?:" + "|".join(STYLES) + "))")


class Expander:
    """In a package it expands only a ``standard`` macro, or one that starts with a command we follow."""

    def __init__(self, meanings: Meanings, counters: Counters, is_command: Callable[[str], object]) -> None:
        self._meanings, self._counters, self._is_command = meanings, counters, is_command
        self._spent: Counter[tuple[str, int]] = Counter()  # tokens, by the line of the call
        self.conditionals = Conditionals(meanings, counters, self._expand_macro)
        self.standard = File(is_package=True)

    def expand(self, call: Token, stream: Stream) -> bool:
        """The answer is False for a token that stays as it is."""
        return call.text[0] == "\\" and (
            self.conditionals.follow(call, stream) or self._expand_macro(call, stream)
        )

    def _expand_macro(self, call: Token, stream: Stream) -> bool:
        """Replace a macro, with its arguments, by what it stands for."""
        macro = None if call.frozen else self._meanings.get(call.text)
        if macro is None:
            return bool(_EXPANDABLE.fullmatch(call.text)) and self._expand_primitive(call, stream)
        if macro.is_register or (macro.original or "").startswith((r"\if", r"\else", r"\fi", UNDEFINED)):
            return False
        is_ours = macro.body and macro.body[0].file is self.standard
        if call.file.is_package and not (is_ours or any(self._is_command(x.text) for x in macro.body[:1])):
            return False
        line = call.file.name, call.line
        if call.file.doubt and self._spent[line] > limit("macro_tokens") // 2:
            return False  # the conditional that would end a loop is not followed
        if (expansion := macro.called(call, stream)) is None:
            if any(parameter.delimiter for parameter in macro.parameters):
                self._meanings.assign(call.text, None, is_global=True)
            return False
        tokens = list(islice(expansion, limit("macro_tokens")))
        self._spent[line] += len(tokens) + 1
        if self._spent[line] > limit("macro_tokens"):
            what = f"{call.place}: the expansion of {shorten(call.text)}"
            require_within("macro_tokens", self._spent[line], what)
        stream.push(tokens)
        return True

    def _expand_primitive(self, call: Token, stream: Stream) -> bool:
        if call.text == r"\expandafter":
            held, following = stream.take(stream.peek()), stream.take(stream.peek())
            if following and not self.expand(following, stream):
                stream.push(
                    [following._replace(frozen=True) if following.text.startswith(r"\if") else following]
                )
            stream.push([held] if held else [])
        elif call.text == r"\csname":
            name = self.conditionals.name(stream)
            if self.conditionals.is_defined(name) is False:
                self._meanings.assign(name, Macro.alias(call, r"\relax"))
            stream.push([call._replace(text=name, frozen=False)])
        elif call.text == r"\detokenize":
            stream.push([call._replace(text=each) for each in spelled(stream.argument()).replace("\\", "/")])
        elif call.text in (r"\the", r"\number"):
            macro = self._meanings.get(stream.peek())
            if macro and macro.is_register:
                stream.push(call.saying(spelled(macro.body)) if stream.argument() else [])
            return stream.peek() == r"\value" or bool(macro)
        else:
            name = spelled(stream.argument()).removeprefix(r"\c@")
            stream.push(call.saying(self._counters.printed(name, call.text[1:].lstrip("@"))))
        return True

    def expanded(self, tokens: Iterable[Token] | None) -> list[Token]:
        stream, found = Stream(tokens or ()), list[Token]()
        for token in stream:
            if token.text in (r"\noexpand", r"\unexpanded"):
                found += stream.argument() or ()
            elif not self.expand(token, stream):
                found.append(token)
        return found
