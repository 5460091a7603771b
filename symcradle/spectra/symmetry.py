"""When a family's matrix is persymmetric, and when it then has perfect transfer."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from sympy import Abs, And, Basic, Expr, Mod, Or, S, Symbol, gcd, pi, sqrt

from symcradle.errors import InputError
from symcradle.language.from_sympy import tree_of
from symcradle.language.tree import substituted
from symcradle.notation import Quantity
from symcradle.numbers.text import Phrase, equation
from symcradle.spectra.forms import by_mode
from symcradle.spectra.generic import Generic
from symcradle.spectra.lattices import at, square_root
from symcradle.spectra.proofs import Certifier
from symcradle.spectra.rational import is_zero, moving, opened, simplified, tidy
from symcradle.spectra.results import Form
from symcradle.spectra.specimens import Specimen, Specimens
from symcradle.spectra.vanishing import Solution, vanishing
from symcradle.symbols import N, n, s
from symcradle.verdicts import Verdict

_MIRROR = (
    ("b(row) == b(N - row)", "0 <= row and row <= N"),
    ("u(row) == u(N + 1 - row)", "1 <= row and row <= N"),
)


@dataclass
class Mirror:
    """The values of the parameters for which b_n = b_{N-n} and u_n = u_{N+1-n}."""

    matrix: Generic
    specimens: Specimens
    solutions: list[Solution] = field(default_factory=list)
    is_complete: bool = True  # no other values, free of N, will do

    def __post_init__(self) -> None:
        m, size = self.matrix, self.matrix.size
        equations = [m.b - at(m.b, size - n), m.u - at(m.u, size + 1 - n)]
        for row in m.special:
            equations += [m.entry("b", row) - m.entry("b", size - row)]
            equations += [m.entry("u", row) - m.entry("u", size + 1 - row)] if row != 0 else []
        found, self.is_complete = vanishing(equations, n)
        for each in sorted(found, key=len):
            is_new = not any(_implies(each, old) for old in self.solutions)
            self.solutions += [each] * (is_new and self._is_sound(each))

    def _is_sound(self, solution: Solution) -> bool:
        """Whether it can meet the assumptions, and gives a matrix with no u_n = 0."""
        sizes = self.specimens.sizes(self.matrix.parity)[-2:]
        with suppress(InputError):
            specimens = [self.specimen(solution, size) for size in sizes]
            stated = self.specimens.stated
            settings = {name: each.xreplace(solution) for name, each in stated.settings.items()}
            is_allowed = not self.matrix.reading.broken(settings)
            return is_allowed and all(each.is_persymmetric and 0 not in each.u[1:] for each in specimens)
        return False

    def specimen(self, solution: Solution, size: int) -> Specimen:
        usual = self.specimens.at(size)
        numbers = {each: usual.parameters[each.name] for each in S(sum(solution.values())).free_symbols}
        return replace(
            usual, sample=usual.sample | {x: each.xreplace(numbers) for x, each in solution.items()}
        )

    def form(self, certifier: Certifier, is_generic: bool) -> Form:
        """``is_generic`` says that no parameter has been held back as a symbol."""
        parity, powers = self.matrix.parity, moving(opened(self.matrix.b + self.matrix.u), n).values()
        bases = sorted({each.base for each in powers if each.is_Pow and each.base.is_Symbol}, key=str)
        caveat = tuple(part for x in bases for part in (" Here ", x, " is neither 0 nor 1 nor -1."))
        if not self.solutions:
            is_never = not all(self.specimens.at(x).is_persymmetric for x in self.specimens.sizes(parity))
            if not (is_never and self.is_complete and (is_generic or not self.specimens.symbols)):
                return Form("persymmetric", parity, None, "undecided", words=("No condition was found.",))
            ending = (", whatever the parameters are.", *caveat) if self.specimens.symbols else (".",)
            return Form(
                "persymmetric", parity, S.false, "checked", words=("Persymmetry fails at some N", *ending)
            )
        is_proved = all(self._prove(certifier, each) for each in self.solutions)
        cases = [[equation(x, tidy(y, parity)) for x, y in each.items()] for each in self.solutions]
        is_exact = (
            self.is_complete
            and is_generic
            and not any(x.is_integer for row in cases for each in row for x in each.free_symbols)
        )
        words: Phrase = (f"It is persymmetric for all N {'exactly when' if is_exact else 'if'} ",)
        for place, row in enumerate(cases):
            words += (", or ",) * bool(place) + tuple(part for each in row for part in (" and ", each))[1:]
        words = (*words, ".", *caveat * is_exact) if cases[0] else ("It is persymmetric.",)
        return Form(
            "persymmetric",
            parity,
            Or(*(And(*row) for row in cases)),
            "proved" if is_proved else "checked",
            words=words,
        )

    def _prove(self, certifier: Certifier, solution: Solution) -> bool:
        values = {x.name: tree_of(each) for x, each in solution.items()}
        b, u = (substituted(certifier.matrix[letter], values) for letter in "bu")
        return certifier.prove_identities(_MIRROR, {"b(n)": b, "u(n)": u})


def _implies(solution: Solution, other: Solution) -> bool:
    with suppress(InputError):
        return all(is_zero((x - y).xreplace(solution)) for x, y in other.items())
    return False


@dataclass(frozen=True)
class Transfer:
    """The classical rules: neighbouring eigenvalues, or frequencies, differ by odd multiples of pi/T."""

    mirror: Form
    verdict: Verdict
    is_cradle: bool
    T: Symbol

    def _form(self, expression: Basic, *words: str | Basic, ending: str = "") -> Form:
        name, kind = (
            ("transfer", "As masses and springs") if self.is_cradle else ("state_transfer", "As a spin chain")
        )
        where = ", where it is persymmetric" * (self.mirror.expression not in (S.true, S.false))
        return Form(
            name + ending, self.mirror.parity, expression, self.verdict, words=(f"{kind}{where}: ", *words)
        )

    def of(self, values: Sequence[Expr]) -> Form:
        """``values`` has the eigenvalues of each lattice."""
        if self.mirror.expression is S.false:
            return self._form(S.false, "perfect transfer fails at some N, as it needs persymmetry.")
        modes = [_frequency(each) for each in values] if self.is_cradle else values
        if any(each is None for each in modes) or (found := _gaps(modes)) is None:
            return self._in_general(values)
        (odd, steps), first = found, simplified(S(modes[0]).xreplace({s: S.Zero}))
        whole = [first] * (self.is_cradle and first != 0)
        if (time := _least_time(odd, whole, steps)) is S.false:
            return self._form(time, "no perfect transfer for ", N >= 4, ".")
        if time is not None:
            return self._form(time, "perfect transfer at ", equation(Symbol("t"), time), ".", ending="_time")
        return self._form(
            self._condition(odd, whole), *self._words(odd, whole), ". Less may do for ", N < 4, "."
        )

    def _in_general(self, values: Sequence[Expr]) -> Form:
        letter, shown = "omega" if self.is_cradle else "lambda", [tidy(x, self.mirror.parity) for x in values]
        mode = by_mode(list(map(sqrt, shown)) if self.is_cradle else shown)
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
            "if the modes are numbered in order, transfer is perfect at the time ",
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
