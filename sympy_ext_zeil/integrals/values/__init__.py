"""Closed forms of integrals. Start with `routes`, which lists the rules.

`euler`, `rational`, `parts` and `entire` need no integer parameter, and so give the initial values for
`recurrences`. `checked` asks SymPy, and keeps what is confirmed.
"""
