"""Numbers with error bounds. A result that is not known is a wide ball, and never a false one.

Start with `balls`, which evaluates an expression. `comparison` is the one test of whether two numbers are
equal, and `sampling` the one source of values for parameters. `summation` encloses sums and products, with
`terms` for their first terms and `tails` for the rest, and `quadrature` integrals. Both return an `estimate`.
"""
