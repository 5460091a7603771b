"""Carry out what a manuscript defines, includes and counts, and pass on the tokens that it prints."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import lru_cache

from symcradle.manuscript.conditionals import UNDEFINED, UNSURE, doubted
from symcradle.manuscript.displays import DISPLAY, ENTER, LEAVE
from symcradle.manuscript.expander import Expander
from symcradle.manuscript.files import Folder
from symcradle.manuscript.macros import (
    Macro,
    Meanings,
    Parameter,
    braced,
    read_command,
    read_document_command,
    reader_for,
)
from symcradle.manuscript.numbering import CLASSES, STANDARD, WITH_CHAPTERS, Counters
from symcradle.manuscript.tokens import File, Stream, Token, spelled, tokens_of

SECTIONS = (r"\chapter", r"\section", r"\subsection", r"\subsubsection", r"\paragraph")
MISSING = "\\missing file"
_BUILT_IN = r"""
\def\protect{} \def\xspace{} \def\AtBeginDocument#1{#1} \def\empty{} \def\@empty{} \def\space{ }
\def\@gobble#1{} \def\@firstoftwo#1#2{#1} \def\@secondoftwo#1#2{#2} \excludecomment{comment}
\def\ExplSyntaxOn{\ifExplSyntax} \def\ExplSyntaxOff{\fi} \def\eqalign#1{\begin{aligned}#1\end{aligned}}
\def\displaylines#1{\begin{gathered}#1\end{gathered}} \def\cases#1{\begin{cases}#1\end{cases}}
\def\cr{\\}
\def\newboolean#1{\expandafter\newif\csname if#1\endcsname} \def\setboolean#1#2{\csname #1#2\endcsname}
\let\newbool\newboolean \let\setbool\setboolean
\def\booltrue#1{\setbool{#1}{true}} \def\boolfalse#1{\setbool{#1}{false}}
\def\newtoggle#1{\newbool{toggle@#1}} \def\settoggle#1{\setbool{toggle@#1}}
\def\toggletrue#1{\settoggle{#1}{true}} \def\togglefalse#1{\settoggle{#1}{false}}
""" + "".join(
    rf"\def\{name}{{\begin{{{name}}}}}\def\end{name}{{\end{{{name}}}}}"
    for name in ("equation", "eqnarray", "align", "gather", "multline")
)
_STRUCTURE = re.compile(
    rf"{DISPLAY.pattern}|\\(?:chapter|(?:sub)*section|paragraph|label|tag|nonumber|notag|begin|end|input|\\"
    r"|item|begin\{(?:document|thebibliography|array|cases|split|aligned)\})"
)
_HIDING = re.compile(r"\\(?:setbox|s(?:ave)?box|begin\{lrbox\}|lrbox|catcode|.*gobble.*|.*verbatim.*)")
_Action = Callable[["Expansion", Token], Iterable[Token] | None]


class Expansion:
    """An iterable of the printed tokens. It is lazy, so its macros and counters are those of that place."""

    def __init__(self, tex: str, folder: Folder | None) -> None:
        self._folder, self._counters, self._meanings = folder, Counters(), Meanings()
        self._expander = Expander(self._meanings, self._counters, _action_for)
        self._conditionals = self._expander.conditionals
        self._prefixes: set[str] = set()
        self._included: list[str] | None = None
        self.titles = {"proof": "Proof"}  # the headings that environments print
        self._stream = Stream(tokens_of(tex, File(folder.name, folder.path) if folder else File()))
        self._stream.insert(tokens_of(STANDARD + _BUILT_IN, self._expander.standard))

    def __iter__(self) -> Iterator[Token]:
        for token in self._stream:
            printed: Iterable[Token] = (token,)
            if token.text[0] in "\\{}%":
                if self._expander.expand(token, self._stream):
                    continue
                macro = None if token.frozen else self._meanings.get(token.text)
                if (
                    action := Expansion._set_register
                    if macro and macro.is_register
                    else _action_for(token.text)
                ):
                    printed = action(self, token) or ()
                elif macro is None and not token.frozen and token.text in self._meanings:
                    self._doubt_arguments(token)
            if not token.file.is_package:
                doubt = token.file.doubt
                yield from (each._replace(doubt=doubt) for each in printed) if doubt else printed

    def set_mode(self, in_mathematics: bool) -> None:
        """A formula is a group."""
        self._conditionals.in_mathematics = in_mathematics
        (self._meanings.open_group if in_mathematics else self._meanings.close_group)()

    def number(self, call: Token) -> str:
        """Step the equation counter and print it; after a ? if it or its format is not followed."""
        self._counters.step("equation", not call.doubt)
        text = spelled(self._expander.expanded(call.saying(r"\theequation")))
        text = re.sub(r"\\(?:text[a-z]*|mathrm|rm|mbox|relax)\b|[{} ]", "", text)
        if "\\" in text:
            return f"?{self._counters.values['equation']}"
        return "?" + text.replace("?", "") if "?" in text else text

    def start_section(self, call: Token) -> None:
        level, values = SECTIONS.index(call.text), self._counters.values
        if level <= values["secnumdepth"] and (level or not values["outsidemain"]):
            self._counters.step(call.text[1:], not call.doubt)
            if level == 0:
                self._stream.push(call.saying(WITH_CHAPTERS))

    def _word(self) -> str:
        return spelled(self._expander.expanded(self._stream.argument()))

    def _doubt_arguments(self, call: Token) -> None:
        """A macro that is not followed may print its arguments, or not."""
        arguments: list[Token] = []
        while not self._conditionals.in_mathematics and self._stream.peek() == "{":
            if (argument := self._stream.argument()) is None:
                break
            arguments += braced(argument, call)
        if arguments:
            self._stream.push(doubted(call, arguments))

    # Definitions

    def _assign(self, name: str, macro: Macro | None, call: Token, is_global: bool = False) -> None:
        """Give a name a meaning. A structure command takes only one that calls its original."""
        is_global, self._prefixes = is_global or r"\global" in self._prefixes, set()
        if call.file.doubt:
            is_switch = macro and (macro.original or "").startswith(r"\if")
            macro = Macro.alias(call, UNSURE) if is_switch else None
        if _STRUCTURE.fullmatch(name.replace(r"\end{", r"\begin{")):
            aliases = [self._meanings.get(token.text) for token in macro.body] if macro else []
            if not any(each and each.original == name for each in aliases):
                return
        self._meanings.assign(name, macro, is_global)

    def _define(self, call: Token) -> None:
        is_starred = self._stream.take("*")
        name, read = spelled(self._stream.argument()), reader_for(call.text)
        macro = read(self._stream, call) if read else None
        if macro and call.text in (r"\edef", r"\xdef") and macro.is_plain():
            macro = replace(macro, body=self._expander.expanded(call.saying(spelled(macro.body))))
        if macro and (r"\long" in self._prefixes or (call.text.endswith("command") and not is_starred)):
            macro = replace(macro, is_long=True)
        is_followed = macro and (macro.is_plain() or call.file is self._expander.standard)
        old = self._meanings.get(name)
        is_kept = old and old.original not in (r"\relax", UNDEFINED) and old.body[:1] != []
        if name.startswith("\\") and not (call.text[1:].lower().startswith("provide") and is_kept):
            self._assign(name, macro if is_followed else None, call, call.text in (r"\gdef", r"\xdef"))

    def _let(self, call: Token) -> None:
        name = spelled(self._stream.argument())
        self._stream.take("=")
        target = (self._stream.take(self._stream.peek()) or call).text
        macro = self._meanings.get(target) if target in self._meanings else Macro.alias(call, target)
        if macro and macro.original and self._conditionals.is_defined(target) is False:
            macro = Macro.alias(call, UNDEFINED)
        if target == r"\comment" and target not in self._meanings:
            self._assign(rf"\begin{{{name[1:]}}}", Macro(call.saying(rf"\skipto{{{name[1:]}}}")), call)
        is_switch = macro and (macro.original or "").startswith(r"\if")
        self._assign(name, macro if macro and (is_switch or macro.is_plain()) else None, call)

    def _prefix(self, call: Token) -> None:
        if call.text != r"\relax" and self._stream.peek().endswith(("def", "let", "long", "true", "false")):
            self._prefixes.add(call.text)

    def _define_switch(self, call: Token) -> None:
        name = spelled(self._stream.argument()).removeprefix(r"\if")
        switch = call._replace(text=rf"\if{name}", frozen=False)
        for value in ("true", "false"):
            setting = Macro([*call.saying(r"\let"), switch, *call.saying(rf"\if{value}")])
            self._meanings.assign(f"\\{name}{value}", setting)
        self._assign(switch.text, Macro.alias(call, r"\iffalse"), call)

    def _set_register(self, call: Token) -> None:
        r"""\newcount, \chardef, and \name = 1. After any other change its value is not known."""
        name, value = call.text, "?"
        if name in (r"\newcount", r"\advance", r"\multiply", r"\divide"):
            name, value = spelled(self._stream.argument()), "0" if name == r"\newcount" else "?"
        else:
            name = spelled(self._stream.argument()) if name == r"\chardef" else name
            self._stream.take("=")
            value = str(self._conditionals.integer(self._stream)).replace("None", "?")
        self._assign(name, Macro(call.saying(value), is_register=True), call)

    def _define_environment(self, call: Token) -> None:
        self._stream.take("*")
        name = self._word()
        start = (read_document_command if "Document" in call.text else read_command)(self._stream, call)
        begin, end = rf"\begin{{{name}}}", rf"\end{{{name}}}"
        if start and call.text.endswith("Environ"):  # its text is an argument, called \BODY
            body = call.saying(re.sub(r"\\BODY\b", f"#{len(start.parameters) + 1}", spelled(start.body)))
            parameters = (*start.parameters, Parameter(delimiter=(end,)))
            start, closing = Macro([*body, *call.saying(rf"{LEAVE}\endgroup")], parameters), []
        else:
            closing = self._stream.argument() or []
        texts = [token.text for token in (*(start.body if start else ()), *closing)]
        if r"\comment" in texts:
            self._assign(begin, Macro(call.saying(rf"\skipto{{{name}}}")), call)
            return
        if call.file.doubt or not (start and start.is_plain() and Macro(closing).is_plain()):
            may_hide = call.file.doubt or not start or any(map(_HIDING.fullmatch, texts))
            *opening, last = doubted(call._replace(text=begin), [])
            start, closing = (Macro(opening), [last]) if may_hide else (Macro([]), [])
        opening = [*call.saying(rf"\begingroup{ENTER}{{{name}}}"), *start.body]
        if not _STRUCTURE.fullmatch(begin):
            self._meanings.assign(begin, replace(start, body=opening))
            self._meanings.assign(end, Macro([*closing, *call.saying(rf"{LEAVE}\endgroup")]))

    def _define_comment(self, call: Token) -> None:
        """An environment of the package comment, or a verbatim one."""
        name, begin = self._word(), call.text in (r"\includecomment", r"\specialcomment", r"\includeversion")
        if not call.text.endswith(("ecomment", "version")):
            self._stream.arguments()
        *opening, last = doubted(call._replace(text=rf"\begin{{{name}}}"), [])
        if not call.file.doubt:
            opening = [] if begin else call.saying(rf"\skipto{{{name}}}")
        self._meanings.assign(rf"\begin{{{name}}}", Macro(opening))
        self._meanings.assign(rf"\end{{{name}}}", Macro([last] if call.file.doubt else []))

    def _skip_environment(self, call: Token) -> None:
        end = rf"\end{{{self._word()}}}"
        next((token for token in self._stream if token.text == end), None)

    def _define_theorem(self, call: Token) -> None:
        is_starred = self._stream.take("*")
        name, shared, title = self._word(), spelled(self._stream.optional()), self._word()
        self.titles[name] = re.sub(r"\\[A-Za-z]+|[{}]", "", title).strip() or name
        opening, closing = (Macro.alias(call, rf"\{side}{{{name}}}") for side in ("begin", "end"))
        step = [] if is_starred else call.saying(rf"\stepcounter{{{shared or name}}}")
        if not is_starred:
            self._number_within(call, name, spelled(self._stream.optional()))
        self._assign(opening.body[0].text, Macro([*step, *opening.body]), call)
        self._assign(closing.body[0].text, closing, call)

    # Counters, groups and files

    def _number_within(self, call: Token, name: str, parent: str, style: str = r"\arabic") -> None:
        self._counters.resets[parent].add(name)
        prefix = rf"\the{parent}." if parent else ""
        self._assign(rf"\the{name}", Macro(call.saying(f"{prefix}{style}{{{name}}}")), call, True)

    def _count(self, call: Token) -> None:
        is_starred, style = self._stream.take("*"), spelled(self._stream.optional()) or r"\arabic"
        name, counters = self._word(), self._counters
        if call.text.endswith("stepcounter"):
            counters.step(name, not call.file.doubt)
        elif call.text == r"\newcounter":
            counters.resets[spelled(self._stream.optional())].add(name)
            self._number_within(call, name, "")
        elif call.text.endswith("counter"):
            amount, is_added = self._word(), call.text == r"\addtocounter"
            is_sure = not (call.file.doubt or "?" in amount or (is_added and name in counters.unsure))
            found = re.fullmatch(r"\??([-+]?[0-9]{1,9})", amount)
            value = int(found[1]) + (counters.values[name] if is_added else 0) if found else None
            counters.assign(name, value, is_sure)
        else:
            parent, is_undone = self._word(), call.text in (r"\counterwithout", r"\@removefromreset")
            (set.discard if is_undone else set.add)(counters.resets[parent], name)
            if not is_starred and "@" not in call.text:
                self._number_within(call, name, "" if is_undone else parent, style)

    def _group(self, call: Token) -> Iterator[Token]:
        if call.text in (r"\begin", r"\end"):
            self._stream.push([call._replace(text=f"{call.text}{{{self._word()}}}")])
            return
        if call.text == r"\end{document}" and call.file.doubt:
            self._end_input(call)
            return
        if call.text.startswith(("{", r"\b")):
            self._meanings.open_group()
        else:
            self._meanings.close_group()
        if not call.text.endswith(("begingroup", "endgroup")):
            yield call._replace(text={r"\bgroup": "{", r"\egroup": "}"}.get(call.text, call.text))

    def _fraction(self, call: Token) -> list[Token]:
        """Keep together a macro that is a whole argument without braces."""
        arguments: list[Token] = []
        for _ in range(2):
            start = self._stream.peek()
            if start == "[" or (argument := self._stream.argument()) is None:
                break
            arguments += braced(argument, call) if start == "{" or self._meanings.get(start) else argument
        self._stream.push(arguments)
        return [call]

    def _end_input(self, call: Token) -> None:
        """TeX reads on to the end of the line."""
        if call.file.doubt:
            call.file.rest_doubt = f"we cannot tell whether the text ends on line {call.line}"
        else:
            call.file.last_line = call.line

    def _box(self, call: Token) -> list[Token]:
        if "box" in call.text and self._stream.peek() != "{":
            self._stream.argument()
        self._doubt_arguments(call)
        return [call]

    def _include_only(self, call: Token) -> None:
        self._included = [name.strip() for name in self._word().split(",")]

    def _input(self, call: Token) -> Iterator[Token]:
        folder = ""
        if call.text.endswith(("import", "from")):
            self._stream.take("*")
            folder = self._word() or "."
        if self._stream.peek() == "{":
            name = self._word()
        else:
            name = ""
            for token in self._stream:
                if token.text[0] in " \n\\%{}" and (name or token.text != " "):
                    self._stream.push([token])
                    break
                name += token.text.strip()
        if call.text == r"\include" and self._included is not None and name not in self._included:
            self._counters.unsure |= {"equation", "section", "chapter"}
        elif self._folder and (tokens := self._folder.open(name.strip('"'), call, False, folder)):
            self._stream.insert(tokens)
        else:
            yield from (call._replace(text=MISSING), *braced([call._replace(text=name or "?")], call))

    def _load(self, call: Token) -> None:
        self._stream.optional()
        names = [name.strip() for name in self._word().split(",")]
        if call.text == r"\documentclass":
            self._stream.push(call.saying(CLASSES.get(names[0].rstrip("-0123456789"), "")))
        for name in reversed(names):
            is_own = self._folder and call.text != r"\documentclass"
            if self._folder and is_own and (tokens := self._folder.open(name, call, True)):
                self._stream.insert(tokens)
            else:
                self._conditionals.packages.add(name)

    def _comment(self, call: Token) -> list[Token]:
        return [call._replace(text="%" + spelled(self._expander.expanded(call.saying(call.text[1:]))))]


_ACTIONS: dict[str, _Action] = {
    r"[{}]|\\(?:(?:begin|end)(?:group|\{.*)?|[be]group)": Expansion._group,
    "%.*": Expansion._comment,
    r"\\(?:let|LetLtxMacro)": Expansion._let,
    r"\\(?:global|long|relax)": Expansion._prefix,
    r"\\(?:(?:re)?newenvironment|\w+DocumentEnvironment|(?:New|Renew)Environ)": Expansion._define_environment,
    r"\\(?:(?:in|ex)clude(?:comment|version)|specialcomment)": Expansion._define_comment,
    r"\\(?:lstnewenvironment|DefineVerbatimEnvironment)": Expansion._define_comment,
    r"\\skipto": Expansion._skip_environment,
    r"\\(?:newcount|chardef|advance|multiply|divide)": Expansion._set_register,
    r"\\endinput": Expansion._end_input,
    r"\\includeonly": Expansion._include_only,
    r"\\newtheorem": Expansion._define_theorem,
    r"\\newif": Expansion._define_switch,
    r"\\(?:(?:set|addto|step|refstep|new)counter|numberwithin|counterwith(?:in|out))": Expansion._count,
    r"\\@(?:addto|removefrom)reset": Expansion._count,
    r"\\(?:input|include|subfile|(?:sub)?(?:import|inputfrom|includefrom))": Expansion._input,
    r"\\(?:usepackage|RequirePackage|documentclass)": Expansion._load,
    r"\\(?:s(?:ave)?box|[hv]?phantom)": Expansion._box,
    r"\\[dtc]?(?:frac|binom)": Expansion._fraction,
}


@lru_cache(maxsize=4096)
def _action_for(text: str) -> _Action | None:
    if reader_for(text):
        return Expansion._define
    return next((action for pattern, action in _ACTIONS.items() if re.fullmatch(pattern, text)), None)
