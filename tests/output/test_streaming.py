"""Long numbers are written out one at a time, after everything else is ready."""

import json

import pytest

import symcradle as sc
from symcradle.numbers.text import plain
from symcradle.output import render

LONG = ("chain", 4, "--c", "1/4", "--m0", "7^1500")


@pytest.mark.parametrize("format", ["csv", "json"])
def test_the_pieces_make_the_same_text_and_each_has_one_long_number_at_most(format, monkeypatch):
    chain = sc.cradle(4, c="1/4", m0=7**1500)
    pieces = list(render.stream(chain, format))
    assert max(map(len, pieces)) == max(len(plain(each)) for each in chain.masses + chain.springs)
    monkeypatch.setattr(render, "_LONG_BITS", 10**9)
    assert list(render.stream(chain, format)) == ["".join(pieces)]


def test_json_keeps_each_long_number_in_its_place(run):
    masses = json.loads(run(*LONG, "--format", "json").out)["masses"]
    assert masses == list(map(plain, sc.cradle(4, c="1/4", m0=7**1500).masses))


@pytest.mark.parametrize("format", ["csv", "json"])
def test_an_error_in_a_late_cell_prints_nothing(format, run, monkeypatch):
    def failing(value):
        if str(value) == "2*omega":
            raise MemoryError
        return plain(value)

    monkeypatch.setattr(render, "plain", failing)
    outcome = run(*LONG, "--omega", "omega", "--format", format)
    assert (outcome.status, outcome.out) == (2, "")
