"""Momenta and displacements at one time."""

from dataclasses import replace

from sympy import Integer

from symcradle.chains.evolution import State
from symcradle.output.document import Block, Column, Document, Note, Table
from symcradle.output.numbers import cell, shown
from symcradle.output.views.chain import assumed, heading


def document(state: State) -> Document:
    p, q = ("p_i", "q_i") if state.start.weighted else ("P_i", "Q_i")
    pairs = enumerate(zip(state.momenta, state.displacements, strict=True))
    rows = tuple((Integer(i), *(cell(value, state.digits) for value in pair)) for i, pair in pairs)
    kicked = state.start.momenta[0] == 1 and not any((*state.start.momenta[1:], *state.start.displacements))
    note = (
        f"{'Mass-weighted' if state.start.weighted else 'True'} momenta and displacements at time ",
        state.time,
        ", after a unit kick to mass 0." if kicked else ", from the given initial values.",
    )
    table = Table((Column("i", "i"), Column("momentum", p), Column("displacement", q)), rows)
    blocks: tuple[Block, ...] = (replace(table, caption=note), Note(note), *assumed(state.chain))
    if state.stands_in:
        blocks += (Note(("The exact values are long sums of cosines; the other formats give them.",)),)
    return Document(("Motion of the ", *heading(state.chain)), blocks)


def data(state: State) -> dict[str, object]:
    return {
        "time": state.time,
        "weighted": state.start.weighted,
        "digits": state.digits,
        "units": state.chain.units,
        "conditions": state.chain.conditions,
        "momenta": [shown(value, state.digits) for value in state.momenta],
        "displacements": [shown(value, state.digits) for value in state.displacements],
    }
