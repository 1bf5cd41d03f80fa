"""Any expression in n as a sequence: its recurrence, and from that its closed form.

`find` is the public call, `parts` gives each sum and integral its own recurrence, and `closed` solves.
`sums` chooses the engine for a sum, once its `spelling` is plain. `second_integer` and `continuity` see to
integer parameters.
"""
