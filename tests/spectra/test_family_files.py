"""Family files, the claims in them, and the commands that take ``--family``."""

import json
import pickle

import pytest
from hypothesis import given, settings
from sympy import Rational, fibonacci, sqrt

import symcradle as sc
from symcradle.families.family_file import bundled_names, read_family, stated_family
from symcradle.spectra.solving import solved
from symcradle.strategies import q_cradles

KRAWTCHOUK = "format: 1\nassume: 0 < p < 1\nb_n = p*(N - n) + (1 - p)*n\nu_n = p*(1 - p)*n*(N + 1 - n)\n"


@pytest.fixture
def saved(tmp_path):
    def saved(text, encoding="utf-8"):
        (path := tmp_path / "family.txt").write_bytes(text.encode(encoding))
        return path

    return saved


@pytest.mark.parametrize("name", bundled_names())
def test_each_bundled_family_is_proved(name):
    """For even N, whose second lattice is the harder one."""
    assert solved(stated_family(name).with_parity("even"), ()).verdict == "proved"


def test_what_is_written_reads_back_as_proved(tmp_path):
    path = tmp_path / "mine.txt"
    first = sc.family("krawtchouk", values={"p": "1/3"}, out=path)
    again = sc.family(path)
    assert {each.name: each.verdict for each in again.claims} == dict.fromkeys(
        ("eigenvalue", "mass and spring", "weight", "polynomial"), "proved"
    )
    assert again.forms == first.forms == pickle.loads(pickle.dumps(first)).forms
    assert sc.formula("weight", family=path, values={"p": "1/2"}) != sc.formula("weight", family=path)


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("lambda_n = N - n", "proved"),
        ("w_n = binomial(N, n)*p^n*(1 - p)^(N - n)", "proved"),
        ("m_i = 3*binomial(N, i)*(p/(1 - p))^i\nK_i = 3*(1 - p)*i*binomial(N, i)*(p/(1 - p))^i", "proved"),
        ("lambda_n = n + 1", "refuted"),
        ("lambda_n = n + KroneckerDelta(N, 17)", "refuted"),
        ("lambda_n = n + KroneckerDelta(N, 5000)", "checked"),
        ("lambda_n = n, N odd\nlambda_n = 2n, N even", "refuted"),
        ("w_n = binomial(N, n)/2^N", "refuted"),
        ("m_i = binomial(N, i)\nK_i = i*binomial(N, i)", "refuted"),
        ("m_i = 3*binomial(N, i)*(p/(1 - p))^i", "undecided"),
        ("P_n(x) = (x - p*N)^n", "refuted"),
        ("A_n = p*(N + 1 - n)\nC_n = (1 - p)*n", "refuted"),
    ],
)
def test_claims_are_judged(claim, verdict):
    groups = {"w": ["w"], "m": ["m"], "A": ["A"]}.get(claim[0], [])
    result = solved(read_family(KRAWTCHOUK + claim, "text"), groups)
    assert (result.verdict, result.lattices[0].verdict) == (verdict, "proved")


def test_a_false_claim_reaches_no_other_command(saved, run):
    path = saved(KRAWTCHOUK + "lambda_n = n + 1")
    assert sc.cradle(3, family=path, values={"p": "1/3"}).eigenvalues == (0, 1, 2, 3)
    status, _, err = run("check", "lambda_n = n + 1", "--family", path)
    assert status == 2 and "lambda is refuted" in err
    assert run("family", path, "--out", out := path.with_name("out.txt")).status == 1 and not out.exists()


def test_a_form_that_is_only_checked_is_no_letter(saved):
    path = saved("b_n = KroneckerDelta(N, 10^6)\nu_n = n*(N + 1 - n)")
    with pytest.raises(sc.InputError, match="no proved formula"):
        sc.check("lambda_n = 2n - N", family=path)
    with pytest.raises(sc.InputError, match="only checked"):
        sc.formula("eigenvalue", family=path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_people_save_it(saved, encoding):
    text = (
        "Chaîne de Krawtchouk\n\n  FORMAT : 1\t\nAssume: 0 < p < 1  % why\n\nb_n = p*(N - n) +\n (1 - p)*n\n"
    )
    path = saved((text + "u_n = p*(1 - p)*n*(N\n + 1 - n)").replace("\n", "\r\n"), encoding)
    assert sc.cradle(3, family=path) == sc.cradle(3, family="Krawtchouk")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "needs b_n and u_n"),
        (KRAWTCHOUK.replace("format: 1", "format: 2"), "line 1: the format is '2'"),
        (KRAWTCHOUK + "b_n = 1", "defined twice"),
        (KRAWTCHOUK + "colour: red", "line 5"),
        (KRAWTCHOUK + "default: z = 1", "z is not a parameter"),
        (KRAWTCHOUK + "lambda_n = n + z", "z, which is not a parameter"),
        ("b_n = 0, N odd\nu_n = 1", "also for even N"),
    ],
)
def test_bad_files(saved, text, message):
    with pytest.raises(sc.InputError, match=message):
        sc.cradle(3, family=saved(text))


