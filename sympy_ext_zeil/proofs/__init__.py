"""Proofs and refutations of identities.

Start with `identity`, the public call. `claims` reads what is to be proved, and `proof` is the verdict.
`induction`, `regions` and `quotients` are the arguments for sequences, which compare the sides at single
indices through `comparison`. `boundary` writes out the boundary terms of a sum for a reader.
`generating` is the argument by generating functions, and `functions` is the argument for functions near a
point.
"""
