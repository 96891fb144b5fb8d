"""Processes that run the handlers. As in Lambda, each takes one event at a time: Powertools relies on that."""

import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any

from cli.local import invocation, mailbox
from functions.spec import Function
from shared.runtime.http import Event


class Runners:
    def __init__(self, most: int) -> None:
        self._most = most
        self._lock = threading.Lock()
        self._pool = self._new_pool()
        self._is_closed = False

    def invoke(self, function: Function, event: Event) -> "Future[Any]":
        with self._lock:
            try:
                return self._pool.submit(invocation.call, function.name, event)
            except BrokenProcessPool:
                if self._is_closed:  # Stopping broke it, and a new runner would keep the process from ending.
                    raise
                self._pool = self._new_pool()
                return self._pool.submit(invocation.call, function.name, event)

    def warm_up(self) -> "Future[int]":
        return self._pool.submit(os.getpid)

    def close(self) -> None:
        self._is_closed = True
        self._pool.shutdown(wait=False, cancel_futures=True)

    def _new_pool(self) -> ProcessPoolExecutor:
        context = multiprocessing.get_context("spawn" if sys.platform == "win32" else "forkserver")
        context.set_forkserver_preload(["cli.local.preload"])
        return ProcessPoolExecutor(self._most, context, initializer=_start_runner)


def stop_all_runners() -> None:
    """Without waiting for a runner that hangs on somebody's webhook."""
    for runner in multiprocessing.active_children():
        runner.kill()
        runner.join()


def _start_runner() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches the whole group, and the parent ends us.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    mailbox.note_headers()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(0)
