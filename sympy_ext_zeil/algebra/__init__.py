"""Exact arithmetic: polynomials, rational functions, null spaces, and cones of integer points.

Only this layer imports python-flint.
"""
