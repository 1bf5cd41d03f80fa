"""Sequences that a linear recurrence defines.

`recurrence` is the public class and `definition` its data. `annihilators` and `closure` combine sequences,
`solving` finds closed forms, and `evaluating` finds terms.
"""
