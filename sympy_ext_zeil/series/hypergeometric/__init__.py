"""Sums of hypergeometric parts. Start reading at `values`.

`reduction` telescopes all that it can, and `formulas.naming` names the series that are left. On the circle of
convergence, `well_poised` derives quotients of gamma functions and `abel` takes limits. `algebraic` takes
powers of the index, and divisors of high degree.

`contiguous` writes a series by others whose sums are known. Those come from `theorems` at 1, -1 and 1/2, from
the `beta` integral, from `trees`, or from the `acceleration` of `seeds`. `thomae` transforms a 3F2 at 1,
`peaks` takes special values of a 2F1, and `derivatives` takes a harmonic number as a factor.
"""
