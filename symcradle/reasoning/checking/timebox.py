"""Run a search in a second process, which can be stopped even in the middle of a call into FLINT.

The process is kept for the next search, and ends with this one.
"""

import atexit
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import IO, Any, TypeVar

from symcradle.bounds import DEFAULTS, limit, limits, remedy

T = TypeVar("T")
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_BASE_MB = 1000  # of address space, for the interpreter and its libraries
_LONGEST_WAIT = 10**6
_idle: dict[int, list["_Worker"]] = {}  # by the process that started them, in case this one forks


def within_limits(search: Callable[..., Iterator[T]], *arguments: Any) -> tuple[T | None, str | None]:
    """The last thing that ``search`` yields in the time allowed, and why it was stopped, if it was."""
    worker = _Worker.take()
    latest, expired = None, threading.Event()

    def stop() -> None:
        expired.set()
        worker.process.kill()

    timer = threading.Timer(min(limit("seconds"), _LONGEST_WAIT), stop)
    timer.daemon = True
    kind, content = "lost", None
    try:
        worker.send((search, arguments, {name: limit(name) for name in DEFAULTS}))
        while (message := pickle.load(worker.replies))[0] in ("started", "found"):
            if message[0] == "started":
                timer.start()
            else:
                latest = message[1]
        kind, content = message
    except (EOFError, OSError, pickle.UnpicklingError):
        if timer.ident is None:
            raise RuntimeError(f"a second Python process ({sys.executable}) could not be started") from None
    finally:
        timer.cancel()
        if timer.ident is not None:
            timer.join()
        if kind == "lost" or expired.is_set():
            worker.close()
        else:
            _idle.setdefault(os.getpid(), []).append(worker)
    if isinstance(content, Exception):
        raise content
    if kind == "done":
        return latest, None
    if expired.is_set():
        return latest, f"the time limit seconds = {limit('seconds')} was reached; {remedy('seconds')}"
    return (
        latest,
        f"it needs more memory than the limit result_mb = {limit('result_mb')}; {remedy('result_mb')}",
    )


class _Worker:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-c", _START, *map(os.path.abspath, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONHASHSEED": "0"},  # so that each run takes the same path
            start_new_session=True,  # Ctrl-C is for the caller, who then ends the worker
        )
        assert self.process.stdin and self.process.stdout
        self.requests: IO[bytes] = self.process.stdin
        self.replies: IO[bytes] = self.process.stdout

    @staticmethod
    def take() -> "_Worker":
        with suppress(IndexError):
            while (worker := _idle.get(os.getpid(), []).pop()).process.poll() is not None:
                worker.close()
            return worker
        return _Worker()

    def send(self, request: Any) -> None:
        self.requests.write(pickle.dumps(pickle.dumps(request)))
        self.requests.flush()

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in (self.requests, self.replies):
            with suppress(OSError):
                pipe.close()


@atexit.register
def _close_all() -> None:
    for worker in _idle.pop(os.getpid(), []):
        worker.close()


def serve() -> None:
    """The loop of the second process."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # FLINT writes to standard output when it runs out of memory
    sys.set_int_max_str_digits(0)

    def reply(kind: str, content: Any = None) -> None:
        replies.write(pickle.dumps((kind, content)))
        replies.flush()

    while True:
        request = pickle.load(sys.stdin.buffer)
        reply("started")
        try:
            search, arguments, chosen = pickle.loads(request)
            _confine(min(chosen["seconds"], _LONGEST_WAIT) + 5, chosen["result_mb"])
            with limits(**chosen):
                for found in search(*arguments):
                    reply("found", found)
        except MemoryError:
            return
        except Exception as error:
            reply("raised", error)
        else:
            reply("done")
        _confine(0, None)


def _confine(seconds: int, megabytes: int | None) -> None:
    """Have the system bound the memory, and end this process if its caller has died and cannot."""
    if sys.platform == "win32":
        return
    import resource

    signal.alarm(seconds)
    ceiling = resource.getrlimit(resource.RLIMIT_AS)[1]
    with suppress(ValueError, OSError, OverflowError):
        resource.setrlimit(
            resource.RLIMIT_AS, ((_BASE_MB + megabytes) << 20 if megabytes else ceiling, ceiling)
        )
