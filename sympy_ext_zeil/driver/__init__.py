"""What ``summation(..., method=...)`` does with a Sum, from the first rule to the last check."""
