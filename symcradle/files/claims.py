"""``verify``, for which all that a file states beside its masses and springs is a claim.

A decimal holds if the true value rounds to it. Where the masses and springs are decimals themselves, it holds
if some chain that rounds to them may have it, by the bounds of Rayleigh, Weyl, and Davis and Kahan.
"""

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, cached_property
from itertools import chain as chained
from itertools import pairwise
from operator import attrgetter

from flint import arb, ctx, fmpq
from sympy import Expr, ImmutableMatrix, Rational, S

from symcradle.chains import verifying
from symcradle.chains.chain import Chain
from symcradle.chains.rounding import DEFAULT_DIGITS, exists
from symcradle.chains.verifying.report import Finding, Verification
from symcradle.chains.verifying.subject import Witness
from symcradle.errors import InputError, shorten
from symcradle.files.cells import Cell
from symcradle.files.chain_file import NEEDS, chain_in, defining, has_chain
from symcradle.files.headings import INDEX
from symcradle.files.precision import Entry, most_digits, relative_error
from symcradle.files.reading import Path, opened
from symcradle.files.sheets import Sheet
from symcradle.numbers.balls import ball
from symcradle.numbers.decimals import bits_for
from symcradle.numbers.signs import sign
from symcradle.values import unifier

NAME = "stated_values"
_LISTS = {"b": "b", "u": "u", "eigenvalue": "eigenvalues", "frequency": "frequencies", "weight": "weights"}
_MEMBERS = {name: name for name in ("N", "ends", "mirror_symmetric", "persymmetric")}
_MEMBERS |= {"perfect_transfer": "transfer.perfect", "transfer_sign": "transfer.sign"}
_MEMBERS |= {"transfer_time": "transfer_time", "state_transfer_time": "state_transfer_time"}
_MEMBERS |= {"perfect_state_transfer": "state_transfer.perfect"}
_GUARD = 20  # further digits with which the chain is solved


def verify(chain: Chain | Path, *names: str) -> Verification:
    """Test what a chain or a file claims, exactly and at its own N: all that applies, or the named checks.

    >>> from symcradle import cradle
    >>> verify(cradle(5, a="a", alpha="alpha"), "spectrum").verdict
    'checked'
    """
    if not isinstance(chain, str | os.PathLike):
        return verifying.verify(chain, *names)
    with opened(chain, has_chain, NEEDS) as sheet:
        chain = chain_in(sheet)
        is_wanted = (NAME in names or not names) and not chain._model.obstacle
        stated = _Claims(sheet, chain).finding() if is_wanted else None
    if NAME in names and stated is None:
        raise InputError(f"the check {NAME} does not apply: the file states nothing beside its chain")
    others = [name for name in names if name != NAME]
    report = verifying.verify(chain, *others) if others or not names else Verification(chain, ())
    return report if stated is None else replace(report, results=(stated, *report.results))


