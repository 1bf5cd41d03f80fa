"""Definite integrals with a parameter, by creative telescoping with the derivative as the action.

Start with `driver`, which ``integrate`` calls. `problem` cuts an integral into analytic pieces, with the help
of `reading`, and `ends` decides their convergence. `relation` telescopes, `operators` makes a recurrence or a
differential equation of the result, and `values` finds closed forms. `recurrence` and `equation` are the
entry points for ``find_recurrence`` and ``find_differential_equation``.
"""
