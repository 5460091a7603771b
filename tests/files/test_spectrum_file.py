import json

import pytest
from sympy import Rational as R

import symcradle as sc
from symcradle.output.render import render

VALUES = (0, R(1, 2), 4)


@pytest.mark.parametrize(
    "content",
    ["0,0.5,4", "0, 1/2, 4\n", "0 0.5 4", "0;0,5;4", "0\n0.5\n\n4\n", "[0, 0.5,\n 4]", '["0", "1/2", 4]']
    + ["0,\n0.5, 4", "My measurements of Monday\n# first run\n0\n.5\n4", "0\t0,5\t4"],
)
def test_a_bare_list_is_frequencies_and_says_so(saved, caplog, content):
    assert sc.design(file=saved(content)).frequencies == VALUES
    assert "3 values are read as frequencies" in caplog.text


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Frequencies\n0\n0,5\n4", {"frequencies": VALUES}),
        ("Frequency, rad/s\n0\n0.5\n4", {"frequencies": VALUES}),
        ("Frequency,\n0,\n0.5,\n4,", {"frequencies": VALUES}),
        ("n,ω\n0,0\n3,0.5\n1,4", {"frequencies": VALUES}),
        ("# eigenvalues\n0\n0.5\n4", {"eigenvalues": VALUES}),
        ("eigenvalue\n\u22121\n1", {"eigenvalues": (-1, 1)}),
        ("Frequencies\nfrequency;weight\n2;0,5\n1;3", {"frequencies": (2, 1), "weights": (R(1, 2), 3)}),
        ("eigenvalue,minor\n1,2\n4,6\n9,", {"eigenvalues": (1, 4, 9), "minor": (2, 6)}),
        ("eigenvalue,minor\n1,\n4,2\n9,6", {"eigenvalues": (1, 4, 9), "minor": (2, 6)}),
        ("frequency,eigenvalue\n1,1\n2,4", {"frequencies": (1, 2)}),
        ('{"eigenvalues": [0, 0.5, 4], "weights": null}', {"eigenvalues": VALUES}),
    ],
)
def test_headed_lists(saved, caplog, content, expected):
    assert sc.design(file=saved(content)) == sc.design(**expected)
    assert not caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0,5\n1,5\n", "line 1 .* one value or several"),
        ("0,5 1,5 2", "line 1 .* decimal commas"),
        ("Eigenvalues of my matrix\n1\n2", "line 1 .* is a title"),
        ("energy\n1\n2", "line 1 .* may be a heading"),
        ("f_MHz\n1\n2", "line 1 .* may be a heading"),
        ("frequency,mass\n1,2\n2,3", "line 2: mass = 2 would not be used"),
        ("frequency,eigenvalue\n1,1\n2.00,4.1", "line 3: eigenvalue = 4.1 is not the square"),
        ('{"frequencies": [1, 2], "alpha": 0.25}', "alpha = 0.25 would not be used"),
        ("mass,spring\n1,1\n1,", "expected a column headed frequency"),
        ("frequency,weight\n1,1\n,2\n3,1", "line 3: frequency is empty"),
        ("frequency,weight\n,1\n2,2\n3,", "line 2: frequency is empty"),
        ("i,frequency\n0,1\n1,2\n2,", "line 4: frequency is empty"),
        ("eigenvalue\nNaN\n1\n2", "line 2: eigenvalue is empty"),
        ("NaN\n1\n2", "line 1: value is empty"),
        ("eigenvalue,weight,minor\n1,1,2\n3,1,", "keep only one"),
        ("frequency\n0,1,4,15", "line 2"),
    ],
)
def test_refusals(saved, content, message):
    with pytest.raises(sc.InputError, match=message):
        sc.design(file=saved(content))


@pytest.mark.parametrize("format", ["csv", "json"])
@pytest.mark.parametrize(
    "make",
    [
        lambda: sc.cradle(5, c="1/4", alpha="1/3"),
        lambda: sc.cradle(4, c="1/3", alpha="2/7", m0=3),
        lambda: sc.cradle(5, a="1/2", c=1, wall="1/30"),
        lambda: sc.cradle(4, a="1/3", c="5/7", alpha="1/5"),
        lambda: sc.cradle(4, a="1/3", c="5/7", ends="fixed-free"),
        lambda: sc.design(frequencies=[1, 2, "7/2"], weights=[1, 7, 3], wall="1/7"),
        lambda: sc.design(eigenvalues=[-1, "2/3", 4], alpha="1/7"),
    ],
)
def test_a_rounded_chain_keeps_its_deformation_and_its_walls(saved, format, make):
    chain = make()
    back = sc.design(file=saved(render(chain, format, digits=15)))
    assert back.ends == chain.ends and abs((back._model.alpha or 0) - (chain._model.alpha or 0)) < 1e-12
    for name in ("masses", "springs") if chain.ends else ("b", "u"):
        pairs = zip(getattr(back, name), getattr(chain, name), strict=True)
        assert all(abs(p - q) <= abs(q) / 10**12 for p, q in pairs)


def test_a_rounded_or_edited_mirror_chain_stays_mirror_symmetric(saved, caplog):
    chain = sc.cradle(3, c="1/4", m0=209)
    assert sc.design(file=saved(render(chain, "json", digits=4))) == chain
    body = json.loads(render(chain, "json")) | {"frequencies": [0, 1, 4, 15]}
    assert sc.design(file=saved(json.dumps(body))).masses == (209, 15, 15, 209)
    assert "rounded or edited" in caplog.text


def test_edited_weights_are_used(saved):
    body = json.loads(render(sc.cradle(2, c="1/2"), "json")) | {"weights": [1, 1, 2]}
    assert sc.design(file=saved(json.dumps(body))).weights == (R(1, 4), R(1, 4), R(1, 2))


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ((), {"weights": [1, 2], "m0": 2, "wall": 1}),
        (("--m0", 6), {"weights": [1, 2], "m0": 6, "wall": 3}),
        (("--alpha", "1/2"), {"m0": 2}),
        (("--minor", 3), {"minor": [3], "m0": 2}),
        (("--ends", "free-fixed"), {"weights": [1, 2], "m0": 2, "wall": 0}),
        (("--wall", "1/3"), {"weights": [1, 2], "m0": 2, "wall": "1/3"}),
    ],
)
def test_a_flag_takes_the_place_of_what_the_file_says(run, saved, flags, options):
    path = saved(render(sc.design(frequencies=[1, 2], weights=[1, 2], m0=2, wall=1), "csv"))
    body = json.loads(run("design", "--file", path, *flags, "--format", "json").out)
    assert sc.Chain(body["masses"], body["springs"]) == sc.design(frequencies=[1, 2], **options)
