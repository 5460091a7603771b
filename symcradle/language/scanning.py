"""Cut text into tokens, so that the plain and the LaTeX spelling of one thing become the same token."""

import re
import unicodedata
from collections.abc import Iterator

from lark import Token

from symcradle.errors import shorten
from symcradle.language import vocabulary as known
from symcradle.language.source import Refusal, Source

_BRACED = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_LETTER = r"\\[A-Za-z]+|[^\W\d_]"
_GREEK = "|".join(known.GREEK.values())
_ACCENTS = "|".join(name for name in known.ACCENTS if name.isascii())
_SUPERSCRIPTS, _SUBSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿⁱ", "₀₁₂₃₄₅₆₇₈₉₊₋ₙᵢⱼₖₛ"
_COUNT = r"\s*_\s*(?:\{\s*[0-9]{1,2}\s*\}|[0-9])"
_F = (
    r"\s*(?:F|\{F\}|\\(?:mathrm|operatorname|text)\s*\{\s*F\s*\}|\{\\rm F\}"
    r"|\\(?:var)?[pP]hi|phi|[φϕ]|(?P<other>W|\\psi))"
)
_LABEL = (
    r"\*(?!\*)|\\(?:ast|star|dagger)(?![A-Za-z])|(?<=_)[-+]|[-+](?=\s*[_(=])"
    r"|\(?\\(?:mathrm|text[a-z]*|mbox|operatorname)\s*\{\s*\(?[A-Za-z]+\)?\s*\}\)?"
)
_PATTERNS = {
    "series": rf"(?:\{{\s*\}}|~|(?<![\w}})\]!']))(?:{_COUNT}|\{{{_COUNT}\}}){_F}{_COUNT}"
    r"|(?<![\w.^])[0-9](?:F|_?phi_?|[φϕ])[0-9](?=\s*[(\[])|[₀-₉]+[Fφϕ][₀-₉]+",
    "any_series": rf"(?:\{{\s*\}}|(?<![\w}})\]]))\s*_\s*(?:\w|{_BRACED}){_F.replace('?P<other>', '?:')}\s*_",
    "blank": r"[\s\u200b\ufeff]+",
    "number": r"(?:[0-9]+(?:\.[0-9]+|\.(?=[*/)]|[eE][-+]?[0-9]))?|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?",
    "word": r"[A-Za-z]+",
    "unseen": rf"\\hspace\*?\s*{_BRACED}|%.*\n(?=\s*\S)",
    "defining": r"\\(?:overset|stackrel)\s*\{(?:\\[a-z]+|[\s{}.])*(?:[dD]ef|\\triangle|\\Delta)[\s{}.]*\}"
    r"\s*(?:=|\{\s*=\s*\})",
    "set": r"(?:\\in|∈)\s*(?:\\(?:mathbb|mathbf|mathds|Bbb)"
    r"\s*\{?\s*(?P<numbers>[NZQRC])(?:(?<=\{.)\})?"
    r"|(?P<unicode>[ℕℤℚℝℂ]))"
    r"(?P<part>\s*[_^]\s*(?:[0+*]|\{\s*(?:[+*]|(?:\\geq?(?:slant)?|>)?\s*0|\\geq?\s*1)\s*\})"
    r"|\s*\\(?:cup|setminus|backslash)\s*\\\{\s*0\s*\\\})?",
    "arrow": rf"(?:->|→|\\(?:to|(?:long)?rightarrow)(?![A-Za-z]))(?=(?:[^{{}}]|{_BRACED}){{1,40}}?"
    r"(?P<above_or_below>\^?\s*[-+]|\^\s*\{\s*[-+]\s*\})\s*\})",
    "at": r"(?:\\(?:right|[bB]igg?r)\s*)?(?:\||\\vert)\s*_(?=\s*\{\s*\\?[A-Za-z]+\s*=)",
    "upright": r"\\(?:mathrm|text[a-z]*|operatorname)\s*\{\s*(?P<constant>[dei])\s*\}"
    r"|\{\\rm\s+(?P<old_constant>[dei])\s*\}",
    "primes": r"'+|\^\s*(?:\\prime(?![A-Za-z])|\{(?:\s*\\prime)+\s*\})|(?:\\prime\s*)+\}",
    "real_line": r"(?<=\\int)\s*_\s*(?:\{\s*\\mathbb\s*(?:R|\{R\})\s*\}|\\mathbb\s*(?:R|\{R\}))",
    "label": rf"(?P<script_sign>[_^])\s*(?:(?P<braced_label>\{{\s*)?(?P<said>{_LABEL})(?(braced_label)\s*\}})"
    r"|\{\s*(?:(?P<signed>[-+])|\\rm\s+(?P<roman>[A-Za-z]+)|(?P<bare_word>[A-Za-z]{2,}))\s*\})",
    "line": r"\\underline|(?<=\^\{)\\overline(?=\s*(?:\w|\{[^{}]*\})\s*\})",
    "mark": r"\\\\\*?(?:\[\s*-?[0-9.]+\s*(?:pt|ex|em|mm|cm)\s*\])?"
    r"|\\(?:left|right|middle)\s*(?:\||\\vert\b)|\\[bB]igg?[lr]\s*\|"
    r"|->|\*\*|!\s*!|\\not\s*=|[<>=]=|:\s*=|=:|\.\.\.?",
    "cases": r"\\(?:\{|lbrace)\s*\\begin\s*\{(?:(?P<grid>array)\}\s*(?:\[[tbc]\]\s*)?"
    r"\{(?:[lcr\s]|@\{[^{}]*\})+\}|(?P<rows>matrix|aligned)\})",
    "genfrac": r"\\genfrac\s*(?P<fences>\{\s*\(?\s*\}\s*\{\s*\)?\s*\}|\(\)|\{\s*\[\s*\}\s*\{\s*\]\s*\}|\[\]"
    r"|(?:\{?\s*\\(?:[{}]|[lr]brace)\s*\}?\s*){2})"
    r"\s*\{(?P<rule>[^{}]*)\}\s*(?:\{\s*[0-3]?\s*\}|[0-3])",
    "environment": r"\\(?P<side>begin|end)\s*\{(?P<title>[A-Za-z]+)\*?\}"
    r"(?:(?<=ed\})\[[tbc]\]|(?<=array\})\s*(?:\[[tbc]\]\s*)?\{(?:[lcr|\s]|@\{[^{}]*\})+\}|(?:(?<=at\})|(?<=at\*\}))\{[0-9]\})?",
    "text": r"\\(?P<font>text|textrm|textit|textup|textnormal|[mh]box|qq\*?|mathrm|operatorname)\s*\{"
    r"|\{\\rm(?![A-Za-z])",
    "italic": r"\\mathit\s*\{(?P<name>[A-Za-z]{2,})\}",
    "accent": rf"\\(?P<over>{_ACCENTS})(?![A-Za-z])\s*(?:\{{\s*(?P<braced>{_GREEK}|{_LETTER})\s*"
    rf"(?=(?P<scripts>(?:[_^](?:\w|\\[A-Za-z]+|{_BRACED}))*\s*)\}})|(?P<bare>{_LETTER}))",
    "script": f"[{_SUPERSCRIPTS}]+|[{_SUBSCRIPTS}]+",
    "command": r"\\(?:[A-Za-z]+|.)",
    "character": r"(?s:.)",
}
_TOKEN = re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in _PATTERNS.items()))
_IDENTIFIER = re.compile(r"[A-Za-z][A-Za-z0-9]*(?:_[A-Za-z0-9]+)*")
_BRACKET = re.compile(r"\s*(?:\\qty\s*)?\(")
_INDEXED = re.compile(rf"\s*(?:\^(?:\w|{_BRACED}))?[_{_SUBSCRIPTS}]")
_PROPERTY = re.compile(
    r"(?:(?:is|are)\s+(?:an?\s+)?)?(?P<words>odd|even|(?:(?:positive|non-?negative)\s+)?(?:integer|real)"
    r"|positive|non-?negative|non-?zero|arbitrary)(?:s|\s+integers?|\s+numbers?)?\b"
)
_WORD = re.compile(r"[A-Za-z]+|.", re.DOTALL)
_TEXT_END = re.compile(r"(?:[^{}]|" + _BRACED + r")*(?=\})")
_POWER = re.compile(r"(?:[2-9]|[1-9][0-9]+)\s*\^")
_SUFFIX = re.compile(r"[0-9]+(?![0-9]|\.[0-9]|F[0-9])|'+")


