"""Which times a figure shows, and what it calls them."""

from dataclasses import dataclass, replace
from math import ceil

from flint import arb, ctx
from sympy import Expr, Rational, S, floor, latex

from symcradle.chains.chain import Chain
from symcradle.chains.spin import gap_rule
from symcradle.chains.transfer import frequency_rule, revival_period
from symcradle.errors import InputError
from symcradle.numbers.balls import ball
from symcradle.numbers.decimals import round_ball, rounded
from symcradle.numbers.fields import is_field_value
from symcradle.numbers.signs import sign
from symcradle.numbers.text import brief
from symcradle.output.figures.momenta import fastest
from symcradle.runtime.limits import require_within
from symcradle.runtime.notes import note
from symcradle.values import exact, exact_list, integer, positive

_SNAPSHOTS = 9
_MOST_SNAPSHOTS = 100
_MOST_MARKS = 8
_STAR = r"t^{\!*\!}"  # matplotlib would space the star as an operator
_MOST_CROSSINGS = 16  # more passes of the pulse than this make a map a blur
_FEWEST_FRAMES = {"spacetime": 300, "animation": 60}  # by default
_MOST_FRAMES = 600  # of an animation, by default: half a minute
_STEPS_PER_PERIOD = 4
_PIXELS_PER_PERIOD = 2.5
_BYTES_PER_VALUE = 200
_BYTES_PER_FRAME = 1_500_000


@dataclass(frozen=True)
class Span:
    """The times from 0 to ``end``. ``remark`` explains an end that the user did not choose or expect."""

    end: Expr
    name: str = "T"
    remark: str = ""


@dataclass(frozen=True)
class Instants:
    """Times, with labels in matplotlib's mathematics, and a line that says what their letters mean."""

    times: tuple[Expr, ...]
    labels: tuple[str, ...] = ()
    legend: str = ""
    marks: tuple[tuple[Expr, str], ...] = ()  # other times to point out, with their labels


def math(value: Expr) -> str:
    """A number for a label: as a fraction or a formula where that is short, and else as a decimal."""
    is_short = (
        (value.q <= 16 and abs(value) < 2) or 10**6 % value.q if value.is_Rational else is_field_value(value)
    )
    if is_short and len(brief(value)) <= 14:
        return latex(value, fold_short_frac=True)
    decimal = rounded(value, 6).normalize()
    if -5 < decimal.adjusted() < 6:
        return f"{decimal:f}"
    mantissa, _, power = f"{decimal:e}".partition("e")
    return rf"{mantissa} \times 10^{{{int(power)}}}"


def _number(value: Expr, name: str) -> Expr:
    if value.free_symbols:
        raise InputError(f"{name} = {brief(value)} must be a number")
    return value


def _numbers(values: object, name: str) -> tuple[Expr, ...]:
    listed = exact_list(values if isinstance(values, str) or hasattr(values, "__iter__") else [values], name)
    _require_few(len(listed), name)
    return tuple(_number(value, name) for value in listed)


def _require_few(count: int, name: str) -> None:
    if not 1 <= count <= _MOST_SNAPSHOTS:
        raise InputError(f"{name} asks for {count} snapshots; a figure holds from 1 to {_MOST_SNAPSHOTS}")


def _crossing_time(chain: Chain) -> Expr:
    """About how long a pulse takes from end to end: pi over a gap in the spectrum.

    It is the gap between the lowest frequencies, or for a spin chain the mean one between the eigenvalues.
    """
    if chain.ends is not None and chain._model.revival_period is not None:
        return chain._model.revival_period
    if chain.ends is None:
        rates, gaps = chain.evalf(30).eigenvalues or (), chain.N
    else:
        rates, gaps = chain.evalf(30).frequencies or (), 1 if chain.N < 4 else 2
    gap = Rational(rates[gaps] - rates[0]) / gaps or abs(Rational(rates[-1]))
    return exact(rounded(S.Pi / gap, 2), "time")


