"""Terms of a sequence.

`direct` adds up sums, and `values` steps through a recurrence. `far_terms` finds one term, exactly by
`splitting` or to some digits by `enclosures`. `residues` finds it modulo an integer.
"""
