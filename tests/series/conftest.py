import logging

import pytest


@pytest.fixture
def no_fallback(caplog):
    """Fails the test if SymPy is asked for a sum."""
    caplog.set_level(logging.DEBUG, "sympy_ext_zeil.sums.checks.fallback")
    yield
    assert not [record for record in caplog.get_records("call") if "falling back" in record.getMessage()]
