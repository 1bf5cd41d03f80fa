"""Rules that turn a sum into others, which are nearer to one hypergeometric sum.

- Of the range: `nested`, `stand_ins`, `two_ends`, and the folder `large_numbers`.
- Of the summand: `matrices`, `conditions`, `exponentials`, `fourier`, `by_parts` and `curved_poles`.

`driver.rules` lists them in order.
"""
