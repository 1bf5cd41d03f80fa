"""Finite sums. `statement` is the question and `answer` the value; `limits` and `segments` cut the range.

- `derivation` finds the closed form of one hypergeometric sum.
- `rewrites` turn other sums into such ones.
- `checks` compare an answer with terms added up, and ask SymPy last.
"""
