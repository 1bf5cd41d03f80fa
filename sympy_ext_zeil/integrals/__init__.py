"""Definite integrals with a parameter, by creative telescoping with the derivative as the action.

``reading`` brings an integral into pieces whose integrands span a space of finite dimension, ``relation``
telescopes there, and ``ends`` decides convergence and takes the boundary terms. ``recurrence`` and
``equation`` put these together, ``values`` finds closed forms, and ``driver`` is what ``integrate`` calls.
"""
