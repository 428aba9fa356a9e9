"""The MiniZinc models, shipped as package data. `minizinc -I FOLDER` finds `setup_cost.mzn`."""

from pathlib import Path

__all__ = ["FOLDER"]

FOLDER = Path(__file__).parent
