"""Closed forms of recurrences.

`solver` fits `hypergeometric`, `rational` and `named` solutions to first values; `formula` writes the result.
"""
