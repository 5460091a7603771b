"""The closed forms of the motion, of other walls and of surgery, through letters for their long parts."""

from collections.abc import Iterator
from dataclasses import astuple

from sympy import Eq, Expr, S, Tuple

from symcradle.families.behaviour import Behaviour
from symcradle.families.catalog import closed_form, last_index, left_side
from symcradle.families.para_racah import ParaRacah
from symcradle.families.parameters import Parameters
from symcradle.families.variants import Walled, family_of, removed_from
from symcradle.notation import Quantity
from symcradle.numbers.special import HeldSum
from symcradle.symbols import i, n, s, t

Shown = tuple[Expr, Expr, tuple[Expr, Expr | int, Expr] | None]  # two sides, and the range of an index


class _Lettered(Behaviour):
    def M(self, i: Expr) -> Expr:
        return Quantity("M", i) * self.f.mass_deformation(i)

    def R(self, i: Expr, s: Expr, odd: int) -> Expr:
        return Quantity("R", i, 2 * s + odd)

    def shape(self, i: Expr) -> Expr:
        letter = "Phi" if isinstance(self.f, Walled) else "F"
        return S.One if self.f.a == 0 else Quantity(letter, i) / Quantity(letter, 0)

    def spring(self, i: Expr) -> Expr:
        return Quantity("K", i)

    def weight(self, s: Expr, odd: int) -> Expr:
        return Quantity("w", 2 * s + odd)

    def over_lattice(self, term: Expr, odd: int) -> Expr:
        return HeldSum(term, (s, 0, self.f.lattice(odd).j))

    def eigenvalue(self, s: Expr, odd: int) -> Expr:
        return Quantity("lambda", n) if s.has(n) else super().eigenvalue(s, odd)


class _LetteredWalls(Walled):
    def M(self, i: Expr) -> Expr:
        return Quantity("M", i)

    def Phi(self, i: Expr) -> Expr:
        return Quantity("Phi", i)

    def response(self, i: Expr | int, odd: int) -> Expr:
        return Quantity("O" if odd else "E", i)


def _lettered(p: Parameters, parity: str) -> ParaRacah:
    f = family_of(p, parity)
    return _LetteredWalls(*astuple(f)) if isinstance(f, Walled) else f


def shown(name: str, parity: str, p: Parameters) -> list[Shown]:
    f, left, last = _lettered(p, parity), left_side(name, p), last_index(name, p)
    behaviour, whole = _Lettered(f, p.omega), None if last is None else (i, 0, last)
    if name == "spring":
        inner = f.spring(i).xreplace({Eq(i, 0): S.false, Eq(i, f.N + 1): S.false})
        ends = [(left.subs(i, at), S.Zero if f.a == 0 else f.spring(at), None) for at in (S.Zero, f.N + 1)]
        return [(left, inner, (i, 1, f.N)), *ends]
    if name == "eigenvector":
        return [(left.subs(n, 2 * s + odd), f.mode(i, s, odd), (s, 0, f.lattice(odd).j)) for odd in (0, 1)]
    if name.endswith("_sensitivity"):
        return [(left, getattr(behaviour, name)(i, n / 2, 0), whole)]
    if name == "momentum":
        return [(left, behaviour.momentum(i, t), whole)]
    if name == "total_mass" and not removed_from(p):
        return [(left, behaviour.total_mass(), None)]
    if name in ("mass", "wall", "compliance"):
        return [(left, getattr(f, name)(*([] if whole is None else [i])), whole)]
    return [(left, closed_form(name, parity, p), None if last is None else (n, 0, last))]


def letters(used: Tuple, parity: str, p: Parameters) -> Iterator[Shown]:
    """The definitions of the letters in these formulas. Each may use those that come after it."""
    f = family_of(p, parity)
    everywhere = (i, 0, f.N)

    def definitions(letter: str) -> list[Shown]:
        match letter:
            case "K":
                return [(Quantity("K", x.index), y, z) for x, y, z in shown("spring", parity, p)]
            case "R":
                return [(Quantity("R", *x.args[1:]), y, z) for x, y, z in shown("eigenvector", parity, p)]
            case "lambda":
                return [(Quantity("lambda", 2 * s + odd), f.eigenvalue(s, odd), None) for odd in (0, 1)]
            case "w":
                weight = Behaviour(f, p.omega).weight
                return [(Quantity("w", 2 * s + x), weight(s, x), (s, 0, f.lattice(x).j)) for x in (0, 1)]
            case "Phi":
                return [(Quantity("Phi", i), Walled.Phi(_LetteredWalls(*astuple(f)), i), None)]
            case "E" | "O":
                return [(Quantity(letter, i), f.response(i, int(letter == "O")), everywhere)]
        return [(Quantity(letter, i), getattr(f, letter)(i), everywhere)]

    for letter in ("K", "Phi", "E", "O", "R", "lambda", "w", "M", "F"):
        if any(each.letter == letter for each in used.atoms(Quantity)):
            for each in definitions(letter):
                used += (each[1],)
                yield each
