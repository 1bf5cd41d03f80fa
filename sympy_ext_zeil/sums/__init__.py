"""Definite sums: their recurrences, their closed forms, and proofs of identities between them."""
