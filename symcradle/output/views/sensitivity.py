"""How a chain responds to errors in its masses and springs."""

from dataclasses import replace
from itertools import zip_longest

from sympy import Integer

from symcradle import symbols
from symcradle.chains.chain import Sensitivity
from symcradle.notation import Quantity
from symcradle.output.document import Block, Column, Document, Markup, Paragraph, Table
from symcradle.output.numbers import cell, shown
from symcradle.output.views.chain import assumed, heading, mode_tables

_LETTERS = {"mass_sensitivity": "m", "spring_sensitivity": "K"}
_LOSS = Column("transfer_loss", "L_i")


def document(result: Sensitivity, digits: int | None = None) -> Document:
    tables = {
        name: [[cell(x, digits) for x in row] for row in result._rows(name, digits)] for name in _LETTERS
    }
    losses = [cell(value, digits) for value in result._losses(digits) or ()]
    blocks: list[Block] = list(assumed(result.chain))
    if losses:
        error = Markup("m_i (1 + e)", r"m_i (1 + \varepsilon)")
        left = Markup("1 - L_i e^2 + O(e^3)", r"1 - L_i \varepsilon^2 + O(\varepsilon^3)")
        time = cell(result.chain.transfer_time, digits)
        words = ", the fraction of the mass-weighted momentum that arrives at time "
        blocks.append(Paragraph(("Loss of transfer: if one mass is ", error, words, time, " is ", left, ".")))
        rows = tuple((Integer(i), value) for i, value in enumerate(losses))
        blocks.append(Table((Column("i", "i"), replace(_LOSS, name="L_i")), rows))
    else:
        doubt = " in general" if result.chain.transfer.perfect is None else ""
        blocks.append(Paragraph((f"There is no perfect transfer{doubt}, and so none to lose.",)))
    for name, letter in _LETTERS.items():
        rate = Markup(f"d lambda_n/d ln {letter}_i", rf"\partial\lambda_n/\partial\ln {letter}_i")
        blocks.append(
            Paragraph((rate, " is in row ", symbols.n, ", under ", Quantity(letter, symbols.i), "."))
        )
        columns = enumerate(zip(*tables[name], strict=True))
        blocks += mode_tables({Column(f"{letter}_{i}", f"{letter}_{{{i}}}"): list(x) for i, x in columns})
    whole = tuple(
        (Integer(n), Integer(i), *cells)
        for n, pair in enumerate(zip(*tables.values(), strict=True))
        for i, cells in enumerate(zip_longest(*pair, losses))
    )
    exported = Table((*map(Column, ("n", "i", *_LETTERS)), _LOSS), whole)
    blocks = [replace(each, exported=exported) if isinstance(each, Table) else each for each in blocks]
    return Document(("Sensitivity of the ", *heading(result.chain)), tuple(blocks))


def data(result: Sensitivity, digits: int | None = None) -> dict[str, object]:
    chain, losses = result.chain, result._losses(digits)
    return {
        "N": chain.N,
        "digits": digits,
        "units": chain.units,
        "conditions": chain.conditions,
        **{
            name: [[shown(x, digits) for x in row] for row in result._rows(name, digits)] for name in _LETTERS
        },
        "transfer_loss": losses and [shown(value, digits) for value in losses],
    }
