"""One problem of each kind. Run it with: python examples/tour.py"""

from sympy import (
    Eq,
    Function,
    Integral,
    Limit,
    N,
    Product,
    Sum,
    bernoulli,
    binomial,
    cos,
    harmonic,
    legendre,
    log,
    oo,
    pi,
    pprint,
    rsolve,
    sin,
    sqrt,
    stats,
    symbols,
)

from sympy_ext_zeil import (
    Chain,
    as_default,
    coefficient,
    explain,
    find_recurrence,
    guess_recurrence,
    prove_identity,
    qbinomial,
)

METHOD = "zeilberger_linsys"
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
    "Logarithms": Sum(log(k), (k, 1, n)),
    "Bernoulli polynomials": Sum(binomial(n, k) * bernoulli(k, x), (k, 0, n)),
    "Viète": Product(cos(x / 2**k), (k, 1, oo)),
    "A limit": Limit(Sum(1 / binomial(n, k), (k, 0, n)), n, oo),
}

for name, problem in PROBLEMS.items():
    print(f"\n{name}:")
    pprint(Eq(problem, problem.doit(method=METHOD), evaluate=False), wrap_line=False)

f = Function("f")
walk = rsolve(Eq(f(n), (f(n - 1) + f(n + 1)) / 2 + 1), f(n), {f(0): 0, f(m): 0}, method=METHOD)
print(f"\nA random walk from n reaches 0 or m after {walk} steps on average.")

slow = Sum(1 / (k * log(k) ** 2), (k, 2, oo))
print(f"\n{slow} converges: {slow.is_convergent(method=METHOD)}, to {N(slow, 30, method=METHOD)}")
print(f"\nThe coefficient of x**n in 1/sqrt(1 - 4*x) is {coefficient(1 / sqrt(1 - 4 * x), x, n)}")

with as_default():
    print(f"\nThe variance of the binomial law is {stats.variance(stats.Binomial('X', n, q))}")

print(f"\n{explain(Sum(sin(k**2), (k, 0, n)))}")

apery = Sum(binomial(n, k) ** 2 * binomial(n + k, k) ** 2, (k, 0, n))
recurrence = find_recurrence(apery, n)
print(f"\nThe Apéry numbers have no closed form, but a recurrence:\n{recurrence}")
print(f"\nTheir first terms suggest it too:\n{guess_recurrence(recurrence.terms(25), n)}")
print(f"\nThey grow as {recurrence.asymptotics(terms=1)}")

strehl = Sum(binomial(n, k) * binomial(n + k, k) * Sum(binomial(k, j) ** 3, (j, 0, k)), (k, 0, n))
print(f"\nStrehl's double sum gives the same numbers: {prove_identity(apery, strehl, n).holds}")

catalan = Chain(binomial(2 * x, x) / (x + 1), x)
print(f"\nThe Catalan numbers, by the chain {catalan}:\n{catalan.values(10)}")
