import pytest

from sympy_ext_zeil.runtime import sympy_calls


@pytest.fixture
def no_fallback(monkeypatch):
    """SymPy is asked for no sum or integral, so each answer is derived."""
    monkeypatch.setattr(sympy_calls, "doit", lambda problem, **options: None)
