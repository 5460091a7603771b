"""What a figure holds is compared with exact values, reached by another route."""

import re
import subprocess
import sys

import pytest
from matplotlib import rcParams
from matplotlib.figure import Figure
from PIL import Image
from sympy import Rational as R
from sympy import log, pi

import symcradle as sc
from symcradle.output.figures import kinds

CHAIN = sc.cradle(5, c="1/4")


def curves(figure):
    return [list(line.get_ydata()) for line in figure.axes[0].lines]


def near(values):
    return pytest.approx([float(value) for value in values], rel=1e-14, abs=1e-17)


def test_the_profile_is_normalised_as_in_the_paper():
    masses, springs = curves(sc.plot(sc.cradle(5, c="1/4", m0=7, omega=3), "profile"))
    paper = sc.cradle(5, c="1/4", omega="2*pi/5")
    assert (masses, springs) == (near(paper.masses), near(paper.springs[1:-1]))


def test_the_profile_of_any_chain():
    chain = sc.Chain([2, 1], [3, 2, 1])
    assert curves(sc.plot(chain)) == [[1, 0.5], [1.5, 1, 0.5]]
    figure = sc.plot(chain, normalized=False, log=True)
    assert curves(figure) == [[2, 1], [3, 2, 1]] and figure.axes[0].get_yscale() == "log"
    assert figure.axes[0].lines[1].get_xdata().tolist() == [-0.5, 0.5, 1.5]


def test_a_profile_wider_than_floats_is_drawn_in_powers_of_ten():
    chain = sc.cradle(40, a=10**12, c=10**12 + R(1, 2))
    assert min(chain.masses) < R(1, 10**400)
    assert curves(sc.plot(chain))[0] == near(log(mass.evalf(30)) / log(10) for mass in chain.masses)


@pytest.mark.parametrize("weighted", [True, False])
@pytest.mark.parametrize(
    "chain",
    [
        sc.cradle(1, c="1/3"),
        sc.cradle(4, a="1/2", c=1, alpha="1/3", m0=5, ends="fixed-free"),
        sc.cradle(6, c="1/2").remove(1, 2),
        sc.design(frequencies=[0, 1, "sqrt(2)"]),
        sc.Chain([1, 2, 3, 5], [1, 1, 2, 7, 0]),
    ],
    ids=repr,
)
def test_snapshots_hold_the_momenta(chain, weighted):
    times = [0, pi / 3, R(7, 2), 10**30]
    expected = [near(p.evalf(60) for p in chain.momenta(t, weighted=weighted)) for t in times]
    assert curves(sc.plot(chain, "snapshots", times=times, weighted=weighted)) == expected


def test_snapshots_default_to_eighths_of_the_transfer_time():
    rows = curves(sc.plot(CHAIN, "snapshots"))
    assert (len(rows), rows[4], rows[8]) == (9, [0.5, 0, 0, 0, 0, 0.5], [0, 0, 0, 0, 0, 1])


def test_a_long_chain_is_right():
    chain = sc.cradle(500, c="1/4")
    half, middle, whole = curves(sc.plot(chain, "snapshots", fractions="1/2,1/3,1"))
    assert (half, whole) == ([0.5, *[0] * 499, 0.5], [*[0] * 500, 1])
    total = sum(p * float(mass) ** 0.5 for p, mass in zip(middle, chain.masses, strict=True))
    assert total == pytest.approx(1, abs=1e-13)


def test_true_momenta_may_be_far_larger_than_the_kick():
    chain = sc.Chain([1, 10**60], [1, 1, 10**60])
    (row,) = curves(sc.plot(chain, "snapshots", times=10**30, weighted=False))
    assert row == near(chain.momenta(10**30, digits=20))


@pytest.mark.parametrize("options", [{"rho": 3, "Z": 8, "alpha": "1/3"}, {"mu": 1, "rho": 3, "Z": 8}])
def test_revivals_run_up_to_the_transfer_time(options):
    chain = sc.cradle(7, **options)
    ends = [(each.first, *[0] * 6, each.last) for each in map(chain.revival, range(5))]
    assert curves(sc.plot(chain, "revivals", weighted=False)) == list(map(near, ends))


def test_the_map_has_a_row_for_each_time():
    (image,) = sc.plot(CHAIN, "Space-time", frames=5).axes[0].images
    assert image.get_array().tolist() == [near(CHAIN.momenta(k * pi, weighted=True)) for k in range(5)]
    assert image.get_extent() == near([-0.5, 5.5, -pi / 2, 9 * pi / 2])


