"""What SymPy's calls do once they name the method, from the first rule to the last check.

Start with `calls`, which checks the arguments and hands each kind of problem to its layer. `summation` runs
the `rules` for sums, of which the `engine_rules` load on first use. `explaining` says why they all failed, in
an `explanation` that ends with some `advice`.
"""
