"""A directory of format 1 still replays, and no spoiled one does."""

import hashlib
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import symcradle as sc
from symcradle.checker.format1.certificates import required
from symcradle.checker.format1.theorems import THEOREMS

ROOT = Path(__file__).parents[3]
PROOFS = Path(__file__).parent / "saved"


@pytest.fixture
def replay(run, tmp_path, saved):
    """Replay the two smallest certificates, as ``saved`` now has them."""

    def replay(*names):
        for name in names or ("factorisation", "persymmetry"):
            (tmp_path / f"{name}.json").write_text(json.dumps(saved[name]))
        status, out, err = run("prove", "--replay", tmp_path)
        return status, " ".join((out + err).split())

    return replay


def test_the_whole_directory_replays():
    command = [sys.executable, "-I", "-S", str(ROOT / "proofs" / "check.py"), str(PROOFS)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout.count(": accepted"), done.stdout.count(" is accepted")) == (0, 21, 2)


def test_a_theorem_replays_with_those_that_it_used_then():
    proofs = sc.replay(PROOFS, "fixed_chain")
    assert [(each.name, each.verdict, each.replayed) for each in (*proofs.supporting, *proofs.results)] == [
        (name, "proved", True) for name in ("factorisation", "persymmetry", "fixed_chain")
    ]


def test_it_is_not_written_over_in_part(tmp_path):
    shutil.copytree(PROOFS, tmp_path, dirs_exist_ok=True)
    with pytest.raises(sc.InputError, match="is of format 1"):
        sc.prove("factorisation", out=tmp_path)


def test_format_1_is_frozen():
    text = "".join(json.dumps([required(name) for name in THEOREMS], sort_keys=True).split())
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "daab2f9c38d2e6b7"


def test_only_the_reader_of_directories_imports_it():
    sources = (path for path in (ROOT / "symcradle").rglob("*.py") if path.parent.name != "format1")
    users = [
        path.name for path in sources if re.search(r"^\s*(from|import) .*format1", path.read_text(), re.M)
    ]
    assert users == ["main.py"]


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


def test_a_missing_dependency_is_rejected(replay):
    status, text = replay("persymmetry")
    assert status == 1 and "it uses factorisation" in text


@pytest.mark.parametrize("name", ["persymmetry.json", "extra.json", "spectrum.JSON"])
def test_a_certificate_under_another_name_is_rejected(name, tmp_path):
    for target in (name, "factorisation.json"):
        shutil.copy(PROOFS / "factorisation.json", tmp_path / target)
    assert [each.verdict for each in sc.replay(tmp_path).results] == ["proved", "refuted"]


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
