"""Perfect transfer and fractional revival, read off from the symmetry and the spectrum."""

from dataclasses import dataclass
from itertools import pairwise

from flint import arb, fmpq
from sympy import Abs, Expr, Rational, S, cos, expand_mul, pi

from symcradle.chains.model import HALF, FromMatrix, Model
from symcradle.notation import Quantity
from symcradle.numbers.balls import ball
from symcradle.numbers.decimals import bits_for, round_all, to_float
from symcradle.numbers.fields import normal_form
from symcradle.numbers.rationality import rational_value
from symcradle.numbers.roots import rational_root, square_root, without_abs
from symcradle.numbers.signs import sign
from symcradle.numbers.text import Phrase, brief, equation, is_long, rational, words


@dataclass(frozen=True, repr=False)
class Transfer:
    """Whether a kick to the first mass arrives whole at the last, or a spin chain's excitation does.

    ``perfect`` is None if that depends on the values of symbols. ``time`` is the least time, and a
    momentum arrives multiplied by ``sign``. Without perfect transfer, ``reason`` says why. As a truth
    value it is ``perfect``, and raises ``TypeError`` in place of None, as SymPy's relations do.
    """

    perfect: bool | None
    time: Expr | None = None
    sign: int | None = None
    _why: Phrase = ()

    def __bool__(self) -> bool:
        if self.perfect is None:
            raise TypeError(f"whether the transfer is perfect depends on the symbols: {self.reason}")
        return self.perfect

    @property
    def reason(self) -> str | None:
        return words(self._why) or None

    def __repr__(self) -> str:
        rest = f"time={brief(self.time)}" if self.perfect else f"reason={self.reason!r}"
        return f"Transfer(perfect={self.perfect}, {rest}{f', sign={self.sign}' * bool(self.sign)})"


def absent(perfect: bool | None, *why: object) -> Transfer:
    return Transfer(perfect, _why=why)


@dataclass(frozen=True)
class Revival:
    """The true momenta of the first and the last mass, at a time when all the others are at rest."""

    time: Expr
    first: Expr
    last: Expr


def transfer_of(model: Model) -> Transfer:
    """Transfer is perfect exactly when the chain is mirror-symmetric and obeys the rule (23)."""
    if model.obstacle:
        return absent(False, *model.obstacle)
    if model.ends is None and not isinstance(model, FromMatrix) and model.has_symbols:
        return absent(None, "with its symbols, an eigenvalue may be negative")
    if model.ends is None:
        return absent(False, "a negative eigenvalue has no frequency")
    symmetry, rule = mirror_symmetry(model), frequency_rule(model)
    if symmetry.perfect is False and rule.perfect is False:
        return absent(False, *symmetry._why, ", and ", *rule._why)
    if symmetry.perfect is False and rule.perfect:
        return absent(False, *symmetry._why, ", though the frequencies would allow it")
    return min(rule, symmetry, key=lambda each: [False, None, True].index(each.perfect))


def mirror_symmetry(model: Model) -> Transfer:
    """The first condition: a persymmetric matrix with m_N = m_0, which makes the whole chain symmetric."""
    alpha = model.alpha
    in_doubt = model.has_symbols if alpha is None else bool(alpha.free_symbols)
    if model.ends in ("fixed-free", "free-fixed") or (in_doubt and sign(model.end_ratio - 1) in (-1, 1)):
        return absent(False, "the chain is not mirror-symmetric")
    if alpha is not None and alpha.free_symbols:
        return absent(None, "mirror symmetry needs ", equation(alpha, HALF))
    if in_doubt:
        return absent(None, "the chain is not mirror-symmetric")
    if alpha is None or sign(alpha - HALF):
        return absent(False, "the chain is not mirror-symmetric")
    if model.has_quick_end_ratio or not model.is_numeric or _end_ratio_ball(model).contains(1):
        if model.end_ratio == 1:
            return Transfer(True)
        if model.end_ratio.free_symbols:
            return absent(None, "mirror symmetry needs equal walls")
    return absent(False, "the walls are unequal, so the chain is not mirror-symmetric")


