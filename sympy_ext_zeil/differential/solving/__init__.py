"""Closed forms for a power series that a differential equation defines. Start reading at `solver`.

It tries sums of `exponentials`, then factors of order 1 and integration (`quadrature`), then a
`hypergeometric` series with a name. Quadrature finds hyperexponential solutions (`kernels`), computes with
`iterated` integrals, and writes those in the named functions of `primitives` and `angles` (`naming`).
`writing` keeps each branch cut out of the disc of convergence.

An equation of `second_order` may also have `liouvillian` solutions, or be one of the `pullbacks` of a
hypergeometric equation. `cylinders` names Bessel functions of the second kind, and `bessel_products` a
product of two. Without initial values, `general` gives a basis.
"""
