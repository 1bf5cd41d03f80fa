"""How a sequence behaves for large n.

`formal` finds the exact growth of each solution of the equation, with numbers from `tower`, and `expansion`
its series. `dominance` sorts the solutions by size, with the exact comparisons of `comparing`. Start
reading at `formula`, which writes the largest part of a sequence, and gives it a `status`. The constants are
exact by `laplace`, or else proved by `transfer`, or else estimated by `connection`.
"""
