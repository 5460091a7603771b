"""A manuscript reads the files in its folder, and no others."""

import pytest

from symcradle.errors import InputError
from symcradle.manuscript import passages_of
from symcradle.runtime.limits import limits


@pytest.fixture
def read(tmp_path):
    def read(main, **others):
        (tmp_path / "paper" / "parts").mkdir(parents=True, exist_ok=True)
        (tmp_path / "outside.tex").write_text("$z$")
        for name, text in {"main.tex": main, **others}.items():
            (tmp_path / "paper" / name).write_text(text, "utf-16")
        return [(p.kind, p.text, p.file, p.line) for p in passages_of(tmp_path / "paper" / "main.tex")]

    return read


def test_inputs_are_read_in_place(read):
    files = {"own.sty": r"\RequirePackage{own}\def\f{y} $no$", "parts/a.tex": "\n$\\f$", "b.tex": "$b$"}
    main = "\\usepackage[x]{amsmath, own}\\include{parts/a}\\input b $c$\n\\input{gone}\\input{b.tex}"
    assert read(main, **files) == [
        ("inline", "y", "parts/a.tex", 2),
        ("inline", "b", "b.tex", 1),
        ("inline", "c", "main.tex", 1),
        ("missing", "gone", "main.tex", 2),
        ("inline", "b", "b.tex", 1),
    ]


def test_a_file_outside_the_folder_is_refused(read, tmp_path):
    read("")
    (tmp_path / "paper" / "link.tex").symlink_to(tmp_path / "outside.tex")
    for name in ("../outside", tmp_path / "outside", "link"):
        with pytest.raises(InputError, match=r"^main.tex:2: .* is outside the folder of the manuscript;"):
            read(f"\n\\input{{{name}}}")


def test_a_loop_is_refused(read):
    with pytest.raises(InputError, match=r"^a.tex:1: main.tex is read from within itself$"):
        read(r"\input a", **{"a.tex": r"\input main"})


def test_the_size_of_all_inputs_is_bounded(read):
    with limits(file_mb=1), pytest.raises(InputError, match=r"^main.tex:1: .*past the limit file_mb"):
        read(r"\input{a}" * 3, **{"a.tex": "%" + "x" * 400_000})


def test_standard_input_is_read(tmp_path, monkeypatch):
    (tmp_path / "in").write_text(r"\[x=1\]")
    with (tmp_path / "in").open() as file:
        monkeypatch.setattr("sys.stdin", file)
        assert [(p.text, p.file) for p in passages_of("-")] == [("x=1", "-")]
