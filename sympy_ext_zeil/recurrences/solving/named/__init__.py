"""Solutions with orthogonal polynomials and Bessel functions, which are the named `factors`.

`solver` gets them by `recognition` of a recurrence of order 2, or from `right_sides` by solving `systems`.
"""
