import pytest
from sympy import Rational as R
from sympy import pi, sqrt

import symcradle as sc


@pytest.mark.parametrize(
    "head",
    [
        "mass (g),spring (kN/m)",
        "MASS [G],SPRING [KN/M]",
        "mass_g,spring_kN_per_m",
        "mass_g,spring_kN_m",
        "Mass in grams,Stiffness in N/mm",
        "m / g,K / N mm^-1",
        "mass (1e-3 kg),spring (10^3 kg·s⁻²)",
        "mass,spring\ng,kN/m",
        "mass (g),Spring (K N/M)\ng,",
        "mass,spring\n[g],[kNm-1]",
        r"$m_i$ (\mathrm{g}),springKN_m",
    ],
)
def test_units_are_converted_to_si(saved, caplog, head):
    chain = sc.analyze(saved(f"{head}\n250,0\n250,2\n,0"))
    assert (chain.masses[0], chain.frequencies) == (R(1, 4), (0, sqrt(16000)))
    assert "kg, N/m, rad/s and s" in caplog.text and "in SI units" in str(chain)


def test_pounds_and_inches_are_exact(saved):
    chain = sc.analyze(saved('{"masses (lb)": [1, 1], "springs (lbf/in)": [1]}'))
    assert (chain.masses[0], chain.b[0]) == (R("0.45359237"), R("9.80665") / R("0.0254"))


@pytest.mark.parametrize(
    ("heading", "factor"),
    [
        ("Frequency [kHz]", 2000 * pi),
        ("frequency_MHz", 2 * 10**6 * pi),
        ("frequency mHz", pi / 500),
        ("Frequencies in hz", 2 * pi),
        ("ω (rpm)", pi / 30),
        ("frequency (krad/s)", 1000),
        ("frequency (1/s)", 1),
        ("frequency (a.u.)", 1),
        ("eigenvalue (Hz^2)", 2 * pi),
    ],
)
def test_cycles_become_angular_frequencies(saved, heading, factor):
    assert sc.design(file=saved(f"{heading}\n0\n1")).frequencies == (0, factor)


def test_a_spin_chain_has_rates(saved):
    assert sc.analyze(saved("B (MHz),J (kHz)\n1,250\n1,")).state_transfer_time == R(1, 10**6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("mass (stone),spring\n1,1\n1,", "'stone', which is not a known unit"),
        ("mass,spring (N)\n1,1\n1,", "line 1: .* no unit of the column spring"),
        ("mass,spring\n[kg],[furlong]\n1,1\n1,", "not a known unit"),
        ("mass,spring\nkg,Hz\n1,1\n1,", "no unit of the column spring"),
        ("mass,spring,frequency (kg)\n1,1,0\n1,,1", "no unit of the column frequency"),
        ("MASS (MG),SPRING\n1,1\n1,", "milli or mega"),
        ("# all masses in grams\nmass,spring\n1,1\n1,", "line 1 speaks of the unit grams"),
        ("mass,unit,spring\n1,g,1\n1,g,", "line 2: unit = g would not be used"),
        ("mass,unit,spring\n1,gram,1\n1,gram,", "line 2: unit speaks of the unit gram"),
        ('{"masses": [1, 1], "springs": [1], "units": {"springs": "kN/m"}}', "unit kN/m|would not be used"),
        ("b (1/s),u (1/s^4)\n1,0\n1,1", "does not fit"),
    ],
)
def test_a_unit_that_cannot_be_trusted_is_refused(saved, text, message):
    with pytest.raises(sc.InputError, match=message):
        sc.analyze(saved(text))


def test_a_title_does_not_lose_its_unit(saved):
    with pytest.raises(sc.InputError, match="speaks of the unit kHz"):
        sc.design(file=saved("What we measured (kHz)\n1\n2"))


def test_g_above_symbols_is_a_symbol(saved):
    assert sc.analyze(saved("mass,spring\ng,\ng,k")).N == 1
