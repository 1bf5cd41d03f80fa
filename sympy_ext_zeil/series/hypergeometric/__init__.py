"""Sums of hypergeometric parts.

`reduction` telescopes all that it can, `lerch` sums what is left of a term without factorials, `functions`
names what is left of the others, and `values` chooses among them and `well_poised`. `algebraic` takes
powers of the index and divisors of high degree. `abel` goes to the rim.
"""
