"""The tail of a series or a product, from an expansion of its term with an explicit remainder.

Start with `convergence` and `sums`, which decide and sum a tail. They work on a `transseries`: a sum of
`monomials`, such as 2**k/k**3, each times one of the `taylor_models` in 1/k. `expanding` finds it for an
expression. `extrapolation` is the last resort, and proves nothing.
"""
