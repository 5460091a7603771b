"""Write a family's formulas into certificates, find the proofs that the checker asks for, and replay them."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from sympy import Expr, Pow, S

from symcradle.checker import spectra
from symcradle.checker.theorem import Theorem, replay
from symcradle.checker.values import Unproved
from symcradle.families.stated import Reading
from symcradle.language.from_sympy import tree_of
from symcradle.language.tree import Add, Node
from symcradle.numbers.rational import tidy
from symcradle.prover import statement
from symcradle.prover.certificates import find_certificate
from symcradle.spectra.generic import piecewise
from symcradle.spectra.lattices import Candidate, at, coefficients
from symcradle.symbols import n

Theorems = tuple[Theorem, ...]  # none if the proof failed
Formulas = Mapping[str, Node | Expr]  # by their heads, such as "A1(n)"
_LETTERS = (
    "b u mu beta offset rest middle hop near far T M f terms claimed found m K dmu gap11 gap12 gap21 gap22 "
    "inner centre swing d v B U lone ahead behind w0 away1 away2 mode "
    + " ".join(f"{x}{i}" for x in ("lambda", "last", "A", "C", "g", "p", "r", "t", "w") for i in (1, 2))
).split()
_PROOF = ("bounds", "factorisations", "proofs")
_BALANCE = (
    ("b(row)*m(row) == K(row) + K(row + 1)", "0 <= row and row <= N"),
    ("u(row) == K(row)**2/m(row - 1)/m(row)", "1 <= row and row <= N"),
)


class Writer(statement.Writer):
    """A parameter with the name of one of our letters gets another."""

    def __init__(self) -> None:
        super().__init__(reserved=(*_LETTERS, *spectra.RUNNING))

    def text(self, node: Node | Expr, bound: statement.Bound = None) -> str:
        return super().text(node if isinstance(node, Node) else tree_of(node), bound)


@dataclass
class Certifier:
    """Grows the certificate of one matrix, part by part. ``faults`` says what stopped the others."""

    parity: str | None
    matrix: Mapping[str, Node]
    positive: list[Expr] = field(default_factory=list)
    faults: dict[str, str] = field(default_factory=dict)
    _writer: Writer = field(default_factory=Writer)
    _formulas: dict[str, Node | Expr] = field(default_factory=dict)
    _parts: list[str] = field(default_factory=list)
    _proofs: dict[str, object] = field(default_factory=dict)
    _latest: list[Theorem] = field(default_factory=list)  # the one with all those parts
    _identities: list[Theorem] = field(default_factory=list)

    def _setting(self, formulas: Formulas) -> dict[str, object]:
        whole = {"b(n)": self.matrix["b"], "u(n)": self.matrix["u"], **formulas}
        trees = {head: x if isinstance(x, Node) else tree_of(x) for head, x in whole.items()}
        free = {
            x for head, node in trees.items() for x in node.names - spectra.words_in(head.partition("(")[2])
        }
        return {
            "reals": [
                self._writer.name(x)
                for x in sorted(free | Add(tuple(map(tree_of, self.positive))).names)
                if x not in ("N", "j")
            ],
            "definitions": {head: self._writer.text(node) for head, node in trees.items()},
        }

    def _certificate(self, formulas: Formulas, parts: Sequence[str], proofs: object) -> dict[str, object]:
        signs = [self._writer.text(each) for each in self.positive]
        head = {"format": 3, "claim": list(parts), "parity": self.parity, "positive": signs}
        return head | self._setting(formulas) | {"proofs": proofs}

    def prove(self, parts: Sequence[str], formulas: Formulas) -> Theorems:
        """Further parts, with these formulas beside those that it has."""
        formulas, proofs = {**self._formulas, **formulas}, dict(self._proofs)
        try:
            certificate = self._certificate(formulas, [*self._parts, *parts], proofs)
            for part in parts:
                for label, head in spectra.obligations(certificate, part).items():
                    found = find_certificate(head)
                    proofs[label] = {key: found[key] for key in _PROOF}
            theorem = replay(json.dumps(certificate) + "\n", self._latest)
        except Unproved as fault:
            self.faults[parts[0]] = str(fault)
            return ()
        self._formulas, self._proofs, self._parts = dict(formulas), proofs, [*self._parts, *parts]
        self._latest[:] = [theorem]
        return (theorem,)

    def prove_spectrum(self, lattices: Sequence[Candidate]) -> Theorems:
        self.positive = sorted({x for each in lattices for x in _under_roots(each.eigenvalue)}, key=str)
        formulas: dict[str, Expr] = {}
        for i, each in enumerate(lattices, 1):
            formulas |= {f"lambda{i}(s)": each.eigenvalue, f"last{i}": each.last, **(each.uniform or {})}
            if split := each.splitting:
                formulas |= {
                    f"A{i}(n)": piecewise(split.A, split.special_A),
                    f"C{i}(n)": piecewise(split.C, split.special_C),
                    f"g{i}(n)": split.g,
                    **dict(zip((f"p{i}", f"r{i}", f"t{i}"), split.lower, strict=True)),
                    **_nodes(split.mu),
                }
        formulas = {head: tidy(each, self.parity) for head, each in formulas.items()}
        return self.prove(["uniform" if lattices[0].uniform else "spectrum"], formulas)

    def prove_identities(self, claims: Sequence[tuple[str, str]], formulas: Formulas) -> Theorems:
        """Equations in ``row`` and ``col``, each with its range, as certificates of format 2."""
        found = []
        try:
            signs = [f"{self._writer.text(each)} > 0" for each in self.positive]
            for claim, where in claims:
                running = [x for x in spectra.RUNNING if x in spectra.words_in(where)]
                head = {
                    "format": 2,
                    "claim": claim,
                    "where": " and ".join((spectra.SIZES[self.parity], where, *signs)),
                    "integers": ["N", *["j"] * bool(self.parity), *running],
                }
                found.append(replay(json.dumps(find_certificate(head | self._setting(formulas))) + "\n"))
        except Unproved:
            return ()
        self._identities += found
        return tuple(found)

    def prove_chain(self, letters: Mapping[str, Node]) -> Theorems:
        return self.prove_identities(_BALANCE, {"m(i)": letters["m"], "K(i)": letters["K"]})

    def for_reading(self, reading: Reading) -> "Certifier":
        """For identities about one parity. Their certificates join those of this one."""
        return replace(self, parity=reading.parity, matrix=reading.trees)

    @property
    def theorems(self) -> Theorems:
        return *self._latest, *self._identities


def _under_roots(value: Expr) -> Iterator[Expr]:
    """What is assumed to be positive: each radicand or, if it has N, its parameters."""
    for root in (each.base for each in value.atoms(Pow) if each.exp.as_coeff_Mul()[0].q == 2):
        reals = {each for each in root.free_symbols if not each.is_integer}
        yield from [root] * bool(reals) if reals == root.free_symbols else reals


def _nodes(mu: Expr) -> dict[str, Expr]:
    ahead, behind = at(mu, n + 1), at(mu, n - 1)
    beta, offset = coefficients(ahead + behind, mu, 1) or (S.Zero, S.Zero)
    (rest,) = coefficients(ahead * behind - mu**2 + offset * mu, mu, 0) or (S.Zero,)
    return {"mu(n)": mu, "beta": beta, "offset": offset, "rest": rest}
