"""Timings of the package beside Maxima and SymPy. Run ``python -m benchmarks --help``."""
