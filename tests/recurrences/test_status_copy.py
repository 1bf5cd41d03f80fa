"""A formula with a status leaves the rest of SymPy as it is."""

from typing import get_args

from sympy import Dummy

from sympy_ext_zeil.recurrences.asymptotics.status import Status, with_status


def test_facts_about_a_formula_do_not_spread_to_other_products():
    assert with_status(2 * Dummy(positive=True), get_args(Status)[0]).is_positive
    assert (-Dummy(nonnegative=True)).is_positive is False
