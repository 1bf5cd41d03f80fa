"""Rules for a large number in a sum, which would cost one case or one order for each unit.

It may be the number of terms (`fixed_length`), a limit (`offsets`), in a condition (`thresholds`), a modulus
(`long_periods`) or a slope (`strides`).
"""
