"""What ``--steps`` prints is evaluated exactly, as it is printed."""

import random
import re

import pytest
from sympy import Function, Rational, Symbol, factorial, symbols, sympify

import symcradle as sc
from symcradle.identities.wz import put
from symcradle.notation import Quantity
from symcradle.numbers.quotients import as_rational, merged
from symcradle.numbers.special import Pochhammer
from symcradle.output.document import Equation, Markup, Paragraph, Proof, Theorem
from symcradle.output.render import document
from symcradle.output.terminal import line_text

_SUMS = {
    "sum(binomial(n, k)^2, k, 0, n) = binomial(2n, n)": {},
    "sum(binomial(n, k), k, -n, n) = 2^n": {},  # the prover cuts this range, and F is its own term
    "sum(k k!, k, 1, n) = (n + 1)! - 1": {},
    "2F1(-n, b; c; 1) = (c - b)_n/(c)_n": {},
    "sum(qbinomial(n, k, q) q^(k (k - 1)/2) x^k, k, 0, n) = qrf(-x, q, n)": {},
    "sum(m_i, i, 0, N) = (c)_j N!/((c)_N (1 - c)_j)": {"parity": "even"},
}
_REALS = {"b": Rational(2, 7), "c": Rational(3, 11), "q": Rational(2, 5), "x": Rational(5, 3)}


def _read(piece):
    text = line_text(piece)
    names = {name: Function(name) for name in ("F", "G", "R", "rho")}
    return sympify(text, {name: Symbol(name) for name in re.findall("[A-Za-z]+", text)} | names)


def _residues(proof, spoil=1):
    """The two sides of the printed identity, less each other, on the printed range for several sizes."""
    shown = [block for block in proof.blocks if isinstance(block, Equation)]
    letters = {each.left.letter: each for each in shown if isinstance(each.left, Quantity)}
    identity = next(each for each in shown if isinstance(each.left, Markup))
    line = next(each.line for each in proof.blocks if isinstance(each, Paragraph) and each.line[0] == "With ")
    first, k, last = map(sympify, line[3].text.split(" <= "))
    head, body = map(_read, line[1].text.split(" = "))

    def value(x, point):
        if isinstance(x, Function):
            name = x.func.__name__
            arguments = head.args if name == "G" else letters[name].left.arguments
            there = point | {a.name: put(b, point) for a, b in zip(arguments, x.args, strict=True)}
            found = value(body, there) if name == "G" else put(letters[name].right, there).doit()
            return found * (spoil if name == "R" else 1)
        return x.func(*(value(each, point) for each in x.args)) if x.args else put(x, point)

    for size in map(Rational, range(2, 6)):
        point = _REALS | {"n": size, "j": size}
        for at in range(put(first, point), put(last, point) + 1):
            yield value(_read(identity.left) - _read(identity.right), point | {k.name: Rational(at)})


@pytest.mark.parametrize("text", _SUMS)
def test_the_printed_certificate_is_rational_and_true_on_the_printed_range(text):
    proposition, proof, _ = document(sc.check(text, **_SUMS[text]), steps=True).blocks
    assert isinstance(proposition, Theorem) and isinstance(proof, Proof)
    (R,) = (x.right for x in proof.blocks if isinstance(x, Equation) and getattr(x.left, "letter", "") == "R")
    assert not R.atoms(Function)
    assert set(_residues(proof)) == {0}
    assert set(_residues(proof, spoil=2)) != {0}


def test_the_certificate_of_a_recurrence_is_true():
    _, proof, _ = document(sc.derive("sum(binomial(n, k)^3, k, 0, n)"), steps=True).blocks
    assert set(_residues(proof)) == {0}


def test_a_proof_takes_no_letter_of_its_proposition(run):
    out = run("check", "sum(binomial(n, k) R^k, k, 0, n) = (1 + R)^n", "--steps").out
    assert "Q(n, k)" in out and "R(n, k)" not in out


def test_a_proof_says_that_its_certificate_has_poles_in_a_parameter(run):
    out = run("check", "sum(binomial(x, k) binomial(y, n - k), k, 0, n) = binomial(x + y, n)", "--steps").out
    assert "follow by continuity" in " ".join(out.split())


def test_what_is_not_proved_is_no_proposition(run):
    assert "Proposition" not in run("check", "sum(k, k, 0, n) = n^2", "--steps").out


def test_merging_keeps_the_value():
    (c, n), draw, changed = symbols("c n"), random.Random(15), 0
    for _ in range(40):
        g, x = draw.choice([2, 3]), draw.choice([c / 2, c, None])
        starts = [Rational(r + 1, g) if x is None else x + Rational(r, g) for r in range(g)]
        parts = [Pochhammer(each, n + draw.randint(-1, 1)) for each in starts]
        term = (c + n) * 4**n * (parts[0] * parts[1] * (parts[2] if g == 3 else 1)) ** draw.choice([1, -1, 2])
        new = merged(term)
        changed += len(new.atoms(Pochhammer, factorial)) == 1
        for size in range(4):
            before, after = (each.subs({c: Rational(3, 7), n: size}).doit() for each in (term, new))
            assert before == after or not before.is_finite or (before == 0 and size == 0), (term, size)
    assert changed == 40


def test_a_quotient_that_is_not_rational_is_refused():
    c, n = symbols("c n")
    assert as_rational(Pochhammer(c, n) / Pochhammer(c + Rational(1, 2), n)) is None
    assert as_rational(Pochhammer(c, n) / Pochhammer(c + 1, n)) == c / (c + n)


def test_a_proposition_compiles_in_two_columns(pdflatex):
    pdflatex(sc.latex(document(sc.derive("sum(m_i, i, 0, N)"), steps=True), columns=2), columns=2)


def test_a_proof_about_sines_prints_no_exponentials():
    text = " ".join(sc.latex(sc.check("sin(t)^2 = 1 - cos(t)^2"), steps=True).split())
    assert "written with exponentials" in text and "e^{" not in text
