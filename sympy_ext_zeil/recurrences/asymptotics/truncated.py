"""Power series as lists of a fixed length, over exact numbers or balls. The integer 0 marks a known gap."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...runtime.budget import checkpoint

Series = list[Any]


def _present(series: Series) -> list[tuple[int, Any]]:
    return [(i, c) for i, c in enumerate(series) if type(c) is not int]


def spread(values: Sequence[Any], offset: int, gap: int, length: int) -> Series:
    """The sum of ``values[j] * t**(offset + gap*j)``."""
    series: Series = [0] * length
    for place, value in zip(range(offset, length, gap), values):
        series[place] = value
    return series


def product(left: Series, right: Series) -> Series:
    result: Series = [0] * len(left)
    others = _present(right)
    for i, a in _present(left):
        checkpoint()
        for j, b in others:
            if i + j >= len(result):
                break
            result[i + j] += a * b
    return result


def binomial(one: Any, shift: int, exponent: Any, count: int) -> list[Any]:
    """Up to ``count`` coefficients of ``(1 + shift*u)**exponent``."""
    values = [one]
    for j in range(1, count if shift else 0):
        if exponent == j - 1:
            break
        values.append(values[-1] * ((exponent - (j - 1)) * shift) / j)
    return values


def exponential(one: Any, series: Series) -> Series:
    """The exponential of a series without constant term."""
    slopes, result = [(j, j * c) for j, c in _present(series)], [one]
    for k in range(1, len(series)):
        checkpoint()
        parts = [c * result[k - j] for j, c in slopes if j <= k and type(result[k - j]) is not int]
        result.append(sum(parts) / k if parts else 0)
    return result
