"""Worker processes, for solvers that can hang or crash and for the rows of a study.

A worker is a Python program of its own, so it needs neither fork nor a `__main__` guard. It gets
a job on its standard input, and asks and reports on its standard output, in pickles.
"""

from __future__ import annotations

import io
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, cast

from .._util.text import printable
from ..errors import SetupminError
from ..extension import local
from .search import Link

Job = Callable[[Link], None]
"""It runs in a worker, where its link leads to the one that was given with it."""

_ATTEMPTS = 10


class WorkerLostError(Exception):
    """A worker ended in the middle of its job. The message says what is known of the cause."""


class WorkerPool:
    """Idle workers are reused, which saves importing a heavy library again."""

    def __init__(self) -> None:
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._closed = False
        self._lock = threading.Lock()

    def run(self, job: Job, link: Link, deadline: float) -> bool:
        """Serve the job until it returns. False if it cannot travel to another process."""
        try:
            message = local.loaded(), _pickled(job, link.stopped)
        except InterruptedError:
            return True
        except (pickle.PicklingError, AttributeError, TypeError):
            return False
        with self._lock:
            if self._closed:
                return True
            worker = self._idle.pop() if self._idle else _Worker()
            self._busy.add(worker)
        try:
            ran = worker.serve(message, link, deadline)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError) as error:
            with self._lock:
                if worker not in self._busy:
                    return True
                self._busy.remove(worker)
            if isinstance(error, SetupminError):
                worker.end()
                raise
            raise WorkerLostError(worker.cause_of_crash()) from None
        except BaseException:
            worker.end()
            raise
        with self._lock:
            if worker in self._busy:
                self._busy.remove(worker)
                self._idle.append(worker)
        return ran

    def end_busy(self) -> None:
        """End the jobs that are still running. The idle workers stay for later ones."""
        with self._lock:
            while self._busy:
                self._busy.pop().end()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            while self._idle:
                self._idle.pop().end()
        self.end_busy()


def _pickled(job: Job, stopped: Callable[[], bool] = bool) -> bytes:
    """Another thread may add to an instance's caches meanwhile, but fills each only once."""
    for _ in range(_ATTEMPTS):
        with suppress(RuntimeError):
            return _Buffer(stopped).with_pickle_of(job)
    return _Buffer(stopped).with_pickle_of(job)


class _Buffer(io.BytesIO):
    """The job of a large line takes seconds to pickle, so each further piece may end that."""

    def __init__(self, stopped: Callable[[], bool]) -> None:
        super().__init__()
        self._stopped = stopped

    def with_pickle_of(self, job: Job) -> bytes:
        pickle.dump(job, self)
        return self.getvalue()

    def write(self, data: Any, /) -> int:
        if self.tell() and self._stopped():
            raise InterruptedError
        return super().write(data)


class _Worker:
    def __init__(self) -> None:
        self._folder = Path(tempfile.mkdtemp(prefix="setupmin-"))
        self._log = self._folder / "log"
        self._ending = threading.Lock()
        self._ended = False
        scratch = dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(self._folder))
        search_path = os.pathsep.join(path or str(Path.cwd()) for path in sys.path)
        with self._log.open("wb") as log:
            # Its own process group keeps Ctrl-C away from it: the core decides when it ends.
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", f"{__package__}.worker_main", str(self._folder)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env=os.environ | scratch | {"PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"},
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        self._inbox = cast(IO[bytes], self._process.stdin)
        self._outbox = cast(IO[bytes], self._process.stdout)

    def serve(self, job: object, link: Link, deadline: float) -> bool:
        self._send(job)
        seen = -1
        answer: Any
        while True:
            method, arguments = pickle.load(self._outbox)
            if method == "done":
                return bool(arguments[0])
            if method == "failed":
                raise arguments[0]
            if method == "seconds_left":
                answer = deadline - time.monotonic()
            else:
                answer = None if method == "poll" else link.call(method, *arguments)
            state = link.state()
            self._send((answer, state if state.version != seen else None, link.stopped()))
            seen = state.version

    def cause_of_crash(self) -> str:
        """End a worker that broke off, and say what is known of the cause."""
        lines: list[str] = []
        with suppress(OSError):
            lines = self._log.read_bytes()[-1000:].decode(errors="replace").strip().splitlines()
        self.end()
        code = f"its process ended with code {self._process.returncode}"
        return f"{code} ({printable(lines[-1])})" if lines else code

    def end(self) -> None:
        from .processes import kill_family

        with self._ending:
            if self._ended:
                return
            self._ended = True
            kill_family(self._process.pid)
            self._process.wait()
            for pipe in (self._inbox, self._outbox):
                with suppress(OSError, ValueError):
                    pipe.close()
            shutil.rmtree(self._folder, ignore_errors=True)

    def _send(self, message: Any) -> None:
        self._inbox.write(pickle.dumps(message))
        self._inbox.flush()
