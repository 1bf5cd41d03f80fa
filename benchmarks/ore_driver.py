"""Times ore_algebra on one job. This runs in that package's own Python, and shares nothing with ours.

Standard input holds the job's name and its arguments as JSON. The last line of output is the result and the
seconds. Each job is first done on a tiny input, since Sage loads much on first use.
"""

import json
import math
import sys
import time
import warnings
from importlib import import_module


def telescope(integers, ore, *sides):
    """The quotients in k and in n: two polynomials each, as ``[power of k, power of n, coefficient]``."""
    ring = integers["n,k"]
    algebra = ore.OreAlgebra(ring, "Sn", "Sk")
    (n, k), (shift_n, shift_k) = ring.gens(), algebra.gens()

    def order(in_k, in_n):
        equations = [in_n[1] * shift_n - in_n[0], in_k[1] * shift_k - in_k[0]]
        telescopers, _ = algebra.ideal(equations).ct(shift_k - 1, early_termination=True)
        return telescopers[0].order()

    order(((n - k) ** 2, (k + 1) ** 2), ((n + 1) ** 2, (n + 1 - k) ** 2))
    quotients = [[sum(c * k**i * n**j for i, j, c in side) for side in quotient] for quotient in sides]
    return lambda: order(*quotients)


def guess(integers, ore):
    algebra = ore.OreAlgebra(integers["n"], "Sn")
    ore.guess([integers(3) ** i for i in range(20)], algebra)
    terms = [integers(sum(math.comb(row, i) ** 10 for i in range(row + 1))) for row in range(400)]
    return lambda: ore.guess(terms, algebra).order()


def digits(integers, ore):
    ring = integers.fraction_field()["x"]
    x, d = ring.gen(), ore.OreAlgebra(ring, "Dx").gen()
    theta = x * d
    apery = theta**3 - x * (2 * theta + 1) * (17 * theta**2 + 17 * theta + 5) + x**2 * (theta + 1) ** 3
    ten = import_module("sage.rings.real_arb").RealBallField(30)(10)

    def is_accurate(count):
        return apery.numerical_solution([0, 0, 1], [0, -1], ten**-count).accuracy() > 3 * count

    is_accurate(5)
    return lambda: is_accurate(1000)


def main():
    warnings.simplefilter("ignore")
    import_module("passagemath_symbolics")
    name, *arguments = json.load(sys.stdin)
    job = {"telescope": telescope, "guess": guess, "digits": digits}[name]
    work = job(import_module("sage.rings.integer_ring").ZZ, import_module("ore_algebra"), *arguments)
    started = time.process_time()
    print(work(), time.process_time() - started)


if __name__ == "__main__":
    main()
