import csv
import io
from xml.etree import ElementTree

import pytest
from PIL import Image

import symcradle as sc
from symcradle import InputError
from symcradle.output.document import Code, Column, Table
from symcradle.output.render import _csv
from symcradle.saving import MARK, MARKED, replacing, sealed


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
    text = "".join(_csv([Table(tuple(map(Column, "xyz")), (cells,))]))
    assert list(csv.reader(io.StringIO(text))) == [["x", "y", "z"], list(cells)]


def test_text_stays_text_in_a_spreadsheet():
    assert "".join(_csv([Table((Column("input"),), ((Code("=1+1"),),))])) == "input\n'=1+1"


WRITERS = {
    "figure": ("plot", "profile", 2, "--c", "1/2", "--out"),
    "family": ("family", "--b", 0, "--u", "n*(N+1-n)", "--out"),
    "certificate": ("check", "n + n = 2n", "--out"),
}


@pytest.mark.parametrize("kind", WRITERS)
def test_an_output_replaces_only_its_own_kind_unless_forced(run, tmp_path, kind):
    path = tmp_path / "mine.pdf"
    for other, command in WRITERS.items():
        assert run(*command, path, "--force").status == 0
        before = path.read_bytes()
        outcome = run(*WRITERS[kind], path)
        assert outcome.status == (0 if other == kind else 2)
        assert other == kind or ("--force" in outcome.err and path.read_bytes() == before)


@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize("text", ["%PDF-1.5 my paper", "b_n = 0\nu_n = n (N + 1 - n)\n", '{"claim": "mine"}'])
def test_the_users_own_file_is_kept(run, tmp_path, kind, text):
    (path := tmp_path / "mine.pdf").write_text(text)
    assert run(*WRITERS[kind], path).status == 2 and path.read_text() == text


def test_a_family_that_was_edited_is_the_users_own(run, tmp_path):
    run(*WRITERS["family"], path := tmp_path / "kac.txt")
    path.write_text(text := "# The Kac matrix\n" + path.read_text())
    assert run(*WRITERS["family"], path).status == 2 and path.read_text() == text


@pytest.mark.parametrize("suffix", ["png", "svg", "pdf", "gif"])
def test_a_sealed_figure_opens_and_one_that_was_changed_is_kept(tmp_path, suffix):
    path, options = tmp_path / f"a.{suffix}", {"kind": "animation", "frames": 40} if suffix == "gif" else {}
    for _ in range(2):
        sc.plot(sc.cradle(1, c="1/2"), out=path, width="column", **options)
    if suffix in ("png", "gif"):
        with Image.open(path) as picture:
            picture.verify()
    elif suffix == "svg":
        assert ElementTree.parse(path).getroot().tag.endswith("svg")
    path.write_bytes(b" " + path.read_bytes())
    with pytest.raises(InputError, match="no figure as symcradle wrote it"):
        sc.plot(sc.cradle(1, c="1/2"), out=path, **options)


def test_a_figure_does_not_replace_a_marked_manuscript(run, tmp_path):
    content = sealed(b"%%PDF-1.5 (%s)\nstartxref\n0\n" % MARK, "pdf")
    (path := tmp_path / "marked.pdf").write_bytes(content)
    assert MARKED.is_ours(content)
    assert run(*WRITERS["figure"], path).status == 2 and path.read_bytes() == content


def test_outputs_and_inputs_need_files_of_their_own(run, tmp_path):
    path, link = tmp_path / "kac.txt", tmp_path / "link.txt"
    link.symlink_to(path)
    outcome = run(*WRITERS["family"], path, "--certificate", link, "--force")
    assert outcome.status == 2 and "a file of their own" in outcome.err and not path.exists()
    run(*WRITERS["family"], path)
    for command in (
        ("family", path),
        ("check", "b_n = 0", "--family", path),
        ("derive", "b_n", "--family", path),
    ):
        outcome = run(*command, "--out", link, "--force")
        assert outcome.status == 2 and "is an input" in outcome.err
