"""Limits of sequences that are made of sums and products.

Start with `sequences`, which reduces a limit to `elementary` ones. Where a sum has no closed form, it is
replaced by one of its `equivalents`, from Stolz's theorem, a `riemann` sum, or its recurrence.
"""
