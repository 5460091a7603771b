"""Recognise a para-Racah cradle in given masses and springs, so that its closed forms can serve."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from sympy import Expr

from symcradle.chains.chain import Chain
from symcradle.chains.given import Given
from symcradle.chains.jacobi import matrix_of
from symcradle.chains.model import HALF
from symcradle.chains.redesign import wall_choices
from symcradle.errors import InputError
from symcradle.families.cradle import cradle
from symcradle.numbers.fields import field_of, normal_form
from symcradle.numbers.roots import without_abs


def recognised(given: Given) -> Chain | None:
    """The cradle that the hints suggest, if its masses and springs are exactly the given ones."""
    if given.N < 2 or len(given.hints) < 3:
        return None
    for direction in (1, -1) if given.hints[0] != 0 else (1,):
        with suppress(InputError, ZeroDivisionError):  # a guess that is no cradle, or is past a limit
            parameters = _lattices(given.hints, direction) | {"m0": given.first[0]}
            parameters["alpha"] = _deformation(given, cradle(given.N, **parameters))
            for walls in wall_choices(given.second):
                if (guess := cradle(given.N, **parameters, **walls)) == Chain._of(given):
                    return guess
    return None


def _lattices(frequencies: Sequence[Expr], direction: int) -> dict[str, Expr]:
    """a, c and omega from omega |a|, omega c and omega (a + 1), with ``direction`` for the sign of a."""
    lowest, second, third = direction * without_abs(frequencies[0]), *frequencies[1:3]
    if second == 0 or (step := normal_form(third / second - lowest / second)) == 0:
        raise ZeroDivisionError
    c = normal_form(1 / step)
    if len(frequencies) > 3 and normal_form(frequencies[3] / second - 1 - step) != 0:
        raise InputError("the frequencies do not lie on two lattices")
    return {"a": normal_form(lowest / second * c), "c": c, "omega": normal_form(second / c)}


def _deformation(given: Given, mirror: Chain) -> Expr:
    """alpha, from the entries at the centre of the matrix, which are all that it changes."""
    j = given.N // 2
    first = j - 1 + given.N % 2
    masses, springs = given.first[first : j + 2], given.second[first : j + 3]
    model: Any = mirror._model
    A = model.field.to_sympy(model.family.mirror_A(j))
    field = field_of([*masses, *springs, A])
    b, u = matrix_of(list(map(field, masses)), list(map(field, springs)))
    return field.to_sympy(
        field(HALF) + (b[0] - b[1]) / (4 * field(A)) if given.N % 2 else u[2] / (u[1] + u[2])
    )
