"""The audit: the misprints and then a table of all entries, or the named entries in full."""

from collections import Counter
from collections.abc import Iterable
from itertools import groupby

from sympy import Expr, Symbol

from symcradle.numbers.text import plain
from symcradle.output.document import (
    Block,
    Document,
    Heading,
    Inline,
    Items,
    Line,
    Markup,
    Paragraph,
    Table,
)
from symcradle.output.latex.printer import Printer
from symcradle.output.terminal import line_text
from symcradle.output.views.assumptions import joined, named
from symcradle.output.views.printed import displays, markup, words
from symcradle.output.views.theorems import title_of
from symcradle.paper.meanings import POINT, TIME
from symcradle.paper.results import Audit, Counterexample, Entry, Judgement
from symcradle.paper.sample_chains import KICK, STATE
from symcradle.paper.settings import SETTINGS

_PAPER = "arXiv:2108.09386"
_STATUSES = ("proved", "checked", "definition", "misprint", "undecided")
_SETS = {name: number for number, name in enumerate(SETTINGS, 1)}  # JSON has their names
_SOURCE = (
    "The formulas are those of Schérer, Vinet and Zhedanov. A misprint is one of the arXiv text: the journal "
    "version was not seen."
)
_LEGEND = (
    "proved: for every $N$ and all admissible parameters, by certificates and symcradle's theorems; "
    "'assuming' names the textbook facts on which it rests, through those theorems too",
    "checked: exactly true on a finite set of chains, and no more is claimed; the detail says why",
    "definition: it asserts nothing",
    "misprint: false as printed, with a counterexample and a corrected form",
)
_DEFAULTS = (
    "Each formula is judged for the para-Racah family, even where the paper states it for any chain. "
    r"Unless something else is said, $\alpha = 1/2$ and an index runs from $0$ to $N$. A proof holds for any "
    r"$\tilde{\omega}$ and $m_0$, while a counterexample or a set of chains has $\tilde{\omega} = m_0 = 1$."
)
_NUMBERS = (
    rf"Where a formula needs them, $t = {TIME}$, $x = {POINT}$, $\bar{{p}} = {KICK}$, and the state of the "
    f"chain is {STATE}."
)


def table(result: Audit) -> Table:
    return Table.of(("equation", "status", "detail", "printed", "corrected", "note"), map(_row, result))


def document(result: Audit) -> Document:
    blocks: list[Block] = [Paragraph((_SOURCE,))]
    for entry in result.misprints if result.whole else result:
        blocks += section(entry)
    if result.whole:
        blocks += [Heading("Every equation and claim"), Items(tuple(map(words, _LEGEND))), overview(result)]
    return Document((f"Audit of {_PAPER}: {tally(result)}",), (*blocks, *conventions(result)))


def tally(result: Audit) -> str:
    counts = Counter(entry.status for entry in result)
    plural = ("definition", "misprint")
    return ", ".join(
        f"{counts[s]} {s}{'s' * (s in plural and counts[s] > 1)}" for s in _STATUSES if counts[s]
    )


def overview(result: Audit) -> Table:
    rows = tuple((_label(each), each.status, _summary(each)) for each in result)
    return Table.of(("equation", "status", "detail"), rows)


def _label(entry: Entry) -> str:
    side, _, number = entry.equation.rpartition(" ")
    return f"{side} ({number})".strip()


def _row(entry: Entry) -> tuple[Inline | Line | None, ...]:
    corrected = entry.correction and entry.correction.formula
    return entry.equation, entry.status, _summary(entry), entry.formula, corrected, words(entry.note)


def _summary(entry: Entry) -> Line:
    if (found := entry.judgement) is None:
        return words(entry.note.removeprefix("It defines ").removesuffix("."))
    claim = (*words(found.claim), " ") if found.claim else ()
    line = _grounds(found)
    if found.assumes:
        line += ("; assuming ", ", ".join(found.assumes))
    if found.verdict == "checked":
        line += ("; not proved, since ", *words(found.reason or ""))
    if entry.correction:
        line += (f"; the correction is {entry.correction.verdict}",)
    note = (" ", *words(entry.note)) if entry.note and entry.status != "misprint" else ()
    return (*claim, *_sentence(line), *note) if claim or note else line


def _sentence(line: Line) -> Line:
    first = str(line[0])
    return (first[0].upper() + first[1:], *line[1:], ".")


def _grounds(found: Judgement) -> Line:
    if found.counterexample:
        return ("false at ", *_assigned(found.counterexample.at))
    span = ("; here ", markup(found.over)) if found.over else ()
    if found.verdict == "proved":
        nonzero = (Markup(f"{plain(each)} != 0", rf"{Printer().tex(each)} \ne 0") for each in found.nonzero)
        provisos = [words(found.proviso)] * bool(found.proviso) + [(each,) for each in nonzero]
        size = words(f"for every {found.parity + ' ' if found.parity else ''}$N$")
        return (*size, *((", with ", *joined(provisos)) if provisos else ()), *span)
    if found.tested:
        sizes = ", ".join(map(str, found.tested.sizes))
        return ("for ", markup(f"N = {sizes}"), f" in set {_SETS[found.tested.setting]}", *span)
    return (f"no verdict, since {found.reason}",)


