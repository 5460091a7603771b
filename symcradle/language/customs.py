"""What a letter means by custom when nothing defines it: e, i, B, and those of the classical polynomials."""

from collections.abc import Collection, Sequence
from functools import cache

from symcradle.language.classical import POLYNOMIALS
from symcradle.language.definitions import Let, letters_in
from symcradle.language.glossary import Family, Glossary
from symcradle.language.integers import counted
from symcradle.language.reading import read_expression
from symcradle.language.tree import (
    EULER,
    IMAGINARY,
    ZERO,
    Add,
    Binder,
    Call,
    Compare,
    Integral,
    Letter,
    Name,
    Node,
    Pow,
    Reference,
    Series,
    Statement,
    replaced,
    whole_number,
)


def polynomials_in(written: Node, own: Sequence[Let], family: Family, authors: Collection[str]) -> list[Let]:
    """Definitions for the letters that neither the user nor a family has defined."""
    shapes = {each.shape for each in letters_in(written)}
    found = [_let(name, name) for name in POLYNOMIALS if _let(name, name).letter.shape in shapes]
    taken = {(each.letter.name, len(each.letter.upper)) for each in own if each.letter.indices}
    taken |= {  # L_n^1(x) may be a power, or have a parameter
        (each.base.name, 0)
        for each in written.find(Pow)
        if isinstance(each.base, Letter)
        and not each.base.upper
        and whole_number(each.exponent) is not None
        and (each.base.name == "L" or whole_number(each.exponent) != 2)
    }
    usual = [
        let
        for name, each in POLYNOMIALS.items()
        if each.author in authors
        and (let := _let(name, each.letter)).letter.shape in shapes
        and (each.letter, len(each.parameters)) not in taken
    ]
    others = {each.name for each in letters_in(written) if each.indices and each.shape not in _shapes(usual)}
    others -= {each.letter.name for each in (*own, *usual) if each.letter.indices}
    is_alone = _shapes(usual) == {("P", 1, 0, 1)}  # then a parameter is a sign of the family too
    signs = {*family.parameters, *family.spellings(())} - {"l"}
    if family.concerned(frozenset(others)).name or (is_alone and written.names & signs):
        usual = [each for each in usual if not family.heads(each.letter.name)]
    is_beta = ("B", 0, 0, 2) in shapes and written.find(Integral) and all(x.letter.name != "B" for x in own)
    return [*found, *usual, *([_beta()] if is_beta else [])]


def _shapes(lets: Sequence[Let]) -> set[tuple[str, int, int, int]]:
    return {each.letter.shape for each in lets}


@cache
def _beta() -> Let:
    head = Letter("B", arguments=(Name("a"), Name("b")))
    (body,) = read_expression("gamma(a) gamma(b)/gamma(a + b)").sides
    return Let(Statement((head, body), text="B(a, b) is Euler's beta function"), head)


@cache
def _let(name: str, letter: str) -> Let:
    data, n = POLYNOMIALS[name], Name("n")
    head = Letter(letter, (n,), tuple(map(Name, data.parameters)), (Name("x"),))
    (body,) = read_expression(f"sum({data.term}, k, 0, {data.last})").sides
    upper = f"^{{({', '.join(data.parameters)})}}" if data.parameters else ""
    text = f"{letter}_n{upper}(x) is {data.author}'s polynomial, as in DLMF 18.3"
    return Let(Statement((head, body), (Compare(n, ">=", ZERO),), text), head)


def constants_in(written: Node, has_calculus: bool, taken: set[str]) -> dict[str, Node]:
    """e is Euler's number beside calculus or under a variable power, unless it is a parameter of a series.

    i is the imaginary unit if it stands in such a power, and is no index.
    """
    e, found = Name("e"), dict[str, Node]()
    taken = taken | {each.variable.name for each in written.find(Binder)}
    exponents = [each.exponent for each in written.find(Pow) if each.base == e]
    lists = [x for each in written.find(Series) for x in (*each.upper, *each.lower)]
    lists += [each.arguments[0] for each in written.find(Call) if each.function in ("rf", "qrf")]
    is_parameter = any(x.find(Name).count(e) > [p.base for p in x.find(Pow)].count(e) for x in lists)
    if "e" not in taken and not is_parameter and (has_calculus or Add(tuple(exponents)).names):
        found["e"] = EULER
    exponents = exponents if found else []
    exponents += [each.arguments[0] for each in written.find(Call) if each.function == "exp"]
    plain = replaced(written, dict.fromkeys(written.find(Reference), ZERO))
    indices = Add(tuple(x for each in written.find(Letter) for x in each.indices)).names
    if "i" in Add(tuple(exponents)).names - taken - indices - counted(plain, Glossary(), written.names):
        found["i"] = IMAGINARY
    return found
