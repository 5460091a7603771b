"""For which values of its parameters a family's matrix is persymmetric, with a theorem in each direction.

A condition is enough if the checker proves b_n = b_{N-n} and u_n = u_{N+1-n} under it. It is needed if some
of those equations at small N, each in factors that the checker confirms, leave no other way.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from sympy import And, Expr, Or, Poly, S, Symbol

from symcradle.errors import InputError
from symcradle.evaluation.flaws import NoValue
from symcradle.language.from_sympy import tree_of
from symcradle.language.tree import Node, substituted
from symcradle.numbers.rational import closed, factors, is_zero, moving, opened, simplified, tidy
from symcradle.numbers.text import Phrase, equation
from symcradle.spectra.generic import Generic
from symcradle.spectra.lattices import at
from symcradle.spectra.proofs import Certifier, Theorems
from symcradle.spectra.results import Form
from symcradle.spectra.small_matrices import SmallMatrices, SmallMatrix
from symcradle.spectra.vanishing import Solution, vanishing
from symcradle.symbols import n

_MIRROR = (
    ("b(row) == b(N - row)", "0 <= row and row <= N"),
    ("u(row) == u(N + 1 - row)", "1 <= row and row <= N"),
)


@dataclass(frozen=True)
class Witness:
    """At one size and with the ``known`` values, the ``value`` of a u_n or of an entry less its image."""

    known: Solution
    size: int
    formula: str
    value: Expr


@dataclass
class Elimination:
    """Follows each way in which the entries at small N can equal their mirror images, with no u_n = 0."""

    examples: SmallMatrices
    sizes: Sequence[int]
    bases: Sequence[Symbol]  # of powers; they are taken to be neither 0 nor 1 nor -1
    solutions: list[Solution] = field(default_factory=list)
    witnesses: list[Witness] = field(default_factory=list)
    is_complete: bool = True

    def follow(self, known: Solution) -> None:
        if any(_implies(known, each) for each in self.solutions) or not _is_allowed(self.examples, known):
            return
        is_open = False
        for size in self.sizes:
            whole = SmallMatrix(self.examples.stated.at(size), size, dict(known))
            try:
                b, u = whole.b, whole.u
            except NoValue:
                return
            if 0 in u[1:]:
                self.witnesses.append(Witness(known, size, f"u({u.index(S.Zero, 1)})", S.Zero))
                return
            pairs = [(f"b({k}) - b({size - k})", b[k] - b[-1 - k]) for k in range((size + 1) // 2)]
            pairs += [(f"u({k}) - u({size + 1 - k})", u[k] - u[-k]) for k in range(1, size // 2 + 1)]
            for formula, value in ((x, simplified(y)) for x, y in pairs if not is_zero(y)):
                if (roots := self._roots(value)) is None:
                    is_open = True
                    continue
                self.witnesses.append(Witness(known, size, formula, value))
                for wider in filter(None, (_joined(known, root) for root in roots)):
                    self.follow(wider)
                return
        if is_open:
            self.is_complete = False
        else:
            self.solutions.append(known)

    def _roots(self, value: Expr) -> list[Solution] | None:
        """Settings of a parameter, one of which holds if the value is 0. None if a factor is not linear."""
        found: list[Solution] = []
        for factor in (closed(each) for each, exponent in factors(value)[1] if exponent > 0):
            unknowns = sorted(factor.free_symbols - set(self.bases), key=str, reverse=True)
            if not unknowns and (factor.is_number or _has_plain_roots(factor)):
                continue
            linear = [x for x in unknowns if factor.is_polynomial(x) and Poly(factor, x).degree() == 1]
            if not linear:
                return None
            x = min(linear, key=lambda each: not factor.diff(each).is_number)
            slope, rest = factor.diff(x), factor.xreplace({x: S.Zero})
            if (others := [] if rest.is_number and rest != 0 else self._roots(slope)) is None:
                return None
            found += [{x: simplified(-rest / slope)}, *others]
        return found


@dataclass
class Mirror:
    matrix: Generic
    examples: SmallMatrices
    sizes: Sequence[int]

    @cached_property
    def bases(self) -> list[Symbol]:
        powers = moving(opened(self.matrix.b + self.matrix.u), n).values()
        return sorted({each.base for each in powers if each.is_Pow} & set(self.examples.symbols), key=str)

    @cached_property
    def elimination(self) -> Elimination:
        (found := Elimination(self.examples, self.sizes, self.bases)).follow({})
        return found

    @cached_property
    def solutions(self) -> list[Solution]:
        """Those that elimination leaves, and those from the general row, which may have N."""
        found: list[Solution] = []
        for each in sorted([*self.elimination.solutions, *self._from_general_row()], key=len):
            if not any(_implies(each, old) for old in found) and self._is_sound(each):
                found.append(each)
        return found

    def _from_general_row(self) -> Iterator[Solution]:
        m, size = self.matrix, self.matrix.size
        equations = [m.b - at(m.b, size - n), m.u - at(m.u, size + 1 - n)]
        for row in m.special:
            equations += [m.entry("b", row) - m.entry("b", size - row)]
            equations += [m.entry("u", row) - m.entry("u", size + 1 - row)] if row != 0 else []
        symbols = set(self.examples.symbols)
        return (each for each in (vanishing(equations, n) if symbols else ()) if each.keys() <= symbols)

    def _is_sound(self, solution: Solution) -> bool:
        """Whether it can meet the assumptions, and gives persymmetric matrices with no u_n = 0."""
        examples = (self.example(solution, size) for size in self.sizes)
        try:
            return _is_allowed(self.examples, solution) and all(
                each.is_persymmetric and 0 not in each.u[1:] for each in examples
            )
        except InputError:
            return False

    def example(self, solution: Solution, size: int) -> SmallMatrix:
        usual = self.examples.at(size)
        symbols = {x for each in solution.values() for x in each.free_symbols}
        numbers = {each: usual.parameters[each.name] for each in symbols if each.name in usual.parameters}
        return replace(usual, sample=usual.sample | {x: y.xreplace(numbers) for x, y in solution.items()})

    def form(self, certifier: Certifier) -> Form:
        parity, found = self.matrix.parity, self.elimination
        is_all = found.is_complete and all(
            any(_implies(each, other) for other in self.solutions) for each in found.solutions
        )
        if size := next((x.size for x in found.witnesses if x.value == 0 and not x.known), None):
            words: Phrase = (f"At N = {size} the matrix falls apart, so persymmetry was not sought.",)
            return Form("persymmetric", parity, None, "undecided", words=words)
        if not self.solutions and not is_all:
            return Form("persymmetric", parity, None, "undecided", words=("No condition was found.",))
        has_size = any(x.is_integer for each in self.solutions for y in each.values() for x in y.free_symbols)
        needed = [self._confirm(certifier, x) for x in found.witnesses] if is_all and not has_size else [()]
        proofs = [self._suffices(certifier, each) for each in self.solutions]
        proofs += needed if all(needed) or not self.solutions else []
        theorems = tuple(each for proof in proofs for each in proof) if all(proofs) else ()
        cases = [[equation(x, tidy(y, parity)) for x, y in each.items()] for each in self.solutions]
        condition, words = Or(*(And(*row) for row in cases)), self._words(cases, all(needed))
        return Form("persymmetric", parity, condition, "checked", words=words, theorems=theorems)

    def _words(self, cases: Sequence[Sequence[Expr]], is_exact: bool) -> Phrase:
        caveat = tuple(part for x in self.bases for part in (" Here ", x, " is neither 0 nor 1 nor -1."))
        if any(each.value == 0 for each in self.elimination.witnesses):
            caveat += (" Values that make an off-diagonal entry 0 are left aside.",)
        if not cases:
            ending = (", whatever the parameters are.", *caveat) if self.examples.symbols else (".",)
            return "Persymmetry fails at some N", *ending
        if not cases[0]:
            return ("The matrix is persymmetric.",)
        words: Phrase = (f"The matrix is persymmetric for all N {'exactly when' if is_exact else 'if'} ",)
        for place, row in enumerate(cases):
            words += ((", or ",) if place else ()) + tuple(x for each in row for x in (" and ", each))[1:]
        return *words, ".", *(caveat if is_exact else ())

    def _suffices(self, certifier: Certifier, solution: Solution) -> Theorems:
        reading = self.examples.stated.at(self.sizes[0])
        return certifier.prove_identities(_MIRROR, _entries(reading.trees, solution))

    def _confirm(self, certifier: Certifier, witness: Witness) -> Theorems:
        reading = self.examples.stated.at(witness.size)
        formulas = {**_entries(reading.trees, witness.known), "found": witness.value}
        claim = (f"{witness.formula} == found", f"N == {witness.size}")
        return certifier.for_reading(reading).prove_identities([claim], formulas)


def _is_allowed(examples: SmallMatrices, solution: Solution) -> bool:
    """Whether the family's assumptions can be met."""
    settings = {name: each.xreplace(solution) for name, each in examples.stated.settings.items()}
    return not any(each.broken(settings) for each in examples.stated.readings.values())


def _entries(trees: Mapping[str, Node], solution: Solution) -> dict[str, Node]:
    values = {x.name: tree_of(each) for x, each in solution.items()}
    return {f"{letter}(n)": substituted(trees[letter], values) for letter in "bu"}


def _joined(known: Solution, root: Solution) -> Solution | None:
    """None if an earlier value has a pole there. Its slope is then 0, which is a way of its own."""
    values = {x: each.xreplace(root) for x, each in known.items()}
    if any(each.has(S.NaN, S.ComplexInfinity) for each in values.values()):
        return None
    return {x: simplified(each) for x, each in values.items()} | dict(root)


def _has_plain_roots(factor: Expr) -> bool:
    """Whether it is a polynomial in one base whose real roots are among 0, 1 and -1."""
    is_polynomial = len(factor.free_symbols) == 1 and factor.is_polynomial()
    return is_polynomial and Poly(factor).domain.is_ZZ and set(Poly(factor).real_roots()) <= {0, 1, -1}


def _implies(solution: Solution, other: Solution) -> bool:
    differences = [(x - y).xreplace(solution) for x, y in other.items()]
    return not any(each.has(S.NaN, S.ComplexInfinity) for each in differences) and all(
        map(is_zero, differences)
    )
