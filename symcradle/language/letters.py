"""What a letter stands for, with and without a subscript."""

from sympy import Expr, S, Symbol, pi

from symcradle.errors import InputError
from symcradle.language.vocabulary import APPLIED, QUANTITIES, SYMBOLS
from symcradle.notation import Quantity

_CONSTANTS = {"pi": pi, "-p": S.One}  # p with a bar is the first kick, which is the unit of momentum


def plain_letter(name: str, is_value: bool) -> Expr:
    if name == "~omega":
        return SYMBOLS["omega"]
    if name.startswith("~"):
        raise InputError(f"{name[1:]} with a tilde is unknown without an index")
    if is_value and name not in _CONSTANTS:  # a parameter called k is no index
        return Symbol(name)
    return _CONSTANTS.get(name) or SYMBOLS.get(as_read(name)) or Symbol(name)


def as_read(name: str) -> str:
    """The name of the symbol that this letter stands for in a formula."""
    return "ell" if name == "l" else name


def bound_letter(name: str) -> Symbol:
    """The variable of a sum or product. It is an integer of either sign, so a bound j is not floor(N/2)."""
    if name in _CONSTANTS or name.startswith("~"):
        raise InputError("this letter cannot be an index")
    return Symbol(as_read(name), integer=True)


def indexed_letter(name: str, index: Expr, *arguments: Expr) -> Expr:
    letter = name.lstrip("~")
    if letter in QUANTITIES or (letter in APPLIED and arguments):
        if index.is_number and not index.is_Integer:
            raise InputError(f"the index of {letter} must be an integer")
        return Quantity(name, index, *arguments)
    if index.is_Integer and 0 <= index < 10**9 and name[0].isalpha():
        return Symbol(f"{name}_{index}")
    letters = ", ".join((*QUANTITIES, *APPLIED))
    raise InputError(
        f"{letter.lstrip('-')} with this subscript is unknown; the indexed letters are {letters}"
    )
