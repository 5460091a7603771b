"""Run a search in a second process, which can be stopped even in the middle of a call into FLINT.

The process is a new interpreter, not a fork, and never imports the caller's script. It is kept for the next
search, and ends with this one. Only a thread touches its pipes, so every wait of the caller has a deadline.
"""

import atexit
import faulthandler
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, Any, TypeVar

from symcradle.bounds import DEFAULTS, limit, limits, remedy

T = TypeVar("T")
Message = tuple[str, bytes]  # its kind, and a pickle
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_STARTED = b"symcradle has started\n"  # whatever Python's start-up files print before this is skipped
_STARTING_SECONDS = 60
_BASE_MB = 1000  # of address space, for the interpreter and its libraries
_LONGEST_WAIT = 10**6
_idle: dict[int, list["_Worker"]] = {}  # by the process that started them, in case this one forks


def within_limits(search: Callable[..., Iterator[T]], *arguments: Any) -> tuple[T | None, str | None]:
    """The last thing that ``search`` yields in the time allowed, and why it was stopped, if it was."""
    request = pickle.dumps((search, arguments, {name: limit(name) for name in DEFAULTS}))
    worker, heard = _Worker.take(), {}
    try:
        for kind, content in worker.messages(request, min(limit("seconds"), _LONGEST_WAIT)):
            heard[kind] = content
    finally:
        if "done" in heard or "raised" in heard:
            _idle.setdefault(os.getpid(), []).append(worker)
        else:
            worker.close()
    if "raised" in heard:
        raise pickle.loads(heard["raised"])
    latest = pickle.loads(heard["found"]) if "found" in heard else None
    if "done" in heard:
        return latest, None
    if "started" not in heard:
        return latest, f"a second Python process ({sys.executable}) could not be started"
    if "lost" not in heard:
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
        self.talking = threading.Lock()

    @staticmethod
    def take() -> "_Worker":
        with suppress(IndexError):
            while (worker := _idle.get(os.getpid(), []).pop()).process.poll() is not None:
                worker.close()
            return worker
        return _Worker()

    def messages(self, request: bytes, seconds: int) -> Iterator[Message]:
        """The replies to a request, up to the last one or until the time is up."""
        queue: SimpleQueue[Message] = SimpleQueue()
        threading.Thread(target=self._talk, args=(request, queue.put), daemon=True).start()
        kind, deadline = "", time.monotonic() + max(seconds, _STARTING_SECONDS)
        while kind not in ("done", "raised", "lost") and time.monotonic() < deadline:
            with suppress(Empty):
                kind, content = queue.get(timeout=0.1)  # Windows does not interrupt a long wait on Ctrl-C
                deadline = time.monotonic() + seconds if kind == "started" else deadline
                yield kind, content

    def _talk(self, request: bytes, tell: Callable[[Message], None]) -> None:
        with self.talking:
            try:
                pickle.dump(request, self.requests)
                self.requests.flush()
                if any(line.endswith(_STARTED) for line in self.replies):
                    tell(("started", b""))
                while (message := pickle.load(self.replies))[0] == "found":
                    tell(message)
            except (EOFError, OSError, ValueError, MemoryError, pickle.UnpicklingError):
                message = "lost", b""
        tell(message)

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        if self.talking.acquire(timeout=1):  # a fork of the caller may be holding a pipe open
            for pipe in (self.requests, self.replies):
                with suppress(OSError):
                    pipe.close()
            self.talking.release()


@atexit.register
def _close_all() -> None:
    for worker in _idle.pop(os.getpid(), []):
        worker.close()


def serve() -> None:
    """The loop of the second process."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # FLINT writes to standard output when it runs out of memory
    sys.set_int_max_str_digits(0)
    threading.Thread(target=_end_with, args=(os.getppid(),), daemon=True).start()

    def reply(kind: str, content: Any = None) -> None:
        replies.write(pickle.dumps((kind, pickle.dumps(content))))
        replies.flush()

    while True:
        request = pickle.load(sys.stdin.buffer)
        replies.write(_STARTED)
        replies.flush()
        try:
            search, arguments, chosen = pickle.loads(request)
            # If the caller has died, this ends even a call that keeps ``_end_with`` from running.
            faulthandler.dump_traceback_later(min(chosen["seconds"], _LONGEST_WAIT) + 5, exit=True)
            _confine(chosen["result_mb"])
            with limits(**chosen):
                for found in search(*arguments):
                    reply("found", found)
        except MemoryError:
            os._exit(1)
        except Exception as error:
            reply("raised", error)
        else:
            reply("done")
        faulthandler.cancel_dump_traceback_later()
        _confine(None)


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def _confine(megabytes: int | None) -> None:
    """Have the system bound the memory, if it can."""
    if sys.platform == "win32":
        return
    import resource

    ceiling = resource.getrlimit(resource.RLIMIT_AS)[1]
    with suppress(ValueError, OSError, OverflowError):
        resource.setrlimit(
            resource.RLIMIT_AS, ((_BASE_MB + megabytes) << 20 if megabytes else ceiling, ceiling)
        )
