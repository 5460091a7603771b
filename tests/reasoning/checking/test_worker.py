import multiprocessing
import os
import subprocess
import sys
import textwrap

import pytest

import symcradle as sc
from symcradle.reasoning.checking import worker
from symcradle.reasoning.checking.worker import within_limits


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


@pytest.mark.parametrize("start", ["raise SystemExit", "import time; time.sleep(1000)"])
def test_a_process_that_does_not_start_gives_a_reason(monkeypatch, start):
    for name, value in {"_START": start, "_STARTING_SECONDS": 1, "_idle": {}}.items():
        monkeypatch.setattr(worker, name, value)
    with sc.limits(seconds=1):
        result = sc.check("n = n")
    assert result.verdict == "undecided" and "could not be started" in result.reason


@pytest.mark.skipif(sys.platform == "win32", reason="there the process ends at its time limit")
def test_a_busy_process_ends_when_its_caller_is_killed(tmp_path):
    # The second process inherits the standard error of the script, so reading that waits for both.
    text = """
        import os, subprocess, threading, time
        import symcradle as sc
        from symcradle.reasoning.checking.worker import within_limits
        subprocess.DEVNULL = None
        print(within_limits(map, abs, [-2]), flush=True)
        threading.Timer(0.5, os._exit, [9]).start()
        with sc.limits(seconds=200):
            within_limits(map, time.sleep, [200])
    """
    found = script(tmp_path, text)
    assert (found.returncode, found.stdout) == (9, "(2, None)\n")
