"""Closed forms of integrals: the routes to them, and the checks on those that SymPy supplies."""
