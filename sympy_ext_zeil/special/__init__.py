"""One record for each special function, which summing, series, integrals, proofs and digits all read.

Start at `record`, which says what a record may state. The records themselves are in `records`, by family,
and `lookup` finds them. `sequences` applies them along a function's index, and `equations` along its
argument. Importing this folder enters Arb's routines into `numerics.routines`.
"""

from . import lookup as lookup
