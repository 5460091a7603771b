"""Carry out what a manuscript defines, includes and counts, and pass on the tokens that it prints."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import chain, islice

from symcradle.errors import shorten
from symcradle.manuscript.displays import DISPLAY
from symcradle.manuscript.files import Folder
from symcradle.manuscript.macros import Macro, braced, read_command, reader_for
from symcradle.manuscript.numbering import CLASSES, STANDARD, STYLES, WITH_CHAPTERS, Counters
from symcradle.manuscript.tokens import Source, Stream, Token, spelled, tokens_of
from symcradle.runtime.limits import limit, require_within

SECTIONS = (r"\chapter", r"\section", r"\subsection", r"\subsubsection", r"\paragraph")
MISSING = "\\missing file"
_BUILT_IN = r"""
\def\relax{} \def\protect{} \def\xspace{} \def\long{} \def\AtBeginDocument#1{#1}
\def\ExplSyntaxOn{\ifcat} \def\ExplSyntaxOff{\fi} \def\eqalign#1{\begin{aligned}#1\end{aligned}}
""" + "".join(
    rf"\def\{name}{{\begin{{{name}}}}}\def\end{name}{{\end{{{name}}}}}"
    for name in ("equation", "eqnarray", "align", "gather", "multline")
)
_STRUCTURE = re.compile(
    rf"{DISPLAY.pattern}|\\(?:chapter|(?:sub)*section|paragraph|label|tag|nonumber|notag|begin|end|input|\\"
    r"|begin\{(?:document|thebibliography|array|cases|split|aligned)\})"
)
_Action = Callable[["Expansion", Token], Iterable[Token] | None]


class Expansion:
    """An iterable of the printed tokens. It is lazy, so its macros and counters are those of that place."""

    def __init__(self, tex: str, folder: Folder | None) -> None:
        self._folder, self._counters = folder, Counters()
        self._macros: dict[str, Macro | None] = {}  # None for a definition that is not followed
        self._groups: list[dict[str, Macro | None]] = []  # what to restore at the end of each
        self._spent: Counter[tuple[str, int]] = Counter()
        self._is_global = False
        self._stream = Stream(tokens_of(tex, Source(folder.name if folder else "")))
        self._standard = Source(is_package=True)
        self._stream.insert(tokens_of(STANDARD + _BUILT_IN, self._standard))

    def __iter__(self) -> Iterator[Token]:
        for token in self._stream:
            printed: Iterable[Token] = (token,)
            if token.text[0] in "\\{}%":
                if self._expand(token, self._stream):
                    continue
                if action := _action_for(token.text):
                    printed = action(self, token) or ()
            if not token.file.is_package:
                yield from printed

    def number(self, call: Token) -> str:
        """Step the equation counter and print it; after a ? if its format is not followed."""
        self._counters.step("equation")
        text = spelled(self._expanded(call.saying(r"\theequation")))
        text = re.sub(r"\\(?:text[a-z]*|mathrm|rm|mbox)\b|[{} ]", "", text)
        return f"?{self._counters.values['equation']}" if "\\" in text else text

    def start_section(self, call: Token) -> None:
        level, values = SECTIONS.index(call.text), self._counters.values
        if level <= values["secnumdepth"] and (level or not values["outsidemain"]):
            self._counters.step(call.text[1:])
            if level == 0:
                self._stream.push(call.saying(WITH_CHAPTERS))

    def _expand(self, call: Token, stream: Stream) -> bool:
        """Replace a macro or the name of a counter's style, with its arguments, by what it stands for."""
        macro = None if call.frozen else self._macros.get(call.text)
        if macro is None:
            if (style := call.text[1:].lstrip("@")) not in STYLES:
                return False
            name = spelled(stream.argument()).removeprefix(r"\c@")
            stream.push(call.saying(self._counters.printed(name, style)))
            return True
        if call.file.is_package and not any(_action_for(token.text) for token in macro.body[:1]):
            return False
        if (expansion := macro.called(call, stream)) is None:
            if any(parameter.delimiter for parameter in macro.parameters):
                self._macros[call.text] = None
            return False
        tokens, line = list(islice(expansion, limit("macro_tokens"))), (call.file.name, call.line)
        self._spent[line] += len(tokens) + 1
        if self._spent[line] > limit("macro_tokens"):
            what = f"{call.place}: the expansion of {shorten(call.text)}"
            require_within("macro_tokens", self._spent[line], what)
        stream.push(tokens)
        return True

    def _expanded(self, tokens: Iterable[Token] | None) -> list[Token]:
        stream = Stream(tokens or ())
        return [token for token in stream if token.text[0] != "\\" or not self._expand(token, stream)]

    def _word(self) -> str:
        return spelled(self._expanded(self._stream.argument()))

    def _assign(self, name: str, macro: Macro | None, call: Token, is_global: bool = False) -> None:
        """Give a name a meaning. A structure command takes only one that calls its original."""
        is_global, self._is_global = is_global or self._is_global, False
        macro = macro if all(call.file.branches) else None
        if _STRUCTURE.fullmatch(name.replace(r"\end{", r"\begin{")):
            aliases = [self._macros.get(token.text) for token in macro.body] if macro else []
            if not any(
                each and [(t.text, t.frozen) for t in each.body] == [(name, True)] for each in aliases
            ):
                return
        if is_global:
            for group in self._groups:
                group.pop(name, None)
        elif self._groups:
            self._groups[-1].setdefault(name, self._macros.get(name))
        self._macros[name] = macro

    def _name(self) -> tuple[str, bool]:
        """The name that is being defined, and whether it is written out."""
        is_computed = bool(self._stream.take(r"\expandafter"))
        if self._stream.take(r"\csname"):
            return "\\" + spelled(self._stream.until([r"\endcsname"])), False
        return spelled(self._stream.argument()), not is_computed

    def _define(self, call: Token) -> None:
        self._stream.take("*")
        (name, is_written), read = self._name(), reader_for(call.text)
        macro = read(self._stream, call) if read else None
        if macro and call.text in (r"\edef", r"\xdef") and macro.is_plain():
            macro = replace(macro, body=self._expanded(call.saying(spelled(macro.body))))
        is_followed = macro and is_written and (macro.is_plain() or call.file is self._standard)
        if name.startswith("\\") and not (
            call.text[1:].lower().startswith("provide") and self._macros.get(name)
        ):
            self._assign(name, macro if is_followed else None, call, call.text in (r"\gdef", r"\xdef"))

    def _let(self, call: Token) -> None:
        name, is_written = self._name()
        self._stream.take("=")
        target, is_known = (self._stream.take(self._stream.peek()) or call).text, False
        macro = self._macros.get(target, Macro([call._replace(text=target, frozen=True)]))
        if is_written and macro and target not in (r"\relax", r"\undefined"):
            is_known = target in self._macros or target in (r"\iftrue", r"\iffalse") or macro.is_plain()
        self._assign(name, macro if is_known else None, call)

    def _global(self, call: Token) -> None:
        self._is_global = self._stream.peek().endswith(("def", "let", "long", "true", "false"))

    def _define_environment(self, call: Token) -> None:
        self._stream.take("*")
        name, start, end = self._word(), read_command(self._stream, call), self._stream.argument()
        opening = start and replace(start, body=[*call.saying(r"\begingroup"), *start.body])
        closing = Macro([*(end or ()), *call.saying(r"\endgroup")])
        is_followed = opening and opening.is_plain() and closing.is_plain()
        self._assign(rf"\begin{{{name}}}", opening if is_followed else None, call)
        self._assign(rf"\end{{{name}}}", closing if is_followed else None, call)

    def _define_theorem(self, call: Token) -> None:
        if not self._stream.take("*"):
            name, shared, _ = self._word(), spelled(self._stream.optional()), self._stream.argument()
            self._number_within(call, name, spelled(self._stream.optional()))
            opening = call._replace(text=rf"\begin{{{name}}}", frozen=True)
            self._assign(
                opening.text, Macro([*call.saying(rf"\stepcounter{{{shared or name}}}"), opening]), call
            )

    def _number_within(self, call: Token, name: str, parent: str, style: str = r"\arabic") -> None:
        self._counters.resets[parent].add(name)
        prefix = rf"\the{parent}." if parent else ""
        self._assign(rf"\the{name}", Macro(call.saying(f"{prefix}{style}{{{name}}}")), call, True)

    def _count(self, call: Token) -> None:
        is_starred, style = self._stream.take("*"), spelled(self._stream.optional()) or r"\arabic"
        name, counters = self._word(), self._counters
        if call.text.endswith("stepcounter"):
            counters.step(name)
        elif call.text == r"\newcounter":
            counters.resets[spelled(self._stream.optional())].add(name)
            self._number_within(call, name, "")
        elif call.text.endswith("counter"):
            if re.fullmatch("[-+]?[0-9]{1,9}", amount := self._word()):
                counters.values[name] = int(amount) + counters.values[name] * (call.text == r"\addtocounter")
        else:
            parent, is_undone = self._word(), call.text in (r"\counterwithout", r"\@removefromreset")
            (set.discard if is_undone else set.add)(counters.resets[parent], name)
            if not is_starred and "@" not in call.text:
                self._number_within(call, name, "" if is_undone else parent, style)

    def _group(self, call: Token) -> Iterator[Token]:
        if call.text in (r"\begin", r"\end"):
            self._stream.push([call._replace(text=f"{call.text}{{{self._word()}}}")])
            return
        if call.text.startswith(("{", r"\b")):
            self._groups.append({})
        elif self._groups:
            self._macros.update(self._groups.pop())
        if not call.text.endswith(("begingroup", "endgroup")):
            yield call._replace(text={r"\bgroup": "{", r"\egroup": "}"}.get(call.text, call.text))

    def _fraction(self, call: Token) -> list[Token]:
        """Keep together a macro that is a whole argument without braces."""
        arguments: list[Token] = []
        for _ in range(2):
            start = self._stream.peek()
            if start == "[" or (argument := self._stream.argument()) is None:
                break
            arguments += braced(argument, call) if start == "{" or self._macros.get(start) else argument
        self._stream.push(arguments)
        return [call]

    def _define_switch(self, call: Token) -> None:
        name = spelled(self._stream.argument()).removeprefix(r"\if")
        for value in ("true", "false"):
            self._assign(f"\\{name}{value}", Macro(call.saying(rf"\let\if{name}\if{value}")), call)
        self._stream.push(call.saying(rf"\let\if{name}\iffalse"))

    def _branch(self, call: Token) -> Iterator[Token]:
        """Follow a conditional whose value is plain. Any other is printed, with all its branches."""
        branches, stream = call.file.branches, self._stream
        if call.text in (r"\else", r"\fi"):
            if not branches or not branches[-1]:
                yield call
            if branches and (call.text == r"\fi" or (branches[-1] and self._skip_branch() == r"\fi")):
                branches.pop()
        elif call.text in (r"\iftrue", r"\iffalse"):
            if call.text == r"\iftrue" or self._skip_branch() == r"\else":
                branches.append(True)
        else:
            operands = {r"\ifx": 2, r"\ifdefined": 1}.get(call.text, 0)
            for _ in range(operands):
                stream.take(stream.peek())
            if not operands and stream.peek() == "{":
                stream.push([*chain(*stream.arguments()[1:]), *call.saying(r"\fi")])
            branches.append(False)
            yield call

    def _skip_branch(self) -> str:
        depth = 0
        for token in self._stream:
            if depth == 0 and token.text in (r"\else", r"\fi"):
                return token.text
            opens = re.match(r"\\if(?!f$)", token.text) and self._stream.peek() != "{"
            depth += bool(opens) - (token.text == r"\fi")
        return r"\fi"

    def _input(self, call: Token) -> Iterator[Token]:
        if self._stream.peek() == "{":
            name = self._word()
        else:
            name = ""
            for token in self._stream:
                if token.text[0] in " \n\\%{}" and (name or token.text != " "):
                    self._stream.push([token])
                    break
                name += token.text.strip()
        if self._folder and (tokens := self._folder.open(name.strip('"'), call, False)):
            self._stream.insert(tokens)
        else:
            yield from (call._replace(text=MISSING), *braced([call._replace(text=name or "?")], call))

    def _load(self, call: Token) -> None:
        self._stream.optional()
        names = [name.strip() for name in self._word().split(",")]
        if call.text == r"\documentclass":
            self._stream.push(call.saying(CLASSES.get(names[0].rstrip("-0123456789"), "")))
        elif self._folder:
            for tokens in filter(None, [self._folder.open(name, call, True) for name in names][::-1]):
                self._stream.insert(tokens)

    def _comment(self, call: Token) -> list[Token]:
        return [call._replace(text="%" + spelled(self._expanded(call.saying(call.text[1:]))))]


