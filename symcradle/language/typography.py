"""The tokens of LaTeX that only arrange a formula on the page. These, and no others, are passed over."""

import re
from collections.abc import Sequence

from symcradle.language.vocabulary import GREEK, LETTER_NAMES, MARKS

TEX_TOKEN = re.compile(r"\\(?:begin|end)\s*\{[\w*]+\}|\\[A-Za-z]+|\\?.", re.DOTALL)


def _commands(names: str) -> frozenset[str]:
    return frozenset(f"\\{name}" for name in names.split())


SPACES = {"\\ ", "\\\n"} | _commands(
    ", ; : ! > / thinspace medspace thickspace negthinspace negmedspace negthickspace enspace enskip hfill "
    "hfil nobreak allowbreak mathstrut strut qedhere qed nonumber notag allowdisplaybreaks displaybreak "
    "begingroup endgroup limits nolimits displaylimits displaystyle textstyle scriptstyle scriptscriptstyle "
    "tiny scriptsize footnotesize small normalsize large Large"
)
SIZES = _commands(
    "left right middle mleft mright "
    + " ".join(size + side for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m"))
)
SKIPS = _commands("kern mkern hskip mskip")  # a length follows
UNPRINTED = _commands("label tag index vspace mspace phantom hphantom vphantom color textcolor")
WRAPPERS = _commands(  # their argument is printed as it is
    "boxed smash ensuremath lefteqn shoveleft shoveright hiderel mathclap mathllap mathrlap mathop mathord "
    "mathbin mathrel mathopen mathclose mathinner mathpunct underbrace overbrace"
)
TEXTS = _commands("text textrm textit textup textnormal mbox hbox qq mathrm")

_ARGUMENTS = {
    **dict.fromkeys(("^", "_", r"\sqrt", r"\substack", r"\abs", r"\qty"), 1),
    **{name: 2 for name, (terminal, _) in MARKS.items() if terminal in ("FRACTION", "BINOMIAL")},
    **{name: 1 for name, (terminal, _) in MARKS.items() if terminal in ("PREFIX", "BIG") and name[0] == "\\"},
    **dict.fromkeys((r"\overset", r"\stackrel", r"\underset"), 2),
    r"\genfrac": 6,
}
_LENGTH = re.compile(r"[-+]?[0-9.]+(?:pt|mu|em|ex|mm|cm|in)")
_REFERENCE = re.compile(r"(?:\\(?:eq)?ref\{[^{}]*\}|\([0-9.]+[a-z]?\)|\\text[a-z]*|by|[{}$,])+")
_JUSTIFICATION = re.compile(r"\(?(?:\\begin\{array\}[][{}lc]*)?\\(?:text[a-z]*|mbox)\{\(?(?:by|here,?we)")
_CONDITION = re.compile(r"[<>]|\\(?:[lgn]eq?|in\\)|odd|even|positive|negative|integer")
_DIVIDING = ("/", "*", r"\div", r"\bmod")
_BINDING = {*"+-,;/&", "\\\\", *_commands("over atop choose brack brace pm mp bmod bf cal it")}
_MOST_WORDS = 60  # tokens in which a remark shows what it is


def partners(texts: Sequence[str], opener: str = "{", closer: str = "}") -> dict[int, int]:
    """Where each bracket that is closed ends."""
    found, opened = {}, []
    for place, text in enumerate(texts):
        if text == opener:
            opened.append(place)
        elif text == closer and opened:
            found[opened.pop()] = place
    return found


def layout_in(texts: Sequence[str]) -> set[int]:
    r"""The places of the tokens that are layout, spaces included.

    >>> texts = TEX_TOKEN.findall(r"\sum\limits_k \underbrace{{x}^k}_{\ge 0}\,")
    >>> "".join(text for place, text in enumerate(texts) if place not in layout_in(texts))
    '\\sum_k{x^k}'
    """
    shown = [place for place, text in enumerate(texts) if text.strip() and text not in SPACES]
    dropped = _Typography([texts[place] for place in shown]).dropped
    return set(range(len(texts))) - {place for count, place in enumerate(shown) if count not in dropped}


def without_layout(text: str) -> str:
    """The text with blanks for its layout, so that all else keeps its position."""
    texts = TEX_TOKEN.findall(text)
    layout = layout_in(texts)
    return "".join(re.sub(".", " ", each) if place in layout else each for place, each in enumerate(texts))


class _Typography:
    """Goes once through tokens that have no spaces between them."""

    def __init__(self, texts: list[str]) -> None:
        self.texts, self.ends, self.brackets = texts, partners(texts), partners(texts, "(", ")")
        self.dropped: set[int] = set()
        self.arguments: set[int] = set()  # where the arguments of commands start
        for place, text in enumerate(texts):
            if place in self.dropped:
                continue
            if (end := self._layout_end(place)) > place:
                self.dropped.update(range(place, end))
                if place in self.arguments:
                    self.arguments.add(end)
            elif text == "{" and place not in self.arguments and self._is_idle(place):
                self.dropped.update((place, self.ends[place]))
            else:
                start = place + 1 + (self._text(place + 1) == "*")
                if self._text(start) == "[" and self._text(start + 2) == "]" and text[0] == "\\":
                    start += 3
                for _ in range(_argument_count(text)):
                    self.arguments.add(start)
                    start = self._after(start)

    def _text(self, place: int) -> str:
        return self.texts[place] if place < len(self.texts) else ""

    def _after(self, place: int) -> int:
        """The place after the token or the group that starts here."""
        return self.ends.get(place, place) + 1

    def _joined(self, start: int, end: int) -> str:
        return "".join(self.texts[start : min(end, start + _MOST_WORDS)])

    def _layout_end(self, place: int) -> int:
        """The place after the layout that starts here."""
        text, following = self.texts[place], self._text(place + 1)
        if text in SIZES:
            is_fence = following in ("|", r"\vert") and text.endswith(("l", "r", "left", "right", "middle"))
            return place if is_fence else place + 1 + (following == ".")
        if text in SKIPS and (length := _LENGTH.match(self._joined(place + 1, place + 12))):
            return place + 1 + length.end()
        if text in UNPRINTED or (text == r"\hspace" and "-" in self.texts[place + 1 : place + 4]):
            return self._after(place + 1 + (following == "*"))
        if text in WRAPPERS:
            label = self._after(place + 1)
            if text.endswith("brace") and self._text(label) == "_^"[text == r"\overbrace"]:
                self.dropped.update(range(label, self._after(label + 1)))
            return place + 1
        if text in (r"\overset", r"\stackrel", r"\underset"):
            end = self._after(place + 1)
            is_on_sign = self._joined(end, end + 3).startswith(("=", "{=}"))
            return end if is_on_sign and _REFERENCE.fullmatch(self._joined(place + 1, end)) else place
        if text in TEXTS and self.ends.get(place + 1) == place + 2:
            return place + 1
        return self._remark_end(place) if text == "(" or text in TEXTS else place

    def _remark_end(self, place: int) -> int:
        r"""A remark at the end of a row, such as \text{by (2)}, gives a reason and no condition."""
        end = self.brackets.get(place, place) + 1 if self.texts[place] == "(" else self._after(place + 1)
        is_last = self._text(end) in ("", ".", ",", "\\\\", "&", "=") or self._text(end).startswith(r"\end")
        is_remark = is_last and _JUSTIFICATION.match(self._joined(place, end))
        return end if is_remark and not _CONDITION.search("".join(self.texts[place:end])) else place

    def _is_idle(self, place: int) -> bool:
        """Whether these braces hold one symbol, a whole equation, or factors that stand among factors."""
        if (end := self.ends.get(place)) is None:
            return False
        if end == place + 1:
            return self._text(end + 1) not in ("_", "^")
        if self.texts[place + 1] == r"\rm":
            return False
        shown, each = [], place + 1
        while each < end:
            if (after := self._layout_end(each)) == each and each not in self.dropped:
                shown.append(self.texts[each])
            each = after if after > each else self._after(each)
        if "=" in shown or not shown or (len(shown) == 1 and shown[0] not in "{,"):
            return True
        is_operand = self._text(end + 1) in ("_", "^", "!", "'") or self.texts[place - 1] in _DIVIDING
        return not is_operand and not _BINDING.intersection(shown)


def _is_letter(text: str) -> bool:
    return text.isalpha() or text in GREEK or text[1:] in LETTER_NAMES


def _argument_count(text: str) -> int:
    """A command that we do not know is taken to have one."""
    if text.startswith((r"\begin", r"\end")):
        return int(bool(re.search(r"begin.*(?:array|at\*?)\}", text)))
    return _ARGUMENTS.get(text, int(text[0] == "\\" and text not in MARKS and not _is_letter(text)))
