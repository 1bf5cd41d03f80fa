"""Closed forms for recurrences in q**n: `rational` and `hypergeometric` solutions, which the `solver` fits to
the initial values. `products` turns a shift quotient into a term, and `formula` serves `Recurrence`.
"""
