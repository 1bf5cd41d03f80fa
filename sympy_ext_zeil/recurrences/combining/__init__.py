"""New recurrences from known ones.

`annihilators` adds and multiplies equations, `closure` whole sequences, and `expressions` reads a formula
that way. `minimal` lowers the order of the result, by `lowering`, which proves a guess. `real` rewrites it
in sines and cosines.
"""
