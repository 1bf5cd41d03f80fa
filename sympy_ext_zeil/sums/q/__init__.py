"""Sums of q-hypergeometric terms, by the `pipeline` with the q-shift as its action. Start with `rules`.

`ranges` reads a sum, and `terms` gives the pipeline its arithmetic. `closed_form` and `recurrence` serve the
public calls. `series` and `theta` lead to `infinite` products; `fibonacci` sums Fibonacci quotients.
"""
