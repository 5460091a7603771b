"""A matrix, as people hold it."""

import json

import pytest
from sympy import Rational as R
from sympy import Symbol, pi

import symcradle as sc
from symcradle.output.render import render

MARKET = "%%MatrixMarket matrix "
ROWS = r"1 & -2 & 0 \\ -2 & 5 & \frac{1}{2} \\ 0 & \frac12 & 3"


@pytest.mark.parametrize(
    "text",
    [
        "1 -2 0\n-2 5 1/2\n0 1/2 3\n",
        "My small matrix\n\n1,-2,0,\n-2,5,0.5,\n\n0,0.5,3,\nMeasured on Monday.\n",
        "1;-2;\n-2;5;0,5\n;0,5;3\n",
        "1\t-2\t\n-2\t5\t0.5\n\t0.5\t3\n".encode("utf-16"),
        "1 -2 0\n-2 5 0,5\n0 0,5 3\n",
        "| 1 | -2 | 0 |\n|---|---|---|\n| -2 | 5 | 1/2 |\n| 0 | 1/2 | 3 |\n",
        "# savetxt\n1e+00 -2e+00 0e+00\n-2.000e+00 5.000e+00 5.000e-01\n0.000e+00 5.000e-01 3.000e+00",
        ",0,1,2\n0,1,-2,0\n1,-2,5,0.5\n2,0,0.5,3\n",
        "0,1,2\n1,-2,0\n-2,5,0.5\n0,0.5,3\n",
        '"","V1","V2","V3"\n"1",1,-2,0\n"2",-2,5,0.5\n"3",0,0.5,3\n',
        "     0    1    2\n0  1.0 -2.0  0.0\n1 -2.0  5.0  0.5\n2  0.0  0.5  3.0\n",
        "1 4 0\n1 5 1\n0 1/4 3\n",
        "[[ 1.  -2.   0. ]\n [-2.   5.   0.5]\n [ 0.   0.5  3. ]]",
        "array([[ 1. , -2. ,  0. ],\n  [-2. ,  5. ,\n 0.5],\n  [ 0. ,  0.5,  3. ]], dtype=float32)",
        'H = Matrix([[1, -sqrt(4), 0], [-2, 5, "1/2"], [0, 1/2, 3]])',
        "{{1, -Sqrt[4], 0}, {-2, 5, 1/2}, {0, 1/2, 3}}",
        "A = [1 -2 0; -2 5 1/2; 0 1/2 3];",
        "A =\n\n   1  -2   0\n  -2   5 0.5\n   0 0.5   3\n",
        "[1 -2 0]\n[-2 5 1/2]\n[0 1/2 3]\n",
        rf"\begin{{pmatrix}} {ROWS} \end{{pmatrix}}",
        rf"We take \[ H = \left(\begin{{array}}{{c|cc}} {ROWS} \\ \end{{array}}\right). \] It is real.",
        "\\begin{equation}\\label{h}\nH = -\\frac{1}{2} % half\n\\begin{bmatrix}\n-2 & 4 \\\\[2pt]\n"
        "4 & -10 & -\\sqrt{1} \\\\\n & -1 & -6\n\\end{bmatrix}\\,,\n\\end{equation}",
        MARKET + "coordinate real symmetric\n% note\n3 3 5\n1 1 1\n2 1 -2\n2 2 5\n3 2 5e-1\n3 3 3\n",
        MARKET + "array real general\n3 3\n1\n-2\n0\n-2\n5\n.5\n0\n.5\n3\n",
        MARKET + "array real symmetric\n3 3\n1\n-2\n0\n5\n.5\n3\n",
        MARKET + "array complex hermitian\n3 3\n1 0\n-2 -0\n0 0\n5 0.0\n.5 0.00e+00\n3 0\n",
        MARKET + "coordinate real hermitian\n3 3 5\n1 1 1\n2 1 -2\n2 2 5\n3 2 5e-1\n3 3 3\n",
        "d,e\n1,-2\n5,1/2\n3,\n",
        "n  B_n  J_n\n0  1    0\n1  5    2\n2  3    0.5\n",
        "Diagonal;Off-diagonal\n1;2\n5;0,5\n3;0\n",
        "j,b,u\n0,1,0\n1,5,4\n2,3,1/4\n",
        '{"B": [1, 5, 3], "J": [2, "1/2"]}',
    ],
)
def test_one_matrix_in_many_spellings(saved, text):
    matrix = sc.analyze(saved(text))
    assert (matrix.b, matrix.u) == ((1, 5, 3), (0, 4, R(1, 4)))


