"""The theorems of ``prove`` written out, each after the notation and the formulas that it needs."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial

import sympy
from sympy import Basic, Expr, Rel, Symbol

from symcradle import symbols
from symcradle.checker.facts import FACTS
from symcradle.checker.terms import Term
from symcradle.notation import Quantity
from symcradle.numbers.special import TerminatingSeries
from symcradle.numbers.text import plain
from symcradle.output.document import (
    Appendix,
    Block,
    Equation,
    Items,
    Line,
    Markup,
    Paragraph,
    Proof,
    Reference,
    Theorem,
    separated,
)
from symcradle.output.latex.printer import RELATIONS, Printer
from symcradle.paper.proving.results import without_tex
from symcradle.paper.proving.theorems import (
    FORMS,
    NOTATION,
    THEOREMS,
    closed_form,
    definition,
    definitions_in,
    variant,
    with_supports,
)
from symcradle.prover.expressions import Scope, expression_of

_DIVISION = (
    "The numbered obligations were decided by symcradle's checker, exactly, for both parities of $N$, all "
    "admissible parameters, all real values of a variable and all integer indices in the range shown. Unless "
    "the contrary is said, it also showed that no denominator vanishes there. The textbook facts are "
    "assumed. The steps from the obligations and the facts to a statement, and the comparison with "
    "arXiv:2108.09386, are ordinary mathematics that the program has not checked."
)
_PIECES = re.compile(r"(\$[^$]*\$|[Tt]he (?:theorem|fact) `\w+`|\[\[.*?\]\])")
_ORDINALS = ("first", "second", "third", "fourth", "fifth")
_IN_WORDS = (  # the notation, the statement or the proof says what they are
    *("h", "chi", "weight", "polynomial", "eigenvector", "momentum", "free_total_mass"),
    *("mass_sensitivity", "spring_sensitivity"),
)
_LETTERS = {
    "eigenvalue": "lambda",
    "frequency": "omega",
    "weight": "w",
    "weight_even": r"W^{\mathrm{even}}",
    "weight_odd": r"W^{\mathrm{odd}}",
    "mass": "m",
    "spring": "K",
    "wall": r"K_{\mathrm{wall}}",
    "eigenvector": "R",
    "momentum": "P",
    "total_mass": "M",
    "compliance": "kappa",
    "mass_sensitivity": "S^m",
    "spring_sensitivity": "S^K",
    "gamma_sum": "gamma",
    "gamma_ratio": "Gamma",
    "revival_first": r"p^{\mathrm{first}}",
    "revival_last": r"p^{\mathrm{last}}",
    "revival_momentum": r"P^{\mathrm{last}}",
}
_OPERATORS: Scope = {
    **{sign: partial(Rel, rop=sign, evaluate=False) for sign in ("==", "!=", "<", "<=", ">", ">=")},
    "if": lambda value, test, other: sympy.Piecewise(
        (value, test), *(other.args if isinstance(other, sympy.Piecewise) else [(other, True)])
    ),
    "or": sympy.Or,
    "%": sympy.Mod,
    "[]": sympy.Tuple,
    "hyper": lambda upper, lower, z, last: TerminatingSeries(upper, lower, last, z),
    "Derivative": lambda letter, _, order, at: Quantity(letter.letter + "'" * order, letter.index, at),
    "sine": sympy.sin(Symbol("theta")),
    "cosine": sympy.cos(Symbol("theta")),
}


def title_of(name: str) -> str:
    """Of a theorem or a fact."""
    return THEOREMS[name].title if name in THEOREMS else name.replace("_", " ").capitalize()


def notation_in_statement(name: str) -> list[str]:
    entry = THEOREMS[name]
    return [*entry.notation, *_notation_in(entry.obligation(label)[0] for label in entry.shows)]


def _notation_in(terms: Iterable[Term]) -> set[str]:
    return {variant(name)[0] or name for each in terms for name in each.names} & {
        "chi",
        "free",
        "rf",
        "hyper",
    }


def written_out(asked: Sequence[str]) -> list[Block]:
    """These theorems with their proofs, and an appendix with all that they use."""
    first = [name for name in THEOREMS if name in asked]
    others = [name for name in with_supports(asked) if name not in asked]
    facts = [x for x in FACTS if any(x in THEOREMS[name].assumes for name in (*first, *others))]
    writer = ProofWriter([*first, *others], facts)
    blocks = [*(block for name in first for block in writer.theorem(name)), *writer.division()]
    appendix = [*writer.facts(facts), *(block for name in others for block in writer.theorem(name))]
    return [*blocks, Appendix("Results used", tuple(appendix))] if appendix else blocks


class ProofWriter:
    """Numbers the results in the order given, and remembers which letters it has explained."""

    def __init__(self, theorems: Sequence[str] = tuple(THEOREMS), facts: Sequence[str] = tuple(FACTS)):
        self.references = {  # the prefix keeps the labels of two exports in one manuscript apart
            name: Reference(f"{theorems[0]}{len(theorems)}:{name}", str(number))
            for names in (theorems, facts)
            for number, name in enumerate(names, 1)
        }
        self._notation: set[str] = set()
        self._letters = set(_IN_WORDS)

    def paragraphs(self, text: str, labels: Sequence[str] = ()) -> list[Paragraph]:
        """``labels`` are the names of the obligations that the text may cite."""
        parts = (_PIECES.split(" ".join(each.split())) for each in text.split("\n\n") if each)
        return [
            Paragraph(tuple(x for piece in each if piece for x in self._inline(piece, labels)))
            for each in parts
        ]

    def _inline(self, piece: str, labels: Sequence[str]) -> Line:
        if piece.startswith("$"):
            return (Markup(without_tex(piece), piece[1:-1]),)
        if piece.startswith("[["):
            numbers = (labels.index(name) + 1 for name in piece[2:-2].split(".."))
            return ("\N{EN DASH}".join(f"(O{number})" for number in numbers),)
        if cited := re.fullmatch(r"[Tt]he (\w+) `(\w+)`", piece):
            kind = "Theorem" if cited[1] == "theorem" else "Lemma"
            return (f"{kind}\N{NO-BREAK SPACE}", self.references[cited[2]])
        return (piece,)

    def division(self) -> list[Paragraph]:
        return self.paragraphs(_DIVISION)

    def notation(self, keys: Iterable[str]) -> list[Paragraph]:
        """Those of the conventions that have not been given yet."""
        new = set(keys) - self._notation
        self._notation |= new
        return self.paragraphs(" ".join(text for key, text in NOTATION.items() if key in new))

    def statement(self, name: str) -> list[Block]:
        entry = THEOREMS[name]
        shown = (entry.obligation(label) for label in entry.shows)
        sides = ((*map(_value, claim.parts), _sentence(Term("and", *where))) for claim, where in shown)
        displays = (Equation(left, right, condition) for left, right, condition in sides)
        return [*self.paragraphs(entry.statement), *displays]

    def theorem(self, name: str) -> Iterator[Block]:
        entry = THEOREMS[name]
        labels = list(entry.obligations)
        claims = [entry.obligation(label)[0] for label in labels]
        letters = list(map(Term, ["b", "u", *entry.letters] if "family" in entry.notation else entry.letters))
        formulas = definitions_in([*claims, *letters]).values()
        yield from self.notation([*entry.notation, *_notation_in([*claims, *formulas])])
        yield Theorem("Theorem", tuple(self.statement(name)), entry.title, self.references[name])
        if forms := self._formulas(letters):
            yield Paragraph(("Here",))
            yield from forms
        more = self._formulas(claims)
        lead = f"The checker has decided the following obligation{'s' if len(labels) > 1 else ''}."
        items = Items(
            tuple(_item(name, x) for x in labels), tuple(f"(O{at + 1})" for at in range(len(labels)))
        )
        put: list[Block] = [*self.paragraphs(entry.put), *more] if more else []
        yield Proof((*put, Paragraph((lead,)), items, *self.paragraphs(entry.proof, labels)))
        yield from self.comparison(name, entry.remark)

    def facts(self, names: Sequence[str]) -> Iterator[Block]:
        if any("Jacobi" in FACTS[name].says for name in names):
            yield from self.notation(("J", "U", "w", "D", "R"))
        for name in names:
            said = self.paragraphs(f"{FACTS[name].says} This is assumed; see {FACTS[name].source}.")
            yield Theorem("Lemma", tuple(said), title_of(name), self.references[name])

    def comparison(self, name: str, remark: str = "") -> list[Paragraph]:
        """What the theorem says of the paper, and how much of it the checker carries."""
        entry = THEOREMS[name]
        ways = {"as printed": entry.equations, r"for $N \ge 2$": entry.equations_from_2}
        said = ", and ".join(
            f"its {'Eqs.' if len(numbers) > 1 else 'Eq.'} {', '.join(f'({x})' for x in numbers)} {how}"
            for how, numbers in (ways | {"once corrected": entry.corrected}).items()
            if numbers
        )
        paper = f" With regard to arXiv:2108.09386, this establishes {said}." if said else ""
        return self.paragraphs(f"The checker carries {entry.machine}{paper} {remark}")

    def _formulas(self, terms: Iterable[Term]) -> list[Equation]:
        """Of the letters in these terms that have not been given yet. Other parameters need no new one."""
        found: list[Equation] = []
        for left, right in definitions_in(terms).items():
            prefix, letter = variant(str(left.head))
            letter = str(left.head) if prefix == "free" else letter
            if prefix in ("left", "hahn"):  # the statement gives it
                continue
            if letter in ("mass", "spring", "wall", "gamma_sum", "gamma_ratio"):
                found += self._formulas([Term("F")])
            if letter not in self._letters and right.head != "arbitrary":
                self._letters.add(letter)
                found += _equations(letter)
        return found


@cache
def _equations(letter: str) -> tuple[Equation, ...]:
    """A closed form is shown as ``formula`` gives it, with F for the series that the chain repeats."""
    left, right = definition(letter) or (Term(letter), Term(letter))
    if variant(letter)[1] not in FORMS:
        return (Equation(_value(left), _value(right)),)
    odd, even = (closed_form(letter, parity).xreplace(_series(parity, letter)) for parity in ("odd", "even"))
    if odd == even:
        return (Equation(_value(left), odd),)
    return Equation(_value(left), odd, (symbols.N, " odd")), Equation(
        _value(left), even, (symbols.N, " even")
    )


def _series(parity: str, letter: str) -> dict[Expr, Expr]:
    places = () if letter == "F" else (symbols.i, symbols.i - 1, 0)
    return {closed_form("F", parity).subs(symbols.i, at): Quantity("F", at) for at in places}


def _item(name: str, label: str) -> Line:
    entry = THEOREMS[name]
    claim, conditions = entry.obligation(label)
    end = ", wherever both sides have values." if label in entry.where_defined else "."
    if label in entry.shows:
        place = f"{_ORDINALS[entry.shows.index(label)]} " if entry.shows[1:] else ""
        return (f"The {place}formula in the theorem{end}",)
    scope = (", for ", *_sentence(Term("and", *conditions))) if conditions else ()
    return (*_sentence(claim), *scope, end)


def _sentence(term: Term) -> Line:
    """A claim or a range, in words and formulas."""
    match term:
        case Term("and" | "or" as word, parts):
            lines = [("(", *_sentence(x), ")") if x.head in ("and", "or") else _sentence(x) for x in parts]
            return separated(lines, f" {word} ")
        case Term("==", (Term("%", (index, Term(2))), remainder)):
            return (_value(index), " odd" if remainder.head else " even")
        case Term("==", (left, right)) if left is right:
            return (_value(left), " has a value")
    first, *others = map(_value, term.parts)
    if len(others) == 1:
        return (Rel(first, others[0], term.head, evaluate=False),)
    links, tex = list(zip(term.relations, others, strict=True)), Printer().tex
    text = "".join(f" {sign.replace('==', '=')} {plain(side)}" for sign, side in links)
    return (Markup(plain(first) + text, tex(first) + "".join(f" {RELATIONS[x]} {tex(y)}" for x, y in links)),)


def _value(term: Term) -> Basic:
    scope = dict(_OPERATORS)
    for name in term.names - scope.keys():
        if (own := definition(name)) and (own[0].parts or variant(name)[1] in FORMS):
            scope[name] = partial(_letter, name) if own[0].parts else _letter(name, sympy.Tuple((), ()))
        elif own or len(name) == 1 or name in (*symbols.__all__, "mu", "rho"):
            scope[name] = getattr(symbols, name, Symbol(name))
    return expression_of(term, scope)


def _letter(name: str, index: Expr, *arguments: Expr) -> Expr:
    prefix, base = variant(name)
    if base == "polynomial":
        return Quantity("P", index, (symbols.omega * symbols.x) ** 2)
    if base == "mass" and index == 0:  # the closed form there, as against the parameter m0
        index = _bare("i = 0")
    letter = _LETTERS.get(base, base)
    if accent := {"free": "bar", "left": "hat"}.get(prefix):
        letter = f"{accent} {letter}" if letter.isalpha() else rf"\{accent} {letter}"
    if prefix == "sym":
        arguments = (_bare(r"\alpha = 1/2"),)
    return Quantity(letter + {"shorter": "'", "swapped": "''"}.get(prefix, ""), index, *arguments)


def _bare(tex: str) -> Expr:
    return Quantity(tex, ((), ()))
