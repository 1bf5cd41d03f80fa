"""One record for each special function, which summing, series, integrals, proofs and digits all read.

Start at `record`, which says what a record may state. The records themselves are in `records`, by family,
and `lookup` finds them. `sequences` applies them along a function's index, and `equations` along its
argument, while `rewriting` applies their functional equations. Importing this folder hands Arb's routines and
the branch cuts to `numerics`.
"""

from . import lookup as lookup
