"""``formula``: one closed form by its name, from the catalogue of the cradle or from any family."""

from collections.abc import Mapping

from sympy import Eq, Expr, Mod, Piecewise

from symcradle.errors import InputError
from symcradle.families import catalog
from symcradle.families.family_file import cradle_values, is_default
from symcradle.symbols import N


def formula(
    name: str,
    *,
    parity: str | None = None,
    a: object = None,
    c: object = None,
    alpha: object = None,
    omega: object = None,
    m0: object = None,
    family: object = None,
    values: Mapping[str, object] | None = None,
) -> Expr:
    """A closed form for general N, in the symbols of ``symcradle.symbols``, with j = floor(N/2).

    Without ``parity``, a form that depends on the parity of N is a ``Piecewise``. Of another ``family`` it
    gives only what is proved.

    >>> formula("mass", parity="even")
    rf(-N, i)*rf(c, i)*rf(-c - j + 1, i)/(rf(c - j, i)*rf(-N - c + 1, i)*factorial(i))
    >>> formula("eigenvalue", family="krawtchouk")
    n
    """
    flags = {"a": a, "c": c, "alpha": alpha, "omega": omega, "m0": m0}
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
    return first if others in ([], [first]) else Piecewise((first, Eq(Mod(N, 2), 1)), (others[0], True))
