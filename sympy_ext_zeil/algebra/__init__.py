"""Exact arithmetic on FLINT. Only this layer imports python-flint, and `ring` is its edge to SymPy.

- Rational functions: `polynomials`, `fraction`, `factored` and `scaled`; with roots, `tower` and
  `number_field`.
- Operators: `actions` and `ore`, with `rational_solutions`, `places` and `guessing`.
- Linear algebra: `nullspace`, which chooses an algorithm, and `modular` images.
- Integer points: `affine` forms, `cones`, `strips` and `polyhedra`.

Start reading at `factored` and `actions`.
"""