@pytest.mark.parametrize(
    ("chain", "words"),
    [
        (sc.Chain([1, 2, 3], [1, 1]), "no perfect transfer"),
        (sc.cradle(3, c="1/4", alpha="1/3"), "a mirror-symmetric chain would have it"),
        (sc.cradle(3, c="0.123"), "perfect transfer comes later"),
    ],
)
def test_a_span_that_is_not_the_transfer_time_is_explained(caplog, chain, words):
    assert words in sc.plot(chain, "map", frames=3).axes[0].get_title()
    assert words in caplog.text


def test_the_animation_moves_and_ends_with_the_transfer(tmp_path):
    figure = sc.plot(CHAIN, "animation", frames=5, out=tmp_path / "kick.gif")
    with Image.open(tmp_path / "kick.gif") as gif:
        assert gif.n_frames == 5
    assert figure._repr_html_().startswith("<img") and curves(figure) == [[1, 0, 0, 0, 0, 0]]
    assert list(figure.animation.show(4)[0].get_ydata()) == [0, 0, 0, 0, 0, 1]


@pytest.mark.parametrize("kind", kinds.OPTIONS)
def test_every_kind_draws_on_the_given_axes_alone(kind):
    figure = Figure()
    left, right = figure.subfigures().subplots(1, 2)
    assert sc.plot(CHAIN, kind, ax=right, title="mine") is figure
    assert right.has_data() and right.get_title() == "mine" and not left.has_data()


def test_a_figure_shows_itself_without_pyplot():
    script = (
        "import sys, symcradle as sc; figure = sc.plot(sc.cradle(3, c=0.5), 'gif', frames=2);"
        "print(figure._repr_png_()[1:4], 'matplotlib.pyplot' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-W", "error", "-c", script], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("b'PNG' False\n", "")


@pytest.mark.parametrize(
    ("name", "start", "arguments"),
    [
        ("a.png", b"\x89PNG", ("profile", 4, "--c", "1/2", "--title", r"$\broken{$ costs 5$")),
        ("a.PDF", b"%PDF", ("revivals", 4, "--rho", 1, "--Z", 4, "--no-weighted", "--title", r"$\oops$")),
        (
            "a.svg",
            b"<?xml",
            ("snapshots", "--frequencies", "0,1,4,15", "--times", "pi/2,sqrt(2),1e-9,cos(1)"),
        ),
        ("a.gif", b"GIF8", ("movie", "--file", "chain.csv", "--until", 3, "--frames", 3)),
    ],
)
def test_the_command_writes_each_format(run, tmp_path, monkeypatch, name, start, arguments):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "chain.csv").write_text("mass,spring\n1,1\n2,")
    assert run("plot", *arguments, "--out", name) == (0, "", "")
    assert (tmp_path / name).read_bytes().startswith(start) and len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("pie 0", "must be one of profile"),
        ("profile 0 --out a.gif", "must end in .png or .pdf or .svg"),
        ("animation 0", "must end in .gif"),
        ("profile 0 --out nowhere/a.png", "no folder nowhere"),
        ("profile 0 --until 3", "until does not apply to profile"),
        ("snapshots 0 --times 1 --fractions 1", "not both"),
        ("profile 3 --c 1/2 --width 3.4", "a length in cm"),
        ("profile 3 --c 1/2 --width 1mm", "from 6cm to 60cm"),
        ("map 0 --rescale", "rescale does not apply"),
        ("profile 3", "give a value to c"),
        ("profile 3 --frequencies 0,1", "does not go with N"),
        ("snapshots 3 --c 1/2 --times t", "must be a number"),
        ("snapshots 3 --c 1/2 --frames 1000", "from 1 to 100"),
        ("map 3 --c 1/2 --until 0", "must be positive"),
        ("map 3 --c 1/2 --until 1e999", "does not fit an axis"),
        ("map 3 --c 1/2 --frames 1000000000", "result_mb"),
        ("map 501 --c 1/2", "matrix_n"),
        ("revivals --frequencies 0,1,sqrt(2),2", "no revival times"),
    ],
)
def test_a_bad_request_leaves_the_old_file(run, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.png").write_text("old")
    outcome = run("plot", "--out", "a.png", "--force", *arguments.split())
    assert outcome.status == 2 and message in outcome.err and outcome.err.count("\n") == 1
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_without_matplotlib_there_is_a_hint(run, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    outcome = run("plot", "profile", 3, "--c", "1/2", "--out", tmp_path / "a.png")
    assert outcome.status == 2 and "pip install matplotlib" in outcome.err


def test_only_a_jacobi_matrix_has_a_figure():
    with pytest.raises(sc.InputError, match="needs a Jacobi matrix"):
        sc.plot(sc.Chain.from_matrix(b=[1, 1], u=[-4]))


@pytest.mark.parametrize("kind", ["profile", "snapshots", "revivals", "spacetime"])
def test_a_figure_for_a_column(tmp_path, caplog, kind):
    before = dict(rcParams)
    figure = sc.plot(CHAIN, kind, width="column", **{"frames": 3} if kind != "profile" else {})
    figure.savefig(tmp_path / "a.pdf")  # later, and by the caller
    pdf, ax = (tmp_path / "a.pdf").read_bytes(), figure.axes[0]
    assert float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1]) == pytest.approx(246 * 72 / 72.27)
    assert b"Type3" not in pdf and b"Cmr10" in pdf and b"DejaVu" not in pdf
    assert ax.get_xlabel() and ax.get_ylabel() and dict(rcParams) == before and not caplog.text
    assert kind == "profile" or "perfect transfer as masses and springs" in ax.get_title()
    figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in (ax.title, ax.yaxis.label, *ax.texts)]
    assert all(figure.bbox.contains(*box.p0) and figure.bbox.contains(*box.p1) for box in boxes)


