"""A result as a file for Mathematica: lists for one chain, and functions of N and an index for a formula."""

import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from sympy import Add, Basic, Eq, Expr, Function, Tuple

from symcradle.chains.chain import Chain, Sensitivity
from symcradle.chains.evolution import State
from symcradle.chains.model import LISTS
from symcradle.chains.rounding import DEFAULT_DIGITS
from symcradle.chains.sensitivity import TABLES
from symcradle.closed_forms.results import Derivation
from symcradle.errors import InputError, shorten
from symcradle.families.catalog import FORMULAS, closed_form, last_index, left_side
from symcradle.families.parameters import Parameters
from symcradle.families.variants import Variant
from symcradle.language.sympy_output import as_found, released
from symcradle.notation import Quantity
from symcradle.output.document import Line, Paragraph, separated
from symcradle.output.mathematica.printer import Printer
from symcradle.output.terminal import line_text
from symcradle.output.views import assumptions
from symcradle.output.views import chain as chain_view
from symcradle.output.views import family as family_view
from symcradle.output.views import sensitivity as sensitivity_view
from symcradle.output.views import state as state_view
from symcradle.output.views.formulas import Formulas, index_range
from symcradle.spectra.results import Form, Selection, Solution
from symcradle.symbols import N, j, n

Value: TypeAlias = Basic | str | Sequence["Value"]  # a str is a decimal, as in JSON
_DECIMAL = re.compile(r"(\d+\.?\d*)(?:e([-+]?\d+))?")
_FROM_ONE = "Mathematica counts from 1, so the entry with the index i is list[[i + 1]]."


@dataclass(frozen=True)
class _Data:
    """name = a value, or a list of them."""

    name: str
    value: Value
    digits: int | None = None


@dataclass(frozen=True)
class _Function:
    """name[arguments] := a formula for each parity of N, or under None for both."""

    name: str
    arguments: Sequence[Expr]
    forms: Mapping[str | None, Basic]
    counting: Sequence[Expr] = ()  # the arguments that are never negative
    has_half: bool = True  # j is floor(N/2)


Entry = Line | _Data | _Function  # a Line is a comment


def mathematica(result: object, *, digits: int | None = None, modes: bool = False) -> str:
    """A chain, family or derived form as definitions in the Wolfram Language; a formula as one expression.

    >>> from symcradle import formula
    >>> mathematica(formula("mass", family="krawtchouk", values={"p": "1/2"}))
    'Binomial[nN, i]'
    """
    if digits is not None and not isinstance(result, Chain | Sensitivity):
        raise InputError(f"digits = {shorten(repr(digits))} applies only to a chain")
    if modes and not isinstance(result, Chain):
        raise InputError("modes applies only to a chain")
    if isinstance(result, Basic):
        return Printer(result.free_symbols).write(released(result))
    return script(result, digits=digits, modes=modes)


def script(result: object, *, digits: int | None = None, state: State | None = None, **view: object) -> str:
    """The options are those of the result's view. All lists are written, whichever the table would show."""
    result = as_found(result)
    match result:
        case Chain():
            entries = _chain(result, digits, state, bool(view.get("analysis")), bool(view.get("modes")))
        case Sensitivity():
            entries = _sensitivity(result, digits)
        case State():
            entries = _state(result)
        case Formulas() if result.chosen:
            entries = _formulas(result)
        case Selection():
            entries = _family(result.solution, result.forms)
        case Solution():
            given = [each for each in result._given if each.name in family_view.defining(result)]
            found = (each for each in result.forms if each.name not in family_view.defining(result))
            entries = _family(result, (*given, *found))
        case Derivation():
            entries = _derivation(result)
        case Formulas() | family_view.Bundled():
            raise InputError("--format mathematica needs the name of a formula or of a family")
        case _:
            raise InputError(
                f"{shorten(repr(result))} must be a chain, a family, a derived form or a SymPy expression"
            )
    return _written(list(entries))


def _chain(
    chain: Chain, digits: int | None, state: State | None, analysis: bool, modes: bool
) -> Iterator[Entry]:
    data = chain_view.data(chain, digits, state=state, analysis=analysis, modes=modes)
    yield ("A ", *chain_view.heading(chain), ".")
    yield from (each.line for each in chain_view.assumed(chain))
    yield (_FROM_ONE,)
    yield from (_Data(name, data[name], digits) for name in LISTS if data[name] is not None)
    remarks = {
        "eigenvectors": "Each row is a normal mode. Divide it by Sqrt[masses] for the displacements.",
        "transfer_time": "The least time of perfect transfer, as masses and springs.",
        "state_transfer_time": "The least time of perfect state transfer, as a spin chain.",
        "characteristic_polynomial": "The characteristic polynomial of the matrix.",
    }
    for name, remark in remarks.items():
        if data.get(name) is not None:
            yield from ((remark,), _Data(name, data[name], digits))
    if state is not None:
        yield from _state(state)


