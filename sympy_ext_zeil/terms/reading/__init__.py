"""From a SymPy expression to terms.

`spelling` and `masking` prepare it, `reader` makes a tree of `nodes`, and `functions` gives each its value.
"""
