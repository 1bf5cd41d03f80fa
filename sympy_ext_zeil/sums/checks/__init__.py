"""What tests an answer and never derives one.

The `guard` adds up terms, near zero and at `far_poles`. A derivation is `guarded` by a quick look, and the
`fallback` on SymPy, whose rules are the `last_resorts`, by a thorough one.
"""
