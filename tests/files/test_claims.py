import json

import pytest

import symcradle as sc
from symcradle.output.render import render
from symcradle.values import exact

CHAINS = [
    lambda: sc.cradle(5, c="1/4"),
    lambda: sc.cradle(6, a="1/3", c="5/7", alpha="1/5", m0=700),
    lambda: sc.Chain([1, 2, 3, 4], [1, 1, 1]),
    lambda: sc.design(eigenvalues=[-3, "-1/3", 1, 3]),
]


def stated(path):
    return sc.verify(path, "stated_values")


@pytest.mark.parametrize("digits", [None, 2, 4, 15, 40])
@pytest.mark.parametrize("make", CHAINS)
def test_what_we_write_holds(saved, make, digits):
    for format in ("json", "csv"):
        assert stated(saved(render(make(), format, digits=digits, show=["all"], modes=True)))


def test_a_symbolic_file_holds(saved):
    assert stated(saved(render(sc.cradle(3, a="a"), "json")))


@pytest.mark.parametrize("digits", [None, 8])
@pytest.mark.parametrize("key", ["b", "u", "eigenvalues", "frequencies", "weights", "transfer_time"])
def test_a_changed_value_is_refuted(saved, key, digits):
    body = json.loads(render(CHAINS[0](), "json", digits=digits))
    place, index = (body[key], 2) if isinstance(body[key], list) else (body, key)
    place[index] = f"{float(exact(place[index], key)) * 1.001:.8g}"
    place[index] += "000" * (not digits)
    assert stated(saved(json.dumps(body))).verdict == "refuted"


@pytest.mark.parametrize(
    ("frequency", "status"),
    [("sqrt(2)", 0), ("1.4", 0), ("1.414", 0), ("1.415", 1), ("1.410", 1), ("1", 1), ("3", 1), ("7/5", 1)],
)
def test_a_decimal_is_judged_to_its_digits(run, saved, frequency, status):
    outcome = run("verify", "--file", saved(f"mass,spring,frequency\n1,0,0\n1,1,{frequency}\n,0,"))
    assert outcome.status == status and (not status or "line 3: frequency" in outcome.out)


@pytest.mark.parametrize("digits", [None, 6])
def test_a_changed_mode_is_refuted(saved, digits):
    body = json.loads(render(CHAINS[0](), "json", digits=digits, modes=True))
    body["eigenvectors"][2].reverse(), body["eigenvectors"][3].reverse()
    assert "U_0[3]" in stated(saved(json.dumps(body))).results[0].detail


def test_claims_have_units(saved):
    text = "mass (g),spring (kN/m),frequency (Hz)\n250,0,0\n250,2,{}\n,0,"
    assert stated(saved(text.format("20.13"))) and not stated(saved(text.format("126.5")))


@pytest.mark.parametrize("change", [{"perfect_transfer": False}, {"ends": "fixed-free"}, {"N": 4}])
def test_a_stated_fact_is_a_claim(saved, change):
    assert not stated(saved(json.dumps(json.loads(render(CHAINS[0](), "json")) | change)))
