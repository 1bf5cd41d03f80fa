"""Sequences that a linear recurrence defines.

`recurrence` is the public class and `definition` its data. `equations` and `histories` read what a user
types, and `classical` lists the named sequences. `constants`, `zeros` and `periods` compute with the terms.

- `combining` adds and multiplies sequences, and lowers their order.
- `solving` and `qsolving` find closed forms.
- `evaluating` finds terms, and `asymptotics` their growth.
"""
