"""Chains of recurrences, after Bachmann, Wang and Zima (1994), whose equation numbers the comments cite.

`making` turns a formula into an expression of `links`, by `rules`, `polynomial` and `gammas`. `stepping` runs
one, for `exact` values and for `digits`, and `c_code` writes it in C, with `c_jumps`. Start with
`chain`, which is what users see.
"""
