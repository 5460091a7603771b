"""Alignment marks stay inside an environment that can take them."""

import re

import pytest
from sympy import Eq, Mod, Piecewise, prod

from symcradle.notation import Quantity
from symcradle.output.document import Equation
from symcradle.output.latex.equations import display
from symcradle.output.latex.printer import Printer
from symcradle.symbols import N, a, c, j, n


def outside_environments(tex):
    innermost = r"\\begin\{(\w+)\}(?:(?!\\begin).)*?\\end\{\1\}"
    while tex != (tex := re.sub(innermost, "", tex, flags=re.DOTALL)):
        pass
    return tex


@pytest.mark.parametrize("condition", [(), (N, " odd")])
def test_nested_cases_on_one_row_have_no_stray_mark(condition):
    inner = Piecewise((prod(n + a + c + k for k in range(1, 7)), n < j), (c, True))
    choice = Piecewise((a * inner, Eq(Mod(N, 2), 1)), (c, True))
    for left in (Quantity("m", n), None):
        for width in (230, 300, 470):
            shown = display(Equation(left, choice, condition), Printer(), width)
            assert "&" not in outside_environments(shown.formula())
            assert condition or len(shown.rows) == 1
