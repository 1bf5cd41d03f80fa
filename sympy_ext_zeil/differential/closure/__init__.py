"""From an expression to its differential equation (`tower`) and its expansion at a point (`expansions`).

`special` lists the defining equations of the special functions, `puiseux` is the arithmetic of expansions,
and `defining` brings the two together.
"""
