"""Give ``check`` the letters that no rule has replaced.

A letter gets its closed form, which a theorem of ``prove`` ties to the chain, or else it becomes an unknown:
a real number of which nothing is assumed. Only letters that are written alike share an unknown.
"""

from dataclasses import asdict, dataclass, field

from sympy import Expr, Symbol

from symcradle.families.letters import PARAMETERS, family_named
from symcradle.families.parameters import Parameters
from symcradle.language.context import Context
from symcradle.language.linear_forms import LinearForm
from symcradle.language.tree import (
    ZERO,
    Add,
    Call,
    Compare,
    Is,
    Letter,
    Name,
    Node,
    Pow,
    Reference,
    Statement,
    SumOrProduct,
    Within,
    number,
    replaced,
)
from symcradle.paper.reading import between, expression_of
from symcradle.paper.reducing import Equation, N
from symcradle.paper.rules import NoRoute, marks

_THEOREMS = {
    **dict.fromkeys(("b", "u", "a", "lambda", "omega", "tau"), "spectrum"),
    **dict.fromkeys(("A", "C"), "factorisation"),
    **dict.fromkeys(("m", "K"), "positivity"),
    "w": "weights",
    "gamma": "gamma",
    "P": "polynomials",
}
_REVIVALS = {"p": "revival", "P": "momentum"}
# The letters that may become unknowns, each with the amount by which its indices may exceed N
_UNKNOWN = {
    **dict.fromkeys(("U", "wave()", "q()", "bar p", "b", "u", "w", "lambda", "E", "check b", "check u"), 0),
    **dict.fromkeys(("P()", "check P()"), 1),
}
_KICK, _X, _Z, _RHO = Name(r"\bar{p}"), Name("x"), Name("Z"), Name("rho")
_PLAIN = frozenset(("N", "j", "ell", "x", "Omega", "Z", "mu", "rho", *PARAMETERS))
_REALS = frozenset(("t", "Delta", "C", _KICK.name))
_PARITY_RULE = (
    Is(_Z, "index"),
    Is(_Z, "even"),
    Is(_RHO, "index"),
    Is(_RHO, "odd"),
    Is(Name("mu"), "integer"),
)
_WHY = {
    "k": "its $k_n$ come from a greatest common divisor, which check does not read",
    r"\omega": "its least time of transfer needs a greatest common divisor, which check does not read",
}


@dataclass(frozen=True)
class Goal:
    """An equation for ``check``."""

    statement: Statement
    context: Context
    unknowns: tuple[tuple[str, Node], ...]  # each name, and the letter for which it stands
    theorems: frozenset[str]  # that give its closed forms their meaning
    assumes: frozenset[str] = frozenset()  # the textbook facts by which it stands for the printed formula
    limits: tuple[tuple[int, int], ...] = ()  # the place of a side, and the end of 0 < c < 1 to which c goes
    part: int | None = None  # set if it says just what this part of the formula says, and so can refute it

    @property
    def has_unknown_letters(self) -> bool:
        """Whether it asks for more than is true of the chain. The kick does take any value."""
        return any(letter != _KICK for _, letter in self.unknowns)

    def restored(self, value: Expr) -> Expr:
        """A formula from the result of ``check``, in the paper's letters."""
        return value.xreplace({Symbol(name): expression_of(letter) for name, letter in self.unknowns})


def goal_of(
    equation: Equation,
    parameters: Parameters | None,
    parity: str | None,
    *,
    has_modes: bool,
    is_transfer: bool,
) -> Goal:
    """Without ``parameters`` no letter has a closed form. ``is_transfer`` assumes the parity rule."""
    letters = _Letters(parameters, has_modes, _PLAIN | Add(equation.conditions).names)
    sides = tuple(letters.known(side, frozenset()) for side in equation.sides)
    reals = (*letters.unknowns.values(), *sorted(Add(sides).names & {"x", "Omega"}))
    conditions = [*equation.conditions, *(Is(Name(name), "real") for name in reals)]
    whole = Add((*sides, *equation.conditions))
    if _X.name in Add(sides).names - replaced(whole, {Pow(_X, number(2)): ZERO}).names:
        conditions.append(Compare(_X, ">=", ZERO))  # it has only x^2, so -x gives the same equation
    if is_transfer or "Z" in Add(sides).names:
        conditions += [Compare(_Z, ">", ZERO), *_PARITY_RULE * is_transfer]
    family = family_named("para-racah", parity, **(asdict(parameters) if parameters else {}))
    unknowns = tuple((name, letter) for letter, name in letters.unknowns.items())
    return Goal(
        Statement(sides, tuple(conditions)), Context(family=family), unknowns, frozenset(letters.theorems)
    )


@dataclass
class _Letters:
    parameters: Parameters | None
    has_modes: bool  # beside U, the series of the polynomials are not needed
    plain: frozenset[str]
    unknowns: dict[Node, str] = field(default_factory=dict)
    theorems: set[str] = field(default_factory=set)

    def known(self, node: Node, bound: frozenset[str]) -> Node:
        if isinstance(node, Name) and node.name not in self.plain | bound:
            if node.name.startswith("["):
                raise NoRoute("it is a statement in words, and check proves only identities")
            if node.name not in _REALS:
                raise NoRoute(_WHY.get(node.name, f"check has no formula for ${node.name}$"))
            return self._unknown(node)
        inner = bound | node.variable.names if isinstance(node, SumOrProduct) else bound
        found = node.map(lambda part: self.known(part, inner))
        if not isinstance(node, Reference):
            return found
        name, count = node.key.removesuffix("()"), len(node.parts) - node.key.endswith("()")
        if self.parameters:  # where nothing is done to the matrix, both accents just follow alpha
            name = name.replace("check ", "~")
        letter = Letter(name, found.parts[:count], arguments=found.parts[count:])
        if self.parameters and name in _REVIVALS and "tau" in marks(node):
            self.theorems.add(_REVIVALS[name])
            kick = self._unknown(_KICK)  # check takes the kick to be 1
            return letter * (kick * Call("root", (Name("m0"),)) if name == "P" else kick)
        if self.parameters and name.lstrip("~") in _THEOREMS and not (self.has_modes and name == "P"):
            theorem = _THEOREMS[name.lstrip("~")]
            self.theorems.add("free_chain" if theorem == "positivity" and self.parameters.a == 0 else theorem)
            self.theorems.update(["deformation"] * node.key.startswith("~"))
            return letter
        if node.key not in _UNKNOWN:
            raise NoRoute(_WHY.get(name, f"check has no formula for its ${name.split()[-1].lstrip('~')}$"))
        if node.names & bound:
            raise NoRoute("its sum does not vanish term by term, and check has no closed form for the terms")
        exists = (each for index in letter.indices for each in between(ZERO, index, N + _UNKNOWN[node.key]))
        value = Add(
            (self._unknown(_tidied(node)), *(each * 0 for each in letter.arguments))
        )  # they must exist
        return Within(tuple(exists), value, f"an index of {name} is out of range")

    def _unknown(self, letter: Node) -> Node:
        return Name(self.unknowns.setdefault(letter, f"y_{len(self.unknowns)}"))


def _tidied(node: Node) -> Node:
    """With like terms collected in each index, so that N - (N - i) is i."""
    node = node.map(_tidied)
    return node.map(lambda part: LinearForm.of(part).node) if isinstance(node, Reference) else node
