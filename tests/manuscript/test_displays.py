"""Finding the equations of a display."""

import pytest

from symcradle.manuscript import equations_in


def texts(body, environment="align*"):
    return [each.text for each in equations_in(rf"\begin{{{environment}}}{body}\end{{{environment}}}")]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (r"G_0=2,\qquad G_1=1,\qquad G_{n+1}=G_n+G_{n-1}", ["G_0=2", "G_1=1", "G_{n+1}=G_n+G_{n-1}"]),
        (r"P(y)=1,\qquad y:=q^x", ["P(y)=1", "y:=q^x"]),
        (r"f(x)\equiv 1, g(x)\coloneqq 2; 3=:h", [r"f(x)\equiv 1", r"g(x)\coloneqq 2", "3=:h"]),
        (r"u_n=1\quad\text{and}\quad c=2", ["u_n=1", "c=2"]),
        (r"u_n=1,\quad S=\sum_k u_k", ["u_n=1", r"S=\sum_k u_k"]),
        (r"x_1=1\ \ \ \ x_2=2", ["x_1=1", "x_2=2"]),
        (r"a &= b \quad (n>0) \\ &= c", [r"a = b \quad (n>0)", r"b = c\quad (n>0)"]),
        (r"x &= 1 & y &= 2", ["x = 1", "y = 2"]),
        (
            r"\langle a,b\rangle=1,\quad\langle c,d\rangle=2",
            [r"\langle a,b\rangle=1", r"\langle c,d\rangle=2"],
        ),
        (r"\left\{\begin{array}{l} A=1\\[3mm] C=2 \end{array}\right.", ["A=1", "C=2"]),
        (r"\left\{\begin{array}{rcl} A&=&1\\ &&+2\\ C&=&2\\ \end{array}\right.", ["A = 1 +2", "C = 2"]),
        (r"\begin{cases} x+y=1\\ x-y=2 \end{cases}\quad(y>0)", [r"x+y=1 \quad (y>0)", r"x-y=2 \quad (y>0)"]),
        (r"\begin{aligned}[t]a&=1\end{aligned}\qquad\begin{gathered}b=2\end{gathered}", ["a =1", "b=2"]),
        (r"\begin{split} a &= b \\ &\quad - c = d \end{split}.", ["a = b - c = d"]),
        (r"\lefteqn{a+b} \\ &&= c \\ && \times d", [r"a+b = c \times d"]),
        (r"a &=& b, \\ & &-c \\ & &{}= d", ["a = b,", "-c = d"]),
        (r"&a \\ &= b \\ &c \\ &= d", ["a = b", "c = d"]),
        (r"a &= b \\ -c &= d", ["a = b", "-c = d"]),
        (r"a &= (b \\ &c) + \\ &d", ["a = (b &c) + d"]),
        (r"a &= b \\ &\vdots \\ &= c \\", ["a = b = c"]),
        (r"&m_i = 1, \\ &\qquad i = 0, \dots, N", [r"m_i = 1, \quad i = 0, \dots, N"]),
        (r"a_n=1,\ b_n=2,\quad m,n=0,\dots,N", [r"a_n=1,\quad m,n=0,\dots,N", r"b_n=2,\quad m,n=0,\dots,N"]),
        (
            r"a_n=1 \text{ if } n=0,\quad a_n=2 \text{ if } n>0",
            [r"a_n=1 \text{ if } n=0", r"a_n=2 \text{ if } n>0"],
        ),
    ],
)
def test_rows_are_joined_and_split(body, expected):
    assert texts(body) == expected


@pytest.mark.parametrize(
    "text",
    [
        r"m_i = 1, \quad c = 1/2",
        r"m_i = 1, \quad \text{if } c = 1/2",
        r"m_i = 1, \quad n=0,1,\ldots,N, \quad N \text{ odd}",
        r"m_i = 1 \quad (n \ge 1)",
        r"m_i = 1 \qquad \text{for } a+b=1, \quad c+d=2",
        r"m_i = 1, \quad \text{where} \quad c+d=a+b-n+1",
        r"a+1=0\quad\textrm{or}\quad b+1=0",
        r"f = \begin{cases} 1 & n=0 \\ 2 & n=1 \end{cases}",
        r"f = \{\begin{array}{ll} 1 & n=0 \\ 2 & n=1 \end{array}",
        r"\begin{array}{cc} 1 & 2 \\ 3 & 4 \end{array}",
        r"{}_2F_1(a,b;c;1) = \sum_{\substack{j=0 \\ k=1}} 1",
    ],
)
def test_one_equation_is_left_whole(text):
    assert texts(text) == [text]


def test_the_lines_of_a_multline_are_one_formula():
    assert texts(r"a = b \\ -c = d", "multline") == ["a = b -c = d"]


def test_each_numbered_step_starts_from_the_side_before_it():
    body = r"""a &= b && \text{by parts} \\ &= c \nonumber \\ &\quad + 1 \label{two} \\
        &\le d \notag \\ &\overset{!}{=} e, \quad n \ge 1"""
    found = equations_in(rf"\begin{{align}}{body}\end{{align}}")
    assert [(e.number, e.label, e.line, e.continues, e.text) for e in found] == [
        ("1", None, 1, False, r"a = b , \quad n \ge 1"),
        ("2", "two", 1, True, r"b = c + 1 , \quad n \ge 1"),
        ("3", None, 2, True, r"c + 1 \le d \overset{!}{=} e, \quad n \ge 1"),
    ]


def test_a_left_side_on_its_own_row_is_not_joined_to_a_numbered_equation():
    assert texts(r"a &=& b \\ && c \nonumber \\ &&= d", "eqnarray") == ["a = b", "c = d"]


def test_a_display_left_open_does_not_swallow_the_next():
    found = equations_in(r"\begin{equation} a = b \begin{equation} c = d \end{equation}")
    assert [(e.number, e.text) for e in found] == [("1", "a = b"), ("2", "c = d")]
