"""The letters of the cradle, each defined by its closed form, and the conventions that come with them.

No other module knows what m_i, j or a tilde mean.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import lru_cache

from sympy import Eq, Expr, Piecewise, S, Symbol, pi, sqrt

from symcradle import symbols
from symcradle.errors import InputError, shorten
from symcradle.families.behaviour import Behaviour
from symcradle.families.catalog import CATALOG, PARITIES, by_mode, closed_form, last_index, parities
from symcradle.families.parameters import HALF, Parameters
from symcradle.families.variants import OPTIONS, Variant, asks_for_walls, family_of, removed_from, varied
from symcradle.language.from_sympy import tree_of
from symcradle.language.glossary import Definition, Family, Head, Values
from symcradle.language.source import Refusal
from symcradle.language.tree import (
    ALWAYS,
    ONE,
    ZERO,
    Call,
    Cases,
    Compare,
    Is,
    Letter,
    Name,
    Node,
    Number,
    Pow,
    Reference,
    Within,
    substituted,
    whole_number,
)
from symcradle.notation import Quantity
from symcradle.numbers.special import TerminatingSeries
from symcradle.numbers.text import brief
from symcradle.symbols import N, ell, i, j, t
from symcradle.values import exact

NAME = "para-racah"
PARAMETERS = tuple(field.name for field in fields(Parameters))
_CATALOGUED = {
    **{letter: letter for letter in ("b", "u", "A", "C", "F", "gamma")},
    "lambda": "eigenvalue",
    "omega": "frequency",
    "w": "weight",
    "m": "mass",
    "K": "spring",
}
_INDEX = {letter: str(CATALOG[name].index) for letter, name in _CATALOGUED.items()} | {
    "a": "n",
    "M": "i",
    "tau": "ell",
}
_REVIVAL = "(tau)"  # ends the key of a momentum at a revival
_TIME = "(t)"  # and that of one at any time
_MOMENTA = (_REVIVAL, _TIME)


def family_named(name: str | None, parity: str | None = None, **values: object) -> Family:
    """What the options ask for. By default a formula is about the cradle if it has one of its letters."""
    parities(parity)
    options = tuple((key, each) for key in OPTIONS if (each := values.pop(key, None)) is not None)
    options = tuple((key, tuple(each) if isinstance(each, list) else each) for key, each in options)
    given = tuple((key, exact(value, key)) for key, value in values.items() if value is not None)
    chosen = name.lower().replace("_", "-") if isinstance(name, str) else name
    if chosen not in (None, NAME, "none"):
        raise InputError(f"family = {shorten(repr(name))} must be '{NAME}' or 'none'")
    if chosen != "none":
        return CradleLetters(given=given, options=options, parity=parity, is_named=bool(name or options))
    if given or options or parity:
        option = next((key for key, _ in (*given, *options)), "parity")
        raise InputError(
            f"{option} is an option of the cradle; with no family, assume or define what is needed"
        )
    return Family()


@dataclass(frozen=True)
class CradleLetters(Family):
    given: tuple[tuple[str, Expr], ...] = ()
    options: tuple[tuple[str, object], ...] = ()  # the walls and the surgery, as the user gave them
    parity: str | None = None
    is_named: bool = False  # its conventions hold even for a formula with none of its letters
    has_formulas: bool = False  # its closed forms stand there in place of its letters
    keys: frozenset[str] = frozenset()  # of the letters in use
    p: Parameters = Parameters()

    @property
    def name(self) -> str:
        return NAME

    @property
    def indices(self) -> tuple[str, ...]:
        return ("s",)

    @property
    def parameters(self) -> tuple[str, ...]:
        return PARAMETERS

    @property
    def least_size(self) -> int:
        removed = removed_from(self.p if self.keys else varied(Parameters.read(a="a"), **dict(self.options)))
        return max((len(removed) + 1, *removed))

    @property
    def variants(self) -> tuple[str, ...]:
        keys = (key for key in self.keys if key.lstrip("~") not in ("tau", "lambda", "omega"))
        marked = {key.startswith("~") for key in keys if key.startswith("~") or not key.endswith(_MOMENTA)}
        kinds = tuple("deformed" if each else "mirror-symmetric" for each in sorted(marked))
        return (*kinds, self.p.words) if isinstance(self.p, Variant) else kinds

    @property
    def idle(self) -> frozenset[str]:
        keys = {key.lstrip("~") for key in self.keys}
        matters = {
            "alpha": any(key.startswith("~") or key.endswith(_MOMENTA) for key in self.keys),
            "omega": keys - {"m", "w", "F", "M", "U"},
            "m0": keys & {"m", "K"},
        }
        return frozenset(name for name, does in matters.items() if not does)

    def heads(self, name: str) -> tuple[Head, ...]:
        return _heads(name)

    def definition(self, key: str) -> Definition:
        """A plain letter belongs to the mirror-symmetric chain, but (102) and (137) put no tilde on p."""
        follows_alpha = key.startswith("~") or key.endswith(_MOMENTA)
        return _definition(key, self.p if follows_alpha else replace(self.p, alpha=HALF))

    def concerned(self, letters: frozenset[str]) -> Family:
        return self if self.given or self.parity or self.is_named or any(map(_heads, letters)) else Family()

    def spellings(self, nodes: Sequence[Node]) -> Mapping[str, Node]:
        names = {node.name: node for node in nodes if isinstance(node, Name)}
        for node in nodes:
            if isinstance(node, Name) and node.name == "omega" and node.typed[:1] in ("\\", "ω"):
                raise Refusal(
                    node, r"\omega is ambiguous; write \tilde{\omega} for the unit or \omega_n for a mode"
                )
        momenta = {node.name.lstrip("~") for node in nodes if isinstance(node, Letter)} & {"p", "P"}
        if "bar p" in names and momenta != {"p"}:
            raise Refusal(
                names["bar p"],
                r"\bar{p} is read only beside p_i; P_i is in units of the true kick, \sqrt{m_0} \bar{p}",
            )
        return {"~omega": Name("omega"), "bar p": ONE} | ({} if "ell" in names else {"l": Name("ell")})

    def settled(self, nodes: Sequence[Node], free: Mapping[str, Symbol]) -> Family:
        """A parameter is symbolic if it is mentioned. A tilde mentions alpha, F or gamma a, and m_0 m0."""
        uses = [node for node in nodes if isinstance(node, Reference) and _heads(node.key.partition("(")[0])]
        keys = frozenset(use.key for use in uses)
        letters = {key.lstrip("~").partition("(")[0] for key in keys}
        for use in uses:
            _require_sound(use)
        implied = {
            "alpha": any(key.startswith("~") for key in keys),
            "a": bool(letters & {"F", "gamma"}) or (bool(keys) and asks_for_walls(**dict(self.options))),
            "m0": any(use.key.lstrip("~") == "m" and whole_number(use.arguments[0]) == 0 for use in uses),
        }
        known = {symbol.name: symbol for _, value in self.given for symbol in value.free_symbols} | dict(free)
        values = {name: getattr(symbols, name) for name, is_so in implied.items() if is_so}
        values |= {name: known[name] for name in PARAMETERS if name in known} | dict(self.given)
        # With no chain in the formula, these are letters like any other.
        p = Parameters.read(**values) if keys else replace(Parameters.read(), **values)
        p = varied(p, **dict(self.options)) if keys else p
        if "gamma" in letters and p.a == 0:
            raise InputError(
                "gamma_i is infinite at a = 0; leave a symbolic, or use m_i/m_0 = (gamma_i/gamma_0)^2"
            )
        in_use = PARAMETERS if keys else tuple(name for name in PARAMETERS if name in free)
        for name in in_use:
            for symbol in sorted(getattr(p, name).free_symbols, key=str):
                if symbol.name in PARAMETERS and str(value := getattr(p, symbol.name)) != symbol.name:
                    raise InputError(f"{symbol} is set to {brief(value)}, so it cannot also be a symbol")
                if keys and symbol.name in (
                    "N",
                    "j",
                    "n",
                    "i",
                    "s",
                    "k",
                    "ell",
                    "l",
                    *"x" * ("P" in letters),
                    *("t" for key in keys if key.endswith(_TIME)),
                ):
                    raise InputError(f"{name} cannot contain {symbol.name}, which the formula uses itself")
                if keys and (symbol.is_integer or symbol.is_real is False):
                    raise InputError(f"{name} is a real parameter, so {symbol} may have a sign, and no more")
        if isinstance(p, Variant) and p.wall is not None:
            in_use += ("wall",)
        is_bounded = keys or self.has_formulas or any(map(_needs_a_sign, nodes))
        is_tied = bool(keys) or ("N" in free and ("j" in free or self.parity is not None))
        return replace(
            self,
            values=tuple((Symbol(name), getattr(p, name)) for name in in_use),
            admissible=_admissible(p, in_use) if is_bounded else (),
            nonzero=(p.a,) if "gamma" in letters and p.a.free_symbols else (),
            parities=parities(self.parity) if is_tied else (None,),
            letters=tuple(sorted(letters)),
            keys=keys,
            p=p,
        )

    def with_values(self, new: Mapping[Expr, Expr]) -> Family:
        p = replace(self.p, **{name: getattr(self.p, name).xreplace(new) for name in PARAMETERS})
        if isinstance(p, Variant):
            p = replace(p, walls=p.walls.rewritten(lambda value: value.xreplace(new)))
        return self._at(p)

    def _at(self, p: Parameters) -> Family:
        values = tuple((symbol, getattr(p, symbol.name)) for symbol, _ in self.values)
        return replace(
            self,
            p=p,
            values=values,
            admissible=_admissible(p, [x.name for x, _ in values]) if self.keys else self.admissible,
        )

    def generic(self) -> tuple[Family, Values] | None:
        """At a = 1/4, say, unrelated Pochhammer symbols in F_i differ by integers: that takes more cases."""
        p, has_series = self.p, {"m", "K", "F", "gamma"} & set(self.letters)
        if not (has_series and p.a.is_Rational and p.a != 0 and (p.c.is_Rational or p.c == symbols.c)):
            return None
        numbers = ((symbols.a, p.a), *([(symbols.c, p.c)] if p.c.is_Rational else ()))
        return self._at(replace(p, a=symbols.a, c=symbols.c)), numbers

    def scalings(self) -> Mapping[str, Expr]:
        """P_n(x^2) depends on x/omega."""
        return {"x": self.p.omega} if "P" in self.letters and self.p.omega.free_symbols else {}

    def series_letters(self, expression: Expr) -> Sequence[Expr]:
        found = (Quantity("F", each.upper[0] + j) for each in expression.atoms(TerminatingSeries))
        return (Quantity("F", i), *sorted(found, key=str)) if self.keys and not removed_from(self.p) else ()

    def likely_sums(self, index: Expr) -> Sequence[Expr]:
        has_sums = self.keys and self.p.a != 0 and not isinstance(self.p, Variant)
        return [Quantity(letter, index) for letter in ("gamma", "F", "~gamma") if has_sums]

    def throughout(self, written: Node) -> Family:
        names = {
            each.name.lstrip("~")
            for each in written.find(Name)
            if each.name != "omega" or each.typed == "omega"
        }
        names |= {"m0"} if Letter("m", (ZERO,)) in written.find(Letter) else set()
        symbolic = {name: getattr(symbols, name) for name in PARAMETERS if name in names}
        return replace(self, given=tuple((symbolic | dict(self.given)).items()), is_named=True)

    def special_values(self, nodes: Sequence[Node], with_units: bool) -> Values:
        keys = {each.key for each in nodes if isinstance(each, Reference)}
        has_alpha = any(key.endswith(_MOMENTA) for key in keys) and not any(
            key.startswith("~") for key in keys
        )
        usual = {"a": S.Zero, "c": HALF} | ({"alpha": HALF} if has_alpha else {})
        usual |= {"omega": S.One, "m0": S.One} if with_units else {}
        given = {"c": symbols.c} | dict(self.given)
        return tuple((given[name], value) for name, value in usual.items() if str(given.get(name)) == name)

    def setting(self, values: Values) -> Family:
        return replace(self, given=tuple((dict(self.given) | {x.name: value for x, value in values}).items()))

    def has_all(self, written: Node) -> bool:
        plain = {*symbols.__all__, *self.spellings(()), "pi"}
        letters = written.find(Letter)
        return written.names <= plain and all(each.name == "delta" or _heads(each.name) for each in letters)

    def is_typical(self, written: Node, is_expected: bool) -> bool:
        names, letters = written.names, {each.name for each in written.find(Letter) if "i" in each.names}
        is_chain = "c" in names or (
            "N" in names and len(written.find(Letter)) > 1 and bool(letters & {"m", "K"})
        )
        return "~omega" in names or {"N", "j", "c"} <= names or (is_expected and is_chain)

    def limit_hint(self, message: str) -> str:
        given = dict(self.given)
        a = given.get("a", 0)
        for name, values in {"c": (a, -a, a + 1), "alpha": (0, 1), "a": (0,)}.items():
            is_meant = message.startswith(f"{name} = ") or (name == "a" and "infinite at a = 0" in message)
            if is_meant and given.get(name) in values:
                return f"; for the limit use --as '{name}->{given[name]}' or tends='{name}->{given[name]}'"
        return ""


def _admissible(p: Parameters, names: Sequence[str]) -> tuple[Expr, ...]:
    rules = {
        "a": (p.a + HALF,),
        "c": (p.c - p.a, p.c + p.a, p.a + 1 - p.c),
        "alpha": (p.alpha, 1 - p.alpha),
        "omega": (p.omega,),
        "m0": (p.m0,),
        "wall": p.walls.values if isinstance(p, Variant) else (),
    }
    return tuple(dict.fromkeys(rule for name in names for rule in rules[name] if rule.free_symbols))


def _needs_a_sign(node: Node) -> bool:
    """Whether this has a parameter under a root, in an absolute value or in a comparison."""
    is_root = isinstance(node, Pow) and not node.exponent.names and whole_number(node.exponent) is None
    is_signed = isinstance(node, Call) and node.function in ("Abs", "Min", "Max", "floor")
    return (is_root or is_signed or isinstance(node, Compare)) and not node.names.isdisjoint(PARAMETERS)


def _require_sound(use: Reference) -> None:
    index = use.arguments[0]
    if isinstance(index, Number) and whole_number(index) is None:
        raise InputError(f"the index of {use.key} must be an integer")


@lru_cache(maxsize=64)
def _heads(name: str) -> tuple[Head, ...]:
    def head(key: str, index: str, *argument: Node) -> Head:
        pattern = Letter(name, (Name(index),), arguments=argument)
        variables = tuple(each.name for each in pattern.find(Name))
        return Head(
            key, pattern, variables, pattern, frozenset(("N", *PARAMETERS)), frozenset(variables) - {"z", "t"}
        )

    letter, momentum = name.removeprefix("~"), head(name + _REVIVAL, "i", Letter("tau", (Name("ell"),)))
    if letter in _INDEX:
        return (head(name, _INDEX[letter]),)
    if letter == "U":
        pattern = Letter(name, (Name("n"), Name("i")))
        return (Head(name, pattern, ("n", "i"), pattern, frozenset(("N", *PARAMETERS)), frozenset("ni")),)
    polynomial = replace(head(name, "n", Name("z")), shuns=frozenset(("t", "tau")))
    timed = head(name + _TIME, "i", Name("t"))
    return {"p": (momentum, timed), "P": (momentum, polynomial, timed)}.get(letter, ())


@lru_cache(maxsize=256)
def _definition(key: str, p: Parameters) -> Definition:
    (head,) = (each for each in _heads(key.partition("(")[0]) if each.key == key)
    letter = key.removeprefix("~")
    odd, even = (tree_of(_closed_form(letter, parity, p)) for parity in PARITIES)
    body = odd if odd == even else Cases((odd, even), (Is(Name("N"), "odd"), ALWAYS))
    if letter == "P":  # it is even in x
        body = substituted(body, {"x": Call("root", (Name("z"),))})
    if letter.endswith(_REVIVAL):
        body = Within((Is(Name("ell"), "index"),), body, "the index of tau is an integer")
    index, name = Name(head.variables[0]), head.pattern.name.removeprefix("~")
    if letter == "tau":
        return Definition(head, Within((Is(index, "index"),), body, "the index of tau is an integer"))
    first, last = S(int(letter == "a")), last_index(_CATALOGUED.get(letter, "b"), p)
    exists = tuple(
        rule
        for x in map(Name, head.variables[: len(head.pattern.indices)])
        for rule in (Is(x, "index"), Compare(x, ">=", tree_of(first)), Compare(x, "<=", tree_of(last)))
    )
    return Definition(head, Within(exists, body, f"the index of {name} runs from {first} to {last}"))


def _closed_form(letter: str, parity: str, p: Parameters) -> Expr:
    if letter in _CATALOGUED:
        return closed_form(_CATALOGUED[letter], parity, p)
    if removed_from(p) and letter not in ("a", "tau"):
        raise InputError(f"after surgery there is no closed form of {letter.partition('(')[0]}")
    behaviour = Behaviour(family_of(p, parity), p.omega)
    match letter:
        case "P(t)":
            return behaviour.momentum(i, t)
        case "p(t)":
            return behaviour.weighted_momentum(i, t)
        case "U":
            return by_mode(lambda s, odd: behaviour.component(i, s, odd))
        case "P":
            return closed_form("polynomial", parity, p)
        case "a":
            return sqrt(closed_form("u", parity, p), evaluate=False)
        case "M":
            return behaviour.f.M(i)
        case "tau":
            return 2 * pi * ell / p.omega
    last = closed_form("revival_last" if letter.startswith("p") else "revival_momentum", parity, p)
    return Piecewise((closed_form("revival_first", parity, p), Eq(i, 0)), (last, Eq(i, N)), (0, True))
