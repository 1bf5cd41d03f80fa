import pytest
from oracle import without_sympy


@pytest.fixture
def no_fallback():
    """SymPy's summation finds no formula, so each answer is derived."""
    with without_sympy():
        yield
