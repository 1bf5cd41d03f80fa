"""From a SymPy expression to hypergeometric terms on a region of the integers.

`spelling` and `masking` prepare the expression. `reader`, where to start, makes it a tree of `nodes`, and
`functions` gives the factorials their values. `quotients` returns the shift quotients of an expression.
"""
