"""The operators Δf(x) = f(x + 1) - f(x) and ∇f(x) = f(x) - f(x - 1), written out."""

from collections.abc import Callable

from symcradle.language.ellipses import Factor
from symcradle.language.glossary import Glossary
from symcradle.language.source import Refusal
from symcradle.language.tree import (
    ONE,
    ZERO,
    Add,
    Call,
    Letter,
    Mul,
    Name,
    Node,
    Pow,
    Reference,
    SumOrProduct,
    fresh,
    number,
    substituted,
)

Read = Callable[[Node], Node]


def applied(
    factors: list[Factor], is_operator: Callable[[Node], bool], read: Read, glossary: Glossary
) -> list[Factor]:
    """The factors, with each operator joined to the one that follows it."""
    done: list[Factor] = []
    for factor in reversed(factors):
        if not (done and factor.value is factor.written and is_operator(factor.written)):
            done.append(factor)
            continue
        sign, order = (
            (factor.value.base, read(factor.value.exponent))
            if isinstance(factor.value, Pow)
            else (factor.value, ONE)
        )
        assert isinstance(sign, Name | Letter)
        operand = done.pop().value
        x = _variable(sign, operand, read, glossary)
        for later in reversed(done):
            if later.joint == "*" or is_operator(later.written):
                break
            if x.name in later.value.names:
                raise Refusal(sign, "it is unclear which factors this acts on; use parentheses")
        glossary.require_explicit(operand, x.names, "no difference is taken in")
        done.append(factor._replace(value=_difference(operand, x, order, sign.name == "Delta")))
    return done[::-1]


def _variable(sign: Name | Letter, operand: Node, read: Read, glossary: Glossary) -> Name:
    """The one that is named; or that of the letters' first arguments, or else x, or else the only one."""
    if isinstance(sign, Letter):
        if sign.shape[1:] != (1, 0, 0) or not isinstance(named := read(sign.indices[0]), Name):
            raise Refusal(sign, r"a difference is taken in one letter, as in \Delta_n")
        if named.name in _bases(glossary.opened(operand)):
            raise Refusal(sign, "this may be a q-difference operator, which is not read; write it out")
        return named
    letters = [each for each in map(glossary.shown, operand.find(Reference)) if isinstance(each, Letter)]
    firsts = [each.arguments[0].names - _bases(each.arguments[0]) for each in letters if each.arguments]
    first = frozenset[str]().union(*firsts)
    names = first | (operand.names & {"x"}) if first else operand.names
    if len(names) == 1 or ("x" in names and first <= {"x"}):
        return Name("x" if "x" in names else min(names))
    readings = " or ".join(f"\\{sign.name}_{name}" for name in sorted(names)[:3]) or rf"\{sign.name}_x"
    raise Refusal(sign, f"it is unclear in which letter this difference is taken; write {readings}")


def _bases(node: Node) -> frozenset[str]:
    """The q of q^x."""
    return Add(tuple(each.base for each in node.find(Pow) if each.exponent.names)).names & {"q"}


def _difference(operand: Node, x: Name, order: Node, is_forward: bool) -> Node:
    def at(step: Node) -> Node:
        return substituted(operand, {x.name: x + step if is_forward else x - step})

    if order == ONE:
        return at(ONE) - operand if is_forward else operand - at(ONE)
    k = fresh(operand.names | order.names | x.names)
    sign = Pow(number(-1), order - k if is_forward else k)
    return SumOrProduct("Sum", k, ZERO, order, Mul((sign, Call("binomial", (order, k)), at(k))))
