import csv
import errno
import io
import json
import os
import pty
import shlex
import signal
import subprocess
import sys

import pytest
from flint import fmpq

from symcradle.cli.main import COMMANDS, main

PROGRAM = [sys.executable, "-m", "symcradle"]


def as_json(run, line):
    status, out, err = run(*shlex.split(line), "--format", "json")
    assert (status, err) == (0, "")
    body = json.loads(out)
    assert body["format"] == 1
    return body


def test_chain(run):
    body = as_json(run, "chain 5 --c 1/4")
    assert body["masses"] == ["1", "27/119", "150/1547", "150/1547", "27/119", "1"]
    assert (body["transfer_time"], body["u"][0], len(body["springs"])) == ("4*pi", "0", 7)
    assert as_json(run, "chain 5 --rho 1 --Z 4 --digits 3")["masses"][1] == "0.227"
    assert as_json(run, "chain 2 --a -1/8 --c 1/4")["frequencies"] == ["1/8", "1/4", "7/8"]


def test_surgery_comes_before_the_walls(run):
    body = as_json(run, "chain 7 --c 1/2 --remove 1,2 --remove 0 --ends fixed-free")
    assert (body["frequencies"], body["springs"][-1]) == (["3/2", "2", "5/2", "3", "7/2"], "0")


def test_csv_has_a_last_row_for_the_last_spring(run):
    rows = list(csv.DictReader(io.StringIO(run("chain", 1, "--a", "1/2", "--c", 1, "--format", "csv").out)))
    assert [(row["mass"], row["spring"]) for row in rows] == [("1", "1/4"), ("1", "3/8"), ("", "1/4")]


def test_huge_integers_are_whole_in_json_and_abbreviated_only_in_the_table(run):
    masses = as_json(run, "chain 1500 --c 0.123")["masses"]
    assert max(len(part) for mass in masses for part in mass.split("/")) > 4300
    assert fmpq(masses[1]) == fmpq(1500 * 123 * 749123, 1499123 * 749877)
    assert "digits]" in run("chain", 60, "--c", "0.123").out
    assert "..." not in run("chain", 60, "--c", "0.123", "--format", "csv").out


@pytest.mark.parametrize("format", ["table", "json", "csv", "latex"])
@pytest.mark.parametrize(
    "line",
    [
        "chain 2 --c 1/2 --m0 1e4400",
        "chain 1 --c 1e-4400 --m0 m",
        "chain 1 --c 1e-4400*sqrt(2)",
        "verify 1 --c 1e-4400",
        "design --frequencies 0,1,1e4400",
        "evolve 1 --c 1/2 --time 1e4400",
        "formula mass --c 1e-4400",
    ],
)
def test_input_past_pythons_digit_limit_is_printed(run, line, format):
    status, out, err = run(*line.split(), "--format", format)
    assert (status, err) == (0, "") and out


def test_verify(run):
    results = as_json(run, "verify 9 --a a --alpha alpha")["results"]
    assert len(results) == 10 and {each["verdict"] for each in results} == {"checked"}


def test_design(run):
    body = as_json(run, "design --eigenvalues -3,-1,1,3")
    assert (body["masses"], body["u"]) == (None, ["0", "3", "4", "3"])
    assert "negative eigenvalue" in body["reason"]


