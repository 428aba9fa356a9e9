"""What xlsx and ods share: limits on the archive, and the values that a cell can hold."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal

from setupmin_cp import InputError, limits

from .grid import Text, Unreadable, Value
from .names import literal
from .numbers import unambiguous

DATE = Unreadable(
    "this is a date or a clock time, perhaps made from text such as 1-2; "
    "format the cell as text or as a number, and type it again"
)
UNSAVED = Unreadable(
    "this formula has no saved value; open the file in a spreadsheet program and save it"
)
BROKEN = Unreadable("this formula gives an error; mend it")

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@contextmanager
def opened(data: bytes, kind: str) -> Iterator[zipfile.ZipFile]:
    """Inside, whatever a library raises on a damaged workbook becomes a clear error."""
    if data.startswith(_OLD_EXCEL):
        raise InputError(
            f"this is an old .xls file, or has a password; save it as {kind} without one"
        )
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
                raise InputError(
                    f"the workbook unpacks to more than {limits.UNPACKED_BYTES >> 20} MiB, "
                    "which is the limit; remove what is not needed, or save it as CSV"
                )
            yield archive
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"this is not a readable {kind} workbook ({type(error).__name__}); "
            "open it in a spreadsheet program and save it again"
        ) from None


def plain(value: object) -> Value:
    """A library's cell value. Numbers get the 15 digits that spreadsheets show."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int):
        return Decimal(value)
    if isinstance(value, float | Decimal):
        exact = Decimal(f"{float(value):.15g}")
        return exact if exact.is_finite() else BROKEN
    return value if isinstance(value, str) else DATE


def storable(value: object) -> object:
    """A page's cell for a workbook. A number too long for a spreadsheet is kept as text."""
    if isinstance(value, Text):
        value = literal(value, typed=True)
    if isinstance(value, str) and len(value) > 32_767:
        raise InputError(
            "a cell cannot hold more than 32,767 characters; write CSV or JSON instead"
        )
    if isinstance(value, int | Decimal) and Decimal(f"{float(value):.15g}") != value:
        return unambiguous(value)
    return None if value == "" else value
