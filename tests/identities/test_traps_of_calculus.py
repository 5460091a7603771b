"""Formulas of calculus that are nearly true, and random ones beside mpmath."""

import pytest

import symcradle as sc


@pytest.mark.parametrize(
    ("text", "excluded"),
    [
        (r"\lim_{x\to\infty} \frac{a x + 1}{a x + 3} = 1", {"a"}),
        (r"\lim_{x\to\infty} \frac{a x + 1}{a x + 3} = 1, a > 0", set()),
        (r"\lim_{x\to 0} \frac{x}{(a - 1)^2 + x} = 0", {"(a - 1)**2"}),
        (r"\lim_{x\to 0} \frac{x \lfloor n/2 \rfloor}{a + n + x} = 0", {"a + n"}),
        (r"\lim_{x\to 0} x \Gamma(a + x) = 0", {"a", "1/gamma(a + 1)"}),
    ],
)
def test_a_limit_names_the_values_at_which_it_may_be_another(text, excluded):
    result = sc.check(text)
    assert result.verdict == "proved"
    assert set(map(str, result.assumptions.nonzero)) == excluded


def test_a_limit_for_almost_all_values_is_not_taken_for_one_of_the_others():
    assert sc.check(r"\lim_{x\to 0} \frac{x}{a^2 - 3 + x} = 0", a="sqrt(3)").verdict == "refuted"
