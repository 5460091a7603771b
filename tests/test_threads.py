import ast
import io
import multiprocessing
import pickle
import re
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from inspect import signature, stack
from pathlib import Path

import flint
import matplotlib
import mpmath
import pytest
from sympy import Rational, gamma

import symcradle as sc
from symcradle.chains import enclosing
from symcradle.runtime import lock, worker

PACKAGE = Path(sc.__file__).parent
SOURCES = {path.relative_to(PACKAGE).as_posix(): path.read_text("utf-8") for path in PACKAGE.rglob("*.py")}


def in_threads(work, items):
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(2) as pool:
            return list(pool.map(work, items))
    finally:
        sys.setswitchinterval(usual)


def test_threads_do_not_drive_up_each_others_precision(monkeypatch):
    reached, ceiling, refined = [], [float("inf")], enclosing.Eigenvalues._refined

    def watched(self, accuracy):
        reached.append(flint.ctx.prec)
        assert flint.ctx.prec <= ceiling[0]
        return refined(self, accuracy)

    def work(digits):
        return sc.Chain(list(range(1, 12)), [1] * 10).momenta("700", digits=digits)

    monkeypatch.setattr(enclosing.Eigenvalues, "_refined", watched)
    with flint.ctx.workprec(71):
        serial, ceiling[0] = [work(10), work(300)], max(reached)
        assert in_threads(work, [10, 300] * 4) == serial * 4
        assert flint.ctx.prec == 71


def test_threads_share_a_chain():
    def work(request):
        chain, digits = request
        return chain.evalf(digits).masses, chain.transfer, chain.momenta(1, digits=digits), chain.weights

    serial = [work((sc.cradle(9, c="1/4"), digits)) for digits in (10, 200)]
    shared = sc.cradle(9, c="1/4")
    assert in_threads(work, [(shared, 10), (shared, 200)] * 4) == serial * 4


def test_threads_do_not_spoil_each_others_digits_in_sympy():
    def work(digits):
        return [sc.latex(gamma(Rational(n, 97)), digits=digits) for n in range(1, 30)]

    with mpmath.workprec(71):
        assert in_threads(work, [5, 60] * 4) == [work(5), work(60)] * 4
        assert mpmath.mp.prec == 71


def test_threads_do_not_mix_the_styles_of_figures():
    def work(width):
        sc.plot(sc.cradle(2, c="1/2"), width=width).savefig(picture := io.BytesIO(), format="raw", dpi=20)
        return picture.getvalue()

    before = dict(matplotlib.rcParams.copy())
    assert in_threads(work, [None, "column"]) == [work(None), work("column")]
    assert dict(matplotlib.rcParams.copy()) == before


def test_a_figure_owes_nothing_to_the_callers_precision():
    def heights():
        return (
            sc.plot(sc.cradle(3, c="1/4", m0="10^400"), normalized=False)
            .axes[0]
            .lines[0]
            .get_ydata()
            .tolist()
        )

    with flint.ctx.workprec(4):
        coarse = heights()
    assert coarse == heights()


def test_no_member_of_a_result_reaches_sympy_out_of_turn():
    chain, strays = sc.cradle(2, c="1/2"), set()
    results = [chain, chain.evalf(5), sc.verify(chain), sc.check("n = n")]
    given = {"momenta": [1], "displacements": [1], "remove": [2], "from_matrix": [[[2, 1], [1, 2]]]}
    calls = [lambda: sc.Chain([1, 2], [1]), lambda: chain == chain.subs(), lambda: sc.formula("b")]

    def watch(frame, event, argument):
        if not lock._thread.has_turn and frame.f_globals["__name__"].startswith("sympy."):
            strays.add(name)

    name = "a call"
    sys.setprofile(watch)
    try:
        for call in calls:
            call()
        for result in results:
            for name in dir(result):
                if re.match("[^_]|_repr_|__str__", name) and hasattr(
                    member := getattr(result, name), "__func__"
                ):
                    member(*given.get(name, ()))
    finally:
        sys.setprofile(None)
    assert strays == set()


def test_public_functions_keep_their_signatures_and_pickle():
    assert pickle.loads(pickle.dumps(sc.cradle)) is sc.cradle
    assert "alpha" in signature(sc.cradle).parameters and sc.cradle.__doc__


def test_other_threads_go_on_during_a_search(monkeypatch):
    ask, masses = worker._ask, []

    def asking(request):
        assert cached_property.__get__.__code__ not in [each.frame.f_code for each in stack(0)]
        other = threading.Thread(target=lambda: masses.append(sc.cradle(1, c="1/2").masses), daemon=True)
        other.start()
        other.join(30)
        return ask(request)

    monkeypatch.setattr(worker, "_ask", asking)
    assert sc.check("n = n").verdict == "proved" and masses == [(1, 1)]


@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_fork_does_not_wait_for_a_thread_that_it_lacks():
    child = multiprocessing.get_context("fork").Process(target=sc.cradle, args=(1,), daemon=True)
    with lock.turn():
        (forker := threading.Thread(target=child.start)).start()
        forker.join()
    child.join(30)
    assert child.exitcode == 0


@pytest.mark.parametrize(
    ("pattern", "homes"),
    [
        (r"\.(prec|dps|cap)\s*([-+*/]|<<)?=(?!=)|ctx\.(default|threads|pretty|unicode)", []),
        (
            r"(?<!ctx\.)\bworkprec\b|workdps|extraprec|extradps|import mpmath|from mpmath import (?!libmp$)",
            ["numbers/arrays.py", "numbers/numerics.py"],  # for lambdify; in_mpmath takes the turn
        ),
        (
            r"setrecursionlimit|import warnings|setlocale|import.*pyplot|rcParams\[.*\] =",
            [],
        ),
        (r"set_int_max_str_digits\(", ["checker/main.py", "runtime/second_process.py"]),  # whole programs
        (r"field_size_limit\(", ["files/lines.py"]),
        (r"rc_context\(", ["output/figures/canvas.py"]),
        (
            r"Thread\(|ThreadPool|Lock\(",
            ["runtime/lock.py", "runtime/second_process.py", "runtime/worker.py"],
        ),
    ],
)
def test_what_belongs_to_the_whole_process_is_touched_in_few_places(pattern, homes):
    """A thread that ``side_by_side`` has not started would wait for ever for its caller's turn."""
    assert sorted(name for name, text in SOURCES.items() if re.search(pattern, text, re.MULTILINE)) == homes


def test_a_precision_lasts_for_one_block_that_does_not_yield():
    for name, text in SOURCES.items():
        nodes = ast.walk(ast.parse(text)) if ".workprec(" in text else ()
        blocks = [
            each for each in nodes if isinstance(each, ast.With) and ".workprec(" in ast.unparse(each.items)
        ]
        assert len(blocks) == text.count(".workprec("), name
        assert not any(isinstance(x, ast.Yield | ast.YieldFrom) for each in blocks for x in ast.walk(each)), (
            name
        )
