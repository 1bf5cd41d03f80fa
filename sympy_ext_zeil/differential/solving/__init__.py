"""Closed forms for a power series that a differential equation defines.

`solver` tries three ways: first-order factors and integration (`quadrature`), exponentials with algebraic
exponents (`exponentials`), and named hypergeometric functions (`hypergeometric`).
"""
