"""Formulas as the user gets them, and the runner of the rules that find them.

Start reading at `answer`, the type for a value with its conditions, and at `rules`. `cases` and `piecewise`
work with branches, `simplifying` shortens a formula, `naming` names hypergeometric series, and `confirming`
tests a formula numerically. `floats` and `printing` give the last touches.
"""
