"""Closed forms for a power series that a differential equation defines. Start reading at `solver`.

It tries sums of `exponentials`, then factors of order 1 and integration (`quadrature`), then a
`hypergeometric` series with a name. Quadrature finds hyperexponential solutions (`kernels`), computes with
`iterated` integrals, and writes those in the named functions of `primitives` and `angles` (`naming`).
`writing` keeps each branch cut out of the disc of convergence.
"""
