"""A chain: its table, and what it does with a kick."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from math import ceil
from typing import Any

from sympy import Eq, Expr, Integer, S

from symcradle import symbols
from symcradle.chains.chain import Chain
from symcradle.chains.conditions import runs
from symcradle.chains.evolution import State
from symcradle.chains.improper import Root
from symcradle.chains.model import LISTS, SPECTRAL, Model
from symcradle.chains.modes import Eigenvectors, Modes
from symcradle.chains.rounding import DEFAULT_DIGITS, best_values, decimals, exists, read_digits
from symcradle.chains.transfer import Revival, Transfer, revival_at, revival_period
from symcradle.errors import InputError, shorten
from symcradle.notation import Quantity
from symcradle.numbers.text import is_long
from symcradle.output.document import (
    Block,
    Code,
    Column,
    Document,
    Equation,
    Inline,
    Line,
    Markup,
    Paragraph,
    Table,
    separated,
)
from symcradle.output.numbers import cell, shown
from symcradle.output.terminal import line_text
from symcradle.runtime.limits import limit

_COLUMNS = {
    "masses": Column("mass", "m_i"),
    "springs": Column("spring", "K_i"),
    "b": Column("b", "b_i"),
    "u": Column("u", "u_i"),
    "eigenvalues": Column("eigenvalue", r"\lambda_i"),
    "frequencies": Column("frequency", r"\omega_i"),
    "weights": Column("weight", "w_i"),
}
_MIRRORS = {
    "masses": "m_{N-i} = m_i",
    "springs": "K_{N+1-i} = K_i",
    "b": "b_{N-i} = b_i",
    "u": "u_{N+1-i} = u_i",
}
_TABLE_WIDTH = 90  # characters; the modes go on in another table
_POLYNOMIAL_SHOWN = 12  # the largest N whose characteristic polynomial is worth reading


def _values(chain: Chain, name: str, digits: int | None) -> Sequence[Any]:
    if digits is None:
        return best_values(chain._model, name)
    return decimals(chain._model, name, read_digits(digits, chain.N + 1))


def _has(chain: Chain, name: str) -> bool:
    unsolvable = name in SPECTRAL and chain.free_symbols and not chain._model.closed
    return exists(chain._model, name) and not unsolvable


def _names(chain: Chain, show: Sequence[str], analysis: bool) -> list[str]:
    """The lists in the table: the usual ones, and those that ``show`` names."""
    spelled = {word: name for name, column in _COLUMNS.items() for word in (name, column.name)}
    for word in show:
        if word != "all" and word not in spelled:
            raise InputError(f"cannot show {shorten(repr(word))}; choose from b, u, eigenvalue, weight, all")
    wanted = {"masses", "springs", "frequencies", *(spelled.get(word) for word in show)}
    if _is_matrix(chain) or analysis:
        wanted |= {"b", "u", "eigenvalues"}
    order = dict.fromkeys(("b", "u", "eigenvalues", *LISTS)) if _is_matrix(chain) else LISTS
    return [name for name in order if _has(chain, name) and (name in wanted or "all" in show)]


def _is_matrix(chain: Chain) -> bool:
    """Whether it was given as a matrix, or is nothing else."""
    return chain.ends is None or chain._model.given_as == "matrix"


def _origin(model: Model) -> Line:
    if model.surgery:
        parent, removed = model.surgery
        modes = f"mode{'s' * (len(removed) > 1)} {', '.join(map(str, removed))}"
        return (f", left by removing {modes} from ", Eq(symbols.N, parent.N), *_origin(parent))
    line = tuple(part for pair in model.settings.items() for part in (", ", Eq(*pair, evaluate=False)))
    return (*line, ", of the family ", Code(model.family_name)) if model.family_name else line


def heading(chain: Chain, as_matrix: bool = False) -> Line:
    """Words that say which chain this is."""
    matrix = "tridiagonal matrix" if chain._model.obstacle else "Jacobi matrix"
    kind = f"{chain.ends} chain" if chain.ends and not as_matrix else matrix
    units = ", in SI units (kg, N/m, rad/s, s)" if chain.units else ""
    return (f"{kind} with ", Eq(symbols.N, chain.N, evaluate=False), *_origin(chain._model), units)


def _transfer(chain: Chain, digits: int | None) -> Line:
    transfer = chain.transfer
    if chain.ends is None and transfer.perfect is None:
        return ("No masses and springs were found for this matrix: ", *transfer._why, ".")
    if chain.ends is None:
        return (
            "There are no masses and springs for this matrix: a chain has no negative eigenvalue, since "
            "its eigenvalues are squared frequencies.",
        )
    subject = f"As {chain.ends} masses and springs" if _is_matrix(chain) else "As masses and springs"
    return _verdict(subject, "perfect transfer", transfer, digits)


def _verdicts(chain: Chain, digits: int | None) -> list[Line]:
    if obstacle := chain._model.obstacle:
        return [("No connected chain of masses or of spins has this matrix, since ", *obstacle, ".")]
    spins = _verdict("As a spin chain", "perfect state transfer", chain.state_transfer, digits)
    masses = _transfer(chain, digits)
    return [spins, masses] if _is_matrix(chain) else [masses, spins]


def _verdict(subject: str, kind: str, transfer: Transfer, digits: int | None) -> Line:
    if not transfer.perfect:
        return (f"{subject}: no {kind}{' in general' * (transfer.perfect is None)}; ", *transfer._why, ".")
    arrival = {1: "; the momentum arrives in the same direction", -1: "; the momentum arrives reversed"}
    time = Markup("t = ", "t = "), cell(transfer.time, digits)
    return (f"{subject}: {kind} at ", *time, f"{arrival.get(transfer.sign or 0, '')}.")


def _revival(chain: Chain, digits: int | None, ell: Expr | None = None) -> Revival | None:
    period = revival_period(chain._model)
    return (
        None
        if period is None
        else revival_at(chain._model, period, ell or chain._unused(symbols.ell), digits)
    )


def _revivals(chain: Chain, digits: int | None) -> Iterator[Block]:
    general, first = _revival(chain, digits), _revival(chain, digits, S.One)
    if general is None or first is None:
        return
    if abs(first.first) == 1 or (first.first == 0 and abs(first.last) == 1 and chain.transfer.perfect):
        return  # with the whole kick at one end the first time, it never splits
    if not chain.free_symbols and any(map(is_long, (general.time, general.first, general.last))):
        digits = digits or DEFAULT_DIGITS
        period = cell(first.time, digits)
        yield Paragraph(("Revivals: at the multiples of the time ", period, " only the end masses move."))
        subject = "their momenta after a unit kick"
    else:
        tau, subject = Quantity("tau", chain._unused(symbols.ell)), "these"
        ending = " only the end masses move. After a unit kick their momenta are"
        yield Paragraph(("Revivals: at the times ", general.time, ending))
        yield Equation(Quantity("P", 0, tau), general.first)
        yield Equation(Quantity("P", symbols.N, tau), general.last)
    if not chain.free_symbols:
        at, start, end = (cell(value, digits) for value in (first.time, first.first, first.last))
        is_first = chain._model.has_no_earlier_revival
        opening = "At the first revival, time " if is_first else "At the first such time, "
        yield Paragraph((opening, at, f", {subject} are ", start, " and ", end, "."))


def _arrival(state: State) -> Paragraph:
    last = cell(state.momenta[-1], state.digits)
    return Paragraph(
        (
            "At ",
            Eq(symbols.t, state.time, evaluate=False),
            " after a unit kick, the last mass has momentum ",
            last,
            ".",
        )
    )


def document(
    chain: Chain,
    digits: int | None = None,
    show: Sequence[str] = (),
    state: State | None = None,
    analysis: bool = False,
    modes: bool = False,
) -> Document:
    names = _names(chain, show, analysis)
    lists = {name: [cell(value, digits) for value in _values(chain, name, digits)] for name in names}
    columns = {_COLUMNS[name]: lists[name] for name in names}
    components = _components(chain, digits) if modes else {}
    whole = _table(columns | components) if components else None
    blocks: list[Block] = [replace(_table(columns), printed=_half(chain, lists), exported=whole)]
    blocks += assumed(chain)
    blocks += _order(chain._model)
    if analysis:
        blocks += _analysis(chain, digits)
    blocks += map(Paragraph, _verdicts(chain, digits))
    if state is not None:
        blocks.append(_arrival(state))
    first, *rest = heading(chain, _is_matrix(chain))
    blocks += _revivals(chain, digits)
    if modes:
        blocks += _normal_modes(chain, components)
    return Document((f"A {first}", *rest), tuple(blocks))


def assumed(chain: Chain) -> list[Paragraph]:
    """The sentence that names the conditions on the symbols, if there are any."""
    lines: list[Line] = []
    for first, *rest in runs(chain.conditions):
        lines.append((first, *(part for each in rest for part in (Markup(" < ", "{} < {}"), each.rhs))))
    return [Paragraph(("This assumes ", *separated(lines, ", "), "."))] if lines else []


def _modes(chain: Chain, digits: int | None) -> Sequence[Sequence[Root]]:
    """The rows of U, or none if the matrix has no such U or its symbolic spectrum no closed form."""
    if not _has(chain, "weights"):
        return []
    return Eigenvectors(Modes(chain._model)).rows(digits if digits is None else read_digits(digits, 1))


def _components(chain: Chain, digits: int | None) -> dict[Column, list[Inline]]:
    return {
        Column(f"U_{i}", f"U_{{n,{i}}}"): [cell(value, digits) for value in column]
        for i, column in enumerate(zip(*_modes(chain, digits), strict=True))
    }


def _normal_modes(chain: Chain, components: dict[Column, list[Inline]]) -> Iterator[Block]:
    if not components:
        fault = chain._model.obstacle or ("the eigenvalues have no closed form in these symbols",)
        yield Paragraph(("No normal modes are given, since ", *fault, "."))
        return
    n, size = symbols.n, Markup("U[n, i]/sqrt(m_i)", r"U_{n,i}/\sqrt{m_i}")
    motion = (" Mode ", n, " displaces mass ", symbols.i, " in proportion to ", size, ".")
    opening = ("Normal modes: row ", n, " is the unit eigenvector of ", Quantity("lambda", n), ".")
    yield Paragraph(opening + motion if chain.ends else opening)
    yield from mode_tables(components)


def mode_tables(components: dict[Column, list[Inline]]) -> Iterator[Table]:
    """A row for each mode, in as many tables as the columns need."""
    columns = list(components.items())
    width = 2 + max(len(line_text(each)) for each in columns[len(columns) // 3][1])
    count = ceil(len(columns) / ceil(len(columns) / max(1, _TABLE_WIDTH // width)))
    for start in range(0, len(columns), count):
        yield _table(dict(columns[start : start + count]), index="n")


def _table(lists: dict[Column, list[Inline]], caption: Line = (), index: str = "i") -> Table:
    rows = tuple((Integer(i), *row) for i, row in enumerate(zip_longest(*lists.values())))
    return Table((Column(index, index), *lists), rows, caption)


def _half(chain: Chain, lists: dict[str, list[Inline]]) -> Table | None:
    """Half of a mirror-symmetric chain, beside its even and its odd modes."""
    mirrored = {name: lists[name][name == "u" :] for name in lists if name in _MIRRORS}
    if chain.N < 3 or not mirrored or any(values != values[::-1] for values in mirrored.values()):
        return None
    if not (chain.mirror_symmetric if "masses" in lists else chain.persymmetric):  # decimals may hide it
        return None
    half: dict[Column, list[Inline]] = {}
    for name, values in lists.items():
        column = _COLUMNS[name]
        if name in mirrored:
            half[column] = values[: len(values) - len(mirrored[name]) // 2]
        else:
            for odd, index in enumerate(("_{2i}", "_{2i+1}")):
                half[replace(column, tex=str(column.tex).replace("_i", index))] = values[odd::2]
    rules = [(Markup(_MIRRORS[name], _MIRRORS[name]),) for name in mirrored]
    listed = (*separated(rules[:-1], ", "), " and " * (len(rules) > 1), *rules[-1])
    return _table(half, ("The other half follows from ", *listed, "."))


def _order(model: Model) -> Iterator[Block]:
    """Say where the order of the modes was found, if other values of the symbols may give another."""
    if point := model.ordered_at():
        at = separated(((Eq(*pair, evaluate=False),) for pair in point.items()), ", ")
        yield Paragraph(
            ("The modes are numbered as at ", *at, "; what follows holds wherever their order is that.")
        )


def _expandable(chain: Chain) -> bool:
    """Whether the characteristic polynomial is of a size to write out."""
    return limit("matrix_n") // (25 if chain._model.field.variables else 1) >= chain.N


def _analysis(chain: Chain, digits: int | None) -> Iterator[Block]:
    if chain.N <= _POLYNOMIAL_SHOWN:
        x = chain._unused(symbols.x).name
        yield Paragraph(("The characteristic polynomial is",))
        yield Equation(Markup(f"det({x} - A)", rf"\det({x} - A)"), chain.characteristic_polynomial)
    elif _expandable(chain):
        yield Paragraph(("The characteristic polynomial is in the JSON output.",))
    if not _has(chain, "eigenvalues"):
        yield Paragraph(("No closed form of the eigenvalues in these symbols was found.",))
    elif not chain._model.closed:
        yield Paragraph(
            (f"Decimals are certified: each is correctly rounded to {digits or DEFAULT_DIGITS} digits.",)
        )
    if _is_matrix(chain) and chain.persymmetric:
        yield Paragraph(("The matrix is persymmetric.",))
    elif chain.mirror_symmetric:
        yield Paragraph(("The chain is mirror-symmetric.",))


def data(
    chain: Chain,
    digits: int | None = None,
    show: Sequence[str] = (),
    state: State | None = None,
    analysis: bool = False,
    modes: bool = False,
) -> dict[str, Any]:
    _names(chain, show, analysis)
    body: dict[str, Any] = {
        "N": chain.N,
        "ends": chain.ends,
        "digits": digits,
        "units": chain.units,
        "conditions": chain.conditions,
    }
    for name in LISTS:
        body[name] = (
            [shown(value, digits) for value in _values(chain, name, digits)] if _has(chain, name) else None
        )
    transfer = chain.transfer
    body |= {
        "mirror_symmetric": chain.mirror_symmetric,
        "perfect_transfer": transfer.perfect,
        "transfer_time": shown(transfer.time, digits),
        "transfer_sign": transfer.sign,
        "reason": transfer.reason,
        "persymmetric": chain.persymmetric,
        "perfect_state_transfer": chain.state_transfer.perfect,
        "state_transfer_time": shown(chain.state_transfer_time, digits),
        "state_transfer_reason": chain.state_transfer.reason,
    }
    revival = _revival(chain, digits)
    body["revival"] = revival and {"time": revival.time, "first": revival.first, "last": revival.last}
    if modes:
        body["eigenvectors"] = [[shown(x, digits) for x in row] for row in _modes(chain, digits)] or None
    if analysis:
        body["characteristic_polynomial"] = chain.characteristic_polynomial if _expandable(chain) else None
    if state is not None:
        body |= {"time": state.time, "momenta": [shown(value, state.digits) for value in state.momenta]}
    return body
