"""The second process of ``worker``, and the time and memory that it is allowed."""

import faulthandler
import gc
import os
import pickle
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import IO

from symcradle.runtime.limits import limit, limits, remedy

STARTED = b"symcradle has started\n"  # whatever Python's start-up files print before this is skipped
_BASE_MB = 1000  # of address space, for the interpreter and its libraries
_LONGEST_WAIT = 10**6


def seconds_allowed() -> int:
    return min(limit("seconds"), _LONGEST_WAIT)


def serve() -> None:
    """Answer requests until their pipe closes."""
    requests: SimpleQueue[bytes] = SimpleQueue()
    pipe, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # On Windows, a read of standard input can block the loading of a library.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # FLINT writes to standard output when it runs out of memory
    sys.set_int_max_str_digits(0)
    threading.Thread(target=_watch, args=(pipe, requests.put), daemon=True).start()
    inherited = _memory_limit()

    def reply(kind: str, content: object = None) -> None:
        replies.write(pickle.dumps((kind, pickle.dumps(content))))
        replies.flush()

    gc.set_threshold(50_000, 20, 100)  # a search makes many objects and few cycles
    while True:
        request = requests.get()
        replies.write(STARTED)
        replies.flush()
        try:
            search, arguments, chosen = pickle.loads(request)
            with limits(**chosen):
                # If the caller has died, this ends even a call that keeps ``_watch`` from running.
                faulthandler.dump_traceback_later(seconds_allowed() + 5, exit=True)
                _confine(min(_allowance(), inherited or _allowance()))
                for found in search(*arguments):
                    reply("found", found)
        except MemoryError:
            os.write(2, b"\nMemoryError\n")
            os._exit(1)
        except Exception as error:
            reply("raised", error)
        else:
            reply("done")
        faulthandler.cancel_dump_traceback_later()
        _confine(inherited)


def _watch(pipe: IO[bytes], pass_on: Callable[[bytes], None]) -> None:
    """The pipe closes when the caller ends, however that happens."""
    try:
        while True:
            pass_on(pickle.load(pipe))
    except MemoryError:
        os.write(2, b"\nMemoryError\n")
    finally:
        os._exit(1)


def _allowance() -> int:
    return (_BASE_MB + limit("result_mb")) << 20


def out_of_memory() -> str:
    if (own := _memory_limit()) and own < _allowance():
        return f"it needs more memory than the {own >> 20} MB that this process is allowed (ulimit -v)"
    return f"it needs more memory than the limit result_mb = {limit('result_mb')}; {remedy('result_mb')}"


def _memory_limit() -> int | None:
    """The bytes of address space that the system allows this process."""
    if sys.platform == "win32":
        return None
    import resource

    size = resource.getrlimit(resource.RLIMIT_AS)[0]
    return None if size == resource.RLIM_INFINITY else size


def _confine(size: int | None) -> None:
    """Have the system bound the memory, if it can."""
    if sys.platform == "win32":
        return
    import resource

    ceiling = resource.getrlimit(resource.RLIMIT_AS)[1]
    with suppress(ValueError, OSError, OverflowError):
        resource.setrlimit(resource.RLIMIT_AS, (size or ceiling, ceiling))
