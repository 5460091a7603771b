"""The table of theorems, and each obligation as a statement for the checker."""

import tomllib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files

from sympy import Expr, S

from symcradle import symbols
from symcradle.checker.identities import Json, head_of
from symcradle.checker.terms import Term, parse
from symcradle.families import catalog
from symcradle.families.parameters import Parameters
from symcradle.families.variants import varied
from symcradle.language.from_sympy import tree_of
from symcradle.prover.statement import Writer


@dataclass(frozen=True)
class Entry:
    """A theorem: what it says, the obligations that the checker decides, and the words that join the two."""

    title: str
    statement: str
    obligations: Mapping[str, str]
    proof: str
    machine: str  # the part of the proof that the checker carries
    notation: Sequence[str]
    uses: Sequence[str] = ()  # the theorems that its words quote
    assumes: Sequence[str] = ()  # the facts that they quote
    cites: Mapping[str, Sequence[str]] = field(
        default_factory=dict
    )  # for an obligation, "theorem: obligation"
    where_defined: Sequence[str] = ()  # obligations that leave out poles, which others show to be absent
    letters: Sequence[str] = ()  # whose formulas belong to the statement, besides b and u
    shows: Sequence[str] = ()  # the obligations that do
    put: str = "Put"  # leads the other formulas
    equations: Sequence[int] = ()  # of arXiv:2108.09386, which it establishes as printed
    equations_from_2: Sequence[int] = ()
    corrected: Sequence[int] = ()
    remark: str = ""  # more about that text

    def obligation(self, label: str) -> tuple[Term, tuple[Term, ...]]:
        """Its claim, and the conditions of its range."""
        claim, _, where = self.obligations[label].partition("|")
        return parse(claim), parse(where).split("and") if where else ()


_TABLES = tomllib.loads(files(__package__).joinpath("theorems.toml").read_text(encoding="utf-8"))
THEOREMS = {name: Entry(**table) for name, table in _TABLES["theorems"].items()}
NOTATION: Mapping[str, str] = _TABLES["notation"]

# A closed form is called by its name in the catalogue, except that gamma is a function of the checker.
FORMS = {"gamma_sum" if name == "gamma" else name: name for name in catalog.FORMULAS}
# A prefix gives it other parameters.
_PARAMETERS = {
    "free": Parameters(a=S.Zero),
    "sym": Parameters(alpha=S.Half),
    "hahn": Parameters(a=S.Zero, c=S.Half, alpha=S.Half, omega=S.One),
    "left": varied(Parameters(), ends="fixed-free"),
}
_SHORTER = {"N": "N - 1", "j": "N - j - 1"}
_MOVED = {"shorter": _SHORTER, "swapped": _SHORTER | {"a": "c", "c": "a + 1", "alpha": "1 - alpha"}}

_DEFINED = {parse(head).head: (parse(head), parse(body)) for head, body in _TABLES["definitions"].items()}
_INTEGERS = ("N", "j", "n", "i", "s", "ell", "Z", "mu", "rho")
_REALS = ("a", "c", "alpha", "omega", "m0", "t", "x", "z")
_ADMISSIBLE = parse(
    "N >= 1 and j == floor(N/2) and 2*a > -1 and c > a and c > -a and c < a + 1 and 0 < alpha < 1 "
    "and omega > 0 and m0 > 0"
).parts


def with_supports(names: Iterable[str]) -> list[str]:
    """The theorems and all that they use, each after those that it uses.

    >>> with_supports(["eigenvectors"])
    ['factorisation', 'spectrum', 'eigenvectors']
    """
    needed = set(names)
    for name in reversed(THEOREMS):
        if name in needed:
            needed.update(THEOREMS[name].uses)
    return [name for name in THEOREMS if name in needed]


def variant(letter: str) -> tuple[str, str]:
    """The prefix of a letter, if it has one, and the rest."""
    prefix, _, rest = letter.partition("_")
    return (prefix, rest) if prefix in _PARAMETERS | _MOVED else ("", letter)


def closed_form(letter: str, parity: str) -> Expr:
    """What ``formula`` returns. The polynomials are taken at omega^2 x^2, where their factors are linear."""
    prefix, name = variant(letter)
    form = catalog.closed_form(FORMS[name], parity, _PARAMETERS.get(prefix, Parameters()))
    return form.xreplace({symbols.x: symbols.omega * symbols.x})


@cache
def definition(letter: str) -> tuple[Term, Term] | None:
    """A letter with its arguments, and its formula."""
    prefix, name = variant(letter)
    if name not in FORMS:
        return _DEFINED.get(letter)
    odd, even = (Writer().term(tree_of(closed_form(letter, x))) for x in catalog.PARITIES)
    body = odd if odd == even else Term("if", odd, parse("N % 2 == 1"), even)
    moved = {old: parse(new) for old, new in _MOVED.get(prefix, {}).items()}
    entry = catalog.FORMULAS[FORMS[name]]
    arguments = (Term(each.name) for each in (entry.index, *entry.further) if each not in (None, symbols.x))
    return Term(letter, *arguments), body.substitute(moved)


def definitions_in(terms: Iterable[Term]) -> dict[Term, Term]:
    """Of the letters in these terms as they occur, each after the letters in its own formula."""
    found: dict[Term, Term] = {}
    for term in terms:
        if isinstance(term.head, str) and (own := definition(term.head)):
            found |= definitions_in([own[1]]) | {own[0]: own[1]}
        found |= definitions_in(part for part in term.parts if any(map(definition, part.names)))
    return found


def heads(name: str) -> list[Json]:
    """What the checker must accept for a theorem. The last statement names the facts that it assumes."""
    entry = THEOREMS[name]
    found = [_head(name, label) for label in entry.obligations]
    if entry.assumes:
        found[-1]["cites"] = [*found[-1].get("cites", ()), *entry.assumes]
    return found


def _head(name: str, label: str) -> Json:
    claim, conditions = THEOREMS[name].obligation(label)
    cites = [head_of(_head(*each.split(": "))) for each in THEOREMS[name].cites.get(label, ())]
    defined = definitions_in([claim, *conditions, *(parse(each["claim"]) for each in cites)])
    letters = claim.names.union(
        *(x.names for x in conditions), *(y.names - x.names for x, y in defined.items())
    )
    letters |= {"N"} if "j" in letters else set()
    letters |= {"a"} if "c" in letters else set()
    where = [*(each for each in _ADMISSIBLE if each.names - {"floor"} <= letters), *conditions]
    return {
        "format": 2,
        "claim": str(claim),
        "where": " and ".join(f"({x})" if x.head == "or" else str(x) for x in where),
        "integers": [each for each in _INTEGERS if each in letters],
        "reals": [each for each in _REALS if each in letters],
        "definitions": {str(left): str(right) for left, right in defined.items()},
        "everywhere": label not in THEOREMS[name].where_defined,
    } | ({"cites": cites} if cites else {})
