"""q-hypergeometric terms: the counterpart of the folder above, with q**k as the variable in place of k.

Start at `term`. `spelling` recognises such terms, `survey` finds their q-ring (see `ring`), and `base`
computes in it. `reader` leads from SymPy to a term on a region, `similarity` adds terms, and `writer` leads
back, with `shapes` choosing the factorials and `powers` writing the coefficient.
"""