def test_a_width_goes_with_a_figure_of_our_own():
    assert sc.plot(CHAIN, width="127mm").get_figwidth() == pytest.approx(5)
    with pytest.raises(sc.InputError, match="ax or width"):
        sc.plot(CHAIN, ax=Figure().add_subplot(), width="page")


@pytest.mark.parametrize(
    ("until", "times"), [(None, [2, 4]), ("3*pi", [2]), (1, []), ("40*pi", [4, 12, 18, 24, 30, 36])]
)
def test_the_map_marks_the_transfer_and_the_revivals(until, times):
    ax = sc.plot(CHAIN, "map", until=until, frames=3).axes[0]
    marks = {x.get_position()[1]: x.get_text() for side in ax.child_axes for x in side.get_yticklabels()}
    assert sorted(marks) == near(time * pi for time in times)
    assert ["*" in marks[each] for each in sorted(marks)] == [time == 4 for time in times]


def test_revivals_carry_their_end_amplitudes():
    chain = sc.cradle(7, mu=1, rho=3, Z=8, alpha="1/3")
    texts = sc.plot(chain, "revivals").axes[0].texts
    ends = [chain.momenta(2 * pi * ell, weighted=True)[end] for ell in range(5) for end in (0, -1)]
    written = [float(each.get_text().strip("$")) for each in texts if "t" not in each.get_text()]
    assert written == pytest.approx(list(map(float, ends)), abs=5e-4)


def test_snapshots_share_a_scale_unless_rescaled():
    def scales(**options):
        ax = sc.plot(sc.cradle(60, c="1/4"), "snapshots", fractions="0,1/4", **options).axes[0]
        return [each.get_text() for each in ax.get_yticklabels()][1::2]

    assert (scales(), scales(rescale=True)) == (["1", "1"], ["1", "0.5"])


def test_a_map_samples_by_the_highest_frequency():
    chain = sc.cradle(20, c="1/4")  # the highest frequency is 10
    (image,) = sc.plot(chain, "map", until="40*pi").axes[0].images
    assert len(image.get_array()) > 4 * 200


@pytest.mark.parametrize("kind", ["spacetime", "animation"])
def test_a_span_that_cannot_be_resolved_is_refused(kind):
    with pytest.raises(sc.InputError, match=r"periods of the fastest motion.* end at \d+"):
        sc.plot(sc.cradle(12, c="1/4"), kind, until="900*pi")


def test_the_usual_span_is_shortened_for_a_stiff_chain():
    figure = sc.plot(sc.design(frequencies=[0, 1, 3000], weights=[1, 1, 1]), "map")
    (image,) = figure.axes[0].images
    assert len(image.get_array()) > 4 * 3000 * image.get_extent()[3] / 6.3 > 400
    assert "blur" in figure.axes[0].get_title()


def test_too_few_frames_are_named_in_the_title():
    assert "too few" in sc.plot(CHAIN, "map", frames=3).axes[0].get_title()


def test_a_matrix_without_masses_is_drawn_as_a_spin_chain():
    spins = sc.Chain.from_matrix(b=[0] * 4, u=[3, 4, 3])  # the probabilities are binomial
    fields, couplings = sc.plot(spins).axes[0].lines
    assert (list(fields.get_ydata()), couplings.get_ydata()[1]) == ([0] * 4, 2)
    middle, end = sc.plot(spins, "snapshots", fractions="1/2, 1").axes[0].lines
    assert middle.get_ydata() == pytest.approx([1 / 8, 3 / 8, 3 / 8, 1 / 8])
    assert end.get_ydata() == pytest.approx([0, 0, 0, 1])
    assert r"as a spin chain at $t^{\!*\!} = \pi / 2$" in sc.plot(spins, "map").axes[0].get_title()
