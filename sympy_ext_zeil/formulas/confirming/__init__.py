"""The test that SymPy's value of a sum, a product or an integral must pass. Nothing is derived here.

Start with `policy`, which decides what is kept, narrowed or withheld. It makes `claims` of an answer's
branches, with `examples` for unknown functions, and seeks the `regions` in which they hold. `points` chooses
the parameters, with the help of `poles` and `ranges`. `verdicts` compares a formula there with one of the
`true_values`, or with the evidence of `divergence`.
"""
