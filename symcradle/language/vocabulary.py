"""Every word, command and character that the grammar knows, with its terminal in formula.lark."""

from symcradle.language.classical import POLYNOMIALS
from symcradle.language.functions import FUNCTIONS


def _all(terminal: str, spellings: str, value: str | None = None) -> dict[str, tuple[str, str]]:
    return {spelling: (terminal, value or spelling) for spelling in spellings.split()}


INDICES = ("N", "j", "n", "i", "k", "ell", "l")  # by custom these letters are integers

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon "
    "phi chi psi omega Gamma Delta Theta Lambda Xi Phi Psi Omega ell"
)
GREEK = dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΦΨΩℓ", _GREEK_NAMES.split(), strict=True))
LETTER_NAMES = {*GREEK.values(), "varepsilon", "vartheta", "varphi", "varrho", "varsigma", "Pi", "Sigma"}
# A place in an exponent makes no integer of these, nor in a formula with calculus of any but the COUNTS.
PARAMETERS = frozenset({"a", "b", "c", *LETTER_NAMES} - {"ell"})
COUNTS = frozenset({*INDICES, "m", "r", "M", "K"})
ACCENTS = {
    **dict.fromkeys(("tilde", "widetilde", "\N{COMBINING TILDE}"), "~"),
    **dict.fromkeys(("hat", "widehat", "\N{COMBINING CIRCUMFLEX ACCENT}"), "hat "),
    **dict.fromkeys(("bar", "overline", "\N{COMBINING MACRON}"), "bar "),
    **{name: f"{name} " for name in ("check", "mathcal", "mathbf", "mathsf", "mathfrak", "mathscr", "breve")},
}

# Spellings of a function in plain text, where a bracket must follow.
CALLS = {
    **{word: name for name, function in FUNCTIONS.items() for word in function.words.split()},
    **{
        name: name
        for name in ("Piecewise", "Eq", "Ne", "hyper", "qhyper", *(x for x in POLYNOMIALS if x.isalpha()))
    },
    **dict.fromkeys(("Sum", "sum"), "Sum"),
    **dict.fromkeys(("Product", "product", "prod"), "Product"),
    **dict.fromkeys(("Integral", "integral", "integrate", "int"), "Integral"),
    **dict.fromkeys(("Limit", "limit"), "Limit"),
    **dict.fromkeys(("Derivative", "diff"), "Derivative"),
}
NOT_FINITE = {"oo", "zoo", "nan", "inf", "infinity", "infty"}
# Short words that must not be taken for a product of their letters.
FOREIGN = NOT_FINITE | set(
    "ln lg log exp tan cot sec csc sinc asin acos atan lim int det tr sgn gcd lcm re im pi ff "  # noqa: SIM905
    "sin cos sum min max abs mod rf not all let to of the erf sinh cosh tanh arg deg dim sup const".split()
)
SHORT_WORDS = {"as", "at", "by", "in", "is", "it", "no", "on", "so"}  # English, when between spaces

KEYWORDS = {
    **_all("_IF", "if for when whenever where with provided since because satisfying such"),
    **_all("OTHERWISE", "otherwise else"),
    **_all("TRUTH", "True False"),
    **_all("_OR", "or"),
    **_all("_AND", "and"),
}