def _transfer_time(chain: Chain) -> Expr | None:
    return chain.state_transfer_time if chain.ends is None else chain.transfer_time


def _subject(chain: Chain) -> str:
    """The same matrix transfers at different times in the two roles, so a title says which is meant."""
    return "as a spin chain" if chain.ends is None else "as masses and springs"


def span_of(chain: Chain, until: object, continuous: bool, longest: Expr | None = None) -> Span:
    """Up to ``until``; or else to the transfer time or over a few crossings, within ``longest``."""
    if until is not None:
        return Span(positive(_number(exact(until, "until"), "until"), "until"))
    rule, start = (
        gap_rule if chain.ends is None else frequency_rule,
        f"{_subject(chain)}, no perfect transfer",
    )
    if (time := _transfer_time(chain)) is not None:
        span, start = Span(time, _STAR), f"{_subject(chain)}, perfect transfer comes later"
    elif (time := rule(chain._model).time) is not None:
        span = Span(time, remark=f"{start}; a mirror-symmetric chain would have it at T")
    else:
        span = Span(4 * _crossing_time(chain), remark=f"{start}; T is about 4 crossings")
    if continuous and sign(span.end - _MOST_CROSSINGS * _crossing_time(chain)) == 1:
        span = Span(8 * _crossing_time(chain), remark=f"{start}; T is about 8 crossings")
    if longest is not None and sign(span.end - longest) == 1:
        span = Span(longest, remark=f"{start}; more would blur")
    if span.remark:
        end = f"{rounded(span.end, 5):g}" if span.end.is_Rational else brief(span.end)
        note(f"the span ends at T = {end} ({span.remark}); set another end with --until or until=")
    return span


def _legend(chain: Chain, span: Span) -> str:
    if span.name == _STAR:
        return f"perfect transfer {_subject(chain)} at ${_STAR} = {math(span.end)}$"
    remark = span.remark.replace("T", "$T$")
    return f"${span.name} = {math(span.end)}$" + (f" ({remark})" if remark else "")


def snapshot_times(chain: Chain, times: object, fractions: object, until: object, frames: object) -> Instants:
    """The given times, or fractions of the span."""
    if times is not None:
        chosen = _numbers(times, "times")
        return Instants(chosen, tuple(f"$t = {math(time)}$" for time in chosen))
    if fractions is None:
        _require_few(count := _SNAPSHOTS if frames is None else integer(frames, "frames", 2), "frames")
        fractions = [Rational(k, count - 1) for k in range(count)]
    parts, span = _numbers(fractions, "fractions"), span_of(chain, until, continuous=False)
    labels = tuple(f"$t = {_multiple(part, span.name)}$" for part in parts)
    return Instants(tuple(part * span.end for part in parts), labels, _legend(chain, span))


def _multiple(part: Expr, name: str) -> str:
    if part.is_Rational and part.q <= 64 and abs(part.p) < 1000:
        top = {0: "0", 1: name, -1: f"-{name}"}.get(part.p, f"{part.p}{name}")
        return top if part.q == 1 else f"{top}/{part.q}"
    return rf"({math(part)})\,{name}"


def revival_times(chain: Chain, frames: object) -> Instants:
    """tau_0, tau_1, ... up to the time at which the mirror-symmetric chain transfers."""
    period = revival_period(chain._model)
    if period is None:
        raise InputError(
            "this chain has no revival times, which need a mirror-symmetric or deformed chain with matching "
            "frequencies; draw snapshots instead"
        )
    if frames is None:
        end = frequency_rule(chain._model).time
        count = _SNAPSHOTS if end is None else ceil(min(end / period, S(_SNAPSHOTS - 1))) + 1
    else:
        _require_few(count := integer(frames, "frames", 1), "frames")
    times = tuple(ell * period for ell in range(count))
    labels = tuple(f"$t = {_revival_name(chain, ell, period)}$" for ell in range(count))
    transfer = [_legend(chain, Span(time, _STAR)) for time in times if time == chain.transfer_time]
    return Instants(times, labels, "\n".join([*transfer, _revival_legend(period)]))


