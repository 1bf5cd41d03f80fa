"""The value of a series as one would write it. `short` applies the identities of the other modules."""
