"""Each step of the pipeline for both kinds of term, against the terms added up."""

import pytest
from oracle import added_up, k, n, x
from sympy import Add, Rational, S, Symbol, binomial, floor, oo

from sympy_ext_zeil import UndecidedError, qbinomial
from sympy_ext_zeil.algebra.cones import partition
from sympy_ext_zeil.formulas.rules import NoClosedForm
from sympy_ext_zeil.sums.derivation.terms import HypergeometricTerms
from sympy_ext_zeil.sums.pipeline.evaluation import Evaluator
from sympy_ext_zeil.sums.pipeline.regions import RegionSearch, as_answer
from sympy_ext_zeil.sums.pipeline.relations import ResidueClasses
from sympy_ext_zeil.sums.pipeline.segments import cut
from sympy_ext_zeil.sums.pipeline.tail import N, TailRecurrence
from sympy_ext_zeil.sums.q.ranges import QSum
from sympy_ext_zeil.sums.statement import Reading, Statement
from sympy_ext_zeil.terms.reading.functions import Singular

q = Symbol("q")
POINT = {q: Rational(3, 7), x: Rational(5, 11)}


class Ordinary:
    choose, number, sign = binomial, staticmethod(S), S.One

    def __init__(self, summand, lower, upper):
        reading = Reading([Statement(S(summand), k, S(lower), S(upper))], [n])
        self.kind, self.parts = HypergeometricTerms(reading.reader), reading.parts
        self.line, self.ring = reading.reader.orthant(), reading.reader.ring


class Basic:
    choose = staticmethod(lambda top, bottom: qbinomial(top, bottom, q))
    number, sign = staticmethod(lambda size: 1 - q**size), q ** (k * (k - 1) / 2)

    def __init__(self, summand, lower, upper):
        total = QSum(Statement(S(summand), k, S(lower), S(upper)), [n])
        self.kind, self.parts = total.kind, total.parts
        self.line, self.ring = total.reading.reader.orthant(), total.reader.ring


pytestmark = pytest.mark.parametrize("sums", [Ordinary, Basic])


def value(summand, lower, upper, size):
    return added_up(summand, (k, lower, upper), {n: S(size)}).subs(POINT)


def test_the_segment_of_a_binomial_is_its_support(sums):
    total = sums(sums.choose(n, k - 2), -oo, oo)
    (segment,) = cut(total.kind, total.parts, total.line)
    assert segment.ends == (total.line.number(2), total.line.variable(N) + 2)


def test_a_reversed_range_changes_the_sign(sums):
    forwards, backwards = (sums(sums.choose(n, k), *ends) for ends in ((0, n), (n + 1, -1)))
    (one,), (other,) = (cut(total.kind, total.parts, total.line) for total in (forwards, backwards))
    assert (other.ends, other.term.coefficient) == (one.ends, -one.term.coefficient)


def test_a_pole_within_the_limits(sums):
    total = sums(1 / sums.number(k - 3), 0, n)
    assert cut(total.kind, total.parts, total.line.raised(N, 4)) is Singular.UNDEFINED


def test_a_tail_is_refused_unless_it_is_asked_for(sums):
    total = sums(sums.choose(n + k, k), 0, oo)
    with pytest.raises(UndecidedError, match="does not terminate"):
        cut(total.kind, total.parts, total.line)
    assert [segment.strip.high for segment in cut(total.kind, total.parts, total.line, endless=True)] == [
        None
    ]


def test_a_limit_of_fractional_slope_has_residue_classes(sums):
    total = sums(sums.choose(n, k), 0, floor(n / 3))
    classes = ResidueClasses.of(total.kind, total.parts, total.line.raised(N, 6), N)
    assert [cone.origin[N] for cone in classes.cones] == [6, 7, 8]


@pytest.mark.parametrize(
    ("summand", "lower", "upper"),
    [
        # The certificate has a pole just past the upper limit.
        (lambda sums: sums.choose(n, k) * x**k, 0, n),
        (lambda sums: sums.choose(n, k) * x**k, 2, n - 1),
        (lambda sums: sums.choose(n, k) * sums.sign, 0, floor(n / 2)),
        # Two terms that are not similar have a recurrence each.
        (lambda sums: sums.choose(n, k) * sums.sign + x**k, 1, n),
        # The second term adds a segment of constant length.
        (lambda sums: sums.choose(n, k) * sums.sign * x**k + sums.choose(2, n - k), 0, floor(n / 2) + n),
    ],
)
def test_the_recurrence_for_large_n(sums, summand, lower, upper):
    total = sums(summand := summand(sums), lower, upper)
    tail = TailRecurrence(Evaluator(total.kind, total.parts, True), total.line, n)
    powers = {call: q**n for call in total.ring.generators if call.has(q) and call.has(n)}
    operator = [total.ring.expanded(poly).xreplace(powers) for poly in tail.operator]
    for size in range(tail.start, tail.start + 4):
        left = Add(*(a * value(summand, lower, upper, size + i) for i, a in enumerate(operator)))
        assert (left - tail.rhs).subs(n, size).subs(POINT) == 0


def test_formulas_on_all_cones(sums):
    summand = (-1) ** k * sums.sign * sums.choose(n, k)
    total = sums(summand, 2, n)
    search = RegionSearch(Evaluator(total.kind, total.parts, True), total.line)
    answer = as_answer(total.kind.cases(total.line, search.pieces(total.line))).exact
    assert [answer.subs(n, i).subs(POINT) for i in range(6)] == [value(summand, 2, n, i) for i in range(6)]


def test_a_recurrence_without_a_closed_form(sums):
    total = sums(sums.choose(n, k) ** 2 * x**k, 0, n)
    with pytest.raises(NoClosedForm):
        list(partition(total.line, Evaluator(total.kind, total.parts, True).on))
