"""The type for a value with its conditions, and the runner of rules."""

import pytest
from sympy import Abs, Eq, Piecewise, S, Symbol, oo, symbols

from sympy_ext_zeil import LimitExceededError, UndecidedError
from sympy_ext_zeil.formulas.answer import Answer
from sympy_ext_zeil.formulas.cases import UNEVALUATED, added, both, by_cases
from sympy_ext_zeil.formulas.rules import NoClosedForm, Rule, Search, always

x, problem = symbols("x problem")
n, t = Symbol("n", integer=True), Symbol("t", real=True)


def test_an_answer_is_open_or_undefined_where_its_condition_fails():
    answer = Answer.of(1 / (1 - x), Abs(x) < 1)
    assert [answer.completed(problem).subs(x, value) for value in (S.Half, 2)] == [2, problem]
    assert [answer.completed().subs(x, value) for value in (S.Half, 2)] == [2, S.NaN]
    assert answer.bare == 1 / (1 - x)


def test_a_condition_reaches_every_branch():
    answer = Answer.of(Piecewise((7, Eq(n, -2)), (5, Eq(n, 0)), (1 / n, True))).given(n >= 0)
    assert [answer.completed(problem).subs(n, i) for i in (-2, -1, 0, 3)] == [problem, problem, 5, S(1) / 3]
    assert answer.needs_nonnegative == n


def test_an_open_branch_is_not_taken_over_by_a_later_one():
    answer = Answer.of(Piecewise((UNEVALUATED, Eq(n, 1)), (n, True))).given(n >= 0)
    assert [answer.completed(problem).subs(n, i) for i in (-1, 1, 2)] == [problem, problem, 2]


def test_another_answer_fills_only_what_is_open():
    other = Answer.of(-n, n > -5)
    assert [Answer.of(n, n >= 0).or_else(other).completed(problem).subs(n, i) for i in (-9, -1, 2)] == [
        problem,
        1,
        2,
    ]
    assert Answer.of(n).or_else(other).exact == n


def test_changes_of_formulas_and_of_conditions():
    answer = Answer.of(Piecewise((1, Eq(n, 0)), (n, True)), t > 0)
    assert answer.mapped(lambda part: part.xreplace({t: -t})).condition == (-t > 0)
    assert answer.rewritten(lambda formula: formula + t).cases()[0] == (1 + t, Eq(n, 0) & (t > 0))
    assert answer.times(x ** (n - 1)).formula == Piecewise((1 / x, Eq(n, 0)), (n * x ** (n - 1), True))


def test_conditions_lose_what_they_imply():
    assert both(t > -1, t > 1) == (t > 1)
    assert both(Eq(n, 0), n > 0) is S.false
    assert by_cases([(x, (t > 0) & (t < 0)), (1, S.true)]) == 1


def test_opposite_infinities_have_no_sum():
    total = added(Piecewise((1, t < 1), (oo, True)), Piecewise((2, t < 2), (-oo, True)))
    assert [total.subs(t, i) for i in range(3)] == [3, oo, UNEVALUATED]


def rule(outcome, applies=always, **options):
    def apply(problem, tried):
        tried.append(outcome)
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    return Rule("a rule", applies, apply, **options)


def test_rules_run_in_order_until_one_has_an_answer():
    refusal, tried, search = NoClosedForm(), [], Search(x)
    rules = [rule(1, lambda problem: False), rule(None), rule(refusal), rule(0), rule(2)]
    assert search.first(rules, tried) == 0
    assert tried == [None, refusal, 0]
    assert search.failures == [(x, rules[2], refusal)]
    assert list(Search(x).answers(rules, [])) == [0, 2]


def test_the_first_failure_is_the_reason():
    with pytest.raises(UndecidedError, match="first"):
        Search(x).require([rule(UndecidedError("first")), rule(UndecidedError("second"))], [])
    with pytest.raises(UndecidedError, match="no method applies"):
        Search(x).require([rule(None)], [])


def test_a_final_failure_or_a_limit_ends_the_search():
    assert Search(x).first([rule(NoClosedForm(), is_final=True), rule(1)], []) is None
    with pytest.raises(LimitExceededError):
        Search(x).first([rule(LimitExceededError()), rule(1)], [])
