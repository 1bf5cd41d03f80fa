"""How a sequence behaves for large n.

`formal` finds the exact growth of each solution of the equation, with numbers from `tower`, and `expansion`
its series. `dominance` sorts the solutions by size, with the exact comparisons of `comparing`. `connection`
finds the combination that a sequence is, and `formula` writes its largest part. Start reading at `formula`.
"""
