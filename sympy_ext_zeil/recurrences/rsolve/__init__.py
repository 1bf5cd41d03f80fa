"""Recurrences as a user gives them to ``rsolve``: with values at any indices, in systems, or in n/2.

Start with `solver`. It reads the `problem`, reduces `systems` and `dividing` recurrences to `scalar` ones,
and solves those by the engine or by `variation` of constants. `fitting` chooses the constants of a general
solution.
"""
