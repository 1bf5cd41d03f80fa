"""Results that were pickled keep opening. Each file in ``stored`` is from the release that it names."""

import copy
import pickle
from fractions import Fraction
from math import comb
from pathlib import Path

import pytest
from sympy import Sum, Symbol, asin, binomial, nan, symbols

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


def written_by(version):
    return pickle.loads((Path(__file__).parent / "stored" / f"{version}.pickle").read_bytes())


@pytest.fixture(params=["0.1.0", "0.2.0"])
def release(request):
    return written_by(request.param)


def test_a_pair_of_each_release(release):
    pair = release["pair"]
    assert pair.verify()
    assert pair == CALLS["pair"]()


def test_recurrences_of_each_release(release):
    expected = [sum(Fraction(1, comb(size, i)) for i in range(size + 1)) for size in range(8)]
    assert release["recurrence"].terms(8) == expected
    assert release["late recurrence"].terms(5) == [nan, nan, 1, x, x**2]


def test_proofs_of_each_release(release):
    proof, refutation = release["proof"], release["refutation"]
    assert (proof.holds, refutation.counterexample) == (True, 5)
    assert proof == CALLS["proof"]()
    assert str(proof).splitlines()[0].endswith("for n >= 0")
    assert "True" not in str(proof)


def test_the_kinds_that_came_with_format_1():
    kept, q = written_by("0.2.0"), Symbol("q")
    assert kept["differential equation"].series(6).removeO() == (asin(x) ** 2).series(x, 0, 6).removeO()
    assert kept["proof near a point"].counterexample == 3
    assert kept["chain"].values(5) == [comb(2 * i, i) for i in range(5)]
    assert kept["explanation"].recurrence.terms(5) == [1, 2, 10, 56, 346]
    assert str(kept["explanation"]).startswith("No closed form")
    assert kept["q-recurrence"].term(2).expand() == 3 + q
    assert kept["q-formula"].subs({n: 2, x: 3, q: 2}).doit() == (1 - 3) * (1 - 6)
    assert kept["sum over roots"].subs(n, 7).doit() == 7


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
