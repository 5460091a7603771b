import sys

import pytest

import symcradle as sc
from symcradle.reasoning.checking.timebox import within_limits


def test_the_last_thing_found_comes_back():
    assert within_limits(map, abs, [-1, -2]) == (2, None)


def test_an_error_of_the_search_is_raised_here():
    with pytest.raises(ValueError, match="invalid literal"):
        within_limits(map, int, ["x"])


def test_a_single_long_call_is_stopped_and_what_was_found_before_it_stands():
    with sc.limits(seconds=1):
        found, stopped = within_limits(map, pow, [2, 3], [2, 10**9])
    assert found == 4 and "--limit seconds=" in stopped


@pytest.mark.skipif(sys.platform != "linux", reason="other systems may not bound the address space")
def test_memory_is_bounded():
    with sc.limits(result_mb=1):
        found, stopped = within_limits(map, bytes, [1, 1500 * 2**20])
    assert found == b"\0" and "--limit result_mb=" in stopped