# The terminals in lower case are gaps: layout.py decides what each means where it stands.
MARKS = {
    **_all("SIGN", "+"),
    **_all("SIGN", "- \N{MINUS SIGN}", "-"),
    **_all("TIMES", r"* · ⋅ × ∗ \cdot \times \vdot \cp \cross \ast"),
    **_all("OVER", r"/ ÷ ∕ \div"),
    **_all("POWER", "^"),
    **_all("STARS", "**"),
    **_all("SUB", "_"),
    **_all("BANG", "! !!"),
    **_all("MOD", r"\bmod"),
    **_all("RELATION", "= ==", "="),
    **_all("RELATION", r":= ≔ \coloneqq \coloneq \triangleq", ":="),
    **_all("RELATION", r"≡ \equiv", "≡"),
    **_all("RELATION", r"=: \eqqcolon", "=:"),
    **_all("RELATION", r"∈ \in", "in"),
    **_all("RELATION", r"< \lt", "<"),
    **_all("RELATION", r"> \gt", ">"),
    **_all("RELATION", r"<= ≤ ⩽ \le \leq \leqslant", "<="),
    **_all("RELATION", r">= ≥ ⩾ \ge \geq \geqslant", ">="),
    **_all("RELATION", r"!= ≠ \ne \neq \not=", "!="),
    **_all("RELATION", r"-> → \to \rightarrow \longrightarrow", "->"),
    **_all("RELATION", r"\downarrow \searrow", "->+"),
    **_all("RELATION", r"\uparrow \nearrow", "->-"),
    **_all("_OR", r"\vee \lor"),
    **_all("_AND", r"\wedge \land"),
    **_all("_IF", r"\qif \qfor \forall"),
    **_all("OTHERWISE", r"\qotherwise \qelse"),
    **_all("_COMMA", r", \qc \qcomma"),
    **_all("SEMICOLON", r"; \middle| \middle\vert \mid"),
    **_all("STOP", "."),
    **_all("DOTS", r".. ... … ⋯ \dots \ldots \cdots \dotsc \dotsb \dotsm \dotso"),
    **_all("OPEN", r"( [ \{"),
    **_all("OPEN", r"\lbrack", "["),
    **_all("_CLOSE", r"\rbrack", "["),
    **_all("_CLOSE", ")", "("),
    **_all("_CLOSE", "]", "["),
    **_all("OPEN", r"\lbrace", r"\{"),
    **_all("_CLOSE", r"\} \rbrace", r"\{"),
    **_all("LBRACE", "{"),
    **_all("_RBRACE", "}", "{"),
    **_all("BAR", r"| \vert"),
    **_all("FENCE", r"\left| \left\vert \lvert \bigl| \Bigl| \biggl| \Biggl|", "Abs"),
    **_all("_UNFENCE", r"\right| \right\vert \rvert \bigr| \Bigr| \biggr| \Biggr|", "Abs"),
    **_all("FENCE", r"⌊ \lfloor", "floor"),
    **_all("_UNFENCE", r"⌋ \rfloor", "floor"),
    **_all("FENCE", r"⌈ \lceil", "ceiling"),
    **_all("_UNFENCE", r"⌉ \rceil", "ceiling"),
    **_all("FRACTION", r"\frac \dfrac \tfrac \cfrac \nicefrac \flatfrac"),
    **_all("BINOMIAL", r"\binom \dbinom \tbinom"),
    **_all("INFIX", r"\over \choose \atop \brack \brace"),
    **_all("STACK", r"\substack", "1"),
    **_all("NAME", r"∇ \nabla", "nabla"),
    **_all("ROOT", r"\sqrt"),
    **_all("BIG", r"\sum ∑", "Sum"),
    **_all("BIG", r"\prod ∏", "Product"),
    **_all("BIG", r"\int ∫", "Integral"),
    **_all("BIG", r"\lim", "Limit"),
    **{each: ("PREFIX", name) for name, function in FUNCTIONS.items() for each in function.commands.split()},
    **_all("CALL", r"\abs", "Abs"),
    **_all("NAME", r"\infty ∞", "infty"),
    **_all("NAME", r"\partial ∂", "partial"),
    **_all("NAME", r"\dd \diff", "d"),
    **_all("NAME", r"\expe", "e"),  # these three are the DLMF's
    **_all("NAME", r"\iunit", "i"),
    **_all("NAME", r"\cpi", "pi"),
    **_all("column", "&"),
    **_all("row", r"\\"),
    **_all("wide", r"\quad \qquad"),
    **_all("space", r"$ \[ \] \( \) \qty \quantity"),
}

_WRAPPERS = (
    "equation displaymath math align aligned alignat alignedat flalign eqnarray gather gathered "
    "multline multlined split dmath"
)
ENVIRONMENTS = {
    **_all("CASES", "cases dcases"),
    **_all("MATRIX", "matrix smallmatrix array subarray pmatrix psmallmatrix bmatrix bsmallmatrix"),
    **_all("WRAPPER", _WRAPPERS),
}

HINTS = {
    **dict.fromkeys("\u00ad\u2010\u2011\u2012\u2013\u2014", "is a hyphen or a dash; type - for a minus sign"),
    "\ufffd": "stands for a character that was lost in copying; type it again",
    "%": "is unknown; write Mod(n, 2) for a remainder, and leave comments out",
    r"\pm": "stands for two formulas; give one at a time",
    r"\mqty": "is a matrix, and only scalar formulas are read",
}
