"""Sums that the derivation cannot take as they stand, turned into ones that it can."""
