"""What ``check`` and ``derive`` have proved, as a proposition and its proof."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from sympy import Add, Expr, Mul, Ne, Pow, S, Sum, Symbol, count_ops

from symcradle.checker.facts import FACTS
from symcradle.identities import wz
from symcradle.identities.certificate import Step, Telescope
from symcradle.identities.results import Assumptions
from symcradle.notation import Quantity
from symcradle.numbers.quotients import as_rational, merged, product
from symcradle.output.document import Block, Code, Equation, Line, Markup, Paragraph, Theorem, separated
from symcradle.output.latex.printer import Printer
from symcradle.output.terminal import shown
from symcradle.output.views import assumptions
from symcradle.symbols import N, j

_IN_LINE = 6  # a formula with at most so many operations stands in its sentence
_LONGEST = 400  # and one with more is left to JSON
_COMBINATION = "A combination of the summands, with their index counted from 0, telescopes. Put"


def proposition(assumed: Assumptions | None, claim: Sequence[Block], proviso: Line = ()) -> Theorem:
    """The claim under its hypotheses."""
    sentences = [*_hypotheses(assumed)] if assumed else []
    opening = (("Then" if sentences else "We have"), *((", for ", *proviso, ",") if proviso else ()))
    blocks = [Paragraph(separated([*sentences, opening], " ")), *claim]
    places = assumptions.places_left_out(assumed) if assumed else ()
    if places:
        blocks.append(Paragraph(("except where the formula has no value, that is for ", *places, ".")))
    return Theorem("Proposition", tuple(blocks))


def _hypotheses(assumed: Assumptions) -> Iterator[Line]:
    values = assumptions.assigned(tuple(each for each in assumed.values if each[0].name not in assumed.idle))
    if assumed.family:
        name = (
            "para-Racah chain" if assumed.family == "para-racah" else f"chain of the family {assumed.family}"
        )
        kind = "mirror-symmetric " * (assumed.chains == ("mirror-symmetric",))
        yield (f"Consider the {kind}{name}", *((" with ", *values) if values else ()), ".")
        yield from ((f"Take {each}.",) for each in assumed.chains if each.startswith("the "))
        if "deformed" in assumed.chains:
            yield ("A tilde marks the quantities of the deformed chain.",)
        if {"deformed", "mirror-symmetric"} <= set(assumed.chains):
            yield ("Letters without a tilde refer to the mirror-symmetric chain.",)
    elif values:
        yield ("Let ", *values, ".")
    if own := [" ".join(each.split()) for each in assumed.definitions if "=" in each]:
        yield ("Define ", *assumptions.joined(map(Code, own), " and "), ".")
    yield from (("Here ", each, ".") for each in assumed.definitions if "=" not in each)
    if assumed.ranges:
        indices = assumptions.joined((index for index, _, _ in assumed.ranges), " and ")
        bounds = assumptions.joined(
            (assumptions.between(*x) for x in assumed.ranges if x[1:] != (None, None)), " and "
        )
        verb = " be integers" if len(assumed.ranges) > 1 else " be an integer"
        yield ("Let ", *indices, verb, *((" with ", *bounds) if bounds else ()), ".")
    if len(assumed.parities) == 1:
        yield ("Let ", assumptions.size(assumed.parities[0]), f" be {assumed.parities[0]}.")
    elif assumed.parities:
        yield ("Put ", assumptions.HALF, ".")
    if assumed.symbolic:
        bounds = assumptions.joined(
            (assumptions.between(*x, strict=True) for x in assumed.admissible), " and "
        )
        yield (
            "Let ",
            *assumptions.joined(assumed.symbolic, " and "),
            " be real",
            *((", with ", *bounds) if bounds else ()),
            ".",
        )
    if said := [
        *map(assumptions.relation, assumed.conditions),
        *(Ne(each, 0, evaluate=False) for each in assumed.nonzero),
    ]:
        yield ("Assume that ", *assumptions.joined(said, " and "), ".")


def credit(assumes: Sequence[str] = ()) -> Paragraph:
    """For a manuscript, a fact goes by its source."""
    sources = "; ".join(dict.fromkeys(FACTS[name].source for name in assumes))
    see = f" See {sources}." if sources else ""
    return Paragraph(("This was proved with symcradle. ", *assumptions.replayed(assumes).line, see))


def stated(words: Line, value: Expr, after: str = "") -> list[Block]:
    """A sentence that ends in a formula, which is displayed unless it is short."""
    if (
        count_ops(value) <= _IN_LINE
        and not value.has(Quantity)
        and not value.atoms(Symbol) - value.free_symbols
    ):
        return [Paragraph((*words, " ", value, after or "."))]
    if count_ops(value) > _LONGEST:
        return [
            Paragraph(
                (
                    *words,
                    " one expression, which is too long to print here (",
                    Code("--format json"),
                    " has it).",
                )
            )
        ]
    return [Paragraph(words), Equation(None, value)]


def run_on(blocks: Iterable[Block]) -> tuple[Block, ...]:
    """Sentences that follow each other make one paragraph, until a new case starts."""
    found: list[Block] = []
    for block in blocks:
        last = found[-1] if found else None
        if (
            isinstance(block, Paragraph)
            and isinstance(last, Paragraph)
            and not str(block.line[0]).startswith("Case")
        ):
            found[-1] = Paragraph((*last.line, " ", *block.line))
        else:
            found.append(block)
    return tuple(found)


def _applied(letter: str, *arguments: Expr, index: tuple[int, ...] = ()) -> Quantity:
    return Quantity(letter, (index, ()), *arguments)


def combination(terms: Iterable[tuple[Expr | int, Expr]], start: Expr | None = None) -> Markup:
    """A sum of coefficients times functions, in the order given. With ``start``, an equation for that."""

    def written(show: Callable[[Expr], str], brackets: str, times: str) -> str:
        text = ""
        for coefficient, function in pairs:
            parts = Add.make_args(coefficient)
            is_negative = all(each.as_coeff_Mul()[0] < 0 for each in parts)
            size = Add(*(product(S.NegativeOne, each) for each in parts)) if is_negative else coefficient
            factor = "" if size == 1 else (brackets % show(size) if size.is_Add else show(size)) + times
            text += (" - " if is_negative else " + ") + factor + show(function)
        text = "-" * text.startswith(" - ") + text[3:] or "0"
        return text if start is None else f"{show(start)} = {text}"

    pairs = [(S(coefficient), function) for coefficient, function in terms]
    return Markup(written(shown, "(%s)", "*"), written(Printer().tex, r"\left(%s\right)", r" \, "))


@dataclass(frozen=True)
class Argument:
    """Writes the steps of one proof.

    ``sides`` has, for each parity, the sides with the closed forms of their letters put in. ``recurrence`` is
    the move and the coefficients of the claim, if that is a recurrence for the one side.
    """

    steps: Sequence[Step]
    assumed: Assumptions | None
    printed: Sequence[Expr]
    sides: dict[str | None, Sequence[Expr]]
    recurrence: tuple[wz.Move, wz.Weights] | None = None

    def letter(self, *choices: str) -> str:
        """The first of these that the proposition does not use."""
        parts = [*self.printed, *(each for sides in self.sides.values() for each in sides)]
        taken = {s.name for x in parts for s in x.atoms(Symbol)} | {
            q.letter for x in parts for q in x.atoms(Quantity)
        }
        return next((each for each in choices if each not in taken), choices[0] + "'")

    def blocks(self) -> Iterator[Block]:
        steps = self.steps
        tops = [step for step in steps if step.depth == 0]
        is_nested = any(step.depth > 1 for step in steps)
        if any(step.multipliers is not None for step in steps):
            D = Symbol(self.letter("D", "E", "Delta"))
            yield Paragraph(("Let ", D, " be the left side minus the right side."))
        numbers: list[int] = []
        above: list[Step] = []
        for step in steps:
            numbers, above = [*numbers, 0][: step.depth + 1], above[: step.depth]
            numbers[-1] += 1
            known = {each for parent in above for each in parent.conditions}
            is_alone = not above and sum((x.parity, x.link) == (step.parity, step.link) for x in tops) == 1
            where = [] if is_alone else assumptions.spans(x for x in step.conditions if x not in known)
            if not above and step.parity and len({x.parity for x in tops}) > 1:
                where.insert(0, assumptions.size(step.parity))
            line = assumptions.joined(where, " and ")
            if (len(tops) > 1 and not above) or (is_nested and above):
                link = f", for sides {step.link + 1} and {step.link + 2}" * any(x.link for x in tops)
                number = ".".join(map(str, numbers[len(tops) == 1 :]))
                yield Paragraph((f"Case {number}{link}", *((": ", *line) if line else ()), "."))
                line = ()
            yield from self._step(step, line)
            above.append(step)
        if generic := self._divisor_parameters():
            said = " for which a denominator in this proof vanishes follow by continuity."
            yield Paragraph(("Values of ", *assumptions.joined(generic, " and "), said))

    def _divisor_parameters(self) -> list[Symbol]:
        """A certificate may have poles in the parameters that the proposition has not."""
        parts = [
            x for step in self.steps for x in (*(step.multipliers or ()), *(t.G for t in step.telescopes))
        ]
        divisors = (each.base for x in parts for each in x.atoms(Pow) if each.exp.is_negative)
        names = {s.name for each in divisors for s in each.free_symbols}
        return [s for s in (self.assumed.symbolic if self.assumed else ()) if s.name in names]

    def _step(self, step: Step, where: Line) -> Iterator[Block]:
        move = [(x, by) for x, by in step.move if not (step.parity and x.name == N.name)] or step.move
        if step.common is None and step.multipliers is None:
            yield Paragraph(
                ("By induction on ", *_direction(move), *((", for ", *where) if where else ()), ".")
            )
            return
        if where and (step.telescopes or step.common is None):
            yield Paragraph(("Let ", *where, "."))
            where = ()
        weights: wz.Weights = {0: S.One} | {-t: -x for t, x in enumerate(step.multipliers or (), 1) if x}
        along, weights = self.recurrence if self.recurrence and step.common is not None else (move, weights)
        names = self._coefficients(along, weights)
        if definitions := [Equation(-x, -weights[t]) for t, x in names.items() if x != weights[t]]:
            yield Paragraph(("Put",))
            yield from definitions
        for number, each in enumerate(step.telescopes, 1):
            index = (number,) * (len(step.telescopes) > 1)
            yield from self._telescope(each, index, step, along, weights, names)
        opening: Line = ("For ", *where, ", both") if where else ("Both",)
        if step.telescopes:
            ranges = "these ranges" if len(step.telescopes) > 1 else "this range"
            opening = (f"Summing over {ranges} and adding the terms that remain, we find that",)
        if step.common is not None:
            both = " both" * bool(step.telescopes)
            if step.common.has(S.ImaginaryUnit) and not any(x.has(S.ImaginaryUnit) for x in self.printed):
                said = " sides are the same, once sines and cosines are written with exponentials."
                yield Paragraph((*opening, both + said))
            else:
                yield from stated((*opening, f"{both} sides equal"), merged(step.common))
            return
        D = _applied(self.letter("D", "E", "Delta"), *(x for x, _ in move))
        earlier = [(-x, wz.moved(D, move, t)) for t, x in names.items() if t]
        yield Paragraph(
            opening if step.telescopes else ("Expressing both sides through earlier values, we find that",)
        )
        yield Equation(D, combination(earlier))
        if earlier:
            yield Paragraph(("so that ", D, " vanishes by the induction hypothesis."))

    def _coefficients(self, move: wz.Move, weights: wz.Weights) -> dict[int, Expr]:
        """The weights, with a letter for each long one."""
        rho, indices = self.letter("rho", "sigma", "tau"), [x for x, _ in move]
        return {
            t: x
            if t >= 0 or count_ops(x) <= 1
            else -_applied(rho, *indices, index=(-t,) * (len(weights) > 2))
            for t, x in weights.items()
        }

    def _telescope(
        self,
        telescope: Telescope,
        index: tuple[int, ...],
        step: Step,
        move: wz.Move,
        weights: wz.Weights,
        names: wz.Weights,
    ) -> Iterator[Block]:
        integers = {j.name, *(x.name for x, _, _ in (self.assumed.ranges if self.assumed else ()))}
        sides = self.sides.get(step.parity, self.printed)[step.link : step.link + 2]
        pair = wz.pair_of(telescope, step, sides, move, weights, integers)
        k = pair.k if pair else telescope.variable
        indices = [x for x, _ in move] if pair and len(pair.weights) > 1 else []
        F, G, R = (
            _applied(self.letter(*each), *indices, k, index=index) for each in ("FTUV", "GHWZ", "RQYX")
        )
        change = combination([(1, wz.put(G, {k.name: k + 1})), (-1, G)])
        if pair:
            used = names if indices else pair.weights
            left = combination((used[t], wz.moved(F, move, t)) for t in sorted(used, reverse=True))
            yield from (
                Paragraph(("Take the summand and the certificate",)),
                Equation(F, pair.F),
                Equation(R, pair.R),
            )
            span = assumptions.between(k, pair.first, pair.last)
            is_G = combination([(R, wz.moved(F, move, pair.base))], G)
            yield Paragraph(("With ", is_G, " we have, for ", span, ","))
            yield Equation(left, change)
            yield Paragraph(
                (
                    "as division by ",
                    wz.moved(F, move, pair.base),
                    " turns this into an identity of rational functions.",
                )
            )
            return
        span = assumptions.between(k, telescope.low, telescope.high - 1)
        if count_ops(telescope.G) + count_ops(telescope.term) > 2 * _LONGEST:
            yield Paragraph(
                (
                    "A combination of the summands telescopes for ",
                    span,
                    "; its certificate is too long to print here (",
                    Code("--format json"),
                    " has it).",
                )
            )
            return
        whole, ratio = merged(telescope.G), as_rational(telescope.term / telescope.G)
        plain = [x for x in Mul.make_args(whole) if x.is_rational_function() and not x.has(Quantity, Sum)]
        if ratio is None or (rest := Mul(*(x for x in Mul.make_args(whole) if x not in plain))) == 1:
            yield from (Paragraph((_COMBINATION,)), Equation(G, whole), Paragraph(("Then, for ", span, ",")))
            yield Equation(change, merged(telescope.term))
            return
        yield from (Paragraph((_COMBINATION,)), Equation(F, rest), Equation(R, product(*plain)))
        yield Paragraph(("With ", combination([(R, F)], G), " we have, for ", span, ","))
        yield Equation(change, combination([(as_rational(factor := Mul(ratio, *plain)) or factor, F)]))


def _direction(move: wz.Move) -> Line:
    """The index of an induction, and its step unless that is 1."""
    if len(move) == 1 and move[0][1] == 1:
        return (move[0][0],)
    steps = assumptions.joined((("from ", x, " to ", x + by) for x, by in move), " and ")
    return (*assumptions.joined((x for x, _ in move), " and "), ", in steps ", *steps)
