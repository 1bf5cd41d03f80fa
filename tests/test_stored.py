"""Results that were pickled keep opening. The file in ``stored`` was written by the release that it names."""

import copy
import pickle
from fractions import Fraction
from math import comb
from pathlib import Path

import pytest
from sympy import Sum, Symbol, binomial, nan, symbols

import sympy_ext_zeil as package
from sympy_ext_zeil import stored

n, k = symbols("n k", integer=True, nonnegative=True)
x = Symbol("x")
ROW = Sum(binomial(n, k), (k, 0, n))
CALLS = {
    "pair": lambda: package.zeilberger(binomial(n, k) ** 2 * x**k, n, k),
    "recurrence": lambda: package.sum_recurrence(1 / binomial(n, k), (k, 0, n), n),
    "proof": lambda: package.prove_identity(ROW, 2**n, n),
    "explanation": lambda: package.explain(Sum(binomial(n, k) ** 3, (k, 0, n))),
}


@pytest.fixture(scope="module")
def first_release():
    return pickle.loads((Path(__file__).parent / "stored" / "0.1.0.pickle").read_bytes())


def test_a_pair_of_the_first_release(first_release):
    pair = first_release["pair"]
    assert pair.verify()
    assert pair == CALLS["pair"]()


def test_recurrences_of_the_first_release(first_release):
    expected = [sum(Fraction(1, comb(size, i)) for i in range(size + 1)) for size in range(8)]
    assert first_release["recurrence"].terms(8) == expected
    assert first_release["late recurrence"].terms(5) == [nan, nan, 1, x, x**2]


def test_proofs_of_the_first_release(first_release):
    proof, refutation = first_release["proof"], first_release["refutation"]
    assert (proof.holds, refutation.counterexample) == (True, 5)
    assert proof == CALLS["proof"]()
    assert str(proof).splitlines()[0].endswith("for n >= 0")
    assert "True" not in str(proof)


@pytest.mark.parametrize("kind", CALLS)
def test_a_copy_says_the_same(kind):
    result = CALLS[kind]()
    for other in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result), copy.copy(result)):
        assert (other, hash(other), str(other)) == (result, hash(result), str(result))


@pytest.mark.parametrize("kind", CALLS)
def test_a_later_format_is_refused(kind, monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(stored, "FORMAT", stored.FORMAT + 1)
        data = pickle.dumps(CALLS[kind]())
    with pytest.raises(package.ZeilbergerError, match=f"format {stored.FORMAT + 1}; upgrade"):
        pickle.loads(data)
