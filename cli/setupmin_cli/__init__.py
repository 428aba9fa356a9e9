"""The `setupmin` command. Its flags are public; its modules are not."""

from __future__ import annotations

import sys


def main() -> None:
    from .runtime import guarded

    sys.exit(guarded(_run))


def _run() -> None:
    from .app import app

    app(prog_name="setupmin")
