"""Identities from the literature, spoiled copies of them, and what must stay undecided."""

import pickle

import pytest
from random_identities import judge
from sympy import (
    Eq,
    Function,
    I,
    ImmutableMatrix,
    KroneckerDelta,
    Max,
    Piecewise,
    Rational,
    Sum,
    binomial,
    catalan,
    cos,
    factorial,
    fibonacci,
    floor,
    gamma,
    harmonic,
    latex,
    legendre,
    lucas,
    nan,
    oo,
    pi,
    pretty,
    rf,
    sin,
    sqrt,
    symbols,
)

from sympy_ext_zeil import LimitExceededError, UndecidedError, ZeilbergerError, prove_identity

n, k, j = symbols("n k j", integer=True)
m, r = symbols("m r", integer=True, nonnegative=True)
a, b, c, x = symbols("a b c x")
C = binomial


def over(summand, lower=0, upper=n):
    return Sum(summand, (k, lower, upper))


ROW = over(C(n, k))
FRANEL = over(C(n, k) ** 3)
STREHL = over(C(n, k) ** 2 * C(2 * k, n))

IDENTITIES = {
    "Strehl": (FRANEL, STREHL),
    "Delannoy": (over(C(n, k) * C(n + k, k)), over(C(n, k) ** 2 * 2**k)),
    "Dixon": (over((-1) ** k * C(2 * n, k) ** 3, 0, 2 * n), (-1) ** n * factorial(3 * n) / factorial(n) ** 3),
    "Saalschütz": (
        over(rf(-n, k) * rf(a, k) * rf(b, k) / (factorial(k) * rf(c, k) * rf(1 + a + b - c - n, k))),
        rf(c - a, n) * rf(c - b, n) / (rf(c, n) * rf(c - a - b, n)),
    ),
    "gammas": (
        over(gamma(k + a) * gamma(n - k + b) / (factorial(k) * factorial(n - k))),
        gamma(a) * gamma(b) * rf(a + b, n) / factorial(n),
    ),
    "Legendre": (over(C(n, k) * C(n + k, k) * ((x - 1) / 2) ** k), legendre(n, x)),
    "Nicomachus": (over(k) ** 2, over(k**3)),
    "products of sums": (FRANEL**2 - STREHL * FRANEL + ROW * ROW, 4**n),
    "over a term": (over(C(n, k) ** 2) / C(2 * n, n), 1),
    "over a sum": (over(k * C(n, k)) / ROW, n / 2),
    "constant sum": (Sum(j, (j, 1, 3)) * ROW, 6 * 2**n),
    "infinite range": (over(C(n, k) * C(a, k), -oo, oo), C(n + a, n)),
    "harmonic": (over((-1) ** (k + 1) * C(n, k) / k, 1), harmonic(n)),
    "shifted harmonic": (over(1 / (k + x)), harmonic(n + x) - harmonic(x - 1)),
    "harmonic at integers": (over(1 / (k + m + 1) ** 2), harmonic(n + m + 1, 2) - harmonic(m, 2)),
    "quarter squares": (over(n - 2 * k, 1, floor(n / 2)), floor((n - 1) ** 2 / 4)),
    "central": (over((n - 2 * k + 1) * C(n + 1, k), 0, floor(n / 2)), (n + 1) * C(n, floor(n / 2))),
    "remainder": (over((-1) ** k) + Max(n, 3), 1 - n % 2 + (n + 3 + abs(n - 3)) / 2),
    "Fibonacci": (over(C(n - k, k), 0, floor(n / 2)), fibonacci(n + 1)),
    "Cassini": (fibonacci(n + 1) * fibonacci(n - 1) - fibonacci(n) ** 2, (-1) ** n),
    "Binet": (lucas(n), ((1 + sqrt(5)) / 2) ** n + ((1 - sqrt(5)) / 2) ** n),
    "every third": (over(C(n, 3 * k)), (2**n + 2 * cos(pi * n / 3)) / 3),
    "complex": (over(C(n, k) * I**k), sqrt(2) ** n * (cos(pi * n / 4) + I * sin(pi * n / 4))),
    "cosines": (over(C(n, k) * cos(k * x)), (2 * cos(x / 2)) ** n * cos(n * x / 2)),
    "Catalan": (over(catalan(k) * catalan(n - k)), catalan(n + 1)),
    "exceptional": (over((-1) ** k * C(n, k)), KroneckerDelta(n, 0)),
    "by cases": (ROW, Piecewise((1, Eq(n, 0)), (2 * over(C(n, 2 * k)), True))),
    "exact floats": (over(C(n, k) * 0.5**k), 1.5**n),
    "Vandermonde at integers": (over(C(m, k) * C(r, n - k)), C(m + r, n)),
    "hockey stick": (over(C(k, m)), C(n + 1, m + 1)),
    "integer in a limit": (over(C(n, k) * C(k, m), m), 2 ** (n - m) * C(n, m)),
    "inversion": (over((-1) ** k * C(n, k) * C(k, m)), (-1) ** n * KroneckerDelta(n, m)),
}


