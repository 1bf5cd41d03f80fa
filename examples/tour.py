"""A few real sums. Run it with: python examples/tour.py"""

from sympy import Eq, Sum, binomial, factorial, pprint, rf, symbols

from sympy_ext_zeil import sum_recurrence

n, m, k = symbols("n m k", integer=True, nonnegative=True)
a, b, c = symbols("a b c")

SUMS = {
    "Dixon": Sum((-1) ** k * binomial(2 * n, k) ** 3, (k, 0, 2 * n)),
    "Vandermonde": Sum(binomial(a, k) * binomial(b, n - k), (k, 0, n)),
    "Chu": Sum(rf(-n, k) * rf(a, k) / (rf(c, k) * factorial(k)), (k, 0, n)),
    "Diagonals of Pascal's triangle": Sum(binomial(n - k, k), (k, 0, n)),
    "Binomial inversion": Sum((-1) ** k * binomial(n, k) * binomial(k, m), (k, 0, n)),
}

for name, total in SUMS.items():
    print(f"\n{name}:")
    pprint(Eq(total, total.doit(method="zeilberger_linsys"), evaluate=False), wrap_line=False)

print("\nThe Apéry numbers have no closed form, but a recurrence:")
print(sum_recurrence(binomial(n, k) ** 2 * binomial(n + k, k) ** 2, (k, 0, n), n))
