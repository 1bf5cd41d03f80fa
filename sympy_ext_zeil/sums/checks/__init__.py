"""What is tested and not proved: the guard, which can only veto, and SymPy's own algorithms behind it."""
