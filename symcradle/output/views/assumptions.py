"""The parts that the results of ``check`` and ``derive`` share: assumptions, tested points and proofs."""

from collections.abc import Iterable, Sequence

from sympy import And, Basic, Eq, Expr, Ge, Le, Mod, Ne, Or, S, Symbol, Tuple

from symcradle.identities.certificate import Step
from symcradle.identities.results import Assignment, Assumptions, Tested
from symcradle.numbers.text import plain
from symcradle.output.document import Block, Code, Inline, Items, Line, Markup, Paragraph, separated
from symcradle.output.latex.conditions import in_words
from symcradle.output.latex.printer import Printer
from symcradle.output.terminal import line_text
from symcradle.symbols import N, alpha, j

HALF = Markup("j = floor(N/2)", r"j = \lfloor N/2 \rfloor")
_CHAINS: dict[str, Line] = {
    "mirror-symmetric": ("plain letters belong to the mirror-symmetric chain, whatever ", alpha, " is"),
    "deformed": ("letters with a tilde belong to the deformed chain",),
}


def joined(parts: Iterable[Inline | Line], last: str = ", ") -> Line:
    """Pieces with commas between them."""
    lines = [part if isinstance(part, tuple) else (part,) for part in parts]
    gaps = [""] + [", "] * (len(lines) - 2) + [last]
    return tuple(piece for gap, line in zip(gaps, lines, strict=False) for piece in (gap, *line))


def size(parity: str | None) -> Eq:
    """N = 2j + 1, or N = 2j."""
    return Eq(N, 2 * j + int(parity == "odd"), evaluate=False)


def _parity(assumed: Assumptions) -> list[Line]:
    return [(N, f" {assumed.parities[0]}")] if len(assumed.parities) == 1 else []


def assigned(values: Assignment) -> Line:
    return joined(Eq(symbol, value, evaluate=False) for symbol, value in values)


def between(subject: Expr, low: Expr | None, high: Expr | None, strict: bool = False) -> Markup:
    """low <= subject <= high, without the ends that are None."""
    less, more = (("<", "<"), (">", ">")) if strict else (("<=", r"\le"), (">=", r"\ge"))
    sign, parts = (more, (subject, low)) if high is None else (less, (low, subject, high))
    if low is None and high is None:
        return Markup(f"{subject} of either sign", rf"{Printer().tex(subject)} \in \mathbb{{Z}}")
    if low == high and not strict:
        return Markup(f"{plain(subject)} = {plain(low)}", f"{Printer().tex(subject)} = {Printer().tex(low)}")
    shown = [part for part in parts if part is not None]
    return Markup(f" {sign[0]} ".join(map(plain, shown)), f" {sign[1]} ".join(map(Printer().tex, shown)))


def assumption_lines(assumed: Assumptions) -> list[Line]:
    lines: list[Line] = []
    spans = [between(*span) for span in assumed.ranges]
    if spans:
        said = Tuple(
            *(each for span in assumed.ranges for each in span if each is not None), *assumed.conditions
        )
        has_half = assumed.parities and ("j" not in assumed.idle or "j" in map(str, said.free_symbols))
        parity = ("; ", N, f" {assumed.parities[0]}") if len(assumed.parities) == 1 else ()
        lines.append(
            ("integers ", *joined(spans), *parity, *((", " if parity else "; ", HALF) if has_half else ()))
        )
    if places := places_left_out(assumed):
        lines.append(("left out, because the formula has no value there: ", *places))
    if assumed.symbolic:
        bounds = joined(between(*span, strict=True) for span in assumed.admissible)
        lines.append(("any real ", *joined(assumed.symbolic), *((" with ", *bounds) if bounds else ())))
    if assumed.conditions:
        lines.append(conditions_line(assumed.conditions))
    if assumed.nonzero:
        excluded = joined(Ne(each, 0, evaluate=False) for each in assumed.nonzero)
        lines.append(("only parameters for which ", *excluded))
    if values := tuple(each for each in assumed.values if each[0].name not in assumed.idle):
        lines.append(assigned(values))
    kinds = [each for each in assumed.chains if each in _CHAINS]
    if "deformed" in kinds or (kinds and (Symbol("alpha"), S.Half) not in assumed.values):
        lines.append(separated((_CHAINS[chain] for chain in kinds), "; "))
    lines += [(each,) for each in assumed.chains if each not in kinds]
    return lines


def places_left_out(assumed: Assumptions) -> Line:
    places = [*(assigned((each,)) for each in assumed.left_out), *map(conditions_line, assumed.no_value)]
    return separated(places, "; " if assumed.no_value else ", ")


def range_line(assumed: Assumptions | None) -> Line:
    """In few words, what narrows a range beyond n >= 0."""
    if assumed is None:
        return ()
    spans = [
        between(*span)
        for span in assumed.ranges
        if span[1:] != (int(span[0] == N and bool(assumed.family)), None)
    ]
    said = [*spans, *_parity(assumed), *map(relation, assumed.conditions)]
    return ("for ", *joined(said)) if said else ()


def narrowed_line(assumed: Assumptions | None) -> Line:
    """Completes "It is true ...", if the range is less than the user's words would make it."""
    if assumed is None or not assumed.is_narrowed:
        return ()
    ranges = [between(*span) for span in assumed.ranges]
    bounds = [] if assumed.family else [between(*span, strict=True) for span in assumed.admissible]
    said = [*ranges, *_parity(assumed), *bounds, *map(relation, assumed.conditions)]
    places = separated(map(conditions_line, assumed.exceptions), "; ")
    if not places:
        return ("for ", *joined(said))
    return (*(("for ", *joined(said), ", ") if said else ()), "except where ", *places)


