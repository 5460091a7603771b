"""Tables as people and spreadsheets save them: the right chain, or a refusal that says where and why."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational as R

import symcradle as sc

PLAIN = "mass,spring\n2,0.5\n1.25,3\n,1\n"


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        *(PLAIN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        f"Mesures d'été\n{PLAIN}".encode("cp1252"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace("\n", ",,\r\n"),
        PLAIN.replace("\n", "\n\n,\n"),
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", "\u00a0, "),
        "sep=;\n" + PLAIN.replace(",", ";").replace(".", ","),
        f"Masses, springs\n{PLAIN}",
        f"Masses and springs of chain 3\n# mass,spring\n{PLAIN}Measured on Monday, by me\n",
        "SPRINGS (N/m), Mass [kg]\n0.5,2 # the heavy one\n# 7,7\n3,1.25\n1\n",
        '"Mass\n(kg)","Spring constant K_i"\n"2","0,5"\n"1,25",3\n"",1\n',
        'mass,spring\nkg,N/m\n2,5E\u22121\n\'5/4,="3"\nNaN,1\n',
        ",name,mass,spring,\n0,left end,2,0.5\n1,right,1.25,3,from the shop\n2,,,1\n",
        "part,mass,mass error,spring,bought\nA,2,0.1,0.5,2024-01-04\nB2,1.25,0.1,3,\n,,,1\n",
        "i,m,k\n2,,1\n0,2,1/2\n1,5/4,3\n",
        "#,mass,spring\n1,2,0.5\n2,1.25,3\n,,1\n",
        "mass,spring\n,0.5\n2,3\n1.25,1\n",
        "| $m_i$ | **Spring** |\n|--:|:-|\n| 2 | `1/2` |\n| 1.25 | 3 |\n| | 1 |\n",
        "mass | spring\n--- | ---\n2 | 0.5\n1.25 | 3\n- | 1\n",
        "   mass  spring\n0  2.00     0.5\n1  1.25     3.0\n2   NaN     1.0\n",
        "mass (kg)   spring (N/m)\n2           0,5\n1 + 1/4     3\n            1\n",
        "# mass spring\n2 0.5\n1.25 3\n- 1\n",
        '[{"mass": 2, "spring": 0.5}, {"mass": 1.25, "spring": 3}, {"spring": 1}]',
        "i,mass,spring\n0.0E+00,２,０．５\n1.0E+00,1.25,3\n2.0E+00,,1",
        '```json\n// two masses\n{"masses": [2, 1.25], "springs": [0.5, 3, 1]}\n```',
        '{"Mass": [2, "1,25"], "Springs": [0.5, 3, 1], "N": 1}',
    ],
)
def test_one_chain_in_many_spellings(saved, caplog, content):
    chain = sc.analyze(saved(content))
    assert (chain.masses, chain.springs) == ((2, R(5, 4)), (R(1, 2), 3, 1))
    assert not caplog.text


@pytest.mark.parametrize("rows", ["1,\n2,4\n3,5", "1,4\n2,5\n3,", "1,4\n2,5\n3", "1,0\n2,4\n3,5\n,0"])
def test_n_springs_mean_free_ends(saved, rows):
    assert sc.analyze(saved(f"mass,spring\n{rows}")).springs == (0, 4, 5, 0)


@pytest.mark.parametrize("rows", ["m,\nm,k\nbeta m,k\nm,k", "m,k\nm,k\nm beta,k\nm"])
def test_a_product_of_letters_is_no_sentence(saved, rows):
    assert sc.analyze(saved(f"mass,spring\n{rows}")) == sc.Chain(["m", "m", "beta*m", "m"], ["k"] * 3)


def test_symbols_are_not_taken_for_headings(saved):
    assert sc.analyze(saved("mass,spring\nm,k\n2m,k\nm,")) == sc.Chain(["m", "2*m", "m"], ["k", "k"])


@pytest.mark.parametrize(
    ("rows", "mass", "is_noted"),
    [
        ("1,234;0,5", R(1234, 1000), False),
        ("1.234;0.5", R(1234, 1000), False),
        ("1,234;2", R(1234, 1000), True),
        ("0,234;2", R(234, 1000), False),
        ("1.234,5;2", R(2469, 2), False),
        ("1,234.5;2", R(2469, 2), False),
        ("1\u202f234,5;2", R(2469, 2), False),
        ("1'234.5;2", R(2469, 2), False),
        ("1,234,567;2", 1234567, False),
        ("1,234E+03;2", 1234, False),
    ],
)
def test_decimal_marks(saved, caplog, rows, mass, is_noted):
    assert sc.analyze(saved(f"mass;spring\n{rows}\n1;")).masses[0] == mass
    assert bool(caplog.text) == is_noted


@pytest.mark.parametrize(
    ("value", "reason"),
    [
        *((date, "is a date") for date in ("3-Jan", "Jan-47", "01. Mär", "1/4/2024", "2024-01-04", "01/04")),
        ("04.01.2024", "is a date"),
        ("157350...7105[66 digits]", "is abbreviated"),
        ("0.333…", "is abbreviated"),
        ('"1,234"', "write 1234 or 1.2340"),
        ("#VALUE!", "spreadsheet's error"),
        ("#N/A", "spreadsheet's error"),
        ("#####", "spreadsheet's error"),
        ("2 kg", "has a unit"),
        ("1 1/2", "mixed number"),
        ("(3)", "negative number"),
        ("1D3", "mistyped number"),
        ("1.5 E-3", "mistyped number"),
        ("about 1.5", "word beside its number"),
        ("2 kilos", "word beside its number"),
        ("TRUE", "word among numbers"),
        ("\u22122", "must be positive"),
        ("0", "must be positive"),
        ("1/0", "divides by zero"),
        ("", "leaves a gap"),
    ],
)
def test_a_garbled_value_is_named_with_its_line(saved, value, reason):
    with pytest.raises(sc.InputError, match=r"data.txt, line 3: mass ") as refusal:
        sc.analyze(saved(f"mass,spring\n1,1\n{value},1\n1,\n"))
    assert reason in str(refusal.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("1,2\n3,4\n5,6", "expected a table with columns headed mass and spring"),
        ("mass,spring\n", "line 1 .* no rows"),
        ("mass,spring\n1,1\n1,1", "2 springs do not fit 2 masses"),
        ("mass,spring\n1,\n1,1\n,1", "2 springs do not fit 2 masses"),
        ("mass,spring\n1,\n1,\n1,1\n,1", "line 4: spring = 1 is the first spring, in the wrong row"),
        ("mass,spring\n1,1\n1,\n1,1\n,1", "line 3: spring is empty"),
        ("mass,spring\n,1\n1,1\n1,", "line 2: mass is empty"),
        ("mass,spring\n1,\n1,", "the column spring is empty"),
        ("mass,spring\n1,5,2,5\n1,", "line 2 .* decimal comma"),
        ("mass;spring\n1.234;0,5\n1;", "line 2: mass = 1.234 has two readings"),
        ("mass;spring\n1.250;\n1.250;2.500\n750;1", "line 2: mass = 1.250 has two readings"),
        ("mass,spring,damping\n1,1,0.2\n1,,0.3", "line 2: damping = 0.2 would not be used"),
        ("mass,spring,d\n1,1,0\n1,,1", "line 2: d = 0 would not be used"),
        ("mass,,spring\n1,7,1\n1,,", "line 2: column 2 = 7 would not be used"),
        ("mass,spring\nm,k,l\nm,", "line 2: column 3 = l would not be used"),
        ('{"masses": [1, 1], "springs": [1], "wall": 3}', "wall = 3 would not be used"),
        ('{"masses": [1, 1], "springs": [1], "more": {"springs": [2]}}', "more = 2 would not be used"),
        ("2,1\nmass,spring\n1,1\n1,", "line 1 .* above the header"),
        ("mass,spring\nm,\nm,k\nthe heavy part\nm,k", "line 4 .* interrupts"),
        ("mass  spring\nm  -\nm  k\nthe heavy part\nm  k", "line 4 .* interrupts"),
        ("mass,spring\nm,\nm,k\nabout m or so,k", "line 4"),
        ("mass,spring,Masses\n1,1,2\n1,,2", "'mass' and 'Masses' both"),
        ("i,mass,spring\n0,1,1\n0,1,", "line 3: i = 0 is repeated"),
        ("i,mass,spring\n0,1,1\n2,1,", "line 3: i = 2 comes with no row 1"),
        (",mass,spring\n1,1,\n0,2,1", "line 3: i = 0 is out of order"),
        ("name,mass,spring\nA,1,1\nB,1,1\nTotal,2,", "line 4 .* summary"),
        (PLAIN + PLAIN, "line 5 .* second table"),
        ("mass,spring\n1,1\n1,\nthe second half\n1,1", "line 4 .* interrupts"),
        ("mass spring\n1 2\n1 2\n2", "line 4 .* not clear which"),
        ('{"masses": [1, 1], "springs": [1]', "line 1, column 34: not valid JSON"),
        ('{"masses": [1, 1], "masses": [1, 2], "springs": [1]}', "repeats"),
        ('{"masses": [1, true], "springs": [1]}', r"masses\[1\] = true"),
        ('{"masses": [1, 1, null], "springs": [1]}', r"masses\[2\] is empty"),
        ('{"masses": "1,1", "springs": [1]}', "must be a list"),
        ('{"masses": [1, 1], "springs": [1, 1]}', "2 springs do not fit"),
        ('{"masses":' + "[" * 100_000, "nested too deeply"),
        (b"PK\x03\x04", "workbook"),
    ],
    ids=lambda each: repr(each[:30]),
)
def test_a_faulty_file_is_refused(saved, content, message):
    with pytest.raises(sc.InputError, match=message):
        sc.analyze(saved(content))


_PIECES = ["mass", "spring", "i", "1", "0", "2.5", "x", *',;\t |"#-\n\n', "  ", "[", "{", ":"]


@given(st.sampled_from(["", "mass,spring\n", "i  mass  spring\n"]), st.lists(st.sampled_from(_PIECES)))
def test_any_text_gives_a_chain_or_one_line(tmp_path_factory, header, pieces):
    path = tmp_path_factory.getbasetemp() / "any.txt"
    path.write_text(header + "".join(pieces))
    try:
        assert sc.analyze(path).N >= 1
    except sc.InputError as error:
        assert "\n" not in str(error) and "any.txt" in str(error)
