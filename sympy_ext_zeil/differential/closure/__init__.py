"""From an expression to its linear differential equation, by the closure properties of holonomic functions.

`module` reads an expression as a sum of `monomials`, on which derivatives and shifts act. `span` gives the
matrices of these actions, and from them the equation. Start reading at `defining`, which adds initial values.
"""
