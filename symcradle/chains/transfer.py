"""Perfect transfer and fractional revival, read off from the symmetry and the spectrum."""

from dataclasses import dataclass
from functools import reduce

from flint import fmpq
from sympy import Expr, S, cos, expand_mul, pi

from symcradle.algebra.fields import normal_form
from symcradle.algebra.roots import square_root, without_abs
from symcradle.algebra.signs import sign
from symcradle.algebra.text import brief, rational
from symcradle.chains.model import HALF, Model


@dataclass(frozen=True)
class Transfer:
    """Whether a kick to the first mass arrives whole, momentum and energy, at the last.

    ``perfect`` is None if that depends on the values of symbols. ``time`` is the least time, and the
    momentum arrives multiplied by ``sign``. Without perfect transfer, ``reason`` says why.
    """

    perfect: bool | None
    time: Expr | None = None
    sign: int | None = None
    reason: str | None = None


@dataclass(frozen=True)
class Revival:
    """The true momenta of the first and the last mass, at a time when all the others are at rest."""

    time: Expr
    first: Expr
    last: Expr


def transfer_of(model: Model) -> Transfer:
    """Transfer is perfect exactly when the chain is mirror-symmetric and obeys the rule (23)."""
    if model.ends is None:
        return Transfer(False, reason="a negative eigenvalue has no frequency")
    asymmetry, rule = mirror_symmetry(model), frequency_rule(model)
    if asymmetry.perfect is False and rule.perfect is False:
        return Transfer(False, reason=f"{asymmetry.reason}, and {rule.reason}")
    if asymmetry.perfect is False and rule.perfect:
        return Transfer(False, reason=f"{asymmetry.reason}, though the frequencies would allow it")
    return min(rule, asymmetry, key=lambda each: [False, None, True].index(each.perfect))


def mirror_symmetry(model: Model) -> Transfer:
    """The first condition: a persymmetric matrix with m_N = m_0, which makes the whole chain symmetric."""
    alpha = model.alpha
    if alpha is not None and alpha.free_symbols:
        return Transfer(None, reason=f"mirror symmetry needs {brief(alpha)} = 1/2")
    if alpha is None and any(value.free_symbols for value in (*model.exact("b"), *model.exact("u"))):
        return Transfer(None, reason="the chain is not mirror-symmetric for general values of its symbols")
    if alpha is None or sign(alpha - HALF) or model.ends in ("fixed-free", "free-fixed"):
        return Transfer(False, reason="the chain is not mirror-symmetric")
    if model.end_ratio == 1:
        return Transfer(True)
    if model.end_ratio.free_symbols:
        return Transfer(None, reason="mirror symmetry needs equal walls")
    return Transfer(False, reason="the walls are unequal, so the chain is not mirror-symmetric")


def frequency_rule(model: Model) -> Transfer:
    """The second condition: the frequencies are whole multiples of one unit, even and odd by turns."""
    symbolic = any(value.free_symbols for value in model.values)
    if not model.solved:
        reason = "the ratios of the frequencies are not all rational"
        return Transfer(None, reason=f"{reason} in general") if symbolic else Transfer(False, reason=reason)
    multiples: list[fmpq] = []
    common = fmpq(0)
    for n, eigenvalue in enumerate(model.deciding_eigenvalues):
        square = eigenvalue / model.deciding_eigenvalues[1]
        if (multiple := _rational_root(model.field.as_rational(square))) is None:
            ratio = f"omega_{n}/omega_1"
            if symbols := sorted(map(str, model.field.to_sympy(square).free_symbols)):
                return Transfer(
                    None, reason=f"{ratio} must be a suitable fraction, and depends on {', '.join(symbols)}"
                )
            return Transfer(False, reason=f"{_named(model, n)} breaks the rule, since {ratio} is irrational")
        multiples.append(multiple)
        # The earlier multiples alternate, so it is enough to look at the last three.
        common = common.gcd(multiple)
        parities = [(each / common).p % 2 for each in multiples[-3:]] if n else []
        if any(p == q for p, q in zip(parities, parities[1:], strict=False)):
            whole = ", ".join(brief(rational(each / common)) for each in multiples[-5:])
            return Transfer(
                False,
                reason=f"{_named(model, n)} breaks the rule: up to there the frequencies are in the ratio "
                f"{'..., ' if n > 4 else ''}{whole}, which must be even and odd by turns",
            )
    time = pi / (rational(common) * model.frequency(1))
    return Transfer(True, time, -1 if (multiples[0] / common).p % 2 else 1)


def _rational_root(square: fmpq | None) -> fmpq | None:
    return square.sqrt() if square is not None and (square.p * square.q).is_square() else None


def _named(model: Model, n: int) -> str:
    return f"the frequency omega_{n} = {brief(model.frequency(n))}"


def revival_period(model: Model) -> Expr | None:
    """A time after which all even modes share one cosine and all odd modes another."""
    if model.ends is None or not model.solved or model.alpha is None:
        return None
    if model.revival_period is not None or model.N == 1:
        return model.revival_period
    periods = []
    for lowest in (without_abs(model.frequency(0)), -without_abs(model.frequency(0))):
        frequencies = [lowest, *model.exact("frequencies")[1:]]
        gaps = [normal_form(high - low) for low, high in zip(frequencies, frequencies[2:], strict=False)]
        ratios = [normal_form(gap / gaps[0]) for gap in gaps]
        if all(ratio.is_Rational for ratio in ratios):
            periods.append(2 * pi / gaps[0] / rational(reduce(fmpq.gcd, (fmpq(r.p, r.q) for r in ratios))))
    return periods[len(periods) == 2 and sign(periods[0] - periods[1]) == 1] if periods else None


def revival_momenta(model: Model, even: Expr, odd: Expr) -> tuple[Expr, Expr]:
    """P_0 and P_N when the even modes share the cosine ``even`` and the odd modes ``odd``: (137)."""
    alpha, field = S(model.alpha), model.field
    excess = field(model.end_ratio) * (1 - field(alpha)) / field(alpha)  # 1 with the paper's walls
    return (1 - alpha) * even + alpha * odd, alpha * square_root(field.to_sympy(excess)) * (even - odd)


def revival_at(model: Model, time: Expr) -> Revival:
    cosines = (cos(expand_mul(without_abs(model.frequency(n)) * time)) for n in (0, 1))
    return Revival(time, *revival_momenta(model, *cosines))
