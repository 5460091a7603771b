"""Trees as the terms of a certificate."""

import keyword
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction

from symcradle.checker.formulas import CALCULUS, FUNCTIONS
from symcradle.checker.terms import Term, number_term, product_term, sum_term
from symcradle.checker.values import NoRule
from symcradle.language import tree
from symcradle.language.glossary import Glossary, Recurrence
from symcradle.language.tree import Node
from symcradle.language.vocabulary import GREEK

_FUNCTIONS = {"Abs": "abs", "Min": "min", "Max": "max", "root": "sqrt"}
# The variables of the sums and the definition around a node. In a family's definition it is None, since the
# parameters have their values put in already.
Bound = frozenset[str] | None


class Writer:
    """Gives each letter a name that the checker takes, and gathers the definitions of those that it meets."""

    def __init__(
        self,
        glossary: Glossary | None = None,
        values: Mapping[str, Node] | None = None,
        letters: Iterable[str] = (),
        reserved: Iterable[str] = (),
    ):
        """``values`` are of parameters, ``letters`` are free, and none gets a name ``reserved``."""
        self.glossary, self._values, self._letters = glossary or Glossary(), values or {}, set(letters)
        self.definitions: dict[str, str] = {}
        self.recurrences: dict[str, Recurrence] = {}
        self.keys: dict[str, str] = {}  # that of each defined letter in the glossary
        self._names = {f"the name {name}": name for name in reserved}
        self._real: set[tuple[str, str]] = set()  # a letter's variables that a limit takes through all reals
        self._rebound = {name for each in self.glossary.own for name in each.head.variables}

    def name(self, key: str, wish: str = "") -> str:
        """A name that Python would take, and that nothing else has."""
        if key not in self._names:
            spelled = "".join(GREEK.get(each, each) for each in (wish or key).partition("#")[0])
            plain = re.sub(r"\W+", "_", spelled.replace("~", "tilde_"), flags=re.ASCII)
            plain = plain.lstrip("_0123456789") or "x"
            while plain in (*self._names.values(), *FUNCTIONS, *CALCULUS) or keyword.iskeyword(plain):
                plain += "_"
            self._names[key] = plain
        return self._names[key]

    def text(self, node: Node, bound: Bound = None) -> str:
        return str(self.term(node, bound))

    def term(self, node: Node, bound: Bound = None) -> Term:
        def terms(*nodes: Node) -> list[Term]:
            return [self.term(each, bound) for each in nodes]

        match node := _without_q_factorials(node):
            case tree.Number(value=x):
                return number_term(x)
            case tree.Name(name=name):
                is_set = bound is not None and name in self._values and name not in bound
                return Term(self._parameter(name) if is_set else self.name(name))
            case tree.Add(terms=(only,)) | tree.Mul(factors=(only,)) | tree.Logic(conditions=(only,)):
                return self.term(only, bound)
            case tree.Add():
                parts = terms(*node.terms)
                return sum_term([*parts[0].split("+"), *parts[1:]] if parts else ())
            case tree.Mul():
                return self._product(node, bound)
            case tree.Pow(base=base, exponent=exponent):
                if exponent == tree.number(Fraction(1, 2)):
                    return Term("sqrt", *terms(base))
                if tree.whole_number(exponent) == -1:
                    return self._product(tree.Mul((node,)), bound)
                return Term("**", *terms(base, exponent))
            case tree.Call(function="qnumber", arguments=(n, q)):
                return Term("qbinomial", *terms(n, tree.ONE, q))
            case tree.Call(function="pi" | "oo" | "exp" | "log" as name):
                return Term(name, *terms(*node.arguments))
            case tree.Integral() | tree.Derivative() | tree.Limit():
                return self._operation(node, bound)
            case tree.Call(function="root", arguments=(x,)) if (tree.whole_number(x) or 0) < 0:
                return Term("I()") * (Term(1) if x == tree.number(-1) else Term("sqrt", -self.term(x)))
            case tree.Call(function="Mod"):
                return Term("%", *terms(*node.arguments))
            case tree.Call(function="KroneckerDelta"):
                return Term("if", Term(1), Term("==", *terms(*node.arguments)), Term(0))
            case tree.Call(function=name) if _FUNCTIONS.get(name, name) in FUNCTIONS:
                return Term(_FUNCTIONS.get(name, name), *terms(*node.arguments))
            case tree.SumOrProduct(variable=k):
                term = self.term(node.term, bound if bound is None else bound | k.names)
                span = Term("()", Term(self.name(k.name)), *terms(node.first, node.last))
                return Term(node.operator, term, span)
            case tree.Series():
                last = None if node.last == tree.INFINITY else node.last
                rest = terms(*filter(None, [node.base, node.argument, last]))
                rows = (Term("[]", *terms(*row)) for row in (node.upper, node.lower))
                return Term("qhyper" if node.base else "hyper", *rows, *rest)
            case tree.Reference(key=key):
                name, hidden = self._defined(key), [self._passed(each, bound) for each in self._hidden(key)]
                return Term(name, *terms(*node.arguments, *hidden))
            case tree.Within(conditions=conditions, value=value):
                kept = tuple(each for each in conditions if bound != frozenset() or not self.is_given(each))
                return self.term(tree.Cases((value,), (tree.Logic("and", kept),)), bound)
            case tree.Cases():
                found = Term("undefined")
                for value, condition in reversed(list(zip(node.values, node.conditions, strict=True))):
                    is_last = condition == tree.ALWAYS
                    found = (
                        self.term(value, bound) if is_last else Term("if", *terms(value, condition), found)
                    )
                return found
            case tree.Compare(relation=sign):
                return Term("==" if sign == "=" else sign, *terms(node.left, node.right))
            case tree.Is(word="real"):
                return Term("True")
            case tree.Is(word=word):
                remainder = Term("%", *terms(node.subject), Term(2 if word in ("odd", "even") else 1))
                return Term("==", remainder, Term(int(word == "odd")))
            case tree.Logic(operator=word):
                return Term(word, *terms(*node.conditions)) if node.conditions else Term(str(word == "and"))
        raise NoRule(f"it has a function that certificates lack: {getattr(node, 'function', '')}")

    def _operation(self, node: tree.Binder, bound: Bound) -> Term:
        for letter in node.term.find(tree.Reference) if isinstance(node, tree.Limit) else ():
            arguments = self.glossary.head(letter.key).bind(letter).items()
            self._real |= {(letter.key, name) for name, x in arguments if node.variable.name in x.names}
        body = self.term(node.term, bound if bound is None else bound | node.variable.names)
        x, rest = Term(self.name(node.variable.name)), [self.term(each, bound) for each in node.parts[1:-1]]
        if isinstance(node, tree.Integral):
            return Term("Integral", body, Term("()", x, *rest))
        if not isinstance(node, tree.Limit):
            return Term("Derivative", body, x, *rest)
        above, below = (Term("Limit", body, x, *rest, number_term(way)) for way in (1, -1))
        if node.side or tree.INFINITY in node.point.walk():
            return below if node.side == "-" or node.point == tree.INFINITY else above
        return Term("if", above, Term("==", above, below), Term("undefined"))

    def is_given(self, condition: Node) -> bool:
        """Whether the range of the statement says it already."""
        return False

    def _parameter(self, parameter: str) -> str:
        name = self.name(f"the value of {parameter}", parameter)
        self.definitions[name] = self.text(self._values[parameter])
        return name

    def _hidden(self, key: str) -> list[str]:
        """The letters that a definition does not name, if another definition may give them new values."""
        return sorted(self.glossary.head(key).hidden & self._rebound) if self.glossary.is_own(key) else []

    def _defined(self, key: str) -> str:
        definition = self.glossary[key]
        name = self.name(f"the letter {key}", definition.head.pattern.name)
        if name not in self.keys:
            self.keys[name], variables = key, (*definition.head.variables, *self._hidden(key))
            head = f"{name}({', '.join(map(self.name, variables))})" if variables else name
            whole = (tree.Is(tree.Name(x), "index") for own, x in self._real if own == key)
            definition = replace(
                definition, body=tree.replaced(definition.body, dict.fromkeys(whole, tree.ALWAYS))
            )
            self.definitions[head] = ""  # it comes before the letters in its formula
            self.definitions[head] = self.text(
                definition.body, frozenset(variables) if definition.texts else None
            )
            if definition.recurrence:
                self.recurrences[name] = definition.recurrence
        return name

    def _abbreviated(self, node: tree.Within, bound: frozenset[str]) -> Term:
        """As a defined letter, it needs no value beside a factor 0."""
        body, variables = self.text(node, bound), list(map(self.name, sorted(bound)))
        letter = Term(self.name(f"the value {body} of {variables}", "part"), *map(Term, variables))
        self.definitions[str(letter)] = body
        return letter

    def _passed(self, name: str, bound: Bound) -> Node:
        """A parameter of the family that the formula has no use for gets any value."""
        return tree.Name(name) if name in (*self._letters, *self._values, *(bound or ())) else tree.ZERO

    def _product(self, node: tree.Mul, bound: Bound) -> Term:
        is_negative, above, below, factors = False, [], [], list(node.factors)
        while factors:
            match factor := factors.pop(0):
                case tree.Mul():
                    factors[:0] = factor.factors
                case tree.Number(value=x):
                    is_negative ^= x < 0
                    above.append(Term(abs(x.numerator)))
                    if x.denominator > 1:
                        below.append(Term(x.denominator))
                case tree.Pow(base=base) if tree.whole_number(factor.exponent) == -1:
                    below.append(self.term(base, bound))
                case tree.Within() if bound is not None and not all(map(self.is_given, factor.conditions)):
                    above.append(self._abbreviated(factor, bound))
                case _:
                    above.append(self.term(factor, bound))
        whole = product_term([*above, *(Term("/", each) for each in below)])
        return -whole if is_negative else whole


def _without_q_factorials(node: Node) -> Node:
    """The same node, with (q; q)_n/(1 - q)^n for [n]_q! if it is that or has it as a factor."""
    match node:
        case tree.Call(function="qfactorial", arguments=(n, q)):
            return tree.Call("qrf", (q, q, n)) * tree.Pow(tree.ONE - q, -n)
        case tree.Pow(base=tree.Call(function="qfactorial")):
            return tree.power(_without_q_factorials(node.base), node.exponent)
    return node.map(_without_q_factorials) if isinstance(node, tree.Mul) else node