def _sensitivity(result: Sensitivity, digits: int | None) -> Iterator[Entry]:
    data: dict[str, Any] = sensitivity_view.data(result, digits)
    yield ("Sensitivity of the ", *chain_view.heading(result.chain), ".")
    yield from (each.line for each in chain_view.assumed(result.chain))
    yield ("Row n holds the derivatives of lambda_n by the logarithms of the parts. ", _FROM_ONE)
    yield from (_Data(name, data[name], digits) for name in (*TABLES, "transfer_loss") if data[name])


def _state(state: State) -> Iterator[Entry]:
    data, kind = state_view.data(state), "Mass-weighted" if state.start.weighted else "True"
    yield (f"{kind} momenta and displacements of the ", *chain_view.heading(state.chain), ".")
    yield from (each.line for each in chain_view.assumed(state.chain))
    yield (_FROM_ONE,)
    yield from (_Data(name, data[name], state.digits) for name in ("time", "momenta", "displacements"))


def _formulas(result: Formulas) -> Iterator[Entry]:
    for name, p in result.chosen:
        entry, indices = FORMULAS[name], [each for each in [FORMULAS[name].index] if each is not None]
        span = index_range(entry.index, 0, last_index(name, p))
        values = zip(Parameters().values, p.values, strict=True)
        settings = [(Eq(usual, value, evaluate=False),) for usual, value in values if value != usual]
        settings += [(p.words,)] if isinstance(p, Variant) else []
        yield separated([(left_side(name, p), f": {entry.meaning}"), *filter(None, [span]), *settings], "; ")
        forms: dict[str | None, Basic] = {each: closed_form(name, each, p) for each in result.parities}
        arguments = [n, *indices] if n in entry.further else [*indices, *entry.further]
        yield _Function(name, [N, *arguments], forms, indices)


def _family(solution: Solution, forms: Sequence[Form]) -> Iterator[Entry]:
    yield (f"The spectrum and the claims of the family: {solution.verdict}.",)
    yield from (each.line for each in family_view.naming(solution) if isinstance(each, Paragraph))
    for name in dict.fromkeys(each.name for each in forms):
        group = {x.parity: x for x in forms if x.name == name and x.expression is not None}
        if not group:
            continue
        index = FORMULAS[name].index if name in FORMULAS else None
        if name not in FORMULAS and Tuple(*(each.expression for each in group.values())).has(n):
            index = n  # a condition on every mode
        remarks = {parity: _remark(solution, each) for parity, each in group.items()}
        if len(remarks) > len(set(remarks.values())):
            remarks = {None: remarks["odd"]}
        yield from ((f"N {parity}, " * bool(parity), *each) for parity, each in remarks.items())
        values: dict[str | None, Basic] = {
            parity: each.expression
            for parity in solution._stated.parities
            if (each := group.get(parity, group.get(None))) is not None
        }
        indices = [] if index is None else [index]
        lefts = (each.left for form in group.values() for each in form.displays)
        further = next((each.arguments for each in lefts if isinstance(each, Quantity)), ())
        is_by_mode = name in FORMULAS and n in FORMULAS[name].further
        yield _Function(name, [N, n, *indices] if is_by_mode else [N, *indices, *further], values, indices)


def _remark(solution: Solution, form: Form) -> Line:
    status: str = "given" if form in solution._given else form.verdict
    status += f" at N = {', '.join(map(str, solution.tested))}" * (status == "checked")
    if form.name not in FORMULAS:
        return (f"{status}: ", *form.words)
    entry, shown = FORMULAS[form.name], form.displays[0]
    left, last = (shown.left, shown.last) if entry.index == shown.index else (entry.left, entry.last)
    span = index_range(entry.index, shown.first, last)
    return (f"{status}: ", left, *((", for ", *span) if span else ()))


