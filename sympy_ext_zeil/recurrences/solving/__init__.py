"""Closed forms of recurrences.

`solution` chooses the equations to solve, and `formula` reads one and writes the result. `solver` fits a
basis to the first values: `hypergeometric` kernels times `rational` functions, with `harmonics` or
`partial_sums`. `named` adds the orthogonal polynomials, and `general` the constants C0, C1, ...
"""