def _revival_name(chain: Chain, ell: int, period: Expr) -> str:
    return rf"\tau_{{{ell}}}" + f" = {_STAR}" * (ell * period == chain.transfer_time)


def _revival_legend(period: Expr) -> str:
    return rf"revivals at $\tau_\ell = \ell\,\tau_1$, $\tau_1 = {math(period)}$"


def marked(chain: Chain, instants: Instants) -> Instants:
    """With t* and the revival times that lie in the span; of many revivals, every second, third or so."""
    end, period, transfer = instants.times[-1], revival_period(chain._model), _transfer_time(chain)
    if transfer is not None and sign(transfer - end) == 1:
        transfer = None
    marks: dict[Expr, str] = {} if transfer is None else {transfer: f"${_STAR}$"}
    legend = [instants.legend]
    if transfer is not None and _STAR not in instants.legend:
        legend.append(_legend(chain, Span(transfer, _STAR)))
    count = 0 if period is None else int(floor(end / period))
    if period is not None and count:
        for ell in range(step := -(-count // _MOST_MARKS), count + 1, step):
            if transfer in (None, ell * period) or abs(float((ell * period - transfer) / end)) > 0.05:
                marks[ell * period] = f"${_revival_name(chain, ell, period)}$"
        legend.append(_revival_legend(period))
    return replace(instants, legend="\n".join(legend), marks=tuple(marks.items()))


def even_times(
    chain: Chain, kind: str, until: object, frames: object, *, weighted: bool, pixels: float
) -> Instants:
    """Equal steps over a span that the figure can resolve: four to a period of the fastest mode, if they fit.

    The time axis of a map is so many ``pixels`` long.
    """
    count = None if frames is None else integer(frames, "frames", 2)
    if kind == "spacetime":
        most_periods, most_frames = pixels / _PIXELS_PER_PERIOD, 2 * pixels
    else:
        most_frames = max(_MOST_FRAMES, count or 0)
        most_periods = most_frames / _STEPS_PER_PERIOD
    highest, visible = (rate / (2 * arb.pi()) for rate in fastest(chain._model, weighted))
    longest = round_ball((most_periods / visible * 0.95).mid(), 2) if visible > 0 else None
    span = span_of(chain, until, continuous=True, longest=longest and exact(longest, "time"))
    with ctx.workprec(53):
        end = ball(span.end)
    if not 1e-200 < float(end) < 1e200:
        raise InputError(f"the time {brief(span.end)} does not fit an axis; choose other units")
    if visible * end > most_periods:
        periods, latest = float((visible * end).mid().ceil()), float(longest or 0)
        remedy = "a larger figure" if kind == "spacetime" else "more frames"
        raise InputError(
            f"until = {brief(span.end)} spans {periods:g} periods of the fastest motion, and this figure "
            f"resolves {int(most_periods)}; end at {latest:g} or sooner, or ask for {remedy} or for snapshots"
        )
    legend = [_legend(chain, span) if until is None else ""]
    if count is None:
        wanted = max(float(_STEPS_PER_PERIOD * highest * end), _FEWEST_FRAMES[kind])
        count = 4 * ceil(min(wanted, most_frames) / 4) + 1
    elif count - 1 < 2 * visible * end:
        legend.append(f"{count} instants, too few to follow the motion between them")
    size = count * (_BYTES_PER_VALUE * (chain.N + 1) + _BYTES_PER_FRAME * (kind == "animation"))
    require_within("result_mb", size // 10**6, f"frames = {brief(S(count))}")
    times = tuple(span.end * Rational(k, count - 1) for k in range(count))
    return Instants(times, legend="\n".join(legend))
