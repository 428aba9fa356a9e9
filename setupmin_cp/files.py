"""Reading and writing files through format plugins."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Literal

from . import limits, registry
from .contracts import Source, Table
from .draft import Overrides, to_problem
from .errors import InputError, blaming
from .plan import StoredPlan
from .problem import Problem
from .result import Result
from .text import listing, printable, quote, show
from .values import Number

FilePath = str | os.PathLike[str]
DecimalSign = Literal[".", ","]

_WRITERS = {Problem: "write_problem", Result: "write_result", Table: "write_table"}


def read(
    path: FilePath,
    *,
    capacity: int | None = None,
    cycle_time: Number | None = None,
    setup_costs: Mapping[str, Number] | None = None,
    decimal: DecimalSign | None = None,
    encoding: str | None = None,
) -> Problem:
    """Read a problem. `capacity`, `cycle_time` and `setup_costs` override the file.

    `decimal` settles whether "1,250" in a table is 1.25 or 1250, and `encoding` names the code
    page of a text file that is not Unicode.
    """
    overrides = Overrides.parse(capacity, cycle_time, setup_costs or {})
    with _about(path):
        if decimal not in (None, ".", ","):
            raise InputError(f'the decimal sign is "." or ",", not {show(decimal)}')
        draft = _read(
            Path(path), "read_problem", decimal=decimal, encoding=encoding, overrides=overrides
        )
        return to_problem(draft, overrides)


def read_plan(path: FilePath, *, encoding: str | None = None) -> StoredPlan:
    """Read a result that was written, or any table of operations and their stations."""
    with _about(path):
        stored: StoredPlan = _read(Path(path), "read_plan", encoding=encoding)
        return stored


def write(content: Problem | Result | Table, path: FilePath) -> None:
    """Write a problem or a result in the format of the extension, replacing the file atomically."""
    with _about(path):
        name, method = _writer(Path(path), type(content))
        with blaming(f"the format plugin {quote(name)}"):
            data = method(content)
    write_bytes(data, path)


def write_bytes(data: bytes, path: FilePath) -> None:
    """Readers of `path` see the old file or the new one, never a part of it."""
    with _about(path), _scratch_beside(Path(path)) as (scratch, target):
        with scratch.open("wb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            scratch.chmod(target.stat().st_mode)
        scratch.replace(target)


def check_destination(path: FilePath, content: type | None, inputs: Iterable[FilePath]) -> None:
    """Raise now what writing would raise later, and refuse to overwrite an input."""
    with _about(path):
        if content:
            _writer(Path(path), content)
        for source in inputs:
            if Path(path).exists() and Path(source).exists() and Path(path).samefile(source):
                raise InputError("this is an input file; write to another name")
        with _scratch_beside(Path(path)):
            pass


@contextmanager
def _scratch_beside(path: Path) -> Iterator[tuple[Path, Path]]:
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise InputError("this is not a regular file; write to another name")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError("this file is read-only; write to another name")
    if not target.parent.is_dir():
        raise InputError("its folder does not exist; create the folder first")
    scratch = target.with_name(f".setupmin-{os.urandom(6).hex()}.tmp")
    scratch.touch(exist_ok=False)
    try:
        yield scratch, target
    finally:
        with suppress(FileNotFoundError):
            scratch.unlink()


@contextmanager
def _about(path: FilePath) -> Iterator[None]:
    """Errors inside name the file."""
    name = printable(os.fspath(path))
    try:
        yield
    except InputError as error:
        raise InputError(*error.faults, file=name) from None
    except OSError as error:
        reason = error.strerror or str(error)
        remedy = "check the path and its permissions, and that no other program has it open"
        raise InputError(f"{reason}; {remedy}", file=name) from None


def _read(path: Path, method: str, **settings: Any) -> Any:
    with path.open("rb") as stream:
        data = stream.read(limits.FILE_BYTES + 1)
    if len(data) > limits.FILE_BYTES:
        raise InputError(f"the file is above the limit of {limits.FILE_BYTES >> 20} MiB; split it")
    if not data.strip():
        raise InputError("the file is empty; `setupmin template line.csv` writes one to start from")
    name, plugin = _by_extension(path, method) or _by_content(data, method)
    source = Source(name=path.name, data=data, **settings)
    with blaming(f"the format plugin {quote(name)}"):
        return getattr(plugin(), method)(source)


def _formats(method: str) -> Iterator[tuple[str, Any]]:
    return ((name, plugin) for name, plugin in registry.usable("format") if hasattr(plugin, method))


def _by_extension(path: Path, method: str) -> tuple[str, Any] | None:
    suffix = path.suffix.lower()
    # A format is mostly named after its extension, which saves importing the others.
    for entry in sorted(registry.entries("format"), key=lambda entry: entry.name != suffix[1:]):
        if hasattr(entry.plugin, method) and suffix in entry.plugin.extensions:
            return entry.name, entry.plugin
    return None


def _by_content(data: bytes, method: str) -> tuple[str, Any]:
    for name, plugin in _formats(method):
        with blaming(f"the format plugin {quote(name)}"):
            if hasattr(plugin, "recognises") and plugin().recognises(data):
                return name, plugin
    raise InputError(f"its format is not recognised; save it as {_choices(method)}")


def _writer(path: Path, content: type) -> tuple[str, Any]:
    method = _WRITERS[content]
    found = _by_extension(path, method)
    if found is None:
        noun = content.__name__.lower()
        raise InputError(f"a {noun} cannot be written with this extension; use {_choices(method)}")
    return found[0], getattr(found[1](), method)


def _choices(method: str) -> str:
    """The extensions that work, and any plugin that might have served but does not load."""
    suffixes = (suffix for _, plugin in _formats(method) for suffix in plugin.extensions)
    faults = (entry.fault for entry in registry.entries("format") if entry.fault)
    return "; ".join([listing(suffixes, "or"), *faults])
