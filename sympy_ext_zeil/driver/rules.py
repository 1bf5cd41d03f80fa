"""The rules in the order in which they are tried, with the reason for that order. The first answer stands."""

from __future__ import annotations

from ..generating.rules import GENERATING_FUNCTIONS
from ..series.rules import DOUBLE_SERIES, SERIES, TERMINATING_SERIES
from ..sums.checks.last_resorts import BY_SYMPY, NOT_SCALAR
from ..sums.differences.rules import DIFFERENCES, EARLY_DIFFERENCES
from ..sums.q.rules import FIBONACCI_QUOTIENTS, Q_NUMBERS, Q_TELESCOPING
from ..sums.rewrites.by_parts import BY_PARTS
from ..sums.rewrites.conditions import CONSTANT_CASES, OUTER_CONDITION
from ..sums.rewrites.curved_poles import GENERIC_PARAMETERS, STRAIGHTENING
from ..sums.rewrites.definitions import DEFINITIONS
from ..sums.rewrites.earlier_answers import EARLIER_ANSWER
from ..sums.rewrites.exponentials import BINET, TRIGONOMETRIC
from ..sums.rewrites.fourier import FOURIER
from ..sums.rewrites.jumps import JUMPS
from ..sums.rewrites.large_numbers.fixed_length import FIXED_LENGTH
from ..sums.rewrites.large_numbers.long_periods import BLOCKS
from ..sums.rewrites.large_numbers.offsets import OFFSET
from ..sums.rewrites.large_numbers.strides import STRIDE
from ..sums.rewrites.large_numbers.thresholds import THRESHOLDS
from ..sums.rewrites.matrices import CONSTANT_MATRICES
from ..sums.rewrites.nested import INNERMOST_FIRST, INTERCHANGE, ROW_BY_ROW
from ..sums.rewrites.stand_ins import FRACTIONAL_LIMITS, HALVES, PLAIN_LIMITS, ROUNDED_LIMITS, ROUNDINGS_KEPT
from ..sums.rewrites.two_ends import TWO_ENDS
from ..sums.telescoped import TELESCOPING
from .engine_rules import DERIVATION_ALONE, ENGINE, SHORTER_OF_TWO

#: For a sum as the user wrote it.
RULES = (
    # All later rules expect numbers as terms, and a symbol as the index.
    CONSTANT_MATRICES,
    NOT_SCALAR,
    # They also expect limits that are an integer apart.
    FRACTIONAL_LIMITS,
    # No later rule knows sinc.
    DEFINITIONS,
    # A formula for each branch is far shorter than one that holds the branches.
    EARLIER_ANSWER,
    # Its inner sums have no closed form by themselves, and its failures are quick.
    GENERATING_FUNCTIONS,
    # An infinite outer sum may need the other order, or the inner sum's recurrence.
    DOUBLE_SERIES,
    # Several limits. One hypergeometric sum after another is far quicker than the general engine.
    INNERMOST_FIRST,
    INTERCHANGE,
    ROW_BY_ROW,
    # A change of symbols comes before the work that it saves, or that it protects from faults of SymPy's.
    HALVES,
    ROUNDED_LIMITS,
    ROUNDINGS_KEPT,
    BLOCKS,
    # It runs the later rules, and completes their answer.
    JUMPS,
    # For these sums the later rules have answers too, but longer ones.
    EARLY_DIFFERENCES,
    # Where both the list below and the engine apply, neither always gives the shorter formula.
    SHORTER_OF_TWO,
    # These two run the list below. It is the fast path, and its answers hold at negative integers too.
    DERIVATION_ALONE,
    TERMINATING_SERIES,
    # The engine needs a range that ends, so an endless one is dealt with before it.
    SERIES,
    # The engine takes one symbol in the limits.
    TWO_ENDS,
    # Named sequences and inner sums, and answers such as legendre(n, x) that no hypergeometric term gives.
    ENGINE,
    # Logarithms, radicals, undefined functions and tails. It may leave a part of the sum unevaluated.
    DIFFERENCES,
    # Last, since its answers are only tested, not derived.
    BY_SYMPY,
)

#: For one sum without floats. Each answer is proved, so `prove_identity` relies on this list.
DERIVATIONS = (
    # These make the summand hypergeometric. A root of unity must be seen before it becomes a generic ratio.
    CONSTANT_CASES,
    OUTER_CONDITION,
    FOURIER,
    TRIGONOMETRIC,
    FIBONACCI_QUOTIENTS,
    BINET,
    # A large number would give each smaller n a case of its own, so it becomes a symbol first.
    FIXED_LENGTH,
    THRESHOLDS,
    OFFSET,
    # Only a matter of speed, and of smaller polynomials in the answer.
    STRIDE,
    # As a sum of geometric terms, it would get a long formula.
    Q_NUMBERS,
    # These two take different terms. The first failure decides how long SymPy is asked.
    Q_TELESCOPING,
    TELESCOPING,
    # Detours, whose answers are longer or hold at fewer integers. The first takes several integers, as in
    # binomial(k, m)*harmonic(k), which the general engine does not.
    BY_PARTS,
    STRAIGHTENING,
    GENERIC_PARAMETERS,
    PLAIN_LIMITS,
)
