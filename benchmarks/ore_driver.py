"""Times ore_algebra on one term. This runs in that package's own Python, and shares nothing with ours.

Standard input holds the term's shift quotients in k and in n as JSON: each a numerator and a denominator,
as lists of ``[power of k, power of n, coefficient]``. The last line of output is the order and the seconds.
"""

import json
import sys
import time
import warnings
from importlib import import_module


def main():
    warnings.simplefilter("ignore")
    import_module("passagemath_symbolics")
    ring = import_module("sage.rings.integer_ring").ZZ["n,k"]
    algebra = import_module("ore_algebra").OreAlgebra(ring, "Sn", "Sk")
    (n, k), (shift_n, shift_k) = ring.gens(), algebra.gens()

    def order(in_k, in_n):
        equations = [in_n[1] * shift_n - in_n[0], in_k[1] * shift_k - in_k[0]]
        telescopers, _ = algebra.ideal(equations).ct(shift_k - 1, early_termination=True)
        return telescopers[0].order()

    order(((n - k) ** 2, (k + 1) ** 2), ((n + 1) ** 2, (n + 1 - k) ** 2))  # Sage loads much on first use
    quotients = [
        [sum(c * k**i * n**j for i, j, c in side) for side in quotient] for quotient in json.load(sys.stdin)
    ]
    started = time.process_time()
    print(order(*quotients), time.process_time() - started)


if __name__ == "__main__":
    main()
