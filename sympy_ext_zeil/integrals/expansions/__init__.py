"""Integrals that are taken term by term, after a factor of the integrand is expanded in a series.

`termwise` integrates a hypergeometric power series, which `power_series` reads from the records, against one
of the `weights`. `geometric` expands a rational function of exp(-t), and so arrives at the zeta functions.
`rodrigues`, `rotation` and `abel_plana` bring other integrals to one of these two kinds, or to their sums.
"""
