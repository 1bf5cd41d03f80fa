"""Sums added up term by term with SymPy alone: what every answer is compared with.

A test says which outcome it expects: `closed` for a formula that we derive, `from_sympy` for one that is
taken over from SymPy, and `left_open` for none. `mistakes` judges an answer that is open in a part.
"""

import itertools
from contextlib import contextmanager
from unittest.mock import patch

from sympy import Add, Integer, Rational, S, Sum, summation, symbols
from sympy.concrete import summations

import sympy_ext_zeil  # noqa: F401

k, j = symbols("k j", integer=True)
n, m, r = symbols("n m r", integer=True, nonnegative=True)
a, b, c, d, x, y = symbols("a b c d x y")
GENERIC = dict(zip((a, b, c, d, x, y), map(Rational, ("2/7", "9/11", "15/13", "4/17", "26/19", "7/23"))))
METHOD = "zeilberger_linsys"
FAR = 45  # Beyond this, the infinite sums of the tests have no terms.


def total(summand, *limits, **options):
    return summation(summand, *limits, method=METHOD, **options)


@contextmanager
def without_sympy():
    """SymPy's summation finds no formula inside this block. It still adds up a given number of terms."""
    eval_sum = summations.eval_sum

    def by_adding(summand, limits):
        return eval_sum(summand, limits) if (limits[2] - limits[1]).is_Integer else None

    with patch.object(summations, "eval_sum", by_adding), patch.object(Sum, "eval_zeta_function") as zeta:
        zeta.return_value = None
        yield


def derived(summand, *limits, **options):
    """What `total` gives without the help of SymPy's summation."""
    with without_sympy():
        return total(summand, *limits, **options)


def is_undefined(value):
    return value.has(S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity)


def added_up(summand, limits, point):
    index, *ends = limits
    lower, upper = (S(end).xreplace(point) for end in ends)
    lower, upper = (-FAR if lower.is_infinite else lower), (FAR if upper.is_infinite else upper)
    indices, sign = (range(lower, upper + 1), 1) if lower <= upper else (range(upper + 1, lower), -1)
    return sign * Add(*(S(summand).xreplace({**point, index: Integer(i)}) for i in indices))


def same(left, right):
    if is_undefined(left) or is_undefined(right):
        return is_undefined(left) and is_undefined(right)
    if left == right or (left.is_Rational and right.is_Rational):
        return left == right
    return abs(left.evalf(50) - right.evalf(50)) < 1e-30 * (1 + abs(right.evalf(50)))


def grid(**ranges):
    """All points with the named symbols of this module in the given ranges."""
    chosen = [globals()[name] for name in ranges]
    return [dict(zip(chosen, map(S, values))) for values in itertools.product(*ranges.values())]


def usual_points(summand, limits):
    present = Sum(summand, limits).free_symbols
    if present & {m, r}:
        return grid(n=range(7), **{s.name: (0, 1, 2, 5) for s in (m, r) if s in present})
    return grid(n=(*range(12), 19, 20))


def mistakes(answer, summand, limits, points, open_where=False):
    """The points at which the answer is not the sum. It may stay a Sum only where the condition holds."""
    found = []
    for point in points:
        point = GENERIC | point
        value = answer.subs(point)
        if value.has(Sum):
            is_right = S(open_where).subs(point) is S.true
        else:
            is_right = same(value, added_up(summand, limits, point))
        if not is_right:
            found.append((point, value))
    return found


def closed(summand, limits, points=None, open_where=False):
    """The answer, once it has been seen to be derived by us, and right."""
    return _judged(derived(summand, limits), summand, limits, points, open_where)


def from_sympy(summand, limits, points=None, open_where=False):
    """The answer, once it has been seen to come from SymPy, and to be right."""
    assert isinstance(derived(summand, limits), Sum)
    return _judged(total(summand, limits), summand, limits, points, open_where)


def left_open(summand, limits):
    assert total(summand, limits) == Sum(summand, limits)


def _judged(answer, summand, limits, points, open_where):
    assert not answer.has(Sum) if open_where is False else not isinstance(answer, Sum)
    assert mistakes(answer, summand, limits, points or usual_points(summand, limits), open_where) == []
    return answer


def recurrence_mistakes(recurrence, summand, limits, point, count):
    """The n below ``count`` at which the equation, or a term that it gives, is not the sum's."""
    values = [added_up(summand, limits, point | {n: Integer(i)}) for i in range(count + recurrence.order)]
    wrong = [
        i for i, v in recurrence.initial_values.items() if i < count and not same(v.subs(point), values[i])
    ]
    for i in range(recurrence.start, count):
        here = point | {n: Integer(i)}
        left = Add(*(A.subs(here) * value for A, value in zip(recurrence.coefficients, values[i:])))
        if is_undefined(left) or not same(left, recurrence.rhs.subs(here)):
            wrong.append(i)
    return wrong
