"""Closed forms of integrals: the routes to them, and the checks on those that SymPy supplies.

`routes` states their order. `euler`, `rational`, `parts` and `entire` need no integer parameter, and so give
the initial values of recurrences. `checked` compares SymPy's answers with `quadrature`.
"""
