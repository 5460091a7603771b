"""Terms are read, printed and substituted without a change of meaning."""

import pickle
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symcradle.checker.terms import Term, Unproved, parse

POINT = {"x": Fraction(3, 7), "y": Fraction(-5, 2), "one": Fraction(1)}
SHAPES = [
    *("{} + {}", "{} - {}", "{}*{}", "{}/{}", "-{}*{}", "{}**2 - -{}", "{} % {}", "{}/{}**3"),
    *("x if {} < {} <= y else y", "{} if not (x > y and y > {} or x == y) else x"),
]
TEXTS = st.recursive(
    st.sampled_from(["x", "y", "2*one"]),
    lambda inner: st.builds(
        lambda shape, brackets, *parts: brackets.format(shape.format(*parts)),
        *(st.sampled_from(SHAPES), st.sampled_from(["({})", "({})", "(x + {})"]), inner, inner),
    ),
)


def by_python(text):
    try:
        return eval(text, {}, POINT)
    except ZeroDivisionError:
        return None


@settings(max_examples=150, derandomize=True, deadline=None)
@given(TEXTS)
def test_a_printed_term_has_the_value_of_its_text(text):
    assert by_python(str(parse(text))) == by_python(text)


@pytest.mark.parametrize(
    ("text", "values", "expected"),
    [
        ("x - y", {"x": "y", "y": "x + 1"}, "y - (x + 1)"),
        ("a/x**2", {"x": "-1/b"}, "a/(-1/b)**2"),
        ("Sum(k*n, (k, 0, k))", {"k": "m"}, "Sum(k*n, (k, 0, m))"),
        ("Sum(k*n + k_, (k, 0, n))", {"n": "k"}, "Sum(k__*k + k_, (k__, 0, k))"),
        ("Limit(x*a, x, a, 1)", {"a": "x"}, "Limit(x_*x, x_, x, 1)"),
    ],
)
def test_substitution_captures_no_variable(text, values, expected):
    assert parse(text).substitute({name: parse(each) for name, each in values.items()}) is parse(expected)


def test_a_term_is_immutable_and_pickles():
    term = parse("rf(a, n)/2")
    assert pickle.loads(pickle.dumps(term)) is term and term.parts[0] is Term("rf", Term("a"), Term("n"))
    with pytest.raises(AttributeError):
        term.head = "+"


@pytest.mark.parametrize(
    "text", ["", "x y", "1.5", "0x1f", "x[0]", "f(x)(y)", "f(x=1)", "x in y", "lambda: 1", "None"]
)
def test_other_text_is_refused(text):
    with pytest.raises(Unproved):
        parse(text)