def _derivation(result: Derivation) -> Iterator[Entry]:
    limit = (" as ", result.tends[0], " -> ", result.tends[1]) if result.tends else ()
    kind = "leading term" if result.is_leading else "limit" if limit else "closed form"
    yield (f"{result.verdict}: the {kind} of ", result.subject, *limit)
    yield from (("along ", letter, " = ", value) for letter, value in result.along)
    if result.formal:
        yield ("as a formal power series",)
    assumed = result.assumptions
    ranges = assumed.ranges if assumed else ()
    if assumed:
        yield from (("where ", each) for each in assumed.definitions)
        yield from assumptions.assumption_lines(assumed)
    for form in result.results:
        size = f"N {form.parity}: " * bool(form.parity)
        if form.tested:
            yield (f"{size}exactly true ", *assumptions.tested_line(form.tested))
        if form.reason:
            yield (
                f"{size}there is no {'result' if form.expression is None else 'proof'}, since {form.reason}",
            )
        if form.expression is None and (rule := form.recurrence):
            moved = (
                Function("S")(*(k + by * t for k, by in rule.move)) for t in range(len(rule.coefficients))
            )
            left = Add(*(factor * each for factor, each in zip(rule.coefficients, moved, strict=True)))
            where = separated(((each,) for each in rule.conditions), ", ")
            yield (f"{size}as S, it obeys this recurrence, which is proved for ", *where)
            yield _Data(f"recurrence_{form.parity or ''}", Eq(left, rule.right, evaluate=False))
    if forms := {each.parity: each.expression for each in result.results if each.expression is not None}:
        has_half = None not in forms and all(str(index) != "j" for index, _, _ in ranges)
        indices = {str(k): k for k in [N] * (None not in forms) + [index for index, _, _ in ranges]}
        counting = [index for index, first, _ in ranges if first is not None and first.is_nonnegative]
        ordered = [indices[name] for name in sorted(indices)]
        yield _Function("derived", ordered, forms, counting, has_half)


def _written(entries: Sequence[Entry]) -> str:
    definitions = [each for each in entries if not isinstance(each, tuple)]
    symbols = {symbol for each in definitions for symbol in _symbols(each)}
    printer = Printer(symbols)
    names = {each.name: printer.new_name(each.name) for each in definitions}
    renamed = [f"{new} is {old}" for old, new in printer.names.items() if old != new]
    lines = [_comment((f"Here {', '.join(renamed)}.",))] * bool(renamed)
    lines += [f"ClearAll[{', '.join(names.values())}];\n"] * bool(names)
    for entry in entries:
        if isinstance(entry, _Function):
            lines.append(f"{names[entry.name]}{_function(entry, printer)};\n")
        elif isinstance(entry, _Data):
            lines.append(f"{names[entry.name]} = {_value(entry.value, entry.digits, printer)};")
        else:
            lines.append(_comment(entry))
    return "\n".join(lines).rstrip()


def _symbols(value: Value | _Data | _Function) -> Iterator[Basic]:
    if isinstance(value, _Function):
        yield from _symbols([*value.arguments, *value.forms.values()])
    elif isinstance(value, _Data):
        yield from _symbols(value.value)
    elif isinstance(value, Basic):
        yield from value.free_symbols
    elif not isinstance(value, str):
        yield from (symbol for each in value for symbol in _symbols(each))


def _comment(line: Line) -> str:
    """Comments nest, and a backslash starts an escape even there, so a user's text is kept from both."""
    text = line_text(line).encode("ascii", "replace").decode().replace("\\", " ").replace('"', "'")
    text = " ".join(text.replace("(*", "( *").replace("*)", "* )").split())
    return (
        "(* " + "\n   ".join(textwrap.wrap(text, 100, break_long_words=False, break_on_hyphens=False)) + " *)"
    )


def _value(value: Value, digits: int | None, printer: Printer) -> str:
    if isinstance(value, str):
        return _DECIMAL.sub(lambda match: _decimal(match[1], int(match[2] or 0), digits), value)
    if isinstance(value, Basic):
        return printer.write(value)
    items = [_value(each, digits, printer) for each in value]
    return f"{{{', '.join(items)}}}" if sum(map(len, items)) < 70 else "{\n  " + ",\n  ".join(items) + "\n}"


def _decimal(mantissa: str, power: int, digits: int | None) -> str:
    """With its precision, or Mathematica would take a short one for a machine number, and 1e-7 for e - 7."""
    if not mantissa.strip("0."):
        return f"0``{-power}" if power else "0"
    return f"{mantissa}`{digits or DEFAULT_DIGITS}" + f"*^{power}" * bool(power)


def _function(entry: _Function, printer: Printer) -> str:
    """What follows the name. A formula for one parity leaves an N of the other unevaluated."""
    forms = {parity: printer.write(form, entry.counting) for parity, form in entry.forms.items()}
    head = ", ".join(f"{printer.names[str(each)]}_" for each in entry.arguments)
    size, (body, *others) = printer.names.get("N"), dict.fromkeys(forms.values())
    guard, half = "", f"Floor[{size}/2]"
    if others:
        body = f"Piecewise[{{{{\n    {forms['odd']},\n    Mod[{size}, 2] == 1}}}},\n    {forms['even']}]"
    elif list(forms) == ["odd"]:
        guard, half = f" /; Not[EvenQ[{size}]]", f"({size} - 1)/2"
    elif list(forms) == ["even"]:
        guard, half = f" /; Not[OddQ[{size}]]", f"{size}/2"
    if entry.has_half and any(str(x) == str(j) for form in entry.forms.values() for x in form.free_symbols):
        body = f"With[{{j = {half}}},\n  {body}]"
    return f"{f'[{head}]' * bool(head)}{guard} := {body}"
