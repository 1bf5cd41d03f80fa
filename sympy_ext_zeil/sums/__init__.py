"""Finite sums, q-sums included. Start with `statement`, the problem, and `rule`, a way to its value.

- `pipeline` leads from a term between its `limits` to a recurrence, and from there to a closed form.
- `derivation` and `recurrence` use it for hypergeometric terms, and `q` for q-hypergeometric ones.
- `rewrites` turn other sums into such ones.
- `engine` finds the recurrence of a sum with named sequences or inner sums.
- `checks` compare an answer with terms added up, and ask SymPy last.
"""
