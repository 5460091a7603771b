"""Put a printed formula to ``check``, and name the theorems that give its letters their meaning.

``check`` proves an identity between closed forms. That these are the eigenvalues, the masses or the momenta
of the chain is what ``prove`` shows, so a formula is proved only when both succeed.
"""

from collections.abc import Iterator
from dataclasses import asdict, replace
from functools import lru_cache

from sympy import Tuple

from symcradle import symbols
from symcradle.bounds import limit_or, limits
from symcradle.errors import InputError
from symcradle.families.letters import family_named
from symcradle.families.parameters import Parameters
from symcradle.language.context import Context
from symcradle.language.reading import read_equation, read_expression
from symcradle.language.tree import Add, Reference, Row, Statement, replaced
from symcradle.notation import Quantity
from symcradle.paper.evaluating import is_free_limit, is_true_momentum
from symcradle.paper.reading import Part, parts_of
from symcradle.paper.settings import SETTINGS
from symcradle.paper.source import Printed
from symcradle.reasoning.checking.entry import check_statement
from symcradle.reasoning.checking.results import Check

_PATIENCE = 900  # seconds for one formula, unless the user has set the limit; most need less than one
_THEOREMS = {
    **dict.fromkeys(("b", "u", "a", "lambda", "omega", "tau"), "spectrum"),
    **dict.fromkeys(("A", "C"), "factorisation"),
    **dict.fromkeys(("m", "K"), "positivity"),
    "w": "weights",
    "gamma": "gamma",
    "P": "polynomials",
    "p": "revival",
}
_LETS = (
    r"y_i = \frac{K_{i+1}}{m_i}",  # (42)
    r"\mu = a Z",  # (112)
    r"\rho = (c - a) Z",  # (36) and (113)
    r"\check{P}_n(z) = \tilde{P}_n(z)",  # both accents follow alpha
    *(rf"\check{{{letter}}}_n = \tilde{{{letter}}}_n" for letter in ("b", "u", r"\lambda")),
)
_TRUE_KICK = r"\bar{p} = \frac{1}{\sqrt{m0}}"  # P is in units of the true kick, and p in those of this one
_SINE, _COSINE = (
    rf"\frac{{\sqrt{{1-\alpha}} {sign} \sqrt{{\alpha}}}}{{\sqrt{{2}}}}" for sign in "-+"
)  # (83), (84)
_ANGLES = {
    r"\sin\theta": _SINE,
    r"\cos\theta": _COSINE,
    r"\sin(2\theta)": f"2 {_SINE} {_COSINE}",
    r"\cos(2\theta)": f"({_COSINE})^2 - ({_SINE})^2",
}


@lru_cache(maxsize=512)
def statements(printed: Printed) -> list[tuple[Statement, Context]]:
    """Its parts with their contexts, or nothing if one of them has a letter that ``check`` does not know."""
    parameters = SETTINGS[printed.setting].general
    if printed.defines or printed.matrices or not printed.general or parameters is None:
        return []
    if any(part.limits and not is_free_limit(part, parameters.a) for part in parts_of(printed)):
        return []
    found = [_statement(part, parameters) for part in parts_of(printed)]
    return [each for each in found if each] if all(found) else []


def theorems(printed: Printed) -> tuple[str, ...]:
    """The theorems on which a proof of it rests."""
    parameters = SETTINGS[printed.setting].general
    is_free = parameters is not None and parameters.a == 0
    names: set[str] = set()
    for number, pair in enumerate(statements(printed)):
        part = parts_of(printed)[number]
        if part.limits:
            names.add("free_limit")
        if any(letter.deformed for letter in Tuple(*part.sides).atoms(Quantity)):
            names.add("deformation")
        for letter in _letters(*pair):
            found = [_THEOREMS[each] for each in letter.strip("~)").split("(")]
            names.update(("momentum", found[1]) if letter.lstrip("~") == "P(tau)" else found)
    return tuple(sorted({"free_chain" if name == "positivity" and is_free else name for name in names}))


def proviso(printed: Printed) -> str:
    """What a proof of it assumes of the parameters, in words."""
    angle = r"$\theta$ from (83) and (84)" if r"\theta" in printed.formula else ""
    return ", ".join(filter(None, (SETTINGS[printed.setting].proviso, angle)))


def checks(printed: Printed) -> Iterator[Check]:
    """The verdict of ``check`` on each part."""
    seconds = limit_or("seconds", _PATIENCE)
    for statement, context in statements(printed):
        with limits(seconds=seconds):
            found = check_statement(statement, context)
        yield found


def _statement(part: Part, parameters: Parameters) -> tuple[Statement, Context] | None:
    is_true = any(map(is_true_momentum, Tuple(*part.sides).atoms(Quantity)))
    has_unit = {"Z", "mu", "rho"} & {each.name for each in Tuple(*part.sides).free_symbols}
    family = family_named(None, part.parity, **asdict(parameters))
    context = Context.read([*_LETS, *[_TRUE_KICK] * is_true], ["Z > 0"] * bool(has_unit), family)
    angles = {read_expression(old).sides[0]: read_expression(new).sides[0] for old, new in _ANGLES.items()}
    angles |= {row.parts[0]: new for row, new in angles.items() if isinstance(row, Row)}
    try:
        statement = read_equation(part.text)
        statement = replace(statement, sides=tuple(replaced(side, angles) for side in statement.sides))
        is_known = Add(context.meaning(statement).sides).names <= {*symbols.__all__, "Z"}
    except InputError:
        return None
    letters = _letters(statement, context)
    return (statement, context) if is_known and letters else None


def _letters(statement: Statement, context: Context) -> set[str]:
    """The keys of the cradle's letters in a statement."""
    formula = context.meaning(statement)
    keys = (each.key for each in formula.glossary.reach(Add(formula.sides)) if isinstance(each, Reference))
    return {key for key in keys if not formula.glossary.is_own(key)}
