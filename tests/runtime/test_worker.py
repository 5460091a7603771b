import multiprocessing
import os
import signal
import subprocess
import sys
import textwrap
import threading
import time
from queue import SimpleQueue

import pytest

import symcradle as sc
from symcradle.runtime import worker
from symcradle.runtime.limits import limit
from symcradle.runtime.worker import side_by_side, within_limits


def test_the_last_thing_found_comes_back():
    assert within_limits(map, abs, [-1, -2]) == (2, None)


def test_an_error_of_the_search_is_raised_here():
    with pytest.raises(ValueError, match="invalid literal"):
        within_limits(map, int, ["x"])


def test_a_single_long_call_is_stopped_and_what_was_found_before_it_stands():
    with sc.limits(seconds=1):
        found, stopped = within_limits(map, pow, [2, 3], [2, 10**9])
    assert found == 4 and "--limit seconds=" in stopped


@pytest.mark.skipif(sys.platform != "linux", reason="other systems may not bound the address space")
def test_memory_is_bounded():
    with sc.limits(result_mb=1):
        found, stopped = within_limits(map, bytes, [1, 1500 * 2**20])
    assert found == b"\0" and "--limit result_mb=" in stopped


def script(tmp_path, text, **environment):
    path = tmp_path / "script.py"
    path.write_text(textwrap.dedent(text))
    command = [sys.executable, str(path)]
    return subprocess.run(command, capture_output=True, text=True, timeout=100, env=os.environ | environment)


def test_a_script_needs_no_main_guard_and_start_up_files_may_print(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('Running the start-up file', end='', flush=True)")
    text = "import symcradle as sc; print(sc.check('n = n').verdict)"
    assert script(tmp_path, text, PYTHONPATH=str(tmp_path)).stdout.endswith("proved\n")


def test_a_daemonic_spawned_process_can_search():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply_async(within_limits, (map, abs, [-2])).get(100) == (2, None)


@pytest.mark.skipif(sys.platform == "win32", reason="it has no signals")
@pytest.mark.parametrize(
    ("code", "reason"),
    [
        ("import os; os.write(2, b'first\\nlast words\\n'); os._exit(7)", "exit status 7: last words"),
        ("import os; os.kill(os.getpid(), 15)", "was ended by SIGTERM"),
    ],
)
def test_a_death_is_told_as_it_happened(code, reason):
    found, stopped = within_limits(map, eval, ["5", f"exec({code!r})"])
    assert found == 5 and stopped.endswith(reason) and "memory" not in stopped


@pytest.mark.skipif(sys.platform != "linux", reason="other systems may not bound the address space")
def test_a_lower_limit_on_memory_stays_and_is_named_when_flint_meets_it(tmp_path):
    text = """
        import resource
        from flint import fmpz
        from symcradle.runtime.worker import within_limits
        resource.setrlimit(resource.RLIMIT_AS, (900 << 20, resource.getrlimit(resource.RLIMIT_AS)[1]))
        print(within_limits(map, resource.getrlimit, [resource.RLIMIT_AS])[0][0] >> 20)
        print(within_limits(map, pow, [fmpz(3)], [10**10])[1])
    """
    size, reason = script(tmp_path, text).stdout.splitlines()
    assert size == "900" and "more memory than the 900 MB" in reason


def test_a_process_that_died_while_idle_is_replaced():
    within_limits(map, abs, [-1])
    worker._idle[-1].process.kill()
    worker._idle[-1].process.wait()
    assert within_limits(map, eval, ["__import__('os').getpid()"])[0] not in (None, os.getpid())


@pytest.fixture
def no_workers(monkeypatch):
    for name, value in {"_idle": [], "_silent": set()}.items():
        monkeypatch.setattr(worker, name, value)
    worker._say_once.cache_clear()


@pytest.mark.parametrize(
    ("home", "changes", "reason"),
    [
        (sys, {"executable": ""}, "names no interpreter"),
        (sys, {"executable": None}, "names no interpreter"),
        (sys, {"executable": "no-such-python"}, "could not be started"),
        (worker, {"_START": "raise SystemExit('not today')"}, "exit status 1: not today"),
        (worker, {"_START": "import time; time.sleep(1000)", "_STARTING_SECONDS": 0.2}, "does not answer"),
    ],
)
def test_without_a_second_process_the_work_is_done_here(
    no_workers, monkeypatch, caplog, home, changes, reason
):
    for name, value in changes.items():
        monkeypatch.setattr(home, name, value)
    assert [sc.check(each).verdict for each in ("n = n", "n = n + 1")] == ["proved", "refuted"]
    (said,) = caplog.messages
    assert reason in said and "time limit is weaker" in said


def test_work_that_is_done_here_is_stopped_too(no_workers, monkeypatch):
    monkeypatch.setattr(sys, "executable", "")
    monkeypatch.setattr(worker, "seconds_allowed", lambda: 0.1)
    endless = "all(limit('digits') for _ in iter(int, 1))"
    found, stopped = within_limits(map, eval, ["1", endless], [{"limit": limit}] * 2)
    assert found == 1 and "--limit seconds=" in stopped


def test_searches_side_by_side_keep_their_order_and_the_limits():
    def work(n):
        return within_limits(map, limit, ["digits"])[0] + n

    with sc.limits(digits=100):
        assert side_by_side(work, range(5), "sums") == [100, 101, 102, 103, 104]


def test_ctrl_c_ends_the_searches_of_other_threads():
    ends = SimpleQueue()

    def work(seconds):
        threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
        try:
            ends.put(within_limits(map, time.sleep, [seconds]))
        except KeyboardInterrupt:
            ends.put("interrupted")

    with pytest.raises(KeyboardInterrupt):
        side_by_side(work, [200], "sleeps")
    assert ends.get(timeout=100) == "interrupted"


@pytest.mark.skipif(sys.platform == "win32", reason="it has no fork")
def test_a_busy_process_ends_when_its_caller_is_killed_though_a_fork_lives_on(tmp_path):
    # The fork reads the error output of the second process, which closes only when that ends.
    text = """
        import os, threading, time
        import symcradle as sc
        from symcradle.runtime import worker
        worker.within_limits(map, abs, [-2])
        errors = os.dup(worker._idle[0].process.stderr.fileno())
        if not os.fork():
            print(os.read(errors, 1), worker._idle, flush=True)
            os._exit(0)
        threading.Timer(0.2, os._exit, [9]).start()
        with sc.limits(seconds=200):
            worker.within_limits(map, time.sleep, [200])
    """
    found = script(tmp_path, text)
    assert (found.returncode, found.stdout) == (9, "b'' []\n")


def test_the_command_line_starts_its_one_worker_before_it_loads_sympy():
    script = """
        import subprocess, sys
        from symcradle.cli.main import main
        start, loaded = subprocess.Popen, []
        subprocess.Popen = lambda *x, **y: loaded.append("sympy" in sys.modules) or start(*x, **y)
        print(main(["check", "n + n = 2n"]), loaded)
    """
    done = subprocess.run([sys.executable, "-c", textwrap.dedent(script)], capture_output=True, text=True)
    assert done.stdout.endswith("0 [False]\n")
