"""Worker processes for solvers that can hang or crash. They last for one call of `solve`.

A worker is `python -m setupmin_cp.worker`, so it needs neither fork nor a `__main__` guard.
It gets a job on its standard input, and asks and reports on its standard output, in pickles.
"""

from __future__ import annotations

import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, cast

from .contracts import Request, Solver
from .errors import PluginError
from .search import Link
from .text import printable, quote


class Pool:
    """Idle workers are reused, which saves importing a heavy library again."""

    def __init__(self) -> None:
        self._all: list[_Worker] = []
        self._idle: list[_Worker] = []
        self._closed = False
        self._lock = threading.Lock()

    def run(self, name: str, solver: Solver, request: Request, link: Link, deadline: float) -> bool:
        """Serve the solver until it returns. False if it cannot travel to another process."""
        try:
            job = pickle.dumps((name, solver, request))
        except (pickle.PicklingError, AttributeError, TypeError):
            return False
        with self._lock:
            if self._closed:
                return True
            if not self._idle:
                self._idle.append(_Worker())
                self._all.append(self._idle[0])
            worker = self._idle.pop()
        try:
            ran = worker.serve(job, link, deadline)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            if self._closed:
                return True
            raise PluginError(f"the solver {quote(name)} crashed: {worker.last_words()}") from None
        except BaseException:
            worker.end()
            raise
        with self._lock:
            self._idle.append(worker)
        return ran

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._all:
                worker.end()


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
                [sys.executable, "-P", "-m", "setupmin_cp.worker", str(self._folder)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env=os.environ | scratch | {"PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"},
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        self._inbox = cast(IO[bytes], self._process.stdin)
        self._outbox = cast(IO[bytes], self._process.stdout)

    def serve(self, job: bytes, link: Link, deadline: float) -> bool:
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
            standing = link.standing()
            self._send((answer, standing if standing.version != seen else None, link.stopped()))
            seen = standing.version

    def last_words(self) -> str:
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
