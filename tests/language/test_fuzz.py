"""Any text is read or refused, and printed expressions come back with their values."""

from contextlib import suppress

import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sympy import Abs, Eq, Integer, Min, Piecewise, Product, Rational, S, Sum, binomial, factorial, sqrt

import symcradle as sc
from symcradle.errors import InputError
from symcradle.language.values import read_value
from symcradle.language.vocabulary import CALLS, KEYWORDS, MARKS
from symcradle.manuscript import equations_in
from symcradle.notation import Quantity
from symcradle.numbers.special import Pochhammer
from symcradle.numbers.text import plain
from symcradle.symbols import N, a, alpha, c, i, k, omega
from tests import trees

MANY = settings(max_examples=max(settings().max_examples * 5, 300))
PIECES = [*MARKS, *KEYWORDS, *(f"{name}(" for name in CALLS), *"0129acijmNpPx~ ²₁ω"]
PIECES += [r"\tilde", r"\text{", r"\left", r"\delta", "{}_2F_1", "1e9", "\n", "%", "m_i", r"\tag{", "'"]
PIECES += [
    rf"\{side}{{{name}}}" for side in ("begin", "end") for name in ("cases", "matrix", "align", "split")
]
SEEDS = [
    r"\int _0 ^\infty e ^{ - x } \frac{ d ^n }{ d x ^n } H_n ' ( x ) |_{ x = 1 } d x = \lim _{ t \to 0^+ } t",
    r"\sum _{ \substack{ i + j = n \\ i \text{odd} } } ( 2 i ) !! [ ( 1 - t ) ^a ] _N , R = \sqrt{ t }",
    r"m_i = \frac{(c)_i}{i!} \sum_{k=0}^{n} \binom{n}{k} |a|^2 , \quad i = 0 , \dots , N",
    r"\begin{cases} \sin^2 ( x ) & \text{if } i \le j \\ u_1 \dots u_i & \text{otherwise} \end{cases}",
    r"{}_2F_1 ( \begin{matrix} -n , a \\ c \end{matrix} ; 1 ) _{ k \le n }",
    "Piecewise( ( Sum( 2 ** k , ( k , 0 , 3 ) ) , Eq( i , 0 ) | ( N > 2 ) ) , ( P_n ( x ) , True ) )",
    "rf( 0 , 2 ) / gamma( 1 ) ^ 2 - Mod( 9 , 2 ) * Min( a , 0 ) ! + binomial( 1 , 2 )",
]


@st.composite
def damaged(draw):
    words = draw(st.sampled_from(SEEDS)).split()
    for _ in range(draw(st.integers(1, 3))):
        place = draw(st.integers(0, len(words)))
        words[place : place + draw(st.integers(0, 2))] = draw(
            st.lists(st.sampled_from(PIECES + words), max_size=2)
        )
    return " ".join(words)


@MANY
@given(st.text(max_size=20) | st.lists(st.sampled_from(PIECES), max_size=10).map("".join) | damaged())
def test_only_a_one_line_input_error_escapes(text):
    for read in (
        lambda text: trees.equation(text).shown,
        lambda text: trees.expression(text).shown,
        lambda text: trees.equation("x = 1", let=text),
        lambda text: trees.equation("x = 1", assume=text),
        lambda text: read_value(text, "c"),
    ):
        try:
            read(text)
        except InputError as error:
            assert len(str(error).splitlines()) == 1 and len(str(error)) < 400
    for wrapped in (text, rf"\begin{{align}}{text}\end{{align}}"):
        assert all(display.line >= 1 for display in equations_in(wrapped))


POINT = {a: Rational(2, 7), c: Rational(3, 5), alpha: Rational(4, 11), omega: Rational(17, 13)}
POINT |= {N: Integer(5), i: Integer(2), k: Integer(3), Quantity("m", i): Rational(19, 3)}
COUNTS = st.sampled_from([i, N - i, k + 1, 2 * i])
LEAVES = st.sampled_from(list(POINT)) | st.builds(Rational, st.integers(-30, 30), st.integers(1, 4))


def _larger(parts):
    return st.one_of(
        st.builds(lambda u, v: u + v, parts, parts),
        st.builds(lambda u, v: u - v, parts, parts),
        st.builds(lambda u, v: u * v, parts, parts),
        st.builds(lambda u, v: u / v if v != 0 else u, parts, parts),
        st.builds(lambda u, e: u**e if u != 0 else u, parts, COUNTS | st.sampled_from([-2, 2, 12, -i])),
        st.builds(lambda u: sqrt(Abs(u)), parts),
        st.builds(Pochhammer, parts, COUNTS),
        st.builds(lambda u, e: u * factorial(e) * binomial(N, e), parts, COUNTS),
        st.builds(lambda u, e: u * Min(e, N), parts, COUNTS),
        st.builds(lambda u: Sum(u, (k, 0, i)), parts),
        st.builds(lambda u: Product(u + k * Rational(1, 97), (k, 0, i)), parts),
        st.builds(lambda u, v: Piecewise((u, Eq(i, 0) | (i > N - 4)), (v, True)), parts, parts),
    )


def value_of(expression, point=POINT):
    if expression in point:
        return point[expression]
    if isinstance(expression, Sum | Product):
        *inner, (index, first, last) = expression.limits
        term = expression.func(expression.function, *inner) if inner else expression.function
        span = range(value_of(first, point), value_of(last, point) + 1)
        combine = sympy.Add if isinstance(expression, Sum) else sympy.Mul
        return combine(*(value_of(term, point | {index: S(step)}) for step in span))
    arguments = [value_of(argument, point) for argument in expression.args]
    return expression.func(*arguments) if arguments else expression


@settings(max_examples=max(settings().max_examples, 100))
@given(st.recursive(LEAVES, _larger, max_leaves=6))
def test_printed_expressions_read_back_with_their_value(expression):
    if k in expression.free_symbols:  # a free k after a sum over k would be refused
        expression = Sum(expression, (k, 1, 2))
    expected = value_of(expression)
    assume(expected.is_Rational)
    for text in (plain(expression), sc.latex(expression, columns=None), sc.latex(expression, columns=2)):
        assert value_of(trees.expression(text, family="para-racah").shown[0]) == expected
    with suppress(InputError):  # SymPy's own LaTeX has forms that are refused, but none may be misread
        text = sympy.latex(expression, symbol_names={omega: r"\tilde{\omega}"})
        assert value_of(trees.expression(text, family="para-racah").shown[0]) == expected
