"""When a persymmetric family has perfect transfer: neighbours differ by odd multiples of pi/T."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sympy import Abs, And, Basic, Eq, Expr, Mod, Piecewise, S, Symbol, gcd, pi, sqrt

from symcradle.notation import Quantity
from symcradle.numbers.rational import simplified, tidy
from symcradle.numbers.text import Phrase, equation
from symcradle.spectra.forms import by_mode
from symcradle.spectra.lattices import at, square_root
from symcradle.spectra.proofs import Certifier, Formulas, Theorems
from symcradle.spectra.results import Form
from symcradle.symbols import N, n, s

CRITERION = "perfect_transfer"  # among the checker's facts


@dataclass(frozen=True)
class Transfer:
    """For the eigenvalues of a spin chain, or the frequencies of a cradle. ``grounds`` prove the spectrum."""

    mirror: Form
    grounds: Theorems
    certifier: Certifier
    is_cradle: bool
    T: Symbol

    def _form(self, expression: Basic, *words: str | Basic, ending: str = "") -> Form:
        name, kind = (
            ("transfer", "As masses and springs") if self.is_cradle else ("state_transfer", "As a spin chain")
        )
        where = ", where it is persymmetric" * (self.mirror.expression not in (S.true, S.false))
        theorems = (*self.mirror.theorems, *self.grounds) if self.mirror.theorems and self.grounds else ()
        form = Form(
            name + ending, self.mirror.parity, expression, "checked", (), (f"{kind}{where}, ", *words)
        )
        return replace(form, theorems=theorems, facts=(CRITERION,))

    def _with(self, claims: Sequence[tuple[str, str]], formulas: Formulas) -> "Transfer":
        """With identities about the gaps among its grounds."""
        found = self.certifier.prove_identities(claims, formulas) if self.grounds else ()
        return replace(self, grounds=(*self.grounds, *found) if found else ())

    def _never(self) -> Form:
        return self._form(S.false, "perfect transfer fails at some N, as it needs persymmetry.")

    def on_lattices(self, values: Sequence[Expr]) -> Form:
        """``values`` has the eigenvalues of each lattice."""
        if self.mirror.expression is S.false:
            return self._never()
        modes = [_frequency(each) for each in values] if self.is_cradle else values
        if any(each is None for each in modes) or (found := _gaps(modes)) is None:
            shown = [tidy(x, self.mirror.parity) for x in values]
            return self._in_general(by_mode(list(map(sqrt, shown)) if self.is_cradle else shown))
        (odd, steps), first, count = found, simplified(S(modes[0]).xreplace({s: S.Zero})), len(values)
        gaps = [f"(mode(row + {k * count + 1}) - mode(row + {k * count}))" for k in range(3)]
        claims = [(f"{gaps[0]} + {gaps[2]} == 2*{gaps[1]}", "0 <= row")]
        if self.is_cradle:
            claims.append(("mode(row)**2 == found(row)", "0 <= row"))
        proved = self._with(claims, {"mode(n)": by_mode(modes), "found(n)": by_mode(values)})
        return proved._with_gaps(odd, [first] if self.is_cradle and first != 0 else [], steps, 4)

    def in_order(self, mode: Expr, gaps: Sequence[Expr] | None, least: int) -> Form:
        """For a spin chain with these increasing eigenvalues. All its ``gaps`` occur from N = least on."""
        if self.mirror.expression is S.false:
            return self._never()
        if gaps is None:
            return self._in_general(mode)
        claim = "*".join(f"(mode(row + 1) - mode(row) - found({k}))" for k in range(len(gaps))) + " == 0"
        listed = Piecewise(*((each, Eq(n, k)) for k, each in enumerate(gaps)), (0, True))
        proved = self._with([(claim, "0 <= row and row < N")], {"mode(n)": mode, "found(n)": listed})
        return proved._with_gaps(gaps, [], [S.Zero], least)

    def _with_gaps(
        self, odd: Sequence[Expr], whole: Sequence[Expr], steps: Sequence[Expr], least: int
    ) -> Form:
        if (time := _least_time(odd, whole, steps)) is S.false:
            return self._form(time, "it has no perfect transfer for ", least <= N, ".")
        if time is not None:
            return self._form(
                time, "it has perfect transfer at ", equation(Symbol("t"), time), ".", ending="_time"
            )
        words = (*self._words(odd, whole), ". Less may do for ", least > N, ".")
        return self._form(self._condition(odd, whole), *words)

    def _in_general(self, mode: Expr) -> Form:
        letter = "omega" if self.is_cradle else "lambda"
        condition = self._condition([at(mode, n + 1) - mode], [at(mode, 0)] * self.is_cradle)
        words = self._words(
            [Quantity(letter, n + 1) - Quantity(letter, n)], [Quantity(letter, 0)] * self.is_cradle
        )
        return self._form(condition, *words, " for each ", n, ".")

    def _condition(self, odd: Sequence[Expr], whole: Sequence[Expr]) -> Basic:
        rules = [*((x, 2, 1) for x in odd), *((x, 1, 0) for x in whole)]
        return And(*(equation(Mod(self.T * x / pi, m, evaluate=False), rest) for x, m, rest in rules))

    def _words(self, odd: Sequence[Expr], whole: Sequence[Expr]) -> Phrase:
        words: Phrase = (
            "with the modes numbered in order, it has perfect transfer at the time ",
            self.T,
            " exactly when ",
        )
        for each in whole:
            words += (tidy(self.T * each / pi, self.mirror.parity), " is an integer and ")
        listed = tuple(part for each in odd for part in (", ", tidy(self.T * each / pi, self.mirror.parity)))[
            1:
        ]
        return *words, *listed, " are odd integers" if len(odd) > 1 else " is an odd integer"


def _frequency(value: Expr) -> Expr | None:
    """A square root that is linear in s, and rises if the signs of its coefficients tell."""
    root = square_root(value) if value != 0 else None
    if root is None or not root.is_polynomial(s):
        return None
    return -root if root.diff(s).could_extract_minus_sign() else root


def _gaps(values: Sequence[Expr]) -> tuple[list[Expr], list[Expr]] | None:
    """The first two of each run of gaps, and the steps of the runs, if these are arithmetic progressions."""
    following = [*values[1:], values[0].xreplace({s: s + 1})]
    runs = [simplified(high - low) for low, high in zip(values, following, strict=True)]
    steps = [simplified(each.xreplace({s: s + 1}) - each) for each in runs]
    if any(each.has(s) for each in steps):
        return None
    return list(dict.fromkeys(simplified(each.xreplace({s: S(k)})) for k in (0, 1) for each in runs)), steps


def _least_time(odd: Sequence[Expr], whole: Sequence[Expr], steps: Sequence[Expr]) -> Expr | None:
    """None unless all are rational multiples of the first gap, with signs that keep the modes in order."""
    if odd[0] == 0:
        return None
    gaps, firsts, slopes = ([simplified(each / odd[0]) for each in row] for row in (odd, whole, steps))
    if not all(each.is_Rational for each in (*gaps, *firsts, *slopes)):
        return None
    if min(gaps) <= 0 or min(slopes) < 0 or 2 * min(firsts, default=0) + 1 <= 0:
        return None
    unit = gcd([*gaps, *firsts])
    size = odd[0] if odd[0].is_number else Abs(odd[0], evaluate=False)
    return (
        pi / unit / (abs(size) if size.is_number else size)
        if all((x / unit).is_odd for x in gaps)
        else S.false
    )