def conditions_line(conditions: Iterable[Basic]) -> Line:
    return joined(map(relation, conditions), " and ")


def reading_blocks(assumed: Assumptions | None) -> list[Block]:
    """Whose letters a formula was taken to have."""
    blocks: list[Block] = []
    if assumed and assumed.family not in (None, "para-racah"):
        blocks.append(Paragraph(("This is about the family ", Code(str(assumed.family)), ".")))
    elif assumed and assumed.letters:
        letters = joined((Symbol("ω" if name == "omega" else name) for name in assumed.letters), " and ")
        verb = " is a letter" if len(assumed.letters) == 1 else " are letters"
        blocks.append(Paragraph(("This is about the cradle: ", *letters, f"{verb} of the para-Racah chain.")))
    elif assumed and assumed.family:
        blocks.append(Paragraph(("This is read under the conventions of the cradle.",)))
    return blocks


def assumption_blocks(assumed: Assumptions | None) -> list[Block]:
    lines = (
        [*((Code(" ".join(text.split())),) for text in assumed.definitions), *assumption_lines(assumed)]
        if assumed
        else []
    )
    return [Paragraph(("Assuming:",)), Items(tuple(lines))] if lines else []


def assumption_data(assumed: Assumptions | None) -> dict[str, object] | None:
    if assumed is None:
        return None
    return {
        "parities": assumed.parities,
        "ranges": [{"index": index, "first": low, "last": high} for index, low, high in assumed.ranges],
        "conditions": assumed.conditions,
        "left_out": [{"index": index, "value": value} for index, value in assumed.left_out],
        "parameters": named(assumed.values),
        "symbolic": assumed.symbolic,
        "admissible": [{"value": v, "above": low, "below": high} for v, low, high in assumed.admissible],
        "nonzero": assumed.nonzero,
        "chains": assumed.chains,
        "no_value": assumed.no_value,
        "family": assumed.family,
        "letters": assumed.letters,
        "definitions": assumed.definitions,
    }


def named(values: Assignment) -> dict[str, Expr]:
    return {symbol.name: value for symbol, value in values}


def tested_line(tested: Tested) -> Line:
    """Completes "It is exactly true ..."."""
    caps = joined(
        (between(index, dict(tested.floors).get(index), cap) for index, cap in tested.caps), " and "
    )
    where = (f"at the {tested.points} points of the range with ", *caps) if caps else ("on the whole range",)
    samples = joined((("(", *assigned(sample), ")") for sample in tested.samples), " and ")
    lacking = joined(("(", *assigned(point), ")") for point in tested.no_value[:3])
    more = f" and {len(tested.no_value) - 3} more" * (len(tested.no_value) > 3)
    return (
        *where,
        *((", but only for the parameters ", *samples) if samples else ()),
        *((", leaving out ", *lacking, f"{more}, where neither side has a value") if lacking else ()),
    )


def tested_data(tested: Tested | None) -> dict[str, object] | None:
    if tested is None:
        return None
    return {
        "from": named(tested.floors),
        "up_to": named(tested.caps),
        "parameters": [named(sample) for sample in tested.samples] or "all",
        "no_value": [named(point) for point in tested.no_value],
    }


def spans(conditions: Iterable[Basic]) -> list[Inline]:
    """Conditions, with the two bounds of an index as one."""
    said = list(conditions)
    lows = {each.lhs: each for each in said if isinstance(each, Ge)}
    highs = {each.lhs: each for each in said if isinstance(each, Le) and each.lhs in lows}
    both = {lows[x]: between(x, lows[x].rhs, high.rhs) for x, high in highs.items()}
    return [both.get(each) or relation(each) for each in said if each not in highs.values()]


def relation(condition: Basic) -> Inline:
    if isinstance(condition, And | Or):
        words = f" {type(condition).__name__.lower()} ".join(
            line_text(relation(each)) for each in condition.args
        )
        return Markup(f"({words})", " ".join(in_words(condition, Printer().tex)).removeprefix(r"\text{if } "))
    if not isinstance(condition, Eq) or not isinstance(condition.lhs, Mod):
        return condition
    (index, modulus), text = condition.lhs.args, Printer().tex
    if modulus in (1, 2) and condition.rhs in (0, 1):
        word = "an integer" if modulus == 1 else "odd" if condition.rhs else "even"
        return Markup(f"{plain(index)} {word}", rf"{text(index)} \text{{ {word}}}")
    return Markup(
        f"{plain(index)} = {condition.rhs} mod {modulus}",
        rf"{text(index)} \equiv {condition.rhs} \pmod{{{modulus}}}",
    )


def proof_data(steps: Sequence[Step] | None) -> list[dict[str, object]] | None:
    if steps is None:
        return None
    return [
        {
            "parity": step.parity,
            "link": step.link,
            "depth": step.depth,
            "conditions": step.conditions,
            "normal_form": step.common,
            "induction": named(step.move) or None,
            "recurrence": step.multipliers,
            "telescoping": [
                {"index": t.variable, "first": t.low, "last": t.high, "term": t.term, "G": t.G}
                for t in step.telescopes
            ],
        }
        for step in steps
    ]


def replayed(assumes: Sequence[str] = ()) -> Paragraph:
    """What every proof ends with."""
    facts = (
        (
            f", which assumes the textbook fact{'s' if assumes[1:] else ''} ",
            *joined(map(Code, assumes), " and "),
        )
        if assumes
        else ()
    )
    return Paragraph(("The checker has replayed the proof", *facts, "."))
