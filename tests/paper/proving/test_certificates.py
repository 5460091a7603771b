"""Writing and replaying certificates, and every way of spoiling one."""

import ast
import json
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import symcradle as sc
from symcradle.checker.main import digest
from symcradle.paper.proving import certificates
from symcradle.paper.proving import standalone as joined
from symcradle.paper.proving.theorems import THEOREMS, heads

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
        "check.py",
        *(x + y for x in THEOREMS for y in (".json", ".md")),
    }
    stale = [
        name for name in kept if (PROOFS / name).read_text("utf-8") != (tmp_path / name).read_text("utf-8")
    ]
    assert not stale, "run: python proofs/update.py"


def test_each_statement_has_a_proof_that_ships_and_each_proof_a_statement():
    statements = runpy.run_path(str(PROOFS / "update.py"))["statements"]()
    assert {digest([each]) for each in statements} == set(certificates.kept()), "run: python proofs/update.py"


def test_todays_statements_are_recorded_for_later_releases():
    lines = Path(joined.__file__).with_name(joined.RELEASED).read_text().splitlines()
    assert {f"{name} {digest(heads(name))}" for name in THEOREMS} <= set(lines), (
        "run: python proofs/update.py"
    )


def test_a_directory_of_an_earlier_release_replays_after_a_theorem_has_changed(monkeypatch):
    monkeypatch.setitem(THEOREMS["persymmetry"].obligations, "more", "b(0) == b(0)")
    assert sc.replay(PROOFS, "persymmetry").verdict == "proved"


def test_prove_only_replays(monkeypatch):
    monkeypatch.setattr(certificates, "_found", None)
    assert sc.prove("fixed_chain").verdict == "proved"


@pytest.fixture
def saved():
    """Two files of proofs/, free to be altered."""
    return {
        name: json.loads((PROOFS / f"{name}.json").read_text()) for name in ("factorisation", "persymmetry")
    }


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


def doubled(certificate):
    """Twice the diagonal is still mirror-symmetric, and the old proof may well show it."""
    certificate["definitions"]["b(n)"] = f"2*({certificate['definitions']['b(n)']})"


SPOILED = {
    "an obligation is dropped": lambda x: x.pop(0),
    "one is there twice": lambda x: x.append(x[0]),
    "they are in another order": lambda x: x.reverse(),
    "a claim is another": lambda x: x[0].update(claim="0 == 0"),
    "a range is narrower": lambda x: x[0].update(where=x[0]["where"] + " and n > 0"),
    "poles are allowed": lambda x: x[0].update(everywhere=False),
    "a closed form is another": lambda x: doubled(x[0]),
    "a fact is assumed": lambda x: x[0].update(cites=["continuity"]),
    "it has its own verdict": lambda x: x[0].update(verdict="proved"),
    "a proof is missing": lambda x: x[0].update(proofs=[]),
    "a proof is that of another": lambda x: x[-1].update(proofs=x[0]["proofs"]),
    "a proof has no bounds": lambda x: x[-1].update(bounds=[]),
    "its format is another": lambda x: x[0].update(format=3),
    "it is empty": lambda x: x.clear(),
}


@pytest.mark.parametrize("how", SPOILED)
def test_a_spoiled_certificate_is_rejected(how, saved, replay):
    SPOILED[how](saved["persymmetry"])
    status, text = replay()
    assert status == 1 and "persymmetry refuted" in text and "factorisation proved" in text


def test_an_obligation_that_cites_another_needs_it(tmp_path):
    *others, late = json.loads((PROOFS / "polynomials.json").read_text())
    assert '"using"' in json.dumps(late["proofs"])
    for known, verdict in ((others[1:3], "proved"), (others[1:2], "refuted")):
        (tmp_path / "part.json").write_text(json.dumps([*known, late]))
        assert sc.replay(tmp_path / "part.json").verdict == verdict


def test_a_rejected_certificate_establishes_no_equation(saved, replay, tmp_path):
    saved["factorisation"].pop()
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
    saved["persymmetry"].pop()
    assert replay()[0] == 1 and not (tmp_path / "ran").exists()


def test_a_missing_dependency_is_rejected(replay):
    status, text = replay("persymmetry")
    assert status == 1 and "it uses factorisation" in text


@pytest.mark.parametrize(
    ("name", "verdicts"), [("persymmetry", ["proved", "refuted"]), ("extra", ["proved"])]
)
def test_a_file_under_another_name_proves_no_other_theorem(name, verdicts, tmp_path):
    for target in (name, "factorisation"):
        shutil.copy(PROOFS / "factorisation.json", tmp_path / f"{target}.json")
    proofs = sc.replay(tmp_path)
    assert [each.verdict for each in proofs.results] == verdicts
    assert all(each.is_identity for each in proofs.supporting)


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
    (tmp_path / "factorisation.json").write_text(text.replace("{", '{"claim": "1 == 2",', 1))
    assert "key twice" in sc.replay(tmp_path).results[0].reason


def test_the_certificate_of_a_family_replays(run):
    status, out, _ = run("prove", "--replay", PROOFS.parent / "tests" / "checker" / "format3" / "kac.json")
    assert (
        status == 0 and "kac.json is accepted" in out and "characteristic polynomial" in " ".join(out.split())
    )


def test_a_replay_names_the_facts_of_calculus(tmp_path):
    found = sc.check(r"\int_0^1 x^n dx = \frac{1}{n+1}", out=tmp_path / "proof.json")
    assert sc.replay(tmp_path / "proof.json").results[0].assumes == found.assumes == ("euler_integrals",)
    assert "See DLMF" in " ".join(sc.latex(found, steps=True).split())
