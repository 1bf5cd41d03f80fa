"""A hypergeometric `term`: SymPy expressions become terms in `reading`, and terms formulas in `writing`.

`binet`, `trigonometry` and `frequencies` go both ways, for sums of geometric terms. `q` is for q-terms.
"""
