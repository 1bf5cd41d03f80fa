"""Sums with infinitely many terms that are not zero.

`rules` turns a series to face +oo, `tails` cuts off its irregular first terms, `summands` splits the rest
into parts, `convergence` says where each part converges, and `totals` sums it: by `hypergeometric`, as an
Euler sum, or through its `generating` function. `special_points` adds branches, and `writing` shortens.
"""
