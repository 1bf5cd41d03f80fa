"""What is timed."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from sympy import Expr, I, Symbol, factorial, rf, symbols, sympify

k = Symbol("k", integer=True)
n, m, r = symbols("n m r", integer=True, nonnegative=True)


class Term(NamedTuple):
    name: str
    expression: Expr
    order: int


class DefiniteSum(NamedTuple):
    name: str
    summand: Expr
    lower: Expr
    upper: Expr


def _rows(file: str) -> list[list[str]]:
    lines = Path(__file__).with_name(file).read_text().splitlines()
    return [line.split(" | ") for line in lines if not line.startswith("#")]


def _parsed(text: str) -> Expr:
    return sympify(text, locals={"k": k, "n": n, "m": m, "r": r})


def experiment_terms() -> list[Term]:
    return [Term(name, _parsed(text), int(order)) for name, text, order in _rows("terms.txt")]


def definite_sums() -> list[DefiniteSum]:
    return [DefiniteSum(name, *map(_parsed, fields)) for name, *fields in _rows("sums.txt")]


def parameter_terms() -> list[Term]:
    a, b, c, d, x = symbols("a b c d x")

    def series(upper: list[Expr], lower: list[Expr]) -> Expr:
        term = rf(-n, k) / factorial(k)
        for top, bottom in zip(upper, lower, strict=True):
            term *= rf(top, k) / rf(bottom, k)
        return term

    e = 1 + 2 * a - b - c - d + n
    dougall = series([a, b, c, d, e], [1 + a + n, 1 + a - b, 1 + a - c, 1 + a - d, 1 + a - e])
    wilson = series([n + a + b + c + d - 1, a + I * x, a - I * x], [a + b, a + c, a + d])
    racah = series([n + a + b + 1, -x, x + c + d + 1], [a + 1, b + d + 1, c + 1])
    return [
        Term("Dougall's 7F6", (a + 2 * k) / a * dougall, 1),
        Term("Wilson", rf(a + b, n) * rf(a + c, n) * rf(a + d, n) * wilson, 2),
        Term("Racah", racah, 2),
    ]
