"""The long lists of one cradle, each entry computed from its neighbour, in any field or in balls."""

from collections.abc import Callable
from functools import cached_property

from flint import fmpq

from symcradle.algebra.coprime import Coprime
from symcradle.algebra.fields import Element
from symcradle.chains.jacobi import Numbers
from symcradle.family.para_racah import ParaRacah
from symcradle.progress import track


class Steps:
    """Masses, springs and weights with the paper's walls. ``fixed`` is a != 0, ``deformed`` alpha != 1/2.

    The masses and springs of a rational fixed-fixed chain come as ``Coprime``.
    """

    def __init__(self, family: ParaRacah, fixed: bool, deformed: bool):
        self.family, self.fixed, self.deformed = family, fixed, deformed

    @cached_property
    def weights(self) -> Numbers:
        weights: list[Element] = [None] * (self.family.N + 1)
        for odd in (0, 1):
            lattice, weight = self.family.lattice(odd), self.family.share(odd)
            head = lattice.head
            for k in range(lattice.j):
                weight *= head.step(k)
            weights[odd] = weight
            for s in track(range(lattice.j), "weights"):
                weights[2 * s + 2 + odd] = weight = weight * lattice.weight_step(s)
        return weights

    @cached_property
    def masses(self) -> Numbers:
        f = self.family
        return self._whole(self._left_masses, f.h, f.mass_deformation)

    @cached_property
    def springs(self) -> Numbers:
        f, left = self.family, self._left_masses
        if self.fixed:
            wall, ratios = self._wall_and_ratios
            inner = [left[i] * (f.mirror_A(i) * ratios[i]) for i in track(range(f.h), "springs")]
        else:
            wall, inner = 0, [left[i] * f.mirror_A(i) for i in track(range(f.h), "springs")]
        return self._whole([f.m0 * wall, *inner], f.j + 1, f.spring_deformation)

    def _whole(self, left: list[Element], mirrored: int, deformation: Callable[[int], Element]) -> Numbers:
        values, j = left + left[:mirrored][::-1], self.family.j
        if self.deformed:
            values[j:] = [values[i] * deformation(i) for i in range(j, len(values))]
        return values

    @cached_property
    def _left_masses(self) -> list[Element]:
        """m_0 ... m_j of the mirror-symmetric chain."""
        f = self.family
        masses = [Coprime(f.m0.p, f.m0.q) if self.fixed and isinstance(f.m0, fmpq) else f.m0]
        for i in track(range(f.j), "masses"):
            mass = masses[i] * f.M_step(i)
            if self.fixed:
                ratio = self._wall_and_ratios[1][i]
                mass = mass.times_square(ratio) if isinstance(mass, Coprime) else mass * ratio**2
            masses.append(mass)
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
