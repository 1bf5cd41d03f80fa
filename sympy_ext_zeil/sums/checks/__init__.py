"""What tests the value of a sum, and never derives one.

A derivation is `guarded`: the `guard` compares its result with the terms at two points. The `last_resorts`
are the rules for the `fallback` on SymPy, whose answers get the thorough test of `formulas.confirming`.
"""
