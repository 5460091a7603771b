import csv

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational

import symcradle as sc
from symcradle.files.cells import cleaned
from symcradle.files.lines import Line, split


@settings(max_examples=300)
@given(st.text(',;\t "1', max_size=12), st.sampled_from(",;\t"))
def test_cells_are_those_of_the_csv_module(text, delimiter):
    (cells,) = csv.reader([text or " "], delimiter=delimiter, skipinitialspace=True)
    assert split(Line(1, text, False), delimiter) == list(map(cleaned, cells))


@pytest.mark.parametrize("text", ['mass,spring\n"{}",1\n1,\n', '"{}";1\n1;1\n'])
def test_a_quoted_cell_may_be_as_long_as_its_digits_allow(tmp_path, text):
    usual = csv.field_size_limit()
    (path := tmp_path / "long.csv").write_text(text.format(f"{'2' * 70_000}/{'3' * 70_000}"))
    chain = sc.analyze(path)
    assert Rational(2, 3) in (chain.b[0], chain.masses and chain.masses[0])
    assert csv.field_size_limit() == usual
