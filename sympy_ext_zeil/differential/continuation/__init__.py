"""Analytic continuation in ball arithmetic, after van der Hoeven and Mezzarobba. Every digit is proved.

Start at `value`. `problem` holds the equation in exact numbers, and `route` cuts a path into steps. `step`
sums the series of one step, with the error bound of `majorant`, and by `blocks` for many digits. `walk` takes
the steps one after another, and `singular` expresses the solution in the basis of a regular singular point.
"""
