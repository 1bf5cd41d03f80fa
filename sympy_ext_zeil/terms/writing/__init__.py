"""From terms to a SymPy formula.

`writer` proposes formulas for one cone, `verification` proves them, and `cases` joins the cones. The other
files each write one kind of factor.
"""
