"""What ``summation(..., method=...)`` does with a Sum, from the first rule to the last check.

`summation` runs the `rules`, some of which are `loaded_late`. `explanation` says why they all failed.
"""
