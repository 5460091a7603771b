"""The way from a printed formula to its goals: what fails only for a long chain is never proved."""

from dataclasses import replace
from functools import cache

import pytest

from symcradle.checker.facts import FACTS
from symcradle.paper import deciding, general, settings
from symcradle.paper.audit import entries
from symcradle.paper.evaluating import compare
from symcradle.paper.proving.theorems import THEOREMS
from symcradle.paper.results import Counterexample
from symcradle.paper.rules import rules
from tests.paper.test_judging import PAPER, TRUE_FORMS, altered

# Each change is harmless where the mark ? is 0, and makes the formula false where it is 1.
CHANGES = [
    ("11", "= D", "= (1 + ?) D"),
    ("after 75", "= I", "= (1 + ?) I"),
    ("15", "+ p_j", "+ (1 - 2 ?) p_j"),
    ("17", r"\sum_{n=0}^N", r"\sum_{n=?}^N"),
    ("18", r"\sum_{n=0}^N", r"\sum_{n=0}^{N + ?}"),
    ("20", "(-1)^n", "(-1)^{n + ?}"),
    ("21", r"n\pi", r"(n + ?) \pi"),
    ("22", r"n\pi", r"(n + ?) \pi"),
    ("30", r"\Omega^2", r"\Omega^{2 + ?}"),
    ("after 64", r"\bar{p}", r"\bar{p}^{1 + ?}"),
    ("72", r"\sum_{s=0}^j", r"\sum_{s=0}^{j - ?}"),
    ("73", r"\bar{p}", r"\bar{p}^{1 + ?}"),
    ("83", r"- \sqrt", r"- (1 + ?) \sqrt"),
    ("96", r"+ U", r"+ (1 - 2 ?) U"),
    ("107", "- E_n", "- (1 + ?) E_n"),
    ("111", "= C", "= (1 + ?) C"),
    ("after 116", r"(-1)^\mu", r"(-1)^{\mu + ?}"),
    ("121", r"\frac{1}", r"\frac{1 + ?}"),
    ("129", "(-1)^i", "(-1)^{i + ?}"),
    ("131", r"\sum_{s=1}", r"\sum_{s=1 - ?}"),
]
LONG, NEVER = r"\min(1, \max(N - 40, 0))", r"\min(1, \max(-N - 40, 0))"
decided = cache(deciding.decided)


def is_proved(printed):
    goals = general.plan_of(printed).goals
    return bool(goals) and all(decided(goal).verdict == "proved" for goal in goals)


@pytest.mark.parametrize(("name", "old", "new"), CHANGES)
def test_a_change_counts_only_if_some_chain_feels_it(name, old, new):
    assert not is_proved(altered(TRUE_FORMS[name], old, new.replace("?", f"({LONG})")))
    assert is_proved(altered(TRUE_FORMS[name], old, new.replace("?", f"({NEVER})")))


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("7", "= b_i", r"= \delta_{N,41} + b_i"),
        ("after 10", "= A", r"= (1 + \delta_{N,41}) A"),
        ("20", "= ", r"= \delta_{N,41} + "),
        ("after 68", "= ", r"= \delta_{N,41} + "),
        ("71", "= ", r"= \delta_{N,41} + "),
        ("103", "= ", r"= \delta_{N,41} + "),
        ("109", "= ", r"= \delta_{N,41} + "),
        ("129", "= ", r"= \delta_{N,41} + "),
        # As sums over the modes, these two deltas exist only for N >= 50, where the formula is true again.
        ("72", "= ", r"= \delta_{0,50} - \delta_{0,50} + Piecewise((1, Eq(N, 41)), (0, True)) + "),
        ("20", "= ", r"= Piecewise((U_{n,N+1} - U_{n,N+1}, Eq(N, 41)), (0, True)) + "),
        ("110", "b_{n+1}", "b_{Piecewise((n, Eq(N, 41)), (n + 1, True))}"),
        ("121", "U_{nk}", "U_{n,Piecewise((i, Eq(N, 41)), (k, True))}"),
    ],
)
def test_one_exceptional_chain_is_enough(name, old, new):
    assert not is_proved(altered(TRUE_FORMS[name], old, new))


def test_a_goal_that_fails_calls_no_true_formula_wrong():
    """The modes are summed in the opposite order, so the terms no longer agree one by one."""
    backwards = altered(PAPER["121"], r"\lambda_n} U_{ni} U_{nk}", r"\lambda_{N-n}} U_{N-n,i} U_{N-n,k}")
    (entry,) = entries([backwards])
    assert (entry.status, entry.judgement.quoted) == ("checked", ())
    assert "term by term" in entry.judgement.reason


def test_a_divisor_is_named_in_the_letters_of_the_paper():
    (entry,) = entries([altered(PAPER["20"], "(-1)^n U_{ni}", r"(-1)^n \frac{U_{ni} U_{n0}}{U_{n0}}")])
    assert (entry.status, *map(str, entry.judgement.nonzero)) == ("proved", "U_{n, 0}")


@pytest.mark.parametrize(
    ("name", "rule", "old", "new"),
    [
        ("83", "sine", "} - ", "} + "),
        ("95", "odd_deformation", r"-\sin", r"\sin"),
        ("22", "frequencies", r"\rho", r"\rho + 2"),
        ("31", "affine_polynomials", r"- \Delta", r"+ \Delta"),
        ("30", "affine_off_diagonal", r"\Omega^2", r"\Omega^3"),
    ],
)
def test_a_false_rule_fails_its_premises(monkeypatch, name, rule, old, new):
    """Were the premises not proved, each of these formulas would follow from the false rule."""
    spoilt = [
        replace(x, printed=altered(x.printed, old, new)) if x.printed.name == rule else x for x in rules()
    ]
    monkeypatch.setattr(general, "rules", lambda: spoilt)
    printed = altered(PAPER[name], old, new) if name in ("83", "30", "31") else PAPER[name]
    first, *others = (decided(goal).verdict for goal in general.plan_of.__wrapped__(printed).goals)
    assert first == "proved"
    assert "checked" in others


@pytest.mark.parametrize("rule", rules(), ids=lambda each: each.printed.name)
def test_each_rule_holds_on_chains_that_are_rebuilt_from_their_spectra(monkeypatch, rule):
    monkeypatch.setattr(settings, "SIZES", (2, 3))
    assert set(rule.theorems) <= set(THEOREMS) and set(rule.assumes) <= set(FACTS)
    for setting in rule.settings or ["deformed_free"]:
        assert not isinstance(compare(replace(rule.printed, setting=setting)), Counterexample)
