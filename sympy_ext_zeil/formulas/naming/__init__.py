"""Names for hypergeometric series. Start reading at `hypergeometric`.

`sympy_table` takes over and checks the names that SymPy knows, and `lerch` names the series of a power
over a power of the index.
"""
