"""The recurrence in n, or the differential equation in x, of any expression.

Start with `find` and `find_equation`, the public calls. Both give each sum and integral in the expression an
equation of its own (`parts`, `function_parts`), and combine these by the closure properties. `sums` chooses
the engine for a sum, once its `spelling` is plain, and the result is a `sequence` that `closed` solves.
`second_integer` and `continuity` see to integer parameters.
"""