class _Claims:
    def __init__(self, sheet: Sheet, chain: Chain):
        self.sheet, self.chain, self.model = sheet, chain, chain._model
        given = () if sheet.grid else defining(sheet)
        self.is_mechanical = "mass" in given
        self.stated = {name: sheet.entries(name) for name in sheet.filled if name not in (*given, INDEX)}
        own, others = [x for name in given for x in sheet.entries(name)], [*chained(*self.stated.values())]
        self.digits = most_digits([*own, *others])
        self.error = relative_error(own, others) if own and not chain.free_symbols else S.Zero
        self.decimals = cache(lambda: chain.evalf(self.digits + _GUARD))

    def rounded(self, name: str, n: int) -> Expr:
        if name in _LISTS:
            return getattr(self.decimals(), _LISTS[name])[n]
        return _component(self.decimals().eigenvectors, name, n)

    def known(self, name: str, n: int) -> Expr | None:
        if name in _LISTS:
            return self.model.known(_LISTS[name], n)
        return None if (value := _component(self.chain.eigenvectors, name, n)).is_Float else value

    def finding(self) -> Finding | None:
        facts = [key for key in _MEMBERS if key in self.sheet.facts]
        facts = [key for key in facts if not self.error or key in ("N", "ends") or key.endswith("time")]
        with ctx.workprec(bits_for(self.digits + _GUARD)):
            faults = [*chained(*map(self._list, self.stated), *map(self._fact, facts))]
        if faults or not (facts or self.stated):
            return min(faults, key=lambda each: each.verdict != "refuted", default=None)
        manner = ", each to its digits" if self.digits else ""
        manner = ", as far as the rounding of the chain itself can tell" if self.error else manner
        names = dict.fromkeys([*(_LISTS.get(name, "eigenvectors") for name in self.stated), *facts])
        return Finding(NAME, "checked", (f"the file's {', '.join(names)}{manner}",))

    def _list(self, name: str) -> Iterator[Finding]:
        stated, size = self.stated[name], self.chain.N + 1
        if len(stated) > size or not (
            exists(self.model, _LISTS[name]) if name in _LISTS else int(name[2:]) < size
        ):
            yield Finding(NAME, "refuted", (f"{stated[-1].cell.place} has no counterpart in this chain",))
            return
        spectrum = [
            each.value for each in self.stated.get("frequency") or self.stated.get("eigenvalue") or []
        ]
        if name not in ("b", "u") and spectrum[1:] and all(sign(p - q) == 1 for p, q in pairwise(spectrum)):
            stated = stated[::-1]
        first = min(size if name == "u" else self.sheet.extent(name).start, size - len(stated))
        for n, each in enumerate(stated, first):
            if (
                self.chain.free_symbols
                or each.value.free_symbols
                or not (self.error or each.error(self.digits))
            ):
                yield from self._exactly(each, name, n)
            elif not self._allowed(each).overlaps(self._possible(name, n)):
                yield _refuted(each, self.rounded(name, n).evalf(max(self.digits + 2, 6)))

    def _exactly(self, entry: Entry, name: str, n: int) -> Iterator[Finding]:
        if (value := self.known(name, n)) is not None:
            yield from self._unless_equal(entry, value)
        elif entry.value.is_number and ball(entry.value).overlaps(self._possible(name, n)):
            yield Finding(
                NAME, "undecided", (f"{entry.cell.place} agrees in its digits, and no more is known",)
            )
        else:
            yield _refuted(entry, self.rounded(name, n).evalf(DEFAULT_DIGITS))

    def _unless_equal(self, entry: Entry, value: Expr) -> Iterator[Finding]:
        difference = unifier([value], value.free_symbols)(entry.value) - value
        if difference.is_number and sign(entry.error(self.digits) - abs(difference)) == 1:
            return
        if entry.value != value and sign(difference) != 0:
            yield _refuted(entry, value)

    def _fact(self, key: str) -> Iterator[Finding]:
        stated = self.sheet.facts[key]
        entry = self.sheet.entry(Cell(key, stated)) if isinstance(stated, str) and key != "ends" else None
        if self.error and key.endswith("time"):
            if entry and not all(x.contains_integer() for x in self._half_turns(key, self._allowed(entry))):
                yield Finding(NAME, "refuted", (f"{key} is ", entry.value, ", when some mode is out of step"))
        elif (value := attrgetter(_MEMBERS[key])(self.chain)) is not None and entry:
            yield from self._unless_equal(entry, S(value))
        elif stated != value and stated is not None:
            yield Finding(NAME, "refuted", (f"{key} is {shorten(str(stated))}, not {value}",))

    def _half_turns(self, key: str, time: arb) -> list[arb]:
        """The phases, over pi, that are whole numbers at a time of transfer."""
        name = "frequency" if key == "transfer_time" and self.chain.ends else "eigenvalue"
        rates = [self._possible(name, n) for n in range(self.chain.N + 1)]
        return [(rate - (rates[0] if name == "eigenvalue" else 0)) * time / arb.pi() for rate in rates]

    def _allowed(self, entry: Entry) -> arb:
        return ball(entry.value) + arb(0, 1) * ball(entry.error(self.digits))

    def _ball(self, name: str, n: int) -> arb:
        return ball(Rational(self.rounded(name, n))) * (1 + arb(0, 1) / 10 ** (self.digits + _GUARD - 2))

    def _possible(self, name: str, n: int) -> arb:
        """The values of an entry in the chains that round to the given one."""
        value, noise = self._ball(name, n), arb(0, 1)
        if not self.error:
            return value
        if name in ("b", "u") or (self.is_mechanical and name in ("eigenvalue", "frequency")):
            return value * (1 + noise * self.drift) ** {"u": 2, "frequency": fmpq(1, 2)}.get(name, 1)
        if name in ("eigenvalue", "frequency"):
            moved = self._ball("eigenvalue", n) + noise * self.norm
            return moved.nonnegative_part().sqrt() if name == "frequency" else moved
        others = (self._ball("eigenvalue", k) for k in (n - 1, n + 1) if 0 <= k <= self.chain.N)
        gap = min(abs(self._ball("eigenvalue", n) - each).lower() for each in others)
        component = (value.sqrt() if name == "weight" else value) + noise * 3 * self.norm / gap
        return component * component if name == "weight" else component

    @cached_property
    def drift(self) -> arb:
        """The relative error of a spring over a mass."""
        return ball(2 * self.error / (1 - self.error))

    @cached_property
    def norm(self) -> arb:
        """A bound on the error of the matrix."""
        b, u = (max(abs(self._ball(name, n)).upper() for n in range(self.chain.N + 1)) for name in "bu")
        return self.drift * (b + 2 * u.sqrt())


def _component(modes: ImmutableMatrix, name: str, n: int) -> Expr:
    return modes[n, int(name.removeprefix("U_"))]


def _refuted(entry: Entry, value: Expr) -> Finding:
    place = entry.cell.place
    shown = entry.cell.text if entry.decimal is not None and entry.unit == 1 else entry.value
    return Finding(
        NAME, "refuted", (f"{place} is ", shown, ", not ", value), Witness(place, entry.value, value)
    )
