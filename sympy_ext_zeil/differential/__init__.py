"""Functions that a linear differential equation and initial conditions define.

`equation` is the public class and `germ` its data. `closure` finds the equation and the expansion of an
expression, and `solving` goes the other way.
"""
