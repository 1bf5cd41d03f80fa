"""The lists of rules for sums, and the explanation of a sum that stays unevaluated.

Start reading at `rules`, which gives the order of the methods and the reason for it. `summation` runs them.
"""
