"""SymPy expressions read as hypergeometric terms, and terms written back as formulas."""