@pytest.mark.parametrize("name", IDENTITIES)
def test_identities_hold_and_spoiled_ones_fail(name):
    lhs, rhs = IDENTITIES[name]
    proof = prove_identity(lhs, rhs, n)
    assert (proof.holds, proof.counterexample, bool(proof)) == (True, None, True)
    spoiled = prove_identity(lhs, rhs + KroneckerDelta(n, 6), n)
    assert (spoiled.holds, spoiled.counterexample, bool(spoiled)) == (False, 6, False)
    assert str(proof).startswith("Proved")
    assert "n = 6" in str(spoiled)


def test_a_late_failure():
    assert prove_identity(ROW, 2**n + C(n, 30), n).counterexample == 30


def test_a_failure_at_a_root_of_the_leading_coefficient():
    assert prove_identity(over((-1) ** k * C(n, k) * C(k, 17)), 0, n).counterexample == 17


def test_start():
    alternating = over((-1) ** k * C(n, k))
    assert prove_identity(alternating, 0, n).counterexample == 0
    assert prove_identity(alternating, 0, n, start=1).holds
    assert prove_identity(ROW, 2**n + C(n, 30), n, 40).counterexample == 40
    assert prove_identity(FRANEL, STREHL, n, 3000).holds
    assert prove_identity(over(k), n * (n + 1) / 2, n, -9).holds
    assert prove_identity(ROW, 2**n, n, -1).counterexample == -1
    assert prove_identity(over(C(n + 2, k), 0, oo), 2 ** (n + 2), n, -2).holds


def test_undefined_sides():
    mean = over(C(n - 1, k) / (k + 1), 0, n - 1)
    assert prove_identity(mean, (2**n - 1) / n, n).counterexample == 0
    assert prove_identity(mean, (2**n - 1) / n, n, 1).holds
    with pytest.raises(UndecidedError, match="undefined at n = 4; try start=5"):
        prove_identity(ROW / (n - 4), 2**n / (n - 4), n)
    with pytest.raises(UndecidedError, match="undefined at n = 4"):
        prove_identity(ROW + m / (n - 4), 2**n + m / (n - 4), n)


def test_an_identity_must_hold_for_all_parameters():
    assert prove_identity(over(C(n, k) * x**k), (1 + x) ** n + (x - 1) * C(n, 3), n).counterexample == 3
    assert prove_identity(over(C(k, m)), C(n + 1, m + 1) + KroneckerDelta(m, 9), n).counterexample == 0
    # For a generic m the two sides are equal, but binomial(-1, -1) is 0.
    assert prove_identity(C(m - 1 + n, m - 1), C(m - 1 + n, n), n).counterexample == 0


@pytest.mark.parametrize(
    ("lhs", "rhs", "reason"),
    [
        (over(k**k), over((k + 1) ** (k + 1), -1, n - 1), r"k\*\*k"),
        (ROW, Function("f")(n), r"f\(n\)"),
        (over(1 / (n**2 + k**2 + 1)), 1, "no recurrence"),
        (1 / FRANEL, 1 / STREHL, "multiply both sides"),
        (sqrt(FRANEL), sqrt(STREHL), "sums and products"),
        (over(C(n, k) * 0.1**k), 1.1**n, "rounded"),
        (over(k, 0, a), a * (a + 1) / 2, "depend on a parameter"),
        (over(C(k, a)), C(n + 1, a + 1), "generic a"),
        (over(C(n, k) ** 2 * C(m, k), 0, m), over(C(n, k) ** 2 * C(m, k)), "no closed form"),
    ],
)
def test_undecided(lhs, rhs, reason):
    with pytest.raises(UndecidedError, match=reason):
        prove_identity(lhs, rhs, n)


