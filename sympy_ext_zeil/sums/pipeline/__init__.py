"""From a term and its range to a recurrence and its solution, for hypergeometric and q-hypergeometric terms.

Start with `terms`, which says what the steps need to know of a kind of term. `segments` cuts the range,
`relations` and `boundary` sum a telescoping relation over each segment, and `evaluation` solves the resulting
recurrence on one cone of the integer variables. `regions` does so on all cones, and `tail` keeps the
recurrence that holds for large n. The two kinds of term are in `derivation.terms` and `q.terms`.
"""
