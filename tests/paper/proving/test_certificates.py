"""Writing and replaying certificates, and every way of spoiling one."""

import ast
import json
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import symcradle as sc
from symcradle.checker.format1.theorems import THEOREMS

PROOFS = Path(__file__).parents[3] / "proofs"


@pytest.fixture
def replay(run, tmp_path, saved):
    """Replay the two smallest certificates, as ``saved`` now has them."""

    def replay(*names):
        for name in names or ("factorisation", "persymmetry"):
            (tmp_path / f"{name}.json").write_text(json.dumps(saved[name]))
        status, out, err = run("prove", "--replay", tmp_path)
        return status, " ".join((out + err).split())

    return replay


def test_proofs_is_not_stale(tmp_path):
    runpy.run_path(str(PROOFS / "update.py"))["update"](tmp_path)
    kept, written = (
        {path.relative_to(root).as_posix() for path in root.rglob("*.*") if path.suffix != ".pyc"}
        for root in (PROOFS, tmp_path)
    )
    assert (kept := kept - {"update.py"}) == written
    assert kept == {
        "README.md",
        "lemmas.md",
        "check.py",
        "identities/total_mass.json",
        "identities/weights.json",
        *(x + y for x in THEOREMS for y in (".json", ".md")),
    }
    stale = [
        name for name in kept if (PROOFS / name).read_text("utf-8") != (tmp_path / name).read_text("utf-8")
    ]
    assert not stale, "run: python proofs/update.py"


