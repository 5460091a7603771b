from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import symbols

from symcradle.summation.cases import Case
from symcradle.summation.linear import Linear
from symcradle.summation.regions import Region, Split

X, Y = Linear.variable(0), Linear.variable(1)
BOX = (X, Y, -X + 7, -Y + 7)
FORMS = st.builds(lambda p, q, r: X * p + Y * q + r, *[st.integers(-4, 4)] * 2, st.integers(-9, 9))


def value(form, point):
    return form.constant + sum(k * point[slot] for slot, k in form.terms)


def inside(forms):
    return {point for point in product(range(8), repeat=2) if all(value(form, point) >= 0 for form in forms)}


@given(st.lists(FORMS, max_size=3), FORMS)
def test_bounds_hold_at_every_point(constraints, form):
    region, points = Region().where(*BOX, *constraints), inside(constraints)
    low, high = region.bounds(form)
    assert all(low <= value(form, point) <= high for point in points)
    assert {(at[0], at[1]) for at in region.points((0, 1))} == points
    assert not (points and region.is_empty)


@given(st.lists(FORMS, max_size=2), FORMS, FORMS)
def test_the_cases_of_a_split_share_out_the_points_and_answer_rightly(constraints, form, divided):
    x, y = symbols("x y")

    def ask(case):
        def here(each):
            return case.forms[x] * each[0] + case.forms[y] * each[1] + each.constant

        return case.region.sign(here(form)), case.region.floor(here(divided) / 3)

    seen = []
    for whole in Case(Region(), {x: X, y: Y}, {0: x, 1: y}).where(*BOX, *constraints):
        for case, (sign, third) in whole.settle(ask):
            for at in case.region.points(case.slots):
                seen.append(point := (value(case.forms[x], at), value(case.forms[y], at)))
                assert sign == (value(form, point) > 0) - (value(form, point) < 0)
                assert value(third, at) == value(divided, point) // 3
    assert sorted(seen) == sorted(inside(constraints))


def test_a_parameter_decides_a_sign_only_inside_its_open_interval():
    c = Linear.variable(-1)
    region = Region().where(X, c, -c + 1)
    assert region.sign(X + c) == 1 and region.sign(c - X - 1) == -1
    with pytest.raises(Split):
        region.holds(c * 2 - 1)
