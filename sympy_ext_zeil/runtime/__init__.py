"""What every call runs under, whatever its mathematics.

Start with `budget`, which holds the limits and the deadline. `alarms` interrupts code that has no
checkpoints, and `sympy_calls` is the one door to SymPy's unbounded algorithms. `randomness` seeds every
random choice. The rest serve the public calls: their `arguments`, `errors`, `progress` line and `threads`.
"""
