"""Telescoping by reduction, for terms whose poles would make the paper's systems large.

`reduction` takes every difference in k out of a term, and `dependence` finds the telescoper as the first
linear dependence among what is left of F(n, k), F(n+1, k), ...
"""
