"""What SymPy cancels or rewrites must still have a value."""

import pytest

import symcradle as sc


@pytest.mark.parametrize(
    "text",
    [
        "0*binomial(n, n/2) = 0",
        "0*binomial(n, binomial(n, 50)/2) = 0",
        "0*binomial(n, 2^N/6) = 0",
        "sum(0*binomial(n, k/2), k, 0, n) = 0",
        "binomial(N/2, N/2) = 1",
        "binomial(-1, N/2)^2 = (-1)^N",
        "rf(-3, n + 1/2) = 0",
        "rf(1, n/2) = (n/2)!",
        "0*sum(k, k, 0, n/2) = 0",
        "0*prod(k, k, 1, n/2) = 0",
        "prod(0, k, 0, n/2) = 0",
        r"{}_2F_1(0, a; c; 1)_{k \le N/2} = 1",
    ],
)
def test_a_count_that_cancels_must_be_an_integer(text):
    with pytest.raises(sc.InputError, match="must be an integer"):
        sc.check(text)


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("0*binomial(N, N/2) = 0, N even", "proved"),
        ("binomial(-3, m) = (-1)^m*binomial(m + 2, 2)", "proved"),
        ("rf(1, m) = m!", "proved"),
        ("binomial(50 - n, 1/2) - binomial(50 - n, 1/2) = 0", "refuted"),
        (r"{}_2F_1(0, a; c; 1)_{k \le n} = 1", "proved"),
        (r"{}_2F_1(0, a; -50; 1)_{k \le n} = 1", "refuted"),
    ],
)
def test_a_part_that_cancels_is_judged_where_it_stands(text, verdict):
    assert sc.check(text).verdict == verdict