def test_evolve(run):
    assert as_json(run, "evolve 5 --c 1/3 --alpha 2/3 --time 2*pi")["momenta"] == ["0"] * 5 + ["1"]
    assert as_json(run, "evolve 1 --c 1/2 --time pi --digits 5")["displacements"] == ["2.5708", "0.57080"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("chain 5 --c 5/4", "c = 5/4 is outside 0 < c < 1"),
        ("chain 5 --alpha 0", "alpha = 0"),
        ("chain 5 --c 1/0", "c = 1/0"),
        ("chain 0", "N = 0"),
        ("chain -3", "N = -3"),
        ("chain 1000000000 --c 1/2", "--limit decimal_n="),
        ("chain 1000", "--limit symbolic_n="),
        ("chain 20001 --c 1/2", "--limit exact_n="),
        ("chain 20000 --c 0.123456789", "--limit result_mb="),
        ("verify 31 --a a", "--limit symbolic_work="),
        ("design --frequencies p,q,r,s,t,u,v,w,x", "--limit symbolic_work="),
        ("chain 3000 --c 1/2 --remove 0", "--limit polynomial_n="),
        ("chain 5 --c 1/2 --digits 1000000", "--limit digits="),
        ("chain 1e5000", "far too large"),
        ("chain 3 --c 1/2 --digits 1e5000", "far too large"),
        ("chain 10^9", "--limit decimal_n="),
        ("chain 5 --c 9**9**9", "9**9**9"),
        ("chain 5 --digits 5", "decimals need numbers"),
        ("chain 5 --c 1/2 --digits 0", "digits = 0"),
        ("chain 5 --c 1/2 --remove 2", "neighbouring pairs"),
        ("chain 5 --show colour", "colour"),
        ("chain 5 --limit size=3", "not a limit"),
        ("chain 5 --limit symbolic_n=3", "symbolic_n = 3"),
        ("chain 5 --format xml", "xml"),
        ("chain 5 --format csv --standalone", "need --format latex"),
        ("evolve 5 --c 1/2", "--time"),
        ("verify", "give N"),
        ("design --frequencies 0,1,1", "repeated"),
        ("cradle", "invalid choice"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(run, line, message):
    status, out, err = run(*shlex.split(line))
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples_and_imports_no_sympy(command):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *PROGRAM[1:], command, "--help"], capture_output=True, text=True
    )
    assert done.returncode == 0 and f"examples:\n  symcradle {command}" in done.stdout
    assert "symcradle.cli" in done.stderr and "sympy" not in done.stderr


def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen(
        [*PROGRAM, "chain", "400", "--c", "1/8", "--format", "json"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_a_closed_pipe_ends_quietly_as_windows_reports_it(monkeypatch, capsys):
    def write(text):
        raise OSError(errno.EINVAL, "Invalid argument")

    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        patch.setattr(pipe, "write", write)
        assert main(["chain", "1"]) == 141
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("design --eigenvalues -3,-1,1,3", "-3"),
        ("chain 1 --c -a+1 --a a", "1 - a"),
        ("chain 1 --a=-1/8 --c 1/4", "-1/8"),
        ("check --family none -h-x=-x-h --assume -x<0", "proved"),
        ("check --family none -- -x=-x", "proved"),
        ("formula mass -x", "'-x'"),
        ("chain 1 -x", "unrecognized arguments: -x "),
        ("chain 1 --format -x", "invalid choice: '-x'"),
        ("chain 1 --columns -1", "invalid choice"),
        ("chain 1 --limit -x=1", "'-x' is not a limit"),
    ],
)
def test_a_word_with_one_minus_is_a_value(run, line, said):
    _, out, err = run(*line.split())
    assert said in out + err and "x00" not in out + err


def test_a_caption_is_not_repeated_as_a_note(run):
    for options in (["--standalone"], ["--format", "latex"], []):
        assert run("evolve", 2, "--c", "1/2", "--time", "pi", *options).out.count("True momenta") == 1


def test_a_terminal_gets_a_progress_bar_and_ctrl_c_ends_quietly():
    import termios

    master, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    line = [*PROGRAM, "chain", "1000000", "--c", "1/8", "--digits", "20"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=terminal) as process:
        os.close(terminal)
        seen = os.read(master, 4096)
        process.send_signal(signal.SIGINT)
        assert (process.stdout.read(), process.wait()) == (b"", 130)
    os.close(master)
    assert b"%|" in seen


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        ("chain 5 --c 0.1666666666666667", "such as 1/6"),
        ("chain 5 --a 0.25 --c a+0.7071067811865476", "sqrt(2)/2"),
        ("chain 3 --family krawtchouk --set p=0.3333333333333333", "such as 1/3"),
        ("formula mass --alpha 6.666666666666666e-01", "such as 2/3"),
        ("design --frequencies 0,0.3333333333333333,1", "such as 1/3"),
    ],
)
def test_a_rounded_parameter_is_refused_with_the_remedy(run, words, remedy):
    outcome = run(*words.split())
    assert outcome.status == 2 and "looks rounded" in outcome.err and remedy in outcome.err


@pytest.mark.parametrize(
    "words", ["chain 2 --c 0.37500000000000000", "design --frequencies 0,1.27318493027561"]
)
def test_typed_and_measured_decimals_are_read(run, words):
    assert run(*words.split()).status == 0