def test_out_replaces_no_other_file(saved):
    with pytest.raises(sc.InputError, match="no family file"):
        sc.family("krawtchouk", out=(path := saved("my notes")))
    assert path.read_text() == "my notes"


def test_check_and_derive_in_a_family():
    assert sc.check("sum(w_n*lambda_n, n, 0, N) = p*N", family="krawtchouk").verdict == "proved"
    assert sc.check("m_i = m_{N-i}", family="krawtchouk").verdict == "refuted"
    assert sc.check("m_i = m_{N-i}", family="krawtchouk", values={"p": "1/2"}).verdict == "proved"
    assert str(sc.derive("b_n - A_n - C_n", family="dual-hahn").expression) == "0"


def test_the_commands_take_a_family(run, tmp_path):
    options = ("--family", "para-krawtchouk", "--set", "gamma=1/3")
    body = json.loads(run("chain", 3, *options, "--format", "json").out)
    assert (body["eigenvalues"], body["state_transfer_time"]) == (["0", "1/3", "2", "7/3"], "3*pi")
    assert run("verify", 4, *options).status == run("evolve", 2, *options, "--time", 1).status == 0
    assert "2*s + 1/3" in run("formula", "eigenvalue", *options).out
    assert run("chain", 3, "--set", "c=1/4").out == run("chain", 3, "--c", "1/4").out
    assert run("chain", 3, "--set", "c=1/4", "--c", "1/4").status == 2


def test_a_chain_keeps_to_the_range_of_its_family():
    chain = sc.cradle(3, family="krawtchouk")
    assert pickle.loads(pickle.dumps(chain)).subs(p="1/2").masses == (1, 3, 3, 1)
    with pytest.raises(sc.InputError, match="outside p < 1"):
        chain.subs(p=2)


@settings(max_examples=8)
@given(q_cradles(max_N=6))
def test_q_para_racah_is_the_chain_of_its_spectrum(chain):
    assert sc.design(eigenvalues=chain.eigenvalues, alpha=sum(chain.weights[1::2])) == chain


def test_the_fibonacci_cradle():
    values = {"a": 1, "q": 161 - 72 * sqrt(5), "c": Rational(7, 2) - 3 * sqrt(5) / 2}
    chain = sc.cradle(5, family="q-para-racah", values=values)
    assert [x / sqrt(5) for x in chain.frequencies] == [
        fibonacci(6 * s + k) for s in range(3) for k in (0, 2)
    ]
    assert chain.transfer.perfect


def test_a_claim_for_one_value_of_q_is_judged_at_that_value():
    text = "default: q = 1/2\nb_n = 0\nu_n = (1 - q^n)*(q^(n-N-1) - 1)\nlambda_n = 2^n - 2^(N-n), q = 1/2"
    result = solved(read_family(text, "text"), ())
    assert (result.verdict, result.lattices[0].verdict) == ("refuted", "proved")


def test_a_claim_that_was_proved_under_a_sign_keeps_it(saved):
    path = saved("b_n = 0\nu_n = a*n*(N + 1 - n)\nlambda_n = sqrt(sqrt(a^2))*(2n - N)")
    with pytest.raises(sc.InputError, match="proved only where a > 0"):
        sc.check("lambda_0^2 = -a*N^2", assume="a < 0", family=path)


def test_a_chain_has_the_masses_of_its_file_if_they_are_right(saved):
    text = "b_n = 2\nu_n = 1\nm_i = (i + 1)^2\nK_i = i*(i + 1)"
    assert sc.cradle(2, family=saved(text)).masses == (1, 4, 9)
    assert sc.cradle(2, family=saved(text + "*2")).masses == (1, 1, 1)
