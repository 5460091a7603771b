"""The long lists of one cradle, each entry computed from its neighbour, in any field or in balls."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import accumulate
from operator import mul
from typing import Any

from flint import fmpq

from symcradle.chains.jacobi import Numbers
from symcradle.families.para_racah import ParaRacah
from symcradle.numbers.coprime import Coprime
from symcradle.numbers.factored import Factored
from symcradle.numbers.fields import Element
from symcradle.runtime.progress import track

Convert = Callable[[Any], Any]


class Steps:
    """Masses, springs and weights with the paper's walls. ``fixed`` is a != 0, ``deformed`` alpha != 1/2.

    The masses and springs of a rational fixed-fixed chain reach ``convert`` as ``Coprime``. If ``one``
    is a ``Factored`` 1, every entry is ``Factored``.
    """

    def __init__(self, family: ParaRacah, fixed: bool, deformed: bool, one: Factored | int = 1):
        self.family, self.fixed, self.deformed, self.one = family, fixed, deformed, one
        self.m0 = one * family.m0

    @cached_property
    def weights(self) -> Numbers:
        weights: list[Element] = [None] * (self.family.N + 1)
        for odd in (0, 1):
            lattice, weight = self.family.lattice(odd), self.one * self.family.share(odd)
            head = lattice.head
            for k in range(lattice.j):
                weight *= head.step(k)
            weights[odd] = weight
            for s in track(range(lattice.j), "weights"):
                weights[2 * s + 2 + odd] = weight = weight * lattice.weight_step(s)
        return weights

    def masses(self, convert: Convert) -> list[Any]:
        f = self.family
        return self._whole(self._left_masses(), f.N, f.mass_deformation, convert)

    def springs(self, convert: Convert) -> list[Any]:
        f = self.family
        return self._whole(self._left_springs(), f.N + 1, f.spring_deformation, convert)

    def _whole(self, left: Iterator[Element], last: int, deformation: Convert, convert: Convert) -> list[Any]:
        """The list up to the index ``last``, from the left half of the mirror-symmetric one.

        Each value is converted as it comes, so a long list is never held twice.
        """
        values: list[Any] = [None] * (last + 1)
        for i in track(range(last // 2 + 1), "masses and springs"):
            value = next(left)
            if self.deformed:
                for place in {i, last - i}:
                    values[place] = convert(value * deformation(place))
            else:
                values[i] = values[last - i] = convert(value)
        return values

    def _left_masses(self) -> Iterator[Element]:
        """m_0 ... m_j. Without walls a step is cheaper to repeat than to keep."""
        return iter(self._fixed_masses) if self.fixed else accumulate(self._mass_steps, mul, initial=self.m0)

    def _left_springs(self) -> Iterator[Element]:
        f = self.family
        wall, ratios = self._wall_and_ratios if self.fixed else (0, None)
        yield self.m0 * wall
        for i, mass in enumerate(self._left_masses()):
            yield mass * (f.mirror_A(i) * ratios[i] if ratios else f.mirror_A(i))

    @cached_property
    def _mass_steps(self) -> Numbers:
        return [self.family.M_step(i) for i in track(range(self.family.j), "masses")]

    @cached_property
    def _fixed_masses(self) -> Numbers:
        m0, (_, ratios) = self.m0, self._wall_and_ratios
        masses = [Coprime(m0.p, m0.q) if isinstance(m0, fmpq) else m0]
        for step, ratio in zip(track(self._mass_steps, "masses"), ratios, strict=False):
            mass = masses[-1] * step
            masses.append(
                mass.times_square(ratio) if isinstance(mass, Coprime | Factored) else mass * ratio**2
            )
        return masses

    @cached_property
    def _wall_and_ratios(self) -> tuple[Element, Numbers]:
        """K_0/m_0, and F_{i+1}/F_i for i < h, by the recurrence of F from the centre outwards.

        A_i F_{i+1} + C_i F_{i-1} = b_i F_i holds for 0 < i < N, and at i = 0 its defect is the wall.
        """
        f, lowest = self.family, self.family.eigenvalue(0, 0)
        both = f.mirror_A(f.j) + f.mirror_C(f.j)
        ratios = [both / (both + lowest) if f.e else 1]
        for i in track(range(f.h - 1, 0, -1), "wall"):
            backward = f.mirror_C(i)
            ratios.append(backward / (f.mirror_A(i) * (1 - ratios[-1]) + (backward + lowest)))
        return f.mirror_A(0) * (1 - ratios[-1]) + lowest, ratios[::-1]