_ACTIONS: dict[str, _Action] = {
    r"[{}]|\\(?:(?:begin|end)(?:group|\{.*)?|[be]group)": Expansion._group,
    "%.*": Expansion._comment,
    r"\\(?:let|LetLtxMacro)": Expansion._let,
    r"\\global": Expansion._global,
    r"\\(?:re)?newenvironment": Expansion._define_environment,
    r"\\newtheorem": Expansion._define_theorem,
    r"\\newif": Expansion._define_switch,
    r"\\(?:(?:set|addto|step|refstep|new)counter|numberwithin|counterwith(?:in|out))": Expansion._count,
    r"\\@(?:addto|removefrom)reset": Expansion._count,
    r"\\(?:input|include|subfile)": Expansion._input,
    r"\\(?:usepackage|RequirePackage|documentclass)": Expansion._load,
    r"\\(?:@?if(?!f$).*|If[A-Z].*|DeclareOption|else|fi)": Expansion._branch,
    r"\\[dtc]?(?:frac|binom)": Expansion._fraction,
}


@lru_cache(maxsize=4096)
def _action_for(text: str) -> _Action | None:
    if reader_for(text):
        return Expansion._define
    return next((action for pattern, action in _ACTIONS.items() if re.fullmatch(pattern, text)), None)
