"""The test that SymPy's value of a sum, a product or an integral must pass. Nothing is derived here.

Start with `policy`, which decides what is returned, narrowed or withheld. It compares one of the `claims`
with the `true_values` at `points` of the parameters. `poles` adds the points at which a term is singular,
`divergence` recognizes what has no finite value, and `examples` stand in for unknown functions.
"""
