"""``formula``: one closed form by its name, from the catalogue of the cradle or from any family."""

from collections.abc import Mapping

from sympy import Basic, Expr, Integer, Tuple

from symcradle.errors import InputError
from symcradle.families import catalog
from symcradle.families.family_file import cradle_values, is_default, merged_values, stated_family
from symcradle.language.sympy_output import by_parity, handed_out
from symcradle.runtime.limits import require_within
from symcradle.values import integer


def formula(
    name: str,
    *,
    N: object = None,
    parity: str | None = None,
    a: object = None,
    c: object = None,
    alpha: object = None,
    omega: object = None,
    m0: object = None,
    ends: str | None = None,
    wall: object = None,
    remove: object = None,
    family: object = None,
    values: Mapping[str, object] | None = None,
) -> Expr:
    """A closed form for general N, in the symbols of ``symcradle.symbols``, with j = floor(N/2).

    Without ``parity``, a form that depends on the parity of N is a ``Piecewise``. Of another ``family`` it
    gives only what is proved. ``N`` sets N, j and the parity.

    >>> formula("mass", parity="even")
    rf(-N, i)*rf(c, i)*rf(-c - j + 1, i)/(rf(c - j, i)*rf(-N - c + 1, i)*factorial(i))
    >>> formula("eigenvalue", family="krawtchouk")
    n
    >>> formula("b", N=5)
    c*(c + 2)/2 + n*(5 - n)/2
    """
    flags = {"a": a, "c": c, "alpha": alpha, "omega": omega, "m0": m0}
    flags |= {"ends": ends, "wall": wall, "remove": remove}
    given = list(merged_values(values, **flags).values())
    size = None if N is None else integer(N, "N", 1)
    parity = parity if size is None else _parity_of(size, parity)
    if is_default(family):
        name = catalog.canonical_name(name)
        p = catalog.parameters_for(name, **cradle_values(values, **flags))
        first, *others = (catalog.closed_form(name, each, p) for each in catalog.parities(parity))
    else:
        from symcradle.spectra.formulas import selection  # the cradle's formulas need none of this

        forms = selection([name], family, parity, values, **flags).forms
        if any(each.verdict != "proved" for each in forms):
            raise InputError(f"the form {name} of this family is only checked at small N; family() has it")
        first, *others = (each.expression for each in forms)
        given += dict(stated_family(family).values).values()
    own = Tuple(*(each for each in given if isinstance(each, Basic))).free_symbols
    found = handed_out(by_parity(first, *others), (each for each in own if each.name != "N"), is_sealed=True)
    if size is None:
        return found
    numbers = {"N": Integer(size), "j": Integer(size // 2)}
    return found.subs({each: numbers[each.name] for each in found.free_symbols if each.name in numbers})


def _parity_of(size: int, parity: str | None) -> str:
    require_within("polynomial_n", size, f"a formula for N = {size}")
    own = "odd" if size % 2 else "even"
    if own not in catalog.parities(parity):
        raise InputError(f"N = {size} is {own}, so it does not go with parity = {parity!r}")
    return own
