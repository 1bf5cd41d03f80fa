"""Sums of q-hypergeometric terms, by the solver of `telescoping` with the q-shift as its action.

`ranges` cuts a sum into regular segments, `relations` gives each its recurrence, and `evaluation` solves that
on one cone. `closed_form` and `recurrence` serve the public calls, and `rules` the driver. `series` and
`theta` lead to `infinite` products, and `fibonacci` sums quotients of Fibonacci numbers.
"""
