"""Products: their values, and whether the infinite ones converge.

Start with `driver`, which lists the rules. Each takes the pieces of a factor that it knows, and hands the
rest back to the `ProductSolver` of `statement`. What remains in the end is a rational function times powers:
`rational` multiplies that over a finite range, and `weierstrass` over an infinite one. `convergent` stands
apart.
"""
