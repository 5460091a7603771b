"""``family`` against spectra from the literature, and against the chains that ``design`` reconstructs."""

import json

import pytest
from sympy import Rational, Symbol, cos, factorial, pi, simplify, sqrt, sympify

import symcradle as sc
from symcradle.families.family_file import stated_family
from symcradle.families.stated import Stated
from symcradle.spectra.solving import solved
from symcradle.symbols import N, i, j, n, s, x

a, b, c, d, g, p, q = map(Symbol, "abcdgpq")
KAC = {"b": 0, "u": "n*(N+1-n)"}


def spectrum(*lines, groups=()):
    """Without the other forms, which take most of the time."""
    return solved(Stated(lines).with_values({}), groups)


def split(A, C, start=0):
    return f"A_n = {A}", f"C_n = {C}", f"b_n = A_n + C_n + {start}", "u_n = A_{n-1}*C_n"


def form(result, name, parity=None):
    (found,) = (each for each in result.forms if each.name == name and each.parity in (None, parity))
    return found


def along(expression, index, size, count, values):
    return tuple(expression.subs({N: size, j: size // 2, index: k}).doit().subs(values) for k in range(count))


def test_the_kac_matrix(run):
    status, out, _ = run("family", "--b", 0, "--u", KAC["u"], "--format", "json")
    body = json.loads(out)
    assert (status, body["verdict"]) == (0, "proved")
    lattice = {"parity": None, "eigenvalue": "-N + 2*s", "last": "N"}
    assert body["lattices"] == [lattice | {"verdict": "proved", "replayed": True, "assumes": []}]
    forms = {each["name"]: each["expression"] for each in body["forms"] if each["verdict"] == "proved"}
    assert (forms["state_transfer_time"], forms["weight"]) == ("pi/2", "binomial(N, n)/2**N")
    assert "mass" not in forms


def test_krawtchouk_is_persymmetric_at_one_half():
    result = sc.family(b="p*(N-n) + n*(1-p)", u="n*p*(1-p)*(N+1-n)")
    assert {each.verdict for each in result.forms} == {"proved"}
    assert (result.lattices[0].eigenvalue, str(form(result, "persymmetric").expression)) == (s, "Eq(p, 1/2)")
    assert "exactly when p = 1/2" in str(result)
    chain = sc.design(
        eigenvalues=range(5), weights=along(form(result, "weight").expression, n, 4, 5, {p: "1/3"})
    )
    assert chain.b == tuple(Rational(4 + k, 3) for k in range(5))
    last = along(form(result, "polynomial").expression, n, 4, 5, {p: Rational(1, 3)})[-1]
    assert (last - chain.matrix[:4, :4].charpoly(x).as_expr()).expand() == 0


KNOWN = {
    "hahn": (
        split("(n+a+b+1)*(n+a+1)*(N-n)/((2n+a+b+1)*(2n+a+b+2))", "n*(n+a+b+N+1)*(n+b)/((2n+a+b)*(2n+a+b+1))"),
        s,
    ),
    "discrete chebyshev": (("b_n = N/2", "u_n = n^2*((N+1)^2 - n^2)/(4*(4n^2 - 1))"), s),
    "racah": (
        split(
            "(N-n)*(n+b-N)*(n+b+d+1)*(n+g+1)/((2n+b-N)*(2n+b-N+1))",
            "n*(n+b-N-1-g)*(N+1+d-n)*(n+b)/((2n+b-N-1)*(2n+b-N))",
        ),
        s * (s + g + d + 1),
    ),
    "tilted spin": (("b_n = d*(n - N/2)", "u_n = n*(N+1-n)"), sqrt(d**2 + 4) * (s - N / 2)),
    "dual q-krawtchouk": (
        split("q^(n-N) - 1", "c*q^(-N)*(q^n - 1)", "1 + c*q^(-N)"),
        q**-s + c * q ** (s - N),
    ),
    "q-krawtchouk": (
        split(
            "(q^(n-N) - 1)*(1+p*q^n)/((1+p*q^(2n))*(1+p*q^(2n+1)))",
            "p*q^(2n-N-1)*(1+p*q^(n+N))*(1-q^n)/((1+p*q^(2n-1))*(1+p*q^(2n)))",
            1,
        ),
        q**-s,
    ),
    "a first row of its own": (
        split("Piecewise((N/2, Eq(n, 0)), ((N - n)/4, True))", "Piecewise((0, Eq(n, 0)), ((N + n)/4, True))"),
        s,
    ),
    "a factorial on the diagonal": (("b_n = N!", "u_n = n*(N+1-n)"), 2 * s - N + factorial(N)),
    "binomial masses": (("m_i = (-1)^i*rf(-N, i)/i!", "K_i = i*binomial(N, i)"), 2 * s),
}


@pytest.mark.parametrize("name", KNOWN)
def test_known_spectra_are_proved(name):
    lines, expected = KNOWN[name]
    (lattice,) = spectrum(*lines).lattices
    assert (lattice.verdict, lattice.last) == ("proved", N)
    assert simplify(lattice.eigenvalue - expected) == 0


@pytest.mark.parametrize(
    ("near", "far", "angle"),
    [
        (1, 1, (s + 1) / (N + 2)),
        (0, 0, s / (N + 1)),
        (1, 0, (2 * s + 1) / (2 * N + 3)),
        (0, 1, (2 * s + 1) / (2 * N + 3)),
    ],
)
def test_the_uniform_chain_with_each_kind_of_ends(near, far, angle):
    springs = f"K_i = Piecewise(({near}, Eq(i, 0)), ({far}, Eq(i, N + 1)), (1, True))"
    (lattice,) = spectrum("m_i = 1", springs).lattices
    assert (lattice.eigenvalue, lattice.verdict) == (2 - 2 * cos(pi * angle), "proved")


def test_the_matrix_of_the_paper_gives_both_lattices_and_its_walls():
    e = "e = 1 - Mod(N, 2)"
    A, C = "(N-n)*(n+a+c)*(n+a-c-j+e)/(2*(2n+e-N))", "n*(N-n+a+c)*(n-j-1+c-a)/(2*(2n-e-N))"
    result = spectrum(e, *split(A, C, "a^2"), groups=["m"])
    assert [(x.parity, x.eigenvalue, x.last, x.verdict) for x in result.lattices] == [
        ("odd", (s + a) ** 2, j, "proved"),
        ("odd", (s + c) ** 2, j, "proved"),
        ("even", (s + a) ** 2, j, "proved"),
        ("even", (s + c) ** 2, j - 1, "proved"),
    ]
    for size, parity in ((4, "even"), (5, "odd")):
        springs, values = form(result, "spring", parity), {a: Rational(1, 3), c: Rational(3, 4)}
        assert springs.verdict == "proved"
        assert (
            along(springs.expression, i, size, size + 2, values) == sc.cradle(size, a="1/3", c="3/4").springs
        )


def test_the_paper_from_its_spectrum_alone():
    result = sc.family(frequencies="s, s+c", parity="even", values={"c": "1/4"})
    chain = sc.cradle(6, c="1/4")
    for name, index, expected in (("b", n, chain.b), ("u", n, chain.u), ("mass", i, chain.masses)):
        found = form(result, name, "even")
        assert (found.verdict, along(found.expression, index, 6, 7, {})) == ("proved", expected)
    assert form(result, "transfer_time", "even").expression == chain.transfer_time == 4 * pi


def test_the_deformed_q_para_racah_chain_between_walls():
    stated = stated_family("q-para-racah").with_values({"alpha": "alpha"})
    result = solved(stated.with_parity("odd"), ["m"])
    values = {a: Rational(9, 10), c: Rational(2, 3), q: Rational(1, 2), Symbol("alpha"): Rational(1, 3)}
    points = [z + 1 / z - 2 for k in range(3) for z in (values[a] / 2**k, values[c] / 2**k)]
    chain = sc.design(eigenvalues=points, alpha="1/3")
    assert result.verdict == form(result, "mass", "odd").verdict == "proved"
    assert along(form(result, "mass", "odd").expression, i, 5, 6, values) == chain.masses
    assert along(form(result, "spring", "odd").expression, i, 5, 7, values) == chain.springs


def test_the_matrix_of_a_spectrum_with_a_number_for_q():
    ours = sc.cradle(4, family=sc.family(eigenvalues="3^n + 3^(-n)", parity="even"))
    chain = sc.design(eigenvalues=[3**k + Rational(1, 3**k) for k in range(5)])
    assert (ours.b, ours.u) == (chain.b, chain.u)


@pytest.mark.parametrize(
    ("diagonal", "products", "eigenvalue"),
    [("g*(N-n) + n*d", "n*g*d*(N+1-n)", s * (d + g)), ("2*n", "-n*(N+1-n)", N)],
)
def test_a_step_that_is_a_sum_or_zero(diagonal, products, eigenvalue):
    result = sc.family(b=diagonal, u=products)
    assert (result.verdict, result.lattices[0].eigenvalue) == ("proved", eigenvalue)


def test_no_closed_form(run):
    status, out, _ = run("family", "--b", 0, "--u", "n^2", "--format", "json")
    body = json.loads(out)
    assert (status, body["verdict"], body["lattices"], body["forms"]) == (3, "undecided", [], [])
    assert sympify(body["characteristic_polynomials"][2]["expression"]) == x**4 - 14 * x**2 + 9
    assert sc.family(frequencies="n^3").verdict == "undecided"


def test_a_splitting_that_does_not_close_is_no_spectrum():
    assert spectrum(*split("p*(N + 3 - n)", "(1 - p)*n")).lattices == ()


@pytest.mark.parametrize(
    ("diagonal", "size"),
    [
        ("KroneckerDelta(N, 41)*n", 41),
        ("binomial(N, 12)*KroneckerDelta(n, 0)", 12),
        ("Piecewise((0, n < 30), (1, True))", 30),
    ],
)
def test_a_pattern_that_breaks_late_is_withdrawn(diagonal, size):
    result = spectrum(f"b_n = {diagonal}", f"u_n = {KAC['u']}")
    assert (result.verdict, result.lattices) == ("undecided", ())
    assert f"not for N = {size}." in result.reasons[0]


def test_a_pattern_that_breaks_out_of_reach_is_only_checked():
    result = sc.family(b="KroneckerDelta(N, 10^6)*n", u=KAC["u"])
    assert {each.verdict for each in (*result.lattices, *result.forms)} == {"checked"}


def test_a_pattern_without_a_proof_is_checked():
    result = sc.family(b="KroneckerDelta(N, 10^6)", u="n*(N+1-n)*(1 + KroneckerDelta(n, 10^5))", parity="odd")
    assert (result.verdict, result.lattices[0].replayed) == ("checked", False)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--b", 0), "give just one of these"),
        (("--b", "i", "--u", 1), "its formula cannot have i"),
        (("--b", "1/(2n-N)", "--u", 1), "b_1 has no value at N = 2"),
        (("--b", "n/n", "--u", 1), "b_0 has no value at N = 1"),
        (("--b", "KroneckerDelta(p, 3)", "--u", 1), "only the index, N and j"),
        (("--frequencies", "0, 1, 4"), "use design"),
        (("krawtchouk", "--set", "p=2"), "p = 2 is outside p < 1"),
        (("krawtchouk", "--set", "z=2"), "z is not a parameter"),
        (("krawtchouk", "--set", "p=n"), "p cannot contain n"),
        (("krawtchouk", "--assume", "N > 2"), "cannot assume"),
        (("nobody",), "neither a file nor one of"),
    ],
)
def test_bad_input(run, arguments, message):
    status, out, err = run("family", *arguments)
    assert (status, out) == (2, "") and message in err
