"""The simplifier of formulas. Start reading at `simplify`.

`rational_forms` cancels and factors. Each other module applies the functional equations of one family.
"""
