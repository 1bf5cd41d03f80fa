"""Random identities, true ones and ones that fail late, judged against term-by-term values.

A long run:  python tests/random_identities.py COUNT [FIRST_SEED]
"""

import random
import sys
from collections import Counter

from oracle import added_up, grid, is_undefined, k, m
from random_sums import random_sum
from sympy import KroneckerDelta, S, Sum, Symbol, binomial, fibonacci, harmonic

from sympy_ext_zeil import LimitExceededError, UndecidedError, prove_identity

# Of either sign, so that a negative start means something.
n = Symbol("n", integer=True)
LAST = 20
SECONDS = 5


def random_identity(rng):
    summand, limits = random_sum(rng)
    names = {symbol: n for symbol in Sum(summand, limits).free_symbols if symbol.name == "n"}
    summand, lower, upper = (S(part).xreplace(names) for part in (summand, *limits[1:]))
    lhs = Sum(summand, (k, lower, upper))
    rhs = rng.choice(
        [
            Sum(summand.xreplace({k: -k}), (k, -upper, -lower)),
            Sum(summand.xreplace({k: k + 2}), (k, lower - 2, upper - 2)),
            Sum(summand, (k, lower + 1, upper)) + summand.xreplace({k: lower}),
            Sum(summand, (k, lower, upper + 1)) - summand.xreplace({k: upper + 1}),
            Sum(summand, (k, lower, upper + rng.choice([-1, 1]))),
        ]
    )
    factor = rng.choice([1, 1, 1, n - 3, 2**n, fibonacci(n), 1 / (n - 5), harmonic(n + 3)])
    late = rng.randrange(LAST - 2)
    error = rng.choice([0, 0, 0, binomial(n, late), KroneckerDelta(n, late), m * KroneckerDelta(n, late)])
    return factor * lhs, factor * rhs + error, rng.choice([0, 0, 0, 1, 6, -2])


def value(side, point):
    sums = {total: added_up(total.function, total.limits[0], point) for total in side.atoms(Sum)}
    return side.xreplace(sums | point)


def first_failure(lhs, rhs, start):
    """The least n up to LAST at which the sides differ. Poles at values of m do not count."""
    for index in range(start, LAST + 1):
        points = grid(m=range(24) if (lhs - rhs).has(m) else [0])
        pairs = [[value(side, point | {n: S(index)}) for side in (lhs, rhs)] for point in points]
        finite = [(left, right) for left, right in pairs if not (is_undefined(left) or is_undefined(right))]
        is_one_sided = all(is_undefined(left) != is_undefined(right) for left, right in pairs)
        if is_one_sided or any(left != right for left, right in finite):
            return index
    return None


def judge(seed):
    """The verdict, and whether the term-by-term values contradict it."""
    lhs, rhs, start = random_identity(random.Random(seed))
    try:
        proof = prove_identity(lhs, rhs, n, start, timeout=SECONDS)
    except UndecidedError as error:
        return ("undefined" if "pole" in str(error) or "undefined" in str(error) else "undecided"), False
    except LimitExceededError:
        return "limit", False
    claimed = None if proof.holds or proof.counterexample > LAST else proof.counterexample
    return ("holds" if proof.holds else "fails"), claimed != first_failure(lhs, rhs, start)


def main(count, first=0):
    verdicts = Counter()
    for seed in range(first, first + count):
        verdict, is_wrong = judge(seed)
        verdicts.update([verdict, *(["WRONG"] if is_wrong else [])])
        if is_wrong or verdict == "limit":
            print(seed, verdict, *random_identity(random.Random(seed)), sep=" | ", flush=True)
    print(dict(verdicts))
    return bool(verdicts["WRONG"])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
