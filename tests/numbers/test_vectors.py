import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import S, sqrt

from symcradle.numbers.fields import field_of
from symcradle.numbers.vectors import Vector
from symcradle.symbols import a, c

triples = st.tuples(st.integers(-2, 2), st.integers(-2, 2), st.integers(1, 3))
lists = st.lists(triples, min_size=3, max_size=3)


@pytest.mark.parametrize(("x", "y"), [(S(6), S.Half), (sqrt(2), S.One), (a, c), (a, sqrt(2))])
@given(lists, lists)
def test_a_vector_computes_what_its_elements_do(x, y, first, second):
    field = field_of([x, y])
    left, right = ([(field(x) * p + q) / (field(y) + r) for p, q, r in each] for each in (first, second))
    u, v = Vector.of(field, left), Vector.of(field, right)
    expected = [(p - right[0]) * q - p * left[1] for p, q in zip(left, right, strict=True)]
    found = (u - right[0]) * v - u * left[1]
    assert found.elements() == expected and found.total() == sum(expected)
    assert u.bare_dot(v) * u.scale * v.scale == (u * v).total()
    if all(left):
        assert u.inverse().elements() == [1 / each for each in left]
