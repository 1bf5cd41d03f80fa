"""Sums under the coefficient operator (Egorychev's method), and the coefficients of functions.

Bernoulli, Euler, Bell and Stirling numbers and k**n have no recurrence in one index, but each is a
coefficient [t**n] of an elementary function, its kernel. Start with `finite`, which takes a sum through these
steps: `reading` writes it with `operators`, `summing` sums under them by one rule of substitution, `naming`
reads the coefficient off, and `writing` shortens the formula. `kernels` is their normal form for functions of
t, and `validity` collects the inequalities on which the steps rely. `power_series` does the same for series,
and `coefficient` is the public call. `triangles` telescopes by the recurrence of the Stirling numbers.
"""