def standalone(directory):
    command = [sys.executable, "-I", "-S", str(PROOFS / "check.py"), str(directory)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_the_checker_runs_without_any_installed_package(tmp_path):
    done = standalone(PROOFS)
    assert done.returncode == 0 and done.stdout.count(": accepted") == len(THEOREMS)
    assert standalone(tmp_path).returncode == standalone(tmp_path / "absent").returncode == 2
    text = (PROOFS / "factorisation.json").read_text()
    (tmp_path / "factorisation.json").write_text(text.replace("2*alpha", "3*alpha", 1))
    done = standalone(tmp_path)
    assert done.returncode == 1 and "REJECTED" in done.stdout and not done.stderr


def test_the_joined_checker_defines_each_name_once():
    names = []
    for node in ast.parse((PROOFS / "check.py").read_text()).body:
        stored = (x.id for x in ast.walk(node) if isinstance(x, ast.Name) and isinstance(x.ctx, ast.Store))
        names += [node.name] if hasattr(node, "name") else stored
    assert len(names) == len(set(names)) > 50


def test_out_then_replay(run, tmp_path):
    folder = tmp_path / "new" / "folder"
    assert run("prove", "persymmetry", "--out", folder).status == 0
    (folder / "notes.json").write_text("[1]")
    assert sc.prove("factorisation", out=folder).verdict == "proved"
    names = ["check.py", "factorisation.json", "notes.json", "persymmetry.json"]
    assert sorted(path.name for path in folder.iterdir()) == names
    found = json.loads(run("prove", "--replay", folder, "--format", "json").out)
    assert [(x["name"], x["verdict"]) for x in found["results"]] == [
        ("factorisation", "proved"),
        ("persymmetry", "proved"),
    ]
    assert found["not_replayed"] == list(THEOREMS)[2:]
    assert "Not replayed: spectrum" in str(sc.replay(folder))
    assert run("prove", "factorisation", "--replay", folder).status == 0
    assert run("prove", "spectrum", "--replay", folder).status == 1


@pytest.mark.parametrize("name", ["check.py", "factorisation.json"])
def test_out_replaces_no_other_file(name, run, tmp_path):
    (tmp_path / name).write_text("{}")
    status, _, err = run("prove", "persymmetry", "--out", tmp_path)
    assert status == 2 and f"{name}: it" in err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["{}"]


def test_an_interrupted_write_leaves_nothing(monkeypatch, tmp_path):
    original = Path.write_text

    def write_text(path, *arguments, **options):
        if path.name == "check.py":
            raise KeyboardInterrupt
        return original(path, *arguments, **options)

    monkeypatch.setattr(Path, "write_text", write_text)
    with pytest.raises(KeyboardInterrupt):
        sc.prove("factorisation", out=tmp_path / "new" / "folder")
    assert not list(tmp_path.iterdir())


def test_paths_that_cannot_be_used(run, tmp_path):
    (file := tmp_path / "file").write_text("")
    for option, path, reason in (
        ("--replay", tmp_path / "absent", "No such file"),
        ("--replay", tmp_path, "holds no certificate"),
        ("--replay", file, "not well-formed JSON"),
        ("--replay", "", "must be the path"),
        ("--out", file, "not a directory"),
        ("--out", file / "below", "Not a directory"),
        ("--out", "", "must be the path"),
    ):
        status, out, err = run("prove", "factorisation", option, path)
        assert (status, out, err.count("\n")) == (2, "", 1) and reason in err


def test_replay_decides_and_does_not_compare_text(saved, replay):
    for name in ("factorisation", "persymmetry"):
        forms = saved[name]["forms"]["b(n)"]
        forms["odd"] = f" ({forms['odd']})*(n + 1)/(1 + n)\n + a*c - c*a"
        saved[name]["obligations"].reverse()
        saved[name]["obligations"][0]["claim"] += "  "
    assert replay()[0] == 0


def first(certificate):
    return certificate["obligations"][0]


SPOILED = {
    "lacks 'diagonal'": lambda x: x["obligations"].pop(0),
    "has an entry twice": lambda x: x["obligations"].append(first(x)),
    "should not have 'more'": lambda x: x["obligations"].append(first(x) | {"name": "more"}),
    "lacks 'factors'": lambda x: x["obligations"][2].update(name="other"),
    "'diagonal'/'claim' is not": lambda x: first(x).update(claim="0 == 0"),
    "'factors'/'claim' is not": lambda x: x["obligations"][2].update(claim=first(x)["claim"]),
    "'where' is not": lambda x: first(x).update(where=first(x)["where"].replace("0 <=", "1 <=")),
    "'statement' is not": lambda x: x.update(statement=THEOREMS["spectrum"].statement),
    "'statement' is not what": lambda x: x.update(statement=x["statement"].replace("iff", "if f")),
    "should not have 'equations'": lambda x: x.update(equations=["1"]),
    "'theorem' is not": lambda x: x.update(theorem="spectrum"),
    "'format' is not": lambda x: x.update(format=2),
    "'format' has the wrong type": lambda x: x.update(format=True),
    "'uses' lacks": lambda x: x["uses"].clear(),
    "'lemmas' should not have": lambda x: x["lemmas"].append("induction"),
    "should not have 'verdict'": lambda x: x.update(verdict="proved"),
    "lacks 'obligations'": lambda x: x.pop("obligations"),
    "'obligations' has the wrong type": lambda x: x.update(obligations={}),
    "lacks 'even'": lambda x: x["forms"]["b(n)"].pop("even"),
    "'odd' has the wrong type": lambda x: x["forms"]["b(n)"].update(odd=None),
    "should not have 'L(n)'": lambda x: x["definitions"].update({"L(n)": "0"}),
    "its b(n) is not that of factorisation": lambda x: x["forms"]["b(n)"].update(even="1"),
}


@pytest.mark.parametrize("reason", SPOILED)
def test_a_spoiled_certificate_is_rejected(reason, saved, replay):
    SPOILED[reason](saved["persymmetry"])
    status, text = replay()
    assert status == 1 and reason in text and "factorisation proved" in text


def test_any_altered_number_is_rejected(saved, tmp_path):
    text = json.dumps(saved["factorisation"])
    for match in list(re.finditer(r"\d+", text))[::2]:
        altered = f"{text[: match.start()]}{int(match[0]) + 1}{text[match.end() :]}"
        (tmp_path / "factorisation.json").write_text(altered)
        assert sc.replay(tmp_path).verdict == "refuted", altered[match.start() - 40 : match.end()]


def test_a_form_altered_everywhere_is_rejected(saved, replay):
    for name in ("factorisation", "persymmetry"):  # twice the matrix is still factored and persymmetric
        for head, factor in (("b(n)", 2), ("A(n)", 2), ("C(n)", 2), ("u(n)", 4)):
            saved[name]["forms"][head] = {p: f"{factor}*({x})" for p, x in saved[name]["forms"][head].items()}
    status, text = replay()
    assert status == 1 and "the obligation" in text and "it uses factorisation, which has no accepted" in text


@pytest.mark.parametrize("where", ["N == 1", "n == 0", "n == j", "n == N", "N == 1001 and n == 77"])
def test_a_form_that_is_wrong_in_one_place_is_rejected(where, saved, replay):
    forms = saved["factorisation"]["forms"]["b(n)"]
    right = forms["odd"]
    for error in (0, 1):
        forms["odd"] = f"{right} + ({error} if {where} else 0)"
        assert replay("factorisation")[0] == error


def test_a_rejected_certificate_establishes_no_equation(saved, replay, tmp_path):
    saved["factorisation"]["obligations"].pop()
    replay("factorisation")
    (result,) = sc.replay(tmp_path).results
    assert (result.verdict, result.equations, result.corrected) == ("refuted", (), ())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_certificate_saved_by_another_editor_replays(encoding, tmp_path):
    text = (PROOFS / "factorisation.json").read_text()
    (tmp_path / "factorisation.json").write_text(text, encoding=encoding, newline="\r\n")
    (tmp_path / "check.py").write_text((PROOFS / "check.py").read_text(), "utf-8-sig", newline="\r\n")
    assert sc.replay(tmp_path).verdict == "proved" and standalone(tmp_path).returncode == 0
    assert sc.prove("factorisation", out=tmp_path).verdict == "proved"


def test_replay_runs_no_file_of_the_directory(saved, replay, tmp_path):
    (tmp_path / "check.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    saved["persymmetry"]["obligations"].pop()
    assert replay()[0] == 1 and not (tmp_path / "ran").exists()


def test_a_missing_dependency_is_rejected(replay):
    status, text = replay("persymmetry")
    assert status == 1 and "it uses factorisation" in text


@pytest.mark.parametrize("name", ["persymmetry.json", "extra.json", "spectrum.JSON"])
def test_a_certificate_under_another_name_is_rejected(name, tmp_path):
    for target in (name, "factorisation.json"):
        shutil.copy(PROOFS / "factorisation.json", tmp_path / target)
    assert [each.verdict for each in sc.replay(tmp_path).results] == ["proved", "refuted"]


@pytest.mark.parametrize(
    "content",
    [b"", b"{", b"null", b"[]", b"\xff\xfe\x00", b"[" * 100_000, b" " * 300_000, b"9" * 5000],
    ids=lambda content: repr(content[:4]),
)
def test_malformed_json_is_rejected(content, run, tmp_path):
    (tmp_path / "factorisation.json").write_bytes(content)
    assert run("prove", "--replay", tmp_path).status == 1


def test_a_repeated_key_is_rejected(tmp_path):
    text = (PROOFS / "factorisation.json").read_text()
    (tmp_path / "factorisation.json").write_text(text.replace("{", '{"statement": "1 = 2",', 1))
    assert "key twice" in sc.replay(tmp_path).results[0].reason


@pytest.mark.parametrize(
    "extra",
    [
        "9**9**9",
        "((((9**60)**60)**60)**60)**60",
        "(a + c + n + j + alpha + x + omega + m0 + 1)**60 + 1",
        "(a + c*999999999**16 + x*999999998**16 + n)**30 + 1",
        "(a + c*999999999**60)**64*(x + n*999999998**60)**64 + 1",
        "sqrt(" * 60 + "c" + ")" * 60,
        "0x10",
        "1_0",
        "1if n > 0 else 2",
        "rf(a, 999999999)",
        "rf(a, n + 99999999) + rf(a, n)",
        "2**(999999999*n)",
        "series([1], [1], 99999999)/0",
        "1" * 3000,
        "-" * 3000 + "1",
        "(" * 1000 + "1" + ")" * 1000,
        "+".join("a" * 1500),
        "a*" * 3000 + "a",
        "1/(N - 1001)",
        "rf(c, n - 1)",
        "(1 if a > 0 else 2)",
        "b(n)",
        "k",
        "1e3",
        "True",
        "[1]",
        "print(1)",
        "open('made', 'w')",
        "a.real",
        "(lambda: 1)()",
    ],
    ids=lambda text: text[:30],
)
def test_a_huge_undefined_or_foreign_formula_is_rejected(extra, saved, replay):
    saved["factorisation"]["forms"]["b(n)"]["odd"] += f" + 0*({extra})"
    status, text = replay("factorisation")
    assert status == 1 and len(text) < 1000
