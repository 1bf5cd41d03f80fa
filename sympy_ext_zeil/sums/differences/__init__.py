"""Sums whose terms are not hypergeometric. Start with `rules`, and then `telescoping`.

- `shifts` splits a summand into a part that telescopes and a least remainder, whatever functions it has.
- `addition`, `arctangents` and `angles` first bring it to that form, by addition theorems.
- `named` sums what remains by the difference equations in the functions' records.
- `domain` proves the signs that those steps need, and `infinity` takes the limit of the partial sums.
- `tails`, `levels`, `unity` and `linearity` are methods of their own.
"""
