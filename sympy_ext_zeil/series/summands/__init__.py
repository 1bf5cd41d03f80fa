"""The general term of a series as a sum of parts.

`eventual` and `logarithms` make it a sum of products, `factors` reads each of those, and `parts`
holds the result.
"""
