"""A handbook gives the same few letters a fresh meaning in each part. An @ marks where a slip is planted."""

import pytest

TEXTS = [
    # The function of each differential equation follows it in its display.
    r"""\[ f_n(x) := x^n \] \[ x y'(x) = n y(x), \quad y(x) = f_n(x). \]
    \[ x y'(x) = 2n y(x) @, \quad y(x) = f_n(x)^2. \]""",
    # So does each normalised polynomial.
    r"""\[ f_n(x) := x^n \] \[ g_n(x) := 2x^n \] Now \[ 2 p_0(x) = 1, \] where \[ f_n(x) = 2 p_n(x). \]
    Next \[ 3 p_0(x) = 2 @, \] where \[ g_n(x) = 3 p_n(x). \]""",
    # Two parameters that are set equal abbreviate nothing.
    r"""\subsection{One} Take sums with $a = b = 0$. \subsection{Two} \[ (a+1)^2 = a^2 + 2a + 1 @ \]""",
    # Two forms of a letter are given by each other, and one of them by a formula too.
    r"""\[ P_n(x; a, b) := P_n(x/b; a) = (ax/b)^n \] Put \[ P_n(x; a) := P_n(x; a, 1). \]
    Then \[ P_n(x; x) = x^{2n} @ \]""",
    # A multiple of the letter is a series, and a later formula ties it to another letter.
    r"""\section{A} \[ g_n(x) = 1 \] \section{B} \[ \frac{W_n(x; a)}{a} = {}_1F_0(-n; -; x) \]
    Then \[ W_1(x; a) = a - ax @ \] and \[ g_0(x) = a \] where \[ W_n(x; a) = (-1)^n g_n(x). \]""",
    # Formulas for the even and the odd degrees may come before the definition.
    r"""We have \[ h_{2n}(x) = x^{2n} @ \] and \[ h_{2n+1}(x) = x^{2n+1}. \] Now \[ h_n(x) = x^n. \]""",
]


@pytest.mark.parametrize("text", TEXTS)
def test_each_equation_gets_its_own_letters(referee, text):
    assert set(referee(text.replace("@", ""))["kinds"]) == {"proved"}
    assert referee(text.replace("@", "+ 1"))["status"] != 0