def section(entry: Entry) -> list[Block]:
    """An entry in full."""
    blocks: list[Block] = [Heading(f"{_label(entry)}: {entry.status}")]
    if entry.judgement is None:
        return [*blocks, *displays(entry.formula), Paragraph(words(entry.note))]
    blocks += _judgement("The claim: " if entry.judgement.claim else "As printed:", entry.judgement)
    if (correction := entry.correction) is not None:
        blocks += _judgement("Corrected: " if correction.claim else "Corrected:", correction)
    blocks += [Paragraph(words(entry.note))] * bool(entry.note)
    proof = entry.correction or entry.judgement
    lead = f"The proof {'of the correction ' * bool(entry.correction)}quotes from "
    for sources, quoted in groupby(proof.quoted, lambda each: _sources(each.theorems, each.lemmas)):
        blocks.append(Paragraph((lead, *sources, ":")))
        blocks += (block for each in quoted for block in displays(each.formula))
        lead = "It quotes from "
    return blocks


def _judgement(lead: str, found: Judgement) -> list[Block]:
    blocks: list[Block] = [Paragraph((lead, *words(found.claim))), *displays(found.formula)]
    if found.counterexample:
        return [*blocks, Paragraph(_refutation(found, found.counterexample))]
    verb = () if found.verdict == "undecided" else (f"{found.verdict} ",)
    line = _sentence((*verb, *_grounds(found)))
    if found.verdict == "checked":
        line += (" It is not proved, since ", *words(found.reason or ""), ".")
    if found.theorems or found.assumes:
        line += (" It rests on ", *_sources(found.theorems, found.assumes), ".")
    return [*blocks, Paragraph(line)]


def _title(name: str) -> str:
    return f"\N{LEFT DOUBLE QUOTATION MARK}{title_of(name)}\N{RIGHT DOUBLE QUOTATION MARK}"


def _sources(theorems: tuple[str, ...], facts: tuple[str, ...]) -> Line:
    kinds = (("theorem", theorems), ("textbook fact", facts))
    lines = (
        (f"the {kind}{'s' * (len(names) > 1)} ", *joined(map(_title, names), " and "))
        for kind, names in kinds
        if names
    )
    return joined(lines, " and ")


def _refutation(judged: Judgement, found: Counterexample) -> Line:
    line: Line = ("False at ", *_assigned(found.at), ": ")
    if judged.formula.count(r"\qquad"):
        line += (f"in equation {found.part + 1}, ",)
    is_chain = found.sides > 2
    names = (
        (f"side {found.link + 1}", f"side {found.link + 2}")
        if is_chain
        else ("the left side", "the right side")
    )
    for name, value, end in zip(names, (found.left, found.right), (" and ", "."), strict=True):
        line += (f"{name} {found.reason}", end) if value is None else (f"{name} is ", value, end)
    if found.factor is not None:
        line += (" The right side is always ", found.factor, " times the left.")
    if r"[\text" in judged.formula:
        line += (" A statement in square brackets is 1 if it is true and 0 if not.",)
    return line


def _judgements(result: Audit) -> Iterable[Judgement]:
    return (found for each in result for found in (each.judgement, each.correction) if found)


def conventions(result: Audit) -> list[Block]:
    """The defaults, and the sets of chains that the checked formulas name."""
    found = list(_judgements(result))
    used = {each.tested.setting for each in found if each.tested and each.verdict == "checked"}
    if not used:
        return [Heading("Conventions"), Paragraph(words(_DEFAULTS))] if found else []
    lines = tuple((f"Set {_SETS[name]}: ", *_members(name)) for name in SETTINGS if name in used)
    return [Heading("Conventions"), Paragraph(words(f"{_DEFAULTS} {_NUMBERS} The sets are:")), Items(lines)]


def _members(name: str) -> Line:
    setting = SETTINGS[name]
    if setting.ends:
        return words(setting.words)
    members = (markup(f"({', '.join(map(_assignment, each.parameters))})") for each in setting.members)
    return joined([*members, *[words(setting.words)] * bool(setting.words)])


def _assignment(pair: tuple[Symbol, Expr]) -> str:
    symbol, value = pair
    letter = {"pbar": r"\bar{p}", "m0": "m_0"}.get(symbol.name) or Printer().tex(symbol)
    return f"{letter} = {plain(value)}"


def _assigned(values: Iterable[tuple[Symbol, Expr]]) -> Line:
    return joined(markup(_assignment(pair)) for pair in values)


def data(result: Audit, **_: object) -> dict[str, object]:
    counts = Counter(entry.status for entry in result)
    used = {each.tested.setting for each in _judgements(result) if each.tested}
    sets = {
        name: {"members": [named(each.parameters) for each in setting.members], "note": _text(setting.words)}
        for name, setting in SETTINGS.items()
        if name in used
    }
    return {
        "paper": _PAPER,
        "counts": {status: counts[status] for status in _STATUSES},
        "entries": list(map(_entry_data, result)),
        "sets": sets,
    }


def _text(text: str) -> str | None:
    return line_text(words(text)) or None


def _entry_data(entry: Entry) -> dict[str, object]:
    found = _judgement_data(entry.judgement or Judgement(entry.formula, "undecided"))
    del found["verdict"]
    correction = entry.correction and _judgement_data(entry.correction)
    head = {"equation": entry.equation, "status": entry.status}
    return head | found | {"correction": correction, "note": _text(entry.note)}


def _judgement_data(found: Judgement) -> dict[str, object]:
    example, tested = found.counterexample, found.tested
    return {
        "verdict": found.verdict,
        "formula": found.formula,
        "claim": _text(found.claim),
        "parity": found.parity,
        "range": found.over or None,
        "proviso": _text(found.proviso),
        "nonzero": found.nonzero,
        "theorems": found.theorems,
        "replayed": found.replayed,
        "assumes": found.assumes,
        "accepted": found.accepted,
        "tested": tested and {"set": tested.setting, "N": tested.sizes, "comparisons": tested.comparisons},
        "counterexample": example and vars(example) | {"at": named(example.at)},
        "reason": _text(found.reason or ""),
        "quoted": list(map(vars, found.quoted)),
    }
