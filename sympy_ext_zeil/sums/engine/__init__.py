"""Creative telescoping (Chyzak's algorithm) for a summand whose shifts span a space of finite dimension.

Start with `relation`, which gives the recurrence in n. `tree` reads the expression. In a `chamber`, its
value is one of the `elements` of a `space`: a polynomial in `named` sequences and inner `sums`, with
hypergeometric coefficients. `sectors` cuts the range of a sum and adds up what telescoping leaves.
"""
