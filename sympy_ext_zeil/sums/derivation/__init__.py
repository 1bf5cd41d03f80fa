"""The closed form of one hypergeometric sum, at all integers.

`closed_form` cuts the integers into cones and `evaluation` solves a recurrence on each. That recurrence
comes from `relations` and `boundary`. `parameters`, `poles` and `special_values` say how far a generic answer
holds.
"""