@pytest.mark.parametrize(
    "text",
    [
        "b J 0\nJ b J\n0 J b\n",
        "b,J,0\nJ,b,J\n0,J,b\n",
        r"$J \begin{pmatrix} b/J & 1 \\ 1 & b/J & 1 \\ & 1 & b/J \end{pmatrix}$",
    ],
)
def test_a_row_of_symbols_is_no_header(saved, text):
    matrix = sc.analyze(saved(text))
    assert (matrix.b, matrix.u[1:]) == ((Symbol("b"),) * 3, (Symbol("J") ** 2,) * 2)


@pytest.mark.parametrize(
    ("factor", "value"), [(r"\omega J", "J*omega"), ("(1 + x)", "x + 1"), ("A title\n" + r"2 \cdot", "2")]
)
def test_a_factor_is_never_lost(saved, factor, value):
    assert str(sc.analyze(saved(factor + "\n" + rf"\begin{{pmatrix}} {ROWS} \end{{pmatrix}}")).b[0]) == value


def test_unsigned_integers(saved):
    assert sc.analyze(saved(MARKET + "array unsigned-integer symmetric\n2 2\n1\n2\n3\n")).u == (0, 4)


def test_a_skew_matrix_has_negative_u(saved):
    assert sc.analyze(saved(MARKET + "array integer skew-symmetric\n3 3\n2\n0\n-3\n")).u == (0, -4, -9)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2 0\n2 1 2\n7 2 1\n", "line 3: row 3, column 1 = 7 must be 0 in a tridiagonal matrix"),
        ("1 2 x\n2 1 2\nx 2 1\n", "row 1, column 3 = x must be 0"),
        ("1 2 0\n2 1\n0 2 1\n", "line 2: the matrix has 3 rows, and 2 entries in a row"),
        ("A title\n1 2 0\n2 1 2\n", "must be square"),
        ("1,2,0\n2,,2\n0,2,1\n", "row 2, column 2 is empty"),
        ("mass,length\n1,2\n2,1\n", "expected a table"),
        ("alpha,squares\n1,2\n2,1\n", "expected a table"),
        ("mass,spring\n1,1\n1,1\n", "2 springs do not fit"),
        ("b,u\n1,2\n2,1\n", "do not fit"),
        (r"\begin{pmatrix} 1 & NaN \\ 2 & 1 \end{pmatrix}", "row 1, column 2 is empty"),
        ("0 -i\ni 0\n", "imaginary unit"),
        ("[[1, 2], [2, 1]] / 2", "/ 2 stands beside the rows"),
        ("[[1, 2], 3 * [2, 1]]", "stands beside the rows"),
        ("2 * [[1, 2], [2, 1]]", "expected a table"),
        ("1.0e+03 *\n1 2\n2 1\n", "expected a table"),
        ("[[1 2 ... 0]\n ...\n [0 0 ... 1]]", "stands beside|dots"),
        (r"\begin{pmatrix} 1 & 2 \\ 2 & \ddots \end{pmatrix}", "dots stand for entries"),
        (rf"1 + 2\begin{{pmatrix}} {ROWS} \end{{pmatrix}}", "is a sum"),
        (rf"\begin{{pmatrix}} {ROWS} \end{{pmatrix}}^{{-1}}", "follows the matrix"),
        (rf"Hamiltonian \begin{{pmatrix}} {ROWS} \end{{pmatrix}}", "title or a factor"),
        (rf"\begin{{pmatrix}} {ROWS} \end{{pmatrix}}" * 2, "second matrix"),
        (rf"\begin{{pmatrix}} {ROWS}", "has no .end"),
        (MARKET + "coordinate complex hermitian\n2 2 1\n2 1 1 1e-9\n", "imaginary part 0"),
        (MARKET + "coordinate quaternion general\n2 2 0\n", "real, integer or complex"),
        (MARKET + "coordinate real general\n2 2 2\n1 1 1\n", "calls for 2 entries"),
        (MARKET + "coordinate real general\n2 2 1\n0 1 1\n", "from 1 to 2"),
        (MARKET + "coordinate real symmetric\n2 2 2\n1 2 1\n2 1 3\n", "a second time"),
        (MARKET + "coordinate real general\n999999999 999999999 0\n", "past the limit"),
        ("d,e\n1,1\n2,2\n3,3\n", "3 values beside the diagonal do not fit 3"),
        ("d,e\n1,0\n2,2\n3,0\n", "may be padding"),
        ("j,b\n0,1\n1,5\n2,3\n", "an index or the couplings"),
    ],
)
def test_what_has_no_sure_reading_is_refused(saved, text, message):
    with pytest.raises(sc.InputError, match=message):
        sc.analyze(saved(text))


