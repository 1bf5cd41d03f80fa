"""The statements of Abramov and Le's paper, on random terms of the families that it experiments with."""

from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import binomial, factorial, symbols

from sympy_ext_zeil import zeilberger
from sympy_ext_zeil.algebra import polynomials
from sympy_ext_zeil.algebra.fraction import Frac
from sympy_ext_zeil.telescoping import system as system_module
from sympy_ext_zeil.telescoping.certificate import expand_simplificator
from sympy_ext_zeil.telescoping.search import search
from sympy_ext_zeil.telescoping.system import System, first_ansatz, next_ansatz, relate_operators
from sympy_ext_zeil.terms.reading.quotients import shift_quotients

n, k = symbols("n k", integer=True)

slopes = st.integers(-2, 2)
forms = st.builds(lambda a, b, c: a * n + b * k + c, slopes, slopes, st.integers(-4, 4)).filter(
    lambda form: form.free_symbols
)
terms = st.one_of(
    st.builds(lambda a, b, c, d: a * factorial(b) / (c * factorial(d)), forms, forms, forms, forms),
    st.builds(lambda *f: factorial(f[0]) * factorial(f[1]) / factorial(f[2]) / factorial(f[3]), *[forms] * 4),
    st.builds(lambda a, b, c: 1 / (a * b * c), forms, forms, forms),
)


def systems(term, count=4):
    _, in_k, in_n = shift_quotients(term, n, k)
    chain = [System(first_ansatz(in_k))]
    while len(chain) < count:
        chain.append(System(next_ansatz(chain[-1].ansatz, in_n, 1), chain[-1]))
    return in_k, in_n, chain


def apply_operator(ansatz, y):
    """(3.7), for a rational function y."""
    return Frac.of(ansatz.form.a) * y.shift(0, 1) - Frac.of(ansatz.form.b.shift(0, -1)) * y


@settings(max_examples=40)
@given(terms)
def test_the_ansatz_is_the_linear_combination_of_shifted_terms(term):
    in_k, in_n, chain = systems(term)
    for ansatz in (system.ansatz for system in chain):
        assert ansatz.p[0] == ansatz.denominator
        assert all(ansatz.p[i + 1] / ansatz.p[i] == in_n.shift(1, i) for i in range(ansatz.order))
        assert ansatz.quotient == in_k * ansatz.denominator / ansatz.denominator.shift(0, 1)


@settings(max_examples=40)
@given(terms)
def test_the_gosper_form_has_no_common_factor_at_any_forward_shift(term):
    for system in systems(term)[2]:
        a, b, xi = system.ansatz.form
        assert a / b * xi.shift(0, 1) / xi == system.ansatz.quotient
        assert all(polynomials.degree(a.expand().gcd(b.shift(0, h).expand()), 0) == 0 for h in range(25))


@settings(max_examples=60)
@given(terms, st.lists(st.integers(-9, 9), min_size=1, max_size=4))
def test_theorem_3_1(term, coefficients):
    in_k, _, chain = systems(term)
    f = Frac(polynomials.from_coefficients(in_k.ctx, [*coefficients, 1], 0))
    for old, new in pairwise(chain):
        outer, inner = map(Frac.of, relate_operators(old.ansatz, new.ansatz))
        assert outer * apply_operator(old.ansatz, f) == apply_operator(new.ansatz, inner * f)


@settings(max_examples=40)
@given(terms)
def test_the_transported_simplificator_simplifies_the_whole_right_side(term):
    for system in systems(term)[2]:
        for i, column in enumerate(system.columns):
            scale, f = expand_simplificator(column)
            simplified = Frac.of(system.ansatz.right_side(i)) - scale * apply_operator(system.ansatz, Frac(f))
            assert simplified == column.weight * Frac(column.remainder)


def test_theorem_3_2():
    seen = set()

    @settings(max_examples=150)
    @given(terms)
    def check(term):
        chain = systems(term)[2]
        for old, new in pairwise(chain):
            if not (new.carried and old.height > 0 and any(column.remainder for column in old.columns)):
                continue
            *earlier, s = (new.ansatz.right_side(i).degree(0) for i in range(new.ansatz.order + 1))
            r, afresh = max(earlier), System(new.ansatz)
            if s > r:
                # The paper has max(height, increment) here, which is right when the height is the greater.
                assert new.increment == s - r + old.height > afresh.increment
                seen.add("simpler" if old.height >= old.increment else "height below increment")
            elif new.operator.special is None:
                assert afresh.equations - new.equations == min(old.height, r - s)
                seen.add("smaller" if r > s else "same")

    check()
    assert {"simpler", "smaller"} <= seen


@settings(max_examples=80)
@given(terms)
def test_both_methods_give_the_same_verified_pair(term):
    carried, afresh = zeilberger(term, n, k), zeilberger(term, n, k, method="zeilberger")
    assert carried._found.coefficients == afresh._found.coefficients
    assert carried.certificate == afresh.certificate
    assert carried.verify()
    assert not any(step.carried for step in afresh.steps)


def test_a_step_builds_only_its_new_column(monkeypatch):
    built = []
    fresh_column = system_module.fresh_column
    monkeypatch.setattr(
        system_module, "fresh_column", lambda ansatz, i: built.append(i) or fresh_column(ansatz, i)
    )
    _, in_k, in_n = shift_quotients(binomial(2 * n, 2 * k) ** 3, n, k)
    search(in_k, in_n, 1, carry=True)
    assert built == [0, 1, 2, 3]
    built.clear()
    search(in_k, in_n, 1, carry=False)
    assert built == [0, 0, 1, 0, 1, 2, 0, 1, 2, 3]


def test_a_step_starts_afresh_if_the_multipliers_are_no_polynomials(monkeypatch):
    _, in_k, in_n = shift_quotients(binomial(2 * n, 2 * k) ** 3, n, k)
    expected = search(in_k, in_n, 1, carry=True)
    answers = iter([True, False, True])
    monkeypatch.setattr(system_module.OperatorRelation, "is_polynomial", lambda self: next(answers))
    found = search(in_k, in_n, 1, carry=True)
    assert [step.carried for step in found.steps] == [False, True, False, True]
    assert (found.coefficients, found.certificate()) == (expected.coefficients, expected.certificate())


@pytest.mark.parametrize(
    ("term", "outcomes"),
    [
        (binomial(n, k), ["irregular equation", "solved"]),
        (
            binomial(n, k) ** 5,
            ["irregular equation", "irregular equation", "full rank modulo a prime", "solved"],
        ),
    ],
)
def test_failing_orders_are_rejected_early(term, outcomes):
    assert [step.outcome for step in zeilberger(term, n, k).steps] == outcomes
