"""Arb's routines for the special functions, entered into `numerics.routines`."""

import sympy

from ..algebra.backend import Ball
from ..numerics.routines import ROUTINES

_SAME_NAME = (
    "exp log sin cos tan cot sec csc sinh cosh tanh coth sech csch "
    "asin acos atan asinh acosh atanh gamma erf erfc erfi zeta"
)

ROUTINES.update({(getattr(sympy, name), 1): getattr(Ball, name) for name in _SAME_NAME.split()})
ROUTINES.update(
    {
        (sympy.factorial, 1): lambda z: (z + 1).gamma(),
        (sympy.binomial, 2): lambda a, b: (a + 1).gamma() * (b + 1).rgamma() * (a - b + 1).rgamma(),
        (sympy.RisingFactorial, 2): lambda a, b: (a + b).gamma() * a.rgamma(),
        (sympy.FallingFactorial, 2): lambda a, b: (a + 1).gamma() * (a - b + 1).rgamma(),
        (sympy.besselj, 2): lambda order, z: z.bessel_j(order),
        (sympy.besseli, 2): lambda order, z: z.bessel_i(order),
    }
)
