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
UNPRINTED = _commands("label tag vspace mspace phantom hphantom vphantom color textcolor")  # one argument
WRAPPERS = _commands(  # their argument is printed as it is
    "boxed smash ensuremath lefteqn shoveleft shoveright hiderel mathclap mathllap mathrlap mathop mathord "
    "mathbin mathrel mathopen mathclose mathinner mathpunct underbrace overbrace"
)
TEXTS = _commands("text textrm textit textup textnormal mbox hbox qq mathrm")

_ARGUMENTS = {
    **dict.fromkeys(("^", "_", r"\sqrt", r"\substack", r"\abs", r"\qty"), 1),
    **{name: 2 for name, (terminal, _) in MARKS.items() if terminal in ("FRACTION", "BINOMIAL")},
    **dict.fromkeys((r"\overset", r"\stackrel", r"\underset"), 2),
    r"\genfrac": 6,
}
_LENGTH = re.compile(r"[-+]?[0-9.]+(?:pt|mu|em|ex|mm|cm|in)")
_SOURCE = r"(?:by|using|from|see|cf\.?)"
_REFERENCE = re.compile(r"(?:\\(?:eq)?ref\{[^{}]*\}|\([0-9.]+[a-z]?\)|\\text[a-z]*|by|[{}$,])+")
_JUSTIFICATION = re.compile(rf"(?:\\left)?\(? ?\\(?:text[a-z]*|mbox) ?\{{[ (]*{_SOURCE}\b")
_RELATIONS = {name for name, (terminal, _) in MARKS.items() if terminal == "RELATION"}
_MOST_WORDS = 300  # tokens in a remark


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
    '\\sum_kx^k'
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
            return end if _REFERENCE.fullmatch(self._joined(place + 1, end)) else place
        if text in TEXTS and self.ends.get(place + 1) == place + 2:
            return place + 1
        return self._remark_end(place) if text == "(" or text in TEXTS else place

    def _remark_end(self, place: int) -> int:
        r"""A remark such as \text{by (2)} gives a reason. One with a relation may give a condition."""
        end = self.brackets.get(place, place) + 1 if self.texts[place] == "(" else self._after(place + 1)
        words = re.sub(f"(?<=[{{(]){_SOURCE}", r"\g<0> ", self._joined(place, end), count=1)
        is_last = self._text(end) in ("", ".", ",", "\\\\", "&", "=") or self._text(end).startswith(r"\end")
        if not (_JUSTIFICATION.match(words) and is_last and end - place < _MOST_WORDS):
            return place
        has_condition = _RELATIONS.intersection(self.texts[place:end]) or re.search("odd|even", words)
        return place if has_condition else end

    def _is_idle(self, place: int) -> bool:
        """Whether these braces hold nothing, one symbol with its scripts, or a whole equation."""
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
        is_scripted = len(shown) > 1 and set(shown[1::2]) <= {"_", "^"}
        if is_scripted:
            return _is_letter(shown[0]) and self._text(end + 1) not in ("_", "^", "!", "'")
        return (len(shown) == 1 and shown[0] not in "{,") or not shown or "=" in shown


def _is_letter(text: str) -> bool:
    return text.isalpha() or text in GREEK or text[1:] in LETTER_NAMES


def _argument_count(text: str) -> int:
    """A command that we do not know is taken to have one."""
    if text.startswith((r"\begin", r"\end")):
        return int(bool(re.search(r"begin.*(?:array|at\*?)\}", text)))
    return _ARGUMENTS.get(text, int(text[0] == "\\" and text not in MARKS and not _is_letter(text)))
