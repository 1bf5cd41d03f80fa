"""Functions that a linear differential equation and initial conditions define.

Start at `equation`, the public class. `germ` is its data, and `linear` solves an equation by a power series.
`closure` finds the equation of an expression, and `local` its expansion at a point. `solving` finds the
expression for an equation, and `continuation` its values. `algebraic` starts from a polynomial equation.
"""
