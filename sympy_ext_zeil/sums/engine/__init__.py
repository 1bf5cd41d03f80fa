"""Creative telescoping for a summand that spans a space of finite dimension under the shifts.

`tree` reads the expression. In a `chamber`, its value is one of the `elements` of a `space`: a polynomial in
`named` sequences and inner `sums`, with hypergeometric coefficients. `sectors` cuts the range of a sum and
adds up what telescoping leaves. `relation` turns all that into a recurrence in n.
"""
