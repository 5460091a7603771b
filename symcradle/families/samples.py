"""Rational values for the symbols of a family, at which its eigenvalues are ordered and its forms tested."""

from collections.abc import Iterator
from contextlib import suppress
from random import Random

from sympy import Expr, Rational, S, Symbol, primerange

from symcradle.errors import InputError
from symcradle.families.stated import Reading, Stated
from symcradle.numbers.signs import sign

Sample = dict[Symbol, Expr]
_PRIMES = list(primerange(11, 400))


def symbols_of(stated: Stated) -> list[Symbol]:
    return sorted(
        {x for each in stated.settings.values() for x in each.free_symbols if x.name != "N"}, key=str
    )


def point_at(reading: Reading, N: int, sample: Sample) -> dict[str, Expr]:
    """The value of each letter but the index. In the value of a parameter, N is the size."""
    found = {x.name: each for x, each in sample.items()}
    for name, each in reading.stated.settings.items():
        found[name] = each.xreplace(sample | {x: S(N) for x in each.free_symbols if x.name == "N"})
    return found | {"N": S(N), "j": S(N // 2)}


def samples_of(stated: Stated, N: int | None = None) -> list[Sample]:
    """Two sets of values. If they can, they meet the assumptions and make each u_n positive."""
    if not (symbols := symbols_of(stated)):
        return [{}]
    N = N or 3 + (stated.parities == ("even",))
    reading, ranked = stated.at(N), list[list[Sample]]([[], [], []])
    for sample in _draws(symbols):
        rank, at = 2, point_at(reading, N, sample)
        with suppress(InputError):
            rank = 2 if reading.broken(at) else int(any(sign(x) != 1 for x in reading.entries("u", at)[1:]))
        ranked[rank].append(sample)
        if len(ranked[0]) == 2:
            break
    return [sample for each in ranked for sample in each][:2]


def allowed_samples(stated: Stated) -> Iterator[Sample]:
    """Many sets of values that meet the assumptions."""
    reading = stated.at(N := 3 + (stated.parities == ("even",)))
    draws = _draws(symbols) if (symbols := symbols_of(stated)) else [{}]
    return (each for each in draws if not reading.broken(point_at(reading, N, each)))


def _draws(symbols: list[Symbol]) -> Iterator[Sample]:
    """Fractions with different prime denominators, so that no simple combination of them is special.

    The first are between 0 and 1 and rise with the alphabet, which puts a before c.
    """
    random = Random(1)
    for turn in range(160):
        sizes = [random.random() * (1 if turn < 80 else random.choice((1, 5, 40, -1, -40))) for _ in symbols]
        sample = {}
        for place, (symbol, size) in enumerate(
            zip(symbols, sorted(sizes) if turn < 20 else sizes, strict=True)
        ):
            bottom = _PRIMES[(3 * place + turn % 3) % len(_PRIMES)]
            top = int(size * (bottom - 1))
            sample[symbol] = Rational(top + (top % bottom == 0), bottom)
        yield sample
