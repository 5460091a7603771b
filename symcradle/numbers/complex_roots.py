"""Certified decimals for the roots of a real polynomial, which may be complex."""

from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from flint import acb, acb_poly, arb, ctx

from symcradle.errors import InputError
from symcradle.numbers.balls import ball, precisions
from symcradle.numbers.decimals import bits_for, round_ball, rounded
from symcradle.numbers.factoring import Coefficients, shifted
from symcradle.numbers.fields import Field


class ComplexDecimal(NamedTuple):
    """Each part is rounded by itself."""

    real: Decimal
    imaginary: Decimal


def rounded_roots(field: Field, factor: Coefficients, digits: int) -> list[ComplexDecimal]:
    """The roots of a monic irreducible polynomial without symbols."""
    mean = -factor[-2] / (len(factor) - 1)
    centred = shifted(factor, mean)
    centre, coefficients = field.to_sympy(mean), list(map(field.to_sympy, centred))
    is_even = not any(centred[1::2])
    for bits in precisions(bits_for(digits) + 4 * len(factor), 8):
        with ctx.workprec(bits), suppress(ValueError):  # FLINT's word for roots that it cannot yet separate
            polynomial = acb_poly([acb(ball(each)) for each in coefficients])
            roots, found = polynomial.roots(tol=arb(2) ** (-bits // 2), maxprec=2 * bits), []
            for root in roots:
                on_axis = is_even and _is_own_image(root, -root.conjugate(), roots)
                real = rounded(centre, digits) if on_axis else round_ball(root.real + ball(centre), digits)
                is_real = _is_own_image(root, root.conjugate(), roots)
                imaginary = Decimal(0) if is_real else round_ball(root.imag, digits)
                if real is not None and imaginary is not None:
                    found.append(ComplexDecimal(real, imaginary))
            if len(found) == len(factor) - 1:
                return found
    raise InputError(f"the eigenvalues could not be rounded to {digits} digits; ask for more digits")


def _is_own_image(root: acb, image: acb, roots: Sequence[acb]) -> bool:
    """Whether a reflection that permutes the roots fixes this one, as its image meets no other ball."""
    return image.overlaps(root) and sum(map(image.overlaps, roots)) == 1
