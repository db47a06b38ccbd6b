"""Run long work in another process. The native solvers hold the interpreter lock, so a thread
would freeze the window, and could not be cancelled."""

import multiprocessing
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any

from evacsim.app.pickling import LevelPickler
from evacsim.errors import EvacsimError
from evacsim.garbage import collect_seldom
from evacsim.processes import serve_parent

Job = Callable[..., Any]
"""A picklable function that takes `progress` as a keyword."""


class Worker:
    """One process, doing one job at a time. It is started when first needed, and if it dies."""

    def __init__(self) -> None:
        self.stage: tuple[str, float | None] = ("", None)
        self._process: BaseProcess | None = None
        self._pipe: Any = None
        self._pickler = LevelPickler()
        self._when_done: Callable[[Any], None] | None = None
        self._began = 0.0
        self._to_retry: Job | None = None
        self.when_restarted: Callable[[], None] = lambda: None

    @property
    def busy(self) -> bool:
        """Whether a job is under way."""
        return self._when_done is not None

    @property
    def seconds(self) -> float:
        """For how long the job has been under way."""
        return time.monotonic() - self._began

    def warm_up(self) -> None:
        """Start the process, so that it has loaded the solvers by the first job."""
        if self._process is None:
            context = multiprocessing.get_context("spawn")
            (self._pipe, theirs), self._pickler = context.Pipe(), LevelPickler()
            self._process = context.Process(target=_serve, args=(theirs,), daemon=True)
            self._process.start()
            theirs.close()

    def start(self, job: Job, when_done: Callable[[Any], None]) -> None:
        """Begin a job, cancelling any other. `when_done` gets its result or its `EvacsimError`."""
        if self.busy:
            self.stop()
        self.warm_up()
        self._when_done, self._began, self.stage = when_done, time.monotonic(), ("", None)
        self._to_retry = job
        # Sending a large level blocks until the process is ready to read it.
        threading.Thread(target=_send, args=(self._pipe, self._pickler, job), daemon=True).start()

    def poll(self) -> None:
        """Take in any progress or result, without waiting."""
        while when_done := self._when_done:
            try:
                if not self._pipe.poll():  # on Windows this too raises once the process is dead
                    return
                finished, value = self._pickler.unpack(self._pipe.recv_bytes())
            except (EOFError, OSError):
                self.stop()
                if job := self._to_retry:  # once only, since the job may be what kills it
                    self.start(job, when_done)
                    self._to_retry = None
                    self.when_restarted()
                    return
                finished, value = True, EvacsimError("The solver stopped. Is the memory full?")
            if finished:
                self._when_done = None
                when_done(value)
            else:
                self.stage = value

    def stop(self) -> None:
        """End the process at once."""
        if self._process:
            self._process.kill()
            self._process.join()
        self._process = self._pipe = self._when_done = None


def _send(pipe: Connection, pickler: LevelPickler, job: Job) -> None:
    with suppress(OSError):  # the job was cancelled first
        pipe.send_bytes(_packed(pickler, job))


def _packed(pickler: LevelPickler, job: Job) -> bytes:
    """The window goes on drawing, and may cache something new on a plan while it is pickled."""
    for _ in range(20):
        with suppress(RuntimeError):  # "dictionary changed size during iteration"
            return pickler.pack(job)
    return pickler.pack(job)


def _serve(pipe: Connection) -> None:
    serve_parent()
    collect_seldom()
    import evacsim.app.jobs  # noqa: F401

    told, pickler = 0.0, LevelPickler()

    def progress(stage: str, done: float | None) -> None:
        nonlocal told
        if time.monotonic() - told > 0.08 or done is None:
            told = time.monotonic()
            pipe.send((False, (stage, done)))

    with suppress(EOFError, OSError):  # the window has gone
        while True:
            job = pickler.unpack(pipe.recv_bytes())
            try:
                result = job(progress=progress)
            except EvacsimError as error:
                result = error
            except Exception as error:
                traceback.print_exc()
                result = EvacsimError("A fault in evacsim: {error!r}", error=error)
            pipe.send_bytes(pickler.pack((True, result)))
