"""q-hypergeometric terms: the counterpart of the layer above, with q**k as the variable in place of k.

`spelling` recognises them, `survey` finds their ring of `ring`, and `base` computes in it. `reader` leads
from SymPy to a `term` on a region, `similarity` adds terms, and `writer` leads back, with `shapes` choosing
the factorials and `powers` writing the coefficient.
"""
