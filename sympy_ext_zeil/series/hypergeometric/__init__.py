"""Sums of hypergeometric parts. Start reading at `values`.

`reduction` telescopes all that it can, and `formulas.naming` names the series that are left. On the circle of
convergence, `well_poised` derives quotients of gamma functions and `abel` takes limits. `algebraic` takes
powers of the index, and divisors of high degree.
"""
