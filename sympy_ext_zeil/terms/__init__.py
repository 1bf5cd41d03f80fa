"""Hypergeometric terms, and the constants in which the values of sequences are computed.

Start at `term`. `reading` turns SymPy expressions into terms, `similarity` adds them, and `writing` turns
them into formulas. `binet`, `trigonometry` and `frequencies` go both ways for sums of geometric terms, and
`q` does all this for q-terms. `constants` computes with values, and `zeros` decides whether one is zero.
"""
