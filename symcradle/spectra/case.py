"""One parity of a family: choose its lattices, test each form at small N, and try to prove it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise, permutations

from sympy import Basic, Expr, Symbol, count_ops

from symcradle.errors import InputError
from symcradle.families.stated import ARGUMENT, INDEX
from symcradle.language.from_sympy import tree_of
from symcradle.language.tree import Name, Node, substituted
from symcradle.notation import Quantity
from symcradle.numbers.rational import is_zero
from symcradle.numbers.signs import sign
from symcradle.spectra.forms import Forms, Proposal, by_mode, unused
from symcradle.spectra.generic import SYMBOLIC, Generic, piecewise
from symcradle.spectra.lattices import Candidate, Search, uniform_chains, with_roots_taken
from symcradle.spectra.patterns import patterns
from symcradle.spectra.proofs import Certifier, Theorems
from symcradle.spectra.results import NAMES, Claim, Defining, Display, Form, Lattice
from symcradle.spectra.small_matrices import SmallMatrices, SmallMatrix
from symcradle.spectra.symmetry import Mirror
from symcradle.spectra.transfer import Transfer
from symcradle.symbols import N, x

Spectrum = tuple[Candidate, ...]


@dataclass
class ParityCase:
    """All that is known for one parity of N, or for both."""

    matrix: Generic
    examples: SmallMatrices
    late: Mapping[Symbol, Expr]
    lattices: Spectrum = ()
    theorems: dict[str, Theorems] = field(default_factory=dict)  # by group
    proposals: dict[str, Proposal] = field(default_factory=dict)
    conditions: list[Form] = field(default_factory=list)
    claims: dict[tuple[str, str], Claim] = field(default_factory=dict)  # by group and parity
    reasons: list[str] = field(default_factory=list)

    @cached_property
    def certifier(self) -> Certifier:
        return Certifier(self.matrix.parity, self.matrix.reading.trees)

    @cached_property
    def sizes(self) -> list[int]:
        return self.examples.sizes(self.matrix.parity)

    @cached_property
    def taken(self) -> list[str]:
        return [*self.examples.stated.parameters, *map(str, self.examples.symbols)]

    @property
    def forms(self) -> Forms:
        return Forms(self.matrix, self.lattices, self.taken)

    def trees(self, proposal: Proposal) -> dict[str, Node]:
        argument = {unused(x, self.taken).name: Name(ARGUMENT)}
        return {
            letter: substituted(tree_of(each), argument if letter == "P" else {})
            for letter, each in proposal.letters.items()
            if letter in INDEX
        }

    @property
    def modes(self) -> dict[str, Node]:
        return self.trees(self.proposals["lambda"])

    @property
    def certificates(self) -> Theorems:
        return self.certifier.theorems

    def search(self) -> bool:
        found = [*uniform_chains(self.matrix), *(search := Search(self.matrix)).candidates()]
        if all(each.last != self.matrix.size for each in found):
            found += Search(self.matrix, may_square=False).candidates() if search.is_squared else ()
        spectra: list[Spectrum] = [(each,) for each in found if each.last == self.matrix.size]
        for one, other in permutations((each for each in found if each.last != self.matrix.size), 2):
            is_whole = one.last + other.last + 1 == self.matrix.size and one.last.is_Symbol
            spectra += [(one, other)] * (is_whole and one.splitting.mu == other.splitting.mu)  # type: ignore[union-attr]
        return self._choose(sorted(spectra, key=self._rank))

    def guess(self) -> bool:
        return self._choose(list(patterns(self.examples, self.matrix.parity)))

    def _choose(self, spectra: Sequence[Spectrum]) -> bool:
        for each in spectra:
            with suppress(InputError):
                if self.examples.failure("lambda", _modes(each), self.sizes[::-1]) is None:
                    self.lattices = each
                    self.proposals["lambda"] = self.forms.eigenvalues()
                    return True
        return False

    def _rank(self, spectrum: Spectrum) -> tuple[object, ...]:
        """First comes the order of the family's own eigenvalues or A, then one that gives a chain."""
        example, split = self.examples.at(self.sizes[-1]), spectrum[0].splitting
        ours = _modes(spectrum) | ({"A": tree_of(piecewise(split.A, split.special_A))} if split else {})
        try:
            rows = {letter: example.row(letter, node) for letter, node in ours.items()}
        except InputError:
            return (2,)
        falls = sum(sign(high - low) != 1 for low, high in pairwise(rows["lambda"]))
        has_walls = len(spectrum) == 2 and sign(rows["lambda"][0]) == 1 and not falls
        is_other = [not _is_own(example, letter, rows.get(letter)) for letter in ("lambda", "A")]
        size = sum(count_ops(each.eigenvalue) for each in spectrum)
        return *is_other, not has_walls, len(spectrum), spectrum[0].start != 0, falls, size

    def prove_spectrum(self) -> None:
        if not self.proposals:
            return
        sizes = () if self.examples.symbols else self.sizes
        if size := next((each for each in sizes if not self.examples.at(each).is_jacobi), None):
            self.reasons.append(f"At N = {size} some u_n is not positive, so this is no Jacobi matrix there.")
        found = self._spectrum_theorems()
        if isinstance(found, tuple) and not any(
            sign(self.shown(x)) in (0, -1) for x in self.certifier.positive
        ):
            self.theorems["lambda"] = found
        elif size := self.examples.far_failure("lambda", self.modes, self.matrix.parity):
            shown = " and ".join(str(each.eigenvalue) for each in self.shown_lattices())
            self.reasons.append(f"The eigenvalues are {shown} for small N, but not for N = {size}.")
            self.proposals = {}
        else:
            why = found if isinstance(found, str) else "a root needs positive parameters"
            self.reasons.append(f"The eigenvalues are not proved, as {why}.")

    def _spectrum_theorems(self) -> Theorems | str:
        """Or else the reason why there are none."""
        if not (self.lattices[0].splitting or self.lattices[0].uniform):
            return "they were fitted to small N"
        return self.certifier.prove_spectrum(self.lattices) or no_proof([self.certifier])

    def _others(self, group: str) -> Iterable[Proposal]:
        return self.forms.others(group)

    def propose(self, groups: Sequence[str]) -> None:
        for group in (each for each in groups if each != "mirror" and self.proposals):
            with suppress(InputError):  # a formula with a pole
                for each in () if group == "m" and self.matrix.reading.is_chain else self._others(group):
                    letters = self.trees(each) | (self.modes if group == "w" else {})
                    if self.examples.failure(group, letters, self.sizes) is None and self._is_real(letters):
                        self.proposals[group] = each
                        break

    def _is_real(self, letters: Mapping[str, Node]) -> bool:
        """Masses and springs are offered unless one is negative at values that are as they should be."""
        examples = [self.examples.at(size) for size in self.sizes]
        rows = (
            each.row(letter, letters[letter]) for each in examples for letter in "mK" if letter in letters
        )
        is_negative = any(sign(each) == -1 for row in rows for each in row)
        return not is_negative or (bool(examples[-1].sample) and not self._is_in_order(examples[-1]))

    def prove(self, group: str) -> None:
        if group == "mirror" and self.proposals:
            self._judge_symmetry()
        elif proposal := self.proposals.get(group):
            self.theorems[group] = self._theorems_of(group, proposal)

    def _theorems_of(self, group: str, proposal: Proposal) -> Theorems:
        if proposal.part and (spectrum := self.theorems.get("lambda")):
            return spectrum if group == "A" else self.certifier.prove([proposal.part], proposal.formulas)
        return self.certifier.prove_chain(self.trees(proposal)) if group == "m" else ()

    def _judge_symmetry(self) -> None:
        mirror = Mirror(self.matrix, self.examples, self.sizes)
        with suppress(InputError):  # a formula with a pole, or one past a limit
            self.conditions.append(form := mirror.form(self.certifier))
            if form.expression is not None:
                grounds, T = self.theorems.get("lambda", ()), unused(Symbol("T"), self.taken)
                self.conditions += self._transfers(mirror, Transfer(form, grounds, self.certifier, False, T))

    def _transfers(self, mirror: Mirror, spins: Transfer) -> Iterator[Form]:
        examples = [mirror.example(each, self.sizes[-1]) for each in mirror.solutions or [{}]]
        if any(self._is_in_order(each) or (each.sample and self.lattices[0].splitting) for each in examples):
            known = mirror.solutions[0] if len(mirror.solutions) == 1 else {}
            values = [with_roots_taken(self.shown(each.eigenvalue).xreplace(known)) for each in self.lattices]
            yield spins.on_lattices(values)
            if self._is_cradle(mirror):
                yield replace(spins, is_cradle=True).on_lattices(values)

    def _is_in_order(self, example: SmallMatrix) -> bool:
        """Whether each u_n is positive, and the eigenvalues rise or fall with their index."""
        row = example.row("lambda", self.modes["lambda"])
        return example.is_jacobi and len({sign(high - low) for low, high in pairwise(row)}) == 1

    def _is_cradle(self, mirror: Mirror) -> bool:
        """Whether there are masses, which are mirror-symmetric when the matrix is."""
        if not self.matrix.reading.is_chain:
            return "m" in self.proposals
        masses = self.matrix.reading.trees["m"]
        each_one = (
            substituted(masses, {y.name: tree_of(v) for y, v in each.items()}) for each in mirror.solutions
        )
        return self.lattices[0].start == 0 or all(
            self.certifier.prove_identities([("m(0) == m(N)", "N >= 1")], {"m(i)": each}) for each in each_one
        )

    @cached_property
    def given(self) -> list[Form]:
        """The letters that define the family, as they were read."""
        reading, found = self.matrix.reading, list[Form]()
        for letter in (each for each in INDEX if each in reading.given):
            index, right = (
                SYMBOLIC.symbols[INDEX[letter]],
                self.shown(SYMBOLIC.expression(reading.trees[letter])),
            )
            shown = Display(Quantity(letter, index), right, index, N + int(letter == "K"), int(letter == "u"))
            found.append(Defining(NAMES[letter], self.matrix.parity, right, "proved", (shown,)))
        return found

    def form(self, group: str, letter: str) -> Form:
        proposal = self.proposals[group]
        displays = tuple(replace(each, right=self.shown(each.right)) for each in proposal.displays[letter])
        whole = self.shown(proposal.letters[letter])
        theorems = self.theorems.get(group, ())
        return Form(NAMES[letter], self.matrix.parity, whole, "checked", displays, theorems=theorems)

    def shown_lattices(self) -> list[Lattice]:
        form = self.form("lambda", "lambda")
        return [
            Lattice(form.parity, x.right, x.last, "checked", theorems=form.theorems) for x in form.displays
        ]

    def shown(self, value: Basic) -> Basic:
        return value.xreplace(self.late)


def no_proof(certifiers: Iterable[Certifier]) -> str:
    return "the checker has no proof of them: " + next(x for each in certifiers for x in each.faults.values())


def _is_own(example: SmallMatrix, letter: str, row: list[Expr] | None) -> bool:
    """Whether the family's text has the letter with these values, or for A with their negatives."""
    with suppress(InputError):
        if row and (node := example.reading.trees.get(letter)):
            pairs = list(zip(row, example.row(letter, node), strict=True))
            return any(all(is_zero(x - way * y) for x, y in pairs) for way in (1, -1)[: 1 + (letter == "A")])
    return False


def _modes(spectrum: Spectrum) -> dict[str, Node]:
    return {"lambda": tree_of(by_mode([each.eigenvalue for each in spectrum]))}
