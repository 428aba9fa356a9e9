"""Export a self-contained MiniZinc model, and run it with plain `minizinc`."""

import subprocess
import tempfile

with tempfile.TemporaryDirectory() as folder:
    for command in (
        "setupmin template line.csv",
        "setupmin export line.csv -o line.mzn",
        "minizinc --solver gecode line.mzn",
    ):
        subprocess.run(command.split(), cwd=folder, check=True)
