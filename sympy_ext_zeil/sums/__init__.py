"""Finite sums. `statement` is the question, `answer` the value, and a `rule` a way from one to the other.

- `derivation` finds the closed form of one hypergeometric sum, on the `segments` between its `limits`.
- `rewrites` turn other sums into such ones.
- `engine` finds the recurrence of a sum with named sequences or inner sums.
- `checks` compare an answer with terms added up, and ask SymPy last.
"""
