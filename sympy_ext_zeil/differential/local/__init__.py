"""Exact expansions of an expression on one side of a point.

`puiseux` is the type and its arithmetic. `elementary` expands sums, products, powers, exponentials and
logarithms, and decides on which side of a branch cut an argument lies. Start reading at `expander`, which
adds the special functions from their records.
"""