def frequency_rule(model: Model) -> Transfer:
    """The second condition: the frequencies are whole multiples of one unit, even and odd by turns."""
    if not model.solved:
        return absent(
            None if model.has_symbols else False, "the ratios of the frequencies are not all rational"
        )
    multiples: list[fmpq] = []
    common = fmpq(0)
    for n, eigenvalue in enumerate(model.deciding_eigenvalues):
        square = eigenvalue / model.deciding_eigenvalues[1]
        if (multiple := rational_root(model.field.as_rational(square))) is None:
            ratio = Quantity("omega", n) / Quantity("omega", 1)
            if symbols := sorted(model.field.to_sympy(square).free_symbols, key=str):
                rule = "the frequencies must be as integers that are even and odd by turns, and "
                return absent(
                    None, *(model.frequency_condition or (rule, ratio, " depends on ", symbols[-1]))
                )
            return absent(False, *_breaks(model, n), ", since ", ratio, " is irrational")
        multiples.append(multiple)
        # The earlier multiples alternate, so it is enough to look at the last three.
        common = common.gcd(multiple)
        parities = [(each / common).p % 2 for each in multiples[-3:]] if n else []
        if any(p == q for p, q in pairwise(parities)):
            whole = "..., " * (n > 4) + ", ".join(brief(rational(each / common)) for each in multiples[-5:])
            ending = f": up to there they are in the ratio {whole}, and must be even and odd by turns"
            return absent(False, *_breaks(model, n), ending)
    time = pi / (rational(common) * model.frequency(1))
    return Transfer(True, time, -1 if (multiples[0] / common).p % 2 else 1)


def _breaks(model: Model, n: int) -> Phrase:
    name, value = Quantity("omega", n), model.frequency(n)
    return name if is_long(value) else equation(name, value), " breaks the rule for the frequencies"


def revival_period(model: Model) -> Expr | None:
    """A time after which all even modes share one cosine and all odd modes another."""
    if model.ends is None or not model.solved or model.alpha is None:
        return None
    if model.revival_period is not None or model.N == 1:
        return model.revival_period
    lowest = model.frequency(0)  # the cosine is even, so either sign will do
    if not model.frequency(2).has(Abs):
        lowest = without_abs(lowest)
    periods = [period for each in (lowest, -lowest) if (period := _period(model, each)) is not None]
    if len(periods) < 2:
        return periods[0] if periods else None
    ratio = rational_value(periods[0] / periods[1])
    return periods[sign(periods[0] - periods[1] if ratio is None else ratio - 1) == 1]


def _period(model: Model, lowest: Expr) -> Expr | None:
    """The least time in which each difference of next-but-one frequencies makes whole turns."""
    unit, common = model.frequency(2) - lowest, fmpq(1)
    for n in range(3, model.N + 1):
        if (ratio := rational_value((model.frequency(n) - model.frequency(n - 2)) / unit)) is None:
            return None
        common = common.gcd(fmpq(ratio.p, ratio.q))
    return 2 * pi / (normal_form(unit) if unit in model.field else unit) / rational(common)


def revival_momenta(model: Model, even: Expr, odd: Expr) -> tuple[Expr, Expr]:
    """P_0 and P_N when the even modes share the cosine ``even`` and the odd modes ``odd``: (137)."""
    alpha, element = S(model.alpha), model.field
    excess = element(model.end_ratio) * (1 - element(alpha)) / element(alpha)  # 1 with the paper's walls
    return (1 - alpha) * even + alpha * odd, alpha * square_root(model.field.to_sympy(excess)) * (even - odd)


def revival_at(model: Model, period: Expr, ell: Expr, digits: int | None = None) -> Revival:
    """With ``digits``, the number in ``last`` is rounded if its exact value would take long to find."""
    turns = (without_abs(model.frequency(n) * period / pi) for n in (0, 1))
    even, odd = (cos(expand_mul(pi * ell * (rational_value(turn) or turn))) for turn in turns)
    if digits is None or model.has_quick_end_ratio:
        return Revival(ell * period, *revival_momenta(model, even, odd))
    alpha, (number, rest) = S(model.alpha), (S.One, even - odd) if ell.free_symbols else (even - odd, S.One)

    def enclose() -> list[arb]:
        return [ball(number) * (ball(alpha * (1 - alpha)) * _end_ratio_ball(model)).sqrt()]

    (size,) = round_all(enclose, lambda _: None, digits, 8 * bits_for(digits))
    last = to_float(size, digits) * rest if rest.free_symbols else Rational(*size.as_integer_ratio())
    return Revival(ell * period, (1 - alpha) * even + alpha * odd, last)


def _end_ratio_ball(model: Model) -> arb:
    masses = model.enclosures("masses")
    return masses[-1] / masses[0]
