"""The statuses follow the formulas: an altered one is a misprint, and an open judgement is no status."""

import re
from dataclasses import replace
from importlib import import_module

import pytest
from sympy import Rational, S, diag, pi

import symcradle as sc
from symcradle.evaluation.flaws import Undefined
from symcradle.language.tree import ZERO, Compare, Name
from symcradle.paper import deciding, general, meanings
from symcradle.paper.audit import entries
from symcradle.paper.evaluating import compare
from symcradle.paper.proving.results import Proof, Proofs
from symcradle.paper.results import Counterexample
from symcradle.paper.sample_chains import SampleChain
from symcradle.paper.source import everything

auditing = import_module("symcradle.paper.audit")
PAPER = everything()
TRUE_FORMS = {name: each.corrected or each for name, each in PAPER.items() if not each.defines}
ALTERATIONS = [
    ("4", "M^{-1}", "M"),
    ("7", "- a_i", "+ a_i"),
    ("11", "UAU^T", "U^TAU"),
    ("11", r"\lambda_n", r"\omega_n"),
    ("12", "U p", "U^T p"),
    ("13", r"\lambda_n", r"\omega_n"),
    ("15", "+ p_j", "- p_j"),
    ("18", "U_{n0}", "U_{nN}"),
    ("20", "(-1)^n", "(-1)^i"),
    ("22", r"n\pi", r"2n\pi"),
    ("23", "k_n", "k_{N-n}"),
    ("after 24", "^n", "^{n+1}"),
    ("26", r"+ \check{b}_n", r"- \check{b}_n"),
    ("31", r"- \Delta", r"+ \Delta"),
    ("35", "< 1", "< 2"),
    ("35", "< 1", r"< \frac{3}{4}"),
    ("36", r"\rho", r"\rho + 1"),
    ("38", r"+\rho", r"-\rho"),
    ("41", "(-1)^i", "(-1)^n"),
    ("43", "y_{i-1}", "y_i"),
    ("52", "(-j-c)_i", "(-j-c+1)_i"),
    ("68", "2i-1", "2i"),
    ("after 68", r"c \to 0} m_i", r"c \to 1} m_i"),
    ("71", r"+ \delta", r"- \delta"),
    ("after 75", "V^2", "V"),
    ("79", r"\theta + ", r"\theta - "),
    ("83", r"} - \sqrt", r"} + \sqrt"),
    ("92", r"2 \alpha", r"2 (1 - \alpha)"),
    ("96", r"\theta + U", r"\theta - U"),
    ("101", "i < j", r"i < j - 1"),
    ("105", r"(2\alpha", r"(\alpha"),
    ("106", r"\lambda_s -", r"\lambda_s +"),
    ("107", "E_n", "E_{n+1}"),
    ("109", "u_n", "u_{n+1}"),
    ("110", "b_{n+1}", "b_n"),
    ("111", "k+1", "k"),
    ("after 111", r"- \frac{W", r"+ \frac{W"),
    ("112", r"> -\frac{1}{2}", "> 0"),
    ("112", r"> -\frac{1}{2}", r"> -\frac{1}{3}"),
    ("112", r"\ne 0", r"\ne 1"),
    ("113", "< 1", r"< \frac{1}{2}"),
    ("113", "< 1", "< 2"),
    ("113", "> -a", "> a"),
    ("121", "U_{nk}", "U_{n,N-k}"),
    ("131", r"\tilde{\omega}^2 a^2", "a^2"),
    ("132", "P_i(0)", "P_i(1)"),
    ("after 137", r"= [\text{parity rule}]", "= 0"),
    ("138", "{N-i}", "{i}"),
]


def altered(printed, old, new):
    assert old in printed.formula
    return replace(printed, formula=printed.formula.replace(old, new, 1), corrected=None)


def test_an_altered_sign_or_index_is_a_misprint():
    found = entries([altered(TRUE_FORMS[name], old, new) for name, old, new in ALTERATIONS])
    assert [entry.equation for entry in found if entry.status != "misprint"] == []


def shifted(printed):
    """With its second side changed, inside any limit."""
    old = re.search(r" [=<] (\\lim_\{.*?\})?", printed.formula)[0]
    return altered(printed, old, old + (r"2 \cdot " if printed.matrices else "1 + "))


@pytest.mark.parametrize("name", TRUE_FORMS)
def test_no_comparison_is_vacuous(name):
    assert isinstance(compare(shifted(TRUE_FORMS[name])), Counterexample)


def verdicts(printed):
    return (deciding.decided(goal).verdict for goal in general.plan_of(printed).goals)


@pytest.mark.parametrize("name", TRUE_FORMS)
def test_no_proof_is_vacuous(name):
    """Only a goal that says the same as the formula may refute it."""
    wrong = shifted(TRUE_FORMS[name])
    plan = general.plan_of(wrong)
    assert bool(plan.goals) != bool(plan.reason)
    if plan.goals:
        failure = next(each for each in verdicts(wrong) if each != "proved")
        assert failure == ("refuted" if plan.goals[0].part == 0 else "checked")


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        *((name, r"a \to 0", new) for name in ("130", "132", "133") for new in (r"a \to 1", r"c \to 0")),
        ("130", r"= \lim_{a \to 0}", "="),
        ("132", r"\frac{m_i}{m_0}", r"\frac{K_i}{K_0}"),
        ("133", r"= \frac", r"= 1 + \lim_{a \to 0} \frac"),
    ],
)
def test_a_limit_that_no_theorem_gives_is_not_dropped(name, old, new):
    with pytest.raises(ValueError, match="limit"):
        entries([altered(PAPER[name], old, new)])


