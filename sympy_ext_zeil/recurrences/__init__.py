"""Sequences that a linear recurrence defines. Start reading at `recurrence`, the public class.

`definition` holds its data, and `axis` says whether the coefficients are in n or in q**n. `equations` and
`histories` read what a user types, and `guess` starts from terms. `operators` and `joining` compute with the
coefficients.

- `combining` adds and multiplies sequences, and lowers their order.
- `solving` and `qsolving` find closed forms.
- `evaluating` finds terms, and `asymptotics` their growth.
"""
