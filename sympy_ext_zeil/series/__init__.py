"""Sums with infinitely many terms that are not zero.

`ranges` turns a series to face +oo, `tails` cuts off its irregular first terms, `summands` splits the rest
into parts, `convergence` says where each part converges, and `totals` sums it: by `hypergeometric`, as an
Euler sum, through its `generating` function, or with others as `cancelling`. `special_points` adds branches,
and `writing` shortens. `bessel`, `interchange` and `partial_sums` take series that have no such parts.
`numerical` gives digits.
"""
