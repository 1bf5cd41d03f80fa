"""q-hypergeometric terms: the counterpart of the layer above, with q**k as the variable in place of k.

`spelling` recognises them, `letters` finds their ring and `base` computes in it. `reader` and `writer` lead
from SymPy to a `term` on a region and back, with `shapes` choosing the factorials and `cases` the branches.
"""
