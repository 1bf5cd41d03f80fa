"""One problem of each kind. Run it with: python examples/tour.py"""

from sympy import Eq, Integral, Sum, binomial, harmonic, legendre, oo, pi, pprint, sin, symbols

from sympy_ext_zeil import Chain, find_recurrence, prove_identity, qbinomial

n, m, k, j = symbols("n m k j", integer=True, nonnegative=True)
a, b, q, x = symbols("a b q x")

PROBLEMS = {
    "Dixon": Sum((-1) ** k * binomial(2 * n, k) ** 3, (k, 0, 2 * n)),
    "Vandermonde": Sum(binomial(a, k) * binomial(b, n - k), (k, 0, n)),
    "Binomial inversion": Sum((-1) ** k * binomial(n, k) * binomial(k, m), (k, 0, n)),
    "Harmonic numbers": Sum(binomial(n, k) ** 2 * harmonic(k), (k, 0, n)),
    "Legendre polynomials": Sum(legendre(k, x) * legendre(n - k, x), (k, 0, n)),
    "A series": Sum(1 / (k**2 * binomial(2 * k, k)), (k, 1, oo)),
    "The q-binomial theorem": Sum(q ** (k * (k - 1) / 2) * qbinomial(n, k, q) * x**k, (k, 0, n)),
    "Wallis": Integral(sin(x) ** (2 * n), (x, 0, pi)),
}

for name, problem in PROBLEMS.items():
    print(f"\n{name}:")
    pprint(Eq(problem, problem.doit(method="zeilberger_linsys"), evaluate=False), wrap_line=False)

apery = Sum(binomial(n, k) ** 2 * binomial(n + k, k) ** 2, (k, 0, n))
recurrence = find_recurrence(apery, n)
print(f"\nThe Apéry numbers have no closed form, but a recurrence:\n{recurrence}")
print(f"\nThey grow as {recurrence.asymptotics(terms=1)}")

strehl = Sum(binomial(n, k) * binomial(n + k, k) * Sum(binomial(k, j) ** 3, (j, 0, k)), (k, 0, n))
print(f"\nStrehl's double sum gives the same numbers: {prove_identity(apery, strehl, n).holds}")

catalan = Chain(binomial(2 * x, x) / (x + 1), x)
print(f"\nThe Catalan numbers, by the chain {catalan}:\n{catalan.values(10)}")
