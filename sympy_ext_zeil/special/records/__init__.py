"""The records of the special functions, one file for each family. `special.record` explains the fields.

The formulas are those of the NIST Digital Library of Mathematical Functions (DLMF), in SymPy's conventions.
"""
