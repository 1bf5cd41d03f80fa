"""The asymptotics of a term with parameters, by which `series.convergent` decides convergence.

Start with `verdicts`. It judges an `expansion`, a finite sum of monomials of the `scale` with remainders,
which `expanding` finds for an expression. Wherever a step depends on the parameters it asks `cases`, which
follows both answers, so that the resulting condition is exact. `poles` looks at the first terms.

`numerics.tails` does the like without parameters, and in balls, since it needs bounds and not only orders.
"""
