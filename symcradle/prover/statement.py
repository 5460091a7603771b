"""A claim in the language of certificates."""

import keyword
import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from symcradle.checker.formulas import FUNCTIONS
from symcradle.checker.values import NoRule
from symcradle.identities.claim import Claim
from symcradle.identities.sequences import Writing
from symcradle.language import tree
from symcradle.language.from_sympy import tree_of
from symcradle.language.glossary import Recurrence
from symcradle.language.linear_forms import Form
from symcradle.language.symbolic import name_of
from symcradle.language.tree import Node
from symcradle.language.vocabulary import GREEK
from symcradle.symbols import j

_CONDITIONAL, _OR, _AND, _COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(8)  # how tightly each binds
_FUNCTIONS = {"Abs": "abs", "Min": "min", "Max": "max", "root": "sqrt"}


class Statement:
    """``head`` has the keys of a certificate that say what is proved."""

    def __init__(self, claim: Claim, left_out: Iterable[Sequence[Node]] = ()):
        self.claim, self._names = claim, dict[str, str]()
        self.definitions: dict[str, str] = {}
        self.recurrences: dict[str, Recurrence] = {}
        self.writers: dict[str, Writing] = {}  # for a reader, each defined letter as the user writes it
        self._values = {
            x.name: tree_of(value) for x, value in claim.values if name_of(x) != str(value) or value.is_Dummy
        }
        self._solved = [(x, value) for x, value in claim.solved if Form.of(tree_of(value)).is_linear]
        self._values |= {
            name_of(x): tree_of(value) for x, value in claim.solved if (x, value) not in self._solved
        }
        self._rebound = {name for each in claim.glossary.own for name in each.head.variables}
        integers = [name_of(each) for each in claim.indices]
        integers[1:1] = ["j"] * (claim.parities != (None,))
        reals = [*map(name_of, claim.reals), *(name_of(symbol) for symbol, _ in self._solved)]
        self._letters = {*integers, *reals}
        names = [[self._name(name) for name in each] for each in (integers, reals)]
        conditions = [self._text(each, _COMPARISON, None) for each in self._range()]
        conditions += [self._text(each, _COMPARISON, frozenset()) for each in claim.conditions]
        conditions += [f"not ({self._text(tree.Logic('and', tuple(each)), _OR, None)})" for each in left_out]
        own = {name_of(each): each for each in (*claim.indices, *claim.reals, *(x for x, _ in claim.solved))}
        self.symbols = {self._name(name): own.get(name, j) for name in self._letters}
        self.head: dict[str, Any] = {
            "format": 2,
            "claim": " == ".join(self._text(side, _SUM, frozenset()) for side in claim.sides),
            "where": " and ".join(conditions) or "True",
            "integers": names[0],
            "reals": names[1],
            "definitions": self.definitions,
        }

    def _range(self) -> Iterator[Node]:
        claim, (N, j) = self.claim, map(tree.Name, "Nj")
        if claim.parities != (None,):
            halves = [
                tree.Compare(N, "=", (Form.of(j) * 2 + (each == "odd")).node) for each in claim.parities
            ]
            yield (
                halves[0]
                if len(halves) == 1
                else tree.Compare(j, "=", tree.Call("floor", (N / tree.number(2),)))
            )
        yield from (_inequality(form, ">=") for form in claim.ranges)
        for rule in claim.admissible:
            if (form := Form.of(tree_of(rule))).is_linear:
                yield _inequality(form, ">=" if rule in claim.weak else ">")
        yield from (tree.Compare(tree_of(symbol), "=", tree_of(value)) for symbol, value in self._solved)

    def _name(self, key: str, wish: str = "") -> str:
        """A name that Python would take, and that nothing else has."""
        if key not in self._names:
            plain = "".join(GREEK.get(each, each) for each in (wish or key).partition("#")[0]).replace(
                "~", "tilde_"
            )
            plain = re.sub(r"\W+", "_", plain, flags=re.ASCII).lstrip("_0123456789") or "x"
            while plain in (*self._names.values(), *FUNCTIONS) or keyword.iskeyword(plain):
                plain += "_"
            self._names[key] = plain
        return self._names[key]

    def _parameter(self, parameter: str) -> str:
        name = self._name(f"the value of {parameter}", parameter)
        self.definitions[name] = self._text(self._values[parameter], _CONDITIONAL, None)
        return name

    def _hidden(self, key: str) -> list[str]:
        """The letters that a definition does not name, if another definition may give them new values."""
        glossary = self.claim.glossary
        return sorted(glossary.head(key).hidden & self._rebound) if glossary.is_own(key) else []

    def _defined(self, key: str) -> str:
        definition, is_new = self.claim.glossary[key], f"the letter {key}" not in self._names
        name = self._name(f"the letter {key}", definition.head.pattern.name)
        if is_new:
            variables = (*definition.head.variables, *self._hidden(key))
            head = f"{name}({', '.join(map(self._name, variables))})" if variables else name
            self.writers[name] = Writing(self.claim.glossary, key)
            self.definitions[head] = ""  # it comes before the letters in its formula
            self.definitions[head] = self._text(
                definition.body, _CONDITIONAL, frozenset(variables) if definition.texts else None
            )
            self.recurrences |= {name: definition.recurrence} if definition.recurrence else {}
        return name

    def _text(self, node: Node, level: int, bound: frozenset[str] | None) -> str:
        """``bound`` is None where the family's parameters have their values put in already."""
        text, own = self._written(_without_q_factorials(node), bound)
        return text if own >= level else f"({text})"

    def _written(self, node: Node, bound: frozenset[str] | None) -> tuple[str, int]:
        def at(level: int, *nodes: Node) -> str:
            return ", ".join(self._text(each, level, bound) for each in nodes)

        match node:
            case tree.Number(value=x):
                return str(x), _SUM if x < 0 else _PRODUCT if x.denominator > 1 else _ATOM
            case tree.Name(name=name):
                is_set = bound is not None and name in self._values and name not in bound
                return self._parameter(name) if is_set else self._name(name), _ATOM
            case tree.Add(terms=(only,)) | tree.Mul(factors=(only,)) | tree.Logic(conditions=(only,)):
                return self._written(only, bound)
            case tree.Add(terms=terms):
                texts = [
                    at(_PRODUCT if isinstance(x, tree.Add) and place else _SUM, x)
                    for place, x in enumerate(terms)
                ]
                signed = (f" - {text[1:]}" if text[0] == "-" else f" + {text}" for text in texts[1:])
                return "".join((*texts[:1], *signed)) or "0", _SUM
            case tree.Mul():
                return self._product(node, bound)
            case tree.Call(function="qnumber", arguments=(n, q)):
                return self._written(tree.Call("qbinomial", (n, tree.ONE, q)), bound)
            case tree.Pow(base=base, exponent=exponent):
                if exponent == tree.number(Fraction(1, 2)):
                    return f"sqrt({at(_CONDITIONAL, base)})", _ATOM
                if tree.whole_number(exponent) == -1:
                    return f"1/{at(_POWER, base)}", _PRODUCT
                return f"{at(_ATOM, base)}**{at(_ATOM, exponent)}", _POWER
            case tree.Call(function="pi"):
                return "pi", _ATOM
            case tree.Call(function="root", arguments=(x,)) if (tree.whole_number(x) or 0) < 0:
                raise NoRule("it has the imaginary unit")
            case tree.Call(function="Mod", arguments=(x, y)):
                return f"({at(_ATOM, x)} % {at(_ATOM, y)})", _ATOM
            case tree.Call(function="KroneckerDelta", arguments=(x, y)):
                return f"1 if {at(_SUM, x)} == {at(_SUM, y)} else 0", _CONDITIONAL
            case tree.Call(function=name) if _FUNCTIONS.get(name, name) in FUNCTIONS:
                return f"{_FUNCTIONS.get(name, name)}({at(_CONDITIONAL, *node.arguments)})", _ATOM
            case tree.Big(variable=k):
                term = self._text(node.term, _CONDITIONAL, bound if bound is None else bound | k.names)
                return (
                    f"{node.operator}({term}, ({self._name(k.name)}, {at(_SUM, node.first, node.last)}))",
                    _ATOM,
                )
            case tree.Series():
                rest = at(_SUM, *filter(None, [node.base, node.argument, node.last]))
                name = "qhyper" if node.base else "hyper"
                return f"{name}([{at(_SUM, *node.upper)}], [{at(_SUM, *node.lower)}], {rest})", _ATOM
            case tree.Reference(key=key):
                name, hidden = self._defined(key), [self._passed(each, bound) for each in self._hidden(key)]
                arguments = at(_CONDITIONAL, *node.arguments, *hidden)
                return f"{name}({arguments})" if arguments else name, _ATOM
            case tree.Within(conditions=conditions, value=value):
                kept = tuple(each for each in conditions if bound != frozenset() or not self._is_given(each))
                return self._written(tree.Cases((value,), (tree.Logic("and", kept),)), bound)
            case tree.Cases():
                text, level = "undefined", _ATOM
                for value, condition in reversed(list(zip(node.values, node.conditions, strict=True))):
                    if condition == tree.ALWAYS:
                        text, level = self._written(value, bound)
                    else:
                        text, level = f"{at(_OR, value)} if {at(_OR, condition)} else {text}", _CONDITIONAL
                return text, level
            case tree.Compare(relation=sign):
                return (
                    f"{at(_SUM, node.left)} {'==' if sign == '=' else sign} {at(_SUM, node.right)}",
                    _COMPARISON,
                )
            case tree.Is(word=word):
                remainder = {"odd": "2 == 1", "even": "2 == 0"}.get(word, "1 == 0")
                return "True" if word == "real" else f"{at(_ATOM, node.subject)} % {remainder}", _COMPARISON
            case tree.Logic(operator=word):
                text = f" {word} ".join(at(_COMPARISON, each) for each in node.conditions)
                return (text, _AND if word == "and" else _OR) if text else (str(word == "and"), _ATOM)
        raise NoRule(f"it has a function that certificates lack: {getattr(node, 'function', '')}")

    def _is_given(self, condition: Node) -> bool:
        """Whether the range says it already."""
        integers = self.claim.symbolic.integers
        if isinstance(condition, tree.Is):
            return (
                condition.word == "index"
                and isinstance(condition.subject, tree.Name)
                and condition.names <= integers
            )
        forms = Form.bounds(condition, integers) if isinstance(condition, tree.Compare) else ()
        return bool(forms) and set(forms) <= set(self.claim.ranges)

    def _passed(self, name: str, bound: frozenset[str] | None) -> Node:
        """A parameter of the family that the formula has no use for gets any value."""
        return tree.Name(name) if name in (*self._letters, *self._values, *(bound or ())) else tree.ZERO

    def _product(self, node: tree.Mul, bound: frozenset[str] | None) -> tuple[str, int]:
        sign, above, below, factors = "", [], "", list(node.factors)
        while factors:
            match factor := factors.pop(0):
                case tree.Mul():
                    factors[:0] = factor.factors
                case tree.Number(value=x):
                    sign = "-" * ((sign == "-") != (x < 0))
                    above += [str(abs(x.numerator))] * (abs(x.numerator) != 1)
                    below += f"/{x.denominator}" * (x.denominator > 1)
                case tree.Pow(base=base) if tree.whole_number(factor.exponent) == -1:
                    below += f"/{self._text(base, _POWER, bound)}"
                case _:
                    above.append(self._text(factor, _POWER, bound))
        return f"{sign}{'*'.join(above) or 1}{below}", _SUM if sign else _PRODUCT


def _without_q_factorials(node: Node) -> Node:
    """The same node, with (q; q)_n/(1 - q)^n for [n]_q! if it is that or has it as a factor."""
    match node:
        case tree.Call(function="qfactorial", arguments=(n, q)):
            return tree.Call("qrf", (q, q, n)) * tree.Pow(tree.ONE - q, -n)
        case tree.Pow(base=tree.Call(function="qfactorial")):
            return tree.power(_without_q_factorials(node.base), node.exponent)
    return node.map(_without_q_factorials) if isinstance(node, tree.Mul) else node


def _inequality(form: Form, relation: tree.Relation) -> Node:
    """form >= 0, with each term on the side where it is positive."""
    above = sum((Form.of(part) * slope for part, slope in form.terms if slope > 0), Form())
    return tree.Compare(above.node, relation, (above - form).node)
