"""Python prints what the command line prints."""

import shlex
from pathlib import Path

import pytest
import sympy as sp

import symcradle as sc
from symcradle.cli.main import main

MANUSCRIPT = Path(__file__).parents[2] / "docs/krawtchouk.tex"
CALLS = {
    "check 'm_i = m_{N-i}' --steps --format latex": lambda: sc.latex(sc.check("m_i = m_{N-i}"), steps=True),
    "check 'b_n = 0' --format csv": lambda: sc.text(sc.check("b_n = 0"), "csv"),
    "derive 'sum(k, k, 0, n)' --steps": lambda: sc.text(sc.derive("sum(k, k, 0, n)"), steps=True),
    "derive 'sum(k, k, 0, n)' --format json": lambda: sc.text(sc.derive("sum(k, k, 0, n)"), "json"),
    "chain 2 --c 1/2 --show b,u --modes --standalone": lambda: sc.latex(
        sc.cradle(2, c="1/2"), show="b,u", modes=True, standalone=True
    ),
    "chain 3 --c 1/4 --digits 5 --format csv": lambda: sc.text(sc.cradle(3, c="1/4"), "csv", digits=5),
    "evolve 2 --c 1/2 --time pi --momenta 1,2,0": lambda: str(
        sc.evolve(sc.cradle(2, c="1/2"), "pi", momenta=[1, 2, 0])
    ),
    "formula": lambda: str(sc.formulas()),
    "formula mass u --parity odd --bare": lambda: sc.latex(sc.formulas("mass", "u", parity="odd"), bare=True),
    "family --format json": lambda: sc.text(sc.bundled_families(), "json"),
    f"check --file {shlex.quote(str(MANUSCRIPT))} --format csv": lambda: sc.text(
        sc.check_file(MANUSCRIPT), "csv"
    ),
}


@pytest.mark.parametrize("command", CALLS, ids=lambda command: command[:14])
def test_a_command_has_its_call(command, capsys):
    main(shlex.split(command))
    assert capsys.readouterr().out == CALLS[command]() + "\n"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda chain: sc.latex(chain, steps=True), "steps does not apply to a Chain"),
        (lambda chain: sc.text(chain, steps=True), "'steps' does not apply to a Chain"),
        (lambda chain: sc.text(chain, "yaml"), "must be one of table, json, csv"),
        (lambda chain: sc.text(chain, state=3), "must be a result of evolve"),
        (lambda chain: sc.text(chain.masses), "takes a result"),
        (lambda chain: sc.evolve(chain.masses, 1), "must be a Chain"),
    ],
)
def test_an_option_that_does_not_fit_is_refused(call, message):
    with pytest.raises(sc.InputError, match=message):
        call(sc.cradle(1, c="1/2"))


@pytest.mark.parametrize(
    ("name", "tex"),
    [
        *(
            (name, f"\\{name}")
            for name in ("varphi", "vartheta", "varepsilon", "varrho", "varsigma", "varpi", "Upsilon")
        ),
        ("lamda", r"\lambda"),
        ("Alpha", r"\mathrm{A}"),
        ("omicron", "o"),
        ("ϑ", r"\vartheta"),
        (r"\varphi_1", r"\varphi_{1}"),
        ("x_varphi", r"x_{\varphi}"),
        ("phi'", r"\phi'"),
        ("q_plus", "q_{+}"),
    ],
)
def test_a_greek_letter_prints_as_one(name, tex):
    assert sc.latex(sp.Symbol(name)) == tex
