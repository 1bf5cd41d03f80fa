"""Sums with infinitely many terms that are not zero."""
