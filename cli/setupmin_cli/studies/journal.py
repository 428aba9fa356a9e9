"""The finished rows of a batch, kept on disk until the whole batch is done."""

from __future__ import annotations

import hashlib
from contextlib import suppress
from dataclasses import asdict
from decimal import Decimal
from pathlib import Path

from setupmin_cp import InputError
from setupmin_cp.draft import FORMAT_VERSION, check_version
from setupmin_cp.limits import FILE_BYTES
from setupmin_plugins.formats.json import dumps, loads

from ..output import warn
from .runner import Outcome


class Journal:
    """A line of JSON for each row, under a key made of the file's content and the flags."""

    def __init__(self, path: Path, flags: str) -> None:
        self.path = path
        self.flags = flags
        self.rows: dict[str, Outcome] = {}
        self._is_writable = True
        with suppress(OSError):
            for line in path.read_text("utf-8", errors="replace").split("\n"):
                self._load(line)

    def key(self, file: Path) -> str:
        """A changed file or flag gives another key, so an old row is never taken for a new one."""
        digest = hashlib.sha256(self.flags.encode(errors="replace"))
        with suppress(OSError), file.open("rb") as stream:
            digest.update(stream.read(FILE_BYTES + 1))
        return digest.hexdigest()

    def record(self, key: str, outcome: Outcome) -> None:
        if outcome.failure or key in self.rows or not self._is_writable:
            return
        entry = {"format_version": FORMAT_VERSION, "key": key, "outcome": asdict(outcome)}
        try:
            # The line break comes first, to end a line that a crash cut short.
            with self.path.open("a", encoding="utf-8") as stream:
                stream.write(f"\n{dumps(entry, 0)}")
        except OSError as error:
            self._is_writable = False
            warn([f"{self.path} cannot be written ({error.strerror}), so this batch cannot resume"])

    def discard(self) -> None:
        with suppress(OSError):
            self.path.unlink()

    def _load(self, line: str) -> None:
        try:
            entry = loads(line)
            outcome = entry["outcome"]
        except (InputError, KeyError, TypeError):
            return  # Cut short, so that file is solved again.
        try:
            check_version(entry)
        except InputError as error:
            raise InputError(*error.faults, file=str(self.path)) from None
        with suppress(KeyError, TypeError, ArithmeticError):
            exact = {
                k: Decimal(outcome[k])
                for k in ("setup_cost", "objective", "bound")
                if outcome[k] is not None
            }
            self.rows[entry["key"]] = Outcome(
                **outcome | exact | {"seconds": float(outcome["seconds"])}
            )
