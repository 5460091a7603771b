"""LaTeX's counters, and the definitions with which it prints them."""

from collections import Counter, defaultdict
from string import ascii_lowercase

STANDARD = r"""
\def\thechapter{\arabic{chapter}} \def\chapterandstop{} \def\theequation{\chapterandstop\arabic{equation}}
\def\thesection{\chapterandstop\arabic{section}} \def\thesubsection{\thesection.\arabic{subsection}}
\def\thesubsubsection{\thesubsection.\arabic{subsubsection}} \setcounter{secnumdepth}{3}
\@addtoreset{equation}{chapter} \@addtoreset{section}{chapter} \@addtoreset{subsection}{section}
\@addtoreset{subsubsection}{subsection}
\def\frontmatter{\setcounter{outsidemain}{1}} \def\mainmatter{\setcounter{outsidemain}{0}}
\let\backmatter\frontmatter \def\appendix{\startappendix} \newenvironment{appendices}{\startappendix}{}
\def\startappendix{\setcounter{section}{0}\setcounter{subsection}{0}\gdef\thesection{\Alph{section}}}
\newenvironment{subequations}{\stepcounter{equation}\edef\theparentequation{\theequation}%
  \setcounter{parentequation}{\value{equation}}\setcounter{equation}{0}%
  \def\theequation{\theparentequation\alph{equation}}}{\setcounter{equation}{\value{parentequation}}}
\newenvironment{subnumcases}[1]{\begin{subequations}\begin{numcases}{#1}}{\end{numcases}\end{subequations}}
\newenvironment{subeqnarray}{\begin{subequations}\begin{eqnarray}}{\end{eqnarray}\end{subequations}}
\newenvironment{dgroup}[1][]{\begin{subequations}}{\end{subequations}}
"""
WITH_CHAPTERS = r"""\gdef\chapterandstop{\thechapter.}
\gdef\startappendix{\setcounter{chapter}{0}\setcounter{section}{0}\gdef\thechapter{\Alph{chapter}}}"""
CLASSES = {
    "amsbook": r"\counterwithout{equation}{chapter}\def\thesection{\arabic{section}}",
    "revtex": r"""\def\thesection{\Roman{section}}\def\appendix{\startappendix\@addtoreset{equation}{section}
        \gdef\theequation{\thesection\arabic{equation}}}""",
}
STYLES = ("arabic", "value", "alph", "Alph", "roman", "Roman")
_ROMAN = {"m": 1000, "cm": 900, "d": 500, "cd": 400, "c": 100, "xc": 90, "l": 50, "xl": 40, "x": 10}
_ROMAN |= {"ix": 9, "v": 5, "iv": 4, "i": 1}


class Counters:
    """The value of each counter, and the counters that a step of it resets.

    One that was changed by text that may not be printed is ``unsure``, and is printed after a ?.
    """

    def __init__(self) -> None:
        self.values: Counter[str] = Counter()
        self.unsure = {"page", "footnote", "figure", "table", "enumi"}
        self.resets: defaultdict[str, set[str]] = defaultdict(set)

    def assign(self, name: str, value: int | None, is_sure: bool = True) -> None:
        self.values[name] = self.values[name] if value is None else value
        (self.unsure.discard if is_sure and value is not None else self.unsure.add)(name)

    def step(self, name: str, is_sure: bool) -> None:
        self.assign(name, self.values[name] + 1, is_sure and name not in self.unsure)
        reached = [name]
        for each in reached:
            reached += self.resets[each].difference(reached)
        for each in reached[1:]:
            self.assign(each, 0, is_sure)

    def printed(self, name: str, style: str) -> str:
        return ("?" if name in self.unsure else "") + self._styled(name, style)

    def _styled(self, name: str, style: str) -> str:
        value, text = self.values[name], ""
        if style in ("arabic", "value") or not 0 <= value < 5000:
            return str(value)
        if style.lower() == "alph":
            text = ascii_lowercase[value - 1 : value]
        else:
            for letters, worth in _ROMAN.items():
                text, value = text + letters * (value // worth), value % worth
        return text.upper() if style[0].isupper() else text