def test_limits():
    with pytest.raises(LimitExceededError, match="max_exceptional"):
        prove_identity(ROW, 2**n + KroneckerDelta(n, 60), n, max_exceptional=20)
    with pytest.raises(LimitExceededError, match="max_order"):
        prove_identity(FRANEL**3, STREHL**3, n, max_order=3)
    with pytest.raises(LimitExceededError, match="timeout"):
        prove_identity(FRANEL, STREHL, n, timeout=0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((ROW, "2**n", n), "string"),
        ((Eq(ROW, 2**n), 0, n), "SymPy expression"),
        ((ROW, 2**n, n + 1), "must be a symbol"),
        ((ImmutableMatrix([1]), 1, n), "scalar"),
        ((ROW, 2**n, k), "must differ"),
        ((ROW, 2**n, n, Rational(1, 2)), "must be an integer"),
    ],
)
def test_mistakes_are_named(arguments, message):
    with pytest.raises(ZeilbergerError, match=message):
        prove_identity(*arguments)


def test_a_proof_shows_recurrences_certificates_and_values():
    proof = prove_identity(FRANEL, STREHL, n)
    text = str(proof)
    assert text.count("G(n, k) = ") == 2
    assert "-8*(n + 1)**2*D(n) - (7*n**2 + 21*n + 16)*D(n + 1) + (n + 2)**2*D(n + 2) = 0  for n >= 0" in text
    assert "S1(0) = 1, S1(1) = 2\n" in text
    assert "By induction" in pretty(proof)
    assert r"\sum_{k=0}^{n} {\binom{n}{k}}^{3}" in latex(proof)


def test_a_huge_proof_prints_a_summary():
    text = str(prove_identity(FRANEL, STREHL, n, 6000))
    assert "order 2" in text
    assert len(text) < 400


def test_proofs_of_one_claim_are_equal():
    proof = prove_identity(ROW, 2**n, n)
    copy = pickle.loads(pickle.dumps(proof))
    assert proof == copy == prove_identity(ROW, 2**n, n, method="zeilberger")
    assert (hash(copy), str(copy), copy.holds) == (hash(proof), str(proof), True)
    assert proof != prove_identity(ROW, 2**n, n, 1)


def test_random_identities():
    results = [judge(seed) for seed in range(16)]
    assert not any(is_wrong for _, is_wrong in results)
    assert {"holds", "fails"} <= {verdict for verdict, _ in results}


def test_a_side_may_have_an_undefined_branch():
    side = Piecewise((nan, Eq(n, 0)), (n + 1, True))
    assert prove_identity(Sum(1, (k, 0, n)), side, n).counterexample == 0


def test_a_mistyped_identity_in_several_parameters_is_refuted_by_its_first_values():
    def clausen(lower):
        root = over(rf(-n, k) * rf(n + 2 * a, k) * x**k / (rf(lower, k) * factorial(k)))
        top = rf(-2 * n, k) * rf(2 * n + 4 * a, k) * rf(2 * a, k) * x**k
        square = over(top / (rf(4 * a, k) * rf(2 * a + Rational(1, 2), k) * factorial(k)), 0, 2 * n)
        return prove_identity(root**2, square, n, timeout=60)

    refuted = clausen(a + Rational(1, 2))
    assert refuted.counterexample == 1
    assert "At n = 0 both sides are 1" in str(refuted)
    assert str(pickle.loads(pickle.dumps(refuted))) == str(refuted)


@pytest.mark.parametrize("start", [0, 1, 2])
def test_triplication(start):
    thirds = gamma(n + Rational(1, 3)) * gamma(n + Rational(2, 3)) * factorial(n)
    assert prove_identity(factorial(3 * n), 27**n * thirds * sqrt(3) / (2 * pi), n, start).holds
