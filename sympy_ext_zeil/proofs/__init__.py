"""Proofs and refutations of identities.

`proof` is the public call and `claims` reads what is to be proved. `induction`, `regions` and `quotients`
are the arguments for sequences, and the other files serve them.
"""
