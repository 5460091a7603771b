import csv
import io

import pytest

from symcradle import InputError
from symcradle.output.document import Code, Column, Document, Table
from symcradle.output.render import _csv
from symcradle.saving import replacing


def test_an_interrupted_write_keeps_the_old_file_and_leaves_nothing_else(tmp_path):
    target = tmp_path / "kept.txt"
    target.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(target) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_an_unwritable_place_is_named(tmp_path):
    with pytest.raises(InputError, match="cannot write .*missing"), replacing(tmp_path / "missing" / "f.txt"):
        pass


def test_csv_quotes_what_needs_it():
    cells = ('say "a, b"', "two\nlines", "plain")
    text = "".join(_csv(Document((), (Table(tuple(map(Column, "xyz")), (cells,)),))))
    assert list(csv.reader(io.StringIO(text))) == [["x", "y", "z"], list(cells)]


def test_text_stays_text_in_a_spreadsheet():
    assert "".join(_csv(Document((), (Table((Column("input"),), ((Code("=1+1"),),)),)))) == "input\n'=1+1"
