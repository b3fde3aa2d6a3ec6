"""Long calls of the library, which must not keep Python from its signals."""

import queue
import threading
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

from ._errors import warn
from ._library import PROGRESS, WARNING, call

Progress: TypeAlias = Callable[[str, float | None], object]

# A signal may go to any thread, so the main one must wake by itself to learn of it.
POLL_SECONDS = 0.05


class Work:
    """The library runs on another thread, and its messages are passed on in the caller's. So that is where
    KeyboardInterrupt, or an exception from a callback, is raised."""

    def __init__(self) -> None:
        messages: queue.SimpleQueue[Callable[[], object]] = queue.SimpleQueue()
        self._messages = messages
        self.on_warning = WARNING(lambda _, text: messages.put(partial(warn, text.decode(errors="replace"))))

    def pass_on_messages(self) -> None:
        while not self._messages.empty():
            self._messages.get()()

    def run(self, function: Callable[..., Any], *arguments: object, progress: Progress | None,
            take: Callable[[Any], Any] = bool) -> Any:
        """`take` gets the result even if the caller has left, so that it can free it."""
        if progress is not None and not callable(progress):
            raise TypeError("progress takes a function of the stage and the share, such as print")
        cancelled = threading.Event()
        results: list[Any] = []
        failures: list[Exception] = []
        last_stage = b""

        def on_progress(_: None, stage: bytes, share: float) -> bool:
            nonlocal last_stage
            # A slow callback misses shares, and builds up no backlog.
            if progress and (stage != last_stage or self._messages.empty()):
                self._messages.put(partial(progress, stage.decode(), share if share >= 0 else None))
            last_stage = stage
            return not cancelled.is_set()

        def work() -> None:
            try:
                results.append(take(call(function, *arguments, PROGRESS(on_progress), None)))
            except Exception as failure:
                failures.append(failure)
            self._messages.put(lambda: None)

        thread = threading.Thread(target=work, name="hadal")
        try:
            thread.start()
            while not (results or failures):
                self._wait_for_message()
        finally:
            cancelled.set()
            if thread.is_alive():
                thread.join()
        self.pass_on_messages()
        if failures:
            raise failures.pop()
        return results[0]

    def _wait_for_message(self) -> None:
        try:
            message = self._messages.get(timeout=POLL_SECONDS)
        except queue.Empty:
            return
        message()