def scan(source: Source) -> Iterator[Token]:
    """The tokens of a text, with the gaps between them."""
    return _Scanner(source).tokens()


class _Scanner:
    """One method for each of ``_PATTERNS``. A method may move ``end`` to take more or less than its match."""

    def __init__(self, source: Source) -> None:
        self.source, self.text = source, source.printed
        self.start = self.end = 0
        self.dropped: set[int] = set()  # closing braces that belong to \text or \tilde
        self.prose_until = 0
        self.last = ""  # the terminal of the last token that is no gap
        self.digits_wanted = 0  # \frac12 has two arguments

    def tokens(self) -> Iterator[Token]:
        while match := _TOKEN.match(self.text, self.end):
            self.start, self.end = match.span()
            if self.start not in self.dropped:
                for token in getattr(self, f"_{match.lastgroup}")(match):
                    if token.type in ("FRACTION", "BINOMIAL", "STACK"):
                        self.digits_wanted = 2
                    elif token.type.isupper():
                        self.digits_wanted = max(self.digits_wanted - 1, 0) * (
                            token.type in ("NUMBER", "NAME")
                        )
                    self.last = token.type if token.type.isupper() else self.last
                    yield token

    def token(self, terminal: str, value: str) -> Token:
        return Token(terminal, value, self.start, end_pos=self.end)

    def refuse(self, reason: str) -> Refusal:
        typed = self.text[self.start : self.end]
        shown = shorten(typed, 30) if typed.isprintable() else f"U+{ord(typed[0]):04X}"
        return Refusal(self.start, f"{shown} {reason}")

    def _blank(self, match: re.Match[str]) -> list[Token]:
        return [self.token("row", "")] if "\n" in match[0] and not self.source.is_latex else []

    def _unseen(self, match: re.Match[str]) -> list[Token]:
        if match[0].startswith("%") and not self.source.is_latex:
            self.end = self.start + 1
            raise self.refuse(known.HINTS["%"])
        return [self.token("wide", "")] if match[0].startswith(r"\hspace") else []

    def _cases(self, match: re.Match[str]) -> list[Token]:
        return [self.token("CASES", match["grid"] or match["rows"])]

    def _defining(self, match: re.Match[str]) -> list[Token]:
        return [self.token("RELATION", ":=")]

    def _arrow(self, match: re.Match[str]) -> list[Token]:
        """The + of x -> 0^+ goes with the arrow."""
        self.dropped.update(range(*match.span("above_or_below")))
        return [self.token("RELATION", "->" + match["above_or_below"].strip("^{ }"))]

    def _at(self, match: re.Match[str]) -> list[Token]:
        return [self.token("AT", "|")]

    def _upright(self, match: re.Match[str]) -> list[Token]:
        return [self.token("NAME", match["constant"] or match["old_constant"])]

    def _primes(self, match: re.Match[str]) -> list[Token]:
        count = match[0].count("'") + match[0].count("prime")
        closer = [self.token("_RBRACE", "{")] if match[0][0] == "\\" else []  # as in ^{(a)\prime}
        return [*closer, self.token("LABEL", "'" * count)]

    def _real_line(self, match: re.Match[str]) -> list[Token]:
        return [self.token(*known.MARKS[each]) for each in "_{-∞}^∞"]

    def _number(self, match: re.Match[str]) -> list[Token]:
        if self.digits_wanted and len(match[0]) <= self.digits_wanted and match[0].isdigit():
            self.end = self.start + 1
        elif match[0] == "0" and self.text[self.end : self.end + 1].isalpha() and self.source.is_value:
            raise self.refuse("runs into a letter; numbers are written in base ten")
        elif "e" in match[0].lower() and (self.source.is_latex or self.may_hold_e(match[0])):
            digits, exponent = re.split("[eE]", match[0])
            raise self.refuse(
                f"is ambiguous; write {digits}*10^({exponent}) for a power of ten, or {digits}*e"
            )
        return [self.token("NUMBER", self.text[self.start : self.end].replace("\N{MINUS SIGN}", "-"))]

    def may_hold_e(self, number: str) -> bool:
        """2e-1 may be 2*e - 1. Nobody writes that for 1e-3 or 1.5e-3, unless e is a letter elsewhere."""
        digits, exponent = re.split("[eE]", number)
        if self.source.is_value or exponent[0].isdigit():
            return False
        return (digits.isdigit() and digits != "1") or bool(
            re.search(r"(?<![A-Za-z])[eE](?![A-Za-z]|[-+−]?[0-9])", self.text)
        )

    def _series(self, match: re.Match[str]) -> list[Token]:
        if match["other"]:
            raise self.refuse(r"is not read; write a very-well-poised or bilateral series with \phi or \sum")
        counts = re.findall("[0-9]+", unicodedata.normalize("NFKC", match[0]))
        return [self.token("SERIES", " ".join(counts + ["q"] * ("F" not in match[0])))]

    def _any_series(self, match: re.Match[str]) -> list[Token]:
        raise self.refuse("is not read, since the number of its parameters is a letter")

    def _set(self, match: re.Match[str]) -> list[Token]:
        numbers, part = (
            unicodedata.normalize("NFKC", match["numbers"] or match["unicode"]),
            match["part"] or "",
        )
        # Whether N holds 0 is not agreed, so only what is in it either way is claimed.
        if "setminus" in part or "backslash" in part:
            sign = "positive " if numbers == "N" else "nonzero "
        elif "0" in part and ">" not in part:
            sign = "" if "cup" in part and numbers != "N" else "nonnegative "
        else:
            sign = "positive " if part or numbers == "N" else ""
        if ("*" in part and numbers != "N") or ("1" in part and numbers not in "NZ"):
            raise self.refuse(r"is ambiguous; write x > 0 or x \ne 0")
        return [self.token("PROPERTY", sign + ("integer" if numbers in "NZ" else "real"))]

    def _label(self, match: re.Match[str]) -> list[Token]:
        """A word or a sign in a script is part of a name, as in K_n^{Aff} and q_+."""
        sign, word = match["script_sign"], match["bare_word"]
        is_plain = not self.source.follows_latex or self.source.is_value
        if is_plain or self.last == "BIG" or (word and not self.is_label(word, sign)):
            self.end = self.start + 1
            return [self.token(*known.MARKS[sign])]
        said = re.sub(r"\\(?:mathrm|text[a-z]*|mbox|operatorname)|[\s{}()\\]", "", match["said"] or "")
        said = {"*": "star", "ast": "star", "+": "plus", "-": "minus"}.get(said or match["signed"], said)
        return [self.token("LABEL", sign + (said or match["roman"] or word))]

    def is_label(self, word: str, sign: str) -> bool:
        """Letters that run together in a script may be a product, as in q^{nk}, or indices."""
        if word in known.LETTER_NAMES or not self.source.is_latex and word.islower():
            return False
        is_word = len(word) > 2 and bool(re.fullmatch("[A-Za-z][a-z]+", word) and set(word[1:]) & set("aeou"))
        is_word |= word in ("min", "max", "sym", "Sym", "Aff", "eff", "qtm", "inv")
        before = self.text[max(self.start - 40, 0) : self.start]
        has_index = re.search(rf"(?<![qx]_)(?<=_)(?:\w|{_BRACED})\s*$", before) or _INDEXED.match(
            self.text, self.end
        )
        is_function = sign == "^" and has_index and _BRACKET.match(self.text, self.end)
        return is_word and not before.rstrip().endswith(("q", ")")) or bool(is_function and word.isupper())

    def _line(self, match: re.Match[str]) -> list[Token]:
        return [self.token("ROOT", "falling" if "under" in match[0] else "rising")]

    def _genfrac(self, match: re.Match[str]) -> list[Token]:
        if "[" in match["fences"] or "\\" in match["fences"]:
            return [self.token("BINOMIAL", r"\brack" if "[" in match["fences"] else r"\brace")]
        is_fenced, has_rule = (
            "(" in match["fences"],
            not re.fullmatch(r"\s*0\s*(pt|mm|cm|em)\s*", match["rule"]),
        )
        if is_fenced != (")" in match["fences"]) or (is_fenced and has_rule):
            raise self.refuse("is not a fraction or a binomial")
        return [
            self.token(
                *(
                    ("BINOMIAL", r"\binom")
                    if is_fenced
                    else ("FRACTION", r"\frac")
                    if has_rule
                    else ("STACK", "2")
                )
            )
        ]

    def _mark(self, match: re.Match[str]) -> list[Token]:
        spelling = "\\\\" if match[0].startswith("\\\\") else "".join(match[0].split())
        return [self.token(*known.MARKS[spelling])]

    def _environment(self, match: re.Match[str]) -> list[Token]:
        if match["title"] not in known.ENVIRONMENTS:
            raise self.refuse("is not an environment that the grammar knows")
        terminal, title = known.ENVIRONMENTS[match["title"]]
        is_opening = match["side"] == "begin"
        edge = [self.token(terminal if is_opening else "_END", title)]
        bracket = [self.token("OPEN" if is_opening else "_CLOSE", "(["[title[0] == "b"])] * (title[0] in "pb")
        return bracket + edge if is_opening else edge + bracket

    def _text(self, match: re.Match[str]) -> list[Token]:
        body = _TEXT_END.match(self.text, self.end)
        if not body:
            raise self.refuse("is never closed")
        if match["font"] in ("mathrm", "operatorname") and len(body[0].strip()) < 2:
            self.end = body.end() + 1
            raise self.refuse("is not a name that the grammar knows")
        if match["font"] == "operatorname" and body[0].isalpha() and body[0] not in known.CALLS:
            self.end = body.end() + 1
            return [self.token("NAME", f"operatorname {body[0]}")]
        self.dropped.add(body.end())
        self.prose_until = body.end()
        return [self.token("wide", "")] if (match["font"] or "").startswith("qq") else []

    def _italic(self, match: re.Match[str]) -> list[Token]:
        return [self.token("NAME", match["name"])]

    def _accent(self, match: re.Match[str]) -> list[Token]:
        if match["scripts"]:
            self.dropped.add(match.end("scripts"))
        elif match["braced"]:
            self.end += 1
        letter = (match["braced"] or match["bare"]).lstrip("\\")
        if len(letter) > 1 and letter not in known.LETTER_NAMES:
            raise self.refuse("must stand over one letter")
        return [self.letter(known.ACCENTS[match["over"]] + known.GREEK.get(letter, letter))]

    def _script(self, match: re.Match[str]) -> list[Token]:
        mark = self.token("POWER", "^") if match[0][0] in _SUPERSCRIPTS else self.token("SUB", "_")
        pieces = re.findall(r"[0-9]+|.", unicodedata.normalize("NFKC", match[0]))
        tokens = [
            self.token(*known.MARKS.get(piece, ("NUMBER" if piece.isdigit() else "NAME", piece)))
            for piece in pieces
        ]
        return [mark, self.token("LBRACE", "{"), *tokens, self.token("_RBRACE", "{")]

    def _command(self, match: re.Match[str]) -> list[Token]:
        command = match[0]
        if command == r"\qty" and self.text[self.end :].lstrip().startswith("{"):
            return [self.token("CALL", "Id")]  # these braces are printed
        if command in known.MARKS:
            return [self.token(*known.MARKS[command])]
        if command[1:] in known.LETTER_NAMES:
            return [self.letter(command[1:])]
        raise self.refuse(known.HINTS.get(command, "is not a command that the grammar knows"))

    def _character(self, match: re.Match[str]) -> list[Token]:
        char = match[0]
        if char == "!" and self.text.startswith("=", self.end) and not self.source.is_latex:
            self.end += 1
            if not self.text[self.start - 1].isspace():
                raise self.refuse("is ambiguous; write n! = 1 for a factorial and n != 1 for an inequality")
            char = "!="
        if char in known.MARKS:
            return [self.token(*known.MARKS[char])]
        if char == "~":
            return self.typed_tilde()
        letter, *accents = list(char if char in known.GREEK else unicodedata.normalize("NFKD", char))
        is_letter = letter in known.GREEK or (letter.isascii() and letter.isalpha())
        accent = known.ACCENTS.get("".join(accents)) if accents else ""
        if is_letter and accent is not None and unicodedata.category(char) in ("Ll", "Lu"):
            return [self.letter(accent + known.GREEK.get(letter, letter))]
        raise self.refuse(known.HINTS.get(char, "is not a character that the grammar knows"))

    def typed_tilde(self) -> list[Token]:
        """~m_i has a tilde, but in LaTeX ~ is a space."""
        word = _WORD.match(self.text, self.end)
        letter = known.GREEK.get(word[0], word[0]) if word else ""
        if word and (letter in known.LETTER_NAMES or (len(letter) == 1 and letter.isalpha())):
            if not self.source.is_latex:
                self.end = word.end()
                return [self.token("NAME", f"~{letter}")]
            if _INDEXED.match(self.text, word.end()) and not self.source.is_typeset:
                raise self.refuse(rf"is ambiguous in LaTeX; write \tilde{{{letter}}} or an ordinary space")
        if not self.source.is_latex:
            raise self.refuse("must stand before a letter, as in ~m_i")
        return []

    def follows_script_sign(self) -> bool:
        return self.last in ("SUB", "POWER")

    def letter(self, name: str) -> Token:
        """A single letter, with the combining accent, digits or primes that follow it."""
        if accent := known.ACCENTS.get(self.text[self.end : self.end + 1]):
            name, self.end = accent + name, self.end + 1
        is_argument = self.digits_wanted or self.follows_script_sign()
        is_factor = self.source.follows_latex and bool(_POWER.match(self.text, self.end))  # as in n2^n
        is_factor = is_factor or (self.source.is_typeset and self.text[self.end : self.end + 1].isdigit())
        if not (is_argument or is_factor) and (suffix := _SUFFIX.match(self.text, self.end)):
            name, self.end = name + suffix[0], suffix.end()
        return self.token("NAME", name)

    def _word(self, match: re.Match[str]) -> list[Token]:
        word = match[0]
        if self.source.is_value and (identifier := _IDENTIFIER.match(self.text, self.start)):
            word, self.end = identifier[0], identifier.end()
        called = bool(_BRACKET.match(self.text, self.end + (self.end in self.dropped)))
        is_script = self.source.follows_latex and (self.follows_script_sign() or self.digits_wanted)
        if is_script and word not in known.LETTER_NAMES and not (called and word in known.CALLS):
            word, self.end = word[0], self.start + 1  # LaTeX takes one letter, as in m_im_j
            return [self.letter(word)]
        if not self.source.is_value and word in ("oo", "inf", "infinity", "lim"):
            return [self.token(*known.MARKS[r"\lim" if word == "lim" else r"\infty"])]
        is_bare = word in ("sin", "cos", "sqrt") or (word in ("log", "ln") and not self.source.is_value)
        if word in known.CALLS and (called or is_bare):
            return [self.token("SERIES" if word.endswith("hyper") else "PREFIX", known.CALLS[word])]
        if len(word) == 1 or word in self.source.words:
            return [self.letter(word)]
        if self.source.is_value:
            return [self.identifier(word, called)]
        if word in known.KEYWORDS:
            return [self.token(*known.KEYWORDS[word])]
        if said := _PROPERTY.match(self.text, self.start):
            self.end = said.end()
            return [
                self.token(
                    "PROPERTY", " ".join(said["words"].replace("-", "").replace("arbitrary", "real").split())
                )
            ]
        if word in ("all", "any", "each", "every", "that") and self.last == "_IF":
            return []
        is_spaced = self.text[self.start - 1 : self.end + 1] == f" {word} " and not self.source.is_typeset
        in_prose = self.start < self.prose_until or (is_spaced and word in known.SHORT_WORDS)
        if word in ("mu", "nu", "xi") and self.source.is_latex:
            raise self.refuse(f"is ambiguous; write \\{word} or {' '.join(word)}")
        if word in known.LETTER_NAMES:
            return [self.letter(word)]
        if in_prose or not self.is_product(word):
            what = "function" if called else "word"
            raise self.refuse(f"is not a {what} that the grammar knows; in a product, put * between letters")
        tokens = []
        for self.start in range(match.start(), match.end()):  # noqa: B020
            self.end = self.start + 1
            tokens.append(self.letter(self.text[self.start]))
        return tokens

    def identifier(self, word: str, called: bool) -> Token:
        if word in ("True", "False"):
            return self.token("TRUTH", word)
        if word.lower() in known.NOT_FINITE:
            raise self.refuse("is not finite")
        if called and word not in known.LETTER_NAMES and not re.fullmatch("[A-Za-z][0-9]+", word):
            raise self.refuse("is not a function that the grammar knows; in a product, put * after it")
        return self.letter(word)

    def is_product(self, word: str) -> bool:
        """Whether letters that run together, such as ac, can only be a product."""
        may_repeat = self.source.is_typeset and (len(word) == 2 or "q" in word[1:])  # as in aqq^n
        may_repeat |= word[-2:-1] == "d" and r"\int" in self.text  # as in xdx
        if word.lower() in known.FOREIGN or (len(set(word)) < len(word) and not may_repeat):
            return False
        return len(word) <= (5 if self.source.is_typeset else 4 if self.source.is_latex else 3)
