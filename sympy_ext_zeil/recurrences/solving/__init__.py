"""Closed forms of recurrences.

`solution` chooses the equations to solve, and `formula` reads one and writes the result. `solver` fits a
basis to the first values: `hypergeometric` kernels times `rational` functions, with `harmonics` or
`partial_sums`. `naming` adds the `named` polynomials, by `recognition` or from `right_sides` by `systems`.
"""