def test_a_misprint_is_not_stored():
    (entry,) = entries([replace(PAPER["60"], formula=PAPER["60"].corrected.formula)])
    assert (entry.status, entry.correction) == ("proved", None)


def test_a_wrong_correction_is_refuted():
    (entry,) = entries([replace(PAPER["41"], corrected=altered(TRUE_FORMS["41"], "(-1)^i", "(-1)^n"))])
    assert (entry.status, entry.correction.verdict) == ("misprint", "refuted")


def test_what_fails_only_beyond_the_sample_chains_is_a_misprint():
    wrong = altered(PAPER["39"], " = ", " = (N-1)(N-3)(N-5) + ")
    assert not isinstance(compare(wrong), Counterexample)
    (entry,) = entries([wrong])
    assert entry.status == "misprint"
    assert dict(entry.judgement.counterexample.at)[sc.symbols.N] == 7


def test_the_parity_rule_is_no_condition_for_two_masses():
    assert isinstance(compare(replace(PAPER["36"], smallest=1)), Counterexample)


def test_the_recurrence_and_the_spectrum_are_proved_for_every_alpha():
    for entry in sc.audit("26-28"):
        assert entry.status == "proved"
        assert r"any $\alpha$" in entry.judgement.proviso
    only_symmetric = altered(PAPER["26"], r"\check{b}_n", r"\check{b}_{N-n}")
    assert isinstance(compare(only_symmetric), Counterexample)
    assert set(verdicts(only_symmetric)) == {"refuted"}


def test_a_judgement_that_runs_out_of_time_gives_no_status(monkeypatch, run):
    monkeypatch.setattr(auditing, "within_limits", lambda *_: (None, "it was slow"))
    outcome = run("audit", 39)
    assert outcome.status == 3
    assert "(39): undecided" in outcome.out
    assert "since it was slow" in outcome.out


def test_a_misprint_stands_when_the_time_runs_out_on_its_correction(monkeypatch):
    monkeypatch.setattr(auditing, "within_limits", lambda search, x: (next(search(x), None), "it was slow"))
    entry = sc.audit(60)[60]
    assert (entry.status, entry.correction.verdict) == ("misprint", "undecided")
    assert entry.correction.reason == "it was slow"


def test_a_theorem_that_fails_leaves_no_proof(monkeypatch):
    monkeypatch.setattr(auditing, "within_limits", lambda search, x: (list(search(x))[-1], None))
    assert sc.audit(27)[27].status == "proved"
    monkeypatch.setattr(auditing, "prove", lambda *names: Proofs(tuple(Proof(n, "undecided") for n in names)))
    assert sc.audit(27)[27].status == "undecided"


def test_an_equation_in_x_squared_is_proved_from_half_the_line_but_no_other():
    def conditions(printed):
        return {each for goal in general.plan_of(printed).goals for each in goal.statement.conditions}

    half = Compare(Name("x"), ">=", ZERO)
    assert half in conditions(PAPER["26"])
    assert half not in conditions(altered(PAPER["26"], r"x^2 \check{P}_n", r"x |x| \check{P}_n"))


def test_only_a_divisor_that_can_vanish_is_named():
    report = sc.audit(42, 124)
    assert report[42].judgement.nonzero == ()  # it divides by m_i
    assert list(map(str, report[124].judgement.nonzero)) == ["K_0", "a"]


def test_the_modes_diagonalise_the_matrix_of_the_family():
    sample = SampleChain(4, S.Half, S.One)
    U, A = sample.plain.modes, sc.cradle(4, a="1/2", c=1).matrix
    assert (U * A * U.T).expand() == diag(*(Rational(k, 2) ** 2 for k in range(1, 6)))


def test_the_other_order_of_removal_works_where_the_first_fails():
    sample = SampleChain(4, S.Zero, Rational(1, 4), removed=(2, 1))
    for n in map(S, range(4)):
        assert meanings.letter(sample, "hat P", n, S(7)) == meanings.letter(sample, "check P", n, S(7))


@pytest.mark.parametrize("removed", [(1, 2), (2, 1)])
def test_a_pair_that_neither_order_removes(removed):
    sample = SampleChain(8, S.Zero, S.Half, removed=removed)
    P, eigenvalues = sample.plain.polynomial, sample.plain.eigenvalues
    assert P(S(4), eigenvalues[1]) == P(S(1), eigenvalues[2]) == 0
    with pytest.raises(Undefined, match="divides by zero"):
        [meanings.letter(sample, "hat P", S(n), S(7)) for n in range(7)]
    assert sample.accented.chain.transfer.perfect


def test_the_counterexample_to_revival_has_none_at_any_time():
    """Three masses would not do: the middle one also rests between the times tau_l."""
    first, middle, last = sc.cradle(2, a="1/6", c="1/3").momenta(3 * pi / 2)
    assert middle.expand() == 0 != first * last
    assert dict(compare(PAPER["after 137b"]).at)[sc.symbols.N] == 3


@pytest.mark.parametrize("c", ["1/3", "2/3"])
def test_two_chains_that_the_summary_tells_apart_revive_alike(c):
    chain = sc.cradle(4, a="1/6", c=c)
    assert chain.momenta(2 * pi) == (0, 0, 0, 0, S.Half)
    ends = (chain.momenta(2 * pi * ell)[::4] for ell in range(6))
    assert all(first * last == 0 for first, last in ends)
