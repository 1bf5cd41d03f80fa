"""The closed form of one hypergeometric sum at all integers, by the `pipeline`. Start with `closed_form`.

`terms`, `evaluation`, `direct` and `partial_fractions` are what is particular to hypergeometric terms.
`parameters`, `poles`, `special_values` and `ratios` say how far an answer for generic parameters holds.
"""
