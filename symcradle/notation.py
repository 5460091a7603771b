"""Letters such as m_i or P_n^{(a, b)}(x), as SymPy nodes that stand for no particular value."""

import re
from collections.abc import Callable

from sympy import Basic, Expr, Tuple, sympify
from sympy.core.symbol import Str
from sympy.printing.printer import Printer

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi "
    "chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega vartheta varpi varrho varsigma"
)
GREEK = dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩϑϖϱς", _GREEK_NAMES.split(), strict=True))
_AS_LATIN = (
    "Alpha Beta Epsilon Zeta Eta Iota Kappa Mu Nu Omicron Rho Tau Chi"  # LaTeX has no commands for these
)
_LETTERS = (
    {
        name: f"\\{name}"
        for name in (*GREEK.values(), "varepsilon", "varphi", "varkappa", "digamma", "ell", "hbar")
    }
    | {name: rf"\mathrm{{{latin}}}" for name, latin in zip(_AS_LATIN.split(), "ABEZHIKMNOPTX", strict=True)}
    | {"omicron": "o", "lamda": r"\lambda", "Lamda": r"\Lambda"}  # SymPy's way round Python's keyword
)
_NAME = re.compile(r"(?:(?P<tilde>~)|(?P<accent>[a-z]+) )?(?P<letter>[A-Za-z]+)(?P<marks>[0-9]*'*)")


def letter_tex(word: str) -> str:
    """A name in math mode: as one letter if it is Latin or Greek, and otherwise as a word in italics."""
    return word if len(word) == 1 or word.isdigit() else _LETTERS.get(word, rf"\mathit{{{word}}}")


def spelled_out(name: str) -> str:
    r"""A symbol's name with phi for φ and for \phi."""
    name = re.sub(r"\\([A-Za-z]+)", lambda found: found[1] if found[1] in _LETTERS else found[0], name)
    others = {"ℓ": "ell", "ϕ": "phi", "ϵ": "epsilon", "µ": "mu", "ϰ": "varkappa", "ο": "omicron"}
    others |= dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", _AS_LATIN.split(), strict=True))
    return re.sub(r"(?<![^\W_])\w", lambda found: (GREEK | others).get(found[0], found[0]), name)


class Quantity(Expr):
    """A letter with an index and perhaps arguments. Its name may have an accent, as in "~K" and "hat P".

    In place of the index may stand a pair of tuples: any number of indices, and the upper parameters.

    >>> from symcradle.symbols import i, n, x
    >>> Quantity("m", i + 1), Quantity("~K", i), Quantity("P", ((n,), (1, 2)), x**2)
    (m_{i + 1}, \\tilde{K}_i, P_n^{(1, 2)}(x**2))
    """

    is_commutative = True

    def __new__(cls, name: str | Str, index: object, *arguments: object) -> "Quantity":
        label = name if isinstance(name, Str) else Str(name)
        return Expr.__new__(cls, label, *(sympify(arg, strict=True) for arg in (index, *arguments)))

    @property
    def letter(self) -> str:
        return self.args[0].name.lstrip("~")

    @property
    def deformed(self) -> bool:
        return self.args[0].name.startswith("~")

    @property
    def index(self) -> Expr:
        return self.args[1]

    @property
    def arguments(self) -> tuple[Expr, ...]:
        return self.args[2:]

    @property
    def is_bare(self) -> bool:
        """Whether it can take an exponent without brackets."""
        return (
            not self.arguments
            and not (isinstance(self.index, Tuple) and self.index[1])
            and "'" not in self.letter
        )

    def _written(self, show: Callable[[Basic], str], is_latex: bool) -> str:
        text = self.args[0].name
        if match := _NAME.fullmatch(text):
            text, accent = match["letter"], "tilde" if match["tilde"] else match["accent"]
            if is_latex and accent != "operatorname":
                text = letter_tex(text)
            text = (f"\\{accent}{{{text}}}" if accent else text) + match["marks"]
        indices, upper = self.index if isinstance(self.index, Tuple) else ((self.index,), ())
        below, above, arguments = (", ".join(map(show, row)) for row in (indices, upper, self.arguments))
        if below:
            text += f"_{{{below}}}" if is_latex or len(below) > 1 else f"_{below}"
        return text + f"^{{({above})}}" * bool(above) + f"({arguments})" * bool(arguments)

    def _sympystr(self, printer: Printer) -> str:
        return self._written(printer._print, False)

    def _latex(self, printer: Printer) -> str:
        return self._written(printer._print, True)
