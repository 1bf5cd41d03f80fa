"""Whatever a public call returns prints, compares, hashes and pickles."""

import copy
import pickle

import pytest
from sympy import Integral, Sum, atan, bell, binomial, cos, exp, latex, oo, pretty, sin, symbols

from sympy_ext_zeil import (
    Chain,
    clear_cache,
    explain,
    find_differential_equation,
    find_recurrence,
    prove_identity,
    qbinomial,
    qpochhammer,
    zeilberger,
)

n, k = symbols("n k", integer=True, nonnegative=True)
a, q, x = symbols("a q x")
CALLS = [
    (zeilberger, binomial(n, k) ** 2, n, k),
    (zeilberger, qbinomial(n, k, q), n, k),
    (zeilberger, 1 / (n + 7 * k + 1), n, k),
    (find_recurrence, Sum(binomial(n, k) ** 3, (k, 0, n)), n),
    (find_recurrence, Sum(qbinomial(n, k, q), (k, 0, n)), n),
    (find_recurrence, Integral(x**n * exp(x), (x, 0, 1)), n),
    (prove_identity, Sum(binomial(n, k), (k, 0, n)), 2**n, n),
    (prove_identity, Sum(binomial(n, k), (k, 0, n)), 3**n, n),
    (lambda *sides: prove_identity(*sides, x, around=0), sin(2 * x), 2 * sin(x) * cos(x)),
    (lambda *sides: prove_identity(*sides, x, around=0), sin(x), x),
    (find_differential_equation, exp(x) * atan(x), x),
    (Chain, exp(x**2) + sin(x), x, a),
    (explain, Sum(binomial(n, k) ** 3, (k, 0, n))),
    (explain, Sum(bell(k), (k, 0, n))),
    (qbinomial, n, k, q),
    (qpochhammer, a, q, oo),
]


def results():
    clear_cache()
    return [call(*arguments) for call, *arguments in CALLS]


@pytest.fixture(scope="module")
def found():
    return results()


def test_each_equals_its_own_repetition_and_nothing_else(found):
    again = results()
    assert [[one == other for other in again] for one in found] == [
        [one is other for other in found] for one in found
    ]
    assert len({*found, *again}) == len(CALLS)


@pytest.mark.parametrize("place", range(len(CALLS)))
def test_copies_equal_and_print_as_the_original(found, place):
    result = found[place]
    for other in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert (other, hash(other), str(other)) == (result, hash(result), str(result))


@pytest.mark.parametrize("place", range(len(CALLS)))
def test_every_printer_knows_it(found, place):
    result = found[place]
    assert "object at" not in repr(result) + pretty([result]) + latex(result)
    assert latex(result) in result._repr_latex_()
