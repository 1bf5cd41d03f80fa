"""The differential equation in x of a sum over k, however x enters its terms.

Start at `sums`. `telescoping` finds the relation between the derivatives of a term and a difference, and
`growth` bounds the terms, so that a series may be differentiated and its boundary term at infinity is 0.
"""
