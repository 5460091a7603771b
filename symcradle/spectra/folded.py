"""One parity of a family whose entries alternate, solved through the square of its matrix."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, zip_longest

from sympy import Eq, Expr, Mod, Piecewise, S, count_ops, expand, floor

from symcradle.checker.theorem import Theorem
from symcradle.errors import InputError
from symcradle.families.stated import Stated
from symcradle.numbers.signs import sign
from symcradle.numbers.text import equation
from symcradle.spectra.case import ParityCase, no_proof
from symcradle.spectra.forms import Proposal
from symcradle.spectra.generic import Generic, needs_parity
from symcradle.spectra.lifting import Lift, Lifted
from symcradle.spectra.proofs import Theorems
from symcradle.spectra.results import Display, Form, Lattice
from symcradle.spectra.small_matrices import SmallMatrices
from symcradle.spectra.squaring import Reduction, reductions
from symcradle.spectra.symmetry import Mirror
from symcradle.spectra.transfer import Transfer
from symcradle.symbols import N, j, n

LARGEST = 9  # of the sizes at which formulas are tested, so that each remainder by 4 comes twice
_PARITIES = ("even", "odd")


@dataclass
class Folded(ParityCase):
    """``lifts`` has one for all its sizes, or one for each parity of j."""

    lifts: Sequence[Lift] = ()

    @classmethod
    def of(cls, case: ParityCase) -> "Folded | None":
        folded = cls(case.matrix, case.examples, case.late)
        for excess in (1,) if case.matrix.parity == "odd" else (0, 2):
            try:
                folded.lifts = folded._lifts(excess)
                if folded.lifts:
                    folded.proposals["lambda"] = folded._joined(
                        "lambda", [x.eigenvalues() for x in folded.lifts]
                    )
                    if not case.examples.failure("lambda", folded.modes, folded.sizes):
                        return folded
            except InputError:  # an entry of the smaller matrix has a pole
                continue
        return None

    @cached_property
    def sizes(self) -> list[int]:
        return self.examples.sizes(self.matrix.parity, last=LARGEST)

    def _lifts(self, excess: int) -> list[Lift]:
        sample = {**self.examples.samples[0], **self.late}
        order = _PARITIES[::-1] if excess == 2 else _PARITIES  # of the smaller size, for j even and j odd
        options = [list(reductions(self.matrix.reading, excess, each, sample)) for each in order]
        for each in (x for x in options[0] if x in options[1]):
            if core := self._solved(replace(each, parity=None)):
                return [Lift(each, core, sample)]
        found = [
            next((Lift(x, core, sample) for x in row if (core := self._solved(x))), None) for row in options
        ]
        return [] if None in found else [each for each in found if each]

    def _solved(self, reduction: Reduction) -> ParityCase | None:
        stated = Stated(reduction.lines).with_parity(reduction.parity).with_values({})
        reading = stated.readings[reduction.parity or "odd"]
        if reduction.parity is None and any(map(needs_parity, reading.trees.values())):
            return None
        core = ParityCase(Generic(reading, reduction.parity), SmallMatrices(stated), self.late)
        core.taken = self.taken
        return core if core.search() and (reduction.inner or core.lattices[0].start == 0) else None

    def _joined(self, letter: str, parts: Sequence[Lifted]) -> Proposal:
        """One formula, and the displays, each with its remainder of N if the two parities of j differ."""
        (whole, displays), *others = parts
        if others:
            whole = _by_j(whole, others[0][0])
        if others and others[0][1] != displays:
            displays = [self._for_remainder(each, k) for k, (_, row) in enumerate(parts) for each in row]
        return Proposal({letter: whole}, {letter: tuple(displays)})

    def _for_remainder(self, display: Display, remainder: int) -> Display:
        """Where j has this remainder by 2, no floor is needed."""

        def plain(value: Expr) -> Expr:
            return value.replace(
                floor, lambda x: x - x.xreplace({j: S(remainder)}) % 1 if x.free_symbols == {j} else floor(x)
            )

        when = equation(Mod(N, 4), 2 * remainder + (self.matrix.parity == "odd"))
        return replace(
            display, right=plain(display.right), last=display.last and plain(display.last), when=when
        )

    def shown_lattices(self) -> list[Lattice]:
        form = self.form("lambda", "lambda")
        rows = [
            [x for x in form.displays if x.when == when]
            for when in dict.fromkeys(x.when for x in form.displays)
        ]
        found = []
        for displays in zip_longest(*rows, fillvalue=Display(S.Zero, S.Zero, last=S.NegativeOne)):
            value, last = _by_j(*(x.right for x in displays)), _by_j(*(x.last or S.Zero for x in displays))
            found.append(Lattice(form.parity, value, last, "checked", theorems=form.theorems))
        return found

    @property
    def certificates(self) -> Theorems:
        return *(x for each in self.lifts for x in each.core.certificates), *self.certifier.theorems

    def _spectrum_theorems(self) -> Theorems | str:
        found: list[Theorem] = []
        for each in self.lifts:
            certifier, reduction = each.core.certifier, each.reduction
            parts = ["alternating", "kernel"] if reduction.step else ["alternating"]
            if not (
                certifier.prove_spectrum(each.core.lattices)
                and (lifted := certifier.prove(parts, reduction.trees))
            ):
                return no_proof([certifier])
            each.core.theorems["lambda"] = lifted
            found += lifted
            self.certifier.positive += [x for x in certifier.positive if x not in self.certifier.positive]
        return tuple(found)

    def _others(self, group: str) -> Iterable[Proposal]:
        ways = {"w": Lift.weights, "P": Lift.polynomials}
        reductions = [each.reduction for each in self.lifts]
        if group not in ways or any(each.inner == 2 for each in reductions):
            return []
        if any(each.core.lattices[0].uniform for each in self.lifts):
            return []
        if group == "P" and any(each.excess == 2 or each.products is None for each in reductions):
            return []
        for each in self.lifts:
            each.core.propose([group])
        is_found = all(group in each.core.proposals for each in self.lifts)
        return [self._joined(group, [ways[group](each) for each in self.lifts])] if is_found else []

    def _theorems_of(self, group: str, proposal: Proposal) -> Theorems:
        found: list[Theorem] = []
        for each in self.lifts if self.theorems.get("lambda") else ():
            each.core.prove(group)
            own = each.core.theorems[group]
            if own and group == "w":
                own = each.core.certifier.prove(["lifted weights"], each.lone_weight)
            if not own:
                return ()
            found += own
        return tuple(found)

    def _transfers(self, mirror: Mirror, spins: Transfer) -> Iterator[Form]:
        """The gaps are read off at two sizes of each remainder. They must not depend on the size."""
        known = mirror.solutions[0] if len(mirror.solutions) == 1 else {}
        lifts = [replace(each, known={**self.late, **known}) for each in self.lifts]
        mode = _by_j(*(each.eigenvalues()[0] for each in lifts))
        if not mirror.solutions:
            yield spins.in_order(mode, None, 0)
        elif any(self._is_in_order(mirror.example(each, self.sizes[-1])) for each in mirror.solutions):
            runs = {size: _gaps(mode, size) for size in range(self.sizes[0], LARGEST + 5, 2)}
            gaps = runs[max(runs)]
            least = max(
                (size + 2 for size, each in runs.items() if set(each) != set(gaps)), default=self.sizes[0]
            )
            point = mirror.example(known, self.sizes[-1]).sample
            is_fixed = least <= LARGEST and all(sign(each.xreplace(point)) == 1 for each in gaps)
            yield spins.in_order(mode, gaps if is_fixed else None, least)


def _by_j(even: Expr, odd: Expr | None = None) -> Expr:
    return even if odd in (None, even) else Piecewise((even, Eq(Mod(j, 2), 0)), (odd, True))


def _gaps(mode: Expr, size: int) -> list[Expr]:
    row = [mode.xreplace({N: S(size), j: S(size // 2)}).xreplace({n: S(k)}) for k in range(size + 1)]
    return sorted({expand(high - low) for low, high in pairwise(row)}, key=lambda x: (count_ops(x), str(x)))
