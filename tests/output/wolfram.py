"""Evaluates the part of the Wolfram Language that we write, exactly, by that language's own edge values.

It shares nothing with the writer. Python's parser reads the text, since the operators bind alike.
"""

import ast
import operator
import re

import sympy
from sympy import Add, Integer, Mul, Rational, S, Symbol


def pochhammer(factor, n):
    return Mul(*map(factor, range(n))) if n >= 0 else 1 / Mul(*map(factor, range(n, 0)))


def binomial(n, k):
    if n.is_Integer and k <= n < 0:
        k = n - k
    return pochhammer(lambda t: (n - t) / (t + 1), k) if k >= 0 else S.Zero


def q_pochhammer(a, q, n):
    return pochhammer(lambda t: 1 - a * q**t, n)


def q_binomial(n, k, q):
    assert 0 <= k <= n, "Mathematica's values elsewhere are not relied on"
    return S.One if k in (0, n) else q_binomial(n - 1, k - 1, q) + q**k * q_binomial(n - 1, k, q)


BUILT_IN = {
    "Pochhammer": lambda x, n: pochhammer(lambda t: x + t, n),
    "Binomial": binomial,
    "QPochhammer": q_pochhammer,
    "QBinomial": q_binomial,
    "QFactorial": lambda n, q: q_pochhammer(q, q, n) / (1 - q) ** n,
    "EvenQ": lambda n: n % 2 == 0,
    "OddQ": lambda n: n % 2 == 1,
    "Not": operator.not_,
    "Pi": S.Pi,
    "I": S.ImaginaryUnit,
    "Infinity": S.Infinity,
    "Indeterminate": S.NaN,
    **{name: getattr(sympy, name) for name in ("Abs", "Min", "Max", "Mod", "KroneckerDelta")},
    **{name: getattr(sympy, name.lower()) for name in ("Sqrt", "Sin", "Cos", "Floor", "Factorial", "Gamma")},
}
OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: lambda x, y: S.NaN if x == y == 0 else x**y,
    ast.Eq: sympy.Eq,
    ast.NotEq: sympy.Ne,
    ast.Lt: sympy.Lt,
    ast.LtE: sympy.Le,
    ast.Gt: sympy.Gt,
    ast.GtE: sympy.Ge,
    ast.And: sympy.And,
    ast.Or: sympy.Or,
}


def parsed(text):
    assert text.isascii() and not re.search(r"_|\*\*|\de|[\w\]]\(", text), text
    text = re.sub(r"([\d.]+)`\d+(?:\*\^(-?\d+))?", lambda m: f"'{m[1]}e{m[2] or 0}'", text)
    for old, new in (("^", "**"), ("&&", "and"), ("||", "or"), (" = ", " := ")):
        text = text.replace(old, new)
    return ast.parse(f"({text})", mode="eval").body


def value(node, known):
    match node:
        case ast.Constant(value=number):
            return S(number) if isinstance(number, bool) else Rational(number)
        case ast.Name(id=name):
            assert name in known or name in BUILT_IN or not re.fullmatch(r"[CDEIKNO]|[A-Z][a-z]\w*", name)
            return BUILT_IN.get(name, known.get(name, Symbol(name)))
        case ast.Set():
            return [value(each, known) for each in node.elts]
        case ast.UnaryOp(op=ast.USub()):
            return -value(node.operand, known)
        case ast.BinOp():
            return OPERATORS[type(node.op)](value(node.left, known), value(node.right, known))
        case ast.Compare(ops=[relation], comparators=[right]):
            return OPERATORS[type(relation)](value(node.left, known), value(right, known))
        case ast.BoolOp():
            return OPERATORS[type(node.op)](*(value(each, known) for each in node.values))
    parts = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
    match node.value.id, parts:
        case "Piecewise", [rows, otherwise]:
            return value(next((x.elts[0] for x in rows.elts if value(x.elts[1], known)), otherwise), known)
        case "With", [ast.Set(elts=[local]), body]:
            return value(body, known | {local.target.id: value(local.value, known)})
        case "Module", [ast.Set(elts=[local]), body]:
            return value(body, known | {local.id: S.NaN})
        case "Sum" | "Product" as head, [term, ast.Set(elts=[index, first, last])]:
            span = range(value(first, known), value(last, known) + 1)
            return (Add if head == "Sum" else Mul)(
                *(value(term, known | {index.id: Integer(k)}) for k in span)
            )
    return value(node.value, known)(*(value(each, known) for each in parts))


def evaluate(text, **values):
    return value(parsed(text), {name: S(each) for name, each in values.items()})


def load(script, **values):
    """What a script defines. A function gives None where Mathematica would leave it unevaluated."""
    known = {name: S(each) for name, each in values.items()}
    code = re.sub(r"\(\*(?:(?!\(\*).)*?\*\)", "", script, flags=re.DOTALL)
    for statement in filter(None, map(str.strip, re.split(r";$", code, flags=re.MULTILINE))):
        if statement.startswith("ClearAll["):
            assert not known.keys() & re.findall(r"\w+", statement)
            continue
        pattern = r"([A-Za-z\d]+)(?:\[(.*?)\])?(?: /; (.*?))? :?= (.*)"
        name, patterns, guard, body = re.fullmatch(pattern, statement, re.DOTALL).groups()
        assert name not in known and name not in BUILT_IN and name not in "CDEIKNO"

        def function(*arguments, patterns=patterns, guard=guard or "True", body=parsed(body)):  # noqa: B008
            local = known | dict(zip(re.findall(r"(\w+)_", patterns or ""), map(S, arguments), strict=True))
            return value(body, local) if value(parsed(guard), local) else None

        known[name] = function if patterns else function()
    return known
