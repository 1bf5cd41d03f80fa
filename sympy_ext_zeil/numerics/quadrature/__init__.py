"""Numerical integration with error control. Start with `integral.estimate`.

`cutting` divides the path at the integrand's singular points into rays, which `rays` integrates. Where
`analytic` vouches for the integrand, Arb proves the error bound; elsewhere the two methods of `rules` must
agree. `growth` proves divergence, `oscillation` treats oscillating tails, and `cubature` multiple integrals.
"""
