"""The benchmarks run, and report what they ran. No time is judged here."""

import subprocess
import sys
from pathlib import Path


def test_a_small_selection_runs():
    selection = ["experiments", "sums", "--only", "1/2|classic/row", "--no-maxima"]
    output = subprocess.check_output(
        [sys.executable, "-m", "benchmarks", *selection], cwd=Path(__file__).parent.parent, text=True
    )
    rows = [line.split() for line in output.splitlines()]
    assert ["1/2", "2"] in (row[:2] for row in rows)
    assert ["classic", "1"] in (row[:2] for row in rows)
