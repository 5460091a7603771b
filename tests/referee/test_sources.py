"""A manuscript is taken as it is kept, and the findings go where its author works."""

import gzip
import io
import tarfile
import zipfile

import pytest

import symcradle as sc

MAIN = "\\documentclass{article}\\usepackage{own}\n\\begin{document}\n\\input{parts/one}\n\\end{document}\n"
FILES = {
    "paper.tex": MAIN,
    "own.sty": r"\newcommand{\total}{\sum_{k=0}^n}",
    "parts/one.tex": "% !TEX root = ../paper.tex\n\\[ \\total 1 = n + 1 \\]\n  \\[ \\total 2 = 2n \\]\n",
    "figure.tex": r"\documentclass{standalone}",
}
HOLDS = r"\[ \sum_{k=0}^n 1 = n + 1 \]"


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def written(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def zipped(name, files):
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
        for member, text in files.items():
            archive.writestr(member, text)


def tarred(name, files, links=()):
    with tarfile.open(name, "w:gz") as archive:
        for member, text in files.items():
            (info := tarfile.TarInfo(member)).size = len(text)
            archive.addfile(info, io.BytesIO(text.encode()))
        for member, target in links:
            info = tarfile.TarInfo(member)
            info.type, info.linkname = tarfile.SYMTYPE, target
            archive.addfile(info)


@pytest.mark.parametrize(
    ("given", "folder"),
    [
        (["--file", "work"], "work"),
        (["work/paper.tex"], "work"),
        (["--file", "work/parts/one.tex", "--file", "work/paper.tex"], "work"),
        (["--file", "work.zip"], "work.zip"),
        (["--file", "2101.00001v2"], "2101.00001v2"),
    ],
)
def test_each_way_to_keep_it_gives_the_same_line(run, here, given, folder):
    written(here / "work", FILES)
    zipped("work.zip", FILES)
    tarred("2101.00001v2", {**FILES, "own.sty": "", "real.sty": FILES["own.sty"]}, [("own.sty", "real.sty")])
    status, out, _ = run("check", *given, "--format", "lines")
    assert status == 1 and out.count("\n") == 1
    assert out.startswith(
        f"{folder}/parts/one.tex:3:6: refuted: the sides differ at n = 0: 2 against 0; likely"
    )


def test_one_compressed_file(here):
    (here / "note.gz").write_bytes(gzip.compress(HOLDS.encode()))
    assert [row.passage.path for row in sc.check_file("note.gz").rows] == ["note.gz/note.tex"]


def test_several_main_files_are_named_and_one_can_be_chosen(run):
    zipped("both.zip", {**FILES, "reply.tex": rf"\documentclass{{article}} \begin{{document}} {HOLDS}"})
    status, _, err = run("check", "--file", "both.zip")
    assert status == 2 and "both.zip/paper.tex, both.zip/reply.tex" in err
    assert run("check", "--file", "both.zip/reply.tex").status == 0
    report = sc.check_file(["both.zip/reply.tex", "both.zip/paper.tex"])
    assert [row.finding.kind for row in report.rows] == ["proved", "proved", "refuted"]


def test_imports_look_in_their_own_folder_first(here):
    files = {
        "main.tex": r"\import{a/}{first} \subfile{c/third}",
        "a/first.tex": r"\input{same} \subimport{b/}{same}",
        "c/third.tex": r"\documentclass[../main]{subfiles}\begin{document}\input{same}\end{document}",
    }
    written(here, files | {f"{each}same.tex": HOLDS for each in ("", "a/", "a/b/", "c/")})
    assert [row.passage.path for row in sc.check_file("main.tex").rows] == [
        "a/same.tex",
        "a/b/same.tex",
        "c/same.tex",
    ]


def test_the_root_bounds_what_is_read(run, here):
    written(here, {"paper/main.tex": r"\input{../shared/sums}", "shared/sums.tex": HOLDS})
    status, _, err = run("check", "--file", "paper/main.tex")
    assert status == 2 and "--root" in err
    assert sc.check_file("paper/main.tex", root=".").rows[0].passage.path == "shared/sums.tex"
    written(here, {"shared/sums.tex": f"% !TEX root = ../paper/main.tex\n{HOLDS}"})
    assert [run("check", "--file", "shared/sums.tex", *more).status for more in ([], ["--root", "."])] == [
        2,
        0,
    ]


@pytest.mark.parametrize(
    ("pack", "limits", "fault"),
    [
        (lambda name: zipped(name, {"../out.tex": HOLDS}), {}, "leads outside"),
        (lambda name: tarred(name, {"/out.tex": HOLDS}), {}, "leads outside"),
        (lambda name: tarred(name, FILES, [("parts/link.tex", "../../out.tex")]), {}, "leads outside"),
        (lambda name: zipped(name, {"a.tex": r"\input{../out}"}), {}, "outside the folder"),
        (lambda name: zipped(name, {"a.tex": " " * 2 * 10**6}), {"file_mb": 1}, "unpacked"),
        (lambda name: tarred(name, FILES), {"files": 3}, "number of files"),
        (lambda name: zipped(name, {"notes.txt": ""}), {}, "has no .tex file"),
        (lambda name: name.write_bytes(gzip.compress(b"x" * 99)[:-9]), {}, "cannot open the archive"),
    ],
)
def test_a_bad_archive_is_refused(here, pack, limits, fault):
    pack(here / "source")
    with sc.limits(**limits), pytest.raises(sc.InputError, match=fault):
        sc.check_file("source")
    assert [each.name for each in here.iterdir()] == ["source"]


def test_strict_counts_what_was_not_read(run, here):
    written(here, {"a.tex": rf"{HOLDS} \[ W_n + W_{{n+1}} = 1 \]"})
    assert run("check", "a.tex", "--format", "lines")[:2] == (0, "")
    status, out, _ = run("check", "a.tex", "--format", "lines", "--strict")
    assert status == 3 and out.startswith("a.tex:1:33: not read: W_n has no definition")


def test_annotations_keep_the_users_text_as_text(here):
    written(here, {"a,b:c%.tex": r"\begin{equation} \sum_{k=0}^n 1 = n \tag{5\%} \end{equation}"})
    (line,) = sc.check_file("a,b:c%.tex").lines(github=True)
    assert line.startswith(r"::error file=a%2Cb%3Ac%25.tex,line=1,col=18,title=refuted::(5\%25) the sides")


def test_a_terminal_hears_of_a_failure_before_the_report(run, here, monkeypatch):
    written(here, FILES)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    assert "parts/one.tex:3:6: fails as read" in run("check", "paper.tex").err
