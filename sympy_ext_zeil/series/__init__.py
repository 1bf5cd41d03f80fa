"""Sums with infinitely many terms that are not zero. Start reading at `rules`, and then at `ranges`.

`ranges` turns a series so that it runs up to +oo, `tails` cuts off its irregular first terms, and `summands`
splits the rest into parts. `convergence` says where each part converges, and `totals` sums it: as an
`euler` sum, with others as in `cancelling`, or by the `routes` to `hypergeometric` and `generating`.
`special_points` adds the branches for special parameters. `bessel`, `interchange` and `partial_sums` take
series that have no such parts, and `numerical` gives digits.
"""
