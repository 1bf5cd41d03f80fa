"""Proofs and refutations of identities.

`proof` is the public call and `claims` reads what is to be proved. `induction` and `regions` are the two
arguments for sequences, and the other files serve them.
"""