def test_a_rounded_coupling_draws_a_note(saved, caplog):
    rows = "0 {0} 0 0\n{0} 0 2 0\n0 2 0 {0}\n0 0 {0} 0\n"
    assert sc.analyze(saved(rows.format("sqrt(3)"))).state_transfer_time == pi / 2 and not caplog.text
    assert sc.analyze(saved(rows.format("1.73205081"))).state_transfer_time is None
    assert "1.73205081 is read as typed" in caplog.text


def test_a_matrix_is_shown_as_a_matrix_first(run, saved):
    path = saved("b,u\n7/6,\n7/6,35/36\n7/6,1/9\n7/6,35/36\n")
    title, _, header, *_ = (out := run("analyze", path).out).splitlines()
    assert title.startswith("A Jacobi matrix") and header.split()[:4] == ["i", "b", "u", "eigenvalue"]
    assert out.index("perfect state transfer at t = 3*pi") < out.index("springs: no perfect transfer")
    body = json.loads(run("analyze", path, "--format", "json").out)
    assert (body["state_transfer_time"], body["transfer_time"], body["masses"][1]) == ("3*pi", None, "7/5")


@pytest.mark.parametrize("format", ["json", "csv", "table"])
@pytest.mark.parametrize("u", [[4, 6, 6], [3, 4, 3], [0, 1, 0], [-1, 2, -3], ["p", 1, "p"]])
def test_what_is_written_of_a_matrix_reads_back(saved, format, u):
    matrix = sc.Chain.from_matrix(b=[3, 3, 3, 3], u=u)
    assert sc.analyze(saved(render(matrix, format, analysis=True))) == matrix


def test_complex_eigenvalues_design_nothing(run, saved):
    outcome = run("design", "--file", saved(render(sc.Chain.from_matrix(b=[0, 0], u=[-1]), "csv")))
    assert outcome.status == 2 and "u_1 = -1 is not positive" in outcome.err


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("c,d,e\n,1,2\n7,5,\n", "line 3: c = 7"),
        ("d,e,c\n0,1,0\n0,2,1\n0,,\n", "line 2: c = 0"),
        ("d,e,lower\n0,p,q\n0,,\n", "line 2: lower = q"),
        ('{"c": [7], "d": [1, 5], "e": [2]}', "c = 7"),
        ("b,d,e\n,1,2\n7,5,\n", "line 3: b = 7"),
    ],
)
def test_a_third_band_is_refused(saved, text, place):
    with pytest.raises(sc.InputError, match=f"{place} would not be used"):
        sc.analyze(saved(text))
