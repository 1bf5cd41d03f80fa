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


def test_two_checkouts_run_by_turns():
    root = Path(__file__).parent.parent
    selection = ["stalls", "--only", "poles$", "--runs", "2", "--release", str(root), "--no-maxima"]
    output = subprocess.check_output([sys.executable, "-m", "benchmarks", *selection], cwd=root, text=True)
    ours, gains = (line for line in output.splitlines() if "11*k + 3*n + 1" in line)
    assert (ours.count(" to "), gains.count(" to ")) == (1, 2)
