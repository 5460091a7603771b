"""Run a search in a second process, which can be stopped even in the middle of a call into FLINT.

The process is a new interpreter, not a fork, and never imports the caller's script. It is kept for the next
search, and ends when the pipe of its requests closes. Only threads touch its pipes, so every wait of the
caller has a deadline. Searches that run at the same time each have a process.
"""

import atexit
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from contextvars import ContextVar, copy_context
from functools import cache
from inspect import CO_GENERATOR
from io import BufferedReader, BufferedWriter
from queue import Empty, SimpleQueue
from types import FrameType
from typing import TypeVar, cast
from weakref import WeakSet

from symcradle.checker.theorem import SEAL, SEAL_VARIABLE
from symcradle.errors import shorten
from symcradle.runtime.limits import DEFAULTS, limit, remedy
from symcradle.runtime.lock import GLANCE, in_turn, standing_aside
from symcradle.runtime.notes import note
from symcradle.runtime.progress import track
from symcradle.runtime.second_process import STARTED, out_of_memory, seconds_allowed, serve

S = TypeVar("S")
T = TypeVar("T")
Message = tuple[str, bytes]  # its kind, and a pickle
_START = (  # the prover is loaded before any clock starts
    f"import sys; sys.path[:] = sys.argv[1:]; import symcradle.identities;"
    f" from {serve.__module__} import serve; serve()"
)
_NO_MEMORY = re.compile(r"^MemoryError|(unable to|cannot) (re)?allocate memory", re.IGNORECASE | re.MULTILINE)
_STARTING_SECONDS = 60
_MOST_WORKERS = 8
_workers: WeakSet["_Worker"] = WeakSet()
_idle: list["_Worker"] = []
_silent: set[str] = set()  # programs that have been waited for in vain
_abandoned: ContextVar[tuple[threading.Event, ...]] = ContextVar("abandoned", default=())


class _NotStarted(Exception):
    """The message says why there is no second process."""


class _Overdue(BaseException):
    """Unwinds a search that runs in the caller's process."""


def within_limits(search: Callable[..., Iterator[T]], *arguments: object) -> tuple[T | None, str | None]:
    """The last thing that ``search`` yields in the time allowed, and why it was stopped, if it was."""
    request = pickle.dumps((search, arguments, {name: limit(name) for name in DEFAULTS}))
    try:
        with standing_aside():
            heard, stopped = _ask(request)
    except _NotStarted as reason:
        _say_once(str(reason))
    else:
        if "raised" in heard:
            raise pickle.loads(heard["raised"])
        return pickle.loads(heard["found"]) if "found" in heard else None, stopped
    return _in_this_process(search, arguments)


def start_early() -> None:
    """Let a second process load SymPy while this one does."""
    if not _idle:
        with suppress(_NotStarted):
            _idle.append(_Worker())


@standing_aside()
def side_by_side(work: Callable[[S], T], items: Sequence[S], label: str) -> list[T]:
    """The results of ``work``, which calls ``within_limits``, on all cores and under the caller's limits.

    Python sends Ctrl-C to the main thread alone. Here it also ends the other threads' searches, as does an
    error in one of them.
    """
    abandoned, context = threading.Event(), copy_context()
    context.run(_abandoned.set, (*_abandoned.get(), abandoned))
    pool, results = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_WORKERS)), []
    try:
        for future in track([pool.submit(context.copy().run, in_turn(work), each) for each in items], label):
            while not future.done():
                wait([future], GLANCE)
            results.append(future.result())
    finally:
        abandoned.set()
        pool.shutdown(wait=False, cancel_futures=True)
    return results


def _in_time(deadline: float) -> bool:
    if any(each.is_set() for each in _abandoned.get()):
        raise KeyboardInterrupt
    return time.monotonic() < deadline


def _out_of_time() -> str:
    return f"the time limit seconds = {limit('seconds')} was reached; {remedy('seconds')}"


def _ask(request: bytes) -> tuple[dict[str, bytes], str | None]:
    """The last reply of each kind, and why there were no more if the search did not end."""
    worker, heard = None, {}
    with suppress(IndexError):
        worker = _idle.pop()
    is_new, worker = worker is None, worker or _Worker()
    try:
        heard = dict(worker.messages(request))
        if "done" in heard or "raised" in heard:
            return heard, None
        if "started" in heard:
            return heard, worker.cause_of_death() if "lost" in heard else _out_of_time()
        if is_new:
            if "lost" not in heard:
                _silent.add(sys.executable)
            raise _NotStarted(worker.cause_of_death() if "lost" in heard else "it does not answer")
    finally:
        if "done" in heard or "raised" in heard:
            _idle.append(worker)
        else:
            worker.close()
    return _ask(request)  # that one had died while it was idle


@cache
def _say_once(reason: str) -> None:
    note(
        f"a second Python process could not be started ({reason}), so the work runs in this one. "
        "The time limit is weaker here: it cannot stop a call into SymPy or FLINT. Memory is not bounded."
    )


def _in_this_process(
    search: Callable[..., Iterator[T]], arguments: tuple[object, ...]
) -> tuple[T | None, str | None]:
    latest, tracer, deadline = None, sys.gettrace(), time.monotonic() + seconds_allowed()

    def on_call(frame: FrameType, event: str, argument: object) -> None:
        # Only a plain function of ours is cut short: the others may be giving back a lock or a setting.
        code, module = frame.f_code, str(frame.f_globals.get("__name__"))
        is_plain = not code.co_flags & CO_GENERATOR and not code.co_name.startswith("__")
        if is_plain and module.startswith("symcradle.") and module != __name__ and not _in_time(deadline):
            raise _Overdue

    sys.settrace(on_call)
    try:
        for latest in search(*arguments):  # noqa: B007
            if not _in_time(deadline):
                raise _Overdue
    except _Overdue:
        return latest, _out_of_time()
    except MemoryError:
        return latest, "it needs more memory than there is"
    except ValueError as error:  # the second process lifts this limit, but here it is the caller's
        if "set_int_max_str_digits" not in str(error):
            raise
        return latest, "a number has more digits than sys.set_int_max_str_digits allows"
    finally:
        sys.settrace(tracer)
    return latest, None


class _Worker:
    def __init__(self) -> None:
        if not sys.executable or getattr(sys, "frozen", False):
            raise _NotStarted("sys.executable names no interpreter")
        if sys.executable in _silent:
            raise _NotStarted("it does not answer")
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-c", _START, *map(os.path.abspath, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                # With one seed of the hashes, each run takes the same path.
                env={**os.environ, "PYTHONHASHSEED": "0", SEAL_VARIABLE: SEAL},
                start_new_session=True,  # Ctrl-C is for the caller, who then ends the worker
            )
        except (OSError, ValueError) as error:
            raise _NotStarted(shorten(str(error), 200)) from None
        self.requests = cast(BufferedWriter, self.process.stdin)
        self.replies = cast(BufferedReader, self.process.stdout)
        self.talking, self.last_words = threading.Lock(), b""
        self.listener = threading.Thread(target=self._listen, daemon=True)
        self.listener.start()
        _workers.add(self)

    def messages(self, request: bytes) -> Iterator[Message]:
        """The replies to a request, up to the last one or until the time is up."""
        queue: SimpleQueue[Message] = SimpleQueue()
        self.last_words = b""
        threading.Thread(target=self._talk, args=(request, queue.put), daemon=True).start()
        kind, deadline = "", time.monotonic() + _STARTING_SECONDS
        while kind not in ("done", "raised", "lost") and _in_time(deadline):
            with suppress(Empty):
                kind, content = queue.get(timeout=GLANCE)
                deadline = time.monotonic() + seconds_allowed() if kind == "started" else deadline
                yield kind, content

    def _talk(self, request: bytes, tell: Callable[[Message], None]) -> None:
        with self.talking:
            try:
                pickle.dump(request, self.requests)
                self.requests.flush()
                if any(line.endswith(STARTED) for line in self.replies):
                    tell(("started", b""))
                while (message := pickle.load(self.replies))[0] == "found":
                    tell(message)
            except (EOFError, OSError, ValueError, MemoryError, pickle.UnpicklingError):
                message = "lost", b""
        tell(message)

    def _listen(self) -> None:
        with cast(BufferedReader, self.process.stderr) as errors:
            while words := errors.raw.read(4096):
                self.last_words = (self.last_words + words)[-4096:]

    def cause_of_death(self) -> str:
        try:
            status = self.process.wait(5)
        except subprocess.TimeoutExpired:
            return "the reply of the second Python process could not be read"
        self.listener.join(1)
        words = self.last_words.decode(errors="replace").strip()
        if _NO_MEMORY.search(words):
            return out_of_memory()
        name = next((each.name for each in signal.Signals if each == -status), f"signal {-status}")
        how = f"was ended by {name}" if status < 0 else f"ended with exit status {status}"
        hint = ", which the system also sends when its memory runs out" if name == "SIGKILL" else ""
        said = f": {shorten(words.splitlines()[-1].strip(), 200)}" if words else ""
        return f"the second Python process {how}{hint}{said}"

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        if self.talking.acquire(timeout=1):  # a process that it has started may be holding a pipe open
            for pipe in (self.requests, self.replies):
                with suppress(OSError):
                    pipe.close()
            self.talking.release()


@atexit.register
def _close_all() -> None:
    while _idle:
        _idle.pop().close()


def _disown() -> None:
    """A fork of the caller must neither use its workers nor keep them alive by holding their pipes."""
    for worker in _workers:
        worker.requests.raw.close()
        worker.process.poll()
    _workers.clear()
    _idle.clear()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_disown)
